//! Workbooks read as their CSV does.

mod common;

use common::*;
use geoqap_model::text::Source;
use geoqap_tables::{Table, TableOptions};
use rust_xlsxwriter::{Format, Workbook, Worksheet};

/// Adds a sheet that holds `csv` from cell B3 on.
fn add_sheet<'a>(workbook: &'a mut Workbook, name: &str, csv: &str) -> &'a mut Worksheet {
    let sheet = workbook.add_worksheet().set_name(name).unwrap();
    for (line, row) in csv.lines().zip(2..) {
        for (text, column) in line.split(',').zip(1..) {
            match text.parse::<f64>() {
                Ok(number) => sheet.write(row, column, number).unwrap(),
                Err(_) => sheet.write(row, column, text).unwrap(),
            };
        }
    }
    sheet
}

fn saved(csv: &str, change: impl FnOnce(&mut Worksheet)) -> Vec<u8> {
    let mut workbook = Workbook::new();
    change(add_sheet(&mut workbook, "Flows", csv));
    workbook.save_to_buffer().unwrap()
}

#[test]
fn a_sheet_with_a_title_reads_as_its_csv() {
    for clean in [LIST, MATRIX] {
        assert_reads_as_clean(saved(clean, |sheet| _ = sheet.write(0, 0, "Flows of the week").unwrap()));
    }
}

#[test]
fn stored_numbers_are_taken_as_shown_and_are_never_ambiguous() {
    let instance = flows(saved("A,B,1.125\nB,A,0.30000000000000004\n", |_| {})).unwrap();
    assert_eq!((instance.flows().entries(), instance.flow_places()), (&[0, 1125, 300, 0][..], 3));
}

#[test]
fn a_number_that_became_a_date_is_refused() {
    let date = Format::new().set_num_format("yyyy-mm-dd");
    let bytes = saved(LIST, |sheet| _ = sheet.write_with_format(3, 3, 45_000, &date).unwrap());
    assert_refused(flows(bytes), "t.csv#Flows: row 4, column 4: 'a date or time");
}

#[test]
fn a_stray_cell_in_the_far_corner_is_refused_without_filling_the_sheet() {
    let bytes = saved(MATRIX, |sheet| _ = sheet.write(1_048_575, 16_383, 1).unwrap());
    assert_refused(flows(bytes), "row 1048576");
}

#[test]
fn a_sheet_must_be_named_only_if_several_hold_numbers() {
    let mut workbook = Workbook::new();
    add_sheet(&mut workbook, "Read me", "Pallets a day");
    add_sheet(&mut workbook, "Flows", LIST);
    assert_reads_as_clean(workbook.save_to_buffer().unwrap());

    add_sheet(&mut workbook, "Last year", "A,B,1");
    let source = Source::new("plant.xlsx", workbook.save_to_buffer().unwrap());
    let read = |sheet: Option<&str>| {
        let mut options = TableOptions::default();
        options.sheet = sheet.map(String::from);
        on_grid(&Table::parse(&source, &options)?)
    };
    assert_refused(read(None), "several sheets ('Flows', 'Last year'); name one, as in 'plant.xlsx#Flows'");
    assert_refused(read(Some("Bays")), "no sheet 'Bays'");
    assert_eq!(read(Some("flows")).unwrap().instance.flows(), &tenths());
}

#[test]
fn a_damaged_workbook_is_refused_or_reads_unchanged() {
    let clean = saved(MATRIX, |_| {});
    assert_refused(flows(&clean[..clean.len() / 2]), "not a readable .xlsx");
    for at in (4..clean.len()).step_by(3) {
        let mut bytes = clean.clone();
        bytes[at] ^= 0x04;
        if let Ok(instance) = flows(bytes) {
            assert_eq!(instance.flows(), &tenths(), "byte {at}");
        }
    }
}
