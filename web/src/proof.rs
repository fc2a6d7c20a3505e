//! The Proof view and its scratch pad.

use busywait_core::export;
use busywait_core::logic::{self, Comments, Mode};
use busywait_core::outline;
use busywait_core::semantics::{Dialect, Program, compile};
use busywait_core::syntax::Diagnostic;
use busywait_core::view::proof::scratch::{self, ScratchAnswer};
use busywait_core::view::proof::{self, ProofPart, ProofView};
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
pub fn derivation(source: &str, strict: bool, part: Ts<ProofPart>) -> Result<Ts<ProofView>, JsError> {
    Ok(proof::view(&program(source)?, Mode::strict_if(strict), part.to_rust()?).into_ts()?)
}

/// The complete outline, with the source's comments.
#[wasm_bindgen]
pub fn prove(source: &str) -> Result<String, JsError> {
    let program = program(source)?;
    match program.dialect {
        Dialect::Paper => logic::prove(&program, Comments::Keep).map_err(refusal),
        Dialect::Memory => outline::prove(&program).map(|written| written.text).map_err(refusal),
    }
}

#[wasm_bindgen]
pub fn latex(source: &str) -> Result<String, JsError> {
    let program = program(source)?;
    if program.dialect == Dialect::Paper { export::latex(&program) } else { outline::latex(&program) }
        .map_err(refusal)
}

#[wasm_bindgen]
pub fn coq(source: &str) -> Result<String, JsError> {
    export::coq::export(&program(source)?).map_err(refusal)
}

#[wasm_bindgen(js_name = askShift)]
pub fn ask_shift(from: &str, to: &str) -> Result<Ts<ScratchAnswer>, JsError> {
    Ok(scratch::ask_shift(from, to).into_ts()?)
}

#[wasm_bindgen(js_name = askModel)]
pub fn ask_model(chunks: &str, credits: &str, assertion: &str) -> Result<Ts<ScratchAnswer>, JsError> {
    Ok(scratch::ask_model(chunks, credits, assertion).into_ts()?)
}

pub fn program(source: &str) -> Result<Program, JsError> {
    compile(source).map_err(refusal)
}

pub fn refusal(errors: Vec<Diagnostic>) -> JsError {
    JsError::new(errors.first().map_or("", |error| &error.message))
}
