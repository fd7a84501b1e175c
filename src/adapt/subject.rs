//! What the adaptive loop needs of a model, whatever its equation.

use std::collections::HashMap;
use std::sync::Arc;

use super::estimate::Estimate;
use super::singularity::Vertex;
use crate::base::{Job, Result};
use crate::far::Crowding;
use crate::geometry::{Geometry, SpanEnd};
use crate::output::Solution;
use crate::panel::{Panel, Panels};
use crate::physics::Scheme;
use crate::problem::{Estimator, Options, Piecewise};
use crate::space::Space;
use crate::spline::{Cell, End};

/// Rounding leaves about this much in the estimate, relative to the data, for each root of an unknown.
const ROUNDING: f64 = 2e-15;

/// On the worst of 10,000 random outlines, a flux erred by a fifth of this, times the values and the crowding.
const LEAK: f64 = 1e-14;

/// The accuracy of quadrature is chosen with this much to spare.
const SLACK: f64 = 100.0;

/// On random thin outlines, an energy erred by up to 15 times the accuracy times the resistance. This keeps that
/// below a third of the tolerance.
const ENERGY_GAIN: f64 = 5.0;

/// The most that [`weigh_ends`] adds to a square. Without it, fluxes on random outlines erred by up to 5 times the estimate.
const STEEPEST: f64 = 256.0;

/// A panel at an ordinary corner shows up to this crowding.
const CORNERED: f64 = 20.0;

/// A model, with one load case or more.
pub(super) trait Subject: Send + Sync {
    fn geometry(&self) -> &Geometry;

    /// The data of all cases.
    fn functions(&self) -> Vec<&Piecewise>;

    /// For each span, cells on which those are polynomials.
    fn pieces(&self) -> &[Vec<Cell>];

    /// The ends of spans at which a jump in the data has become a ramp.
    fn ramp_ends(&self) -> Vec<SpanEnd>;

    /// The bits that a span's first elements need beyond those of a potential.
    fn extra_bits(&self, _span: usize) -> f64 {
        0.0
    }

    /// The bits by which an error on a cell counts less.
    fn faded(&self, _span: usize, _cell: Cell) -> f64 {
        0.0
    }

    /// Whether a span is straight, and a linear solution can satisfy it.
    fn is_plain(&self, span: usize) -> bool;

    /// 1 if there is a field only on the right of a curve, and −1 if only on its left.
    fn field_side(&self, curve: usize) -> Option<f64>;

    /// The zones beside a curve, if it has several materials.
    fn zones(&self, _curve: usize) -> Option<[Option<usize>; 2]> {
        None
    }

    /// Whether a curve has no unknowns, whatever its mesh.
    fn is_idle(&self, _curve: usize) -> bool {
        false
    }

    fn vertex(&self, end: SpanEnd) -> Vertex;

    /// Whether the caller can read its coefficients.
    fn shows_coefficients(&self) -> bool {
        false
    }

    fn unknowns(&self, space: &Space) -> usize;

    /// Hands `work` the factored equations on a space. The `scheme` becomes as accurate as the model's thin parts ask.
    fn with_stage(
        self: Arc<Self>,
        job: &Job,
        space: &Space,
        scheme: &mut Scheme,
        brief: Brief,
        work: &mut dyn FnMut(&mut dyn Stage) -> Result<()>,
    ) -> Result<()>;
}

/// The factored equations on one space.
pub(super) trait Stage {
    /// That of its quadrature, as far as a contrast magnifies it.
    fn accuracy(&self) -> f64;

    /// Solves a load case, unless there is none of this number.
    fn case(&mut self, job: &Job, index: usize) -> Result<Option<Trial>>;

    /// The estimate of a dual, whose total times the last case's estimate bounds the error of an answer. With it comes the
    /// relative residual, if the iteration fell short.
    fn dual(&mut self, job: &Job, index: usize) -> Result<(Estimate, Option<f64>)>;
}

/// One load case's solution, and all that is needed to judge it. Norms are in the unit of the potential.
pub(super) struct Trial {
    pub solution: Solution,
    pub estimate: Estimate,
    /// The relative residual, if the iteration fell short.
    pub shortfall: Option<f64>,
    pub size: f64,
    /// What the square of the size is to be multiplied by for an energy, and the size for a flux.
    pub conductivity: f64,
    /// By what share it misses identities that were not imposed.
    pub inconsistency: f64,
    /// What the [`noise`] of the values and of the fluxes leaves in the estimate, and whether that is rounding alone.
    pub noise: [f64; 2],
    pub is_noiseless: bool,
    /// How far that noise can move a level, or a flux across a thin part.
    pub level_noise: f64,
    /// The largest unknown trace.
    pub swing: f64,
    /// What quadrature may have left in the square of the size, unseen by the estimate.
    pub stray: f64,
}

/// What the noise of some data, and their rounding, leave in the estimate of a system with so many unknowns.
pub(super) fn noise(functions: &[&Piecewise], unknowns: usize) -> f64 {
    functions
        .iter()
        .map(|data| 3.0 * data.fidelity.noise + ROUNDING * (unknowns as f64).sqrt() * data.fidelity.scale)
        .sum()
}

/// How the loop wants its solutions.
#[derive(Clone, Copy)]
pub(super) struct Brief {
    /// One of the paper's, or none for the library's own.
    pub estimator: Option<Estimator>,
    /// Whether any answer is other than an energy that is its own dual, and whether any has no dual at all.
    pub has_potentials: bool,
    pub is_pointwise: bool,
    /// Whether the caller may want a potential, and whether a flux.
    pub has_levels: bool,
    pub has_fluxes: bool,
    /// What the errors of quadrature may grow to in thin gaps, unless the caller has fixed its accuracy.
    pub accuracy: Option<f64>,
}

impl Brief {
    /// By how much a resistance magnifies stray currents in the answers. Potentials gain its root besides.
    pub fn magnified(self, resistance: f64) -> f64 {
        resistance * if self.has_potentials { resistance.sqrt() } else { ENERGY_GAIN }
    }

    /// Whether all that the caller wants are energies, with a dual or without.
    pub fn is_energy(self) -> bool {
        !self.has_levels && !self.has_fluxes
    }

    /// The flux, if any is wanted, that the rounding of some given `values` can drive across the gaps beside their panels.
    pub fn leak(self, values: &[&Piecewise], panels: &Panels, gaps: &[Crowding]) -> f64 {
        let on_panel = |(panel, gap): (&Panel, &Crowding)| {
            let varying = values.iter().filter(|own| self.has_fluxes && !own.is_constant_on(panel.span));
            varying.map(|own| LEAK * own.fidelity.scale * gap.sides[0]).fold(0.0, f64::max)
        };
        panels.iter().zip(gaps).map(on_panel).fold(0.0, f64::max)
    }

    /// Tells a scheme of the model's resistance, and makes it accurate enough for that and a `contrast`. Returns whether that
    /// changed much.
    pub fn suit(self, scheme: &mut Scheme, contrast: f64, resistance: f64) -> bool {
        scheme.resistance = resistance;
        self.sharpen(scheme, contrast * self.magnified(resistance))
    }

    /// Makes a scheme accurate enough for errors that grow by this `factor`. Returns whether that changed it.
    pub fn sharpen(self, scheme: &mut Scheme, factor: f64) -> bool {
        let needed =
            self.accuracy.map_or(1.0, |accuracy| SLACK / factor * accuracy).max(Options::FULL_ACCURACY);
        let is_rough = scheme.accuracy > 2.0 * needed;
        if is_rough {
            scheme.accuracy = needed;
        }
        is_rough
    }
}

/// The greatest crowding of some panels, or about the resistance of a track between those whose trace is unknown. Each component
/// counts alone, since the paths among many holes are not in series. If they are, the solution will show it.
pub(super) fn thinness(panels: &Panels, gaps: &[Crowding], is_natural: impl Fn(usize) -> bool) -> f64 {
    let outline = panels.geometry.outline();
    let mut resistances = HashMap::<usize, f64>::new();
    for (index, gap) in
        gaps.iter().enumerate().filter(|&(index, gap)| gap.sides[0] > 4.0 && is_natural(index))
    {
        let component = outline.curves[outline.spans[panels[index].span].curve].component;
        *resistances.entry(component).or_default() += 0.1 * (gap.sides[0] - 4.0);
    }
    gaps.iter().map(|gap| gap.any).chain(resistances.into_values()).fold(1.0, f64::max)
}

/// The flux through a curve that ends in a narrow gap has a dual that jumps there, and so has much energy.
/// So where no dual is solved for, the panels at such ends count as more crowded than they are. The gap may also lie outside,
/// as in a needle. Flux that leaks into it then passes from one curve to the other, so it counts in full.
pub(super) fn weigh_ends(panels: &Panels, gaps: &mut [Crowding], has_unknown_flux: impl Fn(usize) -> bool) {
    let outline = panels.geometry.outline();
    for (index, (panel, gap)) in panels.iter().zip(gaps).enumerate() {
        let curve = |span: usize| outline.spans[span].curve;
        let is_last = |end: End| {
            panel.cell.touches(end)
                && outline.vertices.beyond((panel.span, end)).any(|other| curve(other.0) != curve(panel.span))
        };
        if has_unknown_flux(index) && End::BOTH.into_iter().any(is_last) {
            gap.sides[0] *= (gap.any / CORNERED).powi(4).clamp(1.0, STEEPEST);
            gap.sides[1] = 0.0;
        }
    }
}
