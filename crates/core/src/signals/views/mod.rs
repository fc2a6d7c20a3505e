//! The search for a proof with given signals. It is not trusted: the kernel checks what it finds.
//!
//! [`meaning`] reads the signals in a memory, and [`rules`] says what one step may do to them. [`closure`]
//! covers every run by each thread's views, and [`loops`] finds a wait in every cycle of views. [`decide`]
//! puts them together, and [`certify`] writes the result down for the kernel.

pub mod budget;
pub mod certify;
pub mod closure;
pub mod decide;
mod grow;
pub mod identity;
pub mod loops;
pub mod meaning;
pub mod rules;
pub mod table;
