//! A step that breaks a rule, in a view or in a real run.

use super::words::{code_list, declaration_span, fork_at, head, name, quote, written};
use super::{Explainer, Rejection};
use crate::semantics::program::Owing;
use crate::semantics::{Fault, Position};
use crate::signals::trusted::meaning::{Member, Signals};
use crate::signals::trusted::rules::{Annotation, Breach};
use crate::signals::trusted::set::Set;
use crate::signals::trusted::threads::MAIN;
use crate::signals::trusted::views::{Origin, ViewId};
use crate::syntax::{Diagnostic, Span};
use crate::words::capital;

/// A thread just before the step.
pub struct Scene<'a> {
    pub signals: &'a Signals<'a>,
    pub who: String,
    pub position: Position,
    pub owed: &'a Set,
    pub unset: &'a Set,
}

impl Scene<'_> {
    pub fn diagnostic(&self, breach: &Breach) -> Diagnostic {
        match breach {
            Breach::SetsUnowed(member) => self.sets_unowed(*member),
            Breach::GivesUnowed { clause, index } => self.gives_unowed(self.clause(*clause), *index),
            Breach::EndsOwing => self.ends_owing(),
            Breach::ForkInLoop => self.fork_in_loop(),
            Breach::SignalFaults(annotation, fault) => self.signal_faults(*annotation, fault),
        }
    }

    fn span(&self) -> Span {
        head(self.signals.program, self.position)
    }

    fn clause(&self, clause: usize) -> &Owing {
        &self.signals.program.annotations.owing(self.position)[clause]
    }

    fn owes(&self) -> String {
        code_list(self.signals, self.owed)
    }

    fn point_at_declaration(&self, diagnostic: Diagnostic, member: Member) -> Diagnostic {
        let (program, (signal, _)) = (self.signals.program, self.signals.describe(member));
        let meaning = match written(program, &signal.name).and_then(|written| written.means) {
            Some(means) => format!("is set while `{}` holds", quote(program, means.span)),
            None => "is never set".into(),
        };
        diagnostic
            .label(declaration_span(program, signal), format!("`{}` {meaning}", name(self.signals, member)))
    }

    fn sets_unowed(&self, member: Member) -> Diagnostic {
        let (signal, who, owes) = (name(self.signals, member), &self.who, self.owes());
        let only = if self.owed.is_empty() { "" } else { "only " };
        let message = format!(
            "This step sets `{signal}`, but {who} owes {only}{owes}. Only the thread that owes a signal may set it."
        );
        self.point_at_declaration(Diagnostic::error("sets-unowed", self.span(), message), member)
    }

    fn gives_unowed(&self, owing: &Owing, index: Option<i64>) -> Diagnostic {
        let signal = &self.signals.program.annotations.signals[owing.signal as usize];
        let named = self.signals.named(owing.signal, index);
        let text = index.map_or(signal.name.clone(), |index| format!("{}[{index}]", signal.name));
        let error = |message| Diagnostic::error("gives-unowed", owing.span, message);
        let Some(first) = named.first() else {
            let members = match signal.family {
                Some((low, high)) if low <= high => format!("has only the members {low} to {high}"),
                _ => "has no members".into(),
            };
            return error(format!(
                "This fork hands over `{text}`, but the family `{}` {members}.",
                signal.name
            ))
            .label(declaration_span(self.signals.program, signal), "the family is declared here");
        };
        let is_whole_family = index.is_none() && signal.family.is_some();
        let what = if is_whole_family { "any member of it" } else { "it" };
        let error = error(format!(
            "This fork hands over `{text}`, but {} does not owe {what}: it owes {}. A fork hands over only what the parent owes.",
            self.who,
            self.owes()
        ));
        if !named.meets(self.unset) {
            self.point_at_declaration(error, first).hint(format!(
                "`{text}` is set here, so nobody owes it. If it stands for a lock, leave it out: the step that unsets a signal takes it on. \
                 Otherwise its meaning may be the wrong way round: it should hold once the wait is over."
            ))
        } else if is_whole_family {
            error.hint(format!(
                "A bare `{text}` hands over every member at once. To give each child one, write `{text}[i]`."
            ))
        } else {
            error.hint(format!(
                "Another thread owes `{text}` by now, and a signal has only one owner. Give each thread a signal of its own."
            ))
        }
    }

    fn ends_owing(&self) -> Diagnostic {
        let message = format!(
            "{} ends while it still owes {}. A thread must end owing nothing, unless by `exit`.",
            capital(&self.who),
            self.owes()
        );
        let error = Diagnostic::error("ends-owing", self.span(), message);
        let Some(member) = self.owed.first() else { return error };
        let signal = name(self.signals, member);
        self.point_at_declaration(error, member).hint(match self.signals.describe(member).0.means {
            Some(_) => format!("Set `{signal}` on every path to the end, or hand it to the thread that does, with `fork owing`."),
            None => format!("Nothing sets `{signal}`, so its owner must reach `exit` or run for ever. Hand it to such a thread."),
        })
    }

    fn fork_in_loop(&self) -> Diagnostic {
        let message = "This `fork` is inside a loop, so it might make threads without end. A proof with signals needs finitely many.";
        let mut error = Diagnostic::error("fork-in-loop", self.span(), message)
            .hint("Fork from a `for`, which has a fixed number of rounds, and let each thread loop instead.");
        let around = fork_at(self.signals.program, self.position).and_then(|fork| fork.in_loop);
        error.labels.extend(around.map(|span| (span, "the loop around it".into())));
        error
    }

    fn signal_faults(&self, annotation: Annotation, fault: &Fault) -> Diagnostic {
        let program = self.signals.program;
        let part = |member, word: &str| {
            let (signal, _) = self.signals.describe(member);
            let expr = written(program, &signal.name)
                .and_then(|it| if word == "level" { it.level } else { it.means });
            (
                expr.map_or(signal.span, |expr| expr.span),
                format!("The {word} of `{}`", name(self.signals, member)),
            )
        };
        let (span, what) = match annotation {
            Annotation::Meaning(member) => part(member, "meaning"),
            Annotation::Level(member) => part(member, "level"),
            Annotation::Index { clause } => (self.clause(clause).span, "This `owing` index".into()),
        };
        let message = format!("{what} cannot be evaluated: {}.", fault.describe(program));
        Diagnostic::error("signal-faults", span, message)
            .hint("A fault in an annotation does not end the program. Guard the expression with `&&`, `||` or `c ? a : b`.")
    }
}

impl Explainer<'_> {
    pub fn breach(&self, breach: &Breach, view: Option<ViewId>) -> (Diagnostic, Rejection) {
        let (signals, nothing) = (self.signals(), Set::default());
        let private = view.map(|view| self.views.private(view));
        let scene = Scene {
            signals: &signals,
            who: self.who(private.map_or(MAIN, |private| private.identity)),
            position: private.map_or(self.program.code.entry, |private| private.thread.position),
            owed: private.map_or(&nothing, |private| &private.owed),
            unset: view.map_or(&nothing, |view| &self.views.site(view).reading.unset),
        };
        let mut error = scene.diagnostic(breach);
        match (breach, view) {
            (Breach::SetsUnowed(member), Some(view)) => error.hints.push(self.how_to_owe(view, *member)),
            (Breach::EndsOwing, Some(view)) => {
                error.labels.extend(scene.owed.first().and_then(|it| self.taken_on(view, it)))
            }
            (Breach::SignalFaults(Annotation::Meaning(_) | Annotation::Level(_), _), _) => {
                let memory = self.memory_text(&self.views.last_read, None);
                error.hints.insert(0, format!("It faults in the memory `{memory}`."));
                error
                    .labels
                    .extend(view.map(|view| (self.node(view).span, "this step leads to that memory".into())));
            }
            _ => {}
        }
        (error, self.rejection(scene.who, view, &[]))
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
        let signal = name(&self.signals(), member);
        self.ancestry(view).find_map(|(_, origin)| match origin {
            Origin::Fork(from) => Some((self.head(from), format!("it is handed `{signal}` here"))),
            Origin::Step(from) if !self.views.private(from).owed.contains(member) => Some((
                self.head(from),
                format!("this step unsets `{signal}`, so from here on the thread owes it"),
            )),
            _ => None,
        })
    }

    fn how_to_owe(&self, view: ViewId, member: Member) -> String {
        let signal = name(&self.signals(), member);
        let last_owned = self.ancestry(view).find_map(|(_, origin)| match origin {
            Origin::Step(from) | Origin::Fork(from) if self.views.private(from).owed.contains(member) => {
                Some((origin, from))
            }
            _ => None,
        });
        let fork_line = |from| {
            fork_at(self.program, self.views.private(from).thread.position)
                .map(|_| self.line(self.node(from).span))
        };
        match last_owned.and_then(|(origin, from)| Some((origin, fork_line(from)?))) {
            Some((Origin::Fork(_), line)) => {
                format!(
                    "The parent keeps `{signal}` at the fork on line {line}. If this thread is always the one to set it, \
                     hand it over there with `owing`. If either may, give each a signal of its own."
                )
            }
            Some((_, line)) => format!(
                "The fork on line {line} hands `{signal}` to another thread. If either may cause the event, give each a \
                 signal of its own, over a variable that it updates in the same `atomic`."
            ),
            None => format!(
                "Another thread's step unset `{signal}`, so that thread owes it. Choose a meaning under which the thread \
                 that unsets a signal is the one that sets it again, or give each thread a signal of its own."
            ),
        }
    }
}
