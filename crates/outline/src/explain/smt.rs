//! The conditions of a proof as SMT-LIB, for another solver to check.

use busywait_lang::syntax::LineIndex;
use busywait_solver::script;

use super::print::Printer;
use crate::Attempt;

const HEAD: &str = "\
; The conditions of one proof by busywait. Each (check-sat) must answer unsat: run `z3 FILE`.
; A Boolean is 0 or 1, an array is a function, and so is what a thread owes of a family of signals.
; Conditions that hold by their form alone are left out.
(set-logic ALL)
";

impl Attempt {
    /// `None` unless the outline proves the program.
    pub fn smt(&mut self) -> Option<String> {
        let checked = self.checked.take_if(|checked| checked.terminates())?;
        let (mut text, lines) = (HEAD.to_string(), LineIndex::new(&self.system.program.source.text));
        for shown in checked.shown() {
            let (_, span, claim) = self.statement(shown.condition.kind);
            let about = shown.fact.map_or(String::new(), |fact| {
                let fact = &self.guess.facts[fact].0;
                let place = fact.scope.map_or("the invariant".into(), |place| {
                    format!("line {}", lines.line(self.system.program.node(place).span.start))
                });
                format!(", `{}` of {place}", Printer::new(&self.system, fact.scope).claim(&fact.claim))
            });
            let comment = format!("Line {}{about}: {claim}.", lines.line(span.start))
                .replace(|letter: char| !matches!(letter, ' '..='~'), "?");
            let given: Vec<_> = shown.condition.situation.given.iter().map(|given| given.1).collect();
            let assumed: Vec<_> = shown.assumed.iter().map(|assumed| assumed.2).collect();
            let goal = [self.system.terms.not(shown.condition.goal)];
            let groups = [
                ("the ranges, and the step", &given[..]),
                ("the outline", &assumed),
                ("the opposite of what is to be shown", &goal),
                (
                    "hints: instances of quantifiers, names for counterexamples to them, and laws of arithmetic",
                    &shown.lemmas,
                ),
            ];
            text += &format!(
                "\n; {comment}\n(push 1)\n{}(check-sat)\n(pop 1)\n",
                script(&self.system.terms, &groups)
            );
        }
        self.checked = Some(checked);
        Some(text)
    }
}
