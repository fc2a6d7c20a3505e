//! A program whose parameters are unknowns, and its states as terms.

use std::rc::Rc;

use busywait_lang::semantics::program::{Expr, Op, Type, Variable, VariableKind};
use busywait_lang::semantics::{Position, Program};
use busywait_lang::syntax::Span;
use busywait_solver::{Function, Term, Terms};
use rustc_hash::FxHashMap;

use super::signals::{Ranking, Signal};
use super::step::Steps;
use super::{Condition, Ground, Kind, Scope, Situation, Transfer};

/// Every step is compared with every position, so the work grows with the square of this.
const MOST_PLACES: usize = 400;

/// Shared memory and one thread. An array, and what is owed of a family, are terms over [`System::indices`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct State {
    pub memory: Vec<Term>,
    pub locals: Vec<Term>,
    pub owed: Vec<Term>,
    /// The number that the thread's next step chooses, if it chooses one.
    pub choice: Option<Term>,
}

/// Something that the conditions cannot express. Nothing is proved of a program that has it.
#[derive(Clone, Copy, Debug)]
pub struct Unsupported(pub Span, pub &'static str);

/// What a variable's declaration says.
#[derive(Clone, Copy)]
pub struct Shape {
    /// An array's greatest index.
    pub last: Option<Term>,
    pub range: Option<[Term; 2]>,
}

pub struct System {
    /// Lowered for a proof, with its constants kept as names.
    pub program: Rc<Program>,
    pub terms: Terms,
    pub constants: Vec<Term>,
    /// Each parameter, with its least and greatest value. One with no greatest value stands there itself.
    pub parameters: Vec<(Term, [Term; 2])>,
    /// The parameters are in their ranges.
    pub premise: Term,
    pub shapes: Vec<Shape>,
    pub signals: Vec<Signal>,
    /// The levels of the signals that have none written. Any choice is sound.
    pub rankings: Vec<Ranking>,
    pub indices: [Term; 2],
    /// The positions at which a thread can rest.
    pub places: Vec<Position>,
    pub unsupported: Option<Unsupported>,
    /// What makes each declaration valid.
    pub(super) declarations: Vec<(Span, Term)>,
    pub(super) steps: FxHashMap<(Position, State), Rc<Steps>>,
    pub(super) transfers: FxHashMap<Scope, Rc<[Transfer]>>,
    functions: FxHashMap<(String, usize), Function>,
    /// How many quantifiers are around the term that is being built.
    depth: usize,
}

impl System {
    pub fn new(program: Rc<Program>) -> Self {
        let mut terms = Terms::default();
        let mut system = Self {
            indices: [terms.variable("index"), terms.variable("index")],
            program: program.clone(),
            terms,
            constants: vec![],
            parameters: vec![],
            premise: Term::TRUE,
            shapes: vec![],
            signals: vec![],
            rankings: vec![],
            places: vec![],
            unsupported: None,
            declarations: vec![],
            steps: FxHashMap::default(),
            transfers: FxHashMap::default(),
            functions: FxHashMap::default(),
            depth: 0,
        };
        system.declare_constants();
        system.declare_variables();
        system.declare_signals();
        system.find_places();
        system.start();
        system
    }

    pub(super) fn refuse(&mut self, span: Span, what: &'static str) {
        self.unsupported.get_or_insert(Unsupported(span, what));
    }

    /// The value of an expression over constants, which must not fault.
    pub(super) fn declared(&mut self, expr: &Expr, span: Span) -> Term {
        let (value, safe) = self.evaluate(expr, &State::default());
        self.declarations.push((span, safe));
        value
    }

    fn declare_constants(&mut self) {
        for constant in &self.program.clone().code.constants {
            let Some((low, high)) = &constant.range else {
                let value = self.declared(&constant.definition, constant.span);
                self.constants.push(value);
                continue;
            };
            let value = self.terms.variable(&constant.name);
            let low = self.declared(low, constant.span);
            let high = high.as_ref().map_or(value, |high| self.declared(high, constant.span));
            let inside = self.terms.between(low, value, high);
            self.premise = self.terms.and(&[self.premise, inside]);
            self.constants.push(value);
            self.parameters.push((value, [low, high]));
        }
    }

    fn declare_variables(&mut self) {
        for variable in &self.program.clone().code.variables {
            let length = variable.declared.length.as_ref().map(|length| self.declared(length, variable.span));
            let range = match variable.kind {
                _ if variable.ty == Type::Boolean => Some([Term::ZERO, Term::ONE]),
                // These count threads, so their limits are those of the value that was lowered.
                VariableKind::Running | VariableKind::Critical | VariableKind::Condition => None,
                VariableKind::Semaphore => Some([Term::ZERO, self.most_permits(variable)]),
                _ => variable
                    .declared
                    .range
                    .as_ref()
                    .map(|ends| ends.each_ref().map(|end| self.declared(end, variable.span))),
            };
            self.shapes.push(Shape { last: length.map(|length| self.terms.offset(length, -1)), range });
        }
    }

    /// A semaphore has some room above its greatest first value. Which element that is can depend on the parameters.
    fn most_permits(&mut self, semaphore: &Variable) -> Term {
        let written = self.program.code.initial_memory[semaphore.cells()].iter().copied().max().unwrap_or(0);
        let mut greatest = Term::ZERO;
        for (at, permits) in semaphore.declared.initial.iter().enumerate() {
            let permits = self.declared(permits, semaphore.span);
            let is_greater = if at == 0 { Term::TRUE } else { self.terms.less(greatest, permits) };
            greatest = self.terms.choose(is_greater, permits, greatest);
        }
        self.terms.offset(greatest, semaphore.high - written)
    }

    fn find_places(&mut self) {
        let program = self.program.clone();
        let mut reached = vec![false; program.code.nodes.len()];
        let mut open: Vec<_> =
            self.roots().into_iter().map(|body| program.code.bodies[body as usize].start).collect();
        while let Some(position) = open.pop() {
            if !std::mem::replace(&mut reached[position as usize], true) {
                open.extend(program.node(position).op.targets());
            }
        }
        self.places = (0..reached.len() as Position)
            .filter(|&at| reached[at as usize] && !program.node(at).silent)
            .collect();
        if let Some(&beyond) = self.places.get(MOST_PLACES) {
            self.refuse(
                program.node(beyond).span,
                "a program of more than 400 commands, counting each call's",
            );
            self.places.clear();
        }
        for place in self.places.clone() {
            self.own_steps(place);
        }
    }

    /// The same function for the same name and number.
    pub(super) fn function(
        &mut self,
        name: &str,
        number: usize,
        exact: Option<busywait_solver::Exact>,
    ) -> Function {
        *self.functions.entry((name.into(), number)).or_insert_with(|| self.terms.function(name, exact))
    }

    fn unknown(&mut self, name: &str, number: usize, dimensions: usize) -> Term {
        let function = self.function(name, number, None);
        self.terms.apply(function, &self.indices[..dimensions])
    }

    /// A state of unknowns. Each number gives another memory or another thread, and a scope of `None` gives no thread.
    pub fn state(&mut self, memory: usize, thread: usize, scope: Scope) -> State {
        let (program, mut state) = (self.program.clone(), State::default());
        for (number, variable) in program.code.variables.iter().enumerate() {
            let name = format!("{}{}", ["", "later."][memory.min(1)], variable.name);
            state.memory.push(self.unknown(
                &name,
                (number << 8 | memory) << 2,
                variable.length.is_some().into(),
            ));
        }
        let Some(place) = scope else { return state };
        let whose = ["", "other.", "later."][thread.min(2)];
        for (slot, local) in program.locals_at(place).into_iter().enumerate() {
            let name = format!("{whose}{}", local.name.as_deref().unwrap_or("hidden"));
            state.locals.push(self.unknown(&name, (slot << 8 | thread) << 2 | 1, 0));
        }
        for signal in 0..self.signals.len() {
            let name = format!("{whose}owes.{}", self.signals[signal].name);
            state.owed.push(self.unknown(
                &name,
                (signal << 8 | thread) << 2 | 2,
                self.signals[signal].bounds.len(),
            ));
        }
        if let Op::Choose { .. } = program.node(place).op {
            state.choice = Some(self.unknown("chosen", thread << 2 | 3, 0));
        }
        state
    }

    /// An element of an array, or what is owed of one member.
    pub fn at(&mut self, term: Term, indices: &[Term]) -> Term {
        let pairs: Vec<_> = self.indices.into_iter().zip(indices.iter().copied()).collect();
        self.terms.substitute(term, &pairs)
    }

    /// The formula holds for all indices between the bounds.
    pub fn for_all(
        &mut self,
        bounds: &[[Term; 2]],
        formula: &mut dyn FnMut(&mut Self, &[Term]) -> Term,
    ) -> Term {
        let variables: Vec<_> =
            (0..bounds.len()).map(|at| self.unknown("j", (self.depth + at) << 2 | 3, 0)).collect();
        self.depth += bounds.len();
        let body = formula(self, &variables);
        self.depth -= bounds.len();
        let nest = |body, (&variable, &[low, high]): (&Term, &[Term; 2])| {
            self.terms.for_all(variable, low, high, body)
        };
        variables.iter().zip(bounds).rev().fold(body, nest)
    }

    /// The formula holds for a variable's one cell, or for each of its elements.
    pub(super) fn for_cells(
        &mut self,
        variable: usize,
        formula: &mut dyn FnMut(&mut Self, &[Term]) -> Term,
    ) -> Term {
        self.for_all(self.shapes[variable].last.map(|last| [Term::ZERO, last]).as_slice(), formula)
    }

    pub(super) fn in_range(&mut self, variable: usize, memory: &[Term]) -> Term {
        let Some([low, high]) = self.shapes[variable].range else { return Term::TRUE };
        self.for_cells(variable, &mut |system, index| {
            let value = system.at(memory[variable], index);
            system.terms.between(low, value, high)
        })
    }

    /// Adds what is known of a state that occurs in a run: the ranges, the invariant, and the thread's assertion.
    pub fn know(&mut self, situation: &mut Situation, scope: Scope, state: &State) {
        let mut ranges = vec![self.premise];
        if situation.known.iter().all(|(_, known)| known.memory != state.memory) {
            situation.known.push((None, State { memory: state.memory.clone(), ..State::default() }));
            ranges.extend((0..self.shapes.len()).map(|variable| self.in_range(variable, &state.memory)));
            ranges.push(self.fits(&state.memory, &[]));
        }
        if let Some(place) = scope {
            situation.known.push((scope, state.clone()));
            for (local, &value) in self.program.clone().locals_at(place).into_iter().zip(&state.locals) {
                if local.ty == Type::Boolean {
                    ranges.push(self.terms.between(Term::ZERO, value, Term::ONE));
                }
            }
            ranges
                .extend((0..self.signals.len()).map(|signal| self.not_negative(signal, state.owed[signal])));
            ranges.push(self.fits(&state.memory, &[state]));
        }
        situation.given.push((Ground::Ranges, self.terms.and(&ranges)));
    }

    /// The situation of the first state of unknowns.
    pub fn situation(&mut self, scope: Scope) -> Situation {
        let (mut situation, state) = (Situation::default(), self.state(0, 0, scope));
        self.know(&mut situation, scope, &state);
        situation
    }

    /// A condition on the parameters alone.
    pub(super) fn at_start(&self, kind: Kind, goal: Term) -> Condition {
        let situation = Situation { given: vec![(Ground::Ranges, self.premise)], known: vec![] };
        Condition { kind, situation: Rc::new(situation), goal }
    }
}
