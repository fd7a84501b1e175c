//! Walking a drawing's model space, with its blocks expanded in place.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use super::drawing::{Block, Drawing, Record, Visibility};
use super::entities::{ANNOTATIONS, Frame, flatten};
use crate::base::{Bounds, Complex, Error, Result, check_granted, ensure};
use crate::geometry::layer_key;
use crate::spline::Nurbs;

const MAX_NESTING: usize = 32;

/// The most entities and points that blocks may add to a drawing.
const MAX_EXPANSION: f64 = 2e7;

/// Each point of a polyline is a curve.
const BYTES_PER_POINT: usize = 500;

/// A drawing is flat if its heights differ by no more than this share of its diagonal.
const FLATNESS: f64 = 1e-6;

pub(super) fn curves(drawing: &Drawing, layers: Option<&[&str]>) -> Result<Vec<(Nurbs, Option<Arc<str>>)>> {
    let mut walk = Walk {
        drawing,
        wanted: layers.map(|names| names.iter().map(|name| layer_key(name)).collect()),
        layers: HashMap::new(),
        sizes: HashMap::new(),
        curves: Vec::new(),
        extremes: [(f64::INFINITY, None), (f64::NEG_INFINITY, None)],
    };
    let inserts = drawing.entities.iter().filter(|entity| entity.is("INSERT") && is_drawn(**entity));
    let size = inserts.map(|&insert| walk.size(insert, &mut Vec::new())).sum::<Result<f64>>()?;
    ensure!(
        size <= MAX_EXPANSION,
        Limit,
        "the blocks expand to {size:.1e} entities and points, and the limit is {MAX_EXPANSION:e}"
    );
    let own = drawing.entities.iter().map(|&entity| weight(entity)).sum::<f64>();
    check_granted((size + own) as usize * BYTES_PER_POINT, "the drawing's curves")?;
    walk.entities(&drawing.entities, &Frame::WORLD, None)?;

    let drawn = walk.layers.values().filter(|layer| layer.is_used && layer.visibility == Visibility::Shown);
    let drawn: BTreeSet<&str> = drawn.map(|layer| &*layer.name).collect();
    for name in layers.unwrap_or_default() {
        let hidden =
            drawing.layers.get(&layer_key(name)).is_some_and(|&visibility| visibility != Visibility::Shown);
        let why = if hidden { "is hidden" } else { "has no curves" };
        ensure!(
            drawn.iter().any(|own| layer_key(own) == layer_key(name)),
            Argument,
            "layer {name:?} {why}; those with visible curves are {drawn:?}"
        );
    }
    ensure!(!walk.curves.is_empty(), File, "the drawing has no visible curves in its model space");
    let diagonal =
        walk.curves.iter().map(|curve| curve.0.hull_bounds()).fold(Bounds::EMPTY, Bounds::join).diagonal();
    if let [(low, Some(lowest)), (high, Some(highest))] = walk.extremes {
        ensure!(
            high - low <= FLATNESS * diagonal,
            Geometry,
            "the drawing is not flat: {} reaches z = {low}, and {} z = {high}",
            lowest.name(),
            highest.name()
        );
    }
    Ok(walk.curves)
}

/// One for an entity, and one for each of its points.
fn weight(entity: Record) -> f64 {
    1.0 + entity.groups().filter(|group| matches!(group.code, 10 | 11)).count() as f64
}

/// Whether an entity is in model space, and not marked invisible.
fn is_drawn(entity: Record) -> bool {
    let is_set = |code: i16| entity.number_or(code, 0.0).is_ok_and(|value| value == 1.0);
    !is_set(67) && !is_set(60) && entity.find(410).is_none_or(|layout| layout.is(410, "Model"))
}

#[derive(Clone)]
struct Layer {
    name: Arc<str>,
    visibility: Visibility,
    is_wanted: bool,
    is_used: bool,
}

struct Walk<'a> {
    drawing: &'a Drawing<'a>,
    wanted: Option<Vec<String>>,
    /// By name as written.
    layers: HashMap<String, Layer>,
    /// What each block expands to, and how deeply its blocks nest.
    sizes: HashMap<String, (f64, usize)>,
    curves: Vec<(Nurbs, Option<Arc<str>>)>,
    /// The least and the greatest z, each with an entity that has it.
    extremes: [(f64, Option<Record<'a>>); 2],
}

/// The columns and rows of an insert's array.
fn copies(insert: Record) -> Result<[f64; 2]> {
    Ok([insert.number_or(70, 1.0)?, insert.number_or(71, 1.0)?].map(|count| count.max(1.0).floor()))
}

impl<'a> Walk<'a> {
    /// The block of an insert and its key, unless the file lacks it.
    fn block(&self, insert: Record) -> Option<(String, &'a Block<'a>)> {
        let key = layer_key(&self.drawing.text(insert, 2));
        self.drawing.blocks.get(&key).map(|block| (key, block))
    }

    /// What an insert expands to, counted without expanding it. `path` holds the blocks around it.
    fn size(&mut self, insert: Record, path: &mut Vec<String>) -> Result<f64> {
        let Some((key, block)) = self.block(insert) else { return Ok(0.0) };
        ensure!(!path.contains(&key), File, "block {:?} refers to itself", self.drawing.text(insert, 2));
        let depth = path.len() + self.sizes.get(&key).map_or(1, |known| known.1);
        ensure!(
            depth <= MAX_NESTING,
            Limit,
            "blocks are nested more than {MAX_NESTING} deep, which is the limit"
        );
        if !self.sizes.contains_key(&key) {
            path.push(key.clone());
            let (mut size, mut depth) = (1.0, 1);
            for &entity in &block.entities {
                size += weight(entity);
                if entity.is("INSERT") {
                    size += self.size(entity, path)?;
                    depth = depth.max(1 + self.block(entity).map_or(0, |(key, _)| self.sizes[&key].1));
                }
            }
            path.pop();
            self.sizes.insert(key.clone(), (size, depth));
        }
        Ok(self.sizes[&key].0 * copies(insert)?.iter().product::<f64>())
    }

    fn layer(&mut self, name: &str) -> &mut Layer {
        self.layers.entry(name.to_owned()).or_insert_with(|| Layer {
            name: name.into(),
            visibility: self.drawing.layers.get(&layer_key(name)).copied().unwrap_or(Visibility::Shown),
            is_wanted: self.wanted.as_ref().is_none_or(|wanted| wanted.contains(&layer_key(name))),
            is_used: false,
        })
    }

    /// Inside a block, an entity on layer 0 is on the `inherited` layer of the insert.
    fn entities(&mut self, records: &[Record<'a>], frame: &Frame, inherited: Option<&str>) -> Result<()> {
        for (index, &entity) in records.iter().enumerate() {
            if ANNOTATIONS.iter().any(|kind| entity.is(kind)) || !is_drawn(entity) {
                continue;
            }
            let own = self.drawing.text(entity, 8);
            let layer =
                self.layer(if own == "0" || own.is_empty() { inherited.unwrap_or("0") } else { &own });
            layer.is_used |= !entity.is("INSERT");
            let layer = layer.clone();
            if entity.is("INSERT") && layer.visibility != Visibility::Frozen {
                self.insert(entity, frame, &layer)?;
            } else if layer.visibility == Visibility::Shown && layer.is_wanted {
                let flat = flatten(&records[index..], frame).map_err(|error| {
                    let error = if let Error::Argument(why) = error { Error::File(why) } else { error };
                    error.prefixed(&format!("{} on layer {:?}", entity.name(), layer.name))
                })?;
                for ((extreme, height), sign) in self.extremes.iter_mut().zip(flat.heights).zip([-1.0, 1.0]) {
                    *extreme =
                        if sign * height > sign * extreme.0 { (height, Some(entity)) } else { *extreme };
                }
                ensure!(
                    self.curves.try_reserve(flat.curves.len()).is_ok(),
                    Limit,
                    "the system refuses the memory for the curves"
                );
                self.curves.extend(flat.curves.into_iter().map(|curve| (curve, Some(layer.name.clone()))));
            }
        }
        Ok(())
    }

    fn insert(&mut self, insert: Record, frame: &Frame, layer: &Layer) -> Result<()> {
        let (found, before) = (self.block(insert).map(|found| found.1), self.curves.len());
        let is_external = |block: &Block| {
            block.header.flags().is_ok_and(|flags| flags & 4 != 0) && block.entities.is_empty()
        };
        let Some(block) = found.filter(|block| !is_external(block)) else {
            let why =
                if found.is_some() { "is another drawing: bind it into this one" } else { "the file lacks" };
            ensure!(
                !layer.is_wanted,
                File,
                "{} on layer {:?} refers to block {:?}, which {why}",
                insert.name(),
                layer.name,
                self.drawing.text(insert, 2)
            );
            return Ok(());
        };
        let turn: Complex =
            crate::spline::direction(insert.number_or(50, 0.0)?.rem_euclid(360.0).to_radians());
        let axes = [[turn.re, turn.im, 0.0], [-turn.im, turn.re, 0.0], [0.0, 0.0, 1.0]];
        let placed =
            frame.after(Frame::of(insert)?).after(Frame { axes, origin: insert.point_or(10, [0.0; 3])? });
        let scales = [insert.number_or(41, 1.0)?, insert.number_or(42, 1.0)?, insert.number_or(43, 1.0)?];
        let scaled =
            Frame { axes: [0, 1, 2].map(|k| Frame::WORLD.axes[k].map(|x| scales[k] * x)), origin: [0.0; 3] };
        let content = scaled.moved_to(block.header.point_or(10, [0.0; 3])?.map(|x| -x));
        // An array's spacing turns with the insert, but does not scale.
        let ([columns, rows], spacing) =
            (copies(insert)?, [insert.number_or(44, 0.0)?, insert.number_or(45, 0.0)?]);
        for (row, column) in
            (0..rows as u32).flat_map(|row| (0..columns as u32).map(move |column| (row, column)))
        {
            let cell = placed.moved_to([f64::from(column) * spacing[0], f64::from(row) * spacing[1], 0.0]);
            self.entities(&block.entities, &cell.after(content), Some(&layer.name))?;
        }
        let is_clipped = insert.find(5).is_some_and(|handle| self.drawing.clipped.contains(handle.bytes()));
        ensure!(
            !is_clipped || self.curves.len() == before,
            File,
            "{} is clipped, which is not supported: explode and trim it",
            insert.name()
        );
        Ok(())
    }
}
