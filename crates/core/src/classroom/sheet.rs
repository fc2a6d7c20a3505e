//! Lessons and problem sheets. Neither has a place for a solution.

use super::document::{Document, Genre, ReadError, Section, Writer, one_line};
use super::goal::Goal;
use crate::link::Kind;
use crate::syntax::parse;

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

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Exercise {
    pub title: String,
    pub goal: Goal,
    pub text: String,
    pub program: String,
    /// The line of the file on which the program begins.
    pub line: usize,
    pub hints: Vec<String>,
    pub takeaway: String,
    /// The variables that a repair may write, where the lecturer names them.
    pub may_write: Vec<String>,
}

impl Sheet {
    /// Reads the text of a file, or a link. [`super::Judge::new`] finds what is wrong inside an exercise.
    pub fn open(text: &str) -> Result<Self, ReadError> {
        let Document { genre, head, sections, warnings } = Document::open(text, Kind::Sheet)?;
        if head.title.is_empty() {
            return Err(ReadError::at(
                head.line,
                "A title must follow this line, such as `# Problem sheet 1`.",
            ));
        }
        let (is_lesson, title) = (genre == Genre::Lesson, head.title.clone());
        if sections.is_empty() {
            return Ok(Self {
                is_lesson,
                title,
                text: String::new(),
                exercises: vec![Exercise::read(head)?],
                warnings,
            });
        }
        if let Some(line) =
            head.fields.first().map(|field| field.line).or(head.program.map(|(line, _)| line - 1))
        {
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
        let mut writer = Writer::new(if self.is_lesson { Genre::Lesson } else { Genre::Sheet }, &self.title);
        writer.prose(&self.text);
        let is_single =
            matches!(&self.exercises[..], [only] if only.title == self.title && self.text.is_empty());
        for exercise in &self.exercises {
            if !is_single {
                writer.section(&exercise.title);
            }
            writer.field("goal", exercise.goal.name());
            writer.field("may write", &exercise.may_write.join(", "));
            writer.prose(&exercise.text);
            writer.program(&exercise.program);
            exercise.hints.iter().for_each(|hint| writer.field("hint", hint));
            writer.field("takeaway", &exercise.takeaway);
        }
        writer.text
    }

    /// Tells versions of a sheet apart. Its prose and its layout do not count.
    pub fn fingerprint(&self) -> String {
        checksum(&self.exercises.iter().map(Exercise::fingerprint).collect::<String>())
    }
}

impl Exercise {
    fn read(section: Section) -> Result<Self, ReadError> {
        let lacks = |what: &str| ReadError::at(section.line, format!("This exercise has no {what}."));
        if section.title.is_empty() {
            return Err(lacks("title after its `##`"));
        }
        if let Some(field) = section.fields.iter().find(|field| ["solution", "answer"].contains(&field.key)) {
            return Err(ReadError::at(
                field.line,
                "Students can read all of a sheet, so it carries no solution.",
            ));
        }
        let goal = section.single("goal")?.ok_or_else(|| lacks("line such as `goal: predict`"))?;
        let goal: Goal = goal.value.parse().map_err(|message| ReadError::at(goal.line, message))?;
        let may_write = match section.single("may write")? {
            Some(field) if goal != Goal::Repair => {
                return Err(ReadError::at(field.line, "`may write:` belongs to `goal: repair`."));
            }
            Some(field) => {
                field.value.replace([',', '`'], " ").split_whitespace().map(String::from).collect()
            }
            None => vec![],
        };
        let takeaway = section.single("takeaway")?.map(|field| field.value.clone()).unwrap_or_default();
        let (line, program) =
            section.program.clone().ok_or_else(|| lacks("program between two lines of three backticks"))?;
        let hints = section.fields.into_iter().filter(|field| field.key == "hint" && !field.value.is_empty());
        let (hints, program) = (hints.map(|field| field.value).collect(), program.trim_end().to_owned());
        Ok(Self { title: section.title, goal, text: section.text, program, line, hints, takeaway, may_write })
    }

    /// The page stores progress under it.
    pub fn fingerprint(&self) -> String {
        checksum(&format!("{}\n{}", self.goal.name(), one_line(&self.program)))
    }

    /// Like the fingerprint, but comments do not count.
    pub(super) fn code_fingerprint(&self) -> String {
        checksum(&format!("{}\n{}", self.goal.name(), code_words(&self.program).join(" ")))
    }
}

/// The names, numbers and symbols of a program, without its comments and layout.
pub(super) fn code_words(source: &str) -> Vec<String> {
    let (mut code, mut start) = (String::new(), 0);
    for comment in parse(source).ast.comments {
        code += source.get(start..comment.start as usize).unwrap_or_default();
        code.push(' ');
        start = comment.end as usize;
    }
    code += &source[start..];
    let (mut words, mut in_name) = (Vec::<String>::new(), false);
    for c in code.chars() {
        let goes_on = std::mem::replace(&mut in_name, c.is_alphanumeric() || c == '_') && in_name;
        match words.last_mut() {
            Some(name) if goes_on => name.push(c),
            _ if c.is_whitespace() || c == ';' => {}
            _ => words.push(c.into()),
        }
    }
    words
}

fn checksum(text: &str) -> String {
    format!("{:08x}", crc32fast::hash(text.as_bytes()))
}
