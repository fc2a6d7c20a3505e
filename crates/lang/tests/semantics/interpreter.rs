//! Lowering and the stepper, against an interpreter that walks the tree and keeps locals by name.

use busywait_lang::semantics::{Outcome, State};
use busywait_lang::syntax::ast::*;

use crate::program;

#[derive(Clone, Copy)]
enum Value {
    Local(i64),
    Cell(usize),
}

enum Leave {
    Break,
    Continue,
    Return(i64),
    Fault,
}

/// Memory is `var a[3]: -9..9`, and nothing else.
struct Interpreter<'a> {
    ast: &'a Ast,
    memory: Vec<i64>,
    names: Vec<(&'a str, Value)>,
}

impl<'a> Interpreter<'a> {
    fn named(&mut self, name: &str) -> &mut Value {
        &mut self.names.iter_mut().rfind(|(bound, _)| *bound == name).unwrap().1
    }

    fn place(&mut self, target: &'a Target) -> Result<Value, Leave> {
        let Some(index) = &target.index else { return Ok(*self.named(&target.name.text)) };
        let index = self.value(index)?;
        if (0..3).contains(&index) { Ok(Value::Cell(index as usize)) } else { Err(Leave::Fault) }
    }

    fn value(&mut self, expr: &'a Expr) -> Result<i64, Leave> {
        Ok(match &expr.kind {
            ExprKind::Integer(value) => *value,
            ExprKind::Read(target) => match self.place(target)? {
                Value::Local(value) => value,
                Value::Cell(cell) => self.memory[cell],
            },
            ExprKind::Chain(first, rest) => {
                let (left, right) = (self.value(first)?, self.value(&rest[0].1)?);
                match rest[0].0 {
                    BinaryOp::Add => left + right,
                    BinaryOp::Subtract => left - right,
                    BinaryOp::Remainder => left.rem_euclid(right),
                    _ => (left < right).into(),
                }
            }
            ExprKind::Quantified(_, binder, body) => {
                let mut found = 0;
                for index in self.value(&binder.low)?..=self.value(&binder.high)? {
                    self.names.push((&binder.name.text, Value::Local(index)));
                    found = if found == 0 { self.value(body)? } else { 1 };
                    self.names.pop();
                }
                found
            }
            ExprKind::Conditional(parts) => {
                let chosen = if self.value(&parts[0])? != 0 { 1 } else { 2 };
                self.value(&parts[chosen])?
            }
            ExprKind::Call(call) => self.call(call)?,
            _ => unreachable!(),
        })
    }

    fn call(&mut self, Call { callee, arguments }: &'a Call) -> Result<i64, Leave> {
        let Callee::Procedure(name) = callee else { unreachable!() };
        let declaration = self.ast.declarations.iter().find(|it| it.name.text == name.text).unwrap();
        let DeclarationKind::Proc { parameters, body } = &declaration.kind else { unreachable!() };
        let mut names = vec![];
        for (parameter, argument) in parameters.iter().zip(arguments) {
            let value = match &argument.kind {
                ExprKind::Read(target) if parameter.by_ref => self.place(target)?,
                _ => Value::Local(self.value(argument)?),
            };
            names.push((parameter.name.text.as_str(), value));
        }
        let callers = std::mem::replace(&mut self.names, names);
        let result = self.block(body);
        self.names = callers;
        if let Err(Leave::Return(value)) = result { Ok(value) } else { Err(Leave::Fault) }
    }

    fn block(&mut self, block: &'a Block) -> Result<(), Leave> {
        let outer = self.names.len();
        let result = block.items.iter().try_for_each(|item| self.item(item));
        self.names.truncate(outer);
        result
    }

    /// Whether the loop goes on.
    fn round(&mut self, body: &'a Block) -> Result<bool, Leave> {
        match self.block(body) {
            Ok(()) | Err(Leave::Continue) => Ok(true),
            Err(Leave::Break) => Ok(false),
            Err(other) => Err(other),
        }
    }

    fn item(&mut self, item: &'a Item) -> Result<(), Leave> {
        match &item.kind {
            ItemKind::Group(body) | ItemKind::Atomic(body) => self.block(body)?,
            ItemKind::Let { name, value } => {
                let value = self.value(value)?;
                self.names.push((&name.text, Value::Local(value)));
            }
            ItemKind::Assign { target, value, .. } => match (self.place(target)?, self.value(value)?) {
                (Value::Local(_), value) => *self.named(&target.name.text) = Value::Local(value),
                (Value::Cell(cell), value @ -9..=9) => self.memory[cell] = value,
                _ => return Err(Leave::Fault),
            },
            ItemKind::If { arms, otherwise } => {
                for (condition, body) in arms {
                    if self.value(condition)? != 0 {
                        return self.block(body);
                    }
                }
                otherwise.iter().try_for_each(|body| self.block(body))?;
            }
            ItemKind::While { condition, body } => while self.value(condition)? != 0 && self.round(body)? {},
            ItemKind::Loop(body) => while self.round(body)? {},
            ItemKind::For { binder, body } => {
                for index in self.value(&binder.low)?..=self.value(&binder.high)? {
                    self.names.push((&binder.name.text, Value::Local(index)));
                    let goes_on = self.round(body);
                    self.names.pop();
                    if !goes_on? {
                        break;
                    }
                }
            }
            ItemKind::Call(call) => drop(self.call(call)?),
            ItemKind::Break => return Err(Leave::Break),
            ItemKind::Continue => return Err(Leave::Continue),
            ItemKind::Return(value) => return Err(Leave::Return(self.value(value.as_ref().unwrap())?)),
            _ => {}
        }
        Ok(())
    }
}

/// What may be written at a place. `x` and `y` are always locals, and `i` always a number that cannot be assigned.
#[derive(Clone, Copy)]
struct Place {
    depth: u8,
    procedures: u8,
    in_procedure: bool,
    in_loop: bool,
    in_atomic: bool,
}

fn number(random: &mut fastrand::Rng, depth: u8) -> String {
    match random.u8(..if depth == 0 { 2 } else { 6 }) {
        0 => random.u8(..4).to_string(),
        1 => random.choice(["x", "y", "i", "a[0]", "a[1]"]).unwrap().into(),
        2 => format!("a[{} % 3]", number(random, depth - 1)),
        3 => format!("(any(i in 0..2, {} < i) ? 1 : {})", number(random, depth - 1), number(random, 0)),
        _ => format!(
            "({} {} {})",
            number(random, depth - 1),
            random.choice(["+", "-"]).unwrap(),
            number(random, 0)
        ),
    }
}

fn commands(random: &mut fastrand::Rng, place: Place) -> String {
    (0..random.u8(1..4)).map(|_| command(random, place)).collect::<Vec<_>>().join("\n")
}

fn command(random: &mut fastrand::Rng, place: Place) -> String {
    let inner = Place { depth: place.depth.saturating_sub(1), ..place };
    let looping = Place { in_loop: true, ..inner };
    let (e, f, local) = (number(random, 2), number(random, 1), random.choice(["x", "y"]).unwrap());
    let cell = if place.in_procedure && random.bool() { "r".into() } else { format!("a[{f} % 3]") };
    match random.u8(..if place.depth == 0 { 7 } else { 14 }) {
        0 => format!("let {local} = {e}"),
        1 => format!("{local} := {e}"),
        2 if place.in_loop => random.choice(["break", "continue"]).unwrap().into(),
        3 if place.in_procedure => format!("return {e}"),
        4 | 5 if place.procedures > 0 => {
            let call = format!("p{}({e}, {cell}, {f})", random.u8(..place.procedures));
            if random.bool() { call } else { format!("let {local} = {call}") }
        }
        2..7 => format!("{cell} := {e}"),
        7 => format!("if {e} < {f} {{ {} }}", commands(random, inner)),
        8 => {
            let [first, second, third] = [(); 3].map(|()| commands(random, inner));
            format!("if {e} < 1 {{ {first} }} else if {f} < 2 {{ {second} }} else {{ {third} }}")
        }
        9 | 10 => format!("for i in {f} % 2..{e} % 3 {{ {} }}", commands(random, looping)),
        11 => format!("atomic {{ {} }}", commands(random, Place { in_atomic: true, ..inner })),
        12 if !place.in_atomic && random.bool() => {
            format!("let n = 0; while n < 2 {{ n := n + 1; {{ {} }} }}", commands(random, looping))
        }
        12 if !place.in_atomic => {
            format!("let n = 0; loop {{ if 1 < n {{ break }}; n := n + 1; {} }}", commands(random, looping))
        }
        _ => format!("{{ {} }}", commands(random, inner)),
    }
}

#[test]
fn lowered_programs_do_what_their_trees_say() {
    let random = &mut fastrand::Rng::with_seed(2);
    let (mut finished, mut faulted) = (0, 0);
    for _ in 0..3000 {
        let main = Place { depth: 3, procedures: 2, in_procedure: false, in_loop: false, in_atomic: false };
        let mut source = "var a[3]: -9..9 = 0\n".to_string();
        for procedures in 0..2 {
            let body =
                commands(random, Place { depth: 2, procedures, in_procedure: true, in_atomic: true, ..main });
            source +=
                &format!("proc p{procedures}(i, ref r, j) {{ let x = j; let y = 1\n{body}\nreturn x }}\n");
        }
        source += &format!(
            "for i in 1..2 {{ let x = 1; let y = 2\n{}\na[i] := (x + y) % 9 }}",
            commands(random, main)
        );
        let program = program(&source);
        let mut interpreter = Interpreter { ast: &program.source.ast, memory: vec![0; 3], names: vec![] };
        let expected = if interpreter.block(&program.source.ast.main).is_ok() {
            Outcome::Finished
        } else {
            Outcome::Faulted
        };
        let mut state = State::new(&program);
        while state.outcome == Outcome::Running {
            state.step(&program, 0.into()).unwrap();
        }
        assert_eq!((state.outcome, &state.memory), (expected, &interpreter.memory), "{source}");
        *if expected == Outcome::Finished { &mut finished } else { &mut faulted } += 1;
    }
    assert!(finished > 1000 && faulted > 30, "{finished} finished and {faulted} faulted");
}
