//! Numbers, lists and sentences, as messages write them.

use std::fmt::Display;

/// "1 credit" or "2 credits".
pub fn count(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", plural(number))
}

/// The same for what comes in thousands: "1,024 states".
pub fn large_count(number: usize, noun: &str) -> String {
    format!("{} {noun}{}", thousands(number), plural(number as u64))
}

fn plural(number: u64) -> &'static str {
    if number == 1 { "" } else { "s" }
}

/// With commas between thousands.
pub fn thousands(number: usize) -> String {
    match number {
        0..1000 => number.to_string(),
        _ => format!("{},{:03}", thousands(number / 1000), number % 1000),
    }
}

/// With commas between the items, and `last_separator` before the last.
pub fn join(items: &[String], last_separator: &str) -> String {
    match items {
        [rest @ .., last] if !rest.is_empty() => format!("{}{last_separator}{last}", rest.join(", ")),
        _ => items.concat(),
    }
}

/// "a, b and c". A long list ends in a count, which `more` follows: "a, b, c, d and 2 more".
pub fn brief_list(items: &[impl Display], more: &str) -> String {
    const LISTED: usize = 4;
    let listed = if items.len() > LISTED + 1 { LISTED } else { items.len() };
    let mut shown: Vec<String> = items[..listed].iter().map(ToString::to_string).collect();
    if listed < items.len() {
        shown.push(format!("{} {more}", thousands(items.len() - listed)));
    }
    join(&shown, " and ")
}

/// "thread 1" or "threads 1, 2 and 5".
pub fn threads_in_words(ids: &[u32]) -> String {
    format!("thread{} {}", plural(ids.len() as u64), brief_list(ids, "more"))
}

/// At most so many characters, and `…` in place of the rest.
pub fn shorten(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.into(),
    }
}

pub fn capital(text: &str) -> String {
    let mut text = text.to_owned();
    if let Some(first) = text.get_mut(..1) {
        first.make_ascii_uppercase();
    }
    text
}

/// With a capital and a full stop.
pub fn sentence(clause: &str) -> String {
    capital(clause) + if clause.ends_with(['.', '?']) { "" } else { "." }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_never_ends_in_one_more() {
        let ids: Vec<u32> = (0..1_010).collect();
        assert_eq!(threads_in_words(&ids[..1]), "thread 0");
        assert_eq!(threads_in_words(&ids[..5]), "threads 0, 1, 2, 3 and 4");
        assert_eq!(threads_in_words(&ids[..6]), "threads 0, 1, 2, 3 and 2 more");
        assert_eq!(threads_in_words(&ids), "threads 0, 1, 2, 3 and 1,006 more");
    }

    #[test]
    fn text_is_shortened_by_characters() {
        assert_eq!(shorten("∗∗∗", 3), "∗∗∗");
        assert_eq!(shorten("∗∗∗", 2), "∗∗…");
    }
}
