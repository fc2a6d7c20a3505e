//! From an outline as it is written to a derivation, or to the first place where it goes wrong.

pub(super) mod failure;

mod instance;

mod need;

mod fill;

mod strict;

mod derive;

pub use derive::Proof;
pub(super) use fill::{fill, is_provable_bare};
pub(super) use need::Need;
pub use need::{Balance, Needs, needs};

use super::outline::Outline;
use failure::Failure;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mode {
    /// Infers what is not written.
    #[default]
    Default,
    /// Infers nothing.
    Strict,
}

impl Mode {
    pub fn strict_if(strict: bool) -> Self {
        if strict { Self::Strict } else { Self::Default }
    }
}

/// The outline with every assertion that the kernel asks for.
pub(super) fn complete(written: &Outline, mode: Mode) -> Result<Outline, Box<Failure>> {
    match mode {
        Mode::Strict => strict::complete(written),
        Mode::Default => match fill(written) {
            (filled, None) => Ok(filled),
            (_, Some(failure)) => Err(Box::new(failure)),
        },
    }
}
