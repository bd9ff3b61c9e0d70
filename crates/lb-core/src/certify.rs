//! Writes a reduction down as a certificate.

use geoqap_certificate::{Certificate, Shape, Term, Viewpoint};
use geoqap_model::{Deadline, Location};

use crate::reduction::Part;
use crate::{Reduction, gilmore_lawler};

impl Reduction<'_> {
    /// A certificate for this reduction with GLB for the residual, which it computes to the end.
    pub fn certificate(&self) -> Certificate {
        let problem = self.problem;
        let prices = gilmore_lawler::assignment(self.residual(), &Deadline::never());
        let axes = problem.geometry().axes();
        let coordinates = |location| axes.iter().map(|axis| axis.coordinate(Location(location))).collect();
        let mut viewpoint = Viewpoint::default();
        viewpoint.maximize = problem.instance_cost(1) < 0;
        viewpoint.distances_first = problem.is_swapped();
        viewpoint.symmetrised = self.is_symmetrised;
        viewpoint.pins = problem.pins().iter().map(|(facility, location)| [facility.0, location.0]).collect();

        let mut certificate = Certificate::default();
        certificate.bound = problem.instance_cost(self.bound_from(prices.value()));
        certificate.total = self.total(prices.value());
        certificate.scale = self.scale();
        certificate.viewpoint = viewpoint;
        certificate.coordinates =
            (0..if axes.is_empty() { 0 } else { problem.size() }).map(coordinates).collect();
        certificate.graphs = self.parts.iter().map(|part| self.shape(part)).collect();
        (certificate.facility_duals, certificate.location_duals) = (prices.row_prices, prices.column_prices);
        certificate
    }

    fn shape(&self, part: &Part) -> Shape {
        let facilities = self.residual().facilities();
        let term = |(rows, multiplier): &(Vec<usize>, i64)| {
            Term(*multiplier, rows.iter().map(|&row| facilities[row].0).collect())
        };
        let mut shape = Shape::default();
        shape.name = part.family.name().to_owned();
        shape.edges =
            part.family.graph().edges().iter().map(|edge| (edge.from, edge.to, edge.weight)).collect();
        shape.least_cost = part.least_cost;
        shape.terms = part.copies.iter().map(term).collect();
        shape
    }
}
