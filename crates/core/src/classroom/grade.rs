//! Marking submissions against the lecturer's own copy of a sheet.

use rustc_hash::FxHashMap;

use super::answers::{Answers, Attempt};
use super::document::ReadError;
use super::judge::{Judge, Mark};
use super::matching::{Matcher, Matching};
use super::points::Points;
use super::sheet::Sheet;
use super::submissions::Submission;
use super::{INTERNAL_ERROR, catch_panic};
use crate::link;
use crate::words::{brief_list, shorten};

const LONGEST_NAME: usize = 120;

pub struct Grader {
    sheet: Sheet,
    matcher: Matcher,
    judges: Vec<Judge>,
    /// The address that links lead to.
    site: String,
    rows: Vec<Row>,
    /// The row that first had each text.
    texts: FxHashMap<String, usize>,
    /// The last graded row with each name, in lower case.
    names: FxHashMap<String, usize>,
    /// A class gives the same answers again and again.
    judged: FxHashMap<(usize, Attempt), Marked>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Graded,
    /// Graded, and it has the name of another row.
    Duplicate,
    OtherSheet,
    Unreadable,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Row {
    pub name: String,
    pub source: String,
    pub status: Status,
    pub note: String,
    /// One for each exercise. Empty unless it was graded.
    pub marks: Vec<Marked>,
    /// Opens the work as it was judged: runs are shown on the lecturer's programs.
    pub link: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Marked {
    pub mark: Mark,
    pub points: Points,
    /// Why points were lost.
    pub reason: String,
}

impl Status {
    pub fn name(self) -> &'static str {
        match self {
            Self::Graded => "graded",
            Self::Duplicate => "duplicate",
            Self::OtherSheet => "other sheet",
            Self::Unreadable => "unreadable",
        }
    }
}

impl Row {
    pub fn score(&self) -> Option<Points> {
        (!self.marks.is_empty()).then(|| self.marks.iter().map(|marked| marked.points).sum())
    }

    fn add_note(&mut self, note: &str) {
        self.note = format!("{} {note}", self.note).trim_start().into();
    }
}

impl Grader {
    pub fn new(sheet: Sheet, site: &str) -> Result<Self, ReadError> {
        let judges = sheet.exercises.iter().map(Judge::new).collect::<Result<_, _>>()?;
        Ok(Self {
            matcher: Matcher::new(&sheet),
            sheet,
            judges,
            names: FxHashMap::default(),
            site: site.into(),
            rows: vec![],
            texts: FxHashMap::default(),
            judged: FxHashMap::default(),
        })
    }

    pub fn sheet(&self) -> &Sheet {
        &self.sheet
    }

    /// One for each submission, in order.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    pub fn add(&mut self, Submission { source, text }: Submission) {
        let (name, note, link) = Default::default();
        let mut row = Row { name, source, status: Status::Unreadable, note, marks: vec![], link };
        match text.and_then(|text| Answers::open(&text).map_err(|error| error.to_string())) {
            Ok(answers) => {
                if catch_panic(|| self.grade(&answers, &mut row)).is_none() {
                    (row.status, row.note, row.marks) = (Status::Unreadable, INTERNAL_ERROR.into(), vec![]);
                }
            }
            Err(why) => row.note = why,
        }
        self.rows.push(row);
    }

    fn grade(&mut self, answers: &Answers, row: &mut Row) {
        row.name = answers.name.chars().take(LONGEST_NAME).collect();
        let Some(matching) = self.matcher.answers(answers) else {
            let note = answers.other_sheet_message(&self.sheet);
            (row.status, row.note, row.link) = (Status::OtherSheet, note, self.link(answers));
            return;
        };
        let attempts = answers.attempts(&self.sheet, &matching);
        row.marks = attempts.iter().enumerate().map(|(index, attempt)| self.mark(index, attempt)).collect();
        let mut judged = Answers::to(&self.sheet, &row.name, attempts);
        judged.answers.extend(answers.unmatched(&matching).cloned());
        (row.status, row.link) = (Status::Graded, self.link(&judged));
        if row.name.is_empty() {
            row.add_note("It has no name.");
        }
        if !answers.fingerprint.is_empty() && answers.fingerprint != judged.fingerprint {
            row.add_note("It was made for another version of the sheet, and is judged against this one.");
        }
        note_matching(answers, &matching, row);
        if row.marks.iter().any(|marked| marked.mark == Mark::Undecided) {
            row.add_note("An answer could not be judged: look at it.");
        }
        self.find_duplicate(judged.to_text(), row);
    }

    fn mark(&mut self, index: usize, attempt: &Attempt) -> Marked {
        let judge = || {
            let judged = catch_panic(|| {
                let judgement = self.judges[index].judge(attempt);
                Marked { mark: judgement.mark, points: judgement.points, reason: judgement.explain(attempt) }
            });
            judged.unwrap_or_else(|| Marked {
                mark: Mark::Undecided,
                points: Points::default(),
                reason: INTERNAL_ERROR.into(),
            })
        };
        self.judged.entry((index, attempt.clone())).or_insert_with(judge).clone()
    }

    fn link(&self, answers: &Answers) -> String {
        answers.fragment().map(|fragment| link::url(&self.site, &fragment)).unwrap_or_default()
    }

    /// The lecturer decides which of two rows with one name counts, so both are marked and each names the other.
    fn find_duplicate(&mut self, text: String, row: &mut Row) {
        if row.name.is_empty() {
            return;
        }
        let first = *self.texts.entry(text).or_insert(self.rows.len());
        let previous = self.names.insert(row.name.to_lowercase(), self.rows.len());
        if let Some(same) = self.rows.get(first) {
            row.status = Status::Duplicate;
            row.add_note(&format!("It is the same as {}.", same.source));
        } else if let Some(other) = previous.map(|index| &mut self.rows[index]) {
            row.status = Status::Duplicate;
            row.add_note(&format!("It has the same name as {}, and other answers.", other.source));
            other.add_note(&format!("Other answers with this name are in {}.", row.source));
        }
    }
}

fn quoted(title: &str) -> String {
    format!("“{}”", shorten(title, LONGEST_NAME))
}

fn note_matching(answers: &Answers, matching: &Matching, row: &mut Row) {
    for &index in &matching.guessed {
        let answer = matching.answers[index].map(|found| &answers.answers[found]);
        if let Some(answer) = answer.filter(|answer| answer.attempt.form().is_some()) {
            row.add_note(&format!(
                "The answer {} was used for exercise {}.",
                quoted(&answer.title),
                index + 1
            ));
        }
    }
    let titles: Vec<_> = answers.unmatched(matching).map(|answer| quoted(&answer.title)).collect();
    match &titles[..] {
        [] => {}
        [title] => row.add_note(&format!("The answer {title} matches no exercise, so it was not marked.")),
        _ => row.add_note(&format!(
            "The answers {} match no exercise, so they were not marked.",
            brief_list(&titles, "more")
        )),
    }
}

impl Answers {
    /// Says that they are not for `sheet`.
    pub fn other_sheet_message(&self, sheet: &Sheet) -> String {
        let title = quoted(&self.sheet);
        match self.sheet == sheet.title {
            true => format!(
                "These answers are for another sheet that is also called {title}: its programs are different."
            ),
            false => format!("These answers are for another sheet, {title}."),
        }
    }
}
