//! A LaTeX document with the outline and the derivation. It needs only packages that come with LaTeX.
//!
//! A whole tree is soon wider than any page, so the parts that do not fit are named and set on their own.

use std::collections::VecDeque;

use crate::logic::kernel::{Rule, Theorem};
use crate::logic::outline::{CommandKind, Line};
use crate::logic::print::{Row, accepted, rows, too_large};
use crate::logic::{Assertion, Proof, ShiftRule, command_text, shift_chains, shift_rules};
use crate::semantics::Program;
use crate::syntax::Diagnostic;
use crate::syntax::ast::Conjunct;

/// Commands and conjuncts together.
const LATEX_SIZE: usize = 20_000;

/// The widths are in characters, as an estimate of what fits a line of the page.
const LINE_WIDTH: usize = 140;
const COMMAND_WIDTH: usize = 40;
const GAP_WIDTH: usize = 2;
const TREE_HEIGHT: usize = 9;
const DEEPEST_INDENT: usize = 16;
const CONJUNCTS_SHOWN: usize = 12;

const PREAMBLE: &str = r"\documentclass{article}
\usepackage[a4paper,margin=2cm]{geometry}
\usepackage{amsmath,amssymb,graphicx,xcolor}
\newcommand{\bwobs}[1]{\mathsf{obs}(#1)}
\newcommand{\bwcredit}{\mathsf{credit}}
\newcommand{\bwkey}[1]{\mathbf{#1}}
\newcommand{\bwassert}[1]{{\color{blue!60!black}\{#1\}}}
\newcommand{\bwrule}[1]{\text{\color{violet}\scshape#1}}
\newcommand{\bwline}[3]{\par\noindent\hspace*{#1em}$#2$\hfill{\footnotesize\bwrule{#3}}}
\newcommand{\bwinfer}[3]{\begin{array}[b]{@{}c@{}}#2\\[-.45ex]
  \leaders\hrule height .6ex depth -.5ex\hfill\,\text{\scriptsize\bwrule{#1}}\\[-.45ex]#3\end{array}}
\newsavebox{\bwbox}
\newcommand{\bwtree}[1]{\sbox{\bwbox}{\small$#1$}\begin{center}\ifdim\wd\bwbox>\linewidth
  \resizebox{\linewidth}{!}{\usebox{\bwbox}}\else\usebox{\bwbox}\fi\end{center}\medskip}
\begin{document}
";

pub fn latex(program: &Program) -> Result<String, Vec<Diagnostic>> {
    let proof = accepted(program)?;
    let conjuncts: usize = proof.outline.claims().map(|claim| claim.assertion.chunks().len() + 1).sum();
    if proof.outline.command_count() + conjuncts > LATEX_SIZE {
        return Err(too_large(&format!("LaTeX is written for at most {LATEX_SIZE} commands and conjuncts.")));
    }
    let (outline, trees) = (outline(&proof), trees(&proof));
    Ok(format!(
        "{PREAMBLE}\n\\section*{{Proof outline}}\n{{\\rightskip=.25\\linewidth\\parskip=2pt\n{outline}\\par}}\n\n\
         \\section*{{Derivation}}\n{trees}\n\\end{{document}}\n"
    ))
}

fn outline(proof: &Proof) -> String {
    let mut text = String::new();
    rows(&proof.outline, &mut |row, indent| {
        let (formula, rule) = match row {
            Row::Line(Line::Claim { claim, previous }) => {
                let rule = previous.map(|previous| shift_names(&previous.assertion, &claim.assertion));
                (
                    braced(&claim.assertion),
                    rule.map_or(String::new(), |names| format!("PR-ViewShift + {names}")),
                )
            }
            Row::Line(Line::Command(command)) if matches!(command.kind, CommandKind::Fork(_)) => {
                (keywords("fork {"), command.rule().to_owned())
            }
            Row::Line(Line::Command(command)) => (keywords(command.name()), command.rule().to_owned()),
            Row::Line(Line::EndOfFork(_)) => (keywords("}"), String::new()),
            Row::Skip => (keywords("skip"), Rule::Skip.name().to_owned()),
            Row::OpenGroup => (keywords("("), String::new()),
            Row::CloseGroup => (keywords(")"), String::new()),
        };
        text += &format!("\\bwline{{{}}}{{{formula}}}{{{rule}}}\n", indent.min(DEEPEST_INDENT));
    });
    text
}

fn shift_names(from: &Assertion, to: &Assertion) -> String {
    let rules = shift_rules(from, to).expect("the kernel accepted this shift");
    let mut names: Vec<_> = rules.into_iter().map(ShiftRule::name).collect();
    names.dedup();
    if names.is_empty() { ShiftRule::SemImp.name().to_owned() } else { names.join(" + ") }
}

fn trees(proof: &Proof) -> String {
    let mut setter = TreeSetter { proof, named: 0, waiting: VecDeque::from([(0, proof.conclusion)]) };
    let mut text = String::new();
    while let Some((number, theorem)) = setter.waiting.pop_front() {
        let name = if number == 0 { String::new() } else { format!("{} = ", part_name(number)) };
        text += &format!("\\bwtree{{{name}{}}}\n", setter.tree(theorem, LINE_WIDTH, TREE_HEIGHT));
    }
    text
}

struct TreeSetter<'a> {
    proof: &'a Proof,
    /// How many parts have been given a name, and those that are still to be set.
    named: usize,
    waiting: VecDeque<(usize, Theorem)>,
}

impl<'a> TreeSetter<'a> {
    /// Sets the last rule, with as much above it as fits.
    fn tree(&mut self, theorem: Theorem, width: usize, height: usize) -> String {
        let rule = &self.proof.derivation[theorem].rule;
        let (before, after) = self.shifts(theorem);
        let mut room = width.saturating_sub(GAP_WIDTH + chain_width(&before) + chain_width(&after));
        let mut premises: Vec<_> = chain(&before).into_iter().collect();
        let mut still_to_come = rule.premises().count();
        for premise in rule.premises() {
            let is_last = still_to_come == 1;
            still_to_come -= 1;
            let whole = self.width(premise, height - 1).filter(|&whole| whole <= room);
            let is_axiom = self.proof.derivation[premise].rule.premises().next().is_none();
            let partly = is_axiom || (is_last && height > 1 && self.own_width(premise) <= room);
            premises.push(if whole.is_some() || partly {
                let tree = self.tree(premise, room, (height - 1).max(1));
                room -= whole.unwrap_or(room);
                tree
            } else {
                self.named += 1;
                self.waiting.push_back((self.named, premise));
                part_name(self.named)
            });
        }
        premises.extend(chain(&after));
        format!(
            "\\bwinfer{{{}}}{{{}}}\n  {{{}}}",
            rule.name(),
            premises.join("\\qquad "),
            self.triple(theorem)
        )
    }

    /// The width of the whole tree, unless it is higher than `height`.
    fn width(&self, theorem: Theorem, height: usize) -> Option<usize> {
        let above = height.checked_sub(1)?;
        let (before, after) = self.shifts(theorem);
        let premises =
            self.proof.derivation[theorem].rule.premises().map(|premise| self.width(premise, above));
        let premises = premises.sum::<Option<usize>>()? + chain_width(&before) + chain_width(&after);
        Some(self.own_width(theorem).max(premises + GAP_WIDTH))
    }

    fn own_width(&self, theorem: Theorem) -> usize {
        let triple = &self.proof.derivation[theorem];
        let (before, after) = self.shifts(theorem);
        let command = command_text(&self.proof.derivation, theorem, COMMAND_WIDTH);
        let conclusion = chain_width(&[&triple.pre, &triple.post]) + command.chars().count();
        conclusion.max(chain_width(&before) + chain_width(&after)) + GAP_WIDTH
    }

    fn shifts(&self, theorem: Theorem) -> (Vec<&'a Assertion>, Vec<&'a Assertion>) {
        shift_chains(&self.proof.derivation, theorem)
    }

    fn triple(&self, theorem: Theorem) -> String {
        let triple = &self.proof.derivation[theorem];
        let command = keywords(&command_text(&self.proof.derivation, theorem, COMMAND_WIDTH));
        format!("\\vdash {}\\ {command}\\ {}", braced(&triple.pre), braced(&triple.post))
    }
}

fn part_name(number: usize) -> String {
    format!("\\mathcal{{D}}_{{{number}}}")
}

/// A long chain shows only its ends, since the outline has all of it.
fn chain(assertions: &[&Assertion]) -> Option<String> {
    let links: Vec<_> = match assertions {
        [] => return None,
        [first, _, _, _, .., last] => vec![formula(first), r"\cdots".to_owned(), formula(last)],
        _ => assertions.iter().map(|assertion| formula(assertion)).collect(),
    };
    Some(links.join(r" \Rrightarrow "))
}

fn chain_width(assertions: &[&Assertion]) -> usize {
    assertions.iter().take(4).map(|assertion| assertion.to_string().chars().count() + 3).sum()
}

fn braced(assertion: &Assertion) -> String {
    format!("\\bwassert{{{}}}", formula(assertion))
}

fn formula(assertion: &Assertion) -> String {
    let conjunct = |conjunct| match conjunct {
        Conjunct::True => r"\mathsf{true}".to_owned(),
        Conjunct::False => r"\mathsf{false}".to_owned(),
        Conjunct::Obs(obligations) => format!("\\bwobs{{{obligations}}}"),
        Conjunct::Credits(1) => r"\bwcredit".to_owned(),
        Conjunct::Credits(count) => format!("\\bwcredit({count})"),
    };
    let mut conjuncts: Vec<_> = assertion.conjuncts().into_iter().map(conjunct).collect();
    // TeX cannot measure a box that is more than a few metres wide.
    if conjuncts.len() > CONJUNCTS_SHOWN {
        conjuncts.splice(CONJUNCTS_SHOWN - 2..conjuncts.len() - 1, [r"\cdots".to_owned()]);
    }
    conjuncts.join(r" \ast ")
}

/// The text comes from our own printer, so it holds only keywords and punctuation.
fn keywords(command: &str) -> String {
    let mut text =
        command.replace('{', r"\{").replace('}', r"\}").replace(' ', r"\ ").replace('…', r"\dots{}");
    for keyword in ["fork", "exit", "loop", "skip"] {
        text = text.replace(keyword, &format!("\\bwkey{{{keyword}}}"));
    }
    text
}
