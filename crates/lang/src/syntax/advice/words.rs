//! Words that are no command: other languages' keywords, and typing mistakes.

use super::edit;
use crate::syntax::ast::Target;
use crate::syntax::parser::cursor::{rewrite, wrap};
use crate::syntax::parser::{Parse, Parser};
use crate::syntax::token::{KEYWORDS, Kind};
use crate::syntax::word::{WORDS, Word};
use crate::syntax::{Diagnostic, Fix, suggest};

/// Our keyword for another language's word.
fn translation(word: &str) -> Option<&'static str> {
    Some(match word {
        "pass" | "nop" | "noop" | "nothing" | "yield" | "think" | "eat" => "skip",
        "halt" | "abort" | "quit" => "exit",
        "spawn" | "go" | "run" | "async" => "fork",
        "when" | "waituntil" | "wait_until" => "await",
        "fun" | "inline" | "macro" => "proc",
        "shared" | "global" | "volatile" | "variable" | "variables" => "var",
        "constant" | "final" | "define" | "constexpr" => "const",
        "local" | "val" | "auto" => "let",
        "d_step" | "atomically" => "atomic",
        "choose" | "choice" => "either",
        "repeat" => "do",
        "forever" => "loop",
        "unreachable" => "assert false",
        "mfence" => "fence",
        "cs" | "critical_section" => "critical",
        "ncs" | "non_critical" | "noncritical_section" | "non_critical_section" | "remainder" => {
            "noncritical"
        }
        _ => return None,
    })
}

/// How to write what has no keyword here.
pub fn advice(word: &str) -> Option<&'static str> {
    Some(match word {
        "begin" | "end" | "fi" | "od" | "endif" | "endwhile" | "endfor" | "then" => {
            "A block is written in braces, `{ … }`, or indented."
        }
        "until" => "Write `do { … } while !(condition)`. To only wait, write `await condition`.",
        "active" | "proctype" | "init" | "task" => {
            "Declare a thread as `thread P { … }`, or several as `thread P[i in 0..2] { … }`."
        }
        "par" | "parallel" => "Run commands side by side with `co a || b oc`.",
        "stop" | "terminate" => {
            "`exit` ends the whole program. A thread ends when it reaches the end of its block."
        }
        "goto" => "There is no jump to a label. Use `loop`, `break` and `continue`.",
        "switch" | "case" | "match" | "default" => "Write `if … else if … else …`.",
        "select" => "To choose freely, write `either { … } or { … }`. To wait, write `await a || b`.",
        "monitor" | "synchronized" | "with" => {
            "Declare `mutex m`, and put `lock(m)` before the commands and `unlock(m)` after them. Inside, `wait(c, m)` sleeps on a `condition c`."
        }
        "class" | "impl" | "interface" => {
            "There are no classes. Declare the fields as variables, and the methods with `proc`."
        }
        "typedef" | "type" | "record" => {
            "Declare a type as `struct Node { locked: bool }` or `enum State { Idle, Busy }`."
        }
        "chan" | "channel" => "There are no channels. Build one from an array and two semaphores.",
        "try" | "catch" | "throw" | "raise" => {
            "There are no exceptions. `assert false` ends the program with a fault."
        }
        "implies" => "\"a implies b\" is written `!a || b`.",
        "binary" => "Write `semaphore s = 1`, or `mutex m` if only the thread that took it gives it back.",
        "defer" => "Write the command at the end of the procedure, and before each `return`.",
        "print" | "printf" | "println" | "puts" => {
            "There is no output. Step through the program to see its memory."
        }
        "import" | "from" | "use" | "include" | "using" | "package" => {
            "A program is one file, and imports nothing."
        }
        "requires" | "ensures" => "Write `assert e` between commands, or `finally e` among the declarations.",
        "ltl" | "always" | "eventually" | "never" => {
            "Write `invariant e` for \"always\", and `property a leadsto b` for \"eventually\"."
        }
        _ => return None,
    })
}

fn misspelt_keyword(word: &str) -> Option<&'static str> {
    let reserved = KEYWORDS.iter().filter(|(_, kind)| kind.is_command() || *kind == Kind::Else);
    let others = WORDS.iter().filter(|(_, word)| word.is_command() || word.is_declaration());
    let keywords = reserved.map(|&(keyword, _)| keyword).chain(others.map(|&(keyword, _)| keyword));
    suggest(word, keywords).filter(|_| Word::of(word).is_none())
}

/// `loopskip`, where a PDF has dropped the space.
fn run_together(word: &str) -> Option<String> {
    let (first, second) = word.split_at_checked(4)?;
    let is_pair =
        matches!(Kind::of_word(first), Kind::Fork | Kind::Loop) && Kind::of_word(second).is_command();
    is_pair.then(|| format!("{first} {second}"))
}

impl Parser<'_> {
    /// The name at `start` begins no assignment and no call.
    pub(super) fn lone_name(&self, start: usize, target: &Target) -> Diagnostic {
        let (name, written) = (self.tokens[start], self.quote(target.span));
        if let Some(error) = self.foreign_thread_start(start) {
            return error;
        }
        if self.is_lock(&target.name.text) && target.field.is_none() {
            return Diagnostic::error("syntax", target.span, format!("`{written}` alone is not a command."))
                .hint(format!("Pass it to an operation, such as `lock({written})` or `wait({written})`."));
        }
        if target.span != name.span || self.names.globals.contains(&target.name.text) || self.is_hidden(name)
        {
            return Diagnostic::error("syntax", target.span, format!("`{written}` alone is not a command."))
                .hint(format!("Assign to it with `{written} := …`, or wait for it with `await {written}`."));
        }
        let word = target.name.text.to_ascii_lowercase();
        let error = Diagnostic::error("unknown-command", name.span, format!("`{written}` is not a command."));
        let known = [Self::foreign_declaration, Self::call_without_parentheses];
        if let Some(error) = known.into_iter().find_map(|advise| advise(self, start)) {
            return error;
        }
        if let Some(advice) = advice(&word) {
            let fix = self
                .switch_as_if(start)
                .or_else(|| self.unscoped(start))
                .or_else(|| self.foreign_block(start))
                .or_else(|| self.import(start));
            return Diagnostic { fixes: Vec::from_iter(fix), ..error.hint(advice) };
        }
        if word == "repeat" && self.text_at(start + 1) == "until" {
            return error
                .hint("To wait until a condition holds, write `await`.")
                .fix(rewrite(self.between(start, start + 1), "await"));
        }
        let meant = translation(&word).map(str::to_owned).or(run_together(&word));
        match meant.or(misspelt_keyword(&word).map(str::to_owned)) {
            Some(meant) => did_you_mean(error, &meant),
            None => self.unknown_word(start, error),
        }
    }

    fn unknown_word(&self, start: usize, error: Diagnostic) -> Diagnostic {
        let (word, end) = (self.text_at(start), self.end_of_command(start));
        let is_code = |index: usize| {
            let kind = self.token_at(index).kind;
            kind.is_assignment() || kind.nesting() != 0
        };
        if let Some(Word::Oc) = self.tokens[start].word {
            error.hint("It ends a `co`, as in `co a || b oc`, but no `co` is open here.")
        } else if end > start + 1 && self.token().kind == Kind::Name && !(start..end).any(is_code) {
            let (remark, next) = (self.between(start, end - 1), self.token_at(end));
            let fix = match next.starts_line {
                true => Fix::insert("Make it a comment", remark.start, "// "),
                false => wrap("Make it a comment", remark, "/* ", " */"),
            };
            error.hint("If this is a remark, make it a comment.").fix(fix)
        } else if end > start + 1 && self.token().kind == Kind::Name {
            error.hint("A variable is declared with `var`, `int` or `bool`, and a lock with `mutex`, `semaphore` or `condition`.")
        } else if !word.is_ascii() && word.contains(|c: char| c.is_ascii_alphabetic()) {
            error.hint(
                "It holds a letter that is not plain ASCII, though it may look like one. Type it again.",
            )
        } else if self.has_memory {
            let hint = "An assignment is `x := 1`, and a call is `f()`. For work that touches no shared variable, write `skip`.";
            error.hint(hint)
        } else {
            error.hint("The paper's commands are `exit`, `loop skip` and `fork`. An assignment is `x := 1`.")
        }
    }

    /// `lock m` and `wait until x > 0`.
    fn call_without_parentheses(&self, start: usize) -> Option<Diagnostic> {
        let (name, end) = (self.tokens[start], self.end_of_command(start));
        let written = self.quote(name.span);
        name.word.filter(|word| word.is_built_in())?;
        let error = |message: String| Diagnostic::error("unknown-command", name.span, message);
        let is_variable =
            self.declaration_of(self.text_at(start + 1)).is_some() && !self.is_lock(self.text_at(start + 1));
        let has_filler = ["until", "for"].contains(&self.text_at(start + 1));
        let has_one_argument = end > start + 1 && self.after_target(start + 1) == end;
        if written == "wait" && end > start + 1 && (has_filler || is_variable || !has_one_argument) {
            let span = self.between(start, start + usize::from(has_filler));
            return Some(
                error("To wait until a condition holds, write `await`.".into()).fix(rewrite(span, "await")),
            );
        }
        let error = error(format!("`{written}` takes its arguments in parentheses, as in `{written}(m)`."));
        if !has_one_argument {
            return Some(error);
        }
        let call = format!("{written}({})", self.text(self.between(start + 1, end - 1)));
        Some(error.fix(rewrite(self.between(start, end - 1), &call)))
    }

    fn import(&self, start: usize) -> Option<Fix> {
        let is_import = ["import", "from", "use", "using", "package"].contains(&self.text_at(start));
        let line = self.between(start, self.end_from(start, |_| false).max(start + 1) - 1);
        (is_import && self.tokens[start].starts_line).then(|| Fix::replace("Remove the line", line, ""))
    }

    /// `whlie (x) { … }` and `switch (x) { … }` look like calls.
    pub fn refuse_misspelt_keyword(&mut self) -> Parse<()> {
        let (name, word) = (self.token(), self.word(self.token()).to_ascii_lowercase());
        let is_near = |declared: &String| suggest(&word, [declared.as_str()]).is_some();
        if self.is_procedure(name) || self.names.procedures.iter().take(64).any(is_near) {
            return Ok(());
        }
        let message =
            format!("`{}` is not a command, and no procedure has that name.", self.quote(name.span));
        let error = Diagnostic::error("unknown-command", name.span, message);
        let is_reserved = |keyword: &&str| Kind::of_word(keyword) != Kind::Name;
        let error = match (advice(&word), misspelt_keyword(&word).filter(is_reserved)) {
            _ if self.foreign_call(self.at, None).is_some() || name.kind == Kind::Signal => None,
            (Some(advice), _) => {
                let fix = self.switch_as_if(self.at).or_else(|| self.unscoped(self.at));
                Some(Diagnostic { fixes: Vec::from_iter(fix), ..error.hint(advice) })
            }
            (None, Some(keyword)) => Some(did_you_mean(error, keyword)),
            (None, None) => {
                let has_body = self.closer(self.at + 1).is_some_and(|closer| self.text_at(closer + 1) == "{");
                let error = error.hint("A procedure is declared with `proc`.");
                (has_body && self.depth == 0 && name.word.is_none())
                    .then(|| error.fix(Fix::insert("Insert `proc`", name.span.start, "proc ")))
            }
        };
        self.refuse(error)
    }

    /// A keyword stands where a name is declared.
    pub fn keyword_as_name(&self) -> Diagnostic {
        let (token, word) = (self.token(), self.word(self.token()));
        let other = self.unused_name(&format!("my_{word}"));
        let is_use = |index: usize| {
            self.text_at(index) == self.text(token.span) && (index == self.at || self.is_used_as_name(index))
        };
        let rename = |index: usize| is_use(index).then(|| edit(self.tokens[index].span, &other));
        Diagnostic::error(
            "keyword-as-name",
            token.span,
            format!("`{word}` is a keyword, so it cannot be a name."),
        )
        .hint(format!("Choose another name, such as `{other}`."))
        .fix(self.everywhere(format!("Rename it to `{other}`"), rename))
    }
}

fn did_you_mean(mut error: Diagnostic, meant: &str) -> Diagnostic {
    error.message += &format!(" Did you mean `{meant}`?");
    let fix = rewrite(error.span, meant);
    error.fix(fix)
}
