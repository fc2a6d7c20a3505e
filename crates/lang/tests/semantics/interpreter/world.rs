//! What the interpreter's threads share, and how they take turns. Each thread is a future that pauses before an action.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::future::poll_fn;
use std::pin::Pin;
use std::rc::Rc;
use std::task::{Context, Poll, Waker};

use busywait_lang::semantics::{Outcome, ThreadId};
use busywait_lang::syntax::ast::*;

/// Unlike an ID, it is never used again.
pub type Serial = usize;
type Task<'a> = Pin<Box<dyn Future<Output = ()> + 'a>>;

#[derive(Default)]
pub struct World<'a> {
    /// By names such as `a[1]` and `s[0].u`. A mutex is 1 while it is held.
    pub memory: BTreeMap<String, i64>,
    pub holders: BTreeMap<String, Serial>,
    pub queues: BTreeMap<String, Vec<Serial>>,
    pub running: BTreeSet<Serial>,
    pub declared: Vec<(&'a str, Option<i64>, Serial)>,
    pub ending: Option<Outcome>,
    pub splits_accesses: bool,
    /// `None` once a command has run whose steps the manual does not count.
    pub steps: Option<u64>,
    /// The branch that the schedule takes, and the waiter that each branch stands for.
    pub branch: u32,
    pub wake_order: BTreeMap<String, Vec<Serial>>,
    branches: u32,
    serials: Serial,
    born: Vec<(Serial, Task<'a>)>,
}

impl World<'_> {
    pub fn choose(&mut self, branches: usize) -> usize {
        self.branches = branches as u32;
        (self.branch as usize).min(branches - 1)
    }

    pub fn add(&mut self, cell: &str, amount: i64) {
        *self.memory.entry(cell.into()).or_default() += amount;
    }
}

#[derive(Clone)]
pub enum Value {
    Local(i64),
    Cell(String),
    Thread(Serial),
}

/// Why a command did not run to its end.
pub enum Leave {
    Break,
    Continue,
    Return(i64),
    /// The `await` that begins an `atomic` failed.
    Retry,
    Stop,
}

pub type Flow<T = ()> = Result<T, Leave>;

pub struct Thread<'a> {
    pub ast: &'a Ast,
    pub world: Rc<RefCell<World<'a>>>,
    pub serial: Serial,
    /// A declared thread's name and index in its family.
    pub declared: Option<(&'a str, Option<i64>)>,
    pub names: Vec<(&'a str, Value)>,
    pub children: Vec<Serial>,
    /// The labels and the critical section that it is in.
    pub regions: Vec<String>,
    /// The values of the calls and choices of the command in hand.
    pub early: Vec<(&'a Expr, i64)>,
    pub is_atomic: bool,
    /// Whether its next action belongs to a new step.
    pub must_pause: bool,
}

impl<'a> Thread<'a> {
    /// Begins one of the steps that the manual counts.
    pub fn step(&mut self) {
        if !self.is_atomic {
            self.world.borrow_mut().steps.iter_mut().for_each(|steps| *steps += 1);
            self.must_pause = true;
        }
    }

    /// Lets the other threads run first, unless this step has acted already.
    pub async fn act(&mut self) {
        let mut pause = std::mem::take(&mut self.must_pause);
        poll_fn(|_| if std::mem::take(&mut pause) { Poll::Pending } else { Poll::Ready(()) }).await;
    }

    pub async fn action(&mut self) {
        self.step();
        self.act().await;
    }

    pub async fn stop<T>(&mut self, outcome: Outcome) -> Flow<T> {
        self.act().await;
        self.world.borrow_mut().ending = Some(outcome);
        Err(Leave::Stop)
    }

    pub fn declaration(&self, name: &str) -> Option<&'a DeclarationKind> {
        self.ast.declarations.iter().find(|it| it.name.text == name).map(|it| &it.kind)
    }

    pub fn child(&self) -> Self {
        let mut world = self.world.borrow_mut();
        world.serials += 1;
        Self { names: self.names.clone(), ..Self::new(self.ast, self.world.clone(), world.serials) }
    }

    fn new(ast: &'a Ast, world: Rc<RefCell<World<'a>>>, serial: Serial) -> Self {
        let (names, children, regions, early) = Default::default();
        Self {
            ast,
            world,
            serial,
            declared: None,
            names,
            children,
            regions,
            early,
            is_atomic: false,
            must_pause: false,
        }
    }

    pub fn start(mut self, body: &'a Block) -> Serial {
        let (world, serial) = (self.world.clone(), self.serial);
        let task = async move {
            if self.block(body).await.is_ok() {
                self.action().await;
                self.world.borrow_mut().running.remove(&serial);
            }
        };
        world.borrow_mut().running.insert(serial);
        world.borrow_mut().born.push((serial, Box::pin(task)));
        serial
    }
}

pub struct Machine<'a> {
    world: Rc<RefCell<World<'a>>>,
    ast: &'a Ast,
    pool: BTreeMap<ThreadId, (Serial, Task<'a>)>,
}

pub fn literal(expr: &Expr) -> i64 {
    match &expr.kind {
        ExprKind::Integer(value) => *value,
        ExprKind::Negate(operand) => -literal(operand),
        _ => unreachable!("declarations hold only numbers"),
    }
}

impl<'a> Machine<'a> {
    /// Every variable starts at 0, and every lock free.
    pub fn new(ast: &'a Ast) -> Self {
        let splits_accesses = ast.declarations.iter().any(|it| matches!(it.kind, DeclarationKind::Memory(_)));
        let steps = (!splits_accesses).then_some(0);
        let world = Rc::new(RefCell::new(World { splits_accesses, steps, ..World::default() }));
        let (mut main, mut threads) = (Thread::new(ast, world.clone(), 0), vec![]);
        for Declaration { name, kind, .. } in &ast.declarations {
            match kind {
                DeclarationKind::Lock { initial: Some(Initial::Value(permits)), length: None, .. } => {
                    world.borrow_mut().add(&name.text, literal(permits));
                }
                DeclarationKind::Thread { family, body, .. } => {
                    let (low, high) =
                        family.as_ref().map_or((0, 0), |it| (literal(&it.low), literal(&it.high)));
                    for index in low..=high {
                        let mut thread = main.child();
                        thread.names.extend(family.iter().map(|it| (&*it.name.text, Value::Local(index))));
                        thread.declared = Some((&name.text, family.as_ref().map(|_| index)));
                        world.borrow_mut().declared.push((
                            &name.text,
                            family.as_ref().map(|_| index),
                            thread.serial,
                        ));
                        main.children.push(thread.serial);
                        threads.push((thread, body));
                    }
                }
                _ => {}
            }
        }
        let main = (!ast.main.items.is_empty()).then_some((main, &ast.main));
        main.into_iter().chain(threads).for_each(|(thread, body)| _ = thread.start(body));
        let mut machine = Self { world, ast, pool: BTreeMap::new() };
        machine.admit();
        machine
    }

    /// Gives IDs to new threads, and takes them up to their first action.
    fn admit(&mut self) {
        let born = std::mem::take(&mut self.world.borrow_mut().born);
        for thread in born {
            let id = self.pool.last_key_value().map_or(0, |(highest, _)| highest + 1);
            self.pool.insert(id, thread);
            self.poll(id);
        }
    }

    fn poll(&mut self, id: ThreadId) {
        let (_, task) = self.pool.get_mut(&id).expect("it is in the pool");
        if task.as_mut().poll(&mut Context::from_waker(Waker::noop())).is_ready() {
            self.pool.remove(&id);
        }
    }

    /// Takes a thread's next action, and says how many branches it had.
    pub fn act(&mut self, id: ThreadId, branch: u32, order: &BTreeMap<String, Vec<ThreadId>>) -> u32 {
        let serials =
            |queue: &Vec<ThreadId>| queue.iter().filter_map(|id| Some(self.pool.get(id)?.0)).collect();
        let mut world = self.world.borrow_mut();
        world.wake_order = order.iter().map(|(lock, queue)| (lock.clone(), serials(queue))).collect();
        (world.branch, world.branches) = (branch, 1);
        drop(world);
        self.poll(id);
        self.admit();
        self.world.borrow().branches
    }

    pub fn threads(&self) -> Vec<ThreadId> {
        self.pool.keys().copied().collect()
    }

    pub fn outcome(&self) -> Outcome {
        self.world.borrow().ending.unwrap_or(if self.pool.is_empty() {
            Outcome::Finished
        } else {
            Outcome::Running
        })
    }

    /// The steps that have been taken. Each thread has begun one more.
    pub fn steps(&self) -> Option<u64> {
        self.world.borrow().steps.map(|begun| begun - self.pool.len() as u64)
    }

    pub fn memory(&self) -> BTreeMap<String, i64> {
        self.world.borrow().memory.clone().into_iter().filter(|&(_, value)| value != 0).collect()
    }

    /// Where the order of a queue does not matter, it is given in that of `like`.
    pub fn queues(&self, like: &BTreeMap<String, Vec<ThreadId>>) -> BTreeMap<String, Vec<ThreadId>> {
        let id = |serial: &Serial| *self.pool.iter().find(|(_, (own, _))| own == serial).unwrap().0;
        let mut queues = BTreeMap::new();
        for (lock, queue) in self.world.borrow().queues.iter().filter(|(_, queue)| !queue.is_empty()) {
            let mut queue: Vec<_> = queue.iter().map(id).collect();
            if super::locks::declared(self.ast, lock).1 != Some(Queue::Fifo) {
                queue.sort_by_key(|id| like.get(lock).and_then(|like| like.iter().position(|it| it == id)));
            }
            queues.insert(lock.clone(), queue);
        }
        queues
    }
}
