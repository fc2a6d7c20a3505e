//! Stepping.

use std::cell::RefCell;

use busywait_core::run::{Run, Trace, TraceFormat};
use busywait_core::view::player::{RunRequest, RunView, Session};
use busywait_core::view::split::Indivisible;
use busywait_core::wire::diagnostic::Range;
use busywait_core::wire::run::{Line, Move, RunSoFar};
use busywait_core::{view, wire};
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

thread_local! {
    static SESSION: RefCell<Option<Session>> = const { RefCell::new(None) };
}

/// The state after a run and one more move, or without a move the state after the run.
/// Throws if the text is not a program or a move is impossible.
#[wasm_bindgen]
pub fn step(run: Ts<RunSoFar>, next: Option<Ts<Move>>) -> Result<Ts<Line>, JsError> {
    let next = next.map(|next| next.to_rust()).transpose()?;
    Ok(wire::run::step(&run.to_rust()?, next).map_err(|message| JsError::new(&message))?.into_ts()?)
}

/// The page's stepping, which does not replay the run at each move.
#[wasm_bindgen]
pub fn play(request: Ts<RunRequest>) -> Result<Option<Ts<RunView>>, JsError> {
    let request = request.to_rust()?;
    let view = SESSION.with_borrow_mut(|session| Session::answer(session, request));
    Ok(view.map_err(|message| JsError::new(&message))?.map(|view| view.into_ts()).transpose()?)
}

/// Looks at the run that `play` last showed, if this module has one.
pub fn with_run<T>(look: impl FnOnce(&Run) -> T) -> Option<T> {
    SESSION.with_borrow(|session| session.as_ref().map(|session| look(session.run())))
}

/// The table of that run's steps round its cursor.
#[wasm_bindgen]
pub fn trace(past_only: bool) -> Result<Option<Ts<Trace>>, JsError> {
    let trace = SESSION.with_borrow(|session| Some(session.as_ref()?.trace(past_only)));
    Ok(trace.map(|trace| trace.into_ts()).transpose()?)
}

#[wasm_bindgen(js_name = traceText)]
pub fn trace_text(format: Ts<TraceFormat>, past_only: bool) -> Result<Option<String>, JsError> {
    let format = format.to_rust()?;
    Ok(SESSION.with_borrow(|session| Some(session.as_ref()?.whole_trace(past_only).write(format))))
}

#[wasm_bindgen(js_name = indivisibleAssignments)]
pub fn indivisible_assignments(source: &str) -> Result<Ts<Indivisible>, JsError> {
    Ok(view::split::indivisible(source).into_ts()?)
}

#[wasm_bindgen(js_name = splitAssignment)]
pub fn split_assignment(source: &str, assignment: Ts<Range>) -> Result<Option<String>, JsError> {
    Ok(view::split::split(source, assignment.to_rust()?))
}
