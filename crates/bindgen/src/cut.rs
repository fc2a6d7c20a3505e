//! Makes a module smaller by giving up some of its work. Every call still gives the same answer, or else traps.
//!
//! What can no longer be reached is overwritten with zeros, which as code means "trap". So nothing moves,
//! and wasm-bindgen then drops the dead code.

use crate::Result;
use crate::linked::{Linked, Symbol};

/// The exports that are left out trap, and so does each function with one of the `marks` in its mangled name.
pub fn cut(module: &[u8], is_left_out: impl Fn(&str) -> bool, marks: &[String]) -> Result<Vec<u8>> {
    let linked = Linked::read(module)?;
    let mut traps = vec![false; linked.bodies.len()];
    for &(name, function) in &linked.exports {
        traps[function as usize] = is_left_out(name);
    }
    for mark in marks {
        let mut marked = linked.names.iter().filter(|(name, _)| name.contains(mark)).peekable();
        marked.peek().ok_or(format!("the module has no function like {mark}"))?;
        marked.for_each(|&(_, function)| traps[function as usize] = true);
    }
    spread(&linked, &mut traps);

    let mut kept = vec![true; module.len()];
    let data = linked.symbols.iter().filter_map(|symbol| match symbol {
        Symbol::Data(range) => Some(range.clone()),
        _ => None,
    });
    data.chain(linked.bodies.iter().flatten().map(|body| body.range()))
        .for_each(|range| kept[range].fill(false));
    keep_reachable(&linked, &traps, &mut kept);

    let mut smaller: Vec<u8> =
        module.iter().zip(kept).map(|(&byte, kept)| if kept { byte } else { 0 }).collect();
    linked.notes.iter().rev().for_each(|range| drop(smaller.drain(range.clone())));
    Ok(smaller)
}

/// Adds the functions that cannot return, because they always call one that traps.
fn spread(linked: &Linked, traps: &mut [bool]) {
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (function, body) in linked.bodies.iter().enumerate() {
            if !traps[function] && body.as_ref().is_some_and(|body| body.always_traps(traps)) {
                (traps[function], changed) = (true, true);
            }
        }
    }
}

fn keep_reachable(linked: &Linked, traps: &[bool], kept: &mut [bool]) {
    let mut seen = std::collections::HashSet::new();
    // wasm-bindgen numbers the casts that it finds. With all of them, it gives each the same number as in the whole module.
    let casts = linked.names.iter().filter(|(name, _)| name.contains("breaks_if_inlined"));
    let roots = linked.exports.iter().chain(casts);
    let mut waiting: Vec<_> = roots.map(|&(_, function)| Symbol::Function(function)).collect();
    while let Some(symbol) = waiting.pop() {
        let ranges = match &symbol {
            _ if !seen.insert(symbol.clone()) => continue,
            &Symbol::Function(function) if !traps[function as usize] => {
                linked.bodies[function as usize].iter().flat_map(|body| body.live(traps)).collect()
            }
            Symbol::Data(range) => vec![range.clone()],
            _ => continue,
        };
        for range in ranges {
            waiting.extend(linked.named_in(&range).cloned());
            kept[range].fill(true);
        }
    }
}
