//! What the reader of a drawing skipped or doubted, where that could be a boundary.

use std::fmt;

/// Entities of one kind on one layer that the reader skipped or doubted for one reason.
///
/// It displays as one line for a person: `2 CIRCLE on layer "Holes": skipped, as hidden`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Notice {
    /// What the reader found, and what it did.
    pub reason: NoticeReason,
    /// The entities' kind as DXF names it, such as `HATCH`. It is empty if the notice is about the whole file.
    pub entity: String,
    /// Their layer. It is empty if the notice is about the whole file.
    pub layer: String,
    /// How many there are. One in a block counts each time that the block is placed.
    pub count: usize,
}

/// Why there is a [`Notice`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum NoticeReason {
    /// Skipped: it is invisible, or its layer is off or frozen.
    Hidden,
    /// Skipped: it is in paper space.
    PaperSpace,
    /// Skipped: it is a hatch or another filled shape.
    Filled,
    /// Skipped: it is a construction line, which has no ends.
    Unbounded,
    /// Skipped: it is the frame of a text.
    TextFrame,
    /// Skipped: its content is not in the file, or is in a foreign format.
    External,
    /// Skipped: it has too few points for a curve.
    Empty,
    /// Read as the centre line of a polyline that has a width.
    Width,
    /// Read without the sign of its radius.
    NegativeRadius,
    /// Computed from fit points or a frame, since the file lacks the curve itself.
    Rebuilt,
    /// Closed by the reader: a spline that is flagged as closed, and stored open.
    Closed,
    /// Left open: such a spline, where another curve goes on from one of its ends.
    LeftOpen,
    /// A text holds a line break, and was passed over up to the next entity.
    LineBreak,
    /// The file has commas in numbers, which were read as decimal points.
    DecimalComma,
    /// The file lacks its end mark, so whole sections may be missing.
    NoEndMark,
}

impl fmt::Display for NoticeReason {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Self::Hidden => "skipped, as hidden",
            Self::PaperSpace => "skipped, as in paper space",
            Self::Filled => "skipped, as a filled shape",
            Self::Unbounded => "skipped, as a line without ends",
            Self::TextFrame => "skipped, as the frame of a text",
            Self::External => "skipped, as its content is not part of the drawing",
            Self::Empty => "skipped, as it has too few points",
            Self::Width => "read as its centre line, without its width",
            Self::NegativeRadius => "read without the sign of its radius",
            Self::Rebuilt => "computed from its fit points or frame, as the file lacks the curve",
            Self::Closed => "flagged as closed but stored open, and now closed",
            Self::LeftOpen => "flagged as closed but stored open, and left so, as another curve joins it",
            Self::LineBreak => "its text holds a line break, and was passed over",
            Self::DecimalComma => "commas in numbers were read as decimal points",
            Self::NoEndMark => "the file ends without EOF, so whole sections may be missing",
        })
    }
}

impl fmt::Display for Notice {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        if !self.entity.is_empty() {
            write!(formatter, "{} {} on layer {:?}: ", self.count, self.entity.escape_debug(), self.layer)?;
        }
        self.reason.fmt(formatter)
    }
}
