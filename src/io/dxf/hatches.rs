//! The boundary paths of a HATCH.
//!
//! Its groups repeat their codes, so they are first cut into one record for each path, and for each edge of a path.

use std::f64::consts::TAU;

use super::entities::{Flattened, unit_arc};
use super::frame::Frame;
use super::groups::Group;
use super::record::Record;
use super::splines::{Controlled, through_fit_points};
use crate::base::{Complex, Result, ensure, fail};
use crate::geometry::HatchStyle;
use crate::spline::Nurbs;

// The flags of a path.
const POLYLINE: u32 = 2;
const AROUND_TEXT: u32 = 8;

/// The runs that start with a code, within the groups of a record before any with the code `end`.
fn runs(record: Record, code: i16, end: i16) -> impl Iterator<Item = Record> {
    let groups = &record.0[..record.0.iter().position(|group| group.code == end).unwrap_or(record.0.len())];
    groups
        .chunk_by(move |_, next: &Group| next.code != code)
        .filter(move |run| run[0].code == code)
        .map(Record)
}

pub(super) fn style(hatch: Record) -> HatchStyle {
    match hatch.number_or(75, 0.0) {
        Ok(1.0) => HatchStyle::Outermost,
        Ok(2.0) => HatchStyle::Whole,
        _ => HatchStyle::Alternate,
    }
}

/// The curves of each path, placed by `frame`. A path that only keeps the pattern off a text is left out.
pub(super) fn paths(hatch: Record, frame: &Frame) -> Result<Vec<Flattened>> {
    let plane = frame.after(hatch.frame()?).moved_to([0.0, 0.0, hatch.number_or(30, 0.0)?]);
    let records = Vec::from_iter(runs(hatch, 92, if hatch.find(75).is_some() { 75 } else { 98 }));
    ensure!(
        records.len() as f64 == hatch.number_or(91, 0.0)?,
        File,
        "it has not as many boundary paths as it says"
    );
    let mut paths = Vec::new();
    for path in records {
        let flags = path.0[0].number()? as u32;
        let mut flat = Flattened::new();
        if flags & POLYLINE != 0 {
            flat.add_polyline(&plane, &path.points(10, 42)?, true)?;
        } else {
            runs(path, 72, 330).try_for_each(|own| flat.add(&plane, edge(own)?))?;
        }
        paths.extend((flags & AROUND_TEXT == 0).then_some(flat));
    }
    Ok(paths)
}

/// One edge of a path. An arc always comes out anticlockwise.
fn edge(edge: Record) -> Result<Nurbs> {
    let xy = |code: i16| edge.point(code).map(|[x, y, _]| [x, y]);
    // Those of a clockwise arc are counted clockwise.
    let angles = || -> Result<[f64; 2]> {
        let [start, end] = [edge.number(50)?, edge.number(51)?];
        Ok(if edge.number_or(73, 1.0)? == 0.0 { [-end, -start] } else { [start, end] })
    };
    let placed = |arc: Nurbs, [x, y]: [f64; 2], ratio: f64| {
        let [major, centre] = [[x, y], xy(10)?].map(|[x, y]| Complex::new(x, y));
        arc.mapped([major, major * Complex::new(0.0, ratio)], centre)
    };
    match edge.0[0].number()? {
        1.0 => Nurbs::line(xy(10)?, xy(11)?),
        2.0 => placed(unit_arc(angles()?)?, [edge.number(40)?.abs(), 0.0], 1.0),
        3.0 => {
            // These are polar angles, and not the parameters that an ELLIPSE has.
            let ratio = edge.number(40)?;
            let parameter = |degrees: f64| {
                let angle = degrees.to_radians();
                let own = angle.sin().atan2(ratio * angle.cos());
                (own + TAU * ((angle - own) / TAU).round()).to_degrees()
            };
            placed(unit_arc(angles()?.map(parameter))?, xy(11)?, ratio)
        }
        4.0 => match edge.points(10, 30)? {
            controls if controls.is_empty() => through_fit_points(edge, &edge.points(11, 31)?),
            controls => {
                let points = controls.iter().map(|&[x, y, _]| [x, y]).collect();
                Controlled::new(edge, points, [94, 42], edge.is_set(74))?.curve()
            }
        },
        kind => fail!(File, "it has an edge of the unknown type {kind}"),
    }
}
