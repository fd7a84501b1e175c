//! The basis functions of a space on each panel, as Legendre series.
//!
//! A spline is evaluated at the nodes of a Gauss rule, divided by the curve's denominator W if the space is
//! rational, multiplied by the speed if it is a flux, and projected onto the Legendre polynomials. On a corner element
//! the derivative of its own coordinate takes the place of the speed.

use super::columns::{Columns, Envelope};
use super::geometry::Panel;
use super::set::Panels;
use super::vectors::Vectors;
use crate::base::simd::{Block, ComplexPack, LANES, vectorized};
use crate::base::{Complex, Job, Result};
use crate::quadrature::Gauss;
use crate::quadrature::legendre::{self, Series};
use crate::space::{Basis, Extraction, Space};
use crate::spline::{End, MAX_ORDER};

/// The basis functions on one panel.
#[derive(Clone, Default)]
pub(crate) struct Shape {
    terms: u32,
    count: u8,
    /// As [`Columns::blank`]. Each component of a vector counts as a function.
    blank: u128,
    /// As [`Envelope::Degree`].
    degree: u16,
    coefficients: Box<[f64]>,
}

impl Shape {
    pub fn terms(&self) -> usize {
        self.terms as usize
    }

    /// What it takes to test with them: the number of terms, and the polynomial degree.
    pub fn tests(&self) -> (usize, usize) {
        (self.terms(), usize::from(self.degree).min(self.terms().saturating_sub(1)))
    }

    /// The series of one of the functions that live on the panel.
    pub fn function(&self, index: usize) -> &[f64] {
        &self.coefficients[index * self.terms()..][..self.terms()]
    }

    pub fn functions(&self) -> impl ExactSizeIterator<Item = &[f64]> {
        (0..self.count as usize).map(|index| self.function(index))
    }

    /// The functions, if they are vectors.
    pub fn vectors(&self) -> impl Iterator<Item = [&[f64]; 2]> {
        (0..usize::from(self.count) / 2).map(|index| [0, 1].map(|k| self.function(2 * index + k)))
    }

    /// The sum of the functions, each times its factor.
    pub fn combine(&self, factors: impl Iterator<Item = f64>) -> Series {
        let mut series = Series::from_elem(0.0, self.terms());
        let sum = &mut series[..];
        for (function, factor) in self.functions().zip(factors) {
            sum.iter_mut().zip(function).for_each(|(total, term)| *total += factor * term);
        }
        series
    }

    pub fn columns(&self) -> Columns<'_> {
        Columns {
            coefficients: &self.coefficients,
            terms: self.terms(),
            count: self.count.into(),
            blank: self.blank,
            envelope: Envelope::Degree(self.degree.into()),
        }
    }
}

/// A basis on all panels. A panel where it is not used has no functions.
pub(crate) struct Shapes {
    shapes: Vec<Shape>,
    /// Whether they are densities per unit of t, as fluxes and slopes are, and not values.
    pub are_measures: bool,
    /// 2 if they are x and y of one vector after another, and else 1.
    pub components: usize,
}

/// Which functions of a basis are wanted.
#[derive(Clone, Copy)]
pub(crate) struct ShapeRecipe<'a> {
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
    /// The functions on each panel, times its `sign`. That is 0 where they are not used, and −1 for a flux whose
    /// unknowns count it against the panel's normal.
    pub fn new(
        job: &Job,
        recipe: ShapeRecipe,
        panels: &Panels,
        sign: impl Fn(&Panel) -> f64 + Sync,
    ) -> Result<Self> {
        let shapes = |range: std::ops::Range<usize>| {
            let mut scratch = Default::default();
            let shape = |panel: &Panel| match sign(panel) {
                0.0 => Shape::default(),
                sign => shape(recipe, panels, panel, sign, &mut scratch),
            };
            panels[range].iter().map(shape).collect()
        };
        Ok(Self {
            shapes: job.flat_map(panels.len(), 512, shapes)?,
            are_measures: recipe.is_flux,
            components: 1,
        })
    }

    /// Combinations of these functions. On each panel, `chosen` gives the combinations, each as indices with their factors.
    pub fn combined<I: Iterator<Item: Iterator<Item = (usize, f64)>>>(
        &self,
        job: &Job,
        chosen: impl Fn(usize) -> I + Sync,
    ) -> Result<Self> {
        let shape = |panel: usize| {
            let own = &self[panel];
            let mut coefficients = Vec::with_capacity(own.coefficients.len());
            let mut count = 0;
            for combination in chosen(panel) {
                coefficients.resize((count + 1) * own.terms(), 0.0);
                for (index, factor) in combination {
                    coefficients[count * own.terms()..]
                        .iter_mut()
                        .zip(own.function(index))
                        .for_each(|(sum, term)| *sum += factor * term);
                }
                count += 1;
            }
            Shape { count: count as u8, coefficients: coefficients.into(), ..*own }
        };
        Ok(Self { shapes: job.map(self.shapes.len(), 512, shape)?, ..*self })
    }

    /// Vector functions that are about as smooth as these, and whatever else comes with them on each panel.
    pub fn vectors<T: Send>(
        &self,
        job: &Job,
        on_panel: impl Fn(usize) -> (T, Vec<Vectors>) + Sync,
    ) -> Result<(Self, Vec<T>)> {
        let shape = |panel: usize| {
            let (rest, functions) = on_panel(panel);
            let (coefficients, terms) =
                Vectors::packed(&functions, if functions.is_empty() { 0 } else { self[panel].terms() });
            let (terms, count, degree) = (terms as u32, 2 * functions.len() as u8, self[panel].degree.max(2));
            let components = functions.iter().flat_map(|own| &own.0).enumerate();
            let blank =
                components.map(|(index, own)| u128::from(legendre::largest(own) == 0.0) << index).sum();
            (Shape { terms, count, blank, degree, coefficients: coefficients.into_boxed_slice() }, rest)
        };
        let (shapes, rest) = job.map(self.shapes.len(), 128, shape)?.into_iter().unzip();
        Ok((Self { shapes, components: 2, ..*self }, rest))
    }

    /// Which component of its vector a panel's function is.
    pub fn component(&self, function: usize) -> usize {
        function & (self.components - 1)
    }

    /// The derivatives, as [`Panel::slope`] takes them.
    pub fn slopes(&self, job: &Job, panels: &Panels) -> Result<Self> {
        let shape = |index: usize| Shape {
            terms: self[index].terms.saturating_sub(1),
            coefficients: self[index]
                .functions()
                .flat_map(|function| panels[index].slope(function))
                .collect(),
            ..self[index]
        };
        Ok(Self { shapes: job.map(panels.len(), 512, shape)?, are_measures: true, ..*self })
    }
}

impl std::ops::Index<usize> for Shapes {
    type Output = Shape;
    fn index(&self, panel: usize) -> &Shape {
        &self.shapes[panel]
    }
}

/// The functions on one panel, times `sign`.
fn shape(
    recipe: ShapeRecipe,
    panels: &Panels,
    panel: &Panel,
    sign: f64,
    (extraction, polynomials): &mut (Extraction, [Block; MAX_ORDER]),
) -> Shape {
    let ShapeRecipe { space, basis, is_flux: measure, is_rational, is_hierarchical } = recipe;
    let precision = panels.precision;
    // The speed is that before the map, whose inverse has these columns.
    let back = [Complex::ONE, Complex::I].map(|unit| panels.map.inverse().apply(unit));

    let splines = match is_hierarchical {
        true => extraction.hierarchical(basis.degree(space.mesh(), panel.element), !measure),
        false => extraction.splines(basis, space.mesh(), panel.element),
    };
    let element = space.mesh().elements[panel.element].cell;
    let degree = splines.len() - 1;
    let rational = is_rational && space.mesh().is_rational(panel.element);
    let bezier = &space.geometry().outline().spans[panel.span].bezier;
    let weight = if rational { bezier.weight(panel.cell.at(0.0)) } else { 1.0 };
    // A corner element that does not reach its vertex has polynomials that grow toward it like those of twice the degree.
    let is_detached = panel.corner.is_some_and(|corner| !element.touches(corner.end));
    let apparent_degree = if is_detached { 2 * degree } else { degree };
    let is_polynomial = panel.pinch.is_some() || panel.corner.is_none() && !measure && !rational;
    let terms = if is_polynomial { degree + 1 } else { panel.terms_for(apparent_degree, precision) };
    let rule = Gauss::get(terms.next_multiple_of(LANES));
    // The panel's place in its element, from both ends so that neither loses digits.
    let half_width = 0.5 * panel.cell.width() / element.width();
    let margins = End::BOTH.map(|end| element.depth(end, panel.cell.end(end)));
    let size = panel.corner.map_or(0.0, |_| space.mesh().span_of(panel.element).size(element));

    let mut coefficients: Box<[f64]> = vec![0.0; splines.len() * terms].into();
    vectorized!(precision.isa, |lanes| {
        let zero = lanes.splat(0.0);

        for block in 0..rule.blocks() {
            let t = lanes.load(&rule.node_blocks[block]);
            let (_, velocity, denominator) = panel.evaluate(lanes, t);
            let mut factor = lanes.load(&rule.weight_blocks[block]) * sign;
            if rational {
                factor = factor / (denominator * weight);
            }
            if measure && panel.corner.is_none() {
                let velocity = ComplexPack {
                    re: velocity.re * back[0].re + velocity.im * back[1].re,
                    im: velocity.re * back[0].im + velocity.im * back[1].im,
                };
                factor = factor * velocity.norm_sqr().sqrt();
            }
            // Legendre's or Bernstein's polynomials, in the element's coordinate s from 0 to 1.
            let mut s = (t + 1.0) * half_width + margins[0];
            let mut rest = (-t + 1.0) * half_width + margins[1];
            if panel.corner.is_some() {
                let places = rule.node_blocks[block].map(|t| panel.in_element(element, t));
                s = lanes.load(&places.map(|place| place.0));
                rest = -s + 1.0;
                if measure {
                    factor = factor * lanes.load(&places.map(|place| place.1 * size));
                }
            }
            polynomials[0] = factor.block();
            for order in 1..=degree {
                if is_hierarchical {
                    let (a, b) = legendre::RECURRENCE[order - 1];
                    let lower = lanes.load(&polynomials[order - 1]);
                    let lowest = lanes.load(&polynomials[order.max(2) - 2]);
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
    let (terms, count, degree) = (terms as u32, splines.len() as u8, apparent_degree as u16);
    Shape { terms, count, blank: 0, degree, coefficients }
}
