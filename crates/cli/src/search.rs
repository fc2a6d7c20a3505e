//! The explorer, with progress on a terminal and within the memory that the process may use.

use std::fs;
use std::time::{Duration, Instant};

use busywait_core::explore::{Exploration, Options, Search};
use busywait_core::semantics::Program;
use indicatif::{HumanCount, ProgressBar};

/// About 20 ms.
const SLICE: usize = 1_000_000;
const QUIET: Duration = Duration::from_millis(400);

pub fn search(name: &str, program: &Program, mut options: Options) -> Exploration {
    if let Some(limit) = memory_limit() {
        // The rest is for the program, the counterexample and tables that are being copied as they grow.
        options.max_bytes = options.max_bytes.min(limit / 2);
    }
    let (mut search, start, mut spinner) = (Search::new(program, options), Instant::now(), None);
    loop {
        if let Some(exploration) = search.advance(program, SLICE) {
            spinner.iter().for_each(ProgressBar::finish_and_clear);
            return exploration;
        }
        if start.elapsed() > QUIET {
            let spinner = spinner.get_or_insert_with(ProgressBar::new_spinner);
            let (states, seconds) = (HumanCount(search.states() as u64), start.elapsed().as_secs());
            spinner.set_message(format!("{name}: {states} states in {seconds} s"));
            spinner.tick();
        }
    }
}

/// What `ulimit` or a container allows, where Linux tells.
fn memory_limit() -> Option<usize> {
    let limits = fs::read_to_string("/proc/self/limits").unwrap_or_default();
    let ulimits = limits.lines().filter_map(|line| {
        line.strip_prefix("Max address space")
            .or(line.strip_prefix("Max data size"))?
            .split_whitespace()
            .next()
    });
    let container = fs::read_to_string("/sys/fs/cgroup/memory.max").unwrap_or_default();
    ulimits.chain([container.trim()]).filter_map(|limit| limit.parse().ok()).min()
}
