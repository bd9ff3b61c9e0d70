//! Reads `.sln` files: the size n, the cost, and the location of each facility.

use super::words::{Word, words};
use crate::text::{ReadError, Source, parse_decimal};
use crate::{Decimal, Instance, Layout, Location, MAX_LOCATIONS};

/// A solution file, understood in the light of its instance.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Solution {
    /// The layout that the file means.
    pub layout: Layout,
    /// The cost that the file states, right or wrong.
    pub stated_cost: Option<Decimal>,
    /// Whether the file counts from zero.
    pub is_zero_based: bool,
    /// Whether the file lists the facility on each location: only that reading has the stated cost.
    pub is_inverse: bool,
}

impl From<Layout> for Solution {
    /// A solution that states no cost.
    fn from(layout: Layout) -> Self {
        Self { layout, stated_cost: None, is_zero_based: false, is_inverse: false }
    }
}

/// Why a file gives no [`Solution`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SolutionError {
    /// It is not a solution file.
    #[error(transparent)]
    Unreadable(#[from] ReadError),
    /// It is a solution file, but its list is not a layout of this instance.
    #[error(transparent)]
    NotALayout(ReadError),
}

/// Reads a solution of `instance` in the `.sln` format. Either or both of n and the cost may be
/// left out. Pins are not checked, and neither is the stated cost.
pub fn parse_solution(source: &Source, instance: &Instance) -> Result<Solution, SolutionError> {
    let text = source.text()?;
    let words: Vec<Word> =
        words(source, &text, &[',', ';', '(', ')', '[', ']']).take(MAX_LOCATIONS + 3).collect();
    let (cost, list) = split_header(source, &words, instance.facilities())?;
    let stated_cost = cost.map(Word::number).transpose()?;
    let (listed, is_zero_based) = read_list(list, instance)?;

    let has_stated_cost = |layout: &Layout| stated_cost.is_some_and(|cost| instance.has_cost(layout, cost));
    let may_be_inverse = instance.facilities() == instance.locations()
        && instance.capacities().is_none()
        && !has_stated_cost(&listed);
    let inverse = listed.inverse().filter(|inverse| may_be_inverse && has_stated_cost(inverse));
    Ok(Solution {
        is_inverse: inverse.is_some(),
        layout: inverse.unwrap_or(listed),
        stated_cost,
        is_zero_based,
    })
}

/// Parts the stated cost, if there is one, from the list of `facilities` locations.
fn split_header<'a>(
    source: &Source,
    words: &'a [Word<'a>],
    facilities: usize,
) -> Result<(Option<&'a Word<'a>>, &'a [Word<'a>]), SolutionError> {
    let (Some(first), Some(last)) = (words.first(), words.last()) else {
        return Err(source.error("the file is empty").into());
    };
    let numbers = words.iter().filter(|word| parse_decimal(word.text).is_ok()).count();
    if numbers <= 2 && numbers < facilities {
        let cause = format!("the file holds no permutation: expected n, the cost and {facilities} locations");
        return Err(last.error(cause).into());
    }
    words.iter().try_for_each(|word| word.number().map(drop))?;

    let on_first_line = words.iter().take_while(|word| word.line == first.line).count();
    if words.len() == facilities && (on_first_line != 2 || facilities == 2) {
        return Ok((None, words));
    }
    if words.len() == facilities + 1 && first.number()? != Decimal::from(facilities) {
        let is_no_location = first.whole_number("").map_or(true, |number| number > words.len());
        if on_first_line == 1 || on_first_line == words.len() && is_no_location {
            return Ok((Some(first), &words[1..]));
        }
    }
    if words.len() == facilities + 1 && on_first_line == facilities && facilities > 2 {
        return Ok((Some(last), &words[..facilities]));
    }
    let size = first.whole_number("the size n")?;
    if size != facilities {
        let cause = format!("the solution is for {size} facilities, and the instance has {facilities}");
        return Err(SolutionError::NotALayout(first.error(cause)));
    }
    match words.len().checked_sub(facilities) {
        Some(2) => Ok((Some(&words[1]), &words[2..])),
        Some(1) if on_first_line == 1 => Ok((None, &words[1..])),
        _ => {
            let found = words.len().saturating_sub(2);
            let cause =
                format!("{found} locations follow n and the cost, and there are {facilities} facilities");
            Err(SolutionError::NotALayout(last.error(cause)))
        }
    }
}

/// The layout as listed, and whether it counts from zero.
fn read_list(list: &[Word], instance: &Instance) -> Result<(Layout, bool), SolutionError> {
    let entries = list.iter().map(|word| word.whole_number("a location")).collect::<Result<Vec<_>, _>>()?;
    let lowest = usize::from(!entries.contains(&0));
    let highest = instance.locations() - 1 + lowest;
    for (index, (word, entry)) in list.iter().zip(&entries).enumerate() {
        let cause = if *entry > highest {
            format!("there is no location {entry}: the list counts from {lowest}, so the last is {highest}")
        } else {
            match instance.capacity(Location(entry - lowest)) {
                capacity if entries[..index].iter().filter(|&other| other == entry).count() < capacity => {
                    continue;
                }
                1 => format!("location {entry} is used twice"),
                capacity => format!("location {entry} takes only {capacity} facilities"),
            }
        };
        return Err(SolutionError::NotALayout(word.error(cause)));
    }
    let places = entries.iter().map(|entry| Location(entry - lowest));
    Ok((instance.layout(places).expect("locations that have room"), lowest == 0))
}
