//! Mutexes, semaphores and conditions.

use busywait_lang::semantics::FaultKind;

use crate::{endings, follow, program};

const WORKERS: &str = "thread P[i in 0..2] { acquire(l); release(l) }";

#[test]
fn every_kind_of_lock_protects_a_counter() {
    for lock in ["mutex l", "fifo mutex l", "semaphore l = 1", "weak semaphore l = 1", "fifo semaphore l = 1"]
    {
        let source = format!(
            "{lock}\nvar n = 0\nfor i in 1..3 {{ fork {{ acquire(l); let k = n; n := k + 1; release(l) }} }}"
        );
        assert_eq!(endings(&source), ["3"], "{lock}");
    }
}

#[test]
fn a_fifo_lock_goes_to_the_longest_waiter() {
    let program = program(&format!("fifo mutex l\n{WORKERS}"));
    let (state, _) = follow(&program, "0,2,1");
    assert_eq!((program.held_by(&state.pool[&0]), program.queue_of(0, &state)), (vec![0], vec![2, 1]));
    assert_eq!(program.awaited_lock(&state.pool[&1]), Some(0));
    let (state, _) = follow(&program, "0,2,1,0");
    assert_eq!([1, 2].map(|id| state.could_pass(&program, &state.pool[&id])), [false, true]);
}

#[test]
fn a_weak_semaphore_goes_to_any_waiter_and_never_to_a_newcomer() {
    let program = program(&format!("weak semaphore l = 1\n{WORKERS}"));
    for (schedule, passes) in
        [("0,2,1,0:0", [true, false]), ("0,2,1,0:1", [false, true]), ("0,2,0,1", [false, true])]
    {
        let (state, _) = follow(&program, schedule);
        assert_eq!([1, 2].map(|id| state.could_pass(&program, &state.pool[&id])), passes, "{schedule}");
    }
}

#[test]
fn only_the_holder_may_release_a_mutex() {
    for (commands, schedule) in [
        ("unlock(m[1])", "0"),
        ("lock(m[1]); unlock(m[63])", "0,0"),
        ("lock(m[99]); fork unlock(m[99])", "0,0,1"),
        ("fork lock(m[0]); join; fork unlock(m[0])", "0,1,1,0,0,1"),
        ("lock(m[0]); fork wait(c, m[0])", "0,0,1"),
    ] {
        let (_, steps) = follow(&program(&format!("mutex m[100]\ncondition c\n{commands}")), schedule);
        assert_eq!(
            steps.last().unwrap().fault.map(|fault| fault.kind),
            Some(FaultKind::NotHolder),
            "{commands}"
        );
    }
    assert_eq!(endings("mutex m[100]\nfor i in 0..99 { lock(m[i]) }\nfor i in 0..99 { unlock(m[i]) }"), [""]);
    assert_eq!(endings("mutex m\nlock(m); lock(m)"), ["stuck"]);
}

#[test]
fn an_index_is_evaluated_once_however_often_the_lock_is_tried() {
    assert_eq!(endings("semaphore s[2] = 0\nvar n = 0\nfork signal(s[0])\nwait(s[faa(n, 1)])"), ["1"]);
}

#[test]
fn trylock_takes_the_lock_only_if_it_is_free() {
    assert_eq!(
        endings("mutex m\nvar got[2] = false\nthread P[i in 0..1] { got[i] := trylock(m) }"),
        ["false true", "true false"]
    );
    assert_eq!(
        endings("mutex m\nvar n = 0\nthread P[i in 0..1] { while !trylock(m) {}; n++; unlock(m) }"),
        ["2"]
    );
}

#[test]
fn a_notify_wakes_one_of_those_who_sleep_now() {
    let sleepers = |kind: &str, main: &str| {
        endings(&format!(
            "mutex m\n{kind} c\nvar woken = 0\n\
             thread P[i in 1..2] {{ await waiting(c) >= i - 1; lock(m); wait(c, m); woken := i; exit }}\n{main}"
        ))
    };
    assert_eq!(sleepers("condition", "await waiting(c) == 2; notify(c)"), ["1", "2"]);
    assert_eq!(sleepers("fifo condition", "await waiting(c) == 2; notify(c)"), ["1"]);
    assert_eq!(sleepers("fifo condition", "await waiting(c) == 2; notify_all(c)"), ["1", "2"]);
    assert_eq!(sleepers("fifo condition", "notify(c)"), ["1", "stuck"]);
    assert_eq!(sleepers("condition", "skip"), ["stuck"]);
    assert_eq!(sleepers("spurious condition", "skip"), ["1", "2"]);
}

#[test]
fn a_procedure_may_have_the_name_of_the_operation_that_it_uses() {
    let source = "mutex m\nvar n = 0\nproc lock() { m.lock(); n++ }\nproc unlock(l) { unlock(l) }\nlock(); unlock(m); lock()";
    assert_eq!(endings(source), ["2"]);
}
