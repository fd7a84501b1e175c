! The C interface as it is. Generated from igabem.h by scripts/regenerate; do not edit.
module igabem_c
  use, intrinsic :: iso_c_binding
  implicit none

  integer(c_int32_t), parameter :: IGABEM_PLANE_STRAIN = 0
  integer(c_int32_t), parameter :: IGABEM_PLANE_STRESS = 1
  integer(c_int32_t), parameter :: IGABEM_REPAIR_JOINED = 0
  integer(c_int32_t), parameter :: IGABEM_REPAIR_DUPLICATE = 1
  integer(c_int32_t), parameter :: IGABEM_REPAIR_ZERO_LENGTH = 2
  integer(c_int32_t), parameter :: IGABEM_NOTICE_HIDDEN = 0
  integer(c_int32_t), parameter :: IGABEM_NOTICE_PAPER_SPACE = 1
  integer(c_int32_t), parameter :: IGABEM_NOTICE_FILLED = 2
  integer(c_int32_t), parameter :: IGABEM_NOTICE_UNBOUNDED = 3
  integer(c_int32_t), parameter :: IGABEM_NOTICE_TEXT_FRAME = 4
  integer(c_int32_t), parameter :: IGABEM_NOTICE_EXTERNAL = 5
  integer(c_int32_t), parameter :: IGABEM_NOTICE_EMPTY = 6
  integer(c_int32_t), parameter :: IGABEM_NOTICE_WIDTH = 7
  integer(c_int32_t), parameter :: IGABEM_NOTICE_NEGATIVE_RADIUS = 8
  integer(c_int32_t), parameter :: IGABEM_NOTICE_REBUILT = 9
  integer(c_int32_t), parameter :: IGABEM_NOTICE_CLOSED = 10
  integer(c_int32_t), parameter :: IGABEM_NOTICE_LEFT_OPEN = 11
  integer(c_int32_t), parameter :: IGABEM_NOTICE_LINE_BREAK = 12
  integer(c_int32_t), parameter :: IGABEM_NOTICE_DECIMAL_COMMA = 13
  integer(c_int32_t), parameter :: IGABEM_NOTICE_NO_END_MARK = 14
  integer(c_int32_t), parameter :: IGABEM_TEXT_MESSAGE = 0
  integer(c_int32_t), parameter :: IGABEM_TEXT_ENTITY = 1
  integer(c_int32_t), parameter :: IGABEM_TEXT_LAYER = 2
  integer(c_int32_t), parameter :: IGABEM_METHOD_GALERKIN = 0
  integer(c_int32_t), parameter :: IGABEM_METHOD_COLLOCATION = 1
  integer(c_int32_t), parameter :: IGABEM_ESTIMATOR_RESIDUAL = 0
  integer(c_int32_t), parameter :: IGABEM_ESTIMATOR_FAERMANN = 1
  integer(c_int32_t), parameter :: IGABEM_SOLVER_AUTO = 0
  integer(c_int32_t), parameter :: IGABEM_SOLVER_DENSE = 1
  integer(c_int32_t), parameter :: IGABEM_SOLVER_FAST = 2
  integer(c_int32_t), parameter :: IGABEM_INTERIOR = 0
  integer(c_int32_t), parameter :: IGABEM_EXTERIOR = 1
  integer(c_int32_t), parameter :: IGABEM_FLAW_LOOSE_END = 0
  integer(c_int32_t), parameter :: IGABEM_FLAW_SLIVER = 1
  integer(c_int32_t), parameter :: IGABEM_FACE_RIGHT = 0
  integer(c_int32_t), parameter :: IGABEM_FACE_LEFT = 1
  integer(c_int32_t), parameter :: IGABEM_SPACE_NURBS = 0
  integer(c_int32_t), parameter :: IGABEM_SPACE_DISCONTINUOUS = 1
  integer(c_int32_t), parameter :: IGABEM_OPERATOR_SINGLE_LAYER = 0
  integer(c_int32_t), parameter :: IGABEM_OPERATOR_DOUBLE_LAYER = 1
  integer(c_int32_t), parameter :: IGABEM_OPERATOR_HYPERSINGULAR = 2
  integer(c_int32_t), parameter :: IGABEM_OPERATOR_MASS = 3
  integer(c_int32_t), parameter :: IGABEM_OK = 0
  integer(c_int32_t), parameter :: IGABEM_ERROR_ARGUMENT = 1
  integer(c_int32_t), parameter :: IGABEM_ERROR_GEOMETRY = 2
  integer(c_int32_t), parameter :: IGABEM_ERROR_PROBLEM = 3
  integer(c_int32_t), parameter :: IGABEM_ERROR_CALLBACK = 4
  integer(c_int32_t), parameter :: IGABEM_ERROR_LIMIT = 5
  integer(c_int32_t), parameter :: IGABEM_ERROR_FILE = 6
  integer(c_int32_t), parameter :: IGABEM_ERROR_CANCELLED = 7
  integer(c_int32_t), parameter :: IGABEM_ERROR_TOLERANCE = 8
  integer(c_int32_t), parameter :: IGABEM_ERROR_INTERNAL = 9

  type, bind(c) :: igabem_points
    integer(c_int64_t) :: count
    type(c_ptr) :: xy
    type(c_ptr) :: normal
    type(c_ptr) :: anchor
    type(c_ptr) :: offset
    type(c_ptr) :: parameter
    type(c_ptr) :: curve
  end type

  type, bind(c) :: igabem_progress
    integer(c_int64_t) :: step
    type(c_ptr) :: stage
    real(c_double) :: fraction
    integer(c_int64_t) :: unknowns
    integer(c_int64_t) :: elements
    integer(c_int64_t) :: iterations
    real(c_double) :: estimate
    real(c_double) :: size
    real(c_double) :: energy
    real(c_double) :: extrapolated_energy
  end type

  interface
    integer(c_int32_t) function igabem_solution_force(solution, count, regions, force, torque) bind(c)
      import
      type(c_ptr), value :: solution
      integer(c_int64_t), value :: count
      type(c_ptr), value :: regions, force, torque
    end function
    integer(c_int32_t) function igabem_solution_peak_field(solution, count, regions, peak, xy) bind(c)
      import
      type(c_ptr), value :: solution
      integer(c_int64_t), value :: count
      type(c_ptr), value :: regions, peak, xy
    end function
    integer(c_int32_t) function igabem_solution_peak_exponent(solution, count, regions, exponent) bind(c)
      import
      type(c_ptr), value :: solution
      integer(c_int64_t), value :: count
      type(c_ptr), value :: regions, exponent
    end function
    integer(c_int32_t) function igabem_solution_energy_derivative(solution, velocity, user, derivative) bind(c)
      import
      type(c_ptr), value :: solution
      type(c_funptr), value :: velocity
      type(c_ptr), value :: user, derivative
    end function
    integer(c_int32_t) function igabem_solution_energy_gradient(solution, capacity, gradient, points) bind(c)
      import
      type(c_ptr), value :: solution
      integer(c_int64_t), value :: capacity
      type(c_ptr), value :: gradient, points
    end function
    integer(c_int32_t) function igabem_solution_boundary_rule(solution, count, curves, capacity, xy, &
        normal, weight, u, flux, points) bind(c)
      import
      type(c_ptr), value :: solution
      integer(c_int64_t), value :: count
      type(c_ptr), value :: curves
      integer(c_int64_t), value :: capacity
      type(c_ptr), value :: xy, normal, weight, u, flux, points
    end function
    integer(c_int32_t) function igabem_geometry_control_points(geometry, curve, capacity, xy, weights, &
        points) bind(c)
      import
      type(c_ptr), value :: geometry
      integer(c_int64_t), value :: curve, capacity
      type(c_ptr), value :: xy, weights, points
    end function
    integer(c_int32_t) function igabem_geometry_knots(geometry, curve, degree, capacity, knots, count) bind(c)
      import
      type(c_ptr), value :: geometry
      integer(c_int64_t), value :: curve
      type(c_ptr), value :: degree
      integer(c_int64_t), value :: capacity
      type(c_ptr), value :: knots, count
    end function
    integer(c_int32_t) function igabem_context_new(threads, memory_limit_bytes, out) bind(c)
      import
      integer(c_int32_t), value :: threads
      integer(c_int64_t), value :: memory_limit_bytes
      type(c_ptr), intent(out) :: out
    end function
    subroutine igabem_context_free(context) bind(c)
      import
      type(c_ptr), value :: context
    end subroutine
    integer(c_int32_t) function igabem_problem_elasticity(geometry, model, out) bind(c)
      import
      type(c_ptr), value :: geometry
      integer(c_int32_t), value :: model
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int32_t) function igabem_problem_stokes(geometry, out) bind(c)
      import
      type(c_ptr), value :: geometry
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int32_t) function igabem_problem_set_elastic(problem, count, regions, young, poisson) bind(c)
      import
      type(c_ptr), value :: problem
      integer(c_int64_t), value :: count
      type(c_ptr), value :: regions
      real(c_double), value :: young, poisson
    end function
    integer(c_int32_t) function igabem_problem_set_viscosity(problem, count, regions, viscosity) bind(c)
      import
      type(c_ptr), value :: problem
      integer(c_int64_t), value :: count
      type(c_ptr), value :: regions
      real(c_double), value :: viscosity
    end function
    integer(c_int32_t) function igabem_problem_set_body_force(problem, count, regions, fx, fy) bind(c)
      import
      type(c_ptr), value :: problem
      integer(c_int64_t), value :: count
      type(c_ptr), value :: regions
      real(c_double), value :: fx, fy
    end function
    integer(c_int32_t) function igabem_problem_set_remote_stress(problem, xx, yy, xy) bind(c)
      import
      type(c_ptr), value :: problem
      real(c_double), value :: xx, yy, xy
    end function
    integer(c_int32_t) function igabem_problem_set_displacement(problem, count, curves, ux, uy, &
        function, user) bind(c)
      import
      type(c_ptr), value :: problem
      integer(c_int64_t), value :: count
      type(c_ptr), value :: curves
      real(c_double), value :: ux, uy
      type(c_funptr), value :: function
      type(c_ptr), value :: user
    end function
    integer(c_int32_t) function igabem_problem_set_traction(problem, count, curves, tx, ty, function, &
        user) bind(c)
      import
      type(c_ptr), value :: problem
      integer(c_int64_t), value :: count
      type(c_ptr), value :: curves
      real(c_double), value :: tx, ty
      type(c_funptr), value :: function
      type(c_ptr), value :: user
    end function
    integer(c_int32_t) function igabem_problem_set_pressure(problem, count, curves, pressure, function, &
        user) bind(c)
      import
      type(c_ptr), value :: problem
      integer(c_int64_t), value :: count
      type(c_ptr), value :: curves
      real(c_double), value :: pressure
      type(c_funptr), value :: function
      type(c_ptr), value :: user
    end function
    integer(c_int32_t) function igabem_problem_set_sliding(problem, count, curves) bind(c)
      import
      type(c_ptr), value :: problem
      integer(c_int64_t), value :: count
      type(c_ptr), value :: curves
    end function
    integer(c_int32_t) function igabem_solution_displacement(solution, count, xy, u, stress) bind(c)
      import
      type(c_ptr), value :: solution
      integer(c_int64_t), value :: count
      type(c_ptr), value :: xy, u, stress
    end function
    integer(c_int32_t) function igabem_solution_face_displacement(solution, curve, face, count, &
        parameter, u, stress) bind(c)
      import
      type(c_ptr), value :: solution
      integer(c_int64_t), value :: curve
      integer(c_int32_t), value :: face
      integer(c_int64_t), value :: count
      type(c_ptr), value :: parameter, u, stress
    end function
    integer(c_int32_t) function igabem_solution_pressure(solution, count, xy, pressure) bind(c)
      import
      type(c_ptr), value :: solution
      integer(c_int64_t), value :: count
      type(c_ptr), value :: xy, pressure
    end function
    integer(c_int32_t) function igabem_solution_reaction(solution, count, curves, force, moment) bind(c)
      import
      type(c_ptr), value :: solution
      integer(c_int64_t), value :: count
      type(c_ptr), value :: curves, force, moment
    end function
    integer(c_int32_t) function igabem_solution_peak_stress(solution, count, regions, peak, xy) bind(c)
      import
      type(c_ptr), value :: solution
      integer(c_int64_t), value :: count
      type(c_ptr), value :: regions, peak, xy
    end function
    integer(c_int32_t) function igabem_solution_tips(solution, capacity, xy, count) bind(c)
      import
      type(c_ptr), value :: solution
      integer(c_int64_t), value :: capacity
      type(c_ptr), value :: xy, count
    end function
    integer(c_int32_t) function igabem_solution_intensity(solution, x, y, k) bind(c)
      import
      type(c_ptr), value :: solution
      real(c_double), value :: x, y
      type(c_ptr), value :: k
    end function
    integer(c_int32_t) function igabem_solution_overlap(solution, depth, xy) bind(c)
      import
      type(c_ptr), value :: solution, depth, xy
    end function
    integer(c_int32_t) function igabem_geometry_new(context, sketch, gap, out) bind(c)
      import
      type(c_ptr), value :: context, sketch
      real(c_double), value :: gap
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int32_t) function igabem_geometry_arrange(context, sketch, gap, out) bind(c)
      import
      type(c_ptr), value :: context, sketch
      real(c_double), value :: gap
      type(c_ptr), intent(out) :: out
    end function
    subroutine igabem_geometry_free(geometry) bind(c)
      import
      type(c_ptr), value :: geometry
    end subroutine
    integer(c_int32_t) function igabem_geometry_counts(geometry, curves, closed, open) bind(c)
      import
      type(c_ptr), value :: geometry, curves, closed, open
    end function
    integer(c_int32_t) function igabem_geometry_measure(geometry, length, area, bounds) bind(c)
      import
      type(c_ptr), value :: geometry, length, area, bounds
    end function
    integer(c_int32_t) function igabem_geometry_centroid(geometry, xy) bind(c)
      import
      type(c_ptr), value :: geometry, xy
    end function
    integer(c_int32_t) function igabem_geometry_curve(geometry, curve, component, range) bind(c)
      import
      type(c_ptr), value :: geometry
      integer(c_int64_t), value :: curve
      type(c_ptr), value :: component, range
    end function
    integer(c_int32_t) function igabem_geometry_curve_layer(geometry, curve, capacity, name, length) bind(c)
      import
      type(c_ptr), value :: geometry
      integer(c_int64_t), value :: curve, capacity
      type(c_ptr), value :: name, length
    end function
    integer(c_int32_t) function igabem_geometry_evaluate(geometry, curve, count, parameter, xy, normal) bind(c)
      import
      type(c_ptr), value :: geometry
      integer(c_int64_t), value :: curve, count
      type(c_ptr), value :: parameter, xy, normal
    end function
    integer(c_int32_t) function igabem_geometry_nearest(geometry, x, y, curve, parameter, distance) bind(c)
      import
      type(c_ptr), value :: geometry
      real(c_double), value :: x, y
      type(c_ptr), value :: curve, parameter, distance
    end function
    integer(c_int32_t) function igabem_geometry_component(geometry, component, closed, parent, depth) bind(c)
      import
      type(c_ptr), value :: geometry
      integer(c_int64_t), value :: component
      type(c_ptr), value :: closed, parent, depth
    end function
    integer(c_int32_t) function igabem_geometry_component_curves(geometry, component, capacity, curves, &
        count) bind(c)
      import
      type(c_ptr), value :: geometry
      integer(c_int64_t), value :: component, capacity
      type(c_ptr), value :: curves, count
    end function
    integer(c_int32_t) function igabem_geometry_layer_curves(geometry, layers, capacity, curves, count) bind(c)
      import
      type(c_ptr), value :: geometry, layers
      integer(c_int64_t), value :: capacity
      type(c_ptr), value :: curves, count
    end function
    integer(c_int32_t) function igabem_geometry_curves_on_layers(geometry, name_count, names, capacity, &
        curves, count) bind(c)
      import
      type(c_ptr), value :: geometry
      integer(c_int64_t), value :: name_count
      type(c_ptr), value :: names
      integer(c_int64_t), value :: capacity
      type(c_ptr), value :: curves, count
    end function
    integer(c_int32_t) function igabem_geometry_repair_count(geometry, count) bind(c)
      import
      type(c_ptr), value :: geometry, count
    end function
    integer(c_int32_t) function igabem_geometry_repairs(geometry, capacity, kind, curve, other, xy, &
        distance) bind(c)
      import
      type(c_ptr), value :: geometry
      integer(c_int64_t), value :: capacity
      type(c_ptr), value :: kind, curve, other, xy, distance
    end function
    integer(c_int32_t) function igabem_geometry_write_svg(geometry, path) bind(c)
      import
      type(c_ptr), value :: geometry
      character(kind=c_char), dimension(*), intent(in) :: path
    end function
    integer(c_int32_t) function igabem_estimate(solution, estimator, out) bind(c)
      import
      type(c_ptr), value :: solution
      integer(c_int32_t), value :: estimator
      type(c_ptr), intent(out) :: out
    end function
    subroutine igabem_indicators_free(indicators) bind(c)
      import
      type(c_ptr), value :: indicators
    end subroutine
    integer(c_int32_t) function igabem_indicators_total(indicators, total) bind(c)
      import
      type(c_ptr), value :: indicators, total
    end function
    integer(c_int32_t) function igabem_indicators_values(indicators, capacity, per_node) bind(c)
      import
      type(c_ptr), value :: indicators
      integer(c_int64_t), value :: capacity
      type(c_ptr), value :: per_node
    end function
    integer(c_int32_t) function igabem_mark(indicators, theta, out) bind(c)
      import
      type(c_ptr), value :: indicators
      real(c_double), value :: theta
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int32_t) function igabem_problem_line(problem, curve_count, conductor, options, &
        conductor_count, conductivity, metres, out) bind(c)
      import
      type(c_ptr), value :: problem
      integer(c_int64_t), value :: curve_count
      type(c_ptr), value :: conductor, options
      integer(c_int64_t), value :: conductor_count
      type(c_ptr), value :: conductivity
      real(c_double), value :: metres
      type(c_ptr), intent(out) :: out
    end function
    subroutine igabem_line_free(line) bind(c)
      import
      type(c_ptr), value :: line
    end subroutine
    integer(c_int32_t) function igabem_line_size(line, size) bind(c)
      import
      type(c_ptr), value :: line, size
    end function
    integer(c_int32_t) function igabem_line_matrices(line, frequency, capacity, resistance, inductance, &
        conductance, capacitance) bind(c)
      import
      type(c_ptr), value :: line
      real(c_double), value :: frequency
      integer(c_int64_t), value :: capacity
      type(c_ptr), value :: resistance, inductance, conductance, capacitance
    end function
    integer(c_int32_t) function igabem_line_modes(line, capacity, permittivities, voltages, impedances) bind(c)
      import
      type(c_ptr), value :: line
      integer(c_int64_t), value :: capacity
      type(c_ptr), value :: permittivities, voltages, impedances
    end function
    integer(c_int32_t) function igabem_line_pair(line, first, second, impedances, permittivities) bind(c)
      import
      type(c_ptr), value :: line
      integer(c_int64_t), value :: first, second
      type(c_ptr), value :: impedances, permittivities
    end function
    integer(c_int32_t) function igabem_line_write_touchstone(line, path, length, count, frequencies, &
        impedance) bind(c)
      import
      type(c_ptr), value :: line
      character(kind=c_char), dimension(*), intent(in) :: path
      real(c_double), value :: length
      integer(c_int64_t), value :: count
      type(c_ptr), value :: frequencies
      real(c_double), value :: impedance
    end function
    integer(c_int32_t) function igabem_marking_new(space, count, nodes, out) bind(c)
      import
      type(c_ptr), value :: space
      integer(c_int64_t), value :: count
      type(c_ptr), value :: nodes
      type(c_ptr), intent(out) :: out
    end function
    subroutine igabem_marking_free(marking) bind(c)
      import
      type(c_ptr), value :: marking
    end subroutine
    integer(c_int32_t) function igabem_marking_nodes(marking, capacity, nodes, count) bind(c)
      import
      type(c_ptr), value :: marking
      integer(c_int64_t), value :: capacity
      type(c_ptr), value :: nodes, count
    end function
    integer(c_int32_t) function igabem_refine(space, marking, out) bind(c)
      import
      type(c_ptr), value :: space, marking
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int32_t) function igabem_problem_diffusion(geometry, out) bind(c)
      import
      type(c_ptr), value :: geometry
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int32_t) function igabem_problem_set_material(problem, count, regions, k) bind(c)
      import
      type(c_ptr), value :: problem
      integer(c_int64_t), value :: count
      type(c_ptr), value :: regions
      real(c_double), value :: k
    end function
    integer(c_int32_t) function igabem_problem_set_anisotropic(problem, count, regions, kxx, kxy, kyy) bind(c)
      import
      type(c_ptr), value :: problem
      integer(c_int64_t), value :: count
      type(c_ptr), value :: regions
      real(c_double), value :: kxx, kxy, kyy
    end function
    integer(c_int32_t) function igabem_problem_set_void(problem, count, regions) bind(c)
      import
      type(c_ptr), value :: problem
      integer(c_int64_t), value :: count
      type(c_ptr), value :: regions
    end function
    integer(c_int32_t) function igabem_problem_set_source(problem, count, regions, f) bind(c)
      import
      type(c_ptr), value :: problem
      integer(c_int64_t), value :: count
      type(c_ptr), value :: regions
      real(c_double), value :: f
    end function
    integer(c_int32_t) function igabem_problem_set_polarisation(problem, count, regions, px, py) bind(c)
      import
      type(c_ptr), value :: problem
      integer(c_int64_t), value :: count
      type(c_ptr), value :: regions
      real(c_double), value :: px, py
    end function
    integer(c_int32_t) function igabem_problem_set_contact(problem, count, curves, resistance) bind(c)
      import
      type(c_ptr), value :: problem
      integer(c_int64_t), value :: count
      type(c_ptr), value :: curves
      real(c_double), value :: resistance
    end function
    integer(c_int32_t) function igabem_problem_set_applied_field(problem, gx, gy) bind(c)
      import
      type(c_ptr), value :: problem
      real(c_double), value :: gx, gy
    end function
    integer(c_int32_t) function igabem_problem_set_periodic(problem, count, curves, partner_count, &
        partners, sign, jump) bind(c)
      import
      type(c_ptr), value :: problem
      integer(c_int64_t), value :: count
      type(c_ptr), value :: curves
      integer(c_int64_t), value :: partner_count
      type(c_ptr), value :: partners
      real(c_double), value :: sign, jump
    end function
    integer(c_int32_t) function igabem_problem_set_loss_tangent(problem, count, regions, tangent) bind(c)
      import
      type(c_ptr), value :: problem
      integer(c_int64_t), value :: count
      type(c_ptr), value :: regions
      real(c_double), value :: tangent
    end function
    integer(c_int32_t) function igabem_solution_region_energy(solution, count, regions, energy) bind(c)
      import
      type(c_ptr), value :: solution
      integer(c_int64_t), value :: count
      type(c_ptr), value :: regions, energy
    end function
    integer(c_int32_t) function igabem_solution_region_integral(solution, count, regions, integral) bind(c)
      import
      type(c_ptr), value :: solution
      integer(c_int64_t), value :: count
      type(c_ptr), value :: regions, integral
    end function
    integer(c_int32_t) function igabem_solution_flux_across(solution, count, curves, total) bind(c)
      import
      type(c_ptr), value :: solution
      integer(c_int64_t), value :: count
      type(c_ptr), value :: curves, total
    end function
    integer(c_int32_t) function igabem_sketch_notice_count(sketch, count) bind(c)
      import
      type(c_ptr), value :: sketch, count
    end function
    integer(c_int32_t) function igabem_sketch_notice(sketch, notice, reason, count) bind(c)
      import
      type(c_ptr), value :: sketch
      integer(c_int64_t), value :: notice
      type(c_ptr), value :: reason, count
    end function
    integer(c_int32_t) function igabem_sketch_notice_text(sketch, notice, part, capacity, text, length) bind(c)
      import
      type(c_ptr), value :: sketch
      integer(c_int64_t), value :: notice
      integer(c_int32_t), value :: part
      integer(c_int64_t), value :: capacity
      type(c_ptr), value :: text, length
    end function
    integer(c_int32_t) function igabem_options_new(out) bind(c)
      import
      type(c_ptr), intent(out) :: out
    end function
    subroutine igabem_options_free(options) bind(c)
      import
      type(c_ptr), value :: options
    end subroutine
    integer(c_int32_t) function igabem_options_set_method(options, method) bind(c)
      import
      type(c_ptr), value :: options
      integer(c_int32_t), value :: method
    end function
    integer(c_int32_t) function igabem_options_set_estimator(options, estimator) bind(c)
      import
      type(c_ptr), value :: options
      integer(c_int32_t), value :: estimator
    end function
    integer(c_int32_t) function igabem_options_set_solver(options, solver) bind(c)
      import
      type(c_ptr), value :: options
      integer(c_int32_t), value :: solver
    end function
    integer(c_int32_t) function igabem_options_set_theta(options, theta) bind(c)
      import
      type(c_ptr), value :: options
      real(c_double), value :: theta
    end function
    integer(c_int32_t) function igabem_options_set_tolerance(options, tolerance) bind(c)
      import
      type(c_ptr), value :: options
      real(c_double), value :: tolerance
    end function
    integer(c_int32_t) function igabem_options_set_max_unknowns(options, max_unknowns) bind(c)
      import
      type(c_ptr), value :: options
      integer(c_int64_t), value :: max_unknowns
    end function
    integer(c_int32_t) function igabem_options_set_accuracy(options, accuracy) bind(c)
      import
      type(c_ptr), value :: options
      real(c_double), value :: accuracy
    end function
    integer(c_int32_t) function igabem_options_set_monitor(options, monitor, user) bind(c)
      import
      type(c_ptr), value :: options
      type(c_funptr), value :: monitor
      type(c_ptr), value :: user
    end function
    integer(c_int32_t) function igabem_options_want_energy(options) bind(c)
      import
      type(c_ptr), value :: options
    end function
    integer(c_int32_t) function igabem_options_want_flux(options, count, curves) bind(c)
      import
      type(c_ptr), value :: options
      integer(c_int64_t), value :: count
      type(c_ptr), value :: curves
    end function
    integer(c_int32_t) function igabem_options_want_potential(options, count, xy) bind(c)
      import
      type(c_ptr), value :: options
      integer(c_int64_t), value :: count
      type(c_ptr), value :: xy
    end function
    integer(c_int32_t) function igabem_options_clear_wanted(options) bind(c)
      import
      type(c_ptr), value :: options
    end function
    integer(c_int32_t) function igabem_problem_single_layer(geometry, f, f_user, g, g_user, out) bind(c)
      import
      type(c_ptr), value :: geometry
      type(c_funptr), value :: f
      type(c_ptr), value :: f_user
      type(c_funptr), value :: g
      type(c_ptr), value :: g_user
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int32_t) function igabem_problem_laplace(geometry, side, out) bind(c)
      import
      type(c_ptr), value :: geometry
      integer(c_int32_t), value :: side
      type(c_ptr), intent(out) :: out
    end function
    subroutine igabem_problem_free(problem) bind(c)
      import
      type(c_ptr), value :: problem
    end subroutine
    integer(c_int32_t) function igabem_problem_set_dirichlet(problem, count, curves, constant, &
        function, user) bind(c)
      import
      type(c_ptr), value :: problem
      integer(c_int64_t), value :: count
      type(c_ptr), value :: curves
      real(c_double), value :: constant
      type(c_funptr), value :: function
      type(c_ptr), value :: user
    end function
    integer(c_int32_t) function igabem_problem_set_neumann(problem, count, curves, constant, function, &
        user) bind(c)
      import
      type(c_ptr), value :: problem
      integer(c_int64_t), value :: count
      type(c_ptr), value :: curves
      real(c_double), value :: constant
      type(c_funptr), value :: function
      type(c_ptr), value :: user
    end function
    integer(c_int32_t) function igabem_problem_set_robin(problem, count, curves, alpha, constant, &
        function, user) bind(c)
      import
      type(c_ptr), value :: problem
      integer(c_int64_t), value :: count
      type(c_ptr), value :: curves
      real(c_double), value :: alpha, constant
      type(c_funptr), value :: function
      type(c_ptr), value :: user
    end function
    integer(c_int32_t) function igabem_problem_set_floating(problem, count, curves, flux) bind(c)
      import
      type(c_ptr), value :: problem
      integer(c_int64_t), value :: count
      type(c_ptr), value :: curves
      real(c_double), value :: flux
    end function
    integer(c_int32_t) function igabem_geometry_region_count(geometry, count) bind(c)
      import
      type(c_ptr), value :: geometry, count
    end function
    integer(c_int32_t) function igabem_geometry_region(geometry, region, area, inner_point) bind(c)
      import
      type(c_ptr), value :: geometry
      integer(c_int64_t), value :: region
      type(c_ptr), value :: area, inner_point
    end function
    integer(c_int32_t) function igabem_geometry_region_at(geometry, x, y, region) bind(c)
      import
      type(c_ptr), value :: geometry
      real(c_double), value :: x, y
      type(c_ptr), value :: region
    end function
    integer(c_int32_t) function igabem_geometry_regions_within(geometry, count, curves, capacity, &
        regions, found) bind(c)
      import
      type(c_ptr), value :: geometry
      integer(c_int64_t), value :: count
      type(c_ptr), value :: curves
      integer(c_int64_t), value :: capacity
      type(c_ptr), value :: regions, found
    end function
    integer(c_int32_t) function igabem_geometry_layer_regions(geometry, layers, capacity, regions, &
        found) bind(c)
      import
      type(c_ptr), value :: geometry, layers
      integer(c_int64_t), value :: capacity
      type(c_ptr), value :: regions, found
    end function
    integer(c_int32_t) function igabem_geometry_regions_on_layers(geometry, name_count, names, &
        capacity, regions, found) bind(c)
      import
      type(c_ptr), value :: geometry
      integer(c_int64_t), value :: name_count
      type(c_ptr), value :: names
      integer(c_int64_t), value :: capacity
      type(c_ptr), value :: regions, found
    end function
    integer(c_int32_t) function igabem_geometry_flaws(geometry, capacity, kind, curve, xy, width, &
        found) bind(c)
      import
      type(c_ptr), value :: geometry
      integer(c_int64_t), value :: capacity
      type(c_ptr), value :: kind, curve, xy, width, found
    end function
    integer(c_int32_t) function igabem_geometry_edge_count(geometry, count) bind(c)
      import
      type(c_ptr), value :: geometry, count
    end function
    integer(c_int32_t) function igabem_geometry_edge(geometry, edge, regions, capacity, curves, ranges, &
        found) bind(c)
      import
      type(c_ptr), value :: geometry
      integer(c_int64_t), value :: edge
      type(c_ptr), value :: regions
      integer(c_int64_t), value :: capacity
      type(c_ptr), value :: curves, ranges, found
    end function
    integer(c_int32_t) function igabem_sketch_new(out) bind(c)
      import
      type(c_ptr), intent(out) :: out
    end function
    subroutine igabem_sketch_free(sketch) bind(c)
      import
      type(c_ptr), value :: sketch
    end subroutine
    integer(c_int32_t) function igabem_sketch_add_nurbs(sketch, degree, point_count, xy, weights, &
        knot_count, knots) bind(c)
      import
      type(c_ptr), value :: sketch
      integer(c_int32_t), value :: degree
      integer(c_int64_t), value :: point_count
      type(c_ptr), value :: xy, weights
      integer(c_int64_t), value :: knot_count
      type(c_ptr), value :: knots
    end function
    integer(c_int32_t) function igabem_sketch_add_homogeneous(sketch, degree, point_count, xyw, &
        knot_count, knots) bind(c)
      import
      type(c_ptr), value :: sketch
      integer(c_int32_t), value :: degree
      integer(c_int64_t), value :: point_count
      type(c_ptr), value :: xyw
      integer(c_int64_t), value :: knot_count
      type(c_ptr), value :: knots
    end function
    integer(c_int32_t) function igabem_sketch_add_periodic(sketch, degree, point_count, xy, weights, &
        knot_count, knots) bind(c)
      import
      type(c_ptr), value :: sketch
      integer(c_int32_t), value :: degree
      integer(c_int64_t), value :: point_count
      type(c_ptr), value :: xy, weights
      integer(c_int64_t), value :: knot_count
      type(c_ptr), value :: knots
    end function
    integer(c_int32_t) function igabem_sketch_add_line(sketch, x0, y0, x1, y1) bind(c)
      import
      type(c_ptr), value :: sketch
      real(c_double), value :: x0, y0, x1, y1
    end function
    integer(c_int32_t) function igabem_sketch_add_arc(sketch, cx, cy, radius, start, sweep) bind(c)
      import
      type(c_ptr), value :: sketch
      real(c_double), value :: cx, cy, radius, start, sweep
    end function
    integer(c_int32_t) function igabem_sketch_add_ellipse(sketch, cx, cy, major_x, major_y, ratio, &
        start, sweep) bind(c)
      import
      type(c_ptr), value :: sketch
      real(c_double), value :: cx, cy, major_x, major_y, ratio, start, sweep
    end function
    integer(c_int32_t) function igabem_sketch_add_polyline(sketch, point_count, xy, bulges, closed) bind(c)
      import
      type(c_ptr), value :: sketch
      integer(c_int64_t), value :: point_count
      type(c_ptr), value :: xy, bulges
      integer(c_int32_t), value :: closed
    end function
    integer(c_int32_t) function igabem_sketch_set_layer(sketch, name) bind(c)
      import
      type(c_ptr), value :: sketch
      character(kind=c_char), dimension(*), intent(in) :: name
    end function
    integer(c_int32_t) function igabem_sketch_set_hatch_curves(sketch, are_read) bind(c)
      import
      type(c_ptr), value :: sketch
      integer(c_int32_t), value :: are_read
    end function
    integer(c_int32_t) function igabem_sketch_read_dxf(sketch, path, layers) bind(c)
      import
      type(c_ptr), value :: sketch
      character(kind=c_char), dimension(*), intent(in) :: path
      type(c_ptr), value :: layers
    end function
    integer(c_int32_t) function igabem_sketch_read_dxf_layers(sketch, path, name_count, names) bind(c)
      import
      type(c_ptr), value :: sketch
      character(kind=c_char), dimension(*), intent(in) :: path
      integer(c_int64_t), value :: name_count
      type(c_ptr), value :: names
    end function
    integer(c_int32_t) function igabem_sketch_curve_count(sketch, count) bind(c)
      import
      type(c_ptr), value :: sketch, count
    end function
    integer(c_int32_t) function igabem_sketch_unit(sketch, code, metres) bind(c)
      import
      type(c_ptr), value :: sketch, code, metres
    end function
    integer(c_int32_t) function igabem_sketch_write_svg(sketch, path, gap) bind(c)
      import
      type(c_ptr), value :: sketch
      character(kind=c_char), dimension(*), intent(in) :: path
      real(c_double), value :: gap
    end function
    subroutine igabem_solution_free(solution) bind(c)
      import
      type(c_ptr), value :: solution
    end subroutine
    integer(c_int32_t) function igabem_solution_space(solution, out) bind(c)
      import
      type(c_ptr), value :: solution
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int32_t) function igabem_solution_counts(solution, unknowns, iterations, steps) bind(c)
      import
      type(c_ptr), value :: solution, unknowns, iterations, steps
    end function
    integer(c_int32_t) function igabem_solution_estimate(solution, estimate, size) bind(c)
      import
      type(c_ptr), value :: solution, estimate, size
    end function
    integer(c_int32_t) function igabem_solution_history(solution, capacity, unknowns, estimate, energy, &
        extrapolated_energy) bind(c)
      import
      type(c_ptr), value :: solution
      integer(c_int64_t), value :: capacity
      type(c_ptr), value :: unknowns, estimate, energy, extrapolated_energy
    end function
    integer(c_int32_t) function igabem_solution_wanted_errors(solution, capacity, errors, count) bind(c)
      import
      type(c_ptr), value :: solution
      integer(c_int64_t), value :: capacity
      type(c_ptr), value :: errors, count
    end function
    integer(c_int32_t) function igabem_solution_coefficients(solution, capacity, x) bind(c)
      import
      type(c_ptr), value :: solution
      integer(c_int64_t), value :: capacity
      type(c_ptr), value :: x
    end function
    integer(c_int32_t) function igabem_solution_energy(solution, energy) bind(c)
      import
      type(c_ptr), value :: solution, energy
    end function
    integer(c_int32_t) function igabem_solution_energy_error(solution, exact_flux, user, error) bind(c)
      import
      type(c_ptr), value :: solution
      type(c_funptr), value :: exact_flux
      type(c_ptr), value :: user, error
    end function
    integer(c_int32_t) function igabem_solution_flux(solution, count, curves, total) bind(c)
      import
      type(c_ptr), value :: solution
      integer(c_int64_t), value :: count
      type(c_ptr), value :: curves, total
    end function
    integer(c_int32_t) function igabem_solution_boundary(solution, curve, count, parameter, u, flux) bind(c)
      import
      type(c_ptr), value :: solution
      integer(c_int64_t), value :: curve, count
      type(c_ptr), value :: parameter, u, flux
    end function
    integer(c_int32_t) function igabem_solution_face(solution, curve, face, count, parameter, u, flux) bind(c)
      import
      type(c_ptr), value :: solution
      integer(c_int64_t), value :: curve
      integer(c_int32_t), value :: face
      integer(c_int64_t), value :: count
      type(c_ptr), value :: parameter, u, flux
    end function
    integer(c_int32_t) function igabem_solution_potential(solution, count, xy, u, gradient) bind(c)
      import
      type(c_ptr), value :: solution
      integer(c_int64_t), value :: count
      type(c_ptr), value :: xy, u, gradient
    end function
    integer(c_int32_t) function igabem_solution_write_svg(solution, path) bind(c)
      import
      type(c_ptr), value :: solution
      character(kind=c_char), dimension(*), intent(in) :: path
    end function
    integer(c_int32_t) function igabem_solution_write_vtk(solution, path, resolution) bind(c)
      import
      type(c_ptr), value :: solution
      character(kind=c_char), dimension(*), intent(in) :: path
      integer(c_int32_t), value :: resolution
    end function
    integer(c_int32_t) function igabem_space_new(geometry, kind, degree, out) bind(c)
      import
      type(c_ptr), value :: geometry
      integer(c_int32_t), value :: kind, degree
      type(c_ptr), intent(out) :: out
    end function
    subroutine igabem_space_free(space) bind(c)
      import
      type(c_ptr), value :: space
    end subroutine
    integer(c_int32_t) function igabem_space_counts(space, dimension, nodes, elements) bind(c)
      import
      type(c_ptr), value :: space, dimension, nodes, elements
    end function
    integer(c_int32_t) function igabem_space_degree(space, curve, degree) bind(c)
      import
      type(c_ptr), value :: space
      integer(c_int64_t), value :: curve
      type(c_ptr), value :: degree
    end function
    integer(c_int32_t) function igabem_space_nodes(space, capacity, xy, curve, parameter, multiplicity) bind(c)
      import
      type(c_ptr), value :: space
      integer(c_int64_t), value :: capacity
      type(c_ptr), value :: xy, curve, parameter, multiplicity
    end function
    integer(c_int32_t) function igabem_space_collocation_points(space, capacity, xy, curve, parameter) bind(c)
      import
      type(c_ptr), value :: space
      integer(c_int64_t), value :: capacity
      type(c_ptr), value :: xy, curve, parameter
    end function
    integer(c_int32_t) function igabem_space_basis(space, curve, parameter, capacity, functions, &
        values) bind(c)
      import
      type(c_ptr), value :: space
      integer(c_int64_t), value :: curve
      real(c_double), value :: parameter
      integer(c_int64_t), value :: capacity
      type(c_ptr), value :: functions, values
    end function
    integer(c_int32_t) function igabem_space_matrix(space, kind, trial, capacity, a, leading_dimension) bind(c)
      import
      type(c_ptr), value :: space
      integer(c_int32_t), value :: kind
      type(c_ptr), value :: trial
      integer(c_int64_t), value :: capacity
      type(c_ptr), value :: a
      integer(c_int64_t), value :: leading_dimension
    end function
    type(c_ptr) function igabem_last_error() bind(c)
      import
    end function
    type(c_ptr) function igabem_version() bind(c)
      import
    end function
    integer(c_int32_t) function igabem_assemble(problem, space, options, out) bind(c)
      import
      type(c_ptr), value :: problem, space, options
      type(c_ptr), intent(out) :: out
    end function
    subroutine igabem_system_free(system) bind(c)
      import
      type(c_ptr), value :: system
    end subroutine
    integer(c_int32_t) function igabem_solve(system, out) bind(c)
      import
      type(c_ptr), value :: system
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int32_t) function igabem_system_size(system, n) bind(c)
      import
      type(c_ptr), value :: system, n
    end function
    integer(c_int32_t) function igabem_system_matrix(system, capacity, a, leading_dimension) bind(c)
      import
      type(c_ptr), value :: system
      integer(c_int64_t), value :: capacity
      type(c_ptr), value :: a
      integer(c_int64_t), value :: leading_dimension
    end function
    integer(c_int32_t) function igabem_system_rhs(system, capacity, b) bind(c)
      import
      type(c_ptr), value :: system
      integer(c_int64_t), value :: capacity
      type(c_ptr), value :: b
    end function
    integer(c_int32_t) function igabem_system_apply(system, n, x, y) bind(c)
      import
      type(c_ptr), value :: system
      integer(c_int64_t), value :: n
      type(c_ptr), value :: x, y
    end function
    integer(c_int32_t) function igabem_solution_from_coefficients(system, n, x, out) bind(c)
      import
      type(c_ptr), value :: system
      integer(c_int64_t), value :: n
      type(c_ptr), value :: x
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int32_t) function igabem_adapt(problem, space, options, out) bind(c)
      import
      type(c_ptr), value :: problem, space, options
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int32_t) function igabem_logarithmic_capacity(geometry, options, capacity) bind(c)
      import
      type(c_ptr), value :: geometry, options, capacity
    end function
    integer(c_int32_t) function igabem_capacitance_matrix(geometry, side, curve_count, conductor, &
        options, conductor_count, matrix) bind(c)
      import
      type(c_ptr), value :: geometry
      integer(c_int32_t), value :: side
      integer(c_int64_t), value :: curve_count
      type(c_ptr), value :: conductor, options
      integer(c_int64_t), value :: conductor_count
      type(c_ptr), value :: matrix
    end function
    integer(c_int32_t) function igabem_problem_capacitance_matrix(problem, curve_count, conductor, &
        options, conductor_count, matrix) bind(c)
      import
      type(c_ptr), value :: problem
      integer(c_int64_t), value :: curve_count
      type(c_ptr), value :: conductor, options
      integer(c_int64_t), value :: conductor_count
      type(c_ptr), value :: matrix
    end function
  end interface
end module
