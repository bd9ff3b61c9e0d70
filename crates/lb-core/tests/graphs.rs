//! The statements of the paper's section 2, confirmed by enumeration.

use geoqap_lb_core::graphs::{Family, Graph};

#[test]
fn signed_cycles_are_pb_graphs_whose_rho_is_their_length_less_one() {
    for length in 3..10 {
        assert!(Graph::signed_cycle(length).is_pb());
        assert_eq!(Graph::signed_cycle(length).rho(), Some(length as f64 - 1.0));
    }
}

#[test]
fn each_h_is_a_lifting_of_the_one_before_with_the_rho_of_example_1() {
    for order in 4..10 {
        let (graph, i) = (Graph::h(order), order as f64);
        assert!(Graph::h(order - 1).liftings().any(|lifting| lifting == graph));
        assert_eq!(graph.rho(), Some(if order % 2 == 0 { i / (i - 2.0) } else { (i + 1.0) / (i - 1.0) }));
    }
}

#[test]
fn no_lifting_gets_rho_down_to_one() {
    let ratios: Vec<f64> = Graph::h(6).liftings().filter_map(|lifting| lifting.rho()).collect();
    assert_eq!(ratios.into_iter().reduce(f64::min), Graph::h(7).rho());
}

#[test]
fn g_star_is_a_lifting_of_h4_that_beats_its_pb_subgraphs() {
    let g_star = Graph::g_star();
    let edges = || g_star.edges().iter().map(|edge| (edge.from, edge.to, edge.weight));
    let new_edges: Vec<_> = edges().filter(|edge| edge.1 >= 4).collect();
    assert_eq!(Graph::h(4).lifted(&new_edges).as_ref(), Some(&g_star));
    assert_eq!(g_star.rho(), Some(5.0 / 3.0));
    for kept in 0..127 {
        let subgraph = Graph::new(edges().filter(|&(a, b, _)| kept >> a & kept >> b & 1 == 1));
        assert!(!subgraph.is_pb() || subgraph.rho().is_none_or(|rho| rho > 5.0 / 3.0));
    }
}

#[test]
fn the_h4_of_the_remark_is_no_pb_graph_and_makes_no_family() {
    let weighted =
        |edge: &geoqap_lb_core::graphs::Edge| (edge.from, edge.to, if edge.weight < 0 { -3 } else { 2 });
    let graph = Graph::new(Graph::h(4).edges().iter().map(weighted));
    assert_eq!(graph.rho(), Some(4.0 / 3.0));
    assert_eq!(graph.delta(2), None);
    assert_eq!(Family::pb("H'4", graph), None);
    assert_eq!(Graph::h(4).lifted(&[(0, 4, -1)]), None);
}

#[test]
fn delta_has_the_papers_values() {
    assert_eq!([3, 4].map(|order| Graph::complete(order).delta(2)), [Some(1), Some(2)]);
    for length in 3..10 {
        assert_eq!(Graph::cycle(length).delta(2), Some(length as i64 % 2));
    }
    assert_eq!(Graph::new([(0, 1, 1), (2, 3, 1)]).delta(2), None);
}

#[test]
fn the_theorem_holds_for_three_paths_of_up_to_fifteen_edges() {
    for (q, r, s) in
        (1..=5).flat_map(|q| (q.max(2)..=7).flat_map(move |r| (r..=15 - q - r).map(move |s| (q, r, s))))
    {
        let delta = Graph::three_paths([q, r, s]).delta(2).unwrap();
        let is_extreme = q == r && (s == q || (q <= 4 && s == q + 2));
        assert!(delta <= 2 && (delta == 2) == is_extreme, "Δ(P({q}, {r}, {s})) is {delta}");
    }
}

#[test]
fn p224_gains_nothing_in_three_dimensions() {
    assert_eq!(Graph::three_paths([2, 2, 4]).delta(3), Some(0));
}
