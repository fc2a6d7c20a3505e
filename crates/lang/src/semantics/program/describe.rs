//! Threads, calls and locks as messages and the page name them.

use super::{Argument, BITS_IN_A_LOCAL, Cell, Expr, Origin, Place, Program, ThreadName};
use crate::semantics::{State, Thread, ThreadId, evaluate};
use crate::syntax::Span;

impl Program {
    /// `P[1]` or `consumer(2)`. It stays the same while the thread lives. Without one, a thread goes by its ID.
    pub fn thread_name(&self, thread: &Thread) -> Option<String> {
        let body = self.node(thread.position).body as usize;
        Some(match (self.source.thread_names.get(body)?, &self.code.bodies[body].origin) {
            (ThreadName::None, _) => return None,
            (ThreadName::Given(name), Origin::Declared { family: Some(_), .. }) => {
                format!("{}[{}]", self.text(*name), thread.locals[0])
            }
            (ThreadName::Given(name), _) => self.text(*name).into(),
            (ThreadName::Call(name, arguments), _) => self.show_call(*name, arguments, thread),
        })
    }

    /// The calls that a thread is in, outermost first. Each comes with its arguments' values: `dine(0, stick[1])`.
    pub fn calls_of(&self, thread: &Thread) -> Vec<(String, Span)> {
        let call = |index: Option<u32>| index.map(|index| &self.source.calls[index as usize]);
        let innermost = call(self.source.sites.get(thread.position as usize).and_then(|site| site.call));
        let mut calls: Vec<_> = std::iter::successors(innermost, |inner| call(inner.outer))
            .map(|call| (self.show_call(call.name, &call.arguments, thread), call.span))
            .collect();
        calls.reverse();
        calls
    }

    /// The access that a thread's next step makes, in a model with one access a step.
    pub fn next_access(&self, thread: &Thread) -> Option<Span> {
        self.source.sites.get(thread.position as usize)?.access
    }

    /// The mutexes that a thread holds.
    pub fn held_by(&self, thread: &Thread) -> Vec<Cell> {
        let mut held = vec![];
        for &(mutex, first) in &self.code.body_at(thread.position).holds {
            let cells = (0..).zip(self.code.variables[mutex as usize].cells());
            let bit = |index: i64| {
                thread.locals[first as usize + (index / BITS_IN_A_LOCAL) as usize]
                    >> (index % BITS_IN_A_LOCAL)
                    & 1
            };
            held.extend(cells.filter(|&(index, _)| bit(index) == 1).map(|(_, cell)| cell as Cell));
        }
        held
    }

    /// The mutex, semaphore or condition that a thread's next step waits for.
    pub fn awaited_lock(&self, thread: &Thread) -> Option<Cell> {
        self.cell_of(self.code.wait_at(thread.position)?.lock.as_ref()?, thread)
    }

    /// The threads in a lock's queue: the longest waiter first where the order matters, and otherwise in the order
    /// of the branches that wake them.
    pub fn queue_of(&self, lock: Cell, state: &State) -> Vec<ThreadId> {
        crate::needs::memory();
        let variable = |id: u32| &self.code.variables[id as usize];
        let Some(queue) =
            self.code.queues.iter().find(|queue| variable(queue.lock).cells().contains(&(lock as usize)))
        else {
            return vec![];
        };
        let first =
            variable(queue.places).first_cell + (lock - variable(queue.lock).first_cell) * queue.seats;
        let waiter = |(&id, thread): (&ThreadId, &Thread)| {
            let (_, seat) =
                self.code.body_at(thread.position).seats.iter().find(|(it, _)| *it == queue.lock)?;
            let seat = self.value_of(seat, thread)?;
            let place = state.memory[first as usize + seat as usize];
            (place > 0).then_some((place, seat, id))
        };
        let mut waiters: Vec<_> = state.pool.iter().filter_map(waiter).collect();
        waiters.sort_unstable();
        waiters.into_iter().map(|(.., id)| id).collect()
    }

    fn show_call(&self, name: Span, arguments: &[Argument], thread: &Thread) -> String {
        crate::needs::memory();
        let place = |place| self.cell_of(place, thread).map(|cell| self.code.cell_name(cell));
        let show = |argument| match argument {
            &Argument::Value(ref value, ty) => {
                self.value_of(value, thread).map(|value| self.code.show(ty, value))
            }
            Argument::Place(it) => place(it),
            Argument::Struct(first) => Some(place(first)?.split('.').next()?.into()),
            Argument::Text(span) => Some(self.one_line(*span)),
        };
        let shown: Vec<_> =
            arguments.iter().map(|argument| show(argument).unwrap_or_else(|| "…".into())).collect();
        format!("{}({})", self.text(name), shown.join(", "))
    }

    /// The value of an expression that reads no memory.
    fn value_of(&self, expr: &Expr, thread: &Thread) -> Option<i64> {
        let mut locals = thread.locals.clone();
        locals.resize(locals.len().max(self.code.most_slots as usize), 0);
        evaluate(&self.code, expr, &mut locals, &mut vec![], &mut 0).ok()
    }

    fn cell_of(&self, place: &Place, thread: &Thread) -> Option<Cell> {
        let index = self.value_of(&Expr::IndexOf(place.clone()), thread)?;
        Some(self.code.variables[place.variable as usize].first_cell + index as Cell)
    }
}
