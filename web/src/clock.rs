//! The clock that slices long searches.

use wasm_bindgen::prelude::*;
use web_sys::Performance;

#[wasm_bindgen]
extern "C" {
    // The global, which a window, a worker and Node all have.
    #[wasm_bindgen(thread_local_v2, js_name = performance)]
    static PERFORMANCE: Performance;
}

/// Milliseconds since some fixed moment.
pub fn now() -> f64 {
    PERFORMANCE.with(Performance::now)
}
