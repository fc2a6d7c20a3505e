//! Lowering of paper programs, in which each `;` is a step.

use super::{Lowered, end_of};
use crate::semantics::Thread;
use crate::semantics::program::continuation::Continuations;
use crate::semantics::program::{Annotations, Body, BodyId, Code, Fork, Node, Op, Origin, Position};
use crate::syntax::Span;
use crate::syntax::ast::{Ast, Block, Item, ItemKind};

/// The first thing that the paper's language lacks.
pub fn first_addition(ast: &Ast) -> Option<Span> {
    fn within(block: &Block) -> Option<Span> {
        block.items.iter().find_map(|item| match &item.kind {
            ItemKind::Assertion(_) | ItemKind::Exit | ItemKind::LoopSkip | ItemKind::Skip => None,
            ItemKind::Group(body) => within(body),
            ItemKind::Fork { name: None, owing, body } if owing.is_empty() => within(body),
            _ => Some(item.span),
        })
    }
    ast.declarations.first().map(|declaration| declaration.span).or_else(|| within(&ast.main))
}

pub(super) fn lower(ast: &Ast) -> Lowered {
    let mut lowering = Lowering::default();
    lowering.thread(&ast.main, None);
    let Lowering { nodes, bodies, after, .. } = lowering;
    Lowered {
        code: Code { nodes, bodies, threads: vec![Thread::new(0, vec![])], ..Code::default() },
        annotations: Annotations::default(),
        locals: vec![],
        calls: vec![],
        sites: vec![],
        thread_names: vec![],
        continuations: Continuations::Paper { after },
    }
}

#[derive(Default)]
struct Lowering {
    nodes: Vec<Node>,
    bodies: Vec<Body>,
    body: BodyId,
    after: Vec<Position>,
}

/// Whether nothing is left of it once `skip` and assertions are erased.
fn is_erased(item: &Item) -> bool {
    match &item.kind {
        ItemKind::Assertion(_) | ItemKind::Skip => true,
        ItemKind::Group(block) => block.items.iter().all(is_erased),
        _ => false,
    }
}

impl Lowering {
    fn here(&self) -> Position {
        self.nodes.len() as Position
    }

    fn emit(&mut self, op: Op, span: Span) {
        self.nodes.push(Node::new(op, span, self.body));
        self.after.push(self.here());
    }

    fn thread(&mut self, body: &Block, fork: Option<Position>) {
        let parent = std::mem::replace(&mut self.body, self.bodies.len() as BodyId);
        self.bodies.push(Body::new(fork.map_or(Origin::Main, Origin::Fork), self.here()));
        self.block(body);
        self.emit(Op::Done { fork }, end_of(body));
        self.body = parent;
    }

    fn block(&mut self, block: &Block) {
        let items: Vec<&Item> = block.items.iter().filter(|item| !is_erased(item)).collect();
        let Some((last, firsts)) = items.split_last() else { return };
        let mut sequences = vec![];
        for item in firsts {
            sequences.push(self.here());
            self.emit(Op::Seq { next: self.here() + 1 }, item.span.to(last.span));
            self.command(item);
        }
        self.command(last);
        for sequence in sequences {
            self.after[sequence as usize] = self.here();
        }
    }

    fn command(&mut self, item: &Item) {
        let position = self.here();
        match &item.kind {
            ItemKind::Group(block) => self.block(block),
            ItemKind::LoopSkip => self.emit(Op::Loop { next: position }, item.span),
            ItemKind::Exit => self.emit(Op::Exit, item.span),
            ItemKind::Fork { body, .. } => {
                self.emit(Op::Jump { next: position }, item.span);
                self.thread(body, Some(position));
                let next = self.here();
                let fork = Fork { child: position + 1, next, for_slots: vec![], in_loop: None };
                self.nodes[position as usize].op = Op::Fork(Box::new(fork));
                self.after[position as usize] = next;
            }
            _ => unreachable!("a paper program has no other command"),
        }
    }
}
