//! A proof outline: each thread's commands, and the assertions in the gaps around them.

use smallvec::SmallVec;

use super::kernel::Assertion;
use crate::semantics::Program;
use crate::syntax::Span;
use crate::syntax::ast::{Block, ItemKind};

/// An index into [`Outline::threads`].
pub(crate) type ThreadIndex = usize;
pub(crate) const MAIN: ThreadIndex = 0;

#[derive(Clone, Debug)]
pub(crate) struct Outline {
    /// The main thread, then the body of each fork in source order. So a child comes after its parent.
    pub threads: Vec<Thread>,
    /// If written, these two stand in the main thread's gaps as well.
    pub pre: Claim,
    pub post: Claim,
}

#[derive(Clone, Debug)]
pub(crate) struct Thread {
    pub commands: Vec<Command>,
    /// Gap `i` is before command `i`, and one more is after the last command.
    pub gaps: Vec<Gap>,
    /// From its first item to its last, without the brackets.
    pub content: Span,
    pub bracketed: bool,
    /// What to point at when it ends wrongly.
    pub end: Span,
}

pub(crate) type Gap = SmallVec<[Claim; 1]>;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Command {
    pub kind: CommandKind,
    pub span: Span,
    /// The command without its body.
    pub head: Span,
    /// How many groups of two commands or more begin with it, and how many end with it.
    pub opens: u16,
    pub closes: u16,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CommandKind {
    Exit,
    Loop,
    Fork(ThreadIndex),
}

/// An assertion at a place in the source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Claim {
    pub assertion: Assertion,
    pub place: Place,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Written(Span),
    /// Not in the source. It belongs on this side of the text at the offset.
    Unwritten(Side, u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Before,
    After,
}

impl Claim {
    /// Where it stands, if it was written.
    pub fn span(&self) -> Option<Span> {
        match self.place {
            Place::Written(span) => Some(span),
            Place::Unwritten(..) => None,
        }
    }

    pub(crate) fn offset(&self) -> u32 {
        match self.place {
            Place::Written(span) => span.start,
            Place::Unwritten(_, offset) => offset,
        }
    }
}

impl Command {
    pub fn name(&self) -> &'static str {
        match self.kind {
            CommandKind::Exit => "exit",
            CommandKind::Loop => "loop skip",
            CommandKind::Fork(_) => "fork",
        }
    }

    pub fn rule(&self) -> &'static str {
        match self.kind {
            CommandKind::Exit => "PR-Exit",
            CommandKind::Loop => "PR-Loop",
            CommandKind::Fork(_) => "PR-Fork",
        }
    }
}

impl Thread {
    /// Where an assertion at the end of the gap would be written.
    pub fn end_of_gap(&self, gap: usize) -> Place {
        match self.commands.get(gap) {
            Some(command) => Place::Unwritten(Side::Before, command.span.start),
            None => Place::Unwritten(Side::After, self.content.end),
        }
    }

    /// Where an assertion at the start of the gap would be written.
    pub fn start_of_gap(&self, gap: usize) -> Place {
        match self.gaps[gap].first() {
            _ if gap == 0 => Place::Unwritten(Side::Before, self.content.start),
            Some(first) => Place::Unwritten(Side::Before, first.offset()),
            None => self.end_of_gap(gap),
        }
    }
}

impl Outline {
    /// The outline as it is written. The program must be in the paper's language.
    pub fn of(program: &Program) -> Self {
        let main = &program.source.ast.main;
        let mut threads = vec![];
        read_thread(main, &program.source.text, &mut threads);
        let content = threads[MAIN].content;
        let assumed =
            |side, offset| Claim { assertion: Assertion::obs(0), place: Place::Unwritten(side, offset) };
        let written = |(conjuncts, span)| Claim {
            assertion: Assertion::from_conjuncts(conjuncts),
            place: Place::Written(span),
        };
        let pre = program
            .source
            .ast
            .precondition()
            .map(written)
            .unwrap_or_else(|| assumed(Side::Before, content.start));
        let post = program
            .source
            .ast
            .postcondition()
            .map(written)
            .unwrap_or_else(|| assumed(Side::After, content.end));
        Self { threads, pre, post }
    }

    /// What a thread must reach at its end.
    pub fn goal(&self, thread: ThreadIndex) -> Assertion {
        if thread == MAIN { self.post.assertion.clone() } else { Assertion::obs(0) }
    }

    /// Whether the two have the same precondition, program and postcondition.
    pub fn has_same_triple(&self, other: &Self) -> bool {
        let shape = |command: &Command| (command.kind, command.opens, command.closes);
        let same_commands = |(one, other): (&Thread, &Thread)| {
            one.commands.iter().map(shape).eq(other.commands.iter().map(shape))
        };
        self.pre.assertion == other.pre.assertion
            && self.post.assertion == other.post.assertion
            && self.threads.iter().zip(&other.threads).all(same_commands)
    }

    /// Whether the two also have the same assertions between the same commands.
    pub fn has_same_assertions(&self, other: &Self) -> bool {
        fn assertions(outline: &Outline) -> impl Iterator<Item = Vec<&Assertion>> {
            let gaps = outline.threads.iter().flat_map(|thread| &thread.gaps);
            gaps.map(|gap| gap.iter().map(|claim| &claim.assertion).collect())
        }
        self.has_same_triple(other) && assertions(self).eq(assertions(other))
    }

    pub fn claims(&self) -> impl Iterator<Item = &Claim> {
        self.threads.iter().flat_map(|thread| thread.gaps.iter().flatten())
    }

    pub fn command_count(&self) -> usize {
        self.threads.iter().map(|thread| thread.commands.len()).sum()
    }

    /// Visits claims and commands in source order, with how many forks are around each.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(Line<'a>, usize)) {
        self.walk_thread(MAIN, 0, visit);
    }

    fn walk_thread<'a>(&'a self, index: ThreadIndex, depth: usize, visit: &mut impl FnMut(Line<'a>, usize)) {
        let thread = &self.threads[index];
        for (position, gap) in thread.gaps.iter().enumerate() {
            for (index, claim) in gap.iter().enumerate() {
                visit(Line::Claim { claim, previous: index.checked_sub(1).map(|index| &gap[index]) }, depth);
            }
            let Some(command) = thread.commands.get(position) else { break };
            visit(Line::Command(command), depth);
            if let CommandKind::Fork(child) = command.kind {
                self.walk_thread(child, depth + 1, visit);
                visit(Line::EndOfFork(command), depth);
            }
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Line<'a> {
    /// With the claim that it follows from by a view shift, unless it is the first of its gap.
    Claim {
        claim: &'a Claim,
        previous: Option<&'a Claim>,
    },
    Command(&'a Command),
    EndOfFork(&'a Command),
}

fn read_thread(block: &Block, source: &str, threads: &mut Vec<Thread>) -> ThreadIndex {
    let last_character = |span: Span| {
        let width = source[span.range()].chars().next_back().map_or(0, char::len_utf8);
        Span { start: span.end - width as u32, ..span }
    };
    let (content, end) = match (block.items.first(), block.items.last()) {
        (Some(first), Some(last)) => {
            let end = match last.kind {
                _ if block.bracketed => last_character(block.span),
                ItemKind::Fork { .. } | ItemKind::Group(_) => last_character(last.span),
                _ => last.span,
            };
            (first.span.to(last.span), end)
        }
        _ => {
            let end = last_character(block.span);
            (Span { end: end.start, ..end }, end)
        }
    };
    let index = threads.len();
    let (commands, gaps) = (Vec::with_capacity(block.items.len()), Vec::with_capacity(block.items.len() + 1));
    threads.push(Thread { commands, gaps, content, bracketed: block.bracketed, end });
    threads[index].gaps.push(Gap::new());
    read_items(block, index, source, threads);
    index
}

fn read_items(block: &Block, index: ThreadIndex, source: &str, threads: &mut Vec<Thread>) -> usize {
    let mut parts = 0;
    for item in &block.items {
        let kind = match &item.kind {
            ItemKind::Exit => CommandKind::Exit,
            ItemKind::LoopSkip => CommandKind::Loop,
            ItemKind::Fork { body, .. } => CommandKind::Fork(read_thread(body, source, threads)),
            ItemKind::Skip => continue,
            ItemKind::Assertion(conjuncts) => {
                let assertion = Assertion::from_conjuncts(conjuncts);
                let gap = threads[index].gaps.last_mut().expect("a thread starts with a gap");
                gap.push(Claim { assertion, place: Place::Written(item.span) });
                continue;
            }
            ItemKind::Group(group) => {
                let first = threads[index].commands.len();
                let inner_parts = read_items(group, index, source, threads);
                let commands = &mut threads[index].commands;
                if inner_parts > 1 {
                    commands[first].opens += 1;
                    commands.last_mut().expect("the group has commands").closes += 1;
                }
                parts += usize::from(inner_parts > 0);
                continue;
            }
            _ => unreachable!("only a program in the paper's language has an outline"),
        };
        let head = if matches!(kind, CommandKind::Fork(_)) { item.span.keyword(source) } else { item.span };
        threads[index].commands.push(Command { kind, span: item.span, head, opens: 0, closes: 0 });
        threads[index].gaps.push(Gap::new());
        parts += 1;
    }
    parts
}
