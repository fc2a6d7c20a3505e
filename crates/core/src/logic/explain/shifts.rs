//! Why a view shift does not hold.

use crate::logic::bundle::Bundle;
use crate::logic::kernel::{Assertion, Obstacle, view_shift};
use crate::words::count;

/// A clause that says what the shift would have to do. `from ⇛ to` must not hold.
pub fn why_no_shift(from: &Assertion, to: &Assertion) -> String {
    let only = |number: u64, noun| match number {
        0 => format!("no {noun}"),
        _ => format!("only {}", count(number, noun)),
    };
    let credits = from.credits().abs_diff(to.credits());
    let [owed_before, owed_after] = [from, to].map(|assertion| Bundle::total(assertion).obligations);
    let obligations = owed_before.abs_diff(owed_after);
    match view_shift(from, to).expect_err("the shift does not hold") {
        Obstacle::False => "it claims `false` at a place that the thread can reach".to_owned(),
        Obstacle::Chunks if from.chunks().is_empty() => {
            "an `obs` would appear where there was none".to_owned()
        }
        Obstacle::Chunks => {
            format!("{} would become {}", count(from.chunks().len() as u64, "`obs` chunk"), to.chunks().len())
        }
        Obstacle::Balance if owed_after >= owed_before => {
            format!("{} would appear with {}", count(credits, "credit"), only(obligations, "new obligation"))
        }
        Obstacle::Balance if to.credits() <= from.credits() => {
            format!(
                "{} would disappear with {} cancelled",
                count(obligations, "obligation"),
                only(credits, "credit")
            )
        }
        Obstacle::Balance => {
            format!(
                "{} would disappear and {} would appear",
                count(obligations, "obligation"),
                count(credits, "credit")
            )
        }
    }
}

/// The fact about view shifts that the shift would break.
pub fn rule_of_shifts(obstacle: Obstacle) -> &'static str {
    match obstacle {
        Obstacle::False => "`false` holds only after `exit` or `loop skip`, which never finish.",
        Obstacle::Chunks => "No view shift makes or splits an `obs` chunk. Only a fork splits one.",
        Obstacle::Balance => {
            "VS-ObCredIntro makes or cancels an obligation and a credit only as a pair. \
             VS-SemImp may forget credits, but cannot change the number in an `obs`."
        }
    }
}
