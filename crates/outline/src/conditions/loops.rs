//! The rule for loops: a thread goes round for ever only while it waits for a signal below all that it owes.
//!
//! Take a fair infinite run with finitely many `progress` steps. From some point on each thread takes only the steps
//! of one component, and a variable that is *still* no longer changes. All questions here are about that time.

use std::rc::Rc;

use busywait_lang::semantics::Position;
use busywait_solver::Term;

use super::step::Step;
use super::system::{State, System};
use super::{Condition, Ground, Kind, Oracle, Situation};

const LONGEST_PATH: usize = 4;
const MOST_PATHS: usize = 600;
/// A number is bounded if it is at most this many times some number that does not change.
const MARGIN: i64 = 1 << 24;

/// Steps that a thread takes one after the other.
type Path = Vec<Rc<Step>>;

/// Paths of one length that a thread can go round, and its locals that are still.
#[derive(Clone)]
struct Component {
    paths: Vec<Path>,
    locals: Vec<usize>,
}

/// A path that is waiting, with the situation that was used for each position of its component.
pub struct Wait {
    pub path: Vec<Position>,
    pub situations: Vec<Rc<Situation>>,
}

#[derive(Default)]
pub struct Loops {
    pub waits: Vec<Wait>,
    /// For each cycle that is left, a condition that would have helped.
    pub unjustified: Vec<Condition>,
    /// For each shared variable, whether it is still.
    still: Vec<bool>,
}

fn follows(first: &Path, second: &Path) -> bool {
    let overlap = first[1..].iter().zip(second).all(|(a, b)| Rc::ptr_eq(a, b));
    overlap && first[first.len() - 1].to == Some(second[second.len() - 1].from)
}

/// The strongly connected components that hold a cycle.
fn cycles(paths: &[Path], locals: &[usize]) -> Vec<Component> {
    let all = || 0..paths.len();
    let next: Vec<Vec<_>> =
        all().map(|from| all().filter(|&to| follows(&paths[from], &paths[to])).collect()).collect();
    let reach = |from: usize| {
        let (mut seen, mut open) = (vec![false; paths.len()], next[from].clone());
        while let Some(at) = open.pop() {
            if !std::mem::replace(&mut seen[at], true) {
                open.extend(&next[at]);
            }
        }
        seen
    };
    let reaches: &Vec<_> = &all().map(reach).collect();
    let together = |one: usize| all().filter(move |&other| reaches[one][other] && reaches[other][one]);
    let firsts = all().filter(|&one| together(one).next() == Some(one));
    firsts
        .map(|one| Component {
            paths: together(one).map(|at| paths[at].clone()).collect(),
            locals: locals.to_vec(),
        })
        .collect()
}

impl Component {
    fn places(&self) -> Vec<Position> {
        let mut places: Vec<_> = self.paths.iter().flatten().map(|step| step.from).collect();
        places.sort_unstable();
        places.dedup();
        places
    }
}

struct Examiner<'a> {
    system: &'a mut System,
    oracle: &'a mut dyn Oracle,
    loops: Loops,
}

impl Loops {
    pub fn examine(system: &mut System, oracle: &mut dyn Oracle) -> Self {
        let steps = system.places.clone().into_iter().flat_map(|place| system.own_steps(place).ways.clone());
        let paths: Vec<_> =
            steps.filter(|step| step.to.is_some() && !step.is_progress).map(|step| vec![step]).collect();
        let loops = Self { still: vec![false; system.shapes.len()], ..Self::default() };
        let (mut examiner, mut components) = (Examiner { system, oracle, loops }, cycles(&paths, &[]));
        // Waiting steps may go on for ever, so shared variables are judged before any of those is dropped.
        loop {
            let changed = examiner.find_still_variables(&components);
            let size = |components: &[Component]| components.iter().map(|one| one.paths.len()).sum::<usize>();
            let before = size(&components);
            components = components.into_iter().flat_map(|component| examiner.shrink(component)).collect();
            if !changed && size(&components) == before {
                break;
            }
        }
        components.into_iter().for_each(|component| examiner.justify(component));
        examiner.loops
    }
}

impl Examiner<'_> {
    fn holds(&mut self, kind: Kind, situation: &Rc<Situation>, goal: Term) -> bool {
        self.oracle.holds(self.system, &Condition { kind, situation: situation.clone(), goal })
    }

    /// Another state of the same thread, which agrees with `first` on what is still.
    fn later(&mut self, copy: usize, place: Position, first: &State, component: &Component) -> State {
        let mut state = self.system.state(copy, copy, Some(place));
        for variable in (0..state.memory.len()).filter(|&variable| self.loops.still[variable]) {
            state.memory[variable] = first.memory[variable];
        }
        component.locals.iter().for_each(|&slot| state.locals[slot] = first.locals[slot]);
        state
    }

    /// The situation in which a path is taken, and the state before each of its steps.
    fn follow(&mut self, path: &Path, component: &Component) -> (Situation, Vec<State>) {
        let first = self.system.state(0, 0, Some(path[0].from));
        let (mut situation, mut states, mut last) = (Situation::default(), vec![], first.clone());
        for (at, step) in path.iter().enumerate() {
            // Between two steps, other threads may change whatever is not still.
            let between = |examiner: &mut Self| examiner.later(2 + at, step.from, &first, component);
            let state =
                if at == 0 { last } else { State { locals: last.locals, owed: last.owed, ..between(self) } };
            self.system.know(&mut situation, Some(step.from), &state);
            states.push(state.clone());
            let Some(step) = self.system.retake(step, &state) else {
                situation.given.push((Ground::Step, Term::FALSE));
                break;
            };
            let mut taken = vec![step.taken];
            for variable in (0..state.memory.len()).filter(|&variable| self.loops.still[variable]) {
                taken.push(self.system.for_cells(variable, &mut |system, index| {
                    let [old, new] =
                        [&state, &step.after].map(|state| system.at(state.memory[variable], index));
                    system.terms.equal(old, new)
                }));
            }
            taken.extend(
                component
                    .locals
                    .iter()
                    .map(|&slot| self.system.terms.equal(state.locals[slot], step.after.locals[slot])),
            );
            situation.given.push((Ground::Step, self.system.terms.and(&taken)));
            last = step.after.clone();
        }
        (situation, states)
    }

    /// Whether all steps move a local, or else a shared variable, the same way and not past a bound.
    fn is_still(&mut self, components: &[Component], local: Option<usize>, variable: usize) -> bool {
        let read = |state: &State| local.map_or_else(|| state.memory[variable], |slot| state.locals[slot]);
        [1, -1].into_iter().any(|direction| {
            components
                .iter()
                .flat_map(|component| component.paths.iter().map(move |path| (component, path)))
                .all(|(component, path)| {
                    let (before, after) = (self.system.state(0, 0, Some(path[0].from)), &path[0].after);
                    if read(&before) == read(after) {
                        return true;
                    }
                    let mut fixed = self.system.constants.clone();
                    fixed.extend(self.system.shapes.iter().filter_map(|shape| shape.range).flatten());
                    fixed.extend(component.locals.iter().map(|&slot| before.locals[slot]));
                    fixed.retain(|&term| self.system.terms.constant(term).is_none());
                    let is_ranged = local.is_none() && self.system.shapes[variable].range.is_some();
                    let mut moves_on = |system: &mut System, index: &[Term]| {
                        let [old, new] = [&before, after].map(|state| system.at(read(state), index));
                        let [old, new] = [old, new].map(|value| system.terms.sum(&[(value, direction)], 0));
                        let mut bounded = vec![Term::from(is_ranged), system.terms.at_most(new, old)];
                        for (term, sign) in
                            fixed.iter().flat_map(|&term| [(term, 1), (term, -1)]).chain([(Term::ZERO, 0)])
                        {
                            let bound = system.terms.sum(&[(term, sign * MARGIN)], MARGIN);
                            bounded.push(system.terms.at_most(old, bound));
                        }
                        let both = [system.terms.at_most(old, new), system.terms.or(&bounded)];
                        system.terms.and(&both)
                    };
                    let goal = if local.is_some() {
                        moves_on(self.system, &[])
                    } else {
                        self.system.for_cells(variable, &mut moves_on)
                    };
                    let situation = Rc::new(self.follow(path, component).0);
                    self.holds(Kind::Monotone(path[0].from), &situation, goal)
                })
        })
    }

    fn find_still_variables(&mut self, components: &[Component]) -> bool {
        let before = self.loops.still.clone();
        for variable in (0..before.len()).filter(|&variable| !before[variable]) {
            self.loops.still[variable] = self.is_still(components, None, variable);
        }
        self.loops.still != before
    }

    /// Finds the still locals, and drops the paths that cannot be taken without changing something still.
    fn shrink(&mut self, mut component: Component) -> Vec<Component> {
        let slots =
            component.places().iter().map(|&place| self.system.program.node(place).slots).min().unwrap_or(0);
        while component.paths[0].len() == 1 {
            let mut open = (0..slots as usize).rev().filter(|slot| !component.locals.contains(slot));
            let Some(slot) =
                open.find(|&slot| self.is_still(std::slice::from_ref(&component), Some(slot), 0))
            else {
                break;
            };
            component.locals.push(slot);
        }
        let mut possible = component.paths.clone();
        possible.retain(|path| {
            let situation = Rc::new(self.follow(path, &component).0);
            !self.holds(Kind::Impossible(path[0].from), &situation, Term::FALSE)
        });
        if possible.len() == component.paths.len() {
            return vec![component];
        }
        cycles(&possible, &component.locals).into_iter().flat_map(|smaller| self.shrink(smaller)).collect()
    }

    /// Whenever the path is taken, some signal is unset with a level below whatever the thread can owe in the component.
    fn waits(&mut self, path: &Path, component: &Component) -> Result<Wait, Condition> {
        let (situation, states) = self.follow(path, component);
        let some_unset = |system: &mut System, above: Option<super::Level>| {
            let none = system.for_signals(&mut |system, signal, member| {
                let helps = states.iter().map(|state| {
                    let level = system.level(signal, member, &state.memory);
                    let both = [
                        system.is_unset(signal, member, &state.memory),
                        above.map_or(Term::TRUE, |above| system.is_below(level, above)),
                    ];
                    system.terms.and(&both)
                });
                let helps: Vec<_> = helps.collect();
                let helps = system.terms.or(&helps);
                system.terms.not(helps)
            });
            system.terms.not(none)
        };
        let kind = Kind::Waits(path[0].from);
        let mut conditions = vec![Condition {
            kind,
            situation: Rc::new(situation.clone()),
            goal: some_unset(self.system, None),
        }];
        for place in component.places() {
            let (mut situation, later) = (situation.clone(), self.later(2, place, &states[0], component));
            self.system.know(&mut situation, Some(place), &later);
            let goal = self.system.for_signals(&mut |system, signal, member| {
                let (owed, level) =
                    (system.at(later.owed[signal], member), system.level(signal, member, &later.memory));
                let (owes, is_justified) = (system.truth(owed), some_unset(system, Some(level)));
                system.terms.implies(owes, is_justified)
            });
            conditions.push(Condition { kind, situation: Rc::new(situation), goal });
        }
        if let Some(failed) = conditions.iter().find(|condition| !self.oracle.holds(self.system, condition)) {
            return Err(failed.clone());
        }
        let situations = conditions.into_iter().skip(1).map(|condition| condition.situation).collect();
        Ok(Wait { path: path.iter().map(|step| step.from).collect(), situations })
    }

    fn justify(&mut self, component: Component) {
        let (mut rest, mut failed) = (vec![], None);
        for path in &component.paths {
            match self.waits(path, &component) {
                Ok(wait) => self.loops.waits.push(wait),
                Err(condition) => {
                    rest.push(path.clone());
                    failed.get_or_insert(condition);
                }
            }
        }
        if rest.len() == component.paths.len() {
            let pairs = rest.iter().flat_map(|first| {
                rest.iter().filter(move |second| follows(first, second)).map(move |second| (first, second))
            });
            let longer: Vec<_> =
                pairs.map(|(first, second)| [&first[..1], second].concat()).take(MOST_PATHS + 1).collect();
            if longer.len() > MOST_PATHS || rest[0].len() == LONGEST_PATH {
                return self.loops.unjustified.push(failed.expect("no path was waiting"));
            }
            rest = longer;
        }
        for smaller in cycles(&rest, &component.locals) {
            self.shrink(smaller).into_iter().for_each(|smaller| self.justify(smaller));
        }
    }
}
