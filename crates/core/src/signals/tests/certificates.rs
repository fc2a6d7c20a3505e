//! The kernel's checker, on certificates that are wrong in one place.

use busywait_kernel::certificate::{Bag, Certificate, Flaw, check};
use fastrand::Rng;

use super::{NEVER_RESTART, RESTART_AT_ONCE, case, generate, oracle, program};
use crate::semantics::{Options, Program};
use crate::signals::views::decide::{Finding, decide};
use crate::signals::{certify, for_proof, views};
use crate::syntax::ast::MemoryModel;

fn certified(name: &str, work: u64) -> (Program, Certificate) {
    certify(&program(&case(name)), work).unwrap()
}

/// Makes a change at each place in turn, and expects the checker to refuse every one.
#[track_caller]
fn assert_refused(name: &str, flaws: &[Flaw], change: impl Fn(&mut Certificate, usize) -> Option<()>) {
    let (program, right) = certified(name, u64::MAX);
    let mut count = 0;
    for place in 0..200 {
        let mut wrong = right.clone();
        if change(&mut wrong, place).is_some() {
            let flaw =
                check(&program, &wrong).expect_err(&format!("{name} is accepted with a change at {place}"));
            assert!(flaws.contains(&flaw), "{name} at {place}: {flaw:?}");
            count += 1;
        }
    }
    assert!(count > 0, "{name} has no such place");
}

fn view(certificate: &mut Certificate, place: usize) -> Option<&mut busywait_kernel::certificate::View> {
    certificate.sites.iter_mut().flat_map(|site| &mut site.views).nth(place)
}

fn effect(certificate: &mut Certificate, place: usize) -> Option<&mut busywait_kernel::certificate::Effect> {
    certificate.sites.iter_mut().flat_map(|site| &mut site.effects).nth(place)
}

#[test]
fn nothing_that_is_listed_can_be_left_out_or_changed() {
    use Flaw::*;
    for name in ["handshake", "join-counter", "ticket-lock", "sleeper"] {
        assert_refused(name, &[MissingView], |it, place| {
            let (site, view) = (place % it.sites.len(), place / it.sites.len());
            (view < it.sites[site].views.len()).then(|| _ = it.sites[site].views.remove(view))
        });
        assert_refused(name, &[MissingEffect], |it, place| {
            effect(it, place).map(|it| it.makers = Bag::default())
        });
        assert_refused(name, &[MissingEffect], |it, place| effect(it, place).map(|it| it.is_progress = true));
        assert_refused(name, &[MissingEffect], |it, place| {
            effect(it, place).map(|it| it.owed = Bag::of(0..3, 9))
        });
        assert_refused(name, &[Step], |it, place| view(it, place)?.branches[0].take().map(drop));
        assert_refused(name, &[Step], |it, place| view(it, place)?.branches.pop().map(drop));
        assert_refused(name, &[Step], |it, place| {
            view(it, place)?.branches[0].as_mut()?.private.take().map(drop)
        });
        assert_refused(name, &[Step], |it, place| {
            view(it, place)?.branches[0].as_mut()?.child.take().map(drop)
        });
        assert_refused(name, &[Start, Step, MissingView], |it, place| {
            it.sites.get_mut(place).map(|it| it.memory[0] ^= 1)
        });
        assert_refused(name, &[Start, Obligations, MissingView], |it, place| {
            it.sites.get_mut(place).map(|it| it.counts = it.counts.plus(&Bag::one(0)).unwrap())
        });
        assert_refused(name, &[Start, Obligations, MissingView], |it, place| {
            it.privates.get_mut(place).map(|it| it.owed = it.owed.plus(&Bag::one(0)).unwrap())
        });
        assert_refused(name, &[Start, Step, Malformed], |it, place| {
            it.privates.get_mut(place).map(|it| it.thread.position += 1)
        });
        assert_refused(name, &[Tokens], |it, place| {
            it.privates.get_mut(place).map(|it| it.tokens = Bag::default())
        });
        assert_refused(name, &[Tokens, MissingView], |it, place| {
            it.privates.get_mut(place + 1).map(|it| it.tokens = Bag::of(0..9, 9))
        });
        assert_refused(name, &[Malformed], |it, place| view(it, place).map(|it| it.rank = u32::MAX));
        assert_refused(name, &[Start], |it, _| it.first.pop().map(drop));
    }
}

#[test]
fn ranks_and_levels_must_show_each_wait() {
    let waiting = |it: &Certificate, place| {
        (0..it.ranks.len()).filter(|&at| it.ranks[at].last().unwrap().1 > 0).nth(place)
    };
    assert_refused("handshake", &[Flaw::Rank], |it, place| {
        waiting(it, place).map(|at| it.ranks[at][0].1 = 0)
    });
    assert_refused("handshake", &[Flaw::Bound], |it, _| {
        it.ranks.iter_mut().flatten().filter(|pair| pair.1 > 0).for_each(|pair| pair.1 = u32::MAX);
        Some(())
    });
    assert_refused("handshake", &[Flaw::Bound, Flaw::Rank], |it, _| {
        it.levels.first_mut().map(|it| it.reverse())
    });
    assert_refused("handshake", &[Flaw::Rank], |it, _| {
        it.ranks.iter_mut().flatten().for_each(|pair| pair.0 = 0);
        Some(())
    });
}

#[test]
fn a_slice_must_keep_all_that_a_branch_depends_on() {
    let (program, right) = certified("ticket-lock", 0);
    let slice = right.slice.clone().unwrap();
    let refuses =
        |slice| check(&program, &Certificate { slice: Some(slice), ..right.clone() }) == Err(Flaw::Slice);
    for variable in slice.variables.members() {
        let mut wrong = slice.clone();
        wrong.variables = wrong.variables.minus(&Bag::one(variable));
        assert!(refuses(wrong));
    }
    for at in (0..slice.slots.len()).filter(|&at| !slice.slots[at].is_empty()) {
        let mut wrong = slice.clone();
        wrong.slots[at] = Bag::default();
        assert!(refuses(wrong));
    }
}

#[test]
fn a_certificate_is_about_one_program_and_one_memory_model() {
    let (flag, certificate) = certified("flag", u64::MAX);
    let other = for_proof(&program(&case("flag").replace("flag := true", "flag := false"))).unwrap();
    assert_eq!(check(&other, &certificate), Err(Flaw::Step));
    let buffered = flag.lowered(Options { model: Some(MemoryModel::TSO), ..flag.options.clone() }).unwrap();
    assert_eq!(check(&buffered, &certificate), Err(Flaw::StoreBuffers));
}

/// The views of these programs are right, so only ranks and levels stand between them and a wrong proof.
#[test]
fn no_ranks_or_levels_prove_a_program_that_diverges() {
    let (mut rng, mut tried) = (Rng::with_seed(7), 0);
    for seed in 4_000_000..4_000_600 {
        let written = program(&generate::source(seed));
        let program = for_proof(&written).unwrap();
        let decision = decide(&program, if rng.bool() { NEVER_RESTART } else { RESTART_AT_ONCE });
        let Finding::Loops(loops) = &decision.finding else { continue };
        if decision.justified().is_some() || !oracle::search(&written, 500).diverges {
            continue;
        }
        let mut wrong = views::certify::certificate(&decision.views, &loops.levels, &loops.ranks).unwrap();
        for _ in 0..30 {
            let flaw = check(&program, &wrong).expect_err(&written.source.text);
            assert!(matches!(flaw, Flaw::Rank | Flaw::Bound), "seed {seed}: {flaw:?}");
            let (rank, small) = (rng.usize(..wrong.ranks.len()), rng.u32(..4));
            match rng.u8(..3) {
                0 => wrong.ranks[rank].push((small, rng.u32(..4))),
                1 => wrong
                    .ranks
                    .iter_mut()
                    .flatten()
                    .filter(|it| it.1 > 0)
                    .for_each(|it| it.1 = it.1.saturating_add(1)),
                _ => wrong.levels.iter_mut().flatten().for_each(|level| *level = rng.u32(..4)),
            }
        }
        tried += 1;
    }
    assert!(tried > 30, "{tried}");
}

#[test]
fn bags_agree_with_lists_of_counts() {
    let mut rng = Rng::with_seed(1);
    let bag = |counts: [u64; 6]| {
        Bag::from_runs((0..).zip(counts).map(|(member, count)| (member..member + 1, count)))
    };
    for _ in 0..5_000 {
        let [left, right] = [(); 2].map(|()| [(); 6].map(|()| rng.u64(..4).saturating_sub(1)));
        let each = |combine: fn(u64, u64) -> u64| bag(std::array::from_fn(|at| combine(left[at], right[at])));
        let (a, b) = (bag(left), bag(right));
        assert_eq!((0..7).map(|member| a.count(member)).collect::<Vec<_>>(), [&left[..], &[0]].concat());
        assert_eq!(a.iter().map(|(_, count)| count).sum::<u64>(), left.iter().sum());
        assert_eq!((a.plus(&b), a.minus(&b)), (Some(each(|x, y| x + y)), each(u64::saturating_sub)));
        assert_eq!((a.union(&b), a.intersection(&b)), (each(u64::max), each(u64::min)));
        assert_eq!(
            (a.fits_in(&b), a.meets(&b)),
            ((0..6).all(|at| left[at] <= right[at]), !each(u64::min).is_empty())
        );
    }
    assert_eq!(Bag::of(0..1, u64::MAX).plus(&Bag::one(0)), None);
}
