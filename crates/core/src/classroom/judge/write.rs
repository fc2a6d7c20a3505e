//! A program of the student's own, with its proof.

use super::{Judged, prove, refused_at, wrong};
use crate::classroom::construct::Constructs;
use crate::logic::Mode;
use crate::semantics::{Dialect, Program};
use crate::syntax::ast::Ast;

pub fn judge(constructs: &Constructs, answer: &Program) -> Judged {
    keeps_to(constructs, &answer.source.ast)?;
    // Without strict mode, the checker would write a paper program's whole proof by itself.
    prove(answer, Mode::strict_if(answer.dialect == Dialect::Paper))
}

pub fn keeps_to(constructs: &Constructs, ast: &Ast) -> Judged {
    if let Some((span, message)) = constructs.broken_by(ast) {
        return Err(refused_at("The code uses something that is forbidden.", span, message));
    }
    match constructs.missing_from(ast) {
        Some((missing, Some((span, why)))) => Err(refused_at(&missing, span, why)),
        Some((missing, None)) => Err(wrong(missing)),
        None => Ok(()),
    }
}
