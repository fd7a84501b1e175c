//! The residuals of a solid, in the library's own measure.
//!
//! Each zone has the first equation's residual r. Each face whose displacement is unknown has the traction ρ by which the layers'
//! limit misses its condition, or its neighbour's traction. A thin part bends under ρ, and an incompressible one is squeezed by r.
//! So there they count with the cube of the crowding.

use super::residual::{Sampling, boost};
use super::zone_sums::{Gaps, Measured, Norm, tails};
use crate::base::{Complex, Job, Result, dot};
use crate::kernel::elastic::TRACTION;
use crate::output::elastic::{Deformation, Tile};
use crate::panel::Sites;
use crate::physics::elastic::Rim;
use crate::problem::zoning::Bond;

/// The energy of a shear or a stretch, over μ and the square of its gradient, is about this.
const ENERGY: f64 = 2.0;

/// r′ and ρ at each site of a panel, per unit of t.
type Misses = Vec<[Complex; 2]>;

fn misses(
    solution: &Deformation,
    (rim, tile): (Rim, &Tile),
    index: usize,
    sites: &Sites,
    poles: &[[Complex; 2]],
) -> Misses {
    let (panel, role, kernel) = (&rim.panels[index], rim.role(index), rim.kernel());
    let expected = tile.trace[index].map(|series| panel.slope(series)).times(rim.mean_share(index));
    let rest = solution.loads[rim.index].excess[index]
        .clone()
        .plus((0.5 * rim.zone.modulus).into(), &tile.traction[index]);
    let at_site = |(&(end, distance), &poles): (&(f64, f64), &[Complex; 2])| {
        let t = end * (1.0 - distance);
        let velocity = panel.at(t).1 * panel.side;
        let [slope, traction] = kernel.along(poles, velocity);
        let miss = traction + rest.value(t);
        [
            if role.is_crack() { Complex::ZERO } else { expected.value(t) - slope },
            match role.bond {
                Bond::Dirichlet => Complex::ZERO,
                Bond::Sliding => velocity * (dot(miss, velocity) / velocity.norm_sqr()),
                _ => miss,
            },
        ]
    };
    sites.iter().zip(poles).map(at_site).collect()
}

/// The residuals on each panel of each zone.
pub(super) fn on_panels(
    job: &Job,
    solution: &Deformation,
    gaps: &Gaps,
    norm: Norm,
    keep_slopes: bool,
) -> Result<Vec<Vec<Measured>>> {
    let rims = &solution.rims;
    let mesh = rims.space().mesh();
    job.context.check_memory(500 * rims.numbering.count, "the estimate")?;
    let rule = |rim: Rim, panel: usize| &Sampling::for_degree(mesh.degree_on(rim.panels[panel].element)).rule;
    let sample = |zone @ (rim, tile): (Rim, &Tile)| {
        job.poll(rim.index as f64 / gaps.len() as f64)?;
        let sites = |panel: usize| {
            if rim.role(panel).is_idle() { Sites::new() } else { rule(rim, panel).nodes.clone() }
        };
        tile.poles(job, rim)?
            .sample(job, sites, |panel, sites, poles| misses(solution, zone, panel, sites, poles))
    };
    let all = solution.zones().map(sample).collect::<Result<Vec<_>>>()?;

    let measure = |rim: Rim, index: usize| {
        let (panel, role, modulus) = (&rim.panels[index], rim.role(index), rim.zone.modulus);
        let element = mesh.elements[panel.element];
        let order = f64::from(element.degree + 1);
        let bending = |rim: Rim, index: usize| {
            let sides = gaps[rim.index][index].sides;
            sides[..1 + usize::from(role.is_slit())]
                .iter()
                .map(|own| (1.0 + 3.0 * (own / (2.0 * order)).powi(3)) / order)
                .sum::<f64>()
        };
        let squeezing = match rim.zone.is_nearly_incompressible() {
            true => bending(rim, index),
            false => gaps[rim.index][index].sides[..1 + usize::from(role.is_slit())]
                .iter()
                .map(|&own| boost(own, order))
                .sum(),
        };
        // Both faces of an interface have the same panels, and both count its miss.
        let beyond =
            role.faces().find(|own| role.bond == Bond::Interface && own.1 != rim.index).map(|(_, zone)| {
                let other = rims.rim(zone);
                (
                    other,
                    other.panels.of_element(panel.element).start + index
                        - rim.panels.of_element(panel.element).start,
                )
            });
        let [stiffness, joint] = beyond.into_iter().fold(
            [modulus / bending(rim, index), modulus],
            |[stiffness, joint], (other, there)| {
                [stiffness + other.zone.modulus / bending(other, there), joint + other.zone.modulus]
            },
        );
        let share = if beyond.is_some() { 0.125 } else { 0.25 };
        let exponents = rims.model.exponents[element.span].map(|own| own.re);
        let factor = ENERGY
            * Measured::slowness(element, exponents)
            * (-2.0 * rims.model.faded(element.span, element.cell)).exp2();
        let factors = [norm.weight(modulus) * squeezing, share * norm.weight(joint) / (joint * stiffness)]
            .map(|own| factor * own);

        let mut own = Measured::default();
        let (rule, misses) = (rule(rim, index), &all[rim.index][index]);
        for (site, ((&(end, distance), weight), &[slope, miss])) in
            rule.nodes.iter().zip(&rule.weights).zip(misses).enumerate()
        {
            let miss = miss + beyond.map_or(Complex::ZERO, |(other, there)| all[other.index][there][site][1]);
            let scale = weight / panel.in_element(element.cell, end * (1.0 - distance)).1;
            own.add(end, [slope.norm_sqr() * factors[0] * scale, miss.norm_sqr() * factors[1] * scale]);
        }
        if keep_slopes {
            own.slopes =
                misses.iter().map(|own| own[0] * (panel.side * (factors[0] * order).sqrt())).collect();
        }
        if rim.panels.of_element(panel.element).start == index && rims.numbering.scalar.is_hierarchical() {
            let size = mesh.span_of(panel.element).size(element.cell) / modulus;
            let square = |k: usize| {
                let tractions = rim.numbers[index][TRACTION]
                    .iter()
                    .skip(2 * k)
                    .take(2)
                    .map(|&own| solution.coefficients[own] * size / (k + 1) as f64);
                let faces = role.faces().filter(|own| own.1 == rim.index);
                let slots = faces.filter_map(|(face, _)| {
                    rims.numbering.scalar.interior(&rims.model.zoning.edges, panel.element, face, k)
                });
                let shifts = slots
                    .flat_map(|(slot, _)| rims.numbering.of(slot..slot + 1))
                    .map(|own| solution.coefficients[own]);
                norm.weight(modulus) * tractions.chain(shifts).map(|own| own * own).sum::<f64>()
            };
            own.tails = tails(element.degree.into(), square);
        }
        own
    };
    rims.iter().map(|rim| rim.each(job, |index| measure(rim, index))).collect()
}
