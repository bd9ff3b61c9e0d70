//! A checkpoint whose nodes are not those of the tree at hand must never end in a proof that skips some.

use std::path::Path;

use geoqap_bnb::{Method, Settings, SolveError, Status, merge, solve};
use geoqap_model::{Instance, Part};
use serde_json::Value;
use sha2::{Digest, Sha256};

use crate::common::{bundled, from_optimum, unaided};

/// Changes a checkpoint as another release might have written it.
fn rewrite(path: &Path, change: impl FnOnce(&mut Value)) {
    let text = std::fs::read_to_string(path).unwrap();
    let lines: Vec<&str> = text.lines().collect();
    let mut body: Value = lines[1].parse().unwrap();
    change(&mut body);
    let text = format!("{}\n{body}\n", lines[0]);
    std::fs::write(path, format!("{text}sha256 {:x}\n", Sha256::digest(&text))).unwrap();
}

/// The stored decisions at a depth.
fn decisions(body: &mut Value, depth: usize) -> Vec<&mut Value> {
    let mut decisions = Vec::new();
    for node in body["open"].as_array_mut().unwrap() {
        let ends_there = node["path"].as_array().unwrap().len() == depth + 1;
        for (field, value) in node.as_object_mut().unwrap() {
            match field.as_str() {
                "path" => decisions.extend(value.get_mut(depth)),
                "through" if ends_there => decisions.push(value),
                _ => {}
            }
        }
    }
    decisions
}

/// Saves a search half way. Returns the settings that resume it, and the nodes of the whole search.
fn saved_half_way(instance: &Instance, method: Method, path: &Path) -> (Settings, u64) {
    let mut settings = from_optimum(instance, method, 1);
    let nodes = solve(instance, &settings).unwrap().nodes;
    (settings.checkpoint, settings.node_limit) = (Some(path.into()), Some(nodes / 2));
    solve(instance, &settings).unwrap();
    (settings.resume, settings.node_limit) = (Some(path.into()), None);
    (settings, nodes)
}

#[track_caller]
fn assert_refused(instance: &Instance, settings: &Settings, phrase: &str) {
    let contents = || std::fs::read(settings.resume.as_ref().unwrap()).unwrap();
    let before = contents();
    let Err(SolveError::Checkpoint { cause, .. }) = solve(instance, settings) else { panic!("no refusal") };
    assert!(cause.contains(phrase) && contents() == before, "{cause}");
}

#[test]
fn ranks_that_are_not_the_trees_own_are_refused() {
    let (instance, folder) = (bundled("nug20"), tempfile::tempdir().unwrap());
    for (method, depth) in
        [Method::Sweep, Method::Cuts].into_iter().flat_map(|method| [(method, 0), (method, 1)])
    {
        let path = folder.path().join(format!("{method}-{depth}"));
        let (settings, _) = saved_half_way(&instance, method, &path);
        rewrite(&path, |body| {
            decisions(body, depth)
                .into_iter()
                .for_each(|decision| decision[1] = (decision[1].as_u64().unwrap() + 1).into());
        });
        assert_refused(&instance, &settings, "not in this instance's tree");
    }
}

#[test]
fn a_child_that_the_tree_lacks_is_searched_again_from_its_parent() {
    let (instance, folder) = (bundled("nug20"), tempfile::tempdir().unwrap());
    for (method, depth) in
        [Method::Sweep, Method::Cuts].into_iter().flat_map(|method| [(method, 0), (method, 1)])
    {
        let path = folder.path().join(format!("{method}-{depth}"));
        let (settings, nodes) = saved_half_way(&instance, method, &path);
        // The first facilities, which make no cheap cut.
        rewrite(&path, |body| {
            for decision in decisions(body, depth) {
                decision[2] = ((1_u64 << decision[2].as_u64().unwrap().count_ones()) - 1).into();
            }
        });
        let solution = solve(&instance, &settings).unwrap();
        assert!(
            solution.status == Status::Optimal && solution.nodes > nodes,
            "{method}, {depth}: {solution:?}"
        );
    }
}

#[test]
fn a_hash_of_another_tree_is_refused() {
    let (instance, folder) = (bundled("nug20"), tempfile::tempdir().unwrap());
    for (method, field) in
        [(Method::Sweep, "/tree_hash"), (Method::Sweep, "/tree/anchors"), (Method::Cuts, "/tree_hash")]
    {
        let path = folder.path().join("search");
        let (settings, _) = saved_half_way(&instance, method, &path);
        rewrite(&path, |body| *body.pointer_mut(field).unwrap() = "0".into());
        assert_refused(&instance, &settings, "the release that made it");
    }
}

#[test]
fn parts_of_different_trees_are_not_merged() {
    let (instance, folder) = (bundled("nug12"), tempfile::tempdir().unwrap());
    for method in [Method::Glb, Method::Cuts, Method::Sweep] {
        let paths = [1, 2, 3].map(|number| {
            let (mut settings, path) = (unaided(method, 1), folder.path().join(format!("{method}-{number}")));
            (settings.part, settings.checkpoint) = (Part::new(number, 3).ok(), Some(path.clone()));
            solve(&instance, &settings).unwrap();
            path
        });
        // A part of version 3 has no hash, and must not hide that the others differ.
        rewrite(&paths[0], |body| drop(body.as_object_mut().unwrap().remove("tree_hash").unwrap()));
        assert!(merge(&paths, None).unwrap().is_optimal);
        rewrite(&paths[2], |body| body["tree_hash"] = "0".into());
        assert!(merge(&paths, None).unwrap_err().to_string().contains("its tree is not that of"), "{method}");
    }
}

#[test]
fn a_better_incumbent_does_not_make_a_resumed_round_start_again() {
    let (instance, folder) = (bundled("nug20"), tempfile::tempdir().unwrap());
    let (mut settings, path) = (unaided(Method::Sweep, 1), folder.path().join("search"));
    let whole = solve(&instance, &settings).unwrap();
    (settings.checkpoint, settings.node_limit) = (Some(path.clone()), Some(whole.nodes * 9 / 10));
    solve(&instance, &settings).unwrap();
    (settings.resume, settings.node_limit, settings.initial) = (Some(path), None, Some(whole.layout));
    let resumed = solve(&instance, &settings).unwrap();
    assert!(resumed.status == Status::Optimal && resumed.nodes < whole.nodes * 5 / 4, "{resumed:?}");
}
