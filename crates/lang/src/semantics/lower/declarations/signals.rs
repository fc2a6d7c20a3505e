//! Signals, and the obligations that are handed to a thread.

use crate::limits;
use crate::semantics::lower::builder::Builder;
use crate::semantics::lower::expressions::Access;
use crate::semantics::lower::names::{Global, Role};
use crate::semantics::program::{Expr, Owing, Signal, Type};
use crate::syntax::Diagnostic;
use crate::syntax::ast::{self, Binder, Declaration, DeclarationKind, Indices, Meaning, Name};

impl<'a> Builder<'a> {
    pub(super) fn signals(&mut self, declarations: &[&'a Declaration]) {
        let mut members = 0;
        for Declaration { name, kind, .. } in declarations {
            match (kind, self.globals.get(name.text.as_str())) {
                (DeclarationKind::Signal { family, level, meaning }, _) => {
                    let means = match meaning {
                        Some(Meaning::Means(means)) => Some(means),
                        _ => None,
                    };
                    if family.len() > 1 || matches!(meaning, Some(Meaning::Counts(_))) {
                        self.error(
                            "bad-signal",
                            name.span,
                            "a signal has one index and `means`",
                            "use `means`",
                        );
                    }
                    let signal = self.signal(name, family.first(), level.as_ref(), means);
                    members += signal
                        .family
                        .map_or(1, |(low, high)| (i128::from(high) - i128::from(low) + 1).max(0));
                    if members > limits::SIGNALS as i128 {
                        let message =
                            format!("`{}` passes the limit of {} signals", name.text, limits::SIGNALS);
                        self.give_up(
                            name.span,
                            message,
                            "each member of a family counts: use a smaller range",
                        );
                    }
                    self.annotations.signals.push(signal);
                }
                (DeclarationKind::Lock { level: Some(level), .. }, Some(&(Global::Variable(mutex), _))) => {
                    let level = self
                        .with_access(Access::Read("a level"), |builder| builder.integer(level, "a level"));
                    self.annotations.mutex_levels.insert(mutex, level);
                }
                _ => {}
            }
        }
    }

    fn signal(
        &mut self,
        name: &Name,
        family: Option<&'a Binder>,
        level: Option<&'a ast::Expr>,
        means: Option<&'a ast::Expr>,
    ) -> Signal {
        let is_exit = name.text == "exit";
        if is_exit && (family.is_some() || level.is_some() || means.is_some()) {
            let message = "`signal exit` takes no index, level or meaning";
            self.error("bad-signal", name.span, message, "it is never set, and stands above every level");
        }
        let range = family.map(|binder| self.family(binder)).map(|family| (family.low, family.high));
        let mark = self.mark();
        if let Some(binder) = family {
            self.declare(&binder.name, Some(Type::Integer), Role::Index);
        }
        let (level, means) = self.with_access(Access::Read("a signal's level or meaning"), |builder| {
            let level = level.map_or(Expr::Constant(0), |level| builder.integer(level, "a level"));
            (level, means.map(|means| builder.typed(means, Some(Type::Boolean), "a signal's meaning")))
        });
        self.leave(mark);
        Signal {
            name: name.text.clone(),
            span: name.span,
            family: range,
            level: (!is_exit).then_some(level),
            means,
        }
    }

    pub fn owing(&mut self, owing: &'a ast::Owing) -> Option<Owing> {
        let name = &owing.name;
        let Some(&signal) = self.signal_names.get(name.text.as_str()) else {
            let message = format!("there is no signal `{}`", name.text);
            let known = self.annotations.signals.iter().map(|signal| signal.name.as_str());
            let diagnostic =
                Diagnostic::error("undeclared", name.span, message).did_you_mean(&name.text, known);
            let means = if name.text == "exit" { "" } else { " means …" };
            self.report(diagnostic.hint(format!("declare it at the top: `signal {}{means}`", name.text)));
            return None;
        };
        let index = match (&owing.count, &owing.indices[..]) {
            (None, []) => None,
            (None, [Indices::One(index)]) => Some(index),
            _ => {
                self.error("bad-signal", owing.span, "`owing` names one signal", "write `s` or `s[i]`");
                None
            }
        };
        if index.is_some() && self.annotations.signals[signal as usize].family.is_none() {
            let message = format!("`{}` is a single signal, so it takes no index", name.text);
            let hint = format!("write `{0}`, or declare a family: `signal {0}[i in 0..1]`", name.text);
            self.error("bad-name", owing.span, message, hint);
        }
        let index = self.with_access(Access::Read("an index after `owing`"), |builder| {
            index.map(|index| builder.integer(index, "an index"))
        });
        Some(Owing { signal, index, span: owing.span })
    }
}
