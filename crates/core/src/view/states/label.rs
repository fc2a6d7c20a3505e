//! States labelled as in a textbook: where each thread is, and the memory.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use crate::run::values::{self, Named};
use crate::semantics::{Dialect, Outcome, Position, Program, State, Thread, ThreadId};
use crate::syntax::ast::{Block, ItemKind};
use crate::syntax::{LineIndex, Span};

/// What the description of one state lists at most.
const LISTED: usize = 12;

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct StateThread {
    pub id: u32,
    pub name: Option<String>,
    /// Its label or its line. Where one line has several places, a letter tells them apart.
    pub place: String,
    /// Places later in the text have a higher one.
    pub rank: usize,
    /// Its next command, or in a paper program its continuation.
    pub code: String,
    pub locals: Vec<Named>,
    /// The locals and the values read that differ between states at this place, and its store buffer.
    pub extra: Vec<String>,
}

pub(super) struct Labels<'a> {
    program: &'a Program,
    places: BTreeMap<(ThreadId, Position), (String, usize)>,
    /// For each place, the names of the values that are not the same in all of its states.
    varying: BTreeSet<(ThreadId, Position, String)>,
}

fn own_values(program: &Program, thread: &Thread) -> Vec<Named> {
    [values::locals(program, thread), values::read_so_far(program, thread)].concat()
}

fn threads(state: &State) -> impl Iterator<Item = (ThreadId, &Thread)> {
    state
        .pool
        .iter()
        .filter(|_| state.outcome == Outcome::Running)
        .take(LISTED)
        .map(|(&id, thread)| (id, thread))
}

impl<'a> Labels<'a> {
    pub fn new<'s>(program: &'a Program, states: impl Iterator<Item = &'s State>) -> Self {
        let (mut first_seen, mut varying, mut positions) =
            (BTreeMap::new(), BTreeSet::new(), BTreeSet::new());
        for (id, thread) in states.flat_map(threads) {
            let is_done = program.command(thread.position) == "done";
            positions.insert((id, is_done, program.node(thread.position).span.start, thread.position));
            for Named { name, value } in own_values(program, thread) {
                let key = (id, thread.position, name);
                if *first_seen.entry(key.clone()).or_insert_with(|| value.clone()) != value {
                    varying.insert(key);
                }
            }
        }
        let (lines, mut labels) = (LineIndex::new(&program.source.text), vec![]);
        program.source.ast.bodies().for_each(|body| collect_labels(body, &mut labels));
        let plain = |&(id, is_done, offset, _): &(ThreadId, bool, u32, Position)| {
            let label =
                labels.iter().find(|(_, body)| body.start == offset).map(|(label, _)| (*label).to_owned());
            (
                id,
                if is_done { "done".into() } else { label.unwrap_or_else(|| lines.line(offset).to_string()) },
            )
        };
        let named: Vec<_> = positions.iter().map(plain).collect();
        let place = |(rank, &(id, .., position)): (usize, &(ThreadId, bool, u32, Position))| {
            let alike =
                |others: &[(ThreadId, String)]| others.iter().filter(|other| **other == named[rank]).count();
            let letter = (alike(&named) > 1).then(|| char::from(b'a' + (alike(&named[..rank]) % 26) as u8));
            ((id, position), (named[rank].1.chars().chain(letter).collect(), rank))
        };
        Self { program, places: positions.iter().enumerate().map(place).collect(), varying }
    }

    pub fn threads(&self, state: &State) -> Vec<StateThread> {
        let program = self.program;
        let describe = |(id, thread): (ThreadId, &Thread)| {
            let (place, rank) = self.places[&(id, thread.position)].clone();
            let mut own = own_values(program, thread);
            own.truncate(LISTED);
            let varies = |local: &&Named| self.varying.contains(&(id, thread.position, local.name.clone()));
            let brief = |Named { name, value }: &Named| format!("{name}={}", brief(value));
            let buffer: Vec<_> = values::buffer(program, thread).iter().map(brief).collect();
            let buffer = (!buffer.is_empty()).then(|| format!("⟨{}⟩", buffer.join(" ")));
            let extra = own.iter().filter(varies).map(brief).chain(buffer).collect();
            let code = match program.dialect {
                Dialect::Paper => program.continuation(thread.position, 40),
                Dialect::Memory => program.command(thread.position),
            };
            StateThread { id, name: program.thread_name(thread), place, rank, code, locals: own, extra }
        };
        threads(state).map(describe).collect()
    }

    pub fn memory(&self, state: &State) -> Vec<Named> {
        values::memory(self.program, &state.memory, 2 * LISTED).take(LISTED).collect()
    }
}

/// A value or a list of values, with `T` and `F` for Booleans and no spaces.
pub(super) fn brief(value: &str) -> String {
    let word = |part: &str| match part.trim_matches(['[', ']']) {
        "true" => part.replace("true", "T"),
        "false" => part.replace("false", "F"),
        _ => part.to_owned(),
    };
    value.split(", ").map(word).collect::<Vec<_>>().join(",")
}

/// Each label, with the command that it stands before.
fn collect_labels<'a>(block: &'a Block, labels: &mut Vec<(&'a str, Span)>) {
    for item in &block.items {
        if let ItemKind::Labelled { label, body } = &item.kind {
            labels.extend(body.items.first().map(|command| (label.text.as_str(), command.span)));
        }
        item.bodies().into_iter().for_each(|body| collect_labels(body, labels));
    }
}
