//! The shapes that a table is tried as, from the most distinctive to the least.

use geoqap_model::text::ReadError;

use super::shapes::{Region, Subject};
use super::{list, margins, matrix, matrix_market, rivals, size_line, stated, triangle};
use crate::account::Account;
use crate::options::Shape;

/// Finds the names and the values of a table that has a value for each pair.
pub(crate) fn find<'a>(account: &mut Account<'a>, subject: Subject) -> Result<Region<'a>, ReadError> {
    let table = account.table;
    let region = match (&table.banner, stated::shape(table, subject)) {
        (Some(banner), _) => matrix_market::read(account, banner, subject)?,
        (None, Some(shape @ (Shape::Matrix | Shape::BareMatrix))) => {
            Region::Matrix(stated::matrix(account, shape, subject)?)
        }
        (None, shape) if shape.is_some() || !table.options.columns.is_empty() => {
            let rows = margins::without_footer(account, Some(subject));
            Region::List(list::read(account, &rows, stated::outline(&rows, shape, subject)?, subject)?)
        }
        (None, _) => guess(account, subject)?,
    };
    if table.banner.is_none() && table.options.shape.is_none() {
        rivals::declare(account, &region, subject);
    }
    if matches!(region, Region::Matrix(_)) && !table.options.amount.is_empty() {
        let (flag, list) = (subject.words.amount_flag, subject.stating("list"));
        return Err(table.error(format!(
            "{flag} picks a column of a list, and this table is a matrix; {list} overrules that"
        )));
    }
    Ok(region)
}

fn guess<'a>(account: &mut Account<'a>, subject: Subject) -> Result<Region<'a>, ReadError> {
    let rows = margins::without_footer(account, Some(subject));
    let rows = match size_line::read(account, &rows, subject)? {
        size_line::Below::Region(region) => return Ok(region),
        size_line::Below::Rows(rows) => rows,
    };
    if let Some(block) = subject.sides.is_none().then(|| triangle::half_chart(account, rows)).flatten() {
        return Ok(Region::Matrix(block));
    }
    match list::guess_outline(rows, subject)? {
        Some(outline) => list::read(account, rows, outline, subject).map(Region::List),
        None => matrix::read(account, rows, subject).map(Region::Matrix),
    }
}
