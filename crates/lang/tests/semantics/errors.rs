//! Errors that need names, types or inlining. `«` and `»` mark the place that each must point at.

use busywait_lang::semantics::compile;

const CASES: &[(&str, &str, &str)] = &[
    ("fork { «flag» := true }\nawait flag", "undeclared", "var flag = false"),
    ("var flag = false\nawait «flga»", "undeclared", "Did you mean `flag`"),
    ("{ let a = 1 }\nassert «a» == 1", "undeclared", "not in scope"),
    ("proc f() { assert «mine» }\nlet mine = true; f()", "undeclared", "pass it as an argument"),
    ("var x = false\nsignal ready means x\nawait «ready»", "undeclared", "is a signal"),
    ("fork owing «ready» { skip }", "undeclared", "signal ready means"),
    ("proc acquire() {}\n«aquire»()", "undeclared", "Did you mean `acquire`"),
    ("proc unused(a) { assert «nowhere» }\nskip", "undeclared", "not declared"),
    ("var n = 0\nawait «n»", "type", "`n != 0`"),
    ("var n = 0\nawait !«n»", "type", "`(n != 0)`"),
    ("var b = false\nb := «1»", "type", "`true`"),
    ("var b = false\nawait b == «0»", "type", "`false`"),
    ("var b = false\nlet n = «b» + 1", "type", "(b ? 1 : 0)"),
    ("var b = false\nfaa(«b», 1)", "type", "`swap`"),
    ("proc f(a) { assert «a» }\nf(true); f(1); f(2)", "type", "true or false"),
    ("var a[2] = 0\nawait «a» == 0", "bad-name", "needs an index"),
    ("var x = 0\n«x[0]» := 1", "bad-name", "not an array"),
    ("const N = 1\n«N» := 2", "bad-name", "is a constant"),
    ("let a = 0; cas(«a», 0, 1)", "bad-name", "local to its thread"),
    ("proc f(ref a) {}\nf(«1»)", "bad-name", "shared memory"),
    ("var x = 1\nvar y = «x»\nskip", "bad-name", "must be constant"),
    ("const A = «B»\nconst B = 1\nskip", "bad-name", "before it has its value"),
    ("proc f(a) { «a» := 1 }\nf(0)", "fixed-local", "`ref a`"),
    ("for i in 0..1 { «i»++ }", "fixed-local", "`while`"),
    ("var x = 0\nvar «x» = 1\nskip", "declared-twice", "Rename"),
    ("proc f(a, «a») {}\nskip", "declared-twice", "Rename"),
    ("var x = «200»\nskip", "bad-range", "-128..200"),
    ("var x: «3..1» = 2\nskip", "bad-range", "empty"),
    ("var a[3] = «[1, 2]»\nskip", "bad-length", "length 2"),
    ("const N = «1 / 0»\nvar a[N] = 0\na[0] := N", "bad-constant", "divided by zero"),
    ("proc spin() { «spin()» }\nspin()", "recursion", "may not call itself"),
    ("proc f() { g() }\nproc g() { «f()» }\nskip", "recursion", "through `g`"),
    ("ghost var g = false\nawait «g»", "reads-ghost", "is a ghost"),
    ("ghost var g = false\nvar x = false\ng := cas(«x», false, true)", "writes-memory", "not a ghost"),
    ("ghost var g = 0\nlet a = 1\nghost { «a» := 2 }", "writes-memory", "a local of the program"),
    ("ghost var g = 0\nghost { «exit» }", "not-ghost", "cannot stand in ghost code"),
    ("thread P { a: exit }\nawait «P@a»", "reads-ghost", "a property or a proof"),
    ("invariant P@«eatng»\nthread P { eating: exit }", "undeclared", "eating"),
    ("invariant «P[2]»@done\nthread P[i in 0..1] { exit }", "bad-name", "0..1"),
    ("invariant «P»@done\nthread P[i in 0..1] { exit }", "bad-name", "needs an index"),
    ("var x = 0\njoin «t»", "undeclared", "no thread `t`"),
    ("var x = 0\nloop { let «t» = fork exit }", "fork-in-loop", "with no name"),
    ("mutex m\n«m» := true", "type", "lock(m)"),
    ("mutex m\nnotify(«m»)", "type", "is a mutex"),
    ("mutex m\natomic { «lock(m)» }", "not-atomic", "one single step"),
    ("condition c\n«wait(c)»", "arguments", "wait(c, m)"),
    ("var s = 1\nwait(«s»)", "type", "semaphore s = 1"),
    ("var x = 0\nlock(«m»)", "undeclared", "mutex m"),
    ("semaphore s = «-1»\nwait(s)", "bad-range", "0 permits or more"),
    ("const N: 2.. = «1»\nexit", "bad-range", "outside its range"),
    ("enum E { A, B }\nvar e = A\ne := «1»", "type", "a value of `E`"),
    ("struct S { a: bool }\nvar s: S\ns.«b» := true", "undeclared", "fields are `a`"),
    ("proc f(a) {}\n«f()»", "arguments", "f(a)"),
    ("proc f() { return 1 }\nconst N = «f()»\nexit", "call-in-expression", "takes a step of its own"),
    ("var x = 0\nproc f() { if x == 0 { return 1 } «}»\nlet a = f()", "no-value", "without giving a value"),
    ("var n = 0\natomic { «while n < 3» { n++ } }", "not-atomic", "may hold"),
    ("proc f() { «fork» skip }\natomic { f() }", "not-atomic", "`fork`"),
    ("var x = 0\natomic { x := 1; «await x == 1» }", "not-atomic", "first command"),
    ("var x = 0\natomic { if true { «await x == 1» } }", "not-atomic", "first command"),
    ("loop { fork { «break» } }", "bad-jump", "forked body"),
    ("proc f() { «continue» }\nloop { f() }", "bad-jump", "its procedure"),
    ("proc f() { fork { «return» } }\nf()", "bad-jump", "forked body"),
    ("«return»", "bad-jump", "not in a procedure"),
    ("var x = 0\n«{obs(0)}» x := 1 {obs(0)}", "assertion-with-memory", "signals"),
    ("var x = false\nsignal s means «cas(x, false, true)»\nskip", "writes-memory", "may not write"),
    ("var x = 0\nsignal s[i in 0..1]\nfork owing s[«faa(x, 1)»] {}", "writes-memory", "may not write"),
    ("var a[«70000»] = 0\nskip", "limit", "65536 cells"),
    ("signal «s»[i in 0..9223372036854775807]\nskip", "limit", "65536 signals"),
];

#[test]
fn each_mistake_gives_one_error_at_its_place() {
    for (marked, code, words) in CASES {
        let source = marked.replace(['«', '»'], "");
        let errors = compile(&source).err().unwrap_or_else(|| panic!("accepted: {source}"));
        let [error] = &errors[..] else { panic!("{source}\n{errors:#?}") };
        let range = error.span.range();
        let found = format!("{}«{}»{}", &source[..range.start], &source[range.clone()], &source[range.end..]);
        assert_eq!((found.as_str(), error.code), (*marked, *code), "{error:#?}");
        assert!(format!("{} {:?}", error.message, error.hints).contains(words), "{error:#?}");
    }
}

#[test]
fn the_first_fix_repairs_the_program() {
    let mut fixed = 0;
    for (marked, ..) in CASES.iter().filter(|(marked, ..)| !marked.starts_with("proc f(a) { assert")) {
        let source = marked.replace(['«', '»'], "");
        if let Some(fix) = compile(&source).unwrap_err()[0].fixes.first() {
            crate::program(&fix.apply(&source));
            fixed += 1;
        }
    }
    assert!(fixed >= 8);
}

#[test]
fn procedures_that_double_or_nest_are_refused_by_a_limit() {
    let chain = |calls: &str, length| {
        let procedures =
            (1..length).map(|n| format!("proc p{n}() {{ {} }}\n", calls.replace('#', &(n - 1).to_string())));
        format!("proc p0() {{}}\n{}p{}()", procedures.collect::<String>(), length - 1)
    };
    assert!(compile(&chain("p#(); p#()", 60)).unwrap_err()[0].message.contains("commands and operands"));
    assert!(compile(&chain("p#()", 5000)).unwrap_err()[0].message.contains("levels of nesting"));
}

#[test]
fn a_procedure_need_not_return_where_control_cannot_come() {
    for body in [
        "loop { return 1 }",
        "while true { return 1 }",
        "if x { return 1 }; assert false",
        "if x { return 1 } else { exit }",
    ] {
        crate::program(&format!("var x = false\nproc f() {{ {body} }}\nlet a = f()"));
    }
}

#[test]
fn a_local_that_hides_a_shared_variable_is_warned_of() {
    assert_eq!(crate::program("var x = 0\nfork { let x = 1 }").source.warnings[0].code, "hides-variable");
}
