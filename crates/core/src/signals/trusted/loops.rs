//! A thread may go round a cycle of views for ever only while it waits for a signal below all that it owes.
//!
//! That rules out a fair infinite run. Each thread that runs for ever passes again and again through a
//! waiting view. Of the signals so waited for, take one of least level. Whenever it is unset some thread
//! owes it, so one that runs for ever owes it again and again at that level, and waits for a lower one.

use super::budget::Limit;
use super::meaning::{Level, Ranked};
use super::rules::{Halt, Premise};
use super::views::{ViewId, Views};

/// Strongly connected views of one thread, with an own step among them and none that is waiting.
pub struct Unjustified {
    pub views: Vec<ViewId>,
    /// The least signal owed in any of them, and where.
    pub low: Option<(Ranked, ViewId)>,
}

/// All the unjustified loops among complete views.
pub fn unjustified(views: &Views) -> Result<Vec<Unjustified>, Halt> {
    let mut search = Components::new(views);
    let mut open = search.cycles(0..views.views.count())?;
    let mut found = vec![];
    while let Some(component) = open.pop() {
        let low = least_owed(views, &component)?;
        let low_level = low.map(|((level, _), _)| level);
        let rest: Vec<_> =
            component.iter().copied().filter(|&view| !is_waiting(views, view, low_level)).collect();
        if rest.len() == component.len() && Premise::LoopsWait.applies() {
            found.push(Unjustified { views: component, low });
        } else if rest.len() < component.len() && Premise::RemainderWaitsToo.applies() {
            open.extend(search.cycles(rest.into_iter())?);
        }
    }
    found.sort_by_cached_key(|unjustified| unjustified.views.iter().min().copied());
    Ok(found)
}

fn least_owed(views: &Views, component: &[ViewId]) -> Result<Option<(Ranked, ViewId)>, Halt> {
    let mut least = None;
    for &view in component {
        let owed = views.signals.lowest(&views.private(view).owed, views.memory(view))?;
        least = least.into_iter().chain(owed.map(|owed| (owed, view))).min();
    }
    Ok(least)
}

fn is_waiting(views: &Views, view: ViewId, low: Option<Level>) -> bool {
    let is_below =
        |level, low| if Premise::WaitsStrictlyBelow.applies() { level < low } else { level <= low };
    views.site(view).reading.lowest.is_some_and(|(level, _)| low.is_none_or(|low| is_below(level, low)))
}

/// Gabow's search for strongly connected components, without recursion.
pub struct Components<'a> {
    views: &'a Views<'a>,
    /// For each view, its place on the path, or one of the two constants.
    marks: Vec<u32>,
}

const OUTSIDE: u32 = u32::MAX;
const UNSEEN: u32 = u32::MAX - 1;

enum Task {
    Enter(ViewId),
    Leave(ViewId),
}

impl<'a> Components<'a> {
    pub fn new(views: &'a Views<'a>) -> Self {
        Self { views, marks: vec![OUTSIDE; views.views.count() as usize] }
    }

    /// The components of the graph on `among` that hold an own step.
    pub fn cycles(&mut self, among: impl Iterator<Item = ViewId> + Clone) -> Result<Vec<Vec<ViewId>>, Limit> {
        let (views, marks) = (self.views, &mut self.marks);
        among.clone().for_each(|view| marks[view as usize] = UNSEEN);
        let mut tasks: Vec<Task> = among.map(Task::Enter).collect();
        let (mut path, mut roots, mut cycles, mut most_tasks) = (vec![], vec![], vec![], tasks.len());
        while let Some(task) = tasks.pop() {
            match task {
                Task::Enter(view) if marks[view as usize] == UNSEEN => {
                    marks[view as usize] = path.len() as u32;
                    roots.push(path.len() as u32);
                    path.push(view);
                    tasks.push(Task::Leave(view));
                    tasks.extend(views.own_steps(view).iter().copied().map(Task::Enter));
                    tasks.extend(views.interferences(view).map(|(_, next)| Task::Enter(next)));
                    views.signals.budget.spend(8 + 8 * views.site(view).effects.len())?;
                    views.signals.budget.store(16 * tasks.len().saturating_sub(most_tasks))?;
                    most_tasks = most_tasks.max(tasks.len());
                }
                Task::Enter(view) => while roots.pop_if(|root| *root > marks[view as usize]).is_some() {},
                Task::Leave(view) => {
                    let Some(root) = roots.pop_if(|root| *root == marks[view as usize]) else { continue };
                    let component = &path[root as usize..];
                    let is_inside = |next: &ViewId| (root..UNSEEN).contains(&marks[*next as usize]);
                    if component.iter().any(|&view| views.own_steps(view).iter().any(is_inside)) {
                        cycles.push(component.to_vec());
                    }
                    path.drain(root as usize..).for_each(|view| marks[view as usize] = OUTSIDE);
                }
            }
        }
        Ok(cycles)
    }
}
