//! One mistake gives one diagnostic. In each source, `«` and `»` stand round what it must point at.

use busywait_lang::syntax::ast::{Conjunct, ItemKind};
use busywait_lang::syntax::{Diagnostic, parse, parse_assertion};

use crate::canonical;

fn only_diagnostic(marked: &str) -> Result<(String, Diagnostic), String> {
    let source = marked.replace(['«', '»'], "");
    let diagnostics = parse(&source).diagnostics;
    let [diagnostic] = &diagnostics[..] else { return Err(format!("{marked:?} gives {diagnostics:?}")) };
    let mut found = source.clone();
    found.insert(diagnostic.span.end as usize, '»');
    found.insert(diagnostic.span.start as usize, '«');
    if found != marked {
        return Err(format!("{marked:?} is marked {found:?}: {}", diagnostic.message));
    }
    Ok((source, diagnostic.clone()))
}

#[track_caller]
fn all_hold(results: impl Iterator<Item = Result<(), String>>) {
    let failures: Vec<_> = results.filter_map(Result::err).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

/// The source, and what its first fix makes of it.
#[track_caller]
pub fn repairs(cases: &[(&str, &str)]) {
    all_hold(cases.iter().map(|&(marked, repaired)| {
        let (source, error) = only_diagnostic(marked)?;
        let found = error.fixes.first().map(|fix| fix.apply(&source));
        let is_right =
            error.is_error() && found.as_deref() == Some(repaired) && !parse(repaired).has_errors();
        is_right.then_some(()).ok_or(format!("{marked:?} is repaired to {found:?}: {}", error.message))
    }));
}

/// The source, and words that its message or hints must have.
#[track_caller]
pub fn explains(cases: &[(&str, &str)]) {
    all_hold(cases.iter().map(|&(marked, words)| {
        let (_, error) = only_diagnostic(marked)?;
        let said = format!("{} {}", error.message, error.hints.join(" "));
        (error.is_error() && said.contains(words)).then_some(()).ok_or(format!("{marked:?} says {said}"))
    }));
}

/// The meanings of the source after each of its fixes, none of which leaves a diagnostic.
#[track_caller]
pub fn readings(marked: &str, is_error: bool) -> Vec<String> {
    let (source, diagnostic) = only_diagnostic(marked).unwrap();
    assert_eq!(diagnostic.is_error(), is_error);
    let repaired: Vec<_> = diagnostic.fixes.iter().map(|fix| fix.apply(&source)).collect();
    repaired.iter().for_each(|repaired| assert_eq!(parse(repaired).diagnostics, [], "{repaired:?}"));
    repaired.iter().map(|repaired| canonical(repaired)).collect()
}

#[test]
fn mistakes_in_the_papers_language() {
    repairs(&[
        ("fork «exti»; loop skip", "fork exit; loop skip"),
        ("«frok» { exit; exit }\nloop skip", "fork { exit; exit }\nloop skip"),
        ("«frok»\n  exit\nloop skip", "fork\n  exit\nloop skip"),
        ("fork exit; «loopskip»", "fork exit; loop skip"),
        ("fork exit «loop» skip", "fork exit; loop skip"),
        ("fork exit«,» loop skip", "fork exit; loop skip"),
        ("fork exit; loop skip«.»", "fork exit; loop skip"),
        ("fork«;» exit", "fork exit"),
        ("loop«;»", "loop skip;"),
        ("loop skip; «fork»", "loop skip; fork exit"),
        ("{ «loop» }", "{ loop skip }"),
        ("«fork»\nexit\nloop skip", "fork\n  exit\nloop skip"),
        (
            "«fork»\n{obs(1)}\nexit\n{false}\n{obs(0)}\n{obs(0)}\nskip",
            "fork\n  {obs(1)}\n  exit\n  {false}\n  {obs(0)}\n{obs(0)}\nskip",
        ),
        ("fork «{» exit; loop skip", "fork { exit; loop skip }"),
        ("fork «{»\n  exit\nloop skip", "fork {\n  exit\n}\nloop skip"),
        ("fork {\n  fork «{»\n    exit\n  skip\n}\nexit", "fork {\n  fork {\n    exit\n  }\n  skip\n}\nexit"),
        ("fork { exit «)»; loop skip", "fork { exit }; loop skip"),
        ("fork { «(» exit }", "fork { ( exit ) }"),
        ("fork exit «}»\nloop skip", "fork exit\nloop skip"),
        ("«done»; exit", "; exit"),
        ("fork exit«(»0)", "fork exit"),
        ("fork exit; loop { «{obs(0)}» skip }", "fork exit; {obs(0)} loop skip"),
        ("loop\n  «{credit}»\n  skip", "{credit} loop skip"),
        ("exit; «⊢» exit", "exit; exit"),
    ]);
    explains(&[
        ("«»", "no program yet"),
        ("«»; done // a", "no program yet"),
        ("«{obs(0)}»", "only assertions"),
        ("«var x = 0»", "only declarations"),
        ("fork { exit «/*» a }", "never closed"),
        ("«fоrk» exit", "Did you mean `fork`"),
        ("«Exercise» 3\nexit", "not a command"),
        ("exit «||» loop skip", "`co a || b oc`"),
        ("fork\n    fork\n        skip\n\t«exit»", "Tabs and spaces"),
        ("{\n  fork\n\t«exit»\n}", "Tabs and spaces"),
    ]);
}

#[test]
fn mistakes_in_assertions() {
    repairs(&[
        ("{obs(1) «&&» credit} exit", "{obs(1) * credit} exit"),
        ("{obs(1)«,» credit} exit", "{obs(1)* credit} exit"),
        ("{obs(1) «∧» credit} exit", "{obs(1) * credit} exit"),
        ("{obs(1) «**» credit} exit", "{obs(1) * credit} exit"),
        ("{obs(1) «credit»} exit", "{obs(1) * credit} exit"),
        ("{obs(1) «âˆ—» credit} exit", "{obs(1) * credit} exit"),
        ("{«obs 1»} exit", "{obs(1)} exit"),
        ("{«obs0»} exit", "{obs(0)} exit"),
        ("{«ob»(0)} exit", "{obs(0)} exit"),
        ("{«credits»(2) * obs(0)} exit", "{credit(2) * obs(0)} exit"),
        ("{obs(2) * «2 credits»} exit", "{obs(2) * credit(2)} exit"),
        ("{obs(2) * «2*credit»} exit", "{obs(2) * credit(2)} exit"),
        ("exit {«flase»}", "exit {false}"),
        ("{obs(0«}» exit", "{obs(0)} exit"),
        ("«{»obs(0)\nexit\n{false}", "{obs(0)}\nexit\n{false}"),
        ("«{»obs(0) exit", "{obs(0)} exit"),
        ("«obs»(0) * credit\nloop skip", "{obs(0) * credit}\nloop skip"),
        ("{obs(0)} «⇛» {obs(1) * credit} exit", "{obs(0)} {obs(1) * credit} exit"),
    ]);
    explains(&[
        ("{obs(«-1»)} exit", "counted from 0"),
        ("{obs(«1000001»)} exit", "limit of 1,000,000"),
        ("{credit(«99999999999999999999999»)} exit", "limit of 1,000,000"),
        ("{«P»} exit", "is made of"),
        ("{obs(«n»)} exit", "write the number itself"),
        ("{obs(1«+»1)} exit", "one number"),
        ("{obs(0) «||» credit} exit", "no \"or\""),
        ("{obs(0) * «}» exit", "is made of"),
        ("fork {obs(1)«;» exit}", "hold nothing else"),
    ]);
}

#[test]
fn habits_from_other_languages() {
    repairs(&[
        ("if x «=» 1 { exit }", "if x == 1 { exit }"),
        ("await x «<>» 1", "await x != 1"),
        ("await x «:=» 1", "await x == 1"),
        ("await a «&lt;» b", "await a < b"),
        ("x := y «mod» 2", "x := y % 2"),
        ("«x ==» 1", "x := 1"),
        ("«x <»- 1", "x := 1"),
        ("«x–»", "x--"),
        ("if a «then» exit", "if a exit"),
        ("while a «pass»", "while a skip"),
        ("«whlie» (a) { x++ }", "while (a) { x++ }"),
        ("var «x»; exit", "var x = 0; exit"),
        ("proc «f» { exit }; f()", "proc f() { exit }; f()"),
        ("proc f(«int *s») {}; f(x)", "proc f(ref s) {}; f(x)"),
        ("proc f() {}; «f»", "proc f() {}; f()"),
        ("«for» (int i = 0; i < N; i++) { x++ }", "for i in 0..N - 1 { x++ }"),
        ("«for» i in range(1, 4)\n  x++", "for i in 1..3\n  x++"),
        ("«for» i in range(N):\n  x++", "for i in 0..N - 1\n  x++"),
        ("for i := 1 to N «do» x++", "for i := 1 to N x++"),
        ("«proc main() { exit }»", "proc main() { exit }\nmain()\n"),
        ("«for (;;)» { x++ }", "loop { x++ }"),
        ("for i in 1«...»3 skip", "for i in 1..3 skip"),
        ("«either» { exit }", "either { exit } or { skip }"),
        ("signal s «=» a; exit", "signal s means a; exit"),
        ("x := «(»1 + 2\nexit", "x := (1 + 2)\nexit"),
        ("if «(»a { exit }", "if (a) { exit }"),
        ("await «!x == 1»", "await !(x == 1)"),
        ("«--» remark\nexit", "// remark\nexit"),
    ]);
    explains(&[
        ("var «in» = 0\nin := in + 1\nfor i in 0..in skip", "is a keyword"),
        ("for i in «[»0..3] { x++ }", "without brackets"),
        ("assert a«,» \"no\"", "no message"),
        ("«active» proctype P() {\n  x++\n}", "declared with `thread`"),
        ("«printf»(\"a %d\", x);", "no output"),
        ("«(»* remark *)\nexit", "comment"),
        ("x := «1.5»", "whole numbers"),
        ("x := «9223372036854775808»", "limit"),
        ("x := 1 «+»\ny := 2", "a value after `+`"),
        ("«await»\nexit", "a condition"),
        ("if a exit; skip; «else» skip", "no `if`"),
        ("a[1]«[»2] := 0", "one index"),
        ("fork { «proc» f() {} }", "outside any block"),
        ("fork { var a«[»2] = 0 }", "cannot be an array"),
        ("signal «exit level 1»; exit", "stands alone"),
        ("var done = false; «done»", "await done"),
    ]);
}

#[test]
fn what_came_along_with_a_paste() {
    repairs(&[
        (" «9» fork\n10   exit\n11 loop skip", "fork\n  exit\nloop skip"),
        ("«1». var x = 0\n2. x++", "var x = 0\nx++"),
        ("«•» fork exit\n• loop skip", "fork exit\nloop skip"),
        ("«\u{1b}»[32mfork\u{1b}[0m exit", "fork exit"),
        ("«>» fork\n>   exit", "fork\n  exit"),
        ("«“»fork exit; loop skip”", "fork exit; loop skip"),
        ("«Here» is my program:\n```\nexit\n```", "// Here is my program:\n```\nexit\n```"),
    ]);
    explains(&[
        ("«»%PDF-1.5", "PDF"),
        ("«»{\\rtf1 exit}", "rich text"),
        ("«»exit\0", "binary"),
        ("exit «🙂»", "U+1F642"),
    ]);
}

#[test]
fn what_can_be_read_in_two_ways_offers_both() {
    assert_eq!(readings("await «a <= b <= c»", true), ["await a <= b && b <= c", "await (a <= b) <= c"]);
    assert_eq!(
        readings("if a if b exit; «else» skip", true),
        ["if a { if b { exit } else { skip } }", "if a { if b { exit } } else { skip }"]
    );
    assert_eq!(readings("exit\n«var» x = 0", true), ["var x = 0; exit", "exit; let x = 0"]);
}

#[test]
fn layout_that_misleads_is_a_warning() {
    assert_eq!(
        readings("fork exit;\n  «loop» skip\n  skip\nexit", false),
        ["fork { exit; loop skip; skip }; exit", "fork { exit }; loop skip; skip; exit"]
    );
    assert_eq!(
        readings("fork {obs(1)} exit «{false}» {obs(0)} {credit} skip", false),
        [
            "fork { {obs(1)}; exit; {false}; {obs(0)} }; {credit}; skip",
            "fork { {obs(1)}; exit }; {false}; {obs(0)}; {credit}; skip"
        ]
    );
    assert_eq!(readings("fork exit; «{false}»", false), ["fork { exit; {false} }", "fork { exit }; {false}"]);
    assert_eq!(readings("if a x++\n  «y»++", false), ["if a { x += 1; y += 1 }", "if a { x += 1 }; y += 1"]);
    assert_eq!(readings("await (a) «{» x++ }", false), ["atomic { await a; x += 1 }", "await a; { x += 1 }"]);
    assert_eq!(readings("while (a)«;»\n{ x++ }", false), ["while a { x += 1 }"]);
    assert_eq!(readings("«#define N 3»\nx := N", false), ["const N = 3; x := N"]);
    assert_eq!(readings("«fork()»; exit", false), [""; 0]);
}

#[test]
fn the_parser_reads_on_after_a_mistake() {
    let parsed = parse("exti\nfork { x := ; exit }\n{obs(0) * }\nif x === 1 { skp }\nloop skip");
    let codes: Vec<_> = parsed.diagnostics.iter().map(|error| error.code).collect();
    assert_eq!(codes, ["unknown-command", "syntax", "syntax", "syntax", "unknown-command"]);
    assert!(matches!(parsed.ast.main.items.last().unwrap().kind, ItemKind::LoopSkip));
    assert_eq!(parse(&"oops\n".repeat(10_000)).diagnostics.len(), 50);
}

#[test]
fn an_assertion_by_itself() {
    for source in ["obs(1) ∗ credit", "{obs(1) * credit}", " (obs(1)) * credit(1) "] {
        assert_eq!(parse_assertion(source), Ok(vec![Conjunct::Obs(1), Conjunct::Credits(1)]));
    }
    for source in ["", "obs(1) credit", "{obs(1)", "obs(1)}", "exit", "obs(1) *"] {
        assert!(parse_assertion(source).is_err(), "{source}");
    }
}
