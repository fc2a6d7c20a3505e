//! The WebAssembly boundary. Only `parse`, `check` and `step` are promised; the rest serves the page.
//!
//! The page may replace the module between any two calls, so whatever is kept here is a cache.

use wasm_bindgen::prelude::*;

mod check;
mod classroom;
mod clock;
mod link;
mod order;
mod outline;
mod proof;
mod run;
mod search;
mod signals;
mod states;

#[wasm_bindgen(typescript_custom_section)]
const THREAD_ID: &str = "export type ThreadId = number;";

#[wasm_bindgen(start, private)]
fn start() {
    console_error_panic_hook::set_once();
    busywait_core::outline::on_progress(outline::report);
}
