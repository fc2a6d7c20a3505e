//! Parsing and checking.

use busywait_core::logic::Mode;
use busywait_core::view::verdict::Verdict;
use busywait_core::wire::parse::ParseResult;
use busywait_core::{view, wire};
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

/// Says whether a text is a program, and if not, why.
#[wasm_bindgen]
pub fn parse(source: &str) -> Result<Ts<ParseResult>, JsError> {
    Ok(wire::parse::parse(source).into_ts()?)
}

#[wasm_bindgen]
pub fn highlight(source: &str) -> Vec<u32> {
    view::highlight::highlight(source)
}

/// The text of a file, however it was saved.
#[wasm_bindgen]
pub fn decode(bytes: &[u8]) -> String {
    busywait_core::syntax::decode(bytes)
}

/// Checks a program's proof, as `busywait check` does.
#[wasm_bindgen]
pub fn check(source: &str, strict: Option<bool>) -> Result<Ts<wire::check::CheckResult>, JsError> {
    Ok(wire::check::check(source, Mode::strict_if(strict.unwrap_or(false))).into_ts()?)
}

/// Gives nothing for a memory program: ask `verdict`.
#[wasm_bindgen(js_name = verdictAtOnce)]
pub fn verdict_at_once(source: &str, strict: bool) -> Result<Option<Ts<Verdict>>, JsError> {
    Ok(Verdict::at_once(source, Mode::strict_if(strict)).map(|verdict| verdict.into_ts()).transpose()?)
}
