//! The force on a body: the pulls of the materials around it, for a velocity that is rigid on its edges and zero on all others.

use super::stencil::Coverage;
use crate::base::{Complex, Result, cross, ensure};
use crate::geometry::SpanEnd;
use crate::output::layer::Layer;
use crate::output::solution::{Scalar, Solution};
use crate::problem::diffusion::Structure;
use crate::problem::zoning::Bond;
use crate::spline::End;

/// The stress has an integral up to a vertex if the exponent is above ½. This much more keeps a few digits in it.
const LEAST_EXPONENT: f64 = 0.52;

/// What acts on a body.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Force {
    /// Its x and y.
    pub force: [f64; 2],
    /// About the origin, anticlockwise.
    pub torque: f64,
}

/// Whether the stress is the same on both faces of a span. Those of a periodic side are a period apart.
fn is_balanced(structure: &Structure, span: usize) -> bool {
    let role = structure.of_span(span);
    let [left, right] = role
        .zones
        .map(|zone| zone.map(|zone| (structure.zones[zone].tensor, structure.zones[zone].polarisation)));
    role.bond == Bond::Interface && left == right || matches!(role.bond, Bond::Periodic(_))
}

impl Solution {
    /// The integral of (k∇u ⊗ ∇u − ½ (∇u·k∇u) I) n just outside some regions, and its moment. That is the electrostatic force on all
    /// that is in and on them. With u the magnetic vector potential, the force is its negative.
    ///
    /// The regions may be void, as a conductor is. `None` means all bounded ones.
    pub fn force(&self, regions: Option<&[usize]>) -> Result<Force> {
        let (job, answer) = (&self.job(), self.scalar("Maxwell stress: they have reactions")?);
        let geometry = self.space().geometry();
        let outline = geometry.outline();
        let mut in_body = vec![false; geometry.region_count()];
        geometry.choose_regions(regions)?.into_iter().for_each(|region| in_body[region] = true);
        let beside =
            |span: usize| geometry.regions().beside[outline.spans[span].curve].map(|region| in_body[region]);
        let is_skin = |span: usize| beside(span)[0] != beside(span)[1];
        let touches = |end: SpanEnd| outline.vertices.at(end).iter().any(|own| is_skin(own.0));
        let is_outside = |span: usize| beside(span) == [false; 2];
        let mut is_cut = vec![false; outline.spans.len()];
        for own @ (span, end) in End::of_each(0..outline.spans.len()).filter(|&end| touches(end)) {
            let place = || outline.place(outline.anchor(own));
            let jumps = match answer {
                Scalar::Laplace(solution) => {
                    ensure!(
                        solution.domain().side.is_some(),
                        Argument,
                        "a single-layer problem has no forces"
                    );
                    solution.case.jumps.is_at(own)
                }
                Scalar::Diffusion(solution) => {
                    let structure = solution.structure();
                    is_cut[span] |= is_outside(span) && !is_balanced(structure, span);
                    ensure!(
                        !is_cut[span]
                            || solution.rims.model.junctions[span][end as usize].exponent > LEAST_EXPONENT,
                        Problem,
                        "the force is infinite, or nearly: the regions touch another body at {}, where the field is too singular; leave a gap",
                        place()
                    );
                    solution.drive.ramps.iter().any(|ramp| ramp.1 == own)
                }
            };
            ensure!(!jumps, Problem, "the force is infinite: the potential jumps at {}", place());
        }

        let (mut force, mut torque) = (Complex::ZERO, 0.0);
        for layer in self.layers()? {
            let panels = layer.panels();
            // The material is on the left of a panel whose normal is to the right.
            let faces_body = |panel: usize| {
                is_skin(panels[panel].span)
                    && !beside(panels[panel].span)[usize::from(panels[panel].side < 0.0)]
            };
            let counts = |panel: usize| {
                let span = panels[panel].span;
                faces_body(panel) || is_outside(span) && End::BOTH.into_iter().any(|end| touches((span, end)))
            };
            if matches!(layer, Layer::Zone(rim, _) if in_body[rim.zone.region])
                || !(0..panels.len()).any(counts)
            {
                continue;
            }
            let coverage = |panel: usize| Coverage {
                parts: counts(panel).into(),
                is_continuous: !is_cut[panels[panel].span],
            };
            let stencil = layer.stencil(job, coverage)?;
            let stress = layer.stress(job, &stencil)?;
            let pulls = layer.with_known(&stencil, &stress, stencil.pulls(&stress, &stress));
            for (node, pull) in stencil.nodes.iter().zip(pulls) {
                let (span, at) = node.at;
                if is_skin(span) || at.distance == 0.0 && touches((span, at.from)) {
                    force -= pull;
                    torque -= cross(outline.point(node.at), pull);
                }
            }
        }
        Ok(Force { force: [force.re, force.im], torque: torque + cross(outline.origin, force) })
    }
}
