//! The proof relation `⊢ {A} c {B}`. Nothing outside this file can make a triple.
//!
//! A [`Derivation`] is a list that only grows, by one short function for each rule. So every triple in it
//! follows from earlier ones, however they were found. A triple does not store its command: that is its
//! tree of rules with PR-Frame and PR-ViewShift left out.

use super::assertion::Assertion;
use super::view_shift::view_shift;

#[derive(Clone, Debug, Default)]
pub struct Derivation {
    triples: Vec<Triple>,
}

/// A triple of a derivation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Theorem(usize);

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Triple {
    pub pre: Assertion,
    pub post: Assertion,
    pub rule: Rule,
}

/// The last rule of a triple's derivation, with its premises.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Rule {
    Exit,
    Loop,
    Skip,
    /// The child takes `nf` obligations, and the parent keeps `nm`.
    Fork {
        body: Theorem,
        nf: u64,
        nm: u64,
    },
    Seq(Theorem, Theorem),
    Frame(Theorem),
    /// `before` leads from this triple's precondition up to that of `inner`, which it leaves out.
    /// `after` leads on from the postcondition of `inner`, which it leaves out too.
    ViewShift {
        before: Box<[Assertion]>,
        inner: Theorem,
        after: Box<[Assertion]>,
    },
}

/// A rule was applied to premises that do not fit it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Refusal(pub &'static str);

impl Derivation {
    /// ```text
    /// ───────────────────────── PR-Exit
    /// ⊢ {obs(n)} exit {false}
    /// ```
    pub fn exit(&mut self, n: u64) -> Theorem {
        self.conclude(Assertion::obs(n), Assertion::FALSE, Rule::Exit)
    }

    /// ```text
    /// ─────────────────────────────────────── PR-Loop
    /// ⊢ {obs(0) ∗ credit} loop skip {false}
    /// ```
    pub fn loop_skip(&mut self) -> Theorem {
        self.conclude(Assertion::new([0], 1), Assertion::FALSE, Rule::Loop)
    }

    /// The paper has no empty command. This rule is for a thread that has nothing to do.
    ///
    /// ```text
    /// ──────────────── PR-Skip
    /// ⊢ {A} skip {A}
    /// ```
    pub fn skip(&mut self, assertion: Assertion) -> Theorem {
        self.conclude(assertion.clone(), assertion, Rule::Skip)
    }

    /// ```text
    ///      ⊢ {obs(nf) ∗ A} c {obs(0)}
    /// ─────────────────────────────────────── PR-Fork
    /// ⊢ {obs(nf + nm) ∗ A} fork c {obs(nm)}
    /// ```
    pub fn fork(&mut self, body: Theorem, nf: u64, nm: u64) -> Result<Theorem, Refusal> {
        let a = self[body].pre.without(&Assertion::obs(nf));
        let a = a.ok_or(Refusal("PR-Fork: the body does not start with obs(nf)"))?;
        if self[body].post != Assertion::obs(0) {
            return Err(Refusal("PR-Fork: the body does not end with obs(0)"));
        }
        let pre = nf.checked_add(nm).and_then(|n| Assertion::obs(n).star(&a));
        let pre = pre.ok_or(Refusal("PR-Fork: too many obligations"))?;
        Ok(self.conclude(pre, Assertion::obs(nm), Rule::Fork { body, nf, nm }))
    }

    /// ```text
    /// ⊢ {A} c₁ {B}    ⊢ {B} c₂ {C}
    /// ───────────────────────────── PR-Seq
    ///       ⊢ {A} c₁; c₂ {C}
    /// ```
    pub fn seq(&mut self, first: Theorem, second: Theorem) -> Result<Theorem, Refusal> {
        if self[first].post != self[second].pre {
            return Err(Refusal("PR-Seq: the first triple does not end where the second starts"));
        }
        Ok(self.conclude(self[first].pre.clone(), self[second].post.clone(), Rule::Seq(first, second)))
    }

    /// ```text
    ///     ⊢ {A} c {B}
    /// ───────────────────── PR-Frame
    /// ⊢ {A ∗ F} c {B ∗ F}
    /// ```
    pub fn frame(&mut self, inner: Theorem, frame: &Assertion) -> Result<Theorem, Refusal> {
        let framed = self[inner].pre.star(frame).zip(self[inner].post.star(frame));
        let (pre, post) = framed.ok_or(Refusal("PR-Frame: too many credits"))?;
        Ok(self.conclude(pre, post, Rule::Frame(inner)))
    }

    /// Either shift may pass through further assertions, by VS-Trans.
    ///
    /// ```text
    /// A ⇛ A'    ⊢ {A'} c {B'}    B' ⇛ B
    /// ────────────────────────────────── PR-ViewShift
    ///            ⊢ {A} c {B}
    /// ```
    pub fn view_shift(
        &mut self,
        before: Box<[Assertion]>,
        inner: Theorem,
        after: Box<[Assertion]>,
    ) -> Result<Theorem, Refusal> {
        let Triple { pre, post, .. } = &self[inner];
        if !is_chain(before.iter().chain([pre])) || !is_chain([post].into_iter().chain(&after)) {
            return Err(Refusal("PR-ViewShift: a view shift does not hold"));
        }
        let (pre, post) = (before.first().unwrap_or(pre).clone(), after.last().unwrap_or(post).clone());
        Ok(self.conclude(pre, post, Rule::ViewShift { before, inner, after }))
    }

    fn conclude(&mut self, pre: Assertion, post: Assertion, rule: Rule) -> Theorem {
        self.triples.push(Triple { pre, post, rule });
        Theorem(self.triples.len() - 1)
    }

    /// The theorem whose [`Theorem::index`] this is.
    pub fn theorem(&self, index: usize) -> Option<Theorem> {
        (index < self.triples.len()).then_some(Theorem(index))
    }
}

fn is_chain<'a>(assertions: impl Iterator<Item = &'a Assertion> + Clone) -> bool {
    assertions.clone().zip(assertions.skip(1)).all(|(from, to)| view_shift(from, to).is_ok())
}

impl std::ops::Index<Theorem> for Derivation {
    type Output = Triple;

    fn index(&self, theorem: Theorem) -> &Triple {
        &self.triples[theorem.index()]
    }
}

impl Theorem {
    /// Theorems are numbered from 0 in the order in which they were made.
    pub fn index(self) -> usize {
        self.0
    }
}

impl Rule {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Exit => "PR-Exit",
            Self::Loop => "PR-Loop",
            Self::Skip => "PR-Skip",
            Self::Fork { .. } => "PR-Fork",
            Self::Seq(..) => "PR-Seq",
            Self::Frame(_) => "PR-Frame",
            Self::ViewShift { .. } => "PR-ViewShift",
        }
    }

    /// The triples above the line, from left to right.
    pub fn premises(&self) -> impl DoubleEndedIterator<Item = Theorem> + use<> {
        let premises = match *self {
            Self::Exit | Self::Loop | Self::Skip => [None, None],
            Self::Fork { body: inner, .. } | Self::Frame(inner) | Self::ViewShift { inner, .. } => {
                [Some(inner), None]
            }
            Self::Seq(first, second) => [Some(first), Some(second)],
        };
        premises.into_iter().flatten()
    }
}
