//! Plane elasticity and Stokes flow. Vectors are complex numbers, and d = z − y.
//!
//! A material has the shear modulus μ and b = 1 / 4(1 − ν), which is ½ if it is incompressible. All kernels are
//!
//! ```text
//!    E(a, c) f = ∫ −a log(|d| / L) f / 2π + c (d / d̄) f̄ / 4π
//! ```
//!
//! A traction t and a displacement u have the field St − Du, with S = E(1 − b, b) / μ and Du = D₀u + E(1 − 2b, 2b) iu′.
//! D₀ is Laplace's double layer on each component, and u must be continuous. The form is
//!
//! ```text
//!    [  V    −K ]   tested with tractions
//!    [ −K′   −W ]   tested with displacements
//! ```
//!
//! where ⟨Wu, v⟩ = 4μb ⟨E(1, 1) u′, v′⟩. The ½ of the jump relations is a mass term.

use std::f64::consts::{PI, TAU};

use pulp::Simd;

use super::form::{Kernel, Operand, Term};
use super::laplace::DoubleLayer;
use crate::base::Complex;
use crate::base::simd::{Block, ComplexPack, Isa, Pack, vectorized};
use crate::far::{Biharmonic, LayerPotential, Multipole};
use crate::near::{Action, GaussSums, Sink, SourceRule, Swap};
use crate::panel::{Disc, Panel, Targets, Vectors};

/// The families.
pub(crate) const TRACTION: usize = 0;
pub(crate) const DISPLACEMENT: usize = 1;

/// The form in one material.
#[derive(Clone, Copy)]
pub(crate) struct Elastic {
    modulus: f64,
    b: f64,
    /// μS, and what acts on u′ in −Du.
    pub single: Kelvin,
    pub double: Kelvin,
}

impl Elastic {
    /// What acts on u′ in W / 4μb.
    pub const HYPERSINGULAR: Kelvin = Kelvin { log: 1.0, turn: 1.0, factor: Complex::ONE };
    /// What has the moments of −Du, whole.
    const DISLOCATION: Kelvin = Kelvin { log: 1.0, turn: -1.0, factor: Complex::I };

    /// For plane strain.
    pub fn new(modulus: f64, poisson: f64) -> Self {
        let b = 0.25 / (1.0 - poisson);
        Self {
            modulus,
            b,
            single: Kelvin { log: 1.0 - b, turn: b, factor: Complex::ONE },
            double: Kelvin { log: 1.0 - 2.0 * b, turn: 2.0 * b, factor: -Complex::I },
        }
    }

    /// 4μb.
    pub fn stiffness(self) -> f64 {
        4.0 * self.modulus * self.b
    }

    /// The a and c of [`Poles`], from t / μ and u′.
    pub fn strengths(self, traction: &Vectors, slope: &Vectors) -> [Vectors; 2] {
        let twice = Complex::new(0.0, 2.0);
        [traction.clone().plus(-twice, slope), traction.times(1.0 / self.b - 1.0).plus(twice, slope).conj()]
    }

    /// From the Φ and Ψ of those: the mean stress and the deviator.
    pub fn stress(self, [phi, psi]: [Complex; 2]) -> (f64, Complex) {
        let scale = -self.modulus * self.b / PI;
        (scale * phi.re, 0.5 * scale * psi.conj())
    }

    /// Likewise the derivative of the displacement along a `velocity`, and the traction to its right times the speed.
    pub fn along(self, poles @ [phi, _]: [Complex; 2], velocity: Complex) -> [Complex; 2] {
        let (mean, deviator) = self.stress(poles);
        let turned = deviator * velocity.conj();
        let conformal = (self.b * phi.conj() - (1.0 - self.b) * phi) / (4.0 * PI);
        [conformal * velocity + turned * (0.5 / self.modulus), Complex::I * (turned - mean * velocity)]
    }
}

impl Kernel for Elastic {
    fn terms(&self) -> Vec<Term<'_>> {
        let traction = Operand { family: TRACTION, is_slope: false };
        let displacement = Operand { family: DISPLACEMENT, is_slope: false };
        let slope = Operand { family: DISPLACEMENT, is_slope: true };
        vec![
            Term { test: traction, trial: traction, action: &self.single, weight: 1.0 / self.modulus },
            Term { test: slope, trial: slope, action: &Self::HYPERSINGULAR, weight: -self.stiffness() },
            Term { test: traction, trial: slope, action: &self.double, weight: 1.0 },
            Term { test: traction, trial: displacement, action: &DoubleLayer, weight: 1.0 },
        ]
    }

    fn families(&self) -> usize {
        2
    }

    /// With these, A holds the charges √(μb / 2) a of [`Self::strengths`], and B the same times c.
    fn potential(&self, family: usize) -> (&dyn LayerPotential, f64) {
        match family {
            TRACTION => (&self.single, (2.0 / (self.modulus * self.b)).sqrt()),
            _ => (&Self::DISLOCATION, (8.0 * self.modulus * self.b).sqrt()),
        }
    }

    fn acts_by_slope(&self, family: usize) -> bool {
        family == DISPLACEMENT
    }
}

/// E(`log`, `turn`) of a vector function times a `factor`.
#[derive(Clone, Copy)]
pub(crate) struct Kelvin {
    log: f64,
    turn: f64,
    factor: Complex,
}

impl Kelvin {
    /// The images of the unit vectors, from log(|d| / L) and d̄ / d.
    #[inline(always)]
    fn matrix<S: Simd, const N: usize>(
        self,
        log: Pack<S, N>,
        turn: ComplexPack<S, N>,
    ) -> [ComplexPack<S, N>; 2] {
        let [a, c] = [self.factor * (-self.log / TAU), self.factor * (self.turn / (2.0 * TAU))];
        let direct = ComplexPack { re: log * a.re, im: log * a.im };
        let mirrored = (turn * ComplexPack { re: log.constant(c.re), im: log.constant(c.im) }).conj();
        [direct + mirrored, ComplexPack { re: mirrored.im - direct.im, im: direct.re - mirrored.re }]
    }
}

impl Action for Kelvin {
    fn add_sums(&self, sums: GaussSums, sink: &mut Sink) {
        let own = *self;
        vectorized!(sums.precision.isa, |lanes| sums.add_vectors(
            lanes,
            sink,
            #[inline(always)]
            |log, turn| own.matrix(log, turn)
        ));
    }

    fn swap(&self, swap: Swap, out: &mut [Block]) {
        let own = *self;
        vectorized!(swap.precision.isa, |lanes| swap.vectors(
            lanes,
            out,
            #[inline(always)]
            |log, turn| own.matrix(log, turn)
        ));
    }
}

impl LayerPotential for Kelvin {
    fn multipole(&self) -> &dyn Multipole {
        &Biharmonic
    }

    fn components(&self) -> usize {
        2
    }

    fn moments(&self, isa: Isa, panel: &Panel, rule: &SourceRule, disc: Disc, out: &mut [Block]) {
        let strengths = |column: usize| {
            let half = 0.5 * self.factor * [Complex::ONE, Complex::I][column % 2];
            [self.turn * half, self.log * half.conj()]
        };
        Biharmonic::moments(isa, (panel, rule), disc, strengths, out);
    }

    /// (a / c) L_A + conj(L_B − z̄ L_A′)
    fn evaluate(&self, isa: Isa, (local, disc): (&[Block], Disc), targets: &[Targets], out: &mut [Block]) {
        let [b, a] = Biharmonic::potentials(local);
        vectorized!(isa, |lanes| {
            let slope = a.slope(1.0);
            for (targets, out) in targets.iter().zip(out.as_chunks_mut().0) {
                let xi = targets.relative_to(lanes, disc.centre).scale(lanes.splat(1.0 / disc.radius));
                let direct = a.conjugate_at(lanes, xi).conj().scale(lanes.splat(self.log / self.turn));
                *out = (direct + b.conjugate_at(lanes, xi) - xi * slope.conjugate_at(lanes, xi)).blocks();
            }
        });
    }
}

/// Φ = ∫ a / d and Ψ = ∫ (c / d + a d̄ / d²), from which all derivatives of a displacement follow.
pub(crate) struct Poles;

impl Action for Poles {
    fn add_sums(&self, sums: GaussSums, sink: &mut Sink) {
        vectorized!(sums.precision.isa, |lanes| sums.add_poles(lanes, sink));
    }

    fn swap(&self, swap: Swap, out: &mut [Block]) {
        vectorized!(swap.precision.isa, |lanes| {
            let [phi, psi] = swap.poles(lanes);
            out.copy_from_slice([phi.blocks(), psi.blocks()].as_flattened());
        });
    }
}

impl LayerPotential for Poles {
    fn multipole(&self) -> &dyn Multipole {
        &Biharmonic
    }

    fn components(&self) -> usize {
        4
    }

    fn moments(&self, isa: Isa, panel: &Panel, rule: &SourceRule, disc: Disc, out: &mut [Block]) {
        let strengths = |column: usize| {
            [0, 1].map(|own| {
                [Complex::ONE, Complex::I][column % 2] * if own == column / 2 { -TAU } else { 0.0 }
            })
        };
        Biharmonic::moments(isa, (panel, rule), disc, strengths, out);
    }

    /// Φ = L_A′ and Ψ = L_B′ − z̄ L_A″
    fn evaluate(&self, isa: Isa, (local, disc): (&[Block], Disc), targets: &[Targets], out: &mut [Block]) {
        let [b, a] = Biharmonic::potentials(local);
        vectorized!(isa, |lanes| {
            let [b, a] = [b.slope(disc.radius), a.slope(disc.radius)];
            let slope = a.slope(1.0);
            for (targets, out) in targets.iter().zip(out.as_chunks_mut::<2>().0.as_chunks_mut().0) {
                let xi = targets.relative_to(lanes, disc.centre).scale(lanes.splat(1.0 / disc.radius));
                let psi = b.conjugate_at(lanes, xi) - xi * slope.conjugate_at(lanes, xi);
                *out = [a.conjugate_at(lanes, xi).conj().blocks(), psi.conj().blocks()];
            }
        });
    }
}
