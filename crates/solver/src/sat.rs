//! The search for truth values, with conflict-driven clause learning. The simplex checks the bounds as they are set.

use std::ops::Not;

use crate::simplex::{Column, Side, Simplex};
use crate::{Budget, GiveUp};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Literal(u32);

impl Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

impl Literal {
    fn variable(self) -> usize {
        self.0 as usize / 2
    }

    fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }
}

/// One bit for each tracked hypothesis that something was derived from.
pub type Origins = u128;

struct Clause {
    /// The first two are watched.
    literals: Vec<Literal>,
    origins: Origins,
}

#[derive(Clone, Default)]
struct Variable {
    value: Option<bool>,
    level: usize,
    reason: Option<usize>,
    /// Kept only for a value that was forced before any decision.
    origins: Origins,
    /// `column <= bound`. Any other variable is a gate: it implies a formula, and counts as false until it is set.
    atom: Option<(Column, i64)>,
}

#[derive(Default)]
pub struct Sat {
    pub simplex: Simplex,
    variables: Vec<Variable>,
    clauses: Vec<Clause>,
    /// The clauses that were given. The learned ones follow from them, so a solution need not look at those.
    given: Vec<usize>,
    watches: Vec<Vec<usize>>,
    trail: Vec<Literal>,
    /// Where each decision stands in the trail.
    decisions: Vec<usize>,
    propagated: usize,
    refuted: Option<Origins>,
}

impl Sat {
    pub fn add_variable(&mut self, atom: Option<(Column, i64)>) -> Literal {
        self.variables.push(Variable { atom, ..Variable::default() });
        self.watches.extend([vec![], vec![]]);
        Literal(2 * (self.variables.len() as u32 - 1))
    }

    pub fn value(&self, literal: Literal) -> Option<bool> {
        self.variables[literal.variable()].value.map(|value| value == literal.is_positive())
    }

    pub fn add_clause(&mut self, mut literals: Vec<Literal>, mut origins: Origins) {
        self.backtrack(0);
        if literals.iter().any(|&literal| self.value(literal) == Some(true)) {
            return;
        }
        literals.sort_unstable();
        literals.dedup();
        literals.retain(|&literal| {
            origins |= self.variables[literal.variable()].origins;
            self.value(literal).is_none()
        });
        match literals[..] {
            [] => self.refuted = self.refuted.or(Some(origins)),
            [only] => {
                let clause = self.store(literals, origins);
                self.assign(only, Some(clause));
            }
            _ => {
                let clause = self.store(literals, origins);
                self.given.push(clause);
            }
        }
    }

    /// Adds a clause that any numbers meet. It only helps to propagate, so no decision is spent on it.
    pub fn add_implied(&mut self, literals: Vec<Literal>) {
        let given = self.given.len();
        self.add_clause(literals, 0);
        self.given.truncate(given);
    }

    fn store(&mut self, literals: Vec<Literal>, origins: Origins) -> usize {
        if let [first, second, ..] = literals[..] {
            self.watches[first.0 as usize].push(self.clauses.len());
            self.watches[second.0 as usize].push(self.clauses.len());
        }
        self.clauses.push(Clause { literals, origins });
        self.clauses.len() - 1
    }

    fn origins_of(&self, literals: &[Literal]) -> Origins {
        literals.iter().fold(0, |origins, literal| origins | self.variables[literal.variable()].origins)
    }

    fn assign(&mut self, literal: Literal, reason: Option<usize>) {
        let forced = reason.filter(|_| self.decisions.is_empty()).map(|clause| &self.clauses[clause]);
        let origins = forced.map_or(0, |clause| clause.origins | self.origins_of(&clause.literals));
        let variable = &mut self.variables[literal.variable()];
        let (value, level) = (Some(literal.is_positive()), self.decisions.len());
        *variable = Variable { value, level, reason, origins, atom: variable.atom };
        self.trail.push(literal);
    }

    fn backtrack(&mut self, level: usize) {
        let Some(&length) = self.decisions.get(level) else { return };
        for literal in self.trail.drain(length..) {
            self.variables[literal.variable()].value = None;
        }
        self.decisions.truncate(level);
        self.propagated = length;
        self.simplex.undo(length);
    }

    /// Sets all that is forced. Returns a clause whose literals are all false, if it meets one.
    fn propagate(&mut self, budget: &mut Budget) -> Result<Option<Clause>, GiveUp> {
        while let Some(&literal) = self.trail.get(self.propagated) {
            budget.spend(2 + self.watches[(!literal).0 as usize].len())?;
            if let Some((column, bound)) = self.variables[literal.variable()].atom {
                let (side, limit) = match literal.is_positive() {
                    true => (Side::Upper, bound),
                    false => (Side::Lower, bound.checked_add(1).ok_or(GiveUp)?),
                };
                if let Some(crossed) = self.simplex.bound(column, side, limit, literal, self.propagated)? {
                    return Ok(Some(Clause { literals: vec![!literal, !crossed], origins: 0 }));
                }
            }
            self.propagated += 1;
            if let Some(clause) = self.visit_watchers(!literal) {
                let Clause { literals, origins } = &self.clauses[clause];
                return Ok(Some(Clause { literals: literals.clone(), origins: *origins }));
            }
        }
        let conflict = self.simplex.check(budget)?;
        Ok(conflict.map(|bounds| Clause { literals: bounds.into_iter().map(Not::not).collect(), origins: 0 }))
    }

    fn visit_watchers(&mut self, falsified: Literal) -> Option<usize> {
        let mut next = 0;
        while let Some(&clause) = self.watches[falsified.0 as usize].get(next) {
            if self.clauses[clause].literals[0] == falsified {
                self.clauses[clause].literals.swap(0, 1);
            }
            let literals = &self.clauses[clause].literals;
            let other = literals[0];
            next += 1;
            if self.value(other) == Some(true) {
                continue;
            }
            if let Some(free) = (2..literals.len()).find(|&at| self.value(literals[at]) != Some(false)) {
                self.watches[literals[free].0 as usize].push(clause);
                self.clauses[clause].literals.swap(1, free);
                next -= 1;
                self.watches[falsified.0 as usize].swap_remove(next);
            } else if self.value(other).is_none() {
                self.assign(other, Some(clause));
            } else {
                return Some(clause);
            }
        }
        None
    }

    /// Resolves a conflict back to the first unique implication point, and goes back to where that is forced.
    fn learn(&mut self, conflict: Clause) {
        let Clause { mut literals, mut origins } = conflict;
        let level = |sat: &Self, literal: &Literal| sat.variables[literal.variable()].level;
        let top = literals.iter().map(|literal| level(self, literal)).max().unwrap_or(0);
        if top == 0 {
            self.refuted = Some(origins | self.origins_of(&literals));
            return;
        }
        for &literal in self.trail.iter().rev() {
            let Some(at) = literals.iter().position(|&other| other == !literal) else { continue };
            if literals.iter().filter(|literal| level(self, literal) == top).count() == 1 {
                break;
            }
            let reason = &self.clauses
                [self.variables[literal.variable()].reason.expect("a decision comes first in its level")];
            literals.swap_remove(at);
            origins |= reason.origins;
            for &other in &reason.literals {
                if other != literal && !literals.contains(&other) {
                    literals.push(other);
                }
            }
        }
        origins |= self.origins_of(&literals);
        literals.retain(|literal| level(self, literal) > 0);
        literals.sort_by_key(|literal| std::cmp::Reverse(level(self, literal)));
        self.backtrack(literals.get(1).map_or(0, |second| level(self, second)));
        let (first, clause) = (literals[0], self.store(literals, origins));
        self.assign(first, Some(clause));
    }

    /// A literal to set, if a clause does not hold yet. One that the present numbers meet costs no pivot.
    fn pick(&self, clause: usize) -> Option<Literal> {
        let mut best = None;
        for &literal in &self.clauses[clause].literals {
            let rank = match (self.value(literal), self.variables[literal.variable()].atom) {
                (Some(true), _) => return None,
                (Some(false), _) => continue,
                (None, None) if !literal.is_positive() => return None,
                (None, None) => 1,
                (None, Some((column, bound))) => {
                    if self.simplex.values[column].compare(bound).is_le() == literal.is_positive() {
                        2
                    } else {
                        0
                    }
                }
            };
            best = best.max(Some((rank, literal)));
        }
        best.map(|(_, literal)| literal)
    }

    /// Finds values under which every clause holds, or else the origins of a contradiction.
    pub fn solve(&mut self, budget: &mut Budget) -> Result<Option<Origins>, GiveUp> {
        let mut next = 0;
        while self.refuted.is_none() {
            if let Some(conflict) = self.propagate(budget)? {
                budget.spend(self.trail.len())?;
                self.learn(conflict);
                continue;
            }
            let count = self.given.len();
            let open =
                (0..count).find_map(|ahead| Some((ahead, self.pick(self.given[(next + ahead) % count])?)));
            budget.spend(open.map_or(count, |(ahead, _)| ahead + 1))?;
            let Some((ahead, literal)) = open else { break };
            next += ahead;
            self.decisions.push(self.trail.len());
            self.assign(literal, None);
        }
        Ok(self.refuted)
    }
}
