//! Which column of a list holds its values.

use geoqap_model::text::ReadError;

use super::list_columns::is_numbering;
use super::stated::{column_named, title};
use super::vocabulary::{DESCRIPTIONS, IDENTIFIERS, MEASURES, PRICES, Topic, Vocabulary};
use crate::account::Account;
use crate::cells::{Cell, Kind, Row, Table};

/// A column of a list other than those of its pair.
#[derive(Clone, Copy)]
pub(super) struct Column<'a> {
    pub(super) index: usize,
    /// Empty if it has none.
    pub(super) head: Cell<'a>,
}

impl Column<'_> {
    pub(super) fn title(&self) -> String {
        title(self.index, self.head)
    }
}

/// What a column is, by its heading and its cells. The later ones have the better claim to hold the values.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    /// Row numbers, keys, codes and remarks, which are never values.
    Description,
    /// It counts the rows, under a heading that does not say so.
    Counting,
    /// Words under a heading that does not say what they are.
    Text,
    /// Numbers without a heading, or a heading without numbers.
    Stray,
    /// Numbers that measure something else, such as the distances in a list of flows.
    OtherMeasure,
    /// Numbers under a heading that does not say what they are.
    Unknown,
    /// The letters of a relationship chart.
    Ratings,
    /// Its heading is a unit of the values, such as "Pallets".
    Unit,
    /// Its heading has a word for the values in it.
    Named,
    /// Its heading is such a word, and could mean nothing else.
    Plain,
}

/// The columns whose product is the value: those asked for, or the one that it can be, or none for
/// pairs that count 1 each.
pub(super) fn choose<'a>(
    account: &mut Account,
    columns: &[Column<'a>],
    rows: &[Row],
    (pair, has_header): ([usize; 2], bool),
    words: &Vocabulary,
) -> Result<Vec<Column<'a>>, ReadError> {
    let (table, flag, what) = (account.table, words.amount_flag, words.plain[0]);
    let asked =
        table.options.columns.get(2..).filter(|rest| !rest.is_empty()).unwrap_or(&table.options.amount);
    if !asked.is_empty() {
        return asked_for(table, columns, asked, words);
    }
    let role =
        |column: &Column<'a>| (role_of(column, rows, column.index < pair[0].min(pair[1]), words), *column);
    let mut ranked: Vec<(Role, Column)> = columns.iter().map(role).collect();
    if table.options.ratings.is_some() && ranked.iter().any(|it| it.0 == Role::Ratings) {
        ranked.retain(|it| it.0 == Role::Ratings);
    }
    ranked.sort_by_key(|it| std::cmp::Reverse(it.0));
    let choosing = |column: &Column| words.choosing(&column.title());
    let Some((&(best, chosen), others)) = ranked.split_first().filter(|(best, _)| best.0 > Role::Counting)
    else {
        if !words.counts_pairs() {
            return Err(table.error(format!(
                "the list has no column '{what}'; name it with {}",
                words.choosing("COLUMN")
            )));
        }
        if let Some((Role::Counting, column)) = ranked.first() {
            let reading =
                format!("column {} is taken for row numbers, so each pair counts 1", column.title());
            account.assume(
                None,
                reading,
                format!("{flag} none confirms that, and {} reads it", choosing(column)),
            );
        }
        return Ok(Vec::new());
    };

    let rivals =
        || others.iter().filter(|other| other.0 > Role::Stray || other.0 == best && best == Role::Stray);
    let is_decided = |&(other, _): &(Role, Column)| {
        other < Role::Named && (best == Role::Plain || best == Role::Named && other == Role::OtherMeasure)
    };
    if !rivals().all(is_decided) {
        let mut candidates: Vec<Column> = rivals().map(|rival| rival.1).chain([chosen]).collect();
        candidates.sort_by_key(|column| column.index);
        return Err(undecided(table, &candidates, words));
    }
    let could_be_meant =
        |&&(role, column): &&(Role, Column)| role >= Role::Ratings || column.head.mentions(PRICES);
    let is_told = best >= Role::Ratings || best == Role::Text || !has_header && chosen.index > pair[1];
    if let Some((_, rival)) = rivals().find(could_be_meant) {
        let reading =
            format!("the {what} is taken from column {}, and not from {}", chosen.title(), rival.title());
        account.assume(None, reading, format!("say which, as in {}", choosing(&chosen)));
    } else if !is_told {
        let reading =
            format!("column {} is taken for the {what}, although no heading says so", chosen.title());
        let without = if words.counts_pairs() {
            format!(", and {flag} none counts each pair as 1")
        } else {
            String::new()
        };
        account.assume(None, reading, format!("{} confirms that{without}", choosing(&chosen)));
    }
    let remark = rows
        .iter()
        .map(|row| row.cell(chosen.index))
        .find(|cell| cell.is_word() && !cell.is_value() && cell.text.len() > 2);
    if let Some(cell) = remark.filter(|_| best == Role::Text && words.counts_pairs()) {
        let way_out =
            format!("if column {} is not the {what}, {flag} none counts each pair as 1", chosen.title());
        return Err(cell.error(format!("{} is not a number; {way_out}", cell.quoted())));
    }
    Ok(vec![chosen])
}

fn role_of(column: &Column, rows: &[Row], is_before_pair: bool, words: &Vocabulary) -> Role {
    let cells = || rows.iter().map(|row| row.cell(column.index)).filter(|cell| !cell.is_blank());
    // "Trips per week" is no week, and "Amount (t)" is an amount.
    let text = column.head.text;
    let ends = ["(", "[", "/", " per ", " Per ", "_per_", " pro ", " in ", " a "]
        .map(|end| text.find(end).unwrap_or(text.len()));
    let subject = Cell { text: text[..ends.into_iter().min().unwrap_or(0)].trim_end(), ..column.head };
    let is_named = subject.mentions(words.plain) || subject.mentions(words.vague);
    let is_told = is_named || column.head.mentions(words.units);
    let is_about = |things: &[&str]| {
        let others: Vec<&str> = things.iter().copied().filter(|word| !words.plain.contains(word)).collect();
        subject.mentions(&others) && !subject.text.to_lowercase().contains(" of ")
    };
    let has_numbers = cells().any(|cell| cell.is_number());
    let holds_values =
        has_numbers || cells().take(100).map(|cell| if cell.is_value() { 1 } else { -1 }).sum::<i32>() > 0;
    let is_index = is_before_pair && column.head.is_empty() && rows.len() > 1 && {
        let numbers: Vec<_> = cells().filter(Cell::is_number).map(|cell| cell.whole_number()).collect();
        !numbers.contains(&None) && (is_numbering(rows, column.index) || column.head.row.is_all_words())
    };
    let is_description = text == "#"
        || subject.says(DESCRIPTIONS)
        || is_about(IDENTIFIERS)
        || !has_numbers && is_about(DESCRIPTIONS);
    match () {
        () if words.topic == Topic::Flows && cells().any(|cell| cell.kind == Kind::Symbol) => Role::Ratings,
        () if is_index
            || (is_description || cells().next().is_none() && !column.head.is_empty()) && !is_told =>
        {
            Role::Description
        }
        () if !is_told && is_before_pair && is_numbering(rows, column.index) => Role::Counting,
        () if !holds_values && !is_named => Role::Text,
        () if column.head.is_empty() || cells().next().is_none() => Role::Stray,
        () if subject.says(words.plain) => Role::Plain,
        () if (is_about(MEASURES) || is_about(DESCRIPTIONS)) && !subject.says(words.vague) => {
            Role::OtherMeasure
        }
        () if is_named => Role::Named,
        () if is_told => Role::Unit,
        () => Role::Unknown,
    }
}

fn undecided(table: &Table, candidates: &[Column], words: &Vocabulary) -> ReadError {
    let titles: Vec<String> = candidates.iter().map(Column::title).collect();
    let example = if titles[0] == titles[1] { &(candidates[0].index + 1).to_string() } else { &titles[0] };
    table.error(format!(
        "the {} could be in either {}{}; say which, as in {}{}",
        words.plain[0],
        if candidates[0].head.is_empty() { "column " } else { "" },
        titles.join(" or "),
        words.choosing(example),
        if words.topic == Topic::Flows { ", or give two to multiply them" } else { "" }
    ))
}

fn asked_for<'a>(
    table: &Table,
    columns: &[Column<'a>],
    asked: &[String],
    words: &Vocabulary,
) -> Result<Vec<Column<'a>>, ReadError> {
    let heads: Vec<_> = columns.iter().map(|column| (column.index, column.head)).collect();
    if asked == ["none"] && words.counts_pairs() && heads.iter().all(|(_, head)| head.text != "none") {
        return Ok(Vec::new());
    }
    let find = |name: &String| {
        let index = column_named(table, words.amount_flag, &heads, name)?;
        Ok(*columns.iter().find(|column| column.index == index).expect("one of them"))
    };
    asked.iter().map(find).collect()
}
