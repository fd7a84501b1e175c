//! Finding the shift or rotation that takes one periodic side to the other.
//!
//! It takes the material beside the first to beyond the second. So a pair of edges allows one motion at most, and each
//! partner of the first edge is tried in turn.

use crate::base::{Complex, Result, ensure, fail};
use crate::geometry::{EdgeFace, Geometry, Outline};
use crate::spline::{Cell, End, Fraction};

/// The edge at the other side of a period.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Partner {
    pub edge: usize,
    /// Whether it runs the other way.
    pub is_reversed: bool,
    /// Its u is `sign` times that of this edge, plus `jump`.
    pub sign: f64,
    pub jump: f64,
}

impl Partner {
    /// Its place that corresponds to one on the `own` edge.
    pub fn place(self, outline: &Outline, own: usize, (span, at): (usize, Fraction)) -> (usize, Fraction) {
        let rank = span - outline.curves[own].spans.start;
        let spans = &outline.curves[self.edge].spans;
        if self.is_reversed {
            (spans.end - 1 - rank, Fraction { from: at.from.other(), ..at })
        } else {
            (spans.start + rank, at)
        }
    }
}

/// Each edge of both `sides`, with its partner.
pub(crate) fn pair(
    geometry: &Geometry,
    sides: [Vec<EdgeFace>; 2],
    sign: f64,
    jump: f64,
) -> Result<Vec<(usize, Partner)>> {
    let outline = geometry.outline();
    let [own, others] = &sides;
    let name = |&(edge, face): &EdgeFace| {
        format!(
            "{}, beside {}",
            geometry.name_edge(edge),
            geometry.name_region(geometry.regions().beside[edge][face])
        )
    };
    ensure!(
        !own.is_empty() && !others.is_empty(),
        Problem,
        "a periodic side has no edge with material on one side only"
    );
    if let Some(shared) = own.iter().find(|face| others.binary_search(face).is_ok()) {
        fail!(Problem, "the periodic sides both have {}", name(shared));
    }
    // The ends and the middle of the first span of a face, with the material on the left or, if `turned`, on the right.
    let landmarks = |(edge, face): EdgeFace, turned: bool| {
        let end = End::BOTH[face ^ usize::from(turned)];
        let span = outline.curves[edge].end_span(end);
        [0.0, 0.5].map(|depth| outline.point((span, Cell::SPAN.inward(end, depth))))
    };
    let chord = |[from, to]: [Complex; 2]| to - from;
    let longest = own
        .iter()
        .copied()
        .max_by(|&a, &b| chord(landmarks(a, false)).norm().total_cmp(&chord(landmarks(b, false)).norm()));
    let from = landmarks(longest.unwrap_or(own[0]), false);
    let mut motions = Vec::from_iter(others.iter().map(|&face| {
        let to = landmarks(face, true);
        (to[0], Complex::cis((chord(to) / chord(from)).arg()))
    }));
    // A shift is tried before any rotation.
    motions.sort_by(|a, b| b.1.re.total_cmp(&a.1.re));

    let mut best = Vec::new();
    for (target, turn) in motions {
        let image = |point: Complex| target + (point - from[0]) * turn;
        let partner = |&(edge, face): &EdgeFace| {
            let nearest = outline.nearest(image(landmarks((edge, face), false)[1])).0;
            let (other, its_face) =
                others[others.binary_search_by_key(&outline.spans[nearest].curve, |own| own.0).ok()?];
            let partner = Partner { edge: other, is_reversed: face == its_face, sign, jump };
            is_image(outline, edge, partner, image).then_some((edge, partner))
        };
        best = std::cmp::max_by_key(own.iter().map_while(partner).collect(), best, Vec::len);
        if best.len() == own.len() {
            break;
        }
    }
    let unmatched = own
        .get(best.len())
        .or_else(|| others.iter().find(|other| best.iter().all(|pair| pair.1.edge != other.0)));
    if let Some(face) = unmatched {
        fail!(
            Problem,
            "the periodic sides do not match: {} has no image under a shift or a rotation, drawn alike and cut at the same places",
            name(face)
        );
    }
    let back = |(edge, own): (usize, Partner)| {
        [(edge, own), (own.edge, Partner { edge, jump: -sign * jump, ..own })]
    };
    Ok(best.into_iter().flat_map(back).collect())
}

/// Whether a motion takes an edge to its partner, span by span and in the same parameter, to within the healing gap.
fn is_image(outline: &Outline, edge: usize, partner: Partner, image: impl Fn(Complex) -> Complex) -> bool {
    let [own, other] = [edge, partner.edge].map(|edge| &outline.curves[edge]);
    let share = |span: usize| {
        let [whole, part] = [outline.curves[outline.spans[span].curve].range, outline.spans[span].range];
        (part[1] - part[0]) / (whole[1] - whole[0])
    };
    let fits = |place: (usize, Fraction)| {
        let there = partner.place(outline, edge, place);
        (image(outline.point(place)) - outline.point(there)).norm() <= outline.gap.max(1e3 * outline.noise)
            && (share(place.0) / share(there.0) - 1.0).abs() < 1e-6
    };
    let places =
        own.spans.clone().flat_map(|span| [-1.0, -0.6, 0.1, 0.5, 1.0].map(|t| (span, Cell::SPAN.at(t))));
    own.spans.len() == other.spans.len() && { places }.all(fits)
}
