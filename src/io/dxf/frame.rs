//! Affine maps of space, which take an entity's or a block's coordinates to the drawing's.

pub(super) type Vector = [f64; 3];

/// An affine map of space.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub axes: [Vector; 3],
    pub origin: Vector,
}

pub(super) fn cross(a: Vector, b: Vector) -> Vector {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

fn unit(vector: Vector) -> Vector {
    let length = vector[0].hypot(vector[1]).hypot(vector[2]);
    vector.map(|x| x / length)
}

impl Frame {
    pub const WORLD: Self =
        Self { axes: [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]], origin: [0.0; 3] };

    /// The coordinates of an entity with this normal, by the format's "arbitrary axis algorithm".
    pub fn facing(extrusion: Vector) -> Self {
        let normal = if extrusion == [0.0; 3] { [0.0, 0.0, 1.0] } else { unit(extrusion) };
        let near_pole = normal[0].abs().max(normal[1].abs()) < 1.0 / 64.0;
        let first = unit(cross(Self::WORLD.axes[if near_pole { 1 } else { 2 }], normal));
        Self { axes: [first, cross(normal, first), normal], origin: [0.0; 3] }
    }

    /// A stretch along each axis.
    pub fn scaling(scales: Vector) -> Self {
        Self { axes: [0, 1, 2].map(|k| Self::WORLD.axes[k].map(|x| scales[k] * x)), origin: [0.0; 3] }
    }

    fn vector(&self, vector: Vector) -> Vector {
        [0, 1, 2].map(|k| (0..3).map(|axis| self.axes[axis][k] * vector[axis]).sum())
    }

    pub fn point(&self, point: Vector) -> Vector {
        let step = self.vector(point);
        [0, 1, 2].map(|k| self.origin[k] + step[k])
    }

    /// This map after another.
    pub fn after(&self, inner: Self) -> Self {
        Self { axes: inner.axes.map(|axis| self.vector(axis)), origin: self.point(inner.origin) }
    }

    /// The same axes, from one of its points.
    pub fn moved_to(&self, point: Vector) -> Self {
        Self { origin: self.point(point), ..*self }
    }
}
