//! The basis of a space: which functions live on an element, and their values there.

use std::ops::Range;

use smallvec::SmallVec;

use super::{Element, Mesh, Space, SpaceKind};
use crate::spline::{End, Fraction, MAX_ORDER, Polynomial, bezier_extraction};

/// The numbering of the B-splines on a mesh, curve by curve.
#[derive(Default)]
pub(crate) struct Basis {
    /// How much their degree exceeds the space's: 0 for fluxes, 1 for the continuous traces.
    elevation: usize,
    /// The first function of each curve, and one past the last of all.
    curve_starts: Vec<usize>,
    /// The first function on each element, counted within its curve.
    firsts: Vec<usize>,
}

impl Basis {
    pub(super) fn new(mesh: &Mesh, elevation: usize) -> Self {
        let mut basis =
            Self { elevation, curve_starts: vec![0], firsts: Vec::with_capacity(mesh.elements.len()) };
        for curve in 0..mesh.degrees.len() {
            let elements = &mesh.elements[mesh.elements_of(curve)];
            let mut count = 0;
            for (index, element) in elements.iter().enumerate() {
                count += if index > 0 { element.multiplicity.into() } else { 0 };
                basis.firsts.push(count);
            }
            if let Some(first) = elements.first() {
                let clamped = usize::from(first.multiplicity) > mesh.degrees[curve];
                count += usize::from(first.multiplicity) + if clamped { elevation } else { 0 };
            }
            basis.curve_starts.push(basis.len() + count);
        }
        basis
    }

    pub fn len(&self) -> usize {
        self.curve_starts.last().copied().unwrap_or(0)
    }

    pub fn of_curve(&self, curve: usize) -> Range<usize> {
        self.curve_starts[curve]..self.curve_starts[curve + 1]
    }

    pub fn degree(&self, space: &Space, element: usize) -> usize {
        space.degree_on(element) + self.elevation
    }

    /// The functions that live on an element. Those of a periodic curve wrap around its seam.
    #[inline]
    pub fn functions(&self, space: &Space, element: usize) -> impl ExactSizeIterator<Item = usize> + use<> {
        let (all, first) = (self.of_curve(space.curve_of(element)), self.firsts[element]);
        let wrapped =
            move |index: usize| if index < all.len() { index } else { index % all.len() } + all.start;
        (first..first + self.degree(space, element) + 1).map(wrapped)
    }
}

/// The basis functions on one element after another. Neighbours often have the same.
#[derive(Default)]
pub(crate) struct Extraction {
    /// The knots on each side that the B-splines are for, if they are B-splines.
    knots: Option<[Knots; 2]>,
    functions: [Polynomial; MAX_ORDER],
}

/// Distances from an end of an element.
type Knots = SmallVec<[f64; 4]>;

impl Extraction {
    /// The Bernstein form on an element of each B-spline that lives there.
    pub fn splines(&mut self, basis: &Basis, space: &Space, element: usize) -> &[Polynomial] {
        let degree = basis.degree(space, element);
        let knots = space.knots_around(element, degree);
        if self.knots.as_ref() != Some(&knots) {
            bezier_extraction(&knots[0], &knots[1], &mut self.functions);
            self.knots = Some(knots);
        }
        &self.functions[..=degree]
    }

    /// A basis for the polynomials of a degree that is well conditioned at any degree, as Legendre series:
    /// those polynomials themselves or, if it must join `continuous`ly, two hats with bubbles between them.
    pub fn hierarchical(&mut self, degree: usize, continuous: bool) -> &[Polynomial] {
        self.knots = None;
        for (index, series) in self.functions[..=degree].iter_mut().enumerate() {
            *series = [0.0; MAX_ORDER];
            match index {
                _ if !continuous => series[index] = 1.0,
                0 => series[..2].copy_from_slice(&[0.5, -0.5]),
                last if last == degree => series[..2].fill(0.5),
                _ => (series[index - 1], series[index + 1]) = (0.5, -0.5),
            }
        }
        &self.functions[..=degree]
    }
}

impl Space {
    /// The continuous splines one degree higher, with the same multiplicities. Each curve has its own
    /// functions at its ends.
    pub(crate) fn trace_basis(&self) -> Basis {
        Basis::new(&self.0, 1)
    }

    /// Whether the functions on an element are divided by the curve's denominator.
    pub(crate) fn is_rational(&self, element: usize) -> bool {
        let curve = &self.geometry().outline().curves[self.curve_of(element)];
        self.0.kind == SpaceKind::Nurbs && self.degree_on(element) >= curve.degree
    }

    /// Whether the functions of a curve continue across its seam.
    pub(crate) fn is_periodic(&self, curve: usize) -> bool {
        usize::from(self.elements()[self.elements_of(curve).start].multiplicity) <= self.0.degrees[curve]
    }

    fn parameter_length(&self, element: usize) -> f64 {
        let Element { span, cell, .. } = self.elements()[element];
        let [start, finish] = self.geometry().outline().spans[span].range;
        cell.width() * (finish - start)
    }

    /// The distances of the first `count` knots beyond each end of an element, in lengths of the element.
    fn knots_around(&self, element: usize, count: usize) -> [Knots; 2] {
        let (all, periodic) =
            (self.elements_of(self.curve_of(element)), self.is_periodic(self.curve_of(element)));
        let (unit, mut sides) = (
            1.0 / self.parameter_length(element),
            [Knots::from_elem(0.0, count), Knots::from_elem(0.0, count)],
        );
        for (end, knots) in End::BOTH.into_iter().zip(&mut sides) {
            let (mut distance, mut current, mut repeats) = (0.0, element, 0);
            for knot in knots.iter_mut() {
                // The next element along the curve, around the seam if the space is periodic there.
                let next = match end {
                    End::Start if current == all.start => periodic.then_some(all.end - 1),
                    End::Finish if current == all.end - 1 => periodic.then_some(all.start),
                    End::Start => Some(current - 1),
                    End::Finish => Some(current + 1),
                };
                (*knot, repeats) = (distance, repeats + 1);
                if let Some(next) = next
                    && repeats == self.elements()[if end == End::Start { current } else { next }].multiplicity
                {
                    (distance, current, repeats) = (distance + self.parameter_length(next) * unit, next, 0);
                }
            }
        }
        sides
    }

    /// The 2p + 2 knots of the B-splines on an element, which is [0, 1].
    fn local_knots(&self, element: usize) -> SmallVec<[f64; 2 * MAX_ORDER]> {
        let [before, after] = self.knots_around(element, self.degree_on(element) + 1);
        before
            .iter()
            .rev()
            .map(|distance| -distance)
            .chain(after.iter().map(|distance| 1.0 + distance))
            .collect()
    }

    /// For each basis function, the mean of its knots: an element, and a depth from one of its ends.
    pub(crate) fn collocation_sites(&self) -> Vec<(usize, End, f64)> {
        let mut sites = vec![(0, End::Start, f64::NEG_INFINITY); self.dimension()];
        for element in 0..self.element_count() {
            let knots = self.local_knots(element);
            let windows = knots.windows(self.degree_on(element) + 2);
            for (function, own) in self.basis().functions(self, element).zip(windows) {
                let mean = own.iter().sum::<f64>() / own.len() as f64;
                let (end, depth) = if mean <= 0.5 { (End::Start, mean) } else { (End::Finish, 1.0 - mean) };
                // Only the element that holds the mean has a depth that is not negative.
                if depth > sites[function].2 {
                    sites[function] = (element, end, depth);
                }
            }
        }
        // A site that is a node up to rounding is that node.
        sites.iter_mut().filter(|site| site.2 < 1e-14).for_each(|site| site.2 = 0.0);
        sites
    }

    /// The coefficients w_i of the curve's denominator in the B-splines: each is its blossom at the
    /// function's inner knots, taken on the longest element where the function lives.
    pub(crate) fn weights(&self) -> Vec<f64> {
        let (mut weights, mut longest) = (vec![1.0; self.dimension()], vec![0.0; self.dimension()]);
        for element in (0..self.element_count()).filter(|&element| self.is_rational(element)) {
            for (local, function) in self.basis().functions(self, element).enumerate() {
                if self.parameter_length(element) > longest[function] {
                    longest[function] = self.parameter_length(element);
                    weights[function] = self.weight(element, local);
                }
            }
        }
        weights
    }

    fn weight(&self, element: usize, local: usize) -> f64 {
        let (Element { span, cell, .. }, degree) = (self.elements()[element], self.degree_on(element));
        // The blossom of s^k is the mean of the products of k of the arguments.
        let mut means = [0.0; MAX_ORDER];
        means[0] = 1.0;
        for (index, knot) in self.local_knots(element)[local + 1..=local + degree].iter().enumerate() {
            for k in (1..=index + 1).rev() {
                means[k] += (means[k - 1] * (knot - 0.5) - means[k]) * k as f64 / (index + 1) as f64;
            }
        }
        let taylor = self.geometry().outline().spans[span].bezier.denominator(cell.at(0.0), cell.width());
        taylor.zip(means).map(|(coefficient, mean)| coefficient * mean).sum()
    }

    /// The functions w_i B_i / W that live on an element, each with its value at a position.
    pub(super) fn basis_values(&self, element: usize, at: Fraction) -> Vec<(usize, f64)> {
        let s = self.elements()[element].cell.depth(End::Start, at);
        let mut extraction = Extraction::default();
        let splines = extraction.splines(self.basis(), self, element);
        let weighted = |(local, spline): (usize, &Polynomial)| {
            let mut row = *spline;
            for length in (1..splines.len()).rev() {
                (0..length).for_each(|k| row[k] = (1.0 - s) * row[k] + s * row[k + 1]);
            }
            row[0] * if self.is_rational(element) { self.weight(element, local) } else { 1.0 }
        };
        let values: Vec<f64> = splines.iter().enumerate().map(weighted).collect();
        let denominator: f64 = values.iter().sum();
        self.basis().functions(self, element).zip(values.iter().map(|value| value / denominator)).collect()
    }
}
