//! Exports of programs that are proved with signals.

use busywait_core::export::coq::{self, END_OF_LIBRARY};
use busywait_core::semantics::compile;
use busywait_core::signals::certify;
use busywait_kernel::certificate::{Bag, Certificate, check};

use crate::{busywait, changed, exported, tool};

const FLAG: &str = "var flag = false\nsignal ready means flag\nfork owing ready { flag := true }\nawait flag";

const JOIN: &str = "\
const N = 3
var finished: 0..N = 0
signal work counts N - finished
for i in 1..N { fork owing work { faa(finished, 1) } }
await finished == N";

const SERVER: &str = "\
var request = false
fifo mutex m
fork { loop { lock(m); request := true; unlock(m); progress } }
loop { progress }";

fn assert_accepted(text: &str) {
    if tool::is_installed() {
        tool::assert_no_other_axiom(&tool::check_export(text).unwrap_or_else(|error| panic!("{error}")));
    }
}

#[test]
fn a_proof_with_counts_is_one_file_that_names_its_values() {
    let text = String::from_utf8(busywait(&["export", "--coq"], JOIN).stdout).unwrap();
    assert!(text.contains("It is about N = 3, and says nothing about other values."));
    assert!(text.contains("Theorem program_terminates : terminates (semantics the_program)."));
    if tool::is_installed() {
        tool::assert_no_other_axiom(&tool::check_alone(&text).unwrap_or_else(|error| panic!("{error}")));
    }
}

#[test]
fn a_server_always_makes_progress_and_its_lock_is_said_to_be_plain() {
    let text = exported(SERVER);
    assert!(text.contains("always_progresses (semantics the_program)") && text.contains("a plain one"));
    assert_accepted(&text);
    if tool::is_installed() {
        let stronger = changed(&text, "Theorem", "always_progresses (", "terminates (");
        tool::assert_refused(
            &changed(&stronger, "apply", "checked_progresses", "checked_terminates"),
            "no progress",
        );
    }
}

#[test]
fn a_theorem_about_a_slice_says_so() {
    let counters =
        "var a: 0..999 = 0, b: 0..999 = 0, c: 0..999 = 0\nfor i in 1..2 { fork { a++; b++; c += i } }\n";
    let text = exported(&FLAG.replace("fork", &format!("{counters}fork")));
    assert!(text.contains("Theorem slice_terminates") && text.contains("Those variables are: a, b, c."));
    assert_accepted(&text);
}

#[test]
fn coq_refuses_a_program_that_is_changed_in_one_place() {
    if !tool::is_installed() {
        return;
    }
    let text = exported(FLAG);
    assert_accepted(&text);
    for (place, old, new) in [
        ("Definition code", "Write var_flag 0 1", "Write var_flag 0 0"),
        ("Definition code", "Branch var_flag", "Branch (Not var_flag)"),
        ("Definition code", "(Done)", "(Goto 999)"),
        ("start_memory", "[0]", "[1]"),
        ("Definition words_0", "0x1", "0x11; 0x1"),
    ] {
        tool::assert_refused(&changed(&text, place, old, new), &format!("`{new}` for `{old}`"));
    }
    // A fault of ghost code must not count as the end of the program.
    let write = "visible 0 (Write var_flag 0 1";
    tool::assert_refused(
        &changed(&text, "Definition code", write, "visible_ghost 0 (Write var_flag 0 2"),
        "a ghost fault",
    );
}

#[test]
#[ignore = "takes ten seconds: ./x coq"]
fn a_step_that_is_too_long_to_follow_does_not_count_as_the_end() {
    let text = exported(FLAG);
    let endless = "Write var_flag 0 (Quantified All 0 0 1000000000 1)";
    tool::assert_refused(
        &changed(&text, "Definition code", "Write var_flag 0 1", endless),
        "a step that is too long",
    );
}

/// Each number of a small certificate is changed in turn. Coq's checker must answer as the kernel's does.
#[test]
fn coq_and_the_kernel_refuse_the_same_changed_certificates() {
    let (program, right) = certify(&compile(&JOIN.replace("= 3", "= 2")).unwrap(), u64::MAX).unwrap();
    let mut wrong: Vec<Certificate> = vec![];
    let mut change = |edit: &dyn Fn(&mut Certificate)| {
        wrong.push(right.clone());
        edit(wrong.last_mut().unwrap());
    };
    let more = |bag: &mut Bag| *bag = bag.plus(&Bag::one(0)).unwrap();
    for (s, site) in right.sites.iter().enumerate() {
        change(&|it| it.sites[s].memory[0] += 1);
        change(&|it| more(&mut it.sites[s].counts));
        for e in 0..site.effects.len() {
            change(&|it| _ = it.sites[s].effects.remove(e));
            change(&|it| it.sites[s].effects[e].is_progress = true);
            change(&|it| more(&mut it.sites[s].effects[e].owed));
            change(&|it| it.sites[s].effects[e].makers = Bag::one(0));
        }
        for v in 0..site.views.len() {
            change(&|it| _ = it.sites[s].views.remove(v));
            change(&|it| it.sites[s].views[v].rank = (it.sites[s].views[v].rank + 1) % it.ranks.len() as u32);
        }
    }
    for p in 0..right.privates.len() {
        change(&|it| more(&mut it.privates[p].owed));
        change(&|it| it.privates[p].tokens = Bag::default());
        change(&|it| it.privates[p].tokens = it.privates[p].tokens.plus(&Bag::one(1)).unwrap());
    }
    for r in 0..right.ranks.len() {
        change(&|it| it.ranks[r][0].1 = 0);
        change(&|it| it.ranks[r][0].1 ^= 4);
    }
    change(&|it| it.levels[0][0] ^= 4);

    let text = coq::with_certificate(&program, &right).unwrap();
    let mut text = text[..text.rfind("(** * The certificate").unwrap()].to_owned();
    let answers: Vec<_> = wrong.iter().map(|certificate| check(&program, certificate).is_ok()).collect();
    for (number, (certificate, answer)) in wrong.iter().zip(&answers).enumerate() {
        let export = coq::with_certificate(&program, certificate).unwrap();
        let packed = &export[export.find("Module Packed.").unwrap()..export.find("End Packed.").unwrap()];
        text += &format!(
            "Module M{number}.\n{packed}End Packed.\n\
             Goal Checker.check Lowered.the_program false (Unpack.unpack Packed.packed) = {answer}.\n\
             vm_cast_no_check (eq_refl {answer}). Qed.\nEnd M{number}.\n"
        );
    }
    assert!(answers.iter().filter(|&&accepted| !accepted).count() > 50, "{answers:?}");
    if tool::is_installed() {
        tool::check_export(&text).unwrap_or_else(|error| panic!("{error}"));
    }
}

#[test]
fn names_and_comments_cannot_change_what_the_file_states() {
    let declarations = "var terminates = 0, Qed = 0, the_program = 0, a_b = 0, a__b = 0, var_flag = 0\n";
    let command =
        "terminates := /* *) Axiom cheat : False. (* \" */ Qed + a_b * a__b - var_flag + the_program";
    let text = exported(&format!("{declarations}{FLAG}\n{command}"));
    let (library, own) = text.split_once(END_OF_LIBRARY).unwrap();
    assert!(!library.contains("var_") && !own.contains('"'));
    assert_eq!(own.matches("(*").count(), own.matches("*)").count());
    assert_accepted(&text);
}

#[test]
fn a_program_past_the_limit_is_refused() {
    let errors = coq::export(&compile(&format!("var big[20000] = 0\n{FLAG}")).unwrap()).unwrap_err();
    assert_eq!(errors[0].code, "proof-too-large");
}
