//! A composite on one space. Each zone has a *rim*: the panels of its edges in its own plane, and the functions on them.

use std::sync::Arc;

use crate::base::{Job, Result};
use crate::far::{Field, LayerPotential, PanelTree};
use crate::panel::{Density, Foot, Precision, Shapes};
use crate::physics::demands::Demands;
use crate::physics::zone_numbering::ZoneNumbering;
use crate::problem::diffusion::{Composite, Zone};
use crate::problem::zoning::{EdgeRole, OUTWARD};
use crate::space::Space;
use crate::spline::Fraction;

pub(crate) struct Rims {
    pub model: Arc<Composite>,
    pub numbering: ZoneNumbering,
    /// The space that was asked for. The numbering's may be finer along periodic sides.
    pub space: Space,
    zones: Vec<Functions>,
}

struct Functions {
    panels: Arc<PanelTree>,
    flux: Shapes,
    /// The traces and their slopes.
    traces: [Shapes; 2],
}

/// One zone's share of the rims. Its normals point out of it, and on a slit to the right.
#[derive(Clone, Copy)]
pub(crate) struct Rim<'a> {
    pub index: usize,
    pub zone: &'a Zone,
    pub panels: &'a Arc<PanelTree>,
    pub flux: &'a Shapes,
    pub traces: &'a [Shapes; 2],
    pub rims: &'a Rims,
}

impl Rims {
    /// `accuracy` is that of quadrature and far field.
    pub fn new(job: &Job, model: &Arc<Composite>, space: &Space, accuracy: f64) -> Result<Self> {
        job.begin("assembly");
        let numbering = ZoneNumbering::new(&model.structure, model.linkage.count, space);
        job.context.check_memory(numbering.count.saturating_mul(1000), "the panels")?;
        let geometry = &model.structure.geometry;
        let precision = Precision::new(job.isa(), accuracy, 2.0 * geometry.diameter());
        let demands =
            Demands { pieces: &model.pieces, functions: model.functions(), allows_corners: &|_| true };
        let functions = |zone: &Zone| {
            let (panels, [flux, values]) =
                numbering.functions(job, (&model.structure, zone.region), (zone.map, precision), &demands)?;
            let slopes = values.slopes(job, &panels)?;
            Ok(Functions { panels: Arc::new(PanelTree::new(panels)), flux, traces: [values, slopes] })
        };
        let zones = model.structure.zones.iter().map(functions).collect::<Result<_>>()?;
        Ok(Self { model: model.clone(), numbering, space: space.clone(), zones })
    }

    pub fn rim(&self, index: usize) -> Rim<'_> {
        let Functions { panels, flux, traces } = &self.zones[index];
        Rim { index, zone: &self.model.structure.zones[index], panels, flux, traces, rims: self }
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = Rim<'_>> + Clone {
        (0..self.zones.len()).map(|index| self.rim(index))
    }

    /// The rim on one face at a position, and the foot there.
    pub fn locate(&self, (span, at): (usize, Fraction), face: usize) -> Option<(Rim<'_>, Foot)> {
        let rim = self.rim(self.model.structure.of_span(span).zones[face]?);
        Some((rim, rim.panels.locate(self.numbering.space.mesh().element_at(span, at), at)))
    }
}

impl Rim<'_> {
    pub fn edge(self, panel: usize) -> usize {
        self.rims.model.structure.outline().spans[self.panels[panel].span].curve
    }

    pub fn role(self, panel: usize) -> EdgeRole {
        self.rims.model.structure.edges[self.edge(panel)]
    }

    /// The panels of an edge.
    pub fn panels_of(self, edge: usize) -> std::ops::Range<usize> {
        self.panels.of_curve(&self.rims.numbering.space, edge)
    }

    /// For each face of a panel: 1 if the normal leaves this zone there, −1 if it enters it, and 0 if the zone is not there.
    pub fn signs(self, panel: usize) -> [f64; 2] {
        let role = self.role(panel);
        [0, 1].map(|face| {
            if role.zones[face] == Some(self.index) { OUTWARD[face] * self.panels[panel].side } else { 0.0 }
        })
    }

    /// The faces of a panel that are this zone's, each with its sign.
    pub fn faces(self, panel: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
        self.signs(panel).into_iter().enumerate().filter(|&(_, sign)| sign != 0.0)
    }

    /// The unknowns of the flux functions on a panel.
    pub fn flux_numbers(self, panel: usize) -> smallvec::SmallVec<[usize; 8]> {
        self.rims.numbering.fluxes(self.panels[panel].element, usize::from(self.panels[panel].side < 0.0))
    }

    /// The field of one density.
    pub fn field(
        self,
        job: &Job,
        potential: impl LayerPotential + 'static,
        density: &Arc<Density>,
    ) -> Result<Field> {
        Field::new(job, self.panels, &[(Arc::new(potential), density)])
    }
}
