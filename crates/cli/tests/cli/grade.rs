//! `grade`, and `link` on a sheet.

use std::fs;

use super::{answer, busywait, command};

const SHEET: &str = "busywait sheet, format 1\n# Week 1\ngoal: predict\n```\nloop skip\n```\n";
const SITE: &str = "https://example.org/bw/";

fn answers(name: &str, prediction: &str) -> String {
    format!("busywait answers, format 1\n# Week 1\nname: {name}\n## Week 1\nprediction: {prediction}\n")
}

#[test]
fn a_folder_gives_a_row_for_each_student() {
    let folder = tempfile::tempdir().unwrap();
    for student in ["Ada_1", "Bo_2", "Cy_3"] {
        fs::create_dir_all(folder.path().join("in").join(student)).unwrap();
    }
    fs::write(folder.path().join("in/Ada_1/a.txt"), answers("Ada", "diverges")).unwrap();
    fs::write(folder.path().join("in/Ada_1/.DS_Store"), "clutter").unwrap();
    fs::write(folder.path().join("in/Bo_2/b.txt"), answers("Bö", "terminates")).unwrap();
    let mut call = command(&["grade", "-", "in", "--semicolons", "--base", SITE]);
    call.current_dir(folder.path());
    let graded = answer(call, SHEET);
    assert_eq!((graded.code, &*graded.stderr), (0, "3 submissions: 2 graded, 1 unreadable\n"));
    let rows: Vec<Vec<_>> = graded.stdout.lines().map(|row| row.split(';').collect()).collect();
    assert_eq!(rows[1][..4], ["Ada", "1", "1", "graded"]);
    assert_eq!(rows[2][..2], ["Bö", "0"]);
    assert!(rows[2][6].starts_with("The answer is not “terminates”. Deadlock: "), "{}", rows[2][6]);
    assert_eq!(rows[3][3..5], ["unreadable", "The folder is empty."]);

    let linked = busywait(&["link", "-", "--base", SITE], SHEET);
    assert!(linked.stderr.contains("Week 1: The right answer is `diverges`."));
    let sheet_link = linked.stdout;
    assert!(rows[1][8].starts_with(SITE));
    assert!(
        busywait(&["grade", sheet_link.trim(), rows[1][8]], "").stdout.contains("\r\nAda,1,1,graded,,1,")
    );
}

#[test]
fn a_wrong_call_prints_no_marks() {
    for (arguments, sheet, error) in [
        (&["grade", "-", "nowhere"][..], SHEET.to_owned(), "nowhere: There is no such file or folder."),
        (&["grade", "-", "Cargo.toml"], SHEET.replace("loop skip", "exit\nlopo skip"), "<stdin>:6: "),
        (&["link", "-"], SHEET.replace("predict", "outline"), "<stdin>:5: This outline cannot be completed."),
    ] {
        let refused = busywait(arguments, sheet);
        assert!(
            refused.code == 2 && refused.stdout.is_empty() && refused.stderr.contains(error),
            "{refused:?}"
        );
    }
}
