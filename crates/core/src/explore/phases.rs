//! The phases of a search: decide on the reduced space, then look for shorter counterexamples on the exact one.

use super::counterexample::concretize::Concretize;
use super::counterexample::report::{Findings, report};
use super::exact::Exact;
use super::properties::Questions;
use super::reduce::space::Reduced;
use super::search::bfs::{Bfs, Status, Until};
use super::search::budget::{Budget, Cutoff};
use super::search::goal::Goal;
use super::{Exploration, FINALS_LISTED, Final, Finals, Options, Question, Row, paper};
use crate::semantics::program::{Type, Variable, VariableKind};
use crate::semantics::{Dialect, Lasso, Program, Rule};

/// Without `max_states`, a search gives up after about half a minute.
const MOST_WORK: u64 = 800_000_000;
/// About a tenth of a second. See [`Budget::first_look`].
const FIRST_LOOK: u64 = 2_500_000;
/// The work for making counterexamples shorter, or for counting a paper program's states: a few milliseconds.
const SHORTENING_WORK: u64 = 150_000;
/// The work for finding a run in the exact space, where the one in the reduced space cannot be written down.
const RESCUE_WORK: u64 = 20_000_000;
/// The work for the other rows after a fault: if there is only `termination` or `progress`, and if there are more.
const AFTER_FAULT: [u64; 2] = [50_000, 2_000_000];

/// A search that can pause. Every call must be given the program that it was made for.
pub struct Search {
    options: Options,
    questions: Questions,
    until: Until,
    phase: Phase,
    findings: Findings,
}

enum Phase {
    Reduced(Box<Bfs<Reduced>>),
    Exact(Box<Bfs<Exact>>),
    /// The answers are known. This search can only improve the runs that show them.
    Shorten(Box<Bfs<Exact>>),
    /// A search that only counts the states of a paper program.
    Count(Box<Bfs<Exact>>),
    Over,
}

impl Search {
    /// About a millisecond of work.
    pub const SLICE: usize = 30_000;

    pub fn new(program: &Program, options: Options) -> Self {
        let mut questions = Questions::new(program);
        questions.rows.retain(|row| row.goal.is_liveness() || !options.cycles_only);
        Self::begin(
            program,
            options,
            questions,
            if options.final_memories { Until::End } else { Until::AllBroken },
        )
    }

    /// The name and the kind of each row that the program's result will have.
    pub fn rows(program: &Program) -> Vec<(String, Question)> {
        Questions::new(program).rows.into_iter().map(|row| (row.name, row.question)).collect()
    }

    /// A search that answers only the rows with these numbers.
    pub fn of_rows(program: &Program, options: Options, rows: &[usize], until_one_fails: bool) -> Self {
        let mut questions = Questions::new(program);
        questions.rows = rows.iter().map(|&row| questions.rows[row].clone()).collect();
        Self::begin(
            program,
            options,
            questions,
            if until_one_fails { Until::OneBroken } else { Until::AllBroken },
        )
    }

    fn begin(program: &Program, options: Options, questions: Questions, until: Until) -> Self {
        let findings = Findings::new(&questions);
        let mut search = Self { options, questions, until, phase: Phase::Over, findings };
        let (goals, budget) = (search.questions.goals().cloned().collect(), search.budget(program));
        search.phase = match program.dialect {
            _ if !options.reduce => Phase::Exact(search.exact(program, goals, until, budget)),
            Dialect::Paper => {
                let budget = Budget { work: SHORTENING_WORK, first_look: None, ..budget };
                Phase::Count(search.exact(program, vec![], Until::End, budget))
            }
            Dialect::Memory => search.reduced(program, true),
        };
        search
    }

    fn budget(&self, program: &Program) -> Budget {
        let Options { max_states, max_bytes, max_work, .. } = self.options;
        Budget {
            states: max_states.unwrap_or(usize::MAX),
            bytes: max_bytes,
            work: max_work.unwrap_or(if max_states.is_some() { u64::MAX } else { MOST_WORK }),
            after_fault: AFTER_FAULT[usize::from(self.questions.rows.len() > 2)],
            first_look: max_states.is_none().then_some(FIRST_LOOK),
            answers_at_look: looks_for_faults(program),
        }
    }

    fn exact(&self, program: &Program, goals: Vec<Goal>, until: Until, budget: Budget) -> Box<Bfs<Exact>> {
        Box::new(Bfs::new(Exact::new(program, &self.questions), goals, until, budget))
    }

    fn reduced(&self, program: &Program, drops_counters: bool) -> Phase {
        let space = Reduced::new(program, &self.questions, &self.options, drops_counters);
        let goals = self.questions.goals().cloned().collect();
        Phase::Reduced(Box::new(Bfs::new(space, goals, self.until, self.budget(program))))
    }

    /// How many states it has found so far.
    pub fn states(&self) -> usize {
        match &self.phase {
            Phase::Reduced(bfs) => bfs.graph.states.len(),
            Phase::Exact(bfs) | Phase::Count(bfs) => bfs.graph.states.len(),
            Phase::Shorten(_) | Phase::Over => self.findings.states,
        }
    }

    /// All the rows while the search goes on. Those that have not failed yet are unknown.
    pub fn so_far(&self, program: &Program) -> Vec<Row> {
        let findings = Findings { cutoff: Some(Cutoff::Unfinished), finals: None, ..self.findings.clone() };
        report(program, &self.questions, &findings).rows
    }

    pub fn finish(mut self, program: &Program) -> Exploration {
        loop {
            if let Some(exploration) = self.advance(program, usize::MAX) {
                return exploration;
            }
        }
    }

    /// Does about so much work, and gives the result if it has one.
    pub fn advance(&mut self, program: &Program, mut work: usize) -> Option<Exploration> {
        loop {
            let status = match &mut self.phase {
                Phase::Reduced(bfs) => advance(bfs, &mut work, &mut self.findings),
                Phase::Exact(bfs) => advance(bfs, &mut work, &mut self.findings),
                Phase::Shorten(bfs) | Phase::Count(bfs) => bfs.advance(&mut work),
                Phase::Over => return Some(report(program, &self.questions, &self.findings)),
            };
            if status == Status::Paused {
                return None;
            }
            self.next_phase(program);
        }
    }

    #[inline(never)]
    fn next_phase(&mut self, program: &Program) {
        match std::mem::replace(&mut self.phase, Phase::Over) {
            Phase::Reduced(mut bfs) => {
                self.conclude(&mut bfs);
                self.phase = self.after_reduced(program, bfs.space.has_dropped_counters);
            }
            Phase::Exact(mut bfs) => self.conclude(&mut bfs),
            Phase::Shorten(mut bfs) => self.adopt(&mut bfs),
            Phase::Count(bfs) => {
                let states = bfs.graph.states.len();
                self.findings =
                    paper::findings(program, &self.questions, states, self.options.final_memories);
            }
            Phase::Over => {}
        }
    }

    fn conclude<S: Concretize>(&mut self, bfs: &mut Bfs<S>) {
        (self.findings.states, self.findings.cutoff) = (bfs.graph.states.len(), bfs.cutoff);
        self.findings.filled_a_buffer = bfs.space.filled_a_buffer();
        self.findings.finals = self.options.final_memories.then(|| finals(bfs));
    }

    fn after_reduced(&mut self, program: &Program, has_dropped_counters: bool) -> Phase {
        if cfg!(debug_assertions) {
            // Tests replay these runs too, although the next phase replaces most of them.
            report(program, &self.questions, &self.findings);
        }
        let runs = self.findings.runs.iter().flatten();
        if has_dropped_counters && runs.clone().any(|run| matches!(run, Err(Cutoff::Counter(_)))) {
            // A counter keeps this cycle from closing, but there may be another cycle in which nothing counts.
            return self.reduced(program, false);
        }
        let can_be_rescued = |run: &Result<_, _>| !matches!(run, Ok(_) | Err(Cutoff::Counter(_)));
        let work = if runs.clone().any(can_be_rescued) { RESCUE_WORK } else { SHORTENING_WORK };
        let work = work.min(self.options.max_work.unwrap_or(u64::MAX));
        let failed = self.questions.goals().zip(&self.findings.runs).filter(|(_, run)| run.is_some());
        match failed.map(|(goal, _)| goal.clone()).collect::<Vec<_>>() {
            goals if goals.is_empty() => Phase::Over,
            goals => Phase::Shorten(self.exact(
                program,
                goals,
                Until::AllBroken,
                Budget::of_work(work, self.options.max_bytes),
            )),
        }
    }

    /// The exact search goes by single steps, so its run to a fault is a shortest one.
    fn adopt(&mut self, exact: &mut Bfs<Exact>) {
        let length = |lasso: &Lasso| lasso.stem.len() + lasso.cycle.len();
        for (run, route) in self.findings.runs.iter_mut().filter(|run| run.is_some()).zip(&exact.routes) {
            match (&run, route.as_ref().map(|route| exact.space.run(route))) {
                (Some(Ok(old)), Some(Ok(new))) if length(old) < length(&new) => {}
                (_, Some(Ok(new))) => *run = Some(Ok(new)),
                // The whole exact space has no such run, so no real threads can follow the reduced cycle fairly.
                (Some(Err(Cutoff::AlikeThreads)), None) if exact.cutoff.is_none() => *run = None,
                _ => {}
            }
        }
    }
}

/// How long to look for faults in a large space once every other row has failed. See [`Budget::answers_at_look`].
fn looks_for_faults(program: &Program) -> Option<u32> {
    let code = &program.code;
    // Whoever writes an `assert` is asking about faults.
    if code.nodes.iter().any(|node| node.rule() == Rule::Assert) {
        return None;
    }
    // Most other faults are numbers that leave their range.
    let is_number = |it: &Variable| it.kind == VariableKind::Shared && it.ty == Type::Integer;
    Some(if code.variables.iter().any(is_number) { 2 } else { 1 })
}

/// Searches on, and writes each new route down as a schedule while the space can still follow it.
fn advance<S: Concretize>(bfs: &mut Bfs<S>, work: &mut usize, findings: &mut Findings) -> Status {
    loop {
        let status = bfs.advance(work);
        for (run, route) in findings.runs.iter_mut().zip(&mut bfs.routes) {
            if let Some(route) = route.take().filter(|_| !matches!(run, Some(Ok(_)))) {
                *run = Some(bfs.space.run(&route));
            }
        }
        if status != Status::Outdated {
            return status;
        }
        bfs.start_again();
    }
}

fn finals<S: Concretize>(bfs: &mut Bfs<S>) -> Finals {
    const MOST_NUMBERS: usize = 4_000_000;
    let Bfs { space, graph, .. } = bfs;
    let states = 0..graph.states.len() as u32;
    let ends: Vec<u32> = states.filter(|&state| space.is_end(graph.states.get(state))).collect();
    let (mut listed, mut numbers) = (vec![], 0);
    for &end in ends.iter().take(FINALS_LISTED) {
        let path = graph.path_to(space, end);
        let Ok(schedule) = space.schedule(&path) else { break };
        let memory = space.memory(graph.states.get(end));
        numbers += memory.len() + schedule.len();
        listed.push(Final { memory, schedule });
        if numbers > MOST_NUMBERS {
            break;
        }
    }
    listed.sort_by(|a, b| a.memory.cmp(&b.memory));
    Finals { count: ends.len(), listed }
}
