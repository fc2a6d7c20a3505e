//! Who goes next.

use std::collections::BTreeMap;

use busywait_core::run::{Mode, Run};
use busywait_core::semantics::Scheduler;

use crate::program;

fn schedule(source: &str, scheduler: Scheduler, steps: usize) -> String {
    let mut run = Run::new(program(source), Mode::Plain).unwrap();
    let turns =
        (0..steps).map_while(|_| run.scheduled(scheduler).inspect(|&turn| run.take_turn(turn).unwrap()));
    turns.map(|turn| turn.to_string()).collect::<Vec<_>>().join(",")
}

#[test]
fn round_robin_goes_through_the_ids_and_the_branches_in_order() {
    assert_eq!(schedule("fork exit; loop skip", Scheduler::RoundRobin, 9), "0,0,1");
    assert_eq!(
        schedule("fork loop skip; fork skip; loop skip", Scheduler::RoundRobin, 10),
        "0,0,1,0,1,0,1,2,0,1"
    );
    assert_eq!(schedule("loop { either { skip } or { skip } }", Scheduler::RoundRobin, 3), "0:0,0:1,0:0");
}

#[test]
fn the_starving_scheduler_never_runs_its_victim() {
    assert_eq!(schedule("fork exit; loop skip", Scheduler::Starve(1), 6), "0,0,0,0,0,0");
    assert_eq!(schedule("fork exit", Scheduler::Starve(1), 6), "0,0");
}

#[test]
fn the_random_scheduler_keeps_its_bound_on_waiting_even_as_the_pool_grows() {
    let growing = program("loop { fork { loop skip } }");
    for seed in 0..20 {
        let mut run = Run::new(growing.clone(), Mode::Plain).unwrap();
        let mut bounds = BTreeMap::new();
        for _ in 0..3000 {
            run.take_turn(run.scheduled(Scheduler::Random { seed }).unwrap()).unwrap();
            let (pool, waits) = (&run.now().state.pool, &run.now().waits);
            for &id in pool.keys() {
                if waits.of(id) == 0 {
                    bounds.insert(id, 8 + 4 * pool.len() as u64);
                }
                assert!(waits.of(id) <= bounds[&id], "seed {seed}: thread {id} waited {}", waits.of(id));
            }
        }
    }
}

#[test]
fn a_seed_fixes_the_run() {
    let of = |seed| schedule("fork loop skip; fork loop skip; loop skip", Scheduler::Random { seed }, 40);
    assert_eq!(of(1), of(1));
    assert_ne!(of(1), of(2));
}
