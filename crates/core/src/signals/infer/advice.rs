//! What to say about a signal that no thread can own, where `owing` would not help.

use std::collections::BTreeSet;

use busywait_kernel::certificate::Bag;

use super::candidates::Guesser;
use super::conditions::conditions;
use super::edits::declaration;
use super::search::own_signals;
use super::{Annotated, Inference, owing};
use crate::semantics::program::{Meaning, Mentions, Signal, Type, VariableId};
use crate::signals::explain::source::written;
use crate::signals::explain::words::{name, quote};
use crate::signals::views::budget::Budget;
use crate::signals::views::meaning::{Member, Signals};

/// Apart from the search's, which may be spent.
const WORK: u64 = 5_000_000;

impl Inference {
    /// For a signal that a thread sets without owing it, or never sets. `None` unless its meaning is at fault.
    pub fn advice(&self, member: Member) -> Option<Vec<String>> {
        let (program, signals) = (&self.program, Signals::new(&self.program, WORK));
        let fitter = owing::Fitter { program, samples: &self.samples, budget: &Budget::new(WORK) };
        let own = own_signals(program).nth(signals.declaration(member) as usize)?;
        let Meaning::Means(means) = &own.signal.meaning else { return None };
        let is_replaced =
            self.proof.as_ref().is_some_and(|proof| proof.iter().all(|it| it.original != own.original));
        let has_no_owner = is_replaced || (fitter.fit(own.clone()).is_none() && !fitter.budget.is_spent());
        (own.signal.built_in.is_none() && has_no_owner).then_some(())?;
        let read = Mentions::of(means).variables;
        let is_related = |it: &&Annotated| {
            it.original.is_none()
                && it.signal.expressions().any(|expr| !Mentions::of(expr).variables.is_disjoint(&read))
        };
        let found = self.proof.iter().flatten().rfind(is_related).map(|it| it.signal.clone());
        let spelled = |signal| declaration(program, &Signal { name: own.signal.name.clone(), ..signal });

        let counter = read.iter().copied().find(|&variable| self.is_shared_counter(variable));
        let guesser =
            Guesser { code: &program.code, samples: &self.samples, conditions: &conditions(program) };
        let counted = counter.and_then(|counter| {
            let fits =
                |signal| fitter.fit(Annotated { signal, owing: vec![], original: None }).map(|it| it.signal);
            let guessed = || {
                guesser
                    .counts(&Bag::one(counter))
                    .into_iter()
                    .find_map(fits)
                    .filter(|_| own.signal.indices.is_empty())
            };
            Some((
                counter,
                found.clone().or_else(guessed).filter(|it| matches!(it.meaning, Meaning::Counts(_)))?,
            ))
        });
        if let Some((counter, counted)) = counted {
            return Some(vec![format!(
                "Several threads change `{}`, so no single thread can owe `{}`. With `counts`, a signal has one \
                 obligation for each change that is still to come, and each thread owes its own: `{}`.",
                program.code.variables[counter as usize].name,
                own.signal.name,
                spelled(counted)
            )]);
        }

        // For a single signal, it is more likely that two threads race to set it.
        (found.is_some() || !own.signal.indices.is_empty()).then_some(())?;
        let first = signals.counts(&program.code.initial_memory).ok()?;
        let unset = [member]
            .into_iter()
            .chain(signals.members(signals.declaration(member)))
            .find(|&it| first.contains(it))?;
        let is_set_in = |memory: &Vec<i64>| signals.count(unset, memory) == Ok(0);
        self.samples.memories.values().iter().any(is_set_in).then_some(())?;
        let mut hints = vec![format!(
            "`{}` starts unset, because `{}` is false for it at the start. So {} would owe it from the beginning, \
             but which thread sets it is decided only during the run.",
            name(&signals, unset),
            quote(program, written(program, &own.signal)?.meaning?),
            if program.code.has_main() { "the main thread" } else { "one of the declared threads" },
        )];
        let example = found.map(|found| format!(", as in `{}`", spelled(found))).unwrap_or_default();
        hints.push(format!(
            "Choose a meaning that is true at the start, and false from the step in which a thread takes on the job \
             until that thread has done it{example}."
        ));
        Some(hints)
    }

    /// Whether it is a number that several threads change in one run.
    fn is_shared_counter(&self, variable: VariableId) -> bool {
        let (variable, memories) = (&self.program.code.variables[variable as usize], &self.samples.memories);
        let cell = variable.first_cell as usize;
        let has_many_writers = self.samples.runs.iter().any(|run| {
            let changes =
                run.events.iter().filter(|event| memories[event.before][cell] != memories[event.after][cell]);
            changes.map(|event| event.thread).collect::<BTreeSet<_>>().len() > 1
        });
        variable.ty == Type::Integer && variable.length.is_none() && has_many_writers
    }
}
