//! From loose curves to a checked boundary: a sketch is healed into an outline of spans, which is then checked for
//! crossings, nested and measured. Curves that do meet are arranged into the edges of a second outline.

mod arrangement;
mod chain;
mod checked;
mod contact;
mod duplicates;
mod edges;
mod flaws;
mod hatch;
mod layout;
mod measure;
mod meeting;
mod nesting;
mod notice;
mod outline;
mod regions;
mod repair;
mod sketch;
mod span;
mod surroundings;
mod vertices;
mod wedge;

pub(crate) use checked::inspect;
pub use checked::{CurvePoint, Geometry};
pub use edges::Passage;
pub use flaws::{Flaw, FlawKind};
pub(crate) use hatch::{Hatch, HatchStyle};
pub use layout::{Edge, Region};
pub use notice::{Notice, NoticeReason};
pub use outline::Component;
pub(crate) use outline::{Curve, Outline, Position};
pub(crate) use regions::EdgeFace;
pub(crate) use repair::Fault;
pub use repair::{Repair, RepairKind};
pub(crate) use sketch::{LayeredCurve, Layers, layer_key, split_layer_list};
pub use sketch::{Sketch, Unit};
pub(crate) use span::{Flat, Span};
pub(crate) use surroundings::Surroundings;
pub(crate) use vertices::SpanEnd;
pub(crate) use wedge::Wedge;
