//! The stress of one material's layers, as pulls at the nodes of its panels.
//!
//! Layers with the complex measure m = σ + iu′ have a gradient whose principal value is g. Their stress jumps by κ g m dt.
//! Against a velocity that is κ/2 ∬ m m̄ (v(x) − v(y)) / (x − y), up to conjugates: the derivative of Galerkin's form, with a
//! bounded kernel. So the error is the product of two, as the energy's is.
//!
//! At a singular vertex g m has no integral, and a tip pulls by itself. There v is split into v₀χ and a rest that vanishes.
//! χ is 1 on the graded panels around the vertex, its *star*, and falls to 0 across the last ones. By antisymmetry the
//! measure χm does not pull on itself, so the first part needs only the field of (1 − χ) m, which is mild.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use crate::base::simd::{Block, LANES};
use crate::base::{Complex, Job, Result};
use crate::far::{Field, PanelTree};
use crate::geometry::Position;
use crate::kernel::laplace::Gradient;
use crate::near::{Batch, Sink, Source, SourceScratch};
use crate::panel::{Columns, Density, Panel, Sites, interpolate};
use crate::quadrature::legendre::{self, Series};
use crate::quadrature::{Clustered, MAX_POINTS, MAX_TERMS};
use crate::spline::{End, Fraction};

/// Within this share of a span from its vertex, v is taken to be linear. Pulls grow without bound there, and rounding
/// would hide how little v differs from v₀.
const LINEAR: f64 = 1e-6;

/// A star takes panels that are at least this share of their distance from the vertex.
const GRADED: f64 = 0.125;

/// A vertex has a star if a panel there is pinched, or comes from more bisections than this.
const STAR_LEVEL: u16 = 3;

/// The clustering stretches the middle of a rule, which takes so many times the points.
const STRETCH: f64 = 1.4;

/// What is wanted of a panel.
#[derive(Clone, Copy)]
pub(crate) struct Coverage {
    /// So many rules side by side. With none, it has no pulls.
    pub parts: usize,
    /// Whether v is continuous up to the ends of its span.
    pub is_continuous: bool,
}

impl Coverage {
    pub const PLAIN: Self = Self { parts: 1, is_continuous: true };
}

/// A point of a rule.
#[derive(Clone, Copy)]
pub(crate) struct Node {
    pub t: f64,
    pub weight: f64,
    /// Where its pull acts.
    pub at: Position,
    site: (f64, f64),
}

/// A panel of a star.
#[derive(Clone, Copy)]
struct Ray {
    /// The end of its span that is at the vertex, and the node there.
    end: End,
    vertex: usize,
    is_last: bool,
}

/// The nodes of some panels, and their stars.
pub(crate) struct Stencil {
    pub panels: Arc<PanelTree>,
    /// Those of each panel lie between two of weight zero, at its ends.
    pub nodes: Vec<Node>,
    starts: Vec<usize>,
    /// The panels of each star, and then each other panel alone.
    groups: Vec<Vec<usize>>,
    rays: Vec<Vec<Ray>>,
}

/// One solution on a stencil.
pub(crate) struct Stress {
    /// At each node: m times the weight, and g.
    pub measures: Vec<Complex>,
    gradients: Vec<Complex>,
    /// At the nodes of each star, the gradient of (1 − χ) m.
    mild: Vec<Vec<Complex>>,
}

/// g has a logarithm at each end of a panel, as large as the error, but for a pinched end.
fn rule(panel: &Panel, degree: usize, bits: f64) -> &'static Clustered {
    static RULES: [[OnceLock<Clustered>; 3]; MAX_POINTS / LANES] =
        [const { [const { OnceLock::new() }; 3] }; _];
    let power = usize::from(panel.power_at(0).max(panel.power_at(1)));
    let points = STRETCH * ((degree + power + 3) as f64 + 0.5 * bits / panel.rate);
    let blocks = (points as usize).div_ceil(LANES).clamp(2, RULES.len());
    let kind = panel.pinch.map_or(2, |pinch| pinch.end as usize);
    RULES[blocks - 1][kind].get_or_init(|| Clustered::between(blocks * LANES, [[1, 2], [2, 1], [2, 2]][kind]))
}

/// The nodes of a rule on each of so many equal `parts` of a panel.
fn nodes_on<'a>(panel: &'a Panel, rule: &'a Clustered, parts: usize) -> impl Iterator<Item = Node> + 'a {
    let node = move |(site @ (end, distance), weight): ((f64, f64), f64)| Node {
        t: end * (1.0 - distance),
        weight,
        at: (panel.span, panel.position(end, distance)),
        site,
    };
    let inner = (0..parts).flat_map(move |part| {
        rule.nodes.iter().zip(&rule.weights).map(move |(&(end, distance), weight)| {
            let before = if end < 0.0 { part } else { parts - 1 - part };
            ((end, (2.0 * before as f64 + distance) / parts as f64), weight / parts as f64)
        })
    });
    [((-1.0, 0.0), 0.0)].into_iter().chain(inner).chain([((1.0, 0.0), 0.0)]).map(node)
}

impl Stencil {
    /// `degree` is that of the functions on a panel.
    pub fn new(
        job: &Job,
        panels: &Arc<PanelTree>,
        degree: impl Fn(usize) -> usize + Sync,
        coverage: impl Fn(usize) -> Coverage + Sync,
    ) -> Result<Self> {
        let rules =
            job.map(panels.len(), 1024, |index| rule(&panels[index], degree(index), panels.precision.bits))?;
        let mut starts = vec![0];
        for (index, rule) in rules.iter().enumerate() {
            starts.push(starts[index] + 2 + coverage(index).parts * rule.nodes.len());
        }
        job.context.check_memory(400 * starts[panels.len()], "the stress on the curves")?;
        let nodes = job.flat_map(panels.len(), 128, |range| {
            range.flat_map(|index| nodes_on(&panels[index], rules[index], coverage(index).parts)).collect()
        })?;
        let mut own = Self { panels: panels.clone(), nodes, starts, groups: Vec::new(), rays: Vec::new() };
        own.find_stars();
        let mut is_alone = vec![true; panels.len()];
        for (&panel, ray) in own.groups.iter().flatten().zip(own.rays.iter().flatten()) {
            is_alone[panel] = false;
            let inner = own.starts[panel] + 1..own.starts[panel + 1] - 1;
            for Node { at: (_, at), .. } in
                own.nodes[inner].iter_mut().filter(|_| coverage(panel).is_continuous)
            {
                if at.distance_from(ray.end) < LINEAR {
                    *at = Fraction { from: ray.end, distance: LINEAR };
                }
            }
        }
        own.groups.extend((0..panels.len()).filter(|&panel| is_alone[panel]).map(|panel| vec![panel]));
        Ok(own)
    }

    fn find_stars(&mut self) {
        let panels = &self.panels;
        let mut stars: BTreeMap<_, (bool, Vec<(usize, Ray)>)> = BTreeMap::new();
        for run in Vec::from_iter(0..panels.len()).chunk_by(|&a, &b| panels[a].span == panels[b].span) {
            for end in End::BOTH {
                let nth = |rank: usize| run[if end == End::Start { rank } else { run.len() - 1 - rank }];
                let is_graded = |&rank: &usize| {
                    let cell = panels[nth(rank)].cell;
                    let reach = cell.end(end.other()).distance_from(end);
                    reach <= 0.5 && cell.width() >= GRADED * reach
                };
                let count = 1 + (1..run.len()).take_while(is_graded).count();
                let first = &panels[nth(0)];
                let vertex = [self.starts[nth(0)], self.starts[nth(0) + 1] - 1][end as usize];
                let star =
                    stars.entry(panels.geometry.outline().vertices.at((first.span, end))[0]).or_default();
                star.0 |= first.power_at(end as usize) > 1 || first.cell.level() > STAR_LEVEL;
                star.1.extend(
                    (0..count).map(|rank| (nth(rank), Ray { end, vertex, is_last: rank + 1 == count })),
                );
            }
        }
        (self.groups, self.rays) =
            stars.into_values().filter(|star| star.0).map(|star| star.1.into_iter().unzip()).unzip();
    }

    /// A panel's nodes, with its ends.
    pub fn of_panel(&self, panel: usize) -> Range<usize> {
        self.starts[panel]..self.starts[panel + 1]
    }

    /// The same without its ends.
    pub fn within(&self, panel: usize) -> Range<usize> {
        self.starts[panel] + 1..self.starts[panel + 1] - 1
    }

    fn sites(&self, panel: usize) -> Sites {
        self.nodes[self.within(panel)].iter().map(|node| node.site).collect()
    }

    /// The layers of a `flux` and a `trace` at the nodes. `field` is that of their gradient.
    pub fn stress(&self, job: &Job, field: &Field, [flux, trace]: [&Density; 2]) -> Result<Stress> {
        let pair = Density::for_gradient(job, &self.panels, flux, trace)?;
        let outer = field.sample_apart(job, &self.groups, |panel| self.sites(panel))?;
        let whole = job.flat_map(self.groups.len(), 16, |groups| {
            let mut scratch = SourceScratch::default();
            groups.map(|group| self.complete(group, &outer[group], &pair, &mut scratch)).collect()
        })?;
        let measures = job.flat_map(self.panels.len(), 128, |panels| {
            let on = |panel: usize| {
                let (flux, slope) = (&flux[panel], self.panels[panel].slope(&trace[panel]));
                self.nodes[self.of_panel(panel)].iter().map(move |&Node { t, weight, .. }| {
                    Complex::new(legendre::evaluate(flux, t), legendre::evaluate(&slope, t)) * weight
                })
            };
            panels.flat_map(on).collect()
        })?;
        let mut stress =
            Stress { measures, gradients: vec![Complex::ZERO; self.nodes.len()], mild: Vec::new() };
        for (group, [gradients, mild]) in self.groups.iter().zip(whole) {
            let nodes = group.iter().flat_map(|&panel| self.within(panel));
            nodes.zip(gradients).for_each(|(node, gradient)| stress.gradients[node] = gradient);
            stress.mild.push(mild);
        }
        Ok(stress)
    }

    /// Adds to the gradient from `outside` a group that of its own m and, for a star, that of (1 − χ) m instead.
    fn complete(
        &self,
        group: usize,
        outside: &[Complex],
        pair: &Density,
        scratch: &mut SourceScratch,
    ) -> [Vec<Complex>; 2] {
        let precision = self.panels.precision;
        let members = &self.groups[group];
        let mut batch = Batch::default();
        for &index in members {
            let panel = &self.panels[index];
            batch.push(panel.disc, 0.0, panel.site_targets(precision.isa, &self.sites(index)));
        }
        let mut with = |series: &dyn Fn(usize) -> Series| {
            let mut sums = vec![Block::default(); 2 * batch.targets.len()];
            for (rank, &index) in members.iter().enumerate().filter(|_| !outside.is_empty()) {
                let coefficients = &series(rank)[..];
                let columns =
                    Columns { coefficients, terms: coefficients.len() / 2, ..pair.columns(index, precision) };
                if columns.terms > 0 {
                    let mut source = Source::new(&self.panels[index], columns, &Gradient, precision, scratch);
                    let sink = &mut Sink::plain(&mut sums, 2);
                    source.add_to_points(&batch, 0..members.len(), sink, |own| members[own] == index);
                }
            }
            // Every rule fills its blocks.
            let own = sums
                .chunks_exact(2)
                .flat_map(|xy| (0..LANES).map(|lane| Complex::new(xy[0][lane], xy[1][lane])));
            Vec::from_iter(own.zip(outside).map(|(own, outside)| own + outside))
        };
        let gradients = with(&|rank| pair[members[rank]].into());
        let Some(rays) = self.rays.get(group) else { return [gradients, Vec::new()] };
        let faded = |rank: usize| {
            let (panel, both) = (&self.panels[members[rank]], &pair[members[rank]]);
            let terms =
                (both.len() / 2 + usize::from(panel.power_at(0).max(panel.power_at(1)))).min(MAX_TERMS);
            let fall = |t: f64| 0.5 - 0.5 * rays[rank].end.sign() * panel.linear(t).0;
            let halves = both.chunks(both.len().div_ceil(2).max(1)).filter(|_| rays[rank].is_last);
            halves.flat_map(|half| interpolate(terms, |t| legendre::evaluate(half, t) * fall(t))).collect()
        };
        [gradients, with(&faded)]
    }

    /// The pull at each node, for κ = 1 and in the panels' plane. It is symmetric and linear in each of two solutions.
    pub fn pulls(&self, a: &Stress, b: &Stress) -> Vec<Complex> {
        let product = |node: usize, [from_a, from_b]: [Complex; 2]| {
            0.5 * (a.measures[node] * from_b + b.measures[node] * from_a)
        };
        let plain = |node: usize| product(node, [a.gradients[node], b.gradients[node]]);
        let mut pulls = Vec::from_iter((0..self.nodes.len()).map(plain));
        for (star, (members, rays)) in self.groups.iter().zip(&self.rays).enumerate() {
            let nodes = members
                .iter()
                .zip(rays)
                .flat_map(|(&panel, ray)| self.within(panel).map(move |node| (panel, ray, node)));
            for (rank, (panel, ray, node)) in nodes.enumerate() {
                let Node { site: (end, distance), at: (_, moved), .. } = self.nodes[node];
                let own = self.panels[panel].position(end, distance);
                let fall = if ray.is_last { self.panels[panel].cell.depth(ray.end, own) } else { 0.0 };
                let share = (own.distance_from(ray.end) / moved.distance_from(ray.end)).min(1.0);
                pulls[node] *= share;
                pulls[ray.vertex] += plain(node) * (fall - share)
                    + product(node, [a.mild[star][rank], b.mild[star][rank]]) * (1.0 - fall);
            }
        }
        pulls
    }
}
