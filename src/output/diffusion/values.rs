//! The solution at points: on the faces of edges, and anywhere in the plane.
//!
//! On a face the traces and fluxes give it. On a slit it is the layers' principal value, plus or minus half their jump.

use std::f64::consts::PI;

use super::mosaic::{Mosaic, Tile};
use crate::base::{Complex, Job, Result, dot};
use crate::geometry::Position;
use crate::output::boundary::{FaceValue, SMOOTH_ANGLE, coordinate};
use crate::output::located::{Located, on_slits};
use crate::output::potential::UNDEFINED;
use crate::panel::Foot;
use crate::physics::diffusion::Rim;
use crate::quadrature::legendre;
use crate::spline::End;

impl Mosaic {
    /// u_p and its gradient.
    fn particular(&self, rim: Rim, point: Complex) -> (f64, Complex) {
        if self.drive.has_sources { rim.zone.particular(point) } else { Default::default() }
    }

    /// The values on both faces at some positions. A face in a void has none.
    pub fn on_faces(&self, job: &Job, positions: &[Position]) -> Result<Vec<[Option<FaceValue>; 2]>> {
        let structure = self.structure();
        let space = &self.rims.numbering.space;
        let slits = on_slits(structure, positions, |own| {
            self.rims.locate(own, 0).map(|(rim, foot)| (rim.index, foot))
        });
        let mut principals = vec![[Complex::ZERO; 2]; positions.len()];
        for (zone, (indices, feet)) in slits {
            let rim = self.rims.rim(zone);
            let inside = Vec::from_iter(feet.iter().map(|&foot| rim.panels.off_vertex(space, foot)));
            for (kind, feet) in [feet, inside].into_iter().enumerate() {
                let values = self.tiles[zone].field(job, rim, kind == 1)?.at_feet(job, &feet)?;
                indices.iter().zip(values).for_each(|(&index, value)| principals[index][kind] = value);
            }
        }
        job.map(positions.len(), 1024, |index| {
            let edge = structure.outline().spans[positions[index].0].curve;
            let on = |face: usize| {
                self.rims
                    .locate(positions[index], face)
                    .map(|(rim, foot)| self.on_face(rim, (foot, face), principals[index]))
            };
            let faces = [0, 1].map(on);
            [0, 1].map(|face| {
                let (from, sign) = structure.telling_face(edge, face);
                Some(FaceValue { flux: sign * faces[from]?.flux, ..faces[face]? })
            })
        })
    }

    /// `principal` has the layers' potential and gradient, if the face is on a slit.
    fn on_face(&self, rim: Rim, (foot, face): (Foot, usize), principal: [Complex; 2]) -> FaceValue {
        let tile @ Tile { traces, flux, constant, .. } = &self.tiles[rim.index];
        let role = rim.role(foot.0);
        let sign = rim.signs(foot.0)[face];
        let outline = self.structure().outline();
        let panel = &rim.panels[foot.0];
        let (particular, lean) =
            self.particular(rim, outline.point((panel.span, panel.position(foot.1, foot.2))));
        let u = match role.is_slit() && !role.is_conductor() {
            true => {
                principal[0].re
                    + constant
                    + particular
                    + 0.5 * sign * traces.jump.value(foot.0, coordinate(foot))
            }
            false => traces.faces[face].value(foot.0, coordinate(foot)),
        };

        let foot = rim.panels.off_vertex(&self.rims.numbering.space, foot);
        let t = coordinate(foot);
        let (tangent, speed) = rim.panels.frame(foot);
        let slope = legendre::evaluate(&rim.panels[foot.0].slope(&traces.jump[foot.0]), t);
        let step = tangent * Complex::new(slope, -flux.value(foot.0, t)) / speed;
        let mapped = if role.is_slit() { principal[1] + step * (0.5 * sign) } else { step };
        let mut gradient = rim.zone.map.apply(mapped) + lean;
        let along = rim.zone.map.inverse().apply(tangent);
        let normal = along * Complex::new(0.0, -sign) / along.norm();
        let polarisation = if self.drive.has_sources { rim.zone.polarisation } else { Complex::ZERO };
        let mut flux = dot(rim.zone.current(gradient) - polarisation, normal);
        if self.rims.model.prescribes_flux(rim.edge(foot.0)) {
            let asked = legendre::evaluate(&rim.asked_flux(traces, tile.data(), foot.0, face), t);
            gradient += normal * ((asked - flux) / dot(normal, rim.zone.current(normal)));
            flux = asked;
        }
        FaceValue { u: u + traces.offset, flux, gradient }
    }

    /// The potential as real numbers, or the gradient. On an edge it is the mean of the faces.
    pub fn evaluate(&self, job: &Job, points: &[Complex], is_gradient: bool) -> Result<Vec<Complex>> {
        let structure = self.structure();
        let outline = structure.outline();
        job.context.check_memory(100 * points.len(), "the values at the points")?;
        let mut values = vec![UNDEFINED; points.len()];
        let frame = |zone: usize| (&**self.rims.rim(zone).panels, structure.zones[zone].map);
        let Located { beyond, on_edges } =
            Located::new(job, structure, points, frame, |zone, indices, tree| {
                let rim = self.rims.rim(zone);
                for (&index, layers) in
                    indices.iter().zip(self.tiles[zone].field(job, rim, is_gradient)?.at_points(job, tree)?)
                {
                    values[index] = self.finish(rim, points[index], layers, is_gradient);
                }
                Ok(())
            })?;
        for (index, zone) in beyond {
            values[index] = self.finish(self.rims.rim(zone), points[index], Complex::ZERO, is_gradient);
        }
        let (indices, positions): (Vec<usize>, Vec<Position>) = on_edges.into_iter().unzip();
        for ((index, &(span, at)), faces) in
            indices.into_iter().zip(&positions).zip(self.on_faces(job, &positions)?)
        {
            let end: (usize, End) = (span, at.from);
            let is_corner = at.distance == 0.0
                && (outline.vertices.at(end).len() != 2
                    || (outline.wedge(end, 1.0).angle - PI).abs() > SMOOTH_ANGLE);
            let mean = FaceValue::of_both(faces);
            values[index] = if !is_gradient {
                mean.u.into()
            } else if is_corner {
                UNDEFINED
            } else {
                mean.gradient
            };
        }
        Ok(values)
    }

    /// u or its gradient at a point of a zone, from that of the `layers`.
    fn finish(&self, rim: Rim, point: Complex, layers: Complex, is_gradient: bool) -> Complex {
        let tile = &self.tiles[rim.index];
        let (value, gradient) = match point.is_finite() {
            _ if !tile.data().has_particular => Default::default(),
            true => self.particular(rim, point),
            false => (f64::NAN, rim.zone.applied_field),
        };
        if is_gradient {
            rim.zone.map.apply(layers) + gradient
        } else {
            (layers.re + tile.constant + value + tile.traces.offset).into()
        }
    }
}
