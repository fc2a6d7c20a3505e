//! One step of a thread: a node, and the silent nodes after it.
//!
//! A step is one `d_step` if it can be. One that is too long for that, or that chooses a number, is written in parts:
//! each part is a `d_step`, and a loop inside the same `atomic` runs the part that the variable `part` names.

use std::collections::{BTreeMap, BTreeSet};

use super::code::{Code, D_STEP_SIZE, line};
use super::expression::{Access, TooWide, Translator};
use super::ltl::buffers;
use super::operation::{Exit, events, operation};
use super::process::{Process, held, successors};
use super::{Form, Model, check_size, one_d_step, too_wide};
use crate::limits::ATTEMPT_STEPS;
use crate::semantics::Position;
use crate::semantics::program::{Node, Op, Slot, WaitId};
use crate::syntax::Diagnostic;

/// The locals that a step in parts needs. They are 0 between steps.
pub const SCRATCH: [&str; 3] = ["part", "choice", "last_choice"];
/// Deeper `if`s within one step become jumps.
const NESTING: usize = 8;

pub struct Step {
    /// No other step of the proctype has it.
    pub name: String,
    /// The statements of its first `d_step`, after the guard.
    pub first: Code,
    /// The loop over its other parts, if it has any.
    pub parts: Code,
    pub may_progress: bool,
    /// Whether it may end the thread, which sets `at` to 0.
    pub may_end: bool,
}

/// The steps that a thread can take from a position: one for each branch of an `either`, and otherwise one.
pub fn steps(model: &mut Model, process: &Process, position: Position) -> Result<Vec<Step>, Diagnostic> {
    let (node, mut steps) = (model.program.node(position), vec![]);
    let is_buffered = buffers::size(model.program).is_some() && !node.fenced;
    let access = if is_buffered { Access::Buffered } else { Access::Direct };
    for branch in 0..if let Op::Either { branches } = &node.op { branches.len() } else { 1 } {
        let name = format!("step_{}_{branch}", process.numbers[&position]);
        let mut write =
            |in_parts| Writer::new(model, process, position, branch, access, &name).step(in_parts);
        let mut step = write(matches!(node.op, Op::Choose { .. }))?;
        if step.first.statements > 2 * D_STEP_SIZE {
            step = write(true)?;
        }
        model.bytes += step.first.len() + step.parts.len();
        check_size(model.bytes, node.span)?;
        steps.push(Step { first: one_d_step(step.first, node.span)?, ..step });
    }
    Ok(steps)
}

/// A whole attempt at a wait, on a copy of the state. It sets `trial_passed` if it passes.
pub fn trial(model: &mut Model, process: &Process, wait: WaitId) -> Result<Code, Diagnostic> {
    let (head, name) =
        (model.program.code.waits[wait as usize].head, format!("trial_{}_{wait}", process.last_number()));
    let writer = Writer { wait: Some(wait), ..Writer::new(model, process, head, 0, Access::Trial, &name) };
    Ok(writer.step(false)?.first)
}

struct Writer<'a, 'p> {
    model: &'a mut Model<'p>,
    process: &'a Process,
    head: Position,
    branch: usize,
    access: Access,
    /// The wait that a trial is about.
    wait: Option<WaitId>,
    name: &'a str,
    in_parts: bool,
    /// How many of the step's nodes lead to each node.
    arrivals: BTreeMap<Position, usize>,
    /// The nodes that it jumps to, and those of them that are not written yet.
    labelled: BTreeSet<Position>,
    unwritten: Vec<Position>,
    /// The label at the end of the current `d_step`, whether anything jumps there, and its statements so far.
    end: String,
    jumps_to_end: bool,
    statements: usize,
    may_progress: bool,
    may_end: bool,
}

impl<'a, 'p> Writer<'a, 'p> {
    fn new(
        model: &'a mut Model<'p>,
        process: &'a Process,
        head: Position,
        branch: usize,
        access: Access,
        name: &'a str,
    ) -> Self {
        let program = model.program;
        let (mut arrivals, mut waiting) = (
            BTreeMap::new(),
            match &program.node(head).op {
                Op::Either { branches } => vec![branches[branch]],
                _ => successors(program.node(head)),
            },
        );
        while let Some(next) = waiting.pop() {
            let count = arrivals.entry(next).and_modify(|count| *count += 1).or_insert(1);
            if *count == 1 && program.node(next).silent {
                waiting.extend(successors(program.node(next)));
            }
        }
        Self {
            model,
            process,
            head,
            branch,
            access,
            name,
            wait: None,
            in_parts: false,
            arrivals,
            labelled: BTreeSet::new(),
            unwritten: vec![],
            end: format!("{name}_end"),
            jumps_to_end: false,
            statements: 0,
            may_progress: false,
            may_end: false,
        }
    }

    fn step(mut self, in_parts: bool) -> Result<Step, Diagnostic> {
        self.in_parts = in_parts;
        let (program, name, mut first, mut parts) =
            (self.model.program, self.name, Code::default(), Code::default());
        let head = program.node(self.head);
        if program.annotations.strong_fairness && self.access != Access::Trial {
            first.line(format!("stuck[_pid] = {};", head.wait.is_some()));
        }
        self.write_nodes(self.head, 0, &mut first)?;
        if in_parts {
            self.end_d_step(&mut first);
            parts = self.parts(head)?;
        } else {
            while let Some(label) = self.unwritten.pop() {
                first.append(self.jump_to_end());
                first.line(format!("{name}_{label}: skip;"));
                self.write_nodes(label, 0, &mut first)?;
            }
            self.end_d_step(&mut first);
        }
        Ok(Step { name: name.into(), first, parts, may_progress: self.may_progress, may_end: self.may_end })
    }

    fn parts(&mut self, head: &Node) -> Result<Code, Diagnostic> {
        let mut code = line("do");
        if let Op::Choose { slot, next, .. } = head.op {
            let mut chosen = line(format!("{} = choice; choice = 0; last_choice = 0;", self.local(slot)));
            self.follow(held(head), next, NESTING, &mut chosen)?;
            code.line(":: d_step { part == -1 && choice < last_choice -> choice++ };");
            code.block(":: d_step { part == -1 -> part = 0;", chosen, "};");
        }
        while let Some(label) = self.unwritten.pop() {
            let mut part = Code::default();
            (self.end, self.statements) = (format!("{}_{label}_end", self.name), 0);
            self.write_nodes(label, 0, &mut part)?;
            self.end_d_step(&mut part);
            let part = one_d_step(part, self.model.program.node(label).span)?;
            code.block(format!(":: d_step {{ part == {} -> part = 0;", label + 1), part, "};");
        }
        code.line(":: part == 0 -> break;");
        code.end_loop();
        Ok(code)
    }

    fn local(&self, slot: Slot) -> String {
        self.model.local(self.access, slot)
    }

    fn jump_to_end(&mut self) -> Code {
        self.jumps_to_end = true;
        line(format!("goto {};", self.end))
    }

    fn end_d_step(&mut self, code: &mut Code) {
        if std::mem::take(&mut self.jumps_to_end) {
            code.line(format!("{}: skip;", self.end));
        }
    }

    /// Writes a node and the silent ones after it, as far as the end of the step or a jump.
    fn write_nodes(
        &mut self,
        mut position: Position,
        depth: usize,
        code: &mut Code,
    ) -> Result<(), Diagnostic> {
        loop {
            let node = self.model.program.node(position);
            match self.translate(position, code).map_err(|TooWide| too_wide(node.span))? {
                Exit::None => return Ok(()),
                Exit::One(next) if self.go(held(node), next, depth, code) => position = next,
                Exit::One(_) => return Ok(()),
                Exit::Two(condition, mut sides) => {
                    for (side, next) in &mut sides {
                        self.follow(held(node), *next, depth + 1, side)?;
                    }
                    let [(then, _), (otherwise, _)] = sides;
                    code.branch(&condition, then, otherwise);
                    return Ok(());
                }
            }
        }
    }

    fn follow(
        &mut self,
        held: Slot,
        next: Position,
        depth: usize,
        code: &mut Code,
    ) -> Result<(), Diagnostic> {
        if self.go(held, next, depth, code) { self.write_nodes(next, depth, code) } else { Ok(()) }
    }

    /// Leaves a node that holds so many locals for `next`. Says whether `next` is to be written right here.
    fn go(&mut self, held: Slot, next: Position, depth: usize, code: &mut Code) -> bool {
        let node = self.model.program.node(next);
        (node.slots..held).for_each(|slot| code.line(format!("{} = 0;", self.local(slot))));
        let is_full = self.in_parts && self.statements > D_STEP_SIZE;
        if node.silent && self.arrivals.get(&next) == Some(&1) && depth < NESTING && !is_full {
            return true;
        }
        if node.silent {
            code.append(self.jump(next));
        } else if self.access != Access::Trial {
            code.line(format!("{} = {};", self.model.own("at"), self.process.numbers[&next]));
        } else if next != self.head && node.wait.is_some() && node.wait <= self.wait {
            // The attempt goes on. The waits that are inside this one have lower numbers.
            let mut go_on = line("trial_steps++;");
            go_on.append(self.jump(next));
            code.when(&format!("!trial_passed && !trial_failed && trial_steps < {ATTEMPT_STEPS}"), go_on);
        }
        false
    }

    fn jump(&mut self, next: Position) -> Code {
        if self.labelled.insert(next) {
            self.unwritten.push(next);
        }
        line(if self.in_parts {
            format!("part = {};", next + 1)
        } else {
            format!("goto {}_{next};", self.name)
        })
    }

    /// What a fault at this node does, unless it is an assertion violation.
    fn on_fault(&mut self, node: &Node) -> Option<Code> {
        let mut code = Code::default();
        match node.ghost {
            Some(after) => _ = self.go(held(node), after, NESTING, &mut code),
            None if self.access == Access::Trial => code.line("trial_passed = false;"),
            None if self.model.form == Form::Ltl => code.line("status = faulted;"),
            None => return None,
        }
        code.line(format!("goto {};", self.end));
        Some(code)
    }

    /// Writes what a node does, and gives where it leads.
    fn translate(&mut self, position: Position, code: &mut Code) -> Result<Exit, TooWide> {
        let node = self.model.program.node(position);
        let (on_fault, child) = (self.on_fault(node), self.process.children.get(&position));
        let (has_jump, child) = (on_fault.is_some(), child.map(|&child| &self.model.processes[child]));
        let mut translator = Translator::new(self.model, self.access, on_fault);
        let exit = operation(&mut translator, node, if position == self.head { self.branch } else { 0 })?;
        if self.access != Access::Trial {
            events(&mut translator, node, child);
        }
        self.jumps_to_end |= has_jump && translator.may_fault;
        self.statements += translator.code.statements + 8;
        self.may_progress |= matches!(node.op, Op::Progress { .. });
        self.may_end |= matches!(node.op, Op::Done { .. });
        code.append(translator.code);
        Ok(exit)
    }
}
