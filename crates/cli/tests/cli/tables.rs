//! `run` as a table, and under another memory model.

use serde_json::json;

use crate::busywait;

const FLAG: &str =
    "enum Light { Off, On }\nvar x = Off\nmutex m\nthread A { x := On }\nthread B { await x == On }";

#[test]
fn a_table_has_a_column_for_each_thread_and_marks_the_cycle() {
    let table = busywait(
        &["run", "-", "--table", "--schedule", "0,1,0"],
        "var x = 0\nthread A { x := 1 }\nthread B { await x == 2 }",
    );
    let expected = "\
Step   A          B                          Changes
────────────────────────────────────────────────────
start                                        x = 0
0      2: x := 1                             x = 1
1                 3: await x == 2 (blocked)
2      done
running after 3 real steps.
";
    assert_eq!(table.stdout, expected);
    let spinning = busywait(&["run", "-", "--table=markdown"], "var x = 0\nawait x == 2").stdout;
    assert!(
        spinning
            .ends_with("**the steps below repeat for ever** |  |\n| 0 | 2: await x == 2 (blocked) |  |\n"),
        "{spinning}"
    );
}

#[test]
fn a_flush_is_a_step_under_tso_and_survives_a_link() {
    let lines =
        busywait(&["run", "-", "--json", "--memory", "tso", "--schedule", "0,1,0:flush"], FLAG).json();
    assert_eq!(lines[1]["memory"], json!({"x": "Off", "m": false}));
    assert_eq!(lines[1]["pool"][0]["buffer"], json!([{"variable": "x", "value": "On"}]));
    assert_eq!(
        (&lines[2]["flush"], &lines[2]["memory"]["x"], &lines[2]["pool"][1]["name"]),
        (&json!(true), &json!("On"), &json!("B"))
    );

    let link = busywait(&["link", "-", "--schedule", "0,1,0:flush"], format!("memory tso\n{FLAG}"));
    assert_eq!(busywait(&["run", &link.stdout, "--json"], "").json(), lines);

    let refused = busywait(&["run", "-", "--schedule", "0,0:flush"], FLAG);
    assert!(refused.code == 2 && refused.stderr.contains("nothing to flush"), "{refused:?}");
}
