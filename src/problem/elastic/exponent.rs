//! The exponent λ with which the displacement leaves a vertex, as r^λ. It may be complex.
//!
//! With u = r^λ (U, V) and (σ_θθ, σ_rθ) = 2μ r^(λ−1) (N, T) in polar components, the equations say y′ = M(λ) y for
//! y = (U, V, N, T) along the angle. M² has the eigenvalues −(λ ± 1)², which gives each wedge's exp(ωM) in closed form. λ makes
//! a determinant of their product vanish.

use std::collections::HashMap;
use std::f64::consts::{PI, TAU};

use super::medium::Medium;
use crate::base::{Complex, Job, Result};
use crate::problem::zoning::{Bond, OUTWARD, Zoning};

/// The search ends here, and gives this if it has found no λ but whole numbers.
pub(crate) const REGULAR: f64 = 3.0;
/// Its first λ, and its longest step.
const LEAST: f64 = 1e-3;
const STEP: f64 = 0.06;

/// A wedge's μ, ν and angle.
type Sector = [f64; 3];
/// For each side of a fan, the two entries of y that vanish there. One that goes all the way round has none.
type Walls = Option<[[usize; 2]; 2]>;
/// By columns.
type Matrix = [[Complex; 4]; 4];

/// For each end of each span, the λ with the least real part.
pub(super) fn exponents(job: &Job, zoning: &Zoning<Medium>) -> Result<Vec<[Complex; 2]>> {
    let outline = zoning.outline();
    let mut all = vec![[Complex::from(REGULAR); 2]; outline.spans.len()];
    let (mut ranks, mut kinds, mut uses) = (HashMap::new(), Vec::new(), Vec::new());
    zoning.for_fans(|ends, is_closed| {
        let mut sectors = Vec::<Sector>::new();
        for (&end, zone) in
            ends[..ends.len() - 1].iter().filter_map(|end| Some((end, zoning.zone_after(*end)?)))
        {
            let angle = outline.wedge(end, OUTWARD[end.1 as usize]).angle.max(0.0);
            match sectors.last_mut().filter(|last| last[..2] == [zone.modulus, zone.poisson]) {
                Some(last) => last[2] += angle,
                None => sectors.push([zone.modulus, zone.poisson, angle]),
            }
        }
        let wall = |span: usize| match zoning.of_span(span).bond {
            Bond::Dirichlet => [0, 1],
            Bond::Sliding => [1, 3],
            _ => [2, 3],
        };
        let walls = (!is_closed).then(|| [ends[0], ends[ends.len() - 1]].map(|end| wall(end.0)));
        let key = Vec::from_iter(
            sectors.iter().map(|own| [own[0], own[1], (own[2] * 1e10).round()].map(f64::to_bits)),
        );
        let rank = *ranks.entry((key, walls)).or_insert_with(|| {
            kinds.push((sectors, walls));
            kinds.len() - 1
        });
        uses.extend(ends.iter().map(|&end| (end, rank)));
    });
    let found = job.map(kinds.len(), 16, |rank| least(&kinds[rank].0, kinds[rank].1))?;
    for ((span, end), rank) in uses {
        let own = &mut all[span][end as usize];
        *own = if found[rank].re < own.re { found[rank] } else { *own };
    }
    Ok(all)
}

fn least(sectors: &[Sector], walls: Walls) -> Complex {
    let are = |angle: f64| sectors.iter().all(|own| (own[2] - angle).abs() < 1e-9);
    let is_even = sectors.len() == 1 && walls.is_some_and(|[first, last]| first == last);
    if is_even && are(TAU) {
        return 0.5.into();
    }
    if is_even && are(PI) || walls.is_none() && (sectors.len() == 1 || are(PI)) || are(0.0) {
        return REGULAR.into();
    }
    // Rigid rotations and uniform stresses have λ = 1, which would hide its neighbours.
    let has_one = determinant(sectors, walls, Complex::ONE).norm()
        < 1e-9 * determinant(sectors, walls, 1.1.into()).norm();
    let function =
        |at: Complex| determinant(sectors, walls, at) / if has_one { at - 1.0 } else { Complex::ONE };
    let grid = std::iter::successors(Some(LEAST), |&at| Some(at + STEP.min(0.5 * at)))
        .take_while(|&at| at < REGULAR);
    let samples = Vec::from_iter(grid.map(|at| (Complex::from(at), function(at.into()))));
    let dips =
        samples.windows(3).filter(|own| own[1].1.norm_sqr() <= own[0].1.norm_sqr().min(own[2].1.norm_sqr()));
    let mut roots = dips.filter_map(|own| muller(function, [own[0], own[2], own[1]]));
    roots
        .find(|root| (LEAST..REGULAR).contains(&root.re) && (root - root.re.round()).norm() > 1e-5)
        .unwrap_or(REGULAR.into())
}

/// A root, by parabolas through the last three points.
fn muller(function: impl Fn(Complex) -> Complex, mut points: [(Complex, Complex); 3]) -> Option<Complex> {
    for _ in 0..40 {
        let [a, b, c] = points;
        let [early, late] = [(a, b), (b, c)].map(|(from, to)| (to.1 - from.1) / (to.0 - from.0));
        let bend = (late - early) / (c.0 - a.0);
        let slope = late + bend * (c.0 - b.0);
        let root = (slope * slope - 4.0 * bend * c.1).sqrt();
        let step = -2.0 * c.1 / if (slope * root.conj()).re > 0.0 { slope + root } else { slope - root };
        if step.norm() < 1e-7 {
            return Some(c.0 + step);
        }
        points = [b, c, (c.0 + step, function(c.0 + step))];
    }
    None
}

fn determinant(sectors: &[Sector], walls: Walls, exponent: Complex) -> Complex {
    let unit: Matrix =
        std::array::from_fn(|column| std::array::from_fn(|row| f64::from(row == column).into()));
    let free = |column: &usize| walls.is_none_or(|[first, _]| !first.contains(column));
    let mut columns = Vec::from_iter((0..4).filter(free).map(|column| unit[column]));
    for (own, next) in sectors.iter().zip(sectors.iter().cycle().skip(1)) {
        advance(*own, exponent, &mut columns);
        columns.iter_mut().flat_map(|column| &mut column[2..]).for_each(|stress| *stress *= own[0] / next[0]);
    }
    let minor = |[a, b]: [[Complex; 4]; 2], [i, j]: [usize; 2]| a[i] * b[j] - a[j] * b[i];
    if let Some([_, last]) = walls {
        return minor([columns[0], columns[1]], last);
    }
    (0..4).for_each(|index| columns[index][index] -= 1.0);
    // Laplace's expansion by the first two columns.
    let rows = [[0, 1, 2, 3], [2, 0, 1, 3], [0, 3, 1, 2], [1, 2, 0, 3], [3, 1, 0, 2], [2, 3, 0, 1]];
    rows.map(|[a, b, c, d]| minor([columns[0], columns[1]], [a, b]) * minor([columns[2], columns[3]], [c, d]))
        .iter()
        .sum()
}

/// Multiplies some columns by exp(ωM).
fn advance([_, poisson, angle]: Sector, exponent: Complex, columns: &mut [[Complex; 4]]) {
    let slope = |[u, v, n, t]: [Complex; 4]| {
        let radial = (exponent * u + poisson * n) / (1.0 - poisson);
        [
            2.0 * t - (exponent - 1.0) * v,
            (1.0 - poisson) * n - poisson * radial - u,
            -(exponent + 1.0) * t,
            n - exponent * radial,
        ]
    };
    // cos kω and sin kω / k are linear in −k² between the two values of k.
    let [low, high] = [exponent - 1.0, exponent + 1.0]
        .map(|k| [(k * angle).cos(), if k == Complex::ZERO { angle.into() } else { (k * angle).sin() / k }]);
    let gains = [0, 1].map(|part| (low[part] - high[part]) / (4.0 * exponent));
    let bases = [0, 1].map(|part| low[part] + gains[part] * (exponent - 1.0).powi(2));
    for column in columns {
        let horner = |sum: [Complex; 4], factor: Complex| {
            let turned = slope(sum);
            std::array::from_fn(|k| turned[k] + factor * column[k])
        };
        *column = [gains[0], bases[1], bases[0]].into_iter().fold(column.map(|own| own * gains[1]), horner);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const FREE: [usize; 2] = [2, 3];
    const CLAMPED: [usize; 2] = [0, 1];

    /// The roots of Williams's equations, for κ = 1.8.
    #[test]
    fn wedges_of_one_material_have_the_known_exponents() {
        let oscillation = 1.8f64.ln() / TAU;
        for (walls, degrees, expected) in [
            ([FREE, FREE], 270.0, [0.544484, 0.0]),
            ([CLAMPED, CLAMPED], 270.0, [0.595156, 0.0]),
            ([CLAMPED, FREE], 90.0, [0.711173, 0.0]),
            ([[1, 3], FREE], 135.0, [0.544484, 0.0]),
            ([[1, 3], [1, 3]], 135.0, [1.0 / 3.0, 0.0]),
            ([FREE, CLAMPED], 180.0, [0.5, oscillation]),
        ] {
            let found = least(&[[1.0, 0.3, f64::to_radians(degrees)]], Some(walls));
            assert!(
                (found.re - expected[0]).abs() + (found.im.abs() - expected[1]).abs() < 2e-6,
                "{degrees}: {found}"
            );
        }
    }

    #[test]
    fn a_crack_on_an_interface_oscillates() {
        let found = least(&[[1.0, 0.3, PI], [10.0, 0.2, PI]], Some([FREE; 2]));
        let expected = ((1.8 * 10.0 + 1.0) / (2.2 + 10.0_f64)).ln() / TAU;
        assert!((found.re - 0.5).abs() + (found.im.abs() - expected).abs() < 1e-6, "{found}");
    }

    /// A rigid square is a clamped wedge to the material around it.
    #[test]
    fn a_stiff_inclusion_clamps_its_corner() {
        let found = least(&[[1.0, 0.3, 1.5 * PI], [1e6, 0.3, 0.5 * PI]], None);
        assert!((found - 0.595156).norm() < 1e-4, "{found}");
    }
}
