//! The text of a Word or OpenDocument file, and the cells of an Excel file. Each is a ZIP archive of XML.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::archive::Archive;
use super::markup::{Attributes, Token, add_address, tokens};
use super::rows::Row;
use super::text::holds_link;
use crate::syntax::decode;

/// Cells further to the right are put into the last column.
const MOST_COLUMNS: usize = 256;

/// The addresses of a part's links, by their ids.
type Addresses = FxHashMap<String, String>;

/// A part that is missing is empty.
fn part(archive: &Archive, path: &str, room: &mut usize) -> Result<String, String> {
    if archive.has(path) { archive.unpack(path, room).map(|bytes| decode(&bytes)) } else { Ok(String::new()) }
}

fn addresses(archive: &Archive, path: &str, room: &mut usize) -> Result<Addresses, String> {
    let (folder, name) = path.rsplit_once('/').unwrap_or(("", path));
    let relations = part(archive, &format!("{folder}/_rels/{name}.rels"), room)?;
    let found = tokens(&relations).filter_map(|token| match token {
        Token::Open(_, attributes) => Some((attributes.get("id")?, attributes.get("target")?)),
        _ => None,
    });
    Ok(found.collect())
}

/// Office stores the part of an address after its `#` on its own.
fn address(link: &Attributes, addresses: &Addresses) -> String {
    let page = link.get("id").and_then(|id| addresses.get(&id).cloned()).or(link.get("href"));
    let fragment = link.get("anchor").or(link.get("location")).map(|fragment| format!("#{fragment}"));
    page.unwrap_or_default() + &fragment.unwrap_or_default()
}

/// Joins the two parts of an address in a field such as `HYPERLINK "page" \l "fragment"`.
pub fn with_whole_addresses(text: &str) -> String {
    text.replace("\" \\l \"", "#")
}

/// `None` if the archive is not a document.
pub fn document(archive: &Archive, room: &mut usize) -> Result<Option<String>, String> {
    let is_word = archive.has("word/document.xml");
    if !(is_word || archive.has("content.xml") && archive.has("mimetype")) {
        return Ok(None);
    }
    let path = if is_word { "word/document.xml" } else { "content.xml" };
    let (xml, addresses) = (part(archive, path, room)?, addresses(archive, path, room)?);
    let holders = if is_word { ["t", "instrtext"] } else { ["p", "h"] };
    let (mut text, mut inside, mut link) = (String::new(), 0_usize, None);
    for token in tokens(&xml) {
        match token {
            Token::Open(name, attributes) => match name.as_str() {
                name if holders.contains(&name) => inside += 1,
                "br" | "cr" | "line-break" => text.push('\n'),
                // With a position it sets a tab stop.
                "tab" if attributes.get("pos").is_none() => text.push('\t'),
                "nobreakhyphen" => text.push('-'),
                "s" => {
                    let spaces = attributes.get("c").and_then(|count| count.parse().ok()).unwrap_or(1);
                    text += &" ".repeat(usize::min(spaces, 40));
                }
                "hyperlink" | "a" => link = Some((text.len(), address(&attributes, &addresses))),
                _ => {}
            },
            Token::Close(name) => {
                inside = inside.saturating_sub(usize::from(holders.contains(&name.as_str())));
                if name == "p" || name == "h" {
                    text.push('\n');
                } else if let Some((start, address)) = link.take_if(|_| name == "hyperlink" || name == "a") {
                    add_address(&mut text, start, &address);
                    charge(room, address.len())?;
                }
            }
            Token::Text(words) if inside > 0 => text += &words,
            Token::Text(_) => {}
        }
    }
    Ok(Some(with_whole_addresses(&text).replace('\u{a0}', " ")))
}

/// A text that is stored once can be used many times, and each use takes memory.
fn charge(room: &mut usize, bytes: usize) -> Result<(), String> {
    *room =
        room.checked_sub(bytes).ok_or("It holds too much text to be read. Split it, or save it as CSV.")?;
    Ok(())
}

/// The rows of each sheet, or `None` if the archive is not a workbook.
pub fn workbook(archive: &Archive, room: &mut usize) -> Result<Option<Vec<Vec<Row>>>, String> {
    if !archive.has("xl/workbook.xml") {
        return Ok(None);
    }
    let strings = shared_strings(&part(archive, "xl/sharedStrings.xml", room)?);
    let is_sheet = |path: &&str| path.starts_with("xl/worksheets/") && path.ends_with(".xml");
    let mut paths: Vec<_> = archive.paths().filter(is_sheet).collect();
    paths.sort_by_key(|path| path.len());
    let mut sheets = vec![];
    for path in paths {
        let (xml, addresses) = (part(archive, path, room)?, addresses(archive, path, room)?);
        sheets.push(rows(&xml, &strings, &addresses, room)?);
    }
    sheets.retain(|rows| !rows.is_empty());
    Ok(Some(sheets))
}

fn shared_strings(xml: &str) -> Vec<String> {
    let (mut strings, mut is_inside) = (Vec::<String>::new(), false);
    for token in tokens(xml) {
        match (token, strings.last_mut()) {
            (Token::Open(name, _), _) if name == "si" => strings.push(String::new()),
            (Token::Open(name, _), _) => is_inside = name == "t",
            (Token::Text(words), Some(last)) if is_inside => *last += &words,
            (Token::Text(_), _) => {}
            (Token::Close(_), _) => is_inside = false,
        }
    }
    strings
}

/// The row (from 1) and the column (from 0) of a name such as `B7`.
fn place(name: &str) -> Option<(usize, usize)> {
    let name = name.split(':').next()?;
    let (letters, digits) = name.split_at(name.find(|c: char| !c.is_ascii_uppercase())?);
    let column =
        letters.bytes().take(3).fold(0, |column, letter| column * 26 + usize::from(letter - b'A') + 1);
    Some((digits.parse().ok()?, column.checked_sub(1)?))
}

fn rows(xml: &str, strings: &[String], addresses: &Addresses, room: &mut usize) -> Result<Vec<Row>, String> {
    let mut rows = BTreeMap::<usize, Vec<String>>::new();
    let mut put = |(row, column): (usize, usize), text: &str| {
        let (cells, column) = (rows.entry(row).or_default(), column.min(MOST_COLUMNS - 1));
        let added = (column + 1).saturating_sub(cells.len());
        cells.resize(cells.len() + added, String::new());
        cells[column] += &text.replace("_x000D_", "");
        charge(room, text.len() + added * size_of::<String>())
    };
    let (mut at, mut next_column, mut is_shared) = ((0_usize, 0), 0, false);
    let (mut value, mut is_inside) = (String::new(), false);
    for token in tokens(xml) {
        match token {
            Token::Open(name, attributes) => match name.as_str() {
                "row" => (at, next_column) = ((at.0.saturating_add(1), 0), 0),
                "c" => {
                    at = attributes.get("r").and_then(|name| place(&name)).unwrap_or((at.0, next_column));
                    (next_column, is_shared) = (at.1 + 1, attributes.get("t").as_deref() == Some("s"));
                }
                "hyperlink" => {
                    let address = address(&attributes, addresses);
                    if let Some(at) = attributes.get("ref").and_then(|name| place(&name))
                        && holds_link(&address)
                    {
                        put(at, &format!(" <{address}>"))?;
                    }
                }
                name => is_inside = matches!(name, "v" | "t" | "f"),
            },
            Token::Text(words) if is_inside => value += &words,
            Token::Text(_) => {}
            Token::Close(name) => {
                match name.as_str() {
                    "v" if is_shared => {
                        let shared = value.parse().ok().and_then(|index: usize| strings.get(index));
                        put(at, shared.map_or("", String::as_str))?;
                    }
                    "v" | "t" => put(at, &value)?,
                    "f" if holds_link(&value) => put(at, &format!("{value} "))?,
                    _ => {}
                }
                (value, is_inside) = (String::new(), false);
            }
        }
    }
    Ok(rows.into_iter().map(|(number, cells)| Row { number, cells }).collect())
}
