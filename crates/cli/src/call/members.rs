//! Facilities and locations as a program refers to them: by name, or counted from zero.

use anyhow::{Context, anyhow, bail, ensure};
use geoqap_model::text::{Source, decimal_of, excerpt};
use geoqap_model::{Facility, Instance, Location};

use super::Call;
use crate::input::{Input, read_layout};

/// A facility or a location.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Member {
    /// The one with this name.
    Name(String),
    /// The one at this position, counted from zero.
    Position(usize),
    /// A name where any name is a number, and otherwise a position.
    Number(i64),
}

impl Member {
    fn find(&self, role: &str, names: Option<&[String]>, count: usize) -> anyhow::Result<usize> {
        let names = names.unwrap_or_default();
        let named = |name: &str| {
            // Tables tidy the spacing of their names.
            let is_alike = |known: &String| known.split_whitespace().eq(name.split_whitespace());
            let found = names.iter().position(|known| known == name).or(names.iter().position(is_alike));
            found.with_context(|| format!("there is no {role} named {}", excerpt(name)))
        };
        let at = |position: i128| {
            let found = usize::try_from(position).ok().filter(|&position| position < count);
            found
                .with_context(|| format!("there is no {role} {position}: they count from 0 to {}", count - 1))
        };
        match *self {
            Self::Name(ref name) => named(name),
            Self::Position(position) => at(position as i128),
            Self::Number(number) if names.iter().any(|name| name.parse::<i64>().is_ok()) => {
                named(&number.to_string())
            }
            Self::Number(number) => at(number.into()),
        }
    }
}

fn find_pairs(pairs: &[[Member; 2]], instance: &Instance) -> anyhow::Result<Vec<(Facility, Location)>> {
    let find = |[facility, location]: &[Member; 2]| {
        Ok((
            Facility(facility.find("facility", instance.facility_names(), instance.facilities())?),
            Location(location.find("location", instance.location_names(), instance.locations())?),
        ))
    };
    pairs.iter().map(find).collect()
}

/// The pairs, with one for each facility in place of `*`, unless a facility has that name.
fn spelt_out(pairs: &[[Member; 2]], instance: &Instance) -> Vec<[Member; 2]> {
    let is_free = instance.facility_names().is_none_or(|names| names.iter().all(|name| name != "*"));
    let spell_out = |pair: &[Member; 2]| match pair {
        [Member::Name(name), location] if is_free && name == "*" => (0..instance.facilities())
            .map(|facility| [Member::Position(facility), location.clone()])
            .collect(),
        _ => vec![pair.clone()],
    };
    pairs.iter().flat_map(spell_out).collect()
}

/// A copy in which all that has no name is named by its position. It is not for solving without need, since
/// names settle which matrix holds the distances.
pub(crate) fn counted_from_zero(instance: &Instance) -> anyhow::Result<Instance> {
    let or_numbers = |names: Option<&[String]>, count: usize| {
        names.map_or_else(|| (0..count).map(|index| index.to_string()).collect(), Vec::from)
    };
    let facilities = or_numbers(instance.facility_names(), instance.facilities());
    let locations = or_numbers(instance.location_names(), instance.locations());
    Ok(instance.clone().with_facility_names(facilities)?.with_location_names(locations)?)
}

impl Call {
    /// Adds the call's pins, forbidden places, rules and today's layout.
    pub(crate) fn constrain(&self, mut input: Input) -> anyhow::Result<Input> {
        if self.pins.len() + self.forbidden.len() > 0 {
            input.instance = self.restrict(input.instance)?;
        }
        let near = self.near.iter().map(|rule| ("--near", rule));
        for (flag, (pair, distance)) in near.chain(self.apart.iter().map(|rule| ("--apart", rule))) {
            let mut add = || {
                let (names, count) = (input.instance.facility_names(), input.instance.facilities());
                let [a, b] =
                    [pair[0].find("facility", names, count)?, pair[1].find("facility", names, count)?];
                ensure!(a != b, "it names one facility twice");
                let distance = decimal_of(*distance).map_err(|_| anyhow!("{distance} is no distance"))?;
                input.add_spacing(flag == "--near", [a, b].map(Facility), distance)
            };
            add().context(flag)?;
        }
        input.doubt_namesakes()?;
        if self.initial.is_some() || input.today.is_some() || input.move_limits.is_some() {
            let mut view = Self::view_of(&input)?;
            if let Some(layout) = &self.initial {
                input.today =
                    Some(read_layout(&source_of(layout, "--initial", &input.instance)?.into(), &mut view)?);
            }
            input.limit_moves(&view.instance)?;
        }
        Ok(input)
    }

    fn restrict(&self, instance: Instance) -> anyhow::Result<Instance> {
        let pins = find_pairs(&self.pins, &instance).context("--fix")?;
        let forbidden = find_pairs(&spelt_out(&self.forbidden, &instance), &instance).context("--forbid")?;
        let constrain = |mut instance: Instance| {
            for &(facility, location) in &pins {
                instance = instance.with_pin(facility, location).context("--fix")?;
            }
            instance.with_forbidden(forbidden.iter().copied()).context("--forbid")
        };
        constrain(counted_from_zero(&instance)?)?;
        constrain(instance)
    }

    /// The input as the caller knows it.
    pub(crate) fn view_of(input: &Input) -> anyhow::Result<Input> {
        Ok(input.renamed(counted_from_zero(&input.instance)?))
    }

    /// The call's layout as a solution file called `name`, or why it is not a layout of the instance.
    pub(crate) fn layout_source(&self, name: &str, instance: &Instance) -> Option<anyhow::Result<Source>> {
        Some(source_of(self.layout.as_ref()?, name, instance))
    }
}

fn source_of(layout: &[[Member; 2]], name: &str, instance: &Instance) -> anyhow::Result<Source> {
    solution_text(layout, instance).map(|text| Source::new(name, text)).context(name.to_owned())
}

fn solution_text(layout: &[[Member; 2]], instance: &Instance) -> anyhow::Result<String> {
    let (given, facilities) = (layout.len(), instance.facilities());
    ensure!(given <= facilities, "it places {given} facilities, and there are {facilities}");
    let (pairs, view) = (find_pairs(layout, instance)?, counted_from_zero(instance)?);
    let mut text = format!("{facilities}\n");
    for facility in (0..facilities).map(Facility) {
        let name = || excerpt(&view.facility_name(facility));
        let pair = pairs.iter().find(|pair| pair.0 == facility);
        let &(_, location) = pair.ok_or_else(|| anyhow!("facility {} has no location", name()))?;
        let place = || excerpt(&view.location_name(location));
        match instance.capacity(location) {
            room if pairs.iter().filter(|other| other.1 == location && other.0 != facility).count()
                < room => {}
            1 => bail!("location {} is used twice", place()),
            room => bail!("location {} takes only {room} facilities", place()),
        }
        text += &format!("{} ", location.0 + 1);
    }
    Ok(text)
}
