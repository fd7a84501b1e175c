//! A posed problem on one space: its panels, basis functions and unknowns.
//!
//! The flux is unknown on every curve but cracks, and the trace on Neumann and Robin curves.

use std::sync::Arc;

use smallvec::SmallVec;

use super::resolve::Resolved;
use super::setting::Setting;
use super::{Method, Posed, Role};
use crate::base::{Job, Result, ensure};
use crate::operator::{
    Density, Family, Matrix, NO_UNKNOWN, Panels, Precision, Series, Shapes, Site, Unknowns,
};
use crate::quadrature::legendre;
use crate::space::{Basis, Space, SpaceKind};
use crate::spline::End;

/// Panels, and the basis functions on them.
pub(crate) struct Panelling {
    pub panels: Arc<Panels>,
    pub flux: Shapes,
    /// The traces and their slopes.
    pub trace: Option<[Shapes; 2]>,
}

pub(crate) struct Discretisation {
    pub posed: Arc<Posed>,
    pub space: Space,
    pub method: Method,
    /// On panels that also resolve the data.
    pub fine: Panelling,
    pub numbering: Numbering,
}

pub(crate) struct Numbering {
    pub count: usize,
    pub flux_count: usize,
    /// See [`Family::is_hierarchical`].
    pub is_hierarchical: bool,
    /// The unknown of each curve's first flux function.
    flux_starts: Vec<usize>,
    /// The trace basis, and the unknown of each of its functions.
    traces: Option<(Basis, Vec<usize>)>,
}

impl Numbering {
    pub fn new(setting: &Setting, space: &Space) -> Self {
        let (outline, mut count) = (setting.outline(), 0);
        let flux_start = |curve: usize| {
            let own = if setting.has_flux(curve) {
                space.basis().of_curve(curve).len()
            } else {
                return NO_UNKNOWN;
            };
            count += own;
            count - own
        };
        let flux_starts = (0..setting.roles.len()).map(flux_start).collect();
        let flux_count = count;
        let traces = setting.roles.iter().any(|role| role.is_natural()).then(|| {
            let basis = space.trace_basis();
            let at_end = |curve: usize, end: End| {
                [basis.of_curve(curve).start, basis.of_curve(curve).end - 1][end as usize]
            };
            let mut numbers = vec![NO_UNKNOWN; basis.len()];
            for curve in (0..setting.roles.len()).filter(|&curve| setting.roles[curve].is_natural()) {
                for function in basis.of_curve(curve) {
                    // A function at an end continues on the next curve, or is fixed by it, or by a free tip.
                    let end = End::BOTH
                        .into_iter()
                        .find(|&end| function == at_end(curve, end) && !space.is_periodic(curve));
                    let beyond = end.map(|end| {
                        outline.spans[outline.curves[curve].end_span(end)].neighbours[end as usize]
                    });
                    let twin = beyond.flatten().filter(|&(span, _)| setting.span_role(span).is_natural());
                    if numbers[function] == NO_UNKNOWN && (beyond.is_none() || twin.is_some()) {
                        numbers[function] = count;
                        twin.into_iter()
                            .for_each(|(span, end)| numbers[at_end(outline.spans[span].curve, end)] = count);
                        count += 1;
                    }
                }
            }
            (basis, numbers)
        });
        Self { count, flux_count, is_hierarchical: false, flux_starts, traces }
    }

    /// The unknowns of the flux functions on an element, or of the trace functions.
    pub fn of_element(&self, space: &Space, element: usize, trace: bool) -> SmallVec<[usize; 8]> {
        let curve = space.curve_of(element);
        let mut numbers = SmallVec::new();
        match (&self.traces, self.flux_starts[curve]) {
            (Some((basis, all)), _) if trace => {
                basis.functions(space, element).for_each(|function| numbers.push(all[function]))
            }
            (_, start) if !trace && start != NO_UNKNOWN => {
                let first = space.basis().of_curve(curve).start;
                space
                    .basis()
                    .functions(space, element)
                    .for_each(|function| numbers.push(start + function - first));
            }
            _ => {}
        }
        numbers
    }
}

impl Panelling {
    fn new(
        job: &Job,
        posed: &Posed,
        space: &Space,
        numbering: &Numbering,
        precision: Precision,
        for_data: bool,
    ) -> Result<Self> {
        let setting = &posed.setting;
        let side = |span: usize| setting.normal_side(setting.outline().spans[span].curve);
        let panels = Arc::new(Panels::new(job, space, precision, side, |span| {
            if for_data { &posed.pieces[span] } else { &[] }
        })?);
        let family = Family {
            space,
            basis: space.basis(),
            is_flux: true,
            is_rational: true,
            is_hierarchical: numbering.is_hierarchical,
        };
        let flux = Shapes::new(job, family, &panels, |curve| setting.has_flux(curve))?;
        let mut trace = None;
        if let Some((basis, _)) = &numbering.traces {
            let values = Shapes::new(
                job,
                Family { basis, is_flux: false, is_rational: false, ..family },
                &panels,
                |curve| setting.roles[curve].is_natural(),
            )?;
            let slopes = values.slopes(job, &panels)?;
            trace = Some([values, slopes]);
        }
        Ok(Self { panels, flux, trace })
    }

    /// The flux functions, or the trace functions if there are any.
    fn shapes(&self, trace: bool) -> Option<&Shapes> {
        if trace { self.trace.as_ref().map(|[values, _]| values) } else { Some(&self.flux) }
    }
}

impl Discretisation {
    pub fn new(job: &Job, posed: &Arc<Posed>, space: &Space, method: Method, accuracy: f64) -> Result<Self> {
        let setting = &posed.setting;
        if method == Method::Collocation {
            setting.check_dirichlet("collocation")?;
        }
        let is_hierarchical =
            !posed.is_exported && method == Method::Galerkin && space.kind() == SpaceKind::Discontinuous;
        let numbering = Numbering { is_hierarchical, ..Numbering::new(setting, space) };
        ensure!(
            numbering.count > 0,
            Problem,
            "the space has no function that vanishes at the tips of the cracks: refine it"
        );
        let precision = Precision::new(job.isa(), accuracy, 2.0 * setting.geometry.diameter());
        let fine = Panelling::new(job, posed, space, &numbering, precision, true)?;
        Ok(Self { posed: posed.clone(), space: space.clone(), method, fine, numbering })
    }

    pub fn setting(&self) -> &Setting {
        &self.posed.setting
    }

    pub fn panels(&self) -> &Arc<Panels> {
        &self.fine.panels
    }

    pub fn curve_of(&self, panel: usize) -> usize {
        self.setting().outline().spans[self.panels()[panel].span].curve
    }

    pub fn role(&self, panel: usize) -> Role {
        self.setting().roles[self.curve_of(panel)]
    }

    pub fn is_closed(&self, panel: usize) -> bool {
        self.setting().outline().is_closed(self.curve_of(panel))
    }

    pub fn panels_of(&self, curve: usize) -> std::ops::Range<usize> {
        let elements = self.space.elements_of(curve);
        if elements.is_empty() {
            0..0
        } else {
            self.panels().of_element(elements.start).start..self.panels().of_element(elements.end - 1).end
        }
    }

    /// The panel at one end of an element.
    pub fn end_panel(&self, element: usize, end: End) -> usize {
        let all = self.panels().of_element(element);
        [all.start, all.end - 1][end as usize]
    }

    /// The panel beyond one end of another, and its own end there.
    pub fn neighbour(&self, panel: usize, end: End) -> Option<(usize, End)> {
        if !self.panels()[panel].cell.touches(end) {
            return Some((if end == End::Start { panel - 1 } else { panel + 1 }, end.other()));
        }
        let (span, end) = self.setting().outline().spans[self.panels()[panel].span].neighbours[end as usize]?;
        Some((self.end_panel(self.space.end_element(span, end), end), end))
    }

    /// The collocation point of each unknown on some panels, weighted by its function's integral.
    pub fn sites(&self, panels: &Panels, masses: &[f64]) -> Vec<Site> {
        let site = |((element, end, depth), &weight): ((usize, End, f64), _)| Site {
            foot: panels.locate(element, self.space.elements()[element].cell.inward(end, depth)),
            weight,
        };
        self.space.collocation_sites().into_iter().zip(masses).map(site).collect()
    }

    /// The matrix. The data's finer panels would only slow it down, so it has its own.
    pub fn matrix(&self, job: &Job, masses: &[f64]) -> Result<Matrix> {
        let (space, numbering) = (&self.space, &self.numbering);
        let split = self.panels().len() > space.element_count()
            && self.posed.pieces.iter().any(|cells| !cells.is_empty());
        let coarse = split
            .then(|| Panelling::new(job, &self.posed, space, numbering, self.panels().precision, false))
            .transpose()?;
        let Panelling { panels, flux, trace } = coarse.as_ref().unwrap_or(&self.fine);
        let sites = (self.method == Method::Collocation).then(|| self.sites(panels, masses));
        let numbers = |element: usize, trace: bool| numbering.of_element(space, element, trace);
        let trace = trace.as_ref().map(<[Shapes; 2]>::each_ref);
        let mut matrix = Matrix::assemble(
            job,
            &Unknowns {
                count: numbering.count,
                panels,
                flux,
                trace,
                numbers: &numbers,
                sites: sites.as_deref(),
            },
        )?;

        // The terms without a kernel: −½ between flux and trace, and −α between traces.
        let Some([trace, _]) = trace else { return Ok(matrix) };
        for (index, panel) in panels
            .iter()
            .enumerate()
            .filter(|&(index, _)| flux[index].terms() > 0 && trace[index].terms() > 0)
        {
            let (fluxes, traces): (Vec<&[f64]>, Vec<&[f64]>) =
                (flux[index].functions().collect(), trace[index].functions().collect());
            let alpha = self.setting().span_role(panel.span).alpha();
            let measures: Vec<Series> = traces
                .iter()
                .map(|trace| panel.times_speed(if alpha > 0.0 { trace } else { &[] }, panels.precision))
                .collect();
            let entry = |i: usize, j: usize| match (
                i.min(j).checked_sub(fluxes.len()),
                i.max(j).checked_sub(fluxes.len()),
            ) {
                (None, Some(trace)) => -0.5 * legendre::inner(fluxes[i.min(j)], traces[trace]),
                (Some(a), Some(b)) => -alpha * legendre::inner(&measures[a], traces[b]),
                _ => 0.0,
            };
            matrix.add_local(&[numbers(panel.element, false), numbers(panel.element, true)].concat(), entry);
        }
        // Where the trace has a free constant, a spring holds one coefficient at zero, and bears no load.
        for piece in &self.setting().loose {
            let closed = piece.curves.iter().filter(|&&curve| self.setting().outline().is_closed(curve));
            let elements = closed.flat_map(|&curve| space.elements_of(curve));
            let radius = |element: &usize| panels[panels.of_element(*element).start].disc.radius;
            if let Some(largest) = elements.max_by(|a, b| radius(a).total_cmp(&radius(b))) {
                matrix.add_local(&numbers(largest, true)[..1], |_, _| -1.0);
            }
        }
        Ok(matrix)
    }

    /// A resolved function on the panels.
    pub fn restrict(&self, job: &Job, function: &Resolved) -> Result<Vec<Series>> {
        job.flat_map(self.panels().len(), 1024, |range| {
            let mut path = Vec::new();
            self.panels()[range]
                .iter()
                .map(|panel| function.restrict(panel.span, panel.cell, &mut path))
                .collect()
        })
    }

    /// Continues a trace from the closed curves where it is known onto their neighbours, by the basis
    /// function at the joint.
    pub fn extend(&self, mut trace: Vec<Series>) -> Density {
        let (setting, outline) = (self.setting(), self.setting().outline());
        let Some(shapes) = self.fine.shapes(true) else { return Density::new(trace) };
        for curve in (0..setting.roles.len()).filter(|&curve| setting.roles[curve].is_natural()) {
            for end in End::BOTH {
                let span = outline.curves[curve].end_span(end);
                let element = self.space.end_element(span, end);
                let beyond = self.neighbour(self.end_panel(element, end), end);
                let Some((other, its_end)) = beyond.filter(|&(other, _)| !self.role(other).is_natural())
                else {
                    continue;
                };
                let value = legendre::evaluate(&trace[other], its_end.sign());
                for panel in self.panels().of_element(element).filter(|_| value != 0.0) {
                    let last = shapes[panel].functions().len() - 1;
                    let hat = shapes[panel].combine(
                        (0..=last).map(|local| if local == last * end as usize { value } else { 0.0 }),
                    );
                    legendre::add_scaled(&mut trace[panel], 1.0, &hat);
                }
            }
        }
        Density::new(trace)
    }

    /// The flux, or the unknown part of the trace, on one panel.
    pub fn combine(&self, coefficients: &[f64], panel: usize, trace: bool) -> Series {
        let numbers = self.numbering.of_element(&self.space, self.panels()[panel].element, trace);
        let factors = numbers.iter().map(|&number| coefficients.get(number).copied().unwrap_or(0.0));
        self.fine.shapes(trace).map_or_else(Series::new, |shapes| shapes[panel].combine(factors))
    }

    /// Adds to each unknown's entry the integral over t of its function among `shapes` times a density.
    pub fn test<D: AsRef<[f64]>>(
        &self,
        job: &Job,
        entries: &mut [f64],
        (shapes, trace): (&Shapes, bool),
        density: impl Fn(usize) -> D + Sync,
    ) -> Result<()> {
        let integrals = |range: std::ops::Range<usize>| {
            let mut integrals = Vec::with_capacity(4 * range.len());
            for index in range {
                let (density, numbers) = (
                    density(index),
                    self.numbering.of_element(&self.space, self.panels()[index].element, trace),
                );
                for (function, &number) in
                    shapes[index].functions().zip(&numbers).filter(|&(_, &number)| number != NO_UNKNOWN)
                {
                    integrals.push((number, legendre::inner(function, density.as_ref())));
                }
            }
            integrals
        };
        job.stream(self.panels().len(), 1024, integrals, |integrals| {
            integrals.into_iter().for_each(|(number, integral)| entries[number] += integral);
            Ok(())
        })
    }
}
