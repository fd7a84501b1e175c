//! The structure of a problem, apart from its data: what is known on each curve, and the domain's pieces.

use super::{Condition, Side};
use crate::base::{Result, ensure, fail};
use crate::geometry::{Geometry, Outline};
use crate::spline::End;

/// What is known on a curve.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    Dropped,
    /// The potential.
    Value,
    /// That the potential is the unknown constant of this conductor.
    Floating(usize),
    /// ∂u/∂n + αu, with this α. The trace is unknown; on an open curve, its jump.
    Natural(f64),
}

impl Role {
    pub fn is_natural(self) -> bool {
        matches!(self, Self::Natural(_))
    }

    pub fn alpha(self) -> f64 {
        if let Self::Natural(alpha) = self { alpha } else { 0.0 }
    }
}

/// What fixes the constant c in the potential Sφ − Du + c, whose kernel is zero at the length L.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Constant {
    /// It is zero.
    Absent,
    /// It is −(log L / 2π) ∫φ, which restores the paper's kernel.
    UnitLength,
    /// It is unknown, and the total flux is zero.
    Balanced,
}

/// A connected part of the domain.
pub(super) struct Piece {
    pub bounded: bool,
    pub curves: Vec<usize>,
}

pub(crate) struct Setting {
    pub geometry: Geometry,
    /// A single-layer problem has none.
    pub side: Option<Side>,
    pub roles: Vec<Role>,
    pub constant: Constant,
    pub conductors: usize,
    /// The pieces that have only Neumann conditions, and so a free constant.
    pub(super) loose: Vec<Piece>,
}

impl Setting {
    pub fn single_layer(geometry: &Geometry, constant: Constant) -> Self {
        let role = |curve: usize| {
            if geometry.outline().curves[curve].is_kept() { Role::Value } else { Role::Dropped }
        };
        let roles = (0..geometry.curve_count()).map(role).collect();
        Self { geometry: geometry.clone(), side: None, roles, constant, conductors: 0, loose: Vec::new() }
    }

    pub fn laplace(
        geometry: &Geometry,
        side: Side,
        conditions: &[Condition],
        assigned: &[Option<usize>],
    ) -> Result<Self> {
        let outline = geometry.outline();
        let mut setting = Self { side: Some(side), ..Self::single_layer(geometry, Constant::Balanced) };
        let pieces = setting.pieces()?;
        let missing: Vec<usize> =
            (0..assigned.len()).filter(|&c| outline.curves[c].is_kept() && assigned[c].is_none()).collect();
        ensure!(missing.is_empty(), Problem, "no boundary condition is set on {}", list_curves(&missing));

        let mut conductor_of = vec![None; conditions.len()];
        for (role, index) in
            setting.roles.iter_mut().zip(assigned).filter(|(role, _)| **role != Role::Dropped)
        {
            let Some(index) = *index else { continue };
            *role = match conditions[index] {
                Condition::Dirichlet(_) => Role::Value,
                Condition::Neumann(_) => Role::Natural(0.0),
                Condition::Robin(alpha, _) => Role::Natural(alpha),
                Condition::Floating(_) => Role::Floating(*conductor_of[index].get_or_insert_with(|| {
                    setting.conductors += 1;
                    setting.conductors - 1
                })),
            };
        }
        setting.check_floating_contacts()?;
        setting.loose = setting.unreferenced(pieces)?;
        if !(0..assigned.len()).any(|curve| setting.has_flux(curve)) {
            setting.constant = Constant::Absent;
        }
        Ok(setting)
    }

    pub fn outline(&self) -> &Outline {
        self.geometry.outline()
    }

    pub fn check_single_layer(&self) -> Result<()> {
        ensure!(
            self.side.is_none(),
            Argument,
            "matrices and coefficients are shown only for single-layer problems"
        );
        Ok(())
    }

    /// Fails if some curve has a condition other than Dirichlet's, which `what` cannot take.
    pub fn check_dirichlet(&self, what: &str) -> Result<()> {
        if let Some(curve) = self.roles.iter().position(|role| !matches!(role, Role::Value | Role::Dropped)) {
            fail!(Argument, "{what} takes only Dirichlet conditions, and curve {curve} has another");
        }
        Ok(())
    }

    /// Whether the flux on a curve is an unknown: everywhere but on cracks.
    pub fn has_flux(&self, curve: usize) -> bool {
        self.roles[curve] != Role::Dropped
            && (self.outline().is_closed(curve) || !self.roles[curve].is_natural())
    }

    pub fn span_role(&self, span: usize) -> Role {
        self.roles[self.outline().spans[span].curve]
    }

    /// 1 if the normal that the operators use is to the right of a curve, else −1. It points out of the
    /// domain, or to one side along all of an open component.
    pub fn normal_side(&self, curve: usize) -> f64 {
        let turned = self.side == Some(Side::Exterior) && self.outline().is_closed(curve);
        self.outline().curves[curve].direction * if turned { -1.0 } else { 1.0 }
    }

    /// The same for the normal that the caller sees.
    pub fn callers_side(&self, curve: usize) -> f64 {
        if self.outline().is_closed(curve) { self.normal_side(curve) } else { 1.0 }
    }

    /// The angle of the domain at an end of a span; the larger of the two, on an open component.
    pub fn angle(&self, span: usize, end: End) -> f64 {
        let left = self.outline().left_angle(span, end);
        let right = std::f64::consts::TAU - left;
        match self.side {
            _ if !self.outline().is_closed(self.outline().spans[span].curve) => left.max(right),
            Some(Side::Exterior) => right,
            _ => left,
        }
    }

    /// Whether the domain lies just inside a closed component of this depth.
    pub fn is_domain_inside(&self, depth: usize) -> bool {
        depth.is_multiple_of(2) != (self.side == Some(Side::Exterior))
    }

    fn pieces(&self) -> Result<Vec<Piece>> {
        let components = &self.outline().components;
        // A bounded piece goes by the component around it, and the unbounded one comes last.
        let mut pieces: Vec<Piece> = (0..=components.len())
            .map(|index| Piece { bounded: index < components.len(), curves: Vec::new() })
            .collect();
        for (index, component) in components.iter().enumerate() {
            let inside = self.is_domain_inside(component.depth);
            ensure!(
                component.closed || !inside,
                Problem,
                "{}, so it lies outside the domain and bounds nothing",
                describe_opening(self.outline(), index)
            );
            pieces[if inside { index } else { component.parent.unwrap_or(components.len()) }]
                .curves
                .extend(&component.curves);
        }
        pieces.retain(|piece| !piece.curves.is_empty());
        Ok(pieces)
    }

    fn check_floating_contacts(&self) -> Result<()> {
        let outline = self.outline();
        for span in outline.spans.iter().filter(|span| matches!(self.roles[span.curve], Role::Floating(_))) {
            for (end, (other, _)) in
                End::BOTH.into_iter().filter_map(|end| Some((end, span.neighbours[end as usize]?)))
            {
                ensure!(
                    self.span_role(other).is_natural() || self.span_role(other) == self.roles[span.curve],
                    Problem,
                    "floating curve {} touches curve {}, which is another conductor, at {}",
                    span.curve,
                    outline.spans[other].curve,
                    outline.place(span.bezier.anchor(end))
                );
            }
        }
        Ok(())
    }

    /// The pieces where nothing fixes the potential. A conductor carries a reference from piece to piece.
    fn unreferenced(&self, mut pieces: Vec<Piece>) -> Result<Vec<Piece>> {
        let mut held = vec![false; self.conductors];
        let conductor =
            |&curve: &usize| if let Role::Floating(index) = self.roles[curve] { Some(index) } else { None };
        loop {
            let before = pieces.len();
            pieces.retain(|piece| {
                let fixes = |curve: &usize| {
                    self.roles[*curve] == Role::Value
                        || self.roles[*curve].alpha() > 0.0
                        || conductor(curve).is_some_and(|index| held[index])
                };
                let referenced = piece.curves.iter().any(fixes);
                piece.curves.iter().filter_map(conductor).for_each(|index| held[index] |= referenced);
                !referenced
            });
            if pieces.len() == before {
                break;
            }
        }
        let floating: Vec<usize> = pieces
            .iter()
            .flat_map(|piece| &piece.curves)
            .copied()
            .filter(|c| conductor(c).is_some())
            .collect();
        if !floating.is_empty() {
            fail!(
                Problem,
                "the floating potential on {} has no reference: its domain needs a Dirichlet or Robin curve",
                list_curves(&floating)
            );
        }
        Ok(pieces)
    }
}

/// "curve 3", or "curves 1, 2 and 5"; only the first ten of many.
pub(super) fn list_curves(curves: &[usize]) -> String {
    let mut curves = curves.to_vec();
    curves.sort_unstable();
    let mut names: Vec<String> = curves.iter().take(10).map(usize::to_string).collect();
    names.extend((curves.len() > 10).then(|| format!("{} more", curves.len() - 10)));
    match names.split_last() {
        Some((last, others)) if !others.is_empty() => format!("curves {} and {last}", others.join(", ")),
        _ => format!("curve {}", names.concat()),
    }
}

/// Says where an open component ends, and what gap would join it to the nearest free ends.
pub(super) fn describe_opening(outline: &Outline, component: usize) -> String {
    let free_ends = |span: usize| {
        let free =
            End::BOTH.into_iter().filter(move |&end| outline.spans[span].neighbours[end as usize].is_none());
        free.map(move |end| (outline.spans[span].curve, outline.spans[span].bezier.anchor(end)))
    };
    let with_nearest = |own: (usize, crate::base::Complex)| {
        let others = (0..outline.spans.len()).flat_map(free_ends).filter(|&other| other != own);
        others.map(|other| ((other.1 - own.1).norm(), own, other)).min_by(|a, b| a.0.total_cmp(&b.0))
    };
    let widest = outline
        .spans_of(component)
        .flat_map(free_ends)
        .filter_map(with_nearest)
        .max_by(|a, b| a.0.total_cmp(&b.0));
    let Some((distance, (curve, here), (other, there))) = widest else {
        return format!("component {component} is open");
    };
    // Rounded up, so that the number as shown is enough.
    let unit = 10f64.powi(distance.log10().floor() as i32 - 2);
    format!(
        "the outline is open between the end of curve {curve} at {} and that of curve {other} at {} (a gap of {:.2e} would join them)",
        outline.place(here),
        outline.place(there),
        ((distance / unit).floor() + 1.0) * unit
    )
}
