//! What a guided run takes from an outline: its first bundle, its ghost steps and its splits.

use super::bundle::Bundle;
use super::outline::{Claim, CommandKind, Gap, MAIN, Outline, ThreadIndex};
use super::{check, explain, infer};
use crate::semantics::program::Op;
use crate::semantics::{Position, Program};
use crate::syntax::Diagnostic;

/// A number of ghost steps of one kind in a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ghosts {
    Intro(u64),
    Cancel(u64),
}

/// A thread keeps the credits that an assertion forgets, and under a rejected outline it may lack some that
/// an assertion claims. So every answer depends on the bundle that it really holds, and is a legal move.
#[derive(Clone, Debug)]
pub struct Guide {
    outline: Outline,
    initial: Bundle,
    /// For each position that a thread can reach.
    points: Vec<Option<Point>>,
}

#[derive(Clone, Copy, Debug)]
struct Point {
    thread: ThreadIndex,
    gap: usize,
    /// An ST-Seq step comes first, and ghost steps are taken as late as possible.
    is_seq: bool,
}

impl Guide {
    /// Fails if the precondition describes no thread. The program must be in the paper's language.
    pub fn new(program: &Program) -> Result<Self, Diagnostic> {
        let written = Outline::of(program);
        let initial =
            Bundle::least(&written.pre.assertion).ok_or_else(|| explain::no_initial_bundle(&written))?;
        check::within_limit(&written)?;
        let (outline, _) = infer::fill(&written);
        let points = points(&outline, program);
        Ok(Self { outline, initial, points })
    }

    /// The main thread's first bundle.
    pub fn initial(&self) -> Bundle {
        self.initial
    }

    /// The ghost steps before the real step at a position, for a thread that arrives there holding `held`.
    /// They are taken once, and not again on each round of a `loop skip`.
    pub fn ghost_steps(&self, position: Position, mut held: Bundle) -> Vec<Ghosts> {
        let Some(point) = self.points[position as usize].filter(|point| !point.is_seq) else { return vec![] };
        let mut steps = vec![];
        let mut move_to = |obligations: u64| {
            let pairs = held.obligations.abs_diff(obligations);
            if obligations > held.obligations {
                held = Bundle { obligations, credits: held.credits + pairs };
                steps.push(Ghosts::Intro(pairs));
            } else if pairs.min(held.credits) > 0 {
                let pairs = pairs.min(held.credits);
                held = Bundle { obligations: held.obligations - pairs, credits: held.credits - pairs };
                steps.push(Ghosts::Cancel(pairs));
            }
        };
        for bundle in self.gap(point).iter().filter_map(|claim| Bundle::least(&claim.assertion)) {
            move_to(bundle.obligations);
        }
        // Neither `loop skip` nor `done` allows an obligation, whatever the outline says.
        if matches!(self.command(point), None | Some(CommandKind::Loop)) {
            move_to(0);
        }
        steps
    }

    /// What a thread holding `held` gives its child at the fork at this position.
    pub fn share(&self, position: Position, held: Bundle) -> Bundle {
        let command = self.points[position as usize].and_then(|point| self.command(point));
        let Some(CommandKind::Fork(child)) = command else { return Bundle::default() };
        let start = Bundle::total(&self.outline.threads[child].gaps[0][0].assertion);
        Bundle {
            obligations: start.obligations.min(held.obligations),
            credits: start.credits.min(held.credits),
        }
    }

    /// The assertion at a thread's position: the one that describes its bundle best. Under a rejected
    /// outline it may not hold.
    pub fn assertion(&self, position: Position, held: Bundle) -> Option<&Claim> {
        let point = self.points[position as usize]?;
        let gap = self.gap(point);
        if point.is_seq {
            return gap.first();
        }
        // A thread that has made the pairs of the last written assertion has got there, whether or not it
        // has the credits that this claims.
        let is_reached =
            |last: &&Claim| last.span().is_some() && last.assertion.chunks() == [held.obligations];
        let holds = |claim: &&Claim| held.satisfies(&claim.assertion);
        gap.last().filter(is_reached).or_else(|| gap.iter().rfind(holds)).or(gap.last())
    }

    fn gap(&self, point: Point) -> &Gap {
        &self.outline.threads[point.thread].gaps[point.gap]
    }

    fn command(&self, point: Point) -> Option<CommandKind> {
        self.outline.threads[point.thread].commands.get(point.gap).map(|command| command.kind)
    }
}

fn points(outline: &Outline, program: &Program) -> Vec<Option<Point>> {
    let mut points = vec![None; program.code.nodes.len()];
    let mut pending = vec![(program.code.entry, MAIN, 0)];
    while let Some((position, thread, gap)) = pending.pop() {
        let op = &program.code.nodes[position as usize].op;
        points[position as usize] = Some(Point { thread, gap, is_seq: matches!(op, Op::Seq { .. }) });
        match (op, outline.threads[thread].commands.get(gap).map(|command| command.kind)) {
            (Op::Seq { next }, _) => pending.push((*next, thread, gap)),
            (Op::Fork(fork), Some(CommandKind::Fork(child))) => {
                pending.extend([(fork.next, thread, gap + 1), (fork.child, child, 0)]);
            }
            _ => {}
        }
    }
    points
}
