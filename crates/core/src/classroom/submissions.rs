//! Finding answers in what a lecturer has: files, tables from a course system, lists of links and mail.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::document::{DOCUMENT_BYTES, Genre, one_line};
use super::link::{self, Envelope, Kind, LinkError};
use crate::syntax::decode;

/// The most bytes of one file that are read.
pub const FILE_BYTES: usize = 32 << 20;
/// A file with more links than this on one line is no submission.
const LINKS_ON_A_LINE: usize = 1_000;
const LONGEST_SOURCE: usize = 200;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Submission {
    /// Where it was found. Unlike the name inside it, this is not the student's to choose.
    pub source: String,
    /// The text of the answers, or why there is none.
    pub text: Result<String, String>,
}

/// Files that an operating system leaves in folders.
pub fn is_clutter(path: &str) -> bool {
    let name = path.rsplit(['/', '\\']).next().unwrap_or(path);
    name.starts_with("._") || [".DS_Store", "Thumbs.db", "desktop.ini"].contains(&name)
}

/// Gives at least one submission, so that no file goes unmentioned.
pub fn find_submissions(name: &str, bytes: &[u8]) -> Vec<Submission> {
    let only = |text| vec![Submission { source: name.into(), text }];
    if bytes.len() > FILE_BYTES {
        return only(Err(format!("The file is over the limit of {} MiB.", FILE_BYTES >> 20)));
    }
    if bytes.starts_with(b"PK\x03\x04") {
        return only(Err(
            "This is a ZIP archive, or a Word or Excel file. Unpack it, or save it as text or CSV.".into(),
        ));
    }
    let text = decode(bytes).replace("\r\n", "\n").replace('\r', "\n");
    if Genre::of(&text).is_some() {
        return only(Ok(text));
    }
    let found = in_table(name, &text).unwrap_or_else(|| in_text(name, &text));
    match found.len() {
        0 if text.trim().is_empty() => only(Err("The file is empty.".into())),
        0 => only(Err("There are no answers in it, and no link to any.".into())),
        _ => found,
    }
}

/// The answers in a piece of text, each once. Other links count only where it has none.
fn answers_in(text: &str) -> Vec<Result<String, String>> {
    let mut found = vec![];
    for opened in link::open_all(text).take(LINKS_ON_A_LINE) {
        let next = opened.and_then(contents).map_err(|error| error.to_string());
        if !found.contains(&next) {
            found.push(next);
        }
    }
    if found.iter().any(Result::is_ok) {
        found.retain(Result::is_ok);
    }
    found
}

fn contents(envelope: Envelope) -> Result<String, LinkError> {
    // Cut just past the limit, for the reader to refuse, so that a class of huge ones cannot fill the memory.
    let bytes = envelope.holding(Kind::Answers)?;
    Ok(decode(&bytes[..bytes.len().min(DOCUMENT_BYTES + 1)]))
}

fn rows(text: &str, separator: u8) -> Vec<Vec<String>> {
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    reader.records().flatten().map(|record| record.iter().map(String::from).collect()).collect()
}

/// `None` unless the text is a table with a column of links.
fn in_table(name: &str, text: &str) -> Option<Vec<Submission>> {
    let is_named = [".csv", ".tsv"].iter().any(|ending| name.to_ascii_lowercase().ends_with(ending));
    let holds_link =
        |cell: &String| cell.contains("#bw") || cell.contains("%23bw") || Genre::of(cell).is_some();
    // The right separator gives most rows the same number of cells.
    let readings = [b',', b';', b'\t'].map(|separator| {
        let rows = rows(text, separator);
        let width = rows.iter().find(|row| row.iter().any(holds_link)).map_or(0, Vec::len);
        let agreeing = rows.iter().filter(|row| width > 1 && row.len() == width).count();
        (agreeing, width, rows)
    });
    let (agreeing, width, rows) =
        readings.into_iter().max_by_key(|(agreeing, width, _)| (*agreeing, *width))?;
    if !is_named && (agreeing < 2 || agreeing < rows.len()) {
        return None;
    }
    let first = rows.iter().position(|row| row.iter().any(holds_link))?;
    let column = rows[first].iter().position(holds_link)?;
    // Above the first link, the headings are the first row with words in that column, and titles come before them.
    let is_heading = |row: &Vec<String>| {
        row.len() == width
            && !row[column].trim().is_empty()
            && (width == 1 || row.iter().filter(|cell| !cell.is_empty()).count() > 1)
    };
    let skipped = rows[..first].iter().position(is_heading).map_or(0, |index| index + 1);
    let mut found = vec![];
    for (index, row) in rows
        .iter()
        .enumerate()
        .skip(skipped)
        .filter(|(_, row)| row.iter().any(|cell| !cell.trim().is_empty()))
    {
        let others: Vec<_> = row
            .iter()
            .filter(|cell| !holds_link(cell))
            .map(|cell| one_line(cell))
            .filter(|cell| !cell.is_empty())
            .collect();
        let source = format!("{name}, row {}: {}", index + 1, others.join(", "));
        let source: String = source.trim_end_matches([':', ' ']).chars().take(LONGEST_SOURCE).collect();
        let mut texts: Vec<_> =
            row.iter().filter(|cell| Genre::of(cell).is_some()).map(|cell| Ok(cell.clone())).collect();
        texts.extend(answers_in(&row.join(" ")));
        if texts.is_empty() {
            texts.push(Err("This row has no link to answers.".into()));
        }
        found.extend(texts.into_iter().map(|text| Submission { source: source.clone(), text }));
    }
    Some(found)
}

fn in_text(name: &str, text: &str) -> Vec<Submission> {
    // A page or a mail shows one link in several forms, where a list that repeats one has a duplicate.
    if ["href=", "Content-Type:", "%PDF-"].iter().any(|sign| text.contains(sign)) {
        let mut texts = vec![];
        for part in [text.replace("=\n", "")].into_iter().chain(attachments(text)) {
            let found = if Genre::of(&part).is_some() {
                vec![Ok(part)]
            } else {
                pieces(&part).iter().flat_map(|(_, piece)| answers_in(piece)).collect()
            };
            for next in found {
                if !texts.contains(&next) {
                    texts.push(next);
                }
            }
        }
        if texts.iter().any(Result::is_ok) {
            texts.retain(|text| text.as_ref().err().is_none_or(|why| !is_other_kind(why)));
        }
        return texts.into_iter().map(|text| Submission { source: name.into(), text }).collect();
    }
    let is_list = text.lines().all(|line| line.split_whitespace().count() <= 1);
    let pieces = pieces(text);
    let mut found = vec![];
    for (line, piece) in &pieces {
        let source = if pieces.len() == 1 { name.into() } else { format!("{name}, line {line}") };
        let mut texts = answers_in(piece);
        if is_list && texts.is_empty() {
            texts.push(Err(
                "This link holds no answers: the part from its `#` on is missing or has been changed.".into(),
            ));
        }
        found.extend(texts.into_iter().map(|text| Submission { source: source.clone(), text }));
    }
    if !is_list && found.iter().any(|submission| submission.text.is_ok()) {
        found.retain(|submission| submission.text.as_ref().err().is_none_or(|why| !is_other_kind(why)));
    }
    found
}

/// A reply quotes the link to the sheet, which is no submission.
fn is_other_kind(why: &str) -> bool {
    why == LinkError::WrongKind { found: Kind::Sheet, wanted: Kind::Answers }.to_string()
}

/// From each line on which a link begins up to the next, since a link may have been wrapped.
fn pieces(text: &str) -> Vec<(usize, String)> {
    let mut pieces: Vec<(usize, String)> = vec![];
    let mut has_fragment = true;
    for (index, line) in text.lines().enumerate() {
        if line.contains("://") || (has_fragment && (line.contains("#bw") || link::is_link(line))) {
            pieces.push((index + 1, String::new()));
            has_fragment = false;
        }
        has_fragment |= line.contains('#');
        if let Some((_, piece)) = pieces.last_mut() {
            *piece += line;
            piece.push('\n');
        }
    }
    pieces
}

/// The parts of a saved mail that are in base64.
fn attachments(mail: &str) -> Vec<String> {
    let lower = mail.to_ascii_lowercase();
    let bodies = lower.match_indices("content-transfer-encoding: base64").filter_map(|(at, _)| {
        let body = mail[at..].split_once("\n\n")?.1;
        let digits: String = body
            .lines()
            .map(str::trim)
            .take_while(|line| !line.is_empty() && !line.starts_with("--"))
            .collect();
        STANDARD.decode(digits).ok()
    });
    bodies.take(LINKS_ON_A_LINE).map(|bytes| decode(&bytes)).collect()
}
