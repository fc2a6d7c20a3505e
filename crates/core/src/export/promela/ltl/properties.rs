//! A program's properties as formulas of LTL, over variables that are brought up to date after each step.

use crate::export::promela::code::{Code, line};
use crate::export::promela::expression::{Access, TooWide, Translator, Value};
use crate::export::promela::{Model, names, one_d_step, too_large, too_wide};
use crate::semantics::program::{Expr, Place, Property, VariableKind};
use crate::syntax::ast::{BinaryOp, Formula};
use crate::syntax::{Diagnostic, Span};

/// SPIN numbers formulas and proctypes together, in one byte.
const MOST_CLAIMS: usize = 250;

#[derive(Default)]
pub struct Properties {
    /// In the order of the explorer's rows.
    rows: Vec<Row>,
    pub declarations: Code,
    /// What has to run after each step.
    pub updates: Vec<Code>,
}

/// It holds if all of its claims do.
struct Row {
    name: String,
    claims: Vec<Claim>,
}

struct Claim {
    name: String,
    formula: String,
    needs_fairness: bool,
}

impl Properties {
    pub fn new(model: &mut Model) -> Result<Self, Diagnostic> {
        let (program, mut all) = (model.program, Self::default());
        let (annotations, start) = (&program.annotations, Span::default());
        all.declarations.line("");
        all.row("no faults");
        all.always("no_faults", "status != faulted");
        if let Some(critical) = program.code.variables.iter().position(|it| it.kind == VariableKind::Critical)
        {
            let at_most_one = Place::whole(critical as u32).read().with(BinaryOp::LessOrEqual, 1);
            all.row("mutual exclusion");
            all.condition(model, "at_most_one_inside", true, &at_most_one, None, start)?;
            all.always("mutual_exclusion", "at_most_one_inside");
        }
        if annotations.has_noncritical {
            all.entry_properties(model);
        }
        for (number, property) in annotations.properties.iter().enumerate() {
            all.written(model, number + 1, property)?;
            all.check_count(model, property.span)?;
        }
        let has_leadsto = annotations.properties.iter().any(|it| matches!(it.formula, Formula::LeadsTo(..)));
        if program.code.has_progress {
            all.declarations.line("bool made_progress;");
            all.updates.push(line("made_progress = progressed;"));
            all.row("progress");
            all.claim("progress", "[] <> (made_progress || status != running)".into(), true);
        } else if !annotations.has_noncritical && !has_leadsto {
            all.row("termination");
            all.claim("termination", "<> (status != running)".into(), true);
        }
        all.check_count(model, start)?;
        Ok(all)
    }

    fn check_count(&self, model: &Model, span: Span) -> Result<(), Diagnostic> {
        let room = MOST_CLAIMS.saturating_sub(model.processes.len());
        if self.rows.iter().map(|row| row.claims.len()).sum::<usize>() <= room {
            return Ok(());
        }
        let message =
            format!("SPIN has room for only {room} formulas, and each member of a family needs one.");
        Err(too_large(span, message))
    }

    fn row(&mut self, name: &str) {
        self.rows.push(Row { name: name.into(), claims: vec![] });
    }

    fn claim(&mut self, name: &str, formula: String, needs_fairness: bool) {
        let claim = Claim { name: name.into(), formula, needs_fairness };
        self.rows.last_mut().expect("a claim is part of a row").claims.push(claim);
    }

    fn always(&mut self, name: &str, condition: &str) {
        self.claim(name, format!("[] ({condition})"), false);
    }

    /// SPIN repeats the last state of a run that ends, so such a run breaks this if it ends too soon.
    fn leads_to(&mut self, name: &str, cause: &str, effect: &str) {
        self.claim(name, format!("[] ({cause} -> <> ({effect} || abandoned))"), true);
    }

    /// Deadlock freedom and starvation freedom.
    fn entry_properties(&mut self, model: &Model) {
        let trying = model.processes.iter().filter_map(|process| {
            let slot = model.program.code.body_at(process.entry).trying?;
            Some(process.ids.clone().map(move |id| (id, slot)))
        });
        let trying: Vec<_> = trying.flatten().collect();
        self.declarations.line(format!("bool trying[{}], ended_while_trying;", model.threads()));
        self.declarations
            .line("bool entry_is_due; /* Some thread has been trying, and none has entered since. */");
        self.row("deadlock freedom");
        self.leads_to("deadlock_freedom", "entry_is_due", "!entry_is_due");
        self.row("starvation freedom");
        self.always("starvation_freedom_at_end", "!ended_while_trying");
        for (id, slot) in trying {
            let mut update = Code::default();
            update.when(
                "!abandoned",
                Code::from_iter([
                    format!("entry_is_due = entry_is_due || trying[{id}];"),
                    format!("ended_while_trying = ended_while_trying || trying[{id}] && at[{id}] == 0;"),
                    format!("trying[{id}] = at[{id}] != 0 && local_{slot}[{id}] != 0;"),
                ]),
            );
            self.updates.push(update);
            self.leads_to(
                &format!("starvation_freedom_{id}"),
                &format!("trying[{id}]"),
                &format!("!trying[{id}]"),
            );
        }
        self.updates.push(line("entry_is_due = entry_is_due && !entered;"));
    }

    fn written(&mut self, model: &mut Model, number: usize, property: &Property) -> Result<(), Diagnostic> {
        self.row(&property.name);
        let (low, high) = property.family.as_ref().map_or((0, 0), |family| (family.low, family.high));
        for index in (low..=high).map(|index| property.family.as_ref().map(|_| index)) {
            let member = index.map_or(String::new(), |index| format!("_{index}").replace('-', "minus"));
            let name = format!("property{number}_{}{member}", names::identifier(&property.name));
            let [holds, cause, effect] =
                ["holds", "cause", "effect"].map(|it| format!("{it}{number}{member}"));
            let mut condition =
                |name, initial, expr| self.condition(model, name, initial, expr, index, property.span);
            match &property.formula {
                Formula::Invariant(always) => {
                    condition(&holds, true, always)?;
                    self.always(&name, &holds);
                }
                Formula::Finally(last) => {
                    condition(&holds, true, last)?;
                    self.always(&name, &format!("status == ended -> {holds}"));
                }
                Formula::LeadsTo(first, second) => {
                    let may_fault = [
                        (&cause, condition(&cause, false, first)?),
                        (&effect, condition(&effect, false, second)?),
                    ];
                    self.leads_to(&name, &cause, &effect);
                    for (variable, _) in may_fault.iter().filter(|(_, may_fault)| *may_fault) {
                        self.always(&format!("{variable}_has_a_value"), &format!("!{variable}_faulted"));
                    }
                }
            }
        }
        Ok(())
    }

    /// Declares a variable that follows an expression, and says whether the expression may fault.
    /// Where it does, the variable is false and `NAME_faulted` is true.
    fn condition(
        &mut self,
        model: &mut Model,
        name: &str,
        initial: bool,
        expr: &Expr,
        index: Option<i64>,
        span: Span,
    ) -> Result<bool, Diagnostic> {
        let on_fault = line(format!("{name} = false; {name}_faulted = true; goto after_{name};"));
        let mut translator = Translator::new(model, Access::Direct, Some(on_fault));
        let index = index.map(Value::constant).transpose().map_err(|TooWide| too_wide(span))?;
        translator.bound.extend(index.map(|index| (0, index)));
        let value = translator.value(expr).map_err(|TooWide| too_wide(span))?;
        let Translator { mut code, may_fault, .. } = translator;
        code.line(format!("{name} = {};", value.text));
        self.declarations.line(format!("bool {name} = {initial};"));
        let mut update = Code::default();
        update.when("!abandoned", code);
        if may_fault {
            self.declarations.line(format!("bool {name}_faulted;"));
            update.line(format!("after_{name}: skip;"));
        }
        self.updates.push(one_d_step(update, span)?);
        Ok(may_fault)
    }

    pub fn claims(&self) -> Code {
        let claims = self.rows.iter().flat_map(|row| &row.claims);
        let claims = claims.map(|Claim { name, formula, .. }| format!("ltl {name} {{ {formula} }}"));
        [String::new()].into_iter().chain(claims).collect()
    }

    /// The lines of a comment that say how to check each row.
    pub fn commands(&self) -> String {
        let mut text = String::new();
        for Row { name, claims } in &self.rows {
            text += &format!("\n   {}:\n", names::harmless(name));
            for Claim { name, needs_fairness, .. } in claims {
                text += &format!(
                    "     ./pan{} -m1000000 -N {name}\n",
                    if *needs_fairness { " -a -f" } else { "" }
                );
            }
        }
        text
    }
}
