//! Changes to the annotations, and the edits that write them into the source.

use std::collections::BTreeMap;

use crate::semantics::{Position, Program};
use crate::signals::explain::words::{head, list, written};
use crate::syntax::ast::DeclarationKind;
use crate::syntax::{Edit, Fix};

#[derive(Clone, Debug)]
pub enum Change {
    Declare(NewSignal),
    /// A name after `owing` for each of some forks.
    HandOver(Vec<(Position, String)>),
    /// The text of a level for each of some signals.
    Levels(Vec<(String, String)>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NewSignal {
    pub name: String,
    /// As `[i in 0..2]`, or empty.
    pub family: String,
    pub means: Option<String>,
    /// Whether no signal of the program reads what this one does.
    pub is_first: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Plan {
    declared: Vec<NewSignal>,
    handed: Vec<(Position, String)>,
    levels: BTreeMap<String, String>,
}

impl Plan {
    /// `None` if the change adds nothing.
    pub fn with(&self, change: &Change) -> Option<Self> {
        let mut plan = self.clone();
        match change {
            Change::Declare(signal) => plan.declared.push(signal.clone()),
            Change::HandOver(clauses) => {
                plan.handed.extend(clauses.iter().filter(|it| !self.handed.contains(it)).cloned())
            }
            Change::Levels(levels) => plan.levels.extend(levels.iter().cloned()),
        }
        (plan != *self).then_some(plan)
    }

    pub fn source(&self, program: &Program) -> String {
        Edit::apply_all(&self.edits(program), &program.source.text)
    }

    pub fn fix(&self, program: &Program, is_complete: bool) -> Fix {
        let mut actions = vec![];
        match &self.declared[..] {
            [] => {}
            [signal] => actions.push(format!("insert `{}`", self.declaration(signal))),
            signals => actions.push(format!("insert {} signals", signals.len())),
        }
        match (&self.handed[..], &self.declared[..]) {
            ([], _) => {}
            ([(_, clause), rest @ ..], []) if rest.iter().all(|it| it.1 == *clause) => {
                actions.push(format!("add `owing {clause}`"))
            }
            (_, []) => actions.push("add the missing `owing`".into()),
            (_, [_]) => actions.push("hand it over".into()),
            _ => actions.push("hand them over".into()),
        }
        if self.level_edits(program).next().is_some() {
            actions.push("reorder the levels".into());
        }
        let prefix = if is_complete { "Complete the proof" } else { "Take a first step" };
        Fix { label: format!("{prefix}: {}", list(actions)), edits: self.edits(program) }
    }

    fn edits(&self, program: &Program) -> Vec<Edit> {
        let mut edits: Vec<Edit> = self.level_edits(program).chain(self.owing_edits(program)).collect();
        // First among the edits at one place: the main thread may begin with a fork.
        edits.splice(0..0, self.declaration_edit(program));
        edits.sort_by_key(|edit| edit.span.start);
        edits
    }

    fn declaration(&self, NewSignal { name, family, means, .. }: &NewSignal) -> String {
        let level = self.levels.get(name).map_or(String::new(), |level| format!(" level {level}"));
        let means = means.as_ref().map_or(String::new(), |means| format!(" means {means}"));
        format!("signal {name}{family}{level}{means}")
    }

    /// New signals go on lines of their own, after the last constant, variable or signal.
    fn declaration_edit(&self, program: &Program) -> Option<Edit> {
        let (ast, source) = (&program.source.ast, &program.source.text);
        let newline = if source.contains("\r\n") { "\r\n" } else { "\n" };
        let lines = self
            .declared
            .iter()
            .map(|signal| self.declaration(signal))
            .reduce(|all, line| all + newline + &line)?;
        let last = ast.declarations.iter().rfind(|it| !matches!(it.kind, DeclarationKind::Proc { .. }));
        let Some(last) = last else {
            let first =
                ast.declarations.first().map(|it| it.span).or(ast.main.items.first().map(|it| it.span))?;
            return Some(Edit::insert(first.start, lines + newline));
        };
        let rest = source[last.span.end as usize..].split(['\n', '\r']).next().unwrap_or("");
        let code = rest.trim_start_matches([' ', '\t', ';']);
        Some(if code.is_empty() || code.starts_with("//") || code.starts_with('#') {
            Edit::insert(last.span.end + rest.len() as u32, format!("{newline}{lines}"))
        } else {
            Edit::insert(last.span.end, format!("; {}", lines.replace(newline, "; ")))
        })
    }

    /// A fork in a procedure has one place in the source, however often it is inlined.
    fn owing_edits(&self, program: &Program) -> impl Iterator<Item = Edit> {
        let mut places: BTreeMap<(u32, bool), Vec<&str>> = BTreeMap::new();
        for (position, clause) in &self.handed {
            let is_first = program.annotations.owing(*position).is_empty();
            let clauses = places.entry((head(program, *position).end, is_first)).or_default();
            if !clauses.contains(&clause.as_str()) {
                clauses.push(clause);
            }
        }
        let edit = |((at, is_first), clauses): ((u32, bool), Vec<&str>)| {
            Edit::insert(at, format!("{} {}", if is_first { " owing" } else { "," }, clauses.join(", ")))
        };
        places.into_iter().map(edit)
    }

    fn level_edits(&self, program: &Program) -> impl Iterator<Item = Edit> {
        self.levels.iter().filter_map(|(name, level)| {
            let written = written(program, name)?;
            if let Some(old) = written.level {
                return (program.text(old.span) != level)
                    .then(|| Edit { span: old.span, text: level.clone() });
            }
            let end = match written.family.map(|binder| binder.high.span.end) {
                Some(high) => high + 1 + program.source.text[high as usize..].find(']')? as u32,
                None => written.name.end,
            };
            Some(Edit::insert(end, format!(" level {level}")))
        })
    }
}
