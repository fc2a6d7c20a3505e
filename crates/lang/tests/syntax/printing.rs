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
        signal s; signal t[i in E..E] level E means E; signal exit; C; C; C";
    for seed in 0..600 {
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
