//! Seeded random capacities and rules, with a judge of them that shares no code with the model's.

use fastrand::Rng;
use geoqap_model::{
    Cost, Decimal, Distances, Facility, Instance, Layout, Location, Matrix, Metric, Problem, Sense,
};

use crate::{Shape, random_instance, sparse_instance, with_random_forbidden};

/// An instance with rules, and every layout that keeps them.
#[derive(Debug)]
pub struct Ruled {
    /// The instance.
    pub instance: Instance,
    /// The layouts and their costs, best first. There may be none.
    pub layouts: Vec<(Cost, Layout)>,
}

/// The seed decides whether it has capacities, forbidden places, near and apart rules, and a limit on the moves. It has
/// room for at most `size` + 2 facilities.
pub fn ruled_instance(seed: u64, size: usize, shape: Shape) -> Ruled {
    let rng = &mut Rng::with_seed(seed << 20 | (size * 8 + shape as usize) as u64);
    let draw = [random_instance, sparse_instance][rng.usize(..2)];
    let mut instance = draw(seed, size, shape);
    if rng.usize(..3) == 0 {
        instance = shared(rng, &instance, &draw(seed + 1, size.div_ceil(2), shape)).unwrap_or(instance);
    }
    if rng.usize(..4) == 0 {
        instance = with_random_forbidden(instance, seed);
    }
    let is_swapped = Problem::new(&instance).is_swapped() && rng.bool();
    let distances = if is_swapped { instance.flows() } else { instance.distances() }.clone();
    instance = if is_swapped { instance.with_distances_first() } else { instance };

    let (facilities, all) = (instance.facilities(), all_layouts(&instance));
    let mut spacings = Vec::new();
    for _ in 0..if facilities > 1 { rng.usize(..4) } else { 0 } {
        let (first, is_near) = (rng.usize(..facilities), rng.bool());
        let pair = [first, (first + rng.usize(1..facilities)) % facilities].map(Facility);
        let limit = distances.entries()[rng.usize(..distances.entries().len())];
        let add = if is_near { Instance::with_near } else { Instance::with_apart };
        instance = add(instance, pair, limit.into()).expect("two facilities");
        spacings.push((pair, is_near, limit));
    }
    let today = all[rng.usize(..all.len())].clone();
    let most = if rng.usize(..5) < 2 { rng.usize(..=facilities) } else { facilities };
    instance = instance.with_max_moves(&today, most).expect("a layout");

    let keeps = |layout: &Layout| {
        let places = if is_swapped { layout.inverse().expect("a permutation") } else { layout.clone() };
        let keeps_spacing = |&([a, b], is_near, limit): &([Facility; 2], bool, i64)| {
            let ways = [(a, b), (b, a)].map(|(from, to)| distances[(places[from].0, places[to].0)]);
            ways.iter().all(|&way| if is_near { way <= limit } else { way >= limit })
        };
        layout.locations().iter().zip(today.locations()).filter(|(a, b)| a != b).count() <= most
            && spacings.iter().all(keeps_spacing)
            && instance.broken_pin(layout).is_none()
            && instance.forbidden_placement(layout).is_none()
    };
    let mut layouts: Vec<_> =
        all.into_iter().filter(keeps).map(|layout| (instance.cost(&layout), layout)).collect();
    layouts.sort_by_key(|&(cost, _)| if instance.sense() == Sense::Maximize { -cost } else { cost });
    Ruled { instance, layouts }
}

/// The facilities of one instance on the locations of another, with capacities that leave at most two seats spare.
fn shared(rng: &mut Rng, crowd: &Instance, site: &Instance) -> Option<Instance> {
    let (facilities, locations) = (crowd.facilities(), site.locations());
    let mut capacities = vec![0; locations];
    let is_even = rng.bool();
    for seat in 0..facilities + rng.usize(..3) {
        capacities[if is_even { seat % locations } else { rng.usize(..locations) }] += 1;
    }
    let site_matrix = site.points().unwrap_or(site.distances()).map(Decimal::from);
    let distances = match site.points() {
        Some(_) => Distances::Points(&site_matrix, Metric::Rectilinear),
        None => Distances::Matrix(&site_matrix),
    };
    let mut instance =
        Instance::with_capacities(&crowd.flows().map(Decimal::from), distances, capacities).ok()?;
    if let Some(linear) = crowd.linear() {
        instance =
            instance.with_linear(Matrix::from_fn(facilities, locations, |i, k| linear[(i, k)])).ok()?;
    }
    for &(facility, location) in crowd.pins() {
        instance = instance.clone().with_pin(facility, Location(location.0 % locations)).unwrap_or(instance);
    }
    instance.tolerance().is_zero().then(|| instance.with_sense(crowd.sense()))
}

/// Whatever the pins.
fn all_layouts(instance: &Instance) -> Vec<Layout> {
    let mut layouts = vec![Vec::new()];
    for _ in 0..instance.facilities() {
        let longer = |places: &Vec<Location>| {
            let has_room =
                |&at: &Location| places.iter().filter(|&&own| own == at).count() < instance.capacity(at);
            let open = (0..instance.locations()).map(Location).filter(has_room);
            Vec::from_iter(open.map(|at| [&places[..], &[at]].concat()))
        };
        layouts = layouts.iter().flat_map(longer).collect();
    }
    layouts.into_iter().map(|places| instance.layout(places).expect("they have room")).collect()
}
