//! Runs `coqc` and `coqchk`.

use std::collections::HashMap;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{LazyLock, Mutex};

use busywait_core::export::coq::END_OF_LIBRARY;

/// Says so if it is not, also where the output of tests is hidden. CI must have Coq.
pub fn is_installed() -> bool {
    let found = Command::new("coqc").arg("--version").output().is_ok_and(|output| output.status.success());
    assert!(found || std::env::var_os("CI").is_none(), "`coqc` is not installed");
    if !found {
        _ = std::io::stderr().write_all(b"SKIPPED: `coqc` is not installed, so no Coq proof was checked.\n");
    }
    found
}

/// What the command printed, as `Ok` if it succeeded.
pub fn run(folder: &Path, command: &[&str]) -> Result<String, String> {
    let output = Command::new(command[0]).args(&command[1..]).current_dir(folder).output().unwrap();
    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    if output.status.success() { Ok(text) } else { Err(text) }
}

/// Checks a file in a folder that has nothing else in it.
pub fn check_alone(text: &str) -> Result<String, String> {
    check_in(text, &[])
}

fn check_in(text: &str, options: &[&str]) -> Result<String, String> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("proof.v"), text).unwrap();
    run(folder.path(), &[&["coqc", "-noglob"], options, &["proof.v"]].concat())
}

/// Checks an export in two parts. The first is the same in many exports, so it is compiled only once.
pub fn check_export(text: &str) -> Result<String, String> {
    static COMPILED: LazyLock<Mutex<HashMap<String, PathBuf>>> = LazyLock::new(Mutex::default);
    let (library, rest) = text.split_once(END_OF_LIBRARY).unwrap();
    let mut compiled = COMPILED.lock().unwrap();
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("coq/library-{}", compiled.len()));
    let folder = compiled.entry(library.to_owned()).or_insert_with(|| {
        fs::create_dir_all(&folder).unwrap();
        fs::write(folder.join("Library.v"), library).unwrap();
        run(&folder, &["coqc", "-Q", ".", "Export", "Library.v"]).unwrap_or_else(|error| panic!("{error}"));
        folder
    });
    let folder = folder.to_str().unwrap().to_owned();
    drop(compiled);
    check_in(&format!("From Export Require Import Library.\n{rest}"), &["-Q", &folder, "Export"])
}

/// Coq must read the export and then refuse a proof in it.
pub fn assert_refused(text: &str, change: &str) {
    let Err(error) = check_export(text) else { panic!("Coq accepted an export with {change}") };
    let is_unreadable = error.contains("Syntax error") || error.contains("was not found");
    assert!(!is_unreadable, "{change}: {error}");
}

/// The report of `Print Assumptions` may name only excluded middle, and Coq's own integers and arrays.
pub fn assert_no_other_axiom(report: &str) {
    assert!(report.contains("Closed under the global context") || report.contains("Axioms:"), "{report}");
    for line in report.lines().filter(|line| !line.is_empty() && !line.starts_with(' ')) {
        let name = line.split(' ').next().unwrap();
        let is_allowed = ["Closed", "Axioms:", "Classical_Prop.classic"].contains(&name)
            || ["PrimInt63.", "PArray.", "PrimArray."].iter().any(|module| name.starts_with(module));
        assert!(is_allowed, "`{name}` is assumed:\n{report}");
    }
}
