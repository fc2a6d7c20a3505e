//! What is known of two threads that are in the pool together.

use busywait_lang::semantics::program::{BodyId, Fork, Op, Origin, Slot};
use busywait_lang::semantics::{Position, Program};
use busywait_solver::Term;

use super::system::{State, System};
use super::{Ground, Situation};

fn fork_at(program: &Program, position: Position) -> &Fork {
    let Op::Fork(fork) = &program.node(position).op else { unreachable!("a child starts at a fork") };
    fork
}

/// The forks that lead to a body's threads, innermost first.
fn forks(program: &Program, body: BodyId) -> impl Iterator<Item = Position> {
    let fork = |body: BodyId| {
        if let Origin::Fork(at) = program.code.bodies[body as usize].origin { Some(at) } else { None }
    };
    std::iter::successors(fork(body), move |&at| fork(program.node(at).body))
}

/// The locals that tell a body's threads apart. They never change, and a child has copies of its parent's.
fn identity(program: &Program, body: BodyId) -> Vec<Slot> {
    let root = forks(program, body).last().map_or(body, |at| program.node(at).body);
    let in_family =
        matches!(program.code.bodies[root as usize].origin, Origin::Declared { family: Some(_), .. });
    let rounds = forks(program, body).flat_map(|at| fork_at(program, at).for_slots.iter().copied());
    rounds.chain(in_family.then_some(0)).collect()
}

/// Whether a thread can get from a fork to a position without starting a new round of these `for` loops.
fn follows(program: &Program, fork: Position, position: Position, loops: &[Slot]) -> bool {
    let (mut seen, mut open) = (vec![false; program.code.nodes.len()], vec![fork_at(program, fork).next]);
    while let Some(at) = open.pop() {
        match &program.node(at).op {
            _ if std::mem::replace(&mut seen[at as usize], true) => {}
            Op::ForNext { slot, after, .. } if loops.contains(slot) => open.push(*after),
            op => op.for_each_successor(|next| open.push(next)),
        }
    }
    seen[position as usize]
}

/// Whether one thread could run a fork twice with the same `for` variables.
pub fn repeats(program: &Program, fork: Position) -> bool {
    follows(program, fork, fork, &fork_at(program, fork).for_slots)
}

impl System {
    fn same_locals(&mut self, slots: &[Slot], one: &State, other: &State) -> Term {
        let equal: Vec<_> = slots
            .iter()
            .map(|&slot| self.terms.equal(one.locals[slot as usize], other.locals[slot as usize]))
            .collect();
        self.terms.and(&equal)
    }

    /// If the second thread descends from the first, the first has passed the fork that led to it.
    fn has_forked(
        &mut self,
        (place, parent): (Position, &State),
        (below, child): (Position, &State),
    ) -> Term {
        let program = self.program.clone();
        let body = program.node(place).body;
        let Some(fork) = forks(&program, program.node(below).body).find(|&at| program.node(at).body == body)
        else {
            return Term::TRUE;
        };
        let (here, there) = (program.locals_at(place), program.locals_at(fork));
        let is_around = |&slot: &Slot| {
            here.get(slot as usize).is_some_and(|&local| std::ptr::eq(local, there[slot as usize]))
        };
        let loops: Vec<_> = fork_at(&program, fork).for_slots.iter().copied().take_while(is_around).collect();
        // The child's round is an earlier one, or it is this one and the parent is past the fork.
        let earlier =
            loops.iter().rev().fold(Term::from(follows(&program, fork, place, &loops)), |inner, &slot| {
                let (round, now) = (child.locals[slot as usize], parent.locals[slot as usize]);
                let (less, at_most) = (self.terms.less(round, now), self.terms.at_most(round, now));
                let tied = self.terms.and(&[at_most, inner]);
                self.terms.or(&[less, tied])
            });
        let descends = self.same_locals(&identity(&program, body), parent, child);
        self.terms.implies(descends, earlier)
    }

    /// What the locals of two different threads at these positions satisfy. The states are the first two of unknowns.
    pub fn are_two(&mut self, first: Position, second: Position) -> Term {
        let (one, other) = (self.state(0, 0, Some(first)), self.state(0, 1, Some(second)));
        let body = self.program.node(first).body;
        if body == self.program.node(second).body {
            let same = self.same_locals(&identity(&self.program, body), &one, &other);
            return self.terms.not(same);
        }
        let both = [
            self.has_forked((first, &one), (second, &other)),
            self.has_forked((second, &other), (first, &one)),
        ];
        self.terms.and(&both)
    }

    /// Two threads in one memory, unless there cannot be two at these positions.
    pub fn pair(&mut self, first: Position, second: Position) -> Option<Situation> {
        let are_two = Some(self.are_two(first, second)).filter(|&formula| formula != Term::FALSE)?;
        let (one, other) = (self.state(0, 0, Some(first)), self.state(0, 1, Some(second)));
        let mut situation = self.situation(Some(first));
        self.know(&mut situation, Some(second), &other);
        situation.given.extend([
            (Ground::Identity, are_two),
            (Ground::Separation, self.fits(&one.memory, &[&one, &other])),
        ]);
        Some(situation)
    }
}
