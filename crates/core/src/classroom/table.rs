//! Marks as CSV that a spreadsheet opens properly.

use super::document::one_line;
use super::grade::{Grader, Row};
use super::judge::Mark;

/// Excel holds no more characters in a cell.
const LONGEST_CELL: usize = 32_000;

/// Excel expects semicolons wherever decimals are written with a comma.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Separator {
    Comma = b',' as isize,
    Semicolon = b';' as isize,
}

/// It begins with a byte-order mark, without which Excel garbles accents.
pub fn table(grader: &Grader, separator: Separator) -> String {
    let exercises = &grader.sheet().exercises;
    let mut headings: Vec<String> = ["name", "score", "out of", "status", "note"].map(String::from).into();
    for (index, exercise) in exercises.iter().enumerate() {
        headings.extend([format!("{}. {}", index + 1, exercise.title), format!("{}. reason", index + 1)]);
    }
    headings.extend(["source".into(), "link".into()]);
    let mut writer = csv::WriterBuilder::new()
        .delimiter(separator as u8)
        .terminator(csv::Terminator::CRLF)
        .from_writer(vec![]);
    for cells in [headings].into_iter().chain(grader.rows().iter().map(|row| cells(row, exercises.len()))) {
        writer
            .write_record(cells.iter().map(|cell| as_text(cell)))
            .expect("rows are equally long, and go to memory");
    }
    let bytes = writer.into_inner().expect("writing to memory does not fail");
    format!("\u{feff}{}", String::from_utf8_lossy(&bytes))
}

fn cells(row: &Row, exercises: usize) -> Vec<String> {
    let score = row.score().map(|score| score.to_string()).unwrap_or_default();
    let mut cells =
        vec![row.name.clone(), score, exercises.to_string(), row.status.name().into(), row.note.clone()];
    for index in 0..exercises {
        let marked = row
            .marks
            .get(index)
            .map(|(mark, reason)| [u8::from(*mark == Mark::Right).to_string(), reason.clone()]);
        cells.extend(marked.unwrap_or_default());
    }
    let link = if row.link.len() <= LONGEST_CELL {
        &row.link
    } else {
        "The link is too long for a cell. Open the submission itself."
    };
    cells.extend([row.source.clone(), link.into()]);
    cells
}

/// Puts `'` before whatever could begin a formula, also where a spreadsheet that expects the other separator
/// would begin a cell.
fn as_text(cell: &str) -> String {
    let (mut text, mut at_start) = (String::new(), true);
    for c in one_line(cell).chars().take(LONGEST_CELL) {
        if at_start && matches!(c, '=' | '+' | '-' | '@' | '＝' | '＋' | '－' | '＠') {
            text.push('\'');
        }
        at_start = matches!(c, ',' | ';') || (at_start && matches!(c, ' ' | '"'));
        text.push(c);
    }
    text
}
