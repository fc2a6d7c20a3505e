//! Well-typed programs that use every construct, with no annotations. Their waits are on what other threads
//! write, so that many get as far as an offer.

use fastrand::Rng;

const DECLARATIONS: &str = "\
const N = 2
enum Mode { Idle, Busy }
struct Node { up: bool, n: 0..N }
var flag = false, ready[N] = false
var n: 0..N = 0, mode: Mode = Idle
var node[N]: Node
ghost var g = 0
mutex m
semaphore s = 1
condition c
proc peek(a, b) { return (n + a + b) % N }
proc watch(ref r) { await r }
proc raise(ref r) { fork { r := true } }";

/// Each of these makes the condition beside it true.
const EVENTS: [(&str, &str); 10] = [
    ("flag := true", "flag"),
    ("raise(flag)", "flag == true"),
    ("ready[0] := true; ready[1] := true", "all(q in 0..N - 1, ready[q])"),
    ("ready[1] := true", "any(q in 0..1, all(r in q..1, ready[r] || r < 1))"),
    ("for w in 0..N - 1 { fork { ready[w] := true } }", "ready[INDEX]"),
    ("for w in 1..N { fork { fetch_add(n, 1) } }", "-n <= -N"),
    ("fetch_or(n, 2); g := g + 1", "n & 2 != 0"),
    ("mode := Busy", "mode != Idle"),
    ("node[0].up := true; node[1].up := true", "node[INDEX].up"),
    ("swap(n, N)", "(flag ? N : n) >= N"),
];

struct Writer {
    rng: Rng,
    /// The integer locals in scope.
    locals: Vec<String>,
}

pub fn source(seed: u64) -> String {
    let mut writer = Writer { rng: Rng::with_seed(seed), locals: vec![] };
    let (event, condition) = EVENTS[writer.rng.usize(..EVENTS.len())];
    let (setter, waiter) = (format!("{}; {event}", writer.command(1)), writer.waiter(condition, 2));
    let model = if writer.rng.u8(..5) == 0 { "memory accesses" } else { "" };
    let threads = match writer.rng.u8(..4) {
        0 => format!("thread A {{ {setter} }}\nthread B[me in 0..1] {{ {waiter} }}"),
        1 => format!("let t = fork {{ {setter} }}\n{waiter}\njoin t"),
        2 => format!("fork {{ {waiter} }}\n{setter}"),
        _ => format!("fork\n  {setter}\n{waiter}"),
    };
    format!("{model}\n{DECLARATIONS}\n{threads}\n")
}

impl Writer {
    fn number(&mut self) -> String {
        match (self.rng.u8(..6), self.rng.choice(&self.locals).cloned()) {
            (0..=2, Some(local)) => local,
            (3, _) => "(n % N)".into(),
            _ => self.rng.u8(..2).to_string(),
        }
    }

    /// Some commands with a new local in scope.
    fn scoped(&mut self, inside: impl FnOnce(&mut Self) -> String) -> String {
        let (name, value) = (format!("v{}", self.locals.len()), self.number());
        self.locals.push(name.clone());
        let inside = inside(self);
        self.locals.pop();
        match self.rng.u8(..4) {
            0 => format!("for {name} in 0..N - 1 {{ {inside} }}"),
            1 => format!("{{ let {name} = peek({value}, 1); {inside} }}"),
            2 => format!("{{ let {name} = choose(0..1); {inside} }}"),
            _ => format!("{{ let {name} = {value}; {inside} }}"),
        }
    }

    fn waiter(&mut self, condition: &str, depth: u8) -> String {
        if depth > 0 && self.rng.bool() {
            return self.scoped(|it| it.waiter(condition, depth - 1));
        }
        let (condition, body) = (condition.replace("INDEX", &self.number()), self.command(2));
        match self.rng.u8(..8) {
            0 => format!("await {condition}; {body}"),
            1 => format!("atomic {{ await {condition}; node[0].n := 1 }}"),
            2 => format!("do {{ {body} }} while !({condition})"),
            3 => format!("loop {{ if {condition} {{ break }} else {{ {body}; continue }} }}"),
            4 => format!("{{ let seen = false; while !seen {{ seen := {condition} }} }}"),
            5 => format!("while !({condition}) && peek(0, 1) >= 0 {{}}"),
            _ => format!("while !({condition}) {{ {body} }}"),
        }
    }

    fn command(&mut self, depth: u8) -> String {
        let (a, b) = (self.number(), self.number());
        match self.rng.u8(..if depth == 0 { 9 } else { 15 }) {
            0 | 1 => "skip".into(),
            2 => format!("node[{a}].n := {b} ^ 1"),
            3 => format!("assert {a} + {b} >= 0"),
            4 => format!("cas(node[1].n, {a}, {b}); ghost {{ if flag {{ g := 0 }} }}"),
            5 => "lock(m); notify(c); unlock(m)".into(),
            6 => "wait(s); signal(s)".into(),
            7 => "if trylock(m) { notify_all(c); unlock(m) }; fence".into(),
            8 => self
                .rng
                .choice(["progress", "watch(flag)", "exit", "critical", "co skip || flag := true oc"])
                .unwrap()
                .into(),
            9 => format!("either {{ {} }} or {{ {} }}", self.command(depth - 1), self.command(depth - 1)),
            10 => format!("if {a} < {b} || waiting(c) > 0 {{ {} }}", self.command(depth - 1)),
            _ => self.scoped(|it| it.command(depth - 1)),
        }
    }
}
