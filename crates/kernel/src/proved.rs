//! The value that means "proved".

use std::hash::{DefaultHasher, Hasher};

use busywait_lang::semantics::Program;

/// The kernel has checked a proof that one program has no fair infinite run, or, if the program has
/// `progress`, none that stops making progress. No other crate can make this value:
///
/// ```compile_fail,E0451
/// let forged = busywait_kernel::Proved { program: 0 };
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Proved {
    /// A hash of the program's text, which is the same for each way to lower it.
    program: u64,
}

impl Proved {
    pub(crate) fn new(program: &Program) -> Self {
        let mut hasher = DefaultHasher::new();
        hasher.write(program.source.text.as_bytes());
        Self { program: hasher.finish() }
    }

    /// Whether the proof was about this program, and not about another one.
    pub fn is_about(self, program: &Program) -> bool {
        self == Self::new(program)
    }
}
