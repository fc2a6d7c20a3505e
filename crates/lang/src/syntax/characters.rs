//! What PDFs, slides and chat programs make of plain characters.

/// Slides end a line with a vertical tab, and PDFs a page with a form feed.
pub fn is_line_end(c: char) -> bool {
    matches!(c, '\n' | '\r' | '\u{b}' | '\u{c}' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

pub fn is_space(c: char) -> bool {
    (c.is_whitespace() && !is_line_end(c)) || matches!(c, '\u{2800}' | '\u{3164}')
}

/// Characters with no width: byte-order and direction marks, soft hyphens, joiners, DOS's end of file.
pub fn is_invisible(c: char) -> bool {
    matches!(c, '\u{1a}' | '\u{ad}' | '\u{34f}' | '\u{61c}' | '\u{180e}' | '\u{200b}'..='\u{200f}'
        | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}' | '\u{fe00}'..='\u{fe0f}' | '\u{feff}')
}

pub fn starts_word(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

pub fn continues_word(c: char) -> bool {
    let is_accent = matches!(c, '\u{300}'..='\u{337}' | '\u{339}'..='\u{36f}');
    (c.is_alphanumeric() || c == '_' || is_accent) && !is_space(c)
}

/// The character that `c` is a typographic form of.
pub fn plain(c: char) -> char {
    if c.is_ascii() {
        return c;
    }
    let offset = |from: char| c as u32 - from as u32;
    let ascii = |first: u8, offset: u32| char::from(first + offset as u8);
    match c {
        '！'..='～' => ascii(b'!', offset('！')),
        // Thirteen mathematical alphabets and five rows of digits.
        '𝐀'..='𝚣' if offset('𝐀') % 52 < 26 => ascii(b'A', offset('𝐀') % 52),
        '𝐀'..='𝚣' => ascii(b'a', offset('𝐀') % 52 - 26),
        '𝟎'..='𝟿' => ascii(b'0', offset('𝟎') % 10),
        'ℎ' => 'h',
        '−' | '‐' | '‑' | '‒' | '–' | '—' => '-',
        '∗' | '⋆' | '★' | '✱' | '⁎' | '×' => '*',
        '∕' | '⁄' | '÷' => '/',
        '∣' => '|',
        '∶' => ':',
        '\u{37e}' => ';',
        _ => c,
    }
}

/// A word as it was typed before it was typeset.
pub fn plain_word(word: &str) -> String {
    if word.is_ascii() && !word.contains('\u{1a}') {
        return word.to_owned();
    }
    let mut typed = String::new();
    for c in word.chars().filter(|&c| !is_invisible(c)) {
        match c {
            'ﬀ' => typed += "ff",
            'ﬁ' => typed += "fi",
            'ﬂ' => typed += "fl",
            'ﬃ' => typed += "ffi",
            'ﬄ' => typed += "ffl",
            'ﬅ' | 'ﬆ' => typed += "st",
            _ => typed.push(plain(c)),
        }
    }
    typed
}
