//! A problem made ready for any mesh: checked, with its data replaced by polynomials.

use std::sync::Arc;

use super::condition::Condition;
use super::datum::{Datum, Sample};
use super::domain::{Constant, Domain, Role};
use super::kinks::{cut_at_kinks, has_kink};
use super::load_case::LoadCase;
use super::piecewise::{Piecewise, cut_for};
use super::statement::{Assignment, Equation, Problem, Side};
use crate::base::{Job, Result, ensure, fail};
use crate::geometry::{Component, Curve, Geometry, RepairKind, SpanEnd};
use crate::spline::Cell;

/// A domain, and one load case or more that share its matrix.
pub(crate) struct Model {
    pub domain: Domain,
    pub cases: Vec<Arc<LoadCase>>,
    /// Cases that are solved only to estimate the errors of answers.
    pub duals: Vec<Arc<LoadCase>>,
    /// For each span, cells on which every case's data are polynomials. None, if that is all of it.
    pub pieces: Vec<Vec<Cell>>,
}

impl Model {
    /// The data are fitted to this relative `accuracy`, on the problem's `geometry` or on one that is cut from it.
    pub fn new(job: &Job, problem: &Problem, geometry: &Geometry, accuracy: f64) -> Result<Self> {
        job.begin("sampling the data");
        match &problem.equation {
            Equation::SingleLayer { f, g } => {
                Self::single_layer(job, geometry, Constant::UnitLength, [f.as_ref(), g.as_ref()], accuracy)
            }
            Equation::Laplace { side, conditions, assignment } => {
                Self::laplace(job, geometry, *side, &[conditions], assignment, accuracy)
            }
            Equation::Diffusion(_) | Equation::Elastic(_) => {
                fail!(Internal, "a problem with materials has zones")
            }
        }
    }

    /// The equation Vφ + c = f + (K + σ)g, with these `data` f and g.
    pub fn single_layer(
        job: &Job,
        geometry: &Geometry,
        constant: Constant,
        data: [Option<&Datum>; 2],
        accuracy: f64,
    ) -> Result<Self> {
        geometry.check_plain("a single-layer problem")?;
        let domain = Domain::single_layer(geometry, constant);
        let case = LoadCase::single_layer(job, &domain, data, accuracy)?;
        Ok(Self::from_cases(domain, vec![Arc::new(case)]))
    }

    /// Each of the `cases` is a list of conditions, and all lists are of the same kinds.
    pub fn laplace(
        job: &Job,
        geometry: &Geometry,
        side: Side,
        cases: &[&[Condition]],
        assignment: &Assignment,
        accuracy: f64,
    ) -> Result<Self> {
        geometry.check_plain("a Laplace problem")?;
        let domain = Domain::laplace(geometry, side, cases[0], assignment)?;
        job.context.check_memory(400 * cases.len() * geometry.outline().spans.len(), "the boundary data")?;
        let case = |conditions: &&[Condition]| {
            check_duplicates(job, &domain, conditions, assignment)?;
            let condition = |curve: usize| assignment.by_curve[curve].map(|index| &conditions[index]);
            LoadCase::laplace(job, &domain, condition, accuracy).map(Arc::new)
        };
        let cases = cases.iter().map(case).collect::<Result<_>>()?;
        Ok(Self::from_cases(domain, cases))
    }

    fn from_cases(domain: Domain, cases: Vec<Arc<LoadCase>>) -> Self {
        let mut pieces = vec![Vec::new(); domain.outline().spans.len()];
        cases.iter().for_each(|case| cut_for(&mut pieces, &case.functions()));
        Self { domain, cases, duals: Vec::new(), pieces }
    }

    /// Whether a span is straight, with constant data and no Robin term. A linear solution can satisfy such a one.
    pub fn is_plain(&self, span: usize) -> bool {
        self.domain.outline().spans[span].bezier.degree() == 1
            && self.domain.span_role(span).alpha() == 0.0
            && self
                .cases
                .iter()
                .flat_map(|case| case.functions())
                .all(|function| function.is_constant_on(span))
    }

    /// Drops the unknown flux from insulated curves, which leaves them half of their unknowns and one operator in four.
    ///
    /// The double layer of a constant has no field, so a component must have a Dirichlet curve to fix its trace. Across a
    /// slot it has a field only for the traces' difference.
    pub fn spare_fluxes(&mut self) {
        let domain = &self.domain;
        let outline = domain.outline();
        let has_dirichlet =
            |own: &Component| own.curves.iter().any(|&curve| domain.roles[curve] == Role::Dirichlet);
        let is_held: Vec<bool> = outline.components.iter().map(has_dirichlet).collect();
        let is_spared = |(index, Curve { spans, component, .. }): (usize, &Curve)| {
            domain.roles[index] == Role::Natural(0.0)
                && is_held[*component]
                && self.cases.iter().all(|case| case.natural.vanishes_on(spans.clone()))
                && !spans.clone().any(|span| domain.faces_a_slot(span))
        };
        self.domain.is_spared = outline.curves.iter().enumerate().map(is_spared).collect();
    }

    /// The geometry with a vertex at each kink of the data, if they have any between its own.
    pub fn cut_at_kinks(&self) -> Option<Geometry> {
        cut_at_kinks(&self.domain.geometry, &self.functions())
    }

    /// Those of all cases.
    pub fn functions(&self) -> Vec<&Piecewise> {
        self.cases.iter().flat_map(|case| case.functions()).collect()
    }

    /// Whether any case's values have a kink between these sides of a vertex, where the curve runs straight on.
    pub fn has_kink(&self, sides: [SpanEnd; 2]) -> bool {
        let mut values = self.cases.iter().flat_map(|case| [&case.trace, &case.potential]);
        values.any(|function| has_kink(function, self.domain.outline(), sides))
    }

    /// Returns its number.
    pub fn add_dual(&mut self, case: LoadCase) -> usize {
        cut_for(&mut self.pieces, &case.functions());
        self.duals.push(Arc::new(case));
        self.duals.len() - 1
    }
}

/// Fails if healing dropped a duplicate whose condition differs from its twin's.
///
/// A condition that was set on all curves says nothing of a mere copy.
fn check_duplicates(
    job: &Job,
    domain: &Domain,
    conditions: &[Condition],
    assignment: &Assignment,
) -> Result<()> {
    let outline = domain.outline();
    for repair in outline.repairs.iter().filter(|repair| repair.kind == RepairKind::Duplicate) {
        let [curve, twin] = [repair.curve, repair.other];
        let [Some(own), Some(kept)] = [curve, twin].map(|curve| assignment.by_curve[curve]) else { continue };
        if own == kept
            || domain.geometry.is_copy(repair) && assignment.blanket == Some(own)
            || !outline.curves[twin].is_kept()
        {
            continue;
        }
        let samples: Vec<Sample> = outline.curves[twin]
            .spans
            .clone()
            .flat_map(|span| {
                [-0.9, -0.3, 0.2, 0.7]
                    .map(|t| Sample::new(outline, span, Cell::SPAN.at(t), domain.callers_side(twin)))
            })
            .collect();
        // A condition as α, which is infinite for Dirichlet's, and the values of its datum.
        let sampled = |condition: &Condition| -> Result<Option<(f64, Vec<f64>)>> {
            let (alpha, datum) = match condition {
                Condition::Dirichlet(datum) => (f64::INFINITY, datum),
                Condition::Neumann(datum) => (0.0, datum),
                Condition::Robin(alpha, datum) => (*alpha, datum),
                Condition::Floating(_) => return Ok(None),
            };
            let mut values = vec![0.0; samples.len()];
            datum.evaluate(job, outline, &samples, &mut values).map(|()| Some((alpha, values)))
        };
        let dropped = sampled(&conditions[own])?;
        ensure!(
            dropped.is_some() && dropped == sampled(&conditions[kept])?,
            Problem,
            "{}",
            repair.conflict()
        );
    }
    Ok(())
}
