//! Takes any text through every part of the core, and holds the parts to each other.

use std::rc::Rc;

use busywait_core::explore::{Options, Question, explore};
use busywait_core::export::promela;
use busywait_core::logic::{self, Comments, Mode, Provability};
use busywait_core::run::{self, Run, narrate};
use busywait_core::semantics::{Dialect, Program, Scheduler, compile};
use busywait_core::signals;
use busywait_core::syntax::{Diagnostic, Span, highlight, parse, print};
use busywait_core::wire;

/// Returns the result of `check`, or the code of the first error if the text is no program.
pub fn exercise(source: &str) -> &'static str {
    highlight(source).iter().for_each(|&(span, _)| assert_within(source, span));
    let (parsed, compiled) = (parse(source), compile(source));
    if !parsed.has_errors() {
        let printed = print(&parsed.ast);
        let again = parse(&printed);
        let refusals = compiled.as_ref().err().map_or(&[][..], Vec::as_slice);
        // In some spellings the parser already sees that a procedure is not declared, and in others only lowering does.
        let is_excused = |error: &Diagnostic| {
            error.code == "too-large"
                || error.code == "unknown-command" && !refusals.is_empty()
                || refusals.iter().any(|refusal| refusal.message.starts_with("There is no procedure"))
        };
        if !again.diagnostics.iter().any(is_excused) {
            assert!(!again.has_errors(), "{printed}\n{:?}", again.diagnostics);
            assert_eq!(print(&again.ast), printed);
        }
    }
    match compiled {
        Ok(program) => exercise_program(Rc::new(program)),
        Err(diagnostics) => {
            assert_usable(source, &diagnostics);
            diagnostics.iter().find(|diagnostic| diagnostic.is_error()).expect("a refusal has an error").code
        }
    }
}

fn exercise_program(program: Rc<Program>) -> &'static str {
    assert_usable(&program.source.text, &program.source.warnings);
    let result =
        if program.dialect == Dialect::Paper { check_outline(&program) } else { check_signals(&program) };
    let found = explore(&program, Options { max_states: Some(2_000), ..Options::default() });
    found.places.iter().for_each(|&(span, _)| assert_within(&program.source.text, span));
    // A proof does not speak of a run that ends too soon, or of starvation beside progress.
    let mut claimed =
        found.rows.iter().filter(|row| !program.code.has_progress || row.question == Question::Progress);
    let diverges = claimed.any(|row| row.run.as_ref().is_some_and(|run| !run.cycle.is_empty()));
    assert!(!(result.is_proved() && diverges), "proved, but diverges");
    _ = promela(&program);
    for mode in [run::Mode::Plain, run::Mode::Guided] {
        let Ok(mut run) = Run::new(program.clone(), mode) else { continue };
        while let Some(turn) = run.scheduled(Scheduler::Random { seed: 1 }).filter(|_| run.past().len() < 30)
        {
            if let Err(error) = run.take_turn(turn) {
                let is_stuck = matches!(error, run::MoveError::Stuck(..));
                assert!(!(is_stuck && result.is_proved()), "proved, but {error}");
                break;
            }
            assert!(narrate(&run).is_some());
            serde_json::to_string(&wire::run::Line::of(&run)).unwrap();
        }
    }
    result.name()
}

fn check_outline(program: &Program) -> Provability {
    let (checked, strict) = (logic::check(program, Mode::Default), logic::check(program, Mode::Strict));
    for checked in [&checked, &strict] {
        assert_usable(&program.source.text, &checked.diagnostics);
        assert!(
            checked.diagnostics.iter().all(|error| error.code != "internal"),
            "{:?}",
            checked.diagnostics
        );
    }
    assert!(!strict.result.is_proved() || checked.result.is_proved());
    _ = busywait_core::export::latex(program);
    for comments in [Comments::Keep, Comments::Drop] {
        if let Ok(outline) = logic::prove(program, comments) {
            let proved = compile(&outline).unwrap_or_else(|errors| panic!("{outline}\n{errors:?}"));
            assert_eq!(logic::check(&proved, Mode::Strict).result.name(), checked.result.name(), "{outline}");
        }
    }
    checked.result
}

fn check_signals(program: &Program) -> Provability {
    let work = (1_000 * program.source.text.len() as u64).min(10_000_000);
    let checked = signals::check_with(program, signals::Options { work, ..Default::default() });
    assert_usable(&program.source.text, &checked.diagnostics);
    checked.result
}

fn assert_within(source: &str, span: Span) {
    assert!(source.get(span.range()).is_some(), "{span:?} is not in the text");
}

/// An editor can mark each diagnostic and apply each fix.
pub fn assert_usable(source: &str, diagnostics: &[Diagnostic]) {
    for diagnostic in diagnostics {
        assert!(!diagnostic.message.is_empty());
        assert_within(source, diagnostic.span);
        diagnostic.labels.iter().for_each(|&(span, _)| assert_within(source, span));
        for fix in &diagnostic.fixes {
            assert_ne!(fix.apply(source), source, "{diagnostic:?}");
        }
    }
}
