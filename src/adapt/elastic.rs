//! A solid, as the adaptive loop sees it.

use std::f64::consts::{FRAC_PI_2, PI};
use std::sync::Arc;

use super::estimate::Estimate;
use super::singularity::Vertex;
use super::subject::{Brief, Stage, Subject, Trial, noise, thinness};
use super::zone_sums::{Gaps, Norm};
use crate::base::{Job, Result, cross, dot, fail};
use crate::geometry::{Geometry, SpanEnd};
use crate::output::elastic::Deformation;
use crate::panel::Vectors;
use crate::physics::Scheme;
use crate::physics::elastic::{Equations, Numbering, Rims};
use crate::problem::elastic::{KINK, REGULAR, Solid};
use crate::problem::zoning::Bond;
use crate::problem::{Piecewise, has_kink};
use crate::space::Space;
use crate::spline::{Cell, End};

/// Quadrature moves an answer by up to so many times its accuracy, times the gross energy over the true one. That ratio is large
/// where a part bends, or is far stiffer than what holds it.
const STRAY: f64 = 3.0;

/// A solid's first elements need so many more bits than a potential's: on a smooth span, and on one with a corner. These give the
/// least work on the reference cases, and on brackets, beams and channels.
const EXTRA_BITS: [f64; 2] = [2.0, 5.0];

impl Solid {
    /// By how much the loads on two spans that meet fit no one stress: in a way that shears the material, and in one that only turns it.
    /// Either gives the displacement a term r log r.
    fn clash(&self, ends: [SpanEnd; 2]) -> [bool; 2] {
        let bonds = ends.map(|end| self.zoning.of_span(end.0).bond);
        let [[m, f], [n, g]] = ends.map(|end| self.data.load_at(self.zoning.outline(), end));
        let cosine = dot(m, n);
        let misses = match bonds {
            [Bond::Natural(_), Bond::Natural(_)] if 1.0 - cosine.abs() < KINK * KINK => {
                [cross(m, f - cosine * g), dot(m, f - cosine * g)]
            }
            [Bond::Natural(_), Bond::Natural(_)] => [0.0, dot(f, n) - dot(g, m)],
            [Bond::Natural(_), Bond::Sliding] | [Bond::Sliding, Bond::Natural(_)] if cosine.abs() < KINK => {
                [dot(f, n) - dot(g, m), 0.0]
            }
            _ => [0.0; 2],
        };
        misses.map(|miss| miss.abs() > 1e-9 * (f.norm() + g.norm()))
    }

    fn ends_at(&self, vertex: SpanEnd) -> Vec<SpanEnd> {
        let all = self.zoning.outline().vertices.at(vertex);
        all.iter().copied().filter(|end| !self.zoning.of_span(end.0).is_idle()).collect()
    }

    /// Whether the given shear jumps at a vertex, on a straight face or across a mirror. The stress then grows as log r.
    pub(super) fn shear_jumps(&self, vertex: SpanEnd) -> bool {
        matches!(self.ends_at(vertex)[..], [first, second] if self.clash([first, second])[0])
    }
}

impl Subject for Solid {
    fn geometry(&self) -> &Geometry {
        &self.zoning.geometry
    }

    fn functions(&self) -> Vec<&Piecewise> {
        self.data.functions()
    }

    fn pieces(&self) -> &[Vec<Cell>] {
        &self.pieces
    }

    fn ramp_ends(&self) -> Vec<SpanEnd> {
        self.ramp_ends.iter().copied().collect()
    }

    fn extra_bits(&self, span: usize) -> f64 {
        let has_corner = |end: End| (self.zoning.outline().wedge((span, end), 1.0).angle - PI).abs() > KINK;
        EXTRA_BITS[usize::from(End::BOTH.into_iter().any(has_corner))]
    }

    fn faded(&self, span: usize, cell: Cell) -> f64 {
        self.faded(span, cell)
    }

    fn is_plain(&self, _span: usize) -> bool {
        false
    }

    fn field_side(&self, curve: usize) -> Option<f64> {
        self.zoning.edges[curve].field_side()
    }

    fn zones(&self, curve: usize) -> Option<[Option<usize>; 2]> {
        Some(self.zoning.edges[curve].zones)
    }

    fn is_idle(&self, curve: usize) -> bool {
        self.zoning.edges[curve].is_idle()
    }

    fn vertex(&self, own: SpanEnd) -> Vertex {
        let outline = self.zoning.outline();
        let exponent = self.exponents[own.0][own.1 as usize];
        let shape = Vertex::of_zones(&self.zoning, own);
        let ends = self.ends_at(own);
        let vertex =
            Vertex { exponent: exponent.re, oscillation: exponent.im.abs(), is_mixed: true, ..shape };
        let [first, second] = ends[..] else { return Vertex { is_plain: ends.len() < 2, ..vertex } };
        let roles = [first, second].map(|end| self.zoning.of_span(end.0));
        let has_angle = |angle: f64| shape.wedge.is_some_and(|wedge| (wedge.angle - angle).abs() < KINK);
        let is_straight = has_angle(PI) && roles[0].bond == roles[1].bond;
        let is_kink = self.clash([first, second]).contains(&true)
            || is_straight
                && self.data.values().iter().any(|values| has_kink(values, outline, [first, second]));
        let is_mirror = |(span, _): SpanEnd| {
            self.zoning.of_span(span).bond == Bond::Sliding && outline.spans[span].bezier.degree() == 1
        };
        if !is_kink && has_angle(FRAC_PI_2) && (is_mirror(first) || is_mirror(second)) {
            // With its mirror image the other span runs straight on. Corner elements would blur the stress there.
            return Vertex {
                exponent: REGULAR,
                is_plain: true,
                allows_corners: false,
                is_mirrored: true,
                ..shape
            };
        }
        Vertex { is_mixed: exponent.re < 1.0 || has_angle(PI) && !is_straight, is_kink, ..vertex }
    }

    fn unknowns(&self, space: &Space) -> usize {
        Numbering::new(self, space).count
    }

    fn with_stage(
        self: Arc<Self>,
        job: &Job,
        space: &Space,
        scheme: &mut Scheme,
        brief: Brief,
        work: &mut dyn FnMut(&mut dyn Stage) -> Result<()>,
    ) -> Result<()> {
        // The quadrature must tell what a closed body yields to its pressure from zero.
        let closed = self.bodies.iter().filter(|body| body.growth.is_some() && !body.is_sealed(&self.zoning));
        let yielding = closed.map(|body| {
            body.zones.iter().map(|&zone| 1.0 - 2.0 * self.zoning.zones[zone].poisson).fold(0.0, f64::max)
        });
        scheme.accuracy = yielding.fold(scheme.accuracy, |finest, own| finest.min(0.01 * own));
        brief.sharpen(scheme, self.contrast());
        let (rims, gaps) = loop {
            let rims = Rims::new(job, &self, space, scheme.accuracy)?;
            let gaps: Gaps = rims.iter().map(|rim| rim.panels.crowding(job)).collect::<Result<_>>()?;
            let on_rims = rims.iter().zip(&gaps).map(|(rim, gaps)| thinness(&rim.panels, gaps, |_| true));
            let resistance = on_rims.fold(1.0, f64::max);
            if !brief.suit(scheme, self.contrast(), resistance) {
                break (rims, gaps);
            }
        };
        work(&mut ElasticStage {
            equations: Equations::new(job, rims.into(), *scheme)?,
            gaps,
            brief,
            accuracy: scheme.accuracy,
        })
    }
}

struct ElasticStage {
    equations: Equations,
    gaps: Gaps,
    brief: Brief,
    accuracy: f64,
}

impl Stage for ElasticStage {
    fn accuracy(&self) -> f64 {
        self.accuracy
    }

    fn case(&mut self, job: &Job, index: usize) -> Result<Option<Trial>> {
        if index > 0 {
            return Ok(None);
        }
        let Equations { rims, vector, .. } = &self.equations;
        let solved = self.equations.factor(job)?.solve_nearly(job, vector)?;
        let shortfall = solved.shortfall;
        let own = Arc::new(Deformation::new(job, &self.equations, solved)?);
        let [size, conductivity] = own.size();
        let norm = Norm { conductivity, is_pointwise: self.brief.is_pointwise };
        let (data, unknowns) = (&rims.model.data, rims.numbering.count);
        // The pressure in a soft, incompressible zone is far more than its strain.
        let strongest =
            own.tiles.iter().flat_map(|tile| &tile.traction).map(Vectors::largest).fold(0.0, f64::max);
        let gross =
            (own.gross_energy() / conductivity).max(if norm.is_pointwise { strongest * size } else { 0.0 });
        // An ambient pressure is subtracted before any sum is taken.
        let sums = if rims.model.bodies.iter().all(|body| body.tension != 0.0) { 1 } else { unknowns };
        Ok(Some(Trial {
            estimate: Estimate::of_solid(job, &own, &self.gaps, norm, self.brief.estimator)?,
            shortfall,
            size,
            conductivity,
            inconsistency: own.inconsistency(job, 100.0 * self.accuracy)?,
            noise: [
                noise(&data.values(), unknowns),
                rims.model.zoning.geometry.diameter() * noise(&data.loads(), sums),
            ],
            is_noiseless: data.functions().iter().all(|own| own.fidelity.noise <= 1e-13 * own.fidelity.scale),
            level_noise: 0.0,
            swing: 0.0,
            stray: STRAY * rims.accuracy * gross,
            solution: own.into(),
        }))
    }

    fn dual(&mut self, _job: &Job, _index: usize) -> Result<(Estimate, Option<f64>)> {
        fail!(Internal, "a solid has no duals but itself")
    }
}
