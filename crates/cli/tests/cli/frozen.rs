//! Links that people hold must replay the same in every release, so never change these samples.
//!
//! The first line of each is a link, and the rest is its run. Later releases may add fields.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::{busywait, files};

fn includes(now: &Value, frozen: &Value) -> bool {
    match (now, frozen) {
        (Value::Object(_), Value::Object(fields)) => {
            fields.iter().all(|(name, value)| includes(&now[name], value))
        }
        (Value::Array(now), Value::Array(frozen)) => {
            now.len() == frozen.len() && now.iter().zip(frozen).all(|(now, frozen)| includes(now, frozen))
        }
        _ => now == frozen,
    }
}

#[test]
fn frozen_links_replay_the_same() {
    let samples = files(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/frozen"), "txt");
    assert!(samples.len() >= 5);
    for sample in samples {
        let text = fs::read_to_string(&sample).unwrap();
        let (link, frozen) = text.split_once('\n').unwrap();
        let run = busywait(&["run", link, "--annotated", "--json"], "").json();
        assert_eq!(run.len(), frozen.lines().count(), "{}", sample.display());
        for (now, frozen) in run.iter().zip(frozen.lines()) {
            assert!(
                includes(now, &serde_json::from_str(frozen).unwrap()),
                "{}: {now} was {frozen}",
                sample.display()
            );
        }
    }
}
