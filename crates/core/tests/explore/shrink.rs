//! Makes a failing random program as small as it can, so that a person can read it.

use std::panic::{AssertUnwindSafe, catch_unwind};

use busywait_core::semantics::{Program, compile};
use busywait_core::syntax::ast::Block;
use busywait_core::syntax::{Span, parse};

/// Runs a test, which panics if it fails. If so, it fails again on the smallest program that it finds.
pub fn checked<T>(source: &str, test: impl Fn(&Program) -> T) -> T {
    let program = super::program(source);
    catch_unwind(AssertUnwindSafe(|| test(&program))).unwrap_or_else(|_| {
        let small = shrink(source, |program| catch_unwind(AssertUnwindSafe(|| test(program))).is_err());
        println!("=== The test fails on this program, after shrinking:\n{small}");
        test(&super::program(&small));
        unreachable!("the test failed on it before")
    })
}

/// Deletes a declaration or a command, or keeps only a command's body, for as long as the program still fails.
pub fn shrink(source: &str, fails: impl Fn(&Program) -> bool) -> String {
    let mut source = source.to_owned();
    loop {
        let (ast, mut cuts) = (parse(&source).ast, vec![]);
        cuts.extend(ast.declarations.iter().map(|declaration| (declaration.span, "")));
        ast.bodies().for_each(|body| add_cuts(&source, body, &mut cuts));
        let cut = |(span, new): (Span, &str)| {
            [&source[..span.start as usize], new, &source[span.end as usize..]].concat()
        };
        let mut smaller = cuts.into_iter().map(cut).filter(|text| text.len() < source.len());
        match smaller.find(|text| compile(text).is_ok_and(|program| fails(&program))) {
            Some(text) => source = text,
            None => return source.lines().filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n"),
        }
    }
}

fn add_cuts<'a>(source: &'a str, block: &Block, cuts: &mut Vec<(Span, &'a str)>) {
    for (index, item) in block.items.iter().enumerate() {
        let with_separator = match (block.items.get(index + 1), index.checked_sub(1)) {
            (Some(next), _) => Span { end: next.span.start, ..item.span },
            (None, Some(before)) => Span { start: block.items[before].span.end, ..item.span },
            (None, None) => item.span,
        };
        cuts.extend([(with_separator, ""), (item.span, "skip")]);
        for body in item.bodies().into_iter().filter(|body| !body.items.is_empty()) {
            let inside = body.items[0].span.to(body.items[body.items.len() - 1].span);
            cuts.push((item.span, &source[inside.range()]));
            add_cuts(source, body, cuts);
        }
    }
}

#[test]
fn a_failing_program_loses_all_that_the_failure_does_not_need() {
    let source = "var x: 0..1 = 0\nvar f = false\nfork { f := true; await f }\nwhile !f { if x == 0 { x := x + 2 }; f := !f }";
    let faults = |program: &Program| super::naive::search(program, 1_000).fault.is_some();
    assert_eq!(shrink(source, faults), "var x: 0..1 = 0\nx := x + 2");
}
