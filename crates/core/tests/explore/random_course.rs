//! Seeded random programs with declared threads, locks, labels and properties, in each memory model.

use fastrand::Rng;

const CONDITIONS: &[&str] =
    &["f", "!f", "g", "!g", "x == me", "x != me", "!a[1 - me]", "!a[1 - me] || x == me", "f && !g", "f == g"];
const FACTS: &[&str] =
    &["f", "!f", "g", "x == 1", "x == 0", "a[0]", "!a[1]", "f || !g", "!(a[0] && a[1])", "true"];

struct Writer {
    random: Rng,
    /// Whether the threads may use `me`. If not, they are symmetric.
    uses_index: bool,
    /// The few kinds of command that this program uses, so that they meet each other.
    kinds: Vec<u8>,
    labels: Vec<&'static str>,
}

/// `model` is the name of a memory model, or empty.
pub fn source(seed: u64, model: &str) -> String {
    let mut random = Rng::with_seed(seed);
    let kinds = (0..random.usize(2..6)).map(|_| random.u8(..24)).chain([0, 2]).collect();
    let mut writer = Writer { uses_index: random.bool(), random, kinds, labels: vec![] };
    let mut lines = vec![
        "var f = false\nvar g = false\nvar x: 0..1 = 0\nvar a[2] = false\nvar own = false".to_owned(),
        format!("{}mutex m", writer.pick(&["", "", "fifo "])),
        format!("{}semaphore s = {}", writer.pick(&["", "weak ", "fifo "]), writer.pick(&["1", "1", "0"])),
        format!("{}condition c", writer.pick(&["", "fifo ", "spurious "])),
        "proc flip() { let old = f; f := !old; return old }".into(),
    ];
    lines.extend((!model.is_empty()).then(|| format!("memory {model}")));
    lines.extend((writer.random.u8(..4) == 0).then(|| "fairness strong".into()));
    let last = if writer.uses_index || writer.random.u8(..3) > 0 { 1 } else { 2 };
    let last = if writer.random.u8(..5) == 0 { 0 } else { last };
    writer.labels = vec!["here", "there"];
    lines.push(format!("thread P[me in 0..{last}] {{ {} }}", writer.body()));
    let labels: Vec<_> =
        ["here", "there", "done"].into_iter().filter(|it| !writer.labels.contains(it)).collect();
    (writer.uses_index, writer.labels) = (false, vec![]);
    if last == 0 || writer.random.u8(..8) == 0 {
        lines.push(format!("thread Q {{ {} }}", writer.body()));
    }
    for number in 0..writer.random.usize(..3) {
        let fact = |writer: &mut Writer, index: &str| match writer.random.u8(..3) {
            0 => format!("{}P[{index}]@{}", writer.pick(&["", "", "!"]), writer.pick(&labels)),
            _ => writer.pick(FACTS).into(),
        };
        let (family, index) =
            if writer.random.bool() { (format!("[i in 0..{last}]"), "i") } else { (String::new(), "0") };
        let (first, second) = (fact(&mut writer, index), fact(&mut writer, index));
        lines.push(match writer.random.u8(..4) {
            0 => format!("invariant p{number}{family}: {first} || {second}"),
            1 => format!("finally p{number}{family}: {first}"),
            _ => format!("property p{number}{family}: {first} leadsto {second}"),
        });
    }
    if writer.random.u8(..6) == 0 {
        let [first, second] = [1, 1].map(|most| writer.commands(most, 1));
        lines.push(match writer.random.u8(..5) {
            0 => format!("join P[0]; {first}; exit"),
            1 => format!("co {{ {first} }} || {{ {second} }} oc"),
            2 => format!("let t = fork {{ {first} }}; {second}; join t"),
            3 => format!("loop {{ fork {{ {first} }}; join }}"),
            _ => format!("{first}; join; {second}"),
        });
    }
    lines.join("\n") + "\n"
}

impl Writer {
    fn pick<'a>(&mut self, options: &[&'a str]) -> &'a str {
        options[self.random.usize(..options.len())]
    }

    fn with_index(&mut self, options: &[&'static str]) -> String {
        let text = self.pick(options);
        if self.uses_index { text.into() } else { text.replace("me", self.pick(&["0", "1"])) }
    }

    fn body(&mut self) -> String {
        let (enter, leave) = match self.random.u8(..9) {
            0 => ("lock(m)".into(), "unlock(m)".into()),
            1 => ("wait(s)".into(), "signal(s)".into()),
            2 => ("await cas(g, false, true)".into(), "g := false".into()),
            3 => ("do { while g {} } while swap(g, true)".into(), "g := false".into()),
            4 if self.uses_index => {
                let fence = self.pick(&["", "fence; "]);
                (
                    format!("a[me] := true; x := 1 - me; {fence}await !a[1 - me] || x == me"),
                    "a[me] := false".into(),
                )
            }
            _ => (self.commands(2, 0), self.commands(1, 1)),
        };
        let (enter, extra): (String, _) = (self.labelled(enter), self.commands(1, 1));
        let extra = if self.random.bool() { extra } else { "skip".into() };
        let critical = self.labelled("critical".into());
        match self.random.u8(..12) {
            0..=2 => format!("loop {{ noncritical; {enter}; {critical}; {extra}; {leave} }}"),
            3 => format!("loop {{ noncritical; {extra}; {enter}; critical {{ {critical} }}; {leave} }}")
                .replace("{ critical }", "{ skip }")
                .replace(": critical }", ": skip }"),
            4 => format!(
                "noncritical; {enter}; if {} {{ {critical} }}; {extra}; {leave}",
                self.with_index(CONDITIONS)
            ),
            5 => format!("for round in 1..2 {{ noncritical; {enter}; {critical}; {leave} }}; {extra}"),
            6 => format!("loop {{ {enter}; {critical}; {extra}; {leave} }}"),
            7 => format!("while {} {{ {enter}; {critical}; {extra}; {leave} }}", self.with_index(CONDITIONS)),
            _ => format!("{enter}; {critical}; {extra}; {leave}").replace("critical", "own := own"),
        }
    }

    /// Labels the first of the commands, sometimes.
    fn labelled(&mut self, commands: String) -> String {
        let label = self.labels.pop_if(|_| self.random.bool() && !commands.starts_with("let"));
        label.map_or(commands.clone(), |label| format!("{label}: {commands}"))
    }

    fn commands(&mut self, most: usize, depth: usize) -> String {
        (0..self.random.usize(1..=most)).map(|_| self.command(depth)).collect::<Vec<_>>().join("; ")
    }

    fn command(&mut self, depth: usize) -> String {
        let (kind, condition) =
            (self.kinds[self.random.usize(..self.kinds.len())], self.with_index(CONDITIONS));
        let inner = |writer: &mut Self| writer.commands(if depth == 0 { 2 } else { 1 }, depth + 1);
        match if depth > 1 { kind % 12 } else { kind } {
            0 => self.with_index(&[
                "f := true",
                "f := false",
                "g := true",
                "g := false",
                "a[me] := true",
                "a[me] := false",
            ]),
            1 => self.with_index(&["f := !f", "x := 1 - x", "g := f", "x := me", "a[x] := !a[me]"]),
            2 => format!("await {condition}"),
            3 => format!("while {condition} {{}}"),
            4 => self.pick(&["x := choose(0..1)", "x := choose(x..1)", "f := choose(0..x) == 1"]).into(),
            5 => self.pick(&["fence", "swap(f, true)", "fetch_or(x, 1)", "fetch_and(x, 0)"]).into(),
            6 => self.pick(&["notify(c)", "notify_all(c)", "f := true; notify(c)"]).into(),
            7 => self.pick(&["progress", "progress", "skip"]).into(),
            8 => format!("{} {condition}", self.pick(&["assert", "assert true ||"])),
            9 => format!("if {condition} {{ exit }}"),
            10 => self.pick(&["g := flip()", "await flip()", "if flip() && g { x := 1 }"]).into(),
            11 => self.pick(&["own := true; own := false", "own := !own", "x += 1", "unlock(m)"]).into(),
            12 => format!("lock(m); {}; unlock(m)", inner(self)),
            13 => format!("wait(s); {}; signal(s)", inner(self)),
            14 => format!("if trylock(m) {{ {}; unlock(m) }}", inner(self)),
            15 | 16 => {
                let (test, wake) =
                    (self.pick(&["while", "if"]), self.pick(&["notify(c)", "notify_all(c)", "skip"]));
                format!("lock(m); {test} {condition} {{ wait(c, m) }}; {}; {wake}; unlock(m)", inner(self))
            }
            17 => format!("while {condition} {{ {} }}", inner(self)),
            18 => format!("do {{ {} }} while {condition}", inner(self)),
            19 | 20 => format!("if {condition} {{ {} }} else {{ {} }}", inner(self), inner(self)),
            21 => format!("either {{ {} }} or {{ {} }}", inner(self), inner(self)),
            22 => format!(
                "atomic {{ await {condition}; {} }}",
                self.pick(&["f := !f", "g := true", "x := 1 - x"])
            ),
            _ => format!("{{ let seen = f; {}; g := seen }}", inner(self)),
        }
    }
}
