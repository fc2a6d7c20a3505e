//! Random programs that use every construct. A program is read off a tape of choices, in which 0 is always the
//! simplest, so a shorter or smaller tape gives a simpler program that is still well formed.

use fastrand::Rng;

#[derive(Clone, Default)]
pub struct Tape(Vec<u8>);

impl Tape {
    pub fn random(seed: u64) -> Self {
        let random = &mut Rng::with_seed(seed);
        Self((0..random.usize(50..700)).map(|_| random.u8(..)).collect())
    }

    /// Cuts out pieces and sets choices to 0 for as long as the program still fails.
    pub fn shrink(mut self, fails: impl Fn(&str) -> bool) -> Self {
        loop {
            let (before, mut own) = (self.0.clone(), self.program());
            for length in [256, 64, 16, 8, 4, 3, 2, 1] {
                for start in (0..self.0.len()).rev().step_by(length.max(8) / 8) {
                    for zeros in [0, length] {
                        let mut tape = self.clone();
                        let piece = start.min(tape.0.len())..tape.0.len().min(start + length);
                        tape.0.splice(piece.clone(), vec![0; zeros.min(piece.len())]);
                        let program = tape.program();
                        if program == own || program.len() < own.len() && fails(&program) {
                            (self, own) = (tape, program);
                        }
                    }
                }
            }
            if self.0 == before {
                return self;
            }
        }
    }

    pub fn program(&self) -> String {
        Generator { tape: self.0.iter(), has_early: false }.program()
    }
}

/// What may be written at a place. `x` and `y` are always locals, and `i` always a number that cannot be assigned.
#[derive(Clone, Copy, Default)]
struct Place {
    depth: u8,
    /// How many of `p0` and `p1`, which may stand in `atomic`, can be called.
    procedures: u8,
    /// Whether `q`, which may wait and fork, can be called.
    has_q: bool,
    has_family: bool,
    has_ref: bool,
    has_t: bool,
    may_return: bool,
    may_break: bool,
    in_while: bool,
    in_atomic: bool,
}

struct Generator<'a> {
    tape: std::slice::Iter<'a, u8>,
    /// Whether expressions may hold calls and choices.
    has_early: bool,
}

impl Generator<'_> {
    fn below(&mut self, bound: u8) -> u8 {
        self.tape.next().map_or(0, |choice| choice % bound)
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.below(choices.len() as u8) as usize]
    }

    /// Replaces each capital with what it stands for: Expression, Condition, Variable, Local, Block, and
    /// Wait, a condition that reads memory before anything else.
    fn fill(&mut self, template: &str, place: Place) -> String {
        let inner = Place { depth: place.depth.saturating_sub(1), ..place };
        let part = |letter| match letter {
            'E' => self.number(inner),
            'C' => self.condition(inner),
            'V' => self.variable(inner),
            'L' => self.pick(&["x", "y"]).into(),
            'B' => self.commands(inner),
            'W' => {
                let template =
                    self.pick(&["a[0] < 3", "a[1] >= 0 && C", "a[2] == 0 || C", "cas(a[i % 3], 0, E % 2)"]);
                self.fill(template, inner)
            }
            _ => letter.to_string(),
        };
        template.chars().map(part).collect()
    }

    fn variable(&mut self, place: Place) -> String {
        let template = match self.below(if place.depth == 0 { 3 } else { 6 }) {
            0 => "a[0]",
            1 if place.has_ref => "r",
            1 => "a[1]",
            2 => "s[i % 3].u",
            _ => self.pick(&["a[E % 3]", "a[E % 3]", "s[E % 3].v", "a[E % 3]", "a[E & 3]"]),
        };
        self.fill(template, place)
    }

    fn number(&mut self, place: Place) -> String {
        let template = match self.below(if place.depth == 0 { 3 } else { 10 }) {
            0 => self.pick(&["0", "1", "2", "3"]),
            1 => self.pick(&["x", "y", "i"]),
            2 | 3 => "V",
            4 | 5 => self.pick(&[
                "(E + E)",
                "(E - E - 1)",
                "(E * 2)",
                "(E / 2)",
                "(-E)",
                "(C ? E : E)",
                "(7 / (E + 5))",
            ]),
            6 => self.pick(&["(E & E)", "(E | E)", "(E ^ E)", "(~E)", "(E << (E % 2))", "(E >> 1)"]),
            7 => self.pick(&[
                "faa(V, E % 2)",
                "swap(V, E % 5)",
                "fetch_or(V, 2)",
                "fetch_and(V, E)",
                "fetch_sub(V, 1)",
                "test_and_set(V)",
                "waiting(c)",
            ]),
            _ if !self.has_early => "V",
            8 if place.procedures > 0 => {
                ["p0(E, V, E)", "p1(E, V, 1)"][self.below(place.procedures) as usize]
            }
            _ if place.in_atomic => self.pick(&["(V++)", "(--L)"]),
            _ => self.pick(&["choose(0..2)", "choose(x % 2..1)", "(V++)", "(--V)", "(L++)", "(++L)"]),
        };
        self.fill(template, place)
    }

    fn condition(&mut self, place: Place) -> String {
        let template = match self.below(if place.depth == 0 { 1 } else { 4 }) {
            0 | 1 => self.pick(&["E < E", "E == E", "E != E", "E >= E"]),
            2 => self.pick(&["(C && C)", "(C || C || C)", "!(C)", "cas(V, E % 2, E % 5)"]),
            _ if self.has_early && !place.in_atomic && self.below(4) == 3 => "trylock(n)",
            _ => self.pick(&["any(i in 0..2, C)", "all(i in i % 2..1, C)"]),
        };
        self.fill(template, place)
    }

    fn commands(&mut self, place: Place) -> String {
        Vec::from_iter((0..=self.below(3)).map(|_| self.command(place))).join("\n")
    }

    fn command(&mut self, place: Place) -> String {
        let looping = Place { may_break: true, ..place };
        let (template, place) = match self.below(if place.depth == 0 { 6 } else { 18 }) {
            0 | 1 => {
                (self.pick(&["V := E % 7", "L := E", "let L = E", "V += E % 2", "L ^= E", "V := E"]), place)
            }
            2 if place.may_break => (self.pick(&["break", "continue"]), place),
            3 if place.may_return => ("return E", place),
            4 if place.procedures > 0 => {
                let calls = ["p0(E, V, E)", "let L = p0(1, V, E)", "p1(E, V, 0)", "let L = p1(E, V, E)"];
                (calls[self.below(2 * place.procedures) as usize], place)
            }
            2..6 => (
                self.pick(&[
                    "L := E",
                    "cas(V, E, 1)",
                    "fetch_and(V, 3)",
                    "V := 1; g += x % 2",
                    "assert C || E < 9",
                ]),
                place,
            ),
            6 => (self.pick(&["if C { B }", "if C { B } else if C { B } else { B }", "{ B }"]), place),
            7 => ("for i in E % 2..E % 3 { L := i; B }", looping),
            8 if place.in_atomic => ("atomic { B }", place),
            8 => {
                let template = self.pick(&["atomic { B }", "atomic { await a[0] < 2 + x % 3; B }"]);
                (template, Place { in_atomic: true, ..place })
            }
            _ if place.in_atomic => ("V := E % 7", place),
            9 => {
                let loops = [
                    "let k = 0; while k < 2 && C { k := k + 1; { B } }",
                    "let k = 0; loop { if 1 < k { break }; k := k + 1; { B } }",
                    "let k = 0; do { k := k + 1; { B } } while k < 2 && C",
                ];
                (self.pick(&loops), Place { in_while: true, ..looping })
            }
            10 => {
                let waits = [
                    "await W",
                    "while !(W) {}",
                    "either { B } or { B }",
                    "either { B } or {} or { B }",
                    "if C { exit }",
                    "progress",
                    "fence",
                ];
                (self.pick(&waits), place)
            }
            11 => {
                let regions = [
                    "critical",
                    "noncritical",
                    "critical { L := E; B }",
                    "here: { L := E; B }",
                    "there: V := 1",
                ];
                (self.pick(&regions), place)
            }
            12 if place.has_q => ("q()", place),
            12..15 => return self.threads(place),
            _ => {
                let locks = [
                    "lock(m[0]); { B }; unlock(m[0])",
                    "let k = E % 2; lock(m[k]); V := E % 7; unlock(m[k])",
                    "wait(n); { B }; signal(n)",
                    "wait(n); V := 0; signal(n)",
                    "lock(m[0]); if C { wait(c, m[0]) }; unlock(m[0])",
                    "lock(m[1]); wait(c, m[1]); unlock(m[1])",
                    "notify(c)",
                    "notify(c); notify(c)",
                    "notify_all(c)",
                    "signal(n)",
                    "if trylock(m[E % 2]) { unlock(m[0]) }",
                ];
                (self.pick(&locks), place)
            }
        };
        self.fill(template, place)
    }

    fn threads(&mut self, place: Place) -> String {
        let child = Place { may_break: false, may_return: false, in_while: false, ..place };
        match self.below(7) {
            0 | 1 => self.fill("fork { B }", child),
            2 => self.fill("co { B } || { B } oc", child),
            3 if !place.in_while => {
                self.fill("let t = fork { B }\n", child)
                    + &self.fill("{ B }; join t", Place { has_t: true, ..place })
            }
            4 if place.has_t => "join t".into(),
            5 if place.has_family => self.pick(&["join worker", "join worker[1 + x % 2]"]).into(),
            _ => "join".into(),
        }
    }

    fn program(&mut self) -> String {
        let model = self.pick(&["", "", "memory accesses\n"]);
        self.has_early = self.below(2) == 1;
        let mutex = self.pick(&["", "fifo "]);
        let (semaphore, permits) = (self.pick(&["", "fifo ", "weak "]), self.pick(&["1", "2"]));
        let condition = self.pick(&["", "fifo ", "spurious ", "fifo spurious "]);
        let mut text = format!(
            "{model}struct Pair {{ u: -9..9 = 0, v: -9..9 = 0 }}\nvar a[3]: -9..9 = 0, s[3]: Pair\nghost var g = 0\n\
             {mutex}mutex m[3]; {semaphore}semaphore n = {permits}; {condition}condition c\n"
        );
        let thread = Place { depth: 4, procedures: 2, has_q: true, ..Place::default() };
        let has_family = self.below(2) == 1;
        let main = self.fill("let x = 1; let y = 2; let i = 0\nB", Place { has_family, ..thread });
        if has_family {
            text += &self.fill("thread worker[i in 1..3] { here: let x = i; there: let y = 0\nB }\n", thread);
            // A label is kept only if something reads it.
            text += "invariant worker[1]@here || worker[1]@there\n";
        }
        let q = Place { depth: 3, has_q: false, in_while: true, ..thread };
        text += &self.fill("proc q() { let x = 0; let y = 1; let i = 2\nB }\n", q);
        for procedures in 0..2 {
            let body = Place {
                depth: 3,
                procedures,
                has_ref: true,
                may_return: true,
                in_atomic: true,
                ..Place::default()
            };
            text += &self.fill(
                &format!("proc p{procedures}(i, ref r, j) {{ let x = j; let y = 1\nB\nreturn x }}\n"),
                body,
            );
        }
        text + &main
    }
}
