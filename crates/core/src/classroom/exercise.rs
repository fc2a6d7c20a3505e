//! One exercise of a sheet, and its tests.

use super::construct::Constructs;
use super::document::{Field, ReadError, Section, Writer, one_line};
use super::goal::Goal;
use super::points::Points;
use crate::syntax::parse;

const MOST_TESTS: usize = 20;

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
    /// As the lecturer wrote them. See [`Self::points`].
    pub stated_points: Option<Points>,
    /// The one property that a prediction is about, if it is not about the whole program.
    pub property: Option<String>,
    pub constructs: Constructs,
    pub tests: Vec<Test>,
}

/// A small program that calls the student's procedures.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Test {
    pub title: String,
    pub text: String,
    pub points: Points,
    /// Those that must hold, besides `no faults`. With none, all must.
    pub properties: Vec<String>,
    pub program: String,
    pub line: usize,
}

/// The entries of a list with commas.
pub fn list(text: &str) -> Vec<String> {
    let entries = text.trim_end_matches('.').split([',', ';']).map(|entry| one_line(&entry.replace('`', "")));
    entries.filter(|entry| !entry.is_empty()).collect()
}

fn read_points(section: &Section) -> Result<Option<Points>, ReadError> {
    let read = |field: &Field| field.value.parse().map_err(|message| ReadError::at(field.line, message));
    section.single("points")?.map(read).transpose()
}

fn read_program(section: &Section, what: &str) -> Result<(usize, String), ReadError> {
    let lacks = |part: &str| ReadError::at(section.line, format!("This {what} has no {part}."));
    match &section.program {
        _ if section.title.is_empty() => Err(lacks("title")),
        Some((line, program)) => Ok((*line, program.trim_end().into())),
        None => Err(lacks("program between two lines of three backticks")),
    }
}

impl Exercise {
    pub(super) fn read(mut section: Section) -> Result<Self, ReadError> {
        // Hints and the like belong to the exercise, also where they stand after its tests.
        for part in &mut section.parts {
            section
                .fields
                .extend(part.fields.extract_if(.., |field| !["points", "property"].contains(&field.key)));
        }
        if let Some(field) = section.all("solution").chain(section.all("answer")).next() {
            return Err(ReadError::at(
                field.line,
                "Students can read all of a sheet, so it carries no solution.",
            ));
        }
        let lacks_goal = || ReadError::at(section.line, "This exercise has no line such as `goal: predict`.");
        let goal = section.single("goal")?.ok_or_else(lacks_goal)?;
        let goal: Goal = goal.value.parse().map_err(|message| ReadError::at(goal.line, message))?;
        check_keys(&section, goal)?;
        let mut constructs = Constructs::default();
        for Field { line, key, value } in section.all("forbid").chain(section.all("require")) {
            let added = if *key == "forbid" { constructs.forbid(value) } else { constructs.require(value) };
            added.map_err(|message| ReadError::at(*line, message))?;
        }
        let value = |key| Ok::<_, ReadError>(section.single(key)?.map(|field| field.value.clone()));
        let may_write = value("may write")?.unwrap_or_default().replace([',', '`'], " ");
        let (line, program) = read_program(&section, "exercise")?;
        Ok(Self {
            goal,
            program,
            line,
            hints: section
                .all("hint")
                .map(|field| field.value.clone())
                .filter(|hint| !hint.is_empty())
                .collect(),
            takeaway: value("takeaway")?.unwrap_or_default(),
            may_write: may_write.split_whitespace().map(String::from).collect(),
            stated_points: read_points(&section)?,
            property: value("property")?.map(|name| list(&name).join(", ")).filter(|name| !name.is_empty()),
            constructs,
            tests: section.parts.iter().map(Test::read).collect::<Result<_, _>>()?,
            title: section.title,
            text: section.text,
        })
    }

    pub(super) fn write(&self, writer: &mut Writer) {
        writer.field("goal", self.goal.name());
        writer.field("points", &self.stated_points.map(|points| points.to_string()).unwrap_or_default());
        writer.field("property", self.property.as_deref().unwrap_or_default());
        writer.field("may write", &self.may_write.join(", "));
        writer.field("forbid", &self.constructs.forbidden());
        writer.field("require", &self.constructs.required());
        writer.prose(&self.text);
        writer.program(&self.program);
        self.hints.iter().for_each(|hint| writer.field("hint", hint));
        writer.field("takeaway", &self.takeaway);
        for test in &self.tests {
            writer.part(&test.title);
            writer.field("points", &test.points.to_string());
            writer.field("property", &test.properties.join(", "));
            writer.prose(&test.text);
            writer.program(&test.program);
        }
    }

    pub(super) fn fits_first_format(&self) -> bool {
        !self.goal.is_free() && self.stated_points.is_none() && self.property.is_none()
    }

    /// What a right answer earns. Unless it is stated, that is the sum of the tests, or else 1.
    pub fn points(&self) -> Points {
        let of_tests = (!self.tests.is_empty()).then(|| self.tests.iter().map(|test| test.points).sum());
        self.stated_points.or(of_tests).unwrap_or(Points::ONE)
    }

    /// The page stores progress under it.
    pub fn fingerprint(&self) -> String {
        self.fingerprint_with(one_line)
    }

    /// Like the fingerprint, but comments do not count.
    pub(super) fn code_fingerprint(&self) -> String {
        self.fingerprint_with(|program| code_words(program).join(" "))
    }

    /// It covers all that decides whether an answer is right.
    fn fingerprint_with(&self, essence: fn(&str) -> String) -> String {
        let mut lines = vec![self.goal.name().into(), essence(&self.program)];
        lines.extend(self.property.clone());
        if !self.constructs.is_empty() {
            lines.extend([self.constructs.forbidden(), self.constructs.required()]);
        }
        lines.extend(self.tests.iter().flat_map(|test| [test.properties.join(", "), essence(&test.program)]));
        checksum(&lines.join("\n"))
    }
}

/// Refuses keys and tests that the goal has no use for.
fn check_keys(section: &Section, goal: Goal) -> Result<(), ReadError> {
    for Field { line, key, .. } in &section.fields {
        let place = match *key {
            "may write" if goal != Goal::Repair => "`goal: repair`",
            "property" if goal != Goal::Predict => "`goal: predict`, or to a test",
            "forbid" | "require" if !goal.is_free() => "`goal: implement` or `goal: write`",
            _ => continue,
        };
        return Err(ReadError::at(*line, format!("`{key}:` belongs to {place}.")));
    }
    match (section.parts.first(), section.parts.get(MOST_TESTS)) {
        (Some(first), _) if goal != Goal::Implement => Err(ReadError::at(
            first.line,
            "`###` begins a test, which belongs to `goal: implement`. Begin an exercise with `##`.",
        )),
        (_, Some(extra)) => {
            Err(ReadError::at(extra.line, format!("An exercise has at most {MOST_TESTS} tests.")))
        }
        _ => Ok(()),
    }
}

impl Test {
    fn read(section: &Section) -> Result<Self, ReadError> {
        let (line, program) = read_program(section, "test")?;
        Ok(Self {
            title: section.title.clone(),
            text: section.text.clone(),
            points: read_points(section)?.unwrap_or(Points::ONE),
            properties: section.all("property").flat_map(|field| list(&field.value)).collect(),
            program,
            line,
        })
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

pub(super) fn checksum(text: &str) -> String {
    format!("{:08x}", crc32fast::hash(text.as_bytes()))
}
