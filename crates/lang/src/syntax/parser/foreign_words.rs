//! Words that are no command: other languages' keywords, and slips of the hand.

use super::Parser;
use super::cursor::rewrite;
use crate::syntax::ast::Target;
use crate::syntax::token::{KEYWORDS, Kind, Token};
use crate::syntax::{Diagnostic, Fix, suggest};

pub(super) fn is_type(word: &str) -> bool {
    let types = [
        "int", "integer", "bool", "boolean", "bit", "byte", "short", "long", "unsigned", "nat", "i32", "i64",
    ];
    types.iter().any(|name| name.eq_ignore_ascii_case(word))
}

/// The keyword for another language's word.
fn translation(word: &str) -> Option<&'static str> {
    Some(match word {
        "pass" | "nop" | "noop" | "nothing" | "yield" => "skip",
        "halt" | "abort" | "quit" | "stop" | "terminate" => "exit",
        "spawn" | "go" | "run" | "thread" | "async" => "fork",
        "wait" | "until" | "when" | "spin" => "await",

        "def" | "fn" | "fun" | "func" | "function" | "void" | "procedure" | "inline" | "macro" => "proc",
        "shared" | "global" | "volatile" | "semaphore" | "variable" | "variables" => "var",
        "constant" | "final" | "define" => "const",
        "local" | "val" | "auto" => "let",
        "d_step" | "atomically" | "synchronized" => "atomic",
        "choose" | "choice" | "select" => "either",
        _ if is_type(word) => "var",
        _ => return None,
    })
}

/// Advice on a word that has no one-word translation.
pub(super) fn advice(word: &str) -> Option<&'static str> {
    Some(match word {
        "begin" | "end" | "fi" | "od" | "endif" | "endwhile" | "endfor" | "then" => {
            "A block is written in braces, `{ … }`, or indented."
        }
        "forever" => "A loop without end is `loop { … }`, and one that only waits is `loop skip`.",
        "do" | "repeat" => "Write `while condition { … }`, or `loop { … }` with a `break` inside.",
        "active" | "proctype" | "init" | "process" | "cobegin" | "coend" | "par" | "parbegin" | "main" => {
            "The main thread's commands stand on their own, after the declarations. It starts others with `fork { … }`."
        }
        "goto" => "There are no labels. Use `loop`, `break` and `continue`.",
        "switch" | "case" | "match" => "Write `if … else if … else …`.",
        "join" => "To wait for a thread, let it set a variable at its end, and `await` that.",
        "lock" | "unlock" | "mutex" => {
            "Build a lock from a variable: `await cas(locked, false, true)` takes it."
        }
        "print" | "printf" | "println" | "puts" => {
            "There is no output. Step through the program to see its memory."
        }
        "import" | "include" | "using" | "package" => "A program is one file, and imports nothing.",
        "invariant" | "requires" | "ensures" => {
            "Assertions stand in braces between commands: `{obs(0)} exit {false}`."
        }
        _ => return None,
    })
}

fn misspelt_keyword(word: &str) -> Option<&'static str> {
    let commands = KEYWORDS.iter().filter(|(_, kind)| kind.is_command() || *kind == Kind::Else);
    suggest(word, commands.map(|&(keyword, _)| keyword))
}

/// `loopskip`, where a PDF has dropped the space.
fn run_together(word: &str) -> Option<String> {
    let (first, second) = word.split_at_checked(4)?;
    let is_pair =
        matches!(Kind::of_word(first), Kind::Fork | Kind::Loop) && Kind::of_word(second).is_command();
    is_pair.then(|| format!("{first} {second}"))
}

impl Parser<'_> {
    pub(super) fn lone_name(&self, name: Token, target: &Target) -> Diagnostic {
        let written = self.quote(target.span);
        if target.index.is_some() || self.names.globals.contains(&target.name.text) {
            return Diagnostic::error("syntax", target.span, format!("`{written}` alone is not a command."))
                .hint(format!("Assign to it with `{written} := …`, or wait for it with `await {written}`."));
        }
        let word = target.name.text.to_ascii_lowercase();
        let error = Diagnostic::error("unknown-command", name.span, format!("`{written}` is not a command."));
        let is_procedure_head = is_type(&word) && self.token_at(self.at + 1).kind == Kind::OpenParen;
        let meant = if is_procedure_head { Some("proc") } else { translation(&word) };
        if let Some(advice) = advice(&word).or(advice("main").filter(|_| self.is_spelled("main"))) {
            return error.hint(advice);
        }
        let meant =
            meant.map(str::to_owned).or(run_together(&word)).or(misspelt_keyword(&word).map(str::to_owned));
        match meant {
            Some(meant) => did_you_mean(error, &meant),
            None if self.token().kind == Kind::Name && self.continues() => error
                .hint("If this line is a remark, start it with `//`.")
                .fix(Fix::insert("Make it a comment", name.span.start, "// ")),
            None if !word.is_ascii() && word.contains(|c: char| c.is_ascii_alphabetic()) => error.hint(
                "It holds a letter that is not plain ASCII, though it may look like one. Type it again.",
            ),
            None => error
                .hint("The paper's commands are `exit`, `loop skip` and `fork`. An assignment is `x := 1`."),
        }
    }

    /// `whlie (x) { … }` and `wait(x)` look like calls.
    pub(super) fn foreign_call(&self) -> Option<Diagnostic> {
        let name = self.token();
        if self.is_procedure(name) {
            return None;
        }
        let word = self.word(name).to_ascii_lowercase();
        if self.names.procedures.iter().take(64).any(|declared| suggest(&word, [declared.as_str()]).is_some())
        {
            return None;
        }
        let message =
            format!("`{}` is not a command, and no procedure has that name.", self.quote(name.span));
        let error = Diagnostic::error("unknown-command", name.span, message);
        match (advice(&word), misspelt_keyword(&word)) {
            (Some(advice), _) => Some(error.hint(advice)),
            (None, Some(keyword)) => Some(did_you_mean(error, keyword)),
            (None, None) => None,
        }
    }
}

fn did_you_mean(mut error: Diagnostic, meant: &str) -> Diagnostic {
    error.message += &format!(" Did you mean `{meant}`?");
    let fix = rewrite(error.span, meant);
    error.fix(fix)
}
