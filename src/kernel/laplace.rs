//! Laplace's equation, with the kernel G(z, y) = −log(|z − y| / L) / 2π.
//!
//! A flux measure σ dt and a trace u have the potential w = Sσ − Du = −Re F / 2π, where
//! F(z) = ∫ (σ − i u′) log((z − y) / L) dt, and u′ is taken along the tangent that has the normal on its right.
//! L is [`Precision::length`]. In a material of conductivity κ, whose flux is κ ∂u/∂n, the form is
//!
//! ```text
//!    [ V/κ   −K  ]   tested with fluxes
//!    [ −K′   −κW ]   tested with traces
//! ```
//!
//! where ⟨Wu, v⟩ = ⟨Vu′, v′⟩. The ½ of the jump relations is not in it: that is a mass term.

use std::f64::consts::{PI, TAU};

use super::form::{Kernel, Operand, Term};
use crate::base::simd::{Block, Isa, LANES, vectorized};
use crate::base::{Aligned, Complex, Small};
use crate::far::{Expansion, LayerPotential, Multipole, Transfer, add_powers};
use crate::near::{Action, GaussSums, Sink, SourceRule, Swap};
use crate::panel::{Disc, EXPANSION_TERMS, Panel, Precision, Targets};

/// The families.
pub(crate) const FLUX: usize = 0;
pub(crate) const TRACE: usize = 1;

/// The form in one material.
pub(crate) struct Laplace {
    pub conductivity: f64,
}

impl Kernel for Laplace {
    fn terms(&self) -> Vec<Term<'_>> {
        let flux = Operand { family: FLUX, is_slope: false };
        let trace = Operand { family: TRACE, is_slope: false };
        let slope = Operand { family: TRACE, is_slope: true };
        vec![
            Term { test: flux, trial: flux, action: &SingleLayer, weight: 1.0 / self.conductivity },
            Term { test: slope, trial: slope, action: &SingleLayer, weight: -self.conductivity },
            Term { test: flux, trial: trace, action: &DoubleLayer, weight: 1.0 },
        ]
    }

    fn families(&self) -> usize {
        2
    }

    /// The products of these weights are those of the terms.
    fn potential(&self, family: usize) -> (&dyn LayerPotential, f64) {
        match family {
            FLUX => (&SingleLayer, 1.0 / self.conductivity.sqrt()),
            _ => (&DoubleLayer, self.conductivity.sqrt()),
        }
    }
}

/// Sσ = ∫ G σ dt.
pub(crate) struct SingleLayer;

impl Action for SingleLayer {
    fn add_sums(&self, sums: GaussSums, sink: &mut Sink) {
        let inverse_area = sums.precision.length.powi(-2);
        vectorized!(sums.precision.isa, |lanes| sums.add(
            lanes,
            sink,
            -0.5 / TAU,
            #[inline(always)]
            |difference, _| (difference.norm_sqr() * inverse_area).ln()
        ));
    }

    /// log(|y − z| / L) = log|t − t₀| + log(|R / W| / L)
    fn swap(&self, mut swap: Swap, out: &mut [Block]) {
        let panel = swap.panel;
        let area = (panel.moebius[0] * swap.precision.length).norm_sqr();
        vectorized!(swap.precision.isa, |lanes| {
            swap.logarithm(lanes, out);
            swap.finish(
                lanes,
                out,
                -1.0 / TAU,
                #[inline(always)]
                |x, [rest, _]| (rest.norm_sqr() * (1.0 / (area * panel.denominator(x).powi(2)))).ln() * 0.5,
            );
        });
    }

    fn log_coefficient(&self) -> Option<f64> {
        Some(-1.0 / TAU)
    }
}

impl LayerPotential for SingleLayer {
    fn multipole(&self) -> &dyn Multipole {
        &Harmonic
    }

    fn moments(&self, isa: Isa, panel: &Panel, rule: &SourceRule, disc: Disc, out: &mut [Block]) {
        add_charges(isa, panel, rule, disc, |_| Complex::ONE, out);
    }

    fn evaluate(&self, isa: Isa, (local, disc): (&[Block], Disc), targets: &[Targets], out: &mut [Block]) {
        Full::all(local)[0].evaluate(isa, disc, targets, false, out);
    }

    fn is_charge(&self) -> bool {
        true
    }
}

/// −Du = ± ∫ Im(y′ / (y − z)) u dt / 2π, with the panel's side as the sign. On the boundary it is the principal value.
pub(crate) struct DoubleLayer;

impl Action for DoubleLayer {
    fn add_sums(&self, sums: GaussSums, sink: &mut Sink) {
        let scale = sums.panel.side / TAU;
        vectorized!(sums.precision.isa, |lanes| sums.add(
            lanes,
            sink,
            scale,
            #[inline(always)]
            |difference, velocity| (difference.im * velocity.re - difference.re * velocity.im)
                / difference.norm_sqr()
        ));
    }

    /// Im(y′ / (y − z)) = Im(1 / (t − t₀)) + Im(R′ / R), since W is real.
    fn swap(&self, swap: Swap, out: &mut [Block]) {
        let scale = swap.panel.side / TAU;
        vectorized!(swap.precision.isa, |lanes| {
            swap.angle(lanes, out);
            swap.finish(
                lanes,
                out,
                scale,
                #[inline(always)]
                |_, [rest, slope]| (slope * rest.conj()).im / rest.norm_sqr(),
            );
        });
    }

    fn spares_lines(&self) -> bool {
        true
    }
}

impl LayerPotential for DoubleLayer {
    fn multipole(&self) -> &dyn Multipole {
        &Harmonic
    }

    /// By parts, the charges −i u′ have the moments i k ∫ u ξ′ ξ^(k−1) dt.
    fn moments(&self, isa: Isa, panel: &Panel, rule: &SourceRule, disc: Disc, out: &mut [Block]) {
        let scale = panel.side / disc.radius;
        add_charges(isa, panel, rule, disc, |node| rule.velocity(node) * scale, out);
        for moments in Full::all_mut(out) {
            moments.map_terms(|k, [lower, _]| Complex::new(0.0, k as f64) * lower);
        }
    }

    fn evaluate(&self, isa: Isa, local: (&[Block], Disc), targets: &[Targets], out: &mut [Block]) {
        SingleLayer.evaluate(isa, local, targets, out);
    }
}

/// ∇w = −conj(F′) / 2π, from the pair σ and −u′ of [`crate::panel::Density::for_gradient`].
pub(crate) struct Gradient;

impl Action for Gradient {
    fn add_sums(&self, sums: GaussSums, sink: &mut Sink) {
        vectorized!(sums.precision.isa, |lanes| sums.add_conjugate_cauchy(lanes, sink, -1.0 / TAU));
    }

    fn swap(&self, swap: Swap, out: &mut [Block]) {
        vectorized!(swap.precision.isa, |lanes| {
            let gradient = swap.cauchy(lanes).conj().scale(lanes.splat(-1.0 / TAU));
            out.copy_from_slice(&[gradient.re.block(), gradient.im.block()]);
        });
    }
}

impl LayerPotential for Gradient {
    fn multipole(&self) -> &dyn Multipole {
        &Harmonic
    }

    fn components(&self) -> usize {
        2
    }

    /// The second of the pair is an imaginary charge.
    fn moments(&self, isa: Isa, panel: &Panel, rule: &SourceRule, disc: Disc, out: &mut [Block]) {
        SingleLayer.moments(isa, panel, rule, disc, out);
        let [re, im] = &mut Full::all_mut(out)[1].0;
        std::mem::swap(re, im);
        re.as_flattened_mut().iter_mut().for_each(|term| *term = -*term);
    }

    fn evaluate(&self, isa: Isa, (local, disc): (&[Block], Disc), targets: &[Targets], out: &mut [Block]) {
        Full::all(local)[0].evaluate(isa, disc, targets, true, out);
    }
}

/// Adds the moments of a charge at each node of a rule: its weight, times a `factor` that depends on the node.
fn add_charges(
    isa: Isa,
    panel: &Panel,
    rule: &SourceRule,
    disc: Disc,
    factor: impl Fn(usize) -> Complex,
    out: &mut [Block],
) {
    let shift = panel.disc.centre - disc.centre;
    let scale = 1.0 / disc.radius;
    let moments = Full::all_mut(out);
    vectorized!(isa, |lanes| for node in 0..rule.points {
        let weights = (0..rule.columns).map(|column| rule.weights(column)[node]);
        add_powers(lanes, (shift + rule.point(node)) * scale, factor(node), moments.iter_mut().zip(weights));
    });
}

/// All terms, and the first half of them.
type Full = Expansion;
type Short = Expansion<{ EXPANSION_TERMS / LANES / 2 }>;

/// The far field of F: one complex expansion.
struct Harmonic;

impl Multipole for Harmonic {
    fn width(&self, tolerance: f64) -> usize {
        // In the fast solver, the first term that a short expansion lacks has a cosine of 1e-6 at most.
        if tolerance >= 1e-5 { Short::WIDTH } else { Full::WIDTH }
    }

    fn truncate(&self, full: &[Block], short: &mut [Block]) {
        let kept = short.len() / 2;
        for (short, full) in short.chunks_exact_mut(kept).zip(&Full::all(full)[0].0) {
            short.copy_from_slice(&full[..kept]);
        }
    }

    fn merge(&self, isa: Isa, width: usize, from: (&[Block], Disc), to: (&mut [Block], Disc)) {
        match width {
            Short::WIDTH => {
                Short::add_moments(isa, (Short::all_mut(to.0), to.1), (Short::all(from.0), from.1))
            }
            _ => Full::add_moments(isa, (Full::all_mut(to.0), to.1), (Full::all(from.0), from.1)),
        }
    }

    fn transfer(&self, precision: Precision, from: (&[Block], Disc), to: (&mut [Block], Disc)) {
        Transfer::new(to.1, from.1, precision).add(Full::all(from.0), Full::all_mut(to.0));
    }

    fn descend(&self, isa: Isa, from: (&[Block], Disc), to: (&mut [Block], Disc)) {
        Full::all_mut(to.0)[0] = Full::all(from.0)[0].moved_to(isa, from.1, to.1);
    }

    fn couple(
        &self,
        precision: Precision,
        [tests, trials]: [(&Small, Disc); 2],
        out: (&mut Small, [usize; 2]),
        scratch: &mut Aligned,
    ) {
        let transfer = Transfer::new(tests.1, trials.1, precision);
        let moments = [tests.0.blocks(), trials.0.blocks()];
        match tests.0.height() {
            Short::WIDTH => transfer.couple(moments.map(Short::all), out, scratch),
            _ => transfer.couple(moments.map(Full::all), out, scratch),
        }
    }

    /// Beyond s radii, the moment m_k has the energy |m_k|² / 4πk s^2k. The net charge has |m_0|² log(L / r) / 2π,
    /// counted from the disc's own radius r.
    fn weigh(&self, precision: Precision, disc: Disc, separation: f64, moments: &mut Small) {
        let mut weights = [((precision.length / disc.radius).ln().max(1.0) / TAU).sqrt(); EXPANSION_TERMS];
        let terms = moments.rows() / 2;
        let mut decay = 1.0;
        for (k, weight) in weights[..terms].iter_mut().enumerate().skip(1) {
            decay /= separation;
            *weight = decay / (4.0 * PI * k as f64).sqrt();
        }
        for half in moments.blocks_mut().as_flattened_mut().chunks_exact_mut(terms) {
            half.iter_mut().zip(&weights).for_each(|(moment, weight)| *moment *= weight);
        }
    }
}
