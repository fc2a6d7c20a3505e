//! The interpreter's expressions. Calls and choices run first, and then the rest from left to right.

use busywait_lang::semantics::Outcome;
use busywait_lang::syntax::ast::*;

use super::world::{Flow, Leave, Thread, Value};

/// The range of every shared number, and the length of every array.
const RANGE: std::ops::RangeInclusive<i64> = -9..=9;
const LENGTH: i64 = 3;

pub fn apply(operator: BinaryOp, a: i64, b: i64) -> Option<i64> {
    use BinaryOp::*;
    let (a, b) = (i128::from(a), i128::from(b));
    let exact = match operator {
        Add => a + b,
        Subtract => a - b,
        Multiply => a * b,
        Divide => a.checked_div_euclid(b)?,
        Remainder => a.checked_rem_euclid(b)?,
        BitAnd | And => a & b,
        BitOr | Or => a | b,
        BitXor => a ^ b,
        ShiftLeft | ShiftRight if !(0..64).contains(&b) => return None,
        ShiftLeft => a * (1 << b),
        ShiftRight => a.div_euclid(1 << b),
        Equal => (a == b).into(),
        NotEqual => (a != b).into(),
        Less => (a < b).into(),
        LessOrEqual => (a <= b).into(),
        Greater => (a > b).into(),
        GreaterOrEqual => (a >= b).into(),
    };
    exact.try_into().ok()
}

fn parts(expr: &Expr) -> Vec<&Expr> {
    match &expr.kind {
        ExprKind::Read(target) => Vec::from_iter(target.index.as_deref()),
        ExprKind::Not(part) | ExprKind::Negate(part) | ExprKind::Complement(part) => vec![part],
        ExprKind::Chain(first, rest) => [&**first].into_iter().chain(rest.iter().map(|(_, it)| it)).collect(),
        ExprKind::Conditional(parts) => parts.iter().collect(),
        ExprKind::Quantified(_, binder, body) => vec![&binder.low, &binder.high, body],
        ExprKind::Call(call) => call.arguments.iter().collect(),
        _ => vec![],
    }
}

pub fn target_of(expr: &Expr) -> &Target {
    let ExprKind::Read(target) = &expr.kind else { unreachable!("it names a variable") };
    target
}

impl<'a> Thread<'a> {
    pub fn named(&mut self, name: &str) -> Option<&mut Value> {
        self.names.iter_mut().rfind(|(bound, _)| *bound == name).map(|(_, value)| value)
    }

    /// An index that is out of range is found only when the cell is used.
    pub async fn place(&mut self, target: &'a Target) -> Flow<Value> {
        if let Some(value) = self.named(&target.name.text) {
            return Ok(value.clone());
        }
        let mut cell = target.name.text.clone();
        if let Some(index) = &target.index {
            let index = self.value(index).await?;
            cell += &if (0..LENGTH).contains(&index) { format!("[{index}]") } else { "[?]".into() };
        }
        Ok(Value::Cell(target.field.iter().fold(cell, |cell, field| format!("{cell}.{}", field.text))))
    }

    pub async fn cell(&mut self, expr: &'a Expr) -> Flow<String> {
        let Value::Cell(cell) = self.place(target_of(expr)).await? else { unreachable!("it is shared") };
        if cell.contains('?') { self.stop(Outcome::Faulted).await } else { Ok(cell) }
    }

    /// One access to memory. It gives the old value, and writes what `change` makes of that.
    pub async fn access(&mut self, cell: &str, change: impl FnOnce(i64) -> Option<i64>) -> Flow<i64> {
        self.act().await;
        let old = self.world.borrow().memory.get(cell).copied().unwrap_or(0);
        let Some(new) = change(old).filter(|new| RANGE.contains(new) && !cell.contains('?')) else {
            return self.stop(Outcome::Faulted).await;
        };
        self.world.borrow_mut().memory.insert(cell.into(), new);
        self.must_pause = self.world.borrow().splits_accesses && !self.is_atomic;
        Ok(old)
    }

    pub async fn or_fault(&mut self, value: Option<i64>) -> Flow<i64> {
        match value {
            Some(value) => Ok(value),
            None => self.stop(Outcome::Faulted).await,
        }
    }

    fn is_early(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Choose(_) => true,
            ExprKind::Call(Call { callee: Callee::Procedure(name), .. }) => {
                name.text == "trylock" || self.declaration(&name.text).is_some()
            }
            ExprKind::Call(Call { callee: Callee::Increment { .. }, arguments }) => {
                let is_local = ["x", "y"].contains(&&*target_of(&arguments[0]).name.text);
                is_local || self.world.borrow().splits_accesses && !self.is_atomic
            }
            _ => false,
        }
    }

    fn has_early(&self, expr: &Expr) -> bool {
        self.is_early(expr) || parts(expr).into_iter().any(|part| self.has_early(part))
    }

    /// Runs the calls and choices, with whatever decides whether they are reached.
    pub async fn prepare(&mut self, expr: &'a Expr) -> Flow {
        let parts = parts(expr);
        let guarded = match &expr.kind {
            ExprKind::Chain(_, rest) if matches!(rest[0].0, BinaryOp::And | BinaryOp::Or) => &parts[1..],
            ExprKind::Conditional(_) => &parts[1..],
            ExprKind::Quantified(..) => &parts[2..],
            _ => &[],
        };
        if !self.is_early(expr) && !guarded.iter().any(|part| self.has_early(part)) {
            for part in parts {
                Box::pin(self.prepare(part)).await?;
            }
            return Ok(());
        }
        self.world.borrow_mut().steps = None;
        self.step();
        let value = Box::pin(self.evaluate(expr, true)).await?;
        self.early.push((expr, value));
        self.step();
        Ok(())
    }

    pub async fn value(&mut self, expr: &'a Expr) -> Flow<i64> {
        match self.early.iter().rposition(|(early, _)| std::ptr::eq(*early, expr)) {
            Some(index) => Ok(self.early.remove(index).1),
            None => Box::pin(self.evaluate(expr, false)).await,
        }
    }

    /// An operand whose own calls have not run yet if `is_early`.
    async fn operand(&mut self, expr: &'a Expr, is_early: bool) -> Flow<i64> {
        if is_early {
            self.prepare(expr).await?;
        }
        self.value(expr).await
    }

    async fn evaluate(&mut self, expr: &'a Expr, is_early: bool) -> Flow<i64> {
        Ok(match &expr.kind {
            ExprKind::Integer(value) => *value,
            ExprKind::Boolean(value) => (*value).into(),
            ExprKind::Read(target) => match self.place(target).await? {
                Value::Cell(cell) => self.access(&cell, Some).await?,
                Value::Local(value) => value,
                Value::Thread(_) => unreachable!("a thread is no value"),
            },
            ExprKind::Not(operand) => 1 - self.value(operand).await?,
            ExprKind::Complement(operand) => !self.value(operand).await?,
            ExprKind::Negate(operand) => {
                let value = self.value(operand).await?;
                self.or_fault(value.checked_neg()).await?
            }
            ExprKind::Chain(first, rest) => {
                let mut left = self.operand(first, is_early).await?;
                for (operator, right) in rest {
                    if matches!((operator, left), (BinaryOp::And, 0) | (BinaryOp::Or, 1)) {
                        break;
                    }
                    let right = self.operand(right, is_early).await?;
                    left = self.or_fault(apply(*operator, left, right)).await?;
                }
                left
            }
            ExprKind::Conditional(parts) => {
                let chosen = 2 - self.operand(&parts[0], is_early).await?;
                if is_early {
                    self.step();
                }
                self.operand(&parts[chosen as usize], is_early).await?
            }
            ExprKind::Quantified(quantifier, binder, body) => {
                let undecided = i64::from(*quantifier == Quantifier::All);
                for index in self.value(&binder.low).await?..=self.value(&binder.high).await? {
                    if is_early {
                        self.step();
                    }
                    self.names.push((&binder.name.text, Value::Local(index)));
                    let value = self.operand(body, is_early).await?;
                    self.names.pop();
                    if value != undecided {
                        return Ok(value);
                    }
                }
                undecided
            }
            ExprKind::Choose(ends) => {
                let (low, high) = (self.value(&ends[0]).await?, self.value(&ends[1]).await?);
                self.act().await;
                low + self.world.borrow_mut().choose((high - low + 1) as usize) as i64
            }
            ExprKind::Call(call) => self.call(call).await?,
            ExprKind::At(..) => unreachable!("only properties have it"),
        })
    }

    pub async fn call(&mut self, Call { callee, arguments }: &'a Call) -> Flow<i64> {
        let name = match callee {
            Callee::Cas => "cas",
            Callee::Faa => "fetch_add",
            Callee::Swap => "exchange",
            Callee::Increment { by, gives_new } => {
                return Ok(self.increment(&arguments[0], *by).await? + if *gives_new { *by } else { 0 });
            }
            Callee::Procedure(name) => &name.text,
        };
        if let Some(DeclarationKind::Proc { parameters, body }) = self.declaration(name) {
            return Box::pin(self.procedure(parameters, body, arguments)).await;
        }
        if ["lock", "unlock", "trylock", "wait", "signal", "notify", "notify_all"].contains(&name) {
            return Box::pin(self.lock_operation(name, arguments)).await;
        }
        let Value::Cell(cell) = self.place(target_of(&arguments[0])).await? else {
            unreachable!("it is shared")
        };
        let mut values = vec![];
        for argument in &arguments[1..] {
            values.push(self.value(argument).await?);
        }
        let change = |old| match name {
            "cas" => Some(if old == values[0] { values[1] } else { old }),
            "exchange" => Some(values[0]),
            "test_and_set" => Some(1),
            "waiting" => Some(old),
            "fetch_add" => apply(BinaryOp::Add, old, values[0]),
            "fetch_sub" => apply(BinaryOp::Subtract, old, values[0]),
            "fetch_or" => Some(old | values[0]),
            "fetch_and" => Some(old & values[0]),
            _ => unreachable!("there is no `{name}`"),
        };
        let old = self.access(&cell, change).await?;
        Ok(if name == "cas" { (old == values[0]).into() } else { old })
    }

    /// Gives the old value.
    async fn increment(&mut self, target: &'a Expr, by: i64) -> Flow<i64> {
        if self.world.borrow().splits_accesses && !self.is_atomic {
            self.prepare(target).await?;
        }
        match self.place(target_of(target)).await? {
            Value::Cell(cell) => {
                let old = self.access(&cell, Some).await?;
                self.access(&cell, |_| Some(old + by)).await.map(|_| old)
            }
            Value::Local(old) => {
                let new = self.or_fault(old.checked_add(by)).await?;
                *self.named(&target_of(target).name.text).unwrap() = Value::Local(new);
                Ok(old)
            }
            Value::Thread(_) => unreachable!("a thread is no value"),
        }
    }

    async fn procedure(
        &mut self,
        parameters: &'a [Parameter],
        body: &'a Block,
        arguments: &'a [Expr],
    ) -> Flow<i64> {
        if !arguments.is_empty() {
            self.step();
        }
        for argument in arguments {
            self.prepare(argument).await?;
        }
        let mut names = vec![];
        for (Parameter { name, by_ref }, argument) in parameters.iter().zip(arguments) {
            let value = if *by_ref {
                self.place(target_of(argument)).await?
            } else {
                Value::Local(self.value(argument).await?)
            };
            names.push((name.text.as_str(), value));
        }
        // A `ref` is no access, so its index is checked after the reads of the other arguments.
        if names.iter().any(|(_, value)| matches!(value, Value::Cell(cell) if cell.contains('?'))) {
            return self.stop(Outcome::Faulted).await;
        }
        let callers = std::mem::replace(&mut self.names, names);
        let result = self.block(body).await;
        self.names = callers;
        match result {
            Err(Leave::Return(value)) => Ok(value),
            other => other.map(|()| 0),
        }
    }
}
