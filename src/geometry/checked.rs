//! The geometry as the caller holds it: an outline that has passed its checks.

use std::sync::{Arc, OnceLock};

use super::arrangement::Arrangement;
use super::edges::{self, Passages};
use super::hatch::Hatch;
use super::outline::{Component, Outline};
use super::regions::Regions;
use super::repair::{Fault, Repair};
use super::sketch::{Layers, Sketch, layer_key};
use super::{chain, contact, measure, nesting};
use crate::base::{Complex, Context, Job, Result, ensure, fail};
use crate::spline::{End, Fraction, Nurbs};

/// Healed curves, and the regions that they bound. Clones share them.
#[derive(Clone)]
pub struct Geometry(Arc<Checked>);

struct Checked {
    context: Context,
    /// What is meshed: the caller's curves or, if those meet, their edges.
    outline: Outline,
    measures: measure::Measures,
    /// Shared with the geometries that are cut from it, and what tells them from all others.
    shared: Arc<Shared>,
    regions: OnceLock<Regions>,
}

#[derive(Default)]
struct Shared {
    /// As they were added, before any healing.
    curves: Vec<Nurbs>,
    layers: Layers,
    hatches: Vec<Arc<Hatch>>,
    /// The caller's curves, unless they are the outline.
    drawn: Option<Outline>,
    passages: OnceLock<Passages>,
    log_capacity: OnceLock<f64>,
}

impl Shared {
    fn of(sketch: &Sketch) -> Self {
        Self {
            curves: sketch.curves.clone(),
            layers: sketch.layers.clone(),
            hatches: sketch.hatches.clone(),
            ..Self::default()
        }
    }
}

/// A point of a curve.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct CurvePoint {
    /// The curve's number.
    pub curve: usize,
    /// The curve's own parameter.
    pub parameter: f64,
    /// The coordinates.
    pub xy: [f64; 2],
    /// The unit normal: out of the enclosed region, or to the right of an open curve.
    pub normal: [f64; 2],
}

/// The healed and chained curves, and what is wrong with them.
pub(crate) fn inspect(job: &Job, sketch: &Sketch, gap: f64) -> Result<(Outline, Vec<Fault>)> {
    let (outline, mut faults) = chain::chain(job, sketch, gap, false)?;
    faults.extend(contact::faults(job, &outline)?);
    Ok((outline, faults))
}

impl Geometry {
    /// Chains and checks a snapshot of the sketch. Free ends closer than `gap` are joined; zero takes
    /// 1e-5 of the drawing's diagonal, and a negative gap allows only rounding.
    pub fn new(context: &Context, sketch: &Sketch, gap: f64) -> Result<Self> {
        let job = Job::new(context);
        let (outline, faults) = inspect(&job, sketch, gap)?;
        let Some(first) = faults.first() else { return Ok(Self::from_outline(context, outline, sketch)) };
        let is_same = |fault: &Fault| (fault.at - first.at).norm() <= 2.0 * outline.gap;
        let is_healed_in = gap >= 0.0 && !inspect(&job, sketch, -1.0)?.1.iter().any(is_same);
        fail!(
            Geometry,
            "{}{}{}; igabem_geometry_arrange takes curves that meet",
            first.message,
            if faults.len() > 1 { ", and there are more such faults" } else { "" },
            if is_healed_in { outline.blame_gap() } else { String::new() }
        )
    }

    /// As [`Self::new`], but curves may end on each other, touch, overlap and cross. They are cut into edges where they
    /// meet, or come within the gap of each other.
    pub fn arrange(context: &Context, sketch: &Sketch, gap: f64) -> Result<Self> {
        let job = Job::new(context);
        let (mut drawn, breaks) = chain::chain(&job, sketch, gap, true)?;
        if let Some(first) = breaks.first() {
            fail!(Geometry, "{}", first.message);
        }
        let arrangement = Arrangement::new(&job, &drawn)?;
        let has_junction = (0..drawn.spans.len())
            .any(|span| End::BOTH.into_iter().any(|end| drawn.vertices.at((span, end)).len() > 2));
        if !arrangement.has_contacts && !has_junction {
            return Ok(Self::from_outline(context, drawn, sketch));
        }
        ensure!(!arrangement.strands.is_empty(), Geometry, "the curves have no length");
        let (outline, passages) = edges::outline_of(arrangement, &drawn);
        nesting::nest_and_orient(&mut drawn);
        let shared = Shared { drawn: Some(drawn), passages: passages.into(), ..Shared::of(sketch) };
        let own = Self::finish(context, outline, shared);
        ensure!(
            own.regions().are_planar(own.outline()),
            Geometry,
            "curves that nearly touch are too tangled to arrange, with a gap of {:.2e}: try another gap",
            own.outline().gap
        );
        Ok(own)
    }

    fn from_outline(context: &Context, outline: Outline, sketch: &Sketch) -> Self {
        Self::finish(context, outline, Shared::of(sketch))
    }

    fn finish(context: &Context, mut outline: Outline, shared: Shared) -> Self {
        outline.open_cusps();
        nesting::nest_and_orient(&mut outline);
        let measures = measure::Measures::new(&outline);
        Self(Arc::new(Checked {
            context: context.clone(),
            outline,
            measures,
            shared: Arc::new(shared),
            regions: OnceLock::new(),
        }))
    }

    /// The same curves with more vertices: each span is divided at its `cuts`. To the caller it is the same geometry.
    pub(crate) fn cut(&self, cuts: &[Vec<Fraction>]) -> Self {
        self.with_outline(self.outline().cut(cuts))
    }

    /// The same without the edges that are `absent`, so that the regions beside them are one. All others keep their numbers.
    pub(crate) fn without(&self, absent: impl Fn(usize) -> bool) -> Self {
        let spans = self.outline().spans.iter().filter(|span| !absent(span.curve));
        let mut outline = self.outline().with_spans(spans.cloned().collect());
        outline.components = edges::chains(&mut outline.curves, &outline.spans, &outline.vertices);
        nesting::nest_and_orient(&mut outline);
        self.with_outline(outline)
    }

    fn with_outline(&self, outline: Outline) -> Self {
        let Checked { context, measures, shared, .. } = &*self.0;
        Self(Arc::new(Checked {
            context: context.clone(),
            outline,
            measures: *measures,
            shared: shared.clone(),
            regions: OnceLock::new(),
        }))
    }

    /// So many lines of length 1 that start at the origin, which [`Self::new`] would refuse as a branch.
    #[cfg(test)]
    pub(crate) fn star(arms: usize) -> Self {
        let mut sketch = Sketch::new();
        for arm in 0..arms {
            let tip = Complex::cis(std::f64::consts::TAU * arm as f64 / arms as f64);
            sketch.add(crate::Nurbs::line([0.0; 2], [tip.re, tip.im]).unwrap()).unwrap();
        }
        let context = Context::new(1, 0).unwrap();
        Self::from_outline(&context, inspect(&Job::new(&context), &sketch, 0.0).unwrap().0, &sketch)
    }

    /// The number of curves in the sketch, dropped ones included.
    pub fn curve_count(&self) -> usize {
        self.drawn().curves.len()
    }

    /// The number of closed components.
    pub fn closed_count(&self) -> usize {
        self.drawn().components.iter().filter(|component| component.closed).count()
    }

    /// The number of open components.
    pub fn open_count(&self) -> usize {
        self.drawn().components.len() - self.closed_count()
    }

    /// The length of all curves. Where they overlap it counts once.
    pub fn length(&self) -> f64 {
        self.0.measures.length
    }

    /// The area that the closed components enclose, by the even-odd rule. Where curves meet, that of all bounded regions.
    pub fn area(&self) -> f64 {
        if self.is_plain() { self.0.measures.area } else { self.regions().areas[1..].iter().sum() }
    }

    /// The least x and y of the curves, then the greatest.
    pub fn bounds(&self) -> [f64; 4] {
        let outline = self.outline();
        let [[x0, y0], [x1, y1]] = [outline.bounds.low, outline.bounds.high].map(|corner| outline.xy(corner));
        [x0, y0, x1, y1]
    }

    /// The centroid of the curves, by length.
    pub fn centroid(&self) -> [f64; 2] {
        self.outline().xy(self.0.measures.centroid)
    }

    /// What healing changed.
    pub fn repairs(&self) -> &[Repair] {
        &self.outline().repairs
    }

    /// The curves as they were added to the sketch.
    pub fn curves(&self) -> &[Nurbs] {
        &self.0.shared.curves
    }

    /// The range of a curve's parameter.
    pub fn parameter_range(&self, curve: usize) -> Result<[f64; 2]> {
        Ok(self.drawn().curve(curve)?.range)
    }

    /// The point of a curve at a parameter.
    pub fn point(&self, curve: usize, parameter: f64) -> Result<CurvePoint> {
        let (span, at) = self.drawn().locate(curve, parameter)?;
        Ok(CurvePoint { parameter, ..curve_point(self.drawn(), span, at) })
    }

    /// The point of the curves that is nearest to `xy`.
    pub fn nearest(&self, xy: [f64; 2]) -> Result<CurvePoint> {
        ensure!(xy.iter().all(|x| x.abs() <= 1e100), Argument, "the point {xy:?} is not finite");
        let (span, at) = self.drawn().nearest(Complex::new(xy[0], xy[1]) - self.outline().origin);
        Ok(curve_point(self.drawn(), span, at))
    }

    /// The component of a curve, unless healing dropped it. Components are numbered by their lowest curves.
    pub fn component_of(&self, curve: usize) -> Result<Option<usize>> {
        let curve = self.drawn().curve(curve)?;
        Ok(curve.is_kept().then_some(curve.component))
    }

    /// The layers that have curves, in the order of their first ones.
    pub fn layer_names(&self) -> Vec<&str> {
        self.layers().numbered().0
    }

    /// The layer of a curve, if it has one.
    pub fn layer_of(&self, curve: usize) -> Result<Option<&str>> {
        self.drawn().curve(curve)?;
        Ok(self.0.shared.layers.0[curve].as_deref())
    }

    /// Whether a dropped duplicate is a mere copy: one that is exact, or on its twin's layer.
    pub(crate) fn is_copy(&self, &Repair { curve, other, .. }: &Repair) -> bool {
        let layers = &self.0.shared.layers.0;
        self.drawn().curves[curve].is_exact_copy || layers[curve].is_some() && layers[curve] == layers[other]
    }

    /// The curves on any of some layers, in any letter case, but for those that healing dropped.
    pub fn curves_on_layers(&self, layers: &[&str]) -> Result<Vec<usize>> {
        let wanted: Vec<String> = layers.iter().map(|name| layer_key(name)).collect();
        let keys: Vec<Option<String>> =
            self.0.shared.layers.0.iter().map(|layer| layer.as_deref().map(layer_key)).collect();
        for (name, key) in layers.iter().zip(&wanted) {
            ensure!(
                keys.iter().flatten().any(|own| own == key),
                Argument,
                "no curve is on a layer named {name:?}"
            );
        }
        let chosen = |&curve: &usize| {
            keys[curve].as_ref().is_some_and(|key| wanted.contains(key))
                && self.drawn().curves[curve].is_kept()
        };
        Ok((0..keys.len()).filter(chosen).collect())
    }

    /// A component's curves and its place among the others.
    pub fn component(&self, index: usize) -> Result<&Component> {
        let components = &self.drawn().components;
        ensure!(index < components.len(), Argument, "component {index} is not below {}", components.len());
        Ok(&components[index])
    }

    /// A point of the outline that is meshed.
    pub(crate) fn curve_point(&self, span: usize, at: Fraction) -> CurvePoint {
        let point = curve_point(self.outline(), span, at);
        if self.is_plain() {
            return point;
        }
        let curve = self.passages().of_edge(point.curve)[0].curve;
        let turn = self.outline().normal_side(point.curve) * self.drawn().normal_side(curve);
        CurvePoint { curve, normal: point.normal.map(|part| turn * part), ..point }
    }

    /// Whether the curves are the edges, as they are unless some meet.
    pub(crate) fn is_plain(&self) -> bool {
        self.0.shared.drawn.is_none()
    }

    /// The caller's curves.
    pub(crate) fn drawn(&self) -> &Outline {
        self.0.shared.drawn.as_ref().unwrap_or(self.outline())
    }

    pub(crate) fn passages(&self) -> &Passages {
        self.0.shared.passages.get_or_init(|| Passages::plain(self.outline()))
    }

    pub(crate) fn regions(&self) -> &Regions {
        self.0.regions.get_or_init(|| Regions::new(self.outline()))
    }

    /// Fails if curves meet, which `what` cannot take.
    pub(crate) fn check_plain(&self, what: &str) -> Result<()> {
        ensure!(
            self.is_plain(),
            Geometry,
            "{what} takes only curves that neither cross, touch nor overlap: pose a diffusion problem on these"
        );
        Ok(())
    }

    pub(super) fn hatches(&self) -> &[Arc<Hatch>] {
        &self.0.shared.hatches
    }

    pub(crate) fn layers(&self) -> &Layers {
        &self.0.shared.layers
    }

    pub(crate) fn context(&self) -> &Context {
        &self.0.context
    }

    pub(crate) fn outline(&self) -> &Outline {
        &self.0.outline
    }

    /// The greatest distance between two points of the curves, to about 0.1 %.
    pub(crate) fn diameter(&self) -> f64 {
        self.0.measures.diameter
    }

    /// Room for the log of the logarithmic capacity, known well enough to tell its sign.
    pub(crate) fn log_capacity(&self) -> &OnceLock<f64> {
        &self.0.shared.log_capacity
    }

    pub(crate) fn same_as(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0.shared, &other.0.shared)
    }
}

fn curve_point(outline: &Outline, span: usize, at: Fraction) -> CurvePoint {
    let span = &outline.spans[span];
    let (point, right) = span.point_and_right_normal(at);
    let normal = right * outline.normal_side(span.curve);
    CurvePoint {
        curve: span.curve,
        parameter: at.of(span.range),
        xy: outline.xy(point.rounded()),
        normal: [normal.re, normal.im],
    }
}
