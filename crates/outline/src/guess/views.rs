//! Samples: the views of small instances, found by running the symbolic steps on numbers.

use std::rc::Rc;

use busywait_lang::semantics::Position;
use busywait_solver::{Model, Term};
use rustc_hash::FxHashMap;

use crate::conditions::{Claim, Kind, Scope, State, System};

/// A state with more cells or signals than this is no sample.
const MOST_CELLS: i64 = 2000;

pub type Member = (usize, [i64; 2]);

/// One thread and shared memory, as numbers.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct View {
    pub scope: Scope,
    pub constants: Rc<[i64]>,
    pub memory: Rc<[Vec<i64>]>,
    pub locals: Vec<i64>,
    /// In order, and without the members of which it owes nothing.
    pub owed: Vec<(Member, i64)>,
}

/// The members of a signal's family in a model.
pub fn members(system: &System, model: &mut Model, signal: usize) -> Option<Vec<[i64; 2]>> {
    let mut ends = [[0; 2]; 2];
    for (ends, bounds) in ends.iter_mut().zip(&system.signals[signal].bounds) {
        *ends = [model.value(&system.terms, bounds[0])?, model.value(&system.terms, bounds[1])?];
    }
    let [first, second] = ends.map(|[low, high]| high.saturating_sub(low).saturating_add(1).max(0));
    let all =
        (ends[0][0]..=ends[0][1]).flat_map(|one| (ends[1][0]..=ends[1][1]).map(move |other| [one, other]));
    (first.max(first.saturating_mul(second)) <= MOST_CELLS).then(|| all.collect())
}

/// The value of a term over the system's indices.
pub fn value_for(system: &System, model: &mut Model, term: Term, member: [i64; 2]) -> Option<i64> {
    model.value_at(&system.terms, term, &[(system.indices[0], member[0]), (system.indices[1], member[1])])
}

impl View {
    /// What a symbolic state is in a model.
    pub fn capture(system: &System, model: &mut Model, scope: Scope, state: &State) -> Option<Self> {
        let constants =
            system.constants.iter().map(|&term| model.value(&system.terms, term)).collect::<Option<_>>()?;
        let (mut memory, mut owed) = (vec![], vec![]);
        for (shape, &term) in system.shapes.iter().zip(&state.memory) {
            let last = shape
                .last
                .map_or(Some(0), |last| model.value(&system.terms, last))
                .filter(|&last| last < MOST_CELLS)?;
            memory.push(
                (0..=last).map(|index| value_for(system, model, term, [index, 0])).collect::<Option<_>>()?,
            );
        }
        let locals = state
            .locals
            .iter()
            .filter(|_| scope.is_some())
            .map(|&term| model.value(&system.terms, term))
            .collect::<Option<_>>()?;
        for (signal, &term) in state.owed.iter().enumerate().filter(|_| scope.is_some()) {
            for member in members(system, model, signal)? {
                let share = value_for(system, model, term, member)?;
                owed.extend((share != 0).then_some(((signal, member), share)));
            }
        }
        Some(Self { scope, constants, memory: memory.into(), locals, owed })
    }

    /// Gives its values to a state of unknowns.
    pub fn load(&self, system: &System, state: &State, model: &mut Model) {
        let constants =
            system.program.code.constants.iter().zip(system.constants.iter().zip(self.constants.iter()));
        for (_, (&term, &value)) in constants.filter(|(constant, _)| constant.range.is_some()) {
            model.assign(&system.terms, term, &[], value);
        }
        for (&term, values) in state.memory.iter().zip(self.memory.iter()) {
            for (index, &value) in values.iter().enumerate().filter(|(_, value)| **value != 0) {
                model.assign(&system.terms, term, &[index as i64], value);
            }
        }
        state
            .locals
            .iter()
            .zip(&self.locals)
            .for_each(|(&term, &value)| model.assign(&system.terms, term, &[], value));
        for &((signal, member), share) in self.owed.iter().filter(|_| !state.owed.is_empty()) {
            model.assign(&system.terms, state.owed[signal], &member, share);
        }
    }

    pub fn model(&self, system: &System, state: &State) -> Model {
        let mut model = Model::default();
        self.load(system, state, &mut model);
        model
    }

    pub fn share(&self, member: Member) -> i64 {
        self.owed.iter().find(|owed| owed.0 == member).map_or(0, |owed| owed.1)
    }
}

/// A written assertion that fails, with the views before the step that breaks it.
#[derive(Clone, Debug)]
pub struct Broken {
    pub assertion: usize,
    /// Which of its claims, if that is known.
    pub claim: Option<Claim>,
    pub kind: Kind,
    pub before: Vec<View>,
    pub after: Option<View>,
}

/// The views of one instance.
#[derive(Default)]
pub struct Views {
    pub views: Vec<View>,
    /// For each view, where the thread's own steps lead, apart from `progress`.
    pub next: Vec<Vec<usize>>,
    pub is_complete: bool,
    /// Whether a step discharges what its thread does not owe.
    pub breaks_a_rule: bool,
    pub broken: Option<Broken>,
}

/// The views with one memory, and the steps that change it, each with the view that makes it.
#[derive(Default)]
struct Site {
    views: Vec<usize>,
    effects: Vec<(usize, Rc<[Vec<i64>]>)>,
    counts: FxHashMap<Member, i64>,
}

struct Search<'a> {
    system: &'a mut System,
    found: Views,
    numbers: FxHashMap<View, usize>,
    sites: FxHashMap<Rc<[Vec<i64>]>, Site>,
    states: FxHashMap<Position, [State; 2]>,
    are_two: FxHashMap<(Position, Position), Term>,
    written: FxHashMap<Position, Vec<(usize, Claim, Term)>>,
    work: usize,
}

/// `model` gives the parameters. The search stops at a number of views, or at the work that those should take.
pub fn views(system: &mut System, mut model: Model, most: usize) -> Views {
    let (mut states, mut written) = (FxHashMap::default(), FxHashMap::<_, Vec<_>>::default());
    for place in system.places.clone() {
        states.insert(place, [0, 1].map(|thread| system.state(0, thread, Some(place))));
    }
    for (number, assertion) in system.program.clone().annotations.assertions.iter().enumerate() {
        let Some([state, _]) = states.get(&assertion.position) else { continue };
        for claim in system.claims(assertion) {
            let meaning = system.meaning(&claim, state);
            written.entry(assertion.position).or_default().push((number, claim, meaning));
        }
    }
    let (numbers, sites, are_two) = Default::default();
    let mut search =
        Search { system, found: Views::default(), numbers, sites, states, are_two, written, work: 0 };
    let mut next = 0;
    let mut is_whole = search.start(&mut model, most).is_some();
    while is_whole && next < search.found.views.len() {
        is_whole = search.found.views.len() <= most
            && search.work < 400 * most
            && search.expand(next, most).is_some();
        next += 1;
    }
    Views { is_complete: is_whole, ..search.found }
}

impl Search<'_> {
    fn start(&mut self, model: &mut Model, most: usize) -> Option<()> {
        for root in self.system.start().threads {
            let place = Some(self.system.program.code.bodies[root.body as usize].start);
            let [low, high] =
                root.family.unwrap_or([Term::ZERO; 2]).map(|end| model.value(&self.system.terms, end));
            for index in (low?..=high?).take(most + 1) {
                if root.family.is_some() {
                    model.assign(&self.system.terms, root.state.locals[0], &[], index);
                }
                let view = View::capture(self.system, model, place, &root.state)?;
                self.add(view, Kind::Start, &[]);
            }
        }
        Some(())
    }

    fn add(&mut self, view: View, kind: Kind, before: &[usize]) -> Option<usize> {
        self.work += 4;
        if view.owed.iter().any(|owed| owed.1 < 0) {
            self.found.breaks_a_rule = true;
            return None;
        }
        if let Some(&known) = self.numbers.get(&view) {
            return Some(known);
        }
        let place = view.scope?;
        if let Some(written) = self.written.get(&place).filter(|_| self.found.broken.is_none()) {
            let mut model = view.model(self.system, &self.states[&place][0]);
            let failing =
                written.iter().find(|written| model.value(&self.system.terms, written.2) != Some(1));
            self.found.broken = failing.map(|(assertion, claim, _)| Broken {
                assertion: *assertion,
                claim: Some(claim.clone()),
                kind,
                before: before.iter().map(|&number| self.found.views[number].clone()).collect(),
                after: Some(view.clone()),
            });
        }
        self.numbers.insert(view.clone(), self.found.views.len());
        self.found.views.push(view);
        self.found.next.push(vec![]);
        Some(self.found.views.len() - 1)
    }

    fn expand(&mut self, number: usize, most: usize) -> Option<()> {
        let view = self.found.views[number].clone();
        let (place, mut effects) = (view.scope?, vec![]);
        let (state, steps) = (self.states[&place][0].clone(), self.system.own_steps(place));
        let mut model = view.model(self.system, &state);
        let ends = steps.ways.iter().find_map(|step| step.choice).unwrap_or([Term::ZERO; 2]);
        let [low, high] = ends.map(|end| model.value(&self.system.terms, end));
        for chosen in (low?..=high?).take(most + 1) {
            state.choice.inspect(|&choice| model.assign(&self.system.terms, choice, &[], chosen));
            for &(kind, fails) in &steps.hazards {
                if let Kind::Passing(assertion) = kind
                    && model.value(&self.system.terms, fails) != Some(0)
                {
                    let broken = Broken {
                        assertion,
                        claim: None,
                        kind: Kind::Step(place),
                        before: vec![view.clone()],
                        after: None,
                    };
                    self.found.broken.get_or_insert(broken);
                }
            }
            for step in &steps.ways {
                if model.value(&self.system.terms, step.taken)? == 0 {
                    continue;
                }
                let after = View::capture(self.system, &mut model, step.to, &step.after)?;
                if let Some((start, child)) = &step.child {
                    let child = View::capture(self.system, &mut model, Some(*start), child)?;
                    self.add(View { memory: after.memory.clone(), ..child }, Kind::Fork(place), &[number]);
                }
                effects.extend((after.memory != view.memory).then(|| (number, after.memory.clone())));
                let next = self.add(after, Kind::Step(place), &[number]);
                self.found.next[number].extend(next.filter(|_| !step.is_progress));
            }
        }
        let mut site = self.sites.remove(&view.memory).unwrap_or_default();
        for &(member, _) in &view.owed {
            if let std::collections::hash_map::Entry::Vacant(entry) = site.counts.entry(member) {
                let count = self.system.count(member.0, &self.system.indices.clone(), &state.memory);
                entry.insert(value_for(self.system, &mut model, count, member.1)?);
            }
        }
        self.work += model.work / 4;
        for effect in &effects {
            site.views.iter().for_each(|&viewer| self.disturb(viewer, effect, &site));
        }
        site.effects.extend(effects);
        site.effects.iter().for_each(|effect| self.disturb(number, effect, &site));
        site.views.push(number);
        self.sites.insert(view.memory, site);
        Some(())
    }

    fn disturb(&mut self, viewer: usize, (maker, memory): &(usize, Rc<[Vec<i64>]>), site: &Site) {
        let (one, other) = (&self.found.views[viewer], &self.found.views[*maker]);
        let (Some(first), Some(second)) = (one.scope, other.scope) else { return };
        self.work += 1;
        if one.owed.iter().any(|&(member, share)| share + other.share(member) > site.counts[&member]) {
            return;
        }
        let are_two =
            *self.are_two.entry((first, second)).or_insert_with(|| self.system.are_two(first, second));
        let unknowns = self.states[&first][0].locals.iter().chain(&self.states[&second][1].locals).copied();
        let locals: Vec<_> = unknowns.zip(one.locals.iter().chain(&other.locals).copied()).collect();
        if Model::default().value_at(&self.system.terms, are_two, &locals) != Some(0) {
            self.add(
                View { memory: memory.clone(), ..one.clone() },
                Kind::Interference(second),
                &[viewer, *maker],
            );
        }
    }
}

/// Models that give each parameter one of its least values, the smallest first.
pub fn small_instances(system: &System, values: i64, most: usize) -> Vec<Model> {
    let mut instances = vec![(0, Model::default())];
    for &(term, [low, high]) in &system.parameters {
        let mut extended = vec![];
        for (size, mut model) in instances {
            let Some(low) = model.value(&system.terms, low) else { continue };
            for step in 0..values {
                model.assign(&system.terms, term, &[], low.saturating_add(step));
                if model.value(&system.terms, high).is_some_and(|high| low.saturating_add(step) <= high) {
                    extended.push((size + step, model.clone()));
                }
            }
        }
        extended.sort_by_key(|instance| instance.0);
        extended.truncate(most);
        instances = extended;
    }
    instances.into_iter().map(|instance| instance.1).collect()
}
