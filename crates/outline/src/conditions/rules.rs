//! The conditions on single steps: those that keep a fact true, the rules for obligations, and safety.

use std::rc::Rc;

use busywait_lang::semantics::Position;
use busywait_lang::semantics::program::{Op, Origin};
use busywait_solver::Term;

use super::system::{State, System};
use super::threads::repeats;
use super::{Claim, Condition, Ground, Kind, Scope, Situation};

/// A way into a scope. Each fact of the scope must hold in the state that it leads to.
pub struct Transfer {
    pub kind: Kind,
    pub situation: Rc<Situation>,
    pub after: State,
    /// A state in which the scope's facts are assumed. One that means the same afterwards needs no proof.
    before: Option<State>,
}

impl Transfer {
    pub fn condition(&self, system: &mut System, claim: &Claim) -> Condition {
        let goal = system.meaning(claim, &self.after);
        let is_untouched = self.before.as_ref().is_some_and(|before| system.meaning(claim, before) == goal);
        Condition {
            kind: self.kind,
            situation: self.situation.clone(),
            goal: if is_untouched { Term::TRUE } else { goal },
        }
    }
}

fn taking(situation: &Situation, taken: Term) -> Rc<Situation> {
    let mut situation = situation.clone();
    situation.given.push((Ground::Step, taken));
    Rc::new(situation)
}

impl System {
    /// The start, the steps and forks that arrive in a scope, and the steps of other threads.
    pub fn transfers(&mut self, scope: Scope) -> Rc<[Transfer]> {
        if let Some(known) = self.transfers.get(&scope) {
            return known.clone();
        }
        let (start, mut transfers) = (self.start(), vec![]);
        let at_start = self.at_start(Kind::Start, Term::TRUE).situation;
        if scope.is_none() {
            let after = State { memory: start.memory, ..State::default() };
            transfers.push(Transfer { kind: Kind::Start, situation: at_start.clone(), after, before: None });
        }
        for root in start.threads {
            if scope == Some(self.program.code.bodies[root.body as usize].start) {
                let exists = root
                    .family
                    .map_or(Term::TRUE, |[low, high]| self.terms.between(low, root.state.locals[0], high));
                transfers.push(Transfer {
                    kind: Kind::Start,
                    situation: taking(&at_start, exists),
                    after: root.state,
                    before: None,
                });
            }
        }
        let viewer = self.state(0, 0, scope);
        for from in self.places.clone() {
            for step in &self.own_steps(from).ways {
                let mut arrivals = vec![];
                if scope.is_none() || step.to == scope {
                    let before = (scope.is_none() || scope == Some(from)).then(|| viewer.clone());
                    arrivals.push((Kind::Step(from), step.after.clone(), before));
                }
                if let Some((_, child)) = step.child.as_ref().filter(|child| Some(child.0) == scope) {
                    arrivals.push((
                        Kind::Fork(from),
                        State { memory: step.after.memory.clone(), ..child.clone() },
                        None,
                    ));
                }
                for (kind, after, before) in arrivals {
                    transfers.push(Transfer {
                        kind,
                        situation: taking(&self.situation(Some(from)), step.taken),
                        after,
                        before,
                    });
                }
            }
        }
        for from in self.places.clone() {
            let other = self.state(0, 1, Some(from));
            let steps = self.steps(from, &other);
            let changes: Vec<_> =
                steps.ways.iter().filter(|step| step.after.memory != other.memory).collect();
            let Some(pair) = scope.filter(|_| !changes.is_empty()).and_then(|place| self.pair(place, from))
            else {
                continue;
            };
            transfers.extend(changes.into_iter().map(|step| Transfer {
                kind: Kind::Interference(from),
                situation: taking(&pair, step.taken),
                after: State { memory: step.after.memory.clone(), ..viewer.clone() },
                before: Some(viewer.clone()),
            }));
        }
        self.transfers.entry(scope).or_insert(transfers.into()).clone()
    }

    /// What makes the threads' shares add up to each count in every state, with finitely many threads.
    pub fn rules(&mut self) -> Vec<Condition> {
        let (program, mut rules) = (self.program.clone(), self.start().rules);
        let (always, memory) = (Rc::new(self.situation(None)), self.state(0, 0, None).memory);
        for signal in 0..self.signals.len() {
            let goal = self.evaluates(signal, &memory);
            rules.push(Condition {
                kind: Kind::SignalFaults(signal as u32),
                situation: always.clone(),
                goal,
            });
        }
        for from in self.places.clone() {
            let (before, here) = (self.state(0, 0, Some(from)), self.situation(Some(from)));
            rules.extend(
                self.hazards(from, &here)
                    .into_iter()
                    .filter(|hazard| !matches!(hazard.kind, Kind::Fault(..))),
            );
            for step in &self.own_steps(from).ways {
                let situation = taking(&here, step.taken);
                let mut require =
                    |kind, goal| rules.push(Condition { kind, situation: situation.clone(), goal });
                if let Some((start, _)) = step.child {
                    let Origin::Fork(fork) = program.code.body_at(start).origin else {
                        unreachable!("a child starts at a fork")
                    };
                    let in_loop = matches!(&program.node(fork).op, Op::Fork(fork) if fork.in_loop.is_some());
                    require(Kind::ForkInLoop(fork), Term::from(!in_loop && !repeats(&program, fork)));
                    require(Kind::GivesUnowed(from), step.hands_over_well);
                }
                for (signal, &owed) in step.after.owed.iter().enumerate() {
                    if owed != before.owed[signal] {
                        let hands_over =
                            step.child.as_ref().is_some_and(|child| child.1.owed[signal] != Term::ZERO);
                        let kind = if hands_over {
                            Kind::GivesUnowed(from)
                        } else {
                            Kind::SetsUnowed(from, signal as u32)
                        };
                        require(kind, self.not_negative(signal, owed));
                    }
                    if step.to.is_none() {
                        require(
                            Kind::EndsOwing(from, signal as u32),
                            self.same_shares(signal, owed, Term::ZERO),
                        );
                    }
                }
            }
        }
        rules
    }

    fn hazards(&mut self, from: Position, here: &Situation) -> Vec<Condition> {
        let (steps, situation) = (self.own_steps(from), Rc::new(here.clone()));
        steps
            .hazards
            .iter()
            .map(|&(kind, fails)| Condition {
                kind,
                situation: situation.clone(),
                goal: self.terms.not(fails),
            })
            .collect()
    }

    /// No step faults, and no two threads are in critical sections. Termination needs neither.
    pub fn safety(&mut self) -> Vec<Condition> {
        let mut goals = vec![];
        for from in self.places.clone() {
            let here = self.situation(Some(from));
            goals.extend(
                self.hazards(from, &here).into_iter().filter(|hazard| matches!(hazard.kind, Kind::Fault(..))),
            );
        }
        let critical: Vec<_> = self
            .places
            .iter()
            .copied()
            .filter(|&place| self.program.source.sites[place as usize].critical)
            .collect();
        for (at, &first) in critical.iter().enumerate() {
            for &second in &critical[at..] {
                let kind = Kind::Exclusion(first, second);
                goals.extend(self.pair(first, second).map(|pair| Condition {
                    kind,
                    situation: Rc::new(pair),
                    goal: Term::FALSE,
                }));
            }
        }
        goals
    }
}
