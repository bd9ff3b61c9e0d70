//! The formats of benchmark collections and graph libraries.

use crate::common::*;

const FLOWS: &str = "1>2 10, 1>3 2, 2>3 5";
const PATH: &str = "1>2 1, 2>3 1, 3>4 1";

#[test]
fn a_matrix_may_stand_under_its_size_and_equal_lengths() {
    assert_cases(&[
        ("3 / 0 10 2 / 0 0 5 / 0 0 0", FLOWS, "left out nothing"),
        ("3,, / 0,10,2 / 0,0,5 / 0,0,0", FLOWS, ""),
        ("3 3 / 0 10 2 / 0 0 5 / 0 0 0", FLOWS, ""),
        ("Assembly / 3 / 0 10 2 0 / 0 5 0 0 0", FLOWS, "a title"),
        ("3 / 10 2 / 5", FLOWS, "without its diagonal"),
        ("3 / 0 / 0 0 / 0 0 7", "3>3 7, 1, 2", "with its diagonal"),
        ("3 / 4,4,4, /  / 0,10,2, / 0,0,5, / 0,0,0,", FLOWS, "the facilities' lengths (all 4"),
        ("3 / 1 / 1 / 1 / 0 10 2 / 0 0 5 / 0 0 0", FLOWS, "lengths"),
        (
            "3 / 1 2 1 / 0 10 2 / 0 0 5 / 0 0 0",
            REFUSED,
            "row 2, column 2: the numbers after the size are taken for the facilities' lengths",
        ),
        ("4 / 0 10 2 / 0 0 5 / 0 0 0", REFUSED, "this gives the size 4, but 3 rows"),
        ("2 / 0 1 / 1 0 / 0 3 / 3 0", REFUSED, "give it without --flow"),
    ]);
}

#[test]
fn each_edge_without_a_weight_counts_one() {
    assert_cases(&[
        ("source,target / 1,2 / 2,3 / 3,4", PATH, "pairs that count 1 each"),
        ("1 2 / 2 3 / 3 4", PATH, "without a header"),
        ("# Nodes: 4 / u\tv / 1\t2 / 2\t3 / 3\t4", PATH, "the comment"),
        (",source,target / 0,1,2 / 1,2,3 / 2,3,4", PATH, "unused data"),
        ("Source,Target,Type,Id / 1,2,Undirected,0 / 2,3,Undirected,1 / 3,4,Undirected,2", PATH, "'Type'"),
        ("a b {} / b c {'weight': 2.5}", "a>b 1, b>c 2.5", ""),
        ("a b / b c / b c", "a>b 1, b>c 2", "added"),
        ("node1;node2 / a;b / c;d", "a>b 1, c>d 1", ""),
        ("from,to / a,b /  / c,d", "a>b 1, c>d 1", "left out nothing"),
        ("mistä,mihin / a,b / b,c", REFUSED, "a header or the first pair"),
        ("4 3 / 1 2 / 2 3 / 3 4", REFUSED, "the numbers of vertices and edges"),
        ("4 4 / 1 2 1 / 2 3 1 / 3 4 2 / 3 4 -1", PATH, "a size line"),
        ("1 2 10 / 1 3 2 / 2 3 4 / 2 3 1", FLOWS, "without a header"),
    ]);
}

#[test]
fn matrix_market_is_read_in_each_of_its_real_forms() {
    let cases = [
        (
            "coordinate real general / % made up / 3 3 3 / 1 2 1.0e1 / 1 3 2 / 2 3 5",
            FLOWS,
            "the comment '% made up'",
        ),
        ("coordinate integer general / 4 4 1 / 2 3 5", "2>3 5, 1, 4", "4 facilities"),
        ("coordinate pattern general / 4 4 3 / 1 2 / 2 3 / 3 4", PATH, "count 1 each"),
        ("coordinate real symmetric / 3 3 2 / 2 1 4 / 3 2 1.5", "2>1 4, 3>2 1.5", "each pair counts once"),
        ("array real general / 3 3 / 0 / 0 / 0 / 10 / 0 / 0 / 2 / 5 / 0", FLOWS, ""),
        (
            "array integer symmetric / 3 3 / 0 / 10 / 2 / 0 / 5 / 0",
            "2>1 10, 3>1 2, 3>2 5",
            "each pair counts once",
        ),
        ("coordinate real general / 3 3 3 / 1 2 1", REFUSED, "promises 3 entries, and 1 follow"),
        (
            "coordinate real general / 3 3 1 / 0 2 1",
            REFUSED,
            "row 3, column 1: '0' is not an index from 1 to 3",
        ),
        ("coordinate real general / 3 3 1 / 1 2", REFUSED, "has 3 numbers"),
        ("coordinate real general / 3 4 0", REFUSED, "must be square"),
        ("coordinate real general / 9999999 9999999 0", REFUSED, "limit"),
        ("coordinate complex general / 2 2 1 / 1 2 1 1", REFUSED, "the banner"),
        ("coordinate real skew-symmetric / 2 2 1 / 2 1 1", "1>2 -1, 2>1 1", ""),
        ("array integer skew-symmetric / 3 3 / 1 / 0 / 4", "1>2 -1, 2>1 1, 2>3 -4, 3>2 4", ""),
        ("array unsigned-integer general / 2 2 / 0 / 3 / 5 / 0", "1>2 5, 2>1 3", ""),
        ("coordinate complex hermitian / 2 2 1 / 2 1 1 0", REFUSED, "the banner"),
    ];
    for (rest, flows, phrase) in cases {
        assert_cases(&[(&format!("%%MatrixMarket matrix {rest}"), flows, phrase)]);
    }
}
