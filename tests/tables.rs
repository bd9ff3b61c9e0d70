//! The user's own tables, from spreadsheet to picture.

use crate::common::{Folder, geoqap};
use fastrand::Rng;
use geoqap_model::{Facility, Location};
use serde_json::{Value, json};

#[test]
fn the_walkthrough_has_the_costs_that_it_states() {
    let tables = [
        "solve",
        "--json",
        "--flow",
        "instances/workshop/flows.csv",
        "--locations",
        "instances/workshop/bays.csv",
    ];
    let rules =
        ["--linear", "instances/workshop/setup-costs.csv", "--fix", "dispatch=C5", "--fix", "Goods in=A1"];
    assert_eq!(geoqap(&tables).json()["objective"], 4608);
    let result = geoqap(&[&tables[..], &rules].concat()).json();
    assert_eq!(result["objective"], 5016);
    assert_eq!(result["assignment"][0], json!({"facility": "Goods in", "location": "A1"}));

    let today =
        geoqap(&[&tables[..], &rules, &["--initial", "instances/workshop/today.csv"]].concat()).json();
    assert_eq!([&today["initial_objective"], &today["saving"]], [7188, 2172]);
    assert_eq!(today["moves"].as_array().unwrap().len(), 6);
    assert_eq!(geoqap(&[&tables[..], &rules, &["--forbid", "Sawing=B2"]].concat()).json()["objective"], 5331);
    assert_eq!(
        geoqap(&[&tables[..4], &["--plan", "instances/workshop/hall.csv"]].concat()).json()["objective"],
        368
    );
}

/// The judge here works on the drawn hundredths and tenths, and shares no code with the readers.
#[test]
fn decimals_empty_places_pins_and_maximising_together_equal_brute_force() {
    let (folder, mut rng) = (Folder::new(), Rng::with_seed(1));
    for round in 0..48 {
        let (facilities, maximises, has_linear) = (rng.usize(3..=6), rng.bool(), rng.bool());
        let flows: Vec<i64> = (0..36).map(|_| rng.i64(-100..500)).collect();
        let linear: Vec<i64> = (0..36).map(|_| if has_linear { rng.i64(0..9000) } else { 0 }).collect();
        let tenths: [(i64, i64); 6] = [(0, 0), (15, 0), (40, 0), (0, 22), (15, 22), (40, 22)];
        let pins = [(2, rng.usize(..3)), (0, rng.usize(3..6))].map(|pin| (Facility(pin.0), Location(pin.1)));
        let pins = &pins[..rng.usize(..3)];

        let list = |header: &str, count: usize, row: &dyn Fn(usize, usize) -> String| {
            (0..count * 6).fold(header.to_owned(), |text, at| text + &row(at / 6, at % 6)).replace('.', ",")
        };
        let flow = |i, j| {
            if j < facilities {
                format!("F{i};F{j};{:.2}\n", flows[6 * i + j] as f64 / 100.0)
            } else {
                String::new()
            }
        };
        let cost = |i, k| format!("F{i};L{k};{:.4}\n", linear[6 * i + k] as f64 / 1000.0);
        let place =
            |_, k: usize| format!("L{k};{:.1};{:.1}\n", tenths[k].0 as f64 / 10.0, tenths[k].1 as f64 / 10.0);
        folder.write("f.csv", list("from;to;amount\n", facilities, &flow));
        folder.write("a.csv", list("facility;location;cost\n", facilities, &cost));
        folder.write("l.csv", list("name;x;y\n", 1, &place));

        let mut costs = Vec::new();
        geoqap_testkit::for_each_layout(facilities, 6, pins, |layout| {
            let at = |i| layout[Facility(i)].0;
            let distance =
                |i, j| (tenths[at(i)].0 - tenths[at(j)].0).abs() + (tenths[at(i)].1 - tenths[at(j)].1).abs();
            let traffic = |i| (0..facilities).map(|j| flows[6 * i + j] * distance(i, j)).sum::<i64>();
            costs.push((0..facilities).map(|i| linear[6 * i + at(i)] + traffic(i)).sum::<i64>());
        });
        let best = if maximises { costs.iter().max() } else { costs.iter().min() };

        let method = ["auto", "cuts", "lb", "glb"][round % 4];
        let mut line =
            format!("solve --flow f.csv --locations l.csv --linear a.csv --json --method {method}");
        line.extend(pins.iter().map(|pin| format!(" --fix F{}={}", pin.0.0, pin.1.0 + 1)));
        line.extend(maximises.then_some(" --maximize"));
        let result = folder.run(&line).json();
        assert_eq!(result["objective"].as_f64(), best.map(|&best| best as f64 / 1000.0), "{line}");
        assert_eq!(result["status"], "optimal");
    }
}

#[test]
fn a_name_that_looks_like_markup_or_a_formula_stays_text() {
    let folder = Folder::new();
    folder.write("=f.csv", "from,to,amount\n\"<b>&\"\"=1+1\",Saw,2\n");
    let result = folder.run("solve --flow =f.csv --grid 2x1 --svg plan.svg --json").json();
    assert_eq!(result["assignment"][0]["facility"], "<b>&\"=1+1");
    let picture = folder.read("plan.svg");
    assert!(picture.contains("&lt;b&gt;&amp;") && !picture.contains("<b>"), "{picture}");
    assert!(folder.run("bound --flow =f.csv --grid 2x1 --csv").text().contains("\n'=f,glb,2,"));
}

#[test]
fn what_cannot_be_placed_is_refused_with_its_cause() {
    let folder = Folder::new();
    folder.write("f.csv", "from,to,amount\nSaw,Paint,2\nPaint,Store,1\n");
    for (arguments, phrases) in [
        ("--grid 2x1", &["f.csv", "more facilities (3) than locations (2)"][..]),
        ("--grid 99999x99999", &["limit of 1024"]),
        ("--grid 2x2 --fix Saw=1 --fix Store=1", &["--fix 'Store=1'", "Saw"]),
        ("--grid 2x2 --fix Drill=1", &["unknown facility 'Drill'"]),
        ("", &["--grid, --locations, --plan, --distance or --links"]),
    ] {
        folder.run(&format!("solve --flow f.csv {arguments}")).is_refused_with(phrases);
    }
}

#[test]
fn every_command_says_what_it_read_on_standard_error_and_in_json() {
    let folder = Folder::new();
    folder
        .write("f.csv", "From,To,Lavat,Paino\nSaw,Mill,4,90\nMill,saw,3,70\nKaikki,,7,160\n")
        .write("a.sln", "1 2\n");
    folder.run("solve --flow f.csv --grid 2x1").is_refused_with(&["f.csv", "'Lavat' or 'Paino'", "--amount"]);
    let summary = "f.csv: read 2 facilities, 2 pairs, total flow 7, from column 'Lavat'; left out unused data \
                   (column 4 'Paino'), totals (row 4 'Kaikki')";
    for (command, notes) in
        [("solve", "/notes"), ("info", "/notes"), ("bound", "/1/notes"), ("check a.sln", "/notes")]
    {
        let run = folder.run(&format!("{command} --flow f.csv --grid 2x1 --amount lavat --json"));
        let said: Vec<&str> = run.stderr.lines().filter_map(|line| line.strip_prefix("note: ")).collect();
        assert!(
            said[0] == summary && said[1].contains("as a total") && said[2].contains("'saw' and 'Saw'"),
            "{run:?}"
        );
        assert_eq!(Some(&json!(said)), run.stdout.parse::<Value>().unwrap().pointer(notes), "{command}");
    }
    let exact = "solve --flow f.csv --grid 3x1 --amount Lavat --amount Paino --exact-names --json";
    assert_eq!(folder.run(&format!("{exact} --fix saw=2")).json()["objective"], 360 * 2 + 210);
    folder.run(&format!("{exact} --fix SAW=2")).is_refused_with(&["unknown facility 'SAW'"]);
}

/// The judge here works on the doubles themselves, whose own error is far below the tolerance.
#[test]
fn computed_numbers_get_their_unrounded_cost_and_true_bounds_from_every_command() {
    let (folder, mut rng) = (Folder::new(), Rng::with_seed(2));
    for method in ["cuts", "lb", "glb"] {
        let flows: Vec<f64> = (0..36).map(|at| if at % 7 == 0 { 0.0 } else { 100.0 * rng.f64() }).collect();
        let (xs, ys) = ([0.0, 1.0 + rng.f64(), 3.0 + rng.f64()], [0.0, 1.0 + rng.f64()]);
        let distance = |a: usize, b: usize| (xs[a % 3] - xs[b % 3]).abs() + (ys[a / 3] - ys[b / 3]).abs();
        let matrix = |entry: &dyn Fn(usize) -> f64| {
            (0..36)
                .map(|at| format!("{}{}", entry(at), if at % 6 == 5 { '\n' } else { ',' }))
                .collect::<String>()
        };
        folder.write("f.csv", matrix(&|at| flows[at])).write("d.csv", matrix(&|at| distance(at / 6, at % 6)));
        let mut costs = Vec::new();
        geoqap_testkit::for_each_layout(6, 6, &[], |layout| {
            let at = |facility| layout[Facility(facility)].0;
            costs.push((0..36).map(|pair| flows[pair] * distance(at(pair / 6), at(pair % 6))).sum::<f64>());
        });
        for (sense, sign, bound) in [("", 1.0, "lower_bound"), ("--maximize", -1.0, "upper_bound")] {
            let best = costs.iter().map(|cost| sign * cost).fold(f64::INFINITY, f64::min);
            let run = |command: &str| {
                folder.run(&format!("{command} --flow f.csv --distance d.csv {sense} --json")).json()
            };
            let signed = |value: &Value| sign * value.as_f64().expect("a number");
            let result = run(&format!("solve --method {method} --output a.sln"));
            let tolerance = result["tolerance"].as_f64().unwrap();
            assert!(
                result["status"] == "optimal" && 0.0 < tolerance && tolerance < 1e-5 * best.abs(),
                "{result}"
            );
            assert!((signed(&result["objective"]) - best).abs() < 1e-13 * best.abs(), "{result}");
            assert!((best - tolerance..best).contains(&signed(&result[bound])), "{result}");
            assert_eq!(run("check a.sln")["objective"], result["objective"]);
            assert_eq!(run("info")["best_known"], result["objective"]);
            let rows = run("bound --method glb,lb --certificate proof.json");
            assert!(signed(&rows[0]["bound"]) < best && signed(&rows[1]["bound"]) < best, "{rows}");
            assert!(
                rows[0]["best_found"] == result["objective"] && rows[0]["tolerance"] == result["tolerance"]
            );
            assert!(signed(&run("check proof.json")["bound"]) < best);
        }
    }
    assert!(
        folder.run("solve --flow f.csv --distance d.csv").text().contains("proved optimal to within 0.0")
    );
}

#[test]
fn with_the_distances_first_json_names_facilities_and_locations_rightly() {
    let (line, star) = ("0 1 2 3\n1 0 1 2\n2 1 0 1\n3 2 1 0\n", "0 0 0 0\n0 0 0 0\n9 5 0 1\n0 0 0 0\n");
    let folder = Folder::new();
    folder.write("a.dat", format!("4\n{line}\n{star}")).write("line.txt", line).write("star.txt", star);
    let locations = |result: &Value| {
        let assignment = result["assignment"].as_array().unwrap();
        assert!(assignment.iter().map(|place| &place["facility"]).eq(&["1", "2", "3", "4"]), "{result}");
        assignment.iter().map(|place| place["location"].as_str().unwrap()).collect::<String>()
    };
    let result = folder.run("solve a.dat --fix 1=2 --output a.sln --json").json();
    assert_eq!((&result["permutation"], locations(&result)), (&json!([2, 3, 1, 4]), "3124".into()));
    assert_eq!(
        result["notes"][0],
        "a: the first matrix holds the distances, so --fix 1=2 puts facility 2 on location 1"
    );
    assert_eq!(locations(&folder.run("check a.dat a.sln --json").json()), "3124");
    // Tables say which is which, however much the flows look like distances.
    assert_eq!(
        locations(&folder.run("check --flow line.txt --distance star.txt a.sln --json").json()),
        "2314"
    );
}
