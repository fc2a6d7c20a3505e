//! The parts of the language that an exercise can forbid or require, and where a program uses them.

use super::document::one_line;
use super::exercise::list;
use crate::semantics::BuiltIn;
use crate::syntax::ast::{
    Ast, Block, Call, Callee, DeclarationKind, Expr, ExprKind, Item, ItemKind, LockKind, Queue,
};
use crate::syntax::{Span, print, suggest, words};
use crate::words::join;

const READ_MODIFY_WRITE: &str = "read-modify-write";

/// By the names that sheets use.
const NAMES: [&str; 22] = [
    "atomic",
    READ_MODIFY_WRITE,
    "cas",
    "faa",
    "swap",
    "test_and_set",
    "mutex",
    "semaphore",
    "condition",
    "fifo",
    "fence",
    "await",
    "while",
    "for",
    "loop",
    "loop skip",
    "fork",
    "join",
    "exit",
    "either",
    "critical",
    "signal",
];

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Constructs {
    forbidden: Vec<&'static str>,
    /// Each with the least number of uses.
    required: Vec<(usize, &'static str)>,
}

/// One use of a construct. Another spelling, such as `compare_and_swap`, is a use too.
struct Use {
    name: &'static str,
    span: Span,
    /// False after an `exit` or a `loop skip` of the same thread.
    is_reached: bool,
}

fn name_of(text: &str) -> Result<&'static str, String> {
    let plain = |name: &str| one_line(&name.replace(['-', '_'], " ")).to_ascii_lowercase();
    NAMES.into_iter().find(|name| plain(name) == plain(text)).ok_or_else(|| match suggest(text, NAMES) {
        Some(close) => format!("There is no construct `{text}`. Did you mean `{close}`?"),
        None => format!("There is no construct `{text}`. The constructs are `{}`.", NAMES.join("`, `")),
    })
}

impl Constructs {
    /// Adds a list such as `cas, atomic`.
    pub fn forbid(&mut self, text: &str) -> Result<(), String> {
        for name in list(text) {
            self.forbidden.push(name_of(&name)?);
        }
        self.check_consistent()
    }

    /// Adds a list such as `2 loop skip, exit`.
    pub fn require(&mut self, text: &str) -> Result<(), String> {
        for entry in list(text) {
            let counted = entry.split_once(' ').and_then(|(times, name)| Some((times.parse().ok()?, name)));
            let (times, name) = counted.unwrap_or((1, &entry));
            self.required.push((times, name_of(name)?));
        }
        self.check_consistent()
    }

    fn check_consistent(&self) -> Result<(), String> {
        match self.required.iter().find(|(_, name)| self.forbids(name)) {
            Some((_, name)) => Err(format!("`{name}` is both required and forbidden.")),
            None => Ok(()),
        }
    }

    pub fn forbidden(&self) -> String {
        self.forbidden.join(", ")
    }

    pub fn required(&self) -> String {
        let entry =
            |&(times, name): &(usize, &str)| if times == 1 { name.into() } else { format!("{times} {name}") };
        self.required.iter().map(entry).collect::<Vec<String>>().join(", ")
    }

    pub(super) fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    pub(super) fn forbids(&self, name: &str) -> bool {
        self.forbidden.contains(&name)
    }

    pub(super) fn forbids_read_modify_writes(&self) -> bool {
        self.forbids(READ_MODIFY_WRITE)
    }

    /// What students are told.
    pub(super) fn conditions(&self) -> Vec<String> {
        let forbidden: Vec<_> = self.forbidden.iter().map(|name| in_words(name)).collect();
        let required: Vec<_> = self.required.iter().map(|&(times, name)| at_least(times, name)).collect();
        let lists = [("You may not use", forbidden, " or "), ("You must use", required, " and ")];
        let lists = lists.into_iter().filter(|(_, names, _)| !names.is_empty());
        lists.map(|(start, names, last)| format!("{start} {}.", join(&names, last))).collect()
    }

    /// The first use of something forbidden, with a message.
    pub(super) fn broken_by(&self, ast: &Ast) -> Option<(Span, String)> {
        let first =
            uses(ast).into_iter().filter(|found| self.forbids(found.name)).min_by_key(|found| found.span)?;
        Some((first.span, format!("This exercise does not allow {}.", in_words(first.name))))
    }

    /// Says what is required but missing, and where a use of it does not count.
    pub(super) fn missing_from(&self, ast: &Ast) -> Option<(String, Option<(Span, String)>)> {
        let uses = uses(ast);
        self.required.iter().find_map(|&(times, name)| {
            let (reached, idle): (Vec<_>, Vec<_>) =
                uses.iter().filter(|found| found.name == name).partition(|found| found.is_reached);
            let idle = idle.first().map(|found| {
                let is_lock = ast.declarations.iter().any(|declaration| declaration.span == found.span);
                let why = if is_lock { "This is never used" } else { "No thread can reach this" };
                (found.span, format!("{why}, so it does not count."))
            });
            (reached.len() < times).then(|| (format!("You must use {}.", at_least(times, name)), idle))
        })
    }
}

fn in_words(name: &str) -> String {
    match name {
        READ_MODIFY_WRITE => "a read-modify-write (such as `cas`)".into(),
        _ => format!("`{name}`"),
    }
}

fn at_least(times: usize, name: &str) -> String {
    let times = if times == 1 { "once".into() } else { format!("{times} times") };
    format!("{} at least {times}", in_words(name))
}

fn uses(ast: &Ast) -> Vec<Use> {
    let (mut finder, words) = (Finder { ast, uses: vec![], is_reached: true }, words(&print(ast)));
    for declaration in &ast.declarations {
        match &declaration.kind {
            DeclarationKind::Signal { .. } => finder.add("signal", declaration.span),
            DeclarationKind::Thread { .. } => finder.add("fork", declaration.name.span),
            DeclarationKind::Lock { kind, queue, .. } => {
                let name = match kind {
                    LockKind::Mutex => "mutex",
                    LockKind::Semaphore => "semaphore",
                    LockKind::Condition { .. } => "condition",
                };
                let mut mentions = words.iter().filter(|(word, _)| word.text == declaration.name.text);
                finder.is_reached = mentions.nth(1).is_some();
                finder.add(name, declaration.span);
                if *queue == Some(Queue::Fifo) {
                    finder.add("fifo", declaration.span);
                }
                finder.is_reached = true;
            }
            _ => {}
        }
    }
    ast.bodies().for_each(|body| finder.body(body));
    finder.uses
}

struct Finder<'a> {
    ast: &'a Ast,
    uses: Vec<Use>,
    is_reached: bool,
}

impl Finder<'_> {
    fn add(&mut self, name: &'static str, span: Span) {
        self.uses.push(Use { name, span, is_reached: self.is_reached });
    }

    /// A block that need not run, or that another thread runs.
    fn body(&mut self, block: &Block) {
        let before = self.is_reached;
        block.items.iter().for_each(|item| self.item(item));
        self.is_reached = before;
    }

    fn item(&mut self, item: &Item) {
        let name = match &item.kind {
            ItemKind::Group(group) => return group.items.iter().for_each(|item| self.item(item)),
            ItemKind::Call(call) => {
                self.call(call, item.span);
                None
            }
            ItemKind::Exit => Some("exit"),
            ItemKind::LoopSkip => Some("loop skip"),
            ItemKind::Fork { .. } | ItemKind::Co(_) => Some("fork"),
            ItemKind::While { .. } | ItemKind::DoWhile { .. } => Some("while"),
            ItemKind::Loop(_) => Some("loop"),
            ItemKind::For { .. } => Some("for"),
            ItemKind::Await(_) => Some("await"),
            ItemKind::Atomic(_) => Some("atomic"),
            ItemKind::Either(_) => Some("either"),
            ItemKind::Join(_) => Some("join"),
            ItemKind::Critical(_) => Some("critical"),
            ItemKind::Fence => Some("fence"),
            _ => None,
        };
        name.into_iter().for_each(|name| self.add(name, item.span));
        item.expressions().into_iter().for_each(|expr| self.expr(expr));
        item.bodies().into_iter().for_each(|body| self.body(body));
        self.is_reached &= !matches!(item.kind, ItemKind::Exit | ItemKind::LoopSkip);
    }

    fn expr(&mut self, expr: &Expr) {
        if let ExprKind::Call(call) = &expr.kind {
            self.call(call, expr.span);
        }
        expr.operands().into_iter().for_each(|operand| self.expr(operand));
    }

    fn call(&mut self, Call { callee, .. }: &Call, span: Span) {
        let is_own = |name: &str| {
            let mut declarations = self.ast.declarations.iter();
            declarations.any(|it| it.name.text == name && matches!(it.kind, DeclarationKind::Proc { .. }))
        };
        let name = match BuiltIn::of(callee) {
            Some((_, name)) if matches!(callee, Callee::Procedure(_)) && is_own(name) => return,
            Some((BuiltIn::Cas, _)) => "cas",
            Some((BuiltIn::Fetch(_), _)) => "faa",
            Some((BuiltIn::Swap, _)) => "swap",
            Some((BuiltIn::TestAndSet, _)) => "test_and_set",
            _ => return,
        };
        self.add(name, span);
        self.add(READ_MODIFY_WRITE, span);
    }
}
