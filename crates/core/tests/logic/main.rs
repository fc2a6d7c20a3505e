//! The logic against the case files, against slow independent versions of itself, and on wrong proofs.

mod cases;
mod generate;
mod guided;
mod kernel;
mod large;
mod oracle;
mod outlines;
mod printing;
mod rejections;
mod scratch;
mod shifts;
mod small_programs;

use busywait_core::logic::{Assertion, Checked, Mode, check};
use busywait_core::semantics::{Program, compile};
use busywait_core::syntax::ast::ItemKind;

const MODES: [Mode; 2] = [Mode::Default, Mode::Strict];

fn program(source: &str) -> Program {
    compile(source).unwrap_or_else(|errors| panic!("{}\nin\n{source}", errors[0].message))
}

fn checked(source: &str, mode: Mode) -> Checked {
    check(&program(source), mode)
}

fn result(source: &str, mode: Mode) -> &'static str {
    checked(source, mode).result.name()
}

fn assertion(text: &str) -> Assertion {
    match &program(&format!("{{{text}}} skip")).source.ast.main.items[0].kind {
        ItemKind::Assertion(conjuncts) => Assertion::from_conjuncts(conjuncts),
        _ => panic!("`{text}` is no assertion"),
    }
}
