//! Store buffers. Each has a process that flushes it, so weak fairness keeps no write in it for ever.

use crate::export::promela::Model;
use crate::export::promela::arithmetic::Bounds;
use crate::export::promela::code::{Code, line};
use crate::export::promela::expression::Access;
use crate::semantics::Program;
use crate::semantics::program::{Node, Op, Variable, VariableKind};
use crate::syntax::ast::MemoryModel;

/// The statements in the longer of the two inlines.
const INLINE_SIZE: usize = 20;

pub fn size(program: &Program) -> Option<usize> {
    if let MemoryModel::Tso { buffer } = program.code.model { Some(buffer as usize) } else { None }
}

/// What a step needs of its buffer. It may block, since a flush always comes and nothing can undo that.
pub fn guard(program: &Program, node: &Node) -> &'static str {
    let is_shared = |variable: u32| program.code.variables[variable as usize].kind == VariableKind::Shared;
    match &node.op {
        _ if size(program).is_none() => "",
        _ if node.fenced => " && buffered[_pid] == 0",
        Op::Write { place, .. } if is_shared(place.variable) => " && buffered[_pid] < BUFFER",
        _ => "",
    }
}

/// Replaces a value that was read from memory by the thread's own latest write to that cell, if it has one.
pub fn read(address: &str, value: &str) -> Code {
    call(format!("read_buffer({address}, {value});"))
}

pub fn write(address: &str, value: &str) -> Code {
    call(format!("write_buffer({address}, {value});"))
}

fn call(text: String) -> Code {
    let mut code = line(text);
    code.statements += INLINE_SIZE;
    code
}

fn shared<'a>(model: &Model<'a>) -> impl Iterator<Item = (usize, &'a Variable)> {
    model
        .program
        .code
        .variables
        .iter()
        .enumerate()
        .filter(|(_, variable)| variable.kind == VariableKind::Shared)
}

pub fn declarations(model: &Model) -> Code {
    let Some(size) = size(model.program) else { return Code::default() };
    let values = shared(model).fold(Bounds::exactly(0), |all, (_, variable)| all.join(Bounds::of(variable)));
    let [count, cell] =
        [size, model.program.code.initial_memory.len()].map(|most| Bounds::exactly(most as i64).type_name());
    let (threads, value) = (model.threads(), values.type_name());
    let text = format!(
        "
/* The store buffer of thread t begins at t * BUFFER, with its oldest write. */
#define BUFFER {size}
{count} buffered[{threads}];
{cell} buffered_cell[{threads} * BUFFER];
{value} buffered_value[{threads} * BUFFER];
hidden int entry;

inline read_buffer(cell, value) {{
  entry = _pid * BUFFER;
  do
  :: entry < _pid * BUFFER + buffered[_pid] ->
    value = (buffered_cell[entry] == cell -> buffered_value[entry] : value);
    entry++;
  :: else -> break;
  od; skip;
}}

inline write_buffer(cell, value) {{
  entry = _pid * BUFFER + buffered[_pid];
  buffered_cell[entry] = cell;
  buffered_value[entry] = value;
  buffered[_pid]++;
}}"
    );
    text.lines().collect()
}

/// Statements that copy the write at `entry` to memory, one for each variable.
pub fn write_to_memory(model: &Model, access: Access) -> Vec<Code> {
    let write = |(number, variable): (usize, &Variable)| {
        let (name, cells, mut code) = (model.variable(access, number), variable.cells(), Code::default());
        let (first, end, cell) = (cells.start, cells.end, "buffered_cell[entry]");
        let (test, target) = match variable.length {
            Some(_) => (format!("{cell} >= {first} && {cell} < {end}"), format!("{name}[{cell} - {first}]")),
            None => (format!("{cell} == {first}"), name),
        };
        code.when(&test, line(format!("{target} = buffered_value[entry];")));
        code
    };
    shared(model).map(write).collect()
}

pub fn proctype(model: &Model, after_step: &Code) -> Code {
    if size(model.program).is_none() || model.processes.is_empty() {
        return Code::default();
    }
    let mut pieces = vec![line("buffered[OWNER] > 0 -> entry = OWNER * BUFFER;")];
    pieces.extend(write_to_memory(model, Access::Direct));
    pieces.push(Code::from_iter([
        "buffered[OWNER]--;",
        "do",
        ":: entry < OWNER * BUFFER + buffered[OWNER] ->",
        "  buffered_cell[entry] = buffered_cell[entry + 1];",
        "  buffered_value[entry] = buffered_value[entry + 1];",
        "  entry++;",
        ":: else -> break;",
        "od;",
        "buffered_cell[entry] = 0; buffered_value[entry] = 0;",
    ]));
    let mut flush = Code::default();
    flush.d_steps(pieces);
    flush.append(after_step.clone());
    let mut code = line("");
    code.open(format!("active [{}] proctype store_buffer() {{", model.threads()));
    code.block("end: do :: atomic {", flush, "} od");
    code.close("}");
    code
}
