//! From curves that end on each other, touch, overlap and cross to spans that meet only at their ends.
//!
//! It goes in rounds, until one changes nothing. A round first merges spans that coincide. Then it snaps each vertex to
//! what lies within the gap or, if there is nothing to snap, cuts spans where they meet. Snapping comes first so that an
//! end that overshoots leaves no stub.

use std::collections::HashMap;

use smallvec::SmallVec;

use super::duplicates::lies_on;
use super::meeting::meetings;
use super::outline::{BoxTree, Outline, box_tree};
use super::repair::{Repair, RepairKind};
use super::span::Span;
use super::vertices::{SpanEnd, Vertices};
use crate::base::{Bounds, Complex, Forest, Job, Result, ensure};
use crate::spline::{Cell, End, Fraction};

/// Moving an end can make a new contact, but each round makes far fewer than the last. Three or four are usual.
const MAX_ROUNDS: usize = 16;

/// Healing reaches no further than this share of a drawn span, so that fine detail survives a coarse gap.
const DETAIL: f64 = 0.3;

/// Curves that follow each other within the gap differ in curvature by less than so many gaps over a span's square.
const PARTING: f64 = 200.0;

/// A span that could loop is halved up to so many times, since only pairs of spans are searched for crossings.
const LOOP_LEVELS: u16 = 6;

/// A part of a drawn span.
#[derive(Clone)]
pub(super) struct Strand {
    pub span: Span,
    /// The drawn spans that it lies on, its own first, each with 1 if it runs the same way and −1 if not.
    pub sources: SmallVec<[(usize, f64); 1]>,
    /// How far healing reaches from it.
    reach: f64,
}

/// The strands, by rising curve and parameter.
pub(super) struct Arrangement<'a> {
    drawn: &'a Outline,
    pub strands: Vec<Strand>,
    pub repairs: Vec<Repair>,
    /// Whether any curves meet, other than at ends that were joined already.
    pub has_contacts: bool,
}

/// A position on a strand.
type Site = (usize, Fraction);

impl<'a> Arrangement<'a> {
    pub fn new(job: &Job, drawn: &'a Outline) -> Result<Self> {
        let size = |span: usize| drawn.spans[span].hull_bounds().diagonal();
        let strands = drawn.spans.iter().enumerate().flat_map(|(index, span)| {
            let least =
                span.neighbours.iter().flatten().map(|other| size(other.0)).fold(size(index), f64::min);
            let reach = drawn.gap.min(DETAIL * least);
            let strand = Strand { span: span.clone(), sources: [(index, 1.0)].into(), reach };
            strand.parts(&loop_cuts(span, Cell::SPAN)).collect::<Vec<_>>()
        });
        let mut own = Self { drawn, strands: strands.collect(), repairs: Vec::new(), has_contacts: false };
        for round in 0.. {
            job.context.check_memory(2000 * own.strands.len(), "arranging the curves")?;
            own.merge_overlaps();
            let tree = box_tree(own.strands.iter().map(|strand| strand.span.hull_bounds()).enumerate());
            let vertices = Vertices::new(&own.spans());
            let mut joints = own.snaps(job, &tree, &vertices)?;
            if joints.is_empty() {
                joints = own.meetings(job, &tree)?;
            }
            let Some(&[(strand, at), _]) = joints.first() else { break };
            ensure!(
                round < MAX_ROUNDS,
                Geometry,
                "the curves are too tangled to arrange at {}, with a gap of {:.2e}: try another gap",
                drawn.place(own.strands[strand].span.bezier.point(at).rounded()),
                drawn.gap
            );
            own.join(&vertices, &joints);
            own.has_contacts = true;
        }
        Ok(own)
    }

    pub fn spans(&self) -> Vec<Span> {
        self.strands.iter().map(|strand| strand.span.clone()).collect()
    }

    fn point(&self, (strand, at): Site) -> Complex {
        self.strands[strand].span.bezier.point(at).rounded()
    }

    /// Of strands that have the same ends and lie on each other, the first takes the sources of all.
    fn merge_overlaps(&mut self) {
        let mut between: HashMap<[[u64; 2]; 2], SmallVec<[usize; 2]>> = HashMap::new();
        let mut kept: Vec<Strand> = Vec::new();
        for strand in std::mem::take(&mut self.strands) {
            let ends = End::BOTH.map(|end| strand.span.bezier.anchor(end));
            let mut key = ends.map(|end| [end.re, end.im].map(|x| (x + 0.0).to_bits()));
            key.sort_unstable();
            let twins = between.entry(key).or_default();
            let covers = |&other: &usize| {
                let [copy, original] = [&strand, &kept[other]].map(|own| std::slice::from_ref(&own.span));
                lies_on(copy, original, strand.reach.min(kept[other].reach).max(self.drawn.noise))
            };
            if let Some(twin) = twins.iter().copied().find(covers) {
                let way = if kept[twin].span.bezier.anchor(End::Start) == ends[0] { 1.0 } else { -1.0 };
                kept[twin].sources.extend(strand.sources.iter().map(|&(source, own)| (source, own * way)));
                self.has_contacts = true;
            } else {
                twins.push(kept.len());
                kept.push(strand);
            }
        }
        self.strands = kept;
    }

    /// Each vertex with the places on other strands that are within its reach.
    fn snaps(&self, job: &Job, tree: &BoxTree, vertices: &Vertices) -> Result<Vec<[Site; 2]>> {
        let snaps_of = |own: SpanEnd| {
            let ends = vertices.at(own);
            let site = (own.0, Cell::SPAN.end(own.1));
            let point = self.point(site);
            let reach = ends.iter().map(|end| self.strands[end.0].reach).fold(f64::INFINITY, f64::min);
            let nearby = tree.locate_in_envelope_intersecting(Bounds::around(point, reach).envelope());
            let snap = move |other: usize| {
                let span = &self.strands[other].span;
                let distance = |end: &End| (span.bezier.anchor(*end) - point).norm();
                let is_close = |end: &End| (f64::MIN_POSITIVE..=reach).contains(&distance(end));
                let at = match End::BOTH
                    .into_iter()
                    .filter(is_close)
                    .min_by(|a, b| distance(a).total_cmp(&distance(b)))
                {
                    Some(end) => Cell::SPAN.end(end),
                    None if ends.iter().any(|end| end.0 == other) => return None,
                    None => match span.nearest(point) {
                        (distance, at) if distance <= self.drawn.noise.min(reach) => at,
                        (distance, at) if distance <= reach && !self.grazes(ends, (other, at)) => at,
                        _ => return None,
                    },
                };
                Some([site, (other, at)])
            };
            nearby.take(if ends[0] == own { usize::MAX } else { 0 }).filter_map(move |entry| snap(entry.data))
        };
        job.flat_map(self.strands.len(), 256, |range| End::of_each(range).flat_map(snaps_of).collect())
    }

    /// Whether a vertex is a smooth joint of a curve that bends away from a site. The place where they touch is then a
    /// meeting, and may be far more than the gap from the vertex.
    fn grazes(&self, ends: &[SpanEnd], (other, at): Site) -> bool {
        let &[a, b] = ends else { return false };
        let [first, second] = [a, b].map(|(strand, end)| self.strands[strand].span.bezier.departure(end));
        let size = |strand: usize| self.drawn.spans[self.strands[strand].sources[0].0].size(Cell::SPAN);
        let bends_away = |(own, end): SpanEnd| {
            let Strand { span, reach, .. } = &self.strands[own];
            let step = span.curvature(Cell::SPAN.end(end)) - self.strands[other].span.curvature(at);
            step.norm() * size(own).min(size(other)).powi(2) > PARTING * reach
        };
        (first + second).norm() < 1e-6 && bends_away(a) && bends_away(b)
    }

    fn meetings(&self, job: &Job, tree: &BoxTree) -> Result<Vec<[Site; 2]>> {
        let with_later = |a: usize| {
            let own = &self.strands[a];
            let nearby =
                tree.locate_in_envelope_intersecting(own.span.hull_bounds().widened(own.reach).envelope());
            nearby.map(|entry| entry.data).filter(move |&b| b > a).flat_map(move |b| {
                let found =
                    meetings([&own.span, &self.strands[b].span], own.reach.min(self.strands[b].reach));
                found.into_iter().map(move |[here, there]| [(a, here), (b, there)])
            })
        };
        let mut all = Vec::new();
        job.stream(
            self.strands.len(),
            16,
            |range| range.flat_map(with_later).collect::<Vec<_>>(),
            |found| {
                all.extend(found);
                job.context.check_memory(4000 * all.len(), "the crossings of the curves")
            },
        )?;
        Ok(all)
    }

    /// Makes one vertex of the two sites of each joint, and of sites that are within reach along one strand.
    fn join(&mut self, vertices: &Vertices, joints: &[[Site; 2]]) {
        // The first two sites of each strand are its ends.
        let ends = End::of_each(0..self.strands.len());
        let mut sites = Vec::from_iter(ends.clone().map(|(strand, end)| (strand, Cell::SPAN.end(end))));
        let number = |(strand, end): SpanEnd| 2 * strand + end as usize;
        let mut forest = Forest::new(2 * self.strands.len() + 2 * joints.len());
        ends.for_each(|end| forest.join(number(end), number(vertices.at(end)[0])));
        for joint in joints {
            forest.join(sites.len(), sites.len() + 1);
            sites.extend(joint);
        }
        let share = |site: usize| sites[site].1.distance_from(End::Start);
        let is_end = |site: usize| site < 2 * self.strands.len();
        let mut along = Vec::from_iter(0..sites.len());
        along.sort_by(|&a, &b| sites[a].0.cmp(&sites[b].0).then(share(a).total_cmp(&share(b))));
        let points = Vec::from_iter(sites.iter().map(|&site| self.point(site)));
        for (&a, &b) in along.iter().zip(&along[1..]) {
            if sites[a].0 == sites[b].0
                && !(is_end(a) && is_end(b))
                && (points[a] - points[b]).norm() <= self.strands[sites[a].0].reach
            {
                forest.join(a, b);
            }
        }

        // A side stays where it is, and a curve rather than a line. But a vertex that is there to rounding keeps its digits.
        let firmness = |site: usize| {
            let (strand, at) = sites[site];
            let meeting = vertices.at((strand, at.from)).len();
            (
                at.distance > 0.0,
                self.strands[strand].span.bezier.degree() > 1,
                meeting > 1,
                std::cmp::Reverse(site),
            )
        };
        let mut firmest = Vec::from_iter(0..sites.len());
        for site in 0..sites.len() {
            let best = &mut firmest[forest.root(site)];
            *best = std::cmp::max_by_key(*best, site, |&own| firmness(own));
        }
        for site in (0..sites.len()).filter(|&site| is_end(site)) {
            let best = &mut firmest[forest.root(site)];
            if sites[*best].1.distance > 0.0 && (points[site] - points[*best]).norm() <= self.drawn.noise {
                *best = site;
            }
        }
        let targets = Vec::from_iter((0..sites.len()).map(|site| firmest[forest.root(site)]));

        let mut strands = Vec::new();
        for own in along.chunk_by(|&a, &b| sites[a].0 == sites[b].0) {
            let index = sites[own[0]].0;
            let strand = &self.strands[index];
            // One stop for each run of sites that become one vertex.
            let runs = own.chunk_by(|&a, &b| targets[a] == targets[b]);
            let mut stops = Vec::from_iter(runs.map(|run| run[0]));
            let last = stops.len() - 1;
            (stops[0], stops[last]) = (2 * index, 2 * index + 1);
            let cuts = Vec::from_iter(stops.iter().take(last).skip(1).map(|&site| sites[site].1));
            for (mut part, ends) in strand.parts(&cuts).zip(stops.windows(2)) {
                for (end, target) in End::BOTH.into_iter().zip(ends.iter().map(|&site| targets[site])) {
                    // Inside a strand it may be the very place of a touch.
                    let is_inside = sites[target].1.distance > 0.0;
                    (if is_inside { Span::slide_end } else { Span::move_end })(
                        &mut part.span,
                        end,
                        points[target],
                    );
                }
                strands.push(part);
            }
            for site in stops {
                let distance = (points[site] - points[targets[site]]).norm();
                let [curve, other] = [site, targets[site]].map(|own| self.strands[sites[own].0].span.curve);
                let xy = self.drawn.xy(points[targets[site]]);
                let repair = Repair { kind: RepairKind::Joined, curve, other, xy, distance };
                self.repairs.extend((distance > self.drawn.noise).then_some(repair));
            }
        }
        self.strands = strands;
    }
}

impl Strand {
    fn parts<'a>(&'a self, cuts: &'a [Fraction]) -> impl Iterator<Item = Self> + 'a {
        self.span.parts(cuts).map(|mut span| {
            span.is_cut = false;
            Self { span, sources: self.sources.clone(), ..*self }
        })
    }
}

/// The positions that divide a cell into parts whose control points turn by less than half a circle, and so have no loop.
fn loop_cuts(span: &Span, cell: Cell) -> Vec<Fraction> {
    let hull = span.bezier.hull(cell);
    let sides =
        Vec::from_iter(hull.windows(2).map(|side| side[1] - side[0]).filter(|&side| side != Complex::ZERO));
    let turning: f64 = sides.windows(2).map(|pair| (pair[1] / pair[0]).arg().abs()).sum();
    if turning < 3.0 || cell.level() >= LOOP_LEVELS {
        return Vec::new();
    }
    let [first, second] = cell.halves();
    [loop_cuts(span, first), vec![cell.at(0.0)], loop_cuts(span, second)].concat()
}
