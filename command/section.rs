//! The cross-section of a case: its curves arranged, and the regions and curves that its places name.

use std::collections::{BTreeSet, HashMap};
use std::f64::consts::TAU;

use igabem::{Context, Edge, FlawKind, Geometry, Notice, Nurbs, Sketch};

use crate::case::{Case, Drawing, Length, Located, Place, Point, Shape};
use crate::failure::{Failure, Result, at, require, suggestion};

pub struct Section {
    pub geometry: Geometry,
    pub edges: Vec<Edge>,
    pub notices: Vec<Notice>,
    /// The length of its unit, if that is known.
    pub metres: Option<f64>,
}

fn add_shape(sketch: &mut Sketch, shape: &Shape) -> Result<()> {
    let Shape { layer, polyline, polygon, bulges, rectangle, circle, arc, ellipse, spline } = shape;
    let corners = rectangle.map(|[x0, y0, x1, y1]| vec![[x0, y0], [x1, y0], [x1, y1], [x0, y1]]);
    let paths = Vec::from_iter([polyline, polygon, &corners].into_iter().flatten());
    let curves = [
        circle.map(|[x, y, radius]| Nurbs::arc([x, y], radius, 0.0, TAU)),
        arc.map(|[x, y, radius, start, sweep]| {
            Nurbs::arc([x, y], radius, start.to_radians(), sweep.to_radians())
        }),
        ellipse.map(|[x, y, major_x, major_y, ratio]| {
            Nurbs::ellipse([x, y], [major_x, major_y], ratio, 0.0, TAU)
        }),
        spline.as_ref().map(|own| Nurbs::new(own.degree, &own.points, own.weights.as_deref(), &own.knots)),
    ];
    let curves = Vec::from_iter(curves.into_iter().flatten());
    require!(
        paths.len() + curves.len() == 1,
        "a shape takes one of polyline, polygon, rectangle, circle, arc, ellipse and spline"
    );
    require!(bulges.is_none() || curves.is_empty(), "only a polyline, a polygon or a rectangle takes bulges");
    sketch.set_layer(layer);
    for points in paths {
        sketch.add_polyline(points, bulges.as_deref(), polyline.is_none())?;
    }
    for curve in curves {
        sketch.add(curve?)?;
    }
    Ok(())
}

fn add_drawing(sketch: &mut Sketch, drawing: &Drawing) -> Result<()> {
    sketch.set_hatch_curves(drawing.hatch_curves.unwrap_or(true));
    let Some(layers) = &drawing.layers else { return Ok(sketch.read_dxf(&drawing.file, None)?) };
    let names = Vec::from_iter(layers.iter().map(|name| name.as_str()));
    sketch.read_dxf(&drawing.file, Some(&names)).map_err(|error| {
        // The library quotes the wrong name, and then the valid ones.
        let message = error.to_string();
        let Some((head, valid)) = message.split_once("those with visible curves are") else {
            return error.into();
        };
        let wrong = layers
            .iter()
            .find(|name| head.contains(&format!("layer {:?}", name.value)))
            .unwrap_or(&layers[0]);
        Failure::input(format!(
            "{}: {message}{}",
            wrong.origin,
            suggestion(wrong, valid.split('"').skip(1).step_by(2))
        ))
    })
}

/// A point to six digits.
pub fn name_point(point: Point) -> String {
    let [x, y] = point.map(|own| crate::report::rounded(own, 6));
    format!("({x}, {y})")
}

impl Section {
    pub fn new(case: &Case, threads: usize) -> Result<Self> {
        let mut sketch = Sketch::new();
        case.drawing.iter().try_for_each(|drawing| add_drawing(&mut sketch, drawing))?;
        case.shapes.iter().try_for_each(|shape| at(&shape.origin, || add_shape(&mut sketch, shape)))?;
        let geometry = Geometry::arrange(&Context::new(threads, 0)?, &sketch, case.gap)?;
        Ok(Self {
            edges: (0..geometry.edge_count())
                .map(|edge| geometry.edge(edge))
                .collect::<igabem::Result<_>>()?,
            notices: sketch.notices().to_vec(),
            metres: case.unit.map(Length::metres).or(sketch.unit().metres()),
            geometry,
        })
    }

    pub fn metres(&self) -> Result<f64> {
        self.metres.ok_or_else(|| {
            Failure::input("this depends on the unit of length, which the drawing lacks: give --unit")
        })
    }

    fn no_layer(&self, name: &str) -> Failure {
        Failure::input(format!("there is no layer {name:?}{}", suggestion(name, self.geometry.layer_names())))
    }

    /// Without a place, all bounded ones.
    pub fn regions(&self, place: Option<&Located<Place>>) -> Result<Vec<usize>> {
        let geometry = &self.geometry;
        let Some(place) = place else { return Ok((1..geometry.region_count()).collect()) };
        at(&place.origin, || match &place.value {
            Place::Layer(name) => {
                let regions = geometry.regions_on_layers(&[name]).map_err(|error| match error {
                    igabem::Error::Argument(_) => self.no_layer(name),
                    other => other.into(),
                })?;
                require!(!regions.is_empty(), "layer {name:?} encloses no region{}", self.likely_leak());
                Ok(regions)
            }
            &Place::Number(region) => Ok(geometry.region(region).map(|_| vec![region])?),
            &Place::At(point) | &Place::Around { around: point } => {
                let region = geometry.region_at(point)?;
                require!(
                    region > 0,
                    "{} is in no closed region; the outside is number 0{}",
                    name_point(point),
                    self.likely_leak()
                );
                Ok(vec![region])
            }
        })
    }

    fn likely_leak(&self) -> String {
        let flaws = self.geometry.flaws();
        let first = flaws.first().filter(|flaw| flaw.kind == FlawKind::LooseEnd);
        first.map_or_else(String::new, |end| {
            format!("; a loose end at {} leaves a gap of {:.2e}", name_point(end.xy), end.width)
        })
    }

    pub fn curves(&self, place: &Located<Place>) -> Result<Vec<usize>> {
        let geometry = &self.geometry;
        at(&place.origin, || match &place.value {
            Place::Layer(name) => geometry.curves_on_layers(&[name]).map_err(|_| self.no_layer(name)),
            &Place::Number(curve) => Ok(geometry.parameter_range(curve).map(|_| vec![curve])?),
            &Place::At(point) => Ok(vec![geometry.nearest(point)?.curve]),
            &Place::Around { around } => {
                let region = geometry.region_at(around)?;
                let (rim, others): (Vec<&Edge>, _) =
                    self.edges.iter().partition(|edge| edge.regions.contains(&region));
                let leaving = BTreeSet::from_iter(others.into_iter().flat_map(curves_of));
                let mut curves = BTreeSet::new();
                for edge in rim {
                    let own = curves_of(edge).find(|curve| !leaving.contains(curve));
                    require!(
                        own.is_some(),
                        "the region's side from {} is only part of a curve",
                        name_point(edge.ends[0])
                    );
                    curves.extend(own);
                }
                Ok(curves.into_iter().collect())
            }
        })
    }

    /// The edges along which any of some curves run.
    pub fn edges_of(&self, curves: &[usize]) -> BTreeSet<usize> {
        let curves = BTreeSet::from_iter(curves);
        (0..self.edges.len())
            .filter(|&edge| curves_of(&self.edges[edge]).any(|own| curves.contains(&own)))
            .collect()
    }

    /// Some curves in sets that touch, in the order of their first ones.
    pub fn pieces(&self, curves: &[usize]) -> Vec<Vec<usize>> {
        let mut left = BTreeSet::from_iter(curves.iter().copied());
        let mut meeting: HashMap<[u64; 2], Vec<usize>> = HashMap::new();
        let mut vertices: HashMap<usize, Vec<[u64; 2]>> = HashMap::new();
        for edge in &self.edges {
            for curve in curves_of(edge).filter(|curve| left.contains(curve)) {
                let ends = edge.ends.map(|end| end.map(|x| (x + 0.0).to_bits()));
                ends.iter().for_each(|&end| meeting.entry(end).or_default().push(curve));
                vertices.entry(curve).or_default().extend(ends);
            }
        }
        left.retain(|curve| vertices.contains_key(curve));
        let mut pieces = Vec::new();
        while let Some(first) = left.pop_first() {
            let mut piece = vec![first];
            let mut next = 0;
            while let Some(curve) = piece.get(next) {
                let touching = vertices[curve].iter().filter_map(|vertex| meeting.remove(vertex)).flatten();
                piece.extend(touching.filter(|other| left.remove(other)));
                next += 1;
            }
            pieces.push(piece);
        }
        pieces
    }

    /// The point in the middle of a curve's parameter.
    pub fn middle(&self, curve: usize) -> Result<(f64, Point)> {
        let [start, finish] = self.geometry.parameter_range(curve)?;
        let parameter = 0.5 * (start + finish);
        Ok((parameter, self.geometry.point(curve, parameter)?.xy))
    }
}

pub fn curves_of(edge: &Edge) -> impl Iterator<Item = usize> {
    edge.passages.iter().map(|passage| passage.curve)
}
