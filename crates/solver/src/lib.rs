//! Decides formulas of linear integer arithmetic with uninterpreted functions. It knows nothing of programs.
//!
//! Only the answer [`Answer::Unsatisfiable`] has to be right. Quantifiers, products and remainders get lemmas
//! that are true but not complete, so a model is only a hint. Arithmetic is checked, and work is counted:
//! an overflow or the end of the budget gives [`Answer::Unknown`].

mod encode;
mod lemmas;
mod model;
mod rational;
mod sat;
mod simplex;
mod smtlib;
mod term;

pub use encode::{Answer, Solver};
pub use model::Model;
pub use smtlib::script;
pub use term::{Exact, Function, Node, Term, Terms};

/// The budget has run out, or a number has grown past 64 bits.
#[derive(Clone, Copy, Debug)]
struct GiveUp;

/// The work that is left, in units of about one row or clause visited.
struct Budget(u64);

impl Budget {
    fn spend(&mut self, work: usize) -> Result<(), GiveUp> {
        self.0 = self.0.saturating_sub(work as u64);
        if self.0 == 0 { Err(GiveUp) } else { Ok(()) }
    }
}
