//! A model for SPIN with the same steps, ranges and faults.
//!
//! Each step of a thread is one indivisible step of a process, chosen by the variable `at`. A wait is a step that is
//! tried again and never blocks, so our fairness is SPIN's weak fairness. A model has one of two forms:
//! [`plain`] is enough to ask about faults and termination, and [`ltl`] can ask about every property.

mod arithmetic;
mod code;
mod expression;
mod ltl;
mod names;
mod operation;
mod plain;
mod process;
mod step;

use std::collections::BTreeSet;

use self::arithmetic::Bounds;
use self::code::{Code, D_STEP_LIMIT};
use self::expression::Access;
use self::process::Process;
use crate::semantics::Program;
use crate::semantics::program::{Op, Slot, Type, Variable};
use crate::syntax::{Diagnostic, Span};

/// Far more than SPIN's own compiler can take.
const MOST_BYTES: usize = 16 << 20;
/// SPIN runs 255 processes, and one of them checks the property.
const MOST_PROCESSES: usize = 254;

/// What the parts of a model share.
struct Model<'a> {
    program: &'a Program,
    form: Form,
    processes: &'a [Process],
    /// For each variable.
    names: Vec<String>,
    /// For each slot, the values that it can hold in any thread.
    slots: Vec<Bounds>,
    /// How many temporaries the largest command needs.
    temporaries: usize,
    limits: BTreeSet<ModelLimit>,
    /// The bytes of all steps that are written so far.
    bytes: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Plain { has_exit: bool },
    Ltl,
}

/// Something that the program can do and the model cannot. Each has an assertion with a name of its own.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum ModelLimit {
    Width,
    Threads,
}

impl ModelLimit {
    fn name(self) -> &'static str {
        match self {
            Self::Width => "fits_32_bits",
            Self::Threads => "has_room_for_thread",
        }
    }
}

/// Fails if the program holds a number that does not fit in SPIN's 32 bits, or is too large.
pub fn promela(program: &Program) -> Result<String, Diagnostic> {
    if let Some(wide) = program.code.variables.iter().find(|variable| !fits(program, variable)) {
        return Err(too_wide(wide.span));
    }
    let (mut processes, mut form) = (Process::all(program), Form::Ltl);
    if plain::is_enough(program) {
        form = Form::Plain { has_exit: program.code.nodes.iter().any(|node| matches!(node.op, Op::Exit)) };
    } else {
        ltl::assign_ids(program, &mut processes)?;
    }
    let mut model = Model {
        program,
        form,
        processes: &processes,
        names: names::variables(program),
        slots: vec![Bounds::exactly(0); program.code.most_slots as usize + 2],
        temporaries: 0,
        limits: BTreeSet::new(),
        bytes: 0,
    };
    for thread in &program.code.threads {
        for (bounds, &value) in model.slots.iter_mut().zip(&thread.locals) {
            *bounds = bounds.join(Bounds::exactly(value));
        }
        if !model.slots.iter().all(|bounds| bounds.fits()) {
            return Err(too_wide(program.node(thread.position).span));
        }
    }
    // Writing the model widens the bounds of the slots, and its text depends on those bounds.
    for pass in 0.. {
        let before = model.slots.clone();
        model.bytes = 0;
        let text = if form == Form::Ltl { ltl::write(&mut model)? } else { plain::write(&mut model)? };
        if model.slots == before {
            return Ok(text);
        }
        for (bounds, _) in model.slots.iter_mut().zip(before).filter(|(new, old)| pass > 3 && *new != old) {
            *bounds = Bounds::INT;
        }
    }
    unreachable!("each slot is widened only a few times")
}

fn fits(program: &Program, variable: &Variable) -> bool {
    let initial = &program.code.initial_memory[variable.cells()];
    Bounds::of(variable).fits() && initial.iter().all(|&value| Bounds::exactly(value).fits())
}

fn too_wide(span: Span) -> Diagnostic {
    Diagnostic::error(
        "too-wide-for-promela",
        span,
        "This does not fit in Promela, whose integers have 32 bits.",
    )
    .hint(format!("Keep numbers and ranges within ±{}.", i32::MAX))
}

fn too_large(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::error("too-large", span, message.into())
}

fn check_size(bytes: usize, span: Span) -> Result<(), Diagnostic> {
    if bytes <= MOST_BYTES {
        return Ok(());
    }
    Err(too_large(span, format!("The model would be larger than the limit of {} MiB.", MOST_BYTES >> 20)))
}

/// Refuses code that has to be one `d_step`, and is too long for that.
fn one_d_step(code: Code, span: Span) -> Result<Code, Diagnostic> {
    if code.statements < D_STEP_LIMIT {
        return Ok(code);
    }
    Err(too_large(span, "This needs more statements than SPIN allows in one step.").hint("Make it shorter."))
}

impl Model<'_> {
    /// A variable that belongs to the thread that is running.
    fn own(&self, name: &str) -> String {
        if self.form == Form::Ltl { format!("{name}[_pid]") } else { name.into() }
    }

    fn local(&self, access: Access, slot: Slot) -> String {
        if access == Access::Trial {
            format!("trial_local_{slot}")
        } else {
            self.own(&format!("local_{slot}"))
        }
    }

    fn variable(&self, access: Access, variable: usize) -> String {
        format!("{}{}", if access == Access::Trial { "trial_" } else { "" }, self.names[variable])
    }

    /// How many locals the thread with the most has.
    fn most_slots(&self) -> Slot {
        self.processes.iter().map(|process| process.slots).max().unwrap_or(0)
    }

    /// Shared memory, and the temporaries of the code that has been written.
    fn declarations(&self) -> Code {
        let (mut code, program) = (Code::default(), &self.program.code);
        for (variable, name) in program.variables.iter().zip(&self.names) {
            let initial = program.initial_memory[variable.cells()].first().unwrap_or(&0);
            let type_name = match (variable.ty, variable.length) {
                (Type::Boolean, None) => "bool",
                _ => Bounds::of(variable).type_name(),
            };
            let mut declaration = format!("{type_name} {name}{} = {initial};", dimension(variable));
            if let Type::Enum(index) = variable.ty {
                let values = program.enums[index as usize].values.join(", ");
                declaration += &format!(" {}", names::comment(&format!("From 0: {values}")));
            }
            code.line(declaration);
        }
        for limit in &self.limits {
            let note = "If this assertion fails, the model is too small. It is not a fault of the program.";
            code.line(format!("hidden int {}; /* {note} */", limit.name()));
        }
        (0..self.temporaries).for_each(|number| code.line(format!("hidden int tmp_{number};")));
        code
    }

    /// A declaration gives all elements of an array one value. These statements set the elements that differ.
    fn initial_elements(&self) -> Vec<Code> {
        let mut statements = vec![];
        for (variable, name) in self.program.code.variables.iter().zip(&self.names) {
            let cells = &self.program.code.initial_memory[variable.cells()];
            for (index, value) in cells.iter().enumerate().filter(|(_, value)| **value != cells[0]) {
                statements.push(code::line(format!("{name}[{index}] = {value};")));
            }
        }
        statements
    }
}

/// Promela has no empty arrays.
fn dimension(variable: &Variable) -> String {
    variable.length.map_or(String::new(), |length| format!("[{}]", length.max(1)))
}

/// The flags with which `pan` has room for so many processes, and for a state with so many numbers in it.
struct Flags {
    fairness: String,
    vector: String,
}

impl Flags {
    fn new(processes: usize, numbers: usize) -> Self {
        // `pan` wants 4 * NFAIR to be at least the processes and 3. Each process has a header, and is aligned.
        let (fairness, bytes) = ((processes + 3).div_ceil(4).max(8), 4 * numbers + 16 * processes + 256);
        let vector = if bytes > 1024 { format!(" -DVECTORSZ={bytes}") } else { String::new() };
        Self { fairness: format!(" -DNFAIR={fairness}"), vector }
    }
}
