//! `explore`: its rows, its memory models and the runs that it prints.

use serde_json::{Value, json};

use crate::{busywait, repository};

fn case(name: &str) -> String {
    std::fs::read_to_string(repository().join(format!("crates/core/tests/cases/{name}.bw"))).unwrap()
}

fn explored(name: &str, flags: &[&str]) -> (i32, Value) {
    let answer = busywait(&[&["explore", "-", "--json"], flags].concat(), case(name));
    (answer.code, answer.json()[0].clone())
}

#[test]
fn json_has_a_row_for_each_property() {
    let (code, line) = explored("course/after-you", &[]);
    assert_eq!((code, &line["result"], &line["memory"]), (1, &json!("diverges"), &json!("statements")));
    assert_eq!(line["properties"][1], json!({ "name": "mutual exclusion", "result": "holds" }));
    assert_eq!([&line["properties"][2]["kind"], &line["kind"]], [&json!("livelock"); 2]);
    assert_eq!(line["weaker"], json!({ "accesses": "diverges", "tso": "faults" }));

    let (_, line) = explored("course/ends-too-soon", &[]);
    assert_eq!(
        (&line["properties"][1]["kind"], &line["properties"][1]["cycle"]),
        (&json!("ends"), &json!([]))
    );
}

#[test]
fn a_weaker_model_adds_a_line_but_changes_no_result() {
    let (code, line) = explored("models/counter-statements", &[]);
    assert_eq!(
        (code, &line["result"], &line["weaker"]["accesses"]),
        (0, &json!("terminates"), &json!("faults"))
    );
    let text = busywait(&["explore", "-"], case("models/counter-statements")).stdout;
    assert!(text.contains("In Java or C it can fail.") && text.contains("FILE --memory accesses"), "{text}");
    assert_eq!(explored("models/counter-statements", &["--no-weaker"]).1["weaker"], json!({}));
}

#[test]
fn the_memory_flag_overrides_the_text() {
    let (code, line) = explored("course/peterson", &["--memory", "tso"]);
    assert_eq!((code, &line["memory"], &line["fences"]["count"]), (1, &json!("tso"), &json!(1)));
    assert_eq!(explored("models/peterson-tso", &["--memory", "accesses"]).0, 0);
    assert_eq!(busywait(&["explore", "-", "--memory", "arm"], "exit").code, 2);
}

#[test]
fn each_replay_command_that_it_prints_works() {
    for (name, flags) in [("course/look-then-flag", &[][..]), ("course/dekker", &["--memory", "tso"])] {
        let text = busywait(&[&["explore", "-"], flags].concat(), case(name)).stdout;
        let commands: Vec<&str> =
            text.lines().filter_map(|line| Some(line.split_once("replay:   busywait ")?.1)).collect();
        assert!(!commands.is_empty(), "{text}");
        for command in commands {
            let command = command.replace("FILE", "-");
            assert_eq!(busywait(&command.split(' ').collect::<Vec<_>>(), case(name)).code, 0, "{command}");
        }
    }
}

#[test]
fn final_memories_follow_the_memory_flag() {
    let exam = "int x = 1;\nint y = 3;\nco < x = x * y; > || x = x + y; oc";
    let line = &busywait(&["explore", "-", "--json", "--finals", "--memory", "accesses"], exam).json()[0];
    let values: Vec<_> =
        line["finals"]["listed"].as_array().unwrap().iter().map(|end| &end["memory"]["x"]).collect();
    assert_eq!(values, [&json!(4), &json!(6), &json!(12)]);
}
