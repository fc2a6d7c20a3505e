//! Why no step breaks a fact: the few assumptions that its conditions cannot do without.

use busywait_lang::words::join;
use busywait_solver::{Answer, Solver, Term};

use super::Disturbance;
use super::print::Printer;
use crate::Attempt;
use crate::conditions::{Claim, Ground, Kind, QUERY_WORK, Shown, System};
use crate::guess::Source;

/// The fewest of the optional formulas that contradict the others, if all of them do. Early ones are dropped first.
pub fn needed(system: &mut System, fixed: &[Term], optional: &[Term]) -> Option<Vec<usize>> {
    let mut refute = |kept: &[usize]| {
        let mut solver = Solver::new(QUERY_WORK / 4);
        fixed.iter().for_each(|&formula| solver.assume(formula));
        kept.iter().for_each(|&at| solver.track(optional[at]));
        let Answer::Unsatisfiable(core) = solver.check(&mut system.terms) else { return None };
        Some(core.into_iter().map(|at| kept[at]).collect::<Vec<_>>())
    };
    let mut kept = refute(&(0..optional.len()).collect::<Vec<_>>())?;
    for dropped in kept.clone() {
        if kept.contains(&dropped) {
            kept =
                refute(&kept.iter().copied().filter(|&at| at != dropped).collect::<Vec<_>>()).unwrap_or(kept);
        }
    }
    Some(kept)
}

impl Attempt {
    pub(super) fn disturbances(&mut self, fact: usize) -> Vec<Disturbance> {
        let (checked, mut found) = (self.checked.take(), Vec::<Disturbance>::new());
        let is_invariant = self.guess.facts[fact].0.scope.is_none();
        for shown in
            checked.iter().flat_map(|checked| checked.shown()).filter(|shown| shown.fact == Some(fact))
        {
            let place = match shown.condition.kind {
                Kind::Interference(place) => place,
                Kind::Step(place) if is_invariant => place,
                _ => continue,
            };
            let (step, command) = (self.system.program.node(place).span, self.system.program.command(place));
            let (is_trivial, reason) = self.reason(shown, fact);
            match found.iter_mut().find(|earlier| earlier.step == step) {
                // A step has several ways, and the one that changes nothing tells least.
                Some(earlier) if !is_trivial => earlier.reason = reason,
                Some(_) => {}
                None => found.push(Disturbance { step, command, reason }),
            }
        }
        self.checked = checked;
        found
    }

    /// The sentence, and whether it needs nothing but the fact itself.
    fn reason(&mut self, shown: &Shown, fact: usize) -> (bool, String) {
        let (situation, is_pair) =
            (&shown.condition.situation, matches!(shown.condition.kind, Kind::Interference(_)));
        let (mut fixed, mut optional, mut words) = (vec![], vec![], vec![]);
        for &(ground, formula) in &situation.given {
            let phrase = match ground {
                Ground::Ranges | Ground::Step => {
                    fixed.push(formula);
                    continue;
                }
                Ground::Separation => "two threads cannot owe the same obligation",
                Ground::Identity => "they are two different threads, and both have been started",
            };
            optional.push(formula);
            words.push(phrase.to_string());
        }
        for &(number, entry, meaning) in &shown.assumed {
            let (assumed, source) = &self.guess.facts[number];
            let is_own = entry < 2 && is_pair;
            if *source == Source::Round || (number == fact && (is_own || !is_pair)) {
                fixed.push(meaning);
                continue;
            }
            let (printer, who) = (
                Printer::new(&self.system, assumed.scope),
                if is_own { "this thread" } else { "that thread" },
            );
            optional.push(meaning);
            words.push(match &assumed.claim {
                Claim::Owes(signal, list) if list.is_empty() => {
                    format!("{who} does not owe `{}`", self.system.signals[*signal as usize].name)
                }
                Claim::Owes(_, list) => format!(
                    "{who} owes `{}`",
                    list.iter().map(|owing| printer.owing(owing)).collect::<Vec<_>>().join(", ")
                ),
                claim if assumed.scope.is_none() => format!("`{}` always holds", printer.claim(claim)),
                claim => format!("{who} knows `{}`", printer.claim(claim)),
            });
        }
        let impossible = needed(&mut self.system, &fixed, &optional);
        let start = match impossible {
            Some(_) if is_pair => "It cannot happen while this thread is here",
            Some(_) => "It cannot happen",
            None => "The fact is still true after it",
        };
        fixed.push(self.system.terms.not(shown.condition.goal));
        let mut used = impossible
            .or_else(|| needed(&mut self.system, &fixed, &optional))
            .unwrap_or_else(|| (0..words.len()).collect());
        // The general rules come last, after the facts that they are applied to.
        used.sort_by_key(|&at| !words[at].contains('`'));
        let phrases: Vec<_> = used.iter().map(|&at| words[at].clone()).collect();
        (
            phrases.is_empty(),
            if phrases.is_empty() {
                format!("{start}.")
            } else {
                format!("{start}, because {}.", join(&phrases, ", and "))
            },
        )
    }
}
