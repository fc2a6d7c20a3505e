//! The language of busywait: what a program says, and what it does.
//!
//! Each module may use only those above it. This crate is not a stable interface.

pub mod limits;

pub mod words;

pub mod syntax;

pub mod semantics;

/// For the kernel, which depends on no other crate.
pub use smallvec;

/// Marks code that no paper program reaches. The page's first module traps here, which lets the compiler leave out
/// all that follows, and the page then makes the call again with a larger module. In any other build it does nothing.
#[inline(always)]
pub fn beyond_the_paper() {
    if cfg!(feature = "paper-only") {
        std::process::abort();
    }
}
