//! Places, plans, costs and layouts.

use fastrand::Rng;
use geoqap_model::qaplib::SolutionError;
use geoqap_model::{Instance, Layout, Location, Matrix};
use geoqap_tables::{Places, ReadError, Table, read_layout, read_linear};

use super::Case;
use super::pairs::{case_of_places, facts};
use super::sheet::{Sheet, cells, names, numbers, one_in, pick, size};

/// So many cells of a grid, with some in its first and last row and column.
fn spots(rng: &mut Rng, count: usize) -> Vec<[usize; 2]> {
    let width = rng.usize(2..=4).min(count);
    let mut spots = Vec::from_iter((0..).map(|at| [at % width, at / width]).take(count + 1));
    spots.remove(if count > width && one_in(rng, 3) { rng.usize(width..=count) } else { count });
    spots
}

fn distances(spots: &[[usize; 2]], scale: usize) -> Matrix {
    Matrix::from_fn(spots.len(), spots.len(), |a, b| {
        (0..2).map(|axis| (scale * spots[a][axis].abs_diff(spots[b][axis])) as i64).sum()
    })
}

pub(super) fn places(rng: &mut Rng) -> Case {
    let (size, scale, origin) = (size(rng), pick(rng, &[1, 5, 12]), pick(rng, &[0, 0, 1, 20]));
    let (mut names, spots) = (names(rng, size, true), spots(rng, size));
    let rows = spots.iter().map(|spot| spot.map(|at| (origin + scale * at).to_string()).to_vec()).collect();
    let mut sheet = Sheet::new(
        (!one_in(rng, 8)).then(|| cells(pick(rng, &["x,y", "X,Y", "X (m),Y (m)", "East,North"]))),
        rows,
    );
    if one_in(rng, 8) {
        names = numbers(1, size);
    } else {
        sheet.insert_column(0, pick(rng, &["name", "Bay", "Location", "Room", "Zone"]), |row| {
            names[row].clone()
        });
        sheet.maybe_remark(rng, &["Area", "Capacity"]);
        if sheet.header.as_ref().is_some_and(|header| header[0] != "Zone") && one_in(rng, 6) {
            sheet.shuffle_columns(rng);
        }
        sheet.maybe_number(rng);
    }
    case_of_places(sheet.text(rng), &names, &distances(&spots, scale), Places::Locations)
}

pub(super) fn plan(rng: &mut Rng) -> Case {
    let size = size(rng);
    let (names, spots, blocked) = (names(rng, size, true), spots(rng, size), pick(rng, &["#", "#", "", "-"]));
    let [width, height] = [0, 1].map(|axis| spots.iter().map(|spot| spot[axis] + 1).max().unwrap());
    let cell =
        |x, y| spots.iter().position(|&spot| spot == [x, y]).map_or(blocked.into(), |at| names[at].clone());
    let mut sheet = Sheet::new(None, (0..height).map(|y| (0..width).map(|x| cell(x, y)).collect()).collect());
    if height > 1 && one_in(rng, 4) {
        let style = rng.usize(..3);
        let across = |x: usize| {
            [(x + 1).to_string(), char::from(b'A' + x as u8).into(), format!("Col {}", x + 1)][style].clone()
        };
        sheet.header = Some((0..width).map(across).collect());
        sheet.insert_column(0, "", |y| {
            [char::from(b'A' + y as u8).into(), (y + 1).to_string(), format!("Row {}", y + 1)][style].clone()
        });
    }
    if one_in(rng, 8) {
        sheet.above.push(cells(pick(rng, &["Ground floor", "Hall 3", "Layout", "Main building"])));
    }
    Case { is_of_names: true, ..case_of_places(sheet.text(rng), &names, &distances(&spots, 1), Places::Plan) }
}

/// An instance without flows, and the names of its facilities and locations. Either may be just positions.
fn instance(rng: &mut Rng) -> (Instance, [Vec<String>; 2]) {
    let size = size(rng);
    let spare = rng.usize(..3);
    let mut instance = Instance::on_grid(Matrix::filled(size, size, 0), size + spare, 1).unwrap();
    let (facilities, mut locations) = (names(rng, size, false), numbers(1, size + spare));
    if !one_in(rng, 4) {
        locations = names(rng, size + spare, true);
        instance = instance.with_location_names(locations.clone()).unwrap();
    }
    (instance.with_facility_names(facilities.clone()).unwrap(), [facilities, locations])
}

pub(super) fn costs(rng: &mut Rng) -> Case {
    let (instance, names) = instance(rng);
    let ([facilities, locations], odds) = (&names, rng.usize(1..4));
    let mut costs = Matrix::from_fn(facilities.len(), locations.len(), |_, _| {
        rng.i64(1..500) * i64::from(one_in(rng, odds))
    });
    costs[(1, 0)] = rng.i64(1..500);
    let sheet = if rng.bool() {
        let places = (0..costs.rows()).flat_map(|row| (0..costs.columns()).map(move |column| (row, column)));
        let row = |at: (usize, usize)| {
            vec![facilities[at.0].clone(), locations[at.1].clone(), costs[at].to_string()]
        };
        let header = (!one_in(rng, 8)).then(|| {
            cells(pick(rng, &["facility,location,cost", "Department,Bay,Cost (EUR)", "Machine,Room,Rent"]))
        });
        let mut sheet = Sheet::new(header, places.filter(|&at| costs[at] != 0).map(row).collect());
        sheet.maybe_remark(rng, &["Year"]);
        sheet.maybe_number(rng);
        sheet
    } else {
        let mut sheet = Sheet::new(
            None,
            (0..costs.rows()).map(|row| costs.row(row).iter().map(i64::to_string).collect()).collect(),
        );
        if !one_in(rng, 4) {
            sheet.header = Some(locations.clone());
            sheet.insert_column(0, pick(rng, &["", "Department"]), |row| facilities[row].clone());
            rng.shuffle(&mut sheet.rows);
            sheet.maybe_remark(rng, &[]);
        }
        sheet
    };
    let expected = facts([facilities, locations], &costs);
    let read = move |table: Table| {
        let reading = read_linear(instance.clone(), &table)?;
        Ok((facts([&names[0], &names[1]], reading.instance.linear().unwrap()), reading.assumptions))
    };
    Case { text: sheet.text(rng), facts: expected, is_of_names: false, read: Box::new(read) }
}

pub(super) fn layout(rng: &mut Rng) -> Case {
    let (instance, names) = instance(rng);
    let mut places = Vec::from_iter((0..names[1].len()).map(Location));
    rng.shuffle(&mut places);
    let layout = Layout::new(places.into_iter().take(names[0].len()), names[1].len()).unwrap();
    let mut rows: Vec<_> = names[0]
        .iter()
        .zip(layout.locations())
        .map(|(name, place)| vec![name.clone(), names[1][place.0].clone()])
        .collect();
    if rng.bool() {
        rng.shuffle(&mut rows);
    }
    let mut sheet = Sheet::new(
        (!one_in(rng, 5)).then(|| cells(pick(rng, &["facility,location", "Department,Bay", "Machine,Room"]))),
        rows,
    );
    sheet.maybe_remark(rng, &["Staff", "Area"]);
    if one_in(rng, 4) {
        sheet.shuffle_columns(rng);
    }
    sheet.maybe_number(rng);
    let placed = move |layout: &Layout| {
        let is_placed = Matrix::from_fn(names[0].len(), names[1].len(), |row, column| {
            i64::from(layout.locations()[row].0 == column)
        });
        facts([&names[0], &names[1]], &is_placed)
    };
    let expected = placed(&layout);
    let read = move |table: Table| {
        let reading =
            read_layout(&instance, &table).map_err(|error: SolutionError| ReadError::new("layout", error))?;
        Ok((placed(&reading.layout), reading.assumptions))
    };
    Case { text: sheet.text(rng), facts: expected, is_of_names: true, read: Box::new(read) }
}
