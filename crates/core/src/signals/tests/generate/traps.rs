//! Programs that go wrong in a way that only one premise of the check rules out.

use super::Draft;

impl Draft {
    pub(super) fn trap(&mut self, [victim, rival]: [usize; 2]) {
        let name = |stem| format!("{stem}{}", self.variables.len());
        let [flag, count, ghost, signal] = ["raised", "steps", "seen", "r"].map(name);
        let astray = |condition: &str| format!("if {condition} {{ loop skip }}");
        self.flag(flag.clone());
        match self.rng.u8(..9) {
            // Two threads raise one flag. Its owner goes wrong if the other is first, which it thinks impossible.
            0 | 1 => {
                self.signal(&signal, None, "20".into(), Some(flag.clone()));
                self.owe(victim, &signal);
                if self.rng.bool() {
                    self.owe(rival, &signal);
                }
                self.say(victim, [astray(&flag), format!("{flag} := true")]);
                self.say(rival, [format!("{flag} := true")]);
            }
            // Both owe a share of one count, or only the victim does. The rival discharges its own, or more.
            2 | 3 | 8 => {
                let (share, amount) = [(1, 1), (1, 2), (0, 1)][self.rng.usize(..3)];
                self.number(count.clone());
                self.counted(&signal, "20".into(), format!("{} - {count}", 1 + share));
                [victim, rival][..=share].iter().for_each(|&thread| self.owe(thread, &signal));
                self.say(victim, [astray(&flag), "exit".into()]);
                self.say(rival, [format!("faa({count}, {amount})"), format!("{flag} := true")]);
            }
            // Two threads that are alike, and that do nothing until both have been forked.
            4 => {
                self.number(count.clone());
                let body = format!("if {count} == 1 {{ {}; {flag} := true }}", astray(&flag));
                self.say(victim, [format!("for k in 1..2 {{ fork {{ {body} }} }}"), format!("{count} := 1")]);
            }
            5 => {
                self.signal(&signal, None, "-5".into(), Some(flag.clone()));
                self.say(victim, [format!("await {flag}")]);
            }
            6 => {
                self.variables.push(format!("ghost var {ghost}: 0..1 = 0"));
                self.say(victim, [format!("loop {{ {flag} := true; {ghost} := {ghost} + 1 }}")]);
            }
            _ => {
                self.counted(&signal, "20".into(), format!("({flag} ? -1 : 0)"));
                self.say(victim, [format!("{flag} := true"), "loop skip".into()]);
            }
        }
    }
}
