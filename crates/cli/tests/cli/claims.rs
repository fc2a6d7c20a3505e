//! Every case, example and program in the manual gets the results that its comments claim.

use std::fs;

use serde_json::Value;

use crate::{busywait, files, manual, repository};

/// What is wrong with the claims of `source`, such as `// check: rejected no-credit`.
fn broken_claims(source: &str) -> Vec<String> {
    let claims = source
        .lines()
        .filter_map(|line| line.trim_start_matches('\u{feff}').strip_prefix("// ")?.split_once(':'));
    let broken = claims.filter_map(|(header, claim)| {
        let arguments: &[&str] = match header {
            "check" => &["check", "-", "--json"],
            "strict" => &["check", "-", "--json", "--strict"],
            "explore" => &["explore", "-", "--json"],
            _ => return None,
        };
        let words: Vec<_> = claim.split([' ', ',']).filter(|word| !word.is_empty()).collect();
        let (result, codes) = (words[0], &words[1..]);
        let answer = busywait(arguments, source);
        let line = &answer.json()[0];
        let diagnostics = line["diagnostics"].as_array().unwrap();
        let has_code = codes.is_empty()
            || codes.iter().any(|&code| diagnostics.iter().any(|found| found["code"] == code));
        let exit_code = match result {
            "proved" | "terminates" | "live" => 0,
            "invalid" => 2,
            _ => 1,
        };
        if line["result"] != result || !has_code || answer.code != exit_code {
            return Some(format!("{header}:{claim} but {line}"));
        }
        replay(source, line).err()
    });
    broken.collect()
}

/// A counterexample goes through `run`: a cycle comes back to where it began, and a fault faults.
fn replay(source: &str, line: &Value) -> Result<(), String> {
    let Some(stem) = line["stem"].as_array() else { return Ok(()) };
    let schedule = [&stem[..], line["cycle"].as_array().map_or(&[], Vec::as_slice)].concat();
    let steps =
        busywait(&["run", "-", "--json", "--schedule", &Value::from(schedule.clone()).to_string()], source)
            .json();
    // `run` shows ghosts, which may go on counting while the program itself repeats.
    let memory = if source.contains("ghost ") { "pool" } else { "memory" };
    let state =
        |taken: usize| taken.checked_sub(1).map(|index| (&steps[index]["pool"], &steps[index][memory]));
    let no_faults = line["properties"][0]["result"] != "fails";
    let holds = match (steps[schedule.len()]["outcome"].as_str(), line["kind"].as_str()) {
        (Some("faulted"), None) => !no_faults,
        // A property is false in the last state, or something is still awaited there.
        (Some(_), None | Some("ends")) => no_faults && schedule.len() == stem.len(),
        (outcome, _) => {
            outcome == Some("running")
                && schedule.len() > stem.len()
                && state(stem.len()).is_none_or(|start| Some(start) == state(schedule.len()))
        }
    };
    holds.then_some(()).ok_or(format!("{line} does not replay"))
}

#[test]
fn a_wrong_claim_is_noticed() {
    for claim in ["check: proved", "check: rejected bad-split", "strict: conditional", "explore: terminates"]
    {
        assert_eq!(broken_claims(&format!("// {claim}\nloop skip")).len(), 1);
    }
}

#[test]
fn cases_and_examples() {
    let paths = ["crates/core/tests/cases", "examples"]
        .map(|folder| files(&repository().join(folder), "bw"))
        .concat();
    assert!(paths.len() > 100);
    let broken = paths.iter().map(|path| (path, broken_claims(&fs::read_to_string(path).unwrap())));
    assert_eq!(broken.filter(|(_, broken)| !broken.is_empty()).collect::<Vec<_>>(), []);
}

#[test]
fn programs_in_the_manual() {
    let (mut programs, mut broken) = (0, vec![]);
    for page in manual() {
        let text = fs::read_to_string(&page).unwrap().replace("\r\n", "\n");
        for fenced in text.split("```bw\n").skip(1) {
            let source = fenced.split("```").next().unwrap();
            let mut faults = broken_claims(source);
            if !source.contains(": invalid") && busywait(&["run", "-", "--steps", "0"], source).code != 0 {
                faults.push("it is not a program".into());
            }
            broken.extend(faults.iter().map(|fault| format!("{}: {fault}\n{source}", page.display())));
            programs += 1;
        }
    }
    assert!(programs > 0 && broken.is_empty(), "{}", broken.join("\n"));
}

#[test]
fn invalid_cases_say_what_their_comments_ask_for() {
    let wanted = [
        ("assertion-with-memory", "proved with signals"),
        ("bare-fork", "command must follow"),
        ("empty", "no program yet"),
        ("huge-obs", "limit of 1,000,000"),
        ("invariant-in-loop", "before the loop"),
        ("loop-in-atomic", "may hold"),
        ("lost-indentation", "indenting or braces"),
        ("mixed-indents", "Tabs and spaces are mixed"),
        ("negative-obs", "counted from 0"),
        ("number-as-condition", "`n != 0`"),
        ("recursion", "may not call itself"),
        ("typo", "`exit`"),
        ("unclosed", r#""line":3,"column":6"#),
        ("undeclared", "var flag"),
        ("wrong-conjunction", "`*`"),
    ];
    for (name, words) in wanted {
        let source =
            fs::read(repository().join(format!("crates/core/tests/cases/invalid/{name}.bw"))).unwrap();
        let answer = busywait(&["check", "-", "--json"], source);
        assert_eq!(answer.json()[0]["diagnostics"].as_array().unwrap().len(), 1, "{name}");
        assert!(answer.stdout.contains(words), "{name}: {}", answer.stdout);
    }
}
