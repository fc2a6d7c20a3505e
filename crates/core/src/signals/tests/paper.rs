//! One theory: the paper's obligation is the special case `signal exit`.

use super::{NEVER_RESTART, case, is_proved, program};
use crate::logic::{self, Mode};

/// Every program of `nodes` nodes, with `@` where a fork may say `owing exit`.
fn programs(nodes: usize) -> Vec<String> {
    if nodes == 1 {
        return vec!["exit".into(), "loop skip".into()];
    }
    let mut all: Vec<String> = programs(nodes - 1).iter().map(|body| format!("fork @{{ {body} }}")).collect();
    for left in 1..nodes - 1 {
        for first in programs(left) {
            all.extend(programs(nodes - 1 - left).iter().map(|second| format!("{{ {first}; {second} }}")));
        }
    }
    all
}

/// Whether `signal exit` proves it, with `owing exit` at some choice of the forks.
fn has_signal_proof(template: &str) -> bool {
    let parts: Vec<&str> = template.split('@').collect();
    (0..1 << (parts.len() - 1)).any(|choice| {
        let owing = |fork: usize| if choice >> fork & 1 == 1 { "owing exit " } else { "" };
        let body: String = parts.iter().enumerate().flat_map(|(fork, part)| [*part, owing(fork)]).collect();
        is_proved(&program(&format!("signal exit\n{body}")), NEVER_RESTART)
    })
}

#[test]
fn the_papers_example_is_proved_by_handing_exit_to_the_child() {
    assert!(is_proved(&program(&case("exit-as-signal")), NEVER_RESTART));
    assert!(!is_proved(&program("signal exit\nfork exit; loop skip"), NEVER_RESTART));
}

/// Each of these programs has an `exit` or a `loop skip` that some thread reaches, so none needs the
/// other way to terminate, which is to have no signal and no loop.
#[test]
fn the_papers_logic_and_signal_exit_prove_the_same_programs() {
    let mut proved = 0;
    for template in (1..=8).flat_map(programs) {
        let by_logic = logic::check(&program(&template.replace('@', "")), Mode::Default).result.is_proved();
        assert_eq!(has_signal_proof(&template), by_logic, "{template}");
        proved += usize::from(by_logic);
    }
    assert_eq!(proved, 1 + 1 + 3 + 8 + 24 + 73 + 232 + 748);
}
