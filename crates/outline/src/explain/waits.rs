//! For each wait, a signal that justifies it, who owes that signal, and the levels that were compared.

use busywait_lang::semantics::Position;
use busywait_lang::semantics::program::{Expr, Indices, Origin, Owing, Place, SignalLevel, Type};
use busywait_lang::syntax::LineIndex;
use busywait_lang::syntax::ast::BinaryOp;
use busywait_lang::words::join;
use busywait_solver::{Node, Term};

use super::WaitLine;
use super::print::Printer;
use super::reasons::needed;
use crate::Attempt;
use crate::conditions::{Claim, Level, Situation, System, Wait};

/// A signal, with the indices of one member if that is enough.
type Awaited = (usize, Option<Vec<Expr>>);

/// The expression with a family's indices put in.
fn at_indices(expr: &Expr, indices: &[Expr], first_free: u32) -> Expr {
    let mut result = match expr {
        Expr::Local(slot) => {
            return indices.get(*slot as usize).cloned().unwrap_or(Expr::Local(slot + first_free));
        }
        Expr::Quantified(quantifier, slot, operands) => {
            Expr::Quantified(*quantifier, slot + first_free, operands.clone())
        }
        _ => expr.clone(),
    };
    result.operands_mut().into_iter().for_each(|operand| *operand = at_indices(operand, indices, first_free));
    result
}

impl Attempt {
    pub(super) fn waits(&mut self) -> Vec<WaitLine> {
        let (checked, mut lines) = (self.checked.take(), Vec::<WaitLine>::new());
        for wait in checked.iter().flat_map(|checked| &checked.loops().waits) {
            let line = self.wait_line(wait);
            lines.extend((!lines.contains(&line)).then_some(line));
        }
        self.checked = checked;
        lines.sort_by_key(|line| line.span);
        lines
    }

    /// Single members that a wait at this place might be for, the plainest first.
    fn candidates(&self, place: Position, signal: usize) -> Vec<Vec<Expr>> {
        let (program, mut terms) = (&self.system.program, vec![]);
        for node in program.code.nodes[place as usize..]
            .iter()
            .enumerate()
            .take_while(|(at, node)| *at == 0 || node.silent && node.slots == program.node(place).slots)
        {
            for expr in node.1.op.expressions() {
                expr.walk(&mut |part| {
                    terms.extend(part.accessed().and_then(|place| place.index.as_deref().cloned()))
                });
            }
        }
        terms.retain(|term| {
            !term.contains(&|part| {
                part.is_update()
                    || matches!(part, Expr::IndexOf(_))
                    || matches!(part, Expr::Local(slot) if *slot >= program.node(place).slots)
            })
        });
        let variables = (0..)
            .zip(&program.code.variables)
            .filter(|(_, one)| one.kind.is_shown() && one.ty == Type::Integer && one.length.is_none());
        terms.extend(variables.map(|(number, _)| Place::whole(number).read()));
        terms.extend(
            program
                .locals_at(place)
                .iter()
                .rev()
                .filter(|local| local.ty == Type::Integer && local.name.is_some())
                .map(|local| Expr::Local(local.slot)),
        );
        let shifted: Vec<_> = terms
            .iter()
            .flat_map(|term| {
                [BinaryOp::Add, BinaryOp::Subtract].map(|operator| term.clone().with(operator, 1))
            })
            .collect();
        match self.system.signals[signal].bounds.len() {
            0 => vec![vec![]],
            // Where all members are alike, naming one would only puzzle.
            _ if !program.annotations.signals[signal]
                .expressions()
                .any(|expr| expr.contains(&|part| matches!(part, Expr::Local(_)))) =>
            {
                vec![]
            }
            1 => terms.into_iter().chain(shifted).map(|term| vec![term]).collect(),
            _ => terms
                .iter()
                .flat_map(|one| terms.iter().map(move |other| vec![one.clone(), other.clone()]))
                .take(25)
                .collect(),
        }
    }

    /// Whether these signals are enough to justify the wait. Without its indices, a family stands for any member.
    fn justifies(&mut self, wait: &Wait, signals: &[Awaited]) -> bool {
        wait.situations.iter().all(|situation| {
            let (system, Situation { given, known }) = (&mut self.system, &**situation);
            let states: Vec<_> =
                known.iter().filter(|known| known.0.is_some()).map(|known| &known.1).collect();
            let (later, earlier) = states.split_last().expect("a wait has two states");
            let mut fixed: Vec<_> = given.iter().map(|given| given.1).collect();
            for (scope, state) in known {
                fixed.extend(
                    self.guess
                        .facts
                        .iter()
                        .filter(|fact| fact.0.scope == *scope)
                        .map(|fact| system.meaning(&fact.0.claim, state)),
                );
            }
            let mut bounds = vec![];
            for (signal, indices) in signals {
                let named = indices.iter().flatten().map(|index| system.evaluate(index, earlier[0]).0);
                bounds.push((*signal, named.collect::<Vec<_>>()));
            }
            let helps = |system: &mut System, above: Option<Level>| {
                let useless = bounds
                    .iter()
                    .flat_map(|bound| earlier.iter().map(move |state| (bound, state)))
                    .map(|((signal, named), state)| {
                        system.for_members(*signal, &mut |system, member| {
                            let level = system.level(*signal, member, &state.memory);
                            let mut all = vec![
                                system.is_unset(*signal, member, &state.memory),
                                above.map_or(Term::TRUE, |above| system.is_below(level, above)),
                            ];
                            all.extend(
                                named
                                    .iter()
                                    .zip(member)
                                    .map(|(&named, &index)| system.terms.equal(named, index)),
                            );
                            let helps = system.terms.and(&all);
                            system.terms.not(helps)
                        })
                    });
                let useless: Vec<_> = useless.collect();
                let none = system.terms.and(&useless);
                system.terms.not(none)
            };
            let is_lowest = system.for_signals(&mut |system, owed, member| {
                let (share, above) =
                    (system.at(later.owed[owed], member), system.level(owed, member, &later.memory));
                let options = [system.terms.at_most(share, Term::ZERO), helps(system, Some(above))];
                system.terms.or(&options)
            });
            let both = [helps(system, None), is_lowest];
            let goal = system.terms.and(&both);
            fixed.push(system.terms.not(goal));
            needed(system, &fixed, &[]).is_some()
        })
    }

    /// As few signals as justify the wait, each narrowed to one member if that is enough.
    fn awaited(&mut self, wait: &Wait) -> Vec<Awaited> {
        let mut signals: Vec<Awaited> = (0..self.system.signals.len()).map(|signal| (signal, None)).collect();
        // A signal about what the wait tests is dropped last.
        signals.sort_by_cached_key(|signal| self.reads_the_same(wait.path[0], signal.0));
        for dropped in signals.clone() {
            let fewer: Vec<_> = signals.iter().filter(|signal| **signal != dropped).cloned().collect();
            if !fewer.is_empty() && self.justifies(wait, &fewer) {
                signals = fewer;
            }
        }
        for at in 0..signals.len() {
            let found = self.candidates(wait.path[0], signals[at].0).into_iter().find(|indices| {
                signals[at].1 = Some(indices.clone());
                self.justifies(wait, &signals)
            });
            signals[at].1 = found;
        }
        signals.sort_by_key(|signal| signal.0);
        signals
    }

    /// `` `s[i]` at level `2 * i` ``. A range of members gets the level of its first.
    fn with_level(&self, printer: &Printer, owing: &Owing, place: Position) -> String {
        let (signal, name) = (
            &self.system.signals[owing.signal as usize],
            printer.owing(&Owing { count: None, ..owing.clone() }),
        );
        let name = if signal.is_named { format!("`{name}`") } else { format!("the {name}") };
        let indices: Vec<_> = owing.indices.iter().map(|indices| indices.low().clone()).collect();
        let is_range = owing.indices.iter().any(|indices| matches!(indices, Indices::Range(..)));
        match &signal.level {
            SignalLevel::Written(level)
                if indices.len() == signal.bounds.len()
                    || !level.contains(&|part| matches!(part, Expr::Local(_))) =>
            {
                let text =
                    printer.number(&at_indices(level, &indices, self.system.program.node(place).slots));
                let varies = is_range && level.contains(&|part| matches!(part, Expr::Local(_)));
                format!("{name}{} at level `{text}`", if varies { ", the first of them" } else { "" })
            }
            SignalLevel::Written(_) => name,
            SignalLevel::Top => format!("{name}, which is above every level"),
            SignalLevel::Found => {
                let [_, _, rank, direction] = self.system.rankings[owing.signal as usize];
                let order = ["(a greater index is lower)", "", "(a smaller index is lower)"]
                    [(direction + 1) as usize];
                format!("{name} at rank {rank} {order}").trim_end().into()
            }
        }
    }

    /// What the outline says is owed at some places.
    fn owed_at(&self, is_wanted: impl Fn(Position) -> bool) -> impl Iterator<Item = (Position, &Owing)> {
        let lists = self.guess.facts.iter().filter_map(move |(fact, _)| match &fact.claim {
            Claim::Owes(_, list) => Some((fact.scope.filter(|&place| is_wanted(place))?, list)),
            Claim::Holds(_) => None,
        });
        lists.flat_map(|(place, list)| list.iter().map(move |owing| (place, owing)))
    }

    fn wait_line(&mut self, wait: &Wait) -> WaitLine {
        let (program, place, signals) = (self.system.program.clone(), wait.path[0], self.awaited(wait));
        let printer = Printer::new(&self.system, Some(place));
        let names = signals.iter().map(|(signal, member)| {
            let indices = member.iter().flatten().cloned().map(Indices::One).collect();
            let text = self.with_level(
                &printer,
                &Owing { signal: *signal as u32, count: None, indices, span: Default::default() },
                place,
            );
            if member.is_some() || !self.system.signals[*signal].is_named {
                text
            } else {
                format!("a member of {text}")
            }
        });
        let signal = join(&names.collect::<Vec<_>>(), " or ");
        let lines = LineIndex::new(&program.source.text);
        let (mut owners, mut owed) = (vec![], vec![]);
        for (at, _) in self
            .owed_at(|_| true)
            .filter(|(_, owing)| signals.iter().any(|signal| owing.signal as usize == signal.0))
        {
            let owner = match &program.code.body_at(at).origin {
                Origin::Main => "the main thread".into(),
                Origin::Declared { name, family: None, .. } => format!("`{name}`"),
                Origin::Declared { name, .. } => format!("a thread of `{name}`"),
                Origin::Fork(fork) => {
                    format!("a thread forked at line {}", lines.line(program.node(*fork).span.start))
                }
            };
            owners.extend((!owners.contains(&owner)).then_some(owner));
        }
        let in_loop = |at| {
            wait.situations
                .iter()
                .any(|situation| situation.known.last().is_some_and(|known| known.0 == Some(at)))
        };
        for (at, owing) in self.owed_at(in_loop) {
            let text = self.with_level(&Printer::new(&self.system, Some(at)), owing, at);
            owed.extend((!owed.contains(&text)).then_some(text));
        }
        let owed = if owed.is_empty() { "nothing".into() } else { join(&owed, " and ") };
        WaitLine {
            span: program.node(place).span,
            command: program.command(place),
            signal,
            owners: join(&owners, " or "),
            owed,
        }
    }

    /// Whether the step at a place reads a variable that the signal's count reads.
    fn reads_the_same(&mut self, place: Position, signal: usize) -> bool {
        let (state, indices) = (self.system.state(0, 0, Some(place)), self.system.indices);
        let guards: Vec<_> = self.system.own_steps(place).ways.iter().map(|step| step.taken).collect();
        let count = self.system.count(signal, &indices, &state.memory);
        let function = |term| {
            if let Node::Apply(function, _) = self.system.terms.node(term) { Some(*function) } else { None }
        };
        let reads = |roots: &[_]| {
            self.system.terms.subterms(roots).into_iter().filter_map(function).collect::<Vec<_>>()
        };
        let (tested, counted) = (reads(&guards), reads(&[count]));
        state
            .memory
            .iter()
            .filter_map(|&term| function(term))
            .any(|variable| tested.contains(&variable) && counted.contains(&variable))
    }
}
