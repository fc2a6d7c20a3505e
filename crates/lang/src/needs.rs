//! Marks for code that the page's small wasm modules may leave out.
//!
//! `crates/bindgen` turns a mark into a trap, and drops all code that runs only before or after it. The page then makes
//! the call again with a larger module. So a mark never changes an answer, and in any other build it is nothing.

macro_rules! marks {
    ($($(#[$doc:meta])* $name:ident)*) => {$(
        $(#[$doc])*
        #[cfg_attr(feature = "marks", inline(never))]
        #[cfg_attr(not(feature = "marks"), inline(always))]
        pub fn $name() {
            // This keeps the compiler from dropping the call, and from merging two marks.
            #[cfg(feature = "marks")]
            std::hint::black_box(stringify!($name));
        }
    )*};
}

marks! {
    /// No program of the paper's language comes here.
    memory
    /// Only a program with an error, a warning or a counterexample comes here.
    mistakes
    /// Only an outline, or a proof for every value, comes here.
    solver
}
