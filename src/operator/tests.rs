//! The far field against the near field's quadrature alone, on every instruction set.

use std::sync::Arc;

use smallvec::SmallVec;

use super::*;
use crate::base::simd::Isa;
use crate::base::{Context, Job};
use crate::quadrature::legendre;
use crate::{Geometry, Marking, Nurbs, Sketch, Space, SpaceKind};

#[test]
fn expansions_give_the_entries_that_quadrature_does() {
    let context = Context::new(1, 0).unwrap();
    let (job, mut sketch) = (Job::new(&context), Sketch::new());
    sketch.add_polyline(&[[0.0, 0.0], [2.0, 0.0], [1.5, 1.0]], Some(&[0.0, 0.4, -0.2]), true).unwrap();
    sketch.add(Nurbs::ellipse([0.5, 2.0], [0.7, 0.2], 0.3, 0.0, 5.0).unwrap()).unwrap();
    let geometry = Geometry::new(&context, &sketch, 0.0).unwrap();
    let mut space = Space::new(&geometry, SpaceKind::Nurbs, Some(3)).unwrap();
    (0..3).for_each(|_| space = space.refine_uniformly().unwrap());
    (0..70).for_each(|_| space = space.refine(&Marking::new(&space, &[0]).unwrap()).unwrap());

    let (count, basis) = (space.dimension(), space.basis());
    let numbers = |element: usize, _| basis.functions(&space, element).collect::<SmallVec<_>>();
    for isa in Isa::available() {
        let panels = Panels::new(&job, &space, Precision::new(isa, 1e-15, 6.0), |_| 1.0, |_| &[]).unwrap();
        let flux = Shapes::new(
            &job,
            Family { space: &space, basis, is_flux: true, is_rational: true, is_hierarchical: false },
            &panels,
            |_| true,
        )
        .unwrap();
        let unknowns =
            Unknowns { count, panels: &panels, flux: &flux, trace: None, numbers: &numbers, sites: None };
        let [fast, direct] = [panels.precision.separation(), f64::INFINITY].map(|separation| {
            let (matrix, mut dense) =
                (Matrix::assemble_with(&job, &unknowns, separation).unwrap(), vec![0.0; count * count]);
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
    let (job, mut sketch) = (Job::new(&context), Sketch::new());
    sketch.add(Nurbs::ellipse([0.5, 2.0], [0.7, 0.2], 0.8, 0.0, 1.2).unwrap()).unwrap();
    sketch.add_polyline(&[[0.0, 0.0], [2.0, 0.0]], None, false).unwrap();
    let geometry = Geometry::new(&context, &sketch, 0.0).unwrap();
    let cases = [
        (SpaceKind::Nurbs, 2, 11),
        (SpaceKind::Nurbs, 6, 10),
        (SpaceKind::Discontinuous, 0, 11),
        (SpaceKind::Discontinuous, 3, 9),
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
        let (count, basis) = (space.dimension(), space.basis());
        let numbers = |element: usize, _| basis.functions(&space, element).collect::<SmallVec<_>>();
        for isa in Isa::available() {
            let panels = Arc::new(
                Panels::new(&job, &space, Precision::new(isa, 1e-14, 6.0), |_| 1.0, |_| &[]).unwrap(),
            );
            let family =
                Family { space: &space, basis, is_flux: true, is_rational: true, is_hierarchical: false };
            let flux = Shapes::new(&job, family, &panels, |_| true).unwrap();
            let unknowns =
                Unknowns { count, panels: &panels, flux: &flux, trace: None, numbers: &numbers, sites: None };
            let matrix = Matrix::assemble(&job, &unknowns).unwrap();
            let is_charges =
                |leaf: &&usize| matches!(matrix.moments(**leaf)[0], moments::Moments::Charges { .. });
            let share =
                matrix.tree.leaves.iter().filter(is_charges).count() as f64 / matrix.tree.leaves.len() as f64;

            let x = Vec::from_iter((0..count).map(|i| ((i * i) as f64).sin()));
            let y = matrix.multiply(&job, |i| x[i], |_, y| y).unwrap();
            let own = |panel: usize| numbers(panels[panel].element, false).into_iter();
            let density =
                Density::from_fn(&job, panels.len(), |panel| flux[panel].combine(own(panel).map(|i| x[i])));
            let field = Field::new(&job, &panels, &[(Kernel::Single, &Arc::new(density.unwrap()))]).unwrap();
            let (potential, mut errors) =
                (field.project(&job, |panel| flux[panel].tests()).unwrap(), y.clone());
            for panel in 0..panels.len() {
                for (function, i) in flux[panel].functions().zip(own(panel)) {
                    errors[i] -= legendre::inner(function, &potential[panel]);
                }
            }
            let error = legendre::largest(&errors) / legendre::largest(&y);
            assert!(
                error < 2e-14 && share > 0.75,
                "{kind:?} of degree {degree} on {isa:?}: error {error:e}, share of charges {share}"
            );
        }
    }
}
