//! What an expression gives, writes and faults on, as terms. It follows the stepper's `evaluate`.

use busywait_lang::semantics::program::{Expr, Place, Slot};
use busywait_lang::syntax::Span;
use busywait_lang::syntax::ast::{BinaryOp, Quantifier};
use busywait_solver::{Exact, Term};

use super::system::{State, System};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Fault {
    Assertion,
    /// These two name a variable.
    Index(u32),
    Range(u32),
    Division,
    Shift,
    EmptyChoice,
}

/// One way through a step, so far. Booleans are the numbers 0 and 1.
#[derive(Clone)]
pub struct Evaluation {
    pub state: State,
    /// When this way is taken.
    pub path: Term,
    /// When the operand at hand is evaluated at all.
    guard: Term,
    /// Whether a fault ends the run, so that what follows may assume that there was none.
    pub faults_stop: bool,
    /// Each with the formula that says when it happens.
    pub faults: Vec<(Fault, Term)>,
    pub span: Span,
}

impl System {
    /// The value of an expression that writes nothing, and when it has no fault.
    pub fn evaluate(&mut self, expr: &Expr, state: &State) -> (Term, Term) {
        let mut evaluation = Evaluation::new(state.clone());
        let value = evaluation.value(self, expr);
        let safe: Vec<_> = evaluation.faults.iter().map(|fault| self.terms.not(fault.1)).collect();
        (value, self.terms.and(&safe))
    }

    pub(super) fn truth(&mut self, value: Term) -> Term {
        self.terms.at_most(Term::ONE, value)
    }

    pub(super) fn number(&mut self, formula: Term) -> Term {
        self.terms.choose(formula, Term::ONE, Term::ZERO)
    }
}

impl Evaluation {
    pub fn new(state: State) -> Self {
        Self {
            state,
            path: Term::TRUE,
            guard: Term::TRUE,
            faults_stop: false,
            faults: vec![],
            span: Span::default(),
        }
    }

    pub fn require(&mut self, system: &mut System, fault: Fault, safe: Term) {
        let safe = system.terms.implies(self.guard, safe);
        let fails = system.terms.not(safe);
        self.faults.push((fault, system.terms.and(&[self.path, fails])));
        if self.faults_stop {
            self.path = system.terms.and(&[self.path, safe]);
        }
    }

    pub fn holds(&mut self, system: &mut System, condition: &Expr) -> Term {
        let value = self.value(system, condition);
        system.truth(value)
    }

    fn value_if(&mut self, system: &mut System, reached: Term, expr: &Expr) -> Term {
        let outer = self.guard;
        self.guard = system.terms.and(&[outer, reached]);
        let value = self.value(system, expr);
        self.guard = outer;
        value
    }

    pub fn value(&mut self, system: &mut System, expr: &Expr) -> Term {
        match expr {
            Expr::Constant(value) => system.terms.number(*value),
            Expr::Named(constant) => system.constants[*constant as usize],
            Expr::Local(slot) => self.state.locals[*slot as usize],
            Expr::Read(place) => {
                let index = self.index(system, place);
                self.read(system, place, index)
            }
            Expr::IndexOf(place) => self.index(system, place).unwrap_or(Term::ZERO),
            Expr::Not(operand) => {
                let holds = self.holds(system, operand);
                system.terms.choose(holds, Term::ZERO, Term::ONE)
            }
            Expr::Negate(operand) => {
                let value = self.value(system, operand);
                system.terms.subtract(Term::ZERO, value)
            }
            Expr::Chain(first, rest) => {
                let first = self.value(system, first);
                rest.iter().fold(first, |left, (operator, right)| {
                    let reached = match operator {
                        BinaryOp::And => system.truth(left),
                        BinaryOp::Or => system.terms.at_most(left, Term::ZERO),
                        _ => Term::TRUE,
                    };
                    let right = self.value_if(system, reached, right);
                    self.apply(system, *operator, left, right)
                })
            }
            Expr::Conditional(operands) => {
                let holds = self.holds(system, &operands[0]);
                let fails = system.terms.not(holds);
                let (then, otherwise) =
                    (self.value_if(system, holds, &operands[1]), self.value_if(system, fails, &operands[2]));
                system.terms.choose(holds, then, otherwise)
            }
            Expr::Quantified(quantifier, slot, operands) => {
                self.quantified(system, *quantifier, *slot, operands)
            }
            Expr::Cas(place, operands) => {
                let index = self.index(system, place);
                let (expected, new) = (self.value(system, &operands[0]), self.value(system, &operands[1]));
                let (old, outer) = (self.read(system, place, index), self.guard);
                let succeeds = system.terms.equal(old, expected);
                self.guard = system.terms.and(&[outer, succeeds]);
                self.write(system, place, index, new);
                self.guard = outer;
                system.number(succeeds)
            }
            Expr::Fetch(_, place, operand) | Expr::Swap(place, operand) => {
                let (index, mut new) = (self.index(system, place), self.value(system, operand));
                let old = self.read(system, place, index);
                if let Expr::Fetch(operator, ..) = expr {
                    new = self.apply(system, *operator, old, new);
                }
                self.write(system, place, index, new);
                old
            }
        }
    }

    fn quantified(
        &mut self,
        system: &mut System,
        quantifier: Quantifier,
        slot: Slot,
        operands: &[Expr; 3],
    ) -> Term {
        let bounds = [[self.value(system, &operands[0]), self.value(system, &operands[1])]];
        if operands[2].contains(&Expr::is_update) {
            system.refuse(self.span, "a read-modify-write inside `all` or `any`");
        }
        let mut faults = vec![];
        let never_decides = system.for_all(&bounds, &mut |system, index| {
            let mut inner = Self::new(self.state.clone());
            inner.bind(slot, index[0]);
            let holds = inner.holds(system, &operands[2]);
            faults = inner.faults;
            if quantifier == Quantifier::All { holds } else { system.terms.not(holds) }
        });
        // The stepper stops at the first index that decides. So a fault at a later one is possible, but not certain.
        let stops = std::mem::replace(&mut self.faults_stop, false);
        for (fault, fails) in faults {
            let safe = system.for_all(&bounds, &mut |system, _| system.terms.not(fails));
            self.require(system, fault, safe);
        }
        self.faults_stop = stops;
        let holds =
            if quantifier == Quantifier::All { never_decides } else { system.terms.not(never_decides) };
        system.number(holds)
    }

    pub fn bind(&mut self, slot: Slot, value: Term) {
        let locals = &mut self.state.locals;
        locals.resize(locals.len().max(slot as usize + 1), Term::ZERO);
        locals[slot as usize] = value;
    }

    pub fn index(&mut self, system: &mut System, place: &Place) -> Option<Term> {
        let index = self.value(system, place.index.as_ref()?);
        let last = system.shapes[place.variable as usize].last;
        let inside = system.terms.between(Term::ZERO, index, last.unwrap_or(Term::ZERO));
        self.require(system, Fault::Index(place.variable), inside);
        last.and(Some(index))
    }

    pub fn read(&mut self, system: &mut System, place: &Place, index: Option<Term>) -> Term {
        system.at(self.state.memory[place.variable as usize], &[index.unwrap_or(Term::ZERO)])
    }

    pub fn write(&mut self, system: &mut System, place: &Place, index: Option<Term>, value: Term) {
        let shape = system.shapes[place.variable as usize];
        if let Some([low, high]) = shape.range {
            let inside = system.terms.between(low, value, high);
            self.require(system, Fault::Range(place.variable), inside);
        }
        let hits = shape
            .last
            .map_or(Term::TRUE, |_| system.terms.equal(system.indices[0], index.unwrap_or(Term::ZERO)));
        let (hits, cell) =
            (system.terms.and(&[self.guard, hits]), &mut self.state.memory[place.variable as usize]);
        *cell = system.terms.choose(hits, value, *cell);
    }

    pub fn apply(&mut self, system: &mut System, operator: BinaryOp, left: Term, right: Term) -> Term {
        if matches!(operator, BinaryOp::Divide | BinaryOp::Remainder) {
            let is_zero = system.terms.equal(right, Term::ZERO);
            let safe = system.terms.not(is_zero);
            self.require(system, Fault::Division, safe);
        }
        if matches!(operator, BinaryOp::ShiftLeft | BinaryOp::ShiftRight) {
            let most = system.terms.number(63);
            let safe = system.terms.between(Term::ZERO, right, most);
            self.require(system, Fault::Shift, safe);
        }
        // The solver knows these only for particular numbers.
        let mut bitwise = |name: &str, exact: Exact| {
            let function = system.function(name, usize::MAX, Some(exact));
            system.terms.apply(function, &[left, right])
        };
        let formula = match operator {
            BinaryOp::BitAnd => return bitwise("bitand", |a, b| Some(a & b)),
            BinaryOp::BitOr => return bitwise("bitor", |a, b| Some(a | b)),
            BinaryOp::BitXor => return bitwise("bitxor", |a, b| Some(a ^ b)),
            BinaryOp::ShiftLeft => {
                return bitwise("shiftleft", |a, b| a.checked_mul(2i64.checked_pow(b.try_into().ok()?)?));
            }
            BinaryOp::ShiftRight => return bitwise("shiftright", |a, b| a.checked_shr(b.try_into().ok()?)),
            BinaryOp::Add => return system.terms.add(left, right),
            BinaryOp::Subtract => return system.terms.subtract(left, right),
            BinaryOp::Multiply => return system.terms.multiply(left, right),
            BinaryOp::Divide => return system.terms.quotient(left, right),
            BinaryOp::Remainder => return system.terms.remainder(left, right),
            BinaryOp::Equal => system.terms.equal(left, right),
            BinaryOp::NotEqual => {
                let equal = system.terms.equal(left, right);
                system.terms.not(equal)
            }
            BinaryOp::Less => system.terms.less(left, right),
            BinaryOp::LessOrEqual => system.terms.at_most(left, right),
            BinaryOp::Greater => system.terms.less(right, left),
            BinaryOp::GreaterOrEqual => system.terms.at_most(right, left),
            BinaryOp::And | BinaryOp::Or => {
                let both = [system.truth(left), system.truth(right)];
                if operator == BinaryOp::And { system.terms.and(&both) } else { system.terms.or(&both) }
            }
        };
        system.number(formula)
    }
}
