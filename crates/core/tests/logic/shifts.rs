//! View shifts and the model relation against brute force.

use busywait_core::logic::{Assertion, ResourceBundle, ShiftRule, shift_rules, shift_steps, view_shift};
use busywait_core::syntax::ast::Conjunct;
use fastrand::Rng;

use crate::assertion;
use crate::oracle::{Formula, UNIVERSE, models};

/// Far enough inside the universe that no chain between two of them has to leave it.
fn small() -> Vec<(usize, Assertion)> {
    let is_small =
        |formula: &Formula| formula.iter().all(|(chunks, k)| *k <= 3 && chunks.iter().all(|&n| n <= 3));
    let formulas = UNIVERSE.formulas.iter().enumerate().filter(|(_, formula)| is_small(formula));
    let convert =
        |formula: &Formula| formula.clone().map_or(Assertion::FALSE, |(bag, k)| Assertion::new(bag, k));
    formulas.map(|(index, formula)| (index, convert(formula))).collect()
}

#[test]
fn the_decision_is_the_closure_of_the_three_rules() {
    let small = small();
    assert_eq!(small.len(), 61);
    for (a, from) in &small {
        for (b, to) in &small {
            assert_eq!(view_shift(from, to).is_ok(), UNIVERSE.shifts[*a][*b], "{from} ⇛ {to}");
        }
    }
}

/// Whether `many` is `few` with so many pairs made on one of its chunks.
fn is_intro(few: &Assertion, many: &Assertion, pairs: u64) -> bool {
    let with_pairs = |&n: &u64| {
        few.without(&Assertion::obs(n)).unwrap().star(&Assertion::new([n + pairs], pairs)).unwrap()
    };
    pairs > 0 && few.chunks().iter().map(with_pairs).any(|made| made == *many)
}

#[test]
fn primitive_steps_are_instances_of_the_rules_and_reach_the_goal() {
    let mut rng = Rng::with_seed(2);
    let mut random =
        || Assertion::new((0..rng.usize(..5)).map(|_| rng.u64(..5)).collect::<Vec<_>>(), rng.u64(..8));
    let mut held_shifts = 0;
    for _ in 0..20_000 {
        let (from, to) = (random(), random());
        let Ok(steps) = shift_steps(&from, &to) else { continue };
        let (mut held, mut rules) = (from.clone(), vec![]);
        for step in steps {
            let is_instance = match step.rule {
                ShiftRule::Intro(pairs) => is_intro(&held, &step.to, pairs),
                ShiftRule::Cancel(pairs) => is_intro(&step.to, &held, pairs),
                ShiftRule::SemImp => {
                    held != step.to && models(held.chunks(), held.credits(), &step.to.conjuncts())
                }
            };
            assert!(is_instance, "{from} ⇛ {to}: {held} to {} by {:?}", step.to, step.rule);
            held = step.to;
            rules.push(step.rule);
        }
        assert_eq!((held, Ok(rules)), (to.clone(), shift_rules(&from, &to)));
        held_shifts += 1;
    }
    assert!(held_shifts > 5000);
}

#[test]
fn a_bundle_is_split_exactly_when_it_satisfies_the_assertion() {
    let mut rng = Rng::with_seed(3);
    let mut satisfied = 0;
    for _ in 0..5000 {
        let chunks: Vec<_> = (0..rng.usize(..4)).map(|_| rng.u64(..3)).collect();
        let bundle = ResourceBundle { chunks, credits: rng.u64(..4) };
        let conjunct = |_| match rng.u8(..12) {
            0 => Conjunct::True,
            1 => Conjunct::False,
            2..=6 => Conjunct::Obs(rng.u64(..3)),
            _ => Conjunct::Credits(rng.u64(..3)),
        };
        let conjuncts: Vec<_> = (0..3).map(conjunct).collect();
        let split = bundle.split(&conjuncts);
        assert_eq!(
            split.is_ok(),
            models(&bundle.chunks, bundle.credits, &conjuncts),
            "{bundle} ⊨ {conjuncts:?}"
        );
        let Ok(split) = split else { continue };
        let whole = |bundle: &ResourceBundle| Assertion::new(bundle.chunks.clone(), bundle.credits);
        let joined =
            split.parts.iter().fold(whole(&split.spare), |sum, (_, part)| sum.star(&whole(part)).unwrap());
        assert_eq!(joined, whole(&bundle));
        assert!(split.parts.iter().all(|(part, given)| models(
            &given.chunks,
            given.credits,
            &part.conjuncts()
        )));
        satisfied += 1;
    }
    assert!(satisfied > 300);
}

#[test]
fn assertions_are_equal_up_to_order_true_and_false() {
    assert_eq!(
        assertion("credit * obs(2) * true * obs(1) * credit"),
        assertion("obs(1) * obs(2) * credit(2)")
    );
    assert_eq!(assertion("obs(1) * false"), assertion("false"));
    assert_eq!(assertion("credit(0)"), assertion("true"));
    assert_ne!(assertion("obs(0)"), assertion("true"));
    assert_ne!(assertion("obs(1) * obs(1)"), assertion("obs(2)"));
}
