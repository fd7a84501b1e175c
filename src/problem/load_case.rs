//! One set of boundary data, made ready for any mesh.
//!
//! What is solved for is v = u − reference − jumps. Less one boundary value, a constant solution is exactly zero and a
//! large offset costs no digits. Less the jumps' functions, the energy is finite.

use super::condition::Condition;
use super::datum::{Datum, Sample};
use super::domain::{Domain, Island, Role, list_curves};
use super::fitting::Request;
use super::jumps::Jumps;
use super::piecewise::{Fidelity, Piecewise};
use crate::base::{Job, Result, dot, ensure};
use crate::spline::End;

/// Neumann data may miss their balance by this share of their absolute integral: callers' data have about eight digits.
pub(super) const IMBALANCE: f64 = 1e-8;

/// What rounding leaves in the integral of the data, as a share of their absolute integral: a few last digits.
pub(super) const ROUNDING: f64 = 1e-15;

/// The data for v.
pub(crate) struct LoadCase {
    /// On closed curves, the known trace: the density of the double layer.
    pub trace: Piecewise,
    /// What Vφ must equal besides: f, or the potential of a thin conductor or a sheet.
    pub potential: Piecewise,
    /// The datum on Neumann and Robin curves, along the operators' normal.
    pub natural: Piecewise,
    pub reference: f64,
    pub jumps: Jumps,
    /// The total flux of each floating conductor.
    pub conductor_fluxes: Vec<f64>,
    /// The sum of the fluxes on all curves: zero, but for a point's own field.
    pub charge: f64,
    /// What the data feed into each island, through closed curves and conductors.
    pub inflows: Vec<f64>,
    /// The most by which the data's rounding and noise can move an island's level.
    pub level_noise: f64,
}

impl LoadCase {
    /// The data f and g of the paper's equation.
    pub(super) fn single_layer(
        job: &Job,
        domain: &Domain,
        data: [Option<&Datum>; 2],
        accuracy: f64,
    ) -> Result<Self> {
        let sampler = Sampler { job, domain, accuracy, jumps: &Jumps::default() };
        Ok(Self {
            potential: sampler.fit(Quantity::Value, |_| data[0])?,
            trace: sampler.fit(Quantity::Value, |_| data[1])?,
            ..Self::zero(domain)
        })
    }

    pub fn zero(domain: &Domain) -> Self {
        let [trace, potential, natural] = [(); 3].map(|()| Piecewise::zero(domain.outline().spans.len()));
        Self {
            trace,
            potential,
            natural,
            reference: 0.0,
            jumps: Jumps::default(),
            conductor_fluxes: vec![0.0; domain.conductors],
            charge: 0.0,
            inflows: Vec::new(),
            level_noise: 0.0,
        }
    }

    /// `condition` gives that of each curve.
    pub(super) fn laplace<'a>(
        job: &Job,
        domain: &Domain,
        condition: impl Fn(usize) -> Option<&'a Condition>,
        accuracy: f64,
    ) -> Result<Self> {
        let outline = domain.outline();
        let value = |curve: usize| match condition(curve) {
            Some(Condition::Dirichlet(datum)) => Some(datum),
            _ => None,
        };
        let datum = |curve: usize| match condition(curve) {
            Some(Condition::Neumann(datum) | Condition::Robin(_, datum)) => Some(datum),
            _ => None,
        };
        let mut trace =
            Sampler { job, domain, accuracy, jumps: &Jumps::default() }.fit(Quantity::Value, value)?;
        let jumps = Jumps::find(domain, &trace)?;
        let sampler = Sampler { job, domain, accuracy, jumps: &jumps };
        if jumps.has_field() {
            trace = sampler.fit(Quantity::Value, value)?;
        }
        let mut natural = sampler.fit(Quantity::Flux, datum)?;
        let is_sheet = |curve: usize| matches!(domain.roles[curve], Role::Sheet(_));
        let mut potential =
            sampler.fit(Quantity::Supply, |curve| datum(curve).filter(|_| is_sheet(curve)))?;
        natural.fidelity = natural.fidelity.worse(std::mem::take(&mut potential.fidelity));

        let known = (0..outline.spans.len()).find(|&span| domain.span_role(span) == Role::Dirichlet);
        let ambient = domain.curves().find_map(|curve| match condition(curve) {
            Some(Condition::Robin(alpha, datum)) if *alpha > 0.0 => Some(datum.constant / alpha),
            _ => None,
        });
        let reference = known.map(|span| trace.end_value(span, End::Start)).or(ambient).unwrap_or(0.0);
        jumps.add_ramps(&mut trace);
        for (index, span) in outline.spans.iter().enumerate() {
            trace.map(index, 1.0, -reference);
            if outline.is_closed(span.curve) {
                natural.map(index, 1.0, -domain.roles[span.curve].alpha() * reference);
                continue;
            }
            natural.map(index, domain.normal_side(span.curve), 0.0);
            potential.map(index, 2.0 * domain.roles[span.curve].resistance(), -reference);
            potential.pieces[index].append(&mut trace.pieces[index]);
        }

        let mut case = Self { trace, potential, natural, reference, jumps, ..Self::zero(domain) };
        for curve in domain.curves() {
            if let (Role::Floating(conductor), Some(Condition::Floating(flux))) =
                (domain.roles[curve], condition(curve))
            {
                case.conductor_fluxes[conductor] = *flux;
            }
        }
        for curve in domain.curves().filter(|&curve| outline.is_closed(curve)) {
            if let Role::Floating(conductor) = domain.roles[curve] {
                let ends = End::BOTH.map(|end| (outline.curves[curve].end_span(end), end));
                case.conductor_fluxes[conductor] -=
                    ends.map(|end| case.jumps.flux_up_to(domain, end)).iter().sum::<f64>();
            }
        }
        domain.islands.iter().try_for_each(|island| case.feed(domain, island))?;
        Ok(case)
    }

    /// Finds the inflow of an island. Without a leak, as much must flow out as in, and the difference is removed.
    fn feed(&mut self, domain: &Domain, island: &Island) -> Result<()> {
        let outline = domain.outline();
        let spans = |curve: &usize| outline.curves[*curve].spans.clone();
        let closed = island.curves.iter().filter(|&&curve| outline.is_closed(curve)).flat_map(spans);
        let [mut net, mut absolute, length] = self.natural.integrals(outline, closed.clone());
        let Fidelity { noise, scale, .. } = self.natural.fidelity;
        if island.leak == 0.0 {
            ensure!(
                net.abs() <= IMBALANCE * absolute + (10.0 * noise + 1e-14 * scale) * length,
                Problem,
                "the flux is unbalanced: {} bound a domain with only Neumann conditions, and their data sum to {net:.6e}, not 0",
                list_curves(&island.curves)
            );
            closed.for_each(|span| self.natural.map(span, 1.0, -net / length));
            self.inflows.push(0.0);
            return Ok(());
        }
        let mut conductors: Vec<usize> =
            island.curves.iter().filter_map(|&curve| domain.roles[curve].conductor()).collect();
        conductors.sort_unstable();
        conductors.dedup();
        for flux in conductors.into_iter().map(|conductor| self.conductor_fluxes[conductor]) {
            net += flux;
            absolute += flux.abs();
        }
        for curve in island.curves.iter().filter(|&&curve| matches!(domain.roles[curve], Role::Sheet(_))) {
            absolute +=
                self.potential.integrals(outline, spans(curve))[1] / domain.roles[*curve].resistance();
        }
        let uncertain =
            ROUNDING * (absolute + island.leak * self.reference.abs()) + noise * domain.geometry.length();
        self.level_noise = self.level_noise.max(uncertain / island.leak);
        self.inflows.push(net);
        Ok(())
    }

    pub fn functions(&self) -> [&Piecewise; 3] {
        [&self.trace, &self.potential, &self.natural]
    }
}

/// What a datum is sampled for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Quantity {
    /// A potential.
    Value,
    /// ∂u/∂n + αu; on a sheet, half the difference of its two faces' data.
    Flux,
    /// Half their sum.
    Supply,
}

/// Samples data, less what the jumps' functions contribute to them.
pub(super) struct Sampler<'a> {
    pub job: &'a Job<'a>,
    pub domain: &'a Domain,
    pub accuracy: f64,
    pub jumps: &'a Jumps,
}

impl Sampler<'_> {
    /// `datum` gives that of each curve, if it has one.
    pub fn fit<'d>(
        &self,
        quantity: Quantity,
        datum: impl Fn(usize) -> Option<&'d Datum>,
    ) -> Result<Piecewise> {
        let domain = self.domain;
        let outline = domain.outline();
        let datum_on = |span: usize| datum(outline.spans[span].curve);
        let is_flux = quantity != Quantity::Value;
        // With a large α a datum is α times a potential. In this unit it does not drown the other curves' fluxes.
        let unit = |span: usize| (domain.span_role(span).alpha() * domain.geometry.diameter()).max(1.0);
        let mut function = Piecewise::zero(outline.spans.len());
        let mut varying = Vec::new();
        for (span, datum) in (0..outline.spans.len()).filter_map(|span| Some((span, datum_on(span)?))) {
            let cancels = quantity == Quantity::Flux && matches!(domain.span_role(span), Role::Sheet(_));
            if datum.is_constant() && !self.jumps.has_field() {
                function.set_constant(span, if cancels { 0.0 } else { datum.constant });
            } else {
                varying.push(span);
            }
        }
        // What is left after subtracting the jumps is no more accurate than they are large.
        let constants =
            (0..outline.spans.len()).map(|span| function.end_value(span, End::Start).abs() / unit(span));
        function.fidelity.scale = constants
            .fold(self.jumps.scale / if is_flux { domain.geometry.diameter() } else { 1.0 }, f64::max);

        let evaluate = |samples: &[Sample], mut values: &mut [f64]| {
            let key = |sample: &Sample| {
                (datum_on(sample.span).map(std::ptr::from_ref), domain.span_role(sample.span))
            };
            for run in samples.chunk_by(|a, b| a.span == b.span || key(a) == key(b)) {
                let values = values.split_off_mut(..run.len()).unwrap_or_default();
                datum_on(run[0].span).map_or(Ok(()), |datum| self.evaluate(quantity, datum, run, values))?;
                values.iter_mut().for_each(|value| *value /= unit(run[0].span));
            }
            Ok(())
        };
        let request = Request {
            geometry: &domain.geometry,
            accuracy: self.accuracy,
            is_flux,
            side: &|span| domain.callers_side(outline.spans[span].curve),
            evaluate: &evaluate,
            blur: &|sample| if is_flux { 0.0 } else { self.jumps.blur(sample.point) },
        };
        function.fit(&request, &varying)?;
        varying.into_iter().for_each(|span| function.map(span, unit(span), 0.0));
        Ok(function)
    }

    /// The values at samples that share their datum and their role.
    fn evaluate(
        &self,
        quantity: Quantity,
        datum: &Datum,
        samples: &[Sample],
        values: &mut [f64],
    ) -> Result<()> {
        datum.evaluate(self.job, self.domain.outline(), samples, values)?;
        // The factors of the jumps' value and of their normal derivative.
        let factors = match (quantity, self.domain.span_role(samples[0].span)) {
            (Quantity::Value, _) => [1.0, 0.0],
            (_, Role::Sheet(alpha)) => {
                let turned: Vec<Sample> =
                    samples.iter().map(|&own| Sample { normal: -own.normal, ..own }).collect();
                let mut others = vec![0.0; samples.len()];
                datum.evaluate(self.job, self.domain.outline(), &turned, &mut others)?;
                let sign = if quantity == Quantity::Flux { -1.0 } else { 1.0 };
                values
                    .iter_mut()
                    .zip(others)
                    .for_each(|(value, other)| *value = 0.5 * (*value + sign * other));
                if quantity == Quantity::Flux { [0.0, 1.0] } else { [alpha, 0.0] }
            }
            (_, role) => [role.alpha(), 1.0],
        };
        if !self.jumps.has_field() {
            return Ok(());
        }
        let jumps = self.jumps;
        self.job.for_chunks(values, 256, |first, values| {
            for (value, Sample { point, normal, .. }) in values.iter_mut().zip(&samples[first..]) {
                if factors[0] != 0.0 {
                    *value -= factors[0] * jumps.value(*point);
                }
                if factors[1] != 0.0 {
                    *value -= dot(jumps.gradient(*point), *normal);
                }
            }
        })
    }
}
