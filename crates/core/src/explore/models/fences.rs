//! A smallest set of fences that makes a program as right under `tso` as it is under `accesses`.
//!
//! We write a fence into every gap between commands, and switch them all off. A run that fails shows which fences
//! would have stopped it, and every good set must hold one of those. So we switch on a smallest set that stops all
//! the runs seen so far, and search again (Abdulla et al., "Counter-example guided fence insertion under TSO", 2012).

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::weaker::in_model;
use crate::explore::{Answer, Exploration, Options, Run, Search};
use crate::semantics::{Action, Program, Rule, State, compile_with};
use crate::syntax::ast::{Block, ItemKind, MemoryModel};
use crate::syntax::{Edit, Fix, LineIndex};
use crate::words::{count, join, shorten};

/// The work that is enough for the locks of a course: about two seconds.
pub const FENCES_WORK: u64 = 50_000_000;
const MOST_FENCES: usize = 8;
const MOST_GAPS: usize = 400;

/// A place where a fence can be written.
struct Gap {
    edits: Vec<Edit>,
    /// "after line 7" or "before line 3".
    place: String,
    /// A gap after an assignment is the one that people expect.
    follows_a_write: bool,
}

/// `found` is the result of `program`, whose model is `tso`. The fix makes every row hold that holds under
/// `accesses`, and the fixed text has been searched in full. There is none if no row needs it, or `work` runs out.
pub fn fences(program: &Program, found: &Exploration, mut work: u64) -> Option<Fix> {
    if !matches!(program.code.model, MemoryModel::Tso { .. }) || found.failure().is_none() {
        return None;
    }
    let every_row: Vec<usize> = (0..found.rows.len()).collect();
    let ordered = search(&in_model(program, MemoryModel::Accesses)?, &every_row, false, &mut work)?;
    let wanted: Vec<usize> =
        every_row.into_iter().filter(|&row| ordered.rows[row].answer == Answer::Holds).collect();
    wanted.iter().find(|&&row| found.rows[row].answer == Answer::Fails)?;

    let gaps = gaps(program);
    let (all, switches) = with_every_fence(program, &gaps).filter(|_| gaps.len() <= MOST_GAPS)?;
    let mut stoppers: Vec<Vec<usize>> = vec![];
    loop {
        let chosen =
            (0..=MOST_FENCES).find_map(|size| hitting_set(&stoppers, &mut vec![], size, &mut work))?;
        let mut trial = all.clone();
        for (&position, gap) in &switches {
            Arc::make_mut(&mut trial.code).nodes[position as usize].fenced = chosen.contains(gap);
        }
        let mut would_stop = match search(&trial, &wanted, true, &mut work)?.failure() {
            Some(row) => fences_that_stop(&trial, row.run.as_ref()?, &switches),
            None => {
                let fix = fix(&gaps, &chosen);
                let fixed = compile_with(&fix.apply(&program.source.text), program.options.clone()).ok()?;
                if search(&fixed, &wanted, true, &mut work)?.result.is_good() {
                    return Some(fix);
                }
                (0..gaps.len()).collect()
            }
        };
        would_stop.retain(|gap| !chosen.contains(gap));
        would_stop.sort_by_key(|&gap| (!gaps[gap].follows_a_write, gap));
        stoppers.push(would_stop);
    }
}

/// The answers to some rows, unless `work` runs out.
fn search(program: &Program, rows: &[usize], until_one_fails: bool, work: &mut u64) -> Option<Exploration> {
    let mut search = Search::of_rows(program, Options::default(), rows, until_one_fails);
    loop {
        *work = work.checked_sub(Search::SLICE as u64)?;
        if let Some(found) = search.advance(program, Search::SLICE) {
            return Some(found);
        }
    }
}

/// Adds at most `size` gaps to `chosen`, so that it holds one of each set.
fn hitting_set(
    sets: &[Vec<usize>],
    chosen: &mut Vec<usize>,
    size: usize,
    work: &mut u64,
) -> Option<Vec<usize>> {
    *work = work.checked_sub(1 + sets.len() as u64)?;
    let missed =
        sets.iter().filter(|set| !set.iter().any(|gap| chosen.contains(gap))).min_by_key(|set| set.len());
    let Some(missed) = missed else { return Some(chosen.clone()) };
    missed.iter().filter(|_| size > 0).find_map(|&gap| {
        chosen.push(gap);
        let found = hitting_set(sets, chosen, size - 1, work);
        chosen.pop();
        found
    })
}

/// The fences after which a thread goes on while its buffer still holds a write.
fn fences_that_stop(program: &Program, run: &Run, switches: &BTreeMap<u32, usize>) -> Vec<usize> {
    let (mut state, mut stopping) = (State::new(program), BTreeSet::new());
    let mut just_passed = BTreeMap::<_, Vec<usize>>::new();
    let turns = run.stem.iter().chain(&run.cycle).chain(&run.cycle);
    for &turn in turns {
        let is_buffered = !state.pool[&turn.thread].buffer.is_empty();
        let step = state.step(program, turn).expect("the run has been replayed");
        if turn.action == Action::Flush {
            continue;
        }
        let (passed, gap) = (just_passed.entry(turn.thread).or_default(), switches.get(&step.position));
        passed.extend(gap);
        // A fence's own step matters only if it moves the thread to a label or into a critical section.
        if gap.is_none() || !step.writes.is_empty() {
            stopping.extend(passed.drain(..).filter(|_| is_buffered));
        }
    }
    stopping.into_iter().collect()
}

/// The program with a fence in every gap, and the gap of each of those fences' nodes.
fn with_every_fence(program: &Program, gaps: &[Gap]) -> Option<(Program, BTreeMap<u32, usize>)> {
    let edits =
        gaps.iter().enumerate().flat_map(|(number, gap)| gap.edits.iter().map(move |edit| (number, edit)));
    let mut edits: Vec<(usize, &Edit)> = edits.collect();
    edits.sort_by_key(|(_, edit)| edit.span.start);
    let (mut text, mut copied, mut offsets) = (String::new(), 0, BTreeMap::new());
    for (gap, edit) in edits {
        text += &program.source.text
            [std::mem::replace(&mut copied, edit.span.start as usize)..edit.span.start as usize];
        offsets.extend(edit.text.find("fence").map(|offset| ((text.len() + offset) as u32, gap)));
        text += &edit.text;
    }
    let all = compile_with(&(text + &program.source.text[copied..]), program.options.clone()).ok()?;
    let fences = (0..).zip(&all.code.nodes).filter(|(_, node)| node.rule == Some(Rule::Fence));
    let switches =
        fences.filter_map(|(position, node)| Some((position, *offsets.get(&node.span.start)?))).collect();
    Some((all, switches))
}

fn fix(gaps: &[Gap], chosen: &[usize]) -> Fix {
    let mut chosen = chosen.to_vec();
    chosen.sort_by_key(|&gap| (gaps[gap].edits[0].span.start, gap));
    let chosen: Vec<&Gap> = chosen.iter().map(|&gap| &gaps[gap]).collect();
    let mut edits: Vec<Edit> = chosen.iter().flat_map(|gap| gap.edits.clone()).collect();
    edits.sort_by_key(|edit| edit.span.start);
    let places = join(&chosen.iter().map(|gap| gap.place.clone()).collect::<Vec<_>>(), " and ");
    let fences = if chosen.len() == 1 { "a fence".into() } else { count(chosen.len() as u64, "fence") };
    Fix { label: format!("Add {fences} {places}"), edits }
}

fn gaps(program: &Program) -> Vec<Gap> {
    let (lines, mut gaps) = (LineIndex::new(&program.source.text), vec![]);
    program.source.ast.bodies().for_each(|body| add_gaps(program, &lines, body, true, &mut gaps));
    gaps
}

/// The gaps before each command of a block and after its last one. `is_list` says that it can take more commands
/// even without brackets.
fn add_gaps(program: &Program, lines: &LineIndex, block: &Block, is_list: bool, gaps: &mut Vec<Gap>) {
    let (text, mut follows_a_write) = (&program.source.text, false);
    let line_break = if text.contains("\r\n") { "\r\n" } else { "\n" };
    for (index, item) in block.items.iter().enumerate() {
        let (start, end) = (item.span.start, item.span.end);
        let indent = &text[lines.line_start(lines.line(start)) as usize..start as usize];
        let has_own_line = indent.trim().is_empty();
        let before = match has_own_line {
            true => Edit::insert(start - indent.len() as u32, format!("{indent}fence{line_break}")),
            false => Edit::insert(start, "fence; "),
        };
        let has_room = block.bracketed || is_list || block.items.len() > 1;
        let writes = matches!(item.kind, ItemKind::Assign { .. });
        if has_room && !item.is_assertion() {
            let place = match index.checked_sub(1) {
                Some(earlier) if has_own_line => {
                    format!("after line {}", lines.line(block.items[earlier].span.end - 1))
                }
                _ => format!(
                    "before `{}` on line {}",
                    shorten(&program.one_line(item.span), 24),
                    lines.line(start)
                ),
            };
            gaps.push(Gap { edits: vec![before], place, follows_a_write });
        }
        match &item.kind {
            ItemKind::Atomic(_) | ItemKind::Ghost(_) => {}
            _ => item.bodies().into_iter().for_each(|body| add_gaps(program, lines, body, false, gaps)),
        }
        if writes && index + 1 == block.items.len() {
            let (line, next_line) = (lines.line(end), lines.line_start(lines.line(end) + 1));
            let rest = &text[end as usize..next_line as usize];
            let ends_its_line = rest.trim_start_matches([' ', '\t', ';']).starts_with(['\n', '\r']);
            let inline = format!("after `{}` on line {line}", shorten(&program.one_line(item.span), 24));
            let (edits, place) = match has_room {
                true if has_own_line && ends_its_line => (
                    vec![Edit::insert(next_line, format!("{indent}fence{line_break}"))],
                    format!("after line {line}"),
                ),
                true => (vec![Edit::insert(end, "; fence")], inline),
                false => (vec![Edit::insert(start, "{ "), Edit::insert(end, "; fence }")], inline),
            };
            gaps.push(Gap { edits, place, follows_a_write: true });
        }
        follows_a_write = writes;
    }
}
