//! What a line of a sheet or of answers is.

use super::{Format, Genre};
use crate::syntax::suggest;

pub fn clean(line: &str) -> &str {
    line.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}'))
}

/// Words with single spaces between them.
pub fn one_line(text: &str) -> String {
    let words = text.split(|c: char| c.is_whitespace() || c.is_control()).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join(" ")
}

/// The genre in `busywait sheet, format 1`, and the words after it.
pub fn heading(line: &str) -> Option<(Genre, String)> {
    let line = one_line(&line.chars().take(80).collect::<String>().replace(',', " ")).to_ascii_lowercase();
    let rest = line.strip_prefix("busywait ")?;
    let (word, rest) = rest.split_once(' ').unwrap_or((rest, ""));
    let genre =
        [Genre::Lesson, Genre::Sheet, Genre::Answers].into_iter().find(|genre| genre.word() == word)?;
    Some((genre, rest.into()))
}

/// What a file that begins with this line is.
pub fn first_line_of(line: &str) -> Option<Genre> {
    heading(clean(line)).filter(|(_, rest)| rest.starts_with("format")).map(|(genre, _)| genre)
}

pub fn is_fence(line: &str) -> bool {
    fence(clean(line)) > 0
}

/// How many backticks a line opens or closes a program with.
pub fn fence(line: &str) -> usize {
    let rest = line.trim_start_matches('`');
    let ticks = line.len() - rest.len();
    if ticks >= 3 && !rest.contains('`') { ticks } else { 0 }
}

pub fn field(line: &str, format: Format) -> Option<(&'static str, &str)> {
    let (word, value) = line.split_once(':')?;
    let word = one_line(word);
    Some((format.keys().iter().find(|key| key.eq_ignore_ascii_case(&word))?, value))
}

/// The key that a line of text probably meant. Text begins with a capital, and a key does not.
pub fn misspelt_key(line: &str, format: Format) -> Option<&'static str> {
    let word = line.split_once(':')?.0;
    // A student's `mail:` under the answers must not make them unreadable.
    let keys = format.keys().iter().copied().filter(|&key| format.genre != Genre::Answers || key != "goal");
    word.starts_with(char::is_lowercase).then(|| suggest(word, keys))?
}

/// The key of a line such as `points: 3` or `Points: 3`.
pub fn unknown_key(line: &str) -> Option<&str> {
    let (key, value) = line.split_once(':')?;
    let is_words = key.chars().all(|c| c.is_alphabetic() || " -_".contains(c)) && key.split(' ').count() <= 2;
    let is_key = key.starts_with(char::is_lowercase) && !value.starts_with(['/', '='])
        || key.starts_with(char::is_uppercase) && value.trim().parse::<u32>().is_ok();
    (is_words && is_key).then_some(key)
}

/// What goes between the text so far and a further line of its last paragraph. As in Markdown, a numbered list
/// begins with 1.
pub fn joint(text: &str, line: &str) -> &'static str {
    let is_item = |line: &str, any_number: bool| match line.split_once(' ') {
        Some(("-" | "*" | "•" | "1." | "1)", _)) => true,
        Some((mark, _)) => {
            any_number && mark.strip_suffix(['.', ')']).is_some_and(|n| n.parse::<u8>().is_ok())
        }
        None => false,
    };
    let in_list = || is_item(text.rsplit('\n').next().unwrap_or_default(), true);
    if is_item(line, false) || is_item(line, true) && in_list() { "\n" } else { " " }
}
