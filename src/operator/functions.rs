//! Functions on panels, as Legendre series in the local coordinate t.

use smallvec::SmallVec;

use super::{Panel, Panels, Precision};
use crate::base::simd::{Block, LANES, vectorized};
use crate::base::{Job, Result};
use crate::quadrature::legendre::Series;
use crate::quadrature::{Gauss, MAX_POINTS, MAX_TERMS, legendre};
use crate::space::{Basis, Extraction, Space};
use crate::spline::{End, MAX_ORDER};

/// Marks a basis function whose coefficient is known.
pub(crate) const NO_UNKNOWN: usize = usize::MAX;

/// Some series on one panel, and what is known of their decay.
#[derive(Clone, Copy)]
pub(super) struct Columns<'a> {
    pub coefficients: &'a [f64],
    pub terms: usize,
    pub count: usize,
    pub envelope: Envelope,
}

#[derive(Clone, Copy)]
pub(super) enum Envelope {
    /// Polynomials of this degree, times a factor as smooth as the panel. All must be equally accurate.
    Degree(usize),
    /// The coefficients speak for themselves, and contributions below this size do not matter.
    Negligible(f64),
}

impl Columns<'_> {
    pub fn column(&self, index: usize) -> &[f64] {
        &self.coefficients[index * self.terms..][..self.terms]
    }

    /// By how many bits the k-th term exceeds what is negligible, at most.
    #[inline(always)]
    fn excess(&self, k: usize, negligible: f64) -> f64 {
        // A density has one column or two.
        let size =
            self.coefficients[k].abs() + self.coefficients.get(self.terms + k).map_or(0.0, |term| term.abs());
        // The bits of a double, read as an integer, are its logarithm to within 0.09.
        (size.to_bits() as i64 - negligible.to_bits() as i64) as f64 / (1u64 << 52) as f64
    }

    /// The Gauss points, and the terms worth keeping, against a kernel whose terms fall at this rate.
    /// Term k meets the kernel's term k exactly, and is first aliased with its term 2·points − k.
    pub fn order(&self, rate: f64, bits: f64) -> (usize, usize) {
        let (exactness, terms) = match self.envelope {
            Envelope::Degree(degree) => {
                let terms = self.terms.min((bits / rate) as usize + 1);
                (degree.min(terms - 1) as f64 + bits / rate, terms)
            }
            Envelope::Negligible(negligible) => {
                let (mut exactness, mut terms, inverse) = (0.0, 0, 1.0 / rate);
                for k in 0..self.terms {
                    let needed = self.excess(k, negligible) * inverse;
                    if needed > k as f64 {
                        terms = k + 1;
                        exactness = if k as f64 + needed > exactness { k as f64 + needed } else { exactness };
                    }
                }
                (exactness, terms)
            }
        };
        (((0.5 * exactness + 0.999) as usize).clamp(1, MAX_POINTS), terms)
    }

    /// The greatest rate ρ at which rounding errors that grow like 2^(ρk) in term k stay negligible.
    pub fn stable_rate(&self, bits: f64) -> f64 {
        match self.envelope {
            Envelope::Degree(degree) => (52.0 - bits) / degree as f64,
            Envelope::Negligible(negligible) => (1..self.terms)
                .map(|k| (52.0 - self.excess(k, negligible)) / k as f64)
                .fold(f64::MAX, f64::min),
        }
    }

    /// The degree that quadrature must allow for.
    pub fn degree(&self) -> usize {
        match self.envelope {
            Envelope::Degree(degree) => degree,
            Envelope::Negligible(_) => self.terms.saturating_sub(1),
        }
    }
}

/// One function on all panels, or a pair.
pub(crate) struct Density {
    /// Empty, if the function is zero.
    series: Vec<Series>,
    count: usize,
    /// The mean size of a panel's largest coefficient.
    size: f64,
    accuracy: f64,
}

impl Density {
    pub fn new(series: Vec<Series>) -> Self {
        let largest = |series: &Series| legendre::largest(series);
        let size = series.iter().map(largest).sum::<f64>() / series.len() as f64;
        Self { series, count: 1, size, accuracy: 0.0 }
    }

    pub fn zero() -> Self {
        Self { series: Vec::new(), count: 1, size: 0.0, accuracy: 0.0 }
    }

    pub fn from_fn(job: &Job, panels: usize, series: impl Fn(usize) -> Series + Sync) -> Result<Self> {
        Ok(Self::new(job.map(panels, 1024, series)?))
    }

    /// The two columns that [`super::Kernel::Gradient`] takes: the flux, and minus the trace's slope.
    pub fn for_gradient(job: &Job, panels: &Panels, flux: &Self, trace: &Self) -> Result<Self> {
        let pair = |panel: usize| {
            let slope = panels[panel].slope(&trace[panel]);
            let terms = flux[panel].len().max(slope.len());
            let mut pair = Series::from_elem(0.0, 2 * terms);
            pair[..flux[panel].len()].copy_from_slice(&flux[panel]);
            pair[terms..].iter_mut().zip(slope).for_each(|(term, slope)| *term = -slope);
            pair
        };
        Ok(Self { count: 2, ..Self::from_fn(job, panels.len(), pair)? })
    }

    /// The derivative, as [`Panel::slope`] takes it.
    pub fn slope(&self, job: &Job, panels: &Panels) -> Result<Self> {
        Self::from_fn(job, panels.len(), |panel| panels[panel].slope(&self[panel]))
    }

    /// The same function, whose field is wanted only to this share of its size.
    pub fn coarsened(self, accuracy: f64) -> Self {
        Self { accuracy, ..self }
    }

    pub fn is_zero(&self) -> bool {
        self.size == 0.0
    }

    pub fn value(&self, panel: usize, t: f64) -> f64 {
        legendre::evaluate(&self[panel], t)
    }

    /// The integral over t on one panel.
    pub fn integral(&self, panel: usize) -> f64 {
        self[panel].first().map_or(0.0, |mean| 2.0 * mean)
    }

    /// The integral over t of the product with another, on all panels.
    pub fn inner(&self, other: &Self) -> f64 {
        self.series.iter().zip(&other.series).map(|(a, b)| legendre::inner(a, b)).sum()
    }

    pub(super) fn columns(&self, panel: usize, precision: Precision) -> Columns<'_> {
        let coefficients = &self[panel];
        let negligible = self.size * self.accuracy.max(1.0 / (2u64 << precision.bits as u32) as f64);
        let envelope = Envelope::Negligible(negligible);
        Columns { coefficients, terms: coefficients.len() / self.count, count: self.count, envelope }
    }
}

impl std::ops::Index<usize> for Density {
    type Output = [f64];
    fn index(&self, panel: usize) -> &[f64] {
        self.series.get(panel).map_or(&[], |series| series)
    }
}

/// The basis functions on one panel.
#[derive(Clone, Default)]
pub(crate) struct Shape {
    terms: u32,
    count: u32,
    coefficients: Box<[f64]>,
}

impl Shape {
    pub fn terms(&self) -> usize {
        self.terms as usize
    }

    /// The number of terms and the polynomial degree.
    pub fn tests(&self) -> (usize, usize) {
        (self.terms(), self.count.min(self.terms).saturating_sub(1) as usize)
    }

    /// The series of one of the functions that live on the panel.
    pub fn function(&self, index: usize) -> &[f64] {
        &self.coefficients[index * self.terms()..][..self.terms()]
    }

    pub fn functions(&self) -> impl ExactSizeIterator<Item = &[f64]> {
        (0..self.count as usize).map(|index| self.function(index))
    }

    pub fn combine(&self, factors: impl Iterator<Item = f64>) -> Series {
        let mut series = Series::from_elem(0.0, self.terms());
        let sum = &mut series[..];
        for (function, factor) in self.functions().zip(factors) {
            sum.iter_mut().zip(function).for_each(|(total, term)| *total += factor * term);
        }
        series
    }

    pub(super) fn columns(&self) -> Columns<'_> {
        let count = self.count as usize;
        Columns {
            coefficients: &self.coefficients,
            terms: self.terms(),
            count,
            envelope: Envelope::Degree(count.saturating_sub(1)),
        }
    }
}

/// A basis on all panels. A panel where it is not used has no functions.
pub(crate) struct Shapes(Vec<Shape>);

/// Which functions of a basis are wanted.
#[derive(Clone, Copy)]
pub(crate) struct Family<'a> {
    pub space: &'a Space,
    pub basis: &'a Basis,
    /// Fluxes are multiplied by the speed.
    pub is_flux: bool,
    /// Where the space is rational, the functions are divided by W. The solver's own traces are not.
    pub is_rational: bool,
    /// In a discontinuous space, [`Extraction::hierarchical`] takes the place of Bernstein's, which would
    /// cost a bit of accuracy for each degree.
    pub is_hierarchical: bool,
}

impl Shapes {
    /// The functions on the curves that `used` accepts.
    pub fn new(
        job: &Job,
        family: Family,
        panels: &Panels,
        used: impl Fn(usize) -> bool + Sync,
    ) -> Result<Self> {
        let shapes = |range: std::ops::Range<usize>| {
            let mut scratch = Default::default();
            let shape = |panel: &Panel| match used(family.space.curve_of(panel.element)) {
                true => shape(family, panel, panels.precision, &mut scratch),
                false => Shape::default(),
            };
            panels[range].iter().map(shape).collect()
        };
        Ok(Self(job.flat_map(panels.len(), 512, shapes)?))
    }

    /// The derivatives, as [`Panel::slope`] takes them.
    pub fn slopes(&self, job: &Job, panels: &Panels) -> Result<Self> {
        let shape = |index: usize| Shape {
            terms: self[index].terms.saturating_sub(1),
            count: self[index].count,
            coefficients: self[index]
                .functions()
                .flat_map(|function| panels[index].slope(function))
                .collect(),
        };
        Ok(Self(job.map(panels.len(), 512, shape)?))
    }
}

impl std::ops::Index<usize> for Shapes {
    type Output = Shape;
    fn index(&self, panel: usize) -> &Shape {
        &self.0[panel]
    }
}

impl Panel {
    /// The terms that resolve a polynomial of this degree times a factor as smooth as the panel.
    pub fn terms_for(&self, degree: usize, precision: Precision) -> usize {
        (degree + 1 + ((precision.bits + 4.0) / self.rate) as usize).min(MAX_TERMS)
    }

    /// The derivative with respect to t, along the tangent that has the normal on its right.
    pub fn slope(&self, series: &[f64]) -> Series {
        let mut slope = Series::from_slice(series);
        legendre::differentiate(&mut slope);
        slope.pop();
        slope.iter_mut().for_each(|term| *term *= self.side);
        slope
    }

    /// The series of a function times the speed: of a density per length, as a density per t.
    pub fn times_speed(&self, series: &[f64], precision: Precision) -> Series {
        let Some(degree) = series.len().checked_sub(1) else { return Series::new() };
        let mut product = Series::from_elem(0.0, self.terms_for(degree, precision));
        let rule = Gauss::get(product.len());
        let value = |&t: &f64| legendre::evaluate(series, t) * self.segment.evaluate(t).1.norm_sqr().sqrt();
        rule.coefficients(&rule.nodes().iter().map(value).collect::<SmallVec<[f64; 24]>>(), &mut product);
        product
    }
}

fn shape(
    family: Family,
    panel: &Panel,
    precision: Precision,
    (extraction, polynomials): &mut (Extraction, [Block; MAX_ORDER]),
) -> Shape {
    let Family { space, basis, is_flux: measure, is_rational, is_hierarchical } = family;

    let splines = match is_hierarchical {
        true => extraction.hierarchical(basis.degree(space, panel.element), !measure),
        false => extraction.splines(basis, space, panel.element),
    };
    let (element, degree) = (space.elements()[panel.element].cell, splines.len() - 1);
    let rational = is_rational && space.is_rational(panel.element);
    let bezier = &space.geometry().outline().spans[panel.span].bezier;
    let weight = if rational { bezier.weight(panel.cell.at(0.0)) } else { 1.0 };
    let terms = if measure || rational { panel.terms_for(degree, precision) } else { degree + 1 };
    let rule = Gauss::get(terms.next_multiple_of(LANES));
    // The panel's place in its element, from both ends so that neither loses digits.
    let half_width = 0.5 * panel.cell.width() / element.width();
    let margins = End::BOTH.map(|end| element.depth(end, panel.cell.end(end)));

    let mut coefficients: Box<[f64]> = vec![0.0; splines.len() * terms].into();
    vectorized!(precision.isa, |lanes| {
        let zero = lanes.splat(0.0);

        for block in 0..rule.blocks() {
            let t = lanes.load(&rule.node_blocks[block]);
            let (_, velocity, denominator) = panel.evaluate(lanes, t);
            let mut factor = lanes.load(&rule.weight_blocks[block]);
            if rational {
                factor = factor / (denominator * weight);
            }
            if measure {
                factor = factor * velocity.norm_sqr().sqrt();
            }
            let (s, rest) = ((t + 1.0) * half_width + margins[0], (-t + 1.0) * half_width + margins[1]);
            polynomials[0] = factor.block();
            for order in 1..=degree {
                if is_hierarchical {
                    let (a, b) = legendre::RECURRENCE[order - 1];
                    let (lower, lowest) =
                        (lanes.load(&polynomials[order - 1]), lanes.load(&polynomials[order.max(2) - 2]));
                    polynomials[order] = ((s - rest) * a).mul_add(lower, lowest * -b).block();
                    continue;
                }
                let mut carried = zero;
                for value in &mut polynomials[..order] {
                    let lower = lanes.load(value);
                    *value = lower.mul_add(rest, carried).block();
                    carried = lower * s;
                }
                polynomials[order] = carried.block();
            }
            for (spline, series) in splines.iter().zip(coefficients.chunks_exact_mut(terms)) {
                let mut values = zero;
                for (&coefficient, polynomial) in spline[..=degree].iter().zip(&*polynomials) {
                    values = lanes.load(polynomial).mul_add(lanes.splat(coefficient), values);
                }
                for (k, term) in series.iter_mut().enumerate() {
                    *term += (k as f64 + 0.5) * (values * lanes.load(rule.legendre(k, block))).sum();
                }
            }
        }
    });
    Shape { terms: terms as u32, count: splines.len() as u32, coefficients }
}
