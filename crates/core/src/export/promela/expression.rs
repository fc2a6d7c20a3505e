//! Expressions as statements that do their writes and checks in order, and a pure Promela expression.

use super::Model;
use super::code::{Bounds, Code};
use crate::semantics::program::{Expr, Place, Slot};
use crate::syntax::ast::{BinaryOp, Quantifier};

/// A longer expression goes into a temporary, since a check repeats it and SPIN's lines are limited.
const LONGEST: usize = 120;

#[derive(Clone)]
pub struct Value {
    /// In parentheses unless it is a name, an element or a number from 0.
    pub text: String,
    pub bounds: Bounds,
}

/// A constant does not fit in 32 bits.
pub struct TooWide;

/// Translates the expressions of one command.
pub struct Translator<'a, 'p> {
    model: &'a mut Model<'p>,
    pub code: Code,
    temporaries: usize,
    /// How many writes to shared memory it has translated.
    writes: usize,
    /// The variables of the `all` and `any` that it is inside.
    bound: Vec<(Slot, Value)>,
}

pub fn local(slot: Slot) -> String {
    format!("local_{slot}")
}

fn number(value: i64) -> String {
    if value < 0 { format!("({value})") } else { value.to_string() }
}

impl<'a, 'p> Translator<'a, 'p> {
    pub fn new(model: &'a mut Model<'p>) -> Self {
        Self { model, code: Code::default(), temporaries: 0, writes: 0, bound: vec![] }
    }

    pub fn value(&mut self, expr: &Expr) -> Result<Value, TooWide> {
        let value = match expr {
            &Expr::Constant(value) if !Bounds::exactly(value).fits() => return Err(TooWide),
            &Expr::Constant(value) => Value { text: number(value), bounds: Bounds::exactly(value) },
            &Expr::Local(slot) => match self.bound.iter().rfind(|bound| bound.0 == slot) {
                Some((_, value)) => value.clone(),
                None => Value { text: local(slot), bounds: self.model.slots[slot as usize] },
            },
            Expr::Named(_) => unreachable!("the export lowers constants to their values"),
            Expr::Read(place) => self.operands(place, [])?.0,
            Expr::IndexOf(place) => self.index(place)?.expect("only an element has an index"),
            Expr::Not(operand) => {
                Value { text: format!("(!{})", self.value(operand)?.text), bounds: Bounds::BOOLEAN }
            }
            Expr::Negate(operand) => {
                let Value { text, bounds } = self.value(operand)?;
                Value { text: format!("(-{text})"), bounds: Bounds { low: -bounds.high, high: -bounds.low } }
            }
            Expr::Chain(first, rest) => {
                let first = self.value(first)?;
                rest.iter().try_fold(first, |left, (operator, right)| self.link(left, *operator, right))?
            }
            Expr::Conditional(operands) => {
                let condition = self.value(&operands[0])?;
                let (then, otherwise) = (self.apart(&operands[1])?, self.apart(&operands[2])?);
                self.choose(&condition, then, otherwise)
            }
            Expr::Quantified(quantifier, slot, operands) => self.quantified(*quantifier, *slot, operands)?,
            Expr::Cas(place, operands) => {
                let (cell, [old, new]) = self.operands(place, [&operands[0], &operands[1]])?;
                let succeeds = self.keep(Value {
                    text: format!("({} == {})", cell.text, old.text),
                    bounds: Bounds::BOOLEAN,
                });
                let before = std::mem::take(&mut self.code);
                self.store(&cell, &new);
                let stores = std::mem::replace(&mut self.code, before);
                self.code.branch(&succeeds.text, stores, Code::default());
                succeeds
            }
            Expr::Fetch(_, place, operand) | Expr::Swap(place, operand) => {
                let (cell, [mut new]) = self.operands(place, [operand])?;
                let old = self.keep(cell.clone());
                if let Expr::Fetch(operator, ..) = expr {
                    new = self.apply(*operator, old.clone(), new);
                }
                self.store(&cell, &new);
                old
            }
        };
        Ok(self.shorten(value))
    }

    pub fn write(&mut self, place: &Place, operator: Option<BinaryOp>, value: &Expr) -> Result<(), TooWide> {
        let index = self.index(place)?;
        let (index, (code, mut value)) = self.before(index, value)?;
        let cell = self.cell(place, index.as_ref());
        let old = operator.map(|_| if code.is_empty() { cell.clone() } else { self.keep(cell.clone()) });
        self.code.append(code);
        if let Some((operator, old)) = operator.zip(old) {
            value = self.apply(operator, old, value);
        }
        self.store(&cell, &value);
        Ok(())
    }

    pub fn bind(&mut self, slot: Slot, value: &Value) {
        let bounds = &mut self.model.slots[slot as usize];
        *bounds = bounds.join(value.bounds);
        self.code.line(format!("{} = {};", local(slot), value.text));
    }

    /// The counter of a `for` goes up to its end, so its slot must hold the values of both.
    pub fn start_for(&mut self, slot: Slot, low: &Expr, high: &Expr) -> Result<(), TooWide> {
        let low = self.value(low)?;
        let (low, high) = self.then(low, high)?;
        self.bind(slot, &Value { bounds: low.bounds.join(high.bounds), ..low });
        self.bind(slot + 1, &high);
        Ok(())
    }

    fn temporary(&mut self) -> String {
        self.temporaries += 1;
        self.model.temporaries = self.model.temporaries.max(self.temporaries);
        format!("tmp_{}", self.temporaries - 1)
    }

    /// The value as it is now, whatever is written later.
    fn keep(&mut self, value: Value) -> Value {
        let text = self.temporary();
        self.code.line(format!("{text} = {};", value.text));
        Value { text, ..value }
    }

    fn shorten(&mut self, value: Value) -> Value {
        if value.text.len() > LONGEST { self.keep(value) } else { value }
    }

    /// An expression with its statements kept apart, for the caller to place.
    fn apart(&mut self, expr: &Expr) -> Result<(Code, Value), TooWide> {
        let before = std::mem::take(&mut self.code);
        let value = self.value(expr)?;
        Ok((std::mem::replace(&mut self.code, before), value))
    }

    /// As [`Self::apart`], and keeps `earlier` safe from the expression's writes.
    fn before(
        &mut self,
        earlier: Option<Value>,
        expr: &Expr,
    ) -> Result<(Option<Value>, (Code, Value)), TooWide> {
        let writes = self.writes;
        let later = self.apart(expr)?;
        Ok((earlier.map(|value| if self.writes > writes { self.keep(value) } else { value }), later))
    }

    /// Two values from left to right.
    fn then(&mut self, left: Value, right: &Expr) -> Result<(Value, Value), TooWide> {
        let (left, (code, right)) = self.before(Some(left), right)?;
        self.code.append(code);
        Ok((left.expect("it was given"), right))
    }

    /// A cell, and the values that are evaluated after its index.
    fn operands<const N: usize>(
        &mut self,
        place: &Place,
        exprs: [&Expr; N],
    ) -> Result<(Value, [Value; N]), TooWide> {
        let mut values: Vec<Value> = self.index(place)?.into_iter().collect();
        for expr in exprs {
            let writes = self.writes;
            let (code, value) = self.apart(expr)?;
            if self.writes > writes {
                values = values.into_iter().map(|earlier| self.keep(earlier)).collect();
            }
            self.code.append(code);
            values.push(value);
        }
        let operands = values.split_off(values.len() - N);
        Ok((self.cell(place, values.first()), std::array::from_fn(|index| operands[index].clone())))
    }

    fn index(&mut self, place: &Place) -> Result<Option<Value>, TooWide> {
        let Some(index) = &place.index else { return Ok(None) };
        let length = self.model.program.code.variables[place.variable as usize].length.unwrap_or(1);
        let (mut index, bounds) = (self.value(index)?, Bounds { low: 0, high: i64::from(length) - 1 });
        if !index.bounds.within(bounds) {
            // SPIN refuses a whole model for a constant index outside its array.
            index = self.keep(index);
            self.check(&index, bounds);
            index.bounds = bounds;
        }
        Ok(Some(index))
    }

    fn cell(&self, place: &Place, index: Option<&Value>) -> Value {
        let name = &self.model.names[place.variable as usize];
        let text = index.map_or(name.clone(), |index| format!("{name}[{}]", index.text));
        Value { text, bounds: Bounds::of(&self.model.program.code.variables[place.variable as usize]) }
    }

    fn check(&mut self, Value { text, bounds: known }: &Value, Bounds { low, high }: Bounds) {
        let below = (known.low < low).then(|| format!("{text} >= {}", number(low)));
        let above = (known.high > high).then(|| format!("{text} <= {}", number(high)));
        let tests: Vec<String> = below.into_iter().chain(above).collect();
        if !tests.is_empty() {
            self.code.line(format!("assert({});", tests.join(" && ")));
        }
    }

    fn store(&mut self, cell: &Value, value: &Value) {
        self.check(value, cell.bounds);
        // SPIN also refuses an element whose index is the element itself, as in `a[a[0]] = 1`.
        let cell = match cell.text.split_once('[') {
            Some((name, index)) if index.contains(name) => {
                let index = Value { text: index[..index.len() - 1].into(), bounds: Bounds::INT };
                format!("{name}[{}]", self.keep(index).text)
            }
            _ => cell.text.clone(),
        };
        self.code.line(format!("{cell} = {};", value.text));
        self.writes += 1;
    }

    fn link(&mut self, left: Value, operator: BinaryOp, right: &Expr) -> Result<Value, TooWide> {
        let value = if let BinaryOp::And | BinaryOp::Or = operator {
            let (code, right) = self.apart(right)?;
            let constant = |value| (Code::default(), Value { text: number(value), bounds: Bounds::BOOLEAN });
            match operator {
                _ if code.is_empty() => self.apply(operator, left, right),
                BinaryOp::And => self.choose(&left, (code, right), constant(0)),
                _ => self.choose(&left, constant(1), (code, right)),
            }
        } else {
            let (left, right) = self.then(left, right)?;
            self.apply(operator, left, right)
        };
        Ok(self.shorten(value))
    }

    fn choose(&mut self, condition: &Value, mut then: (Code, Value), mut otherwise: (Code, Value)) -> Value {
        let bounds = then.1.bounds.join(otherwise.1.bounds);
        if then.0.is_empty() && otherwise.0.is_empty() {
            return Value {
                text: format!("({} -> {} : {})", condition.text, then.1.text, otherwise.1.text),
                bounds,
            };
        }
        let text = self.temporary();
        for (code, value) in [&mut then, &mut otherwise] {
            code.line(format!("{text} = {};", value.text));
        }
        self.code.branch(&condition.text, then.0, otherwise.0);
        Value { text, bounds }
    }

    fn quantified(
        &mut self,
        quantifier: Quantifier,
        slot: Slot,
        operands: &[Expr; 3],
    ) -> Result<Value, TooWide> {
        let low = self.value(&operands[0])?;
        let counter = self.keep(low);
        let high = self.value(&operands[1])?;
        let high = self.keep(high);
        let undecided = i64::from(quantifier == Quantifier::All);
        let result = self.keep(Value { text: number(undecided), bounds: Bounds::BOOLEAN });
        self.bound.push((slot, Value { bounds: counter.bounds.join(high.bounds), ..counter.clone() }));
        let (code, body) = self.apart(&operands[2])?;
        self.bound.pop();
        let (counter, high, text) = (counter.text, high.text, &result.text);
        self.code.line("do");
        self.code.open(format!(":: {counter} <= {high} && {text} == {undecided} ->"));
        self.code.append(code);
        self.code.line(format!("{text} = {};", body.text));
        self.code.line(format!("if :: {counter} == {high} -> break :: else -> {counter}++ fi;"));
        self.code.close(":: else -> break;");
        self.code.line("od;");
        self.code.line("skip;");
        Ok(result)
    }

    fn apply(&mut self, operator: BinaryOp, left: Value, right: Value) -> Value {
        let (x, y) = (left.bounds, right.bounds);
        let (symbol, bounds) = match operator {
            BinaryOp::Divide | BinaryOp::Remainder => return self.divide(operator, left, right),
            BinaryOp::Add => ("+", Bounds { low: x.low + y.low, high: x.high + y.high }),
            BinaryOp::Subtract => ("-", Bounds { low: x.low - y.high, high: x.high - y.low }),
            BinaryOp::Multiply => {
                let corners = [x.low * y.high, x.high * y.low, x.high * y.high].map(Bounds::exactly);
                ("*", corners.into_iter().fold(Bounds::exactly(x.low * y.low), Bounds::join))
            }
            BinaryOp::BitAnd | BinaryOp::BitOr | BinaryOp::BitXor | BinaryOp::ShiftRight => {
                (operator.symbol(), Bounds::INT)
            }
            BinaryOp::ShiftLeft => {
                let scale = 1 << y.high.clamp(0, 32);
                ("<<", Bounds { low: x.low.min(0) * scale, high: x.high.max(0) * scale })
            }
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
            _ => format!("({b} == 0 || {} <= {most} / {})", magnitude(&a), magnitude(&b)),
        };
        self.code.line(format!("fits_32_bits = {fits}; assert(fits_32_bits);"));
        self.model.checks_width = true;
        let clamp = |value: i64| value.clamp(Bounds::INT.low, Bounds::INT.high);
        Value {
            text: format!("({a} {symbol} {b})"),
            bounds: Bounds { low: clamp(bounds.low), high: clamp(bounds.high) },
        }
    }

    /// Ours is Euclidean, and C's rounds toward zero.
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
            self.code.line(format!("assert({b} != 0);"));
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
