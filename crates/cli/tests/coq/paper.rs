//! Exports of paper programs, and the paper's semantics in Coq against the stepper.

use busywait_core::export::coq::{self, END_OF_LIBRARY};
use busywait_core::semantics::program::Op;
use busywait_core::semantics::{Outcome, State, Turn, compile};
use fastrand::Rng;

use crate::{busywait, changed, exported, tool};

const EXAMPLE: &str = "fork exit; loop skip";

/// Up to `size` commands. With `assertions`, small ones stand in some of the gaps.
fn random_block(rng: &mut Rng, size: &mut u32, assertions: bool) -> String {
    let mut items = vec![];
    while items.is_empty() || (*size > 0 && rng.u8(..4) > 0) {
        *size = size.saturating_sub(1);
        items.push(match rng.u8(..if *size == 0 { 4 } else { 12 }) {
            0 => "exit".to_owned(),
            1 | 2 => "loop skip".to_owned(),
            3 => "skip".to_owned(),
            4 | 5 => format!("({})", random_block(rng, size, assertions)),
            _ => format!("fork {{ {} }}", random_block(rng, size, assertions)),
        });
        if assertions && rng.u8(..4) == 0 {
            let forms =
                ["false", "true", "obs(0)", "obs(2) * credit(2)", "obs(1) * obs(0) * credit", "obs(1)"];
            items.push(format!("{{{}}}", forms[rng.usize(..forms.len())]));
        }
    }
    items.join("; ")
}

/// One file that has each export's own part in a module, and `more` after it.
fn together(exports: impl IntoIterator<Item = (String, String)>) -> String {
    let (mut library, mut modules) = (String::new(), String::new());
    for (number, (export, more)) in exports.into_iter().enumerate() {
        let (first, own) = export.split_once(END_OF_LIBRARY).unwrap();
        first.clone_into(&mut library);
        modules += &format!("Module M{number}.\n{own}{more}\nEnd M{number}.\n")
            .replace("Print Assumptions", "Check");
    }
    library + END_OF_LIBRARY + &modules
}

#[test]
fn the_papers_example_is_one_file_that_assumes_nothing() {
    let text = String::from_utf8(busywait(&["export", "--coq"], EXAMPLE).stdout).unwrap();
    assert!(text.contains("Definition program : command :=\n  Fork Exit ;; LoopSkip."));
    if tool::is_installed() {
        assert_eq!(tool::check_alone(&text).as_deref(), Ok("Closed under the global context\n"));
    }
}

#[test]
fn an_export_has_the_students_own_assertions() {
    let text =
        exported("{obs(0)} {obs(7) * credit(7)} {obs(5) * credit(5)} fork { {obs(5)} exit } loop skip");
    assert!(text.contains("by_view_shift [obs 7 ∗ credits 7]") && text.contains("⊢ {{ obs 5 }} Exit"));
}

#[test]
fn coq_accepts_the_derivations_of_random_outlines() {
    let mut rng = Rng::with_seed(1);
    let random = std::iter::repeat_with(|| random_block(&mut rng, &mut 10, true));
    let special = [
        "skip",
        "{obs(3)} exit {obs(1) * obs(2)} fork { {obs(1) * obs(0)} exit } {obs(2)} exit {false} fork skip",
        "fork { {obs(1000000)} exit } {obs(0) * credit(1000000)} loop skip",
    ];
    let proved = random.filter_map(|source| coq::export(&compile(&source).unwrap()).ok()).take(60);
    let text =
        together(special.map(exported).into_iter().chain(proved).map(|export| (export, String::new())));
    assert!(
        ["by_frame (afalse)", "by_frame (credit)", "PR_Skip", "part_"].iter().all(|part| text.contains(part))
    );
    if tool::is_installed() {
        tool::check_export(&text).unwrap_or_else(|error| panic!("{error}"));
    }
}

#[test]
fn coq_refuses_an_export_that_is_changed_in_one_place() {
    if !tool::is_installed() {
        return;
    }
    let text = exported(EXAMPLE);
    for (place, old, new) in [
        ("Definition program", "Fork Exit", "Fork Skip"),
        ("Definition program", "Fork Exit ;; LoopSkip", "LoopSkip ;; Fork Exit"),
        ("Lemma step_1", "obs 1", "obs 0"),
        ("by_fork", "1 0", "0 1"),
        ("by_frame", "credit", "atrue"),
        ("Lemma derivation", "obs 0", "obs 0 ∗ credit"),
    ] {
        tool::assert_refused(&changed(&text, place, old, new), &format!("`{new}` for `{old}`"));
    }
}

#[test]
fn a_comment_cannot_change_what_the_file_states() {
    let comments =
        ["*) Axiom cheat : False. (*", "(*", "(*)", "\"", "*\u{200b})", "\u{202e}é∗\r// *)", "((**))"];
    let text = exported(&format!("{EXAMPLE}\n// {}", comments.join("\n// ")));
    let after_source =
        |text: &str| text.split_once(END_OF_LIBRARY).unwrap().1.split_once("*)").unwrap().1.to_owned();
    assert_eq!(after_source(&text), after_source(&exported(EXAMPLE)));
    if tool::is_installed() {
        assert_eq!(tool::check_export(&text).as_deref(), Ok("Closed under the global context\n"));
    }
}

#[test]
fn a_derivation_past_the_limit_is_refused() {
    let errors = coq::export(&compile(&"exit\n".repeat(5_000)).unwrap()).unwrap_err();
    assert_eq!(errors[0].code, "proof-too-large");
}

/// `follows P steps` holds if the rules lead from `P` through pools whose threads have these IDs and these
/// first commands. The tactic finds the scheduled thread, and tries each rule on it.
const FOLLOWS: &str = "
Import NArith List ListNotations Language.
Definition first_command (k : continuation) :=
  match k with [] => 0 | Exit :: _ => 1 | LoopSkip :: _ => 2 | Fork _ :: _ => 3 | Seq _ _ :: _ => 4 | Skip :: _ => 5 end.
Fixpoint follows (P : pool) (steps : list (nat * list (nat * nat))) : Prop :=
  match steps with
  | [] => True
  | (id, seen) :: rest =>
    exists P', pool_step P id P' /\\ map (fun t => (fst t, first_command (snd t))) P' = seen /\\ follows P' rest
  end.
Ltac rule_at before P id :=
  lazymatch P with
  | (id, _) :: ?after =>
    first [apply (TP_Exit before id _ after) | apply (TP_ThreadTerm before id after) | eapply (TP_Lift before id _ after); constructor]
  | ?t :: ?rest => rule_at (before ++ [t]) rest id
  end.
Ltac follow := repeat (eexists; split;
  [lazymatch goal with |- pool_step ?P ?id _ => let P := eval cbv in P in rule_at (@nil (nat * continuation)) P id end
  | split; [reflexivity |]]); exact I.
";

#[test]
fn the_rules_in_coq_take_the_steppers_steps() {
    let mut rng = Rng::with_seed(2);
    let mut total = 0;
    let runs = (0..40).map(|_| {
        // The first child makes each program proved. It is scheduled last, so the rest can do anything.
        let source = format!("fork exit; {}", random_block(&mut rng, &mut 9, false));
        let program = compile(&source).unwrap();
        let (mut state, mut steps) = (State::new(&program), vec![]);
        while state.outcome == Outcome::Running && steps.len() < 20 {
            let others: Vec<_> = state.pool.keys().copied().filter(|&id| id != 1).collect();
            let id = rng.choice(others).unwrap_or(1);
            state.step(&program, Turn::from(id)).unwrap();
            let first_command = |position| match program.node(position).op {
                Op::Done { .. } => 0,
                Op::Exit => 1,
                Op::Loop { .. } => 2,
                Op::Fork(_) => 3,
                _ => 4,
            };
            let pool =
                state.pool.iter().map(|(id, thread)| format!("({id}, {})", first_command(thread.position)));
            steps.push(format!("({id}, [{}])", pool.collect::<Vec<_>>().join("; ")));
        }
        total += steps.len();
        let export = exported(&source);
        let program_only = export[..export.find("(** * Your derivation").unwrap()].to_owned();
        (program_only, format!("Goal follows (start 0 program) [{}]. follow. Qed.", steps.join("; ")))
    });
    let text = together(runs).replacen(END_OF_LIBRARY, &format!("{END_OF_LIBRARY}{FOLLOWS}"), 1);
    assert!(total > 400, "{total}");
    if tool::is_installed() {
        tool::check_export(&text).unwrap_or_else(|error| panic!("{error}"));
    }
}
