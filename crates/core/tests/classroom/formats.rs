//! The stored formats. The files in `frozen/` must be read the same by every later release.

use busywait_core::classroom::{
    Answers, Goal, Grader, Judge, Separator, Sheet, Status, document_fragment, find_submissions, table,
};
use busywait_core::syntax::decode;

pub const SHEET: &str = include_str!("frozen/sheet-1.txt");
pub const ANSWERS: &str = include_str!("frozen/answers-1.txt");
const LINKS: &str = include_str!("frozen/links-1.txt");

#[test]
fn the_frozen_sheet_is_read_as_it_was() {
    let sheet = Sheet::open(SHEET).unwrap();
    assert_eq!((sheet.is_lesson, &*sheet.title), (false, "Frozen"));
    assert_eq!(sheet.text, "Every field of format 1, over two lines.\n\ngoal: this is prose");
    let [guess, _, _, mend] = &sheet.exercises[..] else { panic!() };
    assert_eq!((guess.goal, &*guess.program, guess.line), (Goal::Predict, "loop skip", 14));
    assert_eq!(
        (&guess.hints[..], &*guess.takeaway),
        (&["One.".to_owned(), "Two, and more.".into()][..], "It spins.")
    );
    assert_eq!(mend.may_write, ["x"]);
}

#[test]
fn the_frozen_answers_and_links_earn_full_marks() {
    let [sheet_link, answers_link] = LINKS.lines().collect::<Vec<_>>()[..] else { panic!() };
    for (sheet, answers) in [(SHEET, ANSWERS), (sheet_link, answers_link)] {
        let mut grader = Grader::new(Sheet::open(sheet).unwrap(), "").unwrap();
        grader.add(find_submissions("a", answers.as_bytes()).remove(0));
        let row = &grader.rows()[0];
        assert_eq!(
            (&*row.name, row.score(), row.status, &*row.note),
            ("Zoë Müller", Some(4.into()), Status::Graded, "")
        );
    }
}

#[test]
fn files_are_read_however_they_were_saved() {
    let utf16 = |text: &str| {
        [0xfeff].into_iter().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect::<Vec<_>>()
    };
    let variants = |text: &str| {
        let texts = [
            text.replace('\n', "\r\n"),
            text.replace('\n', "\r"),
            format!("\u{feff}\n\n{text}\n\n"),
            format!("````text\n{text}````\n"),
            text.replace(": ", ":\u{a0}").replace("goal:\u{a0}p", "Goal:\tP").replace(", format", "  Format"),
            text.replace("```bw", "```"),
        ];
        let windows = text.chars().map(|c| c as u8).collect::<Vec<_>>();
        texts.into_iter().chain([decode(&utf16(text)), decode(&windows)])
    };
    let (sheet, answers) = (Sheet::open(SHEET).unwrap(), Answers::open(ANSWERS).unwrap());
    for variant in variants(SHEET) {
        assert_eq!(
            Sheet::open(&variant).unwrap().to_text().replace('\u{a0}', " "),
            sheet.to_text(),
            "{variant:?}"
        );
    }
    for variant in variants(ANSWERS) {
        assert_eq!(Answers::open(&variant).unwrap(), answers, "{variant:?}");
    }
}

#[test]
fn errors_name_the_line() {
    for (old, new, error) in [
        ("format 1", "format 3", "Line 1: This is in format 3, from a newer version"),
        ("busywait sheet, format 1", "exit", "Line 1: This is not an exercise sheet"),
        ("sheet, format 1", "sheet 3", "Line 1: The first line must be"),
        ("sheet, format", "answers, format", "This is a student's answers, not an exercise sheet."),
        ("# Frozen", "", "Line 1: A title must follow"),
        ("\\goal", "goal", "Line 8: This belongs to an exercise"),
        ("goal: predict", "goal: perdict", "Line 11: There is no goal `perdict`. Did you mean `predict`?"),
        ("goal: predict", "gaol: predict", "Line 11: Did you mean `goal:`?"),
        ("goal: predict", "", "Line 10: This exercise has no line such as"),
        ("hint: One.", "goal: outline", "Line 16: There is already a `goal:` at line 11."),
        ("hint: One.", "solution: diverges", "Line 16: Students can read all of a sheet"),
        ("hint: One.", "may write: x", "Line 16: `may write:` belongs to"),
        ("## Choose", "## Guess", "Line 21: Two exercises are called “Guess”"),
        ("## Choose", "# Choose", "Line 21: Only the title has one `#`"),
        ("## Choose", "", "Line 24: An exercise has one program"),
        ("once\n```", "once", "Line 39: This program is never closed"),
    ] {
        let found = Sheet::open(&SHEET.replacen(old, new, 1)).unwrap_err().to_string();
        assert!(found.starts_with(error), "{found}");
    }
    let error = Answers::open(&ANSWERS.replace("0:1", "one")).unwrap_err().to_string();
    assert!(error.starts_with("Line 11: `one` is not a move"), "{error}");
}

#[test]
fn an_unknown_key_is_text_with_a_warning() {
    assert_eq!(Sheet::open(SHEET).unwrap().warnings, []);
    for key in ["marks", "Marks", "due date"] {
        let sheet =
            Sheet::open(&SHEET.replace("goal: predict", &format!("goal: predict\n{key}: 3"))).unwrap();
        assert!(sheet.warnings[0].to_string().starts_with(&format!("Line 12: There is no key `{key}:`")));
        let again = Sheet::open(&sheet.to_text()).unwrap();
        assert_eq!((&again.exercises[0].text, again.warnings), (&format!("{key}: 3"), vec![]));
    }
}

#[test]
fn format_1_keeps_its_meaning_and_says_what_needs_format_2() {
    let sheet = Sheet::open(
        &SHEET.replace("goal: predict", "goal: predict\npoints: 3").replace("## Choose", "### Choose"),
    )
    .unwrap();
    assert_eq!((sheet.exercises.len(), sheet.points()), (4, 4.into()));
    assert!(sheet.warnings[0].message.ends_with("change the first line to `busywait sheet, format 2`."));
    assert!(sheet.to_text().starts_with("busywait sheet, format 1\n"));
    let error = Sheet::open(&SHEET.replace("goal: predict", "goal: implement")).unwrap_err().to_string();
    assert!(error.starts_with("Line 11: To use this goal, change the first line"), "{error}");
}

const SHEET_2: &str = include_str!("frozen/sheet-2.txt");

#[test]
fn the_frozen_sheet_of_format_2_earns_its_marks() {
    let answers = include_str!("frozen/answers-to-2.txt");
    let written = Sheet::open(SHEET_2).unwrap().to_text();
    for text in [SHEET_2, &written, include_str!("frozen/link-2.txt")] {
        let sheet = Sheet::open(text).unwrap();
        assert_eq!((sheet.to_text(), sheet.points().to_string()), (written.clone(), "6.5".into()));
        let mut grader = Grader::new(sheet, "").unwrap();
        grader.add(find_submissions("a", answers.as_bytes()).remove(0));
        let row = &grader.rows()[0];
        let points: Vec<_> = row.marks.iter().map(|marked| marked.points.to_string()).collect();
        assert_eq!((points.join(" "), &*row.note), ("0.5 1.33 2".into(), ""));
        assert!(table(&grader, Separator::Comma).contains("\nAda,3.83,6.5,graded,,0.5,,1.33,"));
        assert!(table(&grader, Separator::Semicolon).contains("\nAda;3,83;6,5;graded;;0,5;;1,33;"));
    }
}

#[test]
fn errors_in_format_2_name_the_line() {
    for (old, new, error) in [
        ("points: 0,5", "points: half", "Line 7: Points are a number"),
        ("points: 0,5", "forbid: cas", "Line 7: `forbid:` belongs to `goal: implement`"),
        ("points: 0,5", "### Early", "Line 7: `###` begins a test"),
        (
            "property: served",
            "property: serve",
            "Line 11: The program has no property `serve`. It has `no faults`, `served`.",
        ),
        ("forbid: mutex", "forbid: mutx", "Line 20: There is no construct `mutx`. Did you mean `mutex`?"),
        (
            "forbid: mutex",
            "forbid: mutex\nrequire: mutex",
            "Line 21: `mutex` is both required and forbidden.",
        ),
        (
            "property: deadlock",
            "property: dead",
            "Line 33: Test “Some get in”: The program has no property `dead freedom`.",
        ),
        ("const N = 3\n", "", "Line 33: Test “Some get in”: `N` is not declared"),
        (
            "const N = 3\n",
            "const M = 2, N = 3\n",
            "Line 33: Test “Some get in”: Declare `N` with a `const` of its own.",
        ),
        ("1..N] { loop", "1..N] { lopo", "Line 34: Test “Some get in”: "),
        ("enter(); critical; leave()", "critical", "Line 33: Test “Some get in”: It calls no procedure"),
        ("### Some get in", "###", "Line 29: This test has no title."),
    ] {
        assert!(SHEET_2.contains(old), "{old}");
        let found = Sheet::open(&SHEET_2.replacen(old, new, 1)).and_then(|sheet| Grader::new(sheet, ""));
        let found = found.err().unwrap().to_string();
        assert!(found.starts_with(error), "{found}");
    }
}

#[test]
fn a_list_keeps_its_lines() {
    let sheet = Sheet::open(
        &SHEET.replace("over two lines.", "in\n1984. Do:\n- this,\n  slowly\n- that\n\n1. One\n2. Two"),
    )
    .unwrap();
    assert!(
        sheet.text.contains("1, in 1984. Do:\n- this, slowly\n- that\n\n1. One\n2. Two\n\n"),
        "{}",
        sheet.text
    );
    assert_eq!(Sheet::open(&sheet.to_text()).unwrap().text, sheet.text);
}

#[test]
fn any_prose_and_program_survive_being_written() {
    let mut sheet = Sheet::open(SHEET).unwrap();
    sheet.text =
        ["# no title", "hint: none", "hnit: none", "```", "\\", "busywait sheet, format 1"].join("\n\n");
    sheet.exercises[0].program = "/*\n```\n## not a heading\n*/ exit".into();
    let again = Sheet::open(&sheet.to_text()).unwrap();
    assert_eq!((&again.text, &again.exercises[0].program), (&sheet.text, &sheet.exercises[0].program));

    let mut answers = Answers::open(ANSWERS).unwrap();
    assert_eq!(Answers::open(&answers.to_text()).unwrap(), answers);
    answers.name = "Eve\n## Guess\nprediction: live".into();
    assert_eq!(Answers::open(&answers.to_text()).unwrap().answers, answers.answers);
}

/// `./x fuzz` makes it longer.
#[test]
fn damaged_files_are_refused_or_read_without_a_panic() {
    let setting = |name, usual| std::env::var(name).map_or(usual, |value| value.parse().unwrap());
    let rounds = setting("FUZZ_CASES", 1_500);
    let mut random = fastrand::Rng::with_seed(setting("FUZZ_SEED", 6) as u64);
    let pieces = [
        "\n", "#", "```", ":", " ", "é", "\r", "// edit", "// work", "0", "{", "}", "\\", "\u{feff}",
        "\u{2028}", "/", "loop ", "fork ",
    ];
    let mut damage = |text: &str| {
        let mut text: Vec<String> = text.chars().map(String::from).collect();
        for _ in 0..random.usize(1..4) {
            let at = random.usize(..text.len());
            let end = text.len().min(at + random.usize(..4));
            text.splice(at..end, [pieces[random.usize(..pieces.len())].to_owned()]);
        }
        text.concat()
    };
    let mut grader = Grader::new(Sheet::open(SHEET).unwrap(), "").unwrap();
    let (mut read, mut submissions) = (0, 0);
    for _ in 0..rounds {
        let text = damage(SHEET);
        if let Ok(sheet) = Sheet::open(&text) {
            read += 1;
            assert_eq!(Sheet::open(&sheet.to_text()).unwrap().fingerprint(), sheet.fingerprint(), "{text}");
            assert_eq!(
                Sheet::open(&format!("#{}", document_fragment(&text).unwrap().unwrap())).unwrap(),
                sheet
            );
            sheet
                .exercises
                .iter()
                .for_each(|exercise| _ = Judge::new(exercise).and_then(|judge| judge.review()));
        }
        let answers = damage(ANSWERS);
        let found = find_submissions("a.txt", answers.as_bytes());
        assert!(!found.is_empty(), "{answers}");
        submissions += found.len();
        found.into_iter().for_each(|found| grader.add(found));
    }
    assert!(read > rounds / 10 && read < rounds);
    assert_eq!(grader.rows().len(), submissions);
    assert!(grader.rows().iter().all(|row| !format!("{row:?}").contains("because of a bug")));
}
