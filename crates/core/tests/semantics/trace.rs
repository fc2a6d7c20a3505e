//! The table of a run, and the words for threads, locks and store buffers.

use busywait_core::run::{Mode, Run, Trace, TraceFormat, narrate};
use busywait_core::semantics::Scheduler;

use crate::{program, turns};

const LOST_UPDATE: &str =
    "var n = 0\nfinally both: n == 2\nthread P[i in 0..1] {\n  let seen = n\n  n := seen + 1\n}";
const STORE_BUFFERING: &str =
    "memory tso\nvar x = 0\nvar y = 0\nthread A { x := 1; let a = x; let b = y }\nthread B { await x == 1 }";

fn run(source: &str, schedule: &str) -> Run {
    let mut run = Run::new(program(source), Mode::Plain).unwrap();
    turns(schedule).into_iter().for_each(|turn| run.take(turn.into()).unwrap());
    run
}

fn trace(source: &str, stem: &str, cycle: &str) -> Trace {
    let turns = |text: &str| if text.is_empty() { vec![] } else { turns(text) };
    Trace::of_schedule(&program(source), &turns(stem), &turns(cycle), 40).unwrap()
}

fn text(trace: &Trace) -> String {
    trace.text().into_iter().map(|line| line.text + "\n").collect()
}

#[test]
fn each_thread_has_a_column_and_each_row_its_changes() {
    let expected = "\
| Step | P\\[0\\] | P\\[1\\] | Changes |
| --- | --- | --- | --- |
| start |  |  | n = 0 |
| 0 | 4: let seen = n |  | seen = 0 |
| 1 |  | 4: let seen = n | seen = 0 |
| 2 | 5: n := seen + 1 |  | n = 1 |
| 3 |  | 5: n := seen + 1 (writes n = 1) |  |
| 4 | done |  |  |
| 5 |  | done |  |
|  | **step 5: breaks both** |  |  |
";
    assert_eq!(trace(LOST_UPDATE, "0,1,0,1,0,1", "").write(TraceFormat::Markdown), expected);
}

#[test]
fn the_cycle_is_marked_and_a_long_run_keeps_its_ends() {
    let long = ["0"; 500].join(",");
    let table = trace("var x = 0\nawait x == 1", &long, &long);
    let steps: Vec<_> = table.rows.iter().map(|row| row.step).collect();
    assert_eq!(steps, (0..10).chain(500..510).chain(980..1000).collect::<Vec<_>>());
    let text = text(&table);
    let place = |part| text.find(part).unwrap();
    assert!(
        place("490 steps not shown") < place("repeat for ever") && place("repeat for ever") < place("\n500 ")
    );
    assert!(text.contains("2: await x == 1 (blocked)"));
}

#[test]
fn many_threads_share_one_column() {
    let table = trace("var x = 0\nthread P[i in 0..9] { x := i }", "7", "");
    assert!(
        !table.has_columns
            && table.write(TraceFormat::Markdown).contains("| 0 | P\\[7\\] | 2: x := i | x = 7 |")
    );
}

#[test]
fn a_programs_text_stays_text_in_every_format() {
    let table = trace("var a_b = 1\nawait a_b % 2 < 1 && (a_b ^ 1) > 0 || ~a_b == 0", "0", "");
    assert!(table.write(TraceFormat::Markdown).contains(r"a\_b % 2 \< 1 \&\& (a\_b ^ 1) \> 0 \|\| \~a\_b"));
    let latex = r"a\_b \% 2 <{} 1 \&\& (a\_b \textasciicircum{} 1) >{} 0 || \textasciitilde{}a\_b";
    assert!(table.write(TraceFormat::Latex).contains(latex));
    assert!(table.write(TraceFormat::Svg).contains("2 &lt; 1 &amp;&amp; (a_b ^ 1) &gt; 0"));
}

#[test]
fn a_read_says_where_its_value_came_from() {
    let said = |schedule| narrate(&run(STORE_BUFFERING, schedule)).unwrap();
    assert_eq!(said("0"), "A runs `x := 1`: `x = 1` goes into its store buffer.");
    assert!(said("0,0").starts_with("A reads `x = 1` from its own buffer"));
    assert!(said("0,1").starts_with("B reads `x = 0` from memory"));
    assert_eq!(said("0,0:flush"), "A flushes the oldest write in its store buffer: `x` becomes 1.");
    assert_eq!(trace(STORE_BUFFERING, "0,0:flush", "").rows[1].statement, "flush x = 1");
}

#[test]
fn a_cycle_is_unfair_if_it_keeps_a_write_back_or_breaks_strong_fairness() {
    let kept_back =
        run("memory tso\nvar x = 0\nthread A { x := 1; loop skip }\nthread B { await x == 1 }", "0,0,1");
    assert!(kept_back.cycle().unwrap().describe(&kept_back).contains("unfair: A never flushes"));

    let blink = "var up = false\nthread A { loop { up := true; up := false } }\nthread B { await up }";
    assert!(run(blink, "1,0,0").cycle().unwrap().fairness.is_fair());
    let strong = run(&format!("fairness strong\n{blink}"), "1,0,0");
    assert!(strong.cycle().unwrap().describe(&strong).contains("unfair: B could go on"));
}

#[test]
fn a_lock_that_goes_round_for_ever_is_bad_only_if_it_keeps_a_thread_out() {
    let source = "mutex m\nthread P[i in 0..1] { loop { noncritical; lock(m); critical; unlock(m) } }";
    let is_bad = |schedule| {
        let run = run(source, schedule);
        run.cycle().unwrap().is_bad(run.program())
    };
    assert!(!is_bad("1:1,0:0,0,0,0"));
    assert!(is_bad("1:0,0:0,0,1,0,0"));
}

#[test]
fn a_ghost_that_counts_does_not_hide_a_cycle() {
    let mut run =
        run("ghost var rounds = 0\nvar x = 0\nloop { x := 1 - x; ghost { rounds := rounds + 1 } }", "0");
    run.take_turn(run.scheduled(Scheduler::RoundRobin).unwrap()).unwrap();
    assert!(narrate(&run).unwrap().contains("`rounds` becomes 2"));
    assert_eq!(run.cycle().map(|cycle| cycle.start), Some(0));
}

#[test]
fn a_notify_names_the_thread_that_it_wakes() {
    let source = "mutex m\ncondition c\nthread W[i in 0..1] { lock(m); wait(c, m) }\nthread N { notify(c) }";
    assert!(narrate(&run(source, "0,0,1,1,2:1")).unwrap().ends_with("That wakes W[1]."));
    assert!(narrate(&run(source, "2")).unwrap().contains("no effect"));
}

#[test]
fn threads_with_one_name_are_told_apart() {
    let table =
        trace("var x = 0\nproc add(k) { x += k }\nfork add(1)\nfork add(1)\nfork add(2)", "0,0,0", "");
    let names: Vec<_> = table.threads.iter().map(|thread| &*thread.name).collect();
    assert_eq!(names, ["Thread 0", "add(1)", "add(1) #2", "add(2)"]);
}

#[test]
fn a_thread_that_does_not_get_its_lock_says_so() {
    let source = "fifo mutex m[2]\nthread P[i in 0..1] { lock(m[i - i]); skip }";
    assert_eq!(narrate(&run(source, "0,1")).unwrap(), "P[1] tries `lock(m[i - i])`, and joins its queue.");
    assert_eq!(trace(source, "0,1,1", "").rows[2].notes, ["blocked on m[0]"]);
}
