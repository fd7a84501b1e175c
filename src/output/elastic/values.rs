//! The displacement and the stress at points: on the faces of edges, and anywhere in the plane.
//!
//! On a face the traction and the strain along it give the stress. On a slit those are the layers' principal values, plus or
//! minus half their jump.

use super::deformation::Deformation;
use crate::base::{Complex, Job, Result, cross, dot};
use crate::geometry::{Position, SpanEnd};
use crate::output::boundary::coordinate;
use crate::output::located::{Located, on_slits};
use crate::output::potential::UNDEFINED;
use crate::panel::PlaneMap;
use crate::physics::elastic::Rim;
use crate::problem::elastic::{KINK, REGULAR, Stress};
use crate::problem::zoning::{Bond, OUTWARD};
use crate::spline::Cell;

/// The solution at one point.
#[derive(Clone, Copy)]
pub(crate) struct State {
    pub displacement: Complex,
    pub stress: Stress,
}

const NO_STRESS: Stress = Stress { mean: f64::NAN, deviator: UNDEFINED };

impl State {
    pub const VOID: Self = Self { displacement: UNDEFINED, stress: NO_STRESS };

    /// The mean of those that there are.
    pub fn mean(all: impl IntoIterator<Item = Self>) -> Self {
        let add = |(sum, count): (Self, f64), own: Self| {
            (
                Self { displacement: sum.displacement + own.displacement, stress: sum.stress + own.stress },
                count + 1.0,
            )
        };
        let (sum, count) =
            all.into_iter().fold((Self { displacement: Complex::ZERO, stress: Stress::default() }, 0.0), add);
        Self { displacement: sum.displacement / count, stress: sum.stress * count.recip() }
    }
}

/// The layers' displacement and poles.
type Principal = (Complex, [Complex; 2]);

impl Deformation {
    /// The solution at a point of a zone, from that of v there.
    fn complete(&self, rim: Rim, point: Complex, own: State) -> State {
        let tile = &self.tiles[rim.index];
        let (displacement, stress) = rim.zone.particular(point);
        State {
            displacement: own.displacement + displacement + tile.motion.at(point),
            stress: own.stress + stress + Stress { mean: tile.tension, deviator: Complex::ZERO },
        }
    }

    /// The solution on both faces at some positions. A face in a void has none.
    pub fn on_faces(&self, job: &Job, positions: &[Position]) -> Result<Vec<[Option<State>; 2]>> {
        let slits = on_slits(self.zoning(), positions, |own| {
            self.rims.locate(own, 0).map(|(rim, foot)| (rim.index, foot))
        });
        let mut principals = vec![Principal::default(); positions.len()];
        for (zone, (indices, feet)) in slits {
            let (rim, tile) = (self.rims.rim(zone), &self.tiles[zone]);
            let inside =
                Vec::from_iter(feet.iter().map(|&foot| rim.panels.off_vertex(self.rims.space(), foot)));
            let shifts = tile.layers(job, rim)?.sum(|field| field.at_feet(job, &feet))?;
            let found = shifts.into_iter().zip(tile.poles(job, rim)?.at_feet(job, &inside)?);
            indices.into_iter().zip(found).for_each(|(index, own)| principals[index] = own);
        }
        job.map(positions.len(), 256, |index| {
            [0, 1].map(|face| self.on_face(positions[index], face, principals[index]))
        })
    }

    fn on_face(&self, position: Position, face: usize, (shift, poles): Principal) -> Option<State> {
        let (rim, foot @ (index, ..)) = self.rims.locate(position, face)?;
        let (tile, role, panel) = (&self.tiles[rim.index], rim.role(index), &rim.panels[index]);
        let half = 0.5 * OUTWARD[face] * panel.side;
        let own = tile.trace[index].value(coordinate(foot));
        let displacement = if role.is_crack() { shift + tile.constant + half * own } else { own };

        let foot @ (index, ..) = rim.panels.off_vertex(self.rims.space(), foot);
        let (t, (tangent, speed)) = (coordinate(foot), rim.panels.frame(foot));
        let mut slope = tile.trace[index].map(|series| panel.slope(series)).value(t) / speed;
        let mut traction = tile.traction[index].value(t) * (rim.zone.modulus / speed);
        if role.is_slit() {
            let [mean_slope, mean_traction] = rim.kernel().along(poles, tangent);
            slope = if role.is_crack() { mean_slope + half * slope } else { slope };
            traction = mean_traction + half * traction;
        }
        let point = self.zoning().outline().point((panel.span, rim.panels[index].position(foot.1, foot.2)));
        let normal = tangent * -Complex::I;
        let asked = || {
            self.rims.model.data.traction_at(position, normal * panel.side) * panel.side
                - rim.zone.particular(point).1.traction(normal)
        };
        match role.bond {
            Bond::Natural(_) => traction = asked(),
            Bond::Sliding => traction += tangent * dot(tangent, asked() - traction),
            _ => {}
        }
        let stress = rim.zone.on_face(normal, traction, dot(tangent, slope));
        Some(self.complete(rim, self.zoning().outline().point(position), State { displacement, stress }))
    }

    /// The mean over all faces that meet at a vertex. At a corner the stress is NaN, unless the loads tell it or a sliding edge
    /// mirrors it.
    fn at_vertex(&self, job: &Job, vertex: SpanEnd) -> Result<State> {
        let (model, outline) = (&self.rims.model, self.zoning().outline());
        let ends = outline.vertices.at(vertex);
        let positions = Vec::from_iter(ends.iter().map(|&(span, end)| (span, Cell::SPAN.end(end))));
        let own = State::mean(self.on_faces(job, &positions)?.into_iter().flatten().flatten());
        let walls =
            Vec::from_iter(ends.iter().filter(|end| self.zoning().of_span(end.0).bond != Bond::Interface));
        let exponent =
            ends.iter().map(|&(span, end)| model.exponents[span][end as usize].re).fold(REGULAR, f64::min);
        let stress = match walls[..] {
            [&first, &second] if exponent >= 1.0 => {
                let [[m, f], [n, g]] = [first, second].map(|end| model.data.load_at(outline, end));
                let bonds = [first, second].map(|end| self.zoning().of_span(end.0).bond);
                let determinant = m * n.conj() - n * m.conj();
                if ends.len() == 2 && bonds == [Bond::Natural(0.0); 2] && cross(m, n).abs() > KINK.sqrt() {
                    Stress {
                        mean: ((f * n.conj() - g * m.conj()) / determinant).re,
                        deviator: (g * m - f * n) / determinant,
                    }
                } else if exponent == REGULAR && (cross(m, n).abs() < KINK || bonds.contains(&Bond::Sliding))
                {
                    own.stress
                } else {
                    NO_STRESS
                }
            }
            [] if exponent == REGULAR => own.stress,
            _ => NO_STRESS,
        };
        Ok(State { stress, ..own })
    }

    /// The solution at some points. On an edge it is the mean of the faces. What is not `wanted`, of the displacement and
    /// the stress, may be anything.
    pub fn evaluate(&self, job: &Job, points: &[Complex], wanted: [bool; 2]) -> Result<Vec<State>> {
        job.context.check_memory(200 * points.len(), "the values at the points")?;
        let mut values = vec![State::VOID; points.len()];
        let frame = |zone: usize| (&*self.rims.rim(zone).functions().panels, PlaneMap::IDENTITY);
        let located = Located::new(job, self.zoning(), points, frame, |zone, indices, tree| {
            let (rim, tile) = (self.rims.rim(zone), &self.tiles[zone]);
            let shifts = if wanted[0] {
                tile.layers(job, rim)?.sum(|field| field.at_points(job, tree))?
            } else {
                Vec::new()
            };
            let poles = if wanted[1] { tile.poles(job, rim)?.at_points(job, tree)? } else { Vec::new() };
            for (rank, &index) in indices.iter().enumerate() {
                let (mean, deviator) = rim.kernel().stress(poles.get(rank).copied().unwrap_or_default());
                let displacement = shifts.get(rank).copied().unwrap_or_default() + tile.constant;
                values[index] = self.complete(
                    rim,
                    points[index],
                    State { displacement, stress: Stress { mean, deviator } },
                );
            }
            Ok(())
        })?;
        for (index, zone) in located.beyond {
            let (rim, tile) = (self.rims.rim(zone), &self.tiles[zone]);
            let grown =
                if rim.zone.has_particular() { rim.zone.particular(points[index]).0 } else { Complex::ZERO };
            values[index] = State {
                displacement: tile.constant + tile.motion.at(Complex::ZERO) + grown,
                stress: rim.zone.uniform,
            };
        }
        let (indices, positions): (Vec<usize>, Vec<Position>) = located.on_edges.into_iter().unzip();
        for ((index, &(span, at)), faces) in
            indices.into_iter().zip(&positions).zip(self.on_faces(job, &positions)?)
        {
            values[index] = if at.distance == 0.0 {
                self.at_vertex(job, (span, at.from))?
            } else {
                State::mean(faces.into_iter().flatten())
            };
        }
        Ok(values)
    }
}
