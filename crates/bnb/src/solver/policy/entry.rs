//! Which methods enter the race, and with what handicap.

use geoqap_model::Layout;

use super::numbers::*;
use super::structure::Structure;
use crate::Method;
use crate::context::Context;
use crate::methods::{ExactMethod, Needs};

/// What each method needs and its handicap, or `None` if it does not enter. `layout` is a good one.
pub(crate) fn entries(
    context: &Context,
    methods: &[&dyn ExactMethod],
    layout: &Layout,
) -> Vec<Option<(Needs, f64)>> {
    let needs: Vec<_> = (methods.iter())
        .map(|method| {
            let needs = method.needs(context);
            needs.as_ref().err().filter(|_| !method.is_special()).inspect(|cause| tracing::info!("{cause}"));
            (method.name(), needs.ok())
        })
        .collect();
    let of = |name| needs.iter().find(|entry| entry.0 == name)?.1;
    let (structure, tables, can_sweep) =
        (Structure::of(context.problem, layout), of(Method::Cuts), of(Method::Sweep).is_some());
    let entry = |&(method, needs): &(Method, Option<Needs>)| {
        Some((needs?, handicap(method, &structure, tables, can_sweep)?))
    };
    needs.iter().map(entry).collect()
}

/// Until a method has an estimate, it is taken to need this many times what it will have had after its next turn.
/// An estimate from a sample is raised by as much, within its error.
pub(super) fn handicap(
    method: Method,
    structure: &Structure,
    tables: Option<Needs>,
    can_sweep: bool,
) -> Option<f64> {
    let Structure { partners, filling, is_plain, is_lattice, suits_lb, .. } = *structure;
    let is_dense = partners >= SPARSE_PARTNERS && filling >= FULL;
    let favours_lb = suits_lb && partners < if is_lattice { SPARSE_PARTNERS } else { TREE_PARTNERS };
    let are_quick = tables.is_some_and(|tables| tables.effort <= QUICK_TABLES);
    let are_large = tables.is_some_and(|tables| tables.bytes > LARGE_TABLES);
    Some(match method {
        Method::Moves => 1.0,
        // Their bounds know nothing of the limit.
        _ if structure.moving <= FEW_MOVES && method != Method::Glb => return None,
        Method::Glb if structure.moving <= FEW_MOVES => 1000.0,
        Method::Line => 1.0,
        Method::Pieces if partners >= TREE_PARTNERS || !is_lattice => return None,
        Method::Pieces if is_plain => 1.0,
        Method::Pieces => 30.0,
        Method::Lb if !suits_lb => return None,
        Method::Glb | Method::Lb if is_dense && (can_sweep || tables.is_some()) => 200.0,
        Method::Glb | Method::Lb if structure.facilities > MANY_FACILITIES => 200.0,
        Method::Glb if favours_lb => 30.0,
        Method::Glb => 1.0,
        Method::Lb if favours_lb => 1.0,
        Method::Lb => 3.0,
        Method::Cuts
            if are_large && (can_sweep || partners < SPARSE_PARTNERS || structure.cut_gap() > CUT_GAP) =>
        {
            return None;
        }
        Method::Cuts | Method::Sweep if partners < TREE_PARTNERS => 100.0,
        Method::Cuts if is_dense && are_quick => 1.0,
        Method::Cuts if can_sweep || !is_dense => 15.0,
        Method::Cuts => 2.0,
        Method::Sweep if is_dense && are_quick => 100.0,
        Method::Sweep if is_dense => 1.0,
        Method::Sweep => 10.0,
        // There its tree is larger than its root suggests, by orders of magnitude.
        Method::Dnn if is_dense && can_sweep && is_plain => return None,
        _ => 5.0,
    })
}
