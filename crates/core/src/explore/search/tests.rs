//! The search on tiny hand-made graphs.

use super::bfs::{Bfs, Status, Until};
use super::budget::{Budget, Cutoff};
use super::goal::Goal;
use super::space::{Actor, Arc, Batch, Choice, Label, Labels, Member, Space, Target};

const FAULT: u64 = 99;

/// Arcs are (source, actor, target). A capital letter is a `progress` step of the same actor.
type Arcs = [(u64, char, u64)];

struct Drawn(&'static Arcs, Labels);

fn actor(letter: char) -> Actor {
    letter.to_ascii_lowercase() as Actor
}

impl Space for Drawn {
    fn initial(&mut self) -> Vec<u64> {
        vec![0]
    }

    fn expand(&mut self, state: &[u64], batch: &mut Batch) {
        for (branch, &(_, letter, target)) in (0..).zip(self.0.iter().filter(|arc| arc.0 == state[0])) {
            batch.words.push(target);
            let target = match target {
                FAULT => Target::Fault,
                _ if target == state[0] => Target::Same,
                _ => batch.seal(batch.words.len() - 1),
            };
            let (actor, progress) = (actor(letter), letter.is_uppercase());
            let label = self.1.number(Label { actor, next: Some(actor), progress, ..Label::default() });
            batch.arcs.push(Arc { choice: Choice { actor, branch }, label, recurs: !progress, target });
        }
    }

    fn labels(&self) -> &Labels {
        &self.1
    }

    fn members(&self, state: &[u64]) -> Vec<Member> {
        let mut actors: Vec<_> =
            self.0.iter().filter(|arc| arc.0 == state[0]).map(|arc| actor(arc.1)).collect();
        actors.dedup();
        let member = |actor| Member { actor, count: 1, buffered: false, waiting: false, trying: false };
        actors.into_iter().map(member).collect()
    }

    fn is_end(&self, state: &[u64]) -> bool {
        self.members(state).is_empty()
    }

    /// Condition `n` holds in state `n` alone.
    fn holds(&mut self, state: &[u64], condition: usize) -> Option<bool> {
        Some(state[0] == condition as u64)
    }

    fn could_pass(&mut self, _: &[u64], _: Actor) -> bool {
        unreachable!("nobody is waiting")
    }

    fn bytes(&self) -> usize {
        0
    }
}

/// Searches in the smallest slices, so that every pause is tried. Gives the run that breaks the goal, with its
/// cycle in brackets.
fn search(arcs: &'static Arcs, goal: Goal, states: usize) -> (Option<String>, Option<Cutoff>) {
    let budget = Budget { states, ..Budget::of_work(u64::MAX, usize::MAX) };
    let mut bfs = Bfs::new(Drawn(arcs, Labels::default()), vec![goal], Until::AllBroken, budget);
    while bfs.advance(&mut 1) == Status::Paused {}
    let letter = |choice: &Choice| choice.actor as u8 as char;
    let run = bfs.routes[0].as_ref().map(|route| {
        let cycle: String = route.cycle.iter().map(|(choice, _)| letter(choice)).collect();
        format!("{}({cycle})", route.stem.iter().map(letter).collect::<String>())
    });
    (run, bfs.cutoff)
}

fn fair_cycle(arcs: &'static Arcs) -> Option<String> {
    search(arcs, Goal::Progress, 100).0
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
fn a_fault_gets_a_shortest_run_and_hides_no_cycle() {
    let arcs = &[(0, 'a', 1), (0, 'b', 2), (1, 'a', 2), (2, 'a', FAULT), (2, 'b', 3), (3, 'b', 3)];
    assert_eq!(search(arcs, Goal::NoFault, 100).0.unwrap(), "ba()");
    assert_eq!(fair_cycle(arcs).unwrap(), "bb(b)");
}

#[test]
fn leadsto_is_broken_only_after_its_cause() {
    let leadsto = |arcs| search(arcs, Goal::Leadsto(1..3), 100).0;
    assert_eq!(leadsto(&[(0, 'a', 3), (0, 'a', 1), (1, 'a', 2), (2, 'a', 3), (3, 'a', 3)]), None);
    assert_eq!(leadsto(&[(0, 'a', 3), (0, 'a', 1), (1, 'a', 2), (1, 'a', 3), (3, 'a', 3)]).unwrap(), "aa(a)");
    assert_eq!(leadsto(&[(0, 'a', 1), (1, 'a', 2), (1, 'b', 3)]).unwrap(), "ab()");
    assert_eq!(leadsto(&[(0, 'a', 1), (1, 'a', FAULT)]), None);
}

#[test]
fn a_cycle_counts_although_a_limit_is_reached() {
    let arcs = &[(0, 'a', 0), (0, 'a', 1), (1, 'a', 2), (2, 'a', FAULT)];
    assert_eq!(search(arcs, Goal::NoFault, 2), (None, Some(Cutoff::States(2))));
    assert_eq!(search(arcs, Goal::Progress, 2).0.unwrap(), "(a)");
}

#[test]
fn a_step_cut_off_by_a_limit_is_still_owed() {
    assert_eq!(search(&[(0, 'a', 0), (0, 'b', 1)], Goal::Progress, 1), (None, Some(Cutoff::States(1))));
}

#[test]
fn a_space_that_just_fits_reaches_no_limit() {
    assert_eq!(search(&[(0, 'a', 1), (0, 'b', 2), (1, 'b', 2)], Goal::NoFault, 3), (None, None));
}
