//! The curves of single entities.

use std::f64::consts::TAU;

use super::frame::{Frame, Vector, cross};
use super::record::Record;
use super::splines;
use crate::base::{Complex, Result, ensure, fail};
use crate::geometry::NoticeReason;
use crate::spline::Nurbs;

/// Entities that draw no edge of a part, and the pieces of a POLYLINE, which are read with it.
#[rustfmt::skip]
pub(super) const IGNORED: [&str; 23] = [
    "ACAD_TABLE", "ARCALIGNEDTEXT", "ARC_DIMENSION", "ATTDEF", "ATTRIB", "DIMENSION", "GEOPOSITIONMARKER",
    "IMAGE", "LARGE_RADIAL_DIMENSION", "LEADER", "LIGHT", "MLEADER", "MTEXT", "MULTILEADER", "POINT", "RTEXT",
    "SEQEND", "SHAPE", "TABLE", "TEXT", "TOLERANCE", "VERTEX", "VIEWPORT",
];

/// Why an entity of this kind is skipped, if it may look like an edge but holds no curve to read.
pub(super) fn reason_to_skip(entity: Record) -> Option<NoticeReason> {
    let kinds: [(&[&str], _); 3] = [
        (&["HATCH", "MPOLYGON", "SOLID", "TRACE", "WIPEOUT"], NoticeReason::Filled),
        (&["RAY", "XLINE"], NoticeReason::Unbounded),
        (&["DGNUNDERLAY", "DWFUNDERLAY", "OLE2FRAME", "OLEFRAME", "PDFUNDERLAY"], NoticeReason::External),
    ];
    kinds.into_iter().find(|(kinds, _)| entity.is_any(kinds)).map(|(_, reason)| reason)
}

/// An ellipse is full if its parameters, which often have only six digits, are this close to a turn apart.
const FULL_TURN: f64 = 1e-5;

/// An arc is full within this many degrees: angles that are a turn apart in decimal need not be so in binary.
const FULL_DEGREES: f64 = 1e-9;

// The flags of a polyline, and one of a vertex.
const CLOSED: u32 = 1;
const SPATIAL: u32 = 8;
const MESH: u32 = 16 | 64;
const OF_THE_FRAME: u32 = 16;

/// An entity's curves in the plane.
pub(super) struct Flattened {
    pub curves: Vec<Nurbs>,
    /// The least and the greatest z that they reach.
    pub heights: [f64; 2],
    pub doubts: Vec<NoticeReason>,
    /// Whether it is a spline that should be closed, and may not be.
    pub is_flagged_closed: bool,
    /// The periodic curve that such a spline may stand for.
    pub periodic: Option<Nurbs>,
}

/// The curves of the first record, placed by `frame`. Those after it hold the vertices of a POLYLINE.
pub(super) fn flatten(records: &[Record], frame: &Frame) -> Result<Flattened> {
    let entity = records[0];
    let mut flat = Flattened::new();
    match entity.kind().as_str() {
        "LINE" => flat.add_polygon(frame, &[entity.point(10)?, entity.point(11)?], false)?,
        "ARC" | "CIRCLE" => flat.read_arc(entity, frame)?,
        "ELLIPSE" => flat.read_ellipse(entity, frame)?,
        "LWPOLYLINE" => flat.read_light_polyline(entity, frame)?,
        "POLYLINE" => flat.read_polyline(records, frame)?,
        "SPLINE" => flat.read_spline(entity, frame)?,
        _ => {
            fail!(File, "this kind of entity is not supported: convert it to curves, or leave out its layer")
        }
    }
    if flat.curves.is_empty() {
        flat.doubts = vec![NoticeReason::Empty];
    }
    Ok(flat)
}

/// Whether a polyline or a vertex is drawn with a width.
fn has_width(record: &Record) -> bool {
    record
        .groups()
        .any(|group| matches!(group.code, 40 | 41 | 43) && group.number().is_ok_and(|width| width != 0.0))
}

impl Flattened {
    pub fn new() -> Self {
        let heights = [f64::INFINITY, f64::NEG_INFINITY];
        Self { curves: Vec::new(), heights, doubts: Vec::new(), is_flagged_closed: false, periodic: None }
    }

    fn read_arc(&mut self, arc: Record, frame: &Frame) -> Result<()> {
        let radius = arc.number(40)?;
        self.doubts.extend((radius < 0.0).then_some(NoticeReason::NegativeRadius));
        let disc = Frame { origin: arc.point(10)?, ..Frame::scaling([radius.abs(); 3]) };
        let angles = if arc.is("CIRCLE") { [0.0, 360.0] } else { [arc.number(50)?, arc.number(51)?] };
        self.add(&frame.after(arc.frame()?).after(disc), unit_arc(angles)?)
    }

    fn read_ellipse(&mut self, ellipse: Record, frame: &Frame) -> Result<()> {
        let major = ellipse.point(11)?;
        let ratio = ellipse.number(40)?;
        let normal = ellipse.frame()?.axes[2];
        let minor = cross(normal, major).map(|x| ratio * x);
        let plane = Frame { axes: [major, minor, normal], origin: ellipse.point(10)? };
        let start = ellipse.number_or(41, 0.0)?;
        let sweep = ellipse.number_or(42, TAU)? - start;
        let turn = sweep.rem_euclid(TAU);
        let is_full = sweep == 0.0 || sweep.abs() > 1.0 && turn.min(TAU - turn) < FULL_TURN;
        self.add(&frame.after(plane), Nurbs::unit_arc(start, if is_full { TAU } else { turn })?)
    }

    fn read_light_polyline(&mut self, polyline: Record, frame: &Frame) -> Result<()> {
        self.doubts.extend(has_width(&polyline).then_some(NoticeReason::Width));
        let plane = frame.after(polyline.frame()?).moved_to([0.0, 0.0, polyline.number_or(38, 0.0)?]);
        self.add_polyline(&plane, &polyline.points(10, 42)?, polyline.flags()? & CLOSED != 0)
    }

    /// A smoothed one has a frame, and the vertices that were fitted to it. The latter are what is drawn.
    fn read_polyline(&mut self, records: &[Record], frame: &Frame) -> Result<()> {
        let polyline = records[0];
        let flags = polyline.flags()?;
        ensure!(flags & MESH == 0, File, "it is a mesh, which is not supported");
        let closed = flags & CLOSED != 0;
        let is_spatial = flags & SPATIAL != 0;
        let records = &records[..1 + records[1..].iter().take_while(|record| record.is("VERTEX")).count()];
        self.doubts.extend(records.iter().any(has_width).then_some(NoticeReason::Width));
        let mut drawn = Vec::new();
        let mut controls = Vec::new();
        for vertex in &records[1..] {
            let [x, y, z] = vertex.point(10)?;
            if vertex.flags()? & OF_THE_FRAME != 0 {
                controls.push([x, y, if is_spatial { z } else { 0.0 }]);
            } else {
                drawn.push([x, y, if is_spatial { z } else { vertex.number_or(42, 0.0)? }]);
            }
        }
        let own = match is_spatial {
            true => *frame,
            false => frame.after(polyline.frame()?).moved_to([0.0, 0.0, polyline.number_or(30, 0.0)?]),
        };
        if drawn.len() < 2 && controls.len() >= 2 {
            self.doubts.push(NoticeReason::Rebuilt);
            let points = self.project(&own, &controls);
            self.curves.push(splines::of_frame(polyline, &points, closed)?);
            Ok(())
        } else if is_spatial {
            self.add_polygon(&own, &drawn, closed)
        } else {
            self.add_polyline(&own, &drawn, closed)
        }
    }

    fn read_spline(&mut self, spline: Record, frame: &Frame) -> Result<()> {
        let controls = spline.points(10, 30)?;
        if controls.is_empty() {
            let fits = spline.points(11, 31)?;
            let curve = splines::through_fit_points(spline, &fits)?;
            self.doubts.push(NoticeReason::Rebuilt);
            self.project(frame, &fits);
            return self.add(&frame.moved_to([0.0, 0.0, fits[0][2]]), curve);
        }
        self.is_flagged_closed = splines::is_flagged_closed(spline)?;
        let controlled = splines::Controlled::new(
            spline,
            self.project(frame, &controls),
            [71, 41],
            self.is_flagged_closed,
        )?;
        self.curves.push(controlled.curve()?);
        self.periodic = self.is_flagged_closed.then(|| controlled.periodic()).flatten();
        Ok(())
    }

    fn reach(&mut self, z: f64) {
        self.heights = [self.heights[0].min(z), self.heights[1].max(z)];
    }

    fn project(&mut self, frame: &Frame, points: &[Vector]) -> Vec<[f64; 2]> {
        let project = |&point: &Vector| {
            let [x, y, z] = frame.point(point);
            self.reach(z);
            [x, y]
        };
        points.iter().map(project).collect()
    }

    /// Adds a curve that lies in a frame's own plane.
    pub fn add(&mut self, frame: &Frame, curve: Nurbs) -> Result<()> {
        let hull = curve.hull_bounds();
        let flat = |[x, y, _]: Vector| Complex::new(x, y);
        for (x, y) in
            [hull.low.re, hull.high.re].into_iter().flat_map(|x| [(x, hull.low.im), (x, hull.high.im)])
        {
            self.reach(frame.point([x, y, 0.0])[2]);
        }
        self.curves.push(curve.mapped([flat(frame.axes[0]), flat(frame.axes[1])], flat(frame.origin))?);
        Ok(())
    }

    /// Adds the sides between vertices that are each x, y and a bulge.
    pub fn add_polyline(&mut self, frame: &Frame, vertices: &[Vector], closed: bool) -> Result<()> {
        let (points, bulges): (Vec<[f64; 2]>, Vec<f64>) =
            vertices.iter().map(|&[x, y, bulge]| ([x, y], bulge)).unzip();
        Nurbs::polyline(&points, Some(&bulges), closed).try_for_each(|side| self.add(frame, side?))
    }

    /// Adds the lines between points of space.
    fn add_polygon(&mut self, frame: &Frame, points: &[Vector], closed: bool) -> Result<()> {
        let points = self.project(frame, points);
        Nurbs::polyline(&points, None, closed).try_for_each(|side| side.map(|side| self.curves.push(side)))
    }
}

/// The arc of radius 1 that runs anticlockwise between two angles in degrees.
pub(super) fn unit_arc([start, end]: [f64; 2]) -> Result<Nurbs> {
    let sweep = (end - start).rem_euclid(360.0);
    let is_full = (end - start).abs() > 180.0 && sweep.min(360.0 - sweep) <= FULL_DEGREES;
    let start = start.rem_euclid(360.0).to_radians();
    match sweep {
        _ if is_full => Nurbs::unit_arc(start, TAU),
        0.0 => Nurbs::line([start.cos(), start.sin()], [start.cos(), start.sin()]),
        _ => Nurbs::unit_arc(start, sweep.to_radians()),
    }
}
