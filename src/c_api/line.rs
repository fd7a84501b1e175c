//! Transmission lines.

use std::ffi::c_char;

use super::arguments::{array, check_capacity, free, handle, index, offer_all, set, text};
use super::guard::guard;
use super::options::{igabem_options, snapshot};
use super::problem::igabem_problem;
use super::status::igabem_status;
use super::tasks::{conductors_from, deliver};
use crate::{Result, TransmissionLine};

/// The parameters of a transmission line, in SI and for one metre. Its matrices have a row for each conductor but the
/// reference, so that row 0 is conductor 1.
pub struct igabem_line(TransmissionLine);

unsafe fn with(
    line: *const igabem_line,
    body: impl FnOnce(&TransmissionLine) -> Result<()>,
) -> igabem_status {
    guard(|| body(&handle(line, "line")?.0))
}

/// The line that has a problem's cross-section. k is the relative permittivity, and nothing is magnetic.
///
/// `conductor` has that of each curve, or -1. Conductor 0 is the reference, and curves with a given potential belong to it.
/// `conductivity` has one in S/m for each conductor, and INFINITY is perfect metal. `metres` is the length of the curves' unit.
/// Where `igabem_adapt` would return its best, so does this.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_problem_line(
    problem: *const igabem_problem,
    curve_count: i64,
    conductor: *const i64,
    options: *const igabem_options,
    conductor_count: i64,
    conductivity: *const f64,
    metres: f64,
    out: *mut *mut igabem_line,
) -> igabem_status {
    guard(|| {
        set(out, std::ptr::null_mut(), "out")?;
        let problem = handle(problem, "problem")?.0.clone();
        let conductors = conductors_from(array(conductor, curve_count, "conductor")?)?;
        let conductivities = array(conductivity, conductor_count, "conductivity")?.to_vec();
        deliver(problem.line(&conductors, &conductivities, metres, &snapshot(options)), |line| {
            out.write(Box::into_raw(Box::new(igabem_line(line))))
        })
    })
}

/// Frees a line.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_line_free(line: *mut igabem_line) {
    free(line);
}

/// The number of rows of its matrices.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_line_size(line: *const igabem_line, size: *mut i64) -> igabem_status {
    with(line, |line| set(size, line.size() as i64, "size"))
}

/// R, L, G and C at a frequency in Hz. Each may be NULL, and `capacity` counts the entries of one.
///
/// R is that of the skin effect, and infinite if a lossy conductor has no thickness. L leaves out the inside of the metal.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_line_matrices(
    line: *const igabem_line,
    frequency: f64,
    capacity: i64,
    resistance: *mut f64,
    inductance: *mut f64,
    conductance: *mut f64,
    capacitance: *mut f64,
) -> igabem_status {
    with(line, |line| {
        check_capacity(capacity, line.size().pow(2))?;
        offer_all(resistance, line.resistance(frequency)?);
        offer_all(inductance, line.inductance());
        offer_all(conductance, line.conductance(frequency)?);
        offer_all(capacitance, line.capacitance());
        Ok(())
    })
}

/// The modes without losses: the effective permittivity of each, rising; a column of voltages for each, of which the largest
/// is 1; and the matrix of characteristic impedances. Each may be NULL, and `capacity` counts the entries of a matrix.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_line_modes(
    line: *const igabem_line,
    capacity: i64,
    permittivities: *mut f64,
    voltages: *mut f64,
    impedances: *mut f64,
) -> igabem_status {
    with(line, |line| {
        check_capacity(capacity, line.size().pow(2))?;
        let modes = line.modes()?;
        offer_all(permittivities, modes.permittivities);
        offer_all(voltages, modes.voltages);
        offer_all(impedances, modes.impedances);
        Ok(())
    })
}

/// For the conductors of two rows, with all others earthed: the odd, even, differential and common impedance, and the odd and
/// even effective permittivity. If the two are not alike, their own terms are averaged. Either output may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_line_pair(
    line: *const igabem_line,
    first: i64,
    second: i64,
    impedances: *mut f64,
    permittivities: *mut f64,
) -> igabem_status {
    with(line, |line| {
        let pair = line.pair(index(first, "first")?, index(second, "second")?)?;
        offer_all(impedances, pair.impedances);
        offer_all(permittivities, pair.permittivities);
        Ok(())
    })
}

/// Writes the scattering parameters of a length in metres, at some rising frequencies in Hz. The ports are the near ends and then
/// the far ones, each with the same `impedance`. The name must end in `.s2p` for one row, `.s4p` for two, and so on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_line_write_touchstone(
    line: *const igabem_line,
    path: *const c_char,
    length: f64,
    count: i64,
    frequencies: *const f64,
    impedance: f64,
) -> igabem_status {
    with(line, |line| {
        line.write_touchstone(
            text(path, "path")?,
            length,
            array(frequencies, count, "frequencies")?,
            impedance,
        )
    })
}
