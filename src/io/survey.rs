//! A solution sampled for display: along its curves, and on triangles that follow them.
//!
//! Each curve becomes a polygon. A square lattice fills the view, and a constrained Delaunay triangulation joins the
//! two without crossing a polygon. The triangles on the wrong side of the boundary are dropped.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use spade::{ConstrainedDelaunayTriangulation, InsertionError, Point2, Triangulation, mitigate_underflow};

use crate::base::{Bounds, Complex, Error, Forest, Job, Result, cross};
use crate::geometry::Position;
use crate::output::elastic::{Deformation, State};
use crate::output::{Answer, FaceValue, Solution};

/// An unbounded domain is shown this share of the curves' extent beyond them.
const MARGIN: f64 = 0.3;

/// Where the field has two sides, a sample on a curve is moved this share of the way to a triangle's centre.
const NUDGE: f64 = 1e-4;

/// A polygon strays from its curve by at most this share of the lattice's spacing, which is too little to see.
const MAX_SAG: f64 = 0.02;

/// Its sides are at most so many spacings long, so that it marks each lattice point that it would crowd.
const MAX_SIDE: f64 = 0.7;

/// A generous bound for a sample with its two triangles, its share of the triangulation, and its text in a file.
const BYTES_PER_SAMPLE: usize = 1000;

/// The solution at one point. A solid has von Mises's stress as u and a fluid its speed, and both have the displacement as the
/// gradient.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    /// In the library's coordinates.
    pub point: Complex,
    pub u: f64,
    pub gradient: Complex,
    /// NaN off the boundary.
    pub flux: f64,
    /// xx, yy, xy and zz.
    pub stress: [f64; 4],
}

impl Sample {
    fn new(point: Complex, FaceValue { u, flux, gradient }: FaceValue) -> Self {
        Self { point, u, gradient, flux, stress: [f64::NAN; 4] }
    }

    fn unknown(point: Complex) -> Self {
        Self::new(point, FaceValue::of_both([None; 2]))
    }

    /// With the first of some `zones` that there is.
    fn of_state(solution: &Deformation, point: Complex, state: State, zones: [Option<usize>; 2]) -> Self {
        let Some(zone) = zones[0].or(zones[1]).map(|zone| &solution.zoning().zones[zone]) else {
            return Self::unknown(point);
        };
        let ([xx, yy, xy], gradient) = (state.stress.components(), state.displacement);
        let u = if solution.rims.model.is_fluid { gradient.norm() } else { zone.von_mises(state.stress) };
        Self { point, u, gradient, flux: f64::NAN, stress: [xx, yy, xy, zone.across(state.stress)] }
    }
}

fn on_edges(job: &Job, solution: &Solution, places: &[Position]) -> Result<Vec<Sample>> {
    let point = |&place: &Position| solution.space().geometry().outline().point(place);
    let Answer::Elastic(own) = &solution.answer else {
        return Ok(places
            .iter()
            .map(point)
            .zip(solution.on_edges(job, places)?)
            .map(|(point, own)| Sample::new(point, own))
            .collect());
    };
    let sample = |(place, faces): (&Position, [Option<State>; 2])| {
        Sample::of_state(
            own,
            point(place),
            State::mean(faces.into_iter().flatten()),
            own.zoning().of_span(place.0).zones,
        )
    };
    Ok(places.iter().zip(own.on_faces(job, places)?).map(sample).collect())
}

fn at_points(solution: &Solution, points: &[Complex]) -> Result<Vec<Sample>> {
    let (job, geometry) = (&solution.job(), solution.space().geometry());
    if let Answer::Elastic(own) = &solution.answer {
        let states = own.evaluate(job, points, [true; 2])?;
        let zone = |point: Complex| own.zoning().zone_of[geometry.regions().at(geometry.outline(), point)];
        return job.map(points.len(), 1024, |index| {
            Sample::of_state(own, points[index], states[index], [zone(points[index]), None])
        });
    }
    let xy = Vec::from_iter(points.iter().map(|&point| geometry.outline().xy(point)));
    let (mut u, mut gradient) = (vec![0.0; xy.len()], vec![[0.0; 2]; xy.len()]);
    solution.potential(&xy, Some(&mut u), Some(&mut gradient))?;
    let sample = |((&point, u), [x, y]): ((&Complex, f64), [f64; 2])| {
        Sample::new(point, FaceValue { u, flux: f64::NAN, gradient: Complex::new(x, y) })
    };
    Ok(points.iter().zip(u).zip(gradient).map(sample).collect())
}

/// The samples, and the polygons and triangles that join them.
pub(super) struct Survey {
    /// The view.
    pub bounds: Bounds,
    /// Those on the curves come first.
    pub samples: Vec<Sample>,
    /// The samples along each curve.
    pub curves: Vec<Range<usize>>,
    /// Anticlockwise.
    pub triangles: Vec<[usize; 3]>,
    /// The region of each.
    pub regions: Vec<usize>,
}

impl Survey {
    /// About `resolution` triangles lie along the longer side of the view.
    pub fn new(solution: &Solution, resolution: usize) -> Result<Self> {
        let job = solution.job();
        let geometry = solution.space().geometry();
        let outline = geometry.outline();
        let has_field = solution.has_field();
        let extent = |bounds: Bounds| bounds.size().re.max(bounds.size().im);
        let margin = if has_field[0] { MARGIN * extent(outline.bounds) } else { 0.0 };
        let bounds = outline.bounds.widened(margin);
        let spacing = extent(bounds) / resolution as f64;
        let boundary_points = geometry.length() / spacing + outline.spans.len() as f64;
        let most_samples = resolution * resolution + 2 * boundary_points as usize;
        job.context.check_memory(BYTES_PER_SAMPLE * most_samples, "the picture")?;

        let mut places = Vec::new();
        let mut curves = Vec::new();
        for curve in 0..outline.curves.len() {
            let first = places.len();
            if geometry.regions().beside[curve].iter().any(|&region| has_field[region]) {
                places.extend(outline.polygon(curve, MAX_SAG * spacing, MAX_SIDE * spacing));
            }
            curves.push(first..places.len());
        }
        let samples = on_edges(&job, solution, &places)?;
        let mut survey = Self { bounds, samples, curves, triangles: Vec::new(), regions: Vec::new() };
        survey.triangulate(spacing)?;
        let regions = geometry.regions();
        let two_sided = |sample: usize| {
            regions.beside[outline.spans[places[sample].0].curve].iter().all(|&region| has_field[region])
        };
        let found = job.map(survey.triangles.len(), 1024, |index| {
            regions.at(outline, survey.centre(&survey.triangles[index]))
        })?;
        (survey.triangles, survey.regions) =
            survey.triangles.iter().zip(found).filter(|&(_, region)| has_field[region]).unzip();
        survey.evaluate(solution, places.len(), two_sided)?;
        Ok(survey)
    }

    /// Adds a lattice of samples without values, and joins all samples by triangles that no curve crosses.
    fn triangulate(&mut self, spacing: f64) -> Result<()> {
        let low = self.bounds.low;
        let size = self.bounds.size();
        let cells = [size.re, size.im].map(|length| (length / spacing).round().max(1.0));
        let node = |point: Complex| {
            [(point - low).re / size.re * cells[0], (point - low).im / size.im * cells[1]]
                .map(|x| x.round() as i64)
        };
        let crowded: HashSet<[i64; 2]> = self.samples.iter().map(|sample| node(sample.point)).collect();
        for (i, j) in (0..=cells[1] as i64).flat_map(|j| (0..=cells[0] as i64).map(move |i| (i, j))) {
            let point = low + Complex::new(size.re * i as f64 / cells[0], size.im * j as f64 / cells[1]);
            self.samples.extend((!crowded.contains(&[i, j])).then(|| Sample::unknown(point)));
        }

        let on_curves = self.curves.last().map_or(0, |last| last.end);
        let scaled = |sample: &Sample| {
            let at = (sample.point - low) / spacing;
            mitigate_underflow(Point2::new(at.re, at.im))
        };
        let refused = |why: InsertionError| Error::Internal(why.to_string());
        let lattice = self.samples[on_curves..].iter().map(scaled).collect();
        let mut mesh = ConstrainedDelaunayTriangulation::<Point2<f64>>::bulk_load_cdt(lattice, Vec::new())
            .map_err(refused)?;
        // The first sample at each vertex, and the vertex of each on a curve. Where curves meet, samples share one.
        let mut samples_at = Vec::from_iter(on_curves..self.samples.len());
        let mut vertices = Vec::new();
        for (index, sample) in self.samples[..on_curves].iter().enumerate() {
            vertices.push(mesh.insert(scaled(sample)).map_err(refused)?);
            samples_at.resize(mesh.num_vertices(), index);
        }
        for side in self.curves.iter().flat_map(|samples| vertices[samples.clone()].windows(2)) {
            // The polygons of curves that nearly touch may cross, and then one gives way.
            if let [from, to] = *side
                && from != to
            {
                mesh.try_add_constraint(from, to);
            }
        }
        self.triangles =
            mesh.inner_faces().map(|face| face.vertices().map(|vertex| samples_at[vertex.index()])).collect();
        // Rounding leaves slivers along straight sides.
        let point = |sample: usize| self.samples[sample].point;
        self.triangles.retain(|&[a, b, c]| {
            let [first, second] = [b, c].map(|other| point(other) - point(a));
            cross(first, second) > 1e-9 * first.norm_sqr().max(second.norm_sqr())
        });
        Ok(())
    }

    fn centre(&self, triangle: &[usize; 3]) -> Complex {
        triangle.iter().map(|&corner| self.samples[corner].point).sum::<Complex>() / 3.0
    }

    /// Joins the corners, three for each triangle, that lie at one sample with no curve between them. Samples from `first` on
    /// are on no curve.
    fn fans(&self, first: usize) -> Forest {
        let mut fans = Forest::new(3 * self.triangles.len());
        let mut sides = HashMap::new();
        for (index, triangle) in self.triangles.iter().enumerate() {
            for (from, to) in [(0, 1), (1, 2), (2, 0), (1, 0), (2, 1), (0, 2)] {
                if triangle[from] < first && triangle[to] >= first {
                    let corner = 3 * index + from;
                    fans.join(corner, *sides.entry([triangle[from], triangle[to]]).or_insert(corner));
                }
            }
        }
        fans
    }

    /// Keeps of the samples from `first` on those that a triangle uses, and gives them their values. At a
    /// `two_sided` sample of a curve, each fan of triangles gets a corner of its own, just inside itself.
    fn evaluate(
        &mut self,
        solution: &Solution,
        first: usize,
        two_sided: impl Fn(usize) -> bool,
    ) -> Result<()> {
        let mut points = Vec::new();
        let mut renumbered = vec![None; self.samples.len()];
        let mut fans = self.fans(first);
        let mut nudged = HashMap::new();
        for index in 0..self.triangles.len() {
            let centre = self.centre(&self.triangles[index]);
            for (place, corner) in (3 * index..).zip(&mut self.triangles[index]) {
                let point = self.samples[*corner].point;
                let mut add = |point: Complex| {
                    points.push(point);
                    first + points.len() - 1
                };
                if *corner >= first {
                    *corner = *renumbered[*corner].get_or_insert_with(|| add(point));
                } else if two_sided(*corner) {
                    *corner = *nudged
                        .entry(fans.root(place))
                        .or_insert_with(|| add(point + (centre - point) * NUDGE));
                }
            }
        }
        self.samples.truncate(first);
        self.samples.extend(at_points(solution, &points)?);
        let is_finite = |(triangle, _): &(&[usize; 3], _)| {
            triangle.iter().all(|&corner| self.samples[corner].u.is_finite())
        };
        (self.triangles, self.regions) = self
            .triangles
            .iter()
            .zip(&self.regions)
            .filter(is_finite)
            .map(|(&own, &region)| (own, region))
            .unzip();
        Ok(())
    }
}
