//! The interpreter's commands, with the steps that the manual gives them.

use busywait_lang::semantics::Outcome;
use busywait_lang::syntax::ast::*;

use super::expressions::apply;
use super::world::{Flow, Leave, Serial, Thread, Value};

impl<'a> Thread<'a> {
    pub async fn block(&mut self, block: &'a Block) -> Flow {
        let outer = self.names.len();
        let result = self.items(block).await;
        self.names.truncate(outer);
        result
    }

    async fn items(&mut self, block: &'a Block) -> Flow {
        for item in &block.items {
            Box::pin(self.item(item)).await?;
        }
        Ok(())
    }

    /// One step that works out a value.
    async fn compute(&mut self, expr: &'a Expr) -> Flow<i64> {
        self.step();
        self.prepare(expr).await?;
        self.value(expr).await
    }

    /// Whether the loop goes on.
    async fn round(&mut self, body: &'a Block) -> Flow<bool> {
        match self.block(body).await {
            Ok(()) | Err(Leave::Continue) => Ok(true),
            Err(Leave::Break) => Ok(false),
            Err(other) => Err(other),
        }
    }

    async fn item(&mut self, item: &'a Item) -> Flow {
        match &item.kind {
            ItemKind::Skip => {}
            ItemKind::Group(body) => self.block(body).await?,
            ItemKind::Let { name, value } => {
                let value = match &value.kind {
                    ExprKind::Call(call) if self.is_procedure(call) => self.call(call).await?,
                    _ => self.compute(value).await?,
                };
                self.names.push((&name.text, Value::Local(value)));
            }
            ItemKind::Assign { target, operator, value } => self.assign(target, *operator, value).await?,
            ItemKind::If { arms, otherwise } => {
                for Arm { condition, body, .. } in arms {
                    if self.compute(condition).await? != 0 {
                        return self.block(body).await;
                    }
                }
                if let Some(body) = otherwise {
                    self.block(body).await?;
                }
            }
            ItemKind::While { condition, body } => {
                while self.compute(condition).await? != 0 && self.round(body).await? {}
            }
            ItemKind::DoWhile { body, condition } => {
                while self.round(body).await? && self.compute(condition).await? != 0 {}
            }
            ItemKind::Loop(body) => while self.round(body).await? {},
            ItemKind::For { binder, body } => self.count(binder, body).await?,
            ItemKind::Await(condition) => {
                while self.compute(condition).await? == 0 {
                    if self.is_atomic {
                        return Err(Leave::Retry);
                    }
                }
            }
            ItemKind::Atomic(body) => loop {
                self.step();
                let outer = std::mem::replace(&mut self.is_atomic, true);
                let result = self.block(body).await;
                self.is_atomic = outer;
                if !matches!(result, Err(Leave::Retry)) {
                    return result;
                }
            },
            ItemKind::Assert(condition) => {
                self.step();
                self.prepare(condition).await?;
                let outer = std::mem::replace(&mut self.is_atomic, true);
                if self.value(condition).await? == 0 {
                    return self.stop(Outcome::Faulted).await;
                }
                self.is_atomic = outer;
            }
            ItemKind::Either(branches) => {
                self.action().await;
                let branch = self.world.borrow_mut().choose(branches.len());
                self.block(&branches[branch]).await?;
            }
            ItemKind::Call(call) => self.call_as_command(call).await?,
            ItemKind::Break => return Err(Leave::Break),
            ItemKind::Continue => return Err(Leave::Continue),
            ItemKind::Return(None) => return Err(Leave::Return(0)),
            ItemKind::Return(Some(value)) => return Err(Leave::Return(self.compute(value).await?)),
            ItemKind::Exit => {
                self.step();
                return self.stop(Outcome::Exited).await;
            }
            ItemKind::Progress => self.action().await,
            ItemKind::Fence => self.step(),
            _ => Box::pin(self.threads(item)).await?,
        }
        Ok(())
    }

    fn is_procedure(&self, call: &Call) -> bool {
        matches!(&call.callee, Callee::Procedure(name) if self.declaration(&name.text).is_some())
    }

    async fn call_as_command(&mut self, call: &'a Call) -> Flow {
        let is_update = matches!(&call.callee, Callee::Procedure(name) if name.text.starts_with("fetch"));
        if is_update || !matches!(call.callee, Callee::Procedure(_)) {
            self.step();
            for argument in &call.arguments {
                self.prepare(argument).await?;
            }
        }
        self.call(call).await.map(|_| ())
    }

    async fn assign(&mut self, target: &'a Target, operator: Option<BinaryOp>, value: &'a Expr) -> Flow {
        if let Some(DeclarationKind::Var { ghost: true, .. }) = self.declaration(&target.name.text) {
            let amount = self.value(value).await?;
            self.world.borrow_mut().add(&target.name.text, amount);
            return Ok(());
        }
        self.step();
        for part in target.index.as_deref().into_iter().chain([value]) {
            self.prepare(part).await?;
        }
        let place = self.place(target).await?;
        let old = match (&place, operator) {
            (Value::Cell(cell), Some(_)) => self.access(cell, Some).await?,
            (Value::Local(old), _) => *old,
            _ => 0,
        };
        let value = self.value(value).await?;
        let new = self.or_fault(operator.map_or(Some(value), |operator| apply(operator, old, value))).await?;
        match place {
            Value::Cell(cell) => _ = self.access(&cell, |_| Some(new)).await?,
            _ => *self.named(&target.name.text).unwrap() = Value::Local(new),
        }
        Ok(())
    }

    async fn count(&mut self, Binder { name, low, high }: &'a Binder, body: &'a Block) -> Flow {
        self.step();
        self.prepare(low).await?;
        self.prepare(high).await?;
        for index in self.value(low).await?..=self.value(high).await? {
            self.names.push((&name.text, Value::Local(index)));
            let goes_on = self.round(body).await;
            self.names.pop();
            if !goes_on? {
                break;
            }
        }
        Ok(())
    }

    async fn threads(&mut self, item: &'a Item) -> Flow {
        match &item.kind {
            ItemKind::Fork { name, body, .. } => {
                let child = self.fork(body).await;
                self.names.extend(name.iter().map(|name| (&*name.text, Value::Thread(child))));
            }
            ItemKind::Co(arms) => {
                let mut children = vec![];
                for arm in arms {
                    children.push(self.fork(arm).await);
                }
                self.join(&children).await;
            }
            ItemKind::Join(threads) => {
                let mut awaited = if threads.is_empty() { self.children.clone() } else { vec![] };
                for Target { name, index, .. } in threads {
                    if let Some(Value::Thread(child)) = self.named(&name.text) {
                        awaited.push(*child);
                    }
                    let index = match index {
                        Some(index) => Some(self.value(index).await?),
                        None => None,
                    };
                    let is_named = |thread: &&(&str, Option<i64>, Serial)| {
                        thread.0 == name.text && index.is_none_or(|_| thread.1 == index)
                    };
                    awaited
                        .extend(self.world.borrow().declared.iter().filter(is_named).map(|thread| thread.2));
                }
                self.join(&awaited).await;
            }
            ItemKind::Noncritical => loop {
                self.action().await;
                if self.world.borrow_mut().choose(2) == 0 {
                    break;
                }
            },
            ItemKind::Critical(body) => {
                let outer = self.names.len();
                self.inside(Some("critical".into()), body.as_ref()).await?;
                self.names.truncate(outer);
            }
            ItemKind::Labelled { label, body } => {
                let cell = self.declared.map(|(thread, index)| match index {
                    Some(index) => format!("{thread}[{index}]@{}", label.text),
                    None => format!("{thread}@{}", label.text),
                });
                self.inside(cell, Some(body)).await?;
            }
            other => unreachable!("{other:?} is not generated"),
        }
        Ok(())
    }

    async fn fork(&mut self, body: &'a Block) -> Serial {
        self.action().await;
        let child = self.child().start(body);
        self.children.push(child);
        child
    }

    async fn join(&mut self, threads: &[Serial]) {
        loop {
            self.action().await;
            if !threads.iter().any(|thread| self.world.borrow().running.contains(thread)) {
                return;
            }
        }
    }

    /// Counts the thread in `cell` while it runs the body, however it leaves that.
    async fn inside(&mut self, cell: Option<String>, body: Option<&'a Block>) -> Flow {
        let cell = cell.filter(|cell| !self.regions.contains(cell));
        cell.iter().for_each(|cell| self.world.borrow_mut().add(cell, 1));
        self.regions.extend(cell.clone());
        let result = match body {
            Some(body) => self.items(body).await,
            None => {
                self.action().await;
                Ok(())
            }
        };
        if let Some(cell) = cell {
            self.world.borrow_mut().add(&cell, -1);
            self.regions.pop();
        }
        result
    }
}
