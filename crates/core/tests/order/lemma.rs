//! The graph and its prefixes against their definitions, and the leaf-sum lemma.

use std::collections::BTreeSet;

use busywait_core::annotated::order::{Graph, Kind, Place, Prefix};
use busywait_core::run::Record;
use fastrand::Rng;

use crate::generate::runs;
use crate::{EXAMPLE, bundle, guided};

/// The edges between steps, by searching the run. A thread's ID is its own until it ends.
fn edges_by_definition(records: &[Record]) -> BTreeSet<(usize, usize)> {
    let mut edges = BTreeSet::new();
    for (from, record) in records.iter().enumerate() {
        let own = (!record.ends).then(|| record.taken.thread());
        for thread in own.into_iter().chain(record.forked) {
            let next = (from + 1..records.len()).find(|&to| records[to].taken.thread() == thread);
            edges.extend(next.map(|to| (from, to)));
        }
    }
    edges
}

#[test]
fn the_graph_has_the_edges_of_the_definition_and_a_pending_node_for_each_thread() {
    let mut with_ids_used_again = 0;
    for (source, mut run) in runs(1, 4000, 10, 60) {
        let graph = run.order_graph().unwrap();
        let edge = |from, to| Some((graph.node(from).step?, graph.node(to).step?));
        let edges =
            graph.places().flat_map(|from| graph.successors(from).filter_map(move |to| edge(from, to)));
        assert_eq!(edges.collect::<BTreeSet<_>>(), edges_by_definition(run.past()), "{source}");
        with_ids_used_again += usize::from(graph.lanes().iter().any(|lane| lane.namesakes > 0));

        let mut tips = vec![];
        for place in graph.places() {
            let (node, thread) = (graph.node(place), graph.lanes()[place.lane].thread);
            if let Some(record) = node.step.map(|step| run.past()[step]) {
                assert_eq!((thread, graph.rule(place)), (record.taken.thread(), Some(record.rule)));
            }
            if matches!(node.kind, Kind::Pending | Kind::Exit) {
                tips.push((thread, node.position, node.held));
            }
        }
        tips.sort_by_key(|tip| tip.0);
        // An exit empties the pool, but the graph keeps the threads that were in it.
        let before_exit = run.past().len() - usize::from(graph.exit().is_some());
        run.seek(before_exit);
        let pool = run.now().state.pool.iter();
        let pool = pool.map(|(&id, thread)| (id, thread.position, run.now().held(id).unwrap()));
        assert_eq!(tips, pool.collect::<Vec<_>>(), "{source}");
    }
    assert!(with_ids_used_again > 50, "{with_ids_used_again}");
}

/// Every prefix that has this node as its root.
fn all_prefixes(graph: &Graph, root: Place) -> Vec<BTreeSet<Place>> {
    let mut prefixes = vec![BTreeSet::from([root])];
    for next in graph.successors(root) {
        let below = all_prefixes(graph, next);
        let longer: Vec<_> =
            prefixes.iter().flat_map(|above| below.iter().map(move |more| above | more)).collect();
        prefixes.extend(longer);
    }
    prefixes
}

fn members(prefix: &Prefix) -> BTreeSet<Place> {
    prefix.graph().places().filter(|&place| prefix.contains(place)).collect()
}

#[test]
fn every_prefix_of_a_small_graph_meets_the_definitions_and_the_lemma() {
    let (mut closed, mut unequal_when_open) = (0, 0);
    for (source, run) in runs(2, 1500, 5, 16) {
        let graph = run.order_graph().unwrap();
        let mut largest_loop_free = BTreeSet::new();
        for set in all_prefixes(&graph, Place { lane: 0, index: 0 }) {
            let inside = |place| graph.successors(place).filter(|next| set.contains(next)).count();
            let leaves: Vec<_> = set.iter().copied().filter(|&place| inside(place) == 0).collect();
            let is_closed =
                set.iter().all(|&place| [0, graph.successors(place).count()].contains(&inside(place)));
            let mut prefix = Prefix::empty(&graph);
            leaves.iter().for_each(|&leaf| prefix.add(leaf));
            assert_eq!(members(&prefix), set, "{source}");
            assert_eq!(prefix.leaves(), leaves, "{source}");
            assert_eq!(prefix.missing_siblings().is_empty(), is_closed, "{source}");

            let agrees = graph.sums(&leaves).balance() == graph.initial().balance();
            assert!(agrees || !is_closed, "{source}: {leaves:?}");
            closed += usize::from(is_closed);
            unequal_when_open += usize::from(!agrees);
            let has_loop_edge =
                set.iter().any(|&place| graph.node(place).kind == Kind::Loop && inside(place) > 0);
            if is_closed && !has_loop_edge {
                largest_loop_free.extend(set);
            }
        }
        assert_eq!(members(&Prefix::loop_free(&graph)), largest_loop_free, "{source}");
    }
    assert!(closed > 5000 && unequal_when_open > 500, "{closed} closed, {unequal_when_open} unequal");
}

#[test]
fn the_leaf_sum_lemma_holds_on_random_prefixes_of_long_runs() {
    let mut rng = Rng::with_seed(3);
    let mut with_credits = 0;
    for (source, run) in runs(3, 1500, 24, 200) {
        let graph = run.order_graph().unwrap();
        let places: Vec<_> = graph.places().collect();
        let mut prefix = Prefix::whole(&graph);
        for _ in 0..12 {
            prefix.close();
            assert!(prefix.missing_siblings().is_empty(), "{source}");
            let sums = graph.sums(&prefix.leaves());
            assert!(prefix.size() == 0 || sums.balance() == graph.initial().balance(), "{source}");
            with_credits += usize::from(sums.credits > 0);

            let (place, before) = (places[rng.usize(..places.len())], members(&prefix));
            if prefix.contains(place) {
                prefix.remove(place);
                let mut after = vec![place];
                let mut expected = before;
                while let Some(gone) = after.pop() {
                    expected.remove(&gone);
                    after.extend(graph.successors(gone));
                }
                assert_eq!(members(&prefix), expected, "{source}");
            } else {
                prefix.add(place);
            }
        }
    }
    assert!(with_credits > 5000, "{with_credits}");
}

#[test]
fn a_thread_that_an_exit_cuts_off_keeps_its_credit_in_the_sums() {
    let run = guided(EXAMPLE, [0, 0, 1]);
    let graph = run.order_graph().unwrap();
    assert_eq!(graph.sums(&Prefix::whole(&graph).leaves()), bundle(1, 1));
}

#[test]
fn two_threads_with_one_id_get_a_lane_each() {
    let run = guided("fork skip; fork skip; exit", [0, 0, 1, 0, 0, 1]);
    let graph = run.order_graph().unwrap();
    let lanes: Vec<_> = graph.lanes().iter().map(|lane| (lane.name(), lane.nodes.len())).collect();
    assert_eq!(lanes, [("0".into(), 5), ("1".into(), 1), ("1 (2nd)".into(), 1)]);
}
