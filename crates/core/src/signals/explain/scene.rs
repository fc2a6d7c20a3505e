//! A step that breaks a rule, in a view or in a real run.

use busywait_kernel::certificate::Bag;

use super::source::{declaration_span, head, written};
use super::words::{code_list, name, quote, times};
use crate::semantics::Position;
use crate::semantics::program::{Meaning, Op, VariableKind};
use crate::signals::views::meaning::{Annotation, Breach, Member, Signals};
use crate::syntax::{Diagnostic, Span};
use crate::words::{capital, count};

/// A thread just before its step, or the start of the program.
pub struct Scene<'a> {
    pub signals: &'a Signals,
    /// Who it is, and where.
    pub thread: Option<(String, Position)>,
    pub owed: &'a Bag,
    pub counts: &'a Bag,
}

impl Scene<'_> {
    pub fn diagnostic(&self, breach: &Breach) -> Diagnostic {
        let program = &self.signals.program;
        match breach {
            Breach::SetsUnowed { member, amount } => self.sets_unowed(*member, *amount),
            Breach::GivesUnowed { clause, signal, indices, wanted, .. } if wanted.is_empty() => {
                self.names_no_member(*clause, *signal, indices)
            }
            Breach::GivesUnowed { clause, signal, indices, wanted, left } => {
                let is_bare = indices.len() < self.signals.declarations()[*signal as usize].indices.len();
                self.gives_unowed(*clause, is_bare, wanted, left)
            }
            Breach::EndsOwing(owed) => self.ends_owing(owed),
            Breach::ForkInLoop(fork) => self.fork_in_loop(*fork),
            Breach::Faults(annotation, fault) => {
                let (span, what) = self.annotation(*annotation, fault.position);
                let hint = match annotation {
                    Annotation::GhostCode => {
                        "Ghost code must never fault, because the real program goes on. Give the ghost variable a wider \
                         range, or none, or put the command under an `if`."
                    }
                    _ => {
                        "A fault in an annotation does not end the program. Guard the expression with `&&`, `||` or `c ? a : b`."
                    }
                };
                Diagnostic::error(
                    "signal-faults",
                    span,
                    format!("{what} faults: {}.", fault.describe(program)),
                )
                .hint(hint)
            }
            Breach::Negative(annotation, value) => {
                let (span, what) = self.annotation(*annotation, None);
                Diagnostic::error("signal-faults", span, format!("{what} is {value}, but a count cannot be below 0."))
                    .hint("Count the steps that are still to come, such as `N - finished`, and make sure that no more than those happen.")
            }
        }
    }

    fn span(&self) -> Span {
        self.thread.as_ref().map_or(Span::default(), |(_, position)| head(&self.signals.program, *position))
    }

    fn who(&self) -> &str {
        self.thread.as_ref().map_or("the program", |(who, _)| who)
    }

    fn is_mutex(&self, member: Member) -> bool {
        let variable = self.signals.signal(member).built_in;
        variable
            .is_some_and(|id| self.signals.program.code.variables[id as usize].kind == VariableKind::Mutex)
    }

    fn point_at_declaration(&self, diagnostic: Diagnostic, member: Member) -> Diagnostic {
        let (program, signal) = (&self.signals.program, self.signals.signal(member));
        let text = written(program, signal).and_then(|it| it.meaning).map(|span| quote(program, span));
        let meaning = match (&signal.meaning, text) {
            (Meaning::Never, _) => "is never set".into(),
            (Meaning::Means(_), Some(text)) => format!("is set while `{text}` holds"),
            (Meaning::Counts(_), Some(text)) => format!("has as many obligations as the value of `{text}`"),
            (_, None) => return diagnostic,
        };
        diagnostic
            .label(declaration_span(program, signal), format!("`{}` {meaning}", name(self.signals, member)))
    }

    fn sets_unowed(&self, member: Member, amount: u64) -> Diagnostic {
        let (signal, who) = (name(self.signals, member), self.who());
        let owes = format!(
            "{}{}",
            if self.owed.is_empty() { "" } else { "only " },
            code_list(self.signals, self.owed)
        );
        let message = match self.signals.signal(member).meaning {
            _ if self.is_mutex(member) => {
                format!("This step unlocks `{signal}`, but {who} may not be the one that holds it.")
            }
            Meaning::Counts(_) => format!(
                "This step lowers the count of `{signal}` by {amount}, but {who} owes {owes}. A thread may use up only \
                 the obligations that it owes."
            ),
            _ => format!(
                "This step sets `{signal}`, but {who} owes {owes}. Only the thread that owes a signal may set it."
            ),
        };
        self.point_at_declaration(Diagnostic::error("sets-unowed", self.span(), message), member)
    }

    fn giver(&self) -> &'static str {
        if self.thread.is_some() { "This fork hands over" } else { "This thread is to start with" }
    }

    fn names_no_member(&self, clause: Span, signal: u32, indices: &[(i64, i64)]) -> Diagnostic {
        let signal = &self.signals.declarations()[signal as usize];
        let range =
            |&(low, high): &(i64, i64)| if low == high { low.to_string() } else { format!("{low}..{high}") };
        let indices: Vec<String> = indices.iter().map(range).collect();
        let indices = if indices.is_empty() { String::new() } else { format!("[{}]", indices.join(", ")) };
        let ranges: Vec<String> =
            signal.indices.iter().map(|it| format!("{} to {}", it.low, it.high)).collect();
        let members = match signal.size() {
            0 => "has no members".into(),
            _ => format!("has only the members {}", ranges.join(" and ")),
        };
        let message =
            format!("{0} `{1}{indices}`, but the family `{1}` {members}.", self.giver(), signal.name);
        Diagnostic::error("gives-unowed", clause, message)
            .label(declaration_span(&self.signals.program, signal), "the family is declared here")
    }

    fn gives_unowed(&self, clause: Span, is_bare: bool, wanted: &Bag, left: &Bag) -> Diagnostic {
        let member = wanted.minus(left).members().next().or(wanted.members().next()).unwrap_or(0);
        let (signal, is_none_owed) = (self.signals.signal(member), is_bare && !wanted.meets(left));
        let text = if is_none_owed { signal.name.clone() } else { name(self.signals, member) };
        let (giver, amount, left) =
            (self.giver(), times(wanted.count(member), text.clone()), code_list(self.signals, left));
        let what = if is_none_owed {
            "any member of it"
        } else if amount == text {
            "it"
        } else {
            "that many"
        };
        let message = match &self.thread {
            Some((who, _)) => format!(
                "{giver} `{amount}`, but {who} does not owe {what}: it owes {left}. A fork hands over only what the parent owes."
            ),
            None => format!("{giver} `{amount}`, but what is left after the threads before it is {left}."),
        };
        let error = Diagnostic::error("gives-unowed", clause, message);
        match signal.meaning {
            Meaning::Counts(_) if !wanted.meets(self.counts) => self.point_at_declaration(error, member).hint(format!(
                "The count of `{text}` is 0 here, so nobody owes it. Count what is still to come, so that the count goes down \
                 to 0 when the wait is over. If it is meant to start at 0, remove it from `owing`: a thread that raises it will owe it."
            )),
            _ if !wanted.meets(self.counts) => self.point_at_declaration(error, member).hint(format!(
                "`{text}` is set here, so nobody owes it. Its meaning may be the wrong way round: it should hold once the wait \
                 is over. If it is meant to start set, remove it from `owing`: the thread that unsets it will owe it."
            )),
            Meaning::Counts(_) => self.point_at_declaration(error, member).hint(format!(
                "`{text}` has {} here, and all threads together cannot owe more than that.",
                count(self.counts.count(member), "obligation")
            )),
            _ if is_bare => {
                error.hint(format!("A bare `{text}` hands over every member at once. To give each thread one, write `{text}[i]`."))
            }
            _ => error.hint(format!(
                "Another thread already owes `{text}`, and it has only one obligation. For one that several threads share, \
                 declare it with `counts` in place of `means`."
            )),
        }
    }

    fn ends_owing(&self, owed: &Bag) -> Diagnostic {
        let (program, member) = (&self.signals.program, owed.members().next().unwrap_or(0));
        let (signal, text, owes) =
            (self.signals.signal(member), name(self.signals, member), code_list(self.signals, owed));
        let error =
            |span, message| self.point_at_declaration(Diagnostic::error("ends-owing", span, message), member);
        if self.thread.is_none() {
            let message = format!(
                "No thread owes {owes} at the start, and there is no main thread to keep what is left."
            );
            return Diagnostic::error("ends-owing", declaration_span(program, signal), message).hint(
                format!("Give it to the threads that will set it, as in `thread P owing {text} {{ … }}`. Or choose a meaning with which it starts set."),
            );
        }
        let who = capital(self.who());
        if self.is_mutex(member) {
            return error(
                self.span(),
                format!("{who} can end while it still holds `{text}`, and then nobody can take it again."),
            )
            .hint(format!("Unlock `{text}` on every path to the end."));
        }
        let message = format!(
            "{who} ends while it still owes {owes}. A thread must owe nothing when it ends, unless it ends by `exit`."
        );
        error(self.span(), message).hint(match signal.meaning {
            Meaning::Never => format!("Nothing sets `{text}`, so its owner must reach `exit` or run for ever. Hand it to such a thread."),
            Meaning::Means(_) => format!(
                "The meaning of `{text}` is false here. If another thread will make it true, hand `{text}` to that thread \
                 with `fork owing`. If none will, look again at the signal's declaration, and at each path to this end."
            ),
            Meaning::Counts(_) => format!(
                "Each obligation needs a step that lowers the count. Compare the count of `{text}` with the number of such \
                 steps, and hand each obligation to the thread that takes its step."
            ),
        })
    }

    fn fork_in_loop(&self, fork: Position) -> Diagnostic {
        let program = &self.signals.program;
        let message = "This `fork` is inside a loop, so it might make any number of threads. A proof with signals needs a finite number.";
        let mut error = Diagnostic::error("fork-in-loop", head(program, fork), message)
            .hint("Fork from a `for`, which has a fixed number of rounds, and let each thread loop instead.");
        if let Op::Fork(fork) = &program.node(fork).op {
            error.labels.extend(fork.in_loop.map(|span| (span, "the loop around it".into())));
        }
        error
    }

    fn annotation(&self, annotation: Annotation, position: Option<Position>) -> (Span, String) {
        let program = &self.signals.program;
        let (member, word) = match annotation {
            Annotation::Owing(clause) => return (clause, "This part of `owing`".into()),
            Annotation::GhostCode => {
                return (position.map_or(self.span(), |at| program.node(at).span), "This ghost code".into());
            }
            Annotation::Level(member) => (member, "level"),
            Annotation::Meaning(member)
                if matches!(self.signals.signal(member).meaning, Meaning::Counts(_)) =>
            {
                (member, "count")
            }
            Annotation::Meaning(member) => (member, "meaning"),
        };
        let signal = self.signals.signal(member);
        let is_level = matches!(annotation, Annotation::Level(_));
        let span = written(program, signal).and_then(|it| if is_level { it.level } else { it.meaning });
        (span.unwrap_or(signal.span), format!("The {word} of `{}`", name(self.signals, member)))
    }
}
