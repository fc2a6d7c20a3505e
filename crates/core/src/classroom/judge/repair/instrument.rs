//! Questions about how often commands run, put to the explorer by rewriting a copy of the program.

use crate::classroom::judge::search;
use crate::explore::{Exploration, Options, Truth};
use crate::semantics::{Program, compile};
use crate::syntax::ast::{Block, Call, Callee, DeclarationKind, Item, ItemKind};
use crate::syntax::{Span, parse, print};

/// The least and the most times that a command runs, over the runs that end without a fault.
#[derive(Clone, Copy)]
pub struct Times {
    pub least: u32,
    pub most: u32,
}

/// Counts each command up to its cap. The inner answer is `None` if no run ends without a fault.
pub fn count_executions(program: &Program, counted: &[(Span, u32)]) -> Option<Option<Vec<Times>>> {
    let (mut name, printed) = (String::from("times"), print(&program.source.ast));
    while printed.contains(&name) {
        name.push('_');
    }
    let counters: String = counted
        .iter()
        .enumerate()
        .map(|(index, (_, cap))| format!("var {name}{index}: 0..{cap} = 0\n"))
        .collect();
    let count = |item: &Item| {
        let index = counted.iter().position(|(span, _)| *span == item.span)?;
        Some(beside(item, &format!("{name}{index} += {name}{index} < {} ? 1 : 0", counted[index].1)))
    };
    let options = Options { final_memories: true, cycles_only: true, ..Options::default() };
    let found = search_changed(program, &counters, &count, options).filter(|found| found.limit.is_none())?;
    let finals = found.finals.filter(|finals| finals.listed.len() == finals.count)?.listed;
    let times = |index: usize| {
        let counts = || finals.iter().map(|last| last.memory[index] as u32);
        Some(Times { least: counts().min()?, most: counts().max()? })
    };
    Some(if finals.is_empty() { None } else { (0..counted.len()).map(times).collect() })
}

/// Whether some run reaches the command, or else faults.
pub fn is_reached(program: &Program, span: Span) -> Option<bool> {
    let trap = |item: &Item| (item.span == span).then(|| beside(item, "assert false"));
    Some(search_changed(program, "", &trap, Options::default())?.result == Truth::Faults)
}

/// Whether every fair infinite run runs the command again and again.
pub fn recurs(program: &Program, span: Span) -> Option<bool> {
    let only_progress = |item: &Item| match item.kind {
        _ if item.span == span => Some(beside(item, "progress")),
        ItemKind::Progress => Some(commands("assert true")),
        _ => None,
    };
    Some(search_changed(program, "", &only_progress, Options::default())?.result.is_good())
}

fn commands(text: &str) -> Vec<Item> {
    parse(text).ast.main.items
}

/// The command, and others that run whenever it does: in the same step, where that can be.
fn beside(item: &Item, others: &str) -> Vec<Item> {
    let (own, others) = (vec![item.clone()], commands(others));
    let atomic =
        |items| vec![Item { kind: ItemKind::Atomic(Block { items, ..Block::default() }), span: item.span }];
    match item.kind {
        ItemKind::Exit => atomic([others, own].concat()),
        ItemKind::Break | ItemKind::Continue | ItemKind::Return(_) | ItemKind::LoopSkip => {
            [others, own].concat()
        }
        ItemKind::Call(Call { callee: Callee::Procedure(_), .. })
        | ItemKind::Let { .. }
        | ItemKind::Join(_)
        | ItemKind::Noncritical
        | ItemKind::Critical(None)
        | ItemKind::Fence => [own, others].concat(),
        ItemKind::Atomic(_) => atomic([own, others].concat()),
        _ if item.bodies().is_empty() => atomic([own, others].concat()),
        _ => [others, own].concat(),
    }
}

/// Gives the commands that take a command's place.
type Change<'a> = &'a dyn Fn(&Item) -> Option<Vec<Item>>;

fn search_changed(
    program: &Program,
    declarations: &str,
    change: Change,
    options: Options,
) -> Option<Exploration> {
    let mut ast = program.source.ast.clone();
    for declaration in &mut ast.declarations {
        if let DeclarationKind::Proc { body, .. } | DeclarationKind::Thread { body, .. } =
            &mut declaration.kind
        {
            rewrite(body, change);
        }
    }
    rewrite(&mut ast.main, change);
    search(&compile(&format!("{declarations}{}\nskip", print(&ast))).ok()?, options)
}

fn rewrite(block: &mut Block, change: Change) {
    for mut item in std::mem::take(&mut block.items) {
        item.bodies_mut().into_iter().for_each(|body| rewrite(body, change));
        match change(&item) {
            Some(items) => block.items.extend(items),
            None if matches!(item.kind, ItemKind::Assertion(_) | ItemKind::MemoryAssertion(_)) => {}
            None => block.items.push(item),
        }
    }
}
