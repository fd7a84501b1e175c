//! A transmission line, from the electrostatics of its cross-section.
//!
//! With C₀ the capacitances in vacuum, L = C₀⁻¹ / c². The modes solve Cv = ε C₀v. Scaled so that VᵀC₀V = I, they give the
//! characteristic impedances V ε^−½ Vᵀ / c.

use std::f64::consts::TAU;

use faer::linalg::solvers::{DenseSolveCore, Solve};
use faer::{Mat, Side};

use crate::base::{Error, Result, ensure};

/// In F/m, H/m and m/s, by CODATA 2022.
pub(crate) const EPSILON: f64 = 8.854_187_818_8e-12;
pub(crate) const MU: f64 = 1.0 / (EPSILON * LIGHT * LIGHT);
const LIGHT: f64 = 299_792_458.0;

/// A line is halved until the norm of its exponent is below this. Then so many terms of the exponential reach rounding.
const SHORT: (f64, usize) = (0.25, 13);

/// The signal conductors of a uniform line, without its reference. All is SI, for one metre, and matrices go column by column.
#[derive(Clone, Debug)]
pub struct TransmissionLine {
    /// In the order below, with G and R at 1 Hz.
    matrices: Box<[Mat<f64>; 4]>,
}

const C: usize = 0;
const L: usize = 1;
const G: usize = 2;
const R: usize = 3;

/// The waves that keep their shape along a line without losses.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Modes {
    /// The effective permittivity of each, rising.
    pub permittivities: Vec<f64>,
    /// A column for each: its voltages, of which the largest is 1.
    pub voltages: Vec<f64>,
    /// The matrix that takes the currents of any wave to its voltages.
    pub impedances: Vec<f64>,
}

/// Two conductors with opposite and with equal voltages, while all others are earthed.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pair {
    /// Odd, even, differential and common.
    pub impedances: [f64; 4],
    /// The effective ones: odd and even.
    pub permittivities: [f64; 2],
}

fn entries(matrix: &Mat<f64>, factor: f64) -> Vec<f64> {
    // An infinite resistance is none at 0 Hz.
    matrix
        .col_iter()
        .flat_map(|column| column.iter().map(|&entry| if factor == 0.0 { 0.0 } else { factor * entry }))
        .collect()
}

fn check_frequency(frequency: f64) -> Result<()> {
    ensure!(
        (0.0..1e30).contains(&frequency),
        Argument,
        "the frequency is {frequency}, and must be finite and not negative"
    );
    Ok(())
}

/// The eigenvalues of a symmetric matrix, rising, and its eigenvectors.
fn eigen(matrix: &Mat<f64>) -> Result<(Vec<f64>, Mat<f64>)> {
    let own = matrix
        .self_adjoint_eigen(Side::Lower)
        .map_err(|why| Error::Internal(format!("the modes of a line: {why:?}")))?;
    Ok((own.S().column_vector().iter().copied().collect(), own.U().to_owned()))
}

fn scale_columns(matrix: &Mat<f64>, factor: impl Fn(usize) -> f64) -> Mat<f64> {
    Mat::from_fn(matrix.nrows(), matrix.ncols(), |row, column| matrix[(row, column)] * factor(column))
}

impl TransmissionLine {
    /// From matrices for k = 1 in vacuum: the energies with the materials and without, the first weighted by tan δ, and the fall of
    /// the second as the metal recedes by its surface resistance at 1 Hz. That is Wheeler's rule.
    pub(crate) fn new(size: usize, matrices: [&[f64]; 4]) -> Self {
        let [filled, vacuum, loss, fall] =
            matrices.map(|own| Mat::from_fn(size, size, |row, column| own[column * size + row]));
        let inverse = vacuum.partial_piv_lu().inverse();
        let symmetric = |(own, factor): (Mat<f64>, f64)| {
            Mat::from_fn(size, size, |i, j| 0.5 * factor * (own[(i, j)] + own[(j, i)]))
        };
        let resistance = if fall[(0, 0)].is_finite() { &inverse * &fall * &inverse } else { fall };
        let matrices = [(filled, EPSILON), (inverse, MU), (loss, TAU * EPSILON), (resistance, 1.0)];
        Self { matrices: Box::new(matrices.map(symmetric)) }
    }

    /// The number of signal conductors.
    pub fn size(&self) -> usize {
        self.matrices[C].nrows()
    }

    /// C, in Maxwell's convention.
    pub fn capacitance(&self) -> Vec<f64> {
        entries(&self.matrices[C], 1.0)
    }

    /// L, without the inductance inside the metal.
    pub fn inductance(&self) -> Vec<f64> {
        entries(&self.matrices[L], 1.0)
    }

    /// G at a frequency in Hz.
    pub fn conductance(&self, frequency: f64) -> Result<Vec<f64>> {
        check_frequency(frequency).map(|()| entries(&self.matrices[G], frequency))
    }

    /// R at a frequency whose skin depth is far below the metal's thickness. It is infinite if a lossy conductor has none.
    pub fn resistance(&self, frequency: f64) -> Result<Vec<f64>> {
        check_frequency(frequency).map(|()| entries(&self.matrices[R], frequency.sqrt()))
    }

    /// Its modes.
    pub fn modes(&self) -> Result<Modes> {
        let (values, vectors) = eigen(&self.matrices[L])?;
        let root = scale_columns(&vectors, |k| LIGHT * values[k].sqrt());
        let (permittivities, turned) = eigen(&(root.transpose() * &self.matrices[C] * &root))?;
        let voltages = root * turned;
        let impedances =
            scale_columns(&voltages, |k| 1.0 / (LIGHT * permittivities[k].sqrt())) * voltages.transpose();
        let largest = |k: usize| {
            voltages
                .col(k)
                .iter()
                .fold(0f64, |most, &own| if own.abs() > (1.0 + 1e-6) * most.abs() { own } else { most })
        };
        let largest = Vec::from_iter((0..self.size()).map(largest));
        Ok(Modes {
            permittivities,
            voltages: entries(&scale_columns(&voltages, |k| 1.0 / largest[k]), 1.0),
            impedances: entries(&impedances, 1.0),
        })
    }

    /// The values for two signal conductors, by their rows in the matrices. If they are not alike, their own terms are averaged.
    pub fn pair(&self, first: usize, second: usize) -> Result<Pair> {
        let size = self.size();
        ensure!(
            first != second && first.max(second) < size,
            Argument,
            "a pair takes two rows below {size}, not {first} and {second}"
        );
        let [odd, even] = [-1.0, 1.0].map(|sign| {
            [&self.matrices[L], &self.matrices[C]]
                .map(|own| 0.5 * (own[(first, first)] + own[(second, second)]) + sign * own[(first, second)])
        });
        let [odd_impedance, even_impedance] = [odd, even].map(|[l, c]| (l / c).sqrt());
        Ok(Pair {
            impedances: [odd_impedance, even_impedance, 2.0 * odd_impedance, 0.5 * even_impedance],
            permittivities: [odd, even].map(|[l, c]| l * c * LIGHT * LIGHT),
        })
    }

    /// The scattering matrix of a `length`, as real and imaginary parts. Its ports are the near ends and then the far ones, each
    /// with the same real `impedance`. The skin's reactance equals its resistance.
    ///
    /// The chain matrix of a long lossy line overflows. So a short piece is joined to itself again and again, as waves.
    pub fn scattering(&self, length: f64, frequency: f64, impedance: f64) -> Result<Vec<[f64; 2]>> {
        check_frequency(frequency)?;
        ensure!(
            (0.0..1e30).contains(&length),
            Argument,
            "the length is {length}, and must be finite and not negative"
        );
        ensure!(
            (1e-30..1e30).contains(&impedance),
            Argument,
            "the impedance is {impedance}, and must be finite and positive"
        );
        ensure!(
            self.matrices[R][(0, 0)].is_finite(),
            Problem,
            "the resistance is infinite, as a conductor has no thickness: give it one, or make the metal perfect"
        );
        let size = self.size();
        // A complex matrix is a real one of twice the size.
        let complex = |entry: &dyn Fn((usize, usize)) -> [f64; 2]| {
            Mat::from_fn(2 * size, 2 * size, |i, j| {
                let [re, im] = entry((i % size, j % size));
                [[re, -im], [im, re]][i / size][j / size]
            })
        };
        let series = complex(&|at| {
            let skin = self.matrices[R][at] * frequency.sqrt();
            [skin, skin + TAU * frequency * self.matrices[L][at]].map(|part| part / impedance)
        });
        let shunt = complex(&|at| {
            [self.matrices[G][at], TAU * self.matrices[C][at]].map(|part| part * frequency * impedance)
        });
        let halvings = (length * (series.norm_l1() + shunt.norm_l1()) / SHORT.0).log2().ceil().max(0.0);
        let width = 2 * size;
        let exponent = Mat::from_fn(2 * width, 2 * width, |i, j| {
            let [z, y] =
                [&series, &shunt].map(|own| 0.5 * length / halvings.exp2() * own[(i % width, j % width)]);
            [[-z - y, z - y], [y - z, z + y]][i / width][j / width]
        });
        let one = |size: usize| Mat::<f64>::identity(size, size);
        let chain = (1..=SHORT.1).rev().fold(one(2 * width), |sum, k| {
            one(2 * width) + scale_columns(&(&exponent * sum), |_| 1.0 / k as f64)
        });
        let mut through = chain.submatrix(width, width, width, width).to_owned().partial_piv_lu().inverse();
        let mut back = -(&through * chain.submatrix(width, 0, width, width));
        for _ in 0..halvings as usize {
            let echoes = (one(width) - &back * &back).partial_piv_lu();
            (back, through) =
                (&back + &through * echoes.solve(&back * &through), &through * echoes.solve(&through));
        }
        let entry = |i: usize, j: usize| {
            [0, size]
                .map(|part| if i / size == j / size { &back } else { &through }[(part + i % size, j % size)])
        };
        Ok((0..width).flat_map(|j| (0..width).map(move |i| (i, j))).map(|(i, j)| entry(i, j)).collect())
    }
}
