//! Formulas as SMT-LIB, for another solver to check.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::term::{Function, Node, Term, Terms};

/// A longer term is defined once and then named, so that shared terms do not make the text explode.
const LONGEST_INLINE: usize = 400;

/// Declarations, and an `assert` for each formula. Each group of formulas stands under its heading.
pub fn script(terms: &Terms, groups: &[(&str, &[Term])]) -> String {
    let roots: Vec<_> = groups.iter().flat_map(|group| group.1.iter().copied()).collect();
    let mut all = terms.subterms(&roots);
    all.sort_unstable();
    let binds = |&term: &Term| if let Node::ForAll(parts) = terms.node(term) { Some(parts[0]) } else { None };
    let bound: FxHashSet<_> = all.iter().filter_map(binds).collect();
    all.extend(&bound);
    all.sort_unstable();
    all.dedup();
    let mut printer = Printer { terms, names: BTreeMap::new(), texts: FxHashMap::default() };
    let (mut script, mut free) = (String::new(), FxHashMap::<Term, Vec<Term>>::default());
    for term in all {
        // The quantified variables that the term mentions. A definition could not see them.
        let mut open: Vec<_> = terms.children(term).iter().flat_map(|child| free[child].clone()).collect();
        open.extend(bound.get(&term));
        open.retain(|&variable| binds(&term) != Some(variable));
        open.sort_unstable();
        open.dedup();
        if let Node::Apply(function, arguments) = terms.node(term)
            && let Some(name) = printer.name(*function).filter(|_| !bound.contains(&term))
        {
            script += &format!("(declare-fun {name} ({}) Int)\n", vec!["Int"; arguments.len()].join(" "));
        }
        let mut text = printer.text(term);
        if text.len() > LONGEST_INLINE && open.is_empty() {
            let is_number = matches!(terms.node(term), Node::Sum(..) | Node::Apply(..) | Node::If(..));
            script +=
                &format!("(define-fun t!{} () {} {text})\n", term.0, if is_number { "Int" } else { "Bool" });
            text = format!("t!{}", term.0);
        }
        printer.texts.insert(term, text);
        free.insert(term, open);
    }
    for (heading, formulas) in groups.iter().filter(|group| !group.1.is_empty()) {
        script += &format!("; {heading}\n");
        script.extend(formulas.iter().map(|formula| format!("(assert {})\n", printer.texts[formula])));
    }
    script
}

struct Printer<'a> {
    terms: &'a Terms,
    names: BTreeMap<Function, String>,
    texts: FxHashMap<Term, String>,
}

fn number(value: i64) -> String {
    if value < 0 { format!("(- {})", value.unsigned_abs()) } else { value.to_string() }
}

impl Printer<'_> {
    /// Names a function, and returns the name if it needs a declaration.
    fn name(&mut self, function: Function) -> Option<String> {
        let wanted = &self.terms.functions[function.0 as usize].0;
        if function <= Function::REMAINDER {
            self.names.insert(function, wanted.clone());
        }
        if self.names.contains_key(&function) {
            return None;
        }
        // The number keeps a name apart from the others, and from SMT-LIB's own.
        let plain: String =
            wanted.chars().map(|c| if c.is_ascii_alphanumeric() || c == '.' { c } else { '_' }).collect();
        let start = if plain.starts_with(|c: char| c.is_ascii_alphabetic()) { "" } else { "_" };
        let name = (0..)
            .map(|copy| format!("{start}{plain}.{copy}"))
            .find(|name| self.names.values().all(|taken| taken != name))?;
        self.names.insert(function, name.clone());
        Some(name)
    }

    fn list(&self, head: &str, terms: &[Term]) -> String {
        format!("({head}{})", terms.iter().flat_map(|term| [" ", &self.texts[term]]).collect::<String>())
    }

    fn text(&self, term: Term) -> String {
        let text = |term: &Term| &self.texts[term];
        match self.terms.node(term) {
            _ if term == Term::TRUE => "true".into(),
            _ if term == Term::FALSE => "false".into(),
            Node::Sum(parts, constant) => {
                let multiple = |(part, factor): &(Term, i64)| match factor {
                    1 => text(part).clone(),
                    -1 => format!("(- {})", text(part)),
                    _ => format!("(* {} {})", number(*factor), text(part)),
                };
                let constant = (*constant != 0 || parts.is_empty()).then(|| number(*constant));
                match &parts.iter().map(multiple).chain(constant).collect::<Vec<_>>()[..] {
                    [only] => only.clone(),
                    parts => format!("(+ {})", parts.join(" ")),
                }
            }
            Node::Apply(function, arguments) if arguments.is_empty() => self.names[function].clone(),
            Node::Apply(function, arguments) => self.list(&self.names[function], arguments),
            &Node::If(condition, then, otherwise) => self.list("ite", &[condition, then, otherwise]),
            Node::AtMost(form, bound) => format!("(<= {} {})", text(form), number(*bound)),
            &Node::Not(opposite) => match self.terms.node(opposite) {
                Node::AtMost(form, bound) => format!("(> {} {})", text(form), number(*bound)),
                _ => self.list("not", &[opposite]),
            },
            Node::And(parts) => self.list("and", parts),
            Node::ForAll(parts) => {
                let [variable, low, high, body] = parts.each_ref().map(text);
                format!("(forall (({variable} Int)) (=> (<= {low} {variable} {high}) {body}))")
            }
        }
    }
}
