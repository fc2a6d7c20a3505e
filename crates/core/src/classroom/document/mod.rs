//! The plain text that sheets and answers share: a first line, headings, `key: value` lines, prose and programs.

mod format;
mod line;
mod writer;

pub(super) use format::Format;
pub(super) use line::{first_line_of, is_fence, one_line};
pub(super) use writer::Writer;

use std::fmt;

use crate::link::{self, Kind, LinkError};
use crate::syntax::decode;
use line::{clean, fence, field, heading, joint, misspelt_key, unknown_key};

pub(super) const DOCUMENT_BYTES: usize = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Genre {
    /// A sheet for practice, which says whether a prediction is right.
    Lesson,
    Sheet,
    Answers,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReadError {
    /// From 1.
    pub line: Option<usize>,
    pub message: String,
}

pub(super) struct Document {
    pub format: Format,
    /// What stands before the first `##`.
    pub head: Section,
    pub sections: Vec<Section>,
    pub warnings: Vec<ReadError>,
}

#[derive(Default)]
pub(super) struct Section {
    pub line: usize,
    pub title: String,
    /// Paragraphs, with an empty line between them. Only an item of a list begins a new line.
    pub text: String,
    pub fields: Vec<Field>,
    /// With the number of its first line.
    pub program: Option<(usize, String)>,
    /// The sections with `###` below it.
    pub parts: Vec<Section>,
}

pub(super) struct Field {
    pub line: usize,
    pub key: &'static str,
    pub value: String,
}

impl Genre {
    fn word(self) -> &'static str {
        match self {
            Self::Lesson => "lesson",
            Self::Sheet => "sheet",
            Self::Answers => "answers",
        }
    }

    pub(super) fn kind(self) -> Kind {
        if self == Self::Answers { Kind::Answers } else { Kind::Sheet }
    }

    /// What the first line of a text says that it is.
    pub fn of(text: &str) -> Option<Self> {
        heading(text.split(['\n', '\r']).map(clean).find(|line| !line.is_empty() && fence(line) == 0)?)
            .map(|(genre, _)| genre)
    }
}

impl ReadError {
    pub(super) fn at(line: usize, message: impl Into<String>) -> Self {
        Self { line: Some(line), message: message.into() }
    }

    pub(super) fn new(message: impl Into<String>) -> Self {
        Self { line: None, message: message.into() }
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.line {
            Some(line) => write!(formatter, "Line {line}: {}", self.message),
            None => formatter.write_str(&self.message),
        }
    }
}

impl std::error::Error for ReadError {}

impl From<LinkError> for ReadError {
    fn from(error: LinkError) -> Self {
        Self::new(error.to_string())
    }
}

/// The fragment of a link to a lesson, a sheet or answers, if the text is one of them.
pub fn document_fragment(text: &str) -> Option<Result<String, LinkError>> {
    Genre::of(text).map(|genre| link::seal(genre.kind(), text.as_bytes()))
}

impl Document {
    /// Reads the text of a file, or a link that holds it.
    pub fn open(text: &str, kind: Kind) -> Result<Self, ReadError> {
        let document = match Genre::of(text) {
            None if link::is_link(text) => Self::read(&decode(link::open(text)?.holding(kind)?), kind)?,
            _ => Self::read(text, kind)?,
        };
        match document.format.genre.kind() {
            found if found == kind => Ok(document),
            found => {
                Err(ReadError::new(format!("This is {}, not {}.", found.description(), kind.description())))
            }
        }
    }

    fn read(text: &str, kind: Kind) -> Result<Self, ReadError> {
        if text.len() > DOCUMENT_BYTES {
            return Err(ReadError::new(format!(
                "The text is over the limit of {} MiB.",
                DOCUMENT_BYTES >> 20
            )));
        }
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let mut lines: Vec<(usize, &str)> = (1..).zip(text.trim_end().split('\n')).collect();
        let blank = lines.iter().take_while(|(_, line)| clean(line).is_empty()).count();
        // A whole file that was copied out of a Markdown page has backticks around it.
        let is_fenced = lines.get(blank).is_some_and(|(_, line)| fence(clean(line)) > 0);
        if is_fenced && lines.last().is_some_and(|(_, line)| fence(clean(line)) > 0) {
            lines.pop();
        }
        let mut lines = lines.into_iter().skip(blank + usize::from(is_fenced));
        let (number, first) = lines.find(|(_, line)| !clean(line).is_empty()).unwrap_or((1, ""));
        let format = Format::read(clean(first), kind).map_err(|message| ReadError::at(number, message))?;
        let mut document = Self {
            format,
            head: Section { line: number, ..Section::default() },
            sections: vec![],
            warnings: vec![],
        };
        document.read_body(lines)?;
        Ok(document)
    }

    fn read_body<'a>(&mut self, mut lines: impl Iterator<Item = (usize, &'a str)>) -> Result<(), ReadError> {
        // What the line before was part of.
        let (mut in_field, mut in_prose) = (false, false);
        while let Some((number, whole)) = lines.next() {
            let (line, is_head) = (clean(whole), self.sections.is_empty());
            let outer = self.sections.last_mut().unwrap_or(&mut self.head);
            if let Some(title) = line.strip_prefix("###").filter(|_| self.format.has_parts()) {
                let title = one_line(title.trim_start_matches('#'));
                outer.parts.push(Section { line: number, title, ..Section::default() });
                (in_field, in_prose) = (false, false);
                continue;
            }
            let section = outer.last_part();
            let (after_field, after_prose) = (std::mem::take(&mut in_field), std::mem::take(&mut in_prose));
            let is_indented = whole.starts_with(char::is_whitespace);
            let goes_on = |field: &&mut Field| {
                after_field && (is_indented || ["hint", "takeaway"].contains(&field.key))
            };
            if let Some(key) = unknown_key(line).filter(|_| field(line, self.format).is_none()) {
                self.warnings.push(ReadError::at(number, self.format.lacks_key(key)));
            }
            if line.is_empty() {
                continue;
            } else if fence(line) > 0 {
                section.read_program(number, fence(line), &mut lines)?;
            } else if let Some(title) = line.strip_prefix("##") {
                let title = one_line(title.trim_start_matches('#'));
                self.sections.push(Section { line: number, title, ..Section::default() });
            } else if let Some(title) = line.strip_prefix('#') {
                if !is_head || !section.title.is_empty() {
                    return Err(ReadError::at(
                        number,
                        "Only the title has one `#`. Begin an exercise with `##`.",
                    ));
                }
                section.title = one_line(title);
            } else if first_line_of(line).is_some() {
                let message = "A second file begins here. To join two, delete this line and make the `#` below it `##`.";
                return Err(ReadError::at(number, message));
            } else if let Some((key, value)) = field(line, self.format) {
                self.format.allows(key, value).map_err(|message| ReadError::at(number, message))?;
                section.fields.push(Field { line: number, key, value: one_line(value) });
                in_field = true;
            } else if let Some(key) = misspelt_key(line, self.format) {
                let message = format!("Did you mean `{key}:`? If this line is text, put `\\` before it.");
                return Err(ReadError::at(number, message));
            } else if let Some(field) = section.fields.last_mut().filter(goes_on) {
                field.value += if field.value.is_empty() { "" } else { " " };
                field.value += &one_line(line);
                in_field = true;
            } else {
                let line = one_line(line.strip_prefix('\\').unwrap_or(line));
                section.text += if after_prose {
                    joint(&section.text, &line)
                } else if section.text.is_empty() {
                    ""
                } else {
                    "\n\n"
                };
                section.text += &line;
                in_prose = true;
            }
        }
        Ok(())
    }
}

impl Section {
    fn last_part(&mut self) -> &mut Self {
        match self.parts.len() {
            0 => self,
            parts => &mut self.parts[parts - 1],
        }
    }

    fn read_program<'a>(
        &mut self,
        opening: usize,
        ticks: usize,
        lines: &mut impl Iterator<Item = (usize, &'a str)>,
    ) -> Result<(), ReadError> {
        if let Some((first, _)) = self.program {
            let message = format!(
                "An exercise has one program, and this one's is at line {first}. Begin the next with `##`."
            );
            return Err(ReadError::at(opening, message));
        }
        let mut program = vec![];
        for (_, line) in lines {
            if fence(clean(line)) >= ticks {
                self.program = Some((opening + 1, program.join("\n")));
                return Ok(());
            }
            program.push(line);
        }
        Err(ReadError::at(opening, "This program is never closed with a line of three backticks."))
    }

    pub fn all(&self, key: &'static str) -> impl Iterator<Item = &Field> {
        self.fields.iter().filter(move |field| field.key == key)
    }

    /// A field that may stand only once.
    pub fn single(&self, key: &'static str) -> Result<Option<&Field>, ReadError> {
        let mut found = self.all(key);
        match (found.next(), found.next()) {
            (Some(first), Some(second)) => Err(ReadError::at(
                second.line,
                format!("There is already a `{key}:` at line {}.", first.line),
            )),
            (first, _) => Ok(first),
        }
    }
}
