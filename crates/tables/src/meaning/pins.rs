//! Pins, forbidden places and the pairs of rules, as people write them.

use geoqap_model::text::printable;
use geoqap_model::{Facility, Instance, InstanceError, Location};

use crate::names::Roster;

/// Adds the pin `FACILITY=LOCATION`. Each side is a name, or a number counted from one.
pub fn with_pin(instance: Instance, pin: &str) -> Result<Instance, InstanceError> {
    add_pin(instance, pin, false)
}

/// As [`with_pin`], where names differ by case and spacing.
pub fn with_exact_pin(instance: Instance, pin: &str) -> Result<Instance, InstanceError> {
    add_pin(instance, pin, true)
}

fn add_pin(instance: Instance, pin: &str, exact_names: bool) -> Result<Instance, InstanceError> {
    let refuse = |cause: String| InstanceError::Pin(printable(&cause));
    let (facility, location) = find_placement(&Roster::both(&instance, exact_names), pin).map_err(refuse)?;
    instance.with_pin(facility, location).map_err(|error| refuse(error.to_string()))
}

/// The places that `FACILITY=LOCATION` names, for [`Instance::with_forbidden`]. Each side is a name, or a
/// number counted from one, and `*` is every facility. With `exact_names`, names differ by case and spacing.
pub fn find_forbidden(
    instance: &Instance,
    text: &str,
    exact_names: bool,
) -> Result<Vec<(Facility, Location)>, InstanceError> {
    let refuse = |cause: String| InstanceError::Forbidden(printable(&cause));
    let sides = Roster::both(instance, exact_names);
    match text.strip_prefix("*=").filter(|_| sides[0].get("*").is_none()) {
        Some(location) => {
            let location = Location(sides[1].find(location).map_err(refuse)?);
            Ok((0..instance.facilities()).map(|facility| (Facility(facility), location)).collect())
        }
        None => Ok(vec![find_placement(&sides, text).map_err(refuse)?]),
    }
}

/// The two facilities that `FACILITY,FACILITY` names, each by name or by number from one.
#[doc(hidden)]
pub fn find_pair(instance: &Instance, text: &str, exact_names: bool) -> Result<[Facility; 2], InstanceError> {
    let [facilities, _] = &Roster::both(instance, exact_names);
    let pair = find_two([facilities; 2], text, ',', "two facilities with a comma between them");
    Ok(pair.map_err(|cause| InstanceError::Rule(printable(&cause)))?.map(Facility))
}

fn find_placement(sides: &[Roster; 2], text: &str) -> Result<(Facility, Location), String> {
    let [facility, location] = find_two(sides.each_ref(), text, '=', "FACILITY=LOCATION")?;
    Ok((Facility(facility), Location(location)))
}

fn find_two(
    [first, second]: [&Roster; 2],
    text: &str,
    divide: char,
    form: &str,
) -> Result<[usize; 2], String> {
    // Names may hold the divide themselves, so every one is tried.
    let sides =
        text.match_indices(divide).map(|(at, _)| (first.find(&text[..at]), second.find(&text[at + 1..])));
    let mut found = Vec::new();
    let mut cause = format!("expected {form}");
    let mut knows_first = false;
    for side in sides {
        match side {
            (Ok(one), Ok(other)) => found.push([one, other]),
            (Ok(_), Err(unknown)) => (cause, knows_first) = (unknown, true),
            (Err(unknown), _) if !knows_first => cause = unknown,
            (Err(_), _) => {}
        }
    }
    match found[..] {
        [] => Err(cause),
        [only] => Ok(only),
        _ => Err("the names can be parted in more than one way; use numbers".into()),
    }
}
