//! The panels of some elements, each with its side, in the plane of one material.

use std::borrow::Cow;
use std::ops::Range;

use smallvec::SmallVec;

use super::disc::Disc;
use super::geometry::{Panel, interpolate};
use super::pinch::Pinch;
use super::plane_map::PlaneMap;
use super::precision::Precision;
use crate::base::{Complex, Job, Result};
use crate::geometry::{Flat, Geometry, Span};
use crate::quadrature::MAX_TERMS;
use crate::quadrature::legendre::Series;
use crate::space::{Element, Space};
use crate::spline::{Cell, End, Fraction};

/// A point of the boundary: a panel, one of its ends as −1 or 1, and a distance in t from that end.
pub(crate) type Foot = (usize, f64, f64);

/// What a problem asks of the panels. `()` asks nothing.
pub(crate) trait Data: Sync {
    /// Cells that divide a span and that no panel may straddle, or none.
    fn cells(&self, _span: usize) -> &[Cell] {
        &[]
    }

    /// The most terms that data take on a pinched panel.
    fn terms(&self, _span: usize, _cell: Cell, _pinch: Pinch) -> usize {
        0
    }

    /// If not, the span's corner elements count as ordinary ones.
    fn allows_corners(&self, _span: usize) -> bool {
        true
    }
}

impl Data for () {}

/// Panels by rising element, and within an element by rising parameter.
pub(crate) struct Panels {
    panels: Vec<Panel>,
    /// Its elements, rising, each with the end of its panels.
    elements: Vec<(usize, usize)>,
    pub precision: Precision,
    /// What takes the geometry to the panels' plane.
    pub map: PlaneMap,
    pub geometry: Geometry,
}

impl Panels {
    /// Cuts some `elements`, which rise and come with their [`Panel::side`], until they are flat both before and
    /// after the `map`. A pinched panel is cut further, until series in its coordinate resolve the curve and the `data`.
    pub fn new(
        job: &Job,
        space: &Space,
        elements: &[(usize, f64)],
        map: PlaneMap,
        precision: Precision,
        data: &impl Data,
    ) -> Result<Self> {
        let spans = &space.geometry().outline().spans;
        job.context.check_memory(elements.len() * size_of::<Panel>(), "the panels")?;
        let panels = job.flat_map(elements.len(), 128, |range| {
            let mut panels: Vec<Panel> = Vec::with_capacity(range.len());
            let span_of = |element: usize| space.mesh().elements[element].span;
            for run in elements[range].chunk_by(|a, b| span_of(a.0) == span_of(b.0)) {
                let index = span_of(run[0].0);
                let image = image_of(&spans[index], map);
                for &(element, side) in run {
                    let Element { cell, degree, corner, .. } = space.mesh().elements[element];
                    let corner = corner.filter(|_| data.allows_corners(index));
                    let panel = |flat: Flat, before: Option<&Panel>| {
                        let point = |end: End| image.bezier.precise_point(flat.cell.end(end));
                        let before = before.filter(|last| last.span == index && last.element + 1 >= element);
                        let start = before.map_or_else(|| point(End::Start), |before| before.ends[1]);
                        let ends = [start, point(End::Finish)];
                        Panel::new(element, index, side, flat, ends).with_corner(corner)
                    };
                    cut(&spans[index], &image, cells_within(data.cells(index), &cell), &mut |flat| {
                        let panel = panel(flat, panels.last());
                        let is_resolved = is_resolved(&panel, degree.into(), precision, data);
                        panels.extend(is_resolved.then_some(panel));
                        is_resolved
                    });
                }
            }
            panels
        })?;
        // The diameter grows with the map.
        let precision = Precision { length: precision.length * map.norm(), ..precision };
        Ok(Self::of(space.geometry(), panels, map, precision))
    }

    fn of(geometry: &Geometry, panels: Vec<Panel>, map: PlaneMap, precision: Precision) -> Self {
        let mut end = 0;
        let element = |run: &[Panel]| {
            end += run.len();
            (run[0].element, end)
        };
        let elements = panels.chunk_by(|a, b| a.element == b.element).map(element).collect();
        Self { panels, elements, precision, map, geometry: geometry.clone() }
    }

    /// The panel that a run of them makes, if it fills this cell and is as good as straight.
    pub fn merged(&self, run: Range<usize>, cell: Cell) -> Option<Panel> {
        let [first, last] = [&self[run.start], &self[run.end - 1]];
        let flat = image_of(&self.geometry.outline().spans[first.span], self.map).flats(cell).next()?;
        (flat.cell == cell && !flat.stalled && flat.reach >= 16.0)
            .then(|| Panel::new(first.element, first.span, first.side, flat, [first.ends[0], last.ends[1]]))
    }

    /// Other panels on the same curves, each of them an element.
    pub fn replaced_by(&self, mut panels: Vec<Panel>) -> Self {
        panels.iter_mut().enumerate().for_each(|(index, panel)| panel.element = index);
        Self::of(&self.geometry, panels, self.map, self.precision)
    }

    pub fn element_count(&self) -> usize {
        self.elements.len()
    }

    /// The element that has this rank among its own, and the panels of that.
    pub fn nth_element(&self, rank: usize) -> (usize, Range<usize>) {
        let (element, end) = self.elements[rank];
        (element, rank.checked_sub(1).map_or(0, |before| self.elements[before].1)..end)
    }

    /// The panels of an element of the space. There are none if it is not one of its own.
    pub fn of_element(&self, element: usize) -> Range<usize> {
        // With one material it has all elements, and needs no search.
        let rank = match self.elements.get(element) {
            Some(own) if own.0 == element => Ok(element),
            _ => self.elements.binary_search_by_key(&element, |own| own.0),
        };
        rank.map_or(0..0, |rank| self.nth_element(rank).1)
    }

    /// The panels of a curve that is one of its own.
    pub fn of_curve(&self, space: &Space, curve: usize) -> Range<usize> {
        match space.mesh().elements_of(curve) {
            elements if elements.is_empty() => 0..0,
            elements => self.of_element(elements.start).start..self.of_element(elements.end - 1).end,
        }
    }

    /// The foot of a position in one of its elements, from the nearer end of its panel.
    pub fn locate(&self, element: usize, at: Fraction) -> Foot {
        let all = self.of_element(element);
        let later = &self.panels[all.start + 1..all.end];
        let panel = all.start + later.partition_point(|panel| panel.cell.depth(End::Start, at) >= 0.0);
        let [from_start, from_finish] =
            End::BOTH.map(|end| 2.0 * self.panels[panel].cell.depth(end, at).max(0.0));
        let (end, linear) = if from_start <= from_finish { (-1.0, from_start) } else { (1.0, from_finish) };
        (panel, end, self[panel].site(end, linear).1)
    }

    /// A series on a panel times a power of ds / dt, where s is arc length before the map. The power 1 turns a
    /// density per length into a measure, and −1 turns it back.
    pub fn times_speed(&self, panel: usize, series: &[f64], power: i32) -> Series {
        let back = self.map.inverse();
        self[panel]
            .times(series, self.precision, |velocity| back.apply(velocity).norm_sqr().sqrt().powi(power))
    }

    /// The series of a polynomial of low degree in the point and the normal, both from before the map. The normal comes
    /// times ds / dt.
    pub fn interpolate(&self, panel: usize, function: impl Fn(Complex, Complex) -> f64) -> Series {
        let back = self.map.inverse();
        let own = &self[panel];
        let degree = 2 * own.pinch.map_or(1, |pinch| usize::from(pinch.power));
        interpolate(own.terms_for(degree, self.precision), |t| {
            let (offset, velocity) = own.at(t);
            function(
                back.apply((own.disc.centre + offset).rounded()),
                back.apply(velocity) * Complex::new(0.0, -own.side),
            )
        })
    }

    /// The unit tangent at a foot that has the normal on its right, and the speed.
    pub fn frame(&self, (index, end, distance): Foot) -> (Complex, f64) {
        let panel = &self[index];
        // A corner element's flux is divided by the speed, which must keep its digits as it vanishes.
        let velocity = match panel.corner {
            None => panel.at(end * (1.0 - distance)).1,
            Some(_) => {
                let bezier = &self.geometry.outline().spans[panel.span].bezier;
                self.map.apply(bezier.velocity(panel.position(end, distance)))
                    * (0.5 * panel.cell.width() * panel.stretch(end, distance))
            }
        };
        let speed = velocity.norm_sqr().sqrt();
        (velocity * (panel.side / speed), speed)
    }

    /// Where derivatives are read for a foot: see `Mesh::off_vertex`.
    pub fn off_vertex(&self, space: &Space, foot @ (index, end, distance): Foot) -> Foot {
        let panel = &self[index];
        if distance > 0.0 || panel.corner.is_none() {
            return foot;
        }
        self.locate(panel.element, space.mesh().off_vertex(panel.element, panel.position(end, 0.0)))
    }

    /// A disc around some panels.
    pub fn disc_around(&self, panels: &[usize]) -> Disc {
        let origin = self[panels[0]].ends[0];
        let mut outline = SmallVec::<[(Complex, f64); 96]>::new();
        for panel in panels.iter().map(|&index| &self[index]) {
            // A curved panel's own disc is loose; it strays from a polygon of four sides by far less. A panel
            // strays from its chord by at most radius / reach, and from that polygon by a fifth as much.
            let is_curved = panel.inverse_reach > 0.01;
            let radius = panel.disc.radius * panel.inverse_reach * if is_curved { 0.2 } else { 1.0 };
            panel.ends.iter().for_each(|&end| outline.push((end - origin, radius)));
            if is_curved {
                let centre = panel.disc.centre - origin;
                outline.extend([-0.5, 0.0, 0.5].map(|t| (centre + panel.segment.evaluate(t).0, radius)));
            }
        }
        Disc::about(origin, outline.iter().copied())
    }
}

impl std::ops::Deref for Panels {
    type Target = [Panel];
    fn deref(&self) -> &[Panel] {
        &self.panels
    }
}

/// A span after a map.
fn image_of(span: &Span, map: PlaneMap) -> Cow<'_, Span> {
    match map == PlaneMap::IDENTITY {
        true => Cow::Borrowed(span),
        false => Cow::Owned(Span::new(map.bezier(&span.bezier), span.curve, span.range, span.multiplicity)),
    }
}

/// Offers `accept` the parts of some cells that are flat on a span and on its `image`. One that it refuses is halved.
fn cut(span: &Span, image: &Span, cells: &[Cell], accept: &mut impl FnMut(Flat) -> bool) {
    let mut offer = |flat: Flat| {
        let cell = flat.cell;
        if !accept(flat) {
            cut(span, image, &cell.halves(), accept);
        }
    };
    for flat in cells.iter().flat_map(|&cell| span.flats(cell)) {
        match std::ptr::eq(span, image) {
            true => offer(flat),
            false => image_flats(image, flat).for_each(&mut offer),
        }
    }
}

/// Whether a panel's series can hold the functions of this degree and the data, even times the speed.
fn is_resolved(panel: &Panel, degree: usize, precision: Precision, data: &impl Data) -> bool {
    let Some(pinch) = panel.pinch.filter(|_| panel.cell.can_bisect()) else { return true };
    let terms = panel.terms_for(degree, precision).max(data.terms(panel.span, panel.cell, pinch));
    terms + usize::from(pinch.power) <= MAX_TERMS
}

/// Divides a flat cell of a span into flat cells of its `image`. Measures hold the speed from before the map, so
/// the span's own reach limits theirs.
fn image_flats(image: &Span, flat: Flat) -> impl Iterator<Item = Flat> {
    image.flats(flat.cell).map(move |own| {
        let inherited = (flat.reach - 1.0) * flat.cell.width() / own.cell.width() + 1.0;
        Flat { reach: own.reach.min(inherited), ..own }
    })
}

/// Those of a span's `cells` that lie inside a cell, or else that cell alone.
fn cells_within<'a>(cells: &'a [Cell], cell: &'a Cell) -> &'a [Cell] {
    let first = cells.partition_point(|own| own.precedes(*cell));
    match cells[first..].iter().take_while(|&&own| cell.contains(own)).count() {
        0 => std::slice::from_ref(cell),
        count => &cells[first..first + count],
    }
}
