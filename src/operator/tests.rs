//! The far field against the near field's quadrature alone, on every instruction set.

use smallvec::SmallVec;

use super::*;
use crate::base::simd::Isa;
use crate::base::{Context, Job};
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
