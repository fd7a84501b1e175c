//! The generalised minimal residual method, without restarts.

use super::{add_scaled, inner};
use crate::base::Result;

/// The iteration has stagnated if so many steps have not halved the residual. Thin parts show plateaus of up to 7.
const PATIENCE: usize = 10;

pub(super) struct Outcome {
    /// The solution, as a factor for each vector that the operator was applied to.
    pub factors: Vec<f64>,
    pub residual: f64,
}

/// Iterates from zero until the residual's length is at most `goal`, until it stagnates, or for `limit` iterations.
pub(super) fn gmres(
    mut apply: impl FnMut(&[f64]) -> Result<Vec<f64>>,
    rhs: Vec<f64>,
    goal: f64,
    limit: usize,
) -> Result<Outcome> {
    let mut length = inner(&rhs, &rhs).sqrt();
    let mut next = rhs;
    let mut basis = Vec::new();
    // The Hessenberg matrix is made triangular as it grows, by rotations that also act on `rotated`.
    let mut triangle: Vec<Vec<f64>> = Vec::new();
    let mut rotations: Vec<(f64, f64)> = Vec::new();
    let mut rotated = vec![length];
    let mut residuals = Vec::new();
    while rotated[basis.len()].abs() > goal && basis.len() < limit {
        residuals.push(rotated[basis.len()].abs());
        if basis.len() >= PATIENCE && 2.0 * residuals[basis.len()] > residuals[basis.len() - PATIENCE] {
            break;
        }
        next.iter_mut().for_each(|entry| *entry /= length);
        let image = apply(&next)?;
        basis.push(std::mem::replace(&mut next, image));
        let mut column = Vec::with_capacity(basis.len());
        for vector in &basis {
            column.push(inner(vector, &next));
            add_scaled(&mut next, -column[column.len() - 1], vector);
        }
        length = inner(&next, &next).sqrt();
        for (row, &(cosine, sine)) in rotations.iter().enumerate() {
            let (upper, lower) = (column[row], column[row + 1]);
            (column[row], column[row + 1]) = (cosine * upper + sine * lower, cosine * lower - sine * upper);
        }
        let last = column.len() - 1;
        let diagonal = column[last].hypot(length);
        rotations.push((column[last] / diagonal, length / diagonal));
        rotated.push(-rotations[last].1 * rotated[last]);
        rotated[last] *= rotations[last].0;
        column[last] = diagonal;
        triangle.push(column);
    }
    let residual = rotated.pop().map_or(0.0, f64::abs);
    for (index, column) in triangle.iter().enumerate().rev() {
        let factor = rotated[index] / column[index];
        add_scaled(&mut rotated[..index], -factor, column);
        rotated[index] = factor;
    }
    Ok(Outcome { factors: rotated, residual })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A cyclic shift leaves the residual of the first unit vector at 1 until the last step.
    #[test]
    fn it_solves_a_short_cycle_and_gives_up_on_a_long_one() {
        for (size, steps, residual) in [(PATIENCE, PATIENCE, 0.0), (50, PATIENCE, 1.0)] {
            let shift = |x: &[f64]| Ok([&x[size - 1..], &x[..size - 1]].concat());
            let outcome = gmres(shift, (0..size).map(|i| f64::from(i == 0)).collect(), 1e-12, 100).unwrap();
            assert_eq!((outcome.factors.len(), outcome.residual), (steps, residual));
        }
    }
}
