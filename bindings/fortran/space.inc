! Spaces, indicators and markings.

! By default it is the NURBS space of each curve's own degree.
subroutine space_init(self, geometry, kind, degree, stat, errmsg)
  class(igabem_space), intent(inout) :: self
  type(igabem_geometry), intent(in) :: geometry
  integer(c_int32_t), intent(in), optional :: kind
  integer, intent(in), optional :: degree
  type(c_ptr) :: new
  include 'status.inc'
  if (ok(igabem_space_new(geometry%handle, choice(kind), small(degree, -1), new), stat, errmsg)) call adopt(self, new)
end subroutine

subroutine space_counts(self, dimension, nodes, elements, stat, errmsg)
  class(igabem_space), intent(in) :: self
  integer, intent(out), optional :: dimension, nodes, elements
  integer(c_int64_t), target :: n(3)
  include 'status.inc'
  if (ok(igabem_space_counts(self%handle, c_loc(n(1)), c_loc(n(2)), c_loc(n(3))), stat, errmsg)) &
    call share(n, dimension, nodes, elements)
end subroutine

subroutine space_degree(self, curve, degree, stat, errmsg)
  class(igabem_space), intent(in) :: self
  integer, intent(in) :: curve
  integer, intent(out) :: degree
  integer(c_int32_t), target :: own
  include 'status.inc'
  if (ok(igabem_space_degree(self%handle, long(curve - 1), c_loc(own)), stat, errmsg)) degree = own
end subroutine

subroutine space_nodes(self, xy, curve, parameters, multiplicity, stat, errmsg)
  class(igabem_space), intent(in) :: self
  real(wp), allocatable, intent(out), optional, target :: xy(:, :), parameters(:)
  integer, allocatable, intent(out), optional :: curve(:), multiplicity(:)
  integer(c_int64_t), allocatable, target :: list(:)
  integer(c_int32_t), allocatable, target :: own(:)
  integer(c_int64_t), target :: n
  type(c_ptr) :: places(2)
  include 'status.inc'
  if (.not. ok(igabem_space_counts(self%handle, c_null_ptr, c_loc(n), c_null_ptr), stat, errmsg)) return
  allocate (list(0:n), own(n))
  call make_room(n, places, xy, parameters)
  if (.not. ok(igabem_space_nodes(self%handle, n, places(1), c_loc(list), places(2), c_loc(own)), stat, errmsg)) return
  call from_one(list, curve)
  if (present(multiplicity)) multiplicity = own
end subroutine

subroutine space_collocation_points(self, xy, curve, parameters, stat, errmsg)
  class(igabem_space), intent(in) :: self
  real(wp), allocatable, intent(out), optional, target :: xy(:, :), parameters(:)
  integer, allocatable, intent(out), optional :: curve(:)
  integer(c_int64_t), allocatable, target :: list(:)
  integer(c_int64_t), target :: n
  type(c_ptr) :: places(2)
  include 'status.inc'
  if (.not. ok(igabem_space_counts(self%handle, c_loc(n), c_null_ptr, c_null_ptr), stat, errmsg)) return
  allocate (list(0:n))
  call make_room(n, places, xy, parameters)
  if (ok(igabem_space_collocation_points(self%handle, n, places(1), c_loc(list), places(2)), stat, errmsg)) &
    call from_one(list, curve)
end subroutine

subroutine space_basis(self, curve, parameter, functions, values, stat, errmsg)
  class(igabem_space), intent(in) :: self
  integer, intent(in) :: curve
  real(wp), intent(in) :: parameter
  integer, allocatable, intent(out) :: functions(:)
  real(wp), allocatable, intent(out), target :: values(:)
  integer(c_int64_t), allocatable, target :: list(:)
  integer(c_int32_t), target :: degree
  include 'status.inc'
  if (.not. ok(igabem_space_degree(self%handle, long(curve - 1), c_loc(degree)), stat, errmsg)) return
  allocate (list(0:degree + 1), values(degree + 1))
  if (ok(igabem_space_basis(self%handle, long(curve - 1), parameter, long(size(values)), c_loc(list), at(values)), &
         stat, errmsg)) call from_one(list, functions)
end subroutine

! The array may be larger than the matrix.
subroutine space_matrix(self, kind, a, trial, stat, errmsg)
  class(igabem_space), intent(in) :: self
  integer(c_int32_t), intent(in) :: kind
  real(wp), intent(inout), contiguous, target :: a(:, :)
  type(igabem_space), intent(in), optional :: trial
  type(c_ptr) :: columns
  include 'status.inc'
  columns = c_null_ptr
  if (present(trial)) columns = trial%handle
  call check(igabem_space_matrix(self%handle, kind, columns, size(a, kind=c_int64_t), at(a), long(size(a, 1))), &
             stat, errmsg)
end subroutine

! Replaces the space by its refinement: at the marked nodes, or without a marking uniformly.
subroutine space_refine(self, marking, stat, errmsg)
  class(igabem_space), intent(inout) :: self
  type(igabem_marking), intent(in), optional :: marking
  type(c_ptr) :: marked, new
  include 'status.inc'
  marked = c_null_ptr
  if (present(marking)) marked = marking%handle
  if (ok(igabem_refine(self%handle, marked, new), stat, errmsg)) call adopt(self, new)
end subroutine

subroutine indicators_init(self, solution, estimator, stat, errmsg)
  class(igabem_indicators), intent(inout) :: self
  type(igabem_solution), intent(in) :: solution
  integer(c_int32_t), intent(in), optional :: estimator
  type(igabem_space) :: space
  type(c_ptr) :: new
  include 'status.inc'
  if (.not. ok(igabem_estimate(solution%handle, choice(estimator), new), stat, errmsg)) return
  call adopt(self, new)
  call solution%space(space)
  call space%counts(nodes=self%nodes)
  call space%free()
end subroutine

subroutine indicators_total(self, total, stat, errmsg)
  class(igabem_indicators), intent(in) :: self
  real(wp), intent(out), target :: total
  include 'status.inc'
  call check(igabem_indicators_total(self%handle, c_loc(total)), stat, errmsg)
end subroutine

subroutine indicators_values(self, per_node, stat, errmsg)
  class(igabem_indicators), intent(in) :: self
  real(wp), allocatable, intent(out), target :: per_node(:)
  include 'status.inc'
  allocate (per_node(self%nodes))
  call check(igabem_indicators_values(self%handle, long(self%nodes), at(per_node)), stat, errmsg)
end subroutine

subroutine indicators_mark(self, theta, marking, stat, errmsg)
  class(igabem_indicators), intent(in) :: self
  real(wp), intent(in) :: theta
  type(igabem_marking), intent(inout) :: marking
  type(c_ptr) :: new
  include 'status.inc'
  if (ok(igabem_mark(self%handle, theta, new), stat, errmsg)) call adopt(marking, new)
end subroutine

subroutine marking_init(self, space, nodes, stat, errmsg)
  class(igabem_marking), intent(inout) :: self
  type(igabem_space), intent(in) :: space
  integer, intent(in) :: nodes(:)
  integer(c_int64_t), allocatable, target :: list(:)
  type(c_ptr) :: first, new
  include 'status.inc'
  call from_zero(nodes, list, first)
  if (ok(igabem_marking_new(space%handle, long(size(nodes)), first, new), stat, errmsg)) call adopt(self, new)
end subroutine

subroutine marking_nodes(self, nodes, stat, errmsg)
  class(igabem_marking), intent(in) :: self
  integer, allocatable, intent(out) :: nodes(:)
  integer(c_int64_t), allocatable, target :: list(:)
  integer(c_int64_t), target :: n
  include 'status.inc'
  if (.not. ok(igabem_marking_nodes(self%handle, long(0), c_null_ptr, c_loc(n)), stat, errmsg)) return
  allocate (list(0:n))
  if (ok(igabem_marking_nodes(self%handle, n, c_loc(list), c_null_ptr), stat, errmsg)) call from_one(list, nodes)
end subroutine
