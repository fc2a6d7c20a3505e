//! Byte offsets to lines, columns and UTF-16 offsets.

/// Lines end with LF, CRLF or CR. Each look-up is a binary search, however long the line.
#[derive(Clone, Debug)]
pub struct LineIndex {
    line_starts: Vec<u32>,
    /// The start of the text, and the place after each character that is not ASCII.
    marks: Vec<Mark>,
    length: u32,
}

#[derive(Clone, Copy, Debug, Default)]
struct Mark {
    byte: u32,
    character: u32,
    utf16: u32,
}

impl LineIndex {
    pub fn new(source: &str) -> Self {
        let (mut line_starts, mut marks) = (vec![0], vec![Mark::default()]);
        let mut at = Mark::default();
        for c in source.chars() {
            let width = c.len_utf8() as u32;
            let utf16 = at.utf16 + c.len_utf16() as u32;
            at = Mark { byte: at.byte + width, character: at.character + 1, utf16 };
            if !c.is_ascii() {
                marks.push(at);
            } else if c == '\n' || c == '\r' && !source[at.byte as usize..].starts_with('\n') {
                line_starts.push(at.byte);
            }
        }
        Self { line_starts, marks, length: at.byte }
    }

    /// Counted from 1.
    pub fn line(&self, offset: u32) -> u32 {
        self.line_starts.partition_point(|&start| start <= offset) as u32
    }

    /// Both are counted from 1, the column in characters.
    pub fn line_column(&self, offset: u32) -> (u32, u32) {
        let line = self.line(offset);
        let start = self.line_starts[line as usize - 1];
        (line, self.locate(offset).character - self.locate(start).character + 1)
    }

    /// The offset at which `line` starts, or the text's length if there is no such line.
    pub fn line_start(&self, line: u32) -> u32 {
        self.line_starts.get(line.saturating_sub(1) as usize).copied().unwrap_or(self.length)
    }

    pub fn to_utf16(&self, offset: u32) -> u32 {
        self.locate(offset).utf16
    }

    fn locate(&self, offset: u32) -> Mark {
        let byte = offset.min(self.length);
        let mark = self.marks[self.marks.partition_point(|mark| mark.byte <= byte) - 1];
        let ascii = byte - mark.byte;
        Mark { byte, character: mark.character + ascii, utf16: mark.utf16 + ascii }
    }
}
