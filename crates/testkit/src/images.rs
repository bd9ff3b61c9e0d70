//! The layouts that symmetries and twins turn a layout into.

use std::collections::BTreeSet;

use geoqap_model::{Facility, Layout, Location, Problem, Symmetries};

/// For each location, the first twin of the facility on it.
pub type Image = Vec<Facility>;

/// Tells which layouts of a problem are alike.
pub struct Images(Symmetries);

impl Images {
    /// By all symmetries of the problem.
    pub fn of(problem: &Problem) -> Self {
        Self(Symmetries::of(problem))
    }

    /// The first facility that can always change places with this one.
    pub fn class(&self, facility: Facility) -> Facility {
        self.0.first_facility_twin(facility)
    }

    /// A layout as it stands.
    pub fn own(&self, layout: &Layout) -> Image {
        let occupants = layout.inverse().expect("a facility on each location").to_indices();
        occupants.into_iter().map(|facility| self.class(Facility(facility))).collect()
    }

    /// All images of a layout, itself included.
    pub fn all(&self, layout: &Layout) -> BTreeSet<Image> {
        let (mut images, mut waiting) = (BTreeSet::new(), vec![self.own(layout)]);
        while let Some(image) = waiting.pop() {
            if images.contains(&image) {
                continue;
            }
            let moved = |to: &Vec<Location>| to.iter().map(|location| image[location.0]).collect();
            waiting.extend(self.0.permutations().iter().map(moved));
            for location in 0..image.len() {
                let twin = self.0.first_location_twin(Location(location)).0;
                if twin != location {
                    let mut exchanged = image.clone();
                    exchanged.swap(location, twin);
                    waiting.push(exchanged);
                }
            }
            images.insert(image);
        }
        images
    }

    /// The image that stands for all of them.
    pub fn least(&self, layout: &Layout) -> Image {
        self.all(layout).pop_first().expect("the layout itself")
    }
}
