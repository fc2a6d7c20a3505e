//! Marks as CSV that a spreadsheet opens properly.

use super::document::one_line;
use super::grade::{Grader, Row};
use super::points::Points;
use super::sheet::Sheet;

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
    for cells in
        [headings].into_iter().chain(grader.rows().iter().map(|row| cells(row, grader.sheet(), separator)))
    {
        writer
            .write_record(cells.iter().map(|cell| as_text(cell)))
            .expect("rows are equally long, and go to memory");
    }
    let bytes = writer.into_inner().expect("writing to memory does not fail");
    format!("\u{feff}{}", String::from_utf8_lossy(&bytes))
}

fn cells(row: &Row, sheet: &Sheet, separator: Separator) -> Vec<String> {
    let number = |points: Points| match separator {
        Separator::Comma => points.to_string(),
        Separator::Semicolon => points.to_string().replace('.', ","),
    };
    let score = row.score().map(number).unwrap_or_default();
    let mut cells =
        vec![row.name.clone(), score, number(sheet.points()), row.status.name().into(), row.note.clone()];
    for index in 0..sheet.exercises.len() {
        let marked = row.marks.get(index).map(|marked| [number(marked.points), marked.reason.clone()]);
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
