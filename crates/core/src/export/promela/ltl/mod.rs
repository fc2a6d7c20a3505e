//! The model of a program with properties, each of which becomes a formula of LTL.
//!
//! Every process is there from the start, and a fork wakes one that is idle. What a thread holds is kept in arrays
//! that its process ID indexes, so that store buffers and properties can see it. A fault only stops the run, so it
//! hides no other answer.

pub mod buffers;
mod properties;
mod strong_fairness;

use self::properties::Properties;
use super::arithmetic::Bounds;
use super::code::{Code, line};
use super::expression::Translator;
use super::process::Process;
use super::step::{self, Step};
use super::{Flags, MOST_PROCESSES, Model, ModelLimit, check_size, names, too_large};
use crate::semantics::Program;
use crate::syntax::Diagnostic;

/// How many threads from one fork can be alive together, where the text does not give a small number.
const SPARE_PROCESSES: usize = 8;
/// SPIN refuses an `inline` of 64 KiB, so longer code is repeated wherever it is needed.
const INLINE_BYTES: usize = 50_000;

/// A thread has a process of its own, and may have one for its store buffer and one for strong fairness.
fn processes_for_a_thread(program: &Program) -> usize {
    1 + usize::from(buffers::size(program).is_some()) + usize::from(program.annotations.strong_fairness)
}

pub fn assign_ids(program: &Program, processes: &mut [Process]) -> Result<(), Diagnostic> {
    let most = (MOST_PROCESSES - 1) / processes_for_a_thread(program);
    let wanted = |process: &Process| process.count.unwrap_or(SPARE_PROCESSES);
    let is_crowded = processes.iter().map(wanted).fold(0, usize::saturating_add) > most;
    let mut next = 0;
    for process in processes {
        let is_cut = is_crowded && process.initial.is_empty();
        let count = if is_cut { wanted(process).min(SPARE_PROCESSES) } else { wanted(process) };
        process.ids = next..next + count.max(1);
        next = process.ids.end;
        if next > most {
            let message = format!("SPIN has room for only {most} threads of this program.");
            return Err(too_large(program.node(process.entry).span, message));
        }
    }
    Ok(())
}

impl Model<'_> {
    /// The length of the arrays that have an element for each thread.
    pub fn threads(&self) -> usize {
        self.processes.last().map_or(1, |process| process.ids.end)
    }
}

pub fn write(model: &mut Model) -> Result<String, Diagnostic> {
    let properties = Properties::new(model)?;
    let (mut after_step, mut inline) = (after_step(model, &properties)?, line(""));
    if after_step.len() < INLINE_BYTES {
        inline.block("inline after_step() {", std::mem::replace(&mut after_step, line("after_step();")), "}");
    }
    let mut proctypes = Code::default();
    for process in model.processes {
        proctypes.line("");
        proctype(model, process, &after_step, &mut proctypes)?;
    }
    proctypes.append(buffers::proctype(model, &after_step));
    proctypes.append(strong_fairness::proctype(model));

    let mut code = model.declarations();
    code.append(thread_declarations(model));
    code.append(buffers::declarations(model));
    code.append(strong_fairness::declarations(model));
    code.append(properties.declarations.clone());
    code.append(inline);
    code.append(proctypes);
    code.append(init(model, after_step));
    code.append(properties.claims());
    Ok(instructions(model, &properties) + &code.into_text())
}

fn instructions(model: &Model, properties: &Properties) -> String {
    let buffer = buffers::size(model.program).map_or(0, |size| 2 * size + 1);
    let for_each_thread = model.most_slots() as usize + buffer + step::SCRATCH.len() + 2;
    let numbers = model.program.code.initial_memory.len() + model.threads() * for_each_thread;
    let processes = model.threads() * processes_for_a_thread(model.program) + 1;
    let Flags { fairness, vector } = Flags::new(processes, numbers + properties.declarations.statements);
    format!(
        "/* Exported by busywait. Save it as model.pml, and build the verifier:\n     \
         spin -a model.pml && gcc -O2{fairness}{vector} -o pan pan.c\n\
         \n   A property holds if each of its commands searches the whole space and finds no error.\n{}*/\n\n",
        properties.commands()
    )
}

fn thread_declarations(model: &Model) -> Code {
    let last = model.processes.last().map_or(0, Process::last_number);
    let (threads, at) = (model.threads(), Bounds::exactly(last as i64).type_name());
    let mut code = Code::from_iter([
        "",
        "mtype = { running, ended, faulted, unfair };",
        "mtype status = running;",
        "#define abandoned (status == faulted || status == unfair)",
        "bool entered, progressed; /* What the current step has done. */",
        "hidden int other;",
        &format!(
            "{at} at[{threads}]; /* Where each thread is. It is 0 for a process that runs no thread. */"
        ),
    ]);
    for (slot, bounds) in model.slots.iter().enumerate().take(model.most_slots() as usize) {
        code.line(format!("{} local_{slot}[{threads}];", bounds.type_name()));
    }
    if processes_for_a_thread(model.program) > 1 {
        code.line(format!(
            "#define OWNER (_pid % {threads}) /* The thread that a helper process works for. */"
        ));
    }
    code
}

/// The end of every step: it notices that the run is over, and works out what the properties read.
fn after_step(model: &mut Model, properties: &Properties) -> Result<Code, Diagnostic> {
    let (mut pieces, threads) = (strong_fairness::checks(model)?, model.threads());
    let mut ending = Code::default();
    ending.line("other = 0;");
    ending.line(format!("do :: other < {threads} && at[other] == 0 -> other++ :: else -> break od;"));
    ending.when(&format!("status == running && other == {threads}"), line("status = ended;"));
    let (mut stop, mut stop_all) = (line("at[other] = 0;"), Code::default());
    if buffers::size(model.program).is_some() {
        stop.line("buffered[other] = 0;");
    }
    stop_all.for_each("other", 0..threads, stop);
    ending.when("status != running", stop_all);
    pieces.push(ending);
    pieces.extend(properties.updates.iter().cloned());
    pieces.push(line("entered = false; progressed = false;"));
    let mut code = Code::default();
    code.d_steps(pieces);
    Ok(code)
}

fn proctype(
    model: &mut Model,
    process: &Process,
    after_step: &Code,
    code: &mut Code,
) -> Result<(), Diagnostic> {
    let (mut options, mut has_parts) = (line("if"), false);
    for &position in &process.rests {
        let room = buffers::guard(model.program, model.program.node(position));
        let guard = format!("at[_pid] == {}{room}", process.numbers[&position]);
        options.line(names::comment(&model.program.command(position)));
        for Step { first, parts, .. } in step::steps(model, process, position)? {
            has_parts |= !parts.is_empty();
            options.block(format!(":: d_step {{ {guard} ->"), first, "};");
            options.append(parts);
        }
    }
    options.line("fi;");
    options.append(after_step.clone());
    code.open(format!("active [{}] proctype {}() {{", process.ids.len(), process.name));
    if has_parts {
        code.line(format!("int {};", step::SCRATCH.join(", ")));
    }
    code.block("end: do :: atomic {", options, "} od");
    code.close("}");
    check_size(code.len(), model.program.node(process.entry).span)
}

/// Gives the child to the first idle process of its proctype.
pub fn fork(translator: &mut Translator, child: &Process) {
    let (first, end) = (child.ids.start, child.ids.end);
    translator.code.line(format!("other = {first};"));
    translator.code.line(format!("do :: other < {end} && at[other] != 0 -> other++ :: else -> break od;"));
    translator.check_limit(ModelLimit::Threads, &format!("other < {end}"));
    translator.code.line(format!("at[other] = {};", child.numbers[&child.entry]));
    (0..child.inherited)
        .for_each(|slot| translator.code.line(format!("local_{slot}[other] = local_{slot}[_pid];")));
}

fn init(model: &Model, after_step: Code) -> Code {
    let mut pieces = model.initial_elements();
    for process in model.processes {
        for (id, thread) in process.ids.clone().zip(&model.program.code.threads[process.initial.clone()]) {
            pieces.push(line(format!("at[{id}] = {};", process.numbers[&thread.position])));
            let locals = thread.locals.iter().enumerate().filter(|(_, value)| **value != 0);
            pieces.extend(locals.map(|(slot, value)| line(format!("local_{slot}[{id}] = {value};"))));
        }
    }
    let (mut body, mut code) = (Code::default(), line(""));
    body.d_steps(pieces);
    body.append(after_step);
    code.block("init { atomic {", body, "} }");
    code
}
