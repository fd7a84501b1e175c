! Elasticity and Stokes flow. In a flow the displacement is the velocity, and a stress is xx, yy and xy.
!
! A displacement or a traction is `value` plus the function `f_at` of a point.

subroutine problem_init_elasticity(self, geometry, model, stat, errmsg)
  class(igabem_problem), intent(inout) :: self
  type(igabem_geometry), intent(in) :: geometry
  integer(c_int32_t), intent(in) :: model
  type(c_ptr) :: new
  include 'status.inc'
  if (ok(igabem_problem_elasticity(geometry%handle, model, new), stat, errmsg)) call adopt(self, new)
end subroutine

subroutine problem_init_stokes(self, geometry, stat, errmsg)
  class(igabem_problem), intent(inout) :: self
  type(igabem_geometry), intent(in) :: geometry
  type(c_ptr) :: new
  include 'status.inc'
  if (ok(igabem_problem_stokes(geometry%handle, new), stat, errmsg)) call adopt(self, new)
end subroutine

subroutine problem_set_elastic(self, regions, young, poisson, stat, errmsg)
  class(igabem_problem), intent(inout) :: self
  integer, intent(in), optional :: regions(:)
  real(wp), intent(in) :: young, poisson
  integer(c_int64_t), allocatable, target :: list(:)
  type(c_ptr) :: first
  include 'status.inc'
  call region_list(regions, list, first)
  call check(igabem_problem_set_elastic(self%handle, long(size(list) - 1), first, young, poisson), stat, errmsg)
end subroutine

subroutine problem_set_viscosity(self, regions, viscosity, stat, errmsg)
  class(igabem_problem), intent(inout) :: self
  integer, intent(in), optional :: regions(:)
  real(wp), intent(in) :: viscosity
  integer(c_int64_t), allocatable, target :: list(:)
  type(c_ptr) :: first
  include 'status.inc'
  call region_list(regions, list, first)
  call check(igabem_problem_set_viscosity(self%handle, long(size(list) - 1), first, viscosity), stat, errmsg)
end subroutine

subroutine problem_set_body_force(self, regions, force, stat, errmsg)
  class(igabem_problem), intent(inout) :: self
  integer, intent(in), optional :: regions(:)
  real(wp), intent(in) :: force(2)
  integer(c_int64_t), allocatable, target :: list(:)
  type(c_ptr) :: first
  include 'status.inc'
  call region_list(regions, list, first)
  call check(igabem_problem_set_body_force(self%handle, long(size(list) - 1), first, force(1), force(2)), stat, errmsg)
end subroutine

subroutine problem_set_remote_stress(self, stress, stat, errmsg)
  class(igabem_problem), intent(inout) :: self
  real(wp), intent(in) :: stress(3)
  include 'status.inc'
  call check(igabem_problem_set_remote_stress(self%handle, stress(1), stress(2), stress(3)), stat, errmsg)
end subroutine

subroutine problem_set_displacement(self, curves, value, f, f_at, stat, errmsg)
  class(igabem_problem), intent(inout) :: self
  integer, intent(in), optional :: curves(:)
  real(wp), intent(in), optional :: value(2)
  procedure(igabem_xy_subroutine), optional :: f
  procedure(igabem_vector_function), optional :: f_at
  include 'status.inc'
  call set_vector(self, igabem_problem_set_displacement, curves, value, f, f_at, stat, errmsg)
end subroutine

subroutine problem_set_traction(self, curves, value, f, f_at, stat, errmsg)
  class(igabem_problem), intent(inout) :: self
  integer, intent(in), optional :: curves(:)
  real(wp), intent(in), optional :: value(2)
  procedure(igabem_xy_subroutine), optional :: f
  procedure(igabem_vector_function), optional :: f_at
  include 'status.inc'
  call set_vector(self, igabem_problem_set_traction, curves, value, f, f_at, stat, errmsg)
end subroutine

subroutine set_vector(self, setter, curves, value, f, f_at, stat, errmsg)
  class(igabem_problem), intent(inout) :: self
  procedure(igabem_problem_set_traction) :: setter
  integer, intent(in), optional :: curves(:)
  real(wp), intent(in), optional :: value(2)
  procedure(igabem_xy_subroutine), optional :: f
  procedure(igabem_vector_function), optional :: f_at
  integer(c_int64_t), allocatable, target :: list(:)
  type(c_ptr) :: first
  type(callback) :: back
  real(wp) :: own(2)
  include 'status.inc'
  own = 0
  if (present(value)) own = value
  back = vector_datum(f, f_at)
  call from_zero(curves, list, first)
  call check(setter(self%handle, long(size(list) - 1), first, own(1), own(2), back%entry, back%user), stat, errmsg)
end subroutine

subroutine problem_set_pressure(self, curves, value, f, f_at, stat, errmsg)
  class(igabem_problem), intent(inout) :: self
  integer, intent(in), optional :: curves(:)
  real(wp), intent(in), optional :: value
  procedure(igabem_xy_function), optional :: f
  procedure(igabem_point_function), optional :: f_at
  integer(c_int64_t), allocatable, target :: list(:)
  type(c_ptr) :: first
  type(callback) :: own
  include 'status.inc'
  own = datum(f, f_at)
  call from_zero(curves, list, first)
  call check(igabem_problem_set_pressure(self%handle, long(size(list) - 1), first, given(value, 0.0_wp), own%entry, &
                                         own%user), stat, errmsg)
end subroutine

subroutine problem_set_sliding(self, curves, stat, errmsg)
  class(igabem_problem), intent(inout) :: self
  integer, intent(in), optional :: curves(:)
  integer(c_int64_t), allocatable, target :: list(:)
  type(c_ptr) :: first
  include 'status.inc'
  call from_zero(curves, list, first)
  call check(igabem_problem_set_sliding(self%handle, long(size(list) - 1), first), stat, errmsg)
end subroutine

logical function fit_stresses(n, u, stress, stat, errmsg)
  integer, intent(in) :: n
  real(wp), intent(in), optional :: u(:, :), stress(:, :)
  include 'status.inc'
  fit_stresses = fit(n, u, stat=stat, errmsg=errmsg)
  if (.not. (fit_stresses .and. present(stress))) return
  fit_stresses = holds(all(shape(stress) == [3, n]), 'stresses have the shape (3, n)', stat, errmsg)
end function

subroutine solution_displacement(self, xy, u, stress, stat, errmsg)
  class(igabem_solution), intent(in) :: self
  real(wp), intent(in), contiguous, target :: xy(:, :)
  real(wp), intent(out), contiguous, target, optional :: u(:, :), stress(:, :)
  include 'status.inc'
  if (.not. fit(size(xy, 2), xy, stat=stat, errmsg=errmsg)) return
  if (.not. fit_stresses(size(xy, 2), u, stress, stat, errmsg)) return
  call check(igabem_solution_displacement(self%handle, long(size(xy, 2)), at(xy), at(u), at(stress)), stat, errmsg)
end subroutine

subroutine solution_face_displacement(self, curve, face, parameters, u, stress, stat, errmsg)
  class(igabem_solution), intent(in) :: self
  integer, intent(in) :: curve
  integer(c_int32_t), intent(in) :: face
  real(wp), intent(in), contiguous, target :: parameters(:)
  real(wp), intent(out), contiguous, target, optional :: u(:, :), stress(:, :)
  include 'status.inc'
  if (.not. fit_stresses(size(parameters), u, stress, stat, errmsg)) return
  call check(igabem_solution_face_displacement(self%handle, long(curve - 1), face, long(size(parameters)), &
                                               at(parameters), at(u), at(stress)), stat, errmsg)
end subroutine

subroutine solution_pressure(self, xy, pressure, stat, errmsg)
  class(igabem_solution), intent(in) :: self
  real(wp), intent(in), contiguous, target :: xy(:, :)
  real(wp), intent(out), contiguous, target :: pressure(:)
  include 'status.inc'
  if (.not. fit(size(xy, 2), xy, pressure, stat=stat, errmsg=errmsg)) return
  call check(igabem_solution_pressure(self%handle, long(size(xy, 2)), at(xy), at(pressure)), stat, errmsg)
end subroutine

subroutine solution_reaction(self, curves, force, moment, stat, errmsg)
  class(igabem_solution), intent(in) :: self
  integer, intent(in), optional :: curves(:)
  real(wp), intent(out), optional, target :: force(2), moment
  integer(c_int64_t), allocatable, target :: list(:)
  type(c_ptr) :: first
  include 'status.inc'
  call from_zero(curves, list, first)
  call check(igabem_solution_reaction(self%handle, long(size(list) - 1), first, at(force), at_one(moment)), stat, errmsg)
end subroutine

subroutine solution_peak_stress(self, regions, peak, xy, exponent, stat, errmsg)
  class(igabem_solution), intent(in) :: self
  integer, intent(in), optional :: regions(:)
  real(wp), intent(out), optional, target :: peak, xy(2), exponent
  integer(c_int64_t), allocatable, target :: list(:)
  type(c_ptr) :: first
  include 'status.inc'
  call region_list(regions, list, first)
  if (.not. ok(igabem_solution_peak_stress(self%handle, long(size(list) - 1), first, at_one(peak), at(xy)), &
               stat, errmsg)) return
  if (.not. present(exponent)) return
  call check(igabem_solution_peak_exponent(self%handle, long(size(list) - 1), first, c_loc(exponent)), stat, errmsg)
end subroutine

subroutine solution_tips(self, xy, stat, errmsg)
  class(igabem_solution), intent(in) :: self
  real(wp), allocatable, intent(out), target :: xy(:, :)
  integer(c_int64_t), target :: n
  include 'status.inc'
  if (.not. ok(igabem_solution_tips(self%handle, 0_c_int64_t, c_null_ptr, c_loc(n)), stat, errmsg)) return
  allocate (xy(2, n))
  if (n > 0) call check(igabem_solution_tips(self%handle, n, c_loc(xy), c_null_ptr), stat, errmsg)
end subroutine

! K_I and K_II at the tip that is nearest to a point.
subroutine solution_intensity(self, point, k, stat, errmsg)
  class(igabem_solution), intent(in) :: self
  real(wp), intent(in) :: point(2)
  real(wp), intent(out), target :: k(2)
  include 'status.inc'
  call check(igabem_solution_intensity(self%handle, point(1), point(2), at(k)), stat, errmsg)
end subroutine

subroutine solution_overlap(self, depth, xy, stat, errmsg)
  class(igabem_solution), intent(in) :: self
  real(wp), intent(out), optional, target :: depth, xy(2)
  include 'status.inc'
  call check(igabem_solution_overlap(self%handle, at_one(depth), at(xy)), stat, errmsg)
end subroutine
