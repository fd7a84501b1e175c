//! From curves that meet in every way to regions, to a problem of any physics on them, and to all its answers.
#![no_main]

use std::f64::consts::TAU;

use igabem::{Condition, Context, Error, Geometry, Nurbs, Options, Plane, Problem, Sketch, Solution, SolverKind, adapt};

/// Mostly on a grid, so that curves meet, and sometimes just beside it.
fn real([grid, beside]: [u8; 2]) -> f64 {
    f64::from(grid % 9) / 2.0 + if beside < 200 { 0.0 } else { 0.5f64.powi(i32::from(beside) - 199) }
}

fn curve(kind: u8, x: &[f64]) -> igabem::Result<Nurbs> {
    let points = x.as_chunks::<2>().0;
    match kind % 5 {
        0 => Nurbs::line(points[0], points[1]),
        1 => Nurbs::arc(points[0], x[2], 0.0, TAU),
        2 => Nurbs::arc(points[0], x[2], x[3] * TAU / 4.0, (x[4] - 2.0) * TAU / 4.0),
        3 => Nurbs::ellipse(points[0], points[1], x[4] / 4.0, 0.0, TAU),
        _ => Nurbs::new(3, points, None, &[0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 1.0]),
    }
}

/// Any call may fail, but none by a fault of the library.
fn check<T>(outcome: igabem::Result<T>) {
    assert!(!matches!(outcome, Err(Error::Internal(_))), "{:?}", outcome.err());
}

/// Gives the region and the curve with one number a material and a condition.
fn pose_diffusion(problem: &mut Problem, index: usize, value: f64, choice: u8) -> igabem::Result<()> {
    let own = Some(&[index][..]);
    check(problem.set_material(own, 10f64.powi(i32::from(choice / 16) - 8)));
    match choice % 12 {
        0 | 1 => problem.set(own, Condition::Dirichlet(value.into())),
        2 => problem.set(own, Condition::Robin(value, 1.0.into())),
        3 => problem.set(own, Condition::Floating(0.0)),
        4 => problem.set_contact(own, value),
        5 => problem.set_periodic(&[index], &[0], -1.0, value),
        6 => problem.set_source(own, value),
        7 => problem.set_anisotropic(own, [1.0, 0.5, value]),
        8 => problem.set_polarisation(own, [value, 1.0]),
        9 => problem.set_applied_field([value, 1.0]),
        _ => problem.set_void(Some(&[index / 2])),
    }
}

fn pose_solid(problem: &mut Problem, index: usize, value: f64, choice: u8) -> igabem::Result<()> {
    let (own, modulus) = (Some(&[index][..]), 10f64.powi(i32::from(choice / 64)));
    check(problem.set_elastic(own, modulus, [0.3, 0.5, -0.9, 0.4999][usize::from(choice / 16 % 4)]));
    check(problem.set_viscosity(own, modulus));
    match choice % 8 {
        0 | 1 => problem.set_displacement(own, [value, 0.0]),
        2 => problem.set_traction(own, [1.0, value]),
        3 => problem.set_pressure(own, value),
        4 => problem.set_sliding(own),
        5 => problem.set_body_force(own, [value, 1.0]),
        6 => problem.set_remote_stress([value, 1.0, 2.0]),
        _ => problem.set_void(Some(&[index / 2])),
    }
}

fn ask_everything(solution: &Solution, point: [f64; 2], number: usize) {
    let own = Some(&[number][..]);
    check(solution.potential(&[point], Some(&mut [0.0]), Some(&mut [[0.0; 2]])));
    check(solution.flux(own).and(solution.flux_across(&[number])));
    check(solution.region_energy(own));
    check(solution.region_integral(own));
    check(solution.force(own));
    check(solution.peak_field(own));
    check(solution.energy_gradient());
    check(solution.displacement(&[point], Some(&mut [[0.0; 2]]), Some(&mut [[0.0; 3]])));
    check(solution.reaction(own));
    check(solution.peak_stress(own));
    check(solution.intensity(point));
    check(solution.overlap());
    check(solution.write_vtk("/dev/null", 4));
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut sketch = Sketch::new();
    let records = bytes.chunks_exact(18).take(10);
    for record in records.clone() {
        let numbers = Vec::from_iter(record[2..].as_chunks().0.iter().copied().map(real));
        _ = curve(record[0], &numbers).map(|curve| sketch.add(curve));
    }
    let Ok(geometry) = Geometry::arrange(&Context::new(1, 200 << 20).unwrap(), &sketch, 0.0) else { return };
    let [left, bottom, right, top] = geometry.bounds();
    let areas = Vec::from_iter((1..geometry.region_count()).map(|region| geometry.region(region).unwrap().area));
    assert!(areas.iter().all(|&area| area > 0.0), "{areas:?}");
    // Healing parts the sides of a cusp, and the bounds are those from before.
    let parting = 2e-13 * (right - left).hypot(top - bottom);
    let room = (right - left + parting) * (top - bottom + parting);
    assert!(areas.iter().sum::<f64>() <= 1.001 * room, "{areas:?}");

    // The bytes after the last record choose the physics.
    let [physics, x, y, ..] = bytes[bytes.len() / 18 * 18..] else { return };
    let mut problem = match physics % 6 {
        0..3 => Problem::diffusion(&geometry),
        3 => Problem::elasticity(&geometry, Plane::Strain),
        4 => Problem::elasticity(&geometry, Plane::Stress),
        _ => Problem::stokes(&geometry),
    };
    let pose = if physics % 6 < 3 { pose_diffusion } else { pose_solid };
    for (index, record) in records.enumerate() {
        check(pose(&mut problem, index, f64::from(record[0] / 5), record[1]));
    }
    let mut options = Options::default();
    options.set_max_unknowns(400).unwrap().set_tolerance(1e-2).unwrap();
    options.set_solver(if physics < 128 { SolverKind::Dense } else { SolverKind::Fast });
    if physics % 6 == 0 {
        let conductors = Vec::from_iter((0..sketch.curve_count()).map(|curve| (curve < 2).then_some(curve)));
        let line = problem.line(&conductors, &[1e7; 2], 1e-3, &options).map_err(|own| own.error);
        return check(line.and_then(|line| line.scattering(0.1, 1e9, 50.0)));
    }
    let solved = adapt(&problem, None, &options).map(Some).or_else(|own| match own.best {
        None => Err(own.error),
        best => Ok(best),
    });
    let point = [real([x, y]), real([y, 0])];
    check(solved.map(|own| own.map(|solution| ask_everything(&solution, point, usize::from(x % 4)))));
});
