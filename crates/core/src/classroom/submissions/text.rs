//! Submissions in plain text: answers that are written out, and links.

use rustc_hash::FxHashSet;

use super::{Budget, Submission};
use crate::classroom::document::{DOCUMENT_BYTES, Genre, first_line_of, is_fence, one_line};
use crate::link::{self, Envelope, Kind, LinkError};
use crate::syntax::decode;
use crate::words::shorten;

const LONGEST_LABEL: usize = 160;
/// Words that stand before a colon in one student's text, where a list would have a name.
const FIELDS: &str = "name|student|student id|student number|id|course|group|date|link|answers|sheet|\
                      from|to|subject|mail|email|e-mail|phone|tel|mobile|web|website|homepage|ps|note";

/// Answers, or a link with the lines after it, since it may have been wrapped.
struct Piece {
    line: usize,
    kind: PieceKind,
    /// What stands before the link on its line. In a list, that is a name.
    label: String,
    text: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum PieceKind {
    Document,
    Link,
    /// A link on a line that begins with `>`.
    QuotedLink,
    /// A line such as `Bo: I forgot`.
    NoLink,
}

/// A quick test, which also knows a `#` that has been escaped or rewritten.
pub fn holds_link(text: &str) -> bool {
    ["#bw", "23bwA", "*bwA"].iter().any(|sign| text.contains(sign))
        || text.match_indices("bwA").take(4).any(|(at, _)| link::is_link(&text[at..]))
}

/// A place, and who is named there.
pub fn source(place: String, label: &str) -> String {
    match shorten(&one_line(label), LONGEST_LABEL) {
        label if label.is_empty() => place,
        label => format!("{place}: {label}"),
    }
}

pub fn is_sheet_link(text: &Result<String, String>) -> bool {
    let wrong_kind = LinkError::WrongKind { found: Kind::Sheet, wanted: Kind::Answers };
    text.as_ref().is_err_and(|why| *why == wrong_kind.to_string())
}

pub fn search(name: &str, text: &str, budget: &mut Budget) -> Vec<Submission> {
    let (pieces, is_list) = pieces(text);
    let pieces: Vec<_> =
        pieces.into_iter().filter(|piece| is_list || piece.kind != PieceKind::NoLink).collect();
    let mut found = vec![];
    for piece in &pieces {
        if budget.is_spent() {
            break;
        }
        let texts = match piece.kind {
            PieceKind::Document => {
                budget.spend(piece.text.len());
                vec![Ok(without_outer_fence(&piece.text))]
            }
            PieceKind::NoLink => vec![],
            PieceKind::Link | PieceKind::QuotedLink => open_links(&piece.text, budget),
        };
        found.push((piece, texts));
    }
    // One student's mail also has links to the sheet and to a home page. Among many students, each link counts.
    let students = found.iter().flat_map(|(_, texts)| texts).filter(|text| text.is_ok()).count();
    let mut submissions = vec![];
    for (piece, mut texts) in found {
        let is_student = piece.kind != PieceKind::QuotedLink && (is_list || students > 1);
        if texts.is_empty() && is_student && !budget.is_spent() {
            budget.spend(0);
            texts.push(Err(match piece.kind {
                PieceKind::NoLink => "This line has no link to answers.".into(),
                _ if piece.text.contains("#code=") => {
                    LinkError::WrongKind { found: Kind::Playground, wanted: Kind::Answers }.to_string()
                }
                _ => "This link holds no answers: the part from its `#` on is missing or has been changed."
                    .into(),
            }));
        } else if students > 0 && !is_student || texts.iter().any(Result::is_ok) {
            texts.retain(|text| !is_sheet_link(text));
        }
        let place = if pieces.len() == 1 { name.into() } else { format!("{name}, line {}", piece.line) };
        let source = source(place, if is_student && pieces.len() > 1 { &piece.label } else { "" });
        submissions.extend(texts.into_iter().map(|text| Submission { source: source.clone(), text }));
    }
    submissions
}

/// Each link once. A shortened copy of a whole link is left out.
fn open_links(text: &str, budget: &mut Budget) -> Vec<Result<String, String>> {
    let (mut found, mut seen, mut whole) = (vec![], FxHashSet::default(), FxHashSet::default());
    let mut links = link::find_all(text);
    while !budget.is_spent()
        && let Some((start, opened)) = links.next()
    {
        budget.spend(match &opened {
            Ok(envelope) => envelope.contents.len(),
            Err(LinkError::TooLarge | LinkError::Malformed) => link::UNPACKED_BYTES / 8,
            Err(_) => 0,
        });
        if opened.is_ok() {
            whole.extend((0..=start.len()).map(|end| start[..end].to_owned()));
        }
        let is_damaged = opened.is_err();
        let text = opened.and_then(contents).map_err(|error| error.to_string());
        if seen.insert((start.clone(), text.clone())) {
            found.push((start, is_damaged, text));
        }
    }
    found.retain(|(start, is_damaged, _)| !(*is_damaged && whole.contains(start)));
    found.into_iter().map(|(.., text)| text).collect()
}

fn contents(envelope: Envelope) -> Result<String, LinkError> {
    // The reader refuses text over the limit, so there is no need to keep all of it.
    let bytes = envelope.holding(Kind::Answers)?;
    Ok(decode(&bytes[..bytes.len().min(DOCUMENT_BYTES + 1)]))
}

/// The pieces, and whether most lines are entries of a list.
fn pieces(text: &str) -> (Vec<Piece>, bool) {
    let mut pieces: Vec<Piece> = vec![];
    let (mut entries, mut with_links, mut prose) = (0, 0, 0);
    // How many `>` each line of the answers has, while answers are being read.
    let (mut quotes, mut has_fragment, mut in_program) = (None, true, false);
    let mut is_blank_so_far = true;
    for (number, whole) in (1..).zip(text.lines()) {
        let line = whole.trim_start_matches(['>', ' ', '\t']);
        let depth = whole[..whole.len() - line.len()].matches('>').count();
        let mut begin = |kind, label: &str| {
            let label = label.trim_matches(|c: char| c.is_whitespace() || ":,;-–<([*•".contains(c)).into();
            pieces.push(Piece { line: number, kind, label, text: String::new() });
        };
        let is_first = is_blank_so_far;
        is_blank_so_far &= line.trim().is_empty() || is_fence(line);
        let mut kept = whole;
        match (first_line_of(line).or(Genre::of(line).filter(|_| is_first)), link_start(line, has_fragment)) {
            (Some(genre), _) if genre == Genre::Answers || is_first => {
                begin(PieceKind::Document, "");
                (quotes, in_program, prose) = (Some(depth), false, prose + 1);
            }
            // It is the sheet, quoted under the answers.
            (Some(_), _) => {
                begin(PieceKind::QuotedLink, "");
                quotes = None;
            }
            (_, Some(start)) if quotes.is_none() || !in_program && holds_link(line) => {
                begin(if depth > 0 { PieceKind::QuotedLink } else { PieceKind::Link }, &line[..start]);
                (kept, quotes, has_fragment) = (&line[start..], None, false);
                if depth == 0 && may_be_name(&line[..start]) {
                    (entries, with_links) = (entries + 1, with_links + 1);
                }
            }
            _ if quotes.is_some() => in_program ^= is_fence(line),
            _ => match line.split_once([':', '\t']) {
                Some((label, rest))
                    if depth == 0 && may_be_name(label) && (!is_first || !rest.trim().is_empty()) =>
                {
                    begin(PieceKind::NoLink, label);
                    entries += 1;
                }
                _ => prose += usize::from(line.trim_end().contains(' ') || line.trim_end().ends_with(',')),
            },
        }
        has_fragment |= line.contains('#') || holds_link(line);
        if let Some(piece) = pieces.last_mut() {
            piece.text += quotes.map_or(kept, |quotes| unquoted(whole, quotes));
            piece.text.push('\n');
        }
    }
    let is_list = entries > prose && (with_links > 1 || with_links == 1 && prose == 0);
    (pieces, is_list)
}

/// Whether the words before a link or a colon may name a student.
fn may_be_name(label: &str) -> bool {
    let label = label.trim_matches(|c: char| !c.is_alphanumeric()).to_lowercase();
    label.split_whitespace().count() <= 8 && FIELDS.split('|').all(|field| field != label)
}

/// Where the first link of a line begins. A fragment alone may be the wrapped end of the link above.
fn link_start(line: &str, has_fragment: bool) -> Option<usize> {
    if !line.contains("://") && !holds_link(line) {
        return None;
    }
    let mut start = 0;
    for word in line.split_inclusive(char::is_whitespace) {
        if let Some((before, _)) = word.split_once("://") {
            return Some(start + before.trim_end_matches(|c: char| c.is_ascii_alphabetic()).len());
        } else if holds_link(word) {
            return (has_fragment || start > 0).then_some(start);
        }
        start += word.len();
    }
    None
}

fn unquoted(line: &str, quotes: usize) -> &str {
    (0..quotes).fold(line, |line, _| match line.trim_start().strip_prefix('>') {
        Some(rest) => rest.strip_prefix(' ').unwrap_or(rest),
        None => line,
    })
}

/// Answers that were pasted between backticks end with a line of them that closes no program.
fn without_outer_fence(text: &str) -> String {
    let lines: Vec<_> = text.lines().collect();
    let fences: Vec<_> = (0..lines.len()).filter(|&at| is_fence(lines[at])).collect();
    match fences.last() {
        Some(&last) if fences.len() % 2 == 1 && lines[last].trim().bytes().all(|byte| byte == b'`') => {
            lines[..last].join("\n")
        }
        _ => text.into(),
    }
}
