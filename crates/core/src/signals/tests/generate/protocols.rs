//! Ways for threads to wait for each other, each with annotations that prove it.

use super::Draft;

impl Draft {
    /// Events rise in level from round to round, and locks lie below them all.
    pub(super) fn protocol(&mut self, round: i64) {
        let ([one, other], signal, level) = (self.two_threads(), format!("s{round}"), 3 * round);
        let name = |stem| format!("{stem}{round}");
        match self.rng.u8(..17) {
            9.. => self.newer_protocol(round, [one, other]),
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
            8 => {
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

    /// Counts, ghosts, and the language's own locks and joins.
    fn newer_protocol(&mut self, round: i64, [one, other]: [usize; 2]) {
        let (signal, level, name) =
            (format!("s{round}"), (3 * round).to_string(), |stem| format!("{stem}{round}"));
        match self.rng.u8(..9) {
            0 => {
                let count = self.number(name("count"));
                self.counted(&signal, level, format!("2 - {count}"));
                self.owe(one, &format!("2 * {signal}"));
                let wait = self.wait(&format!("{count} == 2"));
                self.say(one, [format!("for k in 1..2 {{ fork owing {signal} {{ faa({count}, 1) }} }}")]);
                self.say(other, [wait]);
            }
            1 | 2 => {
                let (count, ghost, has_ghost) =
                    (self.number(name("count")), name("arrived"), self.rng.bool());
                self.variables.extend(has_ghost.then(|| format!("ghost var {ghost} = 0")));
                self.counted(&signal, level, format!("2 - {}", if has_ghost { &ghost } else { &count }));
                for thread in [one, other] {
                    let wait = self.wait(&format!("{count} == 2"));
                    let noted = if has_ghost { format!("; {ghost} := {ghost} + 1") } else { String::new() };
                    self.owe(thread, &signal);
                    self.say(thread, [format!("faa({count}, 1){noted}"), wait]);
                }
            }
            3 => {
                let (permits, kind, most) = (
                    name("permits"),
                    self.pick(["", "weak ", "fifo "].map(String::from)),
                    self.rng.u8(1..=2),
                );
                self.variables.push(format!("{kind}semaphore {permits} = {most}"));
                self.counted(&signal, "-1".into(), format!("{most} - {permits}"));
                self.say(one, [format!("fork {{ wait({permits}); signal({permits}) }}")]);
                for thread in [one, other] {
                    self.say(thread, [format!("wait({permits})"), format!("signal({permits})")]);
                }
            }
            4 | 5 => {
                let (locks, kind) = (name("mutexes"), self.pick(["", "", "fifo "].map(String::from)));
                self.variables.push(format!("{kind}mutex {locks}[2]"));
                for thread in [one, other] {
                    self.say(thread, [0, 1].map(|index| format!("lock({locks}[{index}])")));
                    self.say(thread, [1, 0].map(|index| format!("unlock({locks}[{index}])")));
                }
            }
            6 => {
                let (work, more) = (self.simple(), self.simple());
                let joined = self.pick([
                    format!("{{ let child = fork {{ {work} }}; join child }}"),
                    format!("for k in 1..2 {{ fork {{ {work} }} }}; join"),
                    format!("co {{ {work} }} || {{ {more} }} oc"),
                ]);
                self.say(one, [joined]);
            }
            7 => {
                let (flag, mutex, sleepers) = (self.flag(name("told")), name("guard"), name("sleepers"));
                let kind = self.pick(["", "fifo ", "spurious "].map(String::from));
                self.variables.extend([format!("mutex {mutex}"), format!("{kind}condition {sleepers}")]);
                self.signal(&signal, None, level, Some(format!("{flag} && waiting({sleepers}) == 0")));
                self.owe(one, &signal);
                let locked = |inside: [String; 2]| {
                    [vec![format!("lock({mutex})")], inside.into(), vec![format!("unlock({mutex})")]].concat()
                };
                self.say(one, locked([format!("{flag} := true"), format!("notify({sleepers})")]));
                self.say(
                    other,
                    locked([format!("while !{flag} {{ wait({sleepers}, {mutex}) }}"), "skip".into()]),
                );
            }
            _ => {
                let done = self.flag_pair(name("grid"));
                let (head, meaning) =
                    (format!("{signal}[i in 0..1, j in 3..3]"), Some(format!("means {done}[i]")));
                self.signals.push(super::Signal { head, level: format!("{level} + j - 3"), meaning });
                for (thread, index) in [(one, 0), (other, 1)] {
                    let wait = self.wait(&format!("{done}[{}]", 1 - index));
                    self.names.push(format!("{signal}[{index}]"));
                    self.owe(thread, &format!("{signal}[{index}, 3]"));
                    self.say(thread, [format!("{done}[{index}] := true"), wait]);
                }
            }
        }
    }

    /// The threads end, or one exits while another spins, or two serve for ever.
    pub(super) fn finale(&mut self) {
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

    pub(super) fn add_exit(&mut self) {
        self.has_exit = true;
        self.names.push("exit".into());
    }
}
