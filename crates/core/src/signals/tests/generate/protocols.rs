//! Ways for threads to wait for each other, each with annotations that prove it.

use super::Draft;

impl Draft {
    /// Events rise in level from round to round, and locks lie below them all.
    pub(super) fn protocol(&mut self, round: i64) {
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
