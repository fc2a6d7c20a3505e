//! Whether other levels would justify the loops: an order that works, or a ring of waits that rules out all.

use std::collections::BTreeMap;

use busywait_kernel::certificate::Bag;

use super::Explainer;
use super::words::{code_list, name};
use crate::semantics::program::SignalLevel;
use crate::signals::views::closure::ViewId;
use crate::signals::views::decide::Loops;
use crate::signals::views::loops::order::{Order, Term, solve};
use crate::signals::views::meaning::{Level, Member};
use crate::syntax::Diagnostic;

pub const RING: &str = "No order of levels works, because these waits form a ring";
pub const WORKING_ORDER: &str = " This order works, from the lowest:";
/// Tiers of an order, and waits of a ring, that a hint lists.
const SHOWN: usize = 6;
/// Views in which a ring is looked for.
const EXAMINED: usize = 2_000;

impl Explainer<'_> {
    pub(super) fn advise_on_order(&self, loops: &Loops, error: &mut Diagnostic) {
        let others_owe = |&view: &ViewId| self.views.site(view).counts != self.views.private(view).owed;
        if !loops.ranks.unjustified.iter().all(|it| it.low.is_some() && it.views.iter().any(others_owe)) {
            return;
        }
        let term = |_, member| match self.signals.signal(member).level {
            SignalLevel::Top => Term::Fixed(Level::Exit),
            _ => Term::Unknown(member, 0),
        };
        let Ok(order) = solve(self.views, &loops.graph, false, term) else { return };
        if order.stuck.is_empty() {
            error.hints.push(self.working_order(&order));
        } else if let Some(ring) = self.ring(&order.stuck) {
            error.hints.insert(0, ring);
        } else if error.hints.is_empty() {
            let hint = "No fixed order of these signals works. The proof needs another signal, or a level that depends on memory.";
            error.hints.push(hint.into());
        }
    }

    fn working_order(&self, order: &Order) -> String {
        let members = |tier: &Vec<Term>| -> Bag {
            tier.iter()
                .filter_map(|term| if let Term::Unknown(member, _) = term { Some(*member) } else { None })
                .collect()
        };
        let tiers: Vec<Bag> = order.tiers.iter().map(members).filter(|tier| !tier.is_empty()).collect();
        let shown: Vec<_> = tiers.iter().take(SHOWN).map(|tier| code_list(&self.signals, tier)).collect();
        let rest = if tiers.len() > SHOWN { ", and so on" } else { "" };
        format!("Only the levels are wrong.{WORKING_ORDER} {}{rest}.", shown.join(", then "))
    }

    /// Waits of which each is for a signal that the next one's thread owes.
    fn ring(&self, stuck: &[Vec<ViewId>]) -> Option<String> {
        let mut waits: BTreeMap<Member, BTreeMap<Member, ViewId>> = BTreeMap::new();
        let spins = |inside: &[ViewId], view| {
            self.views.own_steps(view).any(|next| next == view || inside.contains(&next))
        };
        let views = stuck
            .iter()
            .flat_map(|inside| inside.iter().take(SHOWN).copied().filter(|&view| spins(inside, view)));
        for view in views.take(EXAMINED) {
            let owed = &self.views.private(view).owed;
            for awaited in self.related(view).into_iter().filter(|&it| !owed.contains(it)).take(SHOWN) {
                owed.members()
                    .take(SHOWN)
                    .for_each(|own| _ = waits.entry(own).or_default().entry(awaited).or_insert(view));
            }
        }
        // What is left once all dead ends are gone leads into a ring.
        loop {
            let owners: Bag = waits.keys().copied().collect();
            waits.values_mut().for_each(|awaited| awaited.retain(|&member, _| owners.contains(member)));
            waits.retain(|_, awaited| !awaited.is_empty());
            if waits.len() == owners.members().count() {
                break;
            }
        }
        let (mut path, mut own) = (vec![], *waits.keys().next()?);
        while let Some((awaited, view)) = waits.remove(&own).and_then(|mut awaited| awaited.pop_first()) {
            path.push((std::mem::replace(&mut own, awaited), awaited, view));
        }
        let ring = &path[path.iter().position(|&(first, ..)| first == own)?..];
        let wait = |&(own, awaited, view): &(Member, Member, ViewId)| {
            let (own, awaited) = (name(&self.signals, own), name(&self.signals, awaited));
            format!(
                "{} owes `{own}` and waits for `{awaited}` on line {}",
                self.who(view),
                self.line(self.node(view).span)
            )
        };
        let rest = if ring.len() > SHOWN { "; and so on" } else { "" };
        Some(format!("{RING}: {}{rest}.", ring.iter().take(SHOWN).map(wait).collect::<Vec<_>>().join("; ")))
    }
}
