//! Writes random problems in every shape, with ordinary decorations. Each must come back as it was, or under a
//! stated assumption, or be refused.

mod others;
mod pairs;
mod sheet;

use std::collections::BTreeMap;

use fastrand::Rng;
use geoqap_model::text::Source;
use geoqap_tables::{ReadError, Table, TableOptions};

/// What a table says: a value for each pair of names, and each name with an empty partner.
type Facts = BTreeMap<(String, String), i64>;

/// A table, what it says, and its reader, which returns what it found and its assumptions.
struct Case {
    text: String,
    facts: Facts,
    is_of_names: bool,
    read: Box<dyn Fn(Table) -> Outcome>,
}

type Outcome = Result<(Facts, Vec<String>), ReadError>;

type Writer = fn(&mut Rng) -> Case;

const TABLES: [(&str, Writer); 8] = [
    ("flows", pairs::flows),
    ("charts", pairs::chart),
    ("distances", pairs::distances),
    ("links", pairs::links),
    ("places", others::places),
    ("plans", others::plan),
    ("costs", others::costs),
    ("layouts", others::layout),
];
const OUTCOMES: [&str; 5] =
    ["read", "read under an assumption", "misread under an assumption", "refused", "misread"];

/// Seeds past the usual ones that once were misread.
const FOUND_LATER: [usize; 14] =
    [4107, 4889, 4979, 5624, 5632, 8733, 9875, 18929, 33416, 40233, 42585, 66257, 82206, 88649];

/// `GEOQAP_ROUND_TRIPS` sets the number of cases, and `GEOQAP_SHOW` prints those whose outcome has this word.
#[test]
fn no_table_is_read_as_another_problem_without_a_word() {
    let cases = std::env::var("GEOQAP_ROUND_TRIPS").map_or(4000, |count| count.parse().unwrap());
    let (shown, mut counts) =
        (std::env::var("GEOQAP_SHOW").unwrap_or("none".into()), [[0; OUTCOMES.len()]; TABLES.len()]);
    for seed in (0..cases).chain(FOUND_LATER.into_iter().filter(|&seed| seed >= cases)) {
        let (name, write) = TABLES[seed % TABLES.len()];
        let Case { text, facts, is_of_names, read } = write(&mut Rng::with_seed(seed as u64));
        let mut options = TableOptions::default();
        options.is_of_names = is_of_names;
        let found = Table::parse(&Source::new("t", text.as_bytes()), &options).and_then(read);
        let outcome = match &found {
            Ok((found, assumptions)) if *found == facts => usize::from(!assumptions.is_empty()),
            Ok((_, assumptions)) if !assumptions.is_empty() => 2,
            Err(_) => 3,
            Ok(_) => 4,
        };
        counts[seed % TABLES.len()][outcome] += 1;
        if OUTCOMES[outcome].contains(&shown) || outcome == 4 {
            println!(
                "{name} {seed}: {text:?} {:?}",
                found.map(|found| found.1).map_err(|error| error.to_string())
            );
        }
    }
    println!("{OUTCOMES:?}");
    TABLES.iter().zip(counts).for_each(|((name, _), counts)| println!("{counts:6?} {name}"));
    let [read, .., misread] = [0, 4].map(|outcome| counts.iter().map(|own| own[outcome]).sum::<usize>());
    assert!(misread == 0 && 10 * read >= 9 * cases, "{read} of {cases} were read, and {misread} misread");
}
