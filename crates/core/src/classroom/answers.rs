//! What a student hands in. None of it can be trusted, so it holds no marks.

use super::document::{Document, Field, Format, Genre, ReadError, Section, Writer};
use super::goal::{Form, Goal};
use super::matching::Matching;
use super::sheet::Sheet;
use crate::link::{self, Kind, LinkError};
use crate::logic::Bundle;
use crate::run::Move;
use crate::semantics::{Dialect, Turn, compile};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Answers {
    pub name: String,
    /// The title and the fingerprint of the sheet that they answer.
    pub sheet: String,
    pub fingerprint: String,
    pub answers: Vec<Answer>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Answer {
    /// The title, the goal and the code fingerprint of the exercise. Older answers have only the title.
    pub title: String,
    pub goal: Option<Goal>,
    pub fingerprint: String,
    pub attempt: Attempt,
}

/// A goal reads only the part that it asks for.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Attempt {
    pub prediction: Option<String>,
    pub moves: Vec<Move>,
    /// Whether the moves are those of an annotated run.
    pub by_hand: bool,
    /// With a run or a prediction it is there only to be looked at.
    pub program: Option<String>,
}

impl Answers {
    /// `attempts` are in the order of the exercises.
    pub fn to(sheet: &Sheet, name: &str, attempts: impl IntoIterator<Item = Attempt>) -> Self {
        let answers = sheet.exercises.iter().zip(attempts);
        let answers = answers.map(|(exercise, attempt)| Answer {
            title: exercise.title.clone(),
            goal: Some(exercise.goal),
            fingerprint: exercise.code_fingerprint(),
            attempt: exercise.read_from(attempt),
        });
        Self {
            name: name.into(),
            sheet: sheet.title.clone(),
            fingerprint: sheet.fingerprint(),
            answers: answers.collect(),
        }
    }

    /// Reads the text of a file, or a link.
    pub fn open(text: &str) -> Result<Self, ReadError> {
        let Document { head, sections, .. } = Document::open(text, Kind::Answers)?;
        let value =
            |key| Ok::<_, ReadError>(head.single(key)?.map(|field| field.value.clone()).unwrap_or_default());
        let (name, fingerprint) = (value("name")?, value("fingerprint")?);
        let answers = sections.into_iter().map(Answer::read).collect::<Result<_, _>>()?;
        Ok(Self { name, sheet: head.title, fingerprint, answers })
    }

    pub fn to_text(&self) -> String {
        let mut writer = Writer::new(Format::first(Genre::Answers), &self.sheet);
        writer.field("name", &self.name);
        writer.field("fingerprint", &self.fingerprint);
        for Answer { title, goal, fingerprint, attempt } in &self.answers {
            writer.section(title);
            writer.field("goal", goal.map_or("", Goal::name));
            writer.field("fingerprint", fingerprint);
            writer.field("prediction", attempt.prediction.as_deref().unwrap_or_default());
            let moves: Vec<_> = attempt.moves.iter().map(|&taken| write_move(taken)).collect();
            writer.field(if attempt.by_hand { "ghost moves" } else { "moves" }, &moves.join(" "));
            if let Some(program) = &attempt.program {
                writer.program(program);
            }
        }
        writer.text
    }

    /// The fragment of its link, without the `#`.
    pub fn fragment(&self) -> Result<String, LinkError> {
        link::seal(Kind::Answers, self.to_text().as_bytes())
    }

    /// What they say for each exercise of the sheet.
    pub fn attempts(&self, sheet: &Sheet, matching: &Matching) -> Vec<Attempt> {
        let attempts = sheet.exercises.iter().zip(&matching.answers).map(|(exercise, index)| {
            exercise.read_from(index.map(|index| self.answers[index].attempt.clone()).unwrap_or_default())
        });
        attempts.collect()
    }

    /// The answers that belong to no exercise of the sheet, apart from empty ones.
    pub fn unmatched<'a>(&'a self, matching: &'a Matching) -> impl Iterator<Item = &'a Answer> {
        let left =
            self.answers.iter().enumerate().filter(|(index, _)| !matching.answers.contains(&Some(*index)));
        left.map(|(_, answer)| answer).filter(|answer| answer.attempt.form().is_some())
    }
}

impl super::Exercise {
    /// The part of an attempt that this goal asks for, beside the program that it is judged on.
    fn read_from(&self, Attempt { prediction, moves, program, .. }: Attempt) -> Attempt {
        let own = Some(self.program.clone());
        match self.goal.run_mode() {
            _ if self.goal.edits_program() => Attempt { program, ..Attempt::default() },
            Some(mode) if !moves.is_empty() => {
                Attempt { moves, by_hand: mode == crate::run::Mode::ByHand, program: own, prediction: None }
            }
            None if prediction.is_some() => Attempt { prediction, program: own, ..Attempt::default() },
            _ => Attempt::default(),
        }
    }
}

impl Answer {
    fn read(section: Section) -> Result<Self, ReadError> {
        let ghost_moves = section.single("ghost moves")?;
        let first = |key| section.all(key).next().map(|field| field.value.clone());
        let (goal, fingerprint) = (first("goal").and_then(|name| name.parse().ok()), first("fingerprint"));
        let attempt = Attempt {
            prediction: section.single("prediction")?.map(|field| field.value.to_ascii_lowercase()),
            moves: ghost_moves.or(section.single("moves")?).map_or(Ok(vec![]), read_moves)?,
            by_hand: ghost_moves.is_some(),
            program: section.program.map(|(_, program)| program),
        };
        Ok(Self { title: section.title, goal, fingerprint: fingerprint.unwrap_or_default(), attempt })
    }

    /// Whether it is judged in strict mode. Without a goal, an edited program in the paper's language is an outline.
    pub fn is_strict(&self) -> bool {
        let is_outline = |source: &String| {
            compile(source).is_ok_and(|program| program.dialect == Dialect::Paper)
                && super::marked_comments(source).is_empty()
        };
        match self.goal {
            Some(goal) => goal == Goal::Outline,
            None => self.attempt.form() == Some(Form::Program) && self.attempt.program.iter().all(is_outline),
        }
    }
}

impl Attempt {
    /// `None` if it is empty.
    pub(super) fn form(&self) -> Option<Form> {
        match self {
            Self { prediction: Some(_), .. } => Some(Form::Prediction),
            Self { moves, .. } if !moves.is_empty() => Some(Form::Run),
            Self { program, .. } => program.as_ref().map(|_| Form::Program),
        }
    }
}

/// `1` is a step, `1:0` takes a branch, `1+` and `1-` make and cancel a pair, and `1/2/0` forks a child with
/// two obligations and no credit.
fn write_move(taken: Move) -> String {
    match taken {
        Move::Intro { thread } => format!("{thread}+"),
        Move::Cancel { thread } => format!("{thread}-"),
        Move::Step { turn, share: None } => turn.to_string(),
        Move::Step { turn, share: Some(share) } => {
            format!("{}/{}/{}", turn, share.obligations, share.credits)
        }
    }
}

fn read_moves(field: &Field) -> Result<Vec<Move>, ReadError> {
    let refusal = |word: &str| {
        let word: String = word.chars().take(20).collect();
        ReadError::at(
            field.line,
            format!("`{word}` is not a move, such as `1`, `1:0`, `1+`, `1-` or `1/1/0`."),
        )
    };
    let words = field.value.split([' ', ',']).filter(|word| !word.is_empty());
    words.map(|word| read_move(word).ok_or_else(|| refusal(word))).collect()
}

fn read_move(word: &str) -> Option<Move> {
    if let Some(thread) = word.strip_suffix('+') {
        return Some(Move::Intro { thread: thread.parse().ok()? });
    }
    if let Some(thread) = word.strip_suffix('-') {
        return Some(Move::Cancel { thread: thread.parse().ok()? });
    }
    let Some((turn, share)) = word.split_once('/') else { return word.parse::<Turn>().ok().map(Move::from) };
    let (turn, (obligations, credits)) = (turn.parse().ok()?, share.split_once('/')?);
    let share = Bundle { obligations: obligations.parse().ok()?, credits: credits.parse().ok()? };
    Some(Move::Step { turn, share: Some(share) })
}
