//! Seeded random memory programs, small enough to search in full, that use every kind of command.

use fastrand::Rng;

const DECLARATIONS: &str = "\
var f = false
var g = false
var lock = false
var x: 0..2 = 0
var y: -1..1 = 1
var a[2]: 0..2 = [0, 1]
var fixed[3]: 0..2 = [1, 2, 0]
proc bump(ref cell, by) { let seen = cell; cell := (seen + by) % 3; return seen }
";

struct Writer {
    random: Rng,
    /// What this program may contain. Were all of it in every program, nearly all would fault.
    faults: bool,
    progress: bool,
    /// Whether most of the work is done under a lock, so that few variables are raced on.
    locks: bool,
    forks_in_loops: bool,
    forks_left: usize,
    names: usize,
}

/// What may stand at a place.
#[derive(Clone, Default)]
struct Context {
    /// Each local, and whether it can be assigned. All hold 0, 1 or 2.
    locals: Vec<(String, bool)>,
    depth: usize,
    can_break: bool,
    in_loop: bool,
    in_atomic: bool,
    locked: bool,
}

pub fn source(seed: u64, forks_in_loops: bool) -> String {
    let mut random = Rng::with_seed(seed);
    let (faults, progress, locks) = (random.u8(..4) == 0, random.u8(..3) == 0, random.u8(..3) == 0);
    let mut writer = Writer { random, faults, progress, locks, forks_in_loops, forks_left: 1, names: 0 };
    let mut context = Context::default();
    let first = match writer.random.u8(..6) {
        0 => format!("for twin in 0..1 {{ fork {} }}", writer.block(&context.with("twin", false), 3)),
        1 => format!("for twin in 0..1 {{ fork {} }}", writer.block(&context, 3)),
        2 if forks_in_loops => {
            let (child, rest) = (writer.block(&context, 2), writer.block(&context, 1));
            format!("fork loop {{ g := true; fork {{ {child}; g := false }}; await !g; {rest} }}")
        }
        3 => format!("proc work() {}\nfork work(); fork work()", writer.block(&context, 3)),
        _ => format!("fork {}", writer.block(&context, 4)),
    };
    format!("{DECLARATIONS}{first}\n{}\n", writer.commands(&mut context, 3))
}

impl Context {
    fn with(&self, name: &str, assignable: bool) -> Self {
        let mut inner = self.clone();
        inner.locals.push((name.into(), assignable));
        inner
    }
}

impl Writer {
    fn pick(&mut self, options: &[&'static str]) -> &'static str {
        options[self.random.usize(..options.len())]
    }

    fn name(&mut self) -> String {
        self.names += 1;
        format!("v{}", self.names)
    }

    fn block(&mut self, context: &Context, most: usize) -> String {
        let mut inner = Context { depth: context.depth + 1, ..context.clone() };
        format!("{{ {} }}", self.commands(&mut inner, most))
    }

    fn commands(&mut self, context: &mut Context, most: usize) -> String {
        let commands: Vec<String> = (0..self.random.usize(1..=most)).map(|_| self.command(context)).collect();
        commands.join("; ")
    }

    fn command(&mut self, context: &mut Context) -> String {
        if self.locks && !context.locked && !context.in_atomic && self.random.u8(..4) > 0 {
            let body = self.block(&Context { locked: true, ..context.clone() }, 3);
            return format!("await cas(lock, false, true); {body}; lock := false");
        }
        loop {
            let compound = context.depth < 3 && self.random.u8(..5) < 2;
            if let Some(command) = if compound { self.compound(context) } else { self.simple(context) } {
                return command;
            }
        }
    }

    fn simple(&mut self, context: &mut Context) -> Option<String> {
        let (number, condition) = (self.number(context), self.condition(context));
        Some(match self.random.u8(..22) {
            0..=2 => format!("{} := {}", self.pick(&["f", "g"]), self.pick(&["true", "true", "false", "!f"])),
            3 | 4 => format!("x := {number}"),
            5 => format!("a[{}] := {number}", self.index(context)),
            6 => format!("y := {number} - 1"),
            7 | 8 => {
                let name = self.name();
                let value = if self.random.u8(..4) == 0 { format!("bump(x, {number})") } else { number };
                context.locals.push((name.clone(), true));
                format!("let {name} = {value}")
            }
            9 | 10 => format!("{} := {number}", context.locals.iter().rfind(|local| local.1)?.0),
            11 | 12 if !context.in_atomic => format!("await {condition}"),
            13 => format!("bump(a[{}], 1)", self.index(context)),
            14 if self.faults => format!("assert {condition}"),
            15 if self.faults => {
                self.pick(&["x += 1", "faa(y, -1)", "x := 2 / x", "y := -y % (x - 1)"]).into()
            }
            16 | 17 if self.progress => "progress".into(),
            18 => format!("if {condition} {{ exit }}"),
            19 | 20 if context.can_break => {
                format!("if {condition} {{ {} }}", self.pick(&["break", "continue"]))
            }
            21 => self.pick(&["skip", "cas(x, 0, 2)", "swap(f, false)"]).into(),
            _ => return None,
        })
    }

    fn compound(&mut self, context: &Context) -> Option<String> {
        let condition = self.condition(context);
        let in_loop = Context { can_break: true, in_loop: true, ..context.clone() };
        let in_atomic = Context { in_atomic: true, ..context.clone() };
        Some(match self.random.u8(..12) {
            0 => format!("if {condition} {}", self.block(context, 2)),
            1 => format!("if {condition} {} else {}", self.block(context, 2), self.block(context, 2)),
            2 => {
                let name = self.name();
                let inner = Context { can_break: true, ..context.with(&name, false) };
                format!(
                    "for {name} in {}..{} {}",
                    self.pick(&["0", "1"]),
                    self.pick(&["1", "x"]),
                    self.block(&inner, 2)
                )
            }
            _ if context.in_atomic => return None,
            3 | 4 => format!("while {condition} {}", self.block(&in_loop, 3)),
            5 if self.progress => format!("loop {{ {}; progress }}", self.block(&in_loop, 2)),
            5 => format!("loop {}", self.block(&in_loop, 3)),
            6 => format!("atomic {}", self.block(&in_atomic, 3)),
            7 => format!("atomic {{ await {condition}; {} }}", self.block(&in_atomic, 2)),
            8 | 9 => format!("either {} or {}", self.block(context, 2), self.block(context, 1)),
            10 | 11 if self.forks_left > 0 && (self.forks_in_loops || !context.in_loop) => {
                self.forks_left -= 1;
                format!("fork {}", self.block(&Context { can_break: false, ..context.clone() }, 2))
            }
            _ => return None,
        })
    }

    /// 0, 1 or 2.
    fn number(&mut self, context: &Context) -> String {
        let local = self.random.choice(&context.locals).map(|local| local.0.clone());
        match (self.random.u8(..10), local) {
            (0..=2, Some(local)) => local,
            (3, Some(local)) => format!("({local} + 1) % 3"),
            (4, Some(local)) => format!("fixed[{local}]"),
            _ => {
                self.pick(&["0", "1", "2", "x", "a[0]", "a[1]", "(x - 1) % 3", "(f ? 2 : y / 2 + 1)"]).into()
            }
        }
    }

    fn index(&mut self, context: &Context) -> String {
        let number = self.number(context);
        if self.faults { number } else { format!("({number}) % 2") }
    }

    fn condition(&mut self, context: &Context) -> String {
        match self.random.u8(..12) {
            0..=3 => self.pick(&["f", "!f", "g", "!g"]).into(),
            4..=7 => format!(
                "{} {} {}",
                self.number(context),
                self.pick(&["==", "!=", "<", ">="]),
                self.number(context)
            ),
            8 => format!(
                "({} {} {})",
                self.condition(context),
                self.pick(&["&&", "||"]),
                self.condition(context)
            ),
            9 => self.pick(&["cas(f, false, true)", "!swap(g, true)", "swap(x, 1) == 1"]).into(),
            10 => format!("{}(k in 0..1, a[k] != {})", self.pick(&["all", "any"]), self.number(context)),
            _ => format!("a[{}] == 0", self.index(context)),
        }
    }
}
