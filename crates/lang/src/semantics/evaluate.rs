//! The values of expressions, from left to right.

use super::memory::Memory;
use super::program::{Cell, Code, Expr, Place, Slot, VariableKind};
use super::stop::{FaultKind, Limit, Stop};
use crate::limits;
use crate::syntax::ast::{BinaryOp, Quantifier};

/// The value of one expression. `locals` is as it was afterwards, and `work` has grown by the operations used.
pub fn evaluate(
    code: &Code,
    expr: &Expr,
    locals: &mut Vec<i64>,
    memory: &mut impl Memory,
    work: &mut usize,
) -> Result<i64, Stop> {
    let mut buffer = vec![];
    let mut evaluator = Evaluator::new(code, locals, &mut buffer, memory);
    let value = evaluator.value(expr);
    *work = work.saturating_add(evaluator.work);
    value
}

/// What one step works on.
pub(super) struct Evaluator<'a, M> {
    pub code: &'a Code,
    pub locals: &'a mut Vec<i64>,
    buffer: &'a mut Vec<(Cell, i64)>,
    /// Whether a plain write goes into the store buffer.
    pub buffers: bool,
    memory: &'a mut M,
    pub work: usize,
}

impl<'a, M: Memory> Evaluator<'a, M> {
    pub fn new(
        code: &'a Code,
        locals: &'a mut Vec<i64>,
        buffer: &'a mut Vec<(Cell, i64)>,
        memory: &'a mut M,
    ) -> Self {
        Self { code, locals, buffer, buffers: false, memory, work: 0 }
    }

    pub fn count_work(&mut self) -> Result<(), Stop> {
        self.work += 1;
        if self.work > limits::STEP_WORK { Err(Stop::Limit(Limit::StepWork)) } else { Ok(()) }
    }

    pub fn holds(&mut self, condition: &Expr) -> Result<bool, Stop> {
        Ok(self.value(condition)? != 0)
    }

    pub fn value(&mut self, expr: &Expr) -> Result<i64, Stop> {
        crate::needs::memory();
        self.count_work()?;
        Ok(match expr {
            Expr::Constant(value) => *value,
            Expr::Named(index) => self.code.constants[*index as usize].value,
            Expr::Local(slot) => self.locals[*slot as usize],
            Expr::Read(place) => {
                let cell = self.cell(place)?;
                self.read(cell)
            }
            Expr::IndexOf(place) => {
                i64::from(self.cell(place)? - self.code.variables[place.variable as usize].first_cell)
            }
            Expr::Not(operand) => i64::from(!self.holds(operand)?),
            Expr::Negate(operand) => self.value(operand)?.checked_neg().ok_or(FaultKind::Overflow)?,
            Expr::Chain(first, rest) => self.chain(first, rest)?,
            Expr::Conditional(operands) => {
                let [condition, then, otherwise] = &**operands;
                let chosen = if self.holds(condition)? { then } else { otherwise };
                self.value(chosen)?
            }
            Expr::Quantified(quantifier, slot, operands) => {
                let in_scope = self.locals.len();
                let result = self.quantified(*quantifier, *slot, operands);
                self.locals.truncate(in_scope);
                i64::from(result?)
            }
            Expr::Cas(place, operands) => {
                let (cell, old, new) =
                    (self.cell(place)?, self.value(&operands[0])?, self.value(&operands[1])?);
                i64::from(self.update(place, cell, |found| Ok((found == old).then_some(new)))? == old)
            }
            Expr::Fetch(operator, place, amount) => {
                let (cell, amount) = (self.cell(place)?, self.value(amount)?);
                self.update(place, cell, |old| apply(*operator, old, amount).map(Some))?
            }
            Expr::Swap(place, new) => {
                let (cell, new) = (self.cell(place)?, self.value(new)?);
                self.update(place, cell, |_| Ok(Some(new)))?
            }
        })
    }

    pub fn write(&mut self, place: &Place, operator: Option<BinaryOp>, value: &Expr) -> Result<(), Stop> {
        let cell = self.cell(place)?;
        let new = match operator {
            Some(operator) => apply(operator, self.read(cell), self.value(value)?)?,
            None => self.value(value)?,
        };
        let new = in_range(self.code, place, cell, new)?;
        if self.buffers && self.code.variables[place.variable as usize].kind == VariableKind::Shared {
            self.buffer.push((cell, new));
        } else {
            self.memory.write(cell, new);
        }
        Ok(())
    }

    /// The least value of a choice, and how many values it has.
    pub fn choices(&mut self, low: &Expr, high: &Expr) -> Result<(i64, u32), Stop> {
        let (low, high) = (self.value(low)?, self.value(high)?);
        match high.abs_diff(low) {
            _ if low > high => Err(FaultKind::EmptyChoice { low, high }.into()),
            width if width >= limits::CHOICES as u64 => Err(Stop::Limit(Limit::Choices)),
            width => Ok((low, width as u32 + 1)),
        }
    }

    /// A thread sees its own latest write before anybody else does.
    fn read(&mut self, cell: Cell) -> i64 {
        match self.buffer.iter().rfind(|(written, _)| *written == cell) {
            Some(&(_, value)) => {
                self.memory.forwarded(cell);
                value
            }
            None => self.memory.read(cell),
        }
    }

    pub fn bind(&mut self, slot: Slot, value: i64) {
        if self.locals.len() <= slot as usize {
            self.locals.resize(slot as usize + 1, 0);
        }
        self.locals[slot as usize] = value;
    }

    fn chain(&mut self, first: &Expr, rest: &[(BinaryOp, Expr)]) -> Result<i64, Stop> {
        let mut left = self.value(first)?;
        for (operator, right) in rest {
            let settled = matches!((operator, left), (BinaryOp::And, 0) | (BinaryOp::Or, 1));
            if !settled {
                left = apply(*operator, left, self.value(right)?)?;
            }
        }
        Ok(left)
    }

    fn quantified(&mut self, quantifier: Quantifier, slot: Slot, operands: &[Expr; 3]) -> Result<bool, Stop> {
        let [low, high, body] = operands;
        let decisive = quantifier == Quantifier::Any;
        for index in self.value(low)?..=self.value(high)? {
            self.bind(slot, index);
            if self.holds(body)? == decisive {
                return Ok(decisive);
            }
        }
        Ok(!decisive)
    }

    fn cell(&mut self, place: &Place) -> Result<Cell, Stop> {
        let variable = &self.code.variables[place.variable as usize];
        let Some(index) = &place.index else { return Ok(variable.first_cell) };
        let index = self.value(index)?;
        if !(0..i64::from(variable.length.unwrap_or(1))).contains(&index) {
            return Err(FaultKind::Index { variable: place.variable, index }.into());
        }
        Ok(variable.first_cell + index as Cell)
    }

    fn update(
        &mut self,
        place: &Place,
        cell: Cell,
        change: impl FnOnce(i64) -> Result<Option<i64>, FaultKind>,
    ) -> Result<i64, FaultKind> {
        let code = self.code;
        self.memory.update(cell, |old| change(old)?.map(|new| in_range(code, place, cell, new)).transpose())
    }
}

fn in_range(code: &Code, place: &Place, cell: Cell, value: i64) -> Result<i64, FaultKind> {
    let variable = &code.variables[place.variable as usize];
    if (variable.low..=variable.high).contains(&value) {
        Ok(value)
    } else {
        Err(FaultKind::Range { cell, value })
    }
}

pub(super) fn apply(operator: BinaryOp, left: i64, right: i64) -> Result<i64, FaultKind> {
    let result = match operator {
        BinaryOp::Divide | BinaryOp::Remainder if right == 0 => return Err(FaultKind::DivisionByZero),
        BinaryOp::Add => left.checked_add(right),
        BinaryOp::Subtract => left.checked_sub(right),
        BinaryOp::Multiply => left.checked_mul(right),
        BinaryOp::Divide => left.checked_div_euclid(right),
        // The one quotient that overflows has remainder 0, which fits.
        BinaryOp::Remainder => Some(left.wrapping_rem_euclid(right)),
        BinaryOp::Equal => Some((left == right).into()),
        BinaryOp::NotEqual => Some((left != right).into()),
        BinaryOp::Less => Some((left < right).into()),
        BinaryOp::LessOrEqual => Some((left <= right).into()),
        BinaryOp::Greater => Some((left > right).into()),
        BinaryOp::GreaterOrEqual => Some((left >= right).into()),
        BinaryOp::And | BinaryOp::BitAnd => Some(left & right),
        BinaryOp::Or | BinaryOp::BitOr => Some(left | right),
        BinaryOp::BitXor => Some(left ^ right),
        BinaryOp::ShiftLeft | BinaryOp::ShiftRight if !(0..64).contains(&right) => {
            return Err(FaultKind::Shift { amount: right });
        }
        BinaryOp::ShiftLeft => (i128::from(left) << right).try_into().ok(),
        BinaryOp::ShiftRight => Some(left >> right),
    };
    result.ok_or(FaultKind::Overflow)
}
