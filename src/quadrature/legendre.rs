//! Legendre series, the form in which functions live on a panel.

use smallvec::SmallVec;

use super::MAX_TERMS;

/// The coefficients of P_0, P_1, …; none for the zero function.
pub(crate) type Series = SmallVec<[f64; 6]>;

/// (a_k, b_k) in P_{k+1} = a_k t P_k − b_k P_{k−1}.
pub(crate) const RECURRENCE: [(f64, f64); 128] = {
    let mut table = [(0.0, 0.0); 128];
    let mut k = 0;
    while k < table.len() {
        table[k] = ((2 * k + 1) as f64 / (k + 1) as f64, k as f64 / (k + 1) as f64);
        k += 1;
    }
    table
};

/// P_0(t), P_1(t), …
pub(crate) fn values(t: f64) -> impl Iterator<Item = f64> {
    RECURRENCE.iter().scan((0.0, 1.0), move |(below, value), (a, b)| {
        (*below, *value) = (*value, a * t * *value - b * *below);
        Some(*below)
    })
}

#[inline]
pub(crate) fn evaluate(series: &[f64], t: f64) -> f64 {
    // Clenshaw's recurrence.
    let mut sum = 0.0;
    let mut above = 0.0;
    for (k, term) in series.iter().enumerate().rev() {
        (sum, above) = (term - RECURRENCE[k + 1].1 * above + RECURRENCE[k].0 * t * sum, sum);
    }
    sum
}

/// Adds a multiple of one series to another, which grows if it must.
pub(crate) fn add_scaled(sum: &mut Series, factor: f64, series: &[f64]) {
    (sum.len()..series.len()).for_each(|_| sum.push(0.0));
    sum.iter_mut().zip(series).for_each(|(total, term)| *total += factor * term);
}

/// The integral of a product over [−1, 1].
#[inline]
pub(crate) fn inner(a: &[f64], b: &[f64]) -> f64 {
    const SQUARES: [f64; RECURRENCE.len()] = {
        let mut table = [0.0; RECURRENCE.len()];
        let mut k = 0;
        while k < table.len() {
            table[k] = 1.0 / (k as f64 + 0.5);
            k += 1;
        }
        table
    };
    a.iter().zip(b).zip(&SQUARES).map(|((a, b), square)| a * b * square).sum()
}

/// The largest size of a term.
#[inline]
pub(crate) fn largest(series: &[f64]) -> f64 {
    series.iter().fold(0.0, |most, term| if term.abs() > most { term.abs() } else { most })
}

/// Replaces a series by its derivative.
pub(crate) fn differentiate(series: &mut [f64]) {
    let mut sums = [0.0; 2];
    for k in (0..series.len()).rev() {
        sums[k % 2] += series[k];
        series[k] = (2 * k + 1) as f64 * sums[(k + 1) % 2];
    }
}

/// The Bernstein coefficients of a series, whose degree is one less than its length.
pub(crate) fn bernstein(series: &[f64]) -> Series {
    let mut sum = Series::new();
    for (k, &term) in series.iter().enumerate() {
        // Raise the degree of the sum to k, where P_k has the coefficients ±C(k, j).
        sum.push(0.0);
        let mut binomial = term;
        for j in (0..=k).rev() {
            let lower = if j > 0 { (sum[j - 1] - sum[j]) * j as f64 / k as f64 } else { 0.0 };
            sum[j] += lower + binomial;
            binomial *= -(j as f64) / (k + 1 - j) as f64;
        }
    }
    sum
}

/// The series without its last terms that are no larger than `negligible`.
pub(crate) fn trimmed(series: &[f64], negligible: f64) -> &[f64] {
    &series[..series.iter().rposition(|term| term.abs() > negligible).map_or(0, |last| last + 1)]
}

/// Replaces a series by that of its restriction to the half that ends at `end`, which is −1 or 1.
pub(crate) fn restrict_to_half(series: &mut [f64], end: f64) {
    // On fine meshes series are short, and a fixed length unrolls the loops.
    match series.len() {
        3 => restrict_terms(&mut series[..3], end),
        4 => restrict_terms(&mut series[..4], end),
        5 => restrict_terms(&mut series[..5], end),
        _ => restrict_terms(series, end),
    }
}

#[inline(always)]
fn restrict_terms(series: &mut [f64], end: f64) {
    for (j, row) in UPPER_HALF[..series.len()].iter().enumerate() {
        let mut sums = [0.0; 2];
        (j..series.len()).for_each(|k| sums[(k - j) % 2] += series[k] * row[k]);
        series[j] = sums[0] + end * sums[1];
    }
}

/// Entry (j, k) is the coefficient of P_j(t) in P_k((1 + t) / 2).
static UPPER_HALF: [[f64; MAX_TERMS]; MAX_TERMS + 1] = {
    let mut table = [[0.0; MAX_TERMS]; MAX_TERMS + 1];
    let mut k = 0;
    table[0][0] = 1.0;
    while k < MAX_TERMS - 1 {
        let (a, b) = RECURRENCE[k];
        let mut j = 0;
        while j <= k + 1 {
            let from_below = if j > 0 { table[j - 1][k] * j as f64 / (2 * j - 1) as f64 } else { 0.0 };
            let times_t = from_below + table[j + 1][k] * (j + 1) as f64 / (2 * j + 3) as f64;
            table[j][k + 1] = 0.5 * a * (table[j][k] + times_t) - b * table[j][k.saturating_sub(1)];
            j += 1;
        }
        k += 1;
    }
    table
};

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn restriction_and_derivative_agree_with_point_values() {
        let series: Vec<f64> = (0..30).map(|k| f64::from(k).sin() / f64::from(k * k + 1)).collect();
        for end in [-1.0, 1.0] {
            let mut half = series.clone();
            restrict_to_half(&mut half, end);
            assert!((evaluate(&half, 0.3) - evaluate(&series, 0.5 * (end + 0.3))).abs() < 1e-15);
        }
        let mut slope = series.clone();
        differentiate(&mut slope);
        let difference = (evaluate(&series, 0.3 + 1e-6) - evaluate(&series, 0.3 - 1e-6)) / 2e-6;
        assert!((evaluate(&slope, 0.3) - difference).abs() < 1e-9);
    }
}
