//! The sections of a drawing: its header, layers, blocks and entities.

use std::collections::{HashMap, HashSet};

use super::code_page::{CodePage, Evidence};
use super::groups::{File, Group, Handle, excerpt};
use super::record::Record;
use crate::base::{Result, ensure, fail};
use crate::geometry::{Unit, layer_key};

/// The version of release 2007, from which on all text is UTF-8.
const FIRST_UNICODE_VERSION: &[u8] = b"AC1021";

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

#[derive(Clone, Copy, PartialEq, Eq)]
enum Space {
    Model,
    Paper,
}

impl Space {
    /// The space that a block of this name stands for, if it is no ordinary block.
    fn of_block(key: &str) -> Option<Self> {
        match key.strip_prefix(['*', '$'])? {
            "MODEL_SPACE" => Some(Self::Model),
            name => name.starts_with("PAPER_SPACE").then_some(Self::Paper),
        }
    }
}

pub(super) struct Drawing<'a> {
    pub file: &'a File<'a>,
    pub unit: Unit,
    /// By [`layer_key`], as the blocks are.
    pub layers: HashMap<String, Visibility>,
    pub blocks: HashMap<String, Block<'a>>,
    /// Those of model space and of paper space.
    pub entities: Vec<Record<'a>>,
    /// The inserts that are shown only in part.
    clipped: HashSet<Handle>,
    /// The polylines that only draw the frame of an MTEXT.
    text_frames: HashSet<Handle>,
    /// The owners that are model space or paper space.
    spaces: HashMap<Handle, Space>,
    code_page: CodePage,
}

impl<'a> Drawing<'a> {
    /// `is_unicode` tells that the file's first bytes showed it to be so.
    pub fn new(file: &'a File<'a>, is_unicode: bool) -> Result<Self> {
        let records: Vec<Record> = file.groups.chunk_by(|_, next| next.code != 0).map(Record).collect();
        let sections = sections(&records)?;
        let named = |name: &'static str| {
            sections.iter().filter(move |section| section[0].find(2).is_some_and(|group| group.is(2, name)))
        };
        let content = |name| named(name).flat_map(|section| &section[1..]).copied();
        ensure!(named("ENTITIES").next().is_some(), File, "the file has no ENTITIES section");

        // A header's values are never a reason to refuse a drawing.
        let variable = |name: &str| {
            let mut pairs = named("HEADER").flat_map(|section| section[0].0.windows(2));
            pairs.rfind(|pair| pair[0].is(9, name)).map(|pair| pair[1])
        };
        let text = |name: &str| variable(name).map_or(&b""[..], |value| value.bytes());
        let evidence = if is_unicode || text("$ACADVER") >= FIRST_UNICODE_VERSION {
            Evidence::Unicode
        } else if file
            .groups
            .iter()
            .any(|group| group.code < 10 && std::str::from_utf8(group.bytes()).is_err())
        {
            Evidence::NotUnicode
        } else {
            Evidence::Neither
        };
        let mut drawing = Self {
            file,
            unit: Unit(variable("$INSUNITS").and_then(|value| value.number().ok()).unwrap_or(0.0) as i32),
            layers: HashMap::new(),
            blocks: HashMap::new(),
            entities: content("ENTITIES").collect(),
            clipped: clipped(content("OBJECTS")),
            text_frames: records.iter().filter(|record| record.is("MTEXT")).flat_map(text_frames).collect(),
            spaces: HashMap::new(),
            code_page: CodePage::new(&excerpt(text("$DWGCODEPAGE")), evidence),
        };
        content("TABLES").for_each(|entry| drawing.read_table_entry(entry));
        let blocks = named("BLOCKS").flat_map(|section| section.chunk_by(|_, next| !next.is("BLOCK")));
        blocks.filter(|block| block[0].is("BLOCK")).for_each(|block| drawing.read_block(block));
        Ok(drawing)
    }

    fn read_table_entry(&mut self, entry: Record) {
        let key = layer_key(&self.text(entry, 2));
        if entry.is("BLOCK_RECORD") {
            self.spaces.extend(entry.handle().zip(Space::of_block(&key)));
        } else if entry.is("LAYER") {
            let is_frozen = entry.flags().is_ok_and(|flags| flags & 1 != 0);
            let is_off = entry.number(62).is_ok_and(|colour| colour < 0.0);
            let visibility = match (is_frozen, is_off) {
                (true, _) => Visibility::Frozen,
                (_, true) => Visibility::Off,
                _ => Visibility::Shown,
            };
            self.layers.insert(key, visibility);
        }
    }

    fn read_block(&mut self, records: &[Record<'a>]) {
        let header = records[0];
        let key = layer_key(&self.text(header, 2));
        let entities = records[1..].iter().copied().take_while(|record| !record.is("ENDBLK")).collect();
        let space = Space::of_block(&key);
        if let Some((owner, space)) = header.owner().zip(space) {
            self.spaces.entry(owner).or_insert(space);
        }
        // The block of model space is empty as a rule, but what it holds is drawn.
        if space == Some(Space::Model) {
            self.entities.extend(&entities);
        }
        self.blocks.insert(key, Block { header, entities });
    }

    /// The name in one of a record's groups.
    pub fn text(&self, record: Record, code: i16) -> String {
        self.code_page.decode(record.find(code).map_or(&b""[..], Group::bytes))
    }

    /// For an entity outside blocks. Its owner decides, and failing that its flag or its layout's name.
    pub fn is_in_paper_space(&self, entity: Record) -> bool {
        match entity.owner().and_then(|owner| self.spaces.get(&owner)) {
            Some(&space) => space == Space::Paper,
            None => entity.is_set(67) || entity.find(410).is_some_and(|layout| !layout.is(410, "Model")),
        }
    }

    pub fn is_text_frame(&self, entity: Record) -> bool {
        entity.is("LWPOLYLINE") && entity.handle().is_some_and(|handle| self.text_frames.contains(&handle))
    }

    pub fn is_clipped(&self, insert: Record) -> bool {
        insert.handle().is_some_and(|handle| self.clipped.contains(&handle))
    }
}

/// Each section's records, from its SECTION up to its ENDSEC.
fn sections<'r, 'a>(records: &'r [Record<'a>]) -> Result<Vec<&'r [Record<'a>]>> {
    let mut sections = Vec::new();
    for run in records.split_inclusive(|record| record.is("ENDSEC")) {
        let Some(start) = run.iter().position(|record| record.is("SECTION")) else { continue };
        match &run[start..] {
            [section @ .., end]
                if end.is("ENDSEC") && !section[1..].iter().any(|record| record.is("SECTION")) =>
            {
                sections.push(section);
            }
            _ => fail!(File, "the file is truncated: {} has no ENDSEC", run[start].name()),
        }
    }
    Ok(sections)
}

/// Before release 2018 each column of a framed MTEXT has a polyline too, which its extended data name.
fn text_frames(text: &Record) -> Vec<Handle> {
    let list = text.0.iter().skip_while(|group| !group.is(1000, "ACAD_MTEXT_TEXT_BORDERS_BEGIN"));
    let list = list.take_while(|group| !group.is(1000, "ACAD_MTEXT_TEXT_BORDERS_END"));
    list.filter(|group| group.code == 1005).filter_map(Group::handle).collect()
}

/// A spatial filter belongs to a dictionary, that to another, and that to the insert.
fn clipped<'a>(objects: impl Iterator<Item = Record<'a>> + Clone) -> HashSet<Handle> {
    let dictionaries = objects.clone().filter(|object| object.is("DICTIONARY"));
    let owners: HashMap<_, _> = dictionaries.filter_map(|own| own.handle().zip(own.owner())).collect();
    let filters =
        objects.filter(|object| object.is("SPATIAL_FILTER") && object.number_or(71, 1.0) != Ok(0.0));
    filters.filter_map(|filter| owners.get(owners.get(&filter.owner()?)?).copied()).collect()
}
