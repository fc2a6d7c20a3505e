//! Where signals, `owing` and loops stand in the source, found through the syntax tree.

use crate::semantics::program::{BodyId, Op, Origin, Position, Program, Signal};
use crate::syntax::Span;
use crate::syntax::ast::{self, Block, DeclarationKind, Item, ItemKind};

/// A signal's declaration as it was written. For a mutex it is the mutex's.
pub struct Written {
    pub span: Span,
    /// The names of its indices.
    pub indices: Vec<String>,
    /// Where `level` would go.
    pub head_end: u32,
    pub level: Option<Span>,
    pub meaning: Option<Span>,
}

pub fn written(program: &Program, signal: &Signal) -> Option<Written> {
    let declaration = program.source.ast.declarations.iter().find(|it| it.name.span == signal.span)?;
    let (family, level, meaning) = match &declaration.kind {
        DeclarationKind::Signal { family, level, meaning } => (&family[..], level, meaning.as_ref()),
        DeclarationKind::Lock { level, .. } => (&[][..], level, None),
        _ => return None,
    };
    Some(Written {
        span: declaration.span,
        indices: family.iter().map(|binder| binder.name.text.clone()).collect(),
        head_end: head_end(program, declaration.name.span, family.last())?,
        level: level.as_ref().map(|level| level.span),
        meaning: meaning.map(|(ast::Meaning::Means(expr) | ast::Meaning::Counts(expr))| expr.span),
    })
}

/// The end of `name` or of `name[i in low..high]`.
fn head_end(program: &Program, name: Span, last: Option<&ast::Binder>) -> Option<u32> {
    let Some(end) = last.map(|binder| binder.high.span.end) else { return Some(name.end) };
    Some(end + 1 + program.source.text[end as usize..].find(']')? as u32)
}

pub fn declaration_span(program: &Program, signal: &Signal) -> Span {
    written(program, signal).map_or(signal.span, |written| written.span)
}

/// The fork or the declaration that starts the threads of a body.
pub fn start_span(program: &Program, body: BodyId) -> Span {
    match program.code.bodies[body as usize].origin {
        Origin::Main => Span::default(),
        Origin::Declared { span, .. } => span,
        Origin::Fork(fork) => program.node(fork).span,
    }
}

/// What ` owing a, b` takes up for a body, which may be nothing, and the clauses in it. `None` where it cannot
/// be written, as for an arm of `co`.
pub fn owing_place(program: &Program, body: BodyId) -> Option<(Span, Vec<Span>)> {
    let place = |start, owing: &[ast::Owing]| {
        let end = owing.last().map_or(start, |last| last.span.end);
        (Span { start, end }, owing.iter().map(|clause| clause.span).collect())
    };
    match &program.code.bodies[body as usize].origin {
        Origin::Main => None,
        Origin::Declared { name, .. } => {
            program.source.ast.declarations.iter().find_map(|it| match &it.kind {
                DeclarationKind::Thread { family, owing, .. } if it.name.text == *name => {
                    Some(place(head_end(program, it.name.span, family.as_ref())?, owing))
                }
                _ => None,
            })
        }
        Origin::Fork(fork) => {
            let span = program.node(*fork).span;
            let item = item_at(program, span.start, |item| {
                item.span == span && matches!(item.kind, ItemKind::Fork { .. })
            })?;
            let ItemKind::Fork { name, owing, .. } = &item.kind else { return None };
            // In `let t = fork c`, the keyword is the first word after the name.
            let from = name.as_ref().map_or(span.start, |name| name.span.end);
            let keyword = from + program.text(Span { start: from, ..span }).find(char::is_alphabetic)? as u32;
            Some(place(Span { start: keyword, ..span }.keyword(&program.source.text).end, owing))
        }
    }
}

/// The command at a position, without a fork's body.
pub fn head(program: &Program, position: Position) -> Span {
    let node = program.node(position);
    let child = if let Op::Fork(fork) = &node.op { Some(program.node(fork.child).body) } else { None };
    child.and_then(|body| owing_place(program, body)).map_or(node.span, |(owing, _)| node.span.to(owing))
}

/// Whether a `while`, `do` or `loop` starts here.
pub fn starts_a_loop(program: &Program, offset: u32) -> bool {
    let is_loop = |kind: &ItemKind| {
        matches!(kind, ItemKind::While { .. } | ItemKind::Loop(_) | ItemKind::DoWhile { .. })
    };
    item_at(program, offset, |item| item.span.start == offset && is_loop(&item.kind)).is_some()
}

/// Whether a command is one step, and another command written after it would be in the same block.
pub fn is_followed_in_its_block(program: &Program, command: Span) -> bool {
    let is_step = |kind: &ItemKind| {
        matches!(
            kind,
            ItemKind::Assign { .. } | ItemKind::Call(_) | ItemKind::Let { .. } | ItemKind::Await(_)
        )
    };
    let holds = |block: &Block| block.items.iter().any(|item| item.span == command && is_step(&item.kind));
    let around = |item: &Item| item.bodies().into_iter().any(|body| body.bracketed && holds(body));
    program.source.ast.bodies().any(holds) || item_at(program, command.start, around).is_some()
}

/// The outermost of the items around an offset that passes the test.
fn item_at(program: &Program, offset: u32, test: impl Fn(&Item) -> bool) -> Option<&Item> {
    let mut blocks: Vec<&Block> = program.source.ast.bodies().collect();
    while let Some(block) = blocks.pop() {
        let after = block.items.partition_point(|item| item.span.start <= offset);
        if let Some(item) = block.items[..after].last().filter(|item| offset <= item.span.end) {
            if test(item) {
                return Some(item);
            }
            blocks.extend(item.bodies());
        }
    }
    None
}
