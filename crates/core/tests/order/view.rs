//! The drawing, the words and the DOT file.

use std::io::Write;
use std::process::{Command, Stdio};

use busywait_core::run::{Mode, Run};
use busywait_core::semantics::Scheduler;
use busywait_core::view::order::{Membership, OrderRequest, OrderShape, OrderView, PrefixChoice, dot};
use fastrand::Rng;

use crate::generate::runs;
use crate::{EXAMPLE, guided, program};

fn choosing(choices: &[PrefixChoice]) -> OrderRequest {
    OrderRequest { choices: choices.into(), ..OrderRequest::default() }
}

fn at_stage(number: usize) -> OrderRequest {
    OrderRequest { stage: Some(number), ..OrderRequest::default() }
}

#[test]
fn a_drawing_accounts_for_every_node_of_its_threads_and_hides_no_leaf() {
    let mut rng = Rng::with_seed(8);
    let (mut folds, mut paged) = (0, 0);
    for (source, run) in runs(8, 600, 90, 600) {
        // These may name nodes that do not exist, as they do after Back.
        let mut place = || (rng.usize(..6), rng.usize(..30));
        let (added, removed) = (place(), place());
        let choices = [PrefixChoice::Add(added.0, added.1), PrefixChoice::Remove(removed.0, removed.1)];
        let request = if rng.bool() { choosing(&choices) } else { at_stage(rng.usize(..7)) };
        let (view, graph) = (OrderView::of(&run, &request).unwrap(), run.order_graph().unwrap());
        let rows = &view.drawing.rows;
        for row in rows {
            let mut next = 0;
            for node in &row.nodes {
                assert_eq!(node.index, next, "{source}");
                assert!(node.shape != OrderShape::Fold || node.membership != Membership::Leaf, "{source}");
                folds += usize::from(node.shape == OrderShape::Fold);
                next += node.count;
            }
            assert_eq!(next, graph.lanes()[row.lane].nodes.len(), "{source}");
            let fork = row
                .parent
                .map(|above| (rows[above].lane, &rows[above].nodes[row.column - 1 - rows[above].column]));
            let expected = graph.lanes()[row.lane].parent.map(|fork| (fork.lane, fork.index, 1));
            assert_eq!(fork.map(|(lane, node)| (lane, node.index, node.count)), expected, "{source}");
        }
        paged += usize::from(view.drawing.pages > 1);
        assert!(view.drawing.pages > 1 || rows.len() == graph.lanes().len(), "{source}");
    }
    assert!(folds > 100 && paged > 3, "{folds} folds, {paged} with pages");
}

#[test]
fn a_hundred_thousand_steps_of_many_threads_make_a_small_drawing() {
    let source = "fork { loop skip }\n".repeat(20_000) + "exit";
    let mut run = guided(&source, std::iter::repeat_n(0, 40_000));
    while run.past().len() < 100_000 {
        let turn = run.scheduled(Scheduler::Starve(0)).unwrap();
        run.take_turn(turn).unwrap();
    }
    let view = OrderView::of(&run, &at_stage(3)).unwrap();
    assert!(view.drawing.rows.iter().map(|row| row.nodes.len()).sum::<usize>() < 250);
    let prefix = view.prefix.unwrap();
    assert_eq!((prefix.leaf_count, prefix.sums.obligations, prefix.sums.credits), (20_001, 20_000, 20_000));
    assert!(prefix.leaves.iter().any(|leaf| leaf.lit && leaf.held.obligations == 20_000));
}

#[test]
fn a_prefix_with_one_side_of_a_fork_names_the_other() {
    let run = guided(EXAMPLE, [0, 0, 0]);
    let open = OrderView::of(&run, &choosing(&[PrefixChoice::Add(0, 3)])).unwrap().prefix.unwrap();
    assert!(!open.sibling_closed);
    assert!(open.text.contains("the pending node of thread 1, which holds 1 obligation"), "{}", open.text);
    let closed = OrderView::of(&run, &choosing(&[PrefixChoice::Add(0, 3), PrefixChoice::Close]));
    let closed = closed.unwrap().prefix.unwrap();
    assert_eq!((closed.sibling_closed, closed.sums.obligations, closed.sums.credits), (true, 1, 1));
}

#[test]
fn the_walk_ends_by_saying_where_the_argument_does_not_apply() {
    let last = |run: &Run| {
        let stage = OrderView::of(run, &at_stage(usize::MAX)).unwrap().stage.unwrap();
        (stage.count, stage.fails, stage.title)
    };
    assert_eq!(last(&guided(EXAMPLE, [0, 0, 0, 1])), (5, false, "The obligation was met".into()));
    assert_eq!(last(&guided(EXAMPLE, [])), (2, true, "No thread waits yet".into()));
    assert_eq!(last(&guided("exit", [0])), (2, true, "No thread waited".into()));
    assert_eq!(last(&guided("loop skip", [])), (2, true, "This annotated run gets stuck".into()));
    assert_eq!(last(&guided("{obs(0) * credit} loop skip", [0])), (4, true, "The credit was assumed".into()));
    assert!(OrderView::of(&Run::new(program(EXAMPLE), Mode::Plain).unwrap(), &at_stage(0)).is_none());
}

#[test]
fn dot_has_each_edge_with_its_thread_and_rule() {
    let text = dot(&guided(EXAMPLE, [0, 0, 0, 1]), &choosing(&[PrefixChoice::LoopFree])).unwrap();
    let edges: Vec<_> = text.lines().filter(|line| line.contains("->")).map(str::trim).collect();
    assert_eq!(
        edges,
        [
            r#"step0 -> step1 [label="thread 0\nRA-ST-Seq"];"#,
            r#"step1 -> step2 [label="thread 0\nGS-ObCredIntro"];"#,
            r#"step2 -> step3 [label="thread 0\nRA-ST-Fork"];"#,
            r#"step2 -> step4 [label="thread 0\nRA-ST-Fork"];"#,
            r#"step3 -> pending0 [label="thread 0\nRA-ST-Loop"];"#,
        ]
    );
    assert_eq!((text.matches("filled").count(), text.matches("peripheries=2").count()), (5, 2));

    let Ok(mut graphviz) =
        Command::new("dot").arg("-Tplain").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()
    else {
        return eprintln!("Graphviz is not installed, so it did not read the file");
    };
    graphviz.stdin.take().unwrap().write_all(text.as_bytes()).unwrap();
    let drawn = String::from_utf8(graphviz.wait_with_output().unwrap().stdout).unwrap();
    let count = |word| drawn.lines().filter(|line| line.starts_with(word)).count();
    assert_eq!((count("node"), count("edge")), (6, 5));
}
