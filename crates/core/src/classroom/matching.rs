//! Which exercise each answer belongs to, after the sheet may have been corrected.
//!
//! Titles are weak evidence, because many sheets have an "Exercise 1". Programs are strong evidence.

use rustc_hash::FxHashSet;

use super::answers::{Answer, Answers};
use super::exercise::{Exercise, code_words};
use super::goal::{Form, Goal};
use super::judge::marked_comments;
use super::sheet::{MOST_EXERCISES, Sheet};

/// Two programs are similar if they share this percentage of their groups of three words.
const SIMILAR_PERCENT: usize = 70;

/// A sheet, prepared for comparing.
pub struct Matcher {
    title: String,
    fingerprint: String,
    exercises: Vec<Description>,
}

pub struct Matching {
    /// For each exercise, the index of its answer.
    pub answers: Vec<Option<usize>>,
    /// The exercises whose answer has another title, and is not known to be for the same program.
    pub guessed: Vec<usize>,
}

/// What is known about an exercise, from a sheet or from an answer to it.
struct Description {
    title: String,
    goal: Option<Goal>,
    form: Option<Form>,
    fingerprint: String,
    words: Option<Vec<String>>,
    triples: FxHashSet<String>,
    /// Whether `words` are a student's version of the program.
    is_edited: bool,
    /// The words that every right answer keeps.
    fixed: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Programs {
    Different,
    Unknown,
    Similar,
    Same,
}

impl Matcher {
    pub fn new(sheet: &Sheet) -> Self {
        let exercises = sheet.exercises.iter().map(Description::of_exercise).collect();
        Self { title: plain(&sheet.title), fingerprint: sheet.fingerprint(), exercises }
    }

    /// `None` if they answer another sheet.
    pub fn answers(&self, answers: &Answers) -> Option<Matching> {
        let is_unchanged = answers.fingerprint == self.fingerprint
            && answers.answers.iter().map(|answer| plain(&answer.title)).eq(self.titles());
        if is_unchanged {
            return Some(Matching {
                answers: (0..self.exercises.len()).map(Some).collect(),
                guessed: vec![],
            });
        }
        let given: Vec<_> =
            answers.answers.iter().take(2 * MOST_EXERCISES).map(Description::of_answer).collect();
        self.compare(&plain(&answers.sheet), &answers.fingerprint, &given)
    }

    /// The same for the exercises of another version of this sheet.
    pub fn version(&self, other: &Sheet) -> Option<Matching> {
        let Self { title, fingerprint, exercises } = Self::new(other);
        self.compare(&title, &fingerprint, &exercises)
    }

    fn titles(&self) -> impl Iterator<Item = String> {
        self.exercises.iter().map(|exercise| exercise.title.clone())
    }

    fn compare(&self, title: &str, fingerprint: &str, given: &[Description]) -> Option<Matching> {
        let is_same_version = fingerprint == self.fingerprint;
        let mut pairs = vec![];
        for (index, exercise) in self.exercises.iter().enumerate() {
            for (other, answer) in given.iter().enumerate() {
                let in_place = index == other && given.len() == self.exercises.len();
                let programs = answer.compare(exercise);
                let rank = answer.rank(exercise, programs, in_place, is_same_version);
                pairs.extend(rank.map(|rank| (rank, index.abs_diff(other), index, other, programs)));
            }
        }
        pairs.sort();
        let mut matching = Matching { answers: vec![None; self.exercises.len()], guessed: vec![] };
        let mut evidence = vec![None; given.len()];
        for (.., index, other, programs) in pairs {
            if matching.answers[index].is_none() && evidence[other].is_none() {
                (matching.answers[index], evidence[other]) = (Some(other), Some(programs));
                let is_sure = programs == Programs::Same || is_same_version;
                if !is_sure && given[other].title != self.exercises[index].title {
                    matching.guessed.push(index);
                }
            }
        }
        (is_same_version || self.is_version(title, fingerprint, given, &evidence)).then_some(matching)
    }

    /// `evidence` says how each of `given` compares with the exercise that it was matched to.
    fn is_version(
        &self,
        title: &str,
        fingerprint: &str,
        given: &[Description],
        evidence: &[Option<Programs>],
    ) -> bool {
        let at_least = |least| evidence.iter().filter(|found| **found >= Some(least)).count();
        let (same, alike) = (at_least(Programs::Same), at_least(Programs::Similar));
        let is_unlike = |(answer, found): &(&Description, &Option<Programs>)| {
            answer.words.is_some() && **found < Some(Programs::Similar)
        };
        let unlike = given.iter().zip(evidence).filter(is_unlike).count();
        let most = given.len().max(self.exercises.len());
        if title == self.title {
            let has_evidence = unlike > 0 || given.iter().any(|answer| !answer.fingerprint.is_empty());
            let has_title = given.iter().any(|answer| self.titles().any(|title| title == answer.title));
            let is_by_hand = fingerprint.is_empty() && (has_title || unlike == 0);
            is_by_hand || if alike > 0 { alike >= unlike } else { !has_evidence && has_title }
        } else if !digits(title).eq(digits(&self.title)) {
            same == most
        } else {
            2 * same > most || is_near(title, &self.title) && alike > unlike
        }
    }
}

impl Description {
    fn new(
        title: &str,
        goal: Option<Goal>,
        form: Option<Form>,
        fingerprint: String,
        program: Option<&str>,
    ) -> Self {
        let words = program.map(code_words);
        let padded: Vec<&str> =
            ["", ""].into_iter().chain(words.iter().flatten().map(String::as_str)).chain(["", ""]).collect();
        let triples = padded.windows(3).map(|triple| triple.join(" ")).collect();
        Self { title: plain(title), goal, form, fingerprint, words, triples, is_edited: false, fixed: vec![] }
    }

    fn of_exercise(exercise: &Exercise) -> Self {
        let Exercise { title, goal, program, .. } = exercise;
        let marks = marked_comments(program);
        let (mut fixed, mut start) = (String::new(), 0);
        for line in program.split_inclusive('\n') {
            let place = start..start + line.len();
            if !marks.iter().any(|mark| place.contains(&(mark.start as usize))) && !line.contains("signal ") {
                fixed += line;
            }
            start = place.end;
        }
        let known =
            Self::new(title, Some(*goal), Some(goal.form()), exercise.code_fingerprint(), Some(program));
        Self { fixed: code_words(&fixed), ..known }
    }

    fn of_answer(Answer { title, goal, fingerprint, attempt }: &Answer) -> Self {
        let form = goal.map(Goal::form).or(attempt.form());
        let known = Self::new(title, *goal, form, fingerprint.clone(), attempt.program.as_deref());
        Self { is_edited: form == Some(Form::Program), ..known }
    }

    fn compare(&self, exercise: &Self) -> Programs {
        if self.fingerprint == exercise.fingerprint {
            return Programs::Same;
        }
        let (Some(words), Some(wanted)) = (&self.words, &exercise.words) else { return Programs::Unknown };
        if self.goal.is_some() && self.goal != exercise.goal && words != wanted {
            return Programs::Different;
        }
        if words == wanted {
            return if self.goal.is_none() { Programs::Same } else { Programs::Similar };
        }
        let is_similar = if exercise.goal == Some(Goal::Outline) {
            let is_command = |word: &&String| ["fork", "loop", "exit"].contains(&word.as_str());
            words.iter().filter(is_command).eq(wanted.iter().filter(is_command))
        } else if exercise.goal == Some(Goal::Implement) {
            wanted.windows(2).filter(|pair| pair[0] == "proc").all(|pair| words.contains(&pair[1]))
        } else if exercise.goal == Some(Goal::Write) {
            self.title == exercise.title
        } else {
            let shared = self.triples.intersection(&exercise.triples).count();
            let mut rest = words.iter();
            200 * shared >= SIMILAR_PERCENT * (self.triples.len() + exercise.triples.len())
                || self.is_edited && exercise.fixed.iter().all(|word| rest.any(|found| found == word))
        };
        if is_similar { Programs::Similar } else { Programs::Different }
    }

    /// The lower the rank, the better the reason to take this as the answer to that exercise.
    fn rank(
        &self,
        exercise: &Self,
        programs: Programs,
        in_place: bool,
        is_same_version: bool,
    ) -> Option<usize> {
        let has_title = self.title == exercise.title;
        let reasons = [
            programs == Programs::Same && has_title,
            programs == Programs::Same,
            programs == Programs::Similar && has_title,
            is_same_version && in_place && programs == Programs::Similar,
            has_title && programs == Programs::Unknown,
            programs == Programs::Similar,
            has_title,
            is_same_version && in_place,
            is_near(&self.title, &exercise.title),
            in_place && programs == Programs::Unknown,
        ];
        let fits = self.form.is_none() || self.form == exercise.form;
        reasons.iter().position(|&holds| holds && fits)
    }
}

/// A title without what people type differently: case, spaces and punctuation.
fn plain(title: &str) -> String {
    let plain: String = title.to_lowercase().chars().filter(|c| c.is_alphanumeric()).take(200).collect();
    if plain.is_empty() { title.chars().take(200).collect() } else { plain }
}

fn digits(title: &str) -> impl Iterator<Item = char> {
    title.chars().filter(|c| c.is_numeric())
}

/// Whether a typing error may be all the difference. "Week 1" is not near "Week 2".
fn is_near(one: &str, other: &str) -> bool {
    let allowed = 1 + one.len() / 8;
    one.len().abs_diff(other.len()) <= allowed
        && digits(one).eq(digits(other))
        && strsim::osa_distance(one, other) <= allowed
}
