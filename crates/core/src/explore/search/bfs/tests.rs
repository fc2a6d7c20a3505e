//! The walk on tiny hand-made graphs.

use super::super::scc::Actor;
use super::*;

const FAULT: u64 = 99;

/// Arcs are (source, actor, target). A capital letter is a `progress` step of the same actor.
type Arcs = [(u64, char, u64)];

struct Drawn(&'static Arcs);

fn actor(letter: char) -> Actor {
    letter.to_ascii_lowercase() as Actor
}

impl Space for Drawn {
    type Model = ();

    fn initial(&mut self, (): &()) -> Vec<u64> {
        vec![0]
    }

    fn expand(&mut self, (): &(), state: &[u64], batch: &mut Batch) {
        for (branch, &(_, letter, target)) in (0..).zip(self.0.iter().filter(|arc| arc.0 == state[0])) {
            batch.words.push(target);
            let target = match target {
                FAULT => Target::Fault,
                _ if target == state[0] => Target::Same,
                _ => batch.seal(batch.words.len() - 1),
            };
            let choice = Choice { actor: actor(letter), branch };
            batch.arcs.push(Arc { choice, recurs: letter.is_lowercase(), target });
        }
    }

    fn actors(&self, state: &[u64]) -> Vec<Actor> {
        let mut actors: Vec<_> =
            self.0.iter().filter(|arc| arc.0 == state[0]).map(|arc| actor(arc.1)).collect();
        actors.dedup();
        actors
    }
}

const BOTH: Goal = Goal { fault: true, cycle: true, ends: false };

/// Walks in the smallest slices, so that every pause is tried.
fn walk(arcs: &'static Arcs, goal: Goal, states: usize) -> Bfs<Drawn> {
    let budget = Budget { states, bytes: usize::MAX, work: u64::MAX, large: None };
    let mut walk = Bfs::new(Drawn(arcs), &(), goal, budget);
    while !walk.advance(&(), &mut 1) {}
    walk
}

fn letters(route: &[Choice]) -> String {
    route.iter().map(|choice| choice.actor as u8 as char).collect()
}

fn lasso(walk: &mut Bfs<Drawn>) -> Option<String> {
    walk.route_round_cycle(&()).map(|(stem, cycle)| format!("{}({})", letters(&stem), letters(&cycle)))
}

fn fair_cycle(arcs: &'static Arcs) -> Option<String> {
    lasso(&mut walk(arcs, BOTH, 100))
}

#[test]
fn a_cycle_that_starves_an_actor_is_not_fair() {
    assert_eq!(fair_cycle(&[(0, 'a', 0), (0, 'b', 1)]), None);
    assert_eq!(fair_cycle(&[(0, 'a', 1), (0, 'b', 2), (1, 'a', 0), (1, 'b', 2)]), None);
}

#[test]
fn a_state_where_all_spin_is_a_fair_cycle() {
    assert_eq!(fair_cycle(&[(0, 'a', 1), (1, 'a', 1), (1, 'b', 1)]).unwrap(), "a(ab)");
}

#[test]
fn a_component_that_can_be_left_may_still_be_fair() {
    assert_eq!(fair_cycle(&[(0, 'a', 1), (0, 'b', 2), (1, 'a', 0), (1, 'b', 1)]).unwrap(), "(aba)");
}

#[test]
fn actors_may_come_and_go() {
    assert_eq!(fair_cycle(&[(0, 'a', 1), (1, 'a', 1), (1, 'b', 0)]).unwrap(), "(ab)");
}

#[test]
fn progress_breaks_a_cycle_but_what_follows_is_searched() {
    assert_eq!(fair_cycle(&[(0, 'a', 1), (1, 'A', 0)]), None);
    assert_eq!(fair_cycle(&[(0, 'A', 1), (1, 'A', 0), (1, 'a', 1)]).unwrap(), "a(a)");
}

#[test]
fn the_nearest_fair_component_is_chosen() {
    assert_eq!(
        fair_cycle(&[(0, 'a', 1), (0, 'b', 3), (1, 'a', 2), (2, 'a', 2), (3, 'b', 3)]).unwrap(),
        "b(b)"
    );
}

#[test]
fn a_fault_gets_a_shortest_run_and_ends_the_walk_only_if_wanted() {
    let arcs = &[(0, 'a', 1), (0, 'b', 2), (1, 'a', 2), (2, 'a', FAULT), (2, 'b', 3), (3, 'b', 3)];
    assert_eq!(letters(&walk(arcs, BOTH, 100).route_to_fault(&()).unwrap()), "ba");
    assert_eq!(lasso(&mut walk(arcs, Goal { fault: false, ..BOTH }, 100)).unwrap(), "bb(b)");
}

#[test]
fn a_cycle_counts_although_a_limit_is_reached() {
    let mut cut = walk(&[(0, 'a', 0), (0, 'a', 1), (1, 'a', 2), (2, 'a', FAULT)], BOTH, 2);
    assert_eq!((cut.limit, cut.route_to_fault(&())), (Some(Cutoff::States(2)), None));
    assert_eq!(lasso(&mut cut).unwrap(), "(a)");
}

#[test]
fn a_step_cut_off_by_a_limit_is_still_owed() {
    let mut cut = walk(&[(0, 'a', 0), (0, 'b', 1)], BOTH, 1);
    assert_eq!((cut.limit, lasso(&mut cut)), (Some(Cutoff::States(1)), None));
}

#[test]
fn a_space_that_just_fits_reaches_no_limit() {
    let whole = walk(&[(0, 'a', 1), (0, 'b', 2), (1, 'b', 2)], Goal { ends: true, ..BOTH }, 3);
    assert_eq!((whole.limit, whole.ends), (None, vec![2]));
}
