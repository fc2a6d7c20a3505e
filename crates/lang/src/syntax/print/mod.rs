//! The tree as text, in one spelling. The text parses back to the same tree, without the comments.

mod declaration;
mod expression;

use super::ast::*;

pub fn print(ast: &Ast) -> String {
    let mut printer = Printer::default();
    for declaration in &ast.declarations {
        printer.declaration(declaration);
        printer.new_line();
    }
    if ast.main.items.is_empty() && !ast.declarations.is_empty() {
        return printer.text;
    }
    if !ast.declarations.is_empty() {
        printer.new_line();
    }
    printer.items(&ast.main.items);
    printer.text + "\n"
}

pub fn print_expr(expr: &Expr) -> String {
    let mut printer = Printer::default();
    printer.expr(expr);
    printer.text
}

/// Without the braces.
pub fn print_assertion(conjuncts: &[Conjunct]) -> String {
    let conjuncts = conjuncts.iter().map(|conjunct| match conjunct {
        Conjunct::True => "true".to_owned(),
        Conjunct::False => "false".to_owned(),
        Conjunct::Obs(n) => format!("obs({n})"),
        Conjunct::Credits(1) => "credit".to_owned(),
        Conjunct::Credits(n) => format!("credit({n})"),
    });
    conjuncts.collect::<Vec<_>>().join(" * ")
}

/// Deeper levels are not indented further, which keeps the text linear in the tree.
const DEEPEST_INDENT: usize = 16;

#[derive(Default)]
struct Printer {
    text: String,
    depth: usize,
}

impl Printer {
    fn put(&mut self, text: &str) -> &mut Self {
        self.text += text;
        self
    }

    fn new_line(&mut self) -> &mut Self {
        let indent = "  ".repeat(self.depth.min(DEEPEST_INDENT));
        self.put("\n").put(&indent)
    }

    fn separated<T>(&mut self, list: &[T], separator: &str, print: fn(&mut Self, &T)) -> &mut Self {
        for (index, element) in list.iter().enumerate() {
            self.put(if index == 0 { "" } else { separator });
            print(self, element);
        }
        self
    }

    fn exprs(&mut self, exprs: &[Expr]) -> &mut Self {
        self.separated(exprs, ", ", |printer, expr| _ = printer.expr(expr))
    }

    fn items(&mut self, items: &[Item]) -> &mut Self {
        for (index, item) in items.iter().enumerate() {
            if index > 0 {
                self.new_line();
            }
            self.item(item);
        }
        self
    }

    fn block(&mut self, block: &Block) -> &mut Self {
        if block.items.is_empty() {
            return self.put("{}");
        }
        self.depth += 1;
        self.put("{").new_line().items(&block.items);
        self.depth -= 1;
        self.new_line().put("}")
    }

    fn item(&mut self, item: &Item) -> &mut Self {
        match &item.kind {
            ItemKind::Assertion(conjuncts) => self.put("{").put(&print_assertion(conjuncts)).put("}"),
            ItemKind::MemoryAssertion(assertion) => self.put("{").memory_assertion(assertion).put("}"),
            ItemKind::Exit => self.put("exit"),
            ItemKind::LoopSkip => self.put("loop skip"),
            ItemKind::Skip => self.put("skip"),
            ItemKind::Fork { name: None, owing, body } => self.put("fork").thread(owing, body),
            ItemKind::Fork { name: Some(name), owing, body } => {
                self.put("let ").put(&name.text).put(" = fork").thread(owing, body)
            }
            ItemKind::Group(block) => self.block(block),
            ItemKind::Assign { target, operator, value } => {
                let operator = operator.map_or(":", BinaryOp::symbol);
                self.target(target).put(" ").put(operator).put("= ").expr(value)
            }
            ItemKind::Let { name, value } => self.put("let ").put(&name.text).put(" = ").expr(value),
            ItemKind::If { arms, otherwise } => {
                self.separated(arms, " else ", |printer, Arm { condition, body, .. }| {
                    printer.put("if ").expr(condition).put(" ").block(body);
                });
                match otherwise {
                    Some(body) => self.put(" else ").block(body),
                    None => self,
                }
            }
            ItemKind::While { condition, body } => self.put("while ").expr(condition).put(" ").block(body),
            ItemKind::Loop(body) => self.put("loop ").block(body),
            ItemKind::For { binder, body } => self.put("for ").binder(binder).put(" ").block(body),
            ItemKind::Await(condition) => self.put("await ").expr(condition),
            ItemKind::Atomic(body) => self.put("atomic ").block(body),
            ItemKind::Either(branches) => {
                self.put("either ").separated(branches, " or ", |printer, branch| _ = printer.block(branch))
            }
            ItemKind::Assert(condition) => self.put("assert ").expr(condition),
            ItemKind::Progress => self.put("progress"),
            ItemKind::Break => self.put("break"),
            ItemKind::Continue => self.put("continue"),
            ItemKind::Return(None) => self.put("return"),
            ItemKind::Return(Some(value)) => self.put("return ").expr(value),
            ItemKind::Call(call) => self.call(call),
            ItemKind::Join(threads) if threads.is_empty() => self.put("join"),
            ItemKind::Join(threads) => {
                self.put("join ").separated(threads, ", ", |printer, thread| _ = printer.target(thread))
            }
            ItemKind::Co(arms) => {
                self.put("co ").separated(arms, " || ", |printer, arm| _ = printer.block(arm)).put(" oc")
            }
            ItemKind::DoWhile { body, condition } => {
                self.put("do ").block(body).put(" while ").expr(condition)
            }
            ItemKind::Labelled { label, body } => self.put(&label.text).put(": ").items(&body.items),
            ItemKind::Critical(None) => self.put("critical"),
            ItemKind::Critical(Some(body)) => self.put("critical ").block(body),
            ItemKind::Noncritical => self.put("noncritical"),
            ItemKind::Fence => self.put("fence"),
            ItemKind::Ghost(body) => self.put("ghost ").block(body),
        }
    }

    fn owed(&mut self, owed: &[Owing]) -> &mut Self {
        self.separated(owed, ", ", |printer, Owing { count, name, indices, .. }| {
            if let Some(count) = count {
                printer.operand(count, u8::MAX).put(" * ");
            }
            printer.put(&name.text).indices(indices, |printer, index| match index {
                Indices::One(index) => _ = printer.expr(index),
                Indices::Range(low, high) => _ = printer.expr(low).put("..").expr(high),
            });
        })
    }

    /// In square brackets, unless there are none.
    fn indices<T>(&mut self, indices: &[T], print: fn(&mut Self, &T)) -> &mut Self {
        if indices.is_empty() { self } else { self.put("[").separated(indices, ", ", print).put("]") }
    }

    /// What follows `fork`, or a declared thread's name.
    fn thread(&mut self, owing: &[Owing], body: &Block) -> &mut Self {
        if !owing.is_empty() {
            self.put(" owing ").owed(owing);
        }
        self.put(" ").block(body)
    }

    fn memory_assertion(&mut self, MemoryAssertion { owed, facts }: &MemoryAssertion) -> &mut Self {
        if let Some(owed) = owed {
            self.put("obs(").owed(owed).put(if facts.is_empty() { ")" } else { ") * " });
        }
        let least = if facts.len() > 1 { BinaryOp::And.precedence() } else { 0 };
        for (index, fact) in facts.iter().enumerate() {
            self.put(if index == 0 { "" } else { " && " });
            if mixes_truths(fact, false) && print_expr(fact).contains('*') {
                self.put("(").expr(fact).put(")");
            } else {
                self.operand(fact, least);
            }
        }
        self
    }
}

/// Whether a Boolean stands among numbers, where a `*` next to it would be read as joining two facts.
fn mixes_truths(expr: &Expr, among_numbers: bool) -> bool {
    match &expr.kind {
        ExprKind::Chain(first, rest) => {
            let operator = rest[0].0;
            let joins = matches!(operator, BinaryOp::And | BinaryOp::Or);
            let mut operands = [&**first].into_iter().chain(rest.iter().map(|(_, operand)| operand));
            among_numbers && operator.is_comparison() || operands.any(|operand| mixes_truths(operand, !joins))
        }
        ExprKind::Conditional(operands) => operands.iter().any(|operand| mixes_truths(operand, false)),
        ExprKind::Negate(operand) | ExprKind::Complement(operand) => mixes_truths(operand, true),
        ExprKind::Not(_) | ExprKind::Boolean(_) | ExprKind::Quantified(..) | ExprKind::At(..) => {
            among_numbers
        }
        _ => false,
    }
}
