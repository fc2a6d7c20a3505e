//! The lowered code of a memory program, as a term of `coq/Signals/Program.v`.

use std::collections::HashSet;

use busywait_kernel::certificate::Slice;

use super::file::in_comment;
use super::too_large;
use crate::semantics::program::{Code, Expr, Node, Op, Place, Position, Variable};
use crate::semantics::{Program, Thread};
use crate::syntax::ast::{BinaryOp, Quantifier};
use crate::syntax::{Diagnostic, LineIndex};

/// Nodes, operands, memory cells and first threads together. Coq reads a long term slowly.
const MOST_PARTS: usize = 10_000;
/// Coq reads the operators of one expression by recursion.
const MOST_OPERANDS: usize = 1_000;
const LONGEST_QUOTE: usize = 70;

/// Defines the variables, `code` and `the_program`. With a slice, these are the sliced program's.
pub fn definitions(program: &Program, slice: Option<&Slice>) -> Result<String, Diagnostic> {
    let sliced = slice.map(|slice| slice.apply(&program.code).expect("the kernel accepted the slice"));
    let code = sliced.as_ref().unwrap_or(&program.code);
    within_limits(code)?;
    let writer = Writer { program, code, slice, names: names(&code.variables) };
    let threads: Vec<_> = code.threads.iter().map(|thread| writer.thread(thread.clone())).collect();
    Ok(format!(
        "{variables}
(** A step runs one [visible] node and then every [silent] or [ghost] node that it comes to. After that word
    comes the number of locals, and the last numbers in a node are the positions that may come next. *)
Definition code (position : N) : option node :=
  match position with
{nodes}  | _ => None
  end.

Definition the_program : program := {{|
  node_at := code;
  start_threads := [{threads}];
  start_memory :=
{memory}    []
|}}.
",
        variables = code.variables.iter().zip(&writer.names).map(variable).collect::<String>(),
        nodes = writer.nodes(),
        threads = threads.join(";\n                    "),
        memory = writer.memory(),
    ))
}

fn within_limits(code: &Code) -> Result<(), Diagnostic> {
    let mut parts = code.nodes.len() + code.initial_memory.len() + code.threads.len();
    for expr in code.nodes.iter().flat_map(|node| node.op.expressions()) {
        let mut operands = 0;
        expr.walk(&mut |_| operands += 1);
        if operands > MOST_OPERANDS {
            return Err(too_large(&format!("{MOST_OPERANDS} operands in one expression")));
        }
        parts += operands;
    }
    match parts <= MOST_PARTS {
        true => Ok(()),
        false => {
            Err(too_large(&format!("{MOST_PARTS} commands, operands, memory cells and threads together")))
        }
    }
}

/// No name in the library begins with `var_`, so a variable cannot take the place of one.
fn names(variables: &[Variable]) -> Vec<String> {
    let mut taken = HashSet::new();
    let name = |(index, variable): (usize, &Variable)| {
        let words = variable.name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
        let name = format!("var_{}", words.collect::<Vec<_>>().join("_"));
        if taken.insert(name.clone()) { name } else { format!("{name}'{index}") }
    };
    variables.iter().enumerate().map(name).collect()
}

fn variable((variable, name): (&Variable, &String)) -> String {
    let (Variable { first_cell, low, high, .. }, cells) = (variable, variable.cells().len());
    format!(
        "Definition {name} := {{| first_cell := {first_cell}; cell_count := {cells}; least := {low}; greatest := {high} |}}.\n"
    )
}

struct Writer<'a> {
    program: &'a Program,
    code: &'a Code,
    slice: Option<&'a Slice>,
    names: Vec<String>,
}

impl Writer<'_> {
    fn thread(&self, mut thread: Thread) -> String {
        self.slice.inspect(|slice| slice.forget(&mut thread));
        format!("{{| position := {}; locals := {} |}}", thread.position, numbers(&thread.locals))
    }

    fn memory(&self) -> String {
        let values = |(variable, name): (&Variable, &String)| {
            format!("    (* {name} *) {} ++\n", numbers(&self.code.initial_memory[variable.cells()]))
        };
        self.code.variables.iter().zip(&self.names).map(values).collect()
    }

    fn nodes(&self) -> String {
        let lines = LineIndex::new(&self.program.source.text);
        let (mut text, mut quoted) = (String::new(), None);
        for (position, node) in (0..).zip(&self.code.nodes) {
            if quoted.replace(node.span) != Some(node.span) {
                let source = self.program.text(node.span).lines().next().unwrap_or("");
                let source: String = source.chars().take(LONGEST_QUOTE).collect();
                text += &format!("  (* line {}: {} *)\n", lines.line(node.span.start), in_comment(&source));
            }
            text += &format!("  | {position}%N => Some ({})\n", self.node(position, node));
        }
        text
    }

    fn node(&self, position: Position, node: &Node) -> String {
        let kind = match (node.silent, node.ghost.is_some()) {
            (false, false) => "visible",
            (false, true) => "visible_ghost",
            (true, false) => "silent",
            (true, true) => "ghost",
        };
        let text = format!("{kind} {} ({})", node.slots, self.instruction(&node.op));
        let kept = self.slice.filter(|_| !node.silent).map(|slice| &slice.slots[position as usize]);
        let dropped: Vec<_> =
            (0..node.slots).filter(|&slot| kept.is_some_and(|kept| !kept.contains(slot))).collect();
        if dropped.is_empty() { text } else { format!("forgetting {}%nat ({text})", numbers(&dropped)) }
    }

    fn instruction(&self, op: &Op) -> String {
        let expr = |expr| self.expr(expr);
        match op {
            Op::Seq { next } | Op::Loop { next } | Op::Atomic { next } | Op::Jump { next } => {
                format!("Goto {next}")
            }
            Op::Fork(fork) => format!("Fork {} {}", fork.child, fork.next),
            Op::Exit => "Exit".to_owned(),
            Op::Done { .. } => "Done".to_owned(),
            Op::Write { place, operator: None, value, next } => {
                format!("Write {} {} {next}", self.place(place), expr(value))
            }
            Op::Write { place, operator: Some(operator), value, next } => {
                format!("Update {} {} {} {next}", operator_name(*operator), self.place(place), expr(value))
            }
            Op::Bind { values, next } => {
                let values: Vec<_> =
                    values.iter().map(|(slot, value)| format!("local_gets {slot} {}", expr(value))).collect();
                format!("Bind [{}] {next}", values.join("; "))
            }
            Op::Evaluate { value, next } => format!("Evaluate {} {next}", expr(value)),
            Op::Branch { condition, then: yes, otherwise: no }
            | Op::Await { condition, next: yes, retry: no } => {
                format!("Branch {} {yes} {no}", expr(condition))
            }
            Op::Assert { condition, next } => format!("Assert {} {next}", expr(condition)),
            Op::Either { branches } => format!("Either {}%N", numbers(branches)),
            Op::Choose { slot, low, high, next } => {
                format!("Choose {slot} {} {} {next}", expr(low), expr(high))
            }
            Op::Progress { next } => format!("Progress {next}"),
            Op::ForStart { slot, low, high, body, after } => {
                format!("ForStart {slot} {} {} {body} {after}", expr(low), expr(high))
            }
            Op::ForNext { slot, body, after } => format!("ForNext {slot} {body} {after}"),
        }
    }

    /// The variable and the index, as two arguments.
    fn place(&self, place: &Place) -> String {
        let index = place.index.as_ref().map_or("0".to_owned(), |index| self.expr(index));
        format!("{} {index}", self.names[place.variable as usize])
    }

    /// One word, or else in brackets.
    fn expr(&self, expr: &Expr) -> String {
        let all = |operands: &[Expr]| operands.iter().map(|it| self.expr(it)).collect::<Vec<_>>().join(" ");
        match expr {
            Expr::Constant(value @ 0..) => value.to_string(),
            Expr::Constant(value) => format!("({value})"),
            Expr::Named(index) => self.expr(&Expr::Constant(self.code.constants[*index as usize].value)),
            Expr::Local(slot) => format!("(Local {slot})"),
            Expr::Read(Place { variable, index: None }) => self.names[*variable as usize].clone(),
            Expr::Read(place) => format!("(Read {})", self.place(place)),
            Expr::IndexOf(place) => format!("(IndexOf {})", self.place(place)),
            Expr::Not(operand) => format!("(Not {})", self.expr(operand)),
            Expr::Negate(operand) => format!("(Negate {})", self.expr(operand)),
            Expr::Chain(first, rest) => rest.iter().fold(self.expr(first), |left, (operator, right)| {
                binary(&left, *operator, &self.expr(right))
            }),
            Expr::Conditional(operands) => format!("(Conditional {})", all(&operands[..])),
            Expr::Quantified(Quantifier::All, slot, operands) => {
                format!("(Quantified All {slot} {})", all(&operands[..]))
            }
            Expr::Quantified(Quantifier::Any, slot, operands) => {
                format!("(Quantified Any {slot} {})", all(&operands[..]))
            }
            Expr::Cas(place, operands) => format!("(Cas {} {})", self.place(place), all(&operands[..])),
            Expr::Fetch(operator, place, operand) => {
                format!("(Fetch {} {} {})", operator_name(*operator), self.place(place), self.expr(operand))
            }
            Expr::Swap(place, new) => format!("(Swap {} {})", self.place(place), self.expr(new)),
        }
    }
}

fn binary(left: &str, operator: BinaryOp, right: &str) -> String {
    use BinaryOp::*;
    match operator {
        BitAnd | BitOr | BitXor | ShiftLeft | ShiftRight => {
            format!("(Binary {} {left} {right})", operator_name(operator))
        }
        Remainder => format!("({left} mod {right})"),
        _ => format!("({left} {} {right})", operator.symbol()),
    }
}

/// Coq's type of operators has the same names.
fn operator_name(operator: BinaryOp) -> String {
    format!("{operator:?}")
}

fn numbers(numbers: &[impl ToString]) -> String {
    format!("[{}]", numbers.iter().map(ToString::to_string).collect::<Vec<_>>().join("; "))
}
