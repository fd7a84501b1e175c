! What a solution tells.

! The solution that has the coefficients that the caller has solved for.
subroutine solution_init(self, system, x, stat, errmsg)
  class(igabem_solution), intent(inout) :: self
  type(igabem_system), intent(in) :: system
  real(wp), intent(in), contiguous, target :: x(:)
  type(c_ptr) :: new
  include 'status.inc'
  if (ok(igabem_solution_from_coefficients(system%handle, long(size(x)), at(x), new), stat, errmsg)) &
    call adopt(self, new)
end subroutine

subroutine solution_space(self, space, stat, errmsg)
  class(igabem_solution), intent(in) :: self
  type(igabem_space), intent(inout) :: space
  type(c_ptr) :: new
  include 'status.inc'
  if (ok(igabem_solution_space(self%handle, new), stat, errmsg)) call adopt(space, new)
end subroutine

subroutine solution_counts(self, unknowns, iterations, steps, stat, errmsg)
  class(igabem_solution), intent(in) :: self
  integer, intent(out), optional :: unknowns, iterations, steps
  integer(c_int64_t), target :: n(3)
  include 'status.inc'
  if (ok(igabem_solution_counts(self%handle, c_loc(n(1)), c_loc(n(2)), c_loc(n(3))), stat, errmsg)) &
    call share(n, unknowns, iterations, steps)
end subroutine

subroutine solution_estimate(self, estimate, size, stat, errmsg)
  class(igabem_solution), intent(in) :: self
  real(wp), intent(out), optional, target :: estimate, size
  include 'status.inc'
  call check(igabem_solution_estimate(self%handle, at_one(estimate), at_one(size)), stat, errmsg)
end subroutine

subroutine solution_history(self, unknowns, estimate, energy, extrapolated_energy, stat, errmsg)
  class(igabem_solution), intent(in) :: self
  integer, allocatable, intent(out), optional :: unknowns(:)
  real(wp), allocatable, intent(out), optional :: estimate(:), energy(:), extrapolated_energy(:)
  integer(c_int64_t), allocatable, target :: sizes(:)
  real(wp), allocatable, target :: own(:, :)
  integer(c_int64_t), target :: n
  include 'status.inc'
  if (.not. ok(igabem_solution_counts(self%handle, c_null_ptr, c_null_ptr, c_loc(n)), stat, errmsg)) return
  allocate (sizes(n + 1), own(n + 1, 3))
  if (.not. ok(igabem_solution_history(self%handle, n, c_loc(sizes), c_loc(own(1, 1)), c_loc(own(1, 2)), &
                                       c_loc(own(1, 3))), stat, errmsg)) return
  if (present(unknowns)) unknowns = int(sizes(:n))
  if (present(estimate)) estimate = own(:n, 1)
  if (present(energy)) energy = own(:n, 2)
  if (present(extrapolated_energy)) extrapolated_energy = own(:n, 3)
end subroutine

! The estimated absolute error of each wanted answer, in the order of the wishes, with one for each point.
subroutine solution_wanted_errors(self, errors, stat, errmsg)
  class(igabem_solution), intent(in) :: self
  real(wp), allocatable, intent(out) :: errors(:)
  real(wp), allocatable, target :: own(:)
  integer(c_int64_t), target :: n
  include 'status.inc'
  if (.not. ok(igabem_solution_wanted_errors(self%handle, long(0), c_null_ptr, c_loc(n)), stat, errmsg)) return
  allocate (own(n + 1))
  if (ok(igabem_solution_wanted_errors(self%handle, n, c_loc(own), c_null_ptr), stat, errmsg)) errors = own(:n)
end subroutine

subroutine solution_coefficients(self, x, stat, errmsg)
  class(igabem_solution), intent(in) :: self
  real(wp), intent(inout), contiguous, target :: x(:)
  include 'status.inc'
  call check(igabem_solution_coefficients(self%handle, long(size(x)), at(x)), stat, errmsg)
end subroutine

subroutine solution_energy(self, energy, stat, errmsg)
  class(igabem_solution), intent(in) :: self
  real(wp), intent(out), target :: energy
  include 'status.inc'
  call check(igabem_solution_energy(self%handle, c_loc(energy)), stat, errmsg)
end subroutine

subroutine solution_energy_error(self, exact_flux, error, stat, errmsg)
  class(igabem_solution), intent(in) :: self
  procedure(igabem_point_function) :: exact_flux
  real(wp), intent(out), target :: error
  type(callback) :: f
  include 'status.inc'
  f = datum(f_at=exact_flux)
  call check(igabem_solution_energy_error(self%handle, f%entry, f%user, c_loc(error)), stat, errmsg)
end subroutine

subroutine solution_flux(self, curves, total, stat, errmsg)
  class(igabem_solution), intent(in) :: self
  integer, intent(in), optional :: curves(:)
  real(wp), intent(out), target :: total
  integer(c_int64_t), allocatable, target :: list(:)
  type(c_ptr) :: first
  include 'status.inc'
  call from_zero(curves, list, first)
  call check(igabem_solution_flux(self%handle, long(size(list) - 1), first, c_loc(total)), stat, errmsg)
end subroutine

! With `face`, the values are those on one face of an open curve.
subroutine solution_boundary(self, curve, parameters, u, flux, face, stat, errmsg)
  class(igabem_solution), intent(in) :: self
  integer, intent(in) :: curve
  real(wp), intent(in), contiguous, target :: parameters(:)
  real(wp), intent(out), contiguous, target, optional :: u(:), flux(:)
  integer(c_int32_t), intent(in), optional :: face
  include 'status.inc'
  if (.not. fit(size(parameters), values=u, more_values=flux, stat=stat, errmsg=errmsg)) return
  if (present(face)) then
    call check(igabem_solution_face(self%handle, long(curve - 1), face, long(size(parameters)), at(parameters), &
                                    at(u), at(flux)), stat, errmsg)
  else
    call check(igabem_solution_boundary(self%handle, long(curve - 1), long(size(parameters)), at(parameters), &
                                        at(u), at(flux)), stat, errmsg)
  end if
end subroutine

subroutine solution_potential(self, xy, u, gradient, stat, errmsg)
  class(igabem_solution), intent(in) :: self
  real(wp), intent(in), contiguous, target :: xy(:, :)
  real(wp), intent(out), contiguous, target, optional :: u(:), gradient(:, :)
  include 'status.inc'
  if (.not. fit(size(xy, 2), xy, u, gradient, stat=stat, errmsg=errmsg)) return
  call check(igabem_solution_potential(self%handle, long(size(xy, 2)), at(xy), at(u), at(gradient)), stat, errmsg)
end subroutine

subroutine solution_write_svg(self, path, stat, errmsg)
  class(igabem_solution), intent(in) :: self
  character(*), intent(in) :: path
  include 'status.inc'
  call check(igabem_solution_write_svg(self%handle, c_string(path)), stat, errmsg)
end subroutine

subroutine solution_write_vtk(self, path, resolution, stat, errmsg)
  class(igabem_solution), intent(in) :: self
  character(*), intent(in) :: path
  integer, intent(in), optional :: resolution
  include 'status.inc'
  call check(igabem_solution_write_vtk(self%handle, c_string(path), small(resolution, 0)), stat, errmsg)
end subroutine
