//! The components that a tree keeps whole.
//!
//! A *body* is a closed component with few items, which is about as wide as it is long and holds no other: a hole or
//! a wire, mostly. A disc around it is nearly as clear of its neighbours as it is itself. So where bodies fill the
//! plane, leaves that are bodies have few near leaves or none, while a leaf cut from several has dozens.

use crate::base::{Anchored, Bounds, cross};
use crate::geometry::Outline;
use crate::spline::End;

/// The least area of a body, over the square of its box's diagonal. A rectangle of sides 1 and 8 has about this.
const FATNESS: f64 = 0.12;

/// An item's index, span and weight.
type Load = (usize, usize, usize);

/// The bodies among some items.
pub(super) struct Bodies {
    /// By the index of an item.
    components: Vec<usize>,
    /// By component, if it is a body.
    centres: Vec<Option<Anchored>>,
}

impl Bodies {
    /// Those that weigh `most` or less, if there are any.
    pub fn find(outline: &Outline, items: impl Iterator<Item = Load> + Clone, most: usize) -> Option<Self> {
        // The panels of one small region among many are not worth a pass over all components.
        if outline.components.len() == 1 || items.clone().count() < outline.components.len() / 8 {
            return None;
        }
        let mut components = vec![0; items.clone().map(|(index, ..)| index + 1).max()?];
        let mut weights = vec![0; outline.components.len()];
        for (index, span, weight) in items {
            components[index] = outline.curves[outline.spans[span].curve].component;
            weights[components[index]] += weight;
        }
        outline
            .components
            .iter()
            .filter_map(|own| own.parent)
            .for_each(|parent| weights[parent] = usize::MAX);
        let centre = |(index, weight): (usize, usize)| {
            (weight <= most && outline.components[index].closed).then(|| centre_if_fat(outline, index))?
        };
        let centres: Vec<_> = weights.into_iter().enumerate().map(centre).collect();
        centres.iter().any(Option::is_some).then_some(Self { components, centres })
    }

    /// The centre of an item's body.
    pub fn centre(&self, item: usize) -> Option<Anchored> {
        self.centres[self.components[item]]
    }
}

/// It judges a closed component by the polygon of its spans' ends.
fn centre_if_fat(outline: &Outline, component: usize) -> Option<Anchored> {
    let origin = outline.spans[outline.spans_of(component).next()?].bezier.anchor(End::Start);
    let mut bounds = Bounds::EMPTY;
    let mut area = 0.0;
    for span in outline.spans_of(component).map(|span| &outline.spans[span]) {
        let ends = End::BOTH.map(|end| span.bezier.anchor(end) - origin);
        bounds = bounds.join(Bounds::of(ends));
        area += 0.5 * outline.curves[span.curve].direction * cross(ends[0], ends[1]);
    }
    (area.abs() > FATNESS * bounds.size().norm_sqr()).then(|| Anchored::at(origin) + bounds.centre())
}
