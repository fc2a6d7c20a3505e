//! Turns formulas into clauses and bounds, and runs the search until no lemma is missing.

use rustc_hash::FxHashMap;

use crate::lemmas::Lemmas;
use crate::model::Model;
use crate::sat::{Literal, Origins, Sat};
use crate::simplex::Column;
use crate::term::{Node, Term, Terms};
use crate::{Budget, GiveUp};

#[derive(Debug)]
pub enum Answer {
    /// With the tracked hypotheses that were used, by the order in which they were given.
    Unsatisfiable(Vec<usize>),
    /// No contradiction was found. The model is exact unless there are quantifiers, products or divisions.
    Satisfiable(Model),
    Unknown,
}

/// One question, to which hypotheses can be added between checks.
pub struct Solver {
    sat: Sat,
    budget: Budget,
    gave_up: bool,
    /// The formulas that are not encoded yet.
    pending: Vec<(Term, Origins)>,
    tracked: usize,
    /// For each formula, a literal that implies it.
    literals: FxHashMap<Term, Literal>,
    columns: FxHashMap<Term, Column>,
    /// The bounds of each column that have a literal.
    atoms: FxHashMap<Column, Vec<(i64, Literal)>>,
    applications: Vec<(Term, Column)>,
    quantifiers: Vec<(Term, Literal)>,
    lemmas: Lemmas,
}

/// The last bit stands for all further hypotheses.
fn origin(tracked: usize) -> Origins {
    1 << tracked.min(Origins::BITS as usize - 1)
}

impl Solver {
    pub fn new(work: u64) -> Self {
        Self {
            sat: Sat::default(),
            budget: Budget(work),
            gave_up: false,
            pending: vec![],
            tracked: 0,
            literals: FxHashMap::default(),
            columns: FxHashMap::default(),
            atoms: FxHashMap::default(),
            applications: vec![],
            quantifiers: vec![],
            lemmas: Lemmas::default(),
        }
    }

    pub fn assume(&mut self, formula: Term) {
        self.pending.push((formula, 0));
    }

    /// Assumes a formula, and reports whether a contradiction uses it.
    pub fn track(&mut self, formula: Term) {
        self.pending.push((formula, origin(self.tracked)));
        self.tracked += 1;
    }

    pub fn work_left(&self) -> u64 {
        self.budget.0
    }

    /// What the search has added about quantifiers, products and divisions. Another solver may need the same.
    pub fn lemmas(&self) -> &[Term] {
        &self.lemmas.noted
    }

    pub fn check(&mut self, terms: &mut Terms) -> Answer {
        let answer = if self.gave_up { Err(GiveUp) } else { self.search(terms) };
        self.gave_up = answer.is_err() || terms.overflowed;
        answer.ok().filter(|_| !self.gave_up).unwrap_or(Answer::Unknown)
    }

    fn search(&mut self, terms: &mut Terms) -> Result<Answer, GiveUp> {
        loop {
            while let Some((formula, origins)) = self.pending.pop() {
                self.require(terms, None, formula, origins)?;
            }
            if let Some(origins) = self.sat.solve(&mut self.budget)? {
                return Ok(Answer::Unsatisfiable(
                    (0..self.tracked).filter(|&at| origins & origin(at) != 0).collect(),
                ));
            }
            let values = &self.sat.simplex.values;
            if let Some(&(_, column)) =
                self.applications.iter().find(|(_, column)| !values[*column].is_integer())
            {
                // Branch and bound: this clause holds only once its atom has a value.
                let below = self.atom(column, values[column].floor());
                self.budget.spend(200)?;
                self.sat.add_clause(vec![below, !below], 0);
                continue;
            }
            let value = |term: Term| self.columns.get(&term).map_or(0, |&column| values[column].floor());
            let applications: Vec<_> = self.applications.iter().map(|&(term, _)| term).collect();
            let holding = self.quantifiers.iter().filter(|(_, gate)| self.sat.value(*gate) == Some(true));
            let holding: Vec<_> = holding.map(|&(formula, _)| formula).collect();
            let (model, missing) =
                self.lemmas.missing(terms, &applications, &holding, &value, &mut self.budget)?;
            if missing.is_empty() {
                return Ok(Answer::Satisfiable(model));
            }
            for (quantifier, formula) in missing {
                let gate = quantifier.map(|quantifier| self.literals[&quantifier]);
                self.require(terms, gate, formula, 0)?;
            }
        }
    }

    /// Adds clauses which say that the formula holds, if the gate does.
    fn require(
        &mut self,
        terms: &mut Terms,
        gate: Option<Literal>,
        formula: Term,
        origins: Origins,
    ) -> Result<(), GiveUp> {
        self.budget.spend(20)?;
        let opposite = terms.not(formula);
        let options = match (terms.node(formula).clone(), terms.node(opposite).clone()) {
            (Node::And(parts), _) => {
                return parts.iter().try_for_each(|&part| self.require(terms, gate, part, origins));
            }
            (_, Node::And(parts)) => parts.iter().map(|&part| terms.not(part)).collect(),
            _ => vec![formula],
        };
        let mut clause: Vec<_> = gate.iter().map(|&gate| !gate).collect();
        for option in options {
            clause.push(self.literal(terms, option)?);
        }
        self.sat.add_clause(clause, origins);
        Ok(())
    }

    fn literal(&mut self, terms: &mut Terms, formula: Term) -> Result<Literal, GiveUp> {
        if let Some(&known) = self.literals.get(&formula) {
            return Ok(known);
        }
        let opposite = terms.not(formula);
        let literal = match (terms.node(formula).clone(), terms.node(opposite).clone()) {
            (Node::AtMost(form, bound), _) => {
                let column = self.column(terms, form)?;
                self.atom(column, bound)
            }
            (_, Node::AtMost(..)) => !self.literal(terms, opposite)?,
            (Node::ForAll(_), _) => {
                let gate = self.sat.add_variable(None);
                self.quantifiers.push((formula, gate));
                self.lemmas.meet_quantifier(terms, formula);
                gate
            }
            (_, node) => {
                let gate = self.sat.add_variable(None);
                let meaning =
                    if let Node::ForAll(_) = node { self.lemmas.witness(terms, opposite) } else { formula };
                self.require(terms, Some(gate), meaning, 0)?;
                gate
            }
        };
        self.literals.insert(formula, literal);
        Ok(literal)
    }

    /// The literal of `column <= bound`, tied to the nearest bounds of the same column.
    fn atom(&mut self, column: Column, bound: i64) -> Literal {
        let atoms = self.atoms.entry(column).or_default();
        let at = match atoms.binary_search_by_key(&bound, |atom| atom.0) {
            Ok(at) => return atoms[at].1,
            Err(at) => at,
        };
        let literal = self.sat.add_variable(Some((column, bound)));
        if let Some(&(_, tighter)) = atoms[..at].last() {
            self.sat.add_implied(vec![!tighter, literal]);
        }
        if let Some(&(_, looser)) = atoms.get(at) {
            self.sat.add_implied(vec![!literal, looser]);
        }
        atoms.insert(at, (bound, literal));
        literal
    }

    /// The column of a number that has no constant part.
    fn column(&mut self, terms: &mut Terms, term: Term) -> Result<Column, GiveUp> {
        if let Some(&known) = self.columns.get(&term) {
            return Ok(known);
        }
        let node = terms.node(term).clone();
        let column = if let Node::Sum(parts, _) = &node {
            let parts = parts.iter().map(|&(part, factor)| Ok((self.column(terms, part)?, factor)));
            let parts = parts.collect::<Result<Vec<_>, GiveUp>>()?;
            self.sat.simplex.add_row(&parts)?
        } else {
            self.sat.simplex.add_column()
        };
        self.columns.insert(term, column);
        match node {
            Node::If(condition, then, otherwise) => {
                for (case, value) in [(condition, then), (terms.not(condition), otherwise)] {
                    for difference in [terms.subtract(term, value), terms.subtract(value, term)] {
                        let bound = terms.not_positive(difference);
                        self.pending.push((terms.implies(case, bound), 0));
                    }
                }
            }
            Node::Apply(_, arguments) => {
                for &argument in arguments.iter() {
                    for &(part, _) in terms.parts(argument).0.iter() {
                        self.column(terms, part)?;
                    }
                }
                self.applications.push((term, column));
                self.pending.extend(self.lemmas.meet_application(terms, term).map(|lemma| (lemma, 0)));
            }
            _ => {}
        }
        Ok(column)
    }
}
