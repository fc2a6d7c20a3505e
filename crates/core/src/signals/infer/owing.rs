//! Who has to owe a signal. A thread needs as many obligations as its steps discharge, less those that they
//! take on, plus those that its children need. The samples show that, and a clause is fitted to it.

use std::collections::BTreeMap;

use busywait_kernel::certificate::Bag;

use super::Annotated;
use super::candidates::{guess, symbolic};
use super::conditions::shifted;
use super::samples::{Kind, Run, Samples};
use crate::semantics::program::{
    Annotations, BodyId, Expr, Indices, Meaning, Op, Origin, Owing, Signal, SignalLevel, Type,
};
use crate::semantics::{Program, Thread};
use crate::signals::explain::source::{owing_place, start_span};
use crate::signals::views::budget::Budget;
use crate::signals::views::meaning::Signals;
use crate::signals::views::rules::{handed_over, together};
use crate::syntax::Span;

/// What one thread of one sample must be handed.
struct Need<'a> {
    thread: &'a Thread,
    memory: u32,
    least: Bag,
    /// A thread that ends must not be handed more.
    is_exact: bool,
}

pub struct Fitter<'a> {
    pub program: &'a Program,
    pub samples: &'a Samples,
    pub budget: &'a Budget,
}

/// A clause for some body, which names locals by their names.
type Form<'a> = Box<dyn Fn(BodyId) -> Option<Vec<Owing>> + 'a>;

impl Fitter<'_> {
    /// `None` if no clauses make the signal keep the rules in all samples. The written ones are kept where they do.
    pub fn fit(&self, annotated: Annotated) -> Option<Annotated> {
        self.fit_for(annotated, None)
    }

    /// For each body whose threads never end, a signal that they owe for ever. Its level says when it is their turn.
    pub fn turns(&self) -> Vec<Annotated> {
        let turn = |(body, origin): (BodyId, &Origin)| {
            let is_body = |thread: &Thread| self.body_of(thread) == body;
            let ends = |run: &Run| {
                run.events.iter().any(|it| it.kind == Kind::End && is_body(&run.threads[it.thread]))
            };
            let counts =
                self.samples.runs.iter().map(|run| run.threads.iter().filter(|it| is_body(it)).count());
            let meaning = match counts.max().filter(|_| !self.samples.runs.iter().any(ends))? {
                0 => return None,
                1 => Meaning::Never,
                count => Meaning::Counts(self.size_of(body, count as i64)),
            };
            let stem = match origin {
                Origin::Main => "main",
                Origin::Declared { name, .. } => name,
                Origin::Fork(_) => "child",
            };
            let signal = guess(format!("{stem}_runs"), vec![], meaning);
            self.fit_for(Annotated { signal, owing: vec![], original: None }, Some(body))
        };
        (0..).zip(self.program.code.bodies.iter().map(|body| &body.origin)).filter_map(turn).collect()
    }

    /// `signal exit`, if some sample exits.
    pub fn exit(&self) -> Option<Signal> {
        let exits =
            self.samples.runs.iter().any(|run| run.events.last().is_some_and(|it| it.kind == Kind::Exit));
        exits.then(|| Signal { level: SignalLevel::Top, ..guess("exit".into(), vec![], Meaning::Never) })
    }

    fn fit_for(
        &self,
        Annotated { signal, owing: written, original }: Annotated,
        owner: Option<BodyId>,
    ) -> Option<Annotated> {
        let annotations = Annotations { signals: vec![signal.clone()], ..Annotations::default() };
        let mut signals = Signals::new(&Program { annotations, ..self.program.clone() }, self.budget.left());
        let counts: Result<Vec<Bag>, _> =
            self.samples.memories.values().iter().map(|it| signals.counts(it)).collect();
        self.budget.spend(signals.budget.work() as usize).ok()?;
        let counts = counts.ok()?;
        let is_never_set =
            counts.iter().all(|it| *it == counts[0]) && !matches!(signal.level, SignalLevel::Top);
        if is_never_set && original.is_none() && owner.is_none() {
            return None;
        }

        // A fork in a procedure has one place in the source, however often it is inlined.
        let mut places: BTreeMap<Span, Vec<Need>> = BTreeMap::new();
        for run in &self.samples.runs {
            self.budget.spend(10 * run.events.len()).ok()?;
            for need in self.needs(run, &counts, &signal, owner)? {
                places.entry(start_span(self.program, self.body_of(need.thread))).or_default().push(need);
            }
        }
        let mut owing = written.clone();
        for (place, needs) in places {
            let bodies: Vec<BodyId> = (0..self.program.code.bodies.len() as BodyId)
                .filter(|&it| start_span(self.program, it) == place)
                .collect();
            let as_written =
                |body| Some(written.iter().filter(|it| it.0 == body).map(|it| it.1.clone()).collect());
            let mut forms: Vec<Form> = vec![Box::new(as_written), Box::new(|_| Some(vec![]))];
            if owing_place(self.program, bodies[0]).is_some() {
                forms.extend(self.forms(&signal, bodies[0], &needs));
            }
            let fitting = forms.iter().find_map(|form| {
                let clauses: BTreeMap<_, _> =
                    bodies.iter().map(|&it| Some((it, form(it)?))).collect::<Option<_>>()?;
                signals.program.annotations.handovers = clauses.clone();
                let is_met = |need: &Need| {
                    let (all, memory) = (&counts[need.memory as usize], &self.samples.memories[need.memory]);
                    handed_over(&signals, need.thread, all, memory).is_ok_and(|given| {
                        if need.is_exact { given == need.least } else { need.least.fits_in(&given) }
                    })
                };
                needs.iter().all(is_met).then_some(clauses)
            })?;
            owing.retain(|(body, _)| !bodies.contains(body));
            owing.extend(
                fitting.into_iter().flat_map(|(body, clauses)| clauses.into_iter().map(move |it| (body, it))),
            );
        }
        Some(Annotated { signal, owing, original })
    }

    /// Goes through a run backwards. `None` if some thread ends with an obligation that it took on.
    fn needs<'a>(
        &self,
        run: &'a Run,
        counts: &[Bag],
        signal: &Signal,
        owner: Option<BodyId>,
    ) -> Option<Vec<Need<'a>>> {
        let last = run.events.last().map_or(0, |event| event.after);
        (!run.is_finished || counts[last as usize].is_empty()).then_some(())?;
        let need = |thread| {
            let least = if owner == Some(self.body_of(thread)) { Bag::one(0) } else { Bag::default() };
            Need { thread, memory: 0, least, is_exact: false }
        };
        let mut needs: Vec<Need> = run.threads.iter().map(need).collect();
        for event in run.events.iter().rev() {
            match event.kind {
                Kind::End => needs[event.thread].is_exact = true,
                Kind::Exit if matches!(signal.level, SignalLevel::Top) => {
                    needs[event.thread].least = Bag::one(0)
                }
                Kind::Fork(child) => {
                    needs[child].memory = event.after;
                    needs[event.thread].least = together(&needs[event.thread].least, &needs[child].least);
                    needs[event.thread].is_exact &= needs[child].is_exact;
                }
                Kind::Exit | Kind::Write => {}
            }
            let (need, [before, after]) =
                (&mut needs[event.thread], [event.before, event.after].map(|it| &counts[it as usize]));
            if before != after {
                let with_before = together(&need.least, before);
                (!need.is_exact || after.fits_in(&with_before)).then_some(())?;
                need.least = with_before.minus(after);
            }
        }
        needs.retain(|need| !matches!(self.program.code.body_at(need.thread.position).origin, Origin::Main));
        Some(needs)
    }

    /// `s[i]`, `s[i - 1]`, `s`, `2 * s`, `i * s`, `s[2]` and `s[1..3]`, the likeliest first.
    fn forms(&self, signal: &Signal, body: BodyId, needs: &[Need]) -> Vec<Form<'_>> {
        let (program, code) = (self.program, &self.program.code);
        let clause = |count, indices| vec![Owing { signal: 0, count, indices, span: Span::default() }];
        let local = move |body: BodyId, name: &str| {
            let locals = program.locals_at(code.bodies[body as usize].start);
            locals.iter().rfind(|it| it.name.as_deref() == Some(name)).map(|it| Expr::Local(it.slot))
        };
        let integers = program
            .locals_at(code.bodies[body as usize].start)
            .into_iter()
            .rev()
            .filter(|it| it.ty == Type::Integer);
        let names: Vec<&str> = integers.filter_map(|it| it.name.as_deref()).take(4).collect();
        let all = needs.iter().fold(Bag::default(), |all, need| all.union(&need.least));
        let most = all.runs().map(|(_, count)| count as i64).max().unwrap_or(1);
        let count = (most > 1).then(|| symbolic(code, most));

        let mut forms: Vec<Form> = vec![];
        for offset in [0, -1, 1].into_iter().filter(|_| !signal.indices.is_empty()) {
            for &name in &names {
                let count = count.clone();
                let index = move |body| Some(vec![Indices::One(shifted(&local(body, name)?, offset))]);
                forms.push(Box::new(move |body| Some(clause(count.clone(), index(body)?))));
            }
        }
        let mut fixed = vec![clause(count.clone(), vec![])];
        if let [family] = &signal.indices[..] {
            let index = |member: u32| Expr::from(family.low + i64::from(member));
            let range = |run: std::ops::Range<u32>| match run.len() {
                1 => Indices::One(index(run.start)),
                _ => Indices::Range(index(run.start), index(run.end - 1)),
            };
            let each =
                all.runs().take(4).flat_map(|(run, _)| clause(count.clone(), vec![range(run)])).collect();
            // The whole family may fit a thread that never ends, though its parent needs some members itself.
            fixed.insert(usize::from(all.members().count() * 2 > family.size()), each);
        }
        forms.extend(fixed.into_iter().map(|clauses| Box::new(move |_| Some(clauses.clone())) as Form));
        forms.extend(
            names
                .into_iter()
                .map(|name| Box::new(move |body| Some(clause(Some(local(body, name)?), vec![]))) as Form),
        );
        forms
    }

    /// The number of threads of a body, in terms of the range that they are declared or forked in.
    fn size_of(&self, body: BodyId, count: i64) -> Expr {
        let (code, body) = (&self.program.code, &self.program.code.bodies[body as usize]);
        let around = |fork| {
            code.nodes[..fork as usize].iter().rev().find_map(|node| match &node.op {
                Op::ForStart { low, high, after, .. } if *after > fork => Some([low.clone(), high.clone()]),
                _ => None,
            })
        };
        let range = if let Origin::Fork(fork) = body.origin {
            around(fork)
        } else {
            body.family().map(|it| it.declared.clone())
        };
        let size =
            range.and_then(
                |[low, high]| {
                    if let Expr::Constant(low) = low { Some(shifted(&high, 1 - low)) } else { None }
                },
            );
        size.filter(|size| super::candidates::constant_value(code, size) == Some(count))
            .unwrap_or(count.into())
    }

    fn body_of(&self, thread: &Thread) -> BodyId {
        self.program.node(thread.position).body
    }
}
