//! A quadrature rule on the curves, for the caller's own integrals of the solution.

use super::solution::Solution;
use crate::base::{Complex, Result};
use crate::panel::{Panels, PlaneMap, Precision};
use crate::problem::Options;
use crate::quadrature::{Gauss, MAX_POINTS};

/// A point of a rule along the curves.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RulePoint {
    /// The coordinates.
    pub xy: [f64; 2],
    /// The unit normal: out of the material or, with that on both sides, to the right of the curve.
    pub normal: [f64; 2],
    /// Its share of the length.
    pub weight: f64,
    /// The potential, as [`Solution::boundary`] has it.
    pub u: f64,
    /// The flux, likewise.
    pub flux: f64,
}

impl Solution {
    /// A rule along some curves, or along those that [`Self::flux`] takes for `None`. It integrates u or the flux times any smooth
    /// function, into singular corners too. Edges with no material beside them are left out.
    pub fn boundary_rule(&self, curves: Option<&[usize]>) -> Result<Vec<RulePoint>> {
        self.scalar("potential to integrate")?;
        let job = &self.job();
        let (mesh, geometry) = (self.space().mesh(), self.space().geometry());
        let chosen = self.choose(curves)?;
        let elements = Vec::from_iter(
            (0..mesh.elements.len()).filter(|&own| chosen[mesh.curve_of(own)]).map(|own| (own, 1.0)),
        );
        let precision = Precision::new(job.isa(), Options::FULL_ACCURACY, 2.0 * geometry.diameter());
        let panels = Panels::new(job, self.space(), &elements, PlaneMap::IDENTITY, precision, &())?;
        job.context.check_memory(200 * MAX_POINTS * panels.len(), "the rule")?;
        let (positions, steps): (Vec<_>, Vec<_>) = (panels.iter().enumerate())
            .flat_map(|(index, panel)| {
                let terms = panel.terms_for(mesh.degree_on(panel.element), precision)
                    + 2 * usize::from(panel.power_at(0).max(panel.power_at(1)));
                Gauss::get(terms.clamp(8, MAX_POINTS))
                    .points()
                    .map(move |(t, weight)| (index, t.signum(), 1.0 - t.abs(), weight))
            })
            .map(|(index, end, distance, weight)| {
                let (tangent, speed) = panels.frame((index, end, distance));
                ((panels[index].span, panels[index].position(end, distance)), (tangent, speed * weight))
            })
            .unzip();
        let outline = geometry.outline();
        let values = self.on_edges(job, &positions)?;
        let points = positions.into_iter().zip(steps).zip(values).map(|((at, (tangent, weight)), value)| {
            let edge = outline.spans[at.0].curve;
            let mut along = geometry.passages().of_edge(edge).iter().map(|own| own.curve);
            let curve =
                along.find(|curve| curves.is_none_or(|all| all.contains(curve)) || geometry.is_plain());
            let normal = tangent * Complex::new(0.0, -self.callers_side(edge, curve.unwrap_or(edge)));
            RulePoint {
                xy: outline.xy(outline.point(at)),
                normal: [normal.re, normal.im],
                weight,
                u: value.u,
                flux: value.flux,
            }
        });
        Ok(points.filter(|point| !point.u.is_nan()).collect())
    }
}
