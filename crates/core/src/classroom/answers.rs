//! What a student hands in. All of it is the student's word, so it holds no marks.

use super::document::{Document, Field, Genre, ReadError, Section, Writer};
use super::sheet::Sheet;
use crate::link::{self, Kind, LinkError};
use crate::logic::Bundle;
use crate::run::Move;
use crate::semantics::Turn;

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
    /// The exercise's.
    pub title: String,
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
        let mut writer = Writer::new(Genre::Answers, &self.sheet);
        writer.field("name", &self.name);
        writer.field("fingerprint", &self.fingerprint);
        for Answer { title, attempt } in &self.answers {
            writer.section(title);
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

    /// Whether they answer this sheet, in any version.
    pub fn are_to(&self, sheet: &Sheet) -> bool {
        self.sheet == sheet.title || self.fingerprint == sheet.fingerprint()
    }

    /// What it says for each exercise of a sheet. Titles decide, unless only they have changed.
    pub fn attempts(&self, sheet: &Sheet) -> Vec<Attempt> {
        let is_same = self.fingerprint == sheet.fingerprint() && self.answers.len() == sheet.exercises.len();
        let attempts = sheet.exercises.iter().enumerate().map(|(index, exercise)| {
            let titled = self.answers.iter().find(|answer| answer.title == exercise.title);
            let answer = if is_same { self.answers.get(index) } else { titled };
            exercise.read_from(answer.map(|answer| answer.attempt.clone()).unwrap_or_default())
        });
        attempts.collect()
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
        let attempt = Attempt {
            prediction: section.single("prediction")?.map(|field| field.value.to_ascii_lowercase()),
            moves: ghost_moves.or(section.single("moves")?).map_or(Ok(vec![]), read_moves)?,
            by_hand: ghost_moves.is_some(),
            program: section.program.map(|(_, program)| program),
        };
        Ok(Self { title: section.title, attempt })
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
