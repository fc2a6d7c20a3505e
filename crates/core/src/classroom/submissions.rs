//! Finding answers in what a lecturer has: files, tables from a course system, lists of links and mail.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::document::{DOCUMENT_BYTES, Genre, one_line};
use crate::link::{self, Envelope, Kind, LinkError};
use crate::syntax::decode;

/// The most bytes of one file that are read.
pub const FILE_BYTES: usize = 32 << 20;
/// What the links of one file may unpack to. Each counts as at least `LEAST_BYTES`, so there are at most 8,192.
const UNPACKED_FILE_BYTES: usize = 64 << 20;
const LEAST_BYTES: usize = 8 << 10;
const MOST_ATTACHMENTS: usize = 1_000;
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
    let mut room = UNPACKED_FILE_BYTES;
    let mut found = match in_table(name, &text, &mut room) {
        Some(found) => found,
        None if ["href=", "Content-Type:", "%PDF-"].iter().any(|sign| text.contains(sign)) => {
            in_markup(name, &text, &mut room)
        }
        None => in_text(name, &text, &mut room),
    };
    if room == 0 {
        found.extend(only(Err(
            "The file has more links than can be read. Split it, and grade the parts.".into()
        )));
    }
    match found.len() {
        0 if text.trim().is_empty() => only(Err("The file is empty.".into())),
        0 => only(Err("There are no answers in it, and no link to any.".into())),
        _ => found,
    }
}

/// The answers in a piece of text, each once. Other links count only where it has none.
fn answers_in(text: &str, room: &mut usize) -> Vec<Result<String, String>> {
    let mut found = vec![];
    let mut links = link::open_all(text);
    while *room > 0
        && let Some(opened) = links.next()
    {
        *room = room.saturating_sub(match &opened {
            Ok(envelope) => envelope.contents.len().max(LEAST_BYTES),
            Err(LinkError::TooLarge | LinkError::Malformed) => link::UNPACKED_BYTES / 8,
            Err(_) => LEAST_BYTES,
        });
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
fn in_table(name: &str, text: &str, room: &mut usize) -> Option<Vec<Submission>> {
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
    let is_filled = |row: &[String]| row.iter().any(|cell| cell.contains(char::is_alphanumeric));
    for (index, row) in rows.iter().enumerate().skip(skipped).filter(|(_, row)| is_filled(row)) {
        if *room == 0 {
            break;
        }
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
        texts.extend(answers_in(&row.join(" "), room));
        if texts.is_empty() {
            *room = room.saturating_sub(LEAST_BYTES);
            texts.push(Err("This row has no link to answers.".into()));
        }
        found.extend(texts.into_iter().map(|text| Submission { source: source.clone(), text }));
    }
    Some(found)
}

/// A page or a saved mail shows one link in several forms, so here a repeat is no duplicate.
fn in_markup(name: &str, text: &str, room: &mut usize) -> Vec<Submission> {
    let mut found = vec![];
    for part in [text.replace("=\n", "")].into_iter().chain(attachments(text)) {
        let texts = match Genre::of(&part) {
            Some(_) => vec![Ok(part)],
            None => pieces(&part).iter().flat_map(|(_, piece)| answers_in(piece, room)).collect(),
        };
        for next in texts.into_iter().map(|text| Submission { source: name.into(), text }) {
            if !found.contains(&next) {
                found.push(next);
            }
        }
    }
    without_quoted_sheet(found)
}

fn in_text(name: &str, text: &str, room: &mut usize) -> Vec<Submission> {
    let is_list = text.lines().all(|line| line.split_whitespace().count() <= 1);
    let pieces = pieces(text);
    let mut found = vec![];
    for (line, piece) in &pieces {
        let source = if pieces.len() == 1 { name.into() } else { format!("{name}, line {line}") };
        let mut texts = answers_in(piece, room);
        if is_list && texts.is_empty() && *room > 0 {
            *room = room.saturating_sub(LEAST_BYTES);
            let why = "This link holds no answers: the part from its `#` on is missing or has been changed.";
            texts.push(Err(why.into()));
        }
        found.extend(texts.into_iter().map(|text| Submission { source: source.clone(), text }));
    }
    if is_list { found } else { without_quoted_sheet(found) }
}

/// A reply quotes the link to the sheet, which is no submission.
fn without_quoted_sheet(mut found: Vec<Submission>) -> Vec<Submission> {
    let quoted = Err(LinkError::WrongKind { found: Kind::Sheet, wanted: Kind::Answers }.to_string());
    if found.iter().any(|submission| submission.text.is_ok()) {
        found.retain(|submission| submission.text != quoted);
    }
    found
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
    bodies.take(MOST_ATTACHMENTS).map(|bytes| decode(&bytes)).collect()
}
