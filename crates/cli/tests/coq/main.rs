//! Real Coq checks the development in `coq/`, and what `export --coq` writes.

mod development;
mod paper;
mod signals;
mod stepper;
mod tool;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use busywait_core::export::coq;
use busywait_core::semantics::compile;

fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// The files with that extension in a folder and those below it.
fn files(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let below = paths.flat_map(|path| if path.is_dir() { files(&path, extension) } else { vec![path] });
    let mut found: Vec<_> =
        below.filter(|path| path.extension().is_some_and(|its| its == extension)).collect();
    found.sort();
    found
}

fn exported(source: &str) -> String {
    let program = compile(source).unwrap_or_else(|errors| panic!("{}\nin\n{source}", errors[0].message));
    coq::export(&program).unwrap_or_else(|errors| panic!("{errors:#?}\nin\n{source}"))
}

/// Runs the built command on a file with this text.
fn busywait(arguments: &[&str], source: impl AsRef<[u8]>) -> Output {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, source).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_busywait"));
    command.args(arguments).arg(file.path()).stdin(Stdio::null()).output().unwrap()
}

/// The text with the first `old` after `place` changed.
fn changed(text: &str, place: &str, old: &str, new: &str) -> String {
    let (before, after) = text.split_at(text.rfind(place).unwrap_or_else(|| panic!("no `{place}`")));
    assert!(after.contains(old), "no `{old}` in\n{after}");
    before.to_owned() + &after.replacen(old, new, 1)
}

#[test]
fn a_program_that_is_not_proved_gets_no_file() {
    for source in [
        "loop skip",
        "{obs(0) * credit} loop skip",
        "fork { {obs(0)} exit }; loop skip",
        "var x = false\nawait x",
    ] {
        let answer = busywait(&["export", "--coq"], source);
        assert_eq!((answer.status.code(), &answer.stdout[..]), (Some(1), &[][..]), "{source}");
        assert!(String::from_utf8_lossy(&answer.stderr).contains("not proved"), "{source}");
    }
}

#[test]
#[ignore = "takes minutes: ./x coq"]
fn coq_accepts_every_proved_example_and_case() {
    assert!(tool::is_installed());
    let paths = ["examples", "crates"].iter().flat_map(|folder| files(&repository().join(folder), "bw"));
    let mut accepted = 0;
    for path in paths {
        let source = fs::read(&path).unwrap();
        if busywait(&["check"], &source).status.success() {
            let answer = busywait(&["export", "--coq"], &source);
            let name = path.strip_prefix(repository()).unwrap().display();
            assert!(answer.status.success(), "{name}: {}", String::from_utf8_lossy(&answer.stderr));
            let report = tool::check_export(&String::from_utf8(answer.stdout).unwrap());
            tool::assert_no_other_axiom(&report.unwrap_or_else(|error| panic!("{name}: {error}")));
            println!("accepted: {name}");
            accepted += 1;
        }
    }
    assert!(accepted > 30, "only {accepted} programs are proved");
}
