//! The ways through one step of one thread, as terms. It follows the stepper's `step_thread`.

use std::rc::Rc;

use busywait_lang::semantics::Position;
use busywait_lang::semantics::program::Op;
use busywait_solver::Term;

use super::expression::{Evaluation, Fault};
use super::system::{State, System};
use super::{Claim, Kind};

/// One step runs at most this many nodes, over all its ways.
const MOST_NODES: usize = 2000;

/// One way through a step. A step that exits or faults has none, since nothing comes after it.
#[derive(Clone, Debug)]
pub struct Step {
    pub from: Position,
    /// The branch that it takes at each node. This tells it from the other ways.
    pub route: Vec<usize>,
    pub taken: Term,
    pub after: State,
    /// `None` if the thread ends.
    pub to: Option<Position>,
    pub child: Option<(Position, State)>,
    pub is_progress: bool,
    /// The least and greatest value of [`State::choice`].
    pub choice: Option<[Term; 2]>,
    /// What it hands over is in its family, and is no negative amount.
    pub hands_over_well: Term,
}

#[derive(Default)]
pub struct Steps {
    pub ways: Vec<Rc<Step>>,
    /// Faults, and assertions on the way, each with the formula that says when it goes wrong.
    pub hazards: Vec<(Kind, Term)>,
}

impl System {
    /// The steps from the first state of unknowns.
    pub fn own_steps(&mut self, place: Position) -> Rc<Steps> {
        let state = self.state(0, 0, Some(place));
        self.steps(place, &state)
    }

    pub fn steps(&mut self, from: Position, before: &State) -> Rc<Steps> {
        if let Some(known) = self.steps.get(&(from, before.clone())) {
            return known.clone();
        }
        let (program, mut steps) = (self.program.clone(), Steps::default());
        let first = Step {
            from,
            route: vec![],
            taken: Term::TRUE,
            after: State::default(),
            to: Some(from),
            child: None,
            is_progress: false,
            choice: None,
            hands_over_well: Term::TRUE,
        };
        let (mut open, mut budget) = (vec![(first, Evaluation::new(before.clone()))], 0..MOST_NODES);
        while let Some((mut step, mut run)) = open.pop() {
            let Some(position) = step.to.filter(|&to| step.route.is_empty() || program.node(to).silent)
            else {
                (step.taken, step.after) = (run.path, self.settle(before, &run.state, &step));
                steps.ways.push(Rc::new(step));
                continue;
            };
            let node = program.node(position);
            if budget.next().is_none() {
                self.refuse(
                    program.node(from).span,
                    "one step with a loop of unknown length in it, or with very many branches",
                );
                break;
            }
            if node.silent {
                let now = self.settle(before, &run.state, &step);
                steps.hazards.extend(self.passing(position, run.path, &now));
            }
            (run.faults_stop, run.span) = (node.ghost.is_none(), node.span);
            let branches = self.run_node(position, &mut run, &mut step);
            for (fault, fails) in run.faults.drain(..).filter(|fault| fault.1 != Term::FALSE) {
                let kind = if node.ghost.is_some() {
                    Kind::GhostFault(position)
                } else {
                    Kind::Fault(position, fault)
                };
                steps.hazards.push((kind, fails));
            }
            for (branch, (condition, to)) in branches.into_iter().enumerate().rev() {
                let (mut step, mut run) = (Step { to, ..step.clone() }, run.clone());
                step.route.push(branch);
                run.path = self.terms.and(&[run.path, condition]);
                if let (&Op::ForNext { slot, .. }, 0) = (&node.op, branch) {
                    run.bind(slot, self.terms.offset(run.state.locals[slot as usize], 1));
                }
                run.state.locals.resize(to.map_or(0, |to| program.node(to).slots as usize), Term::ZERO);
                open.extend((run.path != Term::FALSE).then_some((step, run)));
            }
        }
        self.steps.entry((from, before.clone())).or_insert(Rc::new(steps)).clone()
    }

    /// The same way through the same step, from another state. `None` if it is plain that it cannot be taken.
    pub fn retake(&mut self, step: &Step, before: &State) -> Option<Rc<Step>> {
        self.steps(step.from, before).ways.iter().find(|way| way.route == step.route).cloned()
    }

    /// Where the thread may go next, and when. `None` is its end.
    fn run_node(
        &mut self,
        position: Position,
        run: &mut Evaluation,
        step: &mut Step,
    ) -> Vec<(Term, Option<Position>)> {
        let program = self.program.clone();
        let either = |system: &mut Self, holds, then, otherwise| {
            vec![(holds, Some(then)), (system.terms.not(holds), Some(otherwise))]
        };
        let next = match &program.node(position).op {
            Op::Seq { next } | Op::Loop { next } | Op::Atomic { next } | Op::Jump { next } => next,
            Op::Exit => return vec![],
            Op::Done { .. } => return vec![(Term::TRUE, None)],
            Op::Fork(fork) => {
                let mut child = run.state.clone();
                child.locals.resize(program.node(fork.child).slots as usize, Term::ZERO);
                (child.owed, step.hands_over_well) = self.handed_over(position, &child, &run.state);
                if step.child.replace((fork.child, child)).is_some() || program.node(fork.child).silent {
                    self.refuse(run.span, "this fork");
                }
                &fork.next
            }
            Op::Write { place, operator, value, next } => {
                let index = run.index(self, place);
                let (old, value) = (run.read(self, place, index), run.value(self, value));
                let new = operator.map_or(value, |operator| run.apply(self, operator, old, value));
                run.write(self, place, index, new);
                next
            }
            Op::Bind { values, next } => {
                for (slot, value) in values {
                    let value = run.value(self, value);
                    run.bind(*slot, value);
                }
                next
            }
            Op::Evaluate { value, next } => {
                run.value(self, value);
                next
            }
            Op::Branch { condition, then, otherwise }
            | Op::Await { condition, next: then, retry: otherwise } => {
                let holds = run.holds(self, condition);
                return either(self, holds, *then, *otherwise);
            }
            Op::Assert { condition, next } => {
                let holds = run.holds(self, condition);
                run.require(self, Fault::Assertion, holds);
                next
            }
            Op::Either { branches } => {
                return branches.iter().map(|&branch| (Term::TRUE, Some(branch))).collect();
            }
            Op::Choose { slot, low, high, next } => {
                let (low, high) = (run.value(self, low), run.value(self, high));
                let chosen = run.state.choice.expect("a choice starts its step");
                let has_values = self.terms.at_most(low, high);
                run.require(self, Fault::EmptyChoice, has_values);
                run.bind(*slot, chosen);
                step.choice = Some([low, high]);
                return vec![(self.terms.between(low, chosen, high), Some(*next))];
            }
            Op::Progress { next } => {
                step.is_progress = true;
                next
            }
            Op::ForStart { slot, low, high, body, after } => {
                let (low, high) = (run.value(self, low), run.value(self, high));
                run.bind(*slot, low);
                run.bind(slot + 1, high);
                let enters = self.terms.at_most(low, high);
                return either(self, enters, *body, *after);
            }
            Op::ForNext { slot, body, after } => {
                let again =
                    self.terms.less(run.state.locals[*slot as usize], run.state.locals[*slot as usize + 1]);
                return either(self, again, *body, *after);
            }
        };
        vec![(Term::TRUE, Some(*next))]
    }

    /// A thread takes on what it adds to a count, discharges what it takes from one, and loses what it hands over.
    fn settle(&mut self, before: &State, now: &State, step: &Step) -> State {
        let mut settled = State { choice: None, ..now.clone() };
        for signal in 0..self.signals.len() {
            let indices = self.indices;
            let member = &indices[..self.signals[signal].bounds.len()];
            let (old, new) =
                (self.count(signal, member, &before.memory), self.count(signal, member, &now.memory));
            let handed = step.child.as_ref().map_or(Term::ZERO, |(_, child)| child.owed[signal]);
            settled.owed[signal] =
                self.terms.sum(&[(before.owed[signal], 1), (new, 1), (old, -1), (handed, -1)], 0);
        }
        settled
    }

    /// When the assertions that are written at a silent node fail there.
    fn passing(&mut self, position: Position, path: Term, state: &State) -> Vec<(Kind, Term)> {
        let mut hazards = vec![];
        for (number, assertion) in self.program.clone().annotations.assertions.iter().enumerate() {
            let claims: Vec<Claim> =
                if assertion.position == position { self.claims(assertion) } else { vec![] };
            for claim in claims {
                let holds = self.meaning(&claim, state);
                let fails = self.terms.not(holds);
                hazards.push((Kind::Passing(number), self.terms.and(&[path, fails])));
            }
        }
        hazards
    }
}
