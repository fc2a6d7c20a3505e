//! Orders the signals that have no written level, such as mutexes, so that each wait in the samples is justified.

use busywait_lang::semantics::program::{Expr, SignalLevel};

use super::views::{Member, Views, members, value_for};
use crate::conditions::System;

/// A thread that nobody disturbs comes back to a view within this many steps, or is not counted as waiting.
const LONGEST_ROUND: usize = 8;

/// A round that a thread can repeat: all that it owes on the way, and the unset signals with their written levels.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Spin {
    owed: Vec<Member>,
    unset: Vec<(Member, i64)>,
}

fn round(views: &Views, path: &mut Vec<usize>) -> bool {
    views.next[path[path.len() - 1]].iter().any(|&next| {
        if next <= path[0] || path.len() == LONGEST_ROUND {
            return next == path[0];
        }
        path.push(next);
        round(views, path) || path.pop().is_none()
    })
}

fn spins(system: &mut System, instances: &[Views]) -> Vec<Spin> {
    let (state, indices, mut spins) = (system.state(0, 0, None), system.indices, vec![]);
    let signals: Vec<_> = (0..system.signals.len())
        .map(|signal| {
            [system.count(signal, &indices, &state.memory), system.level(signal, &indices, &state.memory)[1]]
        })
        .collect();
    for (views, start) in
        instances.iter().flat_map(|views| (0..views.views.len()).map(move |start| (views, start)))
    {
        let (mut path, mut spin) = (vec![start], Spin { owed: vec![], unset: vec![] });
        if !round(views, &mut path) {
            continue;
        }
        for view in path.iter().map(|&at| &views.views[at]) {
            let mut model = view.model(system, &state);
            spin.owed.extend(view.owed.iter().map(|owed| owed.0));
            for (signal, &terms) in signals.iter().enumerate() {
                for member in members(system, &mut model, signal).unwrap_or_default() {
                    if let [Some(1..), Some(level)] =
                        terms.map(|term| value_for(system, &mut model, term, member))
                    {
                        spin.unset.push(((signal, member), level));
                    }
                }
            }
        }
        spins.push(spin);
    }
    spins.sort_unstable();
    spins.dedup();
    spins
}

/// Places each signal as low as it can go: just above something unset, in each round in which it is owed.
pub fn rank(system: &mut System, instances: &[Views]) {
    let mut open: Vec<_> = (0..system.signals.len())
        .filter(|&signal| matches!(system.signals[signal].level, SignalLevel::Found))
        .collect();
    let spins = if open.is_empty() { vec![] } else { spins(system, instances) };
    for rank in 1..=open.len() as i64 {
        let height = |(signal, level): (usize, i64)| match &system.signals[signal].level {
            SignalLevel::Written(Expr::Constant(_)) => Some([0, level]),
            SignalLevel::Written(_) => Some([1, 0]),
            SignalLevel::Found if !open.contains(&signal) => {
                Some([system.rankings[signal][0], system.rankings[signal][1]])
            }
            _ => None,
        };
        let need = |signal: usize, direction: i64| {
            spins.iter().try_fold([-1, 0], |need: [i64; 2], spin| {
                let Some(lowest) =
                    spin.owed.iter().filter(|owed| owed.0 == signal).map(|owed| direction * owed.1[0]).min()
                else {
                    return Some(need);
                };
                if spin
                    .unset
                    .iter()
                    .any(|&((other, member), _)| other == signal && direction * member[0] < lowest)
                {
                    return Some(need);
                }
                Some(
                    need.max(
                        spin.unset.iter().filter_map(|&((other, _), level)| height((other, level))).min()?,
                    ),
                )
            })
        };
        let options = open.iter().flat_map(|&signal| [0, 1, -1].map(|direction| (signal, direction)));
        let best = options
            .filter_map(|(signal, direction)| Some((need(signal, direction)?, signal, direction)))
            .min_by_key(|option| option.0);
        let ([tier, base], signal, direction) = best.unwrap_or(([1, 0], open[0], 0));
        system.rankings[signal] = [tier, base, rank, direction];
        open.retain(|&other| other != signal);
    }
}
