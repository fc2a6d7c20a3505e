//! `busywait run`.

mod show;

use std::path::PathBuf;
use std::rc::Rc;

use busywait_core::link::Playground;
use busywait_core::run::{Mode, Move, MoveError, Run};
use busywait_core::semantics::{Scheduler, StepError, Turn};
use busywait_core::wire::run::Line;
use serde_json::json;

use crate::input::{Input, number};
use crate::memory::MemoryFlag;
use crate::output::{Failure, Output, Status};
use crate::schedule::Schedule;

const DEFAULT_STEPS: usize = 1_000;

/// Print one run, step by step
#[derive(clap::Args)]
#[command(after_help = "\
A link that holds a run is replayed. Otherwise the threads take turns, unless told differently.

Examples:
  busywait run wait.bw --annotated
  busywait run wait.bw --schedule 0,0,0,1
  busywait run lock.bw --scheduler random --seed 7 --steps 50
  busywait run wait.bw --starve 1
  busywait run lock.bw --memory tso --schedule 0,0:flush,1 --table")]
pub struct Arguments {
    /// A path, - for standard input, or a share link
    file: PathBuf,
    /// Take just these real steps, such as 0,0,1. 1:0 is thread 1 taking branch 0, and 1:flush moves its oldest buffered write to memory. @FILE reads them from a file
    #[arg(long, value_name = "THREADS")]
    schedule: Option<Schedule>,
    /// Who picks the next thread. Both are fair [default: round-robin]
    #[arg(long)]
    scheduler: Option<SchedulerName>,
    /// The random scheduler's seed. The same seed always gives the same run [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Never schedule this thread, which is unfair
    #[arg(long, value_name = "THREAD", conflicts_with_all = ["scheduler", "seed", "schedule"])]
    starve: Option<u32>,
    /// Stop after this many real steps [default: 1000, or all of a schedule]
    #[arg(long, value_name = "N", value_parser = number)]
    steps: Option<usize>,
    #[command(flatten)]
    memory: MemoryFlag,
    /// Show ghost steps, and each thread's obligations and credits or the signals that it owes
    #[arg(long)]
    annotated: bool,
    /// Print one line of JSON for each step, then the outcome
    #[arg(long)]
    json: bool,
    /// Print the run as a table, with a row for each step and a column for each thread
    #[arg(long, value_name = "FORMAT", num_args = 0..=1, require_equals = true, default_missing_value = "text", conflicts_with = "json")]
    table: Option<TableFormat>,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum TableFormat {
    Text,
    Markdown,
    Latex,
    Svg,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum SchedulerName {
    RoundRobin,
    Random,
}

/// Where the moves come from: first those that are stored, then the turns, then the scheduler.
#[derive(Default)]
struct Plan {
    mode: Mode,
    stored: Vec<Move>,
    turns: Vec<Turn>,
    scheduler: Option<Scheduler>,
}

impl Arguments {
    fn scheduler(&self) -> Option<Scheduler> {
        match (self.starve, self.scheduler, self.seed) {
            (Some(thread), ..) => Some(Scheduler::Starve(thread)),
            (_, Some(SchedulerName::RoundRobin), _) => Some(Scheduler::RoundRobin),
            (_, None, None) => None,
            (_, _, seed) => Some(Scheduler::Random { seed: seed.unwrap_or(0) }),
        }
    }

    fn plan(&self, link: &Playground) -> Plan {
        let mut plan =
            Plan { mode: if self.annotated { Mode::Guided } else { Mode::Plain }, ..Plan::default() };
        if let Some(Schedule(turns)) = &self.schedule {
            return Plan { turns: turns.clone(), ..plan };
        }
        if self.annotated && link.mode != Mode::Plain {
            plan.stored.clone_from(&link.moves);
        } else {
            plan.turns = link.moves.iter().filter_map(|taken| taken.turn()).collect();
        }
        let default = link.moves.is_empty().then(|| link.scheduler.unwrap_or(Scheduler::RoundRobin));
        Plan { scheduler: self.scheduler().or(default), ..plan }
    }
}

pub fn main(arguments: &Arguments, out: &mut Output) -> Result<Status, Failure> {
    let input = Input::read(&arguments.file);
    if let (true, Err(errors)) = (arguments.json, &input.program) {
        return Ok(input.report_invalid(errors, true, out)?);
    }
    let program = match arguments.memory.apply(input.valid(out)?) {
        Ok(program) => Rc::new(program),
        Err(errors) if arguments.json => return Ok(input.report_invalid(&errors, true, out)?),
        Err(errors) => return Err(input.refuse(&errors, Status::Invalid, out)),
    };
    let plan = arguments.plan(&input.playground);
    let run = Run::new(program, plan.mode).map_err(|error| input.refuse(&[error], Status::Bad, out))?;
    if !arguments.json && arguments.table.is_none() {
        if !arguments.annotated && input.playground.moves.iter().any(|taken| taken.turn().is_none()) {
            out.note("The link's run has ghost steps too, which --annotated shows.")?;
        }
        show::start(&run, out)?;
    }
    let mut player = Player { run, arguments, input: &input, out };
    let (status, refusal) = match player.play(&plan) {
        Ok(()) => (Ok(Status::Good), None),
        Err(Halt::Move(stuck @ MoveError::Stuck(..))) => (Ok(Status::Good), Some(stuck)),
        Err(Halt::Move(limit @ (MoveError::TooLong | MoveError::Step(StepError::Limit(_))))) => {
            (Err(Failure::Message(Status::Bad, player.cannot_take(limit))), None)
        }
        Err(Halt::Move(error)) => return Err(Failure::invalid(player.cannot_take(error))),
        Err(Halt::Output(error)) => return Err(error.into()),
    };
    if arguments.json {
        let outcome = if refusal.is_some() { "stuck" } else { player.run.now().state.outcome.name() };
        player.out.json(&json!({ "outcome": outcome }))?;
    } else {
        let cycle = plan
            .scheduler
            .map_or_else(|| player.run.cycle(), |scheduler| player.run.present_cycle(scheduler));
        show::finish(&player.run, arguments.table, refusal, cycle, player.out)?;
    }
    status
}

enum Halt {
    Move(MoveError),
    Output(std::io::Error),
}

struct Player<'a> {
    run: Run,
    arguments: &'a Arguments,
    input: &'a Input,
    out: &'a mut Output,
}

impl Player<'_> {
    fn play(&mut self, plan: &Plan) -> Result<(), Halt> {
        let limit = self.arguments.steps.unwrap_or(usize::MAX);
        for &stored in &plan.stored {
            if self.real_steps() < limit {
                self.take(stored)?;
            }
        }
        for &turn in plan.turns.iter().take(limit) {
            self.take_turn(turn)?;
        }
        let Some(scheduler) = plan.scheduler else { return Ok(()) };
        let limit = self.arguments.steps.unwrap_or(self.real_steps() + DEFAULT_STEPS);
        while self.real_steps() < limit
            && let Some(turn) = self.run.scheduled(scheduler)
        {
            self.take_turn(turn)?;
            if self.has_shown_all(scheduler) {
                break;
            }
        }
        Ok(())
    }

    /// People need see only one round of a cycle that the scheduler has settled in.
    fn has_shown_all(&self, scheduler: Scheduler) -> bool {
        let spared = match scheduler {
            _ if self.arguments.json || self.arguments.steps.is_some() => return false,
            Scheduler::Random { .. } => return false,
            Scheduler::RoundRobin => None,
            Scheduler::Starve(thread) => Some(thread),
        };
        let past = self.run.past();
        self.run.present_cycle(scheduler).is_some_and(|cycle| {
            let has_choice = past[cycle.start..]
                .iter()
                .any(|record| record.taken.turn().is_some_and(|turn| turn.branch().is_some()));
            !has_choice
                && cycle.fairness.unflushed.is_empty()
                && cycle.fairness.starved.iter().all(|&thread| Some(thread) == spared)
        })
    }

    fn real_steps(&self) -> usize {
        self.run.now().waits.steps() as usize
    }

    fn take_turn(&mut self, turn: Turn) -> Result<(), Halt> {
        loop {
            let next = self.run.propose(turn);
            self.take(next)?;
            if next.turn().is_some() {
                return Ok(());
            }
        }
    }

    fn take(&mut self, next: Move) -> Result<(), Halt> {
        self.run.take(next).map_err(Halt::Move)?;
        let printed = match self.arguments.json {
            true => self.out.json(&Line::of(&self.run)),
            false if self.arguments.table.is_some() => Ok(()),
            false => show::step(&self.run, self.input, self.out),
        };
        printed.map_err(Halt::Output)
    }

    fn cannot_take(&self, error: MoveError) -> String {
        format!("step {} cannot be taken: {error}", self.run.past().len())
    }
}
