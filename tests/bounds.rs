//! `geoqap bound`, and `geoqap check` on certificates and solutions.

use crate::common::{Folder, geoqap};
use serde_json::{Value, json};

#[test]
fn each_file_and_method_gets_a_row_even_where_the_method_does_not_apply() {
    let folder = Folder::with_bundled(&["nug12"]);
    folder.run("generate --grid 4x3x3 --planted --density 1 --max-flow 1 -o floors.dat --json").json();
    let rows = folder.run("bound nug12.dat floors.dat --method cuts,cuts-tuned,glb --json").json();
    let summary = |row: &Value| json!([row["instance"], row["method"], row["raw"], row["bound"]]);
    assert_eq!(
        json!(rows.as_array().unwrap().iter().map(summary).collect::<Vec<_>>()),
        json!([
            ["nug12", "cuts", 512, 512],
            ["nug12", "cuts-tuned", 567, 568],
            ["nug12", "glb", 493, 494],
            ["floors", "cuts", 3912, 3912],
            ["floors", "cuts-tuned", null, null],
            ["floors", "glb", 3924, 3924]
        ])
    );
    assert!(rows[4]["note"].as_str().unwrap().starts_with("does not apply"));
}

#[test]
fn every_method_has_a_valid_bound_at_once() {
    let methods = "glb,lb,lb2,lb3,lb4,lb-best,lp,lb-tuned,projection,projection-tuned,cuts,cuts-tuned";
    let rows =
        geoqap(&["bound", "instances/nug30.dat", "--method", methods, "--time-limit", "0", "--json"]).json();
    let bounds = rows.as_array().unwrap().iter().filter_map(|row| row["bound"].as_i64());
    assert_eq!(bounds.filter(|&bound| bound <= 6124).count(), 12, "{rows}");
}

/// The JSON pointer of every number in `value`.
fn numbers(value: &Value, at: String) -> Vec<String> {
    match value {
        Value::Number(_) => vec![at],
        Value::Array(items) => {
            (0..).zip(items).flat_map(|(index, item)| numbers(item, format!("{at}/{index}"))).collect()
        }
        Value::Object(fields) => {
            fields.iter().flat_map(|(name, item)| numbers(item, format!("{at}/{name}"))).collect()
        }
        _ => Vec::new(),
    }
}

#[test]
fn a_certificate_proves_its_bound_and_fails_with_any_number_changed() {
    let folder = Folder::with_bundled(&["nug8", "nug6"]);
    let rows = folder.run("bound nug8.dat --method lb --certificate proof.json --json").json();
    assert_eq!(folder.run("check nug8.dat proof.json --json").json()["bound"], rows[0]["raw"]);
    assert_eq!(folder.run("check nug6.dat proof.json --json").json_with_status(1)["valid"], false);

    let certificate: Value = serde_json::from_str(&folder.read("proof.json")).unwrap();
    let pointers = numbers(&certificate, String::new());
    assert!(pointers.len() > 60);
    for (pointer, change) in pointers.iter().flat_map(|pointer| [(pointer, 1), (pointer, -1)]) {
        let mut changed = certificate.clone();
        let number = changed.pointer_mut(pointer).unwrap();
        *number = json!(number.as_i64().unwrap() + change);
        let run = folder.write("changed.json", changed.to_string()).run("check nug8.dat changed.json");
        assert!([1, 2].contains(&run.status), "{pointer} {change:+}: {run:?}");
    }
}

#[test]
fn a_certificate_of_version_one_still_holds() {
    let verdict =
        geoqap(&["check", "instances/nug12.dat", "tests/fixtures/nug12-v1.certificate.json"]).text();
    assert_eq!(verdict, "valid: no layout costs less than 524\n");
}

#[test]
fn a_solution_file_is_judged_by_its_recomputed_cost() {
    let folder = Folder::with_bundled(&["nug12"]);
    let check = |contents: &str| folder.write("x.sln", contents).run("check nug12.dat x.sln --json");
    assert_eq!(check("12 578\n11,6,8,2,3,7,10,0,4,5,9,1\n").json()["zero_based"], true);
    assert_eq!(check("12 578\n8 12 4 5 9 10 2 6 3 11 7 1\n").json()["inverse"], true);
    assert_eq!(check("12 570\n12 7 9 3 4 8 11 1 5 6 10 2\n").json_with_status(1)["objective"], 578);
    check("12 578\n").is_refused_with(&["x.sln", "no permutation"]);
}
