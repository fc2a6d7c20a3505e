//! Marking submissions against the lecturer's own copy of a sheet.

use rustc_hash::FxHashMap;

use super::answers::{Answers, Attempt};
use super::document::ReadError;
use super::judge::{Judge, Mark};
use super::sheet::Sheet;
use super::submissions::Submission;
use crate::link;

const LONGEST_NAME: usize = 120;

pub struct Grader {
    sheet: Sheet,
    judges: Vec<Judge>,
    /// The address that links lead to.
    site: String,
    rows: Vec<Row>,
    /// The row that first had each text.
    texts: FxHashMap<String, usize>,
    /// A class gives the same answers again and again.
    judged: FxHashMap<(usize, Attempt), (Mark, String)>,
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
    /// For each exercise, its mark and the reason for it. Empty unless it was graded.
    pub marks: Vec<(Mark, String)>,
    /// Opens the work as it was judged: runs are shown on the lecturer's programs.
    pub link: String,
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
    pub fn score(&self) -> Option<usize> {
        (!self.marks.is_empty()).then(|| self.marks.iter().filter(|(mark, _)| *mark == Mark::Right).count())
    }

    fn add_note(&mut self, note: &str) {
        self.note = format!("{} {note}", self.note).trim_start().into();
    }
}

impl Grader {
    pub fn new(sheet: Sheet, site: &str) -> Result<Self, ReadError> {
        let judges = sheet.exercises.iter().map(Judge::new).collect::<Result<_, _>>()?;
        Ok(Self {
            sheet,
            judges,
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
            Ok(answers) => self.grade(&answers, &mut row),
            Err(why) => row.note = why,
        }
        self.rows.push(row);
    }

    fn grade(&mut self, answers: &Answers, row: &mut Row) {
        row.name = answers.name.chars().take(LONGEST_NAME).collect();
        if !answers.are_to(&self.sheet) {
            let title: String = answers.sheet.chars().take(LONGEST_NAME).collect();
            (row.status, row.note, row.link) =
                (Status::OtherSheet, format!("These answers are to “{title}”."), self.link(answers));
            return;
        }
        let attempts = answers.attempts(&self.sheet);
        row.marks = attempts.iter().enumerate().map(|(index, attempt)| self.mark(index, attempt)).collect();
        let judged = Answers::to(&self.sheet, &row.name, attempts);
        (row.status, row.link) = (Status::Graded, self.link(&judged));
        if row.name.is_empty() {
            row.add_note("It has no name.");
        }
        if answers.fingerprint != self.sheet.fingerprint() {
            row.add_note("It was made for another version of the sheet, and is judged against this one.");
        }
        if row.marks.iter().any(|(mark, _)| *mark == Mark::Undecided) {
            row.add_note("An answer could not be judged: look at it.");
        }
        self.find_duplicate(judged.to_text(), row);
    }

    fn mark(&mut self, index: usize, attempt: &Attempt) -> (Mark, String) {
        let judge = || {
            let judgement = self.judges[index].judge(attempt);
            (judgement.mark, judgement.explain(attempt))
        };
        self.judged.entry((index, attempt.clone())).or_insert_with(judge).clone()
    }

    fn link(&self, answers: &Answers) -> String {
        answers.fragment().map(|fragment| link::url(&self.site, &fragment)).unwrap_or_default()
    }

    /// Which of two with one name counts is for the lecturer to say, so both are marked and point at each other.
    fn find_duplicate(&mut self, text: String, row: &mut Row) {
        let first = *self.texts.entry(text).or_insert(self.rows.len());
        let name = row.name.to_lowercase();
        let is_namesake = |other: &&mut Row| {
            !name.is_empty() && other.score().is_some() && other.name.to_lowercase() == name
        };
        if let Some(same) = self.rows.get(first).filter(|_| !name.is_empty()) {
            row.status = Status::Duplicate;
            row.add_note(&format!("It is the same as {}.", same.source));
        } else if let Some(namesake) = self.rows.iter_mut().rfind(is_namesake) {
            row.status = Status::Duplicate;
            row.add_note(&format!("It has the same name as {}, and other answers.", namesake.source));
            namesake.add_note(&format!("Other answers with this name are in {}.", row.source));
        }
    }
}
