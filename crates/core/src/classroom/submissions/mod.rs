//! Finding answers in what a lecturer has: files, archives, tables from a course system, lists of links and mail.
//!
//! Each format is turned into files, rows or plain text. Only `rows` and `text` look for answers.

mod archive;
mod mail;
mod markup;
mod office;
mod rows;
mod rtf;
mod text;

use rustc_hash::FxHashSet;

use super::{Answers, Genre, INTERNAL_ERROR, catch_panic};
use crate::syntax::decode;
use archive::Archive;

/// The most bytes of one file that are read.
pub const FILE_BYTES: usize = 32 << 20;
/// What all the archives in one file may unpack to.
const ARCHIVE_BYTES: usize = 256 << 20;
/// What all the submissions in one file may unpack to. Each counts as at least `LEAST_BYTES`.
const SUBMISSION_BYTES: usize = 64 << 20;
const LEAST_BYTES: usize = 4 << 10;
/// Enough for a Word file in a ZIP, attached to a mail in the ZIP of a whole class.
const DEEPEST: usize = 5;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Submission {
    /// Where it was found. The student chooses the name inside the answers, but not this.
    pub source: String,
    /// The text of the answers, or why there is none.
    pub text: Result<String, String>,
}

/// How many more bytes may be unpacked, so that a small file cannot fill the memory.
struct Budget {
    archives: usize,
    submissions: usize,
}

/// Files and folders that an operating system or an editor leaves behind.
pub fn is_clutter(path: &str) -> bool {
    let mut parts = path.rsplit(['/', '\\']);
    let name = parts.clone().next().unwrap_or(path);
    name.starts_with("._")
        || name.starts_with("~$")
        || [".DS_Store", "Thumbs.db", "desktop.ini"].contains(&name)
        || parts.any(|part| part == "__MACOSX")
}

/// Gives at least one submission, so that every file has a row.
pub fn find_submissions(name: &str, bytes: &[u8]) -> Vec<Submission> {
    let mut budget = Budget { archives: ARCHIVE_BYTES, submissions: SUBMISSION_BYTES };
    let mut found = in_file(name, bytes, 0, &mut budget);
    if budget.is_spent() {
        let why = "The file has more submissions than can be read at once. Split it, and grade the parts.";
        found.extend(unreadable(name, why));
    }
    found
}

impl Budget {
    fn spend(&mut self, bytes: usize) {
        self.submissions = self.submissions.saturating_sub(bytes.max(LEAST_BYTES));
    }

    fn is_spent(&self) -> bool {
        self.submissions == 0
    }
}

fn unreadable(name: &str, why: impl Into<String>) -> Vec<Submission> {
    vec![Submission { source: name.into(), text: Err(why.into()) }]
}

fn in_file(name: &str, bytes: &[u8], depth: usize, budget: &mut Budget) -> Vec<Submission> {
    let why = match catch_panic(|| search(name, bytes, depth, budget)) {
        None => INTERNAL_ERROR,
        Some(found) if !found.is_empty() => return found,
        Some(_) if bytes.trim_ascii().is_empty() => "The file is empty.",
        Some(_) if bytes.starts_with(b"%PDF-") => {
            "No link to answers was found in this PDF. Open it, and copy the link or the answers out of it."
        }
        Some(_) => "There are no answers in it, and no link to any.",
    };
    budget.spend(0);
    unreadable(name, why)
}

/// The contents decide the format, because names are often wrong.
fn search(name: &str, bytes: &[u8], depth: usize, budget: &mut Budget) -> Vec<Submission> {
    if bytes.len() > FILE_BYTES {
        let advice = if archive::is_zip(bytes) { " Unpack it, and grade the folder." } else { "" };
        return unreadable(name, format!("The file is over the limit of {} MiB.{advice}", FILE_BYTES >> 20));
    }
    if depth > DEEPEST {
        return unreadable(name, "It is inside too many other archives or mails. Unpack it first.");
    }
    if archive::is_zip(bytes) {
        return in_zip(name, bytes, depth, budget).unwrap_or_else(|why| unreadable(name, why));
    }
    let text = decode(bytes).replace("\r\n", "\n").replace('\r', "\n");
    if Genre::of(&text).is_some() {
        text::search(name, &text, budget)
    } else if text.starts_with("{\\rtf") {
        text::search(name, &rtf::plain_text(&text), budget)
    } else if text.starts_with("%PDF-") {
        without_repeats(text::search(name, &text, budget))
    } else if mail::is_mail(&text) {
        let messages = mail::messages(&text).into_iter();
        messages.flat_map(|message| in_mail(name, message, depth, budget)).collect()
    } else if let Some(rows) = rows::read(name, &text) {
        rows::search(name, &rows, budget)
    } else if markup::is_html(&text) {
        without_repeats(text::search(name, &markup::plain_text(&text), budget))
    } else {
        text::search(name, &text, budget)
    }
}

fn in_zip(name: &str, bytes: &[u8], depth: usize, budget: &mut Budget) -> Result<Vec<Submission>, String> {
    let archive = Archive::open(bytes)?;
    if let Some(text) = office::document(&archive, &mut budget.archives)? {
        return Ok(text::search(name, &text, budget));
    }
    let mut found = vec![];
    if let Some(sheets) = office::workbook(&archive, &mut budget.archives)? {
        for (index, rows) in sheets.iter().enumerate() {
            let name = if sheets.len() == 1 { name.into() } else { format!("{name}, sheet {}", index + 1) };
            found.extend(rows::search(&name, rows, budget));
        }
        return Ok(found);
    }
    for path in archive.paths().filter(|path| !is_clutter(path)) {
        if budget.is_spent() {
            break;
        }
        let name = format!("{name}/{}", path.trim_end_matches('/'));
        match archive.unpack(path, &mut budget.archives) {
            Ok(bytes) => found.extend(in_file(&name, &bytes, depth + 1, budget)),
            Err(why) => {
                budget.spend(0);
                found.extend(unreadable(&name, why));
            }
        }
    }
    Ok(found)
}

fn in_mail(name: &str, message: &str, depth: usize, budget: &mut Budget) -> Vec<Submission> {
    if budget.is_spent() {
        return vec![];
    }
    let source = text::source(name.into(), &mail::sender(message));
    let mut found = vec![];
    for (file_name, bytes) in mail::parts(message) {
        let name = if file_name.is_empty() { source.clone() } else { format!("{source}/{file_name}") };
        found.extend(search(&name, &bytes, depth + 1, budget));
    }
    if found.iter().any(|submission| submission.text.is_ok()) {
        found.retain(|submission| !text::is_sheet_link(&submission.text));
    }
    if found.is_empty() && depth == 0 {
        budget.spend(0);
        return unreadable(&source, "There are no answers in this mail, and no link to any.");
    }
    without_repeats(found)
}

/// A web page or a mail holds one submission in several forms, so a repeat in it is not a duplicate.
fn without_repeats(mut found: Vec<Submission>) -> Vec<Submission> {
    let mut seen = FxHashSet::default();
    found.retain(|Submission { source, text }| {
        seen.insert(match text {
            Ok(text) => {
                let text = Answers::open(text).map_or_else(|_| text.clone(), |answers| answers.to_text());
                text.split_whitespace().collect()
            }
            Err(why) => format!("{source}{why}"),
        })
    });
    found
}
