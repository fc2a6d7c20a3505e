//! Random annotated programs.
//!
//! Text that is random throughout is seldom proved, and so tests little. Most programs here are built
//! from protocols that are right, and then damaged in up to three places, which puts them near the border.

mod damage;
mod protocols;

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
