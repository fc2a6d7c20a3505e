//! The graph of complete views without its `progress` steps, and its strongly connected components.

use crate::signals::views::budget::{Budget, Exhausted};
use crate::signals::views::closure::{ViewId, Views};

pub struct Graph {
    /// For each view, where its own steps start in `targets`, and where its interferences do.
    starts: Vec<(u32, u32)>,
    targets: Vec<ViewId>,
}

impl Graph {
    pub fn of(views: &Views) -> Result<Self, Exhausted> {
        let (mut starts, mut targets) = (Vec::with_capacity(views.views.count() as usize + 1), vec![]);
        for view in 0..views.views.count() {
            views.signals.budget.spend(4 + 6 * views.site(view).effects.len())?;
            let own = targets.len() as u32;
            targets.extend(views.own_steps(view));
            starts.push((own, targets.len() as u32));
            targets.extend(views.interferences(view).map(|(_, next)| next));
        }
        starts.push((targets.len() as u32, 0));
        Ok(Self { starts, targets })
    }

    pub fn views(&self) -> Vec<ViewId> {
        (0..self.starts.len() as ViewId - 1).collect()
    }

    pub fn edges(&self, view: ViewId) -> &[ViewId] {
        &self.targets[self.starts[view as usize].0 as usize..self.starts[view as usize + 1].0 as usize]
    }

    fn own_steps(&self, view: ViewId) -> &[ViewId] {
        let (own, others) = self.starts[view as usize];
        &self.targets[own as usize..others as usize]
    }
}

/// Gabow's search for strongly connected components, without recursion.
pub struct Components<'a> {
    graph: &'a Graph,
    budget: &'a Budget,
    /// For each view, its place on the path, or one of the two constants.
    marks: Vec<u32>,
}

const OUTSIDE: u32 = u32::MAX;
const UNSEEN: u32 = u32::MAX - 1;

impl<'a> Components<'a> {
    pub fn new(graph: &'a Graph, budget: &'a Budget) -> Self {
        Self { graph, budget, marks: vec![OUTSIDE; graph.starts.len()] }
    }

    /// The components of the graph on `among` in which the thread itself can go round.
    pub fn loops(&mut self, among: &[ViewId]) -> Result<Vec<Vec<ViewId>>, Exhausted> {
        let mut loops = vec![];
        self.for_each(among, |component, is_loop| loops.extend(is_loop.then(|| component.to_vec())))?;
        Ok(loops)
    }

    /// Visits every component, each after those that it leads to, and says whether it holds an own step.
    pub fn for_each(
        &mut self,
        among: &[ViewId],
        mut visit: impl FnMut(&[ViewId], bool),
    ) -> Result<(), Exhausted> {
        let Self { graph, budget, marks } = self;
        among.iter().for_each(|&view| marks[view as usize] = UNSEEN);
        let (mut path, mut roots) = (vec![], vec![]);
        let mut stack = vec![(None, among.iter())];
        while let Some((from, edges)) = stack.last_mut() {
            match (edges.next(), *from) {
                (Some(&view), _) if marks[view as usize] == UNSEEN => {
                    budget.spend(4 + 2 * graph.edges(view).len())?;
                    marks[view as usize] = path.len() as u32;
                    roots.push(path.len() as u32);
                    path.push(view);
                    stack.push((Some(view), graph.edges(view).iter()));
                }
                (Some(&view), _) => while roots.pop_if(|root| *root > marks[view as usize]).is_some() {},
                (None, None) => break,
                (None, Some(view)) => {
                    stack.pop();
                    let Some(root) = roots.pop_if(|root| *root == marks[view as usize]) else { continue };
                    let component = &path[root as usize..];
                    let is_inside = |next: &ViewId| (root..UNSEEN).contains(&marks[*next as usize]);
                    visit(
                        component,
                        component.iter().any(|&view| graph.own_steps(view).iter().any(is_inside)),
                    );
                    path.drain(root as usize..).for_each(|view| marks[view as usize] = OUTSIDE);
                }
            }
        }
        Ok(())
    }
}
