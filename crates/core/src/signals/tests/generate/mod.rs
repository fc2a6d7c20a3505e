//! Random annotated programs.
//!
//! Text that is random throughout is seldom proved, and so tests little. Most programs here are built
//! from protocols that are right, and then damaged in up to three places, which puts them near the border.

mod damage;
mod protocols;
mod traps;
pub mod typed;

use fastrand::Rng;

use crate::signals::explain::source::owing_place;
use crate::syntax::ast::{DeclarationKind, ItemKind};
use crate::syntax::{Edit, Span};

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

/// The program as it was before its proof was written.
pub fn without_annotations(source: &str) -> String {
    let program = super::program(source);
    let mut cuts: Vec<Span> = vec![];
    let mut ghosts = vec![];
    for declaration in &program.source.ast.declarations {
        match declaration.kind {
            DeclarationKind::Signal { .. } => cuts.push(declaration.span),
            DeclarationKind::Var { ghost: true, .. } => {
                cuts.push(declaration.span);
                ghosts.push(&declaration.name.text);
            }
            _ => {}
        }
    }
    let mut blocks: Vec<_> = program.source.ast.bodies().collect();
    while let Some(block) = blocks.pop() {
        for item in &block.items {
            match &item.kind {
                ItemKind::Ghost(_) | ItemKind::MemoryAssertion(_) | ItemKind::Assertion(_) => {
                    cuts.push(item.span)
                }
                ItemKind::Assign { target, .. } if ghosts.contains(&&target.name.text) => {
                    cuts.push(item.span)
                }
                _ => blocks.extend(item.bodies()),
            }
        }
    }
    cuts.extend(
        (0..program.code.bodies.len() as u32).filter_map(|body| Some(owing_place(&program, body)?.0)),
    );
    cuts.sort();
    cuts.dedup();
    Edit::apply_all(
        &cuts.into_iter().map(|span| Edit { span, text: String::new() }).collect::<Vec<_>>(),
        source,
    )
}

#[derive(Clone)]
enum Command {
    Text(String),
    Fork(usize),
}

#[derive(Clone, Default)]
struct Body {
    parent: usize,
    is_declared: bool,
    owing: Vec<String>,
    commands: Vec<Command>,
}

struct Signal {
    head: String,
    level: String,
    /// With `means` or `counts`.
    meaning: Option<String>,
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
        let declares = rng.u8(..3) == 0;
        threads[0].is_declared = declares && rng.bool();
        for child in 1..threads.len() {
            let parent = rng.usize(..child);
            (threads[child].parent, threads[child].is_declared) = (parent, declares && parent == 0);
            if !threads[child].is_declared {
                threads[parent].commands.push(Command::Fork(child));
            }
        }
        let mut variables = vec!["var junk: 0..2 = 0".into()];
        variables.extend((rng.u8(..8) == 0).then(|| "memory accesses".into()));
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
        self.signals.push(Signal {
            head: format!("{name}{binder}"),
            level,
            meaning: means.map(|it| format!("means {it}")),
        });
        self.names.push(name.into());
        self.names.extend(
            family.iter().flat_map(|&(low, high)| (low..=high).map(|index| format!("{name}[{index}]"))),
        );
    }

    fn counted(&mut self, name: &str, level: String, count: String) {
        self.signals.push(Signal { head: name.into(), level, meaning: Some(format!("counts {count}")) });
        self.names.extend([name.into(), format!("2 * {name}")]);
    }

    fn thread(&mut self) -> usize {
        self.rng.usize(..self.threads.len())
    }

    fn two_threads(&mut self) -> [usize; 2] {
        let first = self.thread();
        [first, (first + self.rng.usize(1..self.threads.len())) % self.threads.len()]
    }

    fn owe(&mut self, mut thread: usize, name: &str) {
        while thread != 0 || self.threads[0].is_declared {
            self.threads[thread].owing.push(name.into());
            if self.threads[thread].is_declared {
                break;
            }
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

    fn owing_and_body(&self, thread: usize) -> String {
        let owing = &self.threads[thread].owing;
        let owing = if owing.is_empty() { String::new() } else { format!("owing {} ", owing.join(", ")) };
        format!("{owing}{{\n{}\n}}", self.body(thread))
    }

    fn body(&self, thread: usize) -> String {
        let text = |command: &Command| match command {
            Command::Text(text) => text.clone(),
            Command::Fork(child) => format!("fork {}", self.owing_and_body(*child)),
        };
        self.threads[thread].commands.iter().map(text).collect::<Vec<_>>().join("\n")
    }

    fn text(&self) -> String {
        let signals = self.signals.iter().map(|Signal { head, level, meaning }| {
            format!("signal {head} level {level} {}", meaning.as_deref().unwrap_or_default())
        });
        let declared = (0..self.threads.len()).filter(|&thread| self.threads[thread].is_declared);
        let lines = (self.variables.iter().cloned().chain(signals))
            .chain(self.has_exit.then(|| "signal exit".into()))
            .chain([PROCEDURES.into()])
            .chain(declared.map(|thread| format!("thread T{thread} {}", self.owing_and_body(thread))))
            .chain((!self.threads[0].is_declared).then(|| self.body(0)));
        lines.map(|line| line + "\n").collect()
    }
}
