//! What each command prints, and its exit code.

use std::fs;

use serde_json::json;

use crate::{EXAMPLE, answer, busywait, command};

const RACE: &str = "var n = 0\nproc add() { let seen = n; n := seen + 1 }\nfork add()\nadd()";

#[test]
fn the_worst_file_gives_the_exit_code_and_stops_no_other() {
    let folder = tempfile::tempdir().unwrap();
    for (name, source) in [("good.bw", EXAMPLE), ("bad.bw", "loop skip")] {
        fs::write(folder.path().join(name), source).unwrap();
    }
    let results = |arguments: &[&str]| {
        let mut command = command(&[arguments, &["--json"]].concat());
        command.current_dir(&folder);
        let answer = answer(command, "");
        let lines = answer
            .json()
            .into_iter()
            .map(|line| format!("{} {}", line["file"], line["result"]).replace('"', ""));
        (answer.code, lines.collect::<Vec<_>>().join(", "))
    };
    assert_eq!(results(&["check", "good.bw"]), (0, "good.bw proved".into()));
    assert_eq!(results(&["check", "bad.bw", "good.bw"]), (1, "bad.bw rejected, good.bw proved".into()));
    assert_eq!(
        results(&["explore", "good", ".", "bad.bw"]),
        (2, "good invalid, . invalid, bad.bw diverges".into())
    );
    assert_eq!(results(&["check"]), (2, String::new()));
}

#[test]
fn json_has_the_promised_shape() {
    let stdout =
        |arguments: &[&str], source| busywait(&[arguments, &["-", "--json"]].concat(), source).stdout;
    assert_eq!(stdout(&["check"], EXAMPLE), "{\"file\":\"-\",\"result\":\"proved\",\"diagnostics\":[]}\n");
    let rejected = r#""explore":"diverges","diagnostics":[{"severity":"error","code":"no-credit","line":2,"column":9,"message":"#;
    assert!(stdout(&["check"], "skip\r/* 🙂 */ loop skip").contains(rejected));
    assert!(
        stdout(&["explore"], "fork loop skip")
            .ends_with("\"stem\":[0,0],\"cycle\":[1],\"diagnostics\":[]}\n")
    );
    assert!(
        stdout(&["explore"], "either skip or assert false")
            .contains(r#""stem":["0:1",0],"diagnostics":[{"severity":"error","code":"fault""#)
    );
    let run = stdout(&["run", "--schedule", "0,0"], EXAMPLE);
    let fork = r#"{"step":1,"thread":0,"rule":"ST-Fork","pool":[{"id":0,"continuation":"loop skip; done"},{"id":1,"continuation":"exit; done"}]}"#;
    assert_eq!(run.lines().skip(1).collect::<Vec<_>>(), [fork, r#"{"outcome":"running"}"#]);
}

#[test]
fn people_get_carets_and_colour_only_on_request() {
    let plain = busywait(&["check", "-"], "exit\rfork exti").stdout;
    assert!(
        plain.contains(" --> <stdin>:2:6\n  |\n2 | fork exti\n  |      ^^^^\n") && !plain.contains('\u{1b}'),
        "{plain}"
    );
    assert!(busywait(&["check", "-", "--color", "always"], EXAMPLE).stdout.contains("\u{1b}[32mproved"));
}

#[test]
fn a_rejection_comes_with_the_explorers_answer() {
    let wrong = busywait(&["check", "-"], "fork loop skip").stdout;
    assert!(wrong.contains("The program is wrong") && wrong.contains("--schedule 0,0,1\n"), "{wrong}");
    let fine = busywait(&["check", "-"], "var flag = false; fork flag := true; await flag").stdout;
    assert!(fine.ends_with("rejected. The program terminates, but this proof does not show it.\n"), "{fine}");
}

#[test]
fn explore_lists_final_memories_with_their_runs_and_names_its_limit() {
    let finals = &busywait(&["explore", "-", "--finals", "--json"], RACE).json()[0]["finals"];
    assert_eq!(finals["count"], 2);
    for (end, n) in finals["listed"].as_array().unwrap().iter().zip([1, 2]) {
        let run = busywait(&["run", "-", "--json", "--schedule", &end["schedule"].to_string()], RACE).json();
        assert_eq!([&end["memory"], &run[run.len() - 2]["memory"]], [&json!({ "n": n }); 2]);
    }
    let limited = busywait(&["explore", "-", "--max-states", "2", "--json"], RACE);
    let line = &limited.json()[0];
    assert_eq!(
        (limited.code, &line["result"], &line["diagnostics"][0]["code"]),
        (1, &json!("unknown"), &json!("search-limit"))
    );
}

#[test]
fn a_run_ends_with_its_outcome() {
    let cases: [(&str, &[&str], usize, &str); 7] = [
        (EXAMPLE, &[], 3, "exited"),
        (EXAMPLE, &["--annotated", "--schedule", "0 0 0 1"], 5, "exited"),
        (EXAMPLE, &["--starve", "1", "--steps", "40"], 40, "running"),
        (EXAMPLE, &["--schedule", ""], 0, "running"),
        ("fork skip", &["--scheduler", "random"], 3, "finished"),
        ("either skip or assert false", &["--schedule", "0:1,0"], 2, "faulted"),
        ("{obs(1)} loop skip", &["--annotated"], 0, "stuck"),
    ];
    for (source, flags, steps, outcome) in cases {
        let answer = busywait(&[&["run", "-", "--json"], flags].concat(), source);
        assert_eq!(
            (answer.code, &answer.json()[steps..]),
            (0, &[json!({ "outcome": outcome })][..]),
            "{flags:?}"
        );
        assert!(
            busywait(&[&["run", "-"], flags].concat(), source).stdout.contains(&format!("\n{outcome} after"))
        );
    }
}

#[test]
fn a_schedule_that_cannot_be_taken_is_an_error() {
    for (schedule, words) in
        [("0,1", "thread 1 is not in the pool"), ("0,0,1,0", "has ended"), ("0:1", "no branch"), ("x", "`x`")]
    {
        for command in ["run", "link"] {
            let answer = busywait(&[command, "-", "--schedule", schedule], EXAMPLE);
            assert!(answer.code == 2 && answer.stderr.contains(words), "{answer:?}");
        }
    }
}

#[test]
fn prove_prints_what_strict_mode_accepts() {
    assert_eq!(busywait(&["check", "--strict", "-"], EXAMPLE).code, 1);
    assert_eq!(busywait(&["check", "--strict", "-"], busywait(&["prove", "-"], EXAMPLE).stdout).code, 0);
    assert!(busywait(&["prove", "-", "--latex"], EXAMPLE).stdout.contains("\\end{document}"));
    for (source, code) in [("loop skip", 1), ("lop skip", 2)] {
        let refused = busywait(&["prove", "-"], source);
        assert!(
            refused.code == code && refused.stdout.is_empty() && refused.stderr.contains("error["),
            "{refused:?}"
        );
    }
}

#[test]
fn a_link_replays_its_schedule() {
    for stored in [&[][..], &["--annotated"]] {
        let link = busywait(
            &[&["link", "-", "--schedule", "0,0,0", "--base", "https://a.example/b/"], stored].concat(),
            EXAMPLE,
        );
        assert!(link.stdout.starts_with("https://a.example/b/#bw") && link.stderr.is_empty(), "{link:?}");
        for shown in [&[][..], &["--annotated"]] {
            let direct =
                busywait(&[&["run", "-", "--json", "--schedule", "0,0,0"], shown].concat(), EXAMPLE).stdout;
            assert_eq!(busywait(&[&["run", &link.stdout, "--json"], shown].concat(), "").stdout, direct);
            assert_eq!(busywait(&[&["run", "-", "--json"], shown].concat(), &link.stdout).stdout, direct);
        }
        let cut = busywait(&["check", &link.stdout[..link.stdout.len() - 9]], "");
        assert!(cut.code == 2 && cut.stdout.contains("cut short"), "{cut:?}");
    }
    assert_eq!(busywait(&["check", "#code=fork%20exit%3B%20loop%20skip"], "").code, 0);
}

#[test]
fn the_sites_address_is_one_setting() {
    let mut link = command(&["link", "-"]);
    link.env("BUSYWAIT_URL", "https://course.example/#top");
    assert!(answer(link, EXAMPLE).stdout.starts_with("https://course.example/#bw"));
    assert_eq!(busywait(&["link", "-", "--base", "course"], EXAMPLE).code, 2);
}

#[test]
fn export_help_version_and_completions() {
    assert!(busywait(&["export", "-", "--promela"], RACE).stdout.contains("proctype"));
    assert!(busywait(&["export", "-", "--promela", "--memory", "tso"], RACE).stdout.contains("store_buffer"));
    assert_eq!(busywait(&["--version"], "").stdout, format!("busywait {}\n", env!("CARGO_PKG_VERSION")));
    for name in ["check", "explore", "run", "prove", "link", "export"] {
        assert!(busywait(&[name, "--help"], "").stdout.contains(&format!("\n  busywait {name} ")), "{name}");
    }
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(busywait(&["completions", shell], "").stdout.contains("max-states"), "{shell}");
    }
}
