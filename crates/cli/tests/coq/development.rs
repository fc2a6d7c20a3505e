//! The files in `coq/`.

use std::fs;

use crate::{files, repository, tool};

const THEOREMS: [&str; 9] = [
    "Paper.Termination.terminates_iff",
    "Paper.ViewShift.decide_shift_correct",
    "Paper.Soundness.soundness",
    "Paper.Completeness.completeness",
    "Paper.Kernel.by_soundness",
    "Signals.Examples.loop_skip_runs_for_ever",
    "Signals.Examples.deadlock_makes_no_progress",
    "Signals.CheckerSoundness.checked_terminates",
    "Signals.CheckerSoundness.checked_progresses",
];

/// In the order in which they are compiled.
fn project_files() -> Vec<String> {
    let project = fs::read_to_string(repository().join("coq/_CoqProject")).unwrap();
    project.lines().filter(|line| line.ends_with(".v")).map(str::to_owned).collect()
}

#[test]
fn the_development_compiles_and_assumes_only_excluded_middle() {
    if !tool::is_installed() {
        return;
    }
    let temporary = tempfile::tempdir().unwrap();
    let folder = temporary.path();
    let run =
        |command: &[&str]| tool::run(folder, command).unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let mut modules = vec![];
    for file in project_files() {
        fs::create_dir_all(folder.join(&file).parent().unwrap()).unwrap();
        fs::copy(repository().join("coq").join(&file), folder.join(&file)).unwrap();
        run(&["coqc", "-Q", ".", "Busywait", &file]);
        modules.push(format!("Busywait.{}", file.trim_end_matches(".v").replace('/', ".")));
    }

    let questions = THEOREMS.map(|theorem| format!("Print Assumptions {theorem}.\n")).concat();
    fs::write(folder.join("Ask.v"), format!("Require {}.\n{questions}", modules.join(" "))).unwrap();
    let report = run(&["coqc", "-Q", ".", "Busywait", "Ask.v"]);
    tool::assert_no_other_axiom(&report);
    assert_eq!(report.matches("Closed under the global context").count(), 7, "{report}");

    // `-norec` takes Coq's own library as checked, which saves minutes.
    let each = modules.iter().flat_map(|module| ["-norec", module]);
    run(&["coqchk", "-silent", "-Q", ".", "Busywait"].into_iter().chain(each).collect::<Vec<_>>());
}

#[test]
fn an_admitted_lemma_would_be_noticed() {
    if tool::is_installed() {
        let report = tool::check_alone("Lemma gap : False. Admitted. Print Assumptions gap.").unwrap();
        assert!(std::panic::catch_unwind(|| tool::assert_no_other_axiom(&report)).is_err());
    }
}

#[test]
fn every_file_is_in_the_project_and_admits_nothing() {
    let (folder, listed) = (repository().join("coq"), project_files());
    for path in files(&folder, "v") {
        assert!(listed.iter().any(|file| folder.join(file) == path), "{}", path.display());
        let text = fs::read_to_string(&path).unwrap();
        for word in ["Admitted", "admit", "Axiom", "Parameter", "Conjecture", "Unset", "bypass_check"] {
            assert!(!text.contains(word), "{} has `{word}`", path.display());
        }
    }
}

#[test]
fn the_manual_names_only_what_the_development_defines() {
    let mut checked = 0;
    for page in ["docs/paper.md", "docs/coq.md"] {
        let page = fs::read_to_string(repository().join(page)).unwrap();
        for link in page.split("[`").skip(1) {
            let Some((name, rest)) = link.split_once("`][coq-") else { continue };
            let label = format!("[coq-{}]: ../", rest.split(']').next().unwrap());
            let file = page.lines().find_map(|line| line.strip_prefix(&label)).expect(&label);
            let text = fs::read_to_string(repository().join(file)).unwrap();
            let defines =
                ["Definition", "Fixpoint", "Inductive", "Record", "Lemma", "Theorem", "Example", "|"];
            let is_defined = defines.iter().any(|keyword| text.contains(&format!("{keyword} {name} ")));
            assert!(is_defined, "{file} does not define `{name}`");
            checked += 1;
        }
    }
    assert!(checked > 30);
}
