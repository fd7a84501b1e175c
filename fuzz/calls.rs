//! Sequences of C calls with arbitrary numbers. A panic comes back as IGABEM_ERROR_INTERNAL.
#![no_main]

extern crate igabem;

use std::ffi::{CStr, c_char, c_void};
use std::ptr::{null, null_mut};

type Handle = *mut c_void;

/// Declares a function by the types of its arguments, calls it, and checks its status.
macro_rules! call {
    ($name:ident($($argument:expr => $kind:ty),*)) => {{
        unsafe extern "C" {
            fn $name($(_: $kind),*) -> i32;
        }
        // SAFETY: the types are the header's, and each array is as long as the call is told.
        check(unsafe { $name($($argument),*) })
    }};
}

/// The same for a function whose last argument takes a new handle, which replaces the one in a slot.
macro_rules! make {
    ($slot:expr, $free:ident, $name:ident($($argument:expr => $kind:ty),*)) => {{
        let mut new: Handle = null_mut();
        call!($name($($argument => $kind,)* &raw mut new => *mut Handle));
        if !new.is_null() {
            free!($free, std::mem::replace(&mut $slot, new));
        }
    }};
}

macro_rules! free {
    ($name:ident, $handle:expr) => {{
        unsafe extern "C" {
            fn $name(_: Handle);
        }
        // SAFETY: the handle is null or live, and is not used again.
        unsafe { $name($handle) }
    }};
}

fn check(status: i32) {
    unsafe extern "C" {
        safe fn igabem_last_error() -> *const c_char;
    }
    // SAFETY: the text is terminated.
    assert!(status != 9, "{:?}", unsafe { CStr::from_ptr(igabem_last_error()) });
}

struct Input<'a>(&'a [u8]);

impl Input<'_> {
    fn byte(&mut self) -> u8 {
        self.0.split_off_first().copied().unwrap_or(0)
    }

    fn integer(&mut self) -> i64 {
        match self.byte() {
            255 => i64::MAX,
            254 => i64::MIN,
            small => i64::from(small % 20) - 1,
        }
    }

    fn choice(&mut self) -> i32 {
        i32::from(self.byte() % 9) / 4
    }

    /// Mostly on a grid, so that curves meet, and sometimes just beside it or anything at all.
    fn real(&mut self) -> f64 {
        match self.byte() {
            grid @ 0..200 => f64::from(grid % 33) / 4.0 - 2.0,
            200..230 => f64::from(self.byte() % 9) / 4.0 + 0.5f64.powi((self.byte() % 64).into()),
            230..245 => 10f64.powi((self.byte() as i8).into()),
            245..250 => std::f64::consts::TAU,
            _ => f64::from_bits(u64::from_le_bytes(std::array::from_fn(|_| self.byte()))),
        }
    }

    fn reals(&mut self, count: usize) -> Vec<f64> {
        (0..count).map(|_| self.real()).collect()
    }
}

type Function = extern "C" fn(*mut c_void, *const c_void, *mut f64) -> i32;

/// The user pointer is a number that picks the function.
extern "C" fn datum(user: *mut c_void, at: *const c_void, values: *mut f64) -> i32 {
    // SAFETY: the library passes the count, and then as many points and as much room.
    let (count, xy) = unsafe { (at.cast::<i64>().read(), at.cast::<*const [f64; 2]>().add(1).read()) };
    for index in 0..count as usize {
        // SAFETY: as above.
        let [x, y] = unsafe { xy.add(index).read() };
        let all = [
            x,
            x * y,
            (x - 0.3).abs(),
            x.hypot(y).sqrt(),
            f64::from(x > 0.25),
            1e200 * y,
            1e-200 * y,
            1.0 / x,
        ];
        // SAFETY: as above.
        unsafe { values.add(index).write(all[user.addr() % all.len()]) };
    }
    0
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [mut context, mut sketch, mut geometry, mut space, mut problem]: [Handle; 5] = [null_mut(); 5];
    let [mut options, mut system, mut solution, mut indicators, mut marking]: [Handle; 5] = [null_mut(); 5];
    let (input, mut room) = (&mut Input(bytes), vec![0f64; 40_000]);
    let (out, other) = (room.as_mut_ptr(), room[20_000..].as_mut_ptr());
    make!(context, igabem_context_free, igabem_context_new(1 => i32, 20_000_000 => i64));
    make!(sketch, igabem_sketch_free, igabem_sketch_new());
    make!(options, igabem_options_free, igabem_options_new());
    call!(igabem_options_set_max_unknowns(options => Handle, 150 => i64));
    for _ in 0..32 {
        if input.0.is_empty() {
            break;
        }
        let (user, curve): (Handle, _) =
            (std::ptr::without_provenance_mut(input.byte().into()), [input.integer()]);
        let function = (user.addr() % 3 > 0).then_some(datum as Function);
        let (count, curves) = if curve[0] < 0 { (0, null()) } else { (1, curve.as_ptr()) };
        let n = usize::from(user.addr() as u8 % 8);
        match input.byte() % 26 {
            0 => call!(igabem_sketch_add_line(sketch => Handle, input.real() => f64, input.real() => f64,
                    input.real() => f64, input.real() => f64)),
            1 => call!(igabem_sketch_add_arc(sketch => Handle, input.real() => f64, input.real() => f64,
                    input.real() => f64, input.real() => f64, input.real() => f64)),
            2 => call!(igabem_sketch_add_ellipse(sketch => Handle, 0.0 => f64, input.real() => f64,
                    input.real() => f64, input.real() => f64, input.real() => f64, input.real() => f64,
                    input.real() => f64)),
            3 => call!(igabem_sketch_add_polyline(sketch => Handle, n as i64 => i64,
                    input.reals(2 * n).as_ptr() => *const f64, input.reals(n).as_ptr() => *const f64,
                    input.choice() => i32)),
            kind @ (4 | 5) => {
                let (degree, xy, weights) =
                    (usize::from(input.byte() % 6), input.reals(2 * n), input.reals(n));
                let mut knots = input.reals(n + 1 + if kind == 4 { degree } else { 0 });
                knots.sort_by(f64::total_cmp);
                let weights = if function.is_some() { weights.as_ptr() } else { null() };
                if kind == 4 {
                    call!(igabem_sketch_add_nurbs(sketch => Handle, degree as i32 => i32, n as i64 => i64,
                    xy.as_ptr() => *const f64, weights => *const f64, knots.len() as i64 => i64,
                    knots.as_ptr() => *const f64));
                } else {
                    call!(igabem_sketch_add_periodic(sketch => Handle, degree as i32 => i32, n as i64 => i64,
                    xy.as_ptr() => *const f64, weights => *const f64, knots.len() as i64 => i64,
                    knots.as_ptr() => *const f64));
                }
            }
            6 => {
                make!(geometry, igabem_geometry_free, igabem_geometry_new(context => Handle,
                    sketch => Handle, if n < 6 { 0.0 } else { input.real() } => f64));
                make!(problem, igabem_problem_free, igabem_problem_laplace(geometry => Handle,
                    input.choice() => i32));
                make!(space, igabem_space_free, igabem_space_new(geometry => Handle, input.choice() => i32,
                    curve[0] as i32 => i32));
            }
            7 => make!(problem, igabem_problem_free, igabem_problem_single_layer(geometry => Handle,
                    function => Option<Function>, user => Handle,
                    (n > 3).then_some(datum as Function) => Option<Function>, user => Handle)),
            8 => call!(igabem_problem_set_dirichlet(problem => Handle, count => i64, curves => *const i64,
                    input.real() => f64, function => Option<Function>, user => Handle)),
            9 => call!(igabem_problem_set_neumann(problem => Handle, count => i64, curves => *const i64,
                    input.real() => f64, function => Option<Function>, user => Handle)),
            10 => call!(igabem_problem_set_robin(problem => Handle, count => i64, curves => *const i64,
                    input.real() => f64, input.real() => f64, function => Option<Function>, user => Handle)),
            11 => call!(igabem_problem_set_floating(problem => Handle, count => i64, curves => *const i64,
                    input.real() => f64)),
            12 => {
                call!(igabem_options_set_method(options => Handle, input.choice() => i32));
                call!(igabem_options_set_estimator(options => Handle, input.choice() => i32));
                call!(igabem_options_set_solver(options => Handle, input.choice() => i32));
                call!(igabem_options_set_tolerance(options => Handle, input.real() => f64));
                call!(igabem_options_set_accuracy(options => Handle, input.real() => f64));
            }
            13 => {
                make!(system, igabem_system_free, igabem_assemble(problem => Handle, space => Handle,
                    options => Handle));
                make!(solution, igabem_solution_free, igabem_solve(system => Handle));
            }
            14 => make!(solution, igabem_solution_free, igabem_adapt(problem => Handle,
                    if n < 6 { null_mut() } else { space } => Handle, options => Handle)),
            15 => {
                make!(indicators, igabem_indicators_free, igabem_estimate(solution => Handle,
                    input.choice() => i32));
                make!(marking, igabem_marking_free, igabem_mark(indicators => Handle, input.real() => f64));
            }
            16 => make!(marking, igabem_marking_free, igabem_marking_new(space => Handle, count => i64,
                    curves => *const i64)),
            17 => make!(space, igabem_space_free, igabem_refine(space => Handle, marking => Handle)),
            18 => call!(igabem_solution_potential(solution => Handle, n as i64 => i64,
                    input.reals(2 * n).as_ptr() => *const f64, out => *mut f64, other => *mut f64)),
            19 => {
                let at = input.reals(1);
                call!(igabem_solution_boundary(solution => Handle, curve[0] => i64, 1 => i64,
                    at.as_ptr() => *const f64, out => *mut f64, other => *mut f64));
                call!(igabem_solution_face(solution => Handle, curve[0] => i64, input.choice() => i32,
                    1 => i64, at.as_ptr() => *const f64, out => *mut f64, other => *mut f64));
                call!(igabem_space_basis(space => Handle, curve[0] => i64, at[0] => f64, 17 => i64,
                    null_mut() => *mut i64, out => *mut f64));
            }
            20 => {
                call!(igabem_solution_flux(solution => Handle, count => i64, curves => *const i64,
                    out => *mut f64));
                call!(igabem_solution_energy(solution => Handle, out => *mut f64));
                call!(igabem_solution_coefficients(solution => Handle, 20_000 => i64, out => *mut f64));
                call!(igabem_solution_energy_error(solution => Handle, function => Option<Function>,
                    user => Handle, out => *mut f64));
            }
            21 => call!(igabem_logarithmic_capacity(geometry => Handle, options => Handle, out => *mut f64)),
            22 => {
                let conductors: Vec<i64> = (0..n).map(|_| i64::from(input.byte() % 4) - 1).collect();
                call!(igabem_capacitance_matrix(geometry => Handle, input.choice() => i32, n as i64 => i64,
                    conductors.as_ptr() => *const i64, options => Handle, curve[0] => i64, out => *mut f64));
            }
            23 => {
                call!(igabem_space_matrix(space => Handle, (input.byte() % 5).into() => i32,
                    null_mut() => Handle, 20_000 => i64, out => *mut f64, 8 * (n as i64) => i64));
                call!(igabem_system_matrix(system => Handle, 20_000 => i64, out => *mut f64,
                    input.integer() => i64));
                make!(solution, igabem_solution_free, igabem_solution_from_coefficients(system => Handle,
                    n as i64 => i64, input.reals(n).as_ptr() => *const f64));
            }
            24 => call!(igabem_geometry_nearest(geometry => Handle, input.real() => f64, input.real() => f64,
                    null_mut() => *mut i64, out => *mut f64, other => *mut f64)),
            _ => {
                call!(igabem_sketch_write_svg(sketch => Handle, c"/dev/null".as_ptr() => *const c_char,
                    0.0 => f64));
                call!(igabem_solution_write_vtk(solution => Handle, c"/dev/null".as_ptr() => *const c_char,
                    1 + n as i32 => i32));
            }
        }
    }
    free!(igabem_context_free, context);
    free!(igabem_sketch_free, sketch);
    free!(igabem_geometry_free, geometry);
    free!(igabem_space_free, space);
    free!(igabem_problem_free, problem);
    free!(igabem_options_free, options);
    free!(igabem_system_free, system);
    free!(igabem_solution_free, solution);
    free!(igabem_indicators_free, indicators);
    free!(igabem_marking_free, marking);
});
