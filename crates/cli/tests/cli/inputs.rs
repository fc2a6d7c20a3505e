//! Odd files, huge ones, and readers that leave.

use std::fs;
use std::io::Write;

use crate::{EXAMPLE, busywait, command, files, repository};

#[test]
fn a_file_means_the_same_however_it_was_saved() {
    let source = "// Übung\nfork\n  loop skip\n  exit\nloop skip\n";
    let expected = busywait(&["check", "-", "--json"], source).stdout;
    let saved: [Vec<u8>; 5] = [
        format!("\u{feff}{}", source.replace('\n', "\r\n")).into(),
        source.replace('\n', "\r").into(),
        source.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        format!("\u{feff}{source}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        source.replace(' ', "\u{a0}").chars().map(|c| c as u8).collect(),
    ];
    for bytes in saved {
        assert_eq!(busywait(&["check", "-", "--json"], bytes).stdout, expected);
    }
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let calls: [(&[&str], i32); 4] = [
        (&["run", "-", "--steps", "99999"], 0),
        (&["run", "-", "--json"], 0),
        (&["prove", "-"], 0),
        (&["check", "-"], 141),
    ];
    for (arguments, code) in calls {
        let mut child = command(arguments).spawn().unwrap();
        drop(child.stdout.take());
        child.stdin.take().unwrap().write_all(EXAMPLE.as_bytes()).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(code), &[][..]), "{arguments:?}");
    }
}

#[test]
fn a_program_cannot_steer_the_terminal() {
    let source = "var x = 0; x := 1 /* \u{1b}]0;title\u{7} \u{9b}2J */ / x";
    for command in ["check", "explore", "run"] {
        let printed = busywait(&[command, "-", "--color", "always"], source).stdout;
        assert!(!printed.contains("\u{1b}]") && !printed.contains(['\u{7}', '\u{9b}']), "{printed:?}");
    }
}

#[test]
fn a_mistake_in_a_huge_line_gets_a_short_excerpt() {
    let answer = busywait(&["check", "-"], format!("{0}exti; {0}", "exit /*∗*/;".repeat(50_000)));
    assert!(answer.stdout.contains(":1:550001") && answer.stdout.len() < 1_000, "{:.1000}", answer.stdout);
    let answer = busywait(&["check", "-"], " ".repeat(20 << 20));
    assert!(answer.code == 2 && answer.stdout.contains("limit of 2 MiB"), "{answer:?}");
}

#[test]
fn any_diagnostic_can_be_drawn() {
    let cases = files(&repository().join("crates/core/tests/cases"), "bw");
    let pieces = [
        "", "\r", "\r\n", "\t", "{", "}", "🙂", "\u{301}", "\u{200b}", "\u{b}", "fork ", "/*", "漢字 ",
        "\n\n", "0",
    ];
    let (folder, mut random, mut paths) = (tempfile::tempdir().unwrap(), fastrand::Rng::with_seed(1), vec![]);
    for index in 0..400 {
        let mut text = fs::read_to_string(random.choice(&cases).unwrap()).unwrap();
        for _ in 0..random.usize(1..4) {
            let start = text.floor_char_boundary(random.usize(..=text.len() + 9));
            let end = text.floor_char_boundary(start + random.usize(..4));
            let piece = random.choice(pieces).unwrap().repeat(random.choice([1, 1, 1, 90, 400]).unwrap());
            text.replace_range(start..end, &piece);
        }
        paths.push(folder.path().join(format!("{index}.bw")).to_str().unwrap().to_owned());
        fs::write(&paths[index], text).unwrap();
    }
    let arguments: Vec<_> = ["check"].into_iter().chain(paths.iter().map(String::as_str)).collect();
    let answer = busywait(&arguments, "");
    assert_eq!((answer.code, answer.stderr.as_str()), (2, ""));
    assert!(paths.iter().all(|path| answer.stdout.contains(&format!("{path}: "))));
}
