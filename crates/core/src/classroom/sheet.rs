//! Lessons and problem sheets. Neither has a place for a solution.

use super::document::{Document, Format, Genre, ReadError, Writer};
use super::exercise::{Exercise, checksum};
use super::points::Points;
use crate::link::Kind;

pub(super) const MOST_EXERCISES: usize = 100;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sheet {
    /// A lesson says whether a prediction is right. A sheet only records it, and is handed in.
    pub is_lesson: bool,
    pub title: String,
    pub text: String,
    pub exercises: Vec<Exercise>,
    /// Lines of the file that may not mean what the author thinks.
    pub warnings: Vec<ReadError>,
}

impl Sheet {
    /// Reads the text of a file, or a link. [`super::Judge::new`] finds what is wrong inside an exercise.
    pub fn open(text: &str) -> Result<Self, ReadError> {
        let Document { format, head, sections, warnings } = Document::open(text, Kind::Sheet)?;
        if head.title.is_empty() {
            return Err(ReadError::at(
                head.line,
                "A title must follow this line, such as `# Problem sheet 1`.",
            ));
        }
        let (is_lesson, title) = (format.genre == Genre::Lesson, head.title.clone());
        if sections.is_empty() {
            return Ok(Self {
                is_lesson,
                title,
                text: String::new(),
                exercises: vec![Exercise::read(head)?],
                warnings,
            });
        }
        let stray = head.fields.first().map(|field| field.line).or(head.program.map(|(line, _)| line - 1));
        if let Some(line) = stray.or(head.parts.first().map(|part| part.line)) {
            return Err(ReadError::at(line, "This belongs to an exercise: put a `## Title` above it."));
        }
        if let Some(extra) = sections.get(MOST_EXERCISES) {
            return Err(ReadError::at(
                extra.line,
                format!("A sheet has at most {MOST_EXERCISES} exercises."),
            ));
        }
        for (index, section) in sections.iter().enumerate() {
            if let Some(first) = sections[..index].iter().find(|first| first.title == section.title) {
                let message = format!(
                    "Two exercises are called “{}”: this one and the one at line {}. Give each its own title.",
                    first.title, first.line
                );
                return Err(ReadError::at(section.line, message));
            }
        }
        let exercises = sections.into_iter().map(Exercise::read).collect::<Result<_, _>>()?;
        Ok(Self { is_lesson, title, text: head.text, exercises, warnings })
    }

    pub fn to_text(&self) -> String {
        let genre = if self.is_lesson { Genre::Lesson } else { Genre::Sheet };
        // The oldest format that can hold it, so that older sites can open it too.
        let is_old = self.exercises.iter().all(Exercise::fits_first_format);
        let mut writer =
            Writer::new(if is_old { Format::first(genre) } else { Format::newest(genre) }, &self.title);
        writer.prose(&self.text);
        let is_single =
            matches!(&self.exercises[..], [only] if only.title == self.title && self.text.is_empty());
        for exercise in &self.exercises {
            if !is_single {
                writer.section(&exercise.title);
            }
            exercise.write(&mut writer);
        }
        writer.text
    }

    pub fn points(&self) -> Points {
        self.exercises.iter().map(Exercise::points).sum()
    }

    /// Tells versions of a sheet apart. Its prose and its layout do not count.
    pub fn fingerprint(&self) -> String {
        checksum(&self.exercises.iter().map(Exercise::fingerprint).collect::<String>())
    }
}
