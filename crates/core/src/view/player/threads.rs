//! The thread cards.

use serde::Serialize;

use super::Session;
use super::choice::Choice;
use super::waiting::Waiting;
use crate::annotated::Refusal;
use crate::logic::{Bundle, Place};
use crate::run::values::{self, Named};
use crate::run::{Mode, Move, explain_refusal};
use crate::semantics::program::Op;
use crate::semantics::{Position, Program, Thread, ThreadId};
use crate::signals::Wait;
use crate::syntax::Span;
use crate::syntax::ast::MemoryModel;
use crate::wire::diagnostic::Range;
use crate::wire::run::{Ghost, Share};

const CARDS: usize = 120;
const CONTINUATION_ROOM: usize = 64;
/// How many values, signals or threads one line of a card lists.
const LISTED: usize = 12;

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct ThreadView {
    pub id: u32,
    /// The continuation, one command at a time.
    pub commands: Vec<String>,
    pub range: Range,
    /// By which the outline's assertion for it is found.
    pub position: u32,
    /// Real steps of others since its last.
    pub waited: u64,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub locals: Vec<Named>,
    /// `P[1]` or `consumer(2)`. Without one, it goes by its ID.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// The calls that it is in, outermost first, apart from the one that it is named after.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub calls: Vec<String>,
    /// Whether it is in a critical section, or trying to enter one.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "typescript", tsify(type = r#""critical" | "trying""#))]
    pub section: Option<&'static str>,
    /// The mutexes that it holds.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub holds: Vec<String>,
    /// Where each access is a step: what it has read for this command, and the access that comes next.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub read: Vec<Named>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub access: Option<Range>,
    /// Its store buffer, oldest write first. Only `tso` has one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub buffer: Option<Vec<Named>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub choice: Option<Choice>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub waiting: Option<Waiting>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ghost: Option<GhostView>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub owes: Option<Owes>,
}

/// A thread of an annotated run of a paper program.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct GhostView {
    pub held: Share,
    pub at_fork: bool,
    /// The ghost step that a guided run takes next.
    pub pending: Option<Ghost>,
    pub claim: Option<ClaimView>,
    /// The threads whose obligations a waiting thread's credit relies on.
    pub counts_on: Vec<u32>,
    pub stuck: Option<Stuck>,
    pub safe: Option<bool>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct ClaimView {
    pub text: String,
    /// Empty if the assertion was inferred.
    pub range: Range,
    pub holds: bool,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct Stuck {
    pub why: String,
    pub for_good: bool,
}

/// A thread of an annotated run of a program with signals.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct Owes {
    pub signals: Vec<String>,
    pub more: usize,
    /// The signal that it waits for, and who owes that.
    pub waits_for: Option<(String, u32)>,
}

pub(super) struct Page {
    pub threads: Vec<ThreadView>,
    pub earlier: Option<ThreadId>,
    pub later: Option<ThreadId>,
}

pub(super) fn page(session: &Session, first: ThreadId) -> Page {
    let (program, now) = (session.run().program(), session.run().now());
    let pool = &now.state.pool;
    let first = if pool.len() > CARDS && pool.range(first..).next().is_some() { first } else { 0 };
    let debtors: Vec<_> = now.ledger.iter().flat_map(|ledger| ledger.debtors()).take(LISTED).collect();
    let waits = now.owners.as_ref().map(|owners| owners.waits(program, &now.state)).unwrap_or_default();
    let card = |(&id, thread): (&ThreadId, &Thread)| ThreadView {
        id,
        commands: program.continuation_commands(thread.position, CONTINUATION_ROOM),
        range: session.locator.range(place_of(program, thread.position)),
        position: thread.position,
        waited: now.waits.of(id),
        locals: values::locals(program, thread),
        name: now.names.given(id).map(ToString::to_string),
        section: match program.source.sites.get(thread.position as usize) {
            Some(site) if site.critical => Some("critical"),
            _ => program.code.is_trying(thread).then_some("trying"),
        },
        calls: calls(program, thread),
        holds: program
            .held_by(thread)
            .into_iter()
            .take(LISTED)
            .map(|mutex| program.code.cell_name(mutex))
            .collect(),
        read: values::read_so_far(program, thread),
        access: program.next_access(thread).map(|span| session.locator.range(span)),
        buffer: matches!(program.code.model, MemoryModel::Tso { .. })
            .then(|| values::buffer(program, thread)),
        choice: Choice::of(program, now, thread),
        waiting: Waiting::of(session, thread),
        ghost: now.held(id).map(|held| ghost(session, id, thread.position, held, &debtors)),
        owes: owes(session, id, &waits),
    };
    Page {
        threads: pool.range(first..).take(CARDS).map(card).collect(),
        earlier: pool.range(..first).rev().take(CARDS).last().map(|(&id, _)| id),
        later: pool.range(first..).nth(CARDS).map(|(&id, _)| id),
    }
}

fn calls(program: &Program, thread: &Thread) -> Vec<String> {
    let name = program.thread_name(thread);
    let calls = program.calls_of(thread).into_iter().map(|(call, _)| call).enumerate();
    let names_it = |call: &str| {
        name.as_ref()
            .is_some_and(|name| name.contains('(') && name.split('(').next() == call.split('(').next())
    };
    calls.filter(|(depth, call)| *depth > 0 || !names_it(call)).map(|(_, call)| call).take(LISTED).collect()
}

/// Where the editor shows a thread: before a sequence, at its first command.
fn place_of(program: &Program, mut position: Position) -> Span {
    while let Op::Seq { next } = program.node(position).op {
        position = next;
    }
    program.node(position).span
}

fn ghost(
    session: &Session,
    id: ThreadId,
    position: Position,
    held: Bundle,
    debtors: &[ThreadId],
) -> GhostView {
    let run = session.run();
    let op = &run.program().node(position).op;
    let pending = match run.propose(id.into()) {
        Move::Intro { .. } => Some(Ghost::Intro),
        Move::Cancel { .. } => Some(Ghost::Cancel),
        Move::Step { .. } => None,
    };
    let refusal = Refusal::of_real_step(op, held, Bundle::default());
    let guide = run.guide().filter(|_| run.mode() == Mode::Guided);
    let claim = guide.and_then(|guide| guide.assertion(position, held)).map(|claim| ClaimView {
        text: claim.assertion.to_string(),
        range: session.locator.range(match claim.place {
            Place::Written(span) => span,
            Place::Unwritten(_, offset) => Span { start: offset, end: offset },
        }),
        holds: held.satisfies(&claim.assertion),
    });
    GhostView {
        held: held.into(),
        at_fork: matches!(op, Op::Fork(_)),
        pending,
        claim,
        counts_on: if matches!(op, Op::Loop { .. }) && refusal.is_none() { debtors.to_vec() } else { vec![] },
        stuck: refusal.filter(|_| pending.is_none()).map(|refusal| Stuck {
            why: explain_refusal(id, &refusal),
            for_good: Refusal::way_out(op, held).is_none(),
        }),
        safe: session.player.is_safe(id),
    }
}

fn owes(session: &Session, id: ThreadId, waits: &[Wait]) -> Option<Owes> {
    let program = session.run().program();
    let owners = session.run().now().owners.as_ref().filter(|_| program.annotations.has_written_signals())?;
    let mut signals = owners.owes(program, id);
    let more = signals.split_off(signals.len().min(LISTED)).len();
    let waits_for =
        waits.iter().find(|wait| wait.thread == id).and_then(|wait| wait.signal.clone().zip(wait.owner));
    Some(Owes { signals, more, waits_for })
}
