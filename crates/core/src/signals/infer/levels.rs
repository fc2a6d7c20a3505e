//! Levels that can be written down. Each signal gets the simplest form with which an order still exists.

use rustc_hash::FxHashMap;

use super::candidates::constant_value;
use super::conditions::{INDEX, has_index, shifted};
use crate::semantics::program::{Expr, Place, Signal, SignalLevel, Type};
use crate::signals::views::closure::{SiteId, ViewId, Views};
use crate::signals::views::loops::graph::Graph;
use crate::signals::views::loops::order::{Order, Term, solve};
use crate::signals::views::meaning::{Annotation, Level, Member};
use crate::syntax::ast::BinaryOp::{Add, Equal, Multiply, Subtract};

/// The most members of a family whose levels are written out one by one.
const LISTED: usize = 6;
/// The most families whose levels take turns, as `2 * i` and `2 * i + 1` do.
const INTERLEAVED: usize = 3;
/// Orders that are solved for one choice of forms to try.
const ATTEMPTS: usize = 200;

#[derive(Clone)]
enum Form {
    /// Any level in each memory. This is for signals whose form is not chosen yet.
    Open,
    Constant,
    /// `test ? a : b`.
    Test(Expr),
    /// Any level for each member.
    Listed,
    /// With its greatest value, if that is known.
    Given(Expr, Option<Expr>),
    Top,
}

pub struct Fitter<'a> {
    pub views: &'a Views,
    pub graph: &'a Graph,
    /// The conditions that a level may depend on. Without any, no new level reads memory.
    pub tests: &'a [Expr],
    /// For each signal, whether the user wrote it.
    pub is_written: Vec<bool>,
}

impl Fitter<'_> {
    /// A view of a loop that no levels at all can justify, if there is one.
    pub fn hopeless(&self) -> Option<ViewId> {
        let forms: Vec<Form> = self.views.signals.declarations().iter().map(|it| self.loosest(it)).collect();
        let stuck = self.solve(&forms)?.stuck;
        let goes_round =
            |inside: &[ViewId], view| self.views.own_steps(view).any(|next| inside.contains(&next));
        // A loop that owes little is more likely the cause than the result.
        let first = stuck.iter().min_by_key(|inside| self.views.private(inside[0]).owed.members().count())?;
        first.iter().copied().take(100).find(|&view| goes_round(first, view))
    }

    /// A level for each signal. The written ones stay as they are, if that is possible.
    pub fn fit(&self) -> Option<Vec<SignalLevel>> {
        let signals = self.views.signals.declarations();
        let mut forms: Vec<Form> = signals.iter().map(|signal| self.loosest(signal)).collect();
        let families = signals.iter().filter(|it| it.indices.len() == 1 && it.built_in.is_none()).count();
        for keeps in [true, false].into_iter().filter(|&keeps| !keeps || self.is_written.contains(&true)) {
            // Lists come last, since they fit only the present constants.
            for (step, lists) in
                (1..=families.clamp(1, INTERLEAVED)).map(|step| (step, false)).chain([(1, true)])
            {
                let choices =
                    signals.iter().zip(&self.is_written).map(|(signal, &is_written)| match &signal.level {
                        SignalLevel::Written(level) if is_written && keeps => {
                            vec![Form::Given(level.clone(), None)]
                        }
                        SignalLevel::Written(level) => {
                            self.choices(signal, is_written.then_some(level), step as i64, lists)
                        }
                        _ => vec![self.loosest(signal)],
                    });
                if let Some(levels) =
                    self.choose(&choices.collect::<Vec<_>>(), &mut forms, 0, &mut { ATTEMPTS })
                {
                    return Some(levels);
                }
            }
        }
        None
    }

    fn loosest(&self, signal: &Signal) -> Form {
        match &signal.level {
            SignalLevel::Top => Form::Top,
            SignalLevel::Written(level) if level.uses_memory() || !self.tests.is_empty() => Form::Open,
            _ => Form::Listed,
        }
    }

    fn choices(&self, signal: &Signal, written: Option<&Expr>, step: i64, lists: bool) -> Vec<Form> {
        let mut forms = vec![Form::Constant];
        if let [family] = &signal.indices[..] {
            let [low, high] = family.declared.clone();
            let falling = (high.clone().with(Subtract, INDEX), high.clone().with(Subtract, low));
            for (rise, top) in [(INDEX, high.clone()), falling] {
                let level = |rise: &Expr, turn| shifted(&Expr::from(step).with(Multiply, rise.clone()), turn);
                forms.extend((0..step).map(|turn| Form::Given(level(&rise, turn), Some(level(&top, turn)))));
            }
            // A place in a queue, or a number drawn as in the bakery.
            let code = &self.views.signals.program.code;
            let kept =
                |id| self.views.abstraction.slice.as_ref().is_none_or(|slice| slice.variables.contains(id));
            for (id, array) in (0..).zip(&code.variables).filter(|_| !self.tests.is_empty()) {
                if array.ty == Type::Integer && array.length.is_some() && array.kind.is_shown() && kept(id) {
                    let place = Place::element(id, INDEX).read();
                    let with_ties = shifted(&high, 1).with(Multiply, place.clone()).with(Add, INDEX);
                    forms.extend([place, with_ties].map(|level| Form::Given(level, None)));
                }
            }
            forms.extend((lists && family.size() <= LISTED).then_some(Form::Listed));
        }
        forms.extend(written.map(|level| Form::Given(level.clone(), None)));
        let tests = self.tests.iter().filter(|test| !has_index(test) || !signal.indices.is_empty());
        let mut tests: Vec<&Expr> = tests.collect();
        tests.sort_by_key(|test| test.operands().iter().map(|it| 1 + it.operands().len()).sum::<usize>());
        forms.extend(tests.into_iter().cloned().map(Form::Test));
        forms
    }

    /// Depth first. `forms` is as it was afterwards.
    fn choose(
        &self,
        choices: &[Vec<Form>],
        forms: &mut [Form],
        at: usize,
        attempts: &mut usize,
    ) -> Option<Vec<SignalLevel>> {
        let Some(own) = choices.get(at) else {
            let levels = self.written_down(forms, &self.order(forms)?)?;
            let given = |(level, form): (&SignalLevel, &Form)| match level {
                SignalLevel::Written(level) => Form::Given(level.clone(), None),
                _ => form.clone(),
            };
            return self.order(&levels.iter().zip(&*forms).map(given).collect::<Vec<_>>()).map(|_| levels);
        };
        let loosest = forms[at].clone();
        let found = own.iter().find_map(|form| {
            forms[at] = form.clone();
            if own.len() > 1 {
                *attempts = attempts.checked_sub(1)?;
                self.order(forms)?;
            }
            self.choose(choices, forms, at + 1, attempts)
        });
        forms[at] = loosest;
        found
    }

    fn order(&self, forms: &[Form]) -> Option<Order> {
        self.solve(forms).filter(|order| order.stuck.is_empty())
    }

    fn solve(&self, forms: &[Form]) -> Option<Order> {
        let (signals, mut has_fault) = (&self.views.signals, false);
        let term = |site: SiteId, member: Member| {
            let declaration = signals.declaration(member);
            let mut value = |expr| {
                let value = signals.evaluate(
                    Annotation::Level(member),
                    expr,
                    &signals.indices(member),
                    &self.views.memories[site],
                );
                has_fault |= value.is_err();
                value.unwrap_or(0)
            };
            match &forms[declaration as usize] {
                Form::Open => Term::Unknown(declaration, i64::from(site) << 32 | i64::from(member)),
                Form::Constant => Term::Unknown(declaration, 0),
                Form::Test(test) => Term::Unknown(declaration, value(test)),
                Form::Listed => Term::Unknown(declaration, member.into()),
                Form::Given(level, _) => Term::Fixed(Level::At(value(level), 0)),
                Form::Top => Term::Fixed(Level::Exit),
            }
        };
        solve(self.views, self.graph, false, term).ok().filter(|_| !has_fault)
    }

    /// A level that would lie between two whole numbers goes to the top, where it may or may not work.
    fn written_down(&self, forms: &[Form], order: &Order) -> Option<Vec<SignalLevel>> {
        let (signals, solved) = (&self.views.signals, FxHashMap::from_iter(order.levels()));
        let tops = forms.iter().filter_map(|form| match form {
            Form::Given(_, Some(top)) => Some((constant_value(&signals.program.code, top)?, top)),
            _ => None,
        });
        // A level above a whole family stays above it for other values of the constants.
        let top = tops.max_by_key(|(value, _)| *value);
        let whole =
            |term: &Term| if let Term::Fixed(Level::At(level, _)) = term { Some(*level) } else { None };
        let highest = order.tiers.iter().flatten().filter_map(whole).max().max(top.map(|(value, _)| value));
        let level = |declaration: u32, form: &Form| {
            let number = |key: i64| {
                let level = match solved.get(&Term::Unknown(declaration, key)) {
                    None => 0,
                    Some(&Level::At(level, 0)) => level,
                    Some(_) => highest?.checked_add(1)?,
                };
                Some(
                    top.filter(|(value, _)| level > *value)
                        .map_or(level.into(), |(value, top)| shifted(top, level - value)),
                )
            };
            let choice = |test, then, otherwise| {
                if then == otherwise { then } else { Expr::Conditional([test, then, otherwise].into()) }
            };
            Some(SignalLevel::Written(match form {
                Form::Constant => number(0)?,
                Form::Test(test) => choice(test.clone(), number(1)?, number(0)?),
                Form::Given(level, _) => level.clone(),
                Form::Listed | Form::Open | Form::Top => {
                    let mut members = signals.members(declaration).rev();
                    let last = number(members.next().unwrap_or(0).into())?;
                    members.try_fold(last, |rest, member| {
                        Some(choice(
                            INDEX.with(Equal, signals.indices(member)[0]),
                            number(member.into())?,
                            rest,
                        ))
                    })?
                }
            }))
        };
        let levels = (0..).zip(forms).zip(signals.declarations()).map(|((declaration, form), signal)| {
            match signal.level {
                SignalLevel::Written(_) => level(declaration, form),
                ref other => Some(other.clone()),
            }
        });
        levels.collect()
    }
}
