//! From what a lecturer has to a table of marks.

use busywait_core::classroom::{
    Answers, Grader, Separator, Sheet, Status, document_fragment, find_submissions, table,
};

use super::course::{answers_to, problem_sheet};
use super::formats::{ANSWERS, SHEET};

pub const SITE: &str = "https://example.org/bw/";

pub fn link(text: &str) -> String {
    format!("{SITE}#{}", document_fragment(text).unwrap().unwrap())
}

pub fn from(name: &str) -> String {
    link(&ANSWERS.replace("Zoë Müller", name))
}

pub fn graded(files: &[(&str, &[u8])]) -> Grader {
    let mut grader = Grader::new(Sheet::open(SHEET).unwrap(), SITE).unwrap();
    files.iter().flat_map(|(name, bytes)| find_submissions(name, bytes)).for_each(|found| grader.add(found));
    grader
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
    assert_eq!((ada.score(), bo.score()), (Some(8.into()), Some(0.into())));
    assert!(bo.marks.iter().zip(&answers).all(|(given, (.., wanted))| given.reason.contains(wanted)));
}

#[test]
fn nothing_in_an_answer_is_trusted() {
    let forged = ANSWERS.replace("prediction: diverges", "prediction: terminates\nscore: 4\n```\nexit\n```");
    let grader = graded(&[("a", forged.as_bytes())]);
    let row = &grader.rows()[0];
    assert_eq!(row.score(), Some(3.into()));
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
        (Status::Graded, Some(4), "another version"),
        (Status::OtherSheet, None, "“Week 2”"),
        (Status::Unreadable, None, "cut short"),
        (Status::Unreadable, None, "holds an exercise sheet"),
        (Status::Unreadable, None, "empty"),
        (Status::Unreadable, None, "no answers"),
        (Status::Unreadable, None, "ZIP"),
    ];
    assert_eq!(grader.rows().len(), expected.len());
    for (row, (status, score, note)) in grader.rows().iter().zip(expected) {
        assert!(
            (row.status, row.score()) == (status, score.map(u32::into)) && row.note.contains(note),
            "{row:?}"
        );
    }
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
