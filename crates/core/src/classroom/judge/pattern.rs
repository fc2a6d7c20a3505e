//! A program with holes in it. Answers are compared with it as trees, so that no spelling, comment, indent or
//! brace can move a fixed command. Annotations and `skip` are ignored.

use super::{Flaw, shortened};
use crate::semantics::Program;
use crate::syntax::ast::{Ast, Block, Declaration, DeclarationKind, Expr, Item, ItemKind};
use crate::syntax::{Span, print, print_expr};

pub struct Pattern {
    declarations: Vec<(String, Fixed)>,
    takes_declarations: bool,
    main: Vec<Part>,
    /// What the holes and the free heads hold in the exercise itself.
    pub own: Fit,
}

enum Part {
    /// Any whole commands, or none.
    Hole,
    Fixed(Fixed),
}

struct Fixed {
    form: String,
    /// `None` where any expression may stand.
    heads: Vec<Option<String>>,
    bodies: Vec<Vec<Part>>,
    /// In the exercise.
    span: Span,
    quoted: String,
}

/// How a program fits the pattern.
#[derive(Clone, Default)]
pub struct Fit {
    /// The commands, heads and declarations that fill the holes.
    pub free: Vec<Span>,
    /// Where each fixed command is in the exercise, and where in this program.
    pub fixed: Vec<(Span, Span)>,
}

/// A command or a declaration, as its kind, its expressions and its blocks.
struct Shape<'a> {
    form: String,
    heads: Vec<&'a Expr>,
    bodies: Vec<&'a Block>,
    span: Span,
}

impl<'a> Shape<'a> {
    fn of_item(item: &'a Item) -> Self {
        let (form, heads) = match &item.kind {
            ItemKind::If { arms, .. } => ("if".into(), arms.iter().map(|arm| &arm.condition).collect()),
            ItemKind::While { condition, .. } => ("while".into(), vec![condition]),
            ItemKind::For { binder, .. } => {
                (format!("for {}", binder.name.text), vec![&binder.low, &binder.high])
            }
            ItemKind::DoWhile { condition, .. } => ("do".into(), vec![condition]),
            ItemKind::Fork { name, .. } => {
                (format!("fork {}", name.as_ref().map_or("", |name| &name.text)), vec![])
            }
            ItemKind::Labelled { label, .. } => (format!("{}:", label.text), vec![]),
            ItemKind::Co(_) => ("co".into(), vec![]),
            ItemKind::Critical(_) => ("critical".into(), vec![]),
            ItemKind::Ghost(_) => ("ghost".into(), vec![]),
            ItemKind::Loop(_) => ("loop".into(), vec![]),
            ItemKind::Atomic(_) => ("atomic".into(), vec![]),
            ItemKind::Either(_) => ("either".into(), vec![]),
            ItemKind::Group(_) => ("group".into(), vec![]),
            _ => (
                print(&Ast {
                    main: Block { items: vec![item.clone()], ..Block::default() },
                    ..Ast::default()
                }),
                vec![],
            ),
        };
        Self { form, heads, bodies: item.bodies(), span: item.span }
    }

    fn of_declaration(declaration: &'a Declaration) -> Self {
        let mut head = declaration.clone();
        match &mut head.kind {
            DeclarationKind::Proc { body, .. } => *body = Block::default(),
            DeclarationKind::Thread { body, owing, .. } => (*body, *owing) = Default::default(),
            DeclarationKind::Lock { level, .. } => *level = None,
            _ => {}
        }
        let bodies = match &declaration.kind {
            DeclarationKind::Proc { body, .. } | DeclarationKind::Thread { body, .. } => vec![body],
            _ => vec![],
        };
        Self {
            form: print(&Ast { declarations: vec![head], ..Ast::default() }),
            heads: vec![],
            bodies,
            span: declaration.span,
        }
    }
}

pub fn does_nothing(item: &Item) -> bool {
    matches!(item.kind, ItemKind::Skip | ItemKind::Assertion(_) | ItemKind::MemoryAssertion(_))
}

/// What a declaration is found by. `memory`, `fairness` and some properties have no name.
fn key(declaration: &Declaration) -> String {
    match declaration.name.text.as_str() {
        "" => Shape::of_declaration(declaration).form,
        name => name.into(),
    }
}

fn is_signal(declaration: &Declaration) -> bool {
    matches!(declaration.kind, DeclarationKind::Signal { .. })
}

struct Builder<'a> {
    program: &'a Program,
    is_free: &'a dyn Fn(Span) -> bool,
    own: Fit,
}

impl Builder<'_> {
    fn frees(&mut self, span: Span) -> bool {
        let is_free = (self.is_free)(span);
        self.own.free.extend(is_free.then_some(span));
        is_free
    }

    fn block(&mut self, block: &Block) -> Vec<Part> {
        let mut parts = vec![];
        for item in &block.items {
            if self.frees(item.span) {
                parts.push(Part::Hole);
            } else if !does_nothing(item) {
                parts.push(Part::Fixed(self.fixed(Shape::of_item(item))));
            }
        }
        parts
    }

    fn fixed(&mut self, Shape { form, heads, bodies, span }: Shape) -> Fixed {
        self.own.fixed.push((span, span));
        let heads = heads.iter().map(|head| (!self.frees(head.span)).then(|| print_expr(head))).collect();
        let bodies = bodies.iter().map(|body| self.block(body)).collect();
        let text = self.program.text(span);
        Fixed { form, heads, bodies, span, quoted: shortened(text.split("//").next().unwrap_or(text)) }
    }
}

impl Pattern {
    /// With no holes. `ast` is the program's tree, or a part of it.
    pub fn exact(program: &Program, ast: &Ast) -> Self {
        Self::of_tree(program, ast, &|_| false, false)
    }

    pub fn new(program: &Program, is_free: &dyn Fn(Span) -> bool, takes_declarations: bool) -> Self {
        Self::of_tree(program, &program.source.ast, is_free, takes_declarations)
    }

    fn of_tree(
        program: &Program,
        ast: &Ast,
        is_free: &dyn Fn(Span) -> bool,
        mut takes_declarations: bool,
    ) -> Self {
        let mut builder = Builder { program, is_free, own: Fit::default() };
        let mut declarations = vec![];
        for declaration in &ast.declarations {
            if builder.frees(declaration.span) {
                takes_declarations = true;
            } else if !is_signal(declaration) {
                declarations.push((key(declaration), builder.fixed(Shape::of_declaration(declaration))));
            }
        }
        let main = builder.block(&ast.main);
        Self { declarations, takes_declarations, main, own: builder.own }
    }

    /// The error is the first place at which the answer differs from the pattern.
    pub fn fit(&self, answer: &Ast) -> Result<Fit, Flaw> {
        let mut fit = Fit::default();
        let declared = || answer.declarations.iter().filter(|declaration| !is_signal(declaration));
        for (name, fixed) in &self.declarations {
            let Some(declaration) = declared().find(|declaration| key(declaration) == *name) else {
                return Err((
                    Span::default(),
                    format!("The exercise declares `{}`, which is missing.", fixed.quoted),
                ));
            };
            fit.fixed_part(fixed, &Shape::of_declaration(declaration)).map_err(|miss| miss.flaw)?;
        }
        for added in declared().filter(|added| self.declarations.iter().all(|(name, _)| *name != key(added)))
        {
            if !self.takes_declarations && !matches!(added.kind, DeclarationKind::Const { .. }) {
                return Err((
                    added.name.span,
                    format!("The exercise has no place for a declaration of `{}`.", shortened(&key(added))),
                ));
            }
            fit.free.push(added.span);
        }
        fit.block(&self.main, &answer.main).map_err(|miss| miss.flaw)?;
        Ok(fit)
    }
}

struct Miss {
    flaw: Flaw,
    /// How many fixed commands had been found. The attempt that got furthest explains best.
    found: usize,
}

impl Fit {
    pub fn is_free(&self, span: Span) -> bool {
        self.free.iter().any(|free| free.start <= span.start && span.end <= free.end)
    }

    fn miss(&self, span: Span, message: String) -> Miss {
        Miss { flaw: (span, message), found: self.fixed.len() }
    }

    fn fixed_part(&mut self, fixed: &Fixed, shape: &Shape) -> Result<(), Miss> {
        let same_head = |(wanted, head): (&Option<String>, &&Expr)| {
            wanted.as_ref().is_none_or(|wanted| *wanted == print_expr(head))
        };
        let is_same = fixed.form == shape.form
            && (fixed.heads.len(), fixed.bodies.len()) == (shape.heads.len(), shape.bodies.len())
            && fixed.heads.iter().zip(&shape.heads).all(same_head);
        if !is_same {
            return Err(self.miss(shape.span, format!("The exercise has `{}` here.", fixed.quoted)));
        }
        self.fixed.push((fixed.span, shape.span));
        self.free.extend(
            fixed
                .heads
                .iter()
                .zip(&shape.heads)
                .filter(|(wanted, _)| wanted.is_none())
                .map(|(_, head)| head.span),
        );
        fixed.bodies.iter().zip(&shape.bodies).try_for_each(|(parts, body)| self.block(parts, body))
    }

    /// As a file name is matched with a pattern that has stars: each stretch of fixed commands is put as early as
    /// it can go, and the last at the end.
    fn block(&mut self, parts: &[Part], block: &Block) -> Result<(), Miss> {
        let shapes: Vec<_> =
            block.items.iter().filter(|item| !does_nothing(item)).map(Shape::of_item).collect();
        let end = Span { start: block.span.end - u32::from(block.bracketed), ..block.span };
        let stretches: Vec<_> = parts.split(|part| matches!(part, Part::Hole)).collect();
        let mut at = 0;
        for (index, stretch) in stretches.iter().enumerate() {
            let is_last = index + 1 == stretches.len();
            let starts = at..=if index == 0 { 0 } else { shapes.len() };
            let start = self.place(stretch, &shapes, starts, is_last, end)?;
            self.free.extend(shapes[at..start].iter().map(|shape| shape.span));
            at = start + stretch.len();
        }
        Ok(())
    }

    fn place(
        &mut self,
        stretch: &[Part],
        shapes: &[Shape],
        starts: std::ops::RangeInclusive<usize>,
        is_last: bool,
        end: Span,
    ) -> Result<usize, Miss> {
        let (free, fixed, after_hole) = (self.free.len(), self.fixed.len(), *starts.end() > 0);
        let mut best: Option<Miss> = None;
        for start in starts {
            match self.stretch(stretch, &shapes[start..], is_last, end) {
                Ok(()) => return Ok(start),
                Err(miss) if best.as_ref().is_none_or(|best| miss.found > best.found) => best = Some(miss),
                Err(_) => {}
            }
            self.free.truncate(free);
            self.fixed.truncate(fixed);
        }
        let best = best.expect("there is at least one place to start");
        Err(match stretch.first() {
            // Any command may be part of the hole, so none of them can be blamed.
            Some(Part::Fixed(first)) if after_hole && best.found == fixed => self.missing(first, end),
            _ => best,
        })
    }

    fn stretch(&mut self, stretch: &[Part], shapes: &[Shape], is_last: bool, end: Span) -> Result<(), Miss> {
        for (index, part) in stretch.iter().enumerate() {
            let Part::Fixed(fixed) = part else { continue };
            self.fixed_part(fixed, shapes.get(index).ok_or_else(|| self.missing(fixed, end))?)?;
        }
        match shapes.get(stretch.len()) {
            Some(extra) if is_last => {
                Err(self.miss(extra.span, "The exercise has no place for a command here.".into()))
            }
            _ => Ok(()),
        }
    }

    fn missing(&self, fixed: &Fixed, end: Span) -> Miss {
        self.miss(end, format!("`{}` is missing from the block that ends here: it was changed, removed or put inside another command.", fixed.quoted))
    }
}
