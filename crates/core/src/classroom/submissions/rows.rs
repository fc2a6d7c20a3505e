//! Submissions in a table: each row under the headings is a student.

use super::text::{self, holds_link};
use super::{Budget, Submission, markup, without_repeats};

/// Words that course systems and people put above the columns of a class list.
const HEADINGS: [&str; 20] = [
    "name",
    "surname",
    "username",
    "student",
    "id",
    "identifier",
    "email",
    "mail",
    "time",
    "timestamp",
    "date",
    "link",
    "url",
    "answer",
    "response",
    "submission",
    "text",
    "nom",
    "nombre",
    "naam",
];

pub struct Row {
    /// From 1.
    pub number: usize,
    pub cells: Vec<String>,
}

fn holds_answers(cell: &str) -> bool {
    holds_link(cell) || cell.contains("busywait answers")
}

fn split(text: &str, separator: u8) -> Vec<Row> {
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let records = (1..).zip(reader.records().flatten());
    records.map(|(number, record)| Row { number, cells: record.iter().map(String::from).collect() }).collect()
}

/// `None` unless the text is a table with a column of answers.
pub fn read(name: &str, text: &str) -> Option<Vec<Row>> {
    let is_named = [".csv", ".tsv"].iter().any(|ending| name.to_ascii_lowercase().ends_with(ending));
    if !holds_answers(text) || !is_named && text.trim_start().starts_with('<') {
        return None;
    }
    // The right separator gives most rows the same number of cells.
    let readings = [b',', b';', b'\t'].map(|separator| {
        let rows = split(text, separator);
        let first = rows.iter().find(|row| row.cells.iter().any(|cell| holds_answers(cell)));
        let width = first.map_or(0, |row| row.cells.len());
        let agreeing = rows.iter().filter(|row| width > 1 && row.cells.len() == width).count();
        (agreeing, width, rows)
    });
    let (agreeing, _, rows) = readings.into_iter().max_by_key(|(agreeing, width, _)| (*agreeing, *width))?;
    (is_named || agreeing >= 2 && agreeing == rows.len()).then_some(rows)
}

/// A table without any answers gives no submissions.
pub fn search(name: &str, rows: &[Row], budget: &mut Budget) -> Vec<Submission> {
    let column_of = |row: &Row| row.cells.iter().position(|cell| holds_answers(cell));
    let Some((first, column)) = rows.iter().enumerate().find_map(|(at, row)| Some((at, column_of(row)?)))
    else {
        return vec![];
    };
    // Titles come before the headings.
    let headings = rows[..first].iter().position(|row| is_headings(&row.cells, &rows[first].cells, column));
    let is_filled = |row: &&Row| row.cells.iter().any(|cell| cell.contains(char::is_alphanumeric));
    let mut found = vec![];
    for Row { number, cells } in rows[headings.map_or(0, |at| at + 1)..].iter().filter(is_filled) {
        if budget.is_spent() {
            break;
        }
        let (answers, others): (Vec<_>, Vec<_>) = cells
            .iter()
            .map(|cell| cell.trim())
            .filter(|cell| !cell.is_empty())
            .partition(|cell| holds_answers(cell));
        let source = text::source(format!("{name}, row {number}"), &others.join(", "));
        let mut texts: Vec<_> = answers.into_iter().flat_map(|cell| in_cell(cell, budget)).collect();
        if texts.iter().any(Result::is_ok) {
            texts.retain(|text| !text::is_sheet_link(text));
        } else if texts.is_empty() {
            budget.spend(0);
            texts.push(Err("This row has no link to answers.".into()));
        }
        let texts = texts.into_iter().map(|text| Submission { source: source.clone(), text });
        found.extend(if texts.len() > 1 { without_repeats(texts.collect()) } else { texts.collect() });
    }
    found
}

fn in_cell(cell: &str, budget: &mut Budget) -> Vec<Result<String, String>> {
    let text = if markup::is_html(cell) { markup::plain_text(cell) } else { cell.replace('\r', "") };
    text::search("", &text, budget).into_iter().map(|submission| submission.text).collect()
}

/// In doubt a row is a student: a row too many is better than a missing one.
fn is_headings(cells: &[String], student: &[String], column: usize) -> bool {
    let is_data = |cell: &str| {
        cell.contains('@') || cell.contains("://") || cell.trim().starts_with(|c: char| c.is_ascii_digit())
    };
    let is_word = |word: &str| HEADINGS.contains(&word.to_lowercase().trim_end_matches('s'));
    let has_word = |cell: &str| cell.split(|c: char| !c.is_alphabetic()).any(is_word);
    let Some(above_answers) = cells.get(column).map(|cell| cell.trim()).filter(|cell| !cell.is_empty())
    else {
        return false;
    };
    let mut others =
        cells.iter().zip(student).enumerate().filter(|(at, _)| *at != column).map(|(_, pair)| pair);
    if others.clone().any(|(cell, _)| is_data(cell)) || above_answers.contains("://") {
        return false;
    }
    is_word(above_answers)
        || student.len() == 1 && has_word(above_answers)
        || others.any(|(cell, below)| has_word(cell) || !cell.is_empty() && is_data(below))
}
