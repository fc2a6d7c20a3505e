//! The ladder of the run that the page shows.

use busywait_core::view::signals::Ladder;
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use crate::run::with_run;

#[wasm_bindgen]
pub fn ladder() -> Result<Option<Ts<Ladder>>, JsError> {
    Ok(with_run(Ladder::of).map(|ladder| ladder.into_ts()).transpose()?)
}
