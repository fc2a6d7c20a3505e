//! The state of lowering a memory program. Nodes are laid down in source order, each leading to the next.

use rustc_hash::{FxHashMap, FxHashSet};

use super::calls::Activation;
use super::control::Round;
use super::expressions::Access;
use super::names::{Binding, Global};
use super::{Lowered, end_of};
use crate::limits;
use crate::semantics::program::continuation::{Continuations, Frame};
use crate::semantics::program::{Annotations, Code, Local, Node, Op, Position, Slot};
use crate::syntax::ast::Ast;
use crate::syntax::{Diagnostic, Span};
use crate::words::sentence;

/// The target of a jump that is filled in later.
pub const OPEN: Position = Position::MAX;
/// More errors than this help nobody.
const DIAGNOSTICS: usize = 50;

pub struct Builder<'a> {
    pub ast: &'a Ast,
    pub source: &'a str,
    pub code: Code,
    pub annotations: Annotations,
    pub locals: Vec<Local>,
    pub globals: FxHashMap<&'a str, (Global, Span)>,
    pub signal_names: FxHashMap<&'a str, u32>,
    /// The names that blocks, binders and parameters declare, innermost last.
    pub bindings: Vec<(&'a str, Binding)>,
    /// The innermost local, as an index into the program's.
    pub scope: Option<u32>,
    pub access: Access,
    pub context: Context,
    /// The calls being inlined, innermost last.
    pub calls: Vec<Activation<'a>>,
    pub called: FxHashSet<&'a str>,
    /// Whether control can come to the next node.
    pub reachable: bool,
    /// The command being lowered and those left after it, as an index into `frames`.
    pub frame: Option<u32>,
    pub frames: Vec<Frame>,
    first_frames: Vec<Option<u32>>,
    pub depth: usize,
    size: usize,
    pub constant_work: usize,
    /// Set at a limit or after many errors: nothing more is lowered.
    pub given_up: bool,
    diagnostics: Vec<Diagnostic>,
}

/// What lies around the command being lowered, within its own thread.
#[derive(Default)]
pub struct Context {
    pub rounds: Vec<Round>,
    pub for_slots: Vec<Slot>,
    pub in_loop: Option<Span>,
    pub atomic: Option<Atomic>,
    /// How many of the calls began before this thread's fork. `None` in the main thread.
    pub calls_before_fork: Option<usize>,
}

#[derive(Clone, Copy)]
pub struct Atomic {
    pub head: Position,
    /// Where an `await` would still be its first command.
    pub start: Position,
}

pub(super) fn lower(source: &str, ast: &Ast, diagnostics: &mut Vec<Diagnostic>) -> Lowered {
    let mut builder = Builder {
        ast,
        source,
        code: Code::default(),
        annotations: Annotations::default(),
        locals: vec![],
        globals: FxHashMap::default(),
        signal_names: FxHashMap::default(),
        bindings: vec![],
        scope: None,
        access: Access::Any,
        context: Context::default(),
        calls: vec![],
        called: FxHashSet::default(),
        reachable: true,
        frame: None,
        frames: vec![],
        first_frames: vec![],
        depth: 0,
        size: 0,
        constant_work: 0,
        given_up: false,
        diagnostics: vec![],
    };
    builder.declarations();
    builder.block(&ast.main, None);
    builder.emit(Op::Done { fork: None }, end_of(&ast.main));
    let nodes = builder.code.nodes.len();
    builder.check_uncalled();
    builder.finish(nodes, diagnostics)
}

impl<'a> Builder<'a> {
    pub fn here(&self) -> Position {
        self.code.nodes.len() as Position
    }

    /// Where the node about to be laid down leads by default.
    pub fn next(&self) -> Position {
        self.here() + 1
    }

    pub fn emit(&mut self, op: Op, span: Span) -> Position {
        let silent = self.context.atomic.is_some() || matches!(op, Op::Jump { .. } | Op::ForNext { .. });
        self.code.nodes.push(Node { op, span, silent, scope: self.scope, slots: self.slots() });
        self.first_frames.push(self.frame);
        self.here() - 1
    }

    pub fn op(&mut self, position: Position) -> &mut Op {
        &mut self.code.nodes[position as usize].op
    }

    /// Makes the open targets of these nodes lead to the next node.
    pub fn close(&mut self, nodes: impl IntoIterator<Item = Position>) {
        let here = self.here();
        for node in nodes {
            self.op(node).for_each_target(|target| *target = if *target == OPEN { here } else { *target });
        }
    }

    /// A procedure is lowered once for each call, and its mistakes are reported once.
    pub fn report(&mut self, mut diagnostic: Diagnostic) {
        let repeats = |seen: &Diagnostic| (seen.span, seen.code) == (diagnostic.span, diagnostic.code);
        let full = self.diagnostics.len() >= DIAGNOSTICS;
        if self.given_up || self.diagnostics.iter().any(repeats) || (full && !diagnostic.is_error()) {
            return;
        }
        self.given_up = full;
        // Messages are put together from clauses, any of which may come first.
        for text in diagnostic.hints.iter_mut().chain([&mut diagnostic.message]) {
            *text = sentence(text);
        }
        self.diagnostics.push(diagnostic);
    }

    pub fn errors(&self) -> usize {
        self.diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).count()
    }

    pub fn has_reported(&self, code: &str) -> bool {
        self.diagnostics.iter().any(|diagnostic| diagnostic.code == code)
    }

    pub fn error(
        &mut self,
        code: &'static str,
        span: Span,
        message: impl Into<String>,
        hint: impl Into<String>,
    ) {
        self.report(Diagnostic::error(code, span, message).hint(hint));
    }

    pub fn give_up(&mut self, span: Span, message: String, hint: &str) {
        self.error("limit", span, message, hint);
        self.given_up = true;
    }

    /// Counts one command or operand, and says whether to go on.
    pub fn count(&mut self, span: Span) -> bool {
        self.size += 1;
        if self.size > limits::INLINED_SIZE && !self.given_up {
            let message = format!(
                "with its calls inlined, the program passes the limit of {} commands and operands",
                limits::INLINED_SIZE
            );
            let span = self.calls.first().map_or(span, |call| call.span);
            self.give_up(span, message, "each call copies the procedure's body: use `for` to repeat a call");
        }
        !self.given_up
    }

    pub fn text(&self, span: Span) -> &'a str {
        &self.source[span.range()]
    }

    fn finish(mut self, nodes: usize, diagnostics: &mut Vec<Diagnostic>) -> Lowered {
        self.code.nodes.truncate(nodes);
        self.first_frames.truncate(nodes);
        self.annotations.handovers.retain(|&fork, _| (fork as usize) < nodes);
        if self.errors() == 0 {
            skip_jumps(&mut self.code);
        }
        let mut code = self.code;
        code.has_progress = code.nodes.iter().any(|node| matches!(node.op, Op::Progress { .. }));
        code.most_slots = code.nodes.iter().map(|node| node.slots).max().unwrap_or(0);
        diagnostics.extend(self.diagnostics);
        let continuations = Continuations::Memory { first: self.first_frames, frames: self.frames };
        Lowered { code, annotations: self.annotations, locals: self.locals, continuations }
    }
}

/// Makes every node lead straight to where its jumps end. Each round takes a step, so they do end.
fn skip_jumps(code: &mut Code) {
    let mut ends: Vec<Position> = (0..code.nodes.len() as Position).collect();
    let mut path = vec![];
    for start in 0..ends.len() {
        let mut position = start;
        while let Op::Jump { next } = code.nodes[ends[position] as usize].op {
            path.push(position);
            position = next as usize;
        }
        for jump in path.drain(..) {
            ends[jump] = ends[position];
        }
    }
    for node in &mut code.nodes {
        node.op.for_each_target(|target| *target = ends[*target as usize]);
    }
    code.entry = ends[0];
}
