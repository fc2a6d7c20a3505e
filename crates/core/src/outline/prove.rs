//! A memory program's proof as text: in the program, as LaTeX, and as SMT-LIB.

use busywait_outline::{Attempt, Outline};

use super::{check, claim, has_only_signals, has_parameters, instances, try_outline};
use crate::logic::Mode;
use crate::semantics::{Dialect, Program, compile_with};
use crate::signals;
use crate::syntax::{Diagnostic, Fix, Span};

/// A program with its proof in it.
pub struct Written {
    pub text: String,
    /// Says why strict mode will not accept it, if so.
    pub warning: Option<Diagnostic>,
}

fn recompile(program: &Program, text: &str) -> Result<Program, Vec<Diagnostic>> {
    compile_with(text, program.options.clone())
}

/// Signals that are found for one instance, and then prove all of them.
pub(super) fn signals_for_every_value(program: &Program, attempt: &Attempt) -> Option<Fix> {
    // Parameters that differ from each other, and from 1 and 2, are not mistaken for one another.
    let least = attempt.least_values(1, 1).pop()?;
    let spread = |start: i64| {
        least
            .iter()
            .zip(0..)
            .map(|((name, value), at)| (name.clone(), start.max(*value) + least.len() as i64 - 1 - at))
            .collect()
    };
    let mut tried = vec![];
    [spread(3), vec![], spread(2)].iter().find_map(|values| {
        let instance = instances::instance(program, values).ok()?;
        let constants: Vec<_> = instance.code.constants.iter().map(|constant| constant.value).collect();
        (!tried.contains(&constants)).then(|| tried.push(constants))?;
        let fix = signals::check(&instance).diagnostics.into_iter().next()?.fixes.into_iter().next()?;
        let fixed = recompile(program, &fix.apply(&program.source.text)).ok()?;
        try_outline(&fixed, Mode::Default).ok()?.proves().then_some(fix)
    })
}

/// The program with the signals that prove it.
fn with_signals(program: &Program) -> Result<Program, Vec<Diagnostic>> {
    let text = if has_parameters(program) {
        let checked = check(program, Mode::Default).checked;
        match checked.diagnostics.first().and_then(|first| first.fixes.first()) {
            _ if checked.result.is_proved() => return Ok(program.clone()),
            Some(fix) => fix.apply(&program.source.text),
            None => return Err(checked.diagnostics),
        }
    } else {
        signals::prove(program)?
    };
    let completed = recompile(program, &text)?;
    match (!completed.annotations.assertions.is_empty()).then(|| check(&completed, Mode::Default).checked) {
        // These errors are about the new text, so the old one's are given where the two differ.
        Some(checked) if !checked.result.is_proved() && text == program.source.text => {
            Err(checked.diagnostics)
        }
        Some(checked) if !checked.result.is_proved() => {
            Err(check(program, Mode::Default).checked.diagnostics)
        }
        _ => Ok(completed),
    }
}

fn no_outline() -> Diagnostic {
    let message = "The signals prove this program, but no short outline was found for it.";
    Diagnostic::warning("no-outline", Span::default(), message)
        .hint("The proof is the set of all views. An `invariant`, an assertion or a `ghost var` may help to find an outline.")
}

/// The text with an outline that strict mode accepts.
fn with_outline(program: &Program, outline: &Outline) -> Option<Program> {
    [true, false].into_iter().find_map(|in_procedures| {
        let written = recompile(program, &outline.write(program, in_procedures)).ok()?;
        try_outline(&written, Mode::Strict).ok()?.proves().then_some(written)
    })
}

/// Adds the signals that are missing, and then the outline.
pub fn prove(program: &Program) -> Result<Written, Vec<Diagnostic>> {
    let program = with_signals(program)?;
    let outline = try_outline(&program, Mode::Default)?.outline(false).filter(|outline| outline.is_checked);
    Ok(match outline.and_then(|outline| with_outline(&program, &outline)) {
        Some(written) => Written { text: written.source.text.clone(), warning: None },
        None => Written { text: program.source.text.clone(), warning: Some(no_outline()) },
    })
}

/// The outline of a program that is proved as it stands, with the reasons for each fact and each wait.
pub fn show(program: &Program, mode: Mode) -> Option<Outline> {
    let mode = if has_only_signals(program) { Mode::Default } else { mode };
    let mut attempt = try_outline(program, mode).ok()?;
    // Without a checked outline, the views are the proof.
    let is_proved = || {
        attempt.errors().is_empty()
            && signals::check_with(program, signals::Options { advise: false, ..Default::default() })
                .result
                .is_proved()
    };
    if !attempt.proves() && (mode == Mode::Strict || has_parameters(program) || !is_proved()) {
        return None;
    }
    Some(attempt.outline(true).unwrap_or_default())
}

pub fn latex(program: &Program) -> Result<String, Vec<Diagnostic>> {
    let program = with_signals(program)?;
    let mut attempt = try_outline(&program, Mode::Default)?;
    let outline =
        attempt.outline(true).filter(|outline| outline.is_checked).ok_or_else(|| vec![no_outline()])?;
    let written = with_outline(&program, &outline).ok_or_else(|| vec![no_outline()])?;
    Ok(outline.latex(&written, &claim(&program, &attempt.safety())))
}

/// The conditions of the program's proof as it stands.
pub fn smt(program: &Program) -> Result<String, Vec<Diagnostic>> {
    if program.dialect == Dialect::Paper {
        let message = "Only the proof of a program with memory has conditions for a solver.";
        return Err(vec![
            Diagnostic::error("no-outline", Span::default(), message)
                .hint("For a program in the paper's language, export to Coq."),
        ]);
    }
    let checked = check(program, Mode::Default).checked;
    if !checked.result.is_proved() {
        return Err(checked.diagnostics);
    }
    try_outline(program, Mode::Default)?.smt().ok_or_else(|| vec![no_outline()])
}
