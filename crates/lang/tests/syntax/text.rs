//! Encodings, positions, suggestions and highlighting.

use busywait_lang::syntax::{Highlight, LineIndex, decode, highlight, suggest};

#[test]
fn every_encoding_gives_the_same_text() {
    for text in ["exit", "⊢ {⊤} exit // Übung 🙂\r\n", "// 一个线程退出，另一个线程一直等待它退出\nexit"]
    {
        for marked in [text.to_owned(), format!("\u{feff}{text}")] {
            let encodings: [Vec<u8>; 3] = [
                marked.bytes().collect(),
                marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            ];
            encodings.iter().for_each(|bytes| assert_eq!(decode(bytes), text));
        }
        let marked = || "\u{feff}".chars().chain(text.chars()).map(u32::from);
        assert_eq!(decode(&marked().flat_map(u32::to_le_bytes).collect::<Vec<_>>()), text);
        assert_eq!(decode(&marked().flat_map(u32::to_be_bytes).collect::<Vec<_>>()), text);
    }
}

#[test]
fn bytes_that_are_not_utf8_are_windows_1252() {
    assert_eq!(decode(b"// \xdcbung \x93a\x94 \x85 \x80\nfork\xa0exit"), "// Übung “a” … €\nfork\u{a0}exit");
    assert_eq!(decode(b"{\xe2\x8a\xa4} // \xe9"), "{⊤} // é");
}

#[test]
fn positions_agree_with_counting() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..200 {
        let pieces = ["a", "b", "\n", "\r\n", "\rc", "é", "∗", "🙂"];
        let text: String = (0..random.usize(..30)).map(|_| pieces[random.usize(..pieces.len())]).collect();
        let index = LineIndex::new(&text);
        for offset in (0..=text.len()).filter(|&offset| text.is_char_boundary(offset)) {
            let before = &text[..offset];
            let utf16 = before.encode_utf16().count() as u32;
            assert_eq!(index.to_utf16(offset as u32), utf16);
            if !(before.ends_with('\r') && text[offset..].starts_with('\n')) {
                let before = before.replace("\r\n", "\n");
                let lines: Vec<_> = before.split(['\n', '\r']).collect();
                let column = lines[lines.len() - 1].chars().count() + 1;
                assert_eq!(index.line_column(offset as u32), (lines.len() as u32, column as u32));
            }
        }
    }
}

#[test]
fn only_near_words_are_suggested() {
    let names = ["flag", "counter", "x", "N"];
    let suggestions = ["falg", "countr", "n", "y", "ready"].map(|word| suggest(word, names));
    assert_eq!(suggestions, [Some("flag"), Some("counter"), Some("N"), None, None]);
}

#[test]
fn a_declared_keyword_is_highlighted_as_a_name() {
    use Highlight::*;
    let source = "var done = true // a\n{credit} await done";
    let (words, classes): (Vec<_>, Vec<_>) =
        highlight(source).iter().map(|&(span, class)| (&source[span.range()], class)).unzip();
    assert_eq!(words, ["var", "done", "=", "true", "// a", "{", "credit", "}", "await", "done"]);
    assert_eq!(
        classes,
        [Keyword, Name, Operator, Literal, Comment, Punctuation, Ghost, Punctuation, Keyword, Name]
    );
}
