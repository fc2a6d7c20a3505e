//! The model of a program that is asked only about faults, and about termination or progress.
//!
//! A fork is a `run`, a fault is a failed assertion, and a fair infinite run is a non-progress cycle. Each thread
//! keeps its state to itself, so SPIN's partial-order reduction works.

use super::arithmetic::Bounds;
use super::code::Code;
use super::process::Process;
use super::step::{self, Step};
use super::{Flags, Form, MOST_PROCESSES, Model, names};
use crate::semantics::Program;
use crate::semantics::program::{Op, Origin, Slot, VariableKind};
use crate::syntax::Diagnostic;
use crate::syntax::ast::MemoryModel;

/// Joins are left to the other form. SPIN removes an ended process only later, so a loop that forks and joins would
/// use up its processes.
pub fn is_enough(program: &Program) -> bool {
    let (code, annotations) = (&program.code, &program.annotations);
    annotations.properties.is_empty()
        && annotations.critical.is_none()
        && !annotations.has_noncritical
        && !annotations.strong_fairness
        && !matches!(code.model, MemoryModel::Tso { .. })
        && !code.bodies.iter().any(|body| matches!(body.origin, Origin::Declared { .. }))
        && !code.variables.iter().any(|variable| variable.kind == VariableKind::Running)
}

pub fn write(model: &mut Model) -> Result<String, Diagnostic> {
    let mut proctypes = Code::default();
    for process in model.processes {
        proctypes.line("");
        proctype(model, process, &mut proctypes)?;
    }
    let mut code = model.declarations();
    if let Form::Plain { has_exit: true } = model.form {
        code.line("bool exited;");
    }
    code.append(proctypes);
    Ok(instructions(model) + &code.into_text())
}

fn instructions(model: &Model) -> String {
    let counts = model.processes.iter().map(|process| process.count.unwrap_or(MOST_PROCESSES));
    let threads = counts.fold(0, usize::saturating_add).min(MOST_PROCESSES);
    let for_each_thread = model.most_slots() as usize + 2 + step::SCRATCH.len();
    let numbers = model.program.code.initial_memory.len() + threads * for_each_thread;
    let Flags { fairness, vector } = Flags::new(threads, numbers);
    format!(
        "/* Exported by busywait. Save it as model.pml, and run both checks.\n\
         \n   Faults are assertion violations:\n     \
         spin -a model.pml && gcc -O2 -DSAFETY{vector} -o pan pan.c && ./pan -m1000000\n\
         \n   Fair infinite runs are non-progress cycles:\n     \
         spin -a model.pml && gcc -O2 -DNP{fairness}{vector} -o pan pan.c && ./pan -l -f -m1000000\n*/\n\n"
    )
}

fn proctype(model: &mut Model, process: &Process, code: &mut Code) -> Result<(), Diagnostic> {
    let (options, has_parts) = options(model, process)?;
    let declare = |slot: Slot| format!("{} local_{slot}", model.slots[slot as usize].type_name());
    let parameters: Vec<_> = (0..process.inherited).map(declare).collect();
    let is_main = !process.initial.is_empty();
    code.open(if is_main {
        "init {".into()
    } else {
        format!("proctype {}({}) {{", process.name, parameters.join("; "))
    });
    let at = Bounds::exactly(process.last_number() as i64).type_name();
    code.line(format!("{at} at = {};", process.numbers[&process.entry]));
    (process.inherited..process.slots).for_each(|slot| code.line(declare(slot) + ";"));
    if model.program.code.has_progress {
        code.line("bool progressed;");
    }
    if has_parts {
        code.line(format!("int {};", step::SCRATCH.join(", ")));
    }
    if is_main {
        code.d_steps(model.initial_elements());
    }
    code.line("end: do");
    code.append(options);
    code.line("od");
    code.close("}");
    Ok(())
}

/// The options of a proctype's `do`, and whether any of them is written in parts.
fn options(model: &mut Model, process: &Process) -> Result<(Code, bool), Diagnostic> {
    let (program, mut code, mut any_has_parts) = (model.program, Code::default(), false);
    let unless_exited = if let Form::Plain { has_exit: true } = model.form { " && !exited" } else { "" };
    for &position in &process.rests {
        let guard = format!("at == {}{unless_exited}", process.numbers[&position]);
        code.line(names::comment(&program.command(position)));
        if let Op::Done { .. } = program.node(position).op {
            code.line(format!(":: {guard} -> break"));
            continue;
        }
        for Step { name, first, parts, may_progress, may_end } in step::steps(model, process, position)? {
            any_has_parts |= !parts.is_empty();
            let mut body = Code::default();
            if let Some(&child) = process.children.get(&position) {
                let child = &model.processes[child];
                let arguments: Vec<_> = (0..child.inherited).map(|slot| format!("local_{slot}")).collect();
                body.block(format!("run {}({}); d_step {{", child.name, arguments.join(", ")), first, "};");
                body.append(parts);
                code.block(format!(":: atomic {{ {guard} ->"), body, "};");
            } else if parts.is_empty() {
                code.block(format!(":: d_step {{ {guard} ->"), first, "};");
            } else {
                body.block(format!("d_step {{ {guard} ->"), first, "};");
                body.append(parts);
                code.block(":: atomic {", body, "};");
            }
            // SPIN sees a progress label only between steps.
            if may_progress {
                code.line(format!(
                    "if :: progressed -> progress_{name}: progressed = false :: else -> skip fi;"
                ));
            }
            if may_end {
                code.line("if :: at == 0 -> break :: else -> skip fi;");
            }
        }
    }
    Ok((code, any_has_parts))
}
