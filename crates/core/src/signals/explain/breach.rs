//! A view whose step breaks a rule, and how its thread came to owe what it does.

use busywait_kernel::certificate::Bag;

use super::scene::Scene;
use super::words::name;
use super::{Explainer, Rejection};
use crate::semantics::program::Meaning;
use crate::signals::views::closure::{Origin, ViewId};
use crate::signals::views::meaning::{Annotation, Breach, Member};
use crate::syntax::{Diagnostic, Span};

const START_SET: &str = "If the thread is chosen only during the run, as with a lock, use a meaning that is true at the \
                         start, and that this thread makes false when it takes its turn.";

impl Explainer<'_> {
    pub fn breach(&self, breach: &Breach, view: Option<ViewId>) -> (Diagnostic, Rejection) {
        let nothing = Bag::default();
        let scene = Scene {
            signals: &self.signals,
            thread: view.map(|view| (self.who(view), self.views.private(view).thread.position)),
            owed: view.map_or(&nothing, |view| &self.views.private(view).owed),
            counts: view
                .map(|view| self.views.site(view))
                .or(self.views.sites.first())
                .map_or(&nothing, |it| &it.counts),
        };
        let mut error = scene.diagnostic(breach);
        match (breach, view) {
            (Breach::SetsUnowed { member, .. }, Some(view)) => {
                error.hints.extend(self.how_to_owe(view, *member))
            }
            (Breach::EndsOwing(owed), Some(view)) => {
                error.labels.extend(owed.members().next().and_then(|member| self.taken_on(view, member)));
            }
            (
                Breach::Faults(Annotation::Meaning(_) | Annotation::Level(_), _)
                | Breach::Negative(Annotation::Meaning(_), _),
                _,
            ) => {
                error.hints.insert(
                    0,
                    format!(
                        "That happens in the memory `{}`.",
                        self.memory_text(&self.views.last_read, None)
                    ),
                );
                error
                    .labels
                    .extend(view.map(|view| (self.node(view).span, "this step leads to that memory".into())));
            }
            _ => {}
        }
        (error, self.rejection(view, &[]))
    }

    /// The views that lead to `view`, from the last back to the first.
    pub(super) fn ancestry(&self, view: ViewId) -> impl Iterator<Item = (ViewId, Origin)> {
        let with_origin = |view: ViewId| (view, self.views.origins[view as usize]);
        std::iter::successors(Some(with_origin(view)), move |&(_, origin)| match origin {
            Origin::Start => None,
            Origin::Step(from) | Origin::Fork(from) | Origin::Interference(from, _) => {
                Some(with_origin(from))
            }
        })
    }

    /// Where the thread of `view` came to owe `member`, unless it has from the start.
    pub(super) fn taken_on(&self, view: ViewId, member: Member) -> Option<(Span, String)> {
        let (signal, is_built_in) =
            (name(&self.signals, member), self.signals.signal(member).built_in.is_some());
        let (span, label) = self.ancestry(view).find_map(|(_, origin)| match origin {
            Origin::Fork(from) => {
                Some((self.head(from), (!is_built_in).then(|| format!("it is handed `{signal}` here"))))
            }
            Origin::Step(from) if !self.views.private(from).owed.contains(member) => {
                let label = match self.signals.signal(member).meaning {
                    _ if is_built_in => format!("it takes `{signal}` here"),
                    Meaning::Counts(_) => format!(
                        "this step raises the count of `{signal}`, so from here on the thread owes it"
                    ),
                    _ => format!("this step unsets `{signal}`, so from here on the thread owes it"),
                };
                Some((self.head(from), Some(label)))
            }
            _ => None,
        })?;
        Some((span, label?))
    }

    fn how_to_owe(&self, view: ViewId, member: Member) -> Option<String> {
        let (text, signal) = (name(&self.signals, member), self.signals.signal(member));
        signal.built_in.is_none().then_some(())?;
        if matches!(signal.meaning, Meaning::Counts(_)) {
            return Some(format!(
                "A thread gets an obligation by raising the count itself, or at its start: `owing {text}` gives it one, and \
                 `owing 2 * {text}` two."
            ));
        }
        let last_owned = self.ancestry(view).find_map(|(to, origin)| match origin {
            Origin::Step(from) | Origin::Fork(from) if self.views.private(from).owed.contains(member) => {
                Some((origin, from))
            }
            Origin::Start if self.views.site(to).counts.contains(member) => Some((origin, to)),
            _ => None,
        });
        let forks = |from| self.views.successors(from).iter().flatten().any(|it| it.child.is_some());
        Some(match last_owned {
            Some((Origin::Start, _)) => format!(
                "`{text}` starts unset. If this thread is always the one to set it, write `owing {text}` in its declaration. \
                 {START_SET}"
            ),
            Some((Origin::Fork(_), from)) => format!(
                "The parent keeps `{text}` at the fork on line {}. If this thread is always the one to set it, hand it over \
                 there with `owing`. {START_SET}",
                self.line(self.node(from).span)
            ),
            Some((_, from)) if forks(from) => format!(
                "The fork on line {} hands `{text}` to another thread. {START_SET} If several threads may cause one \
                 event, give each a signal of its own, over a ghost variable that it sets in the same step.",
                self.line(self.node(from).span)
            ),
            _ => format!(
                "Another thread's step unset `{text}`, so that thread owes it. Choose a meaning with which the thread that \
                 unsets a signal is also the one that sets it."
            ),
        })
    }
}
