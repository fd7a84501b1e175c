//! A solid on one space. Each zone has a *rim*: the panels of its edges, and the vector functions on them.

use std::ops::Range;
use std::sync::Arc;

use smallvec::SmallVec;

use super::numbering::Numbering;
use crate::base::{Complex, Job, Result, dot};
use crate::far::PanelTree;
use crate::geometry::Position;
use crate::kernel::elastic::Elastic;
use crate::panel::{Foot, Panels, PlaneMap, Precision, Shapes, Vectors};
use crate::physics::demands::Demands;
use crate::problem::Options;
use crate::problem::elastic::{Body, Joint, Medium, Solid};
use crate::problem::zoning::{Bond, EdgeRole, INTERIOR, OUTWARD, port};
use crate::space::Space;
use crate::spline::End;

/// The kernel has poles where Laplace's has logarithms, so its quadrature must be so much finer.
const HARDER: f64 = 16.0;

type Numbers = SmallVec<[usize; 8]>;

pub(crate) struct Rims {
    pub model: Arc<Solid>,
    pub numbering: Numbering,
    /// That of quadrature and far field.
    pub accuracy: f64,
    zones: Vec<Functions>,
}

pub(crate) struct Functions {
    pub panels: Arc<PanelTree>,
    /// The scalar traces.
    traces: Shapes,
    /// The tractions and the displacements, and on each panel the unknowns of both. Across a slit a displacement is its jump.
    pub shapes: [Shapes; 2],
    pub numbers: Vec<[Numbers; 2]>,
    pub slopes: Shapes,
    /// The panel of each vent.
    pub vents: Vec<usize>,
}

/// One zone's share of the rims. Its normals point out of it, and on a slit to the right.
#[derive(Clone, Copy)]
pub(crate) struct Rim<'a> {
    pub index: usize,
    pub zone: &'a Medium,
    pub rims: &'a Rims,
}

impl std::ops::Deref for Rim<'_> {
    type Target = Functions;

    fn deref(&self) -> &Functions {
        &self.rims.zones[self.index]
    }
}

/// A zone's panels, before it has vector functions.
#[derive(Clone, Copy)]
struct Bare<'a> {
    model: &'a Solid,
    numbering: &'a Numbering,
    zone: usize,
    panels: &'a Panels,
    traces: &'a Shapes,
}

impl Bare<'_> {
    /// Hands `visit` each scalar trace function on each face of a panel: its scalar unknown, its joint if it has one, and what
    /// makes the jump of it along a vector.
    fn for_traces(
        self,
        index: usize,
        mut visit: impl FnMut(Option<usize>, Option<&Joint>, &dyn Fn(Complex) -> Vectors),
    ) {
        let Self { model, numbering: Numbering { scalar, .. }, panels, .. } = self;
        let (outline, panel) = (model.zoning.outline(), &panels[index]);
        let edge = outline.spans[panel.span].curve;
        let role = model.zoning.edges[edge];
        for (face, _) in role.faces().filter(|own| own.1 == self.zone) {
            for (local, (place, _)) in scalar.places(panel.element).enumerate() {
                let series = self.traces[index].function(local);
                let along = |vector: Complex| {
                    if role.bond != Bond::Sliding {
                        return Vectors::along(series, vector * OUTWARD[face] * panel.side);
                    }
                    let leaves = |&end: &End| {
                        outline.spans[outline.curves[edge].end_span(end)].bezier.departure(end) * -end.sign()
                    };
                    let factor = dot(vector, End::BOTH.get(place).map_or(Complex::ONE, leaves));
                    panel.times_vector(series, panels.precision, |velocity| {
                        velocity * (factor / velocity.norm())
                    })
                };
                if place == INTERIOR {
                    visit(
                        scalar.interior(&model.zoning.edges, panel.element, face, local).map(|own| own.0),
                        None,
                        &along,
                    );
                } else {
                    let class = model.ports[port(edge, face, place)].class;
                    visit(Some(scalar.first_freedom + class), Some(&model.joints[class]), &along);
                }
            }
        }
    }

    /// The unknown displacements on a panel. Those that are the same on both faces of a slit are left out.
    fn displacements(self, index: usize) -> (Numbers, Vec<Vectors>) {
        let mut all = Vec::<(usize, Vectors)>::new();
        self.for_traces(index, |slot, joint, along| {
            let axes = joint.map_or(&[Complex::ONE, Complex::I][..], |joint| &joint.free);
            for (unknown, &axis) in slot.map_or(0..0, |slot| self.numbering.of(slot..slot + 1)).zip(axes) {
                match all.iter_mut().find(|own| own.0 == unknown) {
                    Some(own) => own.1 = along(axis).plus(Complex::ONE, &own.1),
                    None => all.push((unknown, along(axis))),
                }
            }
        });
        all.into_iter().filter(|own| own.1.largest() > 0.0).unzip()
    }
}

/// The first of some panels that is about as long as any.
pub(super) fn longest(panels: &Panels, some: impl Iterator<Item = usize>) -> usize {
    some.reduce(|best, own| if panels[own].disc.radius > 1.2 * panels[best].disc.radius { own } else { best })
        .unwrap_or(0)
}

impl Functions {
    fn new(
        job: &Job,
        model: &Solid,
        numbering: &Numbering,
        zone: usize,
        precision: Precision,
        demands: &Demands,
    ) -> Result<Self> {
        let (scalar, region) = (&numbering.scalar, model.zoning.zones[zone].region);
        let (panels, [fluxes, traces]) =
            scalar.functions(job, (&model.zoning, region), (PlaneMap::IDENTITY, precision), demands)?;
        let around = |faces: &Vec<(usize, usize)>| {
            longest(&panels, faces.iter().flat_map(|own| panels.of_curve(&scalar.space, own.0)))
        };
        let vents = Vec::from_iter(model.holes[zone].iter().map(around));
        let by_element = std::collections::HashMap::<_, _>::from_iter(
            vents.iter().enumerate().map(|(rank, &own)| (panels[own].element, rank)),
        );
        let bare = Bare { model, numbering, zone, panels: &panels, traces: &traces };
        let (tractions, traction_numbers) = fluxes.vectors(job, |index| {
            let slots = scalar.fluxes(panels[index].element, usize::from(panels[index].side < 0.0));
            let functions = fluxes[index]
                .functions()
                .flat_map(|own| [Complex::ONE, Complex::I].map(|axis| Vectors::along(own, axis)));
            (slots.into_iter().flat_map(|slot| numbering.of(slot..slot + 1)).collect(), functions.collect())
        })?;
        let (displacements, numbers) = traces.vectors(job, |index| {
            let (mut numbers, mut functions) = bare.displacements(index);
            if let Some(&rank) = by_element.get(&panels[index].element) {
                let normal =
                    panels.frame((index, 1.0, 1.0)).0 * Complex::new(0.0, -f64::from(vents[rank] == index));
                numbers.push(numbering.vents[zone] + rank);
                functions.push(Vectors::along(&[0.5, 0.0, -0.5], normal));
            }
            (numbers, functions)
        })?;
        Ok(Self {
            slopes: displacements.slopes(job, &panels)?,
            panels: Arc::new(PanelTree::new(panels)),
            numbers: traction_numbers.into_iter().zip(numbers).map(Into::into).collect(),
            shapes: [tractions, displacements],
            traces,
            vents,
        })
    }
}

impl Rims {
    /// `accuracy` is that of quadrature and far field.
    pub fn new(job: &Job, model: &Arc<Solid>, space: &Space, accuracy: f64) -> Result<Self> {
        job.begin("assembly");
        let numbering = Numbering::new(model, space);
        job.context.check_memory(numbering.count.saturating_mul(1500), "the panels")?;
        let accuracy = (accuracy / HARDER).max(Options::FULL_ACCURACY);
        let precision = Precision::new(job.isa(), accuracy, 2.0 * model.zoning.geometry.diameter());
        let demands =
            Demands { pieces: &model.pieces, functions: model.data.functions(), allows_corners: &|_| true };
        let zones = (0..model.zoning.zones.len())
            .map(|zone| Functions::new(job, model, &numbering, zone, precision, &demands));
        Ok(Self { zones: zones.collect::<Result<_>>()?, model: model.clone(), numbering, accuracy })
    }

    pub fn space(&self) -> &Space {
        &self.numbering.scalar.space
    }

    pub fn rim(&self, index: usize) -> Rim<'_> {
        Rim { index, zone: &self.model.zoning.zones[index], rims: self }
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = Rim<'_>> + Clone {
        (0..self.zones.len()).map(|index| self.rim(index))
    }

    /// The rim on one face of an edge, and its panels there.
    pub fn face(&self, (edge, face): (usize, usize)) -> Option<(Rim<'_>, Range<usize>)> {
        let rim = self.rim(self.model.zoning.edges[edge].zones[face]?);
        Some((rim, rim.panels.of_curve(self.space(), edge)))
    }

    /// The rim on one face at a position, and the foot there.
    pub fn locate(&self, (span, at): Position, face: usize) -> Option<(Rim<'_>, Foot)> {
        let rim = self.rim(self.model.zoning.of_span(span).zones[face]?);
        Some((rim, rim.panels.locate(self.space().mesh().element_at(span, at), at)))
    }
}

impl<'a> Rim<'a> {
    pub fn functions(self) -> &'a Functions {
        &self.rims.zones[self.index]
    }

    pub fn kernel(self) -> Elastic {
        Elastic::new(self.zone.modulus, self.zone.poisson)
    }

    pub fn body(self) -> &'a Body {
        self.rims.model.body_of(self.index)
    }

    pub fn role(self, panel: usize) -> EdgeRole {
        self.rims.model.zoning.of_span(self.panels[panel].span)
    }

    /// The functions of a family on a panel, each with its unknown.
    pub fn family(self, family: usize, panel: usize) -> impl Iterator<Item = (usize, [&'a [f64]; 2])> {
        let own = self.functions();
        own.numbers[panel][family].iter().copied().zip(own.shapes[family][panel].vectors())
    }

    /// Their sum with some coefficients, which are by unknown. The vents are left out.
    pub fn combine(self, family: usize, panel: usize, coefficients: &[f64]) -> Vectors {
        let factor =
            |&unknown: &usize| if self.rims.numbering.is_vent(unknown) { 0.0 } else { coefficients[unknown] };
        let numbers = &self.numbers[panel][family];
        let only = |axis: [f64; 2]| numbers.iter().flat_map(move |own| axis.map(|share| share * factor(own)));
        Vectors([[1.0, 0.0], [0.0, 1.0]].map(|axis| self.shapes[family][panel].combine(only(axis))))
    }

    /// What the values at the joints, less the body's reference, give to the jump on a panel.
    pub(super) fn known_ends(self, panel: usize) -> Vectors {
        let Rims { model, numbering, .. } = self.rims;
        let mut sum = Vectors::default();
        let bare = Bare { model, numbering, zone: self.index, panels: &self.panels, traces: &self.traces };
        bare.for_traces(panel, |_, joint, along| {
            if let Some((point, value)) = joint.and_then(|joint| joint.value) {
                sum = along(value - self.body().reference.at(point)).plus(Complex::ONE, &sum);
            }
        });
        sum
    }

    /// The series of a polynomial of low degree in the point and the normal, which comes times ds / dt.
    pub fn interpolate(self, panel: usize, function: impl Fn(Complex, Complex) -> Complex) -> Vectors {
        Vectors(
            [Complex::ONE, Complex::I]
                .map(|axis| self.panels.interpolate(panel, |at, normal| dot(axis, function(at, normal)))),
        )
    }
}
