//! Exact positions and intervals within a span.
//!
//! Both are measured from the span's nearer end, where doubles are dense, so a mesh can be graded
//! toward either end far below machine precision.

/// An end of a span, an element or a curve, by rising parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum End {
    Start,
    Finish,
}

impl End {
    pub const BOTH: [Self; 2] = [Self::Start, Self::Finish];

    /// Both ends of each of some things.
    pub fn of_each(
        indices: impl Iterator<Item = usize> + Clone,
    ) -> impl Iterator<Item = (usize, Self)> + Clone {
        indices.flat_map(|index| Self::BOTH.map(|end| (index, end)))
    }

    pub fn other(self) -> Self {
        Self::BOTH[1 - self as usize]
    }

    /// The local coordinate of this end: −1 or 1.
    pub fn sign(self) -> f64 {
        [-1.0, 1.0][self as usize]
    }
}

/// A position in a span, as a fraction of its parameter range.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Fraction {
    pub from: End,
    pub distance: f64,
}

impl Fraction {
    /// The position whose distances from the two ends are in the given ratio.
    pub fn between(before: f64, after: f64) -> Self {
        let from = if before <= after { End::Start } else { End::Finish };
        Self { from, distance: before.min(after) / (before + after) }
    }

    /// The share of the span between an end and this position.
    pub fn distance_from(self, end: End) -> f64 {
        if end == self.from { self.distance } else { 1.0 - self.distance }
    }

    /// The parameter at this fraction of `range`.
    pub fn of(self, range: [f64; 2]) -> f64 {
        range[self.from as usize] - self.from.sign() * self.distance * (range[1] - range[0])
    }
}

/// An interval that bisection of a span produces. Its local coordinate t runs over [−1, 1].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Cell {
    /// The nearer end of the span.
    from: End,
    level: u16,
    /// How many cells of this level lie between it and the end `from`.
    index: u64,
}

impl Cell {
    /// The whole span.
    pub const SPAN: Self = Self { from: End::Start, level: 0, index: 0 };

    /// The most bisections toward an end of a span. Its width is then 6e-61, whose fourth power is still a double.
    pub const MAX_LEVEL: u16 = 200;

    /// Elsewhere the ends of a cell must be exact in a double, with bits to spare for its interior.
    const MAX_INDEX: u64 = 1 << 48;

    /// How many bisections made it.
    pub fn level(self) -> u16 {
        self.level
    }

    /// The fraction of the span that it covers.
    pub fn width(self) -> f64 {
        // 2^−level, written as its exponent.
        f64::from_bits(u64::from(1023 - self.level) << 52)
    }

    /// Whether its halves would still be exact.
    pub fn can_bisect(self) -> bool {
        self.level < Self::MAX_LEVEL && self.index < Self::MAX_INDEX
    }

    /// The halves, by rising parameter.
    pub fn halves(self) -> [Self; 2] {
        if self.level == 0 {
            return End::BOTH.map(|from| Self { from, level: 1, index: 0 });
        }
        End::BOTH.map(|end| Self {
            from: self.from,
            level: self.level + 1,
            index: 2 * self.index + u64::from(end != self.from),
        })
    }

    /// Whether it reaches this end of its span.
    pub fn touches(self, end: End) -> bool {
        self.level == 0 || (self.from == end && self.index == 0)
    }

    /// The cell of a level no deeper than its own that contains it.
    pub fn ancestor(self, level: u16) -> Self {
        if level == 0 {
            return Self::SPAN;
        }
        Self { level, index: self.index.checked_shr((self.level - level).into()).unwrap_or(0), ..self }
    }

    /// The cell that lies as far from the other end of the span.
    pub fn mirrored(self) -> Self {
        if self.level == 0 { self } else { Self { from: self.from.other(), ..self } }
    }

    pub fn contains(self, other: Self) -> bool {
        other.level >= self.level && other.ancestor(self.level) == self
    }

    /// Whether it ends before the other starts, or where it starts.
    pub fn precedes(self, other: Self) -> bool {
        let level = self.level.min(other.level);
        let (a, b) = (self.ancestor(level), other.ancestor(level));
        match (a.from, b.from) {
            (End::Start, End::Start) => a.index < b.index,
            (End::Finish, End::Finish) => a.index > b.index,
            (from, _) => from == End::Start,
        }
    }

    /// Orders cells by rising parameter, each before the cells that it contains.
    pub fn compare(self, other: Self) -> std::cmp::Ordering {
        other.precedes(self).cmp(&self.precedes(other)).then(self.level.cmp(&other.level))
    }

    /// The position at `depth` times its width inward from one of its ends.
    pub fn inward(self, end: End, depth: f64) -> Fraction {
        if self.level == 0 {
            return Fraction { from: end, distance: depth };
        }
        let within = if end == self.from { depth } else { 1.0 - depth };
        Fraction { from: self.from, distance: (self.index as f64 + within) * self.width() }
    }

    /// The position of one of its ends.
    pub fn end(self, end: End) -> Fraction {
        self.inward(end, 0.0)
    }

    /// The position with local coordinate `t`.
    pub fn at(self, t: f64) -> Fraction {
        self.inward(if t <= 0.0 { End::Start } else { End::Finish }, 0.5 * (1.0 - t.abs()))
    }

    /// How far a position lies inward from one of its ends, in widths.
    pub fn depth(self, end: End, position: Fraction) -> f64 {
        let from = if self.level == 0 { end } else { self.from };
        let beyond = position.distance_from(from) - self.end(end).distance;
        beyond / self.width() * if end == from { 1.0 } else { -1.0 }
    }

    /// The local coordinate of a position.
    pub fn coordinate(self, position: Fraction) -> f64 {
        2.0 * self.depth(End::Start, position) - 1.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cells_stay_exact_at_depth_toward_either_end() {
        for end in End::BOTH {
            let cell = (0..150).fold(Cell::SPAN, |cell, _| cell.halves()[end as usize]);
            assert!(cell.touches(end) && !cell.touches(end.other()));
            assert_eq!(cell.end(end.other()), Fraction { from: end, distance: 0.5f64.powi(150) });
            assert_eq!(cell.coordinate(cell.at(0.25)), 0.25);
            assert!(cell.ancestor(70).contains(cell) && !cell.contains(cell.ancestor(70)));
            let [first, second] = cell.halves();
            assert_eq!(first.end(End::Finish), second.end(End::Start));
        }
    }
}
