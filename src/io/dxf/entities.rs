//! The curves of single entities.

use std::f64::consts::TAU;

use super::drawing::{Record, Vector};
use crate::base::{Bounds, Complex, Result, ensure, fail};
use crate::spline::{Nurbs, interpolate};

/// Entities that draw no edge of a part.
#[rustfmt::skip]
pub(super) const ANNOTATIONS: [&str; 32] = [
    "ACAD_TABLE", "ARCALIGNEDTEXT", "ARC_DIMENSION", "ATTDEF", "ATTRIB", "DGNUNDERLAY", "DIMENSION", "DWFUNDERLAY",
    "GEOPOSITIONMARKER", "HATCH", "IMAGE", "LARGE_RADIAL_DIMENSION", "LEADER", "LIGHT", "MLEADER", "MPOLYGON", "MTEXT",
    "MULTILEADER", "OLE2FRAME", "OLEFRAME", "PDFUNDERLAY", "POINT", "RTEXT", "SEQEND", "SHAPE", "SOLID", "TABLE", "TEXT",
    "TOLERANCE", "VERTEX", "VIEWPORT", "WIPEOUT",
];

/// An ellipse is full if its parameters, which often have only six digits, are this close to a turn apart.
const FULL_TURN: f64 = 1e-5;

/// An affine map of space.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub axes: [Vector; 3],
    pub origin: Vector,
}

fn cross(a: Vector, b: Vector) -> Vector {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

fn unit(vector: Vector) -> Vector {
    let length = vector[0].hypot(vector[1]).hypot(vector[2]);
    vector.map(|x| x / length)
}

impl Frame {
    pub const WORLD: Self =
        Self { axes: [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]], origin: [0.0; 3] };

    /// An entity's own coordinates, by the format's "arbitrary axis algorithm".
    pub fn of(entity: Record) -> Result<Self> {
        let extrusion = entity.point_or(210, [0.0, 0.0, 1.0])?;
        let normal = if extrusion == [0.0; 3] { [0.0, 0.0, 1.0] } else { unit(extrusion) };
        let near_pole = normal[0].abs().max(normal[1].abs()) < 1.0 / 64.0;
        let first = unit(cross(Self::WORLD.axes[if near_pole { 1 } else { 2 }], normal));
        Ok(Self { axes: [first, cross(normal, first), normal], origin: [0.0; 3] })
    }

    fn vector(&self, vector: Vector) -> Vector {
        [0, 1, 2].map(|k| (0..3).map(|axis| self.axes[axis][k] * vector[axis]).sum())
    }

    fn point(&self, point: Vector) -> Vector {
        let step = self.vector(point);
        [0, 1, 2].map(|k| self.origin[k] + step[k])
    }

    /// This map after another.
    pub fn after(&self, inner: Self) -> Self {
        Self { axes: inner.axes.map(|axis| self.vector(axis)), origin: self.point(inner.origin) }
    }

    pub fn moved_to(&self, point: Vector) -> Self {
        Self { origin: self.point(point), ..*self }
    }
}

/// An entity's curves in the plane, and the least and greatest z that they reach.
pub(super) struct Flattened {
    pub curves: Vec<Nurbs>,
    pub heights: [f64; 2],
}

impl Flattened {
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
    fn add(&mut self, frame: &Frame, curve: Nurbs) -> Result<()> {
        let (hull, flat) = (curve.hull_bounds(), |[x, y, _]: Vector| Complex::new(x, y));
        for (x, y) in
            [hull.low.re, hull.high.re].into_iter().flat_map(|x| [(x, hull.low.im), (x, hull.high.im)])
        {
            self.reach(frame.point([x, y, 0.0])[2]);
        }
        self.curves.push(curve.mapped([flat(frame.axes[0]), flat(frame.axes[1])], flat(frame.origin))?);
        Ok(())
    }

    fn add_polyline(&mut self, frame: &Frame, vertices: &[Vector], closed: bool) -> Result<()> {
        let (points, bulges): (Vec<[f64; 2]>, Vec<f64>) =
            vertices.iter().map(|&[x, y, bulge]| ([x, y], bulge)).unzip();
        Nurbs::polyline(&points, Some(&bulges), closed).try_for_each(|side| self.add(frame, side?))
    }

    fn add_polygon(&mut self, frame: &Frame, points: &[Vector], closed: bool) -> Result<()> {
        let points = self.project(frame, points);
        Nurbs::polyline(&points, None, closed).try_for_each(|side| side.map(|side| self.curves.push(side)))
    }
}

/// The curves of the first record. Those after it hold the vertices of an old-style polyline.
pub(super) fn flatten(records: &[Record], frame: &Frame) -> Result<Flattened> {
    let (entity, mut flat) =
        (records[0], Flattened { curves: Vec::new(), heights: [f64::INFINITY, f64::NEG_INFINITY] });
    let own = || Frame::of(entity).map(|own| frame.after(own));
    if entity.is("LINE") {
        flat.add_polygon(frame, &[entity.point(10)?, entity.point(11)?], false)?;
    } else if entity.is("ARC") || entity.is("CIRCLE") {
        let radius = entity.number(40)?;
        ensure!(radius >= 0.0, File, "the radius is {radius}");
        let disc =
            Frame { axes: Frame::WORLD.axes.map(|axis| axis.map(|x| radius * x)), origin: entity.point(10)? };
        flat.add(&own()?.after(disc), circular_arc(entity)?)?;
    } else if entity.is("ELLIPSE") {
        let (major, ratio, normal) = (entity.point(11)?, entity.number(40)?, Frame::of(entity)?.axes[2]);
        let (start, sweep) =
            (entity.number_or(41, 0.0)?, entity.number_or(42, TAU)? - entity.number_or(41, 0.0)?);
        let turn = sweep.rem_euclid(TAU);
        let full = sweep == 0.0 || sweep.abs() > 1.0 && turn.min(TAU - turn) < FULL_TURN;
        let plane = Frame {
            axes: [major, cross(normal, major).map(|x| ratio * x), normal],
            origin: entity.point(10)?,
        };
        flat.add(&frame.after(plane), Nurbs::unit_arc(start, if full { TAU } else { turn })?)?;
    } else if entity.is("LWPOLYLINE") {
        let plane = own()?.moved_to([0.0, 0.0, entity.number_or(38, 0.0)?]);
        flat.add_polyline(&plane, &entity.points(10, 42)?, entity.flags()? & 1 != 0)?;
    } else if entity.is("POLYLINE") {
        let (flags, mut vertices) = (entity.flags()?, Vec::new());
        ensure!(flags & (16 | 64) == 0, File, "it is a mesh, which is not supported");
        let spatial = flags & 8 != 0;
        for vertex in records[1..].iter().take_while(|record| record.is("VERTEX")) {
            // Flag 16 marks the control polygon that the other vertices were fitted to.
            let ([x, y, z], is_frame) = (vertex.point(10)?, vertex.flags()? & 16 != 0);
            vertices.extend((!is_frame).then_some([
                x,
                y,
                if spatial { z } else { vertex.number_or(42, 0.0)? },
            ]));
        }
        match spatial {
            true => flat.add_polygon(frame, &vertices, flags & 1 != 0)?,
            false => flat.add_polyline(
                &own()?.moved_to([0.0, 0.0, entity.number_or(30, 0.0)?]),
                &vertices,
                flags & 1 != 0,
            )?,
        }
    } else if entity.is("SPLINE") {
        spline(entity, frame, &mut flat)?;
    } else {
        fail!(File, "this kind of entity is not supported: convert it to curves, or leave out its layer");
    }
    Ok(flat)
}

fn circular_arc(entity: Record) -> Result<Nurbs> {
    if entity.is("CIRCLE") {
        return Nurbs::unit_arc(0.0, TAU);
    }
    let (start, end) = (entity.number(50)?, entity.number(51)?);
    let sweep = (end - start).rem_euclid(360.0);
    // Angles that are a turn apart in decimal need not be so in binary.
    let is_full = (end - start).abs() > 180.0 && sweep.min(360.0 - sweep) <= 1e-9;
    let start = start.rem_euclid(360.0).to_radians();
    match sweep {
        _ if is_full => Nurbs::unit_arc(start, TAU),
        0.0 => Nurbs::line([start.cos(), start.sin()], [start.cos(), start.sin()]),
        _ => Nurbs::unit_arc(start, sweep.to_radians()),
    }
}

/// The closed and periodic flags are unreliable, so they count only where the knots do not decide.
fn spline(entity: Record, frame: &Frame, flat: &mut Flattened) -> Result<()> {
    let (controls, closed) = (entity.points(10, 30)?, entity.flags()? & 3 != 0);
    if controls.is_empty() {
        let fits = entity.points(11, 31)?;
        ensure!(!fits.is_empty(), File, "it has neither control points nor fit points");
        flat.project(frame, &fits);
        let tangent = |code: i16| {
            Ok(Some(entity.point_or(code, [0.0; 3])?)
                .map(|[x, y, _]| Complex::new(x, y))
                .filter(|z| *z != Complex::ZERO))
        };
        let tangents: [Result<_>; 2] = [tangent(12), tangent(13)];
        let [start, finish] = tangents;
        let mut points: Vec<Complex> = fits.iter().map(|&[x, y, _]| Complex::new(x, y)).collect();
        let extent = Bounds::of(points.iter().copied()).diagonal();
        let is_level = fits.iter().all(|fit| (fit[2] - fits[0][2]).abs() <= 1e-6 * extent);
        ensure!(is_level, Geometry, "the drawing is not flat: its fit points differ in z");
        // Given tangents hold at the seam too, where they may make a corner.
        let (start, finish) = (start?, finish?);
        let is_periodic = closed && start.or(finish).is_none();
        points.extend((closed && !is_periodic).then_some(points[0]));
        return flat.add(
            &frame.moved_to([0.0, 0.0, fits[0][2]]),
            interpolate(&points, is_periodic, [start, finish])?,
        );
    }
    let (degree, mut knots, weights) =
        (entity.number_or(71, 3.0)? as usize, entity.numbers(40)?, entity.numbers(41)?);
    let (points, weights) =
        (flat.project(frame, &controls), Some(&weights[..]).filter(|weights| !weights.is_empty()));
    let rounding = 1e-10 * knots.iter().fold(0.0, |most, knot| knot.abs().max(most));
    for index in 1..knots.len() {
        if (0.0..=rounding).contains(&(knots[index - 1] - knots[index])) {
            knots[index] = knots[index - 1];
        }
    }
    // At degree 2, one period has as many knots as a curve without its outer two, which closes by its own points.
    let is_period = closed
        && knots.len() == points.len() + 1
        && (degree != 2 || (knots[0] != knots[1] && !points.ends_with(&points[..points.len().min(2)])));
    let build = if is_period { Nurbs::periodic } else { Nurbs::new };
    flat.curves.push(build(degree, &points, weights, &knots)?);
    Ok(())
}
