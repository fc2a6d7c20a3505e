//! Erasing the ghosts and labels that nobody reads. They take no steps, so every schedule stays as it is.

use rustc_hash::{FxHashMap, FxHashSet};

use super::builder::Builder;
use crate::semantics::program::{Expr, Op, Position, VariableId, VariableKind};
use crate::syntax::ast::Formula;

/// What one ghost command touches.
#[derive(Default)]
struct Command {
    reads: Vec<VariableId>,
    /// Each ghost that it writes, and what that write reads.
    writes: Vec<(VariableId, Vec<VariableId>)>,
}

fn variables_in<'a>(exprs: impl IntoIterator<Item = &'a Expr>, test: fn(&Expr) -> bool) -> Vec<VariableId> {
    let mut found = vec![];
    for expr in exprs {
        expr.walk(&mut |part| {
            found.extend(part.accessed().filter(|_| test(part)).map(|place| place.variable))
        });
    }
    found
}

impl Builder<'_> {
    pub fn erase_ghosts(&mut self) {
        let commands = self.ghost_commands();
        let mut kept = self.ghosts_that_are_read();
        let is_kept = |command: &Command, kept: &FxHashSet<_>| {
            command.writes.iter().any(|(ghost, _)| kept.contains(ghost))
        };
        loop {
            let live = commands.values().filter(|command| is_kept(command, &kept));
            let reads = live.flat_map(|command| {
                let writes = command.writes.iter().filter(|(ghost, _)| kept.contains(ghost));
                writes.flat_map(|(_, reads)| reads).chain(&command.reads)
            });
            let more: Vec<_> = reads.copied().filter(|variable| !kept.contains(variable)).collect();
            if more.is_empty() {
                break;
            }
            kept.extend(more);
        }
        for node in &mut self.code.nodes {
            let Some(after) = node.ghost else { continue };
            let next = match node.op {
                Op::Write { ref place, next, .. } if !kept.contains(&place.variable) => next,
                // A proof is about every ghost command, even one that can only fault.
                _ if self.options.ghosts || is_kept(&commands[&after], &kept) => continue,
                _ => after,
            };
            (node.op, node.ghost) = (Op::Jump { next }, None);
        }
        for (id, variable) in (0..).zip(&mut self.code.variables) {
            if matches!(variable.kind, VariableKind::Ghost | VariableKind::Label) && !kept.contains(&id) {
                let values = &mut self.code.initial_memory[variable.cells()];
                values.fill(variable.low.max(0).min(variable.high));
                (variable.kind, variable.low, variable.high) = (VariableKind::Erased, values[0], values[0]);
            }
        }
    }

    /// By the position after them.
    fn ghost_commands(&self) -> FxHashMap<Position, Command> {
        let mut commands = FxHashMap::<_, Command>::default();
        for node in &self.code.nodes {
            let Some(after) = node.ghost else { continue };
            let (command, reads) =
                (commands.entry(after).or_default(), variables_in(node.op.expressions(), |_| true));
            let updated = variables_in(node.op.expressions(), Expr::is_update);
            match &node.op {
                Op::Write { place, .. } if updated.is_empty() => command.writes.push((place.variable, reads)),
                op => {
                    let written = if let Op::Write { place, .. } = op { Some(place.variable) } else { None };
                    command.reads.extend(reads.into_iter().chain(written));
                    command.writes.extend(updated.into_iter().chain(written).map(|ghost| (ghost, vec![])));
                }
            }
        }
        commands
    }

    fn ghosts_that_are_read(&self) -> FxHashSet<VariableId> {
        if self.options.ghosts {
            let labels =
                self.labels.values().filter(|label| label.read.is_some()).map(|label| label.variable);
            let ghosts = (0..).zip(&self.code.variables).filter(|(_, it)| it.kind == VariableKind::Ghost);
            return ghosts.map(|(id, _)| id).chain(labels).collect();
        }
        let formulas = self.annotations.properties.iter().flat_map(|property| match &property.formula {
            Formula::Invariant(holds) | Formula::Finally(holds) => vec![holds],
            Formula::LeadsTo(first, then) => vec![first, then],
        });
        variables_in(formulas, |_| true).into_iter().collect()
    }
}
