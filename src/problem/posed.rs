//! A problem made ready for any mesh: checked, with its data resolved.

use std::sync::Arc;

use super::data::Sample;
use super::jumps::Jumps;
use super::resolve::{Request, Resolved, common_refinement};
use super::setting::{Piece, Setting, list_curves};
use super::{Condition, Constant, Datum, Equation, Problem, Role, Side};
use crate::base::{Job, Result, dot, ensure};
use crate::geometry::Geometry;
use crate::quadrature::{Gauss, legendre};
use crate::spline::{Cell, End};

/// Neumann data may miss their balance by this share of their absolute integral.
const IMBALANCE: f64 = 1e-8;

pub(crate) struct Posed {
    pub setting: Setting,
    /// Sets of data that share the setting, and so the matrix.
    pub cases: Vec<Arc<Case>>,
    /// For each span, cells on which every case's data are polynomials.
    pub(super) pieces: Vec<Vec<Cell>>,
    /// The caller may ask for the matrix, which must then be in the basis that the interface promises.
    pub(super) is_exported: bool,
}

/// The data for v, where the solution is u = v + reference + jumps.
pub(crate) struct Case {
    /// On closed curves, the known trace: the density of the double layer.
    pub trace: Resolved,
    /// What Vφ must equal besides: f, or the potential of a thin conductor.
    pub potential: Resolved,
    /// The datum on Neumann and Robin curves, along the operators' normal.
    pub natural: Resolved,
    pub reference: f64,
    pub jumps: Jumps,
    /// The total flux of each floating conductor.
    pub(super) conductor_fluxes: Vec<f64>,
}

impl Posed {
    pub fn new(job: &Job, problem: &Problem, accuracy: f64) -> Result<Self> {
        job.begin("sampling the data");
        match &problem.equation {
            Equation::SingleLayer { f, g } => {
                Self::single_layer(job, &problem.geometry, Constant::UnitLength, [f, g], accuracy)
            }
            Equation::Laplace { side, conditions, assigned } => {
                Self::laplace(job, &problem.geometry, *side, &[conditions], assigned, accuracy)
            }
        }
    }

    pub fn single_layer(
        job: &Job,
        geometry: &Geometry,
        constant: Constant,
        data: [&Option<Datum>; 2],
        accuracy: f64,
    ) -> Result<Self> {
        let setting = Setting::single_layer(geometry, constant);
        let sampler = Sampler { job, setting: &setting, accuracy, jumps: &Jumps::default() };
        let [potential, trace] = data.map(|datum| sampler.resolve(false, |_| datum.as_ref()));
        let natural = Resolved::zero(geometry.outline().spans.len());
        let case = Case {
            trace: trace?,
            potential: potential?,
            natural,
            reference: 0.0,
            jumps: Jumps::default(),
            conductor_fluxes: Vec::new(),
        };
        Ok(Self::from_cases(setting, vec![Arc::new(case)]))
    }

    /// Each of the `cases` is a list of conditions, and all lists are of the same kinds.
    pub fn laplace(
        job: &Job,
        geometry: &Geometry,
        side: Side,
        cases: &[&[Condition]],
        assigned: &[Option<usize>],
        accuracy: f64,
    ) -> Result<Self> {
        let setting = Setting::laplace(geometry, side, cases[0], assigned)?;
        job.context.check_memory(400 * cases.len() * geometry.outline().spans.len(), "the boundary data")?;
        let case = |conditions: &&[Condition]| {
            Case::laplace(job, &setting, |curve| assigned[curve].map(|index| &conditions[index]), accuracy)
        };
        let cases = cases.iter().map(|conditions| case(conditions).map(Arc::new)).collect::<Result<_>>()?;
        Ok(Self::from_cases(setting, cases))
    }

    fn from_cases(setting: Setting, cases: Vec<Arc<Case>>) -> Self {
        let pieces = |span: usize| {
            let divisions =
                cases.iter().flat_map(|case| case.functions()).map(|function| &function.cells[span]);
            divisions
                .filter(|cells| cells.len() > 1)
                .fold(Vec::new(), |common, cells| common_refinement(&common, cells))
        };
        Self {
            pieces: (0..setting.outline().spans.len()).map(pieces).collect(),
            setting,
            cases,
            is_exported: false,
        }
    }
}

impl Case {
    pub fn functions(&self) -> [&Resolved; 3] {
        [&self.trace, &self.potential, &self.natural]
    }

    /// What the data's noise, and a relative `rounding` of them, leave in an estimate, where a flux counts
    /// times this length.
    pub fn noise(&self, rounding: f64, length: f64) -> f64 {
        let parts = self.functions().into_iter().zip([1.0, 1.0, length]);
        parts.map(|(data, length)| length * (3.0 * data.noise + rounding * data.scale)).sum()
    }

    pub fn is_noiseless(&self) -> bool {
        self.functions().iter().all(|data| data.noise == 0.0)
    }

    fn laplace<'a>(
        job: &Job,
        setting: &Setting,
        condition: impl Fn(usize) -> Option<&'a Condition>,
        accuracy: f64,
    ) -> Result<Self> {
        let outline = setting.outline();
        let value = |curve: usize| {
            if let Some(Condition::Dirichlet(datum)) = condition(curve) { Some(datum) } else { None }
        };
        let datum = |curve: usize| match condition(curve) {
            Some(Condition::Neumann(datum) | Condition::Robin(_, datum)) => Some(datum),
            _ => None,
        };
        let mut trace = Sampler { job, setting, accuracy, jumps: &Jumps::default() }.resolve(false, value)?;
        let jumps = Jumps::find(setting, &trace)?;
        let sampler = Sampler { job, setting, accuracy, jumps: &jumps };
        if !jumps.is_empty() {
            trace = sampler.resolve(false, value)?;
        }
        let mut natural = sampler.resolve(true, datum)?;

        // Less one boundary value, a constant solution is exactly zero, and a large offset costs no digits.
        let with_value = (0..outline.spans.len()).find(|&span| setting.span_role(span) == Role::Value);
        let robin = (0..outline.spans.len()).find(|&span| setting.span_role(span).alpha() > 0.0);
        let ambient = robin.and_then(|span| {
            datum(outline.spans[span].curve).map(|datum| datum.constant / setting.span_role(span).alpha())
        });
        let reference = with_value.map_or(ambient.unwrap_or(0.0), |span| trace.end_value(span, End::Start));
        let mut potential = Resolved::zero(outline.spans.len());
        for (index, span) in outline.spans.iter().enumerate() {
            let (closed, alpha) = (outline.is_closed(span.curve), setting.roles[span.curve].alpha());
            trace.map(index, 1.0, -reference);
            natural.map(
                index,
                if closed { 1.0 } else { setting.normal_side(span.curve) },
                -alpha * reference,
            );
            if !closed {
                potential.take_span(index, &mut trace);
            }
        }
        setting.loose.iter().try_for_each(|piece| balance(setting, piece, &mut natural))?;

        let mut conductor_fluxes = vec![None; setting.conductors];
        for (curve, role) in setting.roles.iter().enumerate() {
            if let (Role::Floating(conductor), Some(Condition::Floating(flux))) = (role, condition(curve)) {
                *conductor_fluxes[*conductor].get_or_insert(*flux) -=
                    jumps.flux(setting, [curve].into_iter());
            }
        }
        Ok(Self {
            trace,
            potential,
            natural,
            reference,
            jumps,
            conductor_fluxes: conductor_fluxes.into_iter().flatten().collect(),
        })
    }
}

/// Samples data, less what the jumps' functions contribute to them.
struct Sampler<'a> {
    job: &'a Job<'a>,
    setting: &'a Setting,
    accuracy: f64,
    jumps: &'a Jumps,
}

impl Sampler<'_> {
    fn resolve<'d>(&self, is_flux: bool, datum: impl Fn(usize) -> Option<&'d Datum>) -> Result<Resolved> {
        let (setting, outline) = (self.setting, self.setting.outline());
        let (mut resolved, mut varying) = (Resolved::zero(outline.spans.len()), Vec::new());
        let datum_on = |span: usize| datum(outline.spans[span].curve);
        for (span, datum) in (0..outline.spans.len()).filter_map(|span| Some((span, datum_on(span)?))) {
            if datum.is_constant() && self.jumps.is_empty() {
                resolved.set_constant(span, datum.constant)
            } else {
                varying.push(span)
            }
        }
        let evaluate = |samples: &[Sample], mut values: &mut [f64]| {
            let same = |a: &Sample, b: &Sample| {
                datum_on(a.span).map(std::ptr::from_ref) == datum_on(b.span).map(std::ptr::from_ref)
            };
            for run in samples.chunk_by(same) {
                let values = values.split_off_mut(..run.len()).unwrap_or_default();
                datum_on(run[0].span)
                    .map_or(Ok(()), |datum| datum.evaluate(self.job, outline, run, values))?;
                for (value, Sample { span, point, normal, .. }) in
                    values.iter_mut().zip(run).filter(|_| !self.jumps.is_empty())
                {
                    let known = self.jumps.value(*point);
                    *value -= if is_flux {
                        dot(self.jumps.gradient(*point), *normal) + setting.span_role(*span).alpha() * known
                    } else {
                        known
                    };
                }
            }
            Ok(())
        };
        let side = |span: usize| setting.callers_side(outline.spans[span].curve);
        // What is left after subtracting the jumps is no more accurate than they are large.
        resolved.scale =
            resolved.scale.max(self.jumps.scale() / if is_flux { setting.geometry.diameter() } else { 1.0 });
        let request = Request {
            geometry: &setting.geometry,
            accuracy: self.accuracy,
            is_flux,
            side: &side,
            evaluate: &evaluate,
        };
        resolved.resolve(&request, &varying)?;
        Ok(resolved)
    }
}

/// Checks that as much flows into a purely Neumann piece as out, and removes the difference.
fn balance(setting: &Setting, piece: &Piece, natural: &mut Resolved) -> Result<()> {
    let outline = setting.outline();
    let closed = piece.curves.iter().filter(|&&curve| outline.is_closed(curve));
    let spans: Vec<usize> = closed.flat_map(|&curve| outline.curves[curve].spans.clone()).collect();
    let (mut net, mut absolute, mut length) = (0.0, 0.0, 0.0);
    for (span, (cell, series)) in
        spans.iter().flat_map(|&span| natural.pieces(span).map(move |piece| (span, piece)))
    {
        for flat in outline.spans[span].flats(cell) {
            let (centre, ratio) = (cell.coordinate(flat.cell.at(0.0)), flat.cell.width() / cell.width());
            for (t, weight) in Gauss::get(32).points() {
                let (step, value) = (
                    weight * flat.segment.evaluate(t).1.norm(),
                    legendre::evaluate(series, centre + ratio * t),
                );
                (net, absolute, length) = (net + step * value, absolute + step * value.abs(), length + step);
            }
        }
    }
    ensure!(
        net.abs() <= IMBALANCE * absolute + (10.0 * natural.noise + 1e-14 * natural.scale) * length,
        Problem,
        "the flux is unbalanced: {} bound a domain with only Neumann conditions, and their data sum to {net:.6e}, not 0",
        list_curves(&piece.curves)
    );
    spans.iter().for_each(|&span| natural.map(span, 1.0, -net / length));
    Ok(())
}
