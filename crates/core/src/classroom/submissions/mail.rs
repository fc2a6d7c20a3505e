//! The parts of a saved mail (MIME).

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use quoted_printable::ParseMode;

const MOST_PARTS: usize = 1_000;

pub fn is_mail(text: &str) -> bool {
    let head = split(text).0;
    let has = |name| header(head, name).is_some();
    let is_header = |line: &str| line.starts_with([' ', '\t']) || header_name(line).is_some();
    head.lines().skip(usize::from(head.starts_with("From "))).all(is_header)
        && (has("content-type") || has("content-transfer-encoding") || has("from") && has("subject"))
}

/// A mailbox file begins each mail with a line `From …`.
pub fn messages(text: &str) -> Vec<&str> {
    if !text.starts_with("From ") {
        return vec![text];
    }
    split_before(text, |line, next| line.starts_with("From ") && header_name(next).is_some())
}

pub fn sender(message: &str) -> String {
    let from = header(split(message).0, "from").unwrap_or_default();
    from.rsplit('<').next().unwrap_or_default().trim_end_matches('>').into()
}

/// The bytes of each part, with its file name if it has one. How the parts are nested does not matter.
pub fn parts(message: &str) -> impl Iterator<Item = (String, Vec<u8>)> {
    let is_boundary =
        |line: &str, next: &str| line.starts_with("--") && next.to_ascii_lowercase().starts_with("content-");
    split_before(message, is_boundary).into_iter().take(MOST_PARTS).map(|part| {
        let (head, body) = split(part);
        let encoding = header(head, "content-transfer-encoding").unwrap_or_default().to_ascii_lowercase();
        let decoded = match encoding.as_str() {
            "base64" => {
                let lines = body.lines().take_while(|line| !line.starts_with("--"));
                let digits: String = lines.map(|line| line.trim().trim_end_matches('=')).collect();
                STANDARD_NO_PAD.decode(digits).ok()
            }
            "quoted-printable" => quoted_printable::decode(body, ParseMode::Robust).ok(),
            _ => None,
        };
        (file_name(head).unwrap_or_default(), decoded.unwrap_or_else(|| body.into()))
    })
}

/// Cuts before each line that passes a test, which also sees the next line.
fn split_before(text: &str, begins: impl Fn(&str, &str) -> bool) -> Vec<&str> {
    let (mut pieces, mut start, mut at) = (vec![], 0, 0);
    let mut lines = text.split_inclusive('\n').peekable();
    while let Some(line) = lines.next() {
        if at > 0 && lines.peek().is_some_and(|next| begins(line, next)) {
            pieces.push(&text[start..at]);
            start = at;
        }
        at += line.len();
    }
    pieces.push(&text[start..]);
    pieces
}

/// The headers and the body.
fn split(part: &str) -> (&str, &str) {
    part.split_once("\n\n").unwrap_or(("", part))
}

fn header_name(line: &str) -> Option<&str> {
    let name = line.split_once(':')?.0;
    name.bytes().all(|byte| byte.is_ascii_graphic()).then_some(name)
}

fn header(head: &str, name: &str) -> Option<String> {
    let is_named = |line: &str| header_name(line).is_some_and(|found| found.eq_ignore_ascii_case(name));
    let mut lines = head.lines().skip_while(|line| !is_named(line));
    let first = &lines.next()?[name.len() + 1..];
    let rest: String = lines.take_while(|line| line.starts_with([' ', '\t'])).collect();
    Some(format!("{first}{rest}").trim().into())
}

fn file_name(head: &str) -> Option<String> {
    let value = header(head, "content-disposition")?;
    Some(value.split_once("filename=")?.1.split(';').next()?.trim_matches(['"', ' ']).into())
}
