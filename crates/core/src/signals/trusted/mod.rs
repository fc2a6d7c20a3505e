//! All that has to be right for `proved` to be right, beside the stepper.
//!
//! [`meaning`] reads the signals in a memory, [`rules`] says what one step may do to them, [`views`]
//! covers every run by each thread's views, and [`loops`] finds a wait in every cycle of views.
//! [`relevant`] shrinks a program, and [`decide`] puts them together. Nothing here words a message or
//! knows of the explorer.

pub mod budget;
pub mod decide;
pub mod loops;
pub mod meaning;
pub mod relevant;
pub mod rules;
pub mod set;
mod table;
pub mod threads;
pub mod views;
