! Forces, peaks, derivatives by the shape, and transmission lines.

subroutine solution_force(self, regions, force, torque, stat, errmsg)
  class(igabem_solution), intent(in) :: self
  integer, intent(in), optional :: regions(:)
  real(wp), intent(out), optional, target :: force(2), torque
  integer(c_int64_t), allocatable, target :: list(:)
  type(c_ptr) :: first
  include 'status.inc'
  call region_list(regions, list, first)
  call check(igabem_solution_force(self%handle, long(size(list) - 1), first, at(force), at_one(torque)), stat, errmsg)
end subroutine

subroutine solution_peak_field(self, regions, peak, xy, exponent, stat, errmsg)
  class(igabem_solution), intent(in) :: self
  integer, intent(in), optional :: regions(:)
  real(wp), intent(out), optional, target :: peak, xy(2), exponent
  integer(c_int64_t), allocatable, target :: list(:)
  type(c_ptr) :: first
  include 'status.inc'
  call region_list(regions, list, first)
  if (.not. ok(igabem_solution_peak_field(self%handle, long(size(list) - 1), first, at_one(peak), at(xy)), &
               stat, errmsg)) return
  if (.not. present(exponent)) return
  call check(igabem_solution_peak_exponent(self%handle, long(size(list) - 1), first, c_loc(exponent)), stat, errmsg)
end subroutine

subroutine solution_energy_derivative(self, velocity, derivative, stat, errmsg)
  class(igabem_solution), intent(in) :: self
  procedure(igabem_vector_function) :: velocity
  real(wp), intent(out), target :: derivative
  type(callback) :: f
  include 'status.inc'
  f = vector_datum(f_at=velocity)
  call check(igabem_solution_energy_derivative(self%handle, f%entry, f%user, c_loc(derivative)), stat, errmsg)
end subroutine

! A column for each control point, curve after curve.
subroutine solution_energy_gradient(self, gradient, stat, errmsg)
  class(igabem_solution), intent(in) :: self
  real(wp), allocatable, intent(out), target :: gradient(:, :)
  integer(c_int64_t), target :: n
  include 'status.inc'
  if (.not. ok(igabem_solution_energy_gradient(self%handle, 0_c_int64_t, c_null_ptr, c_loc(n)), stat, errmsg)) return
  allocate (gradient(2, n))
  call check(igabem_solution_energy_gradient(self%handle, n, c_loc(gradient), c_null_ptr), stat, errmsg)
end subroutine

subroutine solution_boundary_rule(self, curves, xy, normals, weights, u, flux, stat, errmsg)
  class(igabem_solution), intent(in) :: self
  integer, intent(in), optional :: curves(:)
  real(wp), allocatable, intent(out), optional, target :: xy(:, :), normals(:, :), weights(:), u(:), flux(:)
  integer(c_int64_t), allocatable, target :: list(:)
  integer(c_int64_t), target :: n
  type(c_ptr) :: first, places(6)
  include 'status.inc'
  call from_zero(curves, list, first)
  if (.not. ok(igabem_solution_boundary_rule(self%handle, long(size(list) - 1), first, 0_c_int64_t, c_null_ptr, &
                                             c_null_ptr, c_null_ptr, c_null_ptr, c_null_ptr, c_loc(n)), &
               stat, errmsg)) return
  call make_room(n, places(1:2), xy, weights)
  call make_room(n, places(3:4), normals, u)
  call make_room(n, places(5:6), parameters=flux)
  call check(igabem_solution_boundary_rule(self%handle, long(size(list) - 1), first, n, places(1), places(3), &
                                           places(2), places(4), places(6), c_null_ptr), stat, errmsg)
end subroutine

subroutine geometry_control_points(self, curve, xy, weights, stat, errmsg)
  class(igabem_geometry), intent(in) :: self
  integer, intent(in) :: curve
  real(wp), allocatable, intent(out), optional, target :: xy(:, :), weights(:)
  integer(c_int64_t), target :: n
  type(c_ptr) :: places(2)
  include 'status.inc'
  if (.not. ok(igabem_geometry_control_points(self%handle, long(curve) - 1, 0_c_int64_t, c_null_ptr, c_null_ptr, &
                                              c_loc(n)), stat, errmsg)) return
  call make_room(n, places, xy, weights)
  call check(igabem_geometry_control_points(self%handle, long(curve) - 1, n, places(1), places(2), c_null_ptr), &
             stat, errmsg)
end subroutine

subroutine geometry_knots(self, curve, degree, knots, stat, errmsg)
  class(igabem_geometry), intent(in) :: self
  integer, intent(in) :: curve
  integer, intent(out) :: degree
  real(wp), allocatable, intent(out), target :: knots(:)
  integer(c_int32_t), target :: own
  integer(c_int64_t), target :: n
  include 'status.inc'
  if (.not. ok(igabem_geometry_knots(self%handle, long(curve) - 1, c_loc(own), 0_c_int64_t, c_null_ptr, c_loc(n)), &
               stat, errmsg)) return
  degree = own
  allocate (knots(n))
  call check(igabem_geometry_knots(self%handle, long(curve) - 1, c_null_ptr, n, c_loc(knots), c_null_ptr), stat, errmsg)
end subroutine

subroutine problem_set_loss_tangent(self, regions, tangent, stat, errmsg)
  class(igabem_problem), intent(inout) :: self
  integer, intent(in), optional :: regions(:)
  real(wp), intent(in) :: tangent
  integer(c_int64_t), allocatable, target :: list(:)
  type(c_ptr) :: first
  include 'status.inc'
  call region_list(regions, list, first)
  call check(igabem_problem_set_loss_tangent(self%handle, long(size(list) - 1), first, tangent), stat, errmsg)
end subroutine

! `conductor` has each curve's conductor, or 0. Conductor 1 is the reference, so row 1 of a matrix is conductor 2.
subroutine line_init(self, problem, conductor, conductivity, metres, options, stat, errmsg)
  class(igabem_line), intent(inout) :: self
  type(igabem_problem), intent(in) :: problem
  integer, intent(in) :: conductor(:)
  real(wp), intent(in), contiguous, target :: conductivity(:)
  real(wp), intent(in) :: metres
  type(igabem_options), intent(in), optional :: options
  integer(c_int64_t), allocatable, target :: list(:)
  type(c_ptr) :: first, new
  include 'status.inc'
  call from_zero(conductor, list, first)
  call check(igabem_problem_line(problem%handle, long(size(conductor)), first, chosen_options(options), &
                                 long(size(conductivity)), at(conductivity), metres, new), stat, errmsg)
  call adopt(self, new)
end subroutine

! The address of a new square matrix, or null if it is absent.
subroutine make_square(n, place, matrix)
  integer(c_int64_t), intent(in) :: n
  type(c_ptr), intent(out) :: place
  real(wp), allocatable, intent(out), optional, target :: matrix(:, :)
  place = c_null_ptr
  if (present(matrix)) allocate (matrix(n, n))
  if (present(matrix)) place = c_loc(matrix)
end subroutine

subroutine line_matrices(self, frequency, r, l, g, c, stat, errmsg)
  class(igabem_line), intent(in) :: self
  real(wp), intent(in) :: frequency
  real(wp), allocatable, intent(out), optional, target :: r(:, :), l(:, :), g(:, :), c(:, :)
  integer(c_int64_t), target :: n
  type(c_ptr) :: places(4)
  include 'status.inc'
  if (.not. ok(igabem_line_size(self%handle, c_loc(n)), stat, errmsg)) return
  call make_square(n, places(1), r)
  call make_square(n, places(2), l)
  call make_square(n, places(3), g)
  call make_square(n, places(4), c)
  call check(igabem_line_matrices(self%handle, frequency, n*n, places(1), places(2), places(3), places(4)), stat, errmsg)
end subroutine

subroutine line_modes(self, permittivities, voltages, impedances, stat, errmsg)
  class(igabem_line), intent(in) :: self
  real(wp), allocatable, intent(out), optional, target :: permittivities(:), voltages(:, :), impedances(:, :)
  integer(c_int64_t), target :: n
  type(c_ptr) :: places(4)
  include 'status.inc'
  if (.not. ok(igabem_line_size(self%handle, c_loc(n)), stat, errmsg)) return
  call make_room(n, places(1:2), parameters=permittivities)
  call make_square(n, places(3), voltages)
  call make_square(n, places(4), impedances)
  call check(igabem_line_modes(self%handle, n*n, places(2), places(3), places(4)), stat, errmsg)
end subroutine

! For two rows: the odd, even, differential and common impedance, and the odd and even permittivity.
subroutine line_pair(self, first, second, impedances, permittivities, stat, errmsg)
  class(igabem_line), intent(in) :: self
  integer, intent(in) :: first, second
  real(wp), intent(out), optional, target :: impedances(4), permittivities(2)
  include 'status.inc'
  call check(igabem_line_pair(self%handle, long(first) - 1, long(second) - 1, at(impedances), at(permittivities)), &
             stat, errmsg)
end subroutine

! The ports have 50 ohms, unless `impedance` is given.
subroutine line_write_touchstone(self, path, length, frequencies, impedance, stat, errmsg)
  class(igabem_line), intent(in) :: self
  character(*), intent(in) :: path
  real(wp), intent(in) :: length
  real(wp), intent(in), contiguous, target :: frequencies(:)
  real(wp), intent(in), optional :: impedance
  include 'status.inc'
  call check(igabem_line_write_touchstone(self%handle, c_string(path), length, long(size(frequencies)), &
                                          at(frequencies), given(impedance, 50.0_wp)), stat, errmsg)
end subroutine
