//! A record: one entity, table entry or object, and the values of its groups.

use super::frame::{Frame, Vector};
use super::groups::{Group, Handle, excerpt};
use crate::base::{Result, ensure, fail};

/// A group with code 0, and those up to the next.
#[derive(Clone, Copy)]
pub(super) struct Record<'a>(pub &'a [Group<'a>]);

impl<'a> Record<'a> {
    pub fn is(&self, kind: &str) -> bool {
        self.0[0].is(0, kind)
    }

    pub fn is_any(&self, kinds: &[&str]) -> bool {
        kinds.iter().any(|kind| self.is(kind))
    }

    /// Its kind, in capitals.
    pub fn kind(&self) -> String {
        excerpt(self.0[0].bytes()).to_ascii_uppercase()
    }

    /// Its own handle, by which other records refer to it.
    pub fn handle(&self) -> Option<Handle> {
        self.find(5)?.handle()
    }

    /// The handle of the record that it belongs to.
    pub fn owner(&self) -> Option<Handle> {
        self.find(330)?.handle()
    }

    /// Whether a group that is 0 or 1 is there, and is 1.
    pub fn is_set(&self, code: i16) -> bool {
        self.number_or(code, 0.0) == Ok(1.0)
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

    /// The bits of group 70.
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

    /// The coordinates in which a plane entity or an insert is given.
    pub fn frame(&self) -> Result<Frame> {
        self.point_or(210, [0.0, 0.0, 1.0]).map(Frame::facing)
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
