//! A geometry with its materials, and the kind of condition on each edge.

use std::sync::Arc;

use super::periodic::Partner;
use super::role::{Bond, EdgeRole};
use crate::base::{Complex, Result, ensure};
use crate::geometry::{EdgeFace, Geometry, Outline, Passage, RepairKind, SpanEnd};
use crate::quadrature::Gauss;
use crate::spline::{Cell, End};

/// `Z` is what an equation knows of a zone.
pub(crate) struct Zoning<Z> {
    pub geometry: Geometry,
    /// By rising region.
    pub zones: Vec<Z>,
    /// By region.
    pub zone_of: Vec<Option<usize>>,
    pub edges: Vec<EdgeRole>,
}

impl<Z> Zoning<Z> {
    /// With no conditions yet. `zone` takes a region, and gives none for a void.
    pub fn unbound(geometry: &Geometry, zone: impl Fn(usize) -> Option<Z>) -> Result<Self> {
        let mut zones = Vec::new();
        let number = |region: usize| {
            zones.push(zone(region)?);
            Some(zones.len() - 1)
        };
        let zone_of = Vec::from_iter((0..geometry.region_count()).map(number));
        ensure!(
            !zones.is_empty(),
            Problem,
            "no region has a material: give one to {}, or to another",
            geometry.name_region(zone_of.len().min(2) - 1)
        );
        let role = |(edge, beside): (usize, &[usize; 2])| {
            let zones =
                beside.map(|region| zone_of[region].filter(|_| geometry.outline().curves[edge].is_kept()));
            let is_outer = zones[0].is_some() != zones[1].is_some();
            EdgeRole {
                bond: if is_outer { Bond::Natural(0.0) } else { Bond::Interface },
                zones,
                origin: None,
            }
        };
        let edges = geometry.regions().beside.iter().enumerate().map(role).collect();
        Ok(Self { geometry: geometry.clone(), zones, zone_of, edges })
    }

    /// The region of each zone.
    pub fn regions(&self) -> impl Iterator<Item = usize> {
        (0..self.zone_of.len()).filter(|&region| self.zone_of[region].is_some())
    }

    pub fn outline(&self) -> &Outline {
        self.geometry.outline()
    }

    pub fn zone_in(&self, region: usize) -> Option<&Z> {
        Some(&self.zones[self.zone_of[region]?])
    }

    pub fn of_span(&self, span: usize) -> EdgeRole {
        self.edges[self.outline().spans[span].curve]
    }

    pub fn length(&self, edge: usize) -> f64 {
        let outline = self.outline();
        outline.curves[edge].spans.clone().map(|span| outline.spans[span].length(Cell::SPAN)).sum()
    }

    /// The passages of some curves, or the first along each edge. A duplicate that healing dropped stands for its twin.
    pub fn passages(&self, curves: Option<&[usize]>) -> Vec<Passage> {
        let all = self.geometry.passages();
        let Some(curves) = curves else {
            return all.edges().iter().map(|&edge| all.of_edge(edge)[0]).collect();
        };
        let twin = |curve: usize| {
            let mut repairs =
                self.geometry.repairs().iter().filter(|repair| repair.kind == RepairKind::Duplicate);
            repairs.find(|repair| repair.curve == curve).map_or(curve, |repair| repair.other)
        };
        let kept = |&curve: &usize| if all.of_curve(curve).is_empty() { twin(curve) } else { curve };
        curves.iter().map(kept).flat_map(|curve| all.of_curve(curve)).copied().collect()
    }

    /// Fails if healing dropped a duplicate whose last setting is not its twin's. One for all curves says nothing of a mere copy.
    pub fn check_twins<S>(
        &self,
        settings: &[(Option<Arc<[usize]>>, S)],
        are_same: impl Fn(&S, &S) -> bool,
    ) -> Result<()> {
        let mut named = vec![None; self.geometry.curves().len()];
        for (index, (curves, _)) in settings.iter().enumerate() {
            curves.as_deref().unwrap_or_default().iter().for_each(|&curve| named[curve] = Some(index));
        }
        let blanket = settings.iter().rposition(|own| own.0.is_none());
        for repair in self.geometry.repairs().iter().filter(|repair| repair.kind == RepairKind::Duplicate) {
            let blanket = blanket.filter(|_| !self.geometry.is_copy(repair));
            if let [Some(own), Some(kept)] =
                [repair.curve, repair.other].map(|curve| named[curve].max(blanket))
            {
                ensure!(
                    own == kept || are_same(&settings[own].1, &settings[kept].1),
                    Problem,
                    "{}",
                    repair.conflict()
                );
            }
        }
        Ok(())
    }

    /// The edges that lead a periodic pair, each with its partner.
    pub fn periodic_pairs(&self) -> impl Iterator<Item = (usize, Partner)> {
        self.edges.iter().enumerate().filter_map(|(edge, role)| match role.bond {
            Bond::Periodic(partner) if partner.edge > edge => Some((edge, partner)),
            _ => None,
        })
    }

    /// For each edge, whether it is on any of some curves. None means those with material on one side.
    pub fn choose(&self, curves: Option<&[usize]>) -> Result<Vec<bool>> {
        self.geometry.drawn().check_curves(curves)?;
        let mut chosen = vec![false; self.edges.len()];
        for Passage { edge, .. } in self.passages(curves) {
            chosen[edge] = curves.is_some() || !self.edges[edge].is_two_sided();
        }
        Ok(chosen)
    }

    /// Hands `visit` each *fan*: the wedges of material around a vertex that interfaces join. It comes as the ends of its spans,
    /// anticlockwise, and with whether it goes all the way round. Then its first end is its last too.
    pub fn for_fans(&self, mut visit: impl FnMut(&[SpanEnd], bool)) {
        let outline = self.outline();
        let all = End::of_each(0..outline.spans.len());
        for ends in all.filter(|&end| outline.vertices.at(end)[0] == end).map(|end| outline.vertices.at(end))
        {
            let is_wall = |&index: &usize| self.of_span(ends[index].0).bond != Bond::Interface;
            let walls = Vec::from_iter((0..ends.len()).filter(is_wall));
            let starts = if walls.is_empty() { &[0][..] } else { &walls };
            for (rank, &first) in starts.iter().enumerate() {
                let last = starts.get(rank + 1).copied().unwrap_or(starts[0] + ends.len());
                let fan = Vec::from_iter((first..=last).map(|index| ends[index % ends.len()]));
                if fan[..fan.len() - 1].iter().all(|&end| self.zone_after(end).is_some()) {
                    visit(&fan, walls.is_empty());
                }
            }
        }
    }

    /// The greatest ratio of two zones' values.
    pub fn spread(&self, value: impl Fn(&Z) -> f64) -> f64 {
        let values = || self.zones.iter().map(&value);
        values().fold(0.0, f64::max) / values().fold(f64::INFINITY, f64::min)
    }

    /// The zone anticlockwise from the end of a span.
    pub fn zone_after(&self, (span, end): SpanEnd) -> Option<&Z> {
        Some(&self.zones[self.of_span(span).zones[end as usize]?])
    }
}

/// Each span of some faces, with the face.
pub(crate) fn face_spans(outline: &Outline, faces: &[EdgeFace]) -> impl Iterator<Item = (usize, usize)> {
    faces.iter().flat_map(|&(edge, face)| outline.curves[edge].spans.clone().map(move |span| (span, face)))
}

/// A rule for polynomials of low degree along some faces: each point, and the outward normal times the weight.
pub(crate) fn face_rule<'a>(
    outline: &'a Outline,
    faces: &'a [EdgeFace],
) -> impl Iterator<Item = (Complex, Complex)> + 'a {
    face_spans(outline, faces).flat_map(|(span, face)| {
        let span = &outline.spans[span];
        span.flats(Cell::SPAN).flat_map(move |flat| {
            let centre = span.bezier.point(flat.cell.at(0.0)).rounded();
            Gauss::get(if span.bezier.degree() == 1 { 2 } else { 16 }).points().map(move |(t, weight)| {
                let (point, velocity) = flat.segment.evaluate(t);
                (centre + point, velocity * Complex::new(0.0, [-weight, weight][face]))
            })
        })
    })
}
