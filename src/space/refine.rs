//! Refinement: bisecting elements and raising multiplicities.
//!
//! The paper's rule refines at marked nodes, a little at a time. The library's own path gives each element a plan.

use super::corner::Corner;
use super::mesh::{Element, SpaceKind};
use super::spline_space::{BYTES_PER_ELEMENT, Space};
use crate::base::{Error, Job, Result, ensure};
use crate::geometry::Geometry;
use crate::spline::{Cell, End};

/// A set of nodes of one space.
#[derive(Clone)]
pub struct Marking {
    space: Space,
    nodes: Vec<usize>,
}

impl Marking {
    /// Marks the given nodes, which may come in any order and more than once.
    pub fn new(space: &Space, nodes: &[usize]) -> Result<Self> {
        let mut nodes = nodes.to_vec();
        nodes.sort_unstable();
        nodes.dedup();
        let count = space.node_count();
        let last = nodes.last().copied().unwrap_or(0);
        ensure!(last < count, Argument, "node {last} is not below {count}, the number of nodes");
        Ok(Self { space: space.clone(), nodes })
    }

    /// The marked nodes, rising.
    pub fn nodes(&self) -> &[usize] {
        &self.nodes
    }
}

/// How to refine one element.
#[derive(Clone, Copy, Default)]
pub(crate) struct Plan {
    /// Bisect all of it this often.
    pub bisections: u16,
    /// Bisect toward each end until the last part has been halved this often.
    pub grading: [u16; 2],
    /// Add this to its degree, in a discontinuous space.
    pub raise: u8,
    /// Make the part at each end a [`Corner`] of this power, if that exceeds 1, and all other parts ordinary. Without
    /// powers the parts are as the element was, so that the new space holds the old.
    pub powers: Option<[u8; 2]>,
}

/// Says which element cannot be bisected again.
pub(crate) struct TooDeep(pub String);

impl From<TooDeep> for Error {
    fn from(deep: TooDeep) -> Self {
        Self::Limit(deep.0)
    }
}

impl Space {
    /// A discontinuous space that is made span by span. `cut` gets a span with the cells of the paper's first mesh, as a stack
    /// with the first on top. It returns its own cells by rising parameter, each with its degree.
    pub(crate) fn from_spans(
        job: &Job,
        geometry: &Geometry,
        cut: impl Fn(usize, &mut Vec<Cell>) -> Vec<(Cell, u8, Option<Corner>)> + Sync,
    ) -> Result<Self> {
        let first = Self::new(geometry, SpaceKind::Discontinuous, Some(0))?;
        let spans: Vec<&[Element]> = first.mesh().elements.chunk_by(|a, b| a.span == b.span).collect();
        let elements = job.flat_map(spans.len(), 64, |range| {
            let of_span = |span: usize| {
                let cells = cut(span, &mut spans[span].iter().rev().map(|element| element.cell).collect());
                cells.into_iter().map(move |(cell, degree, corner)| Element {
                    span,
                    cell,
                    degree,
                    multiplicity: degree + 1,
                    generation: cell.level(),
                    corner,
                })
            };
            range.flat_map(of_span).collect()
        })?;
        Ok(Self::from_elements(geometry, SpaceKind::Discontinuous, elements))
    }

    /// Bisects every element.
    pub fn refine_uniformly(&self) -> Result<Self> {
        self.check_room()?;
        Ok(self.bisect(self.mesh().elements.clone(), &vec![true; self.element_count()])??)
    }

    /// An element with both nodes marked is bisected. Any other marked node has its multiplicity raised
    /// or, if that is full, its elements bisected. Then more elements are, until neighbours differ by at
    /// most one bisection since the first mesh.
    pub fn refine(&self, marking: &Marking) -> Result<Self> {
        Ok(self.try_refine(marking)??)
    }

    pub(crate) fn try_refine(&self, marking: &Marking) -> Result<Result<Self, TooDeep>> {
        ensure!(marking.space.same_as(self), Argument, "the marking belongs to a different space");
        self.check_room()?;
        let mesh = self.mesh();
        let mut marked = vec![false; self.node_count()];
        marking.nodes().iter().for_each(|&node| marked[node] = true);
        let enclosed = |element: usize| mesh.nodes_of(element).iter().all(|&node| marked[node]);

        let mut elements = self.mesh().elements.clone();
        let mut pending: Vec<usize> = (0..elements.len()).filter(|&element| enclosed(element)).collect();
        for &node in marking.nodes() {
            let patch = mesh.patch(node).map(|(element, _)| element);
            if patch.clone().any(enclosed) {
                continue;
            }
            match mesh.knot_holder(node).filter(|&holder| mesh.multiplicity(node) <= mesh.degree_on(holder)) {
                Some(holder) => elements[holder].multiplicity += 1,
                None => pending.extend(patch),
            }
        }

        let mut bisected = vec![false; elements.len()];
        while let Some(element) = pending.pop() {
            if !std::mem::replace(&mut bisected[element], true) {
                let neighbours =
                    End::BOTH.into_iter().flat_map(|end| mesh.beyond((element, end))).map(|(other, _)| other);
                pending.extend(
                    neighbours.filter(|&other| elements[other].generation < elements[element].generation),
                );
            }
        }
        Ok(self.bisect(elements, &bisected)?.map(|refined| refined.succeeding(self)))
    }

    fn bisect(&self, elements: Vec<Element>, bisected: &[bool]) -> Result<Result<Self, TooDeep>> {
        if let Some(element) =
            (0..elements.len()).find(|&index| bisected[index] && !elements[index].cell.can_bisect())
        {
            return Ok(Err(self.too_deep(element)));
        }
        self.subdivide(&elements, |index| Plan { bisections: bisected[index].into(), ..Plan::default() })
            .map(Ok)
    }

    /// Says that an element is at the limit on depth.
    pub(crate) fn too_deep(&self, element: usize) -> TooDeep {
        let span = self.mesh().span_of(element);
        let cell = self.mesh().elements[element].cell;
        let place = self.geometry().outline().place(span.bezier.point(cell.at(0.0)).rounded());
        TooDeep(format!(
            "the element of curve {} at {place} has been bisected {} times, the limit there",
            self.geometry().passages().of_edge(span.curve)[0].curve,
            cell.level()
        ))
    }

    /// Refines each element by its plan, as far as the limit on depth allows, with no closure.
    pub(crate) fn refine_by(&self, plan: impl Fn(usize) -> Plan) -> Result<Self> {
        self.subdivide(&self.mesh().elements, plan)
    }

    fn subdivide(&self, elements: &[Element], plan: impl Fn(usize) -> Plan) -> Result<Self> {
        let parts = |plan: Plan| (1usize << plan.bisections) + usize::from(plan.grading[0] + plan.grading[1]);
        let count: usize = (0..elements.len()).map(|index| parts(plan(index))).sum();
        self.geometry().context().check_memory(count * BYTES_PER_ELEMENT, "the refined mesh")?;

        let mut refined = Vec::with_capacity(count);
        let mut pending: Vec<(Cell, [bool; 2])> = Vec::new();
        for (index, element) in elements.iter().enumerate() {
            let plan = plan(index);
            let degree = element.degree + plan.raise;
            let mut multiplicity = element.multiplicity + plan.raise;
            pending.push((element.cell, [true; 2]));
            while let Some((cell, at_ends)) = pending.pop() {
                let depth = cell.level() - element.cell.level();
                let graded = (0..2).any(|end| at_ends[end] && depth < plan.grading[end]);
                if (depth < plan.bisections || graded) && cell.can_bisect() {
                    let [first, second] = cell.halves();
                    pending.extend([(second, [false, at_ends[1]]), (first, [at_ends[0], false])]);
                    continue;
                }
                let corner = plan.powers.map_or(element.corner, |powers| {
                    let corners = End::BOTH.map(|end| Corner { end, power: powers[end as usize] });
                    corners.into_iter().find(|corner| corner.power > 1 && cell.touches(corner.end))
                });
                refined.push(Element {
                    cell,
                    corner,
                    degree,
                    multiplicity,
                    generation: element.generation + depth,
                    ..*element
                });
                multiplicity = match self.mesh().kind {
                    SpaceKind::Nurbs => 1,
                    SpaceKind::Discontinuous => degree + 1,
                };
            }
        }
        Ok(Self::from_elements(self.geometry(), self.mesh().kind, refined))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn three_elements_share_the_node_of_a_junction_and_are_refined_together() {
        let mut space = Space::new(&Geometry::star(3), SpaceKind::Nurbs, Some(0)).unwrap();
        assert_eq!((space.node_count(), space.mesh().patch(0).count()), (4, 3));
        for _ in 0..5 {
            space = space.refine(&Marking::new(&space, &[0]).unwrap()).unwrap();
        }
        assert_eq!((space.element_count(), space.node_count()), (18, 19));
        assert!(space.mesh().patch(0).all(|(element, _)| space.mesh().elements[element].cell.level() == 5));
    }

    #[test]
    fn the_closure_reaches_every_arm_of_a_junction() {
        let mut space = Space::new(&Geometry::star(4), SpaceKind::Nurbs, Some(0)).unwrap();
        space =
            space.refine_by(|element| Plan { bisections: (element == 0).into(), ..Plan::default() }).unwrap();
        space = space.refine(&Marking::new(&space, &[1]).unwrap()).unwrap();
        assert_eq!([0, 1, 2, 3].map(|curve| space.mesh().elements_of(curve).len()), [4, 2, 2, 2]);
    }

    #[test]
    fn the_functions_sum_to_one_on_elements_of_different_degrees() {
        let space = Space::new(&Geometry::star(1), SpaceKind::Discontinuous, Some(1)).unwrap();
        let space = space.refine_uniformly().unwrap();
        let space = space.refine_by(|element| Plan { raise: 3 * element as u8, ..Plan::default() }).unwrap();
        assert_eq!((space.dimension(), space.degree(0).unwrap()), (2 + 5, 4));
        let values = space.basis_at(0, 0.75).unwrap();
        assert_eq!(values, [(2, 0.0625), (3, 0.25), (4, 0.375), (5, 0.25), (6, 0.0625)]);
    }
}
