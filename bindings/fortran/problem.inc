! Problems, options and systems.
!
! A condition without `curves` is on all. Its datum is `value` plus a function: `f` of x and y, or `f_at` of a point.

subroutine problem_init_laplace(self, geometry, side, stat, errmsg)
  class(igabem_problem), intent(inout) :: self
  type(igabem_geometry), intent(in) :: geometry
  integer(c_int32_t), intent(in), optional :: side
  type(c_ptr) :: new
  include 'status.inc'
  if (ok(igabem_problem_laplace(geometry%handle, choice(side), new), stat, errmsg)) call adopt(self, new)
end subroutine

subroutine problem_init_single_layer(self, geometry, f, g, f_at, g_at, stat, errmsg)
  class(igabem_problem), intent(inout) :: self
  type(igabem_geometry), intent(in) :: geometry
  procedure(igabem_xy_function), optional :: f, g
  procedure(igabem_point_function), optional :: f_at, g_at
  type(callback) :: first, second
  type(c_ptr) :: new
  include 'status.inc'
  first = datum(f, f_at)
  second = datum(g, g_at)
  if (ok(igabem_problem_single_layer(geometry%handle, first%entry, first%user, second%entry, second%user, new), &
         stat, errmsg)) call adopt(self, new)
end subroutine

subroutine problem_set_dirichlet(self, curves, value, f, f_at, stat, errmsg)
  class(igabem_problem), intent(inout) :: self
  integer, intent(in), optional :: curves(:)
  real(wp), intent(in), optional :: value
  procedure(igabem_xy_function), optional :: f
  procedure(igabem_point_function), optional :: f_at
  include 'status.inc'
  call set_condition(self, 'D', 0.0_wp, curves, given(value, 0.0_wp), datum(f, f_at), stat, errmsg)
end subroutine

subroutine problem_set_neumann(self, curves, value, f, f_at, stat, errmsg)
  class(igabem_problem), intent(inout) :: self
  integer, intent(in), optional :: curves(:)
  real(wp), intent(in), optional :: value
  procedure(igabem_xy_function), optional :: f
  procedure(igabem_point_function), optional :: f_at
  include 'status.inc'
  call set_condition(self, 'N', 0.0_wp, curves, given(value, 0.0_wp), datum(f, f_at), stat, errmsg)
end subroutine

subroutine problem_set_robin(self, curves, alpha, value, f, f_at, stat, errmsg)
  class(igabem_problem), intent(inout) :: self
  real(wp), intent(in) :: alpha
  integer, intent(in), optional :: curves(:)
  real(wp), intent(in), optional :: value
  procedure(igabem_xy_function), optional :: f
  procedure(igabem_point_function), optional :: f_at
  include 'status.inc'
  call set_condition(self, 'R', alpha, curves, given(value, 0.0_wp), datum(f, f_at), stat, errmsg)
end subroutine

subroutine problem_set_floating(self, curves, flux, stat, errmsg)
  class(igabem_problem), intent(inout) :: self
  integer, intent(in), optional :: curves(:)
  real(wp), intent(in), optional :: flux
  include 'status.inc'
  call set_condition(self, 'F', 0.0_wp, curves, given(flux, 0.0_wp), callback(), stat, errmsg)
end subroutine

! From a given space this is the paper's algorithm. Where the status is IGABEM_ERROR_TOLERANCE or
! IGABEM_ERROR_CANCELLED, the solution is the best so far, if there is one.
subroutine problem_adapt(self, solution, space, options, stat, errmsg)
  class(igabem_problem), intent(in) :: self
  type(igabem_solution), intent(inout) :: solution
  type(igabem_space), intent(in), optional :: space
  type(igabem_options), intent(in), optional :: options
  type(c_ptr) :: first, new
  include 'status.inc'
  first = c_null_ptr
  if (present(space)) first = space%handle
  call check(igabem_adapt(self%handle, first, chosen_options(options), new), stat, errmsg)
  call adopt(solution, new)
end subroutine

! Changes the settings that are given, and leaves the others as they are.
subroutine options_set(self, tolerance, method, estimator, solver, theta, max_unknowns, accuracy, monitor, &
    stat, errmsg)
  class(igabem_options), intent(inout) :: self
  real(wp), intent(in), optional :: tolerance, theta, accuracy
  integer(c_int32_t), intent(in), optional :: method, estimator, solver
  integer, intent(in), optional :: max_unknowns
  procedure(igabem_monitor_function), optional :: monitor
  integer(c_int32_t) :: s
  include 'status.inc'
  s = made(self)
  if (s == 0 .and. present(tolerance)) s = igabem_options_set_tolerance(self%handle, tolerance)
  if (s == 0 .and. present(method)) s = igabem_options_set_method(self%handle, method)
  if (s == 0 .and. present(estimator)) s = igabem_options_set_estimator(self%handle, estimator)
  if (s == 0 .and. present(solver)) s = igabem_options_set_solver(self%handle, solver)
  if (s == 0 .and. present(theta)) s = igabem_options_set_theta(self%handle, theta)
  if (s == 0 .and. present(max_unknowns)) s = igabem_options_set_max_unknowns(self%handle, long(max_unknowns))
  if (s == 0 .and. present(accuracy)) s = igabem_options_set_accuracy(self%handle, accuracy)
  if (s == 0 .and. present(monitor)) &
    s = igabem_options_set_monitor(self%handle, c_funloc(call_monitor), boxed(monitor=monitor))
  call check(s, stat, errmsg)
end subroutine

! Wishes add up. With any, `adapt` stops as soon as those answers are good, and promises nothing of the others.
subroutine options_want_energy(self, stat, errmsg)
  class(igabem_options), intent(inout) :: self
  include 'status.inc'
  if (ok(made(self), stat, errmsg)) call check(igabem_options_want_energy(self%handle), stat, errmsg)
end subroutine

subroutine options_want_flux(self, curves, stat, errmsg)
  class(igabem_options), intent(inout) :: self
  integer, intent(in), optional :: curves(:)
  integer(c_int64_t), allocatable, target :: list(:)
  type(c_ptr) :: first
  include 'status.inc'
  if (.not. ok(made(self), stat, errmsg)) return
  call from_zero(curves, list, first)
  call check(igabem_options_want_flux(self%handle, long(size(list) - 1), first), stat, errmsg)
end subroutine

subroutine options_want_potential(self, xy, stat, errmsg)
  class(igabem_options), intent(inout) :: self
  real(wp), intent(in), contiguous, target :: xy(:, :)
  include 'status.inc'
  if (.not. fit(size(xy, 2), xy, stat=stat, errmsg=errmsg)) return
  if (.not. ok(made(self), stat, errmsg)) return
  call check(igabem_options_want_potential(self%handle, long(size(xy, 2)), at(xy)), stat, errmsg)
end subroutine

subroutine options_clear_wanted(self, stat, errmsg)
  class(igabem_options), intent(inout) :: self
  include 'status.inc'
  if (ok(made(self), stat, errmsg)) call check(igabem_options_clear_wanted(self%handle), stat, errmsg)
end subroutine

subroutine system_init(self, problem, space, options, stat, errmsg)
  class(igabem_system), intent(inout) :: self
  type(igabem_problem), intent(in) :: problem
  type(igabem_space), intent(in) :: space
  type(igabem_options), intent(in), optional :: options
  type(c_ptr) :: new
  include 'status.inc'
  if (ok(igabem_assemble(problem%handle, space%handle, chosen_options(options), new), stat, errmsg)) &
    call adopt(self, new)
end subroutine

subroutine system_size(self, n, stat, errmsg)
  class(igabem_system), intent(in) :: self
  integer, intent(out) :: n
  integer(c_int64_t), target :: own
  include 'status.inc'
  if (ok(igabem_system_size(self%handle, c_loc(own)), stat, errmsg)) n = int(own)
end subroutine

! The array may be larger than the matrix.
subroutine system_matrix(self, a, stat, errmsg)
  class(igabem_system), intent(in) :: self
  real(wp), intent(inout), contiguous, target :: a(:, :)
  include 'status.inc'
  call check(igabem_system_matrix(self%handle, size(a, kind=c_int64_t), at(a), long(size(a, 1))), stat, errmsg)
end subroutine

subroutine system_rhs(self, b, stat, errmsg)
  class(igabem_system), intent(in) :: self
  real(wp), intent(inout), contiguous, target :: b(:)
  include 'status.inc'
  call check(igabem_system_rhs(self%handle, long(size(b)), at(b)), stat, errmsg)
end subroutine

subroutine system_apply(self, x, y, stat, errmsg)
  class(igabem_system), intent(in) :: self
  real(wp), intent(in), contiguous, target :: x(:)
  real(wp), intent(out), contiguous, target :: y(:)
  include 'status.inc'
  if (.not. fit(size(x), values=y, stat=stat, errmsg=errmsg)) return
  call check(igabem_system_apply(self%handle, long(size(x)), at(x), at(y)), stat, errmsg)
end subroutine

subroutine system_solve(self, solution, stat, errmsg)
  class(igabem_system), intent(in) :: self
  type(igabem_solution), intent(inout) :: solution
  type(c_ptr) :: new
  include 'status.inc'
  if (ok(igabem_solve(self%handle, new), stat, errmsg)) call adopt(solution, new)
end subroutine

subroutine set_condition(problem, kind, alpha, curves, value, f, stat, errmsg)
  type(igabem_problem), intent(in) :: problem
  character, intent(in) :: kind
  real(wp), intent(in) :: alpha, value
  integer, intent(in), optional :: curves(:)
  type(callback), intent(in) :: f
  integer(c_int64_t), allocatable, target :: list(:)
  integer(c_int64_t) :: n
  type(c_ptr) :: first
  include 'status.inc'
  call from_zero(curves, list, first)
  n = size(list) - 1
  select case (kind)
  case ('D')
    call check(igabem_problem_set_dirichlet(problem%handle, n, first, value, f%entry, f%user), stat, errmsg)
  case ('N')
    call check(igabem_problem_set_neumann(problem%handle, n, first, value, f%entry, f%user), stat, errmsg)
  case ('R')
    call check(igabem_problem_set_robin(problem%handle, n, first, alpha, value, f%entry, f%user), stat, errmsg)
  case default
    call check(igabem_problem_set_floating(problem%handle, n, first, value), stat, errmsg)
  end select
end subroutine

! Options have no `init`: their first use makes them.
integer(c_int32_t) function made(options) result(status)
  class(igabem_options), intent(inout) :: options
  status = IGABEM_OK
  if (.not. c_associated(options%handle)) status = igabem_options_new(options%handle)
end function

type(c_ptr) function chosen_options(options)
  type(igabem_options), intent(in), optional :: options
  chosen_options = c_null_ptr
  if (present(options)) chosen_options = options%handle
end function
