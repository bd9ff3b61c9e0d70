//! Tables with a value for each pair of one set.

use std::collections::BTreeSet;

use fastrand::Rng;
use geoqap_model::{Facility, Instance, Location, Matrix};
use geoqap_tables::{Places, Table, read_instance};

use super::sheet::{Sheet, cells, names, numbers, one_in, pick, size};
use super::{Case, Facts};
use crate::common::table;

/// Each entry that is not zero, and each name.
pub(super) fn facts(names: [&[String]; 2], values: &Matrix) -> Facts {
    let places = (0..values.rows()).flat_map(|row| (0..values.columns()).map(move |column| (row, column)));
    let entries = places
        .filter(|&at| values[at] != 0)
        .map(|at| ((names[0][at.0].clone(), names[1][at.1].clone()), values[at]));
    entries.chain(names[0].iter().map(|name| ((name.clone(), String::new()), 0))).collect()
}

/// Values on pairs that join all members, and on some more.
fn connected(rng: &mut Rng, size: usize, is_half: bool, mut value: impl FnMut(&mut Rng) -> i64) -> Matrix {
    let (mut values, odds) = (Matrix::filled(size, size, 0), rng.usize(1..6));
    for later in 1..size {
        let parent = rng.usize(..later);
        for earlier in 0..later {
            let is_forward = is_half || rng.bool();
            if earlier == parent || one_in(rng, odds) {
                values[if is_forward { (earlier, later) } else { (later, earlier) }] = value(rng);
            }
        }
    }
    values
}

fn entries(
    rng: &mut Rng,
    names: &[String],
    values: &Matrix,
    show: &dyn Fn(i64) -> String,
) -> Vec<Vec<String>> {
    let size = names.len();
    let pairs = (0..size * size).map(|at| (at / size, at % size)).filter(|&at| values[at] != 0);
    let mut rows: Vec<_> =
        pairs.map(|at| vec![names[at.0].clone(), names[at.1].clone(), show(values[at])]).collect();
    if one_in(rng, 3) {
        rng.shuffle(&mut rows);
    }
    rows
}

/// A list under one of `headers` or none. Where the last column is missing, all values are 1.
fn list(rng: &mut Rng, names: &[String], values: &Matrix, headers: &[&str], figures: &[&str]) -> Sheet {
    let header = (!one_in(rng, 5)).then(|| cells(pick(rng, headers)));
    let mut sheet = Sheet::new(header, entries(rng, names, values, &|value| value.to_string()));
    let has_values = values.entries().iter().any(|&value| value > 1) || rng.bool();
    if !has_values {
        sheet.header.iter_mut().chain(&mut sheet.rows).for_each(|row| row.truncate(2));
    }
    let is_counted = ["0", "1"].contains(&&*names[0]);
    if sheet.header.is_none() && is_counted && rng.bool() {
        sheet.above.push(if rng.bool() {
            cells(&names.len().to_string())
        } else {
            cells(&format!("{},{}", names.len(), sheet.rows.len()))
        });
        return sheet;
    }
    if has_values && headers[0].contains("amount") && one_in(rng, 6) {
        let total = values.entries().iter().sum::<i64>();
        sheet
            .rows
            .push(cells(&format!("{},,{total}", pick(rng, &["Total", "Total", "Summe", "Grand total", ""]))));
    }
    sheet.maybe_remark(rng, if has_values { figures } else { &[] });
    if sheet.header.as_ref().is_some_and(|header| header[0].eq_ignore_ascii_case("from")) && one_in(rng, 6) {
        sheet.shuffle_columns(rng);
    }
    sheet.maybe_number(rng);
    sheet
}

/// A matrix with names on some of its sides. Returns it with the names that it gives.
fn matrix(
    rng: &mut Rng,
    names: &[String],
    cell: &dyn Fn(usize, usize) -> String,
    may_total: bool,
) -> (Sheet, Vec<String>) {
    let (size, diagonal) = (names.len(), pick(rng, &["0", "0", "-", ""]));
    let row = |row| {
        (0..size).map(|column| if row == column { diagonal.into() } else { cell(row, column) }).collect()
    };
    let (mut sheet, mut labels) = (Sheet::new(None, (0..size).map(row).collect()), names.to_vec());
    let sides = if names[0].parse::<u32>().is_ok() {
        pick(rng, &[0, 3, 3])
    } else {
        pick(rng, &[0, 1, 2, 3, 3, 3, 3, 3])
    };
    if may_total && sides == 3 && one_in(rng, 5) {
        let number = |cell: &String| cell.parse::<i64>().unwrap_or(0);
        sheet.rows.iter_mut().for_each(|row| row.push(row.iter().map(number).sum::<i64>().to_string()));
        let sums = (0..=size)
            .map(|column| sheet.rows.iter().map(|row| number(&row[column])).sum::<i64>().to_string())
            .collect();
        sheet.rows.push(sums);
        labels.push(pick(rng, &["Total", "Total", "Summe", "All", ""]).into());
    }
    sheet.header = (sides & 1 > 0).then(|| labels.clone());
    if sides & 2 > 0 {
        sheet.insert_column(0, pick(rng, &["", "", "From/To", "Dept"]), |row| labels[row].clone());
    }
    match sides {
        0 if one_in(rng, 3) => sheet.above.push(cells(&size.to_string())),
        3 => {
            sheet.maybe_remark(rng, &[]);
            if names[0].parse::<u32>().is_err() && rng.bool() {
                sheet.maybe_number(rng);
            }
        }
        _ => {}
    }
    (sheet, if sides == 0 { numbers(1, size) } else { names.to_vec() })
}

/// The same values in JSON or in Matrix Market, with the names that those give.
fn declared(rng: &mut Rng, names: &[String], values: &Matrix, key: &str) -> (String, Vec<String>) {
    let (size, positions) = (names.len(), numbers(1, names.len()));
    match rng.usize(..3) {
        0 => {
            let record = |row: &Vec<String>| {
                format!(r#"{{"from": "{}", "to": "{}", "{key}": {}}}"#, row[0], row[1], row[2])
            };
            let records =
                Vec::from_iter(entries(rng, names, values, &|value| value.to_string()).iter().map(record));
            (format!("[{}]", records.join(",\n")), names.to_vec())
        }
        1 => (format!("{:?}", Vec::from_iter((0..size).map(|row| values.row(row)))), positions),
        _ => {
            let rows = entries(rng, &positions, values, &|value| value.to_string());
            let lines: String = rows.iter().map(|row| row.join(" ") + "\n").collect();
            (
                format!(
                    "%%MatrixMarket matrix coordinate integer general\n{size} {size} {}\n{lines}",
                    rows.len()
                ),
                positions,
            )
        }
    }
}

/// Any of the three. `headers` are those of a list, and `figures` the further columns that one may have.
fn any_shape(
    rng: &mut Rng,
    names: &[String],
    values: &Matrix,
    headers: &[&str],
    figures: &[&str],
) -> (String, Vec<String>) {
    let (zero, is_flow) = (pick(rng, &["0", "0", "", "-"]), headers[0].contains("amount"));
    let cell = |row, column| {
        if values[(row, column)] == 0 { zero.into() } else { values[(row, column)].to_string() }
    };
    let (sheet, names) = match rng.usize(..10) {
        0 => return declared(rng, names, values, &cells(headers[0])[2]),
        1..=5 => (list(rng, names, values, headers, figures), names.to_vec()),
        _ => matrix(rng, names, &cell, is_flow),
    };
    (sheet.text(rng), names)
}

fn case_of_flows(text: String, names: &[String], flows: &Matrix) -> Case {
    let read = |table: Table| {
        let reading = read_instance(&table, &Places::Grid("6x6".parse().unwrap()))?;
        let names = Vec::from_iter(
            (0..reading.instance.facilities()).map(|at| reading.instance.facility_name(Facility(at))),
        );
        Ok((facts([&names; 2], reading.instance.flows()), reading.assumptions))
    };
    Case { text, facts: facts([names; 2], flows), is_of_names: false, read: Box::new(read) }
}

pub(super) fn flows(rng: &mut Rng) -> Case {
    let (size, most) = (size(rng), pick(rng, &[1, 9, 9, 50, 50, 900]));
    let (names, is_half) = (names(rng, size, false), one_in(rng, 3));
    let flows = connected(rng, size, is_half, |rng| rng.i64(1..=most));
    let headers = [
        "from,to,amount",
        "From,To,Trips",
        "Source,Target,Weight",
        "From,To,Pallets per day",
        "Dept A,Dept B,Flow",
        "Von,Nach,Menge",
    ];
    let (text, names) = any_shape(rng, &names, &flows, &headers, &["Distance", "Week", "Order no"]);
    case_of_flows(text, &names, &flows)
}

pub(super) fn chart(rng: &mut Rng) -> Case {
    const LETTERS: [(&str, i64); 6] = [("A", 4), ("E", 3), ("I", 2), ("O", 1), ("U", 0), ("X", -1)];
    let size = size(rng);
    let (names, is_lower) = (names(rng, size, false), one_in(rng, 4));
    // Each is one more than its place among the letters, and the first is no cross.
    let mut ranks = Matrix::from_fn(size, size, |row, column| if row < column { rng.i64(1..=6) } else { 0 });
    ranks[(0, 1)] = rng.i64(1..=5);
    let ranks = if is_lower { ranks.transposed() } else { ranks };
    let letter = |rank: i64| if rank == 0 { String::new() } else { LETTERS[rank as usize - 1].0.into() };
    let cell = |row, column| letter(ranks[(row, column)]);
    let (mut sheet, names) = match rng.usize(..3) {
        0 => {
            let mut sheet = Sheet::new(Some(cells("From,To,Rating")), entries(rng, &names, &ranks, &letter));
            sheet.maybe_remark(rng, &["Reason"]);
            if one_in(rng, 3) {
                sheet.shuffle_columns(rng);
            }
            sheet.maybe_number(rng);
            (sheet, names)
        }
        1 if size > 2 => {
            let [rows, columns] = if is_lower { [1..size, 0..size - 1] } else { [0..size - 1, 1..size] };
            let line = |row| columns.clone().map(|column| cell(row, column)).collect();
            let mut sheet =
                Sheet::new(Some(names[columns.clone()].to_vec()), rows.clone().map(line).collect());
            sheet.insert_column(0, "", |row| names[rows.start + row].clone());
            (sheet, names)
        }
        _ => matrix(rng, &names, &cell, false),
    };
    let mut scale = 1;
    if one_in(rng, 4) {
        let meanings = ["necessary", "very important", "important", "ordinary", "unimportant", "undesirable"];
        let style = rng.usize(..4);
        scale = if style == 3 && rng.bool() { 10 } else { 1 };
        sheet
            .below
            .extend([cells(""), cells(["Legend", "Rating,Closeness", "Legend", "Rating,Weight"][style])]);
        let line = |((letter, weight), meaning): ((&str, i64), &str)| {
            cells(
                &[
                    format!("{letter} = {meaning}"),
                    format!("{letter},{meaning}"),
                    format!("{letter},{meaning},{weight}"),
                    format!("{letter},{}", scale * weight),
                ][style],
            )
        };
        sheet.below.extend(LETTERS.into_iter().zip(meanings).map(line));
    }
    case_of_flows(
        sheet.text(rng),
        &names,
        &ranks.map(|rank| if rank == 0 { 0 } else { scale * LETTERS[rank as usize - 1].1 }),
    )
}

pub(super) fn location_names(instance: &Instance) -> Vec<String> {
    (0..instance.locations()).map(|at| instance.location_name(Location(at))).collect()
}

pub(super) fn case_of_places(
    text: String,
    names: &[String],
    distances: &Matrix,
    places: fn(Table) -> Places,
) -> Case {
    let read = move |own: Table| {
        let reading = read_instance(&table("from,to,amount\nFirst,Second,1\n")?, &places(own))?;
        Ok((
            facts([&location_names(&reading.instance); 2], reading.instance.distances()),
            reading.assumptions,
        ))
    };
    Case { text, facts: facts([names; 2], distances), is_of_names: false, read: Box::new(read) }
}

pub(super) fn distances(rng: &mut Rng) -> Case {
    let (size, mut points) = (size(rng), BTreeSet::new());
    let (names, scale) = (names(rng, size, true), pick(rng, &[1, 5, 12]));
    while points.len() < size {
        points.insert([rng.i64(0..5), rng.i64(0..4)]);
    }
    let points = Vec::from_iter(points);
    let distances = Matrix::from_fn(size, size, |a, b| {
        scale * (0..2).map(|axis| (points[a][axis] - points[b][axis]).abs()).sum::<i64>()
    });
    let written = if one_in(rng, 8) {
        Matrix::from_fn(size, size, |a, b| distances[(a, b)] * i64::from(a < b))
    } else {
        distances.clone()
    };
    let headers = ["from,to,distance", "From,To,Metres", "From,To,Distance (m)"];
    let (text, names) = if written == distances && written.entries().iter().any(|&it| it > 1) {
        any_shape(rng, &names, &written, &headers, &["Floor"])
    } else {
        (
            Sheet::new(Some(cells(headers[0])), entries(rng, &names, &written, &|it| it.to_string()))
                .text(rng),
            names,
        )
    };
    case_of_places(text, &names, &distances, Places::Distances)
}

pub(super) fn links(rng: &mut Rng) -> Case {
    let (size, most) = (size(rng), pick(rng, &[1, 9, 40]));
    let names = names(rng, size, true);
    let links = connected(rng, size, false, |rng| rng.i64(1..=most));
    let mut paths = Matrix::from_fn(size, size, |a, b| match links[(a, b)].max(links[(b, a)]) {
        0 if a != b => 1 << 30,
        length => length,
    });
    for (via, a, b) in (0..size.pow(3)).map(|at| (at / size / size, at / size % size, at % size)) {
        paths[(a, b)] = paths[(a, b)].min(paths[(a, via)] + paths[(via, b)]);
    }
    let headers = ["from,to,distance", "From,To,Length", "Node 1,Node 2,Length (m)", "source,target,weight"];
    let (text, names) = any_shape(rng, &names, &links, &headers, &["Link ID"]);
    case_of_places(text, &names, &paths, Places::Links)
}
