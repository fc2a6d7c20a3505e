//! Finding links in text that mail and chat programs have wrapped, quoted, escaped and redirected.

use percent_encoding::percent_decode_str;

use super::envelope::{PREFIX, unseal};
use super::{Envelope, Kind, LinkError, Playground, UNPACKED_BYTES, proofpoint};
use crate::syntax::{decode, parse};

const CODE: &str = "#code=";
/// How a fragment of under 256 kB begins, which is enough to know it without its `#`.
const BARE: &str = "bwA";
/// Each redirector that a link passes through escapes it once more.
const MOST_ESCAPES: usize = 3;
/// The prefix, the length and most of the checksum.
const START_DIGITS: usize = 10;
/// How many links `open` tries: a Markdown link, say, may show a shortened copy first.
const MOST_TRIED: usize = 16;

/// Whether `text`, apart from brackets and quotes around it, looks like a link or the fragment of one.
pub fn is_link(text: &str) -> bool {
    let start = text.trim_start_matches(|c: char| c.is_whitespace() || "<([\"'“‘`>\u{feff}".contains(c));
    let first = start.split_whitespace().next().unwrap_or_default();
    let has_scheme =
        first.split_once("://").is_some_and(|(scheme, _)| scheme.chars().all(char::is_alphabetic));
    let first = unescape(first);
    let is_fragment = |text: &str| {
        let digits = text.strip_prefix(PREFIX).unwrap_or_default();
        digits.bytes().take_while(|&byte| is_digit(byte)).count() >= 12
    };
    let is_comment = first.starts_with("//") || first.starts_with("/*");
    has_scheme
        || !is_comment && (first.contains(CODE) || first.split('#').skip(1).any(is_fragment))
        || first.starts_with(BARE) && is_fragment(&first)
}

/// The first link in `text` that can be read. It may be a bare fragment, or a `#code=` link.
pub fn open(text: &str) -> Result<Envelope, LinkError> {
    if let Some(code) = written_code(&proofpoint::restore(text)) {
        return code
            .map(|source| Envelope { kind: Kind::Playground, contents: Playground::new(source).to_bytes() });
    }
    let mut first_error = None;
    for result in open_all(text).take(MOST_TRIED) {
        match result {
            Ok(envelope) => return Ok(envelope),
            Err(error) => _ = first_error.get_or_insert(error),
        }
    }
    Err(first_error.unwrap_or(LinkError::NotALink))
}

/// Every share link in `text`, in order, each unpacked only when it is asked for.
pub fn open_all(text: &str) -> impl Iterator<Item = Result<Envelope, LinkError>> + use<> {
    find_all(text).map(|(_, opened)| opened)
}

/// The same, each with the first few digits of its fragment. A shortened copy of a link begins with the same ones.
pub fn find_all(text: &str) -> impl Iterator<Item = (String, Result<Envelope, LinkError>)> + use<> {
    let text = unescape(&proofpoint::restore(&unescape(&text.replace("<wbr>", ""))));
    let is_bare = |part: &str| part.trim_start_matches(|c: char| !c.is_alphanumeric()).starts_with(BARE);
    let parts = text.split('#').enumerate().filter(|&(index, part)| index > 0 || is_bare(part));
    let fragments: Vec<String> = parts.map(|(_, part)| part.to_owned()).collect();
    fragments.into_iter().filter_map(|fragment| {
        // A word processor makes a dash of two hyphens, and sometimes of one.
        let read = |dash| digits(&fragment, dash).strip_prefix(PREFIX.as_bytes()).map(unseal);
        let opened = match read("--")? {
            Err(_) if fragment.contains(['–', '—']) => read("-")?,
            result => result,
        };
        let start = fragment.bytes().take_while(|&byte| is_digit(byte)).take(START_DIGITS);
        Some((start.map(char::from).collect(), opened))
    })
}

fn is_digit(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'-' || byte == b'_'
}

/// Line ends, quoting marks and backslashes are no base64url digits, so they can all be dropped.
fn digits(fragment: &str, dash: &str) -> Vec<u8> {
    let plain = fragment.replace(['–', '—'], dash).replace(['‐', '‑', '−'], "-");
    plain.bytes().filter(|&byte| is_digit(byte)).collect()
}

fn unescape_once(text: &str) -> String {
    decode(&percent_decode_str(text).collect::<Vec<_>>())
}

fn unescape(text: &str) -> String {
    (0..MOST_ESCAPES)
        .fold(text.to_owned(), |text, _| if text.contains('%') { unescape_once(&text) } else { text })
}

/// The program of a `#code=` link.
fn written_code(text: &str) -> Option<Result<String, LinkError>> {
    let mut text = text.trim().to_owned();
    if text.starts_with(&CODE[1..]) {
        text.insert(0, '#');
    }
    for _ in 0..MOST_ESCAPES {
        if let Some((before, code)) = text.split_once(CODE) {
            let is_too_large = code.len() > 3 * UNPACKED_BYTES;
            return Some(if is_too_large {
                Err(LinkError::TooLarge)
            } else {
                Ok(likeliest_program(before, code))
            });
        }
        // A redirector holds the whole link, escaped, as one of its parameters.
        let parameter = text.split('&').find(|part| unescape(part).contains(CODE))?;
        text = unescape_once(parameter);
    }
    None
}

/// With no checksum to go by, a reading that undoes what mail does is taken only if it gives a program.
fn likeliest_program(before: &str, code: &str) -> String {
    let closer = match before.trim_start().chars().next() {
        Some('<') => ">",
        Some('(' | '[') => ")",
        Some('"') => "\"",
        _ => "",
    };
    let code = if closer.is_empty() {
        code
    } else {
        code.trim_end_matches('.').strip_suffix(closer).unwrap_or(code)
    };
    // Someone who escapes anything escapes line ends, so these were put in by wrapping.
    let code = match code.contains('%') && code.contains('\n') {
        true => code.lines().map(|line| line.trim_start_matches(['>', ' ']).trim_end()).collect(),
        false => code.to_owned(),
    };
    let unpunctuated = code.trim_end_matches(['.', ',', '>']);
    let written = unescape_once(&code);
    let is_program = |source: &String| !parse(source).has_errors();
    if is_program(&written) {
        return written;
    }
    // A web form writes a space as `+`.
    let readings =
        [unescape_once(unpunctuated), unescape_once(&unpunctuated.replace('+', " ")), unescape(unpunctuated)];
    readings.into_iter().find(is_program).unwrap_or(written)
}
