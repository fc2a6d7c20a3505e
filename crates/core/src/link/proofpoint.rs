//! Undoes Proofpoint's URL Defense, with which many universities rewrite the links in their mail.

use std::borrow::Cow;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;

const DIGITS: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";

/// The text with each rewritten link as it was sent. Version 1 only percent-encodes, so it needs nothing here.
pub fn restore(text: &str) -> Cow<'_, str> {
    let mut parts = text.split("//urldefense.");
    let mut restored = Cow::Borrowed(parts.next().unwrap_or_default());
    for part in parts {
        // Mail may have wrapped and quoted the link.
        let joined: String =
            part.lines().map(|line| line.trim_start_matches(['>', ' ']).trim_end()).collect();
        let link = version_2(&joined).or_else(|| version_3(&joined));
        *restored.to_mut() += link.as_deref().unwrap_or(part);
    }
    restored
}

/// The link is the parameter `u`, percent-encoded, with `-` for `%` and `_` for `/`.
fn version_2(text: &str) -> Option<String> {
    let encoded = text.split_once("/v2/url?u=")?.1;
    let (link, rest) = encoded.split_at(encoded.find(['&', ' ']).unwrap_or(encoded.len()));
    let link = link.replace('-', "%").replace('_', "/");
    let rest = rest.split_once(' ').map_or("", |(_, words)| words);
    Some(format!("{} {rest}", percent_encoding::percent_decode_str(&link).decode_utf8_lossy()))
}

/// The link stands between `__` and `__;`. A `*` replaces one character, and `**` with a digit replaces several.
/// The characters follow in base64.
fn version_3(text: &str) -> Option<String> {
    let encoded = text.split_once("/v3/__")?.1;
    let Some((link, rest)) = encoded.split_once("__;") else { return Some(encoded.replacen('*', "#", 1)) };
    let (digits, rest) = rest.split_at(rest.find(|c| !DIGITS.contains(c)).unwrap_or(rest.len()));
    let bytes = URL_SAFE_NO_PAD.decode(digits).unwrap_or_default();
    let (mut replaced, mut restored) = (bytes.into_iter(), vec![]);
    let mut link = link.bytes().peekable();
    while let Some(byte) = link.next() {
        if byte != b'*' {
            restored.push(byte);
        } else if link.next_if_eq(&b'*').is_some() {
            restored.extend(replaced.by_ref().take(DIGITS.find(char::from(link.next()?))? + 2));
        } else {
            restored.push(replaced.next().unwrap_or(b'#'));
        }
    }
    let rest = rest.split_once(' ').map_or("", |(_, words)| words);
    Some(format!("{} {rest}", String::from_utf8_lossy(&restored)))
}
