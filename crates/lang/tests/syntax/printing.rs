//! What is printed parses back to the same tree.

use busywait_lang::syntax::ast::Ast;
use busywait_lang::syntax::{parse, print};
use fastrand::Rng;

/// The tree without its spans and without whether a body had brackets.
fn shape(ast: &Ast) -> String {
    let written =
        format!("{:?} {:?}", ast.declarations, ast.main).replace("bracketed: false", "bracketed: true");
    let mut parts = written.split("Span {");
    let first = parts.next().unwrap().to_owned();
    parts.fold(first, |shape, part| shape + part.split_once('}').unwrap().1)
}

/// Expands `E` to an expression, `C` to a command and `B` to a block.
fn expand(template: &str, depth: usize, random: &mut Rng) -> String {
    const VALUES: &[&str] = &["x", "0", "17", "true", "-9223372036854775808"];
    const EXPRESSIONS: &[&str] = &[
        "(E + E - E)",
        "(E * E % E)",
        "E / E",
        "E - E",
        "((E) < E)",
        "((E) == (E))",
        "(E && E || E)",
        "(!E)",
        "- E",
        "(E ? E : E)",
        "a[E]",
        "cas(x, E, E)",
        "faa(a[E], E)",
        "f()",
        "all(i in E..E, E)",
        "(E)",
        "(E & E | E ^ E << E >> E)",
        "~E",
        "~ ~ ~E",
        "choose(E..E)",
        "p[E]@l",
        "a[E].f",
        "m.trylock()",
        "(a[E]++ - --x)",
        "(if E { E } else { E })",
    ];
    const SIMPLE: &[&str] = &["exit", "skip", "loop skip", "progress", "break", "continue", "return", "x++"];
    const COMMANDS: &[&str] = &[
        "{obs(2) * (credit * false) * credit(0)} C",
        "fork B",
        "fork exit",
        "fork {true} B",
        "fork owing s, t[E] B",
        "B",
        "(C; C)",
        "x := E",
        "a[E] -= E",
        "let y = E",
        "if E B",
        "if E B else if E B else B",
        "if E B else { if E B }",
        "while E B",
        "loop B",
        "for i in E..E B",
        "await E",
        "atomic B",
        "either B or B or B",
        "assert E",
        "return E",
        "f(E, E)",
        "swap(x, E)",
        "{obs(s, 2 * t[E, E..E], (E) * n * s) * (E)} C",
        "{obs()} C",
        "{x > (E)} C",
        "fork owing 2 * s, exit B",
        "let t = fork B",
        "join",
        "join t, p[E]",
        "co C; C || B || < x := (E); C > oc",
        "do B while E",
        "l: x := E",
        "l: B",
        "critical",
        "critical B",
        "noncritical; fence",
        "ghost B",
        "a[E].f <<= E",
        "m[E].lock(); signal(s); c.wait(m); fork[E] := 1",
    ];
    let expansion = |c: char| {
        let choices = match c {
            'E' if depth == 0 || random.bool() => VALUES,
            'E' => EXPRESSIONS,
            'C' if depth == 0 => SIMPLE,
            'C' => COMMANDS,
            'B' => &["{}", "{ C }", "{ C; C }", "{ { C } }"],
            _ => return c.to_string(),
        };
        expand(choices[random.usize(..choices.len())], depth.saturating_sub(1), random)
    };
    template.chars().map(expansion).collect()
}

#[test]
fn random_programs_parse_back() {
    let template = "const n = E; var v[E]: (E)..(E) = [E, E]; var w = E; proc f(ref r, p) B
        signal s; signal t[i in E..E] level E means E; signal exit; signal u[i in E..E, j in E..E] counts E
        const k: (E).. = E, j: 1..(E) = 2; ghost var g = E; int z; bool b[E]; memory tso(8); fairness strong
        enum e { e1, e2 }; struct r { f: (E)..(E) = E, g: e, h: bool }; var o[2]: r
        fifo mutex m[E] level E; weak semaphore s2 = E; fifo spurious condition c
        invariant E; finally n[i in E..E]: E; property [i in 0..1]: E leadsto E
        thread p[i in E..E] owing s B; process q B; C; C; C";
    for seed in 0..300 {
        let source = expand(template, 5, &mut Rng::with_seed(seed));
        let first = parse(&source);
        // An assertion may have landed in an idle loop.
        if first.diagnostics.iter().any(|error| error.code == "assertion-in-loop") {
            continue;
        }
        assert_eq!(first.diagnostics, [], "{source}");
        let printed = print(&first.ast);
        let second = parse(&printed);
        assert_eq!(second.diagnostics, [], "{printed}");
        assert_eq!(shape(&second.ast), shape(&first.ast), "{printed}");
    }
}
