//! Schedules as people type them.

use std::path::Path;
use std::str::FromStr;

use busywait_core::semantics::Turn;

use crate::input::read_text;

/// Longer ones would fill the screen, and `--json` has them in full.
const LONGEST_SHOWN: usize = 2_000;

#[derive(Clone, Debug)]
pub struct Schedule(pub Vec<Turn>);

/// `0,0,1:0`, the same with spaces or as JSON, or `@file` for one that is too long for an argument.
impl FromStr for Schedule {
    type Err = String;

    fn from_str(argument: &str) -> Result<Self, String> {
        let text = match argument.strip_prefix('@') {
            Some(path) => read_text(Path::new(path)).map_err(|error| error.message)?,
            None => argument.to_owned(),
        };
        let entries = text.split(|c: char| c.is_whitespace() || ",;[]\"'".contains(c));
        entries.filter(|entry| !entry.is_empty()).map(str::parse).collect::<Result<_, _>>().map(Self)
    }
}

pub fn show(turns: &[Turn]) -> String {
    let shown: Vec<_> = turns.iter().take(LONGEST_SHOWN).map(Turn::to_string).collect();
    match turns.len() - shown.len() {
        0 if turns.is_empty() => "(no steps)".into(),
        0 => shown.join(","),
        more => format!("{} and {more} more, which --json lists", shown.join(",")),
    }
}

/// A file's name as a shell needs it.
pub fn argument(file: &str) -> String {
    let is_plain = file.chars().all(|c| c.is_alphanumeric() || "_-./".contains(c));
    match file {
        "<stdin>" | "<link>" => "FILE".into(),
        _ if is_plain => file.into(),
        _ => format!("'{}'", file.replace('\'', r"'\''")),
    }
}

/// A command that plays `turns`, if it is short enough to type.
pub fn replay_command(file: &str, turns: &[Turn]) -> Option<String> {
    let schedule = if turns.is_empty() { "''".into() } else { show(turns) };
    (turns.len() <= LONGEST_SHOWN).then(|| format!("busywait run {} --schedule {schedule}", argument(file)))
}
