//! From curves that meet in every way to regions, and to a diffusion problem on them.
#![no_main]

use std::f64::consts::TAU;

use igabem::{Condition, Context, Error, Geometry, Nurbs, Options, Problem, Sketch, adapt};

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
    assert!(areas.iter().sum::<f64>() <= 1.001 * (right - left) * (top - bottom), "{areas:?}");

    if bytes.len() % 18 == 1 {
        let mut problem = Problem::diffusion(&geometry);
        for (index, record) in records.enumerate() {
            let value = f64::from(record[0] / 5);
            _ = problem.set_material(Some(&[index]), 10f64.powi(i32::from(record[1] / 16) - 8));
            _ = match record[1] % 8 {
                0 => problem.set(Some(&[index]), Condition::Dirichlet(value.into())),
                1 => problem.set(Some(&[index]), Condition::Robin(value, 1.0.into())),
                2 => problem.set(Some(&[index]), Condition::Floating(0.0)),
                3 => problem.set_contact(Some(&[index]), value),
                4 => problem.set_periodic(&[index], &[0], -1.0, value),
                5 => problem.set_source(Some(&[index]), value),
                _ => problem.set_void(Some(&[index / 2])),
            };
        }
        let solved = adapt(&problem, None, Options::default().set_max_unknowns(200).unwrap());
        assert!(!solved.is_err_and(|shortfall| matches!(shortfall.error, Error::Internal(_))));
    }
});
