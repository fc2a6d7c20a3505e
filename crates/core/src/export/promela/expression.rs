//! Expressions as statements that do their writes and checks in order, and a pure Promela expression.

use super::arithmetic::Bounds;
use super::code::Code;
use super::ltl::buffers;
use super::{Model, ModelLimit};
use crate::semantics::program::{Expr, Place, Slot, VariableKind};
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

/// Which memory and locals the code works on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    Direct,
    /// Reads and writes go through the thread's store buffer.
    Buffered,
    /// Copies of both, to try something out.
    Trial,
}

/// Translates the expressions of one command.
pub struct Translator<'a, 'p> {
    pub model: &'a mut Model<'p>,
    pub code: Code,
    pub access: Access,
    /// What a fault does, if it is not an assertion violation. It ends with a jump.
    on_fault: Option<Code>,
    pub may_fault: bool,
    temporaries: usize,
    /// How many writes to shared memory it has translated.
    writes: usize,
    /// The variables of the `all` and `any` that it is inside, and the index of a property.
    pub bound: Vec<(Slot, Value)>,
}

impl Value {
    pub fn constant(value: i64) -> Result<Self, TooWide> {
        let bounds = Bounds::exactly(value);
        if bounds.fits() { Ok(Self { text: number(value), bounds }) } else { Err(TooWide) }
    }
}

fn number(value: i64) -> String {
    if value < 0 { format!("({value})") } else { value.to_string() }
}

impl<'a, 'p> Translator<'a, 'p> {
    pub fn new(model: &'a mut Model<'p>, access: Access, on_fault: Option<Code>) -> Self {
        let code = Code::default();
        Self { model, code, access, on_fault, may_fault: false, temporaries: 0, writes: 0, bound: vec![] }
    }

    pub fn local(&self, slot: Slot) -> String {
        self.model.local(self.access, slot)
    }

    pub fn value(&mut self, expr: &Expr) -> Result<Value, TooWide> {
        let value = match expr {
            &Expr::Constant(value) => Value::constant(value)?,
            &Expr::Named(index) => Value::constant(self.model.program.code.constants[index as usize].value)?,
            &Expr::Local(slot) => match self.bound.iter().rfind(|bound| bound.0 == slot) {
                Some((_, value)) => value.clone(),
                None => Value { text: self.local(slot), bounds: self.model.slots[slot as usize] },
            },
            Expr::Read(place) => {
                let index = self.index(place)?;
                self.load(place, index.as_ref())
            }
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
                self.code.when(&succeeds.text, stores);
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
        let old = operator.map(|_| {
            let old = self.load(place, index.as_ref());
            if code.is_empty() { old } else { self.keep(old) }
        });
        self.code.append(code);
        if let Some((operator, old)) = operator.zip(old) {
            value = self.apply(operator, old, value);
        }
        let cell = self.cell(place, index.as_ref());
        match self.address(place, index.as_ref()) {
            Some(address) => {
                self.check_range(&value, cell.bounds);
                self.code.append(buffers::write(&address, &value.text));
            }
            None => self.store(&cell, &value),
        }
        Ok(())
    }

    pub fn bind(&mut self, slot: Slot, value: &Value) {
        let bounds = &mut self.model.slots[slot as usize];
        *bounds = bounds.join(value.bounds);
        self.code.line(format!("{} = {};", self.local(slot), value.text));
    }

    /// The two ends of a `for` or a choice. The first is counted up to the second, so it gets the bounds of both.
    pub fn range(&mut self, low: &Expr, high: &Expr) -> Result<(Value, Value), TooWide> {
        let low = self.value(low)?;
        let (low, high) = self.then(low, high)?;
        Ok((Value { bounds: low.bounds.join(high.bounds), ..low }, high))
    }

    /// It is a fault if the condition is false.
    pub fn check(&mut self, condition: &str) {
        self.may_fault = true;
        match self.on_fault.clone() {
            Some(on_fault) => self.code.branch(condition, Code::default(), on_fault),
            None => self.code.line(format!("assert({condition});")),
        }
    }

    /// The model cannot follow the program if the condition is false.
    pub fn check_limit(&mut self, limit: ModelLimit, condition: &str) {
        self.model.limits.insert(limit);
        self.code.line(format!("{0} = {condition}; assert({0});", limit.name()));
    }

    fn temporary(&mut self) -> String {
        self.temporaries += 1;
        self.model.temporaries = self.model.temporaries.max(self.temporaries);
        format!("tmp_{}", self.temporaries - 1)
    }

    /// The value as it is now, whatever is written later.
    pub(super) fn keep(&mut self, value: Value) -> Value {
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
            self.check_range(&index, bounds);
            index.bounds = bounds;
        }
        Ok(Some(index))
    }

    fn cell(&self, place: &Place, index: Option<&Value>) -> Value {
        let name = self.model.variable(self.access, place.variable as usize);
        let text = index.map_or(name.clone(), |index| format!("{name}[{}]", index.text));
        Value { text, bounds: Bounds::of(&self.model.program.code.variables[place.variable as usize]) }
    }

    /// The number of a cell, if it is reached through the store buffer.
    fn address(&self, place: &Place, index: Option<&Value>) -> Option<String> {
        let variable = &self.model.program.code.variables[place.variable as usize];
        let offset = index.map_or(String::new(), |index| format!(" + {}", index.text));
        (self.access == Access::Buffered && variable.kind == VariableKind::Shared)
            .then(|| format!("{}{offset}", variable.first_cell))
    }

    fn load(&mut self, place: &Place, index: Option<&Value>) -> Value {
        let cell = self.cell(place, index);
        let Some(address) = self.address(place, index) else { return cell };
        let value = self.keep(cell);
        self.code.append(buffers::read(&address, &value.text));
        value
    }

    pub(super) fn check_range(
        &mut self,
        Value { text, bounds: known }: &Value,
        Bounds { low, high }: Bounds,
    ) {
        let below = (known.low < low).then(|| format!("{text} >= {}", number(low)));
        let above = (known.high > high).then(|| format!("{text} <= {}", number(high)));
        let tests: Vec<String> = below.into_iter().chain(above).collect();
        if !tests.is_empty() {
            self.check(&tests.join(" && "));
        }
    }

    fn store(&mut self, cell: &Value, value: &Value) {
        self.check_range(value, cell.bounds);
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
        self.code.end_loop();
        Ok(result)
    }
}
