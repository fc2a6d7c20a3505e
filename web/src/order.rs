//! The program order graph of the run that the page shows.

use busywait_core::view::order::{self, OrderRequest, OrderView};
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use crate::run::with_run;

#[wasm_bindgen(js_name = programOrder)]
pub fn program_order(request: Ts<OrderRequest>) -> Result<Option<Ts<OrderView>>, JsError> {
    let request = request.to_rust()?;
    Ok(with_run(|run| OrderView::of(run, &request)).flatten().map(|view| view.into_ts()).transpose()?)
}

#[wasm_bindgen(js_name = programOrderDot)]
pub fn program_order_dot(request: Ts<OrderRequest>) -> Result<Option<String>, JsError> {
    let request = request.to_rust()?;
    Ok(with_run(|run| order::dot(run, &request)).flatten())
}
