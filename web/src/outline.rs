//! The outlines of memory programs, and how far the solver has come.

use busywait_core::logic::Mode;
use busywait_core::outline;
use busywait_core::view::outline::OutlineView;
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use crate::proof::{program, refusal};

#[wasm_bindgen]
extern "C" {
    /// The page's worker defines it. Anywhere else the call fails, which does no harm.
    #[wasm_bindgen(catch, js_name = busywaitProgress)]
    fn tell_page(conditions: f64) -> Result<(), JsValue>;
}

pub fn report(conditions: u64) {
    if conditions.is_multiple_of(25) {
        _ = tell_page(conditions as f64);
    }
}

#[wasm_bindgen]
pub fn outline(source: &str, strict: bool) -> Result<Option<Ts<OutlineView>>, JsError> {
    Ok(OutlineView::of(&program(source)?, Mode::strict_if(strict)).map(|view| view.into_ts()).transpose()?)
}

#[wasm_bindgen]
pub fn smt(source: &str) -> Result<String, JsError> {
    outline::smt(&program(source)?).map_err(refusal)
}
