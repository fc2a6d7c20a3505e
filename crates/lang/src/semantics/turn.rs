//! What can happen next: one entry of a schedule.

use std::fmt;
use std::str::FromStr;

pub type ThreadId = u32;

/// Written `1`, or `1:0` for branch 0 of a choice, or `1:flush`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Turn {
    pub thread: ThreadId,
    pub action: Action,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Action {
    /// The thread's next step, where it has no choice.
    #[default]
    Step,
    /// The thread's next step, along this branch of its choice.
    Branch(u32),
    /// A step of the thread's store buffer, which moves the oldest write to memory.
    Flush,
}

impl Action {
    pub fn branch(self) -> Option<u32> {
        match self {
            Self::Branch(branch) => Some(branch),
            Self::Step | Self::Flush => None,
        }
    }
}

impl Turn {
    /// A thread's own step.
    pub fn step(thread: ThreadId, branch: Option<u32>) -> Self {
        Self { thread, action: branch.map_or(Action::Step, Action::Branch) }
    }

    pub fn flush(thread: ThreadId) -> Self {
        Self { thread, action: Action::Flush }
    }

    pub fn branch(self) -> Option<u32> {
        self.action.branch()
    }
}

impl From<ThreadId> for Turn {
    fn from(thread: ThreadId) -> Self {
        Self::step(thread, None)
    }
}

impl fmt::Display for Turn {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.action {
            Action::Step => write!(formatter, "{}", self.thread),
            Action::Branch(branch) => write!(formatter, "{}:{branch}", self.thread),
            Action::Flush => write!(formatter, "{}:flush", self.thread),
        }
    }
}

impl FromStr for Turn {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let number = |part: &str| {
            part.trim()
                .parse()
                .map_err(|_| format!("`{text}` is not a thread, such as `1`, or a branch, such as `1:0`"))
        };
        Ok(match text.split_once(':') {
            Some((thread, word)) if word.trim() == "flush" => Self::flush(number(thread)?),
            Some((thread, branch)) => Self::step(number(thread)?, Some(number(branch)?)),
            None => number(text)?.into(),
        })
    }
}

/// A number for a plain step, and otherwise a string.
impl serde::Serialize for Turn {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.action {
            Action::Step => serializer.serialize_u32(self.thread),
            _ => serializer.collect_str(self),
        }
    }
}
