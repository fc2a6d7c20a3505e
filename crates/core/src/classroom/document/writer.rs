//! Writes the text that `Document::read` reads back.

use super::Format;
use super::line::{clean, fence, field, heading, joint, misspelt_key, one_line, unknown_key};

pub struct Writer {
    format: Format,
    pub text: String,
}

impl Writer {
    pub fn new(format: Format, title: &str) -> Self {
        let title = one_line(title);
        Self { format, text: format!("{format}\n\n# {title}\n") }
    }

    pub fn section(&mut self, title: &str) {
        self.text += &format!("\n## {}\n", one_line(title));
    }

    pub fn part(&mut self, title: &str) {
        self.text += &format!("\n### {}\n", one_line(title));
    }

    /// An empty value is left out.
    pub fn field(&mut self, key: &str, value: &str) {
        let value = one_line(value);
        if !value.is_empty() {
            self.text += &format!("{key}: {value}\n");
        }
    }

    pub fn prose(&mut self, text: &str) {
        let lines: Vec<_> = text.lines().map(|line| clean(&one_line(line)).to_owned()).collect();
        for lines in lines.split(String::is_empty).filter(|lines| !lines.is_empty()) {
            let mut paragraph = lines[0].clone();
            for line in &lines[1..] {
                paragraph += joint(&paragraph, line);
                paragraph += line;
            }
            let is_mistakable = paragraph.starts_with(['#', '\\'])
                || paragraph.lines().any(|line| fence(line) > 0)
                || heading(&paragraph).is_some()
                || field(&paragraph, self.format).is_some()
                || misspelt_key(&paragraph, self.format).is_some()
                || paragraph.lines().next().and_then(unknown_key).is_some();
            self.text += &format!("\n{}{paragraph}\n", if is_mistakable { "\\" } else { "" });
        }
    }

    pub fn program(&mut self, program: &str) {
        let longest = program.split(['\n', '\r']).map(|line| fence(clean(line))).max().unwrap_or(0);
        let ticks = "`".repeat(3.max(longest + 1));
        self.text += &format!("\n{ticks}bw\n{}\n{ticks}\n", program.trim_end());
    }
}
