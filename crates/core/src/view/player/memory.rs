//! Shared memory, with what the last step read and wrote. Values cross as text, which keeps all 64 bits.

use serde::Serialize;

use super::ShownPart;
use crate::run::Run;
use crate::semantics::program::{Code, Type, Variable};

const VARIABLES: usize = 64;
const ELEMENTS: u32 = 64;

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Named {
    pub name: String,
    pub value: String,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct VariableView {
    pub name: String,
    /// Absent unless it is an array.
    pub length: Option<u32>,
    /// The index of the first cell shown. A long array shows the page that was asked for, or that the last step touched.
    pub first: u32,
    pub cells: Vec<CellView>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct CellView {
    pub value: String,
    pub read: bool,
    /// Its value before the last step, if that wrote it.
    pub was: Option<String>,
}

impl Named {
    pub(super) fn new(code: &Code, name: String, ty: Type, value: i64) -> Self {
        Self { name, value: code.show(ty, value) }
    }
}

/// The variables that there is room for, and how many are left out.
pub(super) fn variables(run: &Run, part: &ShownPart) -> (Vec<VariableView>, usize) {
    let (variables, now) = (&run.program().code.variables, run.now());
    let (reads, writes) =
        now.last_step.as_ref().map_or((&[][..], &[][..]), |step| (&step.reads, &step.writes));
    let touched = |variable: &Variable| {
        let cells = variable.first_cell..variable.first_cell + variable.length.unwrap_or(1);
        let written =
            writes.get(writes.partition_point(|write| write.cell < cells.start)).map(|write| write.cell);
        let read = reads.get(reads.partition_point(|&cell| cell < cells.start)).copied();
        written.into_iter().chain(read).find(|cell| cells.contains(cell))
    };
    let view = |variable: &Variable| {
        let chosen = part.arrays.iter().find(|(name, _)| *name == variable.name).map(|&(_, index)| index);
        let index = chosen.or_else(|| Some(touched(variable)? - variable.first_cell)).unwrap_or(0);
        let first = index.min(variable.length.unwrap_or(1).saturating_sub(1)) / ELEMENTS * ELEMENTS;
        let indices = first..variable.length.unwrap_or(1).min(first + ELEMENTS);
        let cells = indices.map(|index| variable.first_cell + index).map(|cell| CellView {
            value: run.program().code.show(variable.ty, now.state.memory[cell as usize]),
            read: reads.binary_search(&cell).is_ok(),
            was: writes
                .binary_search_by_key(&cell, |write| write.cell)
                .ok()
                .map(|at| run.program().code.show(variable.ty, writes[at].old)),
        });
        VariableView { name: variable.name.clone(), length: variable.length, first, cells: cells.collect() }
    };
    let (first, rest) =
        variables.split_at(if part.all_variables { variables.len() } else { variables.len().min(VARIABLES) });
    let shown: Vec<_> = first
        .iter()
        .chain(rest.iter().filter(|variable| touched(variable).is_some()).take(VARIABLES))
        .map(view)
        .collect();
    let left_out = variables.len() - shown.len();
    (shown, left_out)
}
