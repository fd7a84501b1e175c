//! A problem of elasticity or of Stokes flow, made ready for any mesh.

use std::collections::BTreeSet;

use super::KINK;
use super::bodies::{Body, bodies, level_pressures};
use super::data::Data;
use super::exponent::exponents;
use super::holes::holes;
use super::joints::Joint;
use super::medium::Medium;
use super::statement::Statement;
use crate::base::{Complex, Job, Result};
use crate::geometry::{EdgeFace, Geometry, SpanEnd};
use crate::problem::kinks::cut_at_kinks;
use crate::problem::piecewise::cut_for;
use crate::problem::zoning::{Bond, Port, Zoning, classes, port};
use crate::spline::{Cell, End};

/// Within this many halvings of a span from a jump in the displacement, the stress is wanted to ever fewer digits.
const NEAR_JUMP: f64 = 8.0;
/// An error counts at most so much more on a short span. More would come near rounding.
const SHORTEST: f64 = 300.0;

pub(crate) struct Solid {
    pub zoning: Zoning<Medium>,
    pub is_fluid: bool,
    /// Whether its errors are to be small beside the stress on each span, and not only in energy.
    pub wants_stresses: bool,
    pub data: Data,
    /// For each span, cells on which all data are polynomials. None, if that is all of it.
    pub pieces: Vec<Vec<Cell>>,
    pub ports: Vec<Port>,
    /// By class.
    pub joints: Vec<Joint>,
    pub bodies: Vec<Body>,
    body_of: Vec<usize>,
    /// By zone, if it is nearly incompressible: the faces around each of its holes.
    pub holes: Vec<Vec<Vec<EdgeFace>>>,
    /// At both ends of each span.
    pub exponents: Vec<[Complex; 2]>,
    /// The ends of all spans at the vertices that have ramps.
    pub ramp_ends: BTreeSet<SpanEnd>,
}

impl Solid {
    /// The data are fitted to this relative `accuracy`.
    pub fn new(job: &Job, statement: &Statement, geometry: &Geometry, accuracy: f64) -> Result<Self> {
        job.begin("sampling the data");
        let spans = geometry.outline().spans.len();
        job.context.check_memory(3000 * spans, "the materials and their data")?;
        let mut zoning = statement.zoning(geometry)?;
        level_pressures(&mut zoning);
        let mut data = Data::new(job, &zoning, statement, accuracy)?;
        let (bodies, body_of) = bodies(&zoning, &data)?;
        for (zone, &body) in zoning.zones.iter_mut().zip(&body_of).filter(|own| own.0.region > 0) {
            zone.add_tension(bodies[body].tension, geometry.regions().areas[zone.region]);
        }
        let (ports, classes) = classes(&zoning)?;
        let joints = Vec::from_iter(classes.iter().map(|class| Joint::new(&zoning, class, &mut data)));
        let ramps = joints.iter().flat_map(|joint| &joint.ramps);
        let ramp_ends = ramps.flat_map(|own| geometry.outline().vertices.at(own.0)).copied().collect();
        let mut pieces = vec![Vec::new(); spans];
        cut_for(&mut pieces, &data.functions());
        let holes = |zone: &Medium| {
            if zone.is_nearly_incompressible() { holes(geometry, zone.region) } else { Vec::new() }
        };
        let (holes, exponents) = (zoning.zones.iter().map(holes).collect(), exponents(job, &zoning)?);
        let is_fluid = statement.plane.is_none();
        Ok(Self {
            zoning,
            is_fluid,
            wants_stresses: false,
            data,
            pieces,
            ports,
            joints,
            bodies,
            body_of,
            holes,
            exponents,
            ramp_ends,
        })
    }

    pub fn body_of(&self, zone: usize) -> &Body {
        &self.bodies[self.body_of[zone]]
    }

    /// The geometry with a vertex at each kink of the data, if they have any between its own.
    pub fn cut_at_kinks(&self) -> Option<Geometry> {
        cut_at_kinks(&self.zoning.geometry, &self.data.functions())
    }

    /// The ends of spans at which a jump in the displacement has become a ramp, each with how far the data miss there.
    pub fn ramps(&self) -> impl Iterator<Item = (SpanEnd, Complex)> {
        self.joints.iter().flat_map(|joint| joint.ramps.iter().copied())
    }

    /// The bits by which an error on a cell counts less, as it is near a jump: those that it loses on its way out. On a
    /// short span it counts more, since it makes a larger error in the stress.
    pub fn faded(&self, span: usize, cell: Cell) -> f64 {
        let ends = End::BOTH.into_iter().filter(|&end| self.ramp_ends.contains(&(span, end)));
        let halvings = |end: End| -cell.end(end.other()).distance_from(end).log2() - NEAR_JUMP;
        ends.map(|end| self.exponents[span][end as usize].re.min(1.0) * halvings(end)).fold(0.0, f64::max)
            - if self.wants_stresses { self.shortness(span).log2() } else { 0.0 }
    }

    /// The spacing that the spans would have if they filled the drawing evenly, over a span's size.
    fn shortness(&self, span: usize) -> f64 {
        let spans = &self.zoning.outline().spans;
        let even = self.zoning.geometry.diameter() / (2.0 * spans.len() as f64).sqrt();
        (even / spans[span].size(Cell::SPAN)).clamp(1.0, SHORTEST)
    }

    /// The one span that goes on from the end of another, if both are straight and in line.
    fn continuation(&self, own: SpanEnd) -> Option<SpanEnd> {
        let outline = self.zoning.outline();
        let mut others = outline.vertices.beyond(own).filter(|end| !self.zoning.of_span(end.0).is_idle());
        let (Some(other), None) = (others.next(), others.next()) else { return None };
        let are_straight = [other, own].iter().all(|end| outline.spans[end.0].bezier.degree() == 1);
        let [ahead, behind] = [other, own].map(|(span, end)| outline.spans[span].bezier.departure(end));
        (are_straight && (ahead + behind).norm() < KINK).then_some(other)
    }

    /// Whether a straight, loaded face ends where a straight sliding one goes on. With its mirror image it is a crack.
    pub fn is_mirrored_tip(&self, own: SpanEnd) -> bool {
        self.zoning.of_span(own.0).bond == Bond::Natural(0.0)
            && self.continuation(own).is_some_and(|other| self.zoning.of_span(other.0).bond == Bond::Sliding)
    }

    /// The spans of the face that ends in such a tip.
    pub fn half_crack(&self, tip: SpanEnd) -> impl Iterator<Item = usize> {
        let ends = std::iter::successors(Some(tip), |&(span, end)| self.continuation((span, end.other())));
        ends.map(|end| end.0).take_while(|&span| self.zoning.of_span(span).is_natural())
    }

    /// Whether the end of a span is where the two faces of a crack meet.
    pub fn is_tip(&self, (span, end): SpanEnd) -> bool {
        let outline = self.zoning.outline();
        let edge = outline.spans[span].curve;
        let role = self.zoning.edges[edge];
        let [left, right] = [0, 1].map(|face| self.ports[port(edge, face, end as usize)].class);
        role.is_two_sided()
            && role.is_natural()
            && outline.curves[edge].end_span(end) == span
            && left == right
    }

    /// Whether Galerkin's method makes the energy stationary, as one kind of data drives it all.
    pub fn is_self_dual(&self) -> bool {
        let has_values = self.data.values().iter().any(|own| !own.vanishes());
        let has_loads = self.data.loads().iter().any(|own| !own.vanishes())
            || self.zoning.zones.iter().any(Medium::has_particular);
        !(has_values && has_loads)
            && self.ramps().next().is_none()
            && self.zoning.zones.iter().all(|zone| zone.region > 0 || !zone.has_particular())
    }

    /// The greatest ratio of two moduli.
    pub fn contrast(&self) -> f64 {
        self.zoning.spread(|zone| zone.modulus)
    }
}
