//! Every kind of goal but repairs: the cheap ways out, and honest answers that differ.

use busywait_core::classroom::{Attempt, Goal, Mark, without_proof, without_results};

use super::{accepts, changed, flaw, judge, moves, predicts, program, refuses};

const PAPER: &str = "fork exit; loop skip";
const OUTLINE: &str = "{obs(0)} {obs(1) * credit} fork { {obs(1)} exit {false} {obs(0)} } {obs(0) * credit} loop skip {false} {obs(0)}";
const FLAG: &str = "const UP = true\nvar flag = false\nvar other = false\nfork { flag := UP }\nawait flag";
const FLAG_PROVED: &str = "const UP = true\nvar flag = false\nvar other = false\nsignal up means flag\nfork owing up { flag := UP }\nawait flag";

#[test]
fn a_prediction_is_about_the_exercises_program() {
    let judge = judge("predict", "var x = 0\nloop { progress }");
    accepts(&judge, &predicts("live"));
    refuses(&judge, &Attempt { program: Some("exit".into()), ..predicts("terminates") }, "not “terminates”");
    assert_eq!(judge.judge(&Attempt::default()).mark, Mark::Unanswered);
    assert_eq!(
        judge.choices().iter().map(|(result, _)| *result).collect::<Vec<_>>(),
        ["live", "diverges", "faults"]
    );
}

#[test]
fn a_run_is_replayed_on_the_exercises_program() {
    let judge = judge("run exits", PAPER);
    refuses(&judge, &Attempt { program: Some("exit".into()), ..moves("0") }, "No thread has run `exit`");
    refuses(&judge, &moves("0 1"), "Step 1 cannot be taken: thread 1 is not in the pool");
    refuses(&judge, &moves("0 0 1 0"), "the program has ended");
    refuses(&judge, &moves("0+ 0 0 1"), "ghost steps");
    refuses(&judge, &moves(&"0 ".repeat(5001)), "limit of 5,000 moves");
}

#[test]
fn exits_and_faults_are_told_apart() {
    let program = "either { exit } or { assert false } or { skip }";
    accepts(&judge("run exits", program), &moves("0:0 0"));
    refuses(&judge("run exits", program), &moves("0:1 0"), "ended in a fault");
    accepts(&judge("run faults", program), &moves("0:1 0"));
    refuses(&judge("run faults", program), &moves("0:0 0"), "ended without a fault");
    refuses(&judge("run exits", program), &moves("0:2 0"), "every thread has ended");
}

#[test]
fn a_cycle_ends_at_the_last_step() {
    let program = "var x = false\nfork { loop { x := !x } }\nloop { x := !x }";
    let (fair, unfair) = (judge("run loops fairly", program), judge("run loops unfairly", program));
    accepts(&fair, &moves("0 0 1"));
    refuses(&unfair, &moves("0 0 1"), "This cycle is fair");
    accepts(&unfair, &moves("0 1 1"));
    refuses(&fair, &moves("0 1 1"), "no step of thread 0");
    refuses(&fair, &moves("0 1"), "no cycle yet");
    // Thread 1 stepped, but only before the cycle.
    refuses(
        &judge("run loops fairly", "fork { loop skip; exit }; loop skip"),
        &moves("0 0 1 0 0"),
        "no step of thread 1",
    );
}

#[test]
fn a_fair_cycle_may_not_answer() {
    let judge = judge("run loops fairly", "var x = 0\nloop { either { progress } or { skip } }");
    refuses(&judge, &moves("0:0 0"), "runs a `progress`");
    accepts(&judge, &moves("0:0 0 0:1"));
}

#[test]
fn ghost_steps_must_see_every_thread_through() {
    let judge = judge("ghost steps", "fork exit; fork loop skip; loop skip");
    accepts(&judge, &moves("0+ 0+ 0 0/2/0 0 0/0/1"));
    accepts(&judge, &moves("0+ 0+ 0+ 0+ 0- 0 0/3/0 0 0/0/2 2 0 1"));
    refuses(&judge, &moves("0+ 0+ 0 0/2/0 1"), "came too soon");
    refuses(&judge, &moves("0+ 0+ 0 0/2/0"), "Continue with thread 0");
    refuses(&judge, &moves("0 0 1"), "Step 1 left thread 0 with nothing");
    refuses(&judge, &moves("0+ 0+ 0 0/2/0 0 0/0/2 1"), "not safe");
    refuses(&judge, &moves("0 0/2/0"), "cannot be taken");
    refuses(&judge, &moves("0-"), "cannot be taken");
}

#[test]
fn an_outline_may_be_spelled_and_reasoned_otherwise() {
    let judge = judge("outline", PAPER);
    accepts(&judge, &program(OUTLINE));
    accepts(
        &judge,
        &program(
            "{obs(2) ∗ credit(2)}\nFORK\n  {obs(2)} Exit {⊥} {obs(0)}\n{credit(2) ⋆ obs(0)} (skip; {credit * obs(0)} loop {} {False}) {obs(0)}",
        ),
    );
}

#[test]
fn an_outline_may_not_assume_or_change_anything() {
    let judge = judge("outline", PAPER);
    let refused = |changes: &[(&str, &str)], reason| refuses(&judge, &changed(OUTLINE, changes), reason);
    refused(&[("{obs(0)}", "{false}")], "assumes what it was not given");
    refused(&[("{obs(0)}", "({obs(0) * credit})")], "assumes what it was not given");
    refused(&[("{obs(0)}", "{obs(0) * obs(0)}")], "assumes what it was not given");
    refused(&[("loop skip {false} {obs(0)}", "loop skip {false} {obs(1)}")], "shows less");
    refused(&[("{obs(0)}", "{obs(0)} exit {false}")], "The exercise has `fork` here");
    refused(
        &[("{obs(0) * credit} loop skip {false}", "/* loop skip */")],
        "The exercise has `loop skip` here",
    );
    refused(
        &[("{obs(0)} }", "{obs(0)}"), ("loop skip {false} {obs(0)}", "loop skip {false} {obs(0)} }")],
        "forked thread ends",
    );
    refused(&[("loop skip {false}", "loop skip {false} {obs(0)} exit {false}")], "program ends before this");
    refused(&[("{obs(1) * credit}", "")], "not a strict proof");
    refuses(&judge, &program("signal exit\nfork owing exit { exit }\nloop skip"), "no declarations");
    refuses(&judge, &program("fork exit; loop"), "has an error");
}

#[test]
fn given_assertions_stay_where_they_are() {
    let judge = judge("outline", "fork { {obs(2)} exit }; loop skip");
    refuses(&judge, &program(OUTLINE), "The exercise has `{obs(2)}` before this");
    refuses(&judge, &changed(OUTLINE, &[("exit {false}", "exit {false} {obs(2)} {false}")]), "must stay");
    accepts(
        &judge,
        &changed(OUTLINE, &[("{obs(1) * credit}", "{obs(2) * credit}"), ("{obs(1)}", "{obs(2)}")]),
    );
}

#[test]
fn a_conditional_triple_may_not_be_weakened() {
    let judge = judge("outline", "{obs(0) * credit} loop skip");
    accepts(&judge, &program("{obs(0) * credit} loop skip {false}"));
    refuses(&judge, &program("{false} {obs(0) * credit} loop skip {false}"), "assumes what it was not given");
}

#[test]
fn signals_leave_the_program_as_it_is() {
    let judge = judge("signals", FLAG);
    let with = |changes: &[(&str, &str)]| changed(FLAG_PROVED, changes);
    accepts(&judge, &with(&[]));
    accepts(
        &judge,
        &with(&[
            ("signal up", "const LOW = 7\nsignal up level LOW"),
            ("{ flag := UP }", "\n\tflag = UP;"),
            ("await flag", "AWAIT (flag) # mine"),
        ]),
    );
    for (old, new) in [
        ("await flag", "await true"),
        ("await flag", "// await flag"),
        ("await flag", "exit\nawait flag"),
        ("await flag", "assert false\nawait flag"),
        ("await flag", "await flag; progress"),
        ("await flag", "let flag = true\nawait flag"),
        ("await flag", "if false { await flag }"),
        ("{ flag := UP }\nawait flag", "{ flag := UP\nawait flag }"),
        ("var flag = false", "var flag = true"),
        ("const UP = true", "const UP = !false"),
        ("var other = false", "var other = false, mine = 0"),
        ("var other = false", ""),
    ] {
        refuses(&judge, &with(&[(old, new)]), "The program has changed");
    }
    refuses(&judge, &with(&[("means flag", "means true")]), "do not prove it");
    refuses(&judge, &with(&[("means flag", "means 1 / 0 == 0")]), "");
    refuses(&judge, &program(FLAG), "do not prove it");
}

#[test]
fn the_papers_example_takes_signal_exit() {
    let judge = judge("signals", PAPER);
    accepts(&judge, &program("signal exit\nfork owing exit { exit }\nloop skip"));
    refuses(&judge, &program(OUTLINE), "No signal");
}

#[test]
fn an_author_is_stopped_from_setting_what_cannot_be_done() {
    for (goal, program, why) in [
        ("run exits", "loop skip", "no `exit`"),
        ("run exits", "loop skip; exit", "no run reaches an `exit`"),
        ("run faults", FLAG, "no run of the program faults"),
        ("run loops fairly", PAPER, "no fair run"),
        ("run loops unfairly", "loop skip", "one thread alone"),
        ("ghost steps", "loop skip", "not safe"),
        ("ghost steps", FLAG, "paper's language"),
        ("outline", "loop skip", "cannot be completed"),
        ("outline", OUTLINE, "nothing to do"),
        ("signals", FLAG_PROVED, "nothing to do"),
        ("signals", "var x = false\nawait x", "diverges"),
        ("predict", "exit\nfrok exit", "Line 6: "),
    ] {
        let flaw = flaw(goal, program);
        assert!(flaw.contains(why), "{goal}: {flaw}");
    }
    assert!(judge("run exits", PAPER).review().unwrap()[0].contains("Pressing Step"));
}

#[test]
fn an_exercise_is_made_without_its_solution() {
    assert_eq!(without_proof(&format!("{FLAG_PROVED} // wait"), Goal::Signals), format!("{FLAG} // wait"));
    let figure = "{obs(0)}\n{obs(1) * credit}\nfork\n  {obs(1)}\n  exit;\n  {false}\n  {obs(0)}\n{obs(0) * credit}\nloop skip\n{false}\n{obs(0)}";
    assert_eq!(without_proof(figure, Goal::Outline), "{obs(0)}\nfork\n  exit;\nloop skip\n{obs(0)}");
    assert_eq!(without_proof(figure, Goal::Predict), "fork\n  exit;\nloop skip");
    assert_eq!(without_proof(figure, Goal::PredictProof), figure);
    assert_eq!(
        without_proof("fork {\n{obs(1)}\nexit }; loop skip", Goal::Outline),
        "fork {\nexit }; loop skip"
    );
    let conditional = "{obs(0) * credit}\nloop skip\n{false}\n{obs(0)}";
    assert_eq!(without_proof(conditional, Goal::Outline), "{obs(0) * credit}\nloop skip\n{obs(0)}");
    assert_eq!(
        without_results("// Check: proved\nexit // explore: terminates\n// a note"),
        "exit\n// a note"
    );
    assert!(judge("predict", "exit // explore: terminates").review().unwrap()[0].contains("states a result"));
}

#[test]
fn a_cycle_that_never_flushes_a_write_is_unfair() {
    let program = "memory tso\nvar x = false\nx := true\nloop skip";
    let fair = judge("run loops fairly", program);
    refuses(&fair, &moves("0 0 0"), "never flushes the store buffer of thread 0");
    accepts(&fair, &moves("0 0:flush 0 0"));
}

#[test]
fn a_program_with_liveness_properties_can_be_predicted_to_be_live() {
    let judge = judge(
        "predict",
        "fifo mutex m\nthread P[i in 0..1] { loop { noncritical; lock(m); critical; unlock(m) } }",
    );
    assert_eq!(judge.choices()[0].0, "live");
    accepts(&judge, &predicts("live"));
}

#[test]
fn ghosts_are_a_part_of_a_proof_with_signals() {
    let bare = "var flag = false\nthread Setter {\n  flag := true\n}\nlet n = 0\nawait flag";
    let proved = "var flag = false\nghost var sets: 0..1 = 0\nsignal up means sets == 1\nthread Setter owing up {\n  flag := true\n  sets := 1\n}\nlet n = 0\nawait flag";
    let judge = judge("signals", bare);
    accepts(&judge, &program(proved));
    assert_eq!(without_proof(proved, Goal::Signals), bare);
    let real_write =
        changed(proved, &[("signal up", "ghost var n = 0\nsignal up"), ("await", "n := 1\nawait")]);
    assert_eq!(judge.judge(&real_write).mark, Mark::Wrong);
}

#[test]
fn an_outline_of_a_memory_program_keeps_its_signals_and_its_given_assertions() {
    let head = "var locked = false, inside = 0\nsignal free means !locked\n";
    let solved = "invariant locked || inside == 0\nthread P[i in 1..2] {\n{obs()}\nawait cas(locked, false, true)\n\
                  {obs(free) * inside == 0}\ninside += 1\n{obs(free) * inside == 1 && locked}\ninside -= 1\n\
                  {obs(free) * inside == 0}\nlocked := false\n}";
    let given = "thread P[i in 1..2] {\nawait cas(locked, false, true)\ninside += 1\n{inside == 1}\ninside -= 1\nlocked := false\n}";
    let (judge, solved) = (judge("outline", &format!("{head}{given}")), format!("{head}{solved}"));
    judge.review().unwrap();
    accepts(&judge, &program(&solved));
    let refused = |changes: &[(&str, &str)], reason| refuses(&judge, &changed(&solved, changes), reason);
    refused(&[("invariant locked || inside == 0", "")], "not a strict proof");
    refused(&[("inside == 1 && ", "")], "`inside == 1`");
    refused(&[("inside -= 1", "inside := 0")], "The program has changed");
    refused(&[("signal free", "signal free level 1")], "`signal free means !locked`");
    let plain = format!("{head}{}", given.replace("{inside == 1}\n", ""));
    refuses(&crate::judge("outline", &plain), &program(&format!("{plain}\n// done")), "No assertion");
    let bare = without_proof(&solved, Goal::Outline);
    assert!(bare.contains("signal free") && !bare.contains("obs("), "{bare}");
}

#[test]
fn a_wrong_prediction_gets_a_reason() {
    let waits = judge("predict", "var open = false\nawait open");
    refuses(&waits, &predicts("terminates"), "`await open`");
    assert!(waits.judge(&predicts("faults")).run.is_some_and(|run| !run.cycle.is_empty()));
    refuses(&judge("predict", "fork exit; loop skip"), &predicts("diverges"), "what gets in the way?");
    refuses(&judge("predict proof", "{obs(0)}\nloop skip"), &predicts("proved"), "Look at line 2.");
}

#[test]
fn a_run_that_has_not_faulted_is_told_whether_it_still_can() {
    let judge = judge("run faults", "var x = 0\nfork { x := 1; x := 2 }\nassert x == 0\nx := 3");
    refuses(&judge, &moves("0"), "the shortest way from here takes 2 more steps");
    refuses(&judge, &moves("0 1"), "takes 1 more step.");
    refuses(&judge, &moves("0 0"), "Go back at least 1 step,");
    refuses(
        &judge,
        &moves("0 0 1 1 1 0 0"),
        "ended without a fault. No order of steps from here leads to one. Go back at least 6 steps",
    );
}
