//! The verdict on a memory program, whose search goes in slices.

use std::cell::RefCell;

use busywait_core::explore::{Exploration, Options, Search, explore};
use busywait_core::logic::Mode;
use busywait_core::semantics::{Program, compile};
use busywait_core::verdict::{self, Check, Searched};
use busywait_core::view::models::{self, ModelAdvice};
use busywait_core::view::verdict::Verdict;
use busywait_core::wire::diagnostic::Fix;
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use crate::clock;

/// About a millisecond of search.
const WORK_BETWEEN_CLOCK_READINGS: usize = 30_000;

struct Unfinished {
    program: Program,
    check: Option<Check>,
    strict: bool,
    search: Search,
}

thread_local! {
    static UNFINISHED: RefCell<Option<Unfinished>> = const { RefCell::new(None) };
    static FINISHED: RefCell<Option<(Program, Exploration)>> = const { RefCell::new(None) };
}

/// Searches for a while, after checking the proof if `with_check` is set.
/// While the verdict says `searching`, the same call goes on with it.
#[wasm_bindgen]
pub fn verdict(
    source: &str,
    with_check: bool,
    strict: bool,
    milliseconds: f64,
    cancel: bool,
) -> Result<Ts<Verdict>, JsError> {
    let resumed = UNFINISHED.take().filter(|last| {
        last.program.source.text == source && (last.check.is_some(), last.strict) == (with_check, strict)
    });
    let mut work = match resumed {
        Some(work) => work,
        None => match compile(source) {
            Ok(program) => {
                let check = with_check.then(|| verdict::check(&program, Mode::strict_if(strict)));
                Unfinished { search: Search::new(&program, Options::default()), program, check, strict }
            }
            Err(errors) => return Ok(Verdict::invalid(source, &errors).into_ts()?),
        },
    };

    let deadline = clock::now() + milliseconds;
    let mut found = None;
    while !cancel && found.is_none() && clock::now() < deadline {
        found = work.search.advance(&work.program, WORK_BETWEEN_CLOCK_READINGS);
    }
    let searched = match &found {
        Some(found) => Searched::Fully(found),
        None if cancel => Searched::Cancelled,
        None => Searched::NotYet,
    };
    let rows = found.as_ref().map_or_else(|| work.search.so_far(&work.program), |found| found.rows.clone());
    let verdict = Verdict::new(&work.program, work.check.as_ref(), searched, &rows, work.search.states());
    FINISHED.set(found.map(|found| (work.program.clone(), found)));
    UNFINISHED.set(verdict.searching.then_some(work));
    Ok(verdict.into_ts()?)
}

/// What other memory models add to the verdict that has just been given on this text.
#[wasm_bindgen(js_name = modelAdvice)]
pub fn model_advice(source: &str) -> Result<Ts<ModelAdvice>, JsError> {
    let (program, found) = match FINISHED.take().filter(|(program, _)| program.source.text == source) {
        Some(finished) => finished,
        // Another module gave the verdict.
        None => {
            let program = crate::proof::program(source)?;
            let found = explore(&program, Options::default());
            (program, found)
        }
    };
    Ok(models::advise(&program, &found).into_ts()?)
}

#[wasm_bindgen(js_name = chooseModel)]
pub fn choose_model(source: &str, model: &str) -> Result<Ts<Fix>, JsError> {
    Ok(models::choose(source, model.parse().map_err(|why: String| JsError::new(&why))?).into_ts()?)
}
