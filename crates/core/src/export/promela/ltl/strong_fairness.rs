//! Strong fairness, in terms of SPIN's weak fairness. As a premise in LTL it would be too large for SPIN to translate.
//!
//! Each thread has a process that can move while the thread is stuck in a wait. So in a weakly fair run it does
//! move, if the thread never passes. Its move is a guess that the wait stays closed from now on. After each step we
//! test that guess, and abandon the run if the wait is open. The infinite runs that remain are the strongly fair ones.

use std::collections::BTreeMap;

use super::buffers;

use crate::export::promela::code::{Code, line};
use crate::export::promela::expression::Access;
use crate::export::promela::{Model, check_size, dimension, names, one_d_step, step};
use crate::syntax::Diagnostic;

pub fn declarations(model: &Model) -> Code {
    if !model.program.annotations.strong_fairness {
        return Code::default();
    }
    let mut code = Code::from_iter([
        "",
        "/* Strong fairness. A thread that stays stuck must guess that its wait stays closed from now on.",
        "   After each step we try the wait on a copy of the state. If it passes, the run is unfair. */",
        &format!("bool stuck[{0}], stays_closed[{0}];", model.threads()),
        "hidden int trial_passed, trial_failed, trial_steps, element;",
    ]);
    for (number, variable) in model.program.code.variables.iter().enumerate() {
        code.line(format!("hidden int {}{};", model.variable(Access::Trial, number), dimension(variable)));
    }
    (0..model.most_slots()).for_each(|slot| code.line(format!("hidden int trial_local_{slot};")));
    code
}

pub fn proctype(model: &Model) -> Code {
    if !model.program.annotations.strong_fairness || model.processes.is_empty() {
        return Code::default();
    }
    let guess =
        "d_step { at[OWNER] != 0 && stuck[OWNER] && !stays_closed[OWNER] -> stays_closed[OWNER] = true }";
    let mut code = line("");
    let head = format!("active [{}] proctype strong_fairness() {{", model.threads());
    code.block(head, line(format!("end: do :: {guess} od")), "}");
    code
}

/// For each wait, code that tests the guesses of the threads that are in it.
pub fn checks(model: &mut Model) -> Result<Vec<Code>, Diagnostic> {
    let (program, mut checks) = (model.program, vec![]);
    for process in model.processes.iter().filter(|_| program.annotations.strong_fairness) {
        let mut waits = BTreeMap::<_, Vec<_>>::new();
        for (&position, number) in &process.numbers {
            if let Some(wait) = program.node(position).wait {
                waits.entry(wait).or_default().push(format!("at[other] == {number}"));
            }
        }
        for (id, places) in waits {
            let wait = &program.code.waits[id as usize];
            let mut trial = copy_memory(model);
            for slot in 0..process.slots {
                let is_held = slot < program.node(wait.head).slots;
                let value = if is_held { format!("local_{slot}[other]") } else { "0".into() };
                trial.line(format!("trial_local_{slot} = {value};"));
            }
            trial.line("trial_passed = false; trial_failed = false; trial_steps = 0;");
            trial.append(step::trial(model, process, id)?);
            trial.when("trial_passed", line("status = unfair;"));
            let (mut body, mut check) = (Code::default(), line(names::comment(program.text(wait.span))));
            body.when(
                &format!("status == running && stays_closed[other] && ({})", places.join(" || ")),
                trial,
            );
            check.for_each("other", process.ids.clone(), body);
            model.bytes += check.len();
            check_size(model.bytes, wait.span)?;
            checks.push(one_d_step(check, wait.span)?);
        }
    }
    Ok(checks)
}

/// Memory as the thread `other` sees it.
fn copy_memory(model: &Model) -> Code {
    let mut code = Code::default();
    for (number, variable) in model.program.code.variables.iter().enumerate() {
        let [copy, name] = [Access::Trial, Access::Direct].map(|access| model.variable(access, number));
        match variable.length {
            Some(length) => code.for_each(
                "element",
                0..length as usize,
                line(format!("{copy}[element] = {name}[element];")),
            ),
            None => code.line(format!("{copy} = {name};")),
        }
    }
    if let Some(size) = buffers::size(model.program) {
        let (mut write, mut body) = (line("entry = other * BUFFER + element;"), Code::default());
        buffers::write_to_memory(model, Access::Trial).into_iter().for_each(|piece| write.append(piece));
        body.when("element < buffered[other]", write);
        code.for_each("element", 0..size, body);
    }
    code
}
