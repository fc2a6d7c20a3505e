//! The rules by brute force, over all assertions with at most two chunks and small numbers.
//!
//! It knows nothing of balances or needs, and shares only the parser with the checker.

use std::collections::HashMap;
use std::sync::LazyLock;

use busywait_core::logic::Mode;
use busywait_core::syntax::ast::{Block, Conjunct, Item, ItemKind};

const LARGEST: u64 = 9;

/// Sorted chunks and credits, or `None` for `false`.
pub type Formula = Option<(Vec<u64>, u64)>;

pub fn star(left: &Formula, right: &Formula) -> Formula {
    let (left, right) = (left.as_ref()?, right.as_ref()?);
    let mut chunks = [&left.0[..], &right.0[..]].concat();
    chunks.sort();
    Some((chunks, left.1 + right.1))
}

pub fn obs(n: u64) -> Formula {
    Some((vec![n], 0))
}

fn credits(k: u64) -> Formula {
    Some((vec![], k))
}

/// The paper's model relation, trying every split of the bundle.
pub fn models(chunks: &[u64], credits: u64, conjuncts: &[Conjunct]) -> bool {
    let [first, rest @ ..] = conjuncts else { return true };
    (0..1 << chunks.len()).any(|subset: u32| {
        let side =
            |wanted| (0..chunks.len()).filter(move |bit| subset >> bit & 1 == wanted).map(|bit| chunks[bit]);
        (0..=credits).any(|taken| {
            let holds = match *first {
                Conjunct::True => true,
                Conjunct::False => false,
                Conjunct::Obs(n) => side(1).any(|chunk| chunk == n),
                Conjunct::Credits(k) => taken >= k,
            };
            holds && models(&side(0).collect::<Vec<_>>(), credits - taken, rest)
        })
    })
}

pub struct Universe {
    pub formulas: Vec<Formula>,
    index: HashMap<Formula, usize>,
    /// `shifts[a][b]` if `a ⇛ b`.
    pub shifts: Vec<Vec<bool>>,
    /// Preconditions of PR-Exit and of PR-Loop with a frame.
    exits: Vec<bool>,
    loops: Vec<bool>,
    /// Instances of PR-Fork with a frame: precondition, the body's precondition, postcondition.
    forks: Vec<[usize; 3]>,
}

pub static UNIVERSE: LazyLock<Universe> = LazyLock::new(Universe::new);

impl Universe {
    fn new() -> Self {
        let mut bags = vec![vec![]];
        for first in 0..=LARGEST {
            bags.push(vec![first]);
            bags.extend((first..=LARGEST).map(|second| vec![first, second]));
        }
        let mut formulas = vec![None];
        formulas.extend(bags.iter().flat_map(|bag| (0..=LARGEST).map(|k| Some((bag.clone(), k)))));
        let index = formulas.iter().cloned().zip(0..).collect();
        let none = vec![false; formulas.len()];
        let mut universe =
            Self { formulas, index, shifts: vec![], exits: none.clone(), loops: none, forks: vec![] };
        universe.close_shifts();
        universe.list_instances();
        universe
    }

    fn close_shifts(&mut self) {
        let mut edges = vec![vec![]; self.formulas.len()];
        // A formula's own resources are its least model, and every other model has more.
        for (from, formula) in self.formulas.iter().enumerate() {
            for (to, other) in self.formulas.iter().enumerate() {
                let implied = match (formula, other) {
                    (None, _) => true,
                    (_, None) => false,
                    (Some((chunks, k)), Some((wanted, wanted_k))) => {
                        let conjuncts: Vec<_> = wanted.iter().map(|&n| Conjunct::Obs(n)).collect();
                        k >= wanted_k && models(chunks, 0, &conjuncts)
                    }
                };
                edges[from].extend(implied.then_some(to));
            }
        }
        for frame in &self.formulas {
            for n in 0..LARGEST {
                let without = self.index.get(&star(&obs(n), frame));
                let with = self.index.get(&star(&star(&obs(n + 1), &credits(1)), frame));
                if let (Some(&without), Some(&with)) = (without, with) {
                    edges[without].push(with);
                    edges[with].push(without);
                }
            }
        }
        for from in 0..self.formulas.len() {
            let (mut reached, mut pending) = (vec![false; self.formulas.len()], vec![from]);
            while let Some(next) = pending.pop() {
                if !std::mem::replace(&mut reached[next], true) {
                    pending.extend(edges[next].iter().filter(|&&to| !reached[to]));
                }
            }
            self.shifts.push(reached);
        }
    }

    fn list_instances(&mut self) {
        for (at, frame) in self.formulas.iter().enumerate() {
            for n in 0..=LARGEST {
                if let Some(&pre) = self.index.get(&star(&obs(n), frame)) {
                    self.exits[pre] = true;
                }
            }
            if let Some(&pre) = self.index.get(&star(&Some((vec![0], 1)), &self.formulas[at])) {
                self.loops[pre] = true;
            }
        }
        let with_room: Vec<_> =
            self.formulas.iter().filter(|f| f.as_ref().is_none_or(|f| f.0.len() < 2)).collect();
        for (a, frame) in with_room.iter().flat_map(|a| with_room.iter().map(move |frame| (a, frame))) {
            let both = star(a, frame);
            if !self.index.contains_key(&star(&obs(0), &both)) {
                continue;
            }
            for (nf, nm) in (0..=LARGEST).flat_map(|nf| (0..=LARGEST).map(move |nm| (nf, nm))) {
                if let Some(&pre) = self.index.get(&star(&obs(nf + nm), &both)) {
                    self.forks.push([
                        pre,
                        self.index[&star(&obs(nf), a)],
                        self.index[&star(&obs(nm), frame)],
                    ]);
                }
            }
        }
        self.forks.sort();
        self.forks.dedup();
    }

    /// `None` if an assertion is outside the universe.
    pub fn judge(&self, main: &Block, mode: Mode) -> Option<&'static str> {
        let steps = self.steps(main)?;
        let end = |pick| outermost(main, pick).map_or(Some(self.zero()), |conjuncts| self.number(conjuncts));
        let (pre, post) = (end(<[Item]>::first)?, end(<[Item]>::last)?);
        let accepted = match mode {
            Mode::Default => self.preconditions(&steps, post)[pre],
            Mode::Strict => {
                let starts =
                    matches!(steps.first(), Some(&Step::Assertion(first)) if self.shifts[pre][first]);
                let ends = matches!(steps.last(), Some(&Step::Assertion(last)) if self.shifts[last][post]);
                steps.is_empty() || (starts && ends && self.is_strict(&steps))
            }
        };
        let is_sound_start = (0..=LARGEST).any(|n| self.shifts[self.index[&obs(n)]][pre]);
        Some(match accepted {
            false => "rejected",
            true if is_sound_start && self.shifts[post][self.zero()] => "proved",
            true => "conditional",
        })
    }

    fn zero(&self) -> usize {
        self.index[&obs(0)]
    }

    fn number(&self, conjuncts: &[Conjunct]) -> Option<usize> {
        let formula = conjuncts.iter().fold(credits(0), |sum, conjunct| match *conjunct {
            Conjunct::True => sum,
            Conjunct::False => None,
            Conjunct::Obs(n) => star(&sum, &obs(n)),
            Conjunct::Credits(k) => star(&sum, &credits(k)),
        });
        self.index.get(&formula).copied()
    }

    fn steps(&self, block: &Block) -> Option<Vec<Step>> {
        let mut steps = vec![];
        for item in &block.items {
            match &item.kind {
                ItemKind::Assertion(conjuncts) => steps.push(Step::Assertion(self.number(conjuncts)?)),
                ItemKind::Exit => steps.push(Step::Exit),
                ItemKind::LoopSkip => steps.push(Step::Loop),
                ItemKind::Fork { body, .. } => steps.push(Step::Fork(self.steps(body)?)),
                ItemKind::Group(group) => steps.extend(self.steps(group)?),
                _ => {}
            }
        }
        Some(steps)
    }

    /// Every assertion from which some derivation leads through the steps to `post`.
    fn preconditions(&self, steps: &[Step], post: usize) -> Vec<bool> {
        let shifting_to = |target: usize| self.shifts.iter().map(|row| row[target]).collect::<Vec<_>>();
        let shifting_into = |set: &[bool]| {
            let members: Vec<_> = (0..set.len()).filter(|&member| set[member]).collect();
            self.shifts.iter().map(|row| members.iter().any(|&member| row[member])).collect()
        };
        let nothing = vec![false; self.formulas.len()];
        steps.iter().rev().fold(shifting_to(post), |after, step| match step {
            Step::Assertion(written) if after[*written] => shifting_to(*written),
            Step::Exit if after[FALSE] => shifting_into(&self.exits),
            Step::Loop if after[FALSE] => shifting_into(&self.loops),
            Step::Fork(body) => {
                let (starts, mut pres) = (self.preconditions(body, self.zero()), nothing.clone());
                self.forks.iter().for_each(|&[pre, start, post]| pres[pre] |= starts[start] && after[post]);
                shifting_into(&pres)
            }
            _ => nothing.clone(),
        })
    }

    fn is_strict(&self, steps: &[Step]) -> bool {
        let written = |at: Option<usize>| match at.and_then(|at| steps.get(at)) {
            Some(Step::Assertion(written)) => Some(*written),
            _ => None,
        };
        steps.iter().enumerate().all(|(at, step)| {
            match (written(at.checked_sub(1)), step, written(Some(at + 1))) {
                (_, Step::Assertion(this), next) => next.is_none_or(|next| self.shifts[*this][next]),
                (Some(pre), Step::Exit, Some(FALSE)) => self.exits[pre],
                (Some(pre), Step::Loop, Some(FALSE)) => self.loops[pre],
                (Some(pre), Step::Fork(body), Some(post)) => match (body.first(), body.last()) {
                    (Some(&Step::Assertion(start)), Some(&Step::Assertion(end))) => {
                        end == self.zero()
                            && self.forks.binary_search(&[pre, start, post]).is_ok()
                            && self.is_strict(body)
                    }
                    _ => false,
                },
                _ => false,
            }
        })
    }
}

const FALSE: usize = 0;

enum Step {
    Assertion(usize),
    Exit,
    Loop,
    Fork(Vec<Step>),
}

fn outermost(block: &Block, pick: fn(&[Item]) -> Option<&Item>) -> Option<&[Conjunct]> {
    match &pick(&block.items)?.kind {
        ItemKind::Assertion(conjuncts) => Some(conjuncts),
        ItemKind::Group(group) => outermost(group, pick),
        _ => None,
    }
}
