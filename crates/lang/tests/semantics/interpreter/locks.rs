//! Mutexes, semaphores and conditions, with a holder and a list of waiters for each.

use busywait_lang::semantics::Outcome;
use busywait_lang::syntax::ast::*;

use super::expressions::target_of;
use super::world::{Flow, Serial, Thread, World};

pub fn declared(ast: &Ast, cell: &str) -> (LockKind, Option<Queue>) {
    let name = cell.split('[').next();
    match ast.declarations.iter().find(|it| Some(&*it.name.text) == name).map(|it| &it.kind) {
        Some(DeclarationKind::Lock { kind, queue, .. }) => (*kind, *queue),
        _ => unreachable!("`{cell}` is a lock"),
    }
}

impl World<'_> {
    fn waiters(&mut self, lock: &str) -> &mut Vec<Serial> {
        self.queues.entry(lock.into()).or_default()
    }

    /// Takes the longest waiter out of the queue, or the one that the schedule chooses.
    fn wake(&mut self, lock: &str, queue: Option<Queue>) -> Option<Serial> {
        let (first, count) = (*self.waiters(lock).first()?, self.waiters(lock).len());
        let branch = (queue != Some(Queue::Fifo)).then(|| self.choose(count));
        let woken = branch.map_or(first, |branch| self.wake_order[lock][branch]);
        self.waiters(lock).retain(|&waiter| waiter != woken);
        Some(woken)
    }
}

impl<'a> Thread<'a> {
    /// The value is that of `trylock`.
    pub async fn lock_operation(&mut self, name: &str, arguments: &'a [Expr]) -> Flow<i64> {
        let mut locks = vec![];
        for argument in arguments {
            self.prepare(argument).await?;
        }
        for argument in arguments {
            self.must_pause = true;
            locks.push(self.cell(argument).await?);
            // An index that has to be worked out may take a step of its own.
            if !self.must_pause
                || target_of(argument)
                    .index
                    .as_ref()
                    .is_some_and(|index| matches!(index.kind, ExprKind::Chain(..)))
            {
                self.world.borrow_mut().steps = None;
            }
        }
        let (lock, me) = (&locks[0], self.serial);
        let (kind, queue) = declared(self.ast, lock);
        self.action().await;
        match (name, kind) {
            ("trylock", _) => return Ok(self.take(lock).into()),
            ("lock", _) | ("wait", LockKind::Semaphore) => self.acquire(lock).await,
            ("unlock" | "signal", _) => self.release(lock).await?,
            ("notify" | "notify_all", _) => {
                let world = &mut *self.world.borrow_mut();
                if name == "notify" {
                    _ = world.wake(lock, queue)
                } else {
                    world.waiters(lock).clear()
                }
                self.count_sleepers(world, lock);
            }
            _ => {
                self.release(&locks[1]).await?;
                self.world.borrow_mut().waiters(lock).push(me);
                self.count_sleepers(&mut self.world.borrow_mut(), lock);
                self.wait_in_queue(lock, kind == LockKind::Condition { spurious: true }).await;
                self.action().await;
                self.acquire(&locks[1]).await;
            }
        }
        Ok(0)
    }

    fn count_sleepers(&self, world: &mut World, condition: &str) {
        let count = world.waiters(condition).len() as i64;
        world.memory.insert(condition.into(), count);
    }

    fn take(&self, lock: &str) -> bool {
        let world = &mut *self.world.borrow_mut();
        let value = world.memory.get(lock).copied().unwrap_or(0);
        match declared(self.ast, lock).0 {
            LockKind::Mutex if value == 0 => {
                world.holders.insert(lock.into(), self.serial);
                world.add(lock, 1);
            }
            LockKind::Semaphore if value > 0 => world.add(lock, -1),
            _ => return false,
        }
        true
    }

    /// Its first attempt has begun.
    async fn acquire(&mut self, lock: &str) {
        while !self.take(lock) {
            if declared(self.ast, lock).1.is_some() {
                self.world.borrow_mut().waiters(lock).push(self.serial);
                return self.wait_in_queue(lock, false).await;
            }
            self.action().await;
        }
    }

    async fn wait_in_queue(&mut self, lock: &str, may_wake_itself: bool) {
        loop {
            self.action().await;
            let world = &mut *self.world.borrow_mut();
            if may_wake_itself && world.waiters(lock).contains(&self.serial) && world.choose(2) == 1 {
                world.waiters(lock).retain(|&waiter| waiter != self.serial);
                self.count_sleepers(world, lock);
            }
            if !world.waiters(lock).contains(&self.serial) {
                return;
            }
        }
    }

    async fn release(&mut self, lock: &str) -> Flow {
        let (kind, queue) = declared(self.ast, lock);
        if kind == LockKind::Mutex && self.world.borrow_mut().holders.remove(lock) != Some(self.serial) {
            return self.stop(Outcome::Faulted).await;
        }
        let world = &mut *self.world.borrow_mut();
        match world.wake(lock, queue) {
            Some(next) => _ = world.holders.insert(lock.into(), next),
            None => world.add(lock, if kind == LockKind::Mutex { -1 } else { 1 }),
        }
        Ok(())
    }
}
