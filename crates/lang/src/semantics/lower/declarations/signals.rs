//! Signals, those that mutexes and joins bring with them, and the obligations that are handed to a thread.

use std::collections::BTreeMap;

use crate::limits;
use crate::semantics::lower::builder::Builder;
use crate::semantics::lower::expressions::Access;
use crate::semantics::lower::names::{Global, Role};
use crate::semantics::program::{
    BodyId, Expr, Family, Indices, Meaning, Origin, Owing, Place, Signal, SignalLevel, ThreadName, Type,
    VariableId,
};
use crate::syntax::ast::{self, BinaryOp, Binder, Declaration, DeclarationKind, LockKind, Name};
use crate::syntax::{Diagnostic, Span};

impl<'a> Builder<'a> {
    pub(super) fn signals(&mut self, declarations: &[&'a Declaration]) {
        let mut members: usize = 0;
        for Declaration { name, kind, .. } in declarations {
            let DeclarationKind::Signal { family, level, meaning } = kind else { continue };
            let signal = self.signal(name, family, level.as_ref(), meaning.as_ref());
            members = members.saturating_add(signal.size());
            if members > limits::SIGNALS {
                let message = format!("`{}` passes the limit of {} signals", name.text, limits::SIGNALS);
                self.give_up(name.span, message, "each member of a family counts: use a smaller range");
            }
            self.annotations.signals.push(signal);
        }
        for Declaration { name, kind, .. } in declarations {
            if let DeclarationKind::Lock { kind: LockKind::Mutex, level, .. } = kind
                && let Some(&(Global::Variable(mutex), _)) = self.globals.get(name.text.as_str())
            {
                self.mutex_signal(name, mutex, level.as_ref());
            }
        }
    }

    fn signal(
        &mut self,
        name: &Name,
        family: &'a [Binder],
        level: Option<&'a ast::Expr>,
        meaning: Option<&'a ast::Meaning>,
    ) -> Signal {
        let is_exit = name.text == "exit";
        if is_exit && (!family.is_empty() || level.is_some() || meaning.is_some()) {
            let message = "`signal exit` takes no index, level or meaning";
            self.error("bad-signal", name.span, message, "it is never set, and stands above every level");
        }
        let indices = family.iter().map(|binder| self.family(binder)).collect();
        let mark = self.mark();
        for binder in family {
            self.declare(&binder.name, Some(Type::Integer), Role::Index);
        }
        let (level, meaning) = self.with_access(Access::Read("a signal's level or meaning"), |builder| {
            let level = level.map_or(Expr::Constant(0), |level| builder.integer(level, "a level"));
            let meaning = match meaning {
                None => Meaning::Never,
                Some(ast::Meaning::Means(set)) => {
                    Meaning::Means(builder.typed(set, Some(Type::Boolean), "a signal's meaning"))
                }
                Some(ast::Meaning::Counts(count)) => {
                    Meaning::Counts(builder.integer(count, "a signal's count"))
                }
            };
            (level, meaning)
        });
        self.leave(mark);
        let level = if is_exit { SignalLevel::Top } else { SignalLevel::Written(level) };
        Signal { name: name.text.clone(), span: name.span, indices, level, meaning, built_in: None }
    }

    /// A mutex is a signal that its holder owes.
    fn mutex_signal(&mut self, name: &'a Name, mutex: VariableId, level: Option<&'a ast::Expr>) {
        let level =
            level.map(|level| self.with_access(Access::Read("a level"), |it| it.integer(level, "a level")));
        let (indices, held) = self.each_element(mutex);
        self.signal_names.entry(&name.text).or_insert(self.annotations.signals.len() as u32);
        self.annotations.signals.push(Signal {
            name: name.text.clone(),
            span: name.span,
            indices,
            level: level.map_or(SignalLevel::Found, SignalLevel::Written),
            meaning: Meaning::Means(!held),
            built_in: Some(mutex),
        });
    }

    /// A thread that is joined owes its own end.
    pub fn join_signals(&mut self) {
        let mut signals: BTreeMap<VariableId, u32> = BTreeMap::new();
        for body in 0..self.code.bodies.len() as BodyId {
            for place in self.code.bodies[body as usize].counted_in.clone() {
                let signal =
                    *signals.entry(place.variable).or_insert_with(|| self.join_signal(body, place.variable));
                let first = self.annotations.signals[signal as usize]
                    .indices
                    .first()
                    .map(|it| it.declared[0].clone());
                let index = place.index.zip(first).map(|(index, first)| match first {
                    Expr::Constant(0) => *index,
                    _ => Expr::Local(0),
                });
                let indices = index.into_iter().map(Indices::One).collect();
                let clause = Owing { signal, count: None, indices, span: Span::default() };
                self.annotations.handovers.entry(body).or_default().push(clause);
            }
        }
    }

    fn join_signal(&mut self, body: BodyId, running: VariableId) -> u32 {
        let (mut indices, mut count) = self.each_element(running);
        let (variable, own) = (&self.code.variables[running as usize], &self.code.bodies[body as usize]);
        let is_last = own.counted_in.last().is_some_and(|last| last.variable == running);
        let thread = match (&own.origin, &self.thread_names[body as usize]) {
            (Origin::Declared { name, family, .. }, _) if *name == variable.name => {
                if let Some(family) = family {
                    let index = Expr::Local(0).with(BinaryOp::Subtract, family.declared[0].clone());
                    (indices, count) = (vec![family.clone()], Place::element(running, index).read());
                }
                name
            }
            (Origin::Fork(_), ThreadName::Given(name)) if is_last && variable.high == 1 => {
                &self.source[name.range()]
            }
            _ => "a child",
        };
        let stem = format!("end of {thread}");
        let name = match self.annotations.signals.iter().filter(|it| it.name.starts_with(&stem)).count() {
            0 => stem,
            earlier => format!("{stem} ({})", earlier + 1),
        };
        let (level, meaning) = (SignalLevel::Found, Meaning::Counts(count));
        self.annotations.signals.push(Signal {
            name,
            span: Span::default(),
            indices,
            level,
            meaning,
            built_in: Some(running),
        });
        self.annotations.signals.len() as u32 - 1
    }

    /// The family with a member for each element of a variable, and that element.
    fn each_element(&self, id: VariableId) -> (Vec<Family>, Expr) {
        let variable = &self.code.variables[id as usize];
        let Some((length, declared)) = variable.length.zip(variable.declared.length.clone()) else {
            return (vec![], Place::whole(id).read());
        };
        let family = Family {
            low: 0,
            high: i64::from(length) - 1,
            declared: [0.into(), declared.with(BinaryOp::Subtract, 1)],
        };
        (vec![family], Place::element(id, Expr::Local(0)).read())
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
        let declared = self.annotations.signals.get(signal as usize)?.indices.len();
        if owing.indices.len() > declared {
            let (what, family) = match declared {
                0 => ("is a single signal, so it takes no index", "i in 0..1"),
                _ => ("has only one index", "i in 0..1, j in 0..1"),
            };
            let hint = format!("leave the index out, or declare a family: `signal {}[{family}]`", name.text);
            self.error("bad-name", owing.span, format!("`{}` {what}", name.text), hint);
        }
        self.with_access(Access::Read("a count or an index of a signal"), |builder| {
            let count = owing.count.as_ref().map(|count| builder.integer(count, "a number of obligations"));
            let mut index = |index| builder.integer(index, "an index");
            let indices = owing.indices.iter().map(|indices| match indices {
                ast::Indices::One(one) => Indices::One(index(one)),
                ast::Indices::Range(low, high) => Indices::Range(index(low), index(high)),
            });
            Some(Owing { signal, count, indices: indices.collect(), span: owing.span })
        })
    }
}
