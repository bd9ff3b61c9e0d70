//! Reads `.dat` files: the size n, two n × n matrices, and perhaps a third, the linear term.

use std::path::Path;

use super::words::{Word, words};
use crate::text::{ReadError, Source};
use crate::{Decimal, Instance, Layout, Location, MAX_LOCATIONS, Matrix};

/// Some collections put the optimum, the best known cost or both on the line of the size.
const MAX_REMARKS: usize = 2;

/// Reads the instance in a `.dat` file.
pub fn read_instance(path: impl AsRef<Path>) -> Result<Instance, ReadError> {
    parse_instance(&Source::open(path)?)
}

/// Reads an instance in the `.dat` format.
pub fn parse_instance(source: &Source) -> Result<Instance, ReadError> {
    let text = source.text()?;
    let mut words = words(source, &text, &[]);
    let first = words.next().ok_or_else(|| source.error("the file is empty"))?;
    let size = read_size(&first)?;
    let beside_size = words.clone().take(MAX_REMARKS + 1).take_while(|word| word.line == first.line).count();
    if beside_size <= MAX_REMARKS && words.clone().nth(beside_size).is_some() {
        words.by_ref().take(beside_size).try_for_each(|remark| remark.number().map(drop))?;
    }

    // One more than fits, so that a surplus shows without being read to its end.
    let area = size * size;
    let entries = words.take(3 * area + size + 2);
    let (mut numbers, mut lines) = (Vec::new(), Vec::new());
    for word in entries.clone() {
        numbers.push(word.number()?);
        lines.push(word.line);
    }
    let word_at = |index: usize| entries.clone().nth(index).unwrap_or(first);
    let matrices = (numbers.len() / area).min(3);
    let (body, surplus) = numbers.split_at(matrices * area);

    if let Some((index, length)) = ragged_line(&lines[..lines.len().min(matrices.max(2) * area)], size) {
        let length = length.max(lines.iter().filter(|&&line| line == lines[index]).count());
        return Err(word_at(index).error(format!("this row has {length} numbers, and n is {size}")));
    }
    if matrices < 2 {
        let (found, needed) = (numbers.len(), 2 * area);
        let cause = format!("the file ends after {found} numbers; two {size}x{size} matrices need {needed}");
        return Err(word_at(found.saturating_sub(1)).error(cause));
    }
    let matrix =
        |index: usize| Matrix::from_fn(size, size, |row, column| body[index * area + row * size + column]);
    let linear = (matrices == 3).then(|| matrix(2));
    let instance = Instance::from_decimals(&matrix(0), &matrix(1), linear.as_ref()).map_err(|error| {
        let longest = (0..body.len()).rev().max_by_key(|&index| digits(body[index]));
        word_at(longest.unwrap_or(0)).error(format!("{error} (this is the longest entry)"))
    })?;
    if !surplus.is_empty() && !is_solution(surplus, &instance) {
        let cause = format!(
            "the numbers from here on follow {matrices} matrices of {size}x{size}, and are neither a whole \
             linear term nor a permutation with its cost; check n, and that no row is too long or cut off"
        );
        return Err(word_at(body.len()).error(cause));
    }
    Ok(instance)
}

fn read_size(word: &Word) -> Result<usize, ReadError> {
    word.number().map_err(|_| {
        let found = crate::text::excerpt(word.text);
        word.error(format!("{found} is not a number: a QAPLIB file starts with its size n"))
    })?;
    match word.whole_number("the size n")? {
        0 => Err(word.error("the size n must be at least 1")),
        size if size > MAX_LOCATIONS => {
            Err(word.error(format!("n = {} is more than the limit of {MAX_LOCATIONS}", word.text)))
        }
        size => Ok(size),
    }
}

/// Rows may wrap anywhere. But where most lines hold one row, a line that does not is a slip, which
/// would shift every later entry. Returns its first entry and its length, given each entry's line.
fn ragged_line(lines: &[usize], size: usize) -> Option<(usize, usize)> {
    let lengths: Vec<usize> = lines.chunk_by(|a, b| a == b).map(<[usize]>::len).collect();
    let whole_rows = lengths.iter().filter(|&&length| length == size).count();
    // A last line that is cut short is reported as the end of the file.
    let ragged = lengths.split_last()?.1.iter().position(|length| length % size != 0)?;
    (2 * whole_rows >= lengths.len()).then(|| (lengths[..ragged].iter().sum(), lengths[ragged]))
}

fn digits(number: Decimal) -> u32 {
    number.mantissa().unsigned_abs().checked_ilog10().unwrap_or(0).max(number.scale())
}

/// Whether `numbers` are a permutation with its cost before or after it. Only the right cost tells
/// them from the start of a third matrix.
fn is_solution(numbers: &[Decimal], instance: &Instance) -> bool {
    let costs = |(cost, list): (&Decimal, &[Decimal])| {
        let lowest = usize::from(!list.contains(&Decimal::ZERO));
        let location = |&entry: &Decimal| usize::try_from(entry).ok()?.checked_sub(lowest).map(Location);
        let places = list.iter().map(location).collect::<Option<Vec<_>>>()?;
        let layout = Layout::new(places, instance.locations()).ok()?;
        let readings = [layout.inverse()?, layout];
        Some(readings.iter().any(|layout| instance.in_user_units(instance.cost(layout)) == *cost))
    };
    numbers.len() == instance.locations() + 1
        && [numbers.split_first(), numbers.split_last()]
            .into_iter()
            .flatten()
            .any(|split| costs(split) == Some(true))
}
