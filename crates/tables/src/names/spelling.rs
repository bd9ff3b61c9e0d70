//! Names that may not be what their writer meant.

use geoqap_model::text::excerpt;

use super::set::{Names, key};
use crate::account::Account;

/// How many pairs of names a note lists.
const MAX_LISTED: usize = 8;
/// What programs write where a name is missing.
const STAND_INS: &[&str] = &["NA", "N/A", "n/a", "NaN", "nan", "NULL", "null", "None", "(blank)", "?"];

/// A name, prepared for comparison with many others.
struct Spelling {
    /// Its letters and digits, in lower case.
    letters: Vec<char>,
    /// Its digits and its words of one or two letters, which tell `Line A` from `Line B` on purpose.
    numbering: String,
    /// Whether it is a short code such as `CNC`, which differs from others by a letter on purpose.
    is_code: bool,
}

impl Spelling {
    fn new(name: &str) -> Self {
        let folded = key(name, false);
        let letters: Vec<char> = folded.chars().filter(|letter| letter.is_alphanumeric()).collect();
        let words = folded.split(|letter: char| !letter.is_alphabetic());
        let short_words = words.filter(|word| word.chars().count() <= 2).flat_map(str::chars);
        let numbering = folded.chars().filter(char::is_ascii_digit).chain(short_words).collect();
        let is_code = letters.len() <= 3 && !name.contains(char::is_lowercase);
        Self { letters, numbering, is_code }
    }

    /// Whether the two differ in punctuation alone, or by one letter that is wrong, missing or swapped.
    fn is_like(&self, other: &Self) -> bool {
        let (one, two) = (&self.letters, &other.letters);
        if one.len().abs_diff(two.len()) > 1 || one.len().max(two.len()) < 3 {
            return false;
        }
        let shorter = one.len().min(two.len());
        let start = one.iter().zip(two).take_while(|(a, b)| a == b).count();
        let end =
            one.iter().rev().zip(two.iter().rev()).take(shorter - start).take_while(|(a, b)| a == b).count();
        match (&one[start..one.len() - end], &two[start..two.len() - end]) {
            ([], []) => true,
            _ if self.numbering != other.numbering || self.is_code && other.is_code => false,
            ([a, b], [c, d]) => (a, b) == (d, c),
            (rest, other_rest) => rest.len().max(other_rest.len()) == 1,
        }
    }
}

/// Whether one name looks like a misspelling of the other.
pub(crate) fn are_alike(one: &str, other: &str) -> bool {
    Spelling::new(one).is_like(&Spelling::new(other))
}

/// Notes the spellings that were merged, those that perhaps should have been, and stand-ins for names.
/// Where names are `repeated` by hand, as in a list, a slip makes another facility, so each of these is an assumption.
pub(crate) fn note_doubtful(account: &mut Account, names: &Names, repeated: bool) {
    let is_open = repeated && !account.table.are_names_literal;
    // Codes saved as "20.0" are the same number beyond doubt.
    let merged = names.merged().filter(|[later, _]| later.parse::<f64>().is_err());
    let stand_in = names.written().iter().find(|name| STAND_INS.contains(&name.as_str()));
    let doubts = [
        pairs_in_words(merged).map(|merged| {
            (format!("names that differ only in case or form are taken as one: {merged}"), "keeps them apart")
        }),
        misspellings(names.written()).map(|alike| {
            (
                format!("these names are taken as different, but one may be a misspelling: {alike}"),
                "confirms that they are",
            )
        }),
        stand_in.map(|name| {
            (
                format!("{} is taken as a name, but may mean that one is missing", excerpt(name)),
                "confirms that it is one",
            )
        }),
    ];
    for (reading, effect) in doubts.into_iter().flatten() {
        if is_open {
            account.assume(None, reading, format!("--exact-names {effect}"))
        } else {
            account.note(reading)
        }
    }
}

/// The pairs of names of which one looks like a misspelling of the other, in words.
pub(crate) fn misspellings(names: &[String]) -> Option<String> {
    let spellings: Vec<Spelling> = names.iter().map(|name| Spelling::new(name)).collect();
    let pairs = (0..names.len()).flat_map(|later| (0..later).map(move |earlier| [later, earlier]));
    let alike = pairs.filter(|&[later, earlier]| spellings[later].is_like(&spellings[earlier]));
    pairs_in_words(alike.map(|pair| pair.map(|index| names[index].as_str())))
}

fn pairs_in_words<'a>(mut pairs: impl Iterator<Item = [&'a str; 2]>) -> Option<String> {
    let in_words = |[one, other]: [&str; 2]| format!("{} and {}", excerpt(one), excerpt(other));
    let listed: Vec<String> = pairs.by_ref().take(MAX_LISTED).map(in_words).collect();
    (!listed.is_empty()).then(|| listed.join(", ") + if pairs.next().is_some() { ", …" } else { "" })
}
