//! One thread's code as a proctype.

use std::collections::{BTreeMap, BTreeSet};

use super::code::{Bounds, Code};
use super::expression::{TooWide, Translator, local};
use super::{MOST_BYTES, Model, names, too_wide};
use crate::semantics::Position;
use crate::semantics::program::{Node, Op, Slot};
use crate::syntax::Diagnostic;

/// Deeper `if`s within one step become jumps.
const NESTING: usize = 8;

pub struct Process<'a, 'p> {
    model: &'a mut Model<'p>,
    /// The value of `at` for each position at which the thread can rest.
    numbers: BTreeMap<Position, usize>,
    /// How many locals it needs.
    slots: Slot,
    step: Step,
}

/// The step that is being written.
#[derive(Default)]
struct Step {
    /// Makes its labels unique.
    name: String,
    /// How many of its nodes lead to each silent one.
    arrivals: BTreeMap<Position, usize>,
    /// Silent nodes that it jumps to, and those of them that are not written yet.
    labelled: BTreeSet<Position>,
    unwritten: Vec<Position>,
    may_progress: bool,
}

impl<'a, 'p> Process<'a, 'p> {
    /// Writes the child of `fork`, or else the main thread, and adds its own forks to `forks`.
    pub fn write(
        model: &'a mut Model<'p>,
        fork: Option<Position>,
        code: &mut Code,
        forks: &mut Vec<Option<Position>>,
    ) -> Result<(), Diagnostic> {
        let program = model.program;
        let (entry, parameters) = match fork.map(|fork| program.node(fork)) {
            Some(node @ Node { op: Op::Fork(fork), .. }) => (fork.child, node.slots),
            _ => (program.code.entry, 0),
        };
        let (mut positions, mut waiting) = (BTreeSet::new(), vec![entry]);
        while let Some(position) = waiting.pop() {
            if positions.insert(position) {
                program.node(position).op.for_each_successor(|next| waiting.push(next));
            }
        }
        let mut rests: Vec<Position> = positions.into_iter().filter(|&it| !program.node(it).silent).collect();
        rests
            .sort_by_key(|&it| (matches!(program.node(it).op, Op::Done { .. }), program.node(it).span.start));
        forks.extend(
            rests.iter().rev().filter(|&&it| matches!(program.node(it).op, Op::Fork(_))).map(|&it| Some(it)),
        );

        let numbers = rests.iter().copied().zip(1..).collect();
        let (mut process, mut steps) =
            (Self { model, numbers, slots: parameters, step: Step::default() }, Code::default());
        for &position in &rests {
            process.write_steps(position, &mut steps)?;
            if code.len() + steps.len() > MOST_BYTES {
                let message = format!("The model would pass the limit of {} MiB.", MOST_BYTES >> 20);
                return Err(Diagnostic::error("too-large", program.node(position).span, message));
            }
        }
        process.write_head(fork, parameters, entry, code);
        code.line("end: do");
        code.append(steps);
        code.line("od");
        code.close("}");
        Ok(())
    }

    fn write_head(&self, fork: Option<Position>, parameters: Slot, entry: Position, code: &mut Code) {
        let Model { program, slots, names, .. } = &*self.model;
        let declare = |slot: Slot| format!("{} {}", slots[slot as usize].type_name(), local(slot));
        code.open(match fork {
            Some(fork) => {
                format!(
                    "proctype child_{fork}({}) {{",
                    (0..parameters).map(declare).collect::<Vec<_>>().join("; ")
                )
            }
            None => "init {".into(),
        });
        code.line(format!(
            "{} at = {};",
            Bounds::exactly(self.numbers.len() as i64).type_name(),
            self.numbers[&entry]
        ));
        (parameters..self.slots).for_each(|slot| code.line(declare(slot) + ";"));
        if program.code.has_progress {
            code.line("bool progressed;");
        }
        for (variable, name) in program.code.variables.iter().zip(names).filter(|_| fork.is_none()) {
            let cells = &program.code.initial_memory[variable.cells()];
            for (index, value) in cells.iter().enumerate().filter(|(_, value)| **value != cells[0]) {
                code.line(format!("{name}[{index}] = {value};"));
            }
        }
    }

    /// The options of the `do` for a thread that rests at `position`.
    fn write_steps(&mut self, position: Position, code: &mut Code) -> Result<(), Diagnostic> {
        let (program, number) = (self.model.program, self.numbers[&position]);
        let node = program.node(position);
        let guard = format!("at == {number}{}", if self.model.has_exit { " && !exited" } else { "" });
        code.line(names::comment(&program.command(position)));
        if let Op::Done { .. } = node.op {
            code.line(format!(":: {guard} -> break"));
            return Ok(());
        }
        for branch in 0..program.branches(position).unwrap_or(1) {
            let name = format!("{number}_{branch}");
            let body = self.write_step(position, branch, &name)?;
            if let Op::Fork(_) = node.op {
                let arguments: Vec<String> = (0..node.slots).map(local).collect();
                code.open(format!(
                    ":: atomic {{ {guard} -> run child_{position}({}); d_step {{",
                    arguments.join(", ")
                ));
                code.append(body);
                code.close("} }");
            } else {
                code.open(format!(":: d_step {{ {guard} ->"));
                code.append(body);
                code.close(if self.step.may_progress { "};" } else { "}" });
            }
            // SPIN sees a progress label only between steps.
            if self.step.may_progress {
                code.line(format!(
                    "if :: progressed -> progress_{name}: progressed = false :: else -> skip fi"
                ));
            }
        }
        Ok(())
    }

    fn write_step(&mut self, position: Position, branch: u32, name: &str) -> Result<Code, Diagnostic> {
        let program = self.model.program;
        self.step = Step { name: format!("step_{name}"), ..Step::default() };
        let mut waiting = vec![];
        match &program.node(position).op {
            Op::Either { branches } => waiting.push(branches[branch as usize]),
            op => op.for_each_successor(|next| waiting.push(next)),
        }
        while let Some(next) = waiting.pop() {
            let arrivals = self.step.arrivals.entry(next).or_default();
            *arrivals += 1;
            if *arrivals == 1 && program.node(next).silent {
                program.node(next).op.for_each_successor(|next| waiting.push(next));
            }
        }
        let mut code = Code::default();
        self.write_nodes(position, branch, 0, &mut code)?;
        while let Some(label) = self.step.unwritten.pop() {
            code.line(format!("goto step_{name}_end;"));
            code.line(format!("step_{name}_{label}: skip;"));
            self.write_nodes(label, branch, 0, &mut code)?;
        }
        if !self.step.labelled.is_empty() {
            code.line(format!("step_{name}_end: skip;"));
        }
        Ok(code)
    }

    /// Writes a node and the silent ones after it, as far as the end of the step or a jump.
    fn write_nodes(
        &mut self,
        mut position: Position,
        branch: u32,
        depth: usize,
        code: &mut Code,
    ) -> Result<(), Diagnostic> {
        loop {
            let node = self.model.program.node(position);
            let mut translator = Translator::new(self.model);
            let (exit, held) =
                translate(&mut translator, &node.op, branch).map_err(|TooWide| too_wide(node.span))?;
            code.append(translator.code);
            let held = held.max(node.slots);
            self.slots = self.slots.max(held);
            self.step.may_progress |= matches!(node.op, Op::Progress { .. });
            match exit {
                Exit::None => return Ok(()),
                Exit::One(next) if self.go(held, next, depth, code) => position = next,
                Exit::One(_) => return Ok(()),
                Exit::Two(condition, then, otherwise) => {
                    let mut sides = [Code::default(), Code::default()];
                    if let Op::ForNext { slot, .. } = node.op {
                        sides[0].line(format!("{}++;", local(slot)));
                    }
                    for (side, next) in sides.iter_mut().zip([then, otherwise]) {
                        if self.go(held, next, depth + 1, side) {
                            self.write_nodes(next, branch, depth + 1, side)?;
                        }
                    }
                    let [then, otherwise] = sides;
                    code.branch(&condition, then, otherwise);
                    return Ok(());
                }
            }
        }
    }

    /// Leaves a node that holds so many locals for `next`. Says whether that is to be written right here.
    fn go(&mut self, held: Slot, next: Position, depth: usize, code: &mut Code) -> bool {
        let node = self.model.program.node(next);
        (node.slots..held).for_each(|slot| code.line(format!("{} = 0;", local(slot))));
        if !node.silent {
            code.line(format!("at = {};", self.numbers[&next]));
            return false;
        }
        if self.step.arrivals[&next] == 1 && depth < NESTING {
            return true;
        }
        if self.step.labelled.insert(next) {
            self.step.unwritten.push(next);
        }
        code.line(format!("goto {}_{next};", self.step.name));
        false
    }
}

/// Where a node leads.
enum Exit {
    None,
    One(Position),
    /// A condition, and where it leads if that holds and if not.
    Two(String, Position, Position),
}

/// Writes what a node does. Gives where it leads, and the number of slots up to the last that it sets.
fn translate(translator: &mut Translator, op: &Op, branch: u32) -> Result<(Exit, Slot), TooWide> {
    let mut held = 0;
    let exit = match op {
        Op::Seq { next } | Op::Loop { next } | Op::Atomic { next } | Op::Jump { next } => Exit::One(*next),
        Op::Fork(fork) => Exit::One(fork.next),
        Op::Either { branches } => Exit::One(branches[branch as usize]),
        Op::Choose { .. } => return Err(TooWide),
        Op::Done { .. } => Exit::None,
        Op::Exit => {
            translator.code.line("exited = true;");
            Exit::None
        }
        Op::Progress { next } => {
            translator.code.line("progressed = true;");
            Exit::One(*next)
        }
        Op::Write { place, operator, value, next } => {
            translator.write(place, *operator, value)?;
            Exit::One(*next)
        }
        Op::Bind { values, next } => {
            for (slot, value) in values {
                let value = translator.value(value)?;
                translator.bind(*slot, &value);
                held = held.max(slot + 1);
            }
            Exit::One(*next)
        }
        Op::Evaluate { value, next } => {
            translator.value(value)?;
            Exit::One(*next)
        }
        Op::Assert { condition, next } => {
            let condition = translator.value(condition)?;
            translator.code.line(format!("assert({});", condition.text));
            Exit::One(*next)
        }
        Op::Branch { condition, then, otherwise } | Op::Await { condition, next: then, retry: otherwise } => {
            Exit::Two(translator.value(condition)?.text, *then, *otherwise)
        }
        Op::ForStart { slot, low, high, body, after } => {
            translator.start_for(*slot, low, high)?;
            held = slot + 2;
            Exit::Two(format!("{} <= {}", local(*slot), local(slot + 1)), *body, *after)
        }
        Op::ForNext { slot, body, after } => {
            Exit::Two(format!("{} < {}", local(*slot), local(slot + 1)), *body, *after)
        }
    };
    Ok((exit, held))
}
