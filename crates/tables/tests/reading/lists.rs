//! Lists: which column is the amount, what stands around it, and what is a name.

use geoqap_tables::{Table, TableOptions, Value};

use crate::common::*;

const CODES: &str = "10>20 10, 10>30 2, 20>30 5";

#[test]
fn one_of_several_columns_is_the_amount_only_if_its_heading_alone_says_so() {
    let list = |header: &str| format!("From,To,{header} / Saw,Drill,10,7 / Drill,Pack,5,8 / Saw,Pack,2,3");
    for header in [
        "Trips,Distance",
        "Amount (t),Pallets",
        "Flow,Cost per trip",
        "Weight,Year",
        "Daily trips,Length (m)",
        "Trips per week,Flow ID",
    ] {
        assert_cases(&[(&list(header), PLANT, "left out unused data (column 4")]);
    }
    for header in [
        "Pallets,Weight",
        "Trips,Volume",
        "Pallets,Value",
        "Pallets,Distance",
        "2024,2025",
        "Amount 2024,Amount 2025",
        "Pallets,Flow ID",
    ] {
        assert_cases(&[(&list(header), REFUSED, "--amount")]);
    }
    assert_cases(&[
        ("No,From,To,Pallets / 1,Saw,Drill,10 / 2,Drill,Pack,5 / 3,Saw,Pack,2", PLANT, "column 'Pallets'"),
        ("From,To,Pallets,Distance / Saw,Drill,10 crates,40 / Drill,Pack,5 crates,9", REFUSED, "--amount"),
        ("From,To,Closeness,Why / Saw,Drill,A,1 / Drill,Pack,E,2", REFUSED, "--amount"),
        ("Saw,Drill,10,7 / Drill,Pack,5,8 / Saw,Pack,2,3", REFUSED, "--amount 3"),
        (
            "Mistä,Mihin,Lavat,Paino / Saw,Drill,10,7 / Drill,Pack,5,8 / Saw,Pack,2,3",
            REFUSED,
            "--amount 'Lavat'",
        ),
        (
            "From,To,Pallets / Saw,Drill,ten / Drill,Pack,five",
            REFUSED,
            "row 2, column 3: 'ten' is not a number",
        ),
    ]);
}

#[test]
fn the_amount_can_be_named_numbered_or_a_product() {
    let with = |rows: &str, amount: &[&str]| {
        let reading =
            read_with(rows, |options| options.amount = amount.iter().map(|name| name.to_string()).collect());
        reading.map(|reading| described(&reading.instance))
    };
    let list = "From;To;Trips;Price\nA;B;2;1,5 €\nB;C;3;2 €\nTotal;;5;\n";
    assert_eq!(with(list, &["price"]).unwrap(), "A>B 1.5, B>C 2");
    assert_eq!(with(list, &["3"]).unwrap(), "A>B 2, B>C 3");
    assert_eq!(with(list, &["Trips", "Price"]).unwrap(), "A>B 3, B>C 6");
    assert_eq!(with("a,b,c\n1,2,5\n2,3,4\n1,3,2\n", &["c"]).unwrap(), "1>2 5, 1>3 2, 2>3 4");
    assert_refused(with(list, &["Tons"]), "the columns to choose from are 'Trips', 'Price'");
    assert_refused(with(&list.replace("2 €", ""), &["Trips", "Price"]), "row 3, column 4: a factor");
    assert_refused(with(MATRIX, &["Saw"]), "this table is a matrix");
}

#[test]
fn a_first_row_is_a_header_or_data_and_never_lost() {
    assert_cases(&[
        ("Saw,Drill,10 / Drill,Pack,5 / Saw,Pack,2", PLANT, "without a header"),
        ("Pack,Saw, / Saw,Drill,10 / Drill,Pack,5 / Saw,Pack,2", PLANT, "without a header"),
        ("Mistä,Mihin,Lavat / Saw,Drill,10 / Drill,Pack,5 / Saw,Pack,2", PLANT, "under 'Mistä' and 'Mihin'"),
        ("EU,NA,3 / Asia,NA,4", "Asia>NA 4, EU>NA 3", "may mean that one is missing"),
        ("Saw,Drill,l0 / Drill,Pack,5", REFUSED, "row 1, column 3: 'l0' is not a number"),
        ("Saw,Drill,ten / Drill,Pack,5", REFUSED, "row 1, column 3: 'ten'"),
        ("Oven,Mill,1O / Drill,Pack,5", REFUSED, "row 1, column 3: '1O'"),
        ("Oven,Mill,#REF! / Drill,Pack,5", REFUSED, "row 1, column 3: '#REF!'"),
        ("Oven,Mill,=5*2 / Drill,Pack,5", REFUSED, "formula"),
        ("From,To,2025 / Saw,Drill,10 / Drill,Pack,5 / Saw,Pack,2", PLANT, "column '2025'"),
        ("From,To / Saw,Drill,10 / Drill,Pack,5 / Saw,Pack,2", PLANT, "column 3"),
        ("Route,,Pallets / From,To, / Saw,Drill,10 / Drill,Pack,5 / Saw,Pack,2", PLANT, "column 'Pallets'"),
        ("Destino,Origen,Viajes / Drill,Saw,10 / Pack,Drill,5 / Pack,Saw,2", PLANT, "'Viajes'"),
        (
            "Nr,Mistä,Mihin,Lavat,Huom / 1,Saw,Drill,10,x / 2,Drill,Pack,5, / 3,Saw,Pack,2,ok",
            PLANT,
            "'Lavat'",
        ),
        (",from,to,n / 0,Saw,Drill,10 / 1,Drill,Pack,5 / 2,Saw,Pack,2", PLANT, "unused data (column 1)"),
        (
            "\"from\" \"to\" \"n\" / \"1\" \"Saw\" \"Drill\" 10 / \"2\" \"Drill\" \"Pack\" 5 / \"3\" \"Saw\" \"Pack\" 2",
            PLANT,
            "'n'",
        ),
        (
            "\"\",\"Var1\",\"Var2\",\"Freq\" / \"1\",Saw,Saw,NA / \"2\",Saw,Drill,10 / \"3\",Drill,Pack,5 / \"4\",Saw,Pack,2",
            PLANT,
            "'Freq'",
        ),
        ("Unit A,Unit B,Lavat / 10,20,10 / 20,30,5 / 10,30,2", CODES, "'Lavat'"),
        ("a,b,Trips / 10,20,10 / 20,30,5 / 10,30,2", CODES, "'Trips'"),
        ("a,b,c / 10,20,10 / 20,30,5 / 10,30,2", REFUSED, "a matrix or a list"),
        ("a,b,c / 10,20,4 / 20,30,5 / 10,30,2 / 10,20,6", CODES, "column 'c'"),
    ]);
}

#[test]
fn units_and_currencies_are_read_where_they_agree() {
    let list = |amounts: [&str; 3]| {
        format!(
            "From;To;Lavat / Saw;Drill;{} / Drill;Pack;{} / Saw;Pack;{}",
            amounts[0], amounts[1], amounts[2]
        )
    };
    for amounts in [
        ["10 kg", "5kg", "2 KG"],
        ["10 crates", "5 crates", "2 crate"],
        ["$10.00", "$5", "2"],
        ["€ 10,00", "5,- €", "2\u{a0}€"],
        ["CHF 10.–", "CHF 5.00", "CHF 2"],
        ["10 t/h", "5 t/h", "2 t/h"],
        ["1000%", "500 %", "200%"],
    ] {
        assert_cases(&[(&list(amounts), PLANT, "the unit")]);
    }
    assert_cases(&[
        (&list(["$1,200", "-$5", "$ -"]), "Drill>Pack -5, Saw>Drill 1200", "'$'"),
        (&list(["1.200,50 €", "5 €", "- €"]), "Drill>Pack 5, Saw>Drill 1200.5", "'€'"),
        (&list(["1.200 €", "5 €", "2 €"]), REFUSED, "--decimal-mark"),
        (&list(["10 kg", "5 t", "2 kg"]), REFUSED, "row 3, column 3: '5 t' has another unit"),
        (&list(["10 €", "$5", "2 €"]), REFUSED, "another unit"),
        (&list(["10 k", "5", "2"]), REFUSED, "the same unit, or none"),
        (&list(["10k", "5k", "2k"]), REFUSED, "'10k' is not a number"),
        (&list(["10-12", "5", "2"]), REFUSED, "'10-12' is not a number"),
        (&list(["10 to 12", "5 to 6", "2 to 3"]), REFUSED, "is not a number"),
        ("Saw,Drill,10 kg / Drill,Pack,5 kg / Saw,Pack,2 kg", PLANT, "without a header"),
        (",Saw,Drill,Pack / Saw,-,10 pal,2 pal / Drill,0,-,5 pal / Pack,0,0,-", PLANT, "'pal'"),
    ]);
}

#[test]
fn what_stands_around_a_list_is_reported() {
    let list = "From,To,Trips / Saw,Drill,10 / Drill,Pack,5 / Saw,Pack,2";
    for footer in [
        " / Confidential",
        "Source: time study 2024",
        ",, / Made by,Ann,",
        "Printed:,2026-03-01, / Rows:,3,",
        "(3 rows)",
        "* counted in week 12,,",
        "Approved,,",
        " / Page 1 of 1 / Rows,3",
    ] {
        assert_cases(&[(&format!("{list} / {footer}"), PLANT, "left out a footer (row")]);
    }
    assert_cases(&[
        (list, PLANT, "read 3 facilities, 3 pairs, total flow 17, from column 'Trips'; left out nothing"),
        (
            &format!("Plant 2 / # by hand / {list}"),
            PLANT,
            "a title (row 1 'Plant 2'), the comment '# by hand'",
        ),
        (&list.replace("Trips", "Trips / (dept),(dept),[1/day]"), PLANT, "units (row 2"),
        (&list.replace("10 / ", "10 / Late shift,, / "), PLANT, "headings (row 3 'Late shift')"),
        (&list.replace("10 / ", "10,urgent / "), PLANT, "unused data (column 4)"),
        (&list.replace("10 / ", "10 / From,To,Trips / "), PLANT, "headings (row 3"),
        (&format!("{list} / Dri"), REFUSED, "row 5"),
        (
            &format!("{list} /  / By,Ann,2024"),
            &format!("By>Ann 2024, {PLANT}"),
            "row 6, column 1: this row stands apart",
        ),
        (&format!("{list} /  / Pack;Saw;4"), REFUSED, "row 6, column 1: this row is all in one cell"),
        (&format!("{list} /  / Bay,x,y / A,0,0 / B,1,0"), REFUSED, "row 6, column 1: a second table"),
        (&format!("{list} / Average,,5.7"), REFUSED, "row 5, column 2: a name is missing"),
    ]);
}

#[test]
fn a_name_holds_for_the_rows_below_only_where_that_is_the_pattern() {
    assert_cases(&[
        ("From,To,Trips / A,B,1 / ,C,2 / B,C,4 / ,A,8", "A>B 1, A>C 2, B>A 8, B>C 4", "take the one above"),
        (
            "From,To,Trips / Saw,Drill,10 / ,Pack,2 / Saw Total,,12 / Drill,Pack,5 / Drill Total,,5 / Grand Total,,17",
            PLANT,
            "totals",
        ),
        ("From,To,Trips / Saw,,12 / ,Drill,10 / ,Pack,2 / Drill,,5 / ,Pack,5", PLANT, "totals"),
        ("From,To,Trips / Saw,, / ,Drill,10 / ,Pack,2 / Drill,, / ,Pack,5", PLANT, "take the one above"),
        ("From,To,Trips / Saw,Drill,10 / ditto,Pack,2 / Drill,Pack,5", PLANT, "take the one above"),
        (
            "From,To,Trips / Saw,Drill,10 / ,Pack,2 / Drill,Pack,5",
            REFUSED,
            "row 3, column 1: a name is missing",
        ),
        ("Row Labels,Sum of Trips / Saw,12 / Drill,10 / Pack,2 / Oven,5 / Mill,5", REFUSED, "tabular form"),
    ]);
}

#[test]
fn doubtful_names_get_a_note_or_a_refusal() {
    let with = |name: &str| format!("From,To,Trips / Saw,Paint shop,1 / {name},Saw,2");
    for name in ["Paint shp", "Piant shop", "Paintshop", "Paint-shop", "Paint shops"] {
        let reading = read(with(name).replace(" / ", "\n")).unwrap();
        assert!(
            reading.notes[0].contains(&format!("misspelling: '{name}' and 'Paint shop'")),
            "{:?}",
            reading.notes
        );
    }
    assert_eq!(
        read("From,To,n\nLine A,Line B,1\nMill 1,Mill 2,2\nCNC,CMC,4\nA,B,9\n").unwrap().notes,
        [""; 0]
    );
    assert_cases(&[
        (
            &with("PAINT SHOP"),
            "Paint shop>Saw 2, Saw>Paint shop 1",
            "only in case or form are taken as one: 'PAINT SHOP' and",
        ),
        (&with("NULL"), "NULL>Saw 2, Saw>Paint shop 1", "may mean that one is missing"),
        (&with("#N/A"), REFUSED, "row 3, column 1: the error '#N/A'"),
        (&with("#BEZUG!"), REFUSED, "the error '#BEZUG!'"),
        (&with("01-Mar"), REFUSED, "row 3, column 1: '01-Mar' is a date"),
        (&with("2026-03-01 00:00:00"), REFUSED, "is a date"),
        (&with("1.3.2026"), REFUSED, "is a date"),
        (&with("3-1"), "3-1>Saw 2, Saw>Paint shop 1", ""),
        (&with("-"), REFUSED, "--exact-names"),
    ]);
}

#[test]
fn exact_names_differ_by_case_and_spacing_and_may_be_any_text() {
    let names = |rows: &str| {
        read_with(rows, |options| options.exact_names = true)
            .unwrap()
            .instance
            .facility_names()
            .unwrap()
            .to_vec()
    };
    assert_eq!(
        names("from,to,n\nA,a,1\n-,\" \",2\n.,a.,4\na b,a  b,8\n1-Mar,#N/A,3\n"),
        ["A", "a", "-", " ", ".", "a.", "a b", "a  b", "1-Mar", "#N/A"]
    );
    assert_eq!(names("from, to, n\nA, a, 1\na, A, 2\n"), ["A", "a"]);
    assert_eq!(names(",a,A,-\na,0,1,2\nA,3,0,5\n-,6,9,0\n"), ["a", "A", "-"]);
    assert_refused(read(",a,A\na,0,1\nA,3,0\n"), "--exact-names");
}

#[test]
fn a_frame_in_memory_keeps_the_same_rules() {
    let row = |from, to, amount| [Value::Text(from), Value::Text(to), amount];
    let rows = [
        row("from", "to", Value::Text("trips")),
        row("Saw", "Drill", Value::Number(10.0 / 3.0)),
        row("Drill", "Pack", Value::Number(50.0)),
        row("Pack", "Saw", Value::Empty),
    ];
    let reading = on_grid(&Table::from_values("frame", rows, &TableOptions::default()).unwrap()).unwrap();
    assert!(
        reading.summaries[0].starts_with("frame: read 3 facilities, 2 pairs, total flow 53.3333333333333,")
    );
    assert!(!reading.instance.tolerance().is_zero());
}
