//! Real SPIN agrees with the explorer on exported models. It needs `spin` and `gcc` on the path.

use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;

use busywait_core::explore::{Options, Truth, explore};
use busywait_core::export::promela;

use super::cases::cases;
use super::{effort, program, random};

fn run(folder: &Path, command: &[&str]) -> String {
    let output = Command::new(command[0]).args(&command[1..]).current_dir(folder).output().unwrap();
    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success(), "{command:?} in {}:\n{text}", folder.display());
    text
}

/// The folder is kept if they disagree.
fn assert_agrees(name: &str, source: &str) -> Truth {
    let program = program(source);
    let ours = explore(&program, Options::default()).result;
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("spin").join(name);
    std::fs::create_dir_all(&folder).unwrap();
    std::fs::write(folder.join("model.pml"), promela(&program).unwrap()).unwrap();
    run(&folder, &["spin", "-a", "model.pml"]);
    run(&folder, &["gcc", "-w", "-DNP", "-DNFAIR=4", "-DMEMLIM=500", "-o", "pan", "pan.c"]);
    // Compiling takes most of the time, so one verifier does both checks.
    let faults = run(&folder, &["./pan", "-w18", "-m200000", "-n"]);
    let cycles = || run(&folder, &["./pan", "-w18", "-m200000", "-n", "-l", "-f"]);
    let report =
        if faults.contains("errors: 0") && !faults.contains("too small") { cycles() } else { faults };
    let theirs = match &report {
        text if text.contains("assertion violated") && !text.contains("fits_32_bits") => Truth::Faults,
        text if text.contains("non-progress cycle (at") => Truth::Diverges,
        text if !text.contains("errors: 0")
            || text.contains("too small")
            || text.contains("not completed") =>
        {
            Truth::Unknown
        }
        _ if program.code.has_progress => Truth::Live,
        _ => Truth::Terminates,
    };
    assert_eq!(ours, theirs, "{}\n{source}\n{report}", folder.display());
    std::fs::remove_dir_all(&folder).unwrap();
    ours
}

/// CI must have SPIN. Elsewhere these tests say that they were skipped.
fn has_spin() -> bool {
    let found = [["spin", "-V"], ["gcc", "--version"]]
        .iter()
        .all(|[tool, flag]| Command::new(tool).arg(flag).output().is_ok());
    assert!(found || std::env::var_os("CI").is_none(), "`spin` and `gcc` are needed in CI");
    if !found {
        std::io::Write::write_all(&mut std::io::stderr(), b"skipped: `spin` or `gcc` is not installed\n")
            .unwrap();
    }
    found
}

/// SPIN needs a finite space, with thread IDs in it.
fn is_small(source: &str) -> bool {
    let options =
        Options { reduce: false, final_memories: true, max_states: Some(20_000), ..Options::default() };
    explore(&program(source), options).limit.is_none()
}

#[test]
fn on_the_examples() {
    if !has_spin() {
        return;
    }
    // An example is often a case with other comments.
    let code = |source: &str| source.lines().filter(|line| !line.starts_with("//")).collect::<String>();
    let (mut seen, mut compared) = (BTreeSet::new(), 0);
    let examples = if Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples").exists() {
        cases("../../examples")
    } else {
        vec![]
    };
    for case in cases("tests/cases/memory").into_iter().chain(examples) {
        if seen.insert(code(&case.source)) && is_small(&case.source) {
            assert_agrees(case.path.file_stem().unwrap().to_str().unwrap(), &case.source);
            compared += 1;
        }
    }
    assert!(compared >= 30, "only {compared} were small enough");
}

#[test]
fn on_random_programs() {
    if !has_spin() {
        return;
    }
    // As many of each result, since most random programs diverge.
    for wanted in [Truth::Terminates, Truth::Live, Truth::Diverges, Truth::Faults] {
        let sources = (0..).map(|seed| (seed, random::source(seed, seed % 2 == 0)));
        let fitting =
            sources.filter(|(_, source)| is_small(source) && super::explored(source).result == wanted);
        for (seed, source) in fitting.take(effort(6) as usize) {
            assert_agrees(&format!("seed-{seed}"), &source);
        }
    }
}

#[test]
fn on_arithmetic_order_of_evaluation_and_awkward_names() {
    if !has_spin() {
        return;
    }
    let source = "
        var init = -7
        var linux = 2
        var now[3]: -9..9 = [1, -2, 0]
        var größe = 0
        var gre = 1
        for d in -3..3 {
          if d != 0 { let q = init / d; let r = init % d; assert q * d + r == init && r >= 0 && r * r < d * d }
        }
        assert größe + faa(größe, 5) + größe == 5 /* ends */ // */ #error \"
        now[gre] += swap(gre, 0) + swap(now[1], 7)
        assert now[1] == -3 && gre == 0
        now[now[2]] := 2
        assert gre == 1 && cas(linux, 2, 3) || linux == 2
        assert !cas(now[gre], now[gre] + 1, 99) && (gre == 0 || 1 / gre == 0)
        assert any(i in 0..5, faa(gre, 1) == 2) && gre == 3 && all(i in 1..0, false)
        let n = 1
        while n < 1000000 { n := n * 3 - 1 }
        atomic { for i in 0..2 { for j in 0..i { if j == 1 { continue }; gre += 1 } } }
        assert gre == 7 && now[0] == 2";
    assert_eq!(assert_agrees("arithmetic", source), Truth::Terminates);
}

#[test]
fn a_number_beyond_32_bits_is_refused() {
    for source in ["var x: 0..3000000000 = 0\nx := 1", "var f = false\nlet n = 3000000000\nf := n > 0"] {
        assert_eq!(promela(&program(source)).unwrap_err().code, "too-wide-for-promela");
    }
}
