//! A solution in one material, whichever kind of problem it solves.

use std::sync::Arc;

use super::boundary::coordinate;
use super::diffusion::Tile;
use super::representation::{FieldKind, Representation};
use super::solution::{Scalar, Solution};
use crate::base::{Complex, Job, Result, dot};
use crate::far::{Field, PanelTree};
use crate::geometry::Position;
use crate::panel::Density;
use crate::physics::diffusion::Rim;
use crate::space::Space;

/// The potential Sσ − Dv on some panels.
#[derive(Clone, Copy)]
pub(crate) enum Layer<'a> {
    Laplace(&'a Representation),
    Zone(Rim<'a>, &'a Tile),
}

impl<'a> Layer<'a> {
    pub fn panels(self) -> &'a Arc<PanelTree> {
        match self {
            Self::Laplace(own) => own.discretisation.panels(),
            Self::Zone(rim, _) => rim.panels,
        }
    }

    pub fn space(self) -> &'a Space {
        match self {
            Self::Laplace(own) => &own.discretisation.space,
            Self::Zone(rim, _) => &rim.rims.numbering.space,
        }
    }

    pub fn conductivity(self) -> f64 {
        if let Self::Zone(rim, _) = self { rim.zone.conductivity } else { 1.0 }
    }

    /// Whether the material is on one side of a panel only.
    pub fn is_bounded_by(self, panel: usize) -> bool {
        match self {
            Self::Laplace(own) => own.discretisation.is_closed(panel),
            Self::Zone(rim, _) => !rim.role(panel).is_slit(),
        }
    }

    fn is_conductor(self, panel: usize) -> bool {
        match self {
            Self::Laplace(own) => !own.discretisation.role(panel).is_natural(),
            Self::Zone(rim, _) => rim.role(panel).is_conductor(),
        }
    }

    /// σ and v.
    pub fn densities(self) -> [&'a Density; 2] {
        match self {
            Self::Laplace(own) => [&own.flux, &own.trace],
            Self::Zone(_, tile) => [&tile.flux, &tile.traces.jump],
        }
    }

    pub fn gradient(self, job: &Job) -> Result<&'a Field> {
        match self {
            Self::Laplace(own) => own.field(job, FieldKind::Gradient),
            Self::Zone(rim, tile) => tile.field(job, rim, true),
        }
    }
}

impl Solution {
    /// One for a Laplace problem, or else one for each zone.
    pub(crate) fn layers(&self) -> Result<Vec<Layer<'_>>> {
        Ok(match self.scalar("potential")? {
            Scalar::Laplace(own) => vec![Layer::Laplace(own)],
            Scalar::Diffusion(own) => own.zones().map(|(rim, tile)| Layer::Zone(rim, tile)).collect(),
        })
    }

    /// Improves the gradients at some places on the faces of conductors. The flux there is twice the layers' principal value, and
    /// that integral smooths the error.
    pub(crate) fn polish(
        &self,
        job: &Job,
        places: &[(Position, usize)],
        gradients: &mut [Complex],
    ) -> Result<()> {
        for layer in self.layers()? {
            let (panels, mesh) = (layer.panels(), layer.space().mesh());
            let foot = |(index, &((span, at), face)): (usize, &(Position, usize))| {
                let element = mesh.element_at(span, at);
                let foot = (!panels.of_element(element).is_empty()).then(|| panels.locate(element, at))?;
                let is_own = usize::from(panels[foot.0].side < 0.0) == face;
                (is_own && layer.is_bounded_by(foot.0) && layer.is_conductor(foot.0)).then_some((index, foot))
            };
            let (indices, feet): (Vec<_>, Vec<_>) = places.iter().enumerate().filter_map(foot).unzip();
            let principals =
                if feet.is_empty() { Vec::new() } else { layer.gradient(job)?.at_feet(job, &feet)? };
            for ((index, foot), principal) in indices.into_iter().zip(feet).zip(principals) {
                let (tangent, speed) = panels.frame(foot);
                let normal = tangent * -Complex::I;
                let solved = layer.densities()[0].value(foot.0, coordinate(foot)) / speed;
                gradients[index] += panels.map.apply(normal) * (2.0 * dot(principal, normal) - solved);
            }
        }
        Ok(())
    }
}
