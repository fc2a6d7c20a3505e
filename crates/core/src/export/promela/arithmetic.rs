//! Our operators, which work on 64 bits, in terms of C's on 32 bits.

use super::ModelLimit;
use super::expression::{Translator, Value};
use crate::semantics::program::Variable;
use crate::syntax::ast::BinaryOp;

/// The least and greatest value. A check is left out if they show that it cannot fail.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Bounds {
    pub low: i64,
    pub high: i64,
}

impl Bounds {
    pub const BOOLEAN: Self = Self { low: 0, high: 1 };
    /// Without the least integer, so that negation and division cannot overflow.
    pub const INT: Self = Self { low: -(i32::MAX as i64), high: i32::MAX as i64 };

    pub fn exactly(value: i64) -> Self {
        Self { low: value, high: value }
    }

    /// A ghost may have no range. Arithmetic that would take it beyond 32 bits is checked.
    pub fn of(variable: &Variable) -> Self {
        let bounds = Self { low: variable.low, high: variable.high };
        if variable.kind.is_ghost() { bounds.clamped() } else { bounds }
    }

    pub fn clamped(self) -> Self {
        let [low, high] = [self.low, self.high].map(|end| end.clamp(Self::INT.low, Self::INT.high));
        Self { low, high }
    }

    pub fn join(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    pub fn within(self, other: Self) -> bool {
        self.join(other) == other
    }

    pub fn fits(self) -> bool {
        self.within(Self::INT)
    }

    pub fn magnitude(self) -> i64 {
        self.low.abs().max(self.high.abs())
    }

    pub fn type_name(self) -> &'static str {
        if self.within(Self { low: 0, high: u8::MAX.into() }) {
            "byte"
        } else if self.within(Self { low: i16::MIN.into(), high: i16::MAX.into() }) {
            "short"
        } else {
            "int"
        }
    }
}

impl Translator<'_, '_> {
    pub(super) fn apply(&mut self, operator: BinaryOp, left: Value, right: Value) -> Value {
        let (x, y) = (left.bounds, right.bounds);
        let (symbol, bounds) = match operator {
            BinaryOp::Divide | BinaryOp::Remainder => return self.divide(operator, left, right),
            BinaryOp::Add => ("+", Bounds { low: x.low + y.low, high: x.high + y.high }),
            BinaryOp::Subtract => ("-", Bounds { low: x.low - y.high, high: x.high - y.low }),
            BinaryOp::Multiply => {
                let corners = [x.low * y.high, x.high * y.low, x.high * y.high].map(Bounds::exactly);
                ("*", corners.into_iter().fold(Bounds::exactly(x.low * y.low), Bounds::join))
            }
            BinaryOp::BitAnd | BinaryOp::BitOr | BinaryOp::BitXor => {
                let all_ones = (x.magnitude().max(y.magnitude()) as u64 + 1).next_power_of_two() as i64 - 1;
                let low = if x.low.min(y.low) < 0 { -all_ones - 1 } else { 0 };
                (operator.symbol(), Bounds { low, high: all_ones })
            }
            BinaryOp::ShiftLeft | BinaryOp::ShiftRight => return self.shift(operator, left, right),
            BinaryOp::Equal => ("==", Bounds::BOOLEAN),
            BinaryOp::NotEqual => ("!=", Bounds::BOOLEAN),
            BinaryOp::Less => ("<", Bounds::BOOLEAN),
            BinaryOp::LessOrEqual => ("<=", Bounds::BOOLEAN),
            BinaryOp::Greater => (">", Bounds::BOOLEAN),
            BinaryOp::GreaterOrEqual => (">=", Bounds::BOOLEAN),
            BinaryOp::And => ("&&", Bounds::BOOLEAN),
            BinaryOp::Or => ("||", Bounds::BOOLEAN),
        };
        if bounds.fits() {
            return Value { text: format!("({} {symbol} {})", left.text, right.text), bounds };
        }
        let (a, b, most) = (self.keep(left).text, self.keep(right).text, i32::MAX);
        let fits = match operator {
            BinaryOp::Add => format!("({b} > 0 -> {a} <= {most} - {b} : {a} >= -{most} - {b})"),
            BinaryOp::Subtract => format!("({b} < 0 -> {a} <= {most} + {b} : {a} >= -{most} + {b})"),
            BinaryOp::Multiply => format!("({b} == 0 || {} <= {most} / {})", magnitude(&a), magnitude(&b)),
            _ => format!("(({a} {symbol} {b}) >= -{most})"),
        };
        self.check_limit(ModelLimit::Width, &fits);
        Value { text: format!("({a} {symbol} {b})"), bounds: bounds.clamped() }
    }

    /// We allow a shift by up to 63 places, and C only by up to 31.
    fn shift(&mut self, operator: BinaryOp, left: Value, right: Value) -> Value {
        let (x, most) = (left.bounds, right.bounds.high.clamp(0, 31));
        let bounds = match operator {
            BinaryOp::ShiftLeft => Bounds { low: x.low.min(0) << most, high: x.high.max(0) << most },
            _ => x.join(Bounds::exactly(0)),
        };
        let shifted = |a: &str, b: &str| match operator {
            BinaryOp::ShiftLeft => format!("({a} * (1 << {b}))"),
            _ => format!("({a} >> {b})"),
        };
        if right.bounds.within(Bounds { low: 0, high: 30 }) && bounds.fits() {
            return Value { text: shifted(&left.text, &right.text), bounds };
        }
        let (a, amount) = (self.keep(left).text, self.keep(right));
        self.check_range(&amount, Bounds { low: 0, high: 63 });
        let b = amount.text;
        if operator == BinaryOp::ShiftLeft && !bounds.fits() {
            let fits = format!("({a} == 0 || {b} <= 30 && {} <= {} >> {b})", magnitude(&a), i32::MAX);
            self.check_limit(ModelLimit::Width, &fits);
        }
        let text = format!("({b} > 30 -> ({a} < 0 -> -1 : 0) : {})", shifted(&a, &b));
        Value { text, bounds: bounds.clamped() }
    }

    /// Our division is Euclidean, while C's rounds toward zero.
    fn divide(&mut self, operator: BinaryOp, left: Value, right: Value) -> Value {
        let (x, y) = (left.bounds, right.bounds);
        let natural = x.low >= 0 && y.low > 0;
        let (symbol, bounds) = match operator {
            BinaryOp::Divide => {
                ("/", Bounds { low: if natural { 0 } else { -x.magnitude() }, high: x.magnitude() })
            }
            _ => ("%", Bounds { low: 0, high: (y.magnitude() - 1).max(0) }),
        };
        if natural {
            return Value { text: format!("({} {symbol} {})", left.text, right.text), bounds };
        }
        let (a, b) = (self.keep(left).text, self.keep(right).text);
        if Bounds::exactly(0).within(y) {
            self.check(&format!("{b} != 0"));
        }
        let correction = match operator {
            BinaryOp::Divide => format!("({b} > 0 -> -1 : 1)"),
            _ => magnitude(&b),
        };
        Value { text: format!("({a} {symbol} {b} + ({a} % {b} < 0 -> {correction} : 0))"), bounds }
    }
}

fn magnitude(name: &str) -> String {
    format!("({name} < 0 -> -{name} : {name})")
}
