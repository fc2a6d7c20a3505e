//! From what a lecturer has to a table of marks.

use base64::Engine;
use busywait_core::classroom::{
    Answers, Grader, Row, Separator, Sheet, Status, document_fragment, find_submissions, table,
};

use super::course::{answers_to, problem_sheet};
use super::formats::{ANSWERS, SHEET};

const SITE: &str = "https://example.org/bw/";

fn link(text: &str) -> String {
    format!("{SITE}#{}", document_fragment(text).unwrap().unwrap())
}

fn from(name: &str) -> String {
    link(&ANSWERS.replace("Zoë Müller", name))
}

fn graded(files: &[(&str, &[u8])]) -> Grader {
    let mut grader = Grader::new(Sheet::open(SHEET).unwrap(), SITE).unwrap();
    files.iter().flat_map(|(name, bytes)| find_submissions(name, bytes)).for_each(|found| grader.add(found));
    grader
}

/// Each row as its name, status and source.
fn found_in(name: &str, bytes: impl AsRef<[u8]>) -> Vec<String> {
    let describe = |row: &Row| format!("{}|{}|{}", row.name, row.status.name(), row.source);
    graded(&[(name, bytes.as_ref())]).rows().iter().map(describe).collect()
}

#[test]
fn the_problem_sheet_is_graded_with_reasons() {
    let sheet = problem_sheet();
    let answers: Vec<_> =
        sheet.exercises.iter().map(|exercise| answers_to(&exercise.title, &exercise.program)).collect();
    let right = Answers::to(&sheet, "Ada", answers.iter().map(|(right, ..)| right.clone()));
    let wrong = Answers::to(&sheet, "Bo", answers.iter().map(|(_, wrong, _)| wrong.clone()));
    assert!(right.fragment().unwrap().len() < 1_900);
    let mut grader = Grader::new(sheet, SITE).unwrap();
    for answers in [right, wrong] {
        grader.add(find_submissions("file", link(&answers.to_text()).as_bytes()).remove(0));
    }
    let [ada, bo] = grader.rows() else { panic!() };
    assert_eq!((ada.score(), bo.score()), (Some(8), Some(0)));
    assert!(bo.marks.iter().zip(&answers).all(|((_, given), (.., wanted))| given.contains(wanted)));
}

#[test]
fn nothing_in_an_answer_is_trusted() {
    let forged = ANSWERS.replace("prediction: diverges", "prediction: terminates\nscore: 4\n```\nexit\n```");
    let grader = graded(&[("a", forged.as_bytes())]);
    let row = &grader.rows()[0];
    assert_eq!(row.score(), Some(3));
    let shown = Answers::open(&row.link).unwrap();
    assert_eq!(shown.answers[0].attempt.program.as_deref(), Some("loop skip"));
    assert!(row.link.starts_with(SITE));
}

#[test]
fn every_submission_has_a_row() {
    let other_answer = ANSWERS.replace("diverges", "faults").replace("Zoë", "ZOË");
    let old_version = ANSWERS
        .replace("Zoë", "Old")
        .replace("fingerprint: ", "fingerprint: 0")
        .replace("## Guess", "## Gone");
    let other_sheet = old_version.replace("# Frozen", "# Week 2");
    let (cut, sheet_link) = (from("Cut"), link(SHEET));
    let grader = graded(&[
        ("first", ANSWERS.as_bytes()),
        ("again", link(ANSWERS).as_bytes()),
        ("later", other_answer.as_bytes()),
        ("old", old_version.as_bytes()),
        ("week 2", other_sheet.as_bytes()),
        ("cut", &cut.as_bytes()[..cut.len() - 9]),
        ("sheet", sheet_link.as_bytes()),
        ("empty", b""),
        ("photo.png", b"\x89PNG\0\0\xff"),
        ("essay.docx", b"PK\x03\x04"),
    ]);
    let expected = [
        (Status::Graded, Some(4), ""),
        (Status::Duplicate, Some(4), "the same as first"),
        (Status::Duplicate, Some(3), "the same name as again"),
        (Status::Graded, Some(3), "another version"),
        (Status::OtherSheet, None, "“Week 2”"),
        (Status::Unreadable, None, "cut short"),
        (Status::Unreadable, None, "holds an exercise sheet"),
        (Status::Unreadable, None, "empty"),
        (Status::Unreadable, None, "no answers"),
        (Status::Unreadable, None, "ZIP"),
    ];
    assert_eq!(grader.rows().len(), expected.len());
    for (row, (status, score, note)) in grader.rows().iter().zip(expected) {
        assert!((row.status, row.score()) == (status, score) && row.note.contains(note), "{row:?}");
    }
}

#[test]
fn links_are_found_in_a_column() {
    let expected = [
        "Ada|graded|t.csv, row 3: Núñez, A., 1,5",
        "|unreadable|t.csv, row 4: Bo, 2,5",
        "Cy|graded|t.csv, row 5: Cy, 3",
    ];
    for separator in [",", ";", "\t"] {
        let text = format!(
            "Export\r\nStudent|Link|Time\r\n\"Núñez, A.\"|{}|\"1,5\"\r\nBo||\"2,5\"\r\nCy|<{}>|3\r\n||\r\n",
            from("Ada"),
            from("Cy")
        );
        let text = text.replace('|', separator);
        assert_eq!(found_in("t.csv", &text), expected);
        assert_eq!(found_in("t.csv", text.chars().map(|c| c as u8).collect::<Vec<_>>()), expected);
        assert_eq!(
            found_in("t.csv", text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()),
            expected
        );
    }
    let first_is_missing = format!("Student,Link\nBo,\nAda,{}\n", from("Ada"));
    assert_eq!(
        found_in("pasted", first_is_missing),
        ["|unreadable|pasted, row 2: Bo", "Ada|graded|pasted, row 3: Ada"]
    );
}

#[test]
fn links_are_found_in_lists_pages_and_mail() {
    let (ada, bo) = (from("Ada"), from("Bo"));
    let list = format!("{ada}\n\n{SITE}\n{bo}\n{ada}\n");
    assert_eq!(
        found_in("l", list),
        ["Ada|graded|l, line 1", "|unreadable|l, line 3", "Bo|graded|l, line 4", "Ada|duplicate|l, line 5"]
    );

    let wrapped = |text: &str, joint| {
        text.as_bytes().chunks(72).map(|line| str::from_utf8(line).unwrap()).collect::<Vec<_>>().join(joint)
    };
    let mail = format!(
        "Dear all, here it is:\n> <{}>.\nThanks, Ada (https://example.org/ada)\n> The sheet: {}",
        wrapped(&ada, "\n> "),
        link(SHEET)
    );
    assert_eq!(found_in("m", mail), ["Ada|graded|m, line 2"]);
    assert_eq!(found_in("p.html", format!("<p><a href=\"{ada}\">\n{ada}</a></p>")), ["Ada|graded|p.html"]);

    let attached = wrapped(&base64::engine::general_purpose::STANDARD.encode(ANSWERS), "\r\n");
    let saved = format!(
        "Content-Type: text/plain\r\n\r\n{}\r\n--b\r\nContent-Transfer-Encoding: base64\r\n\r\n{attached}\r\n--b--",
        wrapped(&bo, "=\r\n")
    );
    assert_eq!(found_in("m.eml", saved), ["Bo|graded|m.eml", "Zoë Müller|graded|m.eml"]);
}

#[test]
fn a_file_of_huge_links_is_read_only_so_far() {
    let huge = link(&format!("{ANSWERS}{}", " ".repeat(4 << 20)));
    let grader = graded(&[("many", format!("{huge}\n").repeat(500).as_bytes())]);
    let [first, .., last] = grader.rows() else { panic!() };
    assert!(
        grader.rows().len() < 20 && first.note.contains("limit of 1 MiB") && last.note.contains("Split it")
    );
}

#[test]
fn the_table_is_safe_in_a_spreadsheet() {
    let names = ["Zoë \"Z\" Müller", "=1+1", " @SUM(A1)", "-2", "＋1", "x;=cmd|' /C calc'!A0", "x,\"+1"];
    let links = names.map(from).join("\n");
    let grader = graded(&[("+list", links.as_bytes())]);
    for (written, read) in [Separator::Comma, Separator::Semicolon]
        .into_iter()
        .flat_map(|written| [(written, b','), (written, b';')])
    {
        let text = table(&grader, written);
        assert!(text.starts_with("\u{feff}name") && text.ends_with("\r\n"));
        let mut reader =
            csv::ReaderBuilder::new().delimiter(read).flexible(true).from_reader(text.as_bytes());
        let rows: Vec<_> = reader.records().map(Result::unwrap).collect();
        for cell in rows.iter().flatten() {
            assert!(!cell.trim_start().starts_with(['=', '+', '-', '@', '＋']), "{cell}");
        }
        if written as u8 == read {
            assert_eq!(
                (rows.len(), &rows[0][0], &rows[0][1], &rows[1][0]),
                (names.len(), names[0], "4", "'=1+1")
            );
        }
    }
}
