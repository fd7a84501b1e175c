//! Walking a drawing's model space, with its blocks expanded in place.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use super::closing::{Flagged, close};
use super::drawing::{Block, Drawing, Visibility};
use super::entities::{Flattened, IGNORED, flatten, reason_to_skip};
use super::frame::Frame;
use super::hatches;
use super::record::Record;
use super::splines::FLATNESS;
use crate::base::{Bounds, Error, Result, check_granted, ensure};
use crate::geometry::{Hatch, LayeredCurve, Notice, NoticeReason, layer_key};
use crate::spline::direction;

/// It bounds the walk's recursion, and is far more than drawings have.
const MAX_NESTING: usize = 32;

/// The most entities and points that blocks may add to a drawing: two for each curve of a full sketch.
const MAX_EXPANSION: f64 = 2e7;

/// The memory of a curve, with room to spare. Each point of a polyline is one.
const BYTES_PER_POINT: usize = 500;

/// What is read of a drawing.
pub(super) struct Content {
    pub curves: Vec<LayeredCurve>,
    pub notices: Vec<Notice>,
    pub hatches: Vec<Hatch>,
}

/// The curves on some layers, or on all. The error is `Argument` only if one of those layers has none.
pub(super) fn content(drawing: &Drawing, layers: Option<&[&str]>, outlines_hatches: bool) -> Result<Content> {
    let mut walk = Walk {
        drawing,
        wanted: layers.map(|names| names.iter().map(|name| layer_key(name)).collect()),
        layers: HashMap::new(),
        sizes: HashMap::new(),
        curves: Vec::new(),
        flagged: Vec::new(),
        hatches: Vec::new(),
        outlines_hatches,
        notices: Notices::default(),
        extremes: [(f64::INFINITY, None), (f64::NEG_INFINITY, None)],
    };
    walk.check_size()?;
    walk.entities(&drawing.entities, &Frame::WORLD, None)?;
    walk.check_layers(layers.unwrap_or_default())?;
    let skipped: String = walk.notices.list.iter().take(3).map(|notice| format!("; {notice}")).collect();
    let mut outlines = Vec::new();
    for hatch in walk.hatches.iter().filter(|_| outlines_hatches) {
        let curves = hatch.loops.as_ref().map_err(Error::clone)?.iter().flatten();
        outlines.extend(curves.map(|curve| (curve.clone(), Some(hatch.layer.clone()))));
    }
    ensure!(
        walk.curves.len() + outlines.len() > 0,
        File,
        "the drawing has no visible curves in its model space{skipped}"
    );
    let hulls = walk.curves.iter().chain(&outlines).map(|(curve, _)| curve.hull_bounds());
    let diagonal = hulls.fold(Bounds::EMPTY, Bounds::join).diagonal();
    walk.check_flatness(diagonal)?;

    let Walk { mut curves, mut notices, flagged, hatches, .. } = walk;
    for (curve, reason) in close(&mut curves, flagged, diagonal)? {
        notices.add(reason, "SPLINE".into(), curves[curve].1.as_deref().unwrap_or_default(), 1);
    }
    notices.add_those_of_the_file(drawing);
    curves.append(&mut outlines);
    Ok(Content { curves, notices: notices.list, hatches })
}

/// Notices in the order of their first entities.
#[derive(Default)]
struct Notices {
    list: Vec<Notice>,
    places: HashMap<(NoticeReason, String, String), usize>,
}

impl Notices {
    fn add(&mut self, reason: NoticeReason, entity: String, layer: &str, count: usize) {
        let place = *self.places.entry((reason, entity.clone(), layer_key(layer))).or_insert(self.list.len());
        if place == self.list.len() {
            self.list.push(Notice { reason, entity, layer: layer.into(), count: 0 });
        }
        self.list[place].count += count;
    }

    fn add_those_of_the_file(&mut self, drawing: &Drawing) {
        let file = drawing.file;
        for &start in &file.broken_texts {
            let length = 1 + file.groups[start + 1..].iter().take_while(|group| group.code != 0).count();
            let text = Record(&file.groups[start..start + length]);
            self.add(NoticeReason::LineBreak, text.kind(), &layer_name(drawing, text, None), 1);
        }
        if file.decimal_commas > 0 {
            self.add(NoticeReason::DecimalComma, String::new(), "", file.decimal_commas);
        }
        if !file.has_end_mark {
            self.add(NoticeReason::NoEndMark, String::new(), "", 1);
        }
    }
}

/// Inside a block, an entity on layer 0 is on the `inherited` layer of the insert.
fn layer_name(drawing: &Drawing, entity: Record, inherited: Option<&str>) -> String {
    let own = drawing.text(entity, 8);
    if own == "0" || own.is_empty() { inherited.unwrap_or("0").into() } else { own }
}

/// One for an entity, and one for each of its points. Other groups count if they take longer to pass over.
fn weight(entity: Record) -> f64 {
    let points = entity.groups().filter(|group| matches!(group.code, 10 | 11)).count();
    1.0 + points.max(entity.groups().count() / 64) as f64
}

/// An error as a fault of the file, at an entity.
fn blame(error: Error, entity: Record, layer: &Layer) -> Error {
    let error = if let Error::Argument(why) = error { Error::File(why) } else { error };
    error.prefixed(&format!("{} on layer {:?}", entity.name(), layer.name))
}

fn is_invisible(entity: Record) -> bool {
    entity.is_set(60)
}

#[derive(Clone)]
struct Layer {
    name: Arc<str>,
    visibility: Visibility,
    is_wanted: bool,
    /// Whether it has an entity that gives curves.
    is_used: bool,
}

struct Walk<'a> {
    drawing: &'a Drawing<'a>,
    /// The keys of the chosen layers, unless all are.
    wanted: Option<Vec<String>>,
    /// By name as written.
    layers: HashMap<String, Layer>,
    /// What each block expands to, and how deeply its blocks nest.
    sizes: HashMap<String, (f64, usize)>,
    curves: Vec<LayeredCurve>,
    flagged: Vec<Flagged>,
    hatches: Vec<Hatch>,
    /// Whether the hatches' boundaries become curves.
    outlines_hatches: bool,
    notices: Notices,
    /// The least and the greatest z, each with an entity that has it.
    extremes: [(f64, Option<Record<'a>>); 2],
}

/// The columns and rows of an insert's array.
fn copies(insert: Record) -> Result<[f64; 2]> {
    Ok([insert.number_or(70, 1.0)?, insert.number_or(71, 1.0)?].map(|count| count.max(1.0).floor()))
}

/// The map from a block's coordinates to those around it, for each copy that an insert places.
fn placements(insert: Record, block: &Block, frame: &Frame) -> Result<impl Iterator<Item = Frame> + use<>> {
    let turn = direction(insert.number_or(50, 0.0)?.rem_euclid(360.0).to_radians());
    let axes = [[turn.re, turn.im, 0.0], [-turn.im, turn.re, 0.0], [0.0, 0.0, 1.0]];
    let placed = frame.after(insert.frame()?).after(Frame { axes, origin: insert.point_or(10, [0.0; 3])? });
    let scales = [insert.number_or(41, 1.0)?, insert.number_or(42, 1.0)?, insert.number_or(43, 1.0)?];
    let content = Frame::scaling(scales).moved_to(block.header.point_or(10, [0.0; 3])?.map(|x| -x));
    // An array's spacing turns with the insert, but does not scale.
    let spacing = [insert.number_or(44, 0.0)?, insert.number_or(45, 0.0)?];
    let [columns, rows] = copies(insert)?.map(|count| count as u32);
    let cells = (0..rows).flat_map(move |row| (0..columns).map(move |column| [column, row].map(f64::from)));
    Ok(cells.map(move |[column, row]| {
        placed.moved_to([column * spacing[0], row * spacing[1], 0.0]).after(content)
    }))
}

impl<'a> Walk<'a> {
    /// Refuses what would expand to too much, before any of it is made.
    fn check_size(&mut self) -> Result<()> {
        let drawing = self.drawing;
        let is_placed = |entity: Record| {
            entity.is("INSERT") && !is_invisible(entity) && !drawing.is_in_paper_space(entity)
        };
        let inserts = drawing.entities.iter().filter(|&&entity| is_placed(entity));
        let size = inserts.map(|&insert| self.size(insert, &mut Vec::new())).sum::<Result<f64>>()?;
        ensure!(
            size <= MAX_EXPANSION,
            Limit,
            "the blocks expand to {size:.1e} entities and points, and the limit is {MAX_EXPANSION:e}"
        );
        let own = drawing.entities.iter().map(|&entity| weight(entity)).sum::<f64>();
        check_granted((size + own) as usize * BYTES_PER_POINT, "the drawing's curves")
    }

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
            let mut size = 1.0;
            let mut depth = 1;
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

    /// Reads the entities of a block that is placed on the layer `inherited`, or without one of the drawing.
    fn entities(&mut self, records: &[Record<'a>], frame: &Frame, inherited: Option<&str>) -> Result<()> {
        for (index, &entity) in records.iter().enumerate().filter(|(_, entity)| !entity.is_any(&IGNORED)) {
            let is_insert = entity.is("INSERT");
            let is_hatch = entity.is("HATCH");
            // A block is in the space of its insert, whatever its entities say.
            let skipped = if inherited.is_none() && self.drawing.is_in_paper_space(entity) {
                Some(NoticeReason::PaperSpace)
            } else if is_invisible(entity) {
                Some(NoticeReason::Hidden)
            } else if self.drawing.is_text_frame(entity) {
                Some(NoticeReason::TextFrame)
            } else {
                reason_to_skip(entity).filter(|_| !(is_hatch && self.outlines_hatches))
            };
            let layer = self.layer(&layer_name(self.drawing, entity, inherited));
            layer.is_used |= skipped.is_none() && !is_insert;
            let layer = layer.clone();
            let is_hidden =
                layer.visibility == Visibility::Frozen || layer.visibility == Visibility::Off && !is_insert;
            match skipped.or(is_hidden.then_some(NoticeReason::Hidden)) {
                // An insert on any layer may hold curves of the chosen ones.
                _ if !layer.is_wanted && !is_insert => {}
                Some(reason) => {
                    self.notices.add(reason, entity.kind(), &layer.name, 1);
                    if is_hatch && reason == NoticeReason::Filled && !is_hidden {
                        self.hatch(entity, frame, &layer);
                    }
                }
                None if is_hatch => self.hatch(entity, frame, &layer),
                None if is_insert => self.insert(entity, frame, &layer)?,
                None => self.curves(&records[index..], frame, &layer)?,
            }
        }
        Ok(())
    }

    fn reach(&mut self, entity: Record<'a>, &Flattened { heights: [low, high], .. }: &Flattened) {
        if low < self.extremes[0].0 {
            self.extremes[0] = (low, Some(entity));
        }
        if high > self.extremes[1].0 {
            self.extremes[1] = (high, Some(entity));
        }
    }

    fn hatch(&mut self, hatch: Record<'a>, frame: &Frame, layer: &Layer) {
        let paths = hatches::paths(hatch, frame).map_err(|error| blame(error, hatch, layer));
        if self.outlines_hatches {
            paths.iter().flatten().for_each(|path| self.reach(hatch, path));
        }
        let loops = paths.map(|paths| paths.into_iter().map(|path| path.curves).collect());
        // One without a boundary is none.
        if !loops.as_ref().is_ok_and(Vec::is_empty) {
            self.hatches.push(Hatch { layer: layer.name.clone(), style: hatches::style(hatch), loops });
        }
    }

    /// Adds the curves of the first record.
    fn curves(&mut self, records: &[Record<'a>], frame: &Frame, layer: &Layer) -> Result<()> {
        let entity = records[0];
        let flat = flatten(records, frame).map_err(|error| blame(error, entity, layer))?;
        self.reach(entity, &flat);
        for reason in flat.doubts {
            self.notices.add(reason, entity.kind(), &layer.name, 1);
        }
        if flat.is_flagged_closed {
            self.flagged.push(Flagged { curve: self.curves.len(), periodic: flat.periodic });
        }
        let reserved = self.curves.try_reserve(flat.curves.len());
        ensure!(reserved.is_ok(), Limit, "the system refuses the memory for the curves");
        self.curves.extend(flat.curves.into_iter().map(|curve| (curve, Some(layer.name.clone()))));
        Ok(())
    }

    fn insert(&mut self, insert: Record, frame: &Frame, layer: &Layer) -> Result<()> {
        let found = self.block(insert).map(|(_, block)| block);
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
            self.notices.add(NoticeReason::External, insert.kind(), &layer.name, 1);
            return Ok(());
        };
        let [before, hatches] = [self.curves.len(), self.hatches.len()];
        for placement in placements(insert, block, frame)? {
            self.entities(&block.entities, &placement, Some(&layer.name))?;
        }
        if !self.drawing.is_clipped(insert) {
            return Ok(());
        }
        let refusal =
            Error::File(format!("{} is clipped, which is not supported: explode and trim it", insert.name()));
        self.hatches[hatches..].iter_mut().for_each(|hatch| hatch.loops = Err(refusal.clone()));
        let has_curves = self.curves.len() > before || self.outlines_hatches && self.hatches.len() > hatches;
        if has_curves { Err(refusal) } else { Ok(()) }
    }

    /// Each layer that was asked for must have visible curves.
    fn check_layers(&self, names: &[&str]) -> Result<()> {
        let drawn =
            self.layers.values().filter(|layer| layer.is_used && layer.visibility == Visibility::Shown);
        let drawn: BTreeSet<&str> = drawn.map(|layer| &*layer.name).collect();
        for name in names {
            let hidden = self
                .drawing
                .layers
                .get(&layer_key(name))
                .is_some_and(|&visibility| visibility != Visibility::Shown);
            let why = if hidden { "is hidden" } else { "has no curves" };
            ensure!(
                drawn.iter().any(|own| layer_key(own) == layer_key(name)),
                Argument,
                "layer {name:?} {why}; those with visible curves are {drawn:?}"
            );
        }
        Ok(())
    }

    fn check_flatness(&self, diagonal: f64) -> Result<()> {
        if let [(low, Some(lowest)), (high, Some(highest))] = self.extremes {
            ensure!(
                high - low <= FLATNESS * diagonal,
                Geometry,
                "the drawing is not flat: {} reaches z = {low}, and {} z = {high}",
                lowest.name(),
                highest.name()
            );
        }
        Ok(())
    }
}
