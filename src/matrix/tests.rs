//! The far field against quadrature alone, and sums of parts against closed forms.

use std::f64::consts::TAU;
use std::sync::Arc;

use smallvec::SmallVec;

use super::assembly::Testing;
use super::*;
use crate::base::simd::Isa;
use crate::base::{Complex, Context, Job, cross, dot};
use crate::far::{Field, PanelTree};
use crate::kernel::laplace::{FLUX, Laplace, SingleLayer, TRACE};
use crate::linear::{Border, Solver, Strategy, Vector};
use crate::panel::{Density, Panel, Panels, PlaneMap, Precision, ShapeRecipe, Shapes};
use crate::quadrature::{Gauss, legendre};
use crate::{Geometry, Marking, Nurbs, Sketch, Space, SpaceKind};

fn geometry_of(context: &Context, curves: impl IntoIterator<Item = Nurbs>) -> Geometry {
    let mut sketch = Sketch::new();
    curves.into_iter().for_each(|curve| _ = sketch.add(curve).unwrap());
    Geometry::new(context, &sketch, 0.0).unwrap()
}

fn circle(centre: [f64; 2], radius: f64) -> Nurbs {
    Nurbs::arc(centre, radius, 0.0, TAU).unwrap()
}

fn uniform(geometry: &Geometry, kind: SpaceKind, degree: usize, levels: usize) -> Space {
    (0..levels)
        .fold(Space::new(geometry, kind, Some(degree)).unwrap(), |space, _| space.refine_uniformly().unwrap())
}

/// A region's panels and functions. Traces are numbered after the fluxes of the whole space.
struct Material<'a> {
    space: &'a Space,
    conductivity: f64,
    panels: Arc<PanelTree>,
    flux: Shapes,
    traces: [Shapes; 2],
}

impl<'a> Material<'a> {
    /// It is on the left of the curves that `side` gives 1, and on the right of those with −1. Unknown fluxes count
    /// toward the right.
    fn new(
        job: &Job,
        space: &'a Space,
        tensor: [f64; 3],
        precision: Precision,
        side: impl Fn(usize) -> f64,
    ) -> Self {
        let sides = (0..space.element_count()).map(|element| (element, side(space.mesh().curve_of(element))));
        let elements = Vec::from_iter(sides.filter(|&(_, side)| side != 0.0));
        let panels =
            Panels::new(job, space, &elements, PlaneMap::for_conductivity(tensor), precision, &()).unwrap();
        let recipe = ShapeRecipe {
            space,
            basis: space.basis(),
            is_flux: true,
            is_rational: true,
            is_hierarchical: false,
        };
        let flux = Shapes::new(job, recipe, &panels, |panel| panel.side).unwrap();
        let trace = Shapes::new(job, ShapeRecipe { is_flux: false, ..recipe }, &panels, |_| 1.0).unwrap();
        let slopes = trace.slopes(job, &panels).unwrap();
        let conductivity = (tensor[0] * tensor[2] - tensor[1].powi(2)).sqrt();
        Self { space, conductivity, panels: Arc::new(PanelTree::new(panels)), flux, traces: [trace, slopes] }
    }

    /// Conductivity 1, on the left of all curves.
    fn plain(job: &Job, space: &'a Space, precision: Precision) -> Self {
        Self::new(job, space, isotropic(1.0), precision, |_| 1.0)
    }

    /// Traces need a single closed curve, whose last function continues its first.
    fn numbers(&self, element: usize, family: usize) -> SmallVec<[usize; 8]> {
        let fluxes = self.space.dimension();
        let number = |index: usize| if family == FLUX { index } else { fluxes + index % (fluxes - 1) };
        self.space.basis().functions(self.space.mesh(), element).map(number).collect()
    }

    fn shapes(&self, family: usize) -> &Shapes {
        [&self.flux, &self.traces[0]][family]
    }

    /// Its form between the first few families.
    fn part(&self, families: usize) -> Part<'_> {
        let family = |family: usize| Family {
            shapes: self.shapes(family),
            slopes: (family == TRACE).then_some(&self.traces[1]),
            numbers: Box::new(move |element| self.numbers(element, family)),
        };
        let kernel = Arc::new(Laplace { conductivity: self.conductivity });
        Part {
            kernel,
            panels: &self.panels,
            families: (0..families).map(family).collect(),
            masses: Vec::new(),
        }
    }

    /// Visits Gauss points: the panel, t, its weight, and the point and y′ before the map.
    fn for_points(&self, mut visit: impl FnMut(usize, f64, f64, Complex, Complex)) {
        let back = self.panels.map.inverse();
        let origin = self.space.geometry().outline().origin;
        for (index, panel) in self.panels.iter().enumerate() {
            for (t, weight) in Gauss::get(24).points() {
                let (offset, velocity) = panel.segment.evaluate(t);
                visit(
                    index,
                    t,
                    weight,
                    origin + back.apply(panel.disc.centre.rounded() + offset),
                    back.apply(velocity),
                );
            }
        }
    }

    /// Adds the integral over t of each of a family's functions times `density(point, velocity)`.
    fn add_load(&self, family: usize, load: &mut [f64], density: impl Fn(Complex, Complex) -> f64) {
        self.for_points(|panel, t, weight, point, velocity| {
            let numbers = self.numbers(self.panels[panel].element, family);
            for (function, number) in self.shapes(family)[panel].functions().zip(numbers) {
                load[number] += weight * legendre::evaluate(function, t) * density(point, velocity);
            }
        });
    }

    /// The largest error of a family's part of a solution, against `exact(point, velocity)`.
    fn error(&self, family: usize, solution: &[f64], exact: impl Fn(Complex, Complex) -> f64) -> f64 {
        let mut worst = 0f64;
        self.for_points(|panel, t, _, point, velocity| {
            let numbers = self.numbers(self.panels[panel].element, family);
            let series = self.shapes(family)[panel].combine(numbers.iter().map(|&number| solution[number]));
            let speed = if family == FLUX { velocity.norm() } else { 1.0 };
            worst = worst.max((legendre::evaluate(&series, t) - exact(point, velocity)).abs() / speed);
        });
        worst
    }
}

fn isotropic(conductivity: f64) -> [f64; 3] {
    [conductivity, 0.0, conductivity]
}

/// The solutions by the dense solver, and by the fast one.
fn solve_both_ways(job: &Job, matrix: &Matrix, load: Vec<f64>) -> [Vec<f64>; 2] {
    let load = Vector { main: load, border: Vec::new() };
    [
        Strategy::Dense { definite: false, tolerance: 1e-13 },
        Strategy::Fast { tolerance: 1e-13, is_finest: false },
    ]
    .map(|strategy| {
        let solved =
            Solver::new(job, matrix, &Border::default(), strategy).unwrap().solve(job, &load).unwrap();
        assert!(solved.iterations <= 12, "{} iterations", solved.iterations);
        solved.vector.main
    })
}

/// Checks a disc of conductivity k in a plane of conductivity 1, in the applied field u₀ = x. Inside, the gradient is
/// the constant g = 2 (k + I)⁻¹ (1, 0).
///
/// Outside, u − u₀ satisfies the plane's two equations, and u₀ those of the disc's interior. What is left of u₀ in
/// the sum is its trace, tested with fluxes, and its flux, tested with traces.
fn check_disc_in_a_field([xx, xy, yy]: [f64; 3]) {
    let context = Context::new(2, 0).unwrap();
    let job = &Job::new(&context);
    let space = &uniform(&geometry_of(&context, [circle([0.0, 0.0], 1.0)]), SpaceKind::Nurbs, 3, 5);
    let precision = Precision::new(job.isa(), 1e-15, 4.0);
    let disc = Material::new(job, space, [xx, xy, yy], precision, |_| 1.0);
    let plane = Material::new(job, space, isotropic(1.0), precision, |_| -1.0);
    let count = 2 * space.dimension() - 1;
    let matrix = Matrix::galerkin(job, count, &[disc.part(2), plane.part(2)]).unwrap();

    let gradient = 2.0 * Complex::new(yy + 1.0, -xy) / ((xx + 1.0) * (yy + 1.0) - xy * xy);
    let current = Complex::new(xx * gradient.re + xy * gradient.im, xy * gradient.re + yy * gradient.im);
    let mut load = vec![0.0; count];
    disc.add_load(FLUX, &mut load, |point, _| point.re);
    disc.add_load(TRACE, &mut load, |_, velocity| -velocity.im);

    assert!(matrix.near_leaves(matrix.tree.leaves[0]).count() < matrix.tree.leaves.len());
    for solution in solve_both_ways(job, &matrix, load) {
        let trace = disc.error(TRACE, &solution, |point, _| dot(gradient, point));
        let flux = disc.error(FLUX, &solution, |_, velocity| cross(current, velocity));
        assert!(trace < 1e-11 && flux < 1e-11, "errors of {trace:e} in the trace and {flux:e} in the flux");
    }
}

#[test]
fn two_parts_sum_to_a_disc_of_contrast_ten_in_a_uniform_field() {
    check_disc_in_a_field(isotropic(10.0));
}

#[test]
fn a_mapped_part_makes_the_disc_anisotropic() {
    check_disc_in_a_field([10.0, 3.0, 2.0]);
}

/// On a circle of radius r, cos θ has the eigenvalues r / 2 in V, 0 in K and 1 / 2r in W.
#[test]
fn mass_terms_shift_the_eigenvalues_of_a_circle() {
    let context = Context::new(1, 0).unwrap();
    let job = &Job::new(&context);
    let radius = 3.0;
    let space = &uniform(&geometry_of(&context, [circle([0.0, 0.0], radius)]), SpaceKind::Nurbs, 3, 5);
    let disc = Material::plain(job, space, Precision::new(job.isa(), 1e-15, 12.0));
    let weights: [fn(&Panel) -> f64; 3] = [|_| 0.7, |_| -0.5, |_| -0.2];
    let masses = [[FLUX, FLUX], [FLUX, TRACE], [TRACE, TRACE]].into_iter().zip(&weights);
    let masses = masses.map(|(families, weight)| Mass { families, weight }).collect();
    let matrix =
        Matrix::galerkin(job, 2 * space.dimension() - 1, &[Part { masses, ..disc.part(2) }]).unwrap();

    // Both the flux and the trace are to be x.
    let mut load = vec![0.0; matrix.size()];
    disc.add_load(FLUX, &mut load, |point, _| (radius / 2.0 + 0.7 - 0.5) * point.re);
    disc.add_load(TRACE, &mut load, |point, velocity| {
        (-0.5 - 0.5 / radius - 0.2) * point.re * velocity.norm()
    });
    for solution in solve_both_ways(job, &matrix, load) {
        let trace = disc.error(TRACE, &solution, |point, _| point.re);
        let flux = disc.error(FLUX, &solution, |point, velocity| point.re * velocity.norm());
        assert!(trace < 1e-11 && flux < 1e-11, "errors of {trace:e} in the trace and {flux:e} in the flux");
    }
}

/// Each disc is a part with its own material and map, beside one part for the plane.
#[test]
fn many_parts_cost_and_give_what_each_does_alone() {
    let context = Context::new(2, 0).unwrap();
    let job = &Job::new(&context);
    let discs = 36;
    let circles = (0..discs).map(|index| circle([(index % 6) as f64, (index / 6) as f64], 0.3));
    let space = &uniform(&geometry_of(&context, circles), SpaceKind::Nurbs, 2, 2);
    let precision = Precision::new(job.isa(), 1e-14, 20.0);
    let disc = |index: usize| {
        let tensor = [2.0 + index as f64, 0.1 * index as f64, 1.0];
        Material::new(job, space, tensor, precision, |curve| f64::from(curve == index))
    };
    let mut materials = Vec::from_iter((0..discs).map(disc));
    materials.push(Material::new(job, space, isotropic(1.0), precision, |_| -1.0));
    let parts = Vec::from_iter(materials.iter().map(|material| material.part(1)));
    let count = space.dimension();
    let x = Vec::from_iter((0..count).map(|i| ((i * i) as f64).sin()));

    // Each material's own field, tested, is its part's product.
    let mut expected = vec![0.0; count];
    materials.iter().for_each(|material| add_tested_field(job, material, &x, &mut expected));
    let matrix = Matrix::galerkin(job, count, &parts).unwrap();
    let errors = matrix.multiply(job, |i| x[i], |i, y| y - expected[i]).unwrap();
    assert!(legendre::largest(&errors) < 1e-13 * legendre::largest(&expected));
    for solution in solve_both_ways(job, &matrix, expected) {
        assert!(solution.iter().zip(&x).all(|(found, x)| (found - x).abs() < 1e-9));
    }

    // Without the plane, leaves have blocks only where they have a disc in common.
    let apart = Matrix::galerkin(job, count, &parts[..discs]).unwrap();
    let curve_of = |unknown: &usize| unknown / (count / discs);
    let curves = |leaf: usize| apart.layout.order[apart.range(leaf)].iter().map(curve_of);
    for &leaf in &apart.tree.leaves {
        assert!(apart.near_leaves(leaf).all(|other| curves(leaf).any(|a| curves(other).any(|b| a == b))));
    }
}

/// Round and square holes on a grid whose coordinates round. One of each is off the grid by little more than the
/// accuracy, and must not be taken for a copy.
#[test]
fn equal_holes_share_their_blocks_and_give_the_field_of_the_density() {
    let context = Context::new(2, 0).unwrap();
    let job = &Job::new(&context);
    let mut sketch = Sketch::new();
    for index in 0..144 {
        let flaw = if index == 30 || index == 100 { 1e-9 } else { 0.0 };
        let [x, y] = [(index % 12) as f64 * 1.1 + flaw, (index / 12) as f64 * 0.9];
        let corners = [[x - 0.3, y - 0.3], [x + 0.3, y - 0.3], [x + 0.3, y + 0.3], [x - 0.3, y + 0.3]];
        match index < 72 {
            true => _ = sketch.add(circle([x, y], 0.42)).unwrap(),
            false => sketch.add_polyline(&corners, None, true).unwrap(),
        }
    }
    let space = &uniform(&Geometry::new(&context, &sketch, 0.0).unwrap(), SpaceKind::Discontinuous, 3, 0);
    let material = Material::plain(job, space, Precision::new(job.isa(), 1e-13, 40.0));
    let count = space.dimension();
    let mut matrix = Matrix::galerkin(job, count, &[material.part(1)]).unwrap();
    assert_eq!(matrix.tree.leaves.len(), 144);
    assert!(matrix.blocks.len() < 30, "{} blocks", matrix.blocks.len());

    // A change to one hole's block must not reach its copies.
    matrix.add_local(&[500], |_, _| 1.0);
    let x = Vec::from_iter((0..count).map(|i| ((i * i) as f64).sin()));
    let mut expected = vec![0.0; count];
    expected[500] = x[500];
    add_tested_field(job, &material, &x, &mut expected);
    let errors = matrix.multiply(job, |i| x[i], |i, y| y - expected[i]).unwrap();
    assert!(legendre::largest(&errors) < 1e-12 * legendre::largest(&expected));
}

/// All leaves are near each other, and keep most of their variables.
#[test]
fn the_fast_solver_inverts_the_matrix_of_forty_close_circles() {
    let context = Context::new(2, 0).unwrap();
    let job = &Job::new(&context);
    let circles = (0..40).map(|index| circle([0.0, 0.0], 1.0 + 0.01 * f64::from(index)));
    let space = &uniform(&geometry_of(&context, circles), SpaceKind::Discontinuous, 3, 0);
    let material = Material::plain(job, space, Precision::new(job.isa(), 1e-14, 6.0));
    let matrix = Matrix::galerkin(job, space.dimension(), &[material.part(1)]).unwrap();
    let x = Vec::from_iter((0..matrix.size()).map(|i| ((i * i) as f64).sin()));
    let load = matrix.multiply(job, |i| x[i], |_, y| y).unwrap();
    for solution in solve_both_ways(job, &matrix, load) {
        assert!(solution.iter().zip(&x).all(|(found, x)| (found - x).abs() < 1e-8));
    }
}

/// Adds V x / κ, from the field of the density.
fn add_tested_field(job: &Job, material: &Material, x: &[f64], sums: &mut [f64]) {
    let Material { panels, flux, .. } = material;
    let own = |panel: usize| material.numbers(panels[panel].element, FLUX).into_iter();
    let density = Density::from_fn(job, panels.len(), |panel| flux[panel].combine(own(panel).map(|i| x[i])));
    let field = <Field>::new(job, panels, &[(Arc::new(SingleLayer), &Arc::new(density.unwrap()))]).unwrap();
    let potential = field.project(job, |panel| flux[panel].tests()).unwrap();
    for panel in 0..panels.len() {
        for (function, i) in flux[panel].functions().zip(own(panel)) {
            sums[i] += legendre::inner(function, &potential[panel]) / material.conductivity;
        }
    }
}

#[test]
fn expansions_give_the_entries_that_quadrature_does() {
    let context = Context::new(1, 0).unwrap();
    let job = Job::new(&context);
    let mut sketch = Sketch::new();
    sketch.add_polyline(&[[0.0, 0.0], [2.0, 0.0], [1.5, 1.0]], Some(&[0.0, 0.4, -0.2]), true).unwrap();
    sketch.add(Nurbs::ellipse([0.5, 2.0], [0.7, 0.2], 0.3, 0.0, 5.0).unwrap()).unwrap();
    let geometry = Geometry::new(&context, &sketch, 0.0).unwrap();
    let mut space = Space::new(&geometry, SpaceKind::Nurbs, Some(3)).unwrap();
    (0..3).for_each(|_| space = space.refine_uniformly().unwrap());
    (0..70).for_each(|_| space = space.refine(&Marking::new(&space, &[0]).unwrap()).unwrap());

    let count = space.dimension();
    for isa in Isa::available() {
        let material = Material::plain(&job, &space, Precision::new(isa, 1e-15, 6.0));
        let [fast, direct] = [material.panels.precision.separation(), f64::INFINITY].map(|separation| {
            let matrix =
                Matrix::assemble_with(&job, count, &[material.part(1)], Testing::Galerkin, separation)
                    .unwrap();
            let mut dense = vec![0.0; count * count];
            matrix.write_dense(&job, dense.chunks_mut(count), false, |_, _, _| ()).unwrap();
            dense
        });
        let scale = |index: usize| direct[index * (count + 1)].sqrt();
        let errors = (0..count * count)
            .map(|at| (fast[at] - direct[at]).abs() / (scale(at / count) * scale(at % count)));
        let worst = errors.fold(0.0, f64::max);
        assert!(worst > 0.0 && worst < 2e-14, "{isa:?}: {worst:e}");
    }
}

/// A field knows nothing of stretches or their charges.
#[test]
fn products_on_fine_uneven_meshes_agree_with_the_field_of_the_density() {
    let context = Context::new(1, 0).unwrap();
    let job = Job::new(&context);
    let mut sketch = Sketch::new();
    sketch.add(Nurbs::ellipse([0.5, 2.0], [0.7, 0.2], 0.8, 0.0, 1.2).unwrap()).unwrap();
    sketch.add_polyline(&[[0.0, 0.0], [2.0, 0.0]], None, false).unwrap();
    let geometry = Geometry::new(&context, &sketch, 0.0).unwrap();
    let cases = [
        (SpaceKind::Nurbs, 2, 11),
        (SpaceKind::Nurbs, 6, 11),
        (SpaceKind::Discontinuous, 0, 11),
        (SpaceKind::Discontinuous, 3, 10),
    ];
    for (kind, degree, levels) in cases {
        let mut space = Space::new(&geometry, kind, Some(degree)).unwrap();
        (0..levels).for_each(|_| space = space.refine_uniformly().unwrap());
        // Runs of marked nodes are bisected, and lone ones repeated.
        for period in [97, 61] {
            let nodes: Vec<usize> =
                (0..space.node_count()).filter(|node| node % period < 4 || node % 43 == 0).collect();
            space = space.refine(&Marking::new(&space, &nodes).unwrap()).unwrap();
        }
        let count = space.dimension();
        for isa in Isa::available() {
            let material = Material::plain(&job, &space, Precision::new(isa, 1e-14, 6.0));
            let matrix = Matrix::galerkin(&job, count, &[material.part(1)]).unwrap();
            let share = matrix.far_field.charge_count() as f64 / matrix.tree.leaves.len() as f64;

            let x = Vec::from_iter((0..count).map(|i| ((i * i) as f64).sin()));
            let y = matrix.multiply(&job, |i| x[i], |_, y| y).unwrap();
            let mut errors = Vec::from_iter(y.iter().map(|y| -y));
            add_tested_field(&job, &material, &x, &mut errors);
            let error = legendre::largest(&errors) / legendre::largest(&y);
            assert!(
                error < 2e-14 && share > 0.75,
                "{kind:?} of degree {degree} on {isa:?}: error {error:e}, share of charges {share}"
            );
        }
    }
}
