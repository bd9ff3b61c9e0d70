//! When a number is a sum, and when a label hints at one.

use geoqap_model::Decimal;

use crate::account::Account;
use crate::cells::Cell;

const TOTAL: &[&str] = &[
    "total",
    "totals",
    "grand total",
    "subtotal",
    "subtotals",
    "sum",
    "summe",
    "gesamt",
    "gesamtergebnis",
    "ergebnis",
    "insgesamt",
    "zwischensumme",
    "totale",
    "totaal",
    "totalt",
    "somme",
    "suma",
    "summa",
    "razem",
    "итого",
    "всего",
    "合计",
    "合計",
    "总计",
    "小计",
    "小計",
    "σ",
];
/// These are as likely names, so they count only on their own, and only in the place of a total.
const WHOLE: &[&str] = &["all", "(all)", "∑"];

/// Whether a label has a word for a total in it, as "Saw Total" has.
pub(super) fn mentions_total(label: Cell) -> bool {
    !label.table().are_names_literal && label.is_word() && label.mentions(TOTAL)
}

/// Whether a label is a word for a total and no more.
pub(crate) fn is_total_label(label: Cell) -> bool {
    !label.table().are_names_literal && (label.says(TOTAL) || label.says(WHOLE))
}

/// Records that a line is left out for its arithmetic alone.
pub(crate) fn assume_total(account: &mut Account, cell: Option<Cell>, line: &str) {
    let reading = format!("{line} is left out as a total, although no label says so");
    account.assume(
        cell,
        reading,
        "label it Total or leave it out by a range, or state the table's --shape to keep it",
    );
}

#[inline]
pub(crate) fn to_float(value: Option<Decimal>) -> f64 {
    let Some(value) = value else { return 0.0 };
    let mantissa =
        i64::try_from(value.mantissa()).map_or_else(|_| value.mantissa() as f64, |small| small as f64);
    if value.scale() == 0 { mantissa } else { mantissa / 10_f64.powi(value.scale() as i32) }
}

/// How finely a table's numbers are written. Fractions are often saved as they are shown, rounded.
#[derive(Clone, Copy)]
pub(crate) struct Precision {
    /// The most that rounding can have changed a number by; zero if all are whole.
    half_step: f64,
}

impl Precision {
    pub(crate) fn of(values: &[Option<Decimal>]) -> Self {
        let places = values.iter().flatten().map(Decimal::scale).max().unwrap_or(0);
        Self { half_step: if places == 0 { 0.0 } else { 0.5 / 10_f64.powi(places as i32) } }
    }

    /// Whether `total` is the `sum` of so many terms.
    #[inline]
    pub(crate) fn agree(self, sum: f64, terms: usize, total: f64) -> bool {
        let shown = (self.half_step * (terms + 1) as f64).min(0.005 * total.abs());
        let relative = if self.half_step > 0.0 { 1e-9 } else { 1e-14 };
        (sum - total).abs() <= if terms > 1 { shown } else { 0.0 } + relative * total.abs()
    }
}
