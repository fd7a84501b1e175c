! Contexts, sketches and geometries.

subroutine context_init(self, threads, memory_limit, stat, errmsg)
  class(igabem_context), intent(inout) :: self
  integer, intent(in), optional :: threads
  integer(c_int64_t), intent(in), optional :: memory_limit
  type(c_ptr) :: new
  integer(c_int64_t) :: limit
  include 'status.inc'
  limit = 0
  if (present(memory_limit)) limit = memory_limit
  if (ok(igabem_context_new(small(threads, 0), limit, new), stat, errmsg)) call adopt(self, new)
end subroutine

subroutine sketch_init(self, stat, errmsg)
  class(igabem_sketch), intent(inout) :: self
  type(c_ptr) :: new
  include 'status.inc'
  if (ok(igabem_sketch_new(new), stat, errmsg)) call adopt(self, new)
end subroutine

subroutine sketch_add_line(self, from, to, stat, errmsg)
  class(igabem_sketch), intent(inout) :: self
  real(wp), intent(in) :: from(2), to(2)
  include 'status.inc'
  call check(igabem_sketch_add_line(self%handle, from(1), from(2), to(1), to(2)), stat, errmsg)
end subroutine

! Without the angles it is a whole circle.
subroutine sketch_add_arc(self, centre, radius, start, sweep, stat, errmsg)
  class(igabem_sketch), intent(inout) :: self
  real(wp), intent(in) :: centre(2), radius
  real(wp), intent(in), optional :: start, sweep
  include 'status.inc'
  call check(igabem_sketch_add_arc(self%handle, centre(1), centre(2), radius, given(start, 0.0_wp), &
                                   given(sweep, turn)), stat, errmsg)
end subroutine

subroutine sketch_add_ellipse(self, centre, major, ratio, start, sweep, stat, errmsg)
  class(igabem_sketch), intent(inout) :: self
  real(wp), intent(in) :: centre(2), major(2), ratio
  real(wp), intent(in), optional :: start, sweep
  include 'status.inc'
  call check(igabem_sketch_add_ellipse(self%handle, centre(1), centre(2), major(1), major(2), ratio, &
                                       given(start, 0.0_wp), given(sweep, turn)), stat, errmsg)
end subroutine

subroutine sketch_add_nurbs(self, degree, xy, knots, weights, stat, errmsg)
  class(igabem_sketch), intent(inout) :: self
  integer, intent(in) :: degree
  real(wp), intent(in), contiguous, target :: xy(:, :), knots(:)
  real(wp), intent(in), contiguous, target, optional :: weights(:)
  include 'status.inc'
  if (.not. fit(size(xy, 2), xy, weights, stat=stat, errmsg=errmsg)) return
  call check(igabem_sketch_add_nurbs(self%handle, small(degree, 0), long(size(xy, 2)), at(xy), at(weights), &
                                     long(size(knots)), at(knots)), stat, errmsg)
end subroutine

subroutine sketch_add_periodic(self, degree, xy, knots, weights, stat, errmsg)
  class(igabem_sketch), intent(inout) :: self
  integer, intent(in) :: degree
  real(wp), intent(in), contiguous, target :: xy(:, :), knots(:)
  real(wp), intent(in), contiguous, target, optional :: weights(:)
  include 'status.inc'
  if (.not. fit(size(xy, 2), xy, weights, stat=stat, errmsg=errmsg)) return
  call check(igabem_sketch_add_periodic(self%handle, small(degree, 0), long(size(xy, 2)), at(xy), at(weights), &
                                        long(size(knots)), at(knots)), stat, errmsg)
end subroutine

subroutine sketch_add_homogeneous(self, degree, xyw, knots, stat, errmsg)
  class(igabem_sketch), intent(inout) :: self
  integer, intent(in) :: degree
  real(wp), intent(in), contiguous, target :: xyw(:, :), knots(:)
  include 'status.inc'
  if (.not. holds(size(xyw, 1) == 3, 'xyw must have three rows', stat, errmsg)) return
  call check(igabem_sketch_add_homogeneous(self%handle, small(degree, 0), long(size(xyw, 2)), at(xyw), &
                                           long(size(knots)), at(knots)), stat, errmsg)
end subroutine

subroutine sketch_add_polyline(self, xy, closed, bulges, stat, errmsg)
  class(igabem_sketch), intent(inout) :: self
  real(wp), intent(in), contiguous, target :: xy(:, :)
  logical, intent(in) :: closed
  real(wp), intent(in), contiguous, target, optional :: bulges(:)
  include 'status.inc'
  if (.not. fit(size(xy, 2), xy, bulges, stat=stat, errmsg=errmsg)) return
  call check(igabem_sketch_add_polyline(self%handle, long(size(xy, 2)), at(xy), at(bulges), &
                                        small(merge(1, 0, closed), 0)), stat, errmsg)
end subroutine

subroutine sketch_read_dxf(self, path, layers, stat, errmsg)
  class(igabem_sketch), intent(inout) :: self
  character(*), intent(in) :: path
  character(*), intent(in), optional :: layers
  character(kind=c_char), allocatable, target :: names(:)
  type(c_ptr) :: chosen
  include 'status.inc'
  chosen = c_null_ptr
  if (present(layers)) then
    allocate (names, source=c_string(layers))
    chosen = c_loc(names)
  end if
  call check(igabem_sketch_read_dxf(self%handle, c_string(path), chosen), stat, errmsg)
end subroutine

! Each name is one layer's, whatever it holds.
subroutine sketch_read_dxf_layers(self, path, names, stat, errmsg)
  class(igabem_sketch), intent(inout) :: self
  character(*), intent(in) :: path, names(:)
  character(kind=c_char), target :: bytes(len(names) + 1, size(names))
  type(c_ptr), target :: list(size(names) + 1)
  include 'status.inc'
  call c_strings(names, bytes, list)
  call check(igabem_sketch_read_dxf_layers(self%handle, c_string(path), long(size(names)), c_loc(list)), stat, errmsg)
end subroutine

subroutine sketch_set_layer(self, name, stat, errmsg)
  class(igabem_sketch), intent(inout) :: self
  character(*), intent(in) :: name
  include 'status.inc'
  call check(igabem_sketch_set_layer(self%handle, c_string(name)), stat, errmsg)
end subroutine

subroutine sketch_set_hatch_curves(self, are_read, stat, errmsg)
  class(igabem_sketch), intent(inout) :: self
  logical, intent(in) :: are_read
  include 'status.inc'
  call check(igabem_sketch_set_hatch_curves(self%handle, merge(1_c_int32_t, 0_c_int32_t, are_read)), stat, errmsg)
end subroutine

subroutine sketch_notices(self, notices, stat, errmsg)
  class(igabem_sketch), intent(in) :: self
  type(igabem_notice), allocatable, intent(out) :: notices(:)
  integer(c_int32_t), target :: reason
  integer(c_int64_t), target :: n, count
  integer(c_int64_t) :: i
  integer(c_int32_t) :: s
  include 'status.inc'
  if (.not. ok(igabem_sketch_notice_count(self%handle, c_loc(n)), stat, errmsg)) return
  allocate (notices(n))
  do i = 1, n
    s = igabem_sketch_notice(self%handle, i - 1, c_loc(reason), c_loc(count))
    if (s == 0) s = notice_text(self%handle, i - 1, IGABEM_TEXT_ENTITY, notices(i)%entity)
    if (s == 0) s = notice_text(self%handle, i - 1, IGABEM_TEXT_LAYER, notices(i)%layer)
    if (s == 0) s = notice_text(self%handle, i - 1, IGABEM_TEXT_MESSAGE, notices(i)%message)
    if (.not. ok(s, stat, errmsg)) return
    notices(i)%reason = reason
    notices(i)%count = int(count)
  end do
end subroutine

integer(c_int32_t) function notice_text(sketch, notice, part, text) result(status)
  type(c_ptr), intent(in) :: sketch
  integer(c_int64_t), intent(in) :: notice
  integer(c_int32_t), intent(in) :: part
  character(:), allocatable, intent(out) :: text
  character(kind=c_char), allocatable, target :: bytes(:)
  integer(c_int64_t), target :: n
  type(c_ptr) :: address
  status = igabem_sketch_notice_text(sketch, notice, part, long(0), c_null_ptr, c_loc(n))
  if (status /= 0) return
  allocate (bytes(n + 1))
  address = c_loc(bytes)
  status = igabem_sketch_notice_text(sketch, notice, part, n + 1, address, c_null_ptr)
  if (status == 0) call from_c(address, text)
end function

! The count is also the number of the curve that was added last.
subroutine sketch_curve_count(self, count, stat, errmsg)
  class(igabem_sketch), intent(in) :: self
  integer, intent(out) :: count
  integer(c_int64_t), target :: own
  include 'status.inc'
  if (ok(igabem_sketch_curve_count(self%handle, c_loc(own)), stat, errmsg)) count = int(own)
end subroutine

subroutine sketch_unit(self, code, metres, stat, errmsg)
  class(igabem_sketch), intent(in) :: self
  integer, intent(out), optional :: code
  real(wp), intent(out), optional, target :: metres
  integer(c_int32_t), target :: own
  include 'status.inc'
  if (.not. ok(igabem_sketch_unit(self%handle, c_loc(own), at_one(metres)), stat, errmsg)) return
  if (present(code)) code = own
end subroutine

subroutine sketch_write_svg(self, path, gap, stat, errmsg)
  class(igabem_sketch), intent(in) :: self
  character(*), intent(in) :: path
  real(wp), intent(in), optional :: gap
  include 'status.inc'
  call check(igabem_sketch_write_svg(self%handle, c_string(path), given(gap, 0.0_wp)), stat, errmsg)
end subroutine

subroutine geometry_init(self, sketch, gap, context, stat, errmsg)
  class(igabem_geometry), intent(inout) :: self
  type(igabem_sketch), intent(in) :: sketch
  real(wp), intent(in), optional :: gap
  type(igabem_context), intent(in), optional :: context
  type(c_ptr) :: owner, new
  include 'status.inc'
  owner = c_null_ptr
  if (present(context)) owner = context%handle
  if (ok(igabem_geometry_new(owner, sketch%handle, given(gap, 0.0_wp), new), stat, errmsg)) call adopt(self, new)
end subroutine

subroutine geometry_counts(self, curves, closed, open, stat, errmsg)
  class(igabem_geometry), intent(in) :: self
  integer, intent(out), optional :: curves, closed, open
  integer(c_int64_t), target :: n(3)
  include 'status.inc'
  if (ok(igabem_geometry_counts(self%handle, c_loc(n(1)), c_loc(n(2)), c_loc(n(3))), stat, errmsg)) &
    call share(n, curves, closed, open)
end subroutine

subroutine geometry_measure(self, length, area, bounds, centroid, stat, errmsg)
  class(igabem_geometry), intent(in) :: self
  real(wp), intent(out), optional, target :: length, area, bounds(4), centroid(2)
  include 'status.inc'
  if (.not. ok(igabem_geometry_measure(self%handle, at_one(length), at_one(area), at(bounds)), stat, errmsg)) return
  if (present(centroid)) call check(igabem_geometry_centroid(self%handle, at(centroid)), stat, errmsg)
end subroutine

! The component is 0 if healing dropped the curve.
subroutine geometry_curve(self, curve, component, range, layer, stat, errmsg)
  class(igabem_geometry), intent(in) :: self
  integer, intent(in) :: curve
  integer, intent(out), optional :: component
  real(wp), intent(out), optional, target :: range(2)
  character(:), allocatable, intent(out), optional :: layer
  type(c_ptr) :: address
  character(kind=c_char), allocatable, target :: name(:)
  integer(c_int64_t), target :: n
  include 'status.inc'
  if (.not. ok(igabem_geometry_curve(self%handle, long(curve - 1), c_loc(n), at(range)), stat, errmsg)) return
  call share([n + 1], component)
  if (.not. present(layer)) return
  if (.not. ok(igabem_geometry_curve_layer(self%handle, long(curve - 1), long(0), c_null_ptr, c_loc(n)), &
               stat, errmsg)) return
  allocate (name(n + 1))
  ! gfortran passes a stray length along with c_loc of text, so the address goes through a variable.
  address = c_loc(name)
  if (ok(igabem_geometry_curve_layer(self%handle, long(curve - 1), n + 1, address, c_null_ptr), stat, errmsg)) &
    call from_c(address, layer)
end subroutine

subroutine geometry_evaluate(self, curve, parameters, xy, normal, stat, errmsg)
  class(igabem_geometry), intent(in) :: self
  integer, intent(in) :: curve
  real(wp), intent(in), contiguous, target :: parameters(:)
  real(wp), intent(out), contiguous, target, optional :: xy(:, :), normal(:, :)
  include 'status.inc'
  if (.not. fit(size(parameters), xy, more_points=normal, stat=stat, errmsg=errmsg)) return
  call check(igabem_geometry_evaluate(self%handle, long(curve - 1), long(size(parameters)), at(parameters), &
                                      at(xy), at(normal)), stat, errmsg)
end subroutine

subroutine geometry_nearest(self, point, curve, parameter, distance, stat, errmsg)
  class(igabem_geometry), intent(in) :: self
  real(wp), intent(in) :: point(2)
  integer, intent(out), optional :: curve
  real(wp), intent(out), optional, target :: parameter, distance
  integer(c_int64_t), target :: n
  include 'status.inc'
  if (ok(igabem_geometry_nearest(self%handle, point(1), point(2), c_loc(n), at_one(parameter), at_one(distance)), &
         stat, errmsg)) call share([n + 1], curve)
end subroutine

! The parent is 0 if no component is around it.
subroutine geometry_component(self, component, curves, closed, parent, depth, stat, errmsg)
  class(igabem_geometry), intent(in) :: self
  integer, intent(in) :: component
  integer, allocatable, intent(out), optional :: curves(:)
  logical, intent(out), optional :: closed
  integer, intent(out), optional :: parent, depth
  integer(c_int32_t), target :: is_closed
  integer(c_int64_t), target :: n(2)
  integer(c_int64_t), allocatable, target :: list(:)
  include 'status.inc'
  if (.not. ok(igabem_geometry_component(self%handle, long(component - 1), c_loc(is_closed), c_loc(n(1)), &
                                         c_loc(n(2))), stat, errmsg)) return
  call share([n(1) + 1, n(2)], parent, depth)
  if (present(closed)) closed = is_closed /= 0
  if (.not. ok(igabem_geometry_component_curves(self%handle, long(component - 1), long(0), c_null_ptr, &
                                                c_loc(n(1))), stat, errmsg)) return
  allocate (list(0:n(1)))
  if (ok(igabem_geometry_component_curves(self%handle, long(component - 1), n(1), c_loc(list), c_null_ptr), &
         stat, errmsg)) call from_one(list, curves)
end subroutine

subroutine geometry_layer_curves(self, layers, curves, stat, errmsg)
  class(igabem_geometry), intent(in) :: self
  character(*), intent(in) :: layers
  integer, allocatable, intent(out) :: curves(:)
  character(kind=c_char), target :: names(len_trim(layers) + 1)
  integer(c_int64_t), target :: n
  integer(c_int64_t), allocatable, target :: list(:)
  include 'status.inc'
  names = c_string(layers)
  if (.not. ok(igabem_geometry_layer_curves(self%handle, c_loc(names), long(0), c_null_ptr, c_loc(n)), &
               stat, errmsg)) return
  allocate (list(0:n))
  if (ok(igabem_geometry_layer_curves(self%handle, c_loc(names), n, c_loc(list), c_null_ptr), stat, errmsg)) &
    call from_one(list, curves)
end subroutine

! Each name is one layer's, whatever it holds.
subroutine geometry_curves_on_layers(self, names, curves, stat, errmsg)
  class(igabem_geometry), intent(in) :: self
  character(*), intent(in) :: names(:)
  integer, allocatable, intent(out) :: curves(:)
  character(kind=c_char), target :: bytes(len(names) + 1, size(names))
  type(c_ptr), target :: strings(size(names) + 1)
  integer(c_int64_t), target :: n
  integer(c_int64_t), allocatable, target :: list(:)
  include 'status.inc'
  call c_strings(names, bytes, strings)
  if (.not. ok(igabem_geometry_curves_on_layers(self%handle, long(size(names)), c_loc(strings), long(0), &
                                                c_null_ptr, c_loc(n)), stat, errmsg)) return
  allocate (list(0:n))
  if (ok(igabem_geometry_curves_on_layers(self%handle, long(size(names)), c_loc(strings), n, c_loc(list), &
                                          c_null_ptr), stat, errmsg)) call from_one(list, curves)
end subroutine

subroutine geometry_repairs(self, repairs, stat, errmsg)
  class(igabem_geometry), intent(in) :: self
  type(igabem_repair), allocatable, intent(out) :: repairs(:)
  integer(c_int32_t), allocatable, target :: kinds(:)
  integer(c_int64_t), allocatable, target :: curve(:), other(:)
  real(wp), allocatable, target :: xy(:, :), distance(:)
  integer(c_int64_t), target :: n
  integer(c_int64_t) :: i
  include 'status.inc'
  if (.not. ok(igabem_geometry_repair_count(self%handle, c_loc(n)), stat, errmsg)) return
  allocate (repairs(n), kinds(n + 1), curve(n + 1), other(n + 1), xy(2, n + 1), distance(n + 1))
  if (.not. ok(igabem_geometry_repairs(self%handle, n, c_loc(kinds), c_loc(curve), c_loc(other), at(xy), &
                                       at(distance)), stat, errmsg)) return
  do i = 1, n
    repairs(i) = igabem_repair(kinds(i), int(curve(i) + 1), int(other(i) + 1), xy(:, i), distance(i))
  end do
end subroutine

subroutine geometry_flaws(self, flaws, stat, errmsg)
  class(igabem_geometry), intent(in) :: self
  type(igabem_flaw), allocatable, intent(out) :: flaws(:)
  integer(c_int32_t), allocatable, target :: kinds(:)
  integer(c_int64_t), allocatable, target :: curve(:)
  real(wp), allocatable, target :: xy(:, :), width(:)
  integer(c_int64_t), target :: n
  integer(c_int64_t) :: i
  include 'status.inc'
  if (.not. ok(igabem_geometry_flaws(self%handle, 0_c_int64_t, c_null_ptr, c_null_ptr, c_null_ptr, c_null_ptr, &
                                     c_loc(n)), stat, errmsg)) return
  allocate (flaws(n), kinds(n + 1), curve(n + 1), xy(2, n + 1), width(n + 1))
  if (.not. ok(igabem_geometry_flaws(self%handle, n, c_loc(kinds), c_loc(curve), at(xy), at(width), c_null_ptr), &
               stat, errmsg)) return
  do i = 1, n
    flaws(i) = igabem_flaw(kinds(i), int(curve(i) + 1), xy(:, i), width(i))
  end do
end subroutine

subroutine geometry_write_svg(self, path, stat, errmsg)
  class(igabem_geometry), intent(in) :: self
  character(*), intent(in) :: path
  include 'status.inc'
  call check(igabem_geometry_write_svg(self%handle, c_string(path)), stat, errmsg)
end subroutine

! Where the status is IGABEM_ERROR_TOLERANCE or IGABEM_ERROR_CANCELLED, the best answer is still given.
subroutine geometry_logarithmic_capacity(self, capacity, options, stat, errmsg)
  class(igabem_geometry), intent(in) :: self
  real(wp), intent(out), target :: capacity
  type(igabem_options), intent(in), optional :: options
  include 'status.inc'
  call check(igabem_logarithmic_capacity(self%handle, chosen_options(options), c_loc(capacity)), stat, errmsg)
end subroutine

! `conductor` has each curve's conductor, or 0 if it is insulated.
subroutine geometry_capacitance_matrix(self, side, conductor, matrix, options, stat, errmsg)
  class(igabem_geometry), intent(in) :: self
  integer(c_int32_t), intent(in) :: side
  integer, intent(in) :: conductor(:)
  real(wp), intent(out), contiguous, target :: matrix(:, :)
  type(igabem_options), intent(in), optional :: options
  integer(c_int64_t), allocatable, target :: list(:)
  type(c_ptr) :: first
  include 'status.inc'
  if (.not. holds(size(matrix, 1) == size(matrix, 2), 'matrix must be square', stat, errmsg)) return
  call from_zero(conductor, list, first)
  call check(igabem_capacitance_matrix(self%handle, side, long(size(conductor)), first, chosen_options(options), &
                                       long(size(matrix, 1)), at(matrix)), stat, errmsg)
end subroutine
