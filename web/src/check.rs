//! Parsing, checking and the verdict.

use busywait_core::wire;
use busywait_core::wire::parse::ParseResult;
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

/// Says whether a text is a program, and if not, why.
#[wasm_bindgen]
pub fn parse(source: &str) -> Result<Ts<ParseResult>, JsError> {
    Ok(wire::parse::parse(source).into_ts()?)
}
