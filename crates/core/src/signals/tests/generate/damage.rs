//! Random commands and annotations, to damage a protocol or to make a whole program of.

use super::{Command, Draft};

impl Draft {
    fn condition(&mut self) -> String {
        let value = self.rng.u8(..=2);
        let flags = self.flags.iter().flat_map(|flag| [flag.clone(), format!("!{flag}")]);
        let numbers = self
            .numbers
            .iter()
            .flat_map(|number| ["==", "!=", "<"].map(|sign| format!("{number} {sign} {value}")));
        let options: Vec<_> = flags.chain(numbers).chain([format!("junk != {value}")]).collect();
        let condition = self.pick(options);
        if self.rng.u8(..8) > 0 {
            return condition;
        }
        format!("({condition} {} {})", if self.rng.bool() { "&&" } else { "||" }, self.condition())
    }

    fn level(&mut self) -> String {
        let (condition, [low, high]) = (self.condition(), [(); 2].map(|()| self.rng.i64(-2..=4)));
        match self.rng.u8(..12) {
            0 => format!("(1 / ({condition} ? 0 : 1))"),
            1..=3 => format!("({condition} ? {low} : {high})"),
            _ => low.to_string(),
        }
    }

    /// A write, or a lock taken and given back.
    pub(super) fn simple(&mut self) -> String {
        let value = self.rng.u8(..=2);
        let flags = self.flags.iter().flat_map(|flag| {
            let others =
                [format!("{flag} := true; {flag} := false"), format!("acquire({flag}); {flag} := false")];
            ["true".into(), "false".into(), format!("!{flag}")]
                .map(|value| format!("{flag} := {value}"))
                .into_iter()
                .chain(others)
        });
        let numbers = self.numbers.iter().flat_map(|it| {
            [format!("{it} := {value}"), format!("{it} := ({it} + 1) % 3"), format!("{it}++")]
        });
        let options: Vec<_> = flags.chain(numbers).chain(["junk++".into()]).collect();
        self.pick(options)
    }

    fn command(&mut self) -> String {
        let (condition, simple) = (self.condition(), self.simple());
        let flag = self.rng.choice(&self.flags).cloned();
        match (self.rng.u8(..20), flag) {
            (0..=3, _) => self.wait(&condition),
            (4 | 5, _) => format!("if {condition} {{ loop skip }}"),
            (6, _) => self.pick(["exit", "progress", "loop skip", "loop { progress }"].map(String::from)),
            (7, _) => self.pick([format!("assert {condition}"), "assert junk < 2".into()]),
            (8, Some(flag)) => format!("spawn({flag}); spawn({flag})"),
            (9, Some(flag)) => format!("{{ let seen = peek({flag}); if seen {{ {simple} }} }}"),
            (10, Some(flag)) => format!("junk := cas({flag}, false, true) ? 1 : 0"),
            (11, _) => format!("{{ let copy = junk; if copy == 1 {{ {simple} }} }}"),
            (12, _) => self.wrap(simple),
            (13, _) => format!("if choose(0..2) == 2 {{ {simple} }}"),
            _ => simple,
        }
    }

    fn wrap(&mut self, inner: String) -> String {
        // A child with a name cannot be forked in a loop.
        let (condition, inner) =
            (self.condition(), inner.replace("let child = ", "").replace("join child", "join"));
        self.pick([
            format!("loop {{ {inner} }}"),
            format!("while {condition} {{ {inner} }}"),
            format!("if {condition} {{ {inner} }}"),
            format!("either {{ {inner} }} or {{ skip }}"),
            format!("for again in 1..2 {{ {inner} }}"),
            format!("fork {{ {inner} }}"),
        ])
    }

    fn insert(&mut self, thread: usize, command: Command) {
        let at = self.rng.usize(..=self.threads[thread].commands.len());
        self.threads[thread].commands.insert(at, command);
    }

    pub(super) fn damage(&mut self) {
        if self.signals.is_empty() {
            self.signal("idle", None, "0".into(), Some("true".into()));
        }
        let ([thread, other], signal) = (self.two_threads(), self.rng.usize(..self.signals.len()));
        let length = self.threads[thread].commands.len();
        let at = self.rng.usize(..length.max(1));
        match (self.rng.u8(..16), self.threads[thread].commands.get(at).cloned()) {
            (0, Some(Command::Text(_))) => _ = self.threads[thread].commands.remove(at),
            (1 | 2, Some(_)) => self.threads[thread].commands.swap(at, (at + 1) % length),
            (3, Some(command @ Command::Text(_))) => self.insert(other, command),
            (4 | 5, Some(Command::Text(text))) => {
                let commands = &mut self.threads[thread].commands;
                let next = if let Some(Command::Text(next)) = commands.get(at + 1) {
                    Some(next.clone())
                } else {
                    None
                };
                let next = next.filter(|_| self.rng.bool()).inspect(|_| _ = commands.remove(at + 1));
                let wrapped = self.wrap(next.map_or(text.clone(), |next| format!("{text}; {next}")));
                self.threads[thread].commands[at] = Command::Text(wrapped);
            }
            (6 | 7, _) => self.signals[signal].level = self.level(),
            (8, _) => self.signals[signal].meaning = Some(format!("means {}", self.condition())),
            (9, _) => _ = self.threads[thread].owing.pop(),
            (10, _) => {
                let name = self.pick(self.names.clone());
                self.threads[thread].owing.push(name);
            }
            (11 | 12, _) => self.trap([thread, other]),
            _ => {
                let command = self.command();
                self.insert(thread, Command::Text(command));
            }
        }
    }

    /// Few variables and short threads, so that chance makes them fit together now and then.
    pub(super) fn wild(&mut self) {
        self.flag("a".into());
        _ = if self.rng.bool() { self.flag("b".into()) } else { self.number("n".into()) };
        for name in &["s", "t"][..self.rng.usize(1..=2)] {
            let (level, means) = (self.level(), Some(self.condition()).filter(|_| self.rng.u8(..6) > 0));
            self.signal(name, None, level, means);
        }
        if self.rng.u8(..4) == 0 {
            self.add_exit();
        }
        for name in self.names.clone() {
            let thread = self.thread();
            self.owe(thread, &name);
        }
        for thread in 0..self.threads.len() {
            for _ in 0..self.rng.u8(1..=2) {
                let command = self.command();
                self.insert(thread, Command::Text(command));
            }
        }
    }
}
