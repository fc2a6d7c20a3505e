//! Share links.

use busywait_core::link;
use busywait_core::view;
use busywait_core::view::link::OpenedLink;
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

#[wasm_bindgen(js_name = isLink)]
pub fn is_link(text: &str) -> bool {
    link::is_link(text)
}

#[wasm_bindgen(js_name = openLink)]
pub fn open_link(text: &str) -> Result<Ts<OpenedLink>, JsError> {
    Ok(view::link::open(text)?.into_ts()?)
}

/// The fragment of a program's link, without the `#`.
#[wasm_bindgen(js_name = linkFragment)]
pub fn link_fragment(program: Ts<view::link::SharedProgram>) -> Result<String, JsError> {
    Ok(link::Playground::from(program.to_rust()?).fragment()?)
}
