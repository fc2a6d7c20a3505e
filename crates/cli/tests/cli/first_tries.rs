//! Programs as newcomers type them, in the habits of other languages and of textbooks. Taking the first repair of the
//! first error, again and again, must end in a program that has the result which its header states.

use std::fs;

use busywait_core::semantics::compile;

use crate::{busywait, files, repository};

const MOST_REPAIRS: usize = 30;

fn header<'a>(source: &'a str, key: &str) -> Option<&'a str> {
    source.lines().find_map(|line| line.strip_prefix("// ")?.strip_prefix(key))
}

fn repaired(mut source: String) -> Result<String, String> {
    for _ in 0..MOST_REPAIRS {
        let Err(diagnostics) = compile(&source) else { return Ok(source) };
        let error = diagnostics.iter().find(|found| found.is_error()).expect("a refusal has an error");
        let mut said = diagnostics.iter().flat_map(|found| found.hints.iter().chain([&found.message]));
        match error.fixes.first() {
            _ if said.any(|text| text.contains("paper's")) => {
                return Err(format!("{diagnostics:?} speak of the paper"));
            }
            Some(fix) if header(&source, "as typed").is_none() => source = fix.apply(&source),
            _ => return Err(format!("{error:?} in\n{source}")),
        }
    }
    Err(format!("the repairs do not end in\n{source}"))
}

fn follow(typed: String) -> Result<(), String> {
    let source = repaired(typed)?;
    let flags = header(&source, "with: ").into_iter().flat_map(str::split_whitespace);
    let arguments = Vec::from_iter(["explore", "-", "--json"].into_iter().chain(flags));
    let answer = busywait(&arguments, &source);
    let is_right =
        answer.json().first().and_then(|line| line["result"].as_str()) == header(&source, "explore: ");
    is_right.then_some(()).ok_or(format!("{answer:?} for\n{source}"))
}

#[test]
fn the_repairs_lead_to_what_the_author_meant() {
    let paths = files(&repository().join("crates/cli/tests/first-tries"), "bw");
    assert!(paths.len() >= 30);
    let failed = paths.iter().filter_map(|path| follow(fs::read_to_string(path).unwrap()).err());
    let failures = Vec::from_iter(failed);
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
