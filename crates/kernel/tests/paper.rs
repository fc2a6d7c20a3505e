//! Calls the kernel's rules at random, with numbers that no source text could hold.

use busywait_kernel::paper::{Assertion, Derivation, Theorem, check_outline, shows_termination, view_shift};
use busywait_lang::semantics::compile;
use fastrand::Rng;

/// The numbers at which a sum or a cast could go wrong.
const NUMBERS: [u64; 9] =
    [0, 1, 2, (1 << 63) - 1, 1 << 63, (1 << 63) + 1, u64::MAX - 2, u64::MAX - 1, u64::MAX];

fn number(rng: &mut Rng) -> u64 {
    if rng.bool() { rng.u64(..2) } else { NUMBERS[rng.usize(..NUMBERS.len())] }
}

fn assertion(rng: &mut Rng) -> Assertion {
    match rng.u8(..10) {
        0 => Assertion::FALSE,
        1..=3 => Assertion::obs(0),
        _ => {
            let chunks: Vec<_> = (0..[0, 0, 1, 1, 1, 2, 3][rng.usize(..7)]).map(|_| number(rng)).collect();
            Assertion::new(chunks, number(rng))
        }
    }
}

/// A theorem's command, and what it does. This is worked out beside the kernel, and not read from it.
#[derive(Clone)]
struct Command {
    text: String,
    finishes: bool,
    exits: bool,
    waits: bool,
}

impl Command {
    fn simple(text: &str) -> Self {
        Self {
            text: text.into(),
            finishes: text == "skip",
            exits: text == "exit",
            waits: text == "loop skip",
        }
    }

    fn forked(&self) -> Self {
        Self { text: format!("fork {{ {} }}", self.text), finishes: true, ..*self }
    }

    fn then(&self, next: &Self) -> Self {
        Self {
            text: format!("({}); ({})", self.text, next.text),
            finishes: self.finishes && next.finishes,
            exits: self.exits || self.finishes && next.exits,
            waits: self.waits || self.finishes && next.waits,
        }
    }

    fn terminates(&self) -> bool {
        self.exits || !self.waits
    }
}

fn apply_a_rule(
    rng: &mut Rng,
    kernel: &mut Derivation,
    known: &[(Theorem, Command)],
) -> Option<(Theorem, Command)> {
    let [(first, one), (second, other)] = [(); 2].map(|()| &known[rng.usize(..known.len())]);
    let shift = |rng: &mut Rng| (0..rng.u8(..2)).map(|_| assertion(rng)).collect();
    Some(match rng.u8(..10) {
        0 => (kernel.exit(number(rng)), Command::simple("exit")),
        1 => (kernel.skip(assertion(rng)), Command::simple("skip")),
        2 | 3 => {
            let end = (0..rng.u8(..4).min(1)).map(|_| Assertion::obs(0)).collect();
            let body = kernel.view_shift([].into(), *first, end).ok()?;
            let nf = kernel[body].pre.chunks().first().copied().filter(|_| rng.u8(..8) > 0);
            let fork = kernel.fork(body, nf.unwrap_or(number(rng)), number(rng)).ok()?;
            (kernel.frame(fork, &Assertion::new([], number(rng))).ok()?, one.forked())
        }
        4 | 5 => {
            // Two triples seldom meet by chance, so most tries shift the first one to the second.
            let meeting = (0..rng.u8(..4).min(1)).map(|_| kernel[*second].pre.clone()).collect();
            let first = kernel.view_shift([].into(), *first, meeting).ok()?;
            (kernel.seq(first, *second).ok()?, one.then(other))
        }
        6 | 7 => (kernel.frame(*first, &assertion(rng)).ok()?, one.clone()),
        _ => (kernel.view_shift(shift(rng), *first, shift(rng)).ok()?, one.clone()),
    })
}

#[test]
fn no_sequence_of_rules_proves_a_program_that_does_not_terminate() {
    let cases = std::env::var("FUZZ_CASES").map_or(10_000, |cases| cases.parse().unwrap());
    let mut rng = Rng::with_seed(std::env::var("FUZZ_SEED").map_or(1, |seed| seed.parse().unwrap()));
    let (mut proved_with_a_wait, mut conditional) = (0, 0);
    for _ in 0..cases {
        let mut kernel = Derivation::default();
        let mut known = vec![(kernel.loop_skip(), Command::simple("loop skip"))];
        for _ in 0..60 {
            let Some((theorem, command)) = apply_a_rule(&mut rng, &mut kernel, &known) else { continue };
            let is_proved = shows_termination(&kernel[theorem].pre, &kernel[theorem].post);
            assert!(!is_proved || command.terminates(), "{}\n{kernel:#?}", command.text);
            proved_with_a_wait += usize::from(is_proved && command.waits);
            conditional += usize::from(!command.terminates());
            known.extend((command.text.len() < 500).then_some((theorem, command)));
        }
    }
    assert!(proved_with_a_wait > cases / 100 && conditional > cases, "{proved_with_a_wait}, {conditional}");
}

#[test]
fn a_view_shift_compares_exact_sums() {
    let mut rng = Rng::with_seed(2);
    let sum = |assertion: &Assertion| assertion.chunks().iter().map(|&chunk| u128::from(chunk)).sum::<u128>();
    for _ in 0..50_000 {
        let (from, to) = (assertion(&mut rng), assertion(&mut rng));
        if !from.is_false() && !to.is_false() && from.chunks().len() == to.chunks().len() {
            let gains = u128::from(to.credits()) + sum(&from) > u128::from(from.credits()) + sum(&to);
            assert_eq!(view_shift(&from, &to).is_err(), gains, "{from} ⇛ {to}");
        }
    }
}

#[test]
fn a_huge_frame_does_not_wrap_round() {
    let mut kernel = Derivation::default();
    let wait = kernel.loop_skip();
    assert!(kernel.frame(wait, &Assertion::new([], u64::MAX)).is_err());
    let framed = kernel.frame(wait, &Assertion::new([], u64::MAX - 1)).unwrap();
    assert!(kernel.view_shift([Assertion::obs(0)].into(), framed, [Assertion::obs(0)].into()).is_err());
}

#[test]
fn proved_is_about_the_program_that_was_checked() {
    let mut kernel = Derivation::default();
    let exit = kernel.exit(0);
    let theorem = kernel.view_shift([].into(), exit, [Assertion::obs(0)].into()).unwrap();
    let [program, other, with_memory] =
        ["exit", "loop skip", "var x = 0\nexit"].map(|text| compile(text).unwrap());
    let proved = check_outline(&kernel, theorem, &program).unwrap().unwrap();
    assert!(proved.is_about(&program) && !proved.is_about(&other));
    assert!(check_outline(&kernel, theorem, &other).is_err());
    assert!(check_outline(&kernel, theorem, &with_memory).is_err());
}
