//! Loose curves, as the caller adds them.

use std::collections::HashMap;
use std::sync::Arc;

use super::hatch::Hatch;
use super::notice::Notice;
use crate::base::{Result, check_granted, check_points, ensure};
use crate::spline::Nurbs;

/// Curves in any order and direction. They are numbered as they are added.
#[derive(Clone, Debug, Default)]
pub struct Sketch {
    pub(super) curves: Vec<Nurbs>,
    pub(crate) layers: Layers,
    pub(crate) unit: Unit,
    pub(crate) notices: Vec<Notice>,
    pub(crate) hatches: Vec<Arc<Hatch>>,
    pub(crate) outlines_hatches: bool,
    /// The layer of the curves that the caller adds.
    layer: Option<Arc<str>>,
}

/// A curve, and its layer if it has one.
pub(crate) type LayeredCurve = (Nurbs, Option<Arc<str>>);

impl Sketch {
    /// The most curves in a sketch.
    pub const MAX_CURVES: usize = 10_000_000;

    /// An empty sketch.
    pub fn new() -> Self {
        Self::default()
    }

    /// Puts the curves that are added from now on onto a layer, or with an empty name onto none. Those of a drawing keep theirs.
    pub fn set_layer(&mut self, name: &str) {
        self.layer = (!name.trim().is_empty()).then(|| name.into());
    }

    /// Adds a curve, and returns its number.
    pub fn add(&mut self, curve: Nurbs) -> Result<usize> {
        self.extend(vec![(curve, self.layer.clone())])?;
        Ok(self.curves.len() - 1)
    }

    /// Adds a curve for each side of a polyline, which is an arc where its first point has a bulge: the
    /// tangent of a quarter of its turn to the left. A closed polyline also has a side back to its start.
    pub fn add_polyline(&mut self, points: &[[f64; 2]], bulges: Option<&[f64]>, closed: bool) -> Result<()> {
        ensure!(points.len() >= 2, Argument, "a polyline needs at least 2 points, not {}", points.len());
        ensure!(
            bulges.is_none_or(|bulges| bulges.len() == points.len()),
            Argument,
            "a polyline needs one bulge for each point"
        );
        check_points(points.len(), 600, "the polyline")?;
        self.extend(
            Nurbs::polyline(points, bulges, closed)
                .map(|side| Ok((side?, self.layer.clone())))
                .collect::<Result<_>>()?,
        )
    }

    /// Adds all of some curves, each with its layer, or none of them.
    pub(crate) fn extend(&mut self, curves: Vec<LayeredCurve>) -> Result<()> {
        let limit = Self::MAX_CURVES;
        ensure!(self.curves.len() + curves.len() <= limit, Limit, "a sketch holds at most {limit} curves");
        let reserved = self.curves.try_reserve(curves.len()).and(self.layers.0.try_reserve(curves.len()));
        ensure!(reserved.is_ok(), Limit, "the system refuses the memory for more curves");
        if (self.curves.len() + curves.len()) / 256 != self.curves.len() / 256 {
            check_granted(0, "the sketch")?;
        }
        for (curve, layer) in curves {
            self.curves.push(curve);
            self.layers.0.push(layer);
        }
        Ok(())
    }

    /// The unit of the drawing that was last read. Coordinates are never converted.
    pub fn unit(&self) -> Unit {
        self.unit
    }

    /// What was skipped or doubted in the drawing that was last read, where that could be a boundary.
    pub fn notices(&self) -> &[Notice] {
        &self.notices
    }

    /// The number of curves.
    pub fn curve_count(&self) -> usize {
        self.curves.len()
    }
}

/// A drawing's unit of length, as DXF's `$INSUNITS` numbers them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Unit(pub i32);

impl Unit {
    /// Its length in metres, unless the drawing has none or an unknown one.
    pub fn metres(self) -> Option<f64> {
        const SURVEY_FOOT: f64 = 1200.0 / 3937.0;
        #[rustfmt::skip]
        const METRES: [f64; 24] = [
            0.0254, 0.3048, 1609.344, 1e-3, 1e-2, 1.0, 1e3, 2.54e-8, 2.54e-5, 0.9144, 1e-10, 1e-9, 1e-6, 0.1, 10.0,
            100.0, 1e9, 1.495978707e11, 9.4607304725808e15, 3.085677581491367e16,
            SURVEY_FOOT, SURVEY_FOOT / 12.0, SURVEY_FOOT * 3.0, SURVEY_FOOT * 5280.0,
        ];
        METRES.get(usize::try_from(self.0).ok()?.checked_sub(1)?).copied()
    }
}

/// The layer of each curve that has one.
#[derive(Clone, Debug, Default)]
pub(crate) struct Layers(pub Vec<Option<Arc<str>>>);

impl Layers {
    /// The distinct names in the order of their first curves, and each curve's place among them.
    pub fn numbered(&self) -> (Vec<&str>, Vec<Option<usize>>) {
        let mut names = Vec::new();
        let mut places = HashMap::new();
        let mut place = |name| {
            *places.entry(layer_key(name)).or_insert_with(|| {
                names.push(name);
                names.len() - 1
            })
        };
        let numbers = self.0.iter().map(|layer| layer.as_deref().map(&mut place)).collect();
        (names, numbers)
    }

    /// The names that a list stands for: itself if a curve's layer has that name, or else those between its commas.
    pub fn listed<'a>(&self, list: &'a str) -> Result<Vec<&'a str>> {
        let key = layer_key(list);
        let is_a_name = list.contains(',') && self.0.iter().flatten().any(|name| layer_key(name) == key);
        if is_a_name { Ok(vec![list]) } else { split_layer_list(list) }
    }
}

/// The names between a list's commas. A list of commas alone can only be a name itself.
pub(crate) fn split_layer_list(list: &str) -> Result<Vec<&str>> {
    ensure!(!list.trim().is_empty(), Argument, "layers names no layer");
    let names: Vec<&str> = list.split(',').map(str::trim).filter(|name| !name.is_empty()).collect();
    Ok(if names.is_empty() { vec![list] } else { names })
}

/// A layer's name as it is compared: without letter case or outer spaces.
pub(crate) fn layer_key(name: &str) -> String {
    // The capital of ß is SS, which would make two names one.
    let capital = |letter: char| {
        if letter.to_uppercase().len() == 1 { letter.to_uppercase().next() } else { Some(letter) }
    };
    name.trim().chars().filter_map(capital).collect()
}
