//! A memory program with the certificate of its signal proof.

use busywait_kernel::certificate::Certificate;

use super::file::{self, in_comment};
use super::{certificate, program, too_large};
use crate::semantics::Program;
use crate::semantics::program::{Constant, VariableKind};
use crate::signals::certify;
use crate::syntax::Diagnostic;

/// The work to spend on the views of the whole program, before trying those of a slice.
const WORK_WITHOUT_SLICE: u64 = 30_000_000;

/// The theorem is about the whole program, unless only the certificate of a slice is small enough.
pub fn export(program: &Program) -> Result<String, Diagnostic> {
    let attempt = |work| {
        let found = certify(program, work);
        let (program, certificate) =
            found.ok_or_else(|| too_large("the number of views that `check` can list"))?;
        with_certificate(&program, &certificate)
    };
    attempt(WORK_WITHOUT_SLICE).or_else(|error| attempt(0).map_err(|_| error))
}

/// The file for a program as it was lowered for the proof. Only Coq finds out whether the certificate is right.
pub fn with_certificate(program: &Program, certificate: &Certificate) -> Result<String, Diagnostic> {
    let (claim, property, lemma) = match program.code.has_progress {
        true => (
            "every fair infinite run makes progress again and again",
            "always_progresses",
            "checked_progresses",
        ),
        false => ("the program has no fair infinite run", "terminates", "checked_terminates"),
    };
    let subject = if certificate.slice.is_some() { "slice" } else { "program" };
    Ok(format!(
        "{beginning}
Module Lowered.
Import ZArith List ListNotations Program.
Local Open Scope Z_scope.
Local Open Scope expr_scope.

{code}End Lowered.

(** * The certificate

    It lists {views} views, packed as [Unpack] reads them. It is not trusted: the checker goes through all of it. *)

Module Packed.
Import Uint63 PArray.
Local Open Scope uint63_scope.
{packed}End Packed.

(** * The theorem: {claim}

    A fault ends a run, as [exit] does. So the theorem does not say that there are no faults.{notes} *)

Import System Program Lowered.

Theorem {subject}_{property} : {property} (semantics the_program).
Proof.
  apply (CheckerSoundness.{lemma} the_program (Unpack.unpack Packed.packed)).
  (* Coq runs the checker when it comes to [Qed]. *)
  vm_cast_no_check (eq_refl true).
Qed.

Print Assumptions {subject}_{property}.
",
        code = program::definitions(program, certificate.slice.as_ref())?,
        packed = certificate::definitions(certificate)?,
        beginning = file::beginning(busywait_coq::SIGNALS, &program.source.text),
        views = certificate.sites.iter().map(|site| site.views.len()).sum::<usize>(),
        notes = notes(program, certificate).iter().map(|note| format!("\n    {}", in_comment(note))).collect::<String>(),
    ))
}

/// How the program in the theorem differs from the source text.
fn notes(program: &Program, certificate: &Certificate) -> Vec<String> {
    let code = &program.code;
    let mut notes = vec![];
    let value =
        |constant: &Constant| format!("{} = {}", constant.name, code.show(constant.ty, constant.value));
    if !code.constants.is_empty() {
        let values: Vec<_> = code.constants.iter().map(value).collect();
        notes.push(format!("It is about {}, and says nothing about other values.", values.join(", ")));
    }
    let has = |wanted: fn(VariableKind) -> bool| code.variables.iter().any(|variable| wanted(variable.kind));
    if has(|kind| matches!(kind, VariableKind::Mutex | VariableKind::Semaphore)) {
        notes.push(
            "Each lock is a plain one with no queue, which can do all that a fifo or weak one can.".into(),
        );
    }
    if has(|kind| kind == VariableKind::Ghost) {
        notes.push("The ghost variables are part of the program here. They do not change its runs.".into());
    }
    if let Some(slice) = &certificate.slice {
        let dropped = (0..).zip(&code.variables).filter(|(index, _)| !slice.variables.contains(*index));
        let dropped: Vec<_> = dropped.map(|(_, variable)| &variable.name[..]).collect();
        notes.push(
            "It is about a slice of your program, because the whole program has too many views.".into(),
        );
        notes.push("The slice leaves out the variables and locals that no branch depends on.".into());
        notes.extend((!dropped.is_empty()).then(|| format!("Those variables are: {}.", dropped.join(", "))));
        notes.push(
            "busywait has checked that each infinite run of your program is one of the slice. Coq has not."
                .into(),
        );
    }
    notes
}
