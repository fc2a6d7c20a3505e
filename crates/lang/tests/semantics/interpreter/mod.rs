//! Lowering and the stepper, against an interpreter that walks the tree and keeps everything by name.
//!
//! Both follow one random schedule. They move in step from one action that another thread could notice to the
//! next, and must then have the same threads, choices, memory and queues. Where the manual gives the number of
//! steps, that must agree too.

mod commands;
mod expressions;
mod generate;
mod locks;
mod world;

use std::collections::BTreeMap;
use std::panic::catch_unwind;

use busywait_lang::semantics::program::VariableKind;
use busywait_lang::semantics::{
    Options, Outcome, Program, Rule, State, Step, StepError, ThreadId, Turn, compile_with,
};
use busywait_lang::syntax::parse;
use fastrand::Rng;
use generate::Tape;
use world::Machine;

/// Actions in one run.
const LONGEST: usize = 120;

/// Whether another thread could notice the step, or it has a choice.
fn is_action(program: &Program, step: &Step) -> bool {
    use Rule::*;
    let cells = step.reads.iter().copied().chain(step.writes.iter().map(|write| write.cell));
    let is_real = |kind: VariableKind| kind == VariableKind::Shared || kind.is_lock();
    step.fault.is_some()
        || matches!(step.rule, Fork | Exit | ThreadTerm | Either | Choose | Noncritical | Critical | Progress)
        || matches!(step.rule, Lock | Unlock | Sleep | Wake | Notify | Join | Retry)
        || cells.into_iter().any(|cell| is_real(program.code.variable_of(cell).kind))
}

/// The stepper's side of a run.
struct Stepper<'a> {
    program: &'a Program,
    state: State,
    steps: u64,
}

impl Stepper<'_> {
    fn step(&mut self, turn: Turn) -> Result<Step, StepError> {
        let step = self.state.step(self.program, turn)?;
        // The manual does not count the steps that only bookkeeping needs.
        self.steps += u64::from(!matches!(step.rule, Rule::Number | Rule::Skip));
        Ok(step)
    }

    /// Takes every thread up to its next action.
    fn settle(&mut self) -> Result<(), StepError> {
        for id in Vec::from_iter(self.state.pool.keys().copied()) {
            loop {
                match self.state.clone().step(self.program, id.into()) {
                    Ok(step) if !is_action(self.program, &step) => _ = self.step(id.into())?,
                    Err(limit @ StepError::Limit(_)) => return Err(limit),
                    _ => break,
                }
            }
        }
        Ok(())
    }

    /// The cells that are not 0, by name.
    fn memory(&self) -> BTreeMap<String, i64> {
        let code = &self.program.code;
        let is_known = |kind: VariableKind| kind.is_shown() || kind.is_ghost();
        let cells = (0..).zip(&self.state.memory);
        let cells = cells.filter(|&(cell, &value)| value != 0 && is_known(code.variable_of(cell).kind));
        cells.map(|(cell, &value)| (code.cell_name(cell), value)).collect()
    }

    fn queues(&self) -> BTreeMap<String, Vec<ThreadId>> {
        let code = &self.program.code;
        let cells = code.queues.iter().flat_map(|queue| code.variables[queue.lock as usize].cells());
        let queues =
            cells.map(|cell| (code.cell_name(cell as u32), self.program.queue_of(cell as u32, &self.state)));
        queues.filter(|(_, queue)| !queue.is_empty()).collect()
    }
}

macro_rules! same {
    ($what:literal, $stepper:expr, $interpreter:expr, $schedule:expr) => {
        let (stepper, interpreter) = ($stepper, $interpreter);
        if stepper != interpreter {
            return Err(format!(
                "{}: {stepper:?}, but the interpreter has {interpreter:?}, after {:?}",
                $what, $schedule
            ));
        }
    };
}

/// How the run ended, and the rules of its actions. The two sides may be given different texts, to test the test.
fn compare(lowered: &str, interpreted: &str, seed: u64) -> Result<(Outcome, Vec<Rule>), String> {
    let options = Options { ghosts: true, ..Options::default() };
    let program = compile_with(lowered, options).map_err(|errors| format!("{errors:?}"))?;
    let ast = parse(interpreted).ast;
    let mut stepper = Stepper { program: &program, state: State::new(&program), steps: 0 };
    let (mut machine, mut random) = (Machine::new(&ast), Rng::with_seed(seed));
    let (mut schedule, mut rules) = (vec![], vec![]);
    while stepper.state.outcome == Outcome::Running && schedule.len() < LONGEST && stepper.settle().is_ok() {
        let queues = stepper.queues();
        same!("threads", Vec::from_iter(stepper.state.pool.keys().copied()), machine.threads(), schedule);
        same!("memory", stepper.memory(), machine.memory(), schedule);
        same!("queues", &queues, &machine.queues(&queues), schedule);
        let turn = random.choice(stepper.state.turns(&program)).expect("a running program has a thread");
        let branches = stepper.state.branches(&program, &stepper.state.pool[&turn.thread]).unwrap_or(1);
        let counted = machine.steps().map(|steps| (stepper.steps, steps));
        same!("steps", counted.map(|(taken, _)| taken), counted.map(|(_, expected)| expected), schedule);
        let Ok(step) = stepper.step(turn) else { break };
        schedule.push(turn.to_string());
        rules.push(step.rule);
        same!(
            "branches",
            branches,
            machine.act(turn.thread, turn.action.branch().unwrap_or(0), &queues),
            schedule
        );
        // The rest of a command that needs no memory is a part of the step before, and so is a fault in it.
        if step.fault.is_some() && machine.outcome() == Outcome::Running && machine.steps().is_none() {
            machine.act(turn.thread, 0, &queues);
        }
        same!("outcome", stepper.state.outcome, machine.outcome(), schedule);
    }
    Ok((stepper.state.outcome, rules))
}

fn run(source: &str, seed: u64) -> Result<(Outcome, Vec<Rule>), String> {
    catch_unwind(|| compare(source, source, seed)).unwrap_or(Err("it panics".into()))
}

/// It tries `FUZZ_CASES` programs, from `FUZZ_SEED` on.
#[test]
fn lowered_programs_do_what_their_trees_say() {
    let setting =
        |name, default| std::env::var(name).map_or(default, |value| value.parse().expect("a number"));
    let (first, cases) = (setting("FUZZ_SEED", 0), setting("FUZZ_CASES", 1_000));
    let (mut outcomes, mut rules) = (vec![], vec![]);
    for seed in first..first + cases {
        let tape = Tape::random(seed);
        let Ok((outcome, taken)) = run(&tape.program(), seed) else {
            let source = tape.shrink(|source| run(source, seed).is_err()).program();
            panic!("seed {seed}: {}\n{source}", run(&source, seed).unwrap_err());
        };
        outcomes.push(outcome);
        rules.extend(taken);
    }
    for outcome in [Outcome::Finished, Outcome::Faulted, Outcome::Exited, Outcome::Running] {
        assert!(outcomes.iter().filter(|&&found| found == outcome).count() >= 10, "few runs are {outcome:?}");
    }
    use Rule::*;
    for rule in
        [Fork, Retry, Either, Choose, Read, Lock, Unlock, Sleep, Wake, Notify, Join, Noncritical, Critical]
    {
        assert!(rules.iter().filter(|&&found| found == rule).count() >= 50, "few steps are {rule:?}");
    }
}

#[test]
fn a_program_that_is_wrong_in_one_place_is_noticed() {
    let source = "memory accesses; var x: -9..9 = 0; fifo mutex m; weak semaphore s = 0; condition c
        thread P[i in 0..2] { lock(m); x := x + 1; unlock(m); x += 2; wait(s); lock(m); wait(c, m); unlock(m) }
        thread Q { either { x := 0 } or { skip }; await x > 4; for k in 1..3 { signal(s) }; loop { notify(c) } }
        let t = fork { x := x & 3 }; join t; critical";
    let is_noticed = |other: &str| (0..100).any(|seed| compare(source, other, seed).is_err());
    assert!(!is_noticed(source));
    for (right, wrong) in [
        ("memory accesses;", ""),
        ("fifo ", ""),
        ("weak ", "fifo "),
        ("condition", "spurious condition"),
        ("notify", "notify_all"),
        ("x += 2", "faa(x, 2)"),
        ("or { skip }", "or { skip } or { skip }"),
        ("x & 3", "x | 3"),
        ("join t", "join"),
        ("; critical", ""),
    ] {
        assert!(is_noticed(&source.replace(right, wrong)), "{right} and {wrong}");
    }
}

#[test]
fn a_failing_program_shrinks() {
    let fails = |source: &str| source.contains("notify_all");
    let tape =
        (0..).map(Tape::random).find(|tape| fails(&tape.program()) && tape.program().len() > 1_500).unwrap();
    let smallest = tape.shrink(fails).program();
    assert!(fails(&smallest) && smallest.len() < Tape::default().program().len() + 200, "{smallest}");
}
