//! A model on one space: its panels, basis functions and unknowns.

use std::ops::Range;
use std::sync::Arc;

use super::demands::Demands;
use super::numbering::Numbering;
use super::scheme::Scheme;
use crate::base::{Job, Result};
use crate::far::{Field, LayerPotential, PanelTree};
use crate::kernel::laplace::{FLUX, Laplace, TRACE};
use crate::linear::Strategy;
use crate::matrix::{CollocationPoint, Family, NO_UNKNOWN, Part};
use crate::panel::{Density, Panel, Panels, PlaneMap, Precision, ShapeRecipe, Shapes};
use crate::problem::{Descent, Domain, Method, Model, Piecewise, Role};
use crate::quadrature::legendre::{self, Series};
use crate::space::{Space, SpaceKind};
use crate::spline::End;

/// The size from which the fast solver is the faster one, by the benchmark `crossover`.
const CROSSOVER: usize = 280;

/// For each panel, the terms and degree of the functions that something will be tested with.
pub(crate) type Tests<'a> = &'a (dyn Fn(usize) -> (usize, usize) + Sync);

/// Panels, and the basis functions on them.
pub(crate) struct Panelling {
    pub panels: Arc<PanelTree>,
    pub flux: Shapes,
    /// The traces and their slopes.
    pub trace: Option<[Shapes; 2]>,
}

pub(crate) struct Discretisation {
    pub model: Arc<Model>,
    pub space: Space,
    pub method: Method,
    /// Only the panels tell of thin parts, so what it says of those may be set afterwards.
    pub scheme: Scheme,
    pub numbering: Numbering,
    /// See [`ShapeRecipe::is_hierarchical`].
    pub is_hierarchical: bool,
    /// On panels that also resolve the data.
    pub fine: Panelling,
}

impl Panelling {
    fn new(
        job: &Job,
        (model, has_data): (&Model, bool),
        recipe: ShapeRecipe,
        numbering: &Numbering,
        precision: Precision,
    ) -> Result<Self> {
        let domain = &model.domain;
        let cases = model.cases.iter().chain(&model.duals).filter(|_| has_data);
        let demands = Demands {
            pieces: if has_data { &model.pieces } else { &[] },
            functions: cases.flat_map(|case| case.functions()).collect(),
            // A sheet's resistance acts on the square of the flux, and that of a corner element has no integral.
            allows_corners: &|span| !matches!(domain.span_role(span), Role::Sheet(_)),
        };
        let mesh = recipe.space.mesh();
        let side = |element: usize| (element, domain.normal_side(mesh.curve_of(element)));
        let elements: Vec<(usize, f64)> = (0..mesh.elements.len()).map(side).collect();
        let panels = Panels::new(job, recipe.space, &elements, PlaneMap::IDENTITY, precision, &demands)?;
        let flux =
            Shapes::new(job, recipe, &panels, |panel| domain.has_flux(mesh.curve_of(panel.element)).into())?;
        let mut trace = None;
        if let Some((basis, _)) = &numbering.traces {
            let recipe = ShapeRecipe { basis, is_flux: false, is_rational: false, ..recipe };
            let values =
                Shapes::new(job, recipe, &panels, |panel| domain.span_role(panel.span).is_natural().into())?;
            let slopes = values.slopes(job, &panels)?;
            trace = Some([values, slopes]);
        }
        Ok(Self { panels: Arc::new(PanelTree::new(panels)), flux, trace })
    }

    /// The functions of a family, if it has any.
    fn shapes(&self, family: usize) -> Option<&Shapes> {
        if family == TRACE { self.trace.as_ref().map(|[values, _]| values) } else { Some(&self.flux) }
    }
}

/// The flux functions of a space.
fn fluxes_of(space: &Space, is_hierarchical: bool) -> ShapeRecipe<'_> {
    ShapeRecipe { space, basis: space.basis(), is_flux: true, is_rational: true, is_hierarchical }
}

/// For so many unknowns.
pub(super) fn strategy(scheme: Scheme, domain: &Domain, count: usize) -> Result<Strategy> {
    scheme.strategy(
        [count, CROSSOVER],
        domain.stiffness(),
        scheme.method == Method::Galerkin && !domain.has_traces(),
    )
}

impl Discretisation {
    pub fn new(job: &Job, model: &Arc<Model>, space: &Space, scheme: Scheme) -> Result<Self> {
        job.begin("assembly");
        let Scheme { method, accuracy, is_exported, .. } = scheme;
        let domain = &model.domain;
        if method == Method::Collocation {
            domain.check_dirichlet("collocation")?;
        }
        let numbering = Numbering::new(domain, space);
        strategy(scheme, domain, numbering.count)?.check_memory(job, numbering.count)?;
        let is_hierarchical =
            !is_exported && method == Method::Galerkin && space.mesh().kind == SpaceKind::Discontinuous;
        let precision = Precision::new(job.isa(), accuracy, 2.0 * domain.geometry.diameter());
        let fine =
            Panelling::new(job, (model, true), fluxes_of(space, is_hierarchical), &numbering, precision)?;
        Ok(Self {
            model: model.clone(),
            space: space.clone(),
            method,
            scheme,
            numbering,
            is_hierarchical,
            fine,
        })
    }

    /// Panels for the matrix, if the data's are finer than it needs. They would only slow it down.
    pub(super) fn coarse(&self, job: &Job) -> Result<Option<Panelling>> {
        let is_split = self.panels().len() > self.space.element_count()
            && self.model.pieces.iter().any(|cells| !cells.is_empty());
        let recipe = fluxes_of(&self.space, self.is_hierarchical);
        is_split
            .then(|| {
                Panelling::new(job, (&self.model, false), recipe, &self.numbering, self.panels().precision)
            })
            .transpose()
    }

    /// Laplace's form on some panels of this space, with no mass terms yet.
    pub(super) fn part<'a>(&'a self, Panelling { panels, flux, trace }: &'a Panelling) -> Part<'a> {
        let family = |family: usize, shapes, slopes| Family {
            shapes,
            slopes,
            numbers: Box::new(move |element| self.numbering.of_element(&self.space, element, family)),
        };
        let mut families = vec![family(FLUX, flux, None)];
        families.extend(trace.iter().map(|[values, slopes]| family(TRACE, values, Some(slopes))));
        Part { kernel: Arc::new(Laplace { conductivity: 1.0 }), panels, families, masses: Vec::new() }
    }

    pub fn domain(&self) -> &Domain {
        &self.model.domain
    }

    pub fn panels(&self) -> &Arc<PanelTree> {
        &self.fine.panels
    }

    /// The field of one density.
    pub fn field(
        &self,
        job: &Job,
        potential: impl LayerPotential + 'static,
        density: &Arc<Density>,
    ) -> Result<Field> {
        Field::new(job, self.panels(), &[(Arc::new(potential), density)])
    }

    pub fn curve_of(&self, panel: usize) -> usize {
        self.domain().outline().spans[self.panels()[panel].span].curve
    }

    pub fn role(&self, panel: usize) -> Role {
        self.domain().roles[self.curve_of(panel)]
    }

    pub fn is_closed(&self, panel: usize) -> bool {
        self.domain().outline().is_closed(self.curve_of(panel))
    }

    /// Whether the equations make the layers' field vanish beyond a panel, so that the densities are the solution's own
    /// trace and flux. Elsewhere they are only its jumps.
    pub fn is_one_sided(&self, panel: usize) -> bool {
        self.domain().side.is_some() && self.is_closed(panel) && self.domain().has_flux(self.curve_of(panel))
    }

    pub fn panels_of(&self, curve: usize) -> Range<usize> {
        self.panels().of_curve(&self.space, curve)
    }

    /// The panel at one end of an element.
    pub fn end_panel(&self, element: usize, end: End) -> usize {
        let all = self.panels().of_element(element);
        [all.start, all.end - 1][end as usize]
    }

    /// The panels beyond one end of another, each with its own end there.
    pub fn beyond(&self, panel: usize, end: End) -> impl Iterator<Item = (usize, End)> {
        let Panel { element, .. } = self.panels()[panel];
        let is_outer = self.end_panel(element, end) == panel;
        let within =
            (!is_outer).then(|| (if end == End::Start { panel - 1 } else { panel + 1 }, end.other()));
        let at_node = is_outer.then(|| self.space.mesh().beyond((element, end))).into_iter().flatten();
        within.into_iter().chain(at_node.map(|(element, end)| (self.end_panel(element, end), end)))
    }

    /// The collocation point of each unknown on some panels, weighted by its function's integral.
    pub(super) fn collocation_points(&self, panels: &Panels, integrals: &[f64]) -> Vec<CollocationPoint> {
        let point = |((element, end, depth), &weight): ((usize, End, f64), _)| CollocationPoint {
            foot: panels.locate(element, self.space.mesh().elements[element].cell.inward(end, depth)),
            weight,
        };
        self.space.collocation_sites().into_iter().zip(integrals).map(point).collect()
    }

    /// A function on the panels.
    pub(super) fn restrict(&self, job: &Job, function: &Piecewise) -> Result<Vec<Series>> {
        job.flat_map(self.panels().len(), 1024, |range| {
            let mut descent = Descent::default();
            self.panels()[range]
                .iter()
                .map(|panel| panel.compose(function.restrict(panel.span, panel.cell, &mut descent)))
                .collect()
        })
    }

    /// Continues a trace from the closed curves where it is known onto their neighbours, by the basis
    /// function at the joint.
    pub fn extend(&self, mut trace: Vec<Series>) -> Density {
        let domain = self.domain();
        let Some(shapes) = self.fine.shapes(TRACE) else { return Density::new(trace) };
        for curve in domain.curves().filter(|&curve| domain.roles[curve].is_natural()) {
            for end in End::BOTH {
                let element =
                    self.space.mesh().end_element(domain.outline().curves[curve].end_span(end), end);
                let known = self
                    .beyond(self.end_panel(element, end), end)
                    .find(|&(other, _)| !self.role(other).is_natural());
                let value =
                    known.map_or(0.0, |(other, its_end)| legendre::evaluate(&trace[other], its_end.sign()));
                for panel in self.panels().of_element(element).filter(|_| value != 0.0) {
                    let hat = shapes[panel].function((shapes[panel].functions().len() - 1) * end as usize);
                    legendre::add_scaled(&mut trace[panel], value, hat);
                }
            }
        }
        Density::new(trace)
    }

    /// The sum of one family's unknown functions on a panel, each times its coefficient.
    pub fn combine(&self, coefficients: &[f64], panel: usize, family: usize) -> Series {
        let numbers = self.numbering.of_element(&self.space, self.panels()[panel].element, family);
        let factors = numbers.iter().map(|&number| coefficients.get(number).copied().unwrap_or(0.0));
        self.fine.shapes(family).map_or_else(Series::new, |shapes| shapes[panel].combine(factors))
    }

    /// Adds to each unknown of a family the integral over t of its function among `shapes` times a density.
    pub(super) fn test<D: AsRef<[f64]>>(
        &self,
        job: &Job,
        entries: &mut [f64],
        (shapes, family): (&Shapes, usize),
        density: impl Fn(usize) -> D + Sync,
    ) -> Result<()> {
        let integrals = |range: Range<usize>| {
            let mut integrals = Vec::with_capacity(4 * range.len());
            for index in range {
                let density = density(index);
                let numbers = self.numbering.of_element(&self.space, self.panels()[index].element, family);
                let unknown =
                    shapes[index].functions().zip(numbers).filter(|&(_, number)| number != NO_UNKNOWN);
                integrals.extend(
                    unknown.map(|(function, number)| (number, legendre::inner(function, density.as_ref()))),
                );
            }
            integrals
        };
        job.stream(self.panels().len(), 1024, integrals, |integrals| {
            integrals.into_iter().for_each(|(number, integral)| entries[number] += integral);
            Ok(())
        })
    }
}
