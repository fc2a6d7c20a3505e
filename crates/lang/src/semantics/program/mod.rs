//! The lowered program, in three parts: its code, its annotations and its source map.

mod annotations;
mod assertion;
mod code;
pub(super) mod continuation;
mod describe;
mod expr;
mod mentions;
mod node;
mod options;
mod signal;
mod source_map;
mod variable;

use std::sync::Arc;

pub use annotations::*;
pub use assertion::*;
pub use code::*;
pub use expr::*;
pub use mentions::*;
pub use node::*;
pub use options::*;
pub use signal::*;
pub use source_map::*;
pub use variable::*;

use crate::syntax::Span;

/// A clone shares the code and the source map, so it is cheap to try other annotations.
#[derive(Clone, Debug)]
pub struct Program {
    pub dialect: Dialect,
    pub options: Options,
    pub code: Arc<Code>,
    pub annotations: Annotations,
    pub source: Arc<SourceMap>,
}

/// Which language a program is in, and so which logic proves it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// Only `exit`, `loop skip` and `fork`. It is proved with obligations and credits.
    Paper,
    /// Anything more. It is proved with signals.
    Memory,
}

impl Program {
    pub fn node(&self, position: Position) -> &Node {
        self.code.node(position)
    }

    pub fn text(&self, span: Span) -> &str {
        &self.source.text[span.range()]
    }

    /// The locals that a thread holds at a position, outermost first.
    pub fn locals_at(&self, position: Position) -> Vec<&Local> {
        let local = |index: Option<u32>| index.map(|index| &self.source.locals[index as usize]);
        let innermost = local(self.node(position).scope);
        let mut locals: Vec<_> = std::iter::successors(innermost, |inner| local(inner.outer)).collect();
        locals.reverse();
        locals
    }
}
