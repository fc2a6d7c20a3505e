//! Going back, cycles, changes of mode, and what `step` gives.

use busywait_core::run::{Mode, Move, Player, Run};
use busywait_core::semantics::{Lasso, Scheduler, State};
use busywait_core::wire;
use serde_json::json;

use crate::{program, turns};

const RELAY: &str = "var busy = false\nfork { loop { either { progress } or { let a = 1; a++ } } }
loop { busy := true; fork { busy := false }; await !busy }";

#[test]
fn any_earlier_moment_is_as_it_was() {
    let mut run = Run::new(program(RELAY), Mode::Plain).unwrap();
    let random = &mut fastrand::Rng::with_seed(4);
    let mut seen = vec![run.now().clone()];
    for seed in 0..20 {
        for _ in 0..150 {
            run.take_turn(run.scheduled(Scheduler::Random { seed }).unwrap()).unwrap();
            seen.push(run.now().clone());
        }
        for _ in 0..20 {
            let at = random.usize(..seen.len());
            run.seek(at);
            let (now, then) = (run.now(), &seen[at]);
            assert_eq!(
                (&now.state, &now.last_step, now.waits.of(1)),
                (&then.state, &then.last_step, then.waits.of(1))
            );
        }
        seen.truncate(run.past().len() + 1);
    }
}

#[test]
fn a_cycle_is_reported_exactly_when_a_state_repeats_and_is_the_fairest() {
    let (program, mut fair) = (program(RELAY), 0);
    for seed in 0..20 {
        let mut run = Run::new(program.clone(), Mode::Plain).unwrap();
        let (mut states, mut schedule) = (vec![State::new(&program)], vec![]);
        for _ in 0..60 {
            schedule.push(run.scheduled(Scheduler::Random { seed }).unwrap());
            run.take_turn(*schedule.last().unwrap()).unwrap();
            let from = |start| Lasso { stem: schedule[..start].to_vec(), cycle: schedule[start..].to_vec() };
            let visits = (0..states.len()).rev().filter(|&start| states[start] == run.now().state);
            let cycles = visits.map(|start| (start, from(start).replay(&program).unwrap()));
            let fairest = cycles.min_by_key(|(_, fairness)| fairness.starved.len());
            fair += usize::from(fairest.as_ref().is_some_and(|(_, fairness)| fairness.is_fair()));
            assert_eq!(run.cycle().map(|cycle| (cycle.start, cycle.fairness)), fairest);
            states.push(run.now().state.clone());
        }
    }
    assert!(fair > 50);
}

fn plain(source: &str, schedule: &str, cycle_start: Option<usize>) -> Player {
    let mut player = Player::new(program(source), Mode::Plain);
    player.load(turns(schedule).into_iter().map(Move::from), cycle_start).unwrap();
    player
}

#[test]
fn step_follows_the_stored_run_and_its_cycle_until_a_move_leaves_it() {
    let mut player = plain("fork loop skip; loop skip", "0,0,1,1,0", Some(2));
    player.seek(0);
    let threads = (0..8).map(|_| {
        player.step(Scheduler::RoundRobin).unwrap();
        player.run().past().last().unwrap().taken.thread()
    });
    assert_eq!(threads.collect::<Vec<_>>(), [0, 0, 1, 1, 0, 1, 1, 0]);
    player.seek(2);
    player.step_thread(0.into(), None).unwrap();
    assert_eq!((player.run().records().len(), player.cycle_start()), (3, None));
    assert_eq!(plain("fork loop skip; loop skip", "0,0,1", Some(1)).cycle_start(), None);
}

#[test]
fn a_fair_past_does_not_make_a_starving_run_fair() {
    const SPINNERS: &str = "fork loop skip; fork loop skip; loop skip";
    let starved = |player: &Player, scheduler| player.cycle(scheduler).map(|cycle| cycle.fairness.starved);
    let mut player = plain(SPINNERS, "0,0,0,0,1,2,0", Some(4));
    assert_eq!(starved(&player, Scheduler::RoundRobin), Some(vec![]));
    player.forget_future();
    for _ in 0..50 {
        player.step(Scheduler::Starve(1)).unwrap();
        assert!(starved(&player, Scheduler::Starve(1)).unwrap().contains(&1));
    }
    // The same by hand, whichever scheduler is chosen.
    assert_eq!(starved(&player, Scheduler::RoundRobin), Some(vec![1]));
    assert_eq!(starved(&player, Scheduler::Random { seed: 0 }), Some(vec![1]));
    (0..3).for_each(|_| player.step(Scheduler::RoundRobin).unwrap());
    assert_eq!(starved(&player, Scheduler::RoundRobin), Some(vec![]));

    let repeats_itself = plain(SPINNERS, "0,0,0,0,1,2,0,0,0", Some(4));
    assert_eq!(starved(&repeats_itself, Scheduler::RoundRobin), Some(vec![]));
}

#[test]
fn a_change_of_mode_keeps_the_schedule() {
    let rules = |player: &Player| player.run().past().iter().map(|record| record.rule).collect::<Vec<_>>();
    let (guided, _) = plain("fork exit; loop skip", "0,0,0", None).in_mode(Mode::Guided);
    assert_eq!(rules(&guided), ["RA-ST-Seq", "GS-ObCredIntro", "RA-ST-Fork", "RA-ST-Loop"]);
    assert_eq!(rules(&guided.in_mode(Mode::ByHand).0), rules(&guided));
    assert_eq!(rules(&guided.in_mode(Mode::Plain).0), ["ST-Seq", "ST-Fork", "ST-Loop"]);
    assert!(plain("loop skip", "0", None).in_mode(Mode::Guided).1.is_err());
}

#[test]
fn a_change_of_mode_keeps_the_steps_beyond_the_cursor() {
    let mut stored = plain("fork exit; loop skip", "0,0,0,0", Some(3));
    stored.seek(2);
    let (guided, _) = stored.in_mode(Mode::Guided);
    assert_eq!(
        (guided.run().past().len(), guided.run().records().len(), guided.cycle_start()),
        (3, 5, Some(4))
    );

    // A step that would be refused there is no error yet.
    let mut stored = plain("fork skip; loop skip", "0,0,0", None);
    stored.seek(1);
    let (guided, result) = stored.in_mode(Mode::Guided);
    assert_eq!((guided.run().past().len(), result), (1, Ok(())));
}

fn step(run: serde_json::Value, next: serde_json::Value) -> Result<serde_json::Value, String> {
    let line = wire::run::step(&serde_json::from_value(run).unwrap(), serde_json::from_value(next).unwrap())?;
    Ok(serde_json::to_value(line).unwrap())
}

#[test]
fn step_gives_the_state_in_the_shape_of_a_line_of_the_run() {
    let run = json!({"source": "fork exit; loop skip", "moves": [{"thread": 0}]});
    let pool = json!([{"id": 0, "continuation": "loop skip; done"}, {"id": 1, "continuation": "exit; done"}]);
    let line = json!({"step": 1, "thread": 0, "rule": "ST-Fork", "pool": pool, "outcome": "running"});
    assert_eq!(step(run.clone(), json!({"thread": 0})), Ok(line));
    assert_eq!(step(run, json!({"thread": 3})), Err("thread 3 is not in the pool".into()));

    let stuck = step(json!({"source": "loop skip", "mode": "by-hand"}), json!({"thread": 0})).unwrap();
    assert_eq!((&stuck["outcome"], &stuck["pool"][0]["credits"]), (&json!("stuck"), &json!(0)));

    let run = json!({"source": "var a[2] = true\nlet x = 1; let x = false; exit", "moves": [{"thread": 0}]});
    let line = step(run, json!({"thread": 0})).unwrap();
    assert_eq!(line["memory"], json!({"a": [true, true]}));
    assert_eq!(line["pool"][0]["locals"], json!({"x'": 1, "x": false}));
}
