//! The edits that write a proof into the source.

use std::collections::{BTreeMap, BTreeSet};

use super::Annotated;
use super::spell::Speller;
use crate::semantics::Program;
use crate::semantics::program::{BodyId, Expr, Indices, Meaning, Owing, Signal, SignalLevel, Type};
use crate::signals::explain::source::{Written, owing_place, written};
use crate::signals::explain::words::list;
use crate::syntax::ast::DeclarationKind;
use crate::syntax::{Edit, Fix, Span};

/// `None` if there is nothing to change.
pub fn fix(program: &Program, proof: &[Annotated]) -> Option<Fix> {
    let proof = with_fresh_names(program, proof);
    let added: Vec<String> =
        proof.iter().filter(|it| it.original.is_none()).map(|it| declaration(program, &it.signal)).collect();
    let is_kept = |number| proof.iter().any(|it| it.original == Some(number));
    let removed: Vec<&Signal> =
        (0..).zip(&program.annotations.signals).filter(|it| !is_kept(it.0)).map(|it| it.1).collect();
    let levels: Vec<Edit> = proof.iter().filter_map(|it| level_edit(program, it)).collect();
    let owing = owing_edits(program, &proof);

    let new = match &added[..] {
        [one] => format!("`{one}`"),
        many => format!("{} signals", many.len()),
    };
    let old = list(removed.iter().map(|signal| format!("`{}`", signal.name)));
    let mut actions = match (added.len(), removed.len(), &owing[..]) {
        (0, 0, []) => vec![],
        (0, 0, [edit, rest @ ..]) if !edit.text.is_empty() && rest.iter().all(|it| it.text == edit.text) => {
            vec![format!("write `{}`", edit.text.trim())]
        }
        (0, 0, _) => vec!["change what each thread is handed".into()],
        (0, ..) => vec![format!("delete {old}")],
        (_, 0, []) => vec![format!("insert {new}")],
        (1, 0, _) => vec![format!("insert {new}"), "hand it over".into()],
        (_, 0, _) => vec![format!("insert {new}"), "hand them over".into()],
        _ => vec![format!("replace {old} with {new}")],
    };
    actions.extend((!levels.is_empty()).then(|| "change the levels".into()));

    // Declarations come first among the edits at one place, since the main thread may begin with a fork.
    let mut edits = declaration_edits(program, &added, &removed);
    edits.extend(levels.into_iter().chain(owing));
    edits.sort_by_key(|edit| edit.span.start);
    (!edits.is_empty()).then(|| Fix { label: format!("Complete the proof: {}", list(actions)), edits })
}

fn with_fresh_names(program: &Program, proof: &[Annotated]) -> Vec<Annotated> {
    let mut taken: BTreeSet<String> =
        program.source.ast.declarations.iter().map(|it| it.name.text.clone()).collect();
    let mut proof = proof.to_vec();
    for Annotated { signal, .. } in
        proof.iter_mut().filter(|it| it.original.is_none() && it.signal.level != SignalLevel::Top)
    {
        let mut names =
            [signal.name.clone()].into_iter().chain((2..).map(|number| format!("{}{number}", signal.name)));
        signal.name = names.find(|name| taken.insert(name.clone())).expect("the names do not end");
    }
    proof
}

pub fn declaration(program: &Program, signal: &Signal) -> String {
    let is_free = |name: &&str| program.source.ast.declarations.iter().all(|it| it.name.text != *name);
    let mut locals: Vec<String> =
        ["i", "j", "k", "t", "u", "v"].into_iter().filter(is_free).map(Into::into).collect();
    // Slot 0 is the index. Without one, the first name goes to the first `all` or `any`.
    locals.splice(0..0, signal.indices.is_empty().then(String::new));
    let speller = Speller { code: &program.code, locals };
    let mut text = format!("signal {}", signal.name);
    if let [family] = &signal.indices[..] {
        let [low, high] = family.declared.each_ref().map(|end| speller.number(end));
        text += &format!("[{} in {low}..{high}]", speller.number(&Expr::Local(0)));
    }
    if let SignalLevel::Written(level) = &signal.level
        && *level != Expr::Constant(0)
    {
        text += &format!(" level {}", speller.number(level));
    }
    match &signal.meaning {
        Meaning::Never => text,
        Meaning::Means(set) => format!("{text} means {}", speller.text(set, Type::Boolean)),
        Meaning::Counts(count) => format!("{text} counts {}", speller.number(count)),
    }
}

/// New signals take the place of an old one, or go on lines of their own after the last variable or signal.
pub fn declaration_edits(program: &Program, added: &[String], removed: &[&Signal]) -> Vec<Edit> {
    let (ast, source) = (&program.source.ast, &program.source.text);
    let newline = if source.contains("\r\n") { "\r\n" } else { "\n" };
    let mut lines = added.join(newline);
    let old = removed.iter().filter_map(|signal| written(program, signal));
    let mut edits: Vec<Edit> =
        old.map(|old| Edit { span: old.span, text: std::mem::take(&mut lines) }).collect();
    if lines.is_empty() {
        return edits;
    }
    let has_body = |kind: &DeclarationKind| {
        matches!(kind, DeclarationKind::Proc { .. } | DeclarationKind::Thread { .. })
    };
    let Some(last) = ast.declarations.iter().rfind(|it| !has_body(&it.kind)) else {
        let first = ast.declarations.first().map(|it| it.span).or(ast.main.items.first().map(|it| it.span));
        return first.map(|first| Edit::insert(first.start, lines + newline)).into_iter().collect();
    };
    let rest = source[last.span.end as usize..].split(['\n', '\r']).next().unwrap_or("");
    let code = rest.trim_start_matches([' ', '\t', ';']);
    edits.push(if code.is_empty() || code.starts_with("//") || code.starts_with('#') {
        Edit::insert(last.span.end + rest.len() as u32, format!("{newline}{lines}"))
    } else {
        Edit::insert(last.span.end, format!("; {}", added.join("; ")))
    });
    edits
}

fn level_edit(program: &Program, Annotated { signal, original, .. }: &Annotated) -> Option<Edit> {
    let old = &program.annotations.signals[(*original)? as usize];
    let SignalLevel::Written(level) = &signal.level else { return None };
    let Written { indices, level: span, head_end, .. } =
        written(program, old).filter(|_| old.level != signal.level)?;
    let text = Speller { code: &program.code, locals: indices }.number(level);
    Some(span.map_or(Edit::insert(head_end, format!(" level {text}")), |span| Edit { span, text }))
}

/// A fork in a procedure has one place in the source, however often it is inlined.
fn owing_edits(program: &Program, proof: &[Annotated]) -> Vec<Edit> {
    let mut edits: BTreeMap<Span, String> = BTreeMap::new();
    for body in 0..program.code.bodies.len() as BodyId {
        let Some((span, old)) = owing_place(program, body) else { continue };
        let clauses = proof
            .iter()
            .flat_map(|it| it.owing.iter().filter(|own| own.0 == body).map(move |own| (&it.signal, &own.1)));
        let (kept, new): (Vec<_>, Vec<_>) = clauses.partition(|(_, clause)| old.contains(&clause.span));
        let new: Vec<_> = new.into_iter().filter(|(signal, _)| signal.built_in.is_none()).collect();
        if new.is_empty() && kept.len() == old.len() {
            continue;
        }
        let kept = old.iter().filter(|&&span| kept.iter().any(|(_, clause)| clause.span == span));
        let new = new.into_iter().map(|(signal, clause)| clause_text(program, body, signal, clause));
        let texts: Vec<String> = kept.map(|&span| program.text(span).into()).chain(new).collect();
        let space =
            if program.source.text[span.end as usize..].starts_with(char::is_whitespace) { "" } else { " " };
        edits.insert(
            span,
            if texts.is_empty() { String::new() } else { format!(" owing {}{space}", texts.join(", ")) },
        );
    }
    edits.into_iter().map(|(span, text)| Edit { span, text }).collect()
}

fn clause_text(program: &Program, body: BodyId, signal: &Signal, clause: &Owing) -> String {
    let mut locals = vec![String::new(); program.code.most_slots as usize];
    for local in program.locals_at(program.code.bodies[body as usize].start) {
        locals[local.slot as usize] = local.name.clone().unwrap_or_default();
    }
    let speller = Speller { code: &program.code, locals };
    let count =
        clause.count.as_ref().map(|count| format!("{} * ", speller.factor(count))).unwrap_or_default();
    let index = |indices: &Indices| match indices {
        Indices::One(index) => speller.number(index),
        Indices::Range(low, high) => format!("{}..{}", speller.number(low), speller.number(high)),
    };
    let indices = clause.indices.first().map(|first| format!("[{}]", index(first))).unwrap_or_default();
    format!("{count}{}{indices}", signal.name)
}
