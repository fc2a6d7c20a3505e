//! Assertions in memory programs.

use crate::semantics::lower::builder::Builder;
use crate::semantics::lower::paper::first_addition;
use crate::syntax::{Diagnostic, Span};

impl Builder<'_> {
    pub(super) fn assertion(&mut self, span: Span) {
        const CODE: &str = "assertion-with-memory";
        if self.has_reported(CODE) {
            return;
        }
        let message = "a program with memory is proved with signals, so it cannot hold assertions";
        let mut diagnostic = Diagnostic::error(CODE, span, message)
            .hint("delete the assertions, and for each thing waited for declare a signal: `signal ready means flag`")
            .hint("assertions are for programs with only `exit`, `loop skip` and `fork`");
        if let Some(addition) = first_addition(self.ast) {
            diagnostic = diagnostic.label(addition, "this goes beyond the paper's language");
        }
        self.report(diagnostic);
    }
}
