//! Random programs with a parameter, and mutants of right ones. Many go wrong only at 4 or 5, where no sample is taken.

use fastrand::Rng;

fn pick<'a>(rng: &mut Rng, options: &[&'a str]) -> &'a str {
    options[rng.usize(..options.len())]
}

/// Each is replaced by one of the others in its group.
const GROUPS: &[&[&str]] = &[
    &[" <= ", " < ", " == ", " != ", " >= ", " > "],
    &[" + 1", " - 1", " + 2", "", " + (N == 4 ? 0 : 1)", " + (N < 5 ? 1 : 2)"],
    &[" - 1", " + 1", " - 2", "", " - (N == 5 ? 0 : 1)"],
    &["1..N", "0..N", "2..N", "1..N + 1", "1..N - 1", "1..3", "1..(N > 4 ? 4 : N)", "1..(N == 4 ? 5 : N)"],
    &[" N", " (N - 1)", " (N + 1)", " (N % 5)", " (N > 3 ? 3 : N)", " 3"],
    &["true", "false", "N != 4", "N < 5"],
    &["false", "true", "N == 4", "N > 4"],
    &[" && ", " || "],
    &["await ", "await N != 4 && ", "await N == 5 || ", "await !", "assert "],
    &["level ", "level 0 * ", "level 0 - ", "level (N > 3 ? 0 - 1 : 1) * "],
    &["[i]", "[i % 4]", "[i + 1]", "[0]", "[i > 3 ? 1 : i]"],
    &["atomic {", "{"],
    &[" = 0", " = 1", " = N / 4", " = N / 5"],
];

/// Changes one word or one line.
pub fn mutate(rng: &mut Rng, source: &str) -> String {
    let mut lines: Vec<String> =
        source.lines().filter(|line| !line.starts_with("//") && !line.is_empty()).map(String::from).collect();
    loop {
        let at = rng.usize(..lines.len());
        let line = lines[at].clone();
        let is_command = line.starts_with("  ") && line.matches('{').count() == line.matches('}').count();
        match rng.u32(..10) {
            _ if line.starts_with("const") => continue,
            0 if is_command => _ = lines.remove(at),
            1 if is_command && at + 1 < lines.len() => lines.swap(at, at + 1),
            2 if is_command => {
                lines[at] = format!(
                    "  if {} {{ {line} }}",
                    pick(rng, &["N != 4", "N < 5", "i != 4", "i < 5", "N > 0"])
                )
            }
            3 if is_command => lines.insert(
                at,
                format!("  if {} {{ {line} }}", pick(rng, &["N == 4", "N > 4", "i == 4", "N < 0"])),
            ),
            _ => {
                let group = GROUPS[rng.usize(..GROUPS.len())];
                let old =
                    if group[0].contains("<=") || group.len() == 2 { pick(rng, group) } else { group[0] };
                let places: Vec<_> = line.match_indices(old).map(|found| found.0).collect();
                let Some(&start) = rng.choice(&places) else { continue };
                lines[at].replace_range(start..start + old.len(), pick(rng, &group[1..]));
            }
        }
        return lines.join("\n");
    }
}

fn number(rng: &mut Rng) -> &'static str {
    pick(
        rng,
        &[
            "0",
            "1",
            "2",
            "3",
            "4",
            "N",
            "N - 1",
            "i",
            "i - 1",
            "i + 1",
            "x",
            "y",
            "k",
            "k + 1",
            "x + 1",
            "(k + 1) % N",
            "N / 2",
            "2 * k",
            "i & 3",
            "N * i",
        ],
    )
}

fn condition(rng: &mut Rng) -> String {
    match rng.u32(..8) {
        0 => pick(
            rng,
            &[
                "f",
                "!f",
                "a[i - 1]",
                "!a[i - 1]",
                "a[k]",
                "!a[0]",
                "all(j in 0..N-1, a[j])",
                "any(j in 0..i-1, a[j])",
            ],
        )
        .into(),
        1 => format!("{} {} {}", condition(rng), pick(rng, &["&&", "||"]), condition(rng)),
        _ => format!("{} {} {}", number(rng), pick(rng, &["<", "<=", "==", "!=", ">"]), number(rng)),
    }
}

fn commands(rng: &mut Rng, depth: u32) -> String {
    let command = |rng: &mut Rng| match rng.u32(..if depth == 0 { 9 } else { 22 }) {
        0 => format!("{} := {}", pick(rng, &["x", "y", "k", "k"]), number(rng)),
        1 => format!("{} := {}", pick(rng, &["f", "a[i - 1]", "a[k]"]), condition(rng)),
        2 => format!("assert {}", condition(rng)),
        3 => format!("await {}", condition(rng)),
        4 => pick(
            rng,
            &[
                "k := k + 1",
                "y := y + 1",
                "k := faa(y, 1)",
                "k := swap(y, i)",
                "k := choose(0..i)",
                "cas(y, k, k + 1)",
            ],
        )
        .into(),
        5 => pick(rng, &["progress", "critical", "exit", "g := g + 1", "g := k", "join"]).into(),
        6 => pick(
            rng,
            &["await x == N", "await x >= i", "await !f", "await a[i - 1]", "await a[0]", "await y >= k"],
        )
        .into(),
        7 => format!(
            "atomic {{ if {} {{ y := {} }} else {{ k := {} }} }}",
            condition(rng),
            number(rng),
            number(rng)
        ),
        8 => "while k < N { k := k + 1 }".into(),
        9 | 10 => format!("if {} {{ {} }}", condition(rng), commands(rng, depth - 1)),
        11 | 12 => format!("while {} {{ {} }}", condition(rng), commands(rng, depth - 1)),
        13 => format!(
            "for r{depth} in {}..{} {{ {} }}",
            pick(rng, &["1", "i", "k"]),
            pick(rng, &["2", "N", "i"]),
            commands(rng, depth - 1)
        ),
        14 => format!("either {{ {} }} or {{ {} }}", commands(rng, depth - 1), commands(rng, depth - 1)),
        15 | 16 => format!("await cas(f, false, true); {}; f := false", commands(rng, depth - 1)),
        17 | 18 => format!("lock(m); {}; unlock(m)", commands(rng, depth - 1)),
        19 => {
            format!("if i == {} {{ fork {{ {} }} }}", pick(rng, &["1", "N", "4"]), commands(rng, depth - 1))
        }
        20 => format!("if {} {{ loop skip }}", condition(rng)),
        _ => format!("loop {{ {}; if {} {{ break }} }}", commands(rng, depth - 1), condition(rng)),
    };
    (0..rng.u32(1..=2)).map(|_| command(rng)).collect::<Vec<_>>().join("; ")
}

/// Threads that do random things around their duties: raising a counter, and setting a flag of their own.
pub fn program(rng: &mut Rng) -> String {
    let mut text = String::from(
        "const N: 1.. = 3\nvar x: 0..N = 0, y: 0..N + 1 = 0, f = false, a[N] = false\nmutex m\nghost var g = 0\n",
    );
    let (mut owing, mut parts) = (vec![], vec![commands(rng, 1)]);
    if rng.u32(..4) > 0 {
        text += &format!("signal free level {} means !f\n", pick(rng, &["0", "0", "1", "x", "0 - g"]));
    }
    if rng.bool() {
        text += &format!("signal left level {} counts N - x\n", pick(rng, &["0", "1", "2", "N"]));
        owing.push("left");
        parts.push("x := x + 1".into());
    }
    if rng.u32(..3) == 0 {
        text += &format!(
            "signal own[j in 0..N-1] level {} means a[j]\n",
            pick(rng, &["1", "j", "N - j", "j % 4"])
        );
        owing.push("own[i - 1]");
        parts.push("a[i - 1] := true".into());
    }
    if rng.u32(..4) == 0 {
        text += &format!(
            "invariant {}\n",
            pick(rng, &["y <= N", "x <= 3", "y <= x", "g >= 0", "g < 4", "!f || x < N"])
        );
    }
    rng.shuffle(&mut parts);
    let owing = if owing.is_empty() { String::new() } else { format!("owing {} ", owing.join(", ")) };
    let body = format!("{owing}{{ let k = 0; {} }}", parts.join("; "));
    text += &match rng.u32(..4) {
        0 => format!("thread P[i in 1..N] {body}\n"),
        1 => format!(
            "for i in 1..N {{ fork {body}; if {} {{ y := i }} }}\n",
            pick(rng, &["f", "i > 3", "y < i"])
        ),
        _ => format!("for i in 1..N {{ fork {body} }}\n"),
    };
    if rng.bool() {
        text += &format!("let i = N; let k = 0; {}\n", commands(rng, 1));
    }
    text
}
