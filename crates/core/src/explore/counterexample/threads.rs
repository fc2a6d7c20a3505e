//! What the threads of a counterexample do, in plain sentences. Code stands between backticks.

use std::collections::{BTreeMap, BTreeSet};

use crate::semantics::program::Op;
use crate::semantics::{Action, Position, Program, Rule, State, Step, Thread, ThreadId, Turn};
use crate::syntax::{LineIndex, Span};
use crate::words::{brief_list, capital, join, large_count, thousands, threads_in_words};

/// Some sentences, and the commands that they speak of, each with a label.
pub type Wording = (String, Vec<(Span, String)>);

/// Longer lists of what threads do are cut short.
const LISTED: usize = 12;

/// "P[0] and P[1]", or "threads 1 and 2".
pub fn names(program: &Program, state: &State, ids: &[ThreadId]) -> String {
    let threads: Vec<_> = ids.iter().map(|id| (*id, &state.pool[id])).collect();
    names_of(program, state, &threads)
}

fn names_of(program: &Program, state: &State, threads: &[(ThreadId, &Thread)]) -> String {
    if threads.iter().all(|(_, thread)| program.thread_name(thread).is_none()) {
        return threads_in_words(&threads.iter().map(|(id, _)| *id).collect::<Vec<_>>());
    }
    let mut uses = BTreeMap::<String, usize>::new();
    state
        .pool
        .values()
        .filter_map(|it| program.thread_name(it))
        .for_each(|name| *uses.entry(name).or_default() += 1);
    let name = |&(id, thread): &(ThreadId, &Thread)| match program.thread_name(thread) {
        Some(name) if uses.get(&name) > Some(&1) => format!("{name} (thread {id})"),
        Some(name) => name,
        None => format!("thread {id}"),
    };
    brief_list(&threads.iter().map(name).collect::<Vec<_>>(), "more")
}

pub fn verb<'a, T>(subjects: &[T], singular: &'a str, plural: &'a str) -> &'a str {
    if subjects.len() == 1 { singular } else { plural }
}

/// A thread's name keeps its small letter at the start of a sentence.
fn sentence_start(who: &str) -> String {
    if who.starts_with("thread ") || who.starts_with("threads ") { capital(who) } else { who.into() }
}

/// ", in the call `lock(1)` at line 9", and a label for each call.
fn calls(program: &Program, lines: &LineIndex, thread: &Thread) -> (String, Vec<(Span, String)>) {
    let calls = program.calls_of(thread);
    let clause =
        |(call, span): &(String, Span)| format!(", in the call `{call}` at line {}", lines.line(span.start));
    (
        calls.iter().rev().take(3).map(clause).collect(),
        calls.into_iter().map(|(call, span)| (span, call)).collect(),
    )
}

/// `state` is the state after the fault, in which the thread is still where it was.
pub fn fault(program: &Program, state: &State, last: &Step, steps: usize) -> Wording {
    let (fault, lines) =
        (last.fault.expect("a run to a fault ends with it"), LineIndex::new(&program.source.text));
    let span = program.node(fault.position.unwrap_or(last.position)).span;
    let (who, what) = (names(program, state, &[last.turn.thread]), fault.describe(program));
    let (within, calls) = calls(program, &lines, &state.pool[&last.turn.thread]);
    let (steps, line) = (large_count(steps, "step"), lines.line(span.start));
    let summary = format!("A run of {steps} ends when {who} faults at line {line}{within}: {what}.");
    let calls = calls.into_iter().map(|(span, call)| (span, format!("{who} is in `{call}`")));
    (summary, std::iter::once((span, what)).chain(calls).collect())
}

pub fn in_critical(program: &Program, state: &State, when: &str) -> Wording {
    let inside =
        state.pool.iter().filter(|(_, thread)| program.source.sites[thread.position as usize].critical);
    let inside: Vec<ThreadId> = inside.map(|(&id, _)| id).collect();
    let who = if inside.len() > 1 { names(program, state, &inside) } else { "two threads".into() };
    let place = |id: &ThreadId| {
        let label = format!("{} is in the critical section", names(program, state, &[*id]));
        (program.node(state.pool[id].position).span, label)
    };
    let places = inside.iter().take(LISTED).map(place).collect();
    (format!("{when}, {who} are in the critical section at the same time."), places)
}

pub fn one_stays_out(program: &Program, state: &State) -> bool {
    state.pool.values().any(|thread| program.node(thread.position).rule == Some(Rule::Noncritical))
}

/// What one thread does in a cycle.
struct Role {
    /// As it is before its first step.
    thread: Thread,
    positions: BTreeSet<Position>,
    /// The last wait that it is held up at.
    waits_at: Option<Position>,
    passes: bool,
    enters: bool,
    progresses: bool,
    ends: bool,
}

fn roles(program: &Program, start: &State, cycle: &[Turn]) -> BTreeMap<ThreadId, Role> {
    let (mut state, mut roles) = (start.clone(), BTreeMap::new());
    for &turn in cycle {
        let role = roles.entry(turn.thread).or_insert_with(|| {
            let (positions, waits_at, [passes, enters, progresses, ends]) = Default::default();
            let thread = state.pool[&turn.thread].clone();
            Role { thread, positions, waits_at, passes, enters, progresses, ends }
        });
        let step = state.step(program, turn).expect("the cycle has been replayed");
        if turn.action != Action::Flush {
            role.positions.insert(step.position);
        }
        if step.rule == Rule::Retry {
            role.waits_at = Some(step.position);
        }
        role.passes |= step.passed;
        role.enters |= step.entered;
        role.progresses |= step.progress;
        role.ends |= !state.pool.contains_key(&turn.thread);
    }
    roles
}

/// What a role does, without its subject. Verbs are written `is|are`, for one thread and for several.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Activity {
    /// The parts of the sentence, and after each a verb.
    sentence: Vec<(&'static str, String)>,
    places: Vec<(Span, &'static str, String)>,
}

fn activity(program: &Program, lines: &LineIndex, role: &Role) -> Activity {
    let mut spans: Vec<Span> = role.positions.iter().map(|&position| program.node(position).span).collect();
    spans.sort();
    spans.dedup();
    let (first, last) = (lines.line(spans[0].start), lines.line(spans[spans.len() - 1].start));
    let place = if first == last { format!("line {first}") } else { format!("lines {first}–{last}") };
    let (position, (within, calls)) = (role.thread.position, calls(program, lines, &role.thread));
    let wait = program.code.wait_at(position).filter(|_| !role.passes && !role.ends);
    let (main, label) = match (wait, &spans[..]) {
        _ if role.ends => {
            let verb = "is forked and ends|are forked and end";
            ((verb, format!(" again and again, {place}")), (spans[0], verb, " in each round".into()))
        }
        (Some(wait), _) => {
            let (command, line) = (program.one_line(wait.span), lines.line(wait.span.start));
            let lock = program.awaited_lock(&role.thread).map(|cell| program.code.cell_name(cell));
            let lock =
                lock.filter(|name| !command.contains(name)).map(|name| format!(", waiting for `{name}`"));
            let lock = lock.unwrap_or_default();
            let sentence = format!(" blocked in `{command}`, line {line}{within}{lock}");
            (("is|are", sentence), (wait.span, "is|are", format!(" blocked here{lock}")))
        }
        (None, &[span]) if program.node(position).rule == Some(Rule::Noncritical) && !role.enters => (
            ("stays|stay", format!(" in the noncritical section, {place}")),
            (span, "stays|stay", " here".into()),
        ),
        (None, &[span]) if !role.enters && !role.progresses => {
            let is_bare_loop = matches!(program.node(position).op, Op::Loop { next } if next == position);
            let command = if is_bare_loop { "loop skip".into() } else { program.command(position) };
            (
                ("spins|spin", format!(" at `{command}`, {place}{within}")),
                (span, "spins|spin", " here".into()),
            )
        }
        (None, _) => {
            let span = role.waits_at.map_or(spans[0], |position| program.node(position).span);
            (("goes|go", format!(" round the loop at {place}")), (span, "goes|go", " round this loop".into()))
        }
    };
    let mut activity = Activity { sentence: vec![main], places: vec![label] };
    if role.enters {
        activity.sentence.push(("enters|enter", " the critical section again and again".into()));
    } else if role.progresses {
        activity.sentence.push(("makes|make", " `progress` again and again".into()));
    } else if wait.is_some() || spans.len() == 1 && !role.ends {
        let held = program
            .held_by(&role.thread)
            .into_iter()
            .map(|cell| format!("`{}`", program.code.cell_name(cell)));
        let held: Vec<String> = held.collect();
        activity
            .sentence
            .extend((!held.is_empty()).then(|| ("holds|hold", format!(" {}", brief_list(&held, "more")))));
        activity
            .places
            .extend(calls.into_iter().map(|(span, call)| (span, "is|are", format!(" in `{call}`"))));
    }
    activity
}

/// One sentence for each group of threads that do the same.
pub fn in_cycle(program: &Program, start: &State, cycle: &[Turn]) -> Wording {
    let (lines, roles) = (LineIndex::new(&program.source.text), roles(program, start, cycle));
    // Putting a role into words is slow, and a paper program may have 100,000 threads that are alike.
    let mut alike = BTreeMap::<_, Vec<(ThreadId, &Role)>>::new();
    for (&id, role) in &roles {
        let flags = [role.passes, role.enters, role.progresses, role.ends];
        let key = (role.thread.position, &role.thread.locals, &role.positions, role.waits_at, flags);
        alike.entry(key).or_default().push((id, role));
    }
    let mut groups = BTreeMap::<Activity, Vec<(ThreadId, &Thread)>>::new();
    for members in alike.values() {
        let group = groups.entry(activity(program, &lines, members[0].1)).or_default();
        group.extend(members.iter().map(|(id, role)| (*id, &role.thread)));
    }
    let mut groups = Vec::from_iter(groups);
    groups.iter_mut().for_each(|(_, threads)| threads.sort_by_key(|(id, _)| *id));
    groups.sort_by_key(|(_, threads)| threads[0].0);

    let (mut sentences, mut places) = (vec![], vec![]);
    for (activity, threads) in groups.iter().take(LISTED) {
        let who = names_of(program, start, threads);
        let agreeing = |verbs: &'static str| {
            let (singular, plural) = verbs.split_once('|').expect("a verb has two forms");
            verb(threads, singular, plural)
        };
        let parts: Vec<_> =
            activity.sentence.iter().map(|(verbs, rest)| format!("{}{rest}", agreeing(verbs))).collect();
        sentences.push(format!("{} {}.", sentence_start(&who), join(&parts, ", and ")));
        let labels = activity.places.iter();
        places.extend(labels.map(|(span, verbs, rest)| (*span, format!("{who} {}{rest}", agreeing(verbs)))));
    }
    match groups.iter().skip(LISTED).map(|(_, threads)| threads.len()).sum() {
        0 => {}
        1 => sentences.push("One more thread never ends either.".into()),
        more => sentences.push(format!("{} more threads never end either.", thousands(more))),
    }
    (sentences.join(" "), places)
}
