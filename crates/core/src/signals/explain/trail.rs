//! The views that lead to a rejection, written out.

use std::fmt;

use super::Explainer;
use super::source::head;
use super::words::{names, quote};
use crate::semantics::program::{Op, Variable, VariableKind};
use crate::signals::views::closure::{EffectId, Origin, ViewId};
use crate::syntax::Span;
use crate::words::capital;

/// Views shown before the problem, and as many again round a cycle.
const SHOWN_VIEWS: usize = 12;
const SHOWN_VARIABLES: usize = 8;
const SHOWN_ELEMENTS: usize = 10;
const SHOWN_SIGNALS: usize = 6;

/// The views behind one error. They need not form a run: a view may see another thread's step at any
/// time when the memory and the obligations fit.
#[derive(Clone, Debug)]
pub struct Rejection {
    /// Whose views they are, as in "the main thread".
    pub thread: String,
    /// How many views come before `leading`.
    pub earlier: usize,
    /// They end with the view whose step breaks a rule, or where `cycle` starts.
    pub leading: Vec<ViewLine>,
    /// For `unjustified-loop`: once round, ending where it started.
    pub cycle: Vec<ViewLine>,
    /// How many more views the cycle has.
    pub later: usize,
}

#[derive(Clone, Debug)]
pub struct ViewLine {
    /// How the view came about, with code between backticks.
    pub event: String,
    /// The command that did it.
    pub span: Option<Span>,
    /// Whether that was another thread's.
    pub is_interference: bool,
    /// The shared memory and the locals, as `x = 1, y = 2`.
    pub values: String,
    pub owes: Vec<String>,
}

impl fmt::Display for Rejection {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if self.leading.is_empty() {
            return Ok(());
        }
        writeln!(out, "The views that lead {} there:", self.thread)?;
        if self.earlier > 0 {
            writeln!(out, "  ({} earlier)", self.earlier)?;
        }
        self.leading.iter().try_for_each(|line| write!(out, "{line}"))?;
        if !self.cycle.is_empty() {
            writeln!(out, "and then, again and again:")?;
        }
        self.cycle.iter().try_for_each(|line| write!(out, "{line}"))?;
        if self.later > 0 { writeln!(out, "  ({} more)", self.later) } else { Ok(()) }
    }
}

impl fmt::Display for ViewLine {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let owes = if self.owes.is_empty() { "nothing".into() } else { self.owes.join(", ") };
        let separator = if self.values.is_empty() { "" } else { "; " };
        writeln!(out, "  {}\n      {}{separator}owes {owes}", self.event, self.values)
    }
}

impl Explainer<'_> {
    pub(super) fn rejection(&self, last: Option<ViewId>, cycle: &[(ViewId, Origin)]) -> Rejection {
        let mut ancestry = last.into_iter().flat_map(|view| self.ancestry(view));
        let mut leading: Vec<_> = ancestry.by_ref().take(SHOWN_VIEWS).collect();
        // What the parent did before the fork is beside the point, unless that was to hand something over.
        let birth = leading.iter().position(|(_, origin)| matches!(origin, Origin::Fork(_)));
        leading.truncate(birth.map_or(SHOWN_VIEWS, |birth| birth + 1));
        let is_own = |(_, origin): &(ViewId, Origin)| !matches!(origin, Origin::Fork(_) | Origin::Start);
        let is_cut = leading.last().is_some_and(is_own);
        Rejection {
            thread: last.map_or("the main thread".into(), |view| self.who(view)),
            earlier: if is_cut { ancestry.take_while(is_own).count() + 1 } else { 0 },
            leading: leading.iter().rev().map(|&(view, origin)| self.view_line(view, origin)).collect(),
            cycle: cycle
                .iter()
                .take(SHOWN_VIEWS)
                .map(|&(view, origin)| self.view_line(view, origin))
                .collect(),
            later: cycle.len().saturating_sub(SHOWN_VIEWS),
        }
    }

    pub(super) fn head(&self, view: ViewId) -> Span {
        head(self.program, self.views.private(view).thread.position)
    }

    fn command(&self, view: ViewId) -> String {
        let span = self.head(view);
        let verb =
            if matches!(self.node(view).op, Op::Await { .. } | Op::Branch { .. }) { "tests" } else { "runs" };
        format!("{verb} `{}` (line {})", quote(self.program, span), self.line(span))
    }

    fn view_line(&self, view: ViewId, origin: Origin) -> ViewLine {
        let (event, source, from) = match origin {
            Origin::Start => ("It starts".into(), None, None),
            Origin::Fork(from) => {
                (format!("It is forked on line {}", self.line(self.head(from))), Some(from), None)
            }
            Origin::Step(from) => (format!("It {}", self.command(from)), Some(from), Some(from)),
            Origin::Interference(from, effect) => {
                let witness = self.witness(effect, from);
                let who = capital(&self.who(witness));
                (format!("{who} {}", self.command(witness)), Some(witness), Some(from))
            }
        };
        let memory = self.memory_text(self.views.memory(view), from.map(|from| self.views.memory(from)));
        let values = [memory].into_iter().filter(|text| !text.is_empty()).chain(self.locals_text(view));
        let mut owes = names(&self.signals, &self.views.private(view).owed);
        if owes.len() > SHOWN_SIGNALS {
            owes.truncate(SHOWN_SIGNALS);
            owes.push("…".into());
        }
        ViewLine {
            event,
            span: source.map(|source| self.head(source)),
            is_interference: matches!(origin, Origin::Interference(..)),
            values: values.collect::<Vec<_>>().join(", "),
            owes,
        }
    }

    /// A view of another thread whose step is this effect.
    fn witness(&self, effect: EffectId, seen_from: ViewId) -> ViewId {
        let (witnesses, viewer) =
            (&self.views.makers[effect as usize].witnesses, self.views.private(seen_from));
        let reaches = |&witness: &ViewId| {
            self.views.identities.can_run_beside(
                self.views.private(witness).identity,
                viewer.identity,
                &viewer.forked,
            )
        };
        witnesses.iter().copied().find(reaches).unwrap_or(witnesses[0])
    }

    fn locals_text(&self, view: ViewId) -> Vec<String> {
        let thread = &self.views.private(view).thread;
        let is_exact = |slot| {
            self.views
                .abstraction
                .slice
                .as_ref()
                .is_none_or(|slice| slice.slots[thread.position as usize].contains(slot))
        };
        let named = self
            .program
            .locals_at(thread.position)
            .into_iter()
            .rev()
            .filter(|local| is_exact(local.slot))
            .filter_map(|local| {
                let value = *thread.locals.get(local.slot as usize)?;
                Some(format!("{} = {}", local.name.as_ref()?, self.program.code.show(local.ty, value)))
            });
        let mut texts: Vec<_> = named.take(SHOWN_VARIABLES).collect();
        texts.reverse();
        texts
    }

    /// Where there is too much to show, what has changed since `before` comes first.
    pub(super) fn memory_text(&self, memory: &[i64], before: Option<&[i64]>) -> String {
        let is_kept = |id: &u32| {
            let is_dropped =
                self.views.abstraction.slice.as_ref().is_some_and(|slice| !slice.variables.contains(*id));
            !is_dropped && self.program.code.variables[*id as usize].kind.is_shown()
        };
        let ids = (0..self.program.code.variables.len() as u32).filter(is_kept);
        let mut variables: Vec<&Variable> = ids.map(|id| &self.program.code.variables[id as usize]).collect();
        let before = before.unwrap_or(&self.program.code.initial_memory);
        let is_cut = variables.len() > SHOWN_VARIABLES;
        if is_cut {
            variables.sort_by_key(|variable| memory[variable.cells()] == before[variable.cells()]);
        }
        let text = |variable: &Variable| {
            let (name, values) = (&variable.name, &memory[variable.cells()]);
            let show = |value| match variable.kind {
                VariableKind::Mutex => if value == 0 { "free" } else { "held" }.into(),
                _ => self.program.code.show(variable.ty, value),
            };
            let changed = values.iter().zip(&before[variable.cells()]).position(|(now, then)| now != then);
            let shown: Vec<_> = values.iter().take(SHOWN_ELEMENTS).map(|&value| show(value)).collect();
            match (variable.length, changed) {
                (None, _) => format!("{name} = {}", shown[0]),
                _ if values.len() == shown.len() => format!("{name} = [{}]", shown.join(", ")),
                (_, Some(index)) => format!("{name}[{index}] = {}", show(values[index])),
                (_, None) => format!("{name} = [{}, …]", shown.join(", ")),
            }
        };
        let texts = variables.into_iter().take(SHOWN_VARIABLES).map(text).chain(is_cut.then(|| "…".into()));
        texts.collect::<Vec<_>>().join(", ")
    }
}
