//! The sections of a drawing: its header, layers, blocks and entities.

use std::collections::{HashMap, HashSet};

use super::code_page::CodePage;
use super::groups::{Group, excerpt};
use crate::base::{Result, ensure, fail};
use crate::geometry::{Unit, layer_key};

pub(super) type Vector = [f64; 3];

/// A group with code 0, and those up to the next.
#[derive(Clone, Copy)]
pub(super) struct Record<'a>(&'a [Group<'a>]);

impl<'a> Record<'a> {
    pub fn is(&self, kind: &str) -> bool {
        self.0[0].is(0, kind)
    }

    /// Its kind and place, for messages.
    pub fn name(&self) -> String {
        let handle = self
            .find(5)
            .map_or_else(String::new, |handle| format!(" with handle {}", excerpt(handle.bytes())));
        format!("the {}{handle}{}", excerpt(self.0[0].bytes()), self.0[0].at_line())
    }

    /// Its own groups: not those of applications, between braces, or of an embedded object.
    pub fn groups(&self) -> impl Iterator<Item = &'a Group<'a>> + use<'a> {
        let mut foreign = false;
        self.0[1..].iter().take_while(|group| group.code != 101).filter(move |group| {
            foreign = if group.code == 102 { group.bytes().starts_with(b"{") } else { foreign };
            !foreign
        })
    }

    pub fn find(&self, code: i16) -> Option<&'a Group<'a>> {
        self.groups().find(|group| group.code == code)
    }

    pub fn number_or(&self, code: i16, default: f64) -> Result<f64> {
        self.find(code).map_or(Ok(default), Group::number)
    }

    pub fn number(&self, code: i16) -> Result<f64> {
        let Some(group) = self.find(code) else { fail!(File, "group {code} is missing") };
        group.number()
    }

    pub fn numbers(&self, code: i16) -> Result<Vec<f64>> {
        self.groups().filter(|group| group.code == code).map(Group::number).collect()
    }

    pub fn flags(&self) -> Result<u32> {
        Ok(self.number_or(70, 0.0)? as u32)
    }

    /// The point whose x has this code.
    pub fn point(&self, code: i16) -> Result<Vector> {
        Ok([self.number(code)?, self.number(code + 10)?, self.number_or(code + 20, 0.0)?])
    }

    pub fn point_or(&self, code: i16, default: Vector) -> Result<Vector> {
        Ok([
            self.number_or(code, default[0])?,
            self.number_or(code + 10, default[1])?,
            self.number_or(code + 20, default[2])?,
        ])
    }

    /// All points whose x has this code, each with the value of the group `third` that follows it.
    pub fn points(&self, code: i16, third: i16) -> Result<Vec<Vector>> {
        let mut points: Vec<Vector> = Vec::new();
        for group in self.groups() {
            match points.last_mut() {
                _ if group.code == code => points.push([group.number()?, f64::NAN, 0.0]),
                Some(point) if group.code == code + 10 => point[1] = group.number()?,
                Some(point) if group.code == third => point[2] = group.number()?,
                _ => {}
            }
        }
        ensure!(points.iter().all(|point| !point[1].is_nan()), File, "a point lacks its group {}", code + 10);
        Ok(points)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Visibility {
    Shown,
    /// Its own entities are hidden.
    Off,
    /// Its inserts are hidden too, whatever the layers inside them.
    Frozen,
}

pub(super) struct Block<'a> {
    pub header: Record<'a>,
    pub entities: Vec<Record<'a>>,
}

pub(super) struct Drawing<'a> {
    pub unit: Unit,
    /// By [`layer_key`], as the blocks are.
    pub layers: HashMap<String, Visibility>,
    pub blocks: HashMap<String, Block<'a>>,
    pub entities: Vec<Record<'a>>,
    /// The handles of the inserts that are shown only in part.
    pub clipped: HashSet<&'a [u8]>,
    code_page: CodePage,
}

impl<'a> Drawing<'a> {
    pub fn new(groups: &'a [Group<'a>]) -> Result<Self> {
        let (layers, blocks) = (HashMap::new(), HashMap::new());
        let mut drawing = Self {
            unit: Unit::default(),
            layers,
            blocks,
            entities: Vec::new(),
            clipped: HashSet::new(),
            code_page: CodePage::default(),
        };
        let records: Vec<Record> = groups.chunk_by(|_, next| next.code != 0).map(Record).collect();
        let mut has_entities = false;
        for section in records.split_inclusive(|record| record.is("ENDSEC")) {
            let Some(start) = section.iter().position(|record| record.is("SECTION")) else { continue };
            let named = |name: &str| section[start].find(2).is_some_and(|group| group.is(2, name));
            let content = match &section[start + 1..] {
                [content @ .., end]
                    if end.is("ENDSEC") && !content.iter().any(|record| record.is("SECTION")) =>
                {
                    content
                }
                _ => fail!(File, "the file is truncated: {} has no ENDSEC", section[start].name()),
            };
            if named("HEADER") {
                drawing.read_header(section[start]);
            } else if named("TABLES") {
                content
                    .iter()
                    .filter(|record| record.is("LAYER"))
                    .for_each(|&layer| drawing.read_layer(layer));
            } else if named("BLOCKS") {
                for block in
                    content.chunk_by(|_, next| !next.is("BLOCK")).filter(|block| block[0].is("BLOCK"))
                {
                    let entities =
                        block[1..].iter().copied().take_while(|record| !record.is("ENDBLK")).collect();
                    drawing
                        .blocks
                        .insert(layer_key(&drawing.text(block[0], 2)), Block { header: block[0], entities });
                }
            } else if named("OBJECTS") {
                drawing.clipped = clipped(content);
            } else if named("ENTITIES") {
                drawing.entities.extend(content);
                has_entities = true;
            }
        }
        ensure!(has_entities, File, "the file has no ENTITIES section");
        Ok(drawing)
    }

    /// A header's values are never a reason to refuse a drawing.
    fn read_header(&mut self, header: Record) {
        for pair in header.0.windows(2) {
            if pair[0].is(9, "$INSUNITS") {
                self.unit = Unit(pair[1].number().unwrap_or(0.0) as i32);
            } else if pair[0].is(9, "$DWGCODEPAGE") {
                self.code_page.name(&excerpt(pair[1].bytes()));
            } else if pair[0].is(9, "$ACADVER") {
                self.code_page.is_superseded = pair[1].bytes() >= b"AC1021";
            }
        }
    }

    fn read_layer(&mut self, layer: Record) {
        let visibility = match (layer.flags().unwrap_or(0) & 1, layer.number_or(62, 7.0).unwrap_or(7.0) < 0.0)
        {
            (1, _) => Visibility::Frozen,
            (_, true) => Visibility::Off,
            _ => Visibility::Shown,
        };
        self.layers.insert(layer_key(&self.text(layer, 2)), visibility);
    }

    pub fn text(&self, record: Record, code: i16) -> String {
        self.code_page.decode(record.find(code).map_or(&b""[..], Group::bytes))
    }
}

/// A spatial filter belongs to a dictionary, that to another, and that to the insert.
fn clipped<'a>(objects: &[Record<'a>]) -> HashSet<&'a [u8]> {
    let handle = |record: &Record<'a>, code: i16| record.find(code).map(Group::bytes);
    let dictionaries = objects.iter().filter(|object| object.is("DICTIONARY"));
    let owners: HashMap<_, _> = dictionaries.filter_map(|own| handle(own, 5).zip(handle(own, 330))).collect();
    let filters =
        objects.iter().filter(|object| object.is("SPATIAL_FILTER") && object.number_or(71, 1.0) != Ok(0.0));
    filters.filter_map(|filter| owners.get(owners.get(handle(filter, 330)?)?).copied()).collect()
}
