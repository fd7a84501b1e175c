use std::f64::consts::TAU;

use igabem::{Context, Geometry, Nurbs, Options, Side, Sketch, capacitance_matrix};

fn main() -> igabem::Result<()> {
    let mut sketch = Sketch::new();
    sketch.add(Nurbs::arc([0.0, 0.0], 1.0, 0.0, TAU)?)?;
    sketch.add(Nurbs::arc([0.5, 0.0], 0.3, 0.0, TAU)?)?;
    let (geometry, mut options) = (Geometry::new(&Context::new(0, 0)?, &sketch, 0.0)?, Options::default());
    options.set_tolerance(1e-10)?;
    println!("{}", capacitance_matrix(&geometry, Side::Interior, &[Some(0), Some(1)], 2, &options)?[0]);
    Ok(())
}
