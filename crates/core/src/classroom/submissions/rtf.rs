//! The text of an RTF file, which is what TextEdit and WordPad save.

use super::office::with_whole_addresses;
use crate::syntax::decode;

/// Groups that hold no text of the document.
const HIDDEN: [&str; 6] = ["fonttbl", "colortbl", "stylesheet", "info", "pict", "*"];

/// What a pair of braces can change.
#[derive(Clone, Copy)]
struct Group {
    is_hidden: bool,
    /// How many characters follow each `\u`, for readers that do not know Unicode.
    fallback: usize,
}

pub fn plain_text(mut rest: &str) -> String {
    let (mut text, mut outer) = (Vec::<u16>::new(), vec![]);
    let (mut group, mut to_skip) = (Group { is_hidden: false, fallback: 1 }, 0_usize);
    while let Some(next) = take_char(&mut rest) {
        let mut shown = String::new();
        match next {
            '{' => outer.push(group),
            '}' => (group, to_skip) = (outer.pop().unwrap_or(group), 0),
            '\n' => {}
            '\\' => match control(&mut rest) {
                ("u", Some(unit)) => {
                    text.extend((!group.is_hidden).then_some(unit as u16));
                    to_skip = group.fallback;
                }
                ("uc", Some(count)) => group.fallback = count as usize,
                ("'", Some(byte)) => shown = decode(&[byte as u8]),
                // It holds the address of a link.
                ("fldinst", _) => group.is_hidden = false,
                (word, _) if HIDDEN.contains(&word) => group.is_hidden = true,
                (word, _) => shown = character(word).into(),
            },
            _ => shown.push(next),
        }
        if !shown.is_empty() && to_skip > 0 {
            to_skip -= 1;
        } else if !group.is_hidden {
            text.extend(shown.encode_utf16());
        }
    }
    with_whole_addresses(&String::from_utf16_lossy(&text)).replace('\u{2028}', "\n").replace('\u{a0}', " ")
}

fn character(word: &str) -> &str {
    match word {
        "\\" | "{" | "}" => word,
        "\n" | "par" | "line" | "row" => "\n",
        "tab" | "cell" => "\t",
        "~" | "fldrslt" => " ",
        "_" => "-",
        "endash" => "–",
        "emdash" => "—",
        "lquote" | "rquote" => "'",
        _ => "",
    }
}

fn take_char(rest: &mut &str) -> Option<char> {
    let next = rest.chars().next()?;
    *rest = &rest[next.len_utf8()..];
    Some(next)
}

fn take_while<'a>(rest: &mut &'a str, test: impl Fn(usize, char) -> bool) -> &'a str {
    let end = rest.char_indices().find(|&(at, c)| !test(at, c)).map_or(rest.len(), |(at, _)| at);
    let taken;
    (taken, *rest) = rest.split_at(end);
    taken
}

/// The word or the symbol after a backslash, and its number.
fn control<'a>(rest: &mut &'a str) -> (&'a str, Option<i32>) {
    let word = take_while(rest, |_, c| c.is_ascii_alphabetic());
    if word.is_empty() {
        let symbol = take_while(rest, |at, _| at == 0);
        let digits = take_while(rest, |at, c| symbol == "'" && at < 2 && c.is_ascii_hexdigit());
        return (symbol, i32::from_str_radix(digits, 16).ok());
    }
    let number = take_while(rest, |at, c| c.is_ascii_digit() || at == 0 && c == '-');
    *rest = rest.strip_prefix(' ').unwrap_or(rest);
    (word, number.parse().ok())
}
