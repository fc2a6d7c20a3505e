//! The last move, as an instance of its rule.

use serde::Serialize;

use super::Session;
use crate::annotated::{Premise, premises};
use crate::logic::Bundle;
use crate::run::{Record, Run, narrate};
use crate::semantics::{Dialect, ThreadId};
use crate::wire::diagnostic::Range;
use crate::wire::run::Share;

const CONTINUATION_ROOM: usize = 28;
const LISTED: usize = 4;

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct LastMove {
    pub thread: u32,
    #[cfg_attr(feature = "typescript", tsify(type = "string"))]
    pub rule: &'static str,
    pub sentence: String,
    /// The code that ran, or the part of it that faulted. A ghost step and a flush have none.
    pub range: Option<Range>,
    /// What the rule asked of the bundle, or what the step found in memory.
    pub premises: Vec<String>,
    pub before: Configuration,
    /// The thread afterwards, and its child. Empty if it ended.
    pub after: Vec<Configuration>,
    /// The rule of the signal logic that the step broke.
    pub breach: Option<String>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Configuration {
    pub thread: u32,
    pub held: Option<Share>,
    pub continuation: String,
}

impl LastMove {
    pub(super) fn of(session: &Session) -> Option<Self> {
        let run = session.run();
        let (program, now, record) = (run.program(), run.now(), run.past().last()?);
        let (id, step) = (record.taken.thread(), now.last_step.as_ref());
        let configuration = |thread: ThreadId, position, held: Option<Bundle>| Configuration {
            thread,
            held: held.map(Into::into),
            continuation: program.continuation(
                position,
                if program.dialect == Dialect::Paper { CONTINUATION_ROOM } else { 1 },
            ),
        };
        let fault = step.and_then(|step| step.fault);
        let after = [id].into_iter().chain(record.forked).filter(|_| fault.is_none());
        let after =
            after.filter_map(|id| Some(configuration(id, now.state.pool.get(&id)?.position, now.held(id))));
        let ran = step
            .filter(|_| !record.taken.is_flush())
            .map(|step| fault.and_then(|fault| fault.position).unwrap_or(step.position));
        Some(Self {
            thread: id,
            rule: record.rule,
            sentence: narrate(run)?,
            range: ran.map(|position| session.locator.range(program.node(position).span)),
            premises: if now.ledger.is_some() { asked(run, record) } else { found(run) },
            before: configuration(id, record.position, now.ledger.as_ref().map(|_| record.held)),
            after: after.collect(),
            breach: now
                .owners
                .as_ref()
                .and_then(|owners| owners.breach())
                .map(|breach| breach.message.clone()),
        })
    }
}

fn asked(run: &Run, record: &Record) -> Vec<String> {
    let Bundle { obligations, credits } = record.held;
    let of_real_step =
        || premises(&run.program().node(record.position).op, record.taken.share().unwrap_or_default());
    let all = record.taken.ghost_step().map_or_else(of_real_step, |ghost| ghost.premises());
    let words = |premise| match premise {
        Premise::NoObligation => vec!["obligations = 0".into()],
        Premise::Obligation => vec![format!("obligations = {obligations} ≥ 1")],
        Premise::Credit => vec![format!("credits = {credits} ≥ 1")],
        Premise::Share(share) => vec![
            format!(
                "obligations: {obligations} = {} kept + {} given",
                obligations - share.obligations,
                share.obligations
            ),
            format!("credits: {credits} = {} kept + {} given", credits - share.credits, share.credits),
        ],
    };
    all.into_iter().flat_map(words).collect()
}

fn found(run: &Run) -> Vec<String> {
    let reads = run.now().last_reads(run.program()).take(LISTED + 1).enumerate();
    let words = |(index, (read, is_own))| match is_own {
        _ if index == LISTED => "…".into(),
        true => format!("{read} in its own buffer"),
        false => format!("{read}"),
    };
    reads.map(words).collect()
}
