//! The state of lowering a memory program. Nodes are laid down in source order, each leading to the next.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Lowered;
use super::commands::{Activation, Label, Region, Round};
use super::expressions::Access;
use super::names::{Binding, Global, Known};
use super::threads::{Lock, Needs, OpenBody, Repetition};
use crate::limits;
use crate::semantics::program::continuation::{Continuations, Frame};
use crate::semantics::program::{
    Annotations, Call, Code, Local, Op, Options, Place, Position, Site, Slot, ThreadName, VariableId,
};
use crate::syntax::ast::{self, Ast};
use crate::syntax::{Diagnostic, Span};
use crate::words::sentence;

/// More errors than this help nobody.
const DIAGNOSTICS: usize = 50;

pub struct Builder<'a> {
    pub source: &'a str,
    pub ast: &'a Ast,
    pub options: &'a Options,

    pub code: Code,
    pub annotations: Annotations,
    pub locals: Vec<Local>,
    pub call_sites: Vec<Call>,
    pub sites: Vec<Site>,
    pub thread_names: Vec<ThreadName>,
    pub frames: Vec<Frame>,

    pub globals: FxHashMap<&'a str, (Global, Span)>,
    pub signal_names: FxHashMap<&'a str, u32>,
    /// Each declared thread's index among the declarations.
    pub thread_declarations: FxHashMap<&'a str, usize>,
    pub locks: FxHashMap<VariableId, Lock>,
    /// The cells behind `P@done` and `P@label`, by the thread's declaration.
    pub running: FxHashMap<usize, VariableId>,
    pub labels: FxHashMap<(usize, &'a str), Label<'a>>,
    pub needs: Needs,
    /// The names that blocks, binders and parameters declare, innermost last.
    pub bindings: Vec<(&'a str, Binding)>,
    /// The innermost local, as an index into the program's.
    pub scope: Option<u32>,

    /// The threads whose code is being lowered, innermost last.
    pub bodies: Vec<OpenBody>,
    pub context: Context,
    pub access: Access,
    /// The calls being inlined, innermost last.
    pub calls: Vec<Activation<'a>>,
    pub called: FxHashSet<&'a str>,
    /// The parts of the command's expressions that have taken their own steps, and where their values are.
    pub hoisted: FxHashMap<*const ast::Expr, (Slot, Known)>,
    /// The places that the command names, and where it names them.
    pub places: Vec<(Place, Span)>,
    /// The span that new nodes get.
    pub span: Span,
    /// Whether control can come to the next node.
    pub reachable: bool,
    /// The command being lowered and those left after it, as an index into `frames`.
    pub frame: Option<u32>,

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
    pub regions: Vec<Region>,
    pub fors: Vec<Repetition>,
    pub in_loop: Option<Span>,
    pub atomic: Option<Atomic>,
    /// In ghost code, the first slot that is its own.
    pub ghost: Option<Slot>,
    /// The innermost call, as an index into the source map's.
    pub call: Option<u32>,
    /// How many of the calls began before this thread's fork. `None` in a thread that is there from the start.
    pub calls_before_fork: Option<usize>,
}

#[derive(Clone, Copy)]
pub struct Atomic {
    pub head: Position,
    /// Where an `await` would still be its first command.
    pub start: Position,
}

/// What a thread needs shows only in its commands, but has to be set up before them. So a program whose threads need
/// anything is lowered again, until nothing new is found.
pub(super) fn lower(
    source: &str,
    ast: &Ast,
    options: &Options,
    diagnostics: &mut Vec<Diagnostic>,
) -> Lowered {
    crate::needs::memory();
    let mut known = Needs::default();
    let mut builder = loop {
        let mut builder = Builder::new(source, ast, options, known.clone());
        builder.program();
        if builder.errors() > 0 || builder.needs == known {
            break builder;
        }
        known = builder.needs.settled();
    };
    builder.check_labels();
    let reached = builder.extent();
    builder.check_uncalled();
    builder.finish(reached, diagnostics)
}

/// How much has been laid down, so that what comes later can be thrown away.
struct Extent {
    nodes: usize,
    bodies: usize,
    waits: usize,
    has_noncritical: bool,
    has_critical: bool,
}

impl<'a> Builder<'a> {
    fn new(source: &'a str, ast: &'a Ast, options: &'a Options, needs: Needs) -> Self {
        Self {
            source,
            ast,
            options,
            code: Code::default(),
            annotations: Annotations::default(),
            locals: vec![],
            call_sites: vec![],
            sites: vec![],
            thread_names: vec![],
            frames: vec![],
            globals: FxHashMap::default(),
            signal_names: FxHashMap::default(),
            thread_declarations: FxHashMap::default(),
            locks: FxHashMap::default(),
            running: FxHashMap::default(),
            labels: FxHashMap::default(),
            needs,
            bindings: vec![],
            scope: None,
            bodies: vec![],
            context: Context::default(),
            access: Access::Any,
            calls: vec![],
            called: FxHashSet::default(),
            hoisted: FxHashMap::default(),
            places: vec![],
            span: Span::default(),
            reachable: true,
            frame: None,
            depth: 0,
            size: 0,
            constant_work: 0,
            given_up: false,
            diagnostics: vec![],
        }
    }

    fn program(&mut self) {
        self.declarations();
        self.first_threads();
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

    fn extent(&self) -> Extent {
        Extent {
            nodes: self.code.nodes.len(),
            bodies: self.code.bodies.len(),
            waits: self.code.waits.len(),
            has_noncritical: self.annotations.has_noncritical,
            has_critical: self.annotations.critical.is_some(),
        }
    }

    fn finish(mut self, reached: Extent, diagnostics: &mut Vec<Diagnostic>) -> Lowered {
        self.code.nodes.truncate(reached.nodes);
        self.sites.truncate(reached.nodes);
        self.code.bodies.truncate(reached.bodies);
        self.thread_names.truncate(reached.bodies);
        self.code.waits.truncate(reached.waits);
        self.annotations.handovers.retain(|&body, _| (body as usize) < reached.bodies);
        self.annotations.assertions.retain(|assertion| (assertion.position as usize) < reached.nodes);
        self.annotations.commands.retain(|command| (command.position as usize) < reached.nodes);
        self.annotations.has_noncritical = reached.has_noncritical;
        self.annotations.critical.take_if(|_| !reached.has_critical);
        if self.errors() == 0 {
            self.join_signals();
            self.settle_starts();
            self.erase_ghosts();
            skip_jumps(&mut self.code);
            self.fill_pool();
        }
        let Self { mut code, annotations, locals, call_sites: calls, sites, thread_names, frames, .. } = self;
        code.has_progress = code.nodes.iter().any(|node| matches!(node.op, Op::Progress { .. }));
        code.most_slots = code.nodes.iter().map(|node| node.slots).max().unwrap_or(0);
        // A program that is lowered again comes with the warnings of the first time.
        let is_known = |old: &Diagnostic, new: &Diagnostic| (old.span, old.code) == (new.span, new.code);
        self.diagnostics.retain(|new| !diagnostics.iter().any(|old| is_known(old, new)));
        diagnostics.extend(self.diagnostics);
        Lowered {
            code,
            annotations,
            locals,
            calls,
            sites,
            thread_names,
            continuations: Continuations::Memory { frames },
        }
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
    let skip = |target: &mut Position| *target = ends[*target as usize];
    for node in &mut code.nodes {
        node.op.for_each_target(skip);
        node.ghost.iter_mut().for_each(skip);
    }
    code.bodies.iter_mut().for_each(|body| skip(&mut body.start));
    code.waits.iter_mut().for_each(|wait| skip(&mut wait.head));
}
