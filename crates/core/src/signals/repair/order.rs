//! An order of levels that works. The views do not depend on levels, so this needs no new ones.
//!
//! A signal that no spinning thread owes can go at the bottom. The views where it is unset are then
//! waiting, which frees more signals, and so on up. If this gets stuck, no fixed order works.

use super::plan::Change;
use crate::semantics::Program;
use crate::signals::explain::words::{code_list, written};
use crate::signals::trusted::budget::Limit;
use crate::signals::trusted::loops::{Components, Unjustified};
use crate::signals::trusted::meaning::Signals;
use crate::signals::trusted::set::Set;
use crate::signals::trusted::views::Views;

/// The most members of a family whose levels are written out one by one.
const TABULATED: usize = 6;
/// The most declarations that are reordered.
const DECLARATIONS: usize = 500;
/// The search may take this multiple of the check's work, and this much more.
const WORK_FACTOR: u64 = 4;
const BASE_WORK: u64 = 2_000_000;

/// Sets of signals, the lowest first. Within one the order is free.
type Tiers = Vec<Set>;

/// What to say about the order, and levels to try.
pub fn advise(program: &Program, views: &Views, loops: &[Unjustified]) -> (Option<String>, Vec<Change>) {
    let signals = &views.signals;
    let is_unset = |view: &u32| views.site(*view).reading.unset != views.private(*view).owed;
    if program.annotations.signals.len() > DECLARATIONS
        || !loops.iter().all(|it| it.low.is_some() && it.views.iter().any(is_unset))
    {
        return (None, vec![]);
    }
    let deadline = BASE_WORK + (1 + WORK_FACTOR) * signals.budget.work();
    let (tiers, changes) = match tiers(views, true, deadline) {
        Ok(Some(tiers)) => {
            let levels = by_declaration(signals, |declaration| {
                rank(&tiers, signals.members(declaration).start).to_string()
            });
            (tiers, vec![levels])
        }
        Ok(None) => match tiers(views, false, deadline) {
            Ok(Some(tiers)) => {
                let changes = [interleaved(program, signals, &tiers)]
                    .into_iter()
                    .chain(tabulated(program, signals, &tiers));
                let changes = changes.collect();
                (tiers, changes)
            }
            Ok(None) => {
                let hint = "No fixed order of these signals works. Either threads can wait for each other in a ring, or the \
                            proof needs another signal, or a level that depends on memory.";
                return (Some(hint.into()), vec![]);
            }
            Err(_) => return (None, vec![]),
        },
        Err(_) => return (None, vec![]),
    };
    (Some(hint(signals, &tiers)), changes)
}

fn hint(signals: &Signals, tiers: &Tiers) -> String {
    const SHOWN: usize = 6;
    let shown: Vec<_> = tiers.iter().take(SHOWN).map(|tier| code_list(signals, tier)).collect();
    let rest = if tiers.len() > SHOWN { ", and so on" } else { "" };
    format!("Only the levels are wrong. This order works, from the lowest: {}{rest}.", shown.join(", then "))
}

/// With `whole`, the members of a family share a tier. `signal exit` is in none: it stays on top.
fn tiers(views: &Views, whole: bool, deadline: u64) -> Result<Option<Tiers>, Limit> {
    let signals = &views.signals;
    let mut movable = Set::default();
    for declaration in
        (0..).zip(&signals.program.annotations.signals).filter(|(_, it)| it.level.is_some()).map(|it| it.0)
    {
        movable = movable.union(&signals.members(declaration).into());
    }
    let mut search = Components::new(views);
    let mut open = search.cycles(0..views.views.count())?;
    let (mut tiers, mut placed) = (vec![], Set::default());
    loop {
        let owed: Vec<Set> =
            open.iter().map(|it| union(it.iter().map(|&view| &views.private(view).owed))).collect();
        let mut held = union(owed.iter());
        if whole {
            let mut declarations: Vec<_> = held.iter().map(|member| signals.declaration(member)).collect();
            declarations.dedup();
            held = declarations.into_iter().fold(held, |held, it| held.union(&signals.members(it).into()));
        }
        let freed = movable.minus(&held).minus(&placed);
        placed = placed.union(&freed);
        tiers.extend((!freed.is_empty()).then_some(freed));
        if open.is_empty() {
            return Ok(Some(tiers));
        }
        let (mut next, mut has_moved) = (vec![], false);
        for (component, owed) in open.into_iter().zip(owed) {
            let is_waiting = |view| {
                let unset = &views.site(view).reading.unset;
                unset.meets(&placed) || (owed.is_empty() && !unset.is_empty())
            };
            signals.budget.spend(4 * component.len())?;
            let rest: Vec<_> = component.iter().copied().filter(|&view| !is_waiting(view)).collect();
            if rest.len() == component.len() {
                next.push(component);
            } else {
                has_moved = true;
                next.extend(search.cycles(rest.into_iter())?);
            }
        }
        if !has_moved {
            return Ok(None);
        }
        if signals.budget.work() > deadline {
            return Err(Limit::Work);
        }
        open = next;
    }
}

fn union<'a>(sets: impl Iterator<Item = &'a Set>) -> Set {
    sets.fold(Set::default(), |all, set| all.union(set))
}

fn rank(tiers: &Tiers, member: u32) -> usize {
    tiers.iter().position(|tier| tier.contains(member)).unwrap_or(0)
}

fn by_declaration(signals: &Signals, level: impl Fn(u32) -> String) -> Change {
    let movable =
        (0..).zip(&signals.program.annotations.signals).filter(|(_, signal)| signal.level.is_some());
    Change::Levels(movable.map(|(declaration, signal)| (signal.name.clone(), level(declaration))).collect())
}

/// Each family climbs by its index, up or down, and the families take turns: `2 * i` and `2 * i + 1`.
fn interleaved(program: &Program, signals: &Signals, tiers: &Tiers) -> Change {
    let ends = |declaration| {
        let members = signals.members(declaration);
        (rank(tiers, members.start), rank(tiers, members.end.saturating_sub(1)))
    };
    let mut families: Vec<u32> = (0..)
        .zip(&program.annotations.signals)
        .filter(|(_, it)| it.family.is_some())
        .map(|it| it.0)
        .collect();
    families.sort_by_key(|&declaration| ends(declaration).0.min(ends(declaration).1));
    by_declaration(signals, |declaration| {
        let binder = written(program, &program.annotations.signals[declaration as usize].name)
            .and_then(|it| it.family);
        let (Some(binder), Some(turn)) = (binder, families.iter().position(|&it| it == declaration)) else {
            return ends(declaration).0.to_string();
        };
        let (index, is_falling) = (&binder.name.text, ends(declaration).0 > ends(declaration).1);
        let climb = if is_falling {
            format!("{} - {index}", program.one_line(binder.high.span))
        } else {
            index.clone()
        };
        let scaled = match families.len() {
            1 => climb,
            count if is_falling => format!("{count} * ({climb})"),
            count => format!("{count} * {climb}"),
        };
        if turn == 0 { scaled } else { format!("{scaled} + {turn}") }
    })
}

/// Each member's tier, written out.
fn tabulated(program: &Program, signals: &Signals, tiers: &Tiers) -> Option<Change> {
    let is_small = (0..program.annotations.signals.len() as u32)
        .all(|declaration| signals.members(declaration).len() <= TABULATED);
    is_small.then(|| {
        by_declaration(signals, |declaration| {
            let binder = written(program, &program.annotations.signals[declaration as usize].name)
                .and_then(|it| it.family);
            let members = signals.members(declaration);
            let last = rank(tiers, members.end.saturating_sub(1));
            let arms = members.filter(|&member| rank(tiers, member) != last).filter_map(|member| {
                Some(format!(
                    "{} == {} ? {} : ",
                    binder?.name.text,
                    signals.describe(member).1?,
                    rank(tiers, member)
                ))
            });
            let arms: String = arms.collect();
            if arms.is_empty() { last.to_string() } else { format!("({arms}{last})") }
        })
    })
}
