//! Random annotated programs.
//!
//! Text that is random throughout is seldom proved, and so tests little. Most programs here are built
//! from protocols that are right, and then damaged in up to three places, which puts them near the border.

use fastrand::Rng;

pub fn source(seed: u64) -> String {
    let mut draft = Draft::new(seed);
    if draft.rng.u8(..5) == 0 {
        draft.wild();
    } else {
        for round in 0..draft.rng.i64(1..=2) {
            draft.protocol(round);
        }
        draft.finale();
        for _ in 0..draft.rng.u8(..=3) {
            draft.damage();
        }
    }
    draft.text()
}

#[derive(Clone)]
enum Command {
    Text(String),
    Fork(usize),
}

#[derive(Clone, Default)]
struct Body {
    parent: usize,
    owing: Vec<String>,
    commands: Vec<Command>,
}

struct Signal {
    head: String,
    level: String,
    means: Option<String>,
}

struct Draft {
    rng: Rng,
    variables: Vec<String>,
    flags: Vec<String>,
    /// Each in the range 0..2.
    numbers: Vec<String>,
    signals: Vec<Signal>,
    /// What may stand after `owing`.
    names: Vec<String>,
    has_exit: bool,
    threads: Vec<Body>,
}

const PROCEDURES: &str = "\
proc acquire(ref lock) { await cas(lock, false, true) }
proc put(ref flag, value) { flag := value }
proc peek(ref flag) { return flag }
proc spawn(ref flag) { fork { flag := !flag } }";

impl Draft {
    fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let mut threads = vec![Body::default(); rng.usize(2..=3)];
        for child in 1..threads.len() {
            let parent = rng.usize(..child);
            threads[child].parent = parent;
            threads[parent].commands.push(Command::Fork(child));
        }
        let variables = vec!["var junk: 0..2 = 0".into()];
        Self {
            rng,
            variables,
            flags: vec![],
            numbers: vec![],
            signals: vec![],
            names: vec![],
            has_exit: false,
            threads,
        }
    }

    fn flag(&mut self, name: String) -> String {
        self.variables.push(format!("var {name} = false"));
        self.flags.push(name.clone());
        name
    }

    fn flag_pair(&mut self, name: String) -> String {
        self.variables.push(format!("var {name}[2] = false"));
        self.flags.extend([0, 1].map(|index| format!("{name}[{index}]")));
        name
    }

    fn number(&mut self, name: String) -> String {
        self.variables.push(format!("var {name}: 0..2 = 0"));
        self.numbers.push(name.clone());
        name
    }

    fn signal(&mut self, name: &str, family: Option<(i64, i64)>, level: String, means: Option<String>) {
        let binder = family.map_or(String::new(), |(low, high)| format!("[i in {low}..{high}]"));
        self.signals.push(Signal { head: format!("{name}{binder}"), level, means });
        self.names.push(name.into());
        self.names.extend(
            family.iter().flat_map(|&(low, high)| (low..=high).map(|index| format!("{name}[{index}]"))),
        );
    }

    fn thread(&mut self) -> usize {
        self.rng.usize(..self.threads.len())
    }

    fn two_threads(&mut self) -> [usize; 2] {
        let first = self.thread();
        [first, (first + self.rng.usize(1..self.threads.len())) % self.threads.len()]
    }

    fn owe(&mut self, mut thread: usize, name: &str) {
        while thread != 0 {
            self.threads[thread].owing.push(name.into());
            thread = self.threads[thread].parent;
        }
    }

    fn say(&mut self, thread: usize, commands: impl IntoIterator<Item = String>) {
        self.threads[thread].commands.extend(commands.into_iter().map(Command::Text));
    }

    fn pick(&mut self, options: impl IntoIterator<Item = String>) -> String {
        let mut options: Vec<String> = options.into_iter().collect();
        options.swap_remove(self.rng.usize(..options.len()))
    }

    fn wait(&mut self, condition: &str) -> String {
        self.pick([
            format!("await {condition}"),
            format!("await {condition}"),
            format!("while !({condition}) {{}}"),
            format!("loop {{ if {condition} {{ break }} }}"),
            format!("atomic {{ await {condition}; junk := 1 }}"),
            format!("{{ let seen = false; while !seen {{ seen := {condition} }} }}"),
            format!("while !({condition}) {{ either {{ junk := (junk + 1) % 3 }} or {{ skip }} }}"),
            format!("loop {{ atomic {{ if {condition} {{ break }} else {{ junk := 2 }} }} }}"),
        ])
    }

    /// Events rise in level from round to round, and locks lie below them all.
    fn protocol(&mut self, round: i64) {
        let ([one, other], signal, level) = (self.two_threads(), format!("s{round}"), 3 * round);
        let name = |stem| format!("{stem}{round}");
        match self.rng.u8(..9) {
            0 | 1 => {
                let flag = self.flag(name("flag"));
                self.signal(&signal, None, level.to_string(), Some(flag.clone()));
                self.owe(one, &signal);
                let (set, wait) =
                    (self.pick([format!("{flag} := true"), format!("put({flag}, true)")]), self.wait(&flag));
                self.say(one, [set]);
                self.say(other, [wait]);
            }
            2 => {
                let count = self.number(name("count"));
                self.signal(&signal, Some((1, 2)), format!("{level} + i"), Some(format!("{count} >= i")));
                self.owe(one, &signal);
                let wait = self.wait(&format!("{count} >= k"));
                self.say(one, [format!("{count} := 1"), format!("faa({count}, 1)")]);
                self.say(other, [format!("for k in 1..2 {{ {wait} }}")]);
            }
            3 => {
                let done = self.flag_pair(name("joined"));
                self.signal(&signal, Some((0, 1)), level.to_string(), Some(format!("{done}[i]")));
                self.owe(one, &signal);
                let wait = self.wait(&format!("all(k in 0..1, {done}[k])"));
                self.say(
                    one,
                    [format!("for k in 0..1 {{ fork owing {signal}[k] {{ {done}[k] := true }} }}")],
                );
                self.say(other, [wait]);
            }
            4 | 5 => {
                let lock = self.flag(name("lock"));
                self.signal(&signal, None, "-1".into(), Some(format!("!{lock}")));
                for thread in [one, other] {
                    let acquire =
                        self.pick([format!("acquire({lock})"), format!("while swap({lock}, true) {{}}")]);
                    self.say(thread, [acquire, format!("{lock} := false")]);
                }
            }
            6 => {
                let locks = self.flag_pair(name("locks"));
                self.signal(&signal, Some((0, 1)), "-1 - i".into(), Some(format!("!{locks}[i]")));
                for thread in [one, other] {
                    self.say(thread, [0, 1].map(|index| format!("acquire({locks}[{index}])")));
                    self.say(thread, [1, 0].map(|index| format!("{locks}[{index}] := false")));
                }
            }
            7 => {
                let (next, owner) = (self.number(name("next")), self.number(name("owner")));
                self.signal(
                    &signal,
                    Some((0, 1)),
                    "i - 2".into(),
                    Some(format!("i < {owner} || {next} <= i")),
                );
                for thread in [one, other] {
                    let wait = self.wait(&format!("{owner} == ticket"));
                    self.say(
                        thread,
                        [format!("{{ let ticket = faa({next}, 1); {wait}; {owner} := ticket + 1 }}")],
                    );
                }
            }
            _ => {
                let (wants, turn) = (self.flag_pair(name("wants")), self.number(name("turn")));
                self.signal(
                    &signal,
                    Some((0, 1)),
                    format!("({turn} == i ? -2 : -1)"),
                    Some(format!("!{wants}[i]")),
                );
                for (thread, me, you) in [(one, 0, 1), (other, 1, 0)] {
                    let wait = self.wait(&format!("!{wants}[{you}] || {turn} == {me}"));
                    self.say(thread, [format!("{wants}[{me}] := true"), format!("{turn} := {you}"), wait]);
                    self.say(thread, [format!("{wants}[{me}] := false")]);
                }
            }
        }
    }

    /// The threads end, or one exits while another spins, or two serve for ever.
    fn finale(&mut self) {
        let [one, other] = self.two_threads();
        match self.rng.u8(..5) {
            0 | 1 => {
                self.add_exit();
                self.owe(one, "exit");
                self.say(one, ["exit".into()]);
                let noise = self.simple();
                let spin = self.pick([
                    "loop skip".into(),
                    format!("loop {{ {noise} }}"),
                    format!("loop {{ fork {{ {noise} }} }}"),
                ]);
                self.say(other, [spin]);
            }
            2 => {
                let full = self.flag("full".into());
                self.signal("filling", None, format!("({full} ? 11 : 10)"), None);
                self.signal("serving", None, format!("({full} ? 10 : 11)"), None);
                self.owe(one, "filling");
                self.owe(other, "serving");
                let answer = self
                    .pick(["progress", "progress", "if junk != 1 { progress }", "exit"].map(String::from));
                let wait = self.wait(&format!("!{full}"));
                self.say(one, [format!("loop {{ {wait}; {full} := true }}")]);
                self.say(other, [format!("loop {{ atomic {{ await {full}; {full} := false; {answer} }} }}")]);
            }
            _ => {}
        }
    }

    fn add_exit(&mut self) {
        self.has_exit = true;
        self.names.push("exit".into());
    }

    fn condition(&mut self) -> String {
        let value = self.rng.u8(..=2);
        let flags = self.flags.iter().flat_map(|flag| [flag.clone(), format!("!{flag}")]);
        let numbers = self
            .numbers
            .iter()
            .flat_map(|number| ["==", "!=", "<"].map(|sign| format!("{number} {sign} {value}")));
        let options: Vec<_> = flags.chain(numbers).collect();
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
    fn simple(&mut self) -> String {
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
            _ => simple,
        }
    }

    fn wrap(&mut self, inner: String) -> String {
        let condition = self.condition();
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

    fn damage(&mut self) {
        let ([thread, other], signal) = (self.two_threads(), self.rng.usize(..self.signals.len()));
        let length = self.threads[thread].commands.len();
        let at = self.rng.usize(..length.max(1));
        match (self.rng.u8(..15), self.threads[thread].commands.get(at).cloned()) {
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
            (8, _) => self.signals[signal].means = Some(self.condition()),
            (9, _) => _ = self.threads[thread].owing.pop(),
            (10, _) => {
                let name = self.pick(self.names.clone());
                self.threads[thread].owing.push(name);
            }
            (11, _) => self.rivals([thread, other]),
            _ => {
                let command = self.command();
                self.insert(thread, Command::Text(command));
            }
        }
    }

    /// Two threads raise one flag. Its owner goes astray if the other is first, which it thinks impossible.
    fn rivals(&mut self, [owner, rival]: [usize; 2]) {
        let (flag, signal) = (format!("raised{}", self.flags.len()), format!("r{}", self.flags.len()));
        self.flag(flag.clone());
        self.signal(&signal, None, "20".into(), Some(flag.clone()));
        self.owe(owner, &signal);
        if self.rng.bool() {
            self.owe(rival, &signal);
        }
        self.say(owner, [format!("if {flag} {{ loop skip }}"), format!("{flag} := true")]);
        self.say(rival, [format!("{flag} := true")]);
    }

    /// Few variables and short threads, so that chance makes them fit together now and then.
    fn wild(&mut self) {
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

    fn body(&self, thread: usize) -> String {
        let text = |command: &Command| match command {
            Command::Text(text) => text.clone(),
            Command::Fork(child) => {
                let owing = &self.threads[*child].owing;
                let owing =
                    if owing.is_empty() { String::new() } else { format!("owing {} ", owing.join(", ")) };
                format!("fork {owing}{{\n{}\n}}", self.body(*child))
            }
        };
        self.threads[thread].commands.iter().map(text).collect::<Vec<_>>().join("\n")
    }

    fn text(&self) -> String {
        let signals = self.signals.iter().map(|Signal { head, level, means }| {
            format!(
                "signal {head} level {level}{}",
                means.as_ref().map_or(String::new(), |it| format!(" means {it}"))
            )
        });
        let declarations =
            self.variables.iter().cloned().chain(signals).chain(self.has_exit.then(|| "signal exit".into()));
        format!("{}\n{PROCEDURES}\n{}\n", declarations.collect::<Vec<_>>().join("\n"), self.body(0))
    }
}
