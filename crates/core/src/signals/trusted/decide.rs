//! The verdict: complete the views, then check their loops.

use super::budget::{Budget, Limit};
use super::loops::{Unjustified, unjustified};
use super::relevant::{Reduced, reduce};
use super::rules::{Breach, Halt};
use super::views::{Halted, ViewId, Views};
use crate::semantics::Program;

/// What one set of views may store. There are at most two at a time.
pub const BYTES: u64 = 300 << 20;

pub enum Finding {
    Proved,
    /// With the view whose step breaks the rule. There is none if the initial memory does.
    Breach(Breach, Option<ViewId>),
    /// In the order in which the views reached them.
    Unjustified(Vec<Unjustified>),
    Unknown(Limit),
}

pub struct Decision<'a> {
    pub finding: Finding,
    pub views: &'a Views<'a>,
    /// Present if the views are those of a reduced program.
    pub reduced: Option<&'a Reduced>,
}

#[derive(Clone, Copy)]
pub struct Effort {
    /// The work after which to start again without the variables that do not matter.
    pub restart: u64,
    pub work: u64,
}

/// The views borrow from this call, so `report` turns the decision into what the caller keeps.
pub fn decide<T>(program: &Program, effort: Effort, report: impl FnOnce(Decision) -> T) -> T {
    let budget = Budget::new(effort.work, BYTES);
    let mut views = Views::new(program, &budget);
    if let Some(finding) = conclude(&mut views, effort.restart) {
        return report(Decision { finding, views: &views, reduced: None });
    }
    let Some(reduced) = reduce(program) else {
        return report(Decision { finding: finish(&mut views), views: &views, reduced: None });
    };
    let budget = Budget::new(effort.work, BYTES);
    let mut fewer = Views::new(&reduced.program, &budget);
    let finding = finish(&mut fewer);
    // A program that ends only by a fault in a dropped variable has a proof that the reduced one lacks.
    if matches!(finding, Finding::Breach(..) | Finding::Unjustified(_)) {
        match conclude(&mut views, effort.work / 16) {
            None | Some(Finding::Unknown(_)) => {}
            Some(finding) => return report(Decision { finding, views: &views, reduced: None }),
        }
    }
    report(Decision { finding, views: &fewer, reduced: Some(&reduced) })
}

fn finish(views: &mut Views) -> Finding {
    conclude(views, u64::MAX).unwrap_or(Finding::Unknown(Limit::Work))
}

/// `None` if the views are not complete after `pause` work.
fn conclude(views: &mut Views, pause: u64) -> Option<Finding> {
    let loops = match views.grow(pause) {
        Ok(false) => return None,
        Ok(true) => unjustified(views).map_err(|halt| Halted { halt, view: None }),
        Err(halted) => Err(halted),
    };
    Some(match loops {
        Ok(loops) if loops.is_empty() => Finding::Proved,
        Ok(loops) => Finding::Unjustified(loops),
        Err(Halted { halt: Halt::Breach(breach), view }) => Finding::Breach(breach, view),
        Err(Halted { halt: Halt::Limit(limit), .. }) => Finding::Unknown(limit),
    })
}
