//! Refinement: bisecting elements and raising multiplicities.

use super::{Element, Marking, Space, SpaceKind};
use crate::base::{Error, Result, ensure};
use crate::spline::{Cell, End};

/// What a mesh takes for each element, while the next is built from it.
pub(super) const BYTES_PER_ELEMENT: usize = 200;

/// How to refine one element.
#[derive(Clone, Copy, Default)]
pub(crate) struct Plan {
    /// Bisect all of it this often.
    pub bisections: u16,
    /// Bisect toward each end until the last part has been halved this often.
    pub grading: [u16; 2],
}

/// Says which element cannot be bisected again.
pub(crate) struct TooDeep(pub String);

impl From<TooDeep> for Error {
    fn from(deep: TooDeep) -> Self {
        Self::Limit(deep.0)
    }
}

impl Space {
    /// Bisects every element.
    pub fn refine_uniformly(&self) -> Result<Self> {
        self.check_room()?;
        Ok(self.bisect(self.elements().to_vec(), &vec![true; self.element_count()])??)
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
        let mut marked = vec![false; self.node_count()];
        marking.nodes().iter().for_each(|&node| marked[node] = true);
        let enclosed = |element: usize| self.nodes_of(element).iter().all(|&node| marked[node]);

        let mut elements = self.elements().to_vec();
        let mut pending: Vec<usize> = (0..elements.len()).filter(|&element| enclosed(element)).collect();
        for &node in marking.nodes() {
            let patch = self.node_patch(node).map(|(element, _)| element);
            if patch.clone().any(enclosed) {
                continue;
            }
            match self.knot_holder(node).filter(|&holder| self.multiplicity(node) <= self.degree_on(holder)) {
                Some(holder) => elements[holder].multiplicity += 1,
                None => pending.extend(patch),
            }
        }

        let mut bisected = vec![false; elements.len()];
        while let Some(element) = pending.pop() {
            if !std::mem::replace(&mut bisected[element], true) {
                let neighbours =
                    End::BOTH.into_iter().filter_map(|end| Some(self.0.neighbour(element, end)?.0));
                pending.extend(
                    neighbours.filter(|&other| elements[other].generation < elements[element].generation),
                );
            }
        }
        self.bisect(elements, &bisected)
    }

    /// Fails unless there is memory to work on a copy of the mesh.
    pub(crate) fn check_room(&self) -> Result<()> {
        self.geometry()
            .context()
            .check_memory(self.element_count() * BYTES_PER_ELEMENT, "working on the mesh")
    }

    fn bisect(&self, elements: Vec<Element>, bisected: &[bool]) -> Result<Result<Self, TooDeep>> {
        if let Some(element) =
            (0..elements.len()).find(|&index| bisected[index] && !elements[index].cell.can_bisect())
        {
            return Ok(Err(self.too_deep(element)));
        }
        self.subdivide(&elements, |index| Plan { bisections: bisected[index].into(), grading: [0; 2] })
            .map(Ok)
    }

    pub(crate) fn too_deep(&self, element: usize) -> TooDeep {
        let (outline, Element { span, cell, .. }) = (self.geometry().outline(), self.elements()[element]);
        let (curve, place) = (
            outline.spans[span].curve,
            outline.place(outline.spans[span].bezier.point(cell.at(0.0)).rounded()),
        );
        TooDeep(format!(
            "the element of curve {curve} at {place} has been bisected {} times, the limit there",
            cell.level()
        ))
    }

    /// The discontinuous space on the same mesh with other degrees, one for each curve.
    pub(crate) fn with_degrees(&self, degrees: Vec<usize>) -> Self {
        let full = |(index, element): (usize, &Element)| Element {
            multiplicity: degrees[self.curve_of(index)] as u8 + 1,
            ..*element
        };
        let elements = self.elements().iter().enumerate().map(full).collect();
        Self::from_elements(self.geometry(), SpaceKind::Discontinuous, degrees, elements)
    }

    /// Refines each element by its plan, as far as the limit on depth allows, with no closure.
    pub(crate) fn refine_by(&self, plan: impl Fn(usize) -> Plan) -> Result<Self> {
        self.subdivide(self.elements(), plan)
    }

    fn subdivide(&self, elements: &[Element], plan: impl Fn(usize) -> Plan) -> Result<Self> {
        let parts = |plan: Plan| (1usize << plan.bisections) + usize::from(plan.grading[0] + plan.grading[1]);
        let count: usize = (0..elements.len()).map(|index| parts(plan(index))).sum();
        self.geometry().context().check_memory(count * BYTES_PER_ELEMENT, "the refined mesh")?;

        let mut refined = Vec::with_capacity(count);
        let mut pending: Vec<(Cell, [bool; 2])> = Vec::new();
        for (index, element) in elements.iter().enumerate() {
            let (plan, mut multiplicity) = (plan(index), element.multiplicity);
            pending.push((element.cell, [true; 2]));
            while let Some((cell, at_ends)) = pending.pop() {
                let depth = cell.level() - element.cell.level();
                let graded = (0..2).any(|end| at_ends[end] && depth < plan.grading[end]);
                if (depth < plan.bisections || graded) && cell.can_bisect() {
                    let [first, second] = cell.halves();
                    pending.extend([(second, [false, at_ends[1]]), (first, [at_ends[0], false])]);
                    continue;
                }
                refined.push(Element {
                    cell,
                    multiplicity,
                    generation: element.generation + depth,
                    ..*element
                });
                multiplicity = match self.0.kind {
                    SpaceKind::Nurbs => 1,
                    SpaceKind::Discontinuous => element.multiplicity,
                };
            }
        }
        Ok(Self::from_elements(self.geometry(), self.0.kind, self.0.degrees.clone(), refined))
    }
}
