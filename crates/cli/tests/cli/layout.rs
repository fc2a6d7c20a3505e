//! The repository is as its manual says.

use std::fs;

use crate::{files, manual, repository};

/// The addresses of a page's links, inline or by label, that lead to a file.
fn relative_links(page: &str) -> Vec<&str> {
    let inline = page.split("](").skip(1).filter_map(|rest| rest.split(')').next());
    let labelled =
        page.lines().filter_map(|line| line.strip_prefix('[')?.split_once("]: ")?.1.split(' ').next());
    inline.chain(labelled).filter(|address| !address.contains("://")).collect()
}

fn has_heading(page: &str, anchor: &str) -> bool {
    let mut headings = page.lines().filter_map(|line| line.strip_prefix('#'));
    headings.any(|heading| heading.trim_start_matches(['#', ' ']).to_lowercase().replace(' ', "-") == anchor)
}

#[test]
fn the_manuals_links_lead_somewhere() {
    let mut checked = 0;
    for page in manual() {
        for address in relative_links(&fs::read_to_string(&page).unwrap()) {
            let (file, anchor) = address.split_once('#').unwrap_or((address, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let is_there = target.exists()
                && (anchor.is_empty() || has_heading(&fs::read_to_string(&target).unwrap(), anchor));
            assert!(is_there, "{}: {address}", page.display());
            checked += 1;
        }
    }
    assert!(checked > 50);
}

#[test]
fn each_module_of_the_core_uses_only_those_above_it() {
    let core = repository().join("crates/core/src");
    let root = fs::read_to_string(core.join("lib.rs")).unwrap();
    let modules: Vec<_> =
        root.lines().filter_map(|line| line.strip_prefix("pub mod ")?.strip_suffix(';')).collect();
    assert!(modules.contains(&"signals"));
    let sources = files(&core, "rs");
    for (index, &module) in modules.iter().enumerate() {
        // The signal check is tested against the explorer, so it may not lean on it.
        let forbidden =
            [&modules[index + 1..], if module == "signals" { &["explore"] } else { &[] }].concat();
        for path in sources.iter().filter(|path| path.with_extension("").starts_with(core.join(module))) {
            let source = fs::read_to_string(path).unwrap();
            for other in &forbidden {
                assert!(!source.contains(&format!("crate::{other}")), "{} uses {other}", path.display());
            }
        }
    }
}
