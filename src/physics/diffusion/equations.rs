//! The matrix of a composite on one space, and its right-hand sides.
//!
//! In a zone of conductivity κ, with the flux t = k ∇v·n, the solution is v = St / κ − Dv + c. The left-hand sides are
//!
//! ```text
//!    Vt / κ − (½ + K) v + c                 tested with the zone's own fluxes
//!    −Σ ((½ + K′) t + κWv) − springs(u)     tested with the traces, and summed over the zones
//! ```
//!
//! So each zone is one part of the matrix, and the known part of u moves to the right. On a slit, K and W act on the jump
//! of v and the ½ on its sum. Only the unbounded zone has the constant c, which is the border, and its net flux is zero.

use std::sync::Arc;

use super::rims::{Rim, Rims};
use super::summands::{Summand, Summands, by_unknown};
use super::traces::{Traces, ZoneData};
use crate::base::{Job, Result};
use crate::kernel::laplace::{DoubleLayer, FLUX, Laplace, SingleLayer, TRACE};
use crate::linear::{Border, Solver, Strategy, Vector};
use crate::matrix::{Family, Mass, Matrix, Part};
use crate::panel::{Density, Panel, Shapes};
use crate::physics::scheme::Scheme;
use crate::problem::RAMP_LEVEL;
use crate::problem::diffusion::Drive;
use crate::problem::zoning::Bond;
use crate::quadrature::{MAX_POWER, legendre};

/// The size from which the fast solver is the faster one. Dense factors gain much from the zones, and the fast ones lose.
const CROSSOVER: usize = 3000;

/// After the kernel's two families come those with only mass terms: the sum of v, and what each face's spring acts on.
const SUM: usize = 2;
const SPRINGS: [usize; 2] = [3, 4];

pub(crate) struct ZoneEquations {
    pub rims: Arc<Rims>,
    matrix: Matrix,
    border: Border,
    strategy: Strategy,
}

/// What a function u on a zone's rim adds to the right-hand sides: (½ + K) v for the fluxes, and Vv′ for the traces' slopes.
pub(crate) struct Response {
    pub for_fluxes: Density,
    pub for_slopes: Density,
}

/// A drive on one zone.
pub(crate) struct ZoneLoad {
    pub data: ZoneData,
    pub known: Traces,
    pub response: Response,
}

impl Rim<'_> {
    /// The unknown part of one of the families that are made of traces.
    fn summands(self, family: usize, panel: usize) -> Summands {
        let role = self.role(panel);
        let signs = self.signs(panel);
        let unseen = &self.rims.model.linkage.unseen[self.index][..];
        let (factors, unseen) = match SPRINGS.iter().position(|&own| own == family) {
            Some(face) if signs[face] != 0.0 && spring_weight(role.bond, face) != 0.0 => {
                (role.spring(face).1, &[][..])
            }
            None if family != SUM => (signs, unseen),
            None if !role.is_crack() => (signs.map(f64::abs), unseen),
            _ => return Summands::new(),
        };
        self.rims.numbering.summands(&self.rims.model, self.panels[panel].element, factors, unseen)
    }

    /// `slope_terms` gives the terms of any slope that it is to be tested with, beside those of the trace functions.
    pub fn respond(
        self,
        job: &Job,
        traces: &Traces,
        data: &ZoneData,
        slope_terms: impl Fn(usize) -> usize + Sync,
    ) -> Result<Response> {
        let layer =
            self.field(job, DoubleLayer, &traces.jump)?.project(job, |panel| self.flux[panel].tests())?;
        let for_fluxes = self.density(job, true, |panel| {
            let mut series = self.mean(traces, data, panel);
            legendre::add_scaled(&mut series, -1.0, &layer[panel]);
            series
        })?;
        let tests = |panel: usize| {
            let (terms, degree) =
                if self.summands(TRACE, panel).is_empty() { (0, 0) } else { self.traces[1][panel].tests() };
            (terms.max(slope_terms(panel)), degree.max(slope_terms(panel).saturating_sub(1)))
        };
        let slope = Arc::new(traces.jump.slope(job, self.panels)?);
        Ok(Response { for_fluxes, for_slopes: self.field(job, SingleLayer, &slope)?.project(job, tests)? })
    }

    /// Adds to each unknown of a family the integral of its function, from among `shapes`, times a density.
    fn test(
        self,
        entries: &mut Vec<(usize, f64)>,
        (shapes, panel): (&Shapes, usize),
        summands: impl FnOnce() -> Summands,
        density: &[f64],
        weight: f64,
    ) {
        if !density.is_empty() {
            let integral =
                |function: usize| weight * legendre::inner(shapes[panel].function(function), density);
            entries
                .extend(summands().into_iter().map(|own| (own.unknown, own.factor * integral(own.function))));
        }
    }

    /// What one panel adds to the right-hand side.
    fn load_on(self, load: &ZoneLoad, panel: usize, entries: &mut Vec<(usize, f64)>) {
        let fluxes = self.flux[panel].functions().zip(self.flux_numbers(panel));
        entries.extend(fluxes.map(|(function, unknown)| {
            (unknown, legendre::inner(function, &load.response.for_fluxes[panel]))
        }));
        self.test(
            entries,
            (&self.traces[1], panel),
            || self.summands(TRACE, panel),
            &load.response.for_slopes[panel],
            self.zone.conductivity,
        );
        for (face, _) in self.faces(panel) {
            let all = || {
                self.rims.numbering.summands(
                    &self.rims.model,
                    self.panels[panel].element,
                    [0, 1].map(|own| f64::from(own == face)),
                    &[],
                )
            };
            self.test(
                entries,
                (&self.traces[0], panel),
                all,
                &self.inflow(&load.known, &load.data, panel, face),
                1.0,
            );
        }
    }
}

/// A contact is one spring, which belongs to its left face.
fn spring_weight(bond: Bond, face: usize) -> f64 {
    match bond {
        Bond::Natural(alpha) => -alpha,
        Bond::Contact(conductance) if face == 0 => -conductance,
        _ => 0.0,
    }
}

/// The functions of a zone's families after the fluxes, on each panel.
struct Families {
    summands: Vec<Vec<Box<[Summand]>>>,
    shapes: Vec<Shapes>,
    slopes: Shapes,
}

impl Families {
    fn new(job: &Job, rim: Rim) -> Result<Self> {
        let has_springs = (0..rim.panels.len()).any(|panel| rim.role(panel).spring(0).0 > 0.0);
        let families = TRACE..=if has_springs { SPRINGS[1] } else { SUM };
        let summands: Vec<Vec<Box<[_]>>> = families
            .map(|family| job.map(rim.panels.len(), 512, |panel| rim.summands(family, panel)[..].into()))
            .collect::<Result<_>>()?;
        let select = |shapes: &Shapes, own: &[Box<[Summand]>]| {
            shapes.combined(job, |panel| {
                by_unknown(&own[panel]).map(|run| run.iter().map(|own| (own.function, own.factor)))
            })
        };
        let shapes = summands.iter().map(|own| select(&rim.traces[0], own)).collect::<Result<_>>()?;
        Ok(Self { slopes: select(&rim.traces[1], &summands[0])?, shapes, summands })
    }

    fn part<'a>(&'a self, rim: Rim<'a>, weights: &'a [&'a (dyn Fn(&Panel) -> f64 + Sync); 3]) -> Part<'a> {
        let first = move |element: usize| rim.panels.of_element(element).start;
        let mut families = vec![Family {
            shapes: rim.flux,
            slopes: None,
            numbers: Box::new(move |element| rim.flux_numbers(first(element))),
        }];
        families.extend(self.summands.iter().zip(&self.shapes).map(|(summands, shapes)| Family {
            shapes,
            slopes: Some(&self.slopes),
            numbers: Box::new(move |element| {
                by_unknown(&summands[first(element)]).map(|run| run[0].unknown).collect()
            }),
        }));
        let masses = [[FLUX, SUM], [SPRINGS[0]; 2], [SPRINGS[1]; 2]]
            .into_iter()
            .zip(weights)
            .map(|(families, &weight)| Mass { families, weight });
        let masses = masses.filter(|mass| mass.families[1] < families.len()).collect();
        Part {
            kernel: Arc::new(Laplace { conductivity: rim.zone.conductivity }),
            panels: rim.panels,
            families,
            masses,
        }
    }
}

impl ZoneEquations {
    pub fn new(job: &Job, rims: Arc<Rims>, scheme: Scheme) -> Result<Self> {
        let structure = &rims.model.structure;
        let count = rims.numbering.count;
        let stiffness = (0..structure.edges.len()).map(|edge| structure.stiffness(edge)).fold(1.0, f64::max);
        let strategy = scheme.strategy([count, CROSSOVER], stiffness, false)?;
        strategy.check_memory(job, count)?;
        let families = rims.iter().map(|rim| Families::new(job, rim)).collect::<Result<Vec<_>>>()?;
        let springs =
            [0, 1].map(|face| move |panel: &Panel| spring_weight(structure.of_span(panel.span).bond, face));
        let weights: [&(dyn Fn(&Panel) -> f64 + Sync); 3] = [&|_| -0.5, &springs[0], &springs[1]];
        let parts = Vec::from_iter(
            families.iter().zip(rims.iter()).map(|(families, rim)| families.part(rim, &weights)),
        );
        let mut matrix = Matrix::galerkin(job, count, &parts)?;
        matrix.groups = rims.numbering.flux_groups.clone();
        drop(parts);

        let mut border = Border::default();
        if let Some(rim) = structure.zone_of[0].map(|zone| rims.rim(zone)) {
            let mut integrals = vec![0.0; count];
            for panel in 0..rim.panels.len() {
                let functions = rim.flux[panel].functions().zip(rim.flux_numbers(panel));
                functions
                    .for_each(|(function, unknown)| integrals[unknown] += legendre::inner(function, &[1.0]));
            }
            if integrals.iter().any(|&integral| integral != 0.0) {
                border.push(integrals, vec![0.0]);
            }
        }
        Ok(Self { rims, matrix, border, strategy })
    }

    pub fn factor(&self, job: &Job) -> Result<Solver<'_>> {
        job.begin("the linear solve");
        Solver::new(job, &self.matrix, &self.border, self.strategy)
    }

    /// The right-hand side of a drive, and its share on each zone. `amend` may change each zone's data first.
    pub fn load(
        &self,
        job: &Job,
        drive: &Drive,
        amend: impl Fn(Rim, &mut ZoneData) -> Result<()>,
    ) -> Result<(Vector, Vec<Arc<ZoneLoad>>)> {
        job.begin("assembly");
        let Rims { model, numbering, .. } = &*self.rims;
        let mut main = vec![0.0; numbering.count];
        let mut loads = Vec::new();
        for rim in self.rims.iter() {
            job.poll(rim.index as f64 / model.structure.zones.len() as f64)?;
            let mut data = rim.data(job, drive)?;
            amend(rim, &mut data)?;
            let known = rim.traces_of(job, drive, &data, &[])?;
            // The solutions of other drives are tested with it, and their ramps have slopes.
            let slope_terms = |panel: usize| {
                if rim.panels[panel].cell.level() >= RAMP_LEVEL {
                    MAX_POWER
                } else {
                    known.jump[panel].len().saturating_sub(1)
                }
            };
            let response = rim.respond(job, &known, &data, slope_terms)?;
            let load = ZoneLoad { data, known, response };
            let entries = |panels: std::ops::Range<usize>| {
                let mut entries = Vec::new();
                panels.for_each(|panel| rim.load_on(&load, panel, &mut entries));
                entries
            };
            job.stream(rim.panels.len(), 1024, entries, |entries| {
                entries.into_iter().for_each(|(unknown, entry)| main[unknown] += entry);
                Ok(())
            })?;
            loads.push(Arc::new(load));
        }
        for &(port, flux) in &drive.conductor_fluxes {
            let port = model.linkage.ports[port];
            model.linkage.freedoms[port.class]
                .iter()
                .for_each(|freedom| main[numbering.first_freedom + freedom] -= port.sign * flux);
        }
        Ok((Vector { main, border: vec![0.0; self.border.rows.len()] }, loads))
    }
}
