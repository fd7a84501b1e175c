//! The structure of a problem, apart from its data: what is known on each curve, and the domain's regions.

use super::condition::Condition;
use super::statement::{Assignment, Side};
use crate::base::{Forest, Result, ensure, fail};
use crate::geometry::{Geometry, Outline, SpanEnd, Surroundings, Wedge};
use crate::spline::{Cell, End};

/// Where α times the diameter exceeds this, the datum less αu magnifies the trace's error too much to serve as the flux.
/// Much of the form's norm is then in Robin's terms, which the estimate leaves out.
pub(crate) const STIFF: f64 = 30.0;

/// A slot is narrower than this share of the domain beside it, and of its own length.
const SLOT: f64 = 0.1;

/// What is known on a curve.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    Dropped,
    /// The potential.
    Dirichlet,
    /// That the potential is the unknown constant of this conductor.
    Floating(usize),
    /// ∂u/∂n + αu, with this α. The trace is unknown. On an open curve, a crack, α is zero and the trace is the jump.
    Natural(f64),
    /// ∂u/∂n + αu on both faces of an open curve. Their difference makes it a crack with ∂u/∂n + (α/2)[u] given, and
    /// their sum gives the mean of the faces as a known potential less φ/2α.
    Sheet(f64),
}

impl Role {
    /// Whether the trace is unknown.
    pub fn is_natural(self) -> bool {
        matches!(self, Self::Natural(_) | Self::Sheet(_))
    }

    /// The factor of the trace in the second equation.
    pub fn alpha(self) -> f64 {
        match self {
            Self::Natural(alpha) => alpha,
            Self::Sheet(alpha) => 0.5 * alpha,
            _ => 0.0,
        }
    }

    /// The factor of the flux in the first equation.
    pub fn resistance(self) -> f64 {
        if let Self::Sheet(alpha) = self { 0.5 / alpha } else { 0.0 }
    }

    pub fn conductor(self) -> Option<usize> {
        if let Self::Floating(conductor) = self { Some(conductor) } else { None }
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

/// Regions in which a constant potential costs little energy or none. Floating conductors join them, and no Dirichlet
/// curve holds them.
///
/// That constant, the island's level, is kept apart from the rest of the solution. It is the inflow over the leak,
/// which may be 1e10 times the rest, and all quadrature errors would grow with it.
pub(crate) struct Island {
    pub curves: Vec<usize>,
    /// ∫α ds over all faces. Without any, the level is free.
    pub leak: f64,
}

/// A geometry with the kind of condition on each curve.
pub(crate) struct Domain {
    pub geometry: Geometry,
    /// A single-layer problem has none.
    pub side: Option<Side>,
    pub roles: Vec<Role>,
    pub constant: Constant,
    /// The number of floating conductors.
    pub conductors: usize,
    /// For each curve, the connected part of the domain that it bounds. A bounded region goes by the number of the
    /// component around it, and the unbounded one by the next after those.
    pub regions: Vec<usize>,
    pub islands: Vec<Island>,
    /// For each curve, whether its flux is known to be zero, and is no unknown. See [`super::Model::spare_fluxes`].
    pub(super) is_spared: Vec<bool>,
}

impl Domain {
    pub fn single_layer(geometry: &Geometry, constant: Constant) -> Self {
        let curves = geometry.outline().curves.iter();
        Self {
            geometry: geometry.clone(),
            side: None,
            roles: curves
                .map(|curve| if curve.is_kept() { Role::Dirichlet } else { Role::Dropped })
                .collect(),
            constant,
            conductors: 0,
            regions: vec![0; geometry.outline().curves.len()],
            islands: Vec::new(),
            is_spared: vec![false; geometry.outline().curves.len()],
        }
    }

    pub(super) fn laplace(
        geometry: &Geometry,
        side: Side,
        conditions: &[Condition],
        assignment: &Assignment,
    ) -> Result<Self> {
        let mut domain = Self { side: Some(side), ..Self::single_layer(geometry, Constant::Balanced) };
        domain.find_regions()?;
        let missing: Vec<usize> =
            domain.curves().filter(|&curve| assignment.by_curve[curve].is_none()).collect();
        ensure!(missing.is_empty(), Problem, "no boundary condition is set on {}", list_curves(&missing));

        let mut conductor_of = vec![None; conditions.len()];
        for (curve, index) in assignment.by_curve.iter().enumerate() {
            let Some(index) = index.filter(|_| domain.roles[curve] != Role::Dropped) else { continue };
            domain.roles[curve] = match conditions[index] {
                Condition::Dirichlet(_) => Role::Dirichlet,
                Condition::Neumann(_) => Role::Natural(0.0),
                Condition::Robin(alpha, _) if alpha > 0.0 && !domain.outline().is_closed(curve) => {
                    Role::Sheet(alpha)
                }
                Condition::Robin(alpha, _) => Role::Natural(alpha),
                Condition::Floating(_) => Role::Floating(*conductor_of[index].get_or_insert_with(|| {
                    domain.conductors += 1;
                    domain.conductors - 1
                })),
            };
        }
        domain.check_floating_contacts()?;
        domain.islands = domain.find_islands()?;
        if !domain.curves().any(|curve| domain.has_flux(curve)) {
            domain.constant = Constant::Absent;
        }
        Ok(domain)
    }

    pub fn outline(&self) -> &Outline {
        self.geometry.outline()
    }

    /// The curves that healing kept.
    pub fn curves(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.roles.len()).filter(|&curve| self.roles[curve] != Role::Dropped)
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
        if let Some(curve) = self.curves().find(|&curve| self.roles[curve] != Role::Dirichlet) {
            fail!(Argument, "{what} takes only Dirichlet conditions, and curve {curve} has another");
        }
        Ok(())
    }

    /// Whether the flux on a curve is an unknown: everywhere but on cracks, and on curves that are spared it.
    pub fn has_flux(&self, curve: usize) -> bool {
        match self.roles[curve] {
            Role::Dropped => false,
            Role::Natural(_) => self.outline().is_closed(curve) && !self.is_spared[curve],
            _ => true,
        }
    }

    /// Whether the plane outside the domain is much narrower beside a span than the domain is.
    pub(super) fn faces_a_slot(&self, span: usize) -> bool {
        let outline = self.outline();
        let side = self.normal_side(outline.spans[span].curve);
        let surroundings = Surroundings::of(outline, span);
        let [outside, inside] = [side, -side].map(|side| surroundings.gaps(Cell::SPAN, Some(side))[0]);
        let is_notch = |own: SpanEnd| {
            outline.wedge(own, -side).angle < SLOT
                && outline.vertices.beyond(own).all(|(other, _)| self.span_role(other).is_natural())
        };
        outside < SLOT * inside.min(outline.spans[span].size(Cell::SPAN))
            || End::BOTH.into_iter().any(|end| is_notch((span, end)))
    }

    /// Whether the trace is unknown on any curve.
    pub fn has_traces(&self) -> bool {
        self.roles.iter().any(|role| role.is_natural())
    }

    /// Whether a curve's condition tells its flux better than the unknown flux does.
    pub fn prescribes_flux(&self, curve: usize) -> bool {
        matches!(self.roles[curve], Role::Natural(alpha) if alpha * self.geometry.diameter() <= STIFF)
            && self.outline().is_closed(curve)
    }

    /// By how much the terms of Robin's conditions can exceed those of the kernel.
    pub fn stiffness(&self) -> f64 {
        let diameter = self.geometry.diameter();
        self.roles
            .iter()
            .map(|role| role.alpha() * diameter + role.resistance() / diameter)
            .fold(1.0, f64::max)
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

    /// The domain beside an end of a span: one wedge, or two where the field is on both faces.
    pub fn wedges(&self, end: SpanEnd) -> impl Iterator<Item = Wedge> {
        let curve = self.outline().spans[end.0].curve;
        let faces = if self.side.is_some() && self.outline().is_closed(curve) { 1 } else { 2 };
        [1.0, -1.0]
            .into_iter()
            .take(faces)
            .map(move |face| self.outline().wedge(end, face * self.normal_side(curve)))
    }

    /// Whether the domain lies just inside a closed component of this depth.
    pub fn is_inside(&self, depth: usize) -> bool {
        depth.is_multiple_of(2) != (self.side == Some(Side::Exterior))
    }

    /// The number that the unbounded region goes by, which is more than any other's.
    pub fn unbounded_region(&self) -> usize {
        self.outline().components.len()
    }

    fn find_regions(&mut self) -> Result<()> {
        let geometry = self.geometry.clone();
        for (index, component) in geometry.outline().components.iter().enumerate() {
            let inside = self.is_inside(component.depth);
            ensure!(
                component.closed || !inside,
                Problem,
                "{}, so it lies outside the domain and bounds nothing",
                self.outline().describe_opening(index)
            );
            let region = if inside { index } else { component.parent.unwrap_or(self.unbounded_region()) };
            component.curves.iter().for_each(|&curve| self.regions[curve] = region);
        }
        Ok(())
    }

    fn check_floating_contacts(&self) -> Result<()> {
        let outline = self.outline();
        let floating = (0..outline.spans.len()).filter(|&span| self.span_role(span).conductor().is_some());
        for own in End::of_each(floating) {
            for (other, _) in outline.vertices.beyond(own) {
                ensure!(
                    self.span_role(other).is_natural() || self.span_role(other) == self.span_role(own.0),
                    Problem,
                    "floating curve {} touches curve {}, which is another conductor, at {}{}",
                    outline.spans[own.0].curve,
                    outline.spans[other].curve,
                    outline.place(outline.anchor(own)),
                    outline.blame_gap_at(outline.anchor(own))
                );
            }
        }
        Ok(())
    }

    /// A leak of 1 holds a level as firmly as the kernel's terms hold the rest, so such regions are no island.
    fn find_islands(&self) -> Result<Vec<Island>> {
        let mut islands = Vec::new();
        for curves in self.joined_regions() {
            if curves.iter().any(|&curve| self.roles[curve] == Role::Dirichlet) {
                continue;
            }
            let leak: f64 = curves.iter().map(|&curve| self.leak(curve)).sum();
            let floating: Vec<usize> =
                curves.iter().copied().filter(|&curve| self.roles[curve].conductor().is_some()).collect();
            ensure!(
                leak > 0.0 || floating.is_empty(),
                Problem,
                "the floating potential on {} has no reference: its domain needs a Dirichlet or Robin curve",
                list_curves(&floating)
            );
            islands.extend((leak < 1.0).then_some(Island { curves, leak }));
        }
        Ok(islands)
    }

    /// ∫α ds over the faces of a curve.
    pub fn leak(&self, curve: usize) -> f64 {
        let alpha = match self.roles[curve] {
            Role::Natural(alpha) if alpha > 0.0 => alpha,
            Role::Sheet(alpha) => 2.0 * alpha,
            _ => return 0.0,
        };
        let spans = &self.outline().spans[self.outline().curves[curve].spans.clone()];
        alpha * spans.iter().map(|span| span.length(Cell::SPAN)).sum::<f64>()
    }

    /// The curves of each set of regions that floating conductors join.
    fn joined_regions(&self) -> Vec<Vec<usize>> {
        // A forest of the regions, and then the conductors.
        let count = self.unbounded_region() + 1 + self.conductors;
        let mut forest = Forest::new(count);
        for curve in self.curves() {
            if let Some(conductor) = self.roles[curve].conductor() {
                forest.join(self.regions[curve], self.unbounded_region() + 1 + conductor);
            }
        }
        let mut sets = vec![Vec::new(); count];
        self.curves().for_each(|curve| sets[forest.root(self.regions[curve])].push(curve));
        sets.retain(|curves| !curves.is_empty());
        sets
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Context, Nurbs, Sketch};

    /// Circles of radius 4, 3, 2 and 1 bound two rings, and a conductor may join the middle two.
    fn rings(conditions: &[Condition], by_curve: [usize; 4]) -> Result<Domain> {
        let mut sketch = Sketch::new();
        for radius in [4.0, 3.0, 2.0, 1.0] {
            sketch.add(Nurbs::arc([0.0; 2], radius, 0.0, std::f64::consts::TAU)?)?;
        }
        let assignment = Assignment { by_curve: by_curve.map(Some).to_vec(), blanket: None };
        Domain::laplace(
            &Geometry::new(&Context::new(1, 0)?, &sketch, 0.0)?,
            Side::Interior,
            conditions,
            &assignment,
        )
    }

    #[test]
    fn a_conductor_carries_a_reference_from_region_to_region() {
        let conditions =
            [Condition::Dirichlet(0.0.into()), Condition::Floating(1.0), Condition::Neumann(0.0.into())];
        assert!(rings(&conditions, [0, 1, 1, 2]).unwrap().islands.is_empty());
        assert_eq!(rings(&conditions, [0, 1, 2, 2]).unwrap().islands[0].curves, [2, 3]);
        assert!(rings(&conditions, [0, 2, 1, 2]).is_err());
    }

    #[test]
    fn a_weak_leak_makes_an_island_of_the_regions_that_a_conductor_joins() {
        let robin = |alpha: f64| [Condition::Robin(alpha, 0.0.into()), Condition::Floating(1.0)];
        let islands = rings(&robin(1e-3), [0, 1, 1, 0]).unwrap().islands;
        assert!(islands.len() == 1 && (islands[0].leak - 1e-2 * std::f64::consts::PI).abs() < 1e-15);
        assert!(rings(&robin(1.0), [0, 1, 1, 0]).unwrap().islands.is_empty());
    }
}
