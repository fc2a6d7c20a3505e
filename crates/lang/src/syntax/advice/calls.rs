//! Calls from the libraries of C, Java, Go, Rust and Python, and what does the same here.

use crate::syntax::ast::{Declaration, DeclarationKind, Expr, LockKind};
use crate::syntax::parser::cursor::rewrite;
use crate::syntax::parser::{Parse, Parser};
use crate::syntax::token::Kind;
use crate::syntax::word::Word;
use crate::syntax::{Diagnostic, Fix, Span};
use crate::words::shorten;

/// Names in lower case without `_`, the number of arguments with a method's receiver, and what to write.
/// A digit after `$` stands for an argument.
const CALLS: &[(&str, usize, &str)] = &[
    ("lock mutexlock mtxlock spinlock", 1, "lock($0)"),
    ("unlock mutexunlock mtxunlock spinunlock", 1, "unlock($0)"),
    ("trylock", 1, "trylock($0)"),
    // It gives 0 if it took the lock.
    ("mutextrylock", 1, "(trylock($0) ? 0 : 1)"),
    ("wait semwait p acquire down", 1, "wait($0)"),
    ("sempost semsignal v release up post", 1, "signal($0)"),
    ("wait await waitc condwait cndwait", 2, "wait($0, $1)"),
    ("notify signalc notifyone condsignal cndsignal", 1, "notify($0)"),
    ("notifyall signalall broadcast condbroadcast cndbroadcast", 1, "notify_all($0)"),
    ("join", 1, "join $0"),
    ("join", 2, "join $0"),
    ("get load loadint32 loadint64", 1, "$0"),
    // A sequentially consistent store empties the store buffer, as `swap` does.
    ("set store storeint32 storeint64", 2, "swap($0, $1)"),
    ("asserteq assertequals assertequal", 2, "assert ($0) == ($1)"),
    ("assertne", 2, "assert ($0) != ($1)"),
    ("asserttrue", 1, "assert $0"),
    ("max", 2, "($0 > $1 ? $0 : $1)"),
    ("min", 2, "($0 < $1 ? $0 : $1)"),
    ("abs", 1, "($0 < 0 ? -($0) : $0)"),
    ("addandget addint32 addint64", 2, "(faa($0, $1) + $1)"),
    ("lazyset", 2, "$0 := $1"),
    ("swapint32 swapint64 getandset exchange xchg locktestandset fetchandstore", 2, "swap($0, $1)"),
    ("testandset tas ts flagtestandset", 1, "test_and_set($0)"),
    (
        "compareandset boolcompareandswap compareandswap compareandswapint32 compareandswapint64",
        3,
        "cas($0, $1, $2)",
    ),
    ("getandadd fetchadd fetchandadd fa", 2, "faa($0, $1)"),
    ("fetchsub fetchandsub", 2, "fetch_sub($0, $1)"),
    ("fetchor fetchandor", 2, "fetch_or($0, $1)"),
    ("fetchand fetchandand", 2, "fetch_and($0, $1)"),
    ("getandincrement fetchandincrement fetchandinc", 1, "faa($0, 1)"),
    ("getanddecrement fetchanddecrement fetchanddec", 1, "faa($0, -1)"),
    ("incrementandget", 1, "(faa($0, 1) + 1)"),
    ("decrementandget", 1, "(faa($0, -1) - 1)"),
    ("mfence mmmfence synchronize smpmb mb memorybarrier threadfence", 0, "fence"),
    ("criticalsection cs", 0, "critical"),
    ("noncriticalsection remaindersection ncs", 0, "noncritical"),
];

/// The hint and the command for a call whose arguments do not matter.
fn without_effect(key: &str) -> Option<(&'static str, &'static str)> {
    const DELAYS: &str =
        "sleep usleep yield yieldnow schedyield gosched pause mmpause cpurelax spinloop onspinwait";
    let hint = if lists("unreachable panic abort", key) {
        return Some(("`assert false` ends the program with a fault.", "assert false"));
    } else if lists("print printf println puts fprintf eprintln", key) {
        "There is no output. Step through the program to see its memory."
    } else if lists("mutexinit mutexdestroy condinit conddestroy semdestroy", key) {
        "A lock is ready as soon as it is declared."
    } else if lists("think eat", key) {
        "For work that touches no shared variable, write `skip`."
    } else if lists(DELAYS, key) {
        "There is no clock. Any thread may be delayed before any step, for any time."
    } else {
        return None;
    };
    Some((hint, "skip"))
}

/// Calls that nothing here replaces in one line.
const ADVICE: &[(&str, &str)] = &[
    ("seminit", "Give the permits where the semaphore is declared: `semaphore s = 1`."),
    ("create spawn start thread", "Start a thread with `fork f(x)`, or name it with `let t = fork f(x)`."),
    ("await", "Name the mutex too: `wait(c, m)`."),
    ("add done", "Go's `WaitGroup` is not needed: `join` waits for the threads that this one has forked."),
    (
        "compareexchange compareexchangeweak compareexchangestrong valcompareandswap",
        "Write `cas(x, old, new)`. It says whether it wrote, and it does not give the value that it found.",
    ),
    ("max min", "For two values, write `a > b ? a : b`. For an array, go through it with `for`."),
    ("empty isempty", "For a condition, write `waiting(c) == 0`."),
    ("rand randint nextint", "`choose(1..6)` is a free choice of a number, with both ends included."),
    ("len length size", "Declare the length as a constant, `const N = 3`, and use that."),
];

/// `__sync_fetch_and_add`, `atomic_fetch_add_explicit` and `getAndAdd` differ only in what this removes.
fn key(name: &str) -> String {
    let name = name.to_ascii_lowercase().replace('_', "");
    let name =
        ["pthread", "atomic", "sync"].iter().find_map(|prefix| name.strip_prefix(prefix)).unwrap_or(&name);
    name.strip_suffix("explicit").unwrap_or(name).to_owned()
}

fn lists(names: &str, key: &str) -> bool {
    names.split(' ').any(|name| name == key)
}

/// The `SeqCst` or `memory_order_release` among a call's arguments.
fn is_ordering(argument: &str) -> bool {
    let last = argument.rsplit(':').next().unwrap_or(argument);
    last.starts_with("memory_order") || ["SeqCst", "Acquire", "Release", "AcqRel", "Relaxed"].contains(&last)
}

impl<'a> Parser<'a> {
    /// The callee at `index` has been read, and its `(` comes next.
    pub fn refuse_foreign_call(&mut self, index: usize, receiver: Option<&Expr>) -> Parse<()> {
        self.refuse(self.foreign_call(index, receiver.map(|receiver| receiver.span)))
    }

    /// Rust's `thread::yield_now()` or Go's `atomic.AddInt32(…)`, whose path begins at `start`.
    pub fn foreign_path(&self, start: usize) -> Option<Diagnostic> {
        let name = (start..)
            .step_by(2)
            .find(|&index| !["::", "."].contains(&self.text_at(index + 1)))
            .filter(|&name| name > start)?;
        let mut error = self.spawned_closure(start, name).or_else(|| self.foreign_call(name, None))?;
        for edit in error.fixes.iter_mut().filter_map(|fix| fix.edits.first_mut()) {
            edit.span.start = self.tokens[start].span.start;
        }
        Some(error)
    }

    pub(super) fn foreign_call(&self, index: usize, receiver: Option<Span>) -> Option<Diagnostic> {
        let name = self.token_at(index);
        if self.is_procedure(name) {
            return None;
        }
        // Rust's macros have a `!`.
        let opener = index + 1 + usize::from(self.token_at(index + 1).kind == Kind::Not);
        let is_ours = name.word.is_some_and(Word::is_built_in)
            || matches!(Kind::of_word(&self.word(name)), Kind::Cas | Kind::Faa | Kind::Swap | Kind::Signal);
        let closer = self.closer(opener)?;
        let mut arguments = self.argument_texts(opener, closer);
        let orderings: Vec<_> = arguments.extract_if(.., |argument| is_ordering(argument)).collect();
        arguments.splice(..0, receiver.map(|receiver| self.text(receiver)));
        let mutex = self.mutex_of_wait(&key(self.text(name.span)), &arguments);
        if is_ours && orderings.is_empty() && mutex.is_none() {
            return None;
        }
        arguments.extend(mutex);
        let (key, written) = (key(&self.word(name)), self.quote(name.span));
        let whole = receiver.unwrap_or(name.span).to(self.tokens[closer].span);
        let error = |message: String| Diagnostic::error("unknown-command", name.span, message);
        let is_placeholder =
            arguments.is_empty() && lists("work dowork compute read write produce consume", &key);
        if let Some((hint, meant)) = without_effect(if is_placeholder { "think" } else { &key }) {
            let error = error(format!("There is no `{written}` here.")).hint(hint);
            let changes_memory = (opener + 1..closer).any(|index| self.has_effect(index));
            return Some(if changes_memory { error } else { error.fix(rewrite(whole, meant)) });
        }
        if let Some(error) = self
            .lock_by_assignment(whole, &key, &arguments)
            .or_else(|| self.thread_by_call(whole, &key, &arguments))
        {
            return Some(error);
        }
        let is_weak = orderings.iter().any(|order| !order.ends_with("SeqCst") && !order.ends_with("seq_cst"));
        let key = if is_weak && key == "store" { "lazyset".into() } else { key };
        // An argument that is written twice must have no effect, and no operator that binds loosely.
        let is_plain = arguments.iter().all(|text| {
            !text.contains(['(', '?', '=', '<', '>']) && !text.contains("++") && !text.contains("--")
        });
        let is_match = |(names, count, template): &&(&str, usize, &str)| {
            *count == arguments.len()
                && lists(names, &key)
                && (is_plain || template.matches("$0").count() < 2)
        };
        let template = match CALLS.iter().find(is_match) {
            Some((_, _, template)) => template.to_string(),
            None if is_ours => format!("{written}({})", arguments.join(", ")),
            None => {
                let (_, advice) = ADVICE.iter().find(|(names, _)| lists(names, &key))?;
                return Some(error(format!("There is no `{written}` here.")).hint(*advice));
            }
        };
        // As a command, it needs no value.
        let update = template
            .strip_prefix("(faa")
            .and_then(|rest| rest.split_once(')'))
            .filter(|_| self.is_whole_command(whole, closer));
        let meant = fill(&update.map_or(template.clone(), |(call, _)| format!("faa{call})")), &arguments);
        let error = error(format!("`{}` is written `{}` here.", self.quote(whole), shorten(&meant, 60)));
        let error = match is_weak {
            true => error.hint("There are no memory orders. `memory tso` shows what an x86 processor does."),
            false => error,
        };
        Some(error.fix(Fix::replace(format!("Write `{}`", shorten(&meant, 60)), whole, meant)))
    }

    /// The mutex that a wait on a condition leaves out, if there is only one that it could be.
    fn mutex_of_wait(&self, key: &str, arguments: &[&str]) -> Option<&'a str> {
        let ([condition], "wait" | "await" | "waitc") = (arguments, key) else { return None };
        let kind = &self.declaration_of(condition.split('[').next()?)?.kind;
        let is_mutex =
            |found: &&Declaration| matches!(found.kind, DeclarationKind::Lock { kind: LockKind::Mutex, .. });
        let mutexes: Vec<_> = self.declarations.iter().filter(is_mutex).collect();
        match (kind, &mutexes[..]) {
            (DeclarationKind::Lock { kind: LockKind::Condition { .. }, .. }, [only])
                if self.length_of(&only.name.text).is_none() =>
            {
                Some(self.text(only.name.span))
            }
            _ => None,
        }
    }

    fn has_effect(&self, index: usize) -> bool {
        let (token, is_call) = (self.tokens[index], self.token_at(index + 1).kind == Kind::OpenParen);
        // `print(x, end="")` assigns nothing, and `x.get()` only reads.
        matches!(token.kind, Kind::Increment | Kind::Decrement | Kind::Update)
            || token.is_word && is_call && !lists("get load str format", self.text(token.span))
    }

    fn is_whole_command(&self, call: Span, closer: usize) -> bool {
        let mut first = self.index_from(call.start);
        while first > 1 && [".", "::"].contains(&self.text_at(first - 1)) {
            first -= 2;
        }
        let before = self.token_at(first.saturating_sub(1)).kind;
        let begins = self.tokens[first].starts_line && !before.is_assignment()
            || matches!(
                before,
                Kind::Semicolon | Kind::OpenBrace | Kind::CloseParen | Kind::Fork | Kind::Else
            );
        begins && self.end_of_command(first) == closer + 1
    }

    /// Without the `&` of C.
    fn argument_texts(&self, opener: usize, closer: usize) -> Vec<&'a str> {
        let (mut texts, mut first, mut depth) = (vec![], opener + 1, 0);
        for index in opener + 1..=closer {
            let kind = self.tokens[index].kind;
            if index == closer || kind == Kind::Comma && depth == 0 {
                texts.extend(
                    (first < index)
                        .then(|| self.text(self.between(first, index - 1)).trim_start_matches('&')),
                );
                first = index + 1;
            }
            depth += kind.nesting();
        }
        texts
    }

    /// Python's `m = threading.Lock()`.
    fn lock_by_assignment(&self, call: Span, key: &str, arguments: &[&str]) -> Option<Diagnostic> {
        let first = self.index_from(call.start);
        let name = first.checked_sub(2).filter(|&name| self.tokens[name + 1].kind.is_assignment())?;
        let start =
            name - usize::from(name > 0 && matches!(self.tokens[name - 1].kind, Kind::Var | Kind::Let));
        let written = self.text_at(name);
        let meant = match (key, arguments.strip_prefix(&["threading"]).unwrap_or(arguments)) {
            _ if !self.tokens[start].starts_line => return None,
            ("lock" | "mutex", []) => format!("mutex {written}"),
            ("semaphore", []) => format!("semaphore {written} = 1"),
            ("semaphore", [permits]) => format!("semaphore {written} = {permits}"),
            ("condition", [] | [_]) => format!("condition {written}"),
            _ => return None,
        };
        let span = self.tokens[start].span.to(call);
        let message = format!("A lock is declared at the top of the program, as `{meant}`.");
        Some(Diagnostic::error("syntax", span, message).fix(rewrite(span, &meant)))
    }
}

fn fill(template: &str, arguments: &[&str]) -> String {
    let mut parts = template.split('$');
    let mut text = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let argument = part.get(..1).and_then(|digit| arguments.get(digit.parse::<usize>().ok()?));
        match argument {
            Some(argument) => text = text + argument + &part[1..],
            None => text = text + "$" + part,
        }
    }
    text
}
