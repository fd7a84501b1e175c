//! Splines that are flagged as closed, and stored open.
//!
//! Some programs leave the last stretch of an outline to the flag, and others set the flag on mere pieces
//! of one. So the flag holds unless another curve goes on from one of the spline's ends.

use rstar::RTree;

use crate::base::{Complex, Result};
use crate::geometry::{LayeredCurve, NoticeReason};
use crate::spline::{End, Nurbs};

/// Ends within this share of the drawing's diagonal are left to healing, whose default gap it is.
const CLOSED: f64 = 1e-5;

/// Another curve goes on from an end if it comes within this share of the spline's opening. That is a
/// judgement: wider than the gaps of careless drawings, and narrower than the distance to another outline.
const JOINED: f64 = 1e-2;

/// A spline that has the flag.
pub(super) struct Flagged {
    pub curve: usize,
    /// The periodic curve of its control points, if its knots suit one. Otherwise a line closes it.
    pub periodic: Option<Nurbs>,
}

fn ends(curve: &Nurbs) -> [Complex; 2] {
    let mut spans = curve.spans(Complex::ZERO).map(|span| End::BOTH.map(|end| span.bezier.anchor(end)));
    let first = spans.next().unwrap_or_default();
    [first[0], spans.last().unwrap_or(first)[1]]
}

/// Closes those that stand alone, and tells for each open one its number and what became of it. Closing
/// lines come after all other curves.
pub(super) fn close(
    curves: &mut Vec<LayeredCurve>,
    flagged: Vec<Flagged>,
    diagonal: f64,
) -> Result<Vec<(usize, NoticeReason)>> {
    let xy = |point: Complex| [point.re, point.im];
    let mut all_ends = None;
    let mut verdicts = Vec::new();
    for Flagged { curve, periodic } in flagged {
        let [start, finish] = ends(&curves[curve].0);
        let opening = (finish - start).norm();
        if opening <= CLOSED * diagonal {
            continue;
        }
        let all_ends = all_ends.get_or_insert_with(|| {
            RTree::bulk_load(curves.iter().flat_map(|(curve, _)| ends(curve).map(xy)).collect())
        });
        // One end within reach is the spline's own.
        let is_joined =
            |end| all_ends.locate_within_distance(xy(end), (JOINED * opening).powi(2)).nth(1).is_some();
        if is_joined(start) || is_joined(finish) {
            verdicts.push((curve, NoticeReason::LeftOpen));
            continue;
        }
        match periodic {
            Some(periodic) => curves[curve].0 = periodic,
            None => curves.push((Nurbs::line(xy(finish), xy(start))?, curves[curve].1.clone())),
        }
        verdicts.push((curve, NoticeReason::Closed));
    }
    Ok(verdicts)
}
