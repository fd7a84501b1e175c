! Regions, and diffusion problems. Regions have their numbers of C: 0 is the unbounded one.
!
! Without `regions` a call is for all bounded ones.

subroutine geometry_init_arranged(self, sketch, gap, context, stat, errmsg)
  class(igabem_geometry), intent(inout) :: self
  type(igabem_sketch), intent(in) :: sketch
  real(wp), intent(in), optional :: gap
  type(igabem_context), intent(in), optional :: context
  type(c_ptr) :: owner, new
  include 'status.inc'
  owner = c_null_ptr
  if (present(context)) owner = context%handle
  if (ok(igabem_geometry_arrange(owner, sketch%handle, given(gap, 0.0_wp), new), stat, errmsg)) call adopt(self, new)
end subroutine

! The count includes the unbounded region, so the last is count - 1.
subroutine geometry_region_count(self, count, stat, errmsg)
  class(igabem_geometry), intent(in) :: self
  integer, intent(out) :: count
  integer(c_int64_t), target :: n
  include 'status.inc'
  if (ok(igabem_geometry_region_count(self%handle, c_loc(n)), stat, errmsg)) count = int(n)
end subroutine

subroutine geometry_region(self, region, area, inner_point, stat, errmsg)
  class(igabem_geometry), intent(in) :: self
  integer, intent(in) :: region
  real(wp), intent(out), optional, target :: area, inner_point(2)
  include 'status.inc'
  call check(igabem_geometry_region(self%handle, long(region), at_one(area), at(inner_point)), stat, errmsg)
end subroutine

subroutine geometry_region_at(self, point, region, stat, errmsg)
  class(igabem_geometry), intent(in) :: self
  real(wp), intent(in) :: point(2)
  integer, intent(out) :: region
  integer(c_int64_t), target :: n
  include 'status.inc'
  if (ok(igabem_geometry_region_at(self%handle, point(1), point(2), c_loc(n)), stat, errmsg)) region = int(n)
end subroutine

subroutine geometry_regions_within(self, curves, regions, stat, errmsg)
  class(igabem_geometry), intent(in) :: self
  integer, intent(in), optional :: curves(:)
  integer, allocatable, intent(out) :: regions(:)
  integer(c_int64_t), allocatable, target :: list(:), found(:)
  integer(c_int64_t), target :: n, count
  type(c_ptr) :: first
  include 'status.inc'
  call from_zero(curves, list, first)
  if (.not. ok(igabem_geometry_region_count(self%handle, c_loc(n)), stat, errmsg)) return
  allocate (found(n))
  if (ok(igabem_geometry_regions_within(self%handle, long(size(list) - 1), first, n, c_loc(found), c_loc(count)), &
         stat, errmsg)) regions = int(found(:count))
end subroutine

subroutine geometry_layer_regions(self, layers, regions, stat, errmsg)
  class(igabem_geometry), intent(in) :: self
  character(*), intent(in) :: layers
  integer, allocatable, intent(out) :: regions(:)
  character(kind=c_char), target :: names(len_trim(layers) + 1)
  integer(c_int64_t), allocatable, target :: found(:)
  integer(c_int64_t), target :: n, count
  include 'status.inc'
  names = c_string(layers)
  if (.not. ok(igabem_geometry_region_count(self%handle, c_loc(n)), stat, errmsg)) return
  allocate (found(n))
  if (ok(igabem_geometry_layer_regions(self%handle, c_loc(names), n, c_loc(found), c_loc(count)), stat, errmsg)) &
    regions = int(found(:count))
end subroutine

subroutine geometry_regions_on_layers(self, names, regions, stat, errmsg)
  class(igabem_geometry), intent(in) :: self
  character(*), intent(in) :: names(:)
  integer, allocatable, intent(out) :: regions(:)
  character(kind=c_char), target :: bytes(len(names) + 1, size(names))
  type(c_ptr), target :: strings(size(names) + 1)
  integer(c_int64_t), allocatable, target :: found(:)
  integer(c_int64_t), target :: n, count
  include 'status.inc'
  call c_strings(names, bytes, strings)
  if (.not. ok(igabem_geometry_region_count(self%handle, c_loc(n)), stat, errmsg)) return
  allocate (found(n))
  if (ok(igabem_geometry_regions_on_layers(self%handle, long(size(names)), c_loc(strings), n, c_loc(found), &
                                           c_loc(count)), stat, errmsg)) regions = int(found(:count))
end subroutine

subroutine geometry_edge_count(self, count, stat, errmsg)
  class(igabem_geometry), intent(in) :: self
  integer, intent(out) :: count
  integer(c_int64_t), target :: n
  include 'status.inc'
  if (ok(igabem_geometry_edge_count(self%handle, c_loc(n)), stat, errmsg)) count = int(n)
end subroutine

! The regions on its left and right, the curves along it, and the parameters of each at its start and finish.
subroutine geometry_edge(self, edge, regions, curves, ranges, stat, errmsg)
  class(igabem_geometry), intent(in) :: self
  integer, intent(in) :: edge
  integer, intent(out), optional :: regions(2)
  integer, allocatable, intent(out), optional :: curves(:)
  real(wp), allocatable, intent(out), optional :: ranges(:, :)
  integer(c_int64_t), allocatable, target :: list(:)
  real(wp), allocatable, target :: own(:, :)
  integer(c_int64_t), target :: n, sides(2)
  include 'status.inc'
  if (.not. ok(igabem_geometry_edge(self%handle, long(edge - 1), c_loc(sides), long(0), c_null_ptr, c_null_ptr, &
                                    c_loc(n)), stat, errmsg)) return
  allocate (list(0:n), own(2, n))
  if (.not. ok(igabem_geometry_edge(self%handle, long(edge - 1), c_null_ptr, n, c_loc(list), c_loc(own), &
                                    c_null_ptr), stat, errmsg)) return
  call from_one(list, curves)
  if (present(regions)) regions = int(sides)
  if (present(ranges)) ranges = own
end subroutine

subroutine problem_init_diffusion(self, geometry, stat, errmsg)
  class(igabem_problem), intent(inout) :: self
  type(igabem_geometry), intent(in) :: geometry
  type(c_ptr) :: new
  include 'status.inc'
  if (ok(igabem_problem_diffusion(geometry%handle, new), stat, errmsg)) call adopt(self, new)
end subroutine

subroutine problem_set_material(self, regions, k, stat, errmsg)
  class(igabem_problem), intent(inout) :: self
  integer, intent(in), optional :: regions(:)
  real(wp), intent(in) :: k
  integer(c_int64_t), allocatable, target :: list(:)
  type(c_ptr) :: first
  include 'status.inc'
  call region_list(regions, list, first)
  call check(igabem_problem_set_material(self%handle, long(size(list) - 1), first, k), stat, errmsg)
end subroutine

subroutine problem_set_anisotropic(self, regions, kxx, kxy, kyy, stat, errmsg)
  class(igabem_problem), intent(inout) :: self
  integer, intent(in), optional :: regions(:)
  real(wp), intent(in) :: kxx, kxy, kyy
  integer(c_int64_t), allocatable, target :: list(:)
  type(c_ptr) :: first
  include 'status.inc'
  call region_list(regions, list, first)
  call check(igabem_problem_set_anisotropic(self%handle, long(size(list) - 1), first, kxx, kxy, kyy), stat, errmsg)
end subroutine

subroutine problem_set_void(self, regions, stat, errmsg)
  class(igabem_problem), intent(inout) :: self
  integer, intent(in), optional :: regions(:)
  integer(c_int64_t), allocatable, target :: list(:)
  type(c_ptr) :: first
  include 'status.inc'
  call region_list(regions, list, first)
  call check(igabem_problem_set_void(self%handle, long(size(list) - 1), first), stat, errmsg)
end subroutine

subroutine problem_set_source(self, regions, f, stat, errmsg)
  class(igabem_problem), intent(inout) :: self
  integer, intent(in), optional :: regions(:)
  real(wp), intent(in) :: f
  integer(c_int64_t), allocatable, target :: list(:)
  type(c_ptr) :: first
  include 'status.inc'
  call region_list(regions, list, first)
  call check(igabem_problem_set_source(self%handle, long(size(list) - 1), first, f), stat, errmsg)
end subroutine

subroutine problem_set_polarisation(self, regions, p, stat, errmsg)
  class(igabem_problem), intent(inout) :: self
  integer, intent(in), optional :: regions(:)
  real(wp), intent(in) :: p(2)
  integer(c_int64_t), allocatable, target :: list(:)
  type(c_ptr) :: first
  include 'status.inc'
  call region_list(regions, list, first)
  call check(igabem_problem_set_polarisation(self%handle, long(size(list) - 1), first, p(1), p(2)), stat, errmsg)
end subroutine

subroutine problem_set_contact(self, curves, resistance, stat, errmsg)
  class(igabem_problem), intent(inout) :: self
  integer, intent(in), optional :: curves(:)
  real(wp), intent(in) :: resistance
  integer(c_int64_t), allocatable, target :: list(:)
  type(c_ptr) :: first
  include 'status.inc'
  call from_zero(curves, list, first)
  call check(igabem_problem_set_contact(self%handle, long(size(list) - 1), first, resistance), stat, errmsg)
end subroutine

subroutine problem_set_applied_field(self, g, stat, errmsg)
  class(igabem_problem), intent(inout) :: self
  real(wp), intent(in) :: g(2)
  include 'status.inc'
  call check(igabem_problem_set_applied_field(self%handle, g(1), g(2)), stat, errmsg)
end subroutine

! The sign is 1 and the jump 0, unless they are given.
subroutine problem_set_periodic(self, curves, partners, sign, jump, stat, errmsg)
  class(igabem_problem), intent(inout) :: self
  integer, intent(in) :: curves(:), partners(:)
  real(wp), intent(in), optional :: sign, jump
  integer(c_int64_t), allocatable, target :: list(:), others(:)
  type(c_ptr) :: first, second
  include 'status.inc'
  call from_zero(curves, list, first)
  call from_zero(partners, others, second)
  call check(igabem_problem_set_periodic(self%handle, long(size(curves)), first, long(size(partners)), second, &
                                         given(sign, 1.0_wp), given(jump, 0.0_wp)), stat, errmsg)
end subroutine

! `conductor` has each curve's conductor, or 0 if it keeps its kind of condition.
subroutine problem_capacitance_matrix(self, conductor, matrix, options, stat, errmsg)
  class(igabem_problem), intent(in) :: self
  integer, intent(in) :: conductor(:)
  real(wp), intent(out), contiguous, target :: matrix(:, :)
  type(igabem_options), intent(in), optional :: options
  integer(c_int64_t), allocatable, target :: list(:)
  type(c_ptr) :: first
  include 'status.inc'
  if (.not. holds(size(matrix, 1) == size(matrix, 2), 'matrix must be square', stat, errmsg)) return
  call from_zero(conductor, list, first)
  call check(igabem_problem_capacitance_matrix(self%handle, long(size(conductor)), first, chosen_options(options), &
                                               long(size(matrix, 1)), at(matrix)), stat, errmsg)
end subroutine

subroutine solution_region_energy(self, regions, energy, stat, errmsg)
  class(igabem_solution), intent(in) :: self
  integer, intent(in), optional :: regions(:)
  real(wp), intent(out), target :: energy
  integer(c_int64_t), allocatable, target :: list(:)
  type(c_ptr) :: first
  include 'status.inc'
  call region_list(regions, list, first)
  call check(igabem_solution_region_energy(self%handle, long(size(list) - 1), first, c_loc(energy)), stat, errmsg)
end subroutine

subroutine solution_region_integral(self, regions, integral, stat, errmsg)
  class(igabem_solution), intent(in) :: self
  integer, intent(in), optional :: regions(:)
  real(wp), intent(out), target :: integral
  integer(c_int64_t), allocatable, target :: list(:)
  type(c_ptr) :: first
  include 'status.inc'
  call region_list(regions, list, first)
  call check(igabem_solution_region_integral(self%handle, long(size(list) - 1), first, c_loc(integral)), stat, errmsg)
end subroutine

subroutine solution_flux_across(self, curves, total, stat, errmsg)
  class(igabem_solution), intent(in) :: self
  integer, intent(in) :: curves(:)
  real(wp), intent(out), target :: total
  integer(c_int64_t), allocatable, target :: list(:)
  type(c_ptr) :: first
  include 'status.inc'
  call from_zero(curves, list, first)
  call check(igabem_solution_flux_across(self%handle, long(size(list) - 1), first, c_loc(total)), stat, errmsg)
end subroutine

subroutine region_list(regions, list, first)
  integer, intent(in), optional :: regions(:)
  integer(c_int64_t), allocatable, intent(out), target :: list(:)
  type(c_ptr), intent(out) :: first
  call from_zero(regions, list, first)
  if (present(regions)) list(:size(regions)) = long(regions)
end subroutine
