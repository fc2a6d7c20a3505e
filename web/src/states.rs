//! The States view.

use std::cell::RefCell;

use busywait_core::explore::{Options, Search};
use busywait_core::semantics::{Program, compile};
use busywait_core::view::states::{self, FinalMemories, StateGraph};
use busywait_core::wire::run::Move;
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use crate::clock;
use crate::run::with_run;

/// The verdict's search may be under way beside this one, and the tab's memory is for both.
const FINALS_BYTES: usize = 150_000_000;

/// All the program's states if they are few, and otherwise those nearest to where the moves lead.
#[wasm_bindgen(js_name = stateGraph)]
pub fn state_graph(source: &str, near: Vec<Ts<Move>>) -> Result<Ts<StateGraph>, JsError> {
    let near = near.iter().map(Ts::to_rust).collect::<Result<Vec<_>, _>>()?;
    Ok(states::state_graph(source, &near).map_err(|message| JsError::new(&message))?.into_ts()?)
}

/// The key of the state that `play` last showed.
#[wasm_bindgen(js_name = stateKey)]
pub fn state_key() -> Option<String> {
    with_run(states::present_key)?
}

thread_local! {
    static UNFINISHED: RefCell<Option<(Program, Search)>> = const { RefCell::new(None) };
}

/// Searches for a while. While the answer says `searching`, the same call goes on. A time of 0 gives up.
#[wasm_bindgen(js_name = finalMemories)]
pub fn final_memories(source: &str, milliseconds: f64) -> Result<Option<Ts<FinalMemories>>, JsError> {
    let resumed = UNFINISHED.take().filter(|(program, _)| program.source.text == source);
    if milliseconds <= 0.0 {
        return Ok(None);
    }
    let (program, mut search) = match resumed {
        Some(work) => work,
        None => {
            let program = compile(source).map_err(|_| JsError::new("this is not a program"))?;
            let options = Options { final_memories: true, max_bytes: FINALS_BYTES, ..Options::default() };
            let search = Search::new(&program, options);
            (program, search)
        }
    };
    let deadline = clock::now() + milliseconds;
    while clock::now() < deadline {
        if let Some(found) = search.advance(&program, Search::SLICE) {
            return Ok(Some(FinalMemories::new(&program, &found).into_ts()?));
        }
    }
    let so_far = FinalMemories::so_far(search.states());
    UNFINISHED.set(Some((program, search)));
    Ok(Some(so_far.into_ts()?))
}
