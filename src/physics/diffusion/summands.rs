//! The unknown part of u on a face. A freedom adds a constant to some ports, so it goes with every function that a constant
//! has there.

use smallvec::SmallVec;

use crate::physics::zone_numbering::ZoneNumbering;
use crate::problem::diffusion::Composite;
use crate::problem::zoning::{INTERIOR, port};

/// One of an element's trace functions, times a factor and an unknown.
#[derive(Clone, Copy)]
pub(super) struct Summand {
    pub function: usize,
    pub factor: f64,
    pub unknown: usize,
}

pub(super) type Summands = SmallVec<[Summand; 12]>;

/// The runs of summands that share their unknown.
pub(super) fn by_unknown(summands: &[Summand]) -> impl Iterator<Item = &[Summand]> {
    summands.chunk_by(|a, b| a.unknown == b.unknown)
}

impl ZoneNumbering {
    /// The unknown part of u on an element's two faces, each times its factor, and each less the `unseen` freedoms.
    pub(super) fn summands(
        &self,
        model: &Composite,
        element: usize,
        factors: [f64; 2],
        unseen: &[usize],
    ) -> Summands {
        let edge = self.space.mesh().curve_of(element);
        let mut summands = Summands::new();
        for (function, (place, is_constant)) in self.places(element).enumerate() {
            let first = summands.len();
            let mut add = |unknown: usize, factor: f64| match summands[first..]
                .iter_mut()
                .find(|own| own.unknown == unknown)
            {
                Some(own) => own.factor += factor,
                None => summands.push(Summand { function, factor, unknown }),
            };
            for (face, factor) in factors.into_iter().enumerate().filter(|&(_, factor)| factor != 0.0) {
                if let Some((unknown, sign)) = (place == INTERIOR)
                    .then(|| self.interior(&model.structure.edges, element, face, function))
                    .flatten()
                {
                    add(unknown, sign * factor);
                }
                if is_constant {
                    let own = model.linkage.ports[port(edge, face, place)];
                    model.linkage.freedoms[own.class]
                        .iter()
                        .for_each(|freedom| add(self.first_freedom + freedom, own.sign * factor));
                    unseen.iter().for_each(|freedom| add(self.first_freedom + freedom, -factor));
                }
            }
        }
        summands.retain(|own| own.factor != 0.0);
        // Those of one unknown come together, where the first of them is.
        for index in 1..summands.len() {
            if let Some(last) =
                summands[..index].iter().rposition(|own| own.unknown == summands[index].unknown)
            {
                summands[last + 1..=index].rotate_right(1);
            }
        }
        summands
    }
}
