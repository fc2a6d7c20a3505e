//! What an exploration says: its runs, its sentences and its final memories.

use busywait_core::explore::{Options, Search, Truth, explore};
use busywait_core::semantics::Turn;

use super::{explored, program};

fn written(turns: &[Turn]) -> String {
    turns.iter().map(Turn::to_string).collect::<Vec<_>>().join(",")
}

fn lasso(source: &str) -> (String, String) {
    let found = explored(source);
    (written(&found.stem), written(&found.cycle))
}

#[test]
fn a_paper_program_gets_a_shortest_lasso() {
    let found = explored("fork loop skip; loop skip");
    assert_eq!((found.states, written(&found.stem), written(&found.cycle)), (3, "0,0".into(), "0,1".into()));
}

#[test]
fn a_fault_outranks_a_nearer_cycle_unless_only_cycles_are_wanted() {
    let source = "var x: 0..3 = 0\neither { loop skip } or { loop { x += 1 } }";
    assert_eq!(lasso(source), ("0:1,0,0,0,0".into(), "".into()));
    let summary =
        "A run of 5 steps ends when thread 0 faults at line 2: `x` would become 4, outside its range 0..3.";
    assert_eq!(explored(source).summary, summary);
    assert_eq!(
        explore(&program(source), Options { cycles_only: true, ..Options::default() }).result,
        Truth::Diverges
    );
}

#[test]
fn a_thread_that_is_about_to_fault_is_owed_that_step() {
    let options = Options { cycles_only: true, ..Options::default() };
    assert_eq!(explore(&program("fork { assert false }; loop skip"), options).result, Truth::Terminates);
}

#[test]
fn progress_in_an_atomic_counts_only_when_it_runs() {
    let server = |start| format!("var f = {start}\nloop {{ atomic {{ if f {{ progress }} }} }}");
    assert_eq!(explored(&server(true)).result, Truth::Live);
    assert_eq!(explored(&server(false)).result, Truth::Diverges);
}

#[test]
fn a_for_that_is_entered_again_and_again_is_a_cycle() {
    let source =
        "var x: 0..3 = 0\nfor r in 1..2 { while x < 3 { for i in 0..1 { for j in 0..1 { x := i + j } } } }";
    assert_eq!(explored(source).result, Truth::Diverges);
}

#[test]
fn the_summary_says_who_spins_where() {
    let source = "var f = false\nvar g = false\nfor i in 1..2 { fork { await f } }\nloop {\n g := true\n g := false\n}";
    assert_eq!(
        explored(source).summary,
        "Livelock: a fair run goes on for ever. Thread 0 goes round the loop at lines 5–6. \
         Threads 1 and 2 are blocked in `await f`, line 3."
    );
}

#[test]
fn many_alike_threads_all_step_in_the_cycle() {
    let found = explored("var f = false\nfor i in 1..500 { fork { await f } }");
    assert_eq!((found.result, found.cycle.len()), (Truth::Diverges, 500));
    let found = explored("var x: 0..1 = 0\nfor i in 1..12 { fork loop { x := 1; x := 0 } }");
    assert_eq!(found.result, Truth::Diverges);
    assert!(found.cycle.len() <= 48, "{}", written(&found.cycle));
}

#[test]
fn a_run_to_a_deep_fault_leaves_out_local_steps_that_do_not_matter() {
    let source = "var x: 0..99 = 0\nfor t in 1..3 { fork { for i in 1..9 { let unused = i }; loop { x := 0 } } }\nloop { x += 1 }";
    assert_eq!(explored(source).stem.len(), 1 + 3 + 100);
}

#[test]
fn final_memories_come_with_runs() {
    let source = "var n = 0\nproc add() { let seen = n; n := seen + 1 }\nfork add()\nfork add()\nadd()";
    let finals =
        explore(&program(source), Options { final_memories: true, ..Options::default() }).finals.unwrap();
    assert_eq!(finals.listed.iter().map(|end| end.memory[0]).collect::<Vec<_>>(), [1, 2, 3]);
}

#[test]
fn slices_give_the_same_result_and_show_progress() {
    let source = "var x: 0..40 = 0\nvar y: 0..40 = 0\nfork { while x < 40 { x += 1 } }\nwhile y < 40 { y += 1 }\nawait x < y";
    let (program, whole) = (program(source), explored(source));
    let (mut search, mut counts) = (Search::new(&program, Options::default()), vec![]);
    let sliced = loop {
        match search.advance(&program, 500) {
            Some(found) => break found,
            None => counts.push(search.states()),
        }
    };
    assert_eq!((sliced.states, sliced.stem, sliced.cycle), (whole.states, whole.stem, whole.cycle));
    assert!(counts[0] < whole.states / 4 && counts.contains(&whole.states));
}

#[test]
fn the_widest_ranges_are_packed_whole() {
    let source = "const BIG = 9223372036854775807\nvar x: -BIG - 1..BIG = -5\nvar y: 7..7 = 7\n\
                  x := BIG; assert x == BIG; y := 7; x := -BIG - 1; assert x + BIG == -1 && y == 7";
    assert_eq!(explored(source).result, Truth::Terminates);
}

#[test]
fn copies_of_one_procedure_are_as_symmetric_as_one_fork_in_a_for() {
    let head = "var x: 0..9 = 0\nproc work() { x := 1; x := 2; x := 3; await x > 0 }\n";
    let copies = explored(&format!("{head}{}", "fork work()\n".repeat(8)));
    assert_eq!(copies.states, explored(&format!("{head}for i in 1..8 {{ fork work() }}")).states);
}

#[test]
fn work_on_cells_that_nobody_races_on_is_not_interleaved() {
    let source = |last: &str| {
        format!(
            "var sum[6]: 0..99 = 0\nvar done: 0..6 = 0\n\
             for me in 0..5 {{ fork {{ for i in 1..9 {{ sum[me] += i }}; done += 1 }} }}\n\
             await done >= {last}; assert sum[5] == 45"
        )
    };
    let (whole, racy) = (explored(&source("6")), explored(&source("5")));
    assert_eq!((whole.result, racy.result), (Truth::Terminates, Truth::Faults));
    assert!(whole.states < 100, "{}", whole.states);
}

#[test]
fn reads_of_a_threads_own_element_are_not_interleaved_unless_another_thread_writes_it() {
    let source = |written: &str| {
        format!(
            "var a[3] = 0\nthread P[me in 0..2] {{\n\
             a[{written}] := 1; let seen = a[me]; for i in 1..9 {{ assert a[me] == seen }}; await a[(me + 1) % 3] == 1 }}"
        )
    };
    let (own, other) = (explored(&source("me")), explored(&source("(me + 1) % 3")));
    assert_eq!((own.result, other.result), (Truth::Terminates, Truth::Faults));
    assert!(own.states < 100, "{}", own.states);
}
