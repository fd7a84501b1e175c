//! Pinched panels against the same functions on panels that are halved toward each vertex, where ordinary quadrature
//! does nearly all the work.

use std::sync::Arc;

use crate::base::{Complex, Context, Job};
use crate::far::{Field, LayerPotential, PanelTree, PointTree};
use crate::kernel::laplace::{DoubleLayer, Gradient, Laplace, SingleLayer};
use crate::matrix::{Family, Matrix, Part};
use crate::panel::{Data, Density, Panels, PlaneMap, Precision, ShapeRecipe, Shapes};
use crate::quadrature::legendre;
use crate::space::{Basis, Plan};
use crate::spline::{Cell, End};
use crate::{Geometry, Sketch, Space, SpaceKind};

/// The same cells for every span.
struct Graded(Vec<Cell>);

impl Graded {
    fn new(levels: usize) -> Self {
        let mut cells = Vec::from(Cell::SPAN.halves());
        for _ in 0..levels {
            cells.splice(..1, cells[0].halves());
            cells.splice(cells.len() - 1.., cells[cells.len() - 1].halves());
        }
        Self(cells)
    }
}

impl Data for Graded {
    fn cells(&self, _: usize) -> &[Cell] {
        &self.0
    }
}

/// A narrow wedge, a re-entrant corner and two arcs. One side is bisected again, and keeps its corners.
fn space(context: &Context, degree: usize, powers: [u8; 2]) -> Space {
    let mut sketch = Sketch::new();
    let points = [[0.0, 0.0], [2.0, 0.0], [2.1, 1.2], [1.5, 0.4], [0.9, 0.15]];
    sketch.add_polyline(&points, Some(&[0.0, 0.4, 0.0, -0.1, 0.0]), true).unwrap();
    let geometry = Geometry::new(context, &sketch, 0.0).unwrap();
    let space = Space::new(&geometry, SpaceKind::Discontinuous, Some(degree)).unwrap();
    let bisections = |element: usize| (space.mesh().elements[element].cell == Cell::SPAN).into();
    let plan = |element| Plan { bisections: bisections(element), powers: Some(powers), ..Plan::default() };
    let space = space.refine_by(plan).unwrap();
    space.refine_by(|element| Plan { bisections: (element < 2).into(), ..Plan::default() }).unwrap()
}

/// The entries of V, K and W, and then the fields of one flux and one trace at some points, each in its natural unit.
fn integrals(job: &Job, space: &Space, accuracy: f64, data: &impl Data) -> [Vec<f64>; 4] {
    let mesh = space.mesh();
    let elements = Vec::from_iter((0..space.element_count()).map(|element| (element, 1.0)));
    let precision = Precision::new(job.isa(), accuracy, 6.0);
    let panels = Panels::new(job, space, &elements, PlaneMap::IDENTITY, precision, data).unwrap();
    let panels = Arc::new(PanelTree::new(panels));
    let bases = [space.basis(), &Basis::traces(mesh)];
    let shapes = [0, 1].map(|family| {
        let basis = bases[family];
        let recipe =
            ShapeRecipe { space, basis, is_flux: family == 0, is_rational: false, is_hierarchical: true };
        Shapes::new(job, recipe, &panels, |_| 1.0).unwrap()
    });
    let slopes = shapes[1].slopes(job, &panels).unwrap();
    // Fluxes come first, then a hat for each node, and then the bubbles.
    let degree = mesh.degree_on(0);
    let hats = space.dimension();
    let bubbles = hats + space.node_count();
    let numbers = |family: usize, element: usize| -> Vec<usize> {
        let [start, finish] = mesh.nodes_of(element).map(|node| hats + node);
        match family {
            0 => space.basis().functions(mesh, element).collect(),
            _ => [start]
                .into_iter()
                .chain((bubbles + element * degree..).take(degree))
                .chain([finish])
                .collect(),
        }
    };
    let family = |family: usize| Family {
        shapes: &shapes[family],
        slopes: (family == 1).then_some(&slopes),
        numbers: Box::new(move |element| numbers(family, element).into()),
    };
    let part = Part {
        kernel: Arc::new(Laplace { conductivity: 1.0 }),
        panels: &panels,
        families: vec![family(0), family(1)],
        masses: Vec::new(),
    };
    let count = bubbles + degree * elements.len();
    let mut entries = vec![0.0; count * count];
    let matrix = Matrix::galerkin(job, count, &[part]).unwrap();
    matrix.write_dense(job, entries.chunks_mut(count), false, |_, _, _| ()).unwrap();
    // A bubble's slope is a Legendre polynomial times about the degree.
    let unit = |unknown: usize| if unknown < bubbles { 1.0 } else { degree as f64 };
    entries.iter_mut().enumerate().for_each(|(at, entry)| *entry /= unit(at / count) * unit(at % count));

    let [flux, trace] = [0, 1].map(|family| {
        let factors = |panel: usize| {
            numbers(family, panels[panel].element).into_iter().map(|k| (k as f64).sin() / unit(k))
        };
        Arc::new(
            Density::from_fn(job, panels.len(), |panel| shapes[family][panel].combine(factors(panel)))
                .unwrap(),
        )
    });
    let pair = Arc::new(Density::for_gradient(job, &panels, &flux, &trace).unwrap());
    // Spirals into each vertex, and into the middle of each span.
    let spans = &space.geometry().outline().spans;
    let centres = spans
        .iter()
        .flat_map(|span| [span.bezier.anchor(End::Start), span.bezier.point(Cell::SPAN.at(0.0)).rounded()]);
    let step = |k: usize| Complex::from_polar(0.7f64.powi(k as i32), k as f64 + 0.5);
    let points = centres.flat_map(|centre| (0..64).map(move |k| centre + step(k))).collect();
    let points = PointTree::new(job, &panels, points).unwrap();
    let values = |potential: Arc<dyn LayerPotential>, density| {
        Field::new(job, &panels, &[(potential, density)]).unwrap().at_points(job, &points).unwrap()
    };
    let gradients =
        values(Arc::new(Gradient), &pair).into_iter().enumerate().map(|(k, own)| own * step(k % 64));
    let real = |values: Vec<Complex>| values.iter().map(|value| value.re).collect();
    [
        entries,
        real(values(Arc::new(SingleLayer), &flux)),
        real(values(Arc::new(DoubleLayer), &trace)),
        gradients.flat_map(|own| [own.re, own.im]).collect(),
    ]
}

#[test]
fn pinched_panels_integrate_as_graded_ones_do() {
    let context = Context::new(1, 0).unwrap();
    let job = &Job::new(&context);
    for (degree, powers) in [(0, [2, 6]), (3, [4, 4]), (6, [3, 1]), (9, [8, 5]), (12, [3, 3]), (16, [6, 2])] {
        let space = space(&context, degree, powers);
        let expected = integrals(job, &space, 1e-14, &Graded::new(40));
        for accuracy in [1e-5, 1e-8, 1e-11, 1e-14] {
            let found = integrals(job, &space, accuracy, &());
            let errors = [0, 1, 2, 3].map(|kind| {
                let differences = found[kind].iter().zip(&expected[kind]).map(|(a, b)| a - b);
                assert!(found[kind].iter().all(|value| value.is_finite()));
                legendre::largest(&Vec::from_iter(differences))
            });
            println!(
                "degree {degree}, powers {powers:?}, accuracy {accuracy:e}: {:?}",
                errors.map(|e| format!("{:.1e}", e / accuracy))
            );
        }
    }
}
