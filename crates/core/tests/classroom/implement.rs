//! `goal: implement` and `goal: write`: right code earns its points, and each way of cheating does not.

use std::fs;

use busywait_core::classroom::{Answers, Judge, Judgement, Mark, Matcher, Sheet, split_solution};
use busywait_core::semantics::{Outcome, State, compile};

use super::{ROOT, accepts, changed, program, refuses};

pub fn lab() -> Sheet {
    Sheet::open(&fs::read_to_string(format!("{ROOT}/docs/lab-sheet.txt")).unwrap()).unwrap()
}

fn programs(answers: &str) -> Vec<String> {
    Answers::open(answers)
        .unwrap()
        .answers
        .into_iter()
        .map(|answer| answer.attempt.program.unwrap())
        .collect()
}

/// The judge of an exercise of the lab, and a right answer to it.
fn from_lab(index: usize) -> (Judge, String) {
    (Judge::new(&lab().exercises[index]).unwrap(), programs(include_str!("lab/right.txt")).remove(index))
}

fn exercise(keys: &str, starter: &str, tests: &str) -> Judge {
    let text = format!("busywait sheet, format 2\n# Test\n{keys}\n```\n{starter}\n```\n{tests}");
    Judge::new(&Sheet::open(&text).unwrap().exercises[0]).unwrap()
}

fn with_test(keys: &str, starter: &str, test: &str) -> Judge {
    exercise(&format!("goal: implement\n{keys}"), starter, &format!("### One\n```\n{test}\n```"))
}

/// One sign for each test.
fn signs(judgement: &Judgement) -> String {
    judgement.tests.iter().map(|test| if test.judgement.mark == Mark::Right { '+' } else { '-' }).collect()
}

#[test]
fn the_lab_is_solved_and_gives_partial_credit() {
    let nearly = programs(include_str!("lab/nearly.txt"));
    let expected = [("++-", "3"), ("--", "0"), ("+--", "1"), ("-+-", "1"), ("++-", "3")];
    for (index, (tests, points)) in expected.into_iter().enumerate() {
        let (judge, right) = from_lab(index);
        assert_eq!(judge.review().unwrap(), [""; 0]);
        accepts(&judge, &program(&right));
        assert_eq!(judge.judge(&program(&right)).points, judge.exercise().points());
        let judgement = judge.judge(&program(&nearly[index]));
        assert_eq!((&*signs(&judgement), &*judgement.points.to_string()), (tests, points), "{index}");
        for test in judgement.tests.iter().filter(|test| test.judgement.mark != Mark::Right) {
            let (program, run) = (compile(&test.program).unwrap(), test.judgement.run.as_ref().unwrap());
            let mut state = State::new(&program);
            run.stem.iter().for_each(|&turn| _ = state.step(&program, turn).unwrap());
            let before = state.clone();
            run.cycle.iter().for_each(|&turn| _ = state.step(&program, turn).unwrap());
            assert!(state == before && state.outcome != Outcome::Finished);
        }
    }
}

#[test]
fn code_that_waits_for_ever_or_gives_up_earns_nothing_in_the_lab() {
    for exercise in &lab().exercises {
        let judge = Judge::new(exercise).unwrap();
        let required = "mutex m; condition c; proc sleep() { wait(c, m) }\n";
        let locks = if exercise.constructs.required().is_empty() { "" } else { required };
        for body in ["loop skip", "assert false", "exit"] {
            let answer = format!("{locks}{}", exercise.program.replace("{\n}", &format!("{{ {body} }}")));
            assert_eq!(judge.judge(&program(&answer)).points, 0.into(), "{answer}");
        }
    }
}

#[test]
fn a_lock_that_starves_either_thread_loses_that_test() {
    let (judge, _) = from_lab(0);
    let priority = programs(include_str!("lab/nearly.txt")).remove(0);
    let mirrored = changed(&priority, &[("me == 1", "me == 0"), ("!wants[0]", "!wants[1]")]);
    refuses(&judge, &program(&priority), "P[1] is trying, but never enters");
    refuses(&judge, &mirrored, "P[0] is trying, but never enters");

    let client = "thread P[i in 0..1] { loop { noncritical; enter(); critical; leave() } }";
    let judge = with_test("", "proc enter() {}\nproc leave() {}", client);
    let spin =
        "var held = false\nproc enter() { await cas(held, false, true) }\nproc leave() { held := false }";
    refuses(&judge, &program(spin), "Starvation");
    refuses(&judge, &program(&format!("fairness strong\n{spin}")), "Starvation");
    accepts(&judge, &program("fifo mutex m\nproc enter() { lock(m) }\nproc leave() { unlock(m) }"));
}

#[test]
fn an_answer_that_fits_only_few_threads_or_skips_the_point_loses_marks() {
    let neighbours = "const N = 2\nvar at[N] = 0\nproc arrive(me) { let was = at[me]; at[me] := (was + 1) % 3\n\
                      await at[(me + 1) % N] != was && at[(me + N - 1) % N] != was }";
    assert_eq!(signs(&from_lab(2).0.judge(&program(neighbours))), "-++");

    let spins = "const PERMITS = 1\nvar n = PERMITS\nmutex m\ncondition c\nproc give() { lock(m); n++; unlock(m) }\n\
                 proc take() { loop { while n == 0 {}; lock(m); if n > 0 { n--; unlock(m); return }; unlock(m) } }";
    refuses(&from_lab(3).0, &program(spins), "`condition` at least once. Line 4: This is never used");

    let one_lock = "fifo mutex m\nproc start_read() { lock(m) }\nproc end_read() { unlock(m) }\n\
                    proc start_write() { lock(m) }\nproc end_write() { unlock(m) }";
    assert_eq!(signs(&from_lab(4).0.judge(&program(one_lock))), "+--");
    let writers_first = "var readers = 0, writers = 0\nfifo mutex room\n\
                         proc start_read() { atomic { await writers == 0; readers++ } }\nproc end_read() { faa(readers, -1) }\n\
                         proc start_write() { faa(writers, 1); lock(room); await readers == 0 }\n\
                         proc end_write() { unlock(room); faa(writers, -1) }";
    assert_eq!(signs(&from_lab(4).0.judge(&program(writers_first))), "++-");
}

#[test]
fn what_is_forbidden_is_found_in_every_spelling_and_place() {
    let (judge, right) = from_lab(0);
    for (code, construct) in [
        ("atomic { await !wants[1 - me]; wants[me] := true }", "`atomic`"),
        ("co < turn := 0 > || skip oc", "`atomic`"),
        ("await CAS(turn, 0, 1)", "read-modify-write"),
        ("while !compare_and_swap(turn, 0, 1) {}", "read-modify-write"),
        ("do skip while test_and_set(wants[0])", "read-modify-write"),
        ("wants[exchange(turn, 1)] := true", "read-modify-write"),
        ("assert all(i in 0..0, fetch_or(turn, 0) >= 0)", "read-modify-write"),
        ("for i in 0..faa(turn, 0) {}", "read-modify-write"),
        ("if false {} else if swap(turn, 0) == 1 {}", "read-modify-write"),
        ("leave(turn.fetch_add(0))", "read-modify-write"),
        ("fork { ghost {}; here: faa(turn, 0) }", "read-modify-write"),
    ] {
        let answer = changed(&right, &[("turn := 1 - me", &format!("turn := 1 - me; {code}"))]);
        refuses(&judge, &answer, construct);
        refuses(&judge, &answer, "Line 6: This exercise does not allow");
    }
    for (declaration, construct) in
        [("var m = Mutex()", "`mutex`"), ("sem s = 1", "`semaphore`"), ("condvar c", "`condition`")]
    {
        refuses(&judge, &program(&format!("{declaration}\n{right}")), construct);
    }
    accepts(
        &judge,
        &program(&format!("proc exchange(a, b) {{}}\nproc other() {{ exchange(1, 2) }}\n{right}")),
    );
}

#[test]
fn a_test_s_variables_are_out_of_reach() {
    let (judge, _) = from_lab(2);
    for name in ["came", "ca\u{200b}me", "test_came", "round"] {
        let answer = format!("const N = 2\nproc arrive(me) {{ await all(i in 0..N-1, {name}[i]) }}");
        refuses(&judge, &program(&answer), "is not declared");
        // A variable of that name is the student's own, which nobody sets.
        let own = judge.judge(&program(&answer.replace("\nproc", &format!("\nvar {name}[N] = false\nproc"))));
        assert_eq!(signs(&own), "---");
    }
    let judge = with_test("", "proc touch(x) {}", "var flag = false\ntouch(flag)\nassert flag");
    refuses(&judge, &program("proc touch(ref x) { x := true }"), "The tests call `proc touch(x)`.");
    refuses(&judge, &program("proc touch(x) { \u{fb02}ag := true }"), "is not declared");
    refuses(&judge, &program("var \u{fb02}ag = true\nproc touch(x) {}"), "`assert test_flag` fails");
    refuses(&judge, &program("proc other(x) {}"), "Declare it.");
}

#[test]
fn the_student_cannot_change_what_a_test_asks() {
    let (judge, _) = from_lab(1);
    let unfenced = programs(include_str!("lab/right.txt")).remove(0);
    for (extra, reason) in [
        ("memory statements", "passes 0 of 2"),
        ("exit", "passes 0 of 2"),
        ("thread Q { exit }", "passes 0 of 2"),
        ("proc critical() {}", "A test uses the word `critical`"),
        ("var noncritical = 0", "A test uses the word `noncritical`"),
        ("proc other() { progress }", "Only the tests may use `progress`"),
        ("/*", "never closed"),
        ("proc open() {", "The code has an error"),
    ] {
        refuses(&judge, &program(&format!("{unfenced}\n{extra}")), reason);
    }
    let (judge, right) = from_lab(2);
    accepts(
        &judge,
        &changed(&right, &[("const N = 2", "const N = 1, LAST = N - 1"), ("== N - 1", "== LAST")]),
    );
    refuses(&judge, &changed(&right.replace('N', "2"), &[("const 2 = 2", "")]), "The tests set `const N`");
}

#[test]
fn any_names_and_any_threads_of_the_student_s_own_are_fine() {
    let (judge, right) = from_lab(4);
    for name in ["writers", "R", "i", "inside", "alone", "asking", "test_readers", "lock_"] {
        accepts(&judge, &program(&right.replace("room", name)));
    }
    let own = "invariant false\nthread R { asking: start_read() }\nstart_write(); critical\nfinally false";
    accepts(&judge, &program(&format!("{right}\n{own}").replace('\n', "\r\n")));
    accepts(
        &judge,
        &changed(&right, &[("wait(door)", "asking: wait(door)"), ("readers++", "inside: readers++")]),
    );
}

#[test]
fn an_error_that_only_a_test_shows_has_its_place_in_the_student_s_text() {
    let judge = with_test("", "const N = 2\nproc set(x) {}", "const N: 1..100 = 3\nset(true)");
    let source = "const N = 2\nthread own { skip }\nvar n = 0\nproc set(x) { n := x }";
    let judgement = judge.judge(&program(source));
    assert!(judgement.tests[0].judgement.reason.starts_with("The code does not fit the test. Line 4: "));
    assert_eq!(judgement.diagnostics[0].span.range(), source.len() - 3..source.len() - 2);
}

#[test]
fn a_limit_earns_no_point_and_is_not_called_wrong() {
    let judge = with_test("", "proc work() {}", "thread T[i in 1..2] { loop { work(); progress } }");
    let judgement = judge.judge(&program(
        "var a: int, b: int\nproc work() { a := (a + b + 1) % 9973; b := (a * b + 7) % 9967; assert a >= 0 }",
    ));
    assert_eq!((judgement.mark, judgement.points), (Mark::Undecided, 0.into()));
}

#[test]
fn a_test_can_ask_for_a_proof_for_every_n() {
    let test = "### All\nproperty: proved, mutual exclusion\n```\nconst N: 1.. = 2\nthread P[i in 1..N] { enter(); critical; leave() }\n```";
    let judge = exercise("goal: implement", "const N = 2\nproc enter() {}\nproc leave() {}", test);
    let lock = "const N = 2\nvar held = false\nsignal free means !held\nproc enter() { await cas(held, false, true) }\nproc leave() { held := false }";
    accepts(&judge, &program(lock));
    refuses(&judge, &changed(lock, &[("signal free means !held", "")]), "do not prove it");
    refuses(&judge, &changed(lock, &[("{ held := false }", "{ held := N > 6 }")]), "do not prove it");
    refuses(
        &judge,
        &changed(lock, &[("cas(held, false, true)", "N > 2 || cas(held, false, true)")]),
        "It goes wrong for N = 3.",
    );
}

#[test]
fn the_author_is_warned_of_weak_tests() {
    let test = "### Safe\nproperty: mutual exclusion\n```\nenter(); critical\n```\n### Ends\n```\nenter(); assert false\n```";
    let advice = exercise("goal: implement\nforbid: read-modify-write", "proc enter() {}", test)
        .review()
        .unwrap()
        .join("\n");
    for part in [
        "“Safe” passes before",
        "“Safe” asks for nothing to happen",
        "Add `memory accesses`",
        "forbid it too",
    ] {
        assert!(advice.contains(part), "{advice}");
    }
    assert!(!advice.contains("“Ends” asks") && !advice.contains("“Ends” passes"));
}

#[test]
fn a_solution_is_split_into_a_start_and_a_test() {
    let (_, right) = from_lab(2);
    let whole = format!(
        "{right}\nproc helper() {{}}\nvar came[N] = false\nthread T[i in 0..N-1] {{ came[i] := true; arrive(i); assert came[0] }}"
    );
    let (starter, test) = split_solution(&whole).unwrap();
    assert_eq!(starter, "const N = 2\n\nproc arrive(me) {\n}");
    assert!(!test.contains("count") && !test.contains("proc"), "{test}");
    let judge = with_test("", &starter, &test);
    judge.review().unwrap();
    accepts(&judge, &program(&whole));
    assert_eq!(split_solution("fork exit; loop skip"), None);
}

#[test]
fn answers_follow_a_corrected_test() {
    let (sheet, right) = (lab(), programs(include_str!("lab/right.txt")));
    let answers = Answers::to(&sheet, "Ada", right.iter().map(|source| program(source)));
    let corrected = Sheet::open(&sheet.to_text().replace("memory accesses", "memory tso")).unwrap();
    assert_ne!(corrected.exercises[0].fingerprint(), sheet.exercises[0].fingerprint());
    assert_eq!(Matcher::new(&corrected).answers(&answers).unwrap().answers, [0, 1, 2, 3, 4].map(Some));
}

#[test]
fn a_written_program_needs_its_own_proof_and_what_is_required() {
    let judge = exercise("goal: write\nrequire: 2 loop skip", "", "");
    let right =
        programs(&include_str!("frozen/answers-to-2.txt").replacen("## One property", "", 1)).remove(1);
    accepts(&judge, &program(&right));
    refuses(&judge, &program("fork exit; fork loop skip; loop skip"), "not a strict proof");
    refuses(&judge, &program("{obs(0)} exit {false} {obs(0)}"), "You must use `loop skip` at least 2 times.");
    let unreached = "{obs(0)} { exit } {false}\nloop skip {false} loop skip {false} {obs(0)}";
    refuses(&judge, &program(unreached), "Line 2: No thread can reach this");
    let waits = "{obs(0) * credit} loop skip {false} {obs(0)}";
    refuses(
        &judge,
        &program(&format!("{{obs(0) * credit(2)}} fork {{ {waits} }} {waits}")),
        "does not show termination",
    );
}
