//! The WebAssembly boundary. Only `parse`, `check` and `step` are promised; the rest serves the page.
//!
//! The page may replace the module between any two calls, so whatever is kept here is a cache.

use wasm_bindgen::prelude::*;

mod check;
mod link;
mod run;

#[cfg(feature = "full")]
mod classroom;

#[cfg(feature = "full")]
mod clock;

#[cfg(feature = "full")]
mod order;

#[cfg(feature = "full")]
mod outline;

#[cfg(feature = "full")]
mod proof;

#[cfg(feature = "full")]
mod search;

#[cfg(feature = "full")]
mod signals;

#[cfg(feature = "full")]
mod states;

#[wasm_bindgen(typescript_custom_section)]
const THREAD_ID: &str = "export type ThreadId = number;";

#[wasm_bindgen(start, private)]
fn start() {
    console_error_panic_hook::set_once();
    #[cfg(feature = "full")]
    busywait_core::outline::on_progress(outline::report);
}
