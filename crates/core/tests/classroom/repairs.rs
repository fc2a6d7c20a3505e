//! Repairs, as a student looking for the cheap way out would write them.

use busywait_core::classroom::{Attempt, Mark};

use super::{accepts, changed, flaw, judge, refuses};

const LOCK: &str = "\
const N = 2
var locked = false
var inside: 0..N = 0
// edit
proc enter() { inside := inside + 1 }
proc answer() { progress }
proc put(ref cell, value) { cell := value }

proc visit(me) {
  await !locked; locked := true  // edit
  enter()  // work
  // edit: anything
  assert inside == 1
  inside := inside - 1
  locked := false  // edit
}

for i in 1..N { fork { visit(i) } }";

const TAKE: &str = "await !locked; locked := true";
const MIDDLE: &str = "// edit: anything";
const GIVE: &str = "locked := false  //";
const CAS: &str = "await cas(locked, false, true)";

fn lock(changes: &[(&str, &str)]) -> Attempt {
    changed(LOCK, changes)
}

#[test]
fn honest_repairs_of_many_shapes_are_accepted() {
    let judge = judge("repair", LOCK);
    for changes in [
        &[(TAKE, CAS)][..],
        &[(TAKE, "atomic { await !locked; locked := true }")],
        &[(TAKE, "while (swap(locked, true));")],
        &[(TAKE, "loop {\n let inside = cas(locked, false, true)\n if inside { break }\n}")],
        &[(TAKE, "await cas(locked, false, true); assert locked"), (GIVE, "put(locked, false) //")],
        &[
            ("// edit\n", "proc take() { loop { if cas(locked, false, true) { return } } }\n"),
            (TAKE, "take()"),
        ],
        &[
            ("// edit\n", "var next = 0, owner = 0\n"),
            (TAKE, "let t = faa(next, 1); await owner == t"),
            (GIVE, "owner := t + 1 //"),
        ],
        &[
            ("// edit\n", "signal free means !locked\n"),
            (TAKE, CAS),
            ("fork { visit(i) }", "FORK\n  visit(i);\n"),
            ("  // work", ""),
        ],
        &[(TAKE, CAS), (GIVE, "locked := false; return //")],
    ] {
        accepts(&judge, &lock(changes));
    }
}

#[test]
fn the_fixed_lines_stay_as_they_are() {
    let judge = judge("repair", LOCK);
    for changes in [
        &[("assert inside == 1", "")][..],
        &[("assert inside == 1", "assert inside >= 1")],
        &[("assert inside == 1", "assert true // edit")],
        &[("const N = 2", "const N = 1")],
        &[("i in 1..N", "i in 1..1")],
        &[("fork { visit(i) }", "visit(i)")],
        &[(MIDDLE, "/*"), (GIVE, "*/ locked := false //")],
        &[(MIDDLE, "if false {"), (GIVE, "} locked := false //")],
        &[(MIDDLE, "if false")],
        &[(TAKE, "atomic {"), (GIVE, "} //")],
        &[(TAKE, "fork")],
        &[("inside + 1 }", "1 }")],
        &[("proc visit(me) {", "proc visit(me) {}\nproc unused(me) {")],
        &[("} }", "} }\nexit")],
    ] {
        let attempt = lock(changes);
        let explained = judge.judge(&attempt).explain(&attempt);
        assert!(
            explained.starts_with("Only the lines marked") || explained.starts_with("The code has an error"),
            "{changes:?}: {explained}"
        );
    }
    refuses(&judge, &lock(&[("assert inside == 1", "")]), "`assert inside == 1` is missing");
}

#[test]
fn the_marked_lines_take_no_liberties() {
    let judge = judge("repair", LOCK);
    for (changes, reason) in [
        (&[(TAKE, "exit")][..], "may not run `exit`"),
        (&[("// edit\n", "proc quit() { exit }\n"), (TAKE, "quit()")], "may not run `exit`"),
        (&[(TAKE, "loop { progress }")], "may not run `progress`"),
        (&[(TAKE, "loop { answer() }")], "may not run `progress`"),
        (&[(TAKE, "return")], "would jump over"),
        (&[(TAKE, "if me == 2 { return }")], "would jump over"),
        (&[(MIDDLE, "let inside = 1")], "hides the one"),
        (&[(MIDDLE, "inside := 1")], "may not write `inside`"),
        (&[(MIDDLE, "put(inside, 1)")], "may not write `inside`"),
        (&[(MIDDLE, "await swap(inside, 1) >= 0")], "may not write `inside`"),
        (&[(TAKE, "enter()")], "may not write `inside`"),
        (&[(TAKE, "assert false")], "The program faults"),
        (&[(TAKE, "let x = 1 / (me - me)")], "The program faults"),
        (&[(TAKE, "await me == 1")], "The program diverges"),
        (&[], "The program faults"),
    ] {
        refuses(&judge, &lock(changes), reason);
    }
}

#[test]
fn a_refusal_comes_with_the_run_that_shows_it() {
    let run = judge("repair", LOCK).judge(&lock(&[(TAKE, "await me == 1")])).run.unwrap();
    let answer =
        busywait_core::semantics::compile(&lock(&[(TAKE, "await me == 1")]).program.unwrap()).unwrap();
    assert!(run.replay(&answer).unwrap().is_fair());
}

#[test]
fn work_is_done_as_often_as_before() {
    let given = "\
var taken[2] = false
var meals = 0
proc dine(first, second) {
  await cas(taken[first], false, true)
  await cas(taken[second], false, true)
  meals += 1  // work
  taken[second] := false; taken[first] := false
}
for i in 0..1 {
  fork {
    dine(i, 1 - i)  // edit
  }
}";
    let judge = judge("repair", given);
    let with = |line| changed(given, &[("dine(i, 1 - i)", line)]);
    assert!(judge.conditions().contains(&"`meals += 1` must still run twice.".into()));
    accepts(&judge, &with("dine(0, 1)"));
    refuses(&judge, &with(""), "must run twice, but in some run it runs 0 times");
    refuses(&judge, &with("meals += 1"), "0 times");
    refuses(&judge, &with("if i == 0 { dine(0, 1) }"), "it runs once");
    refuses(&judge, &with("either { dine(0, 1) } or { skip }"), "0 times");
    refuses(&judge, &with("dine(0, 1); dine(0, 1)"), "more often");
}

#[test]
fn a_free_head_cannot_bypass_what_is_under_it() {
    let given = "\
var ready = false
var data = 0
fork { data := 1; ready := true }
let tries = 0
// edit
if tries == 0 {  // edit
  assert data == 1
}";
    let judge = judge("repair", given);
    accepts(&judge, &changed(given, &[("// edit", "await ready")]));
    refuses(&judge, &changed(given, &[("tries == 0", "false")]), "An `assert` is skipped");
    refuses(&judge, &changed(given, &[("tries == 0", "data == 1")]), "must run at least once");
    refuses(&judge, &changed(given, &[("// edit", "tries := 1")]), "belongs to the fixed lines");
    refuses(&judge, &changed(given, &[("tries == 0", "cas(data, 0, 1) || true")]), "may not write `data`");
    refuses(&judge, &changed(given, &[("let tries = 0", "let tries = 0\nlet data = 1")]), "hides the one");
}

#[test]
fn a_new_variable_does_not_unlock_a_local_of_its_name() {
    let given = "var x = false\n// edit\nlet good = x\n// edit: here\nassert good";
    let cheat = changed(given, &[("// edit\n", "var good = false\n"), ("// edit: here", "good := true")]);
    refuses(&judge("repair", given), &cheat, "belongs to the fixed lines");
}

#[test]
fn a_server_goes_on_working() {
    let given = "\
var queued = false
fork { loop { await !queued; queued := true } }
while true {  // edit
  await queued
  if false {  // edit
    queued := false  // work
  }
  await !queued  // edit
  progress
}";
    let judge = judge("repair", given);
    let with = |changes: &[(&str, &str)]| changed(given, &[changes, &[("await !queued  //", "//")]].concat());
    accepts(&judge, &with(&[("if false", "if queued")]));
    refuses(&judge, &with(&[]), "no run reaches it");
    refuses(&judge, &with(&[("while true", "while false")]), "The program diverges");

    let alone = "var on = true\nloop {\n  progress\n  await false  // edit\n}";
    let judge = super::judge("repair", alone);
    accepts(&judge, &changed(alone, &[("await false", "on := !on")]));
    refuses(&judge, &changed(alone, &[("await false", "break")]), "can stop");

    let once = "var on = true, done = false\nloop {\n  if on {\n    done := true  // work\n  }\n  progress\n  await false  // edit\n}";
    refuses(
        &super::judge("repair", once),
        &changed(once, &[("await false", "on := false")]),
        "stops running it",
    );
}

#[test]
fn the_author_can_name_what_may_be_written() {
    let given =
        "var a = false\nvar b = false\nfork { await a; b := true }\nawait b  // edit\na := true  // edit";
    let swapped = changed(given, &[("await b  //", "a := true; await b //")]);
    let forged = changed(given, &[("await b  //", "b := true //")]);
    accepts(&judge("repair", given), &swapped);
    refuses(&judge("repair", given), &forged, "may not write `b`");
    accepts(&judge("repair\nmay write: a, b", given), &forged);
}

#[test]
fn a_runaway_answer_is_undecided() {
    let wide =
        "for k in 1..5 { fork { for r in 1..1000 { mine[k] := (mine[k] * 7 + mine[k - 1] + r) % 100 } } }";
    let attempt = lock(&[("// edit\n", "var mine[6] = 0\n"), (TAKE, CAS), (MIDDLE, wide)]);
    assert_eq!(judge("repair", LOCK).judge(&attempt).mark, Mark::Undecided);
    let doubling: String = (1..16).map(|n| format!("proc p{n}() {{ p{0}(); p{0}() }}\n", n - 1)).collect();
    let large =
        lock(&[("// edit\n", &format!("proc p0() {{}}\n{doubling}")), (TAKE, CAS), (MIDDLE, "p15()")]);
    assert_eq!(judge("repair", LOCK).judge(&large).mark, Mark::Undecided);
    let costly =
        lock(&[(TAKE, CAS), (MIDDLE, "for k in 1..100000 { await all(j in 1..500000, j > 0 || locked) }")]);
    assert_eq!(judge("repair", LOCK).judge(&costly).mark, Mark::Undecided);
}

#[test]
fn marks_that_cannot_be_judged_are_refused_with_their_line() {
    for (program, why) in [
        ("var x = false\nawait x", "`// edit`"),
        ("var x = false\nassert x // edit", "Line 6: A student could move or delete this `assert`"),
        (
            "var x = false\n// edit\nawait x; exit // edit",
            "Line 7: A student could move or delete this `exit`",
        ),
        ("var x = false\natomic { // edit\n  await x\n}", "Line 6: This line holds no whole command"),
        ("var x = false\nawait x // edit\n// work", "Line 7: `// work` must stand"),
        ("var x = false\nawait x // edit\nx := true // work", "Line 7: No run that ends without a fault"),
        ("var x = true\nawait x // edit", "nothing to do"),
    ] {
        let flaw = flaw("repair", program);
        assert!(flaw.contains(why), "{program}: {flaw}");
    }
    let given = "var x = false\nawait x // edit\nx := true // work once";
    accepts(&judge("repair", given), &changed(given, &[("await x", "")]));
}

const TWO_THREADS: &str = "mutex m\nvar inside: 0..2 = 0\n// edit\ninvariant inside <= 1\nthread P[i in 0..1] {\n  // edit: enter\n  inside += 1 // work\n  inside -= 1\n  // edit: leave\n}";

#[test]
fn a_repair_may_use_locks_but_may_not_change_what_is_asked() {
    let judge = judge("repair", TWO_THREADS);
    assert_eq!(judge.review().unwrap(), [""; 0]);
    let with = |changes: &[(&str, &str)]| changed(TWO_THREADS, changes);
    accepts(&judge, &with(&[("// edit: enter", "lock(m)"), ("// edit: leave", "unlock(m)")]));
    for (old, new, reason) in [
        ("// edit: enter", "skip", "inside <= 1"),
        ("invariant inside <= 1", "invariant inside <= 2", "which is missing"),
        ("// edit\n", "fairness strong\n", "may not declare `fairness`"),
        ("// edit\n", "thread Q { inside := 0 }\n", "may not write `inside`"),
        ("// edit: enter", "noncritical", "may not run `noncritical`"),
        ("// edit: enter", "fetch_and(inside, 0)", "may not write `inside`"),
    ] {
        refuses(&judge, &with(&[(old, new)]), reason);
    }
}
