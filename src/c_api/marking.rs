//! The handle of a set of marked nodes, and refinement by it.

use super::arguments::{create, free, handle, indices, list};
use super::guard::guard;
use super::space::igabem_space;
use super::status::igabem_status;
use crate::Marking;

/// A set of nodes of one space.
pub struct igabem_marking(pub(super) Marking);

/// Marks nodes of the caller's choice, in any order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_marking_new(
    space: *const igabem_space,
    count: i64,
    nodes: *const i64,
    out: *mut *mut igabem_marking,
) -> igabem_status {
    create(out, || {
        Marking::new(&handle(space, "space")?.0, &indices(nodes, count, "nodes")?).map(igabem_marking)
    })
}

/// Frees a marking.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_marking_free(marking: *mut igabem_marking) {
    free(marking);
}

/// The marked nodes, rising, and their count. Each may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_marking_nodes(
    marking: *const igabem_marking,
    capacity: i64,
    nodes: *mut i64,
    count: *mut i64,
) -> igabem_status {
    guard(|| list(handle(marking, "marking")?.0.nodes(), capacity, nodes, count))
}

/// Refines a space, uniformly if `marking` is NULL. An element with both nodes marked is bisected. Any other
/// marked node has its multiplicity raised or, if that is full, its elements bisected. Then more elements
/// are, until neighbours differ by at most one bisection since the first mesh.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_refine(
    space: *const igabem_space,
    marking: *const igabem_marking,
    out: *mut *mut igabem_space,
) -> igabem_status {
    create(out, || {
        let space = &handle(space, "space")?.0;
        marking
            .as_ref()
            .map_or_else(|| space.refine_uniformly(), |marking| space.refine(&marking.0))
            .map(igabem_space)
    })
}
