//! The `--memory` flag, which several commands share.

use busywait_core::semantics::{Options, Program};
use busywait_core::syntax::Diagnostic;
use busywait_core::syntax::ast::MemoryModel;

#[derive(clap::Args)]
pub struct MemoryFlag {
    /// What one step is: statements, accesses, tso, or tso(N) for buffers of N writes. It overrides a `memory` line
    #[arg(long, value_name = "MODEL")]
    memory: Option<MemoryModel>,
}

impl MemoryFlag {
    pub fn apply(&self, program: &Program) -> Result<Program, Vec<Diagnostic>> {
        program.lowered(Options { model: self.memory.or(program.options.model), ..program.options.clone() })
    }
}

/// The flag as a shell needs it, with a space before it.
pub fn flag(model: MemoryModel) -> String {
    let model = model.to_string();
    if model.contains('(') { format!(" --memory '{model}'") } else { format!(" --memory {model}") }
}
