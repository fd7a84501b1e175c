//! The handle of a space: its mesh, its basis and its operators' matrices.

use super::arguments::{check_capacity, choice, create, free, handle, index, matrix, offer, offer_all, set};
use super::geometry::igabem_geometry;
use super::guard::guard;
use super::status::igabem_status;
use crate::base::ensure;
use crate::{BoundaryOperator, CurvePoint, Space, SpaceKind};

/// A mesh of the curves, and the functions on it in which a flux is sought.
pub struct igabem_space(pub(super) Space);

/// B-splines over the curve's own denominator: the basis w_i B_i / W.
pub const IGABEM_SPACE_NURBS: i32 = 0;
/// Polynomials in the parameter on each element, in Bernstein's basis.
pub const IGABEM_SPACE_DISCONTINUOUS: i32 = 1;

/// Makes the space on the curves' own knots, bisected until no element is longer than a quarter of a closed
/// component. The degree is 0 to 16, and keeps the continuity at the knots where it can; -1 takes each
/// curve's own, up to 16.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_space_new(
    geometry: *const igabem_geometry,
    kind: i32,
    degree: i32,
    out: *mut *mut igabem_space,
) -> igabem_status {
    create(out, || {
        let kinds =
            [(IGABEM_SPACE_NURBS, SpaceKind::Nurbs), (IGABEM_SPACE_DISCONTINUOUS, SpaceKind::Discontinuous)];
        let geometry = &handle(geometry, "geometry")?.0;
        let kind = choice(kind, "kind", &kinds)?;
        ensure!(degree >= -1, Argument, "degree is {degree}, and must be at least -1");
        Space::new(geometry, kind, usize::try_from(degree).ok()).map(igabem_space)
    })
}

/// Frees a space.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_space_free(space: *mut igabem_space) {
    free(space);
}

/// The numbers of basis functions, nodes and elements. Each may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_space_counts(
    space: *const igabem_space,
    dimension: *mut i64,
    nodes: *mut i64,
    elements: *mut i64,
) -> igabem_status {
    guard(|| {
        let space = &handle(space, "space")?.0;
        offer(dimension, space.dimension() as i64);
        offer(nodes, space.node_count() as i64);
        offer(elements, space.element_count() as i64);
        Ok(())
    })
}

/// The degree on a curve.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_space_degree(
    space: *const igabem_space,
    curve: i64,
    degree: *mut i32,
) -> igabem_status {
    guard(|| set(degree, handle(space, "space")?.0.degree(index(curve, "curve")?)? as i32, "degree"))
}

/// Writes the points to those of the three outputs that are not null.
unsafe fn offer_points(points: &[CurvePoint], xy: *mut f64, curve: *mut i64, parameter: *mut f64) {
    offer_all(xy.cast(), points.iter().map(|point| point.xy));
    offer_all(curve, points.iter().map(|point| point.curve as i64));
    offer_all(parameter, points.iter().map(|point| point.parameter));
}

/// The nodes, curve by curve and by rising parameter. A joint or seam appears once, under its
/// lowest-numbered curve. Each output may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_space_nodes(
    space: *const igabem_space,
    capacity: i64,
    xy: *mut f64,
    curve: *mut i64,
    parameter: *mut f64,
    multiplicity: *mut i32,
) -> igabem_status {
    guard(|| {
        let space = &handle(space, "space")?.0;
        check_capacity(capacity, space.node_count())?;
        let (points, multiplicities): (Vec<_>, Vec<_>) =
            space.nodes().map(|node| (node.point, node.multiplicity as i32)).unzip();
        offer_points(&points, xy, curve, parameter);
        offer_all(multiplicity, multiplicities);
        Ok(())
    })
}

/// The collocation point of each basis function, whose parameter is the mean of the function's knots. Each
/// output may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_space_collocation_points(
    space: *const igabem_space,
    capacity: i64,
    xy: *mut f64,
    curve: *mut i64,
    parameter: *mut f64,
) -> igabem_status {
    guard(|| {
        let space = &handle(space, "space")?.0;
        check_capacity(capacity, space.dimension())?;
        offer_points(&space.collocation_points(), xy, curve, parameter);
        Ok(())
    })
}

/// The degree + 1 basis functions that live at a curve's parameter, and their values there. At a node they
/// are those of the element after it. Each output may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_space_basis(
    space: *const igabem_space,
    curve: i64,
    parameter: f64,
    capacity: i64,
    functions: *mut i64,
    values: *mut f64,
) -> igabem_status {
    guard(|| {
        let basis = handle(space, "space")?.0.basis_at(index(curve, "curve")?, parameter)?;
        check_capacity(capacity, basis.len())?;
        offer_all(functions, basis.iter().map(|function| function.0 as i64));
        offer_all(values, basis.iter().map(|function| function.1));
        Ok(())
    })
}

/// V, which integrates against G = -log|x - y| / (2 pi).
pub const IGABEM_OPERATOR_SINGLE_LAYER: i32 = 0;
/// K, the principal value of the integral against dG/dn(y). It takes 1 to -1/2 on a smooth closed curve.
pub const IGABEM_OPERATOR_DOUBLE_LAYER: i32 = 1;
/// W, as <W u, v> = <V u', v'> with derivatives taken element by element. That holds for the combinations of
/// functions that are continuous, and vanish at free ends.
pub const IGABEM_OPERATOR_HYPERSINGULAR: i32 = 2;
/// The identity, whose matrix is the mass matrix.
pub const IGABEM_OPERATOR_MASS: i32 = 3;

/// Writes the Galerkin matrix <A b_j, b_i> of an `IGABEM_OPERATOR_`, with its columns `leading_dimension` apart.
/// The rows are the functions of `space`, and the columns those of `trial`. That is NULL for the same space, or
/// for K and the mass matrix any space with the same elements. `capacity` counts doubles.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_space_matrix(
    space: *const igabem_space,
    kind: i32,
    trial: *const igabem_space,
    capacity: i64,
    a: *mut f64,
    leading_dimension: i64,
) -> igabem_status {
    guard(|| {
        let operators = [
            (IGABEM_OPERATOR_SINGLE_LAYER, BoundaryOperator::SingleLayer),
            (IGABEM_OPERATOR_DOUBLE_LAYER, BoundaryOperator::DoubleLayer),
            (IGABEM_OPERATOR_HYPERSINGULAR, BoundaryOperator::Hypersingular),
            (IGABEM_OPERATOR_MASS, BoundaryOperator::Mass),
        ];
        let space = &handle(space, "space")?.0;
        let operator = choice(kind, "kind", &operators)?;
        let trial = trial.as_ref().map_or(space, |trial| &trial.0);
        let (matrix, stride) =
            matrix(a, capacity, leading_dimension, [space.dimension(), trial.dimension()])?;
        space.write_matrix(operator, trial, matrix, stride)
    })
}
