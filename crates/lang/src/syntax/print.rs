//! The tree as text, in one spelling. The text parses back to the same tree, without the comments.

use super::ast::*;

pub fn print(ast: &Ast) -> String {
    let mut printer = Printer::default();
    for declaration in &ast.declarations {
        printer.declaration(declaration);
        printer.new_line();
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

    fn declaration(&mut self, declaration: &Declaration) {
        let name = &declaration.name.text;
        match &declaration.kind {
            DeclarationKind::Const(value) => _ = self.put("const ").put(name).put(" = ").expr(value),
            DeclarationKind::Var { length, range, initial } => {
                self.put("var ").put(name);
                if let Some(length) = length {
                    self.put("[").expr(length).put("]");
                }
                if let Some((low, high)) = range {
                    let sum = BinaryOp::Add.precedence();
                    self.put(": ").operand(low, sum).put("..").operand(high, sum);
                }
                match initial {
                    Initial::Value(value) => self.put(" = ").expr(value),
                    Initial::List(values, _) => self.put(" = [").exprs(values).put("]"),
                };
            }
            DeclarationKind::Proc { parameters, body } => {
                self.put("proc ").put(name).put("(").separated(parameters, ", ", |printer, parameter| {
                    printer.put(if parameter.by_ref { "ref " } else { "" }).put(&parameter.name.text);
                });
                self.put(") ").block(body);
            }
            DeclarationKind::Signal { family, level, means } => {
                self.put("signal ").put(name);
                if let Some(family) = family {
                    self.put("[").binder(family).put("]");
                }
                if let Some(level) = level {
                    self.put(" level ").expr(level);
                }
                if let Some(means) = means {
                    self.put(" means ").expr(means);
                }
            }
        }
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
            ItemKind::Exit => self.put("exit"),
            ItemKind::LoopSkip => self.put("loop skip"),
            ItemKind::Skip => self.put("skip"),
            ItemKind::Fork { owing, body } if owing.is_empty() => self.put("fork ").block(body),
            ItemKind::Fork { owing, body } => {
                self.put("fork owing ").separated(owing, ", ", |printer, owed| _ = printer.target(owed));
                self.put(" ").block(body)
            }
            ItemKind::Group(block) => self.block(block),
            ItemKind::Assign { target, operator, value } => {
                let operator = operator.map_or(":", BinaryOp::symbol);
                self.target(target).put(" ").put(operator).put("= ").expr(value)
            }
            ItemKind::Let { name, value } => self.put("let ").put(&name.text).put(" = ").expr(value),
            ItemKind::If { arms, otherwise } => {
                self.separated(arms, " else ", |printer, (condition, body)| {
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
        }
    }

    fn target(&mut self, target: &Target) -> &mut Self {
        self.put(&target.name.text);
        match &target.index {
            Some(index) => self.put("[").expr(index).put("]"),
            None => self,
        }
    }

    fn binder(&mut self, binder: &Binder) -> &mut Self {
        self.put(&binder.name.text).put(" in ").expr(&binder.low).put("..").expr(&binder.high)
    }

    fn call(&mut self, call: &Call) -> &mut Self {
        let callee = match &call.callee {
            Callee::Cas => "cas",
            Callee::Faa => "faa",
            Callee::Swap => "swap",
            Callee::Procedure(name) => &name.text,
        };
        self.put(callee).put("(").exprs(&call.arguments).put(")")
    }

    /// In parentheses if it binds less tightly than `least`.
    fn operand(&mut self, expr: &Expr, least: u8) -> &mut Self {
        let precedence = match &expr.kind {
            ExprKind::Conditional(_) => 0,
            ExprKind::Chain(_, rest) => rest.first().map_or(u8::MAX, |(operator, _)| operator.precedence()),
            _ => u8::MAX,
        };
        if precedence < least { self.put("(").expr(expr).put(")") } else { self.expr(expr) }
    }

    fn expr(&mut self, expr: &Expr) -> &mut Self {
        match &expr.kind {
            ExprKind::Integer(value) => self.put(&value.to_string()),
            ExprKind::Boolean(value) => self.put(&value.to_string()),
            ExprKind::Read(target) => self.target(target),
            ExprKind::Not(operand) => self.put("!").operand(operand, u8::MAX),
            ExprKind::Negate(operand) => {
                let is_negative = matches!(operand.kind, ExprKind::Negate(_) | ExprKind::Integer(..0));
                self.put(if is_negative { "- " } else { "-" }).operand(operand, u8::MAX)
            }
            ExprKind::Chain(first, rest) => {
                let tighter = rest.first().map_or(0, |(operator, _)| operator.precedence() + 1);
                // `!a < b` is refused as a likely slip, so what is meant needs its parentheses.
                if matches!(first.kind, ExprKind::Not(_)) && rest.first().is_some_and(compares_numbers) {
                    self.put("(").expr(first).put(")");
                } else {
                    self.operand(first, tighter);
                }
                for (operator, operand) in rest {
                    self.put(" ").put(operator.symbol()).put(" ").operand(operand, tighter);
                }
                self
            }
            ExprKind::Conditional(operands) => {
                let [condition, then, otherwise] = &**operands;
                self.operand(condition, 1).put(" ? ").expr(then).put(" : ").expr(otherwise)
            }
            ExprKind::Quantified(quantifier, binder, body) => {
                self.put(if *quantifier == Quantifier::All { "all(" } else { "any(" });
                self.binder(binder).put(", ").expr(body).put(")")
            }
            ExprKind::Call(call) => self.call(call),
        }
    }
}
