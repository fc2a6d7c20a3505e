//! A paper program with its derivation: one lemma for each triple that the kernel made.

use super::{file, too_large};
use crate::logic::Proof;
use crate::logic::kernel::{Assertion, Derivation, Rule, Theorem};
use crate::semantics::Program;
use crate::syntax::Diagnostic;
use crate::syntax::ast::{Block, Conjunct, ItemKind};

/// Rules and conjuncts together.
const MOST_PARTS: usize = 10_000;
/// A longer command gets a name, or else each lemma would repeat all the commands before it.
const LONGEST_COMMAND: usize = 50;

pub fn export(program: &Program, proof: &Proof) -> Result<String, Diagnostic> {
    let Proof { derivation, conclusion, .. } = proof;
    let theorems = || (0..=conclusion.index()).filter_map(|index| derivation.theorem(index));
    let conjuncts: usize = proof.outline.claims().map(|claim| claim.assertion.chunks().len() + 1).sum();
    if theorems().count() + conjuncts > MOST_PARTS {
        return Err(too_large(&format!("{MOST_PARTS} rules and conjuncts")));
    }
    let mut writer = Writer { derivation, commands: vec![], text: String::new() };
    theorems().for_each(|theorem| writer.lemma(theorem));
    let triple = &derivation[*conclusion];
    Ok(format!(
        "{beginning}
Import NArith List ListNotations Language Assertions Rules Kernel.

Definition program : command :=
  {command}.

(** * Your derivation

    Each lemma is one use of a proof rule. Together they pass through every assertion that you wrote. *)
{lemmas}
Lemma derivation : ⊢ {{{{ {pre} }}}} program {{{{ {post} }}}}.
Proof. exact {last}. Qed.

(** * The theorem: the program has no fair infinite run *)

Theorem program_terminates : forall id, ~ has_fair_infinite_run (start id program).
Proof. apply (by_soundness derivation); reflexivity. Qed.

Print Assumptions program_terminates.
",
        beginning = file::beginning(busywait_coq::PAPER, &program.source.text),
        command = command(&program.source.ast.main).unwrap_or(Command::word("Skip")).text,
        lemmas = writer.text,
        pre = assertion(&triple.pre),
        post = assertion(&triple.post),
        last = name(*conclusion),
    ))
}

#[derive(Clone)]
struct Command {
    text: String,
    shape: Shape,
}

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Word,
    Fork,
    Sequence,
}

impl Command {
    fn word(text: impl Into<String>) -> Self {
        Self { text: text.into(), shape: Shape::Word }
    }

    fn forked(&self) -> Self {
        Self { text: format!("Fork {}", self.in_brackets_if(self.shape != Shape::Word)), shape: Shape::Fork }
    }

    fn sequence(parts: &[Self], separator: &str) -> Option<Self> {
        let (last, earlier) = parts.split_last()?;
        let earlier =
            earlier.iter().map(|part| part.in_brackets_if(part.shape == Shape::Sequence) + separator);
        let shape = if parts.len() > 1 { Shape::Sequence } else { last.shape };
        Some(Self { text: earlier.chain([last.text.clone()]).collect(), shape })
    }

    fn in_brackets_if(&self, needed: bool) -> String {
        if needed { format!("({})", self.text) } else { self.text.clone() }
    }
}

/// The command as it is written, and not as the derivation has it, so that Coq compares the two.
/// `None` if nothing is left of it without `skip` and the assertions.
fn command(block: &Block) -> Option<Command> {
    let parts = block.items.iter().filter_map(|item| match &item.kind {
        ItemKind::Exit => Some(Command::word("Exit")),
        ItemKind::LoopSkip => Some(Command::word("LoopSkip")),
        ItemKind::Fork { body, .. } => Some(command(body).unwrap_or(Command::word("Skip")).forked()),
        ItemKind::Group(group) => command(group),
        _ => None,
    });
    let parts: Vec<_> = parts.collect();
    let is_short = parts.iter().map(|part| part.text.len()).sum::<usize>() <= LONGEST_COMMAND;
    Command::sequence(&parts, if is_short { " ;; " } else { " ;;\n  " })
}

struct Writer<'a> {
    derivation: &'a Derivation,
    /// The command of each theorem so far.
    commands: Vec<Command>,
    text: String,
}

impl Writer<'_> {
    fn lemma(&mut self, theorem: Theorem) {
        let mut command = self.command(theorem);
        self.text += "\n";
        if command.text.len() > LONGEST_COMMAND {
            let part = format!("part_{}", theorem.index() + 1);
            self.text += &format!("Definition {part} := {}.\n", command.text);
            command = Command::word(part);
        }
        let triple = &self.derivation[theorem];
        let (pre, post, rule) = (assertion(&triple.pre), assertion(&triple.post), self.rule(theorem));
        self.text +=
            &format!("Lemma {} : ⊢ {{{{ {pre} }}}} {} {{{{ {post} }}}}.\n", name(theorem), command.text);
        self.text += &format!("Proof. apply ({rule}); reflexivity. Qed.\n");
        self.commands.push(command);
    }

    fn command(&self, theorem: Theorem) -> Command {
        let of = |premise: Theorem| self.commands[premise.index()].clone();
        match self.derivation[theorem].rule {
            Rule::Exit => Command::word("Exit"),
            Rule::Loop => Command::word("LoopSkip"),
            Rule::Skip => Command::word("Skip"),
            Rule::Fork { body, .. } => of(body).forked(),
            Rule::Seq(first, second) => {
                Command::sequence(&[of(first), of(second)], " ;; ").expect("two parts")
            }
            Rule::Frame(inner) | Rule::ViewShift { inner, .. } => of(inner),
        }
    }

    /// The lemma of `Kernel.v` that gives the triple, with its arguments.
    fn rule(&self, theorem: Theorem) -> String {
        let triple = &self.derivation[theorem];
        let rest = |whole: &Assertion, part| assertion(&whole.without(part).expect("the kernel joined them"));
        match &triple.rule {
            Rule::Exit => format!("by_exit {}", triple.pre.chunks()[0]),
            Rule::Loop => "PR_Loop".to_owned(),
            Rule::Skip => "PR_Skip".to_owned(),
            &Rule::Fork { body, nf, nm } => {
                format!(
                    "by_fork {nf} {nm} ({}) {}",
                    rest(&self.derivation[body].pre, &Assertion::obs(nf)),
                    name(body)
                )
            }
            &Rule::Seq(first, second) => format!("by_seq {} {}", name(first), name(second)),
            &Rule::Frame(inner) => {
                // `false` hides the frame, so it is read from a side that is not `false`, if there is one.
                let frame = match triple.post.is_false() {
                    true => rest(&triple.pre, &self.derivation[inner].pre),
                    false => rest(&triple.post, &self.derivation[inner].post),
                };
                format!("by_frame ({frame}) {}", name(inner))
            }
            Rule::ViewShift { before, inner, after } => {
                let list =
                    |between: &[Assertion]| between.iter().map(assertion).collect::<Vec<_>>().join("; ");
                let before = list(before.split_first().map_or(&[], |(_, between)| between));
                let after = list(after.split_last().map_or(&[], |(_, between)| between));
                format!("by_view_shift [{before}] {} [{after}]", name(*inner))
            }
        }
    }
}

fn name(theorem: Theorem) -> String {
    format!("step_{}", theorem.index() + 1)
}

fn assertion(assertion: &Assertion) -> String {
    let conjunct = |conjunct| match conjunct {
        Conjunct::True => "atrue".to_owned(),
        Conjunct::False => "afalse".to_owned(),
        Conjunct::Obs(obligations) => format!("obs {obligations}"),
        Conjunct::Credits(1) => "credit".to_owned(),
        Conjunct::Credits(count) => format!("credits {count}"),
    };
    assertion.conjuncts().into_iter().map(conjunct).collect::<Vec<_>>().join(" ∗ ")
}
