! igabem for Fortran 77: external routines with integer handles. Compile it after igabem.f90, with the program's own
! flags. docs/fortran77.md lists the routines. The table of handles is not safe to change from two threads at once.
!
! Arguments follow Fortran's implicit types, in double precision: those from I to N are integers. INFO is the status.
module igabem_table
  use igabem
  use igabem_support, only: wp, small
  implicit none

  ! Only one of its handles is in use. Asking for another passes a null one, which the library refuses by name.
  type :: slot
    logical :: used = .false.
    type(igabem_sketch) :: sketch
    type(igabem_geometry) :: geometry
    type(igabem_space) :: space
    type(igabem_problem) :: problem
    type(igabem_system) :: system
    type(igabem_solution) :: solution
    ! A problem's wanted answers.
    type(igabem_options) :: options
    ! A geometry's context, if it asked for a number of threads. All that asked for the same number share it.
    integer :: threads = 0
    type(igabem_context) :: context
  end type

  ! Slot 0 stands for every number that is no handle.
  integer, parameter :: capacity = 10000
  type(slot), save :: table(0:capacity)
  character(2100), save :: message = '', cause = ''

contains

  integer function of(handle)
    integer, intent(in) :: handle
    of = merge(handle, 0, handle >= 1 .and. handle <= capacity)
  end function

  ! A geometry that has a context with this many threads, or 0.
  integer function sharer(threads)
    integer, intent(in) :: threads
    do sharer = 1, capacity
      if (table(sharer)%threads == threads) return
    end do
    sharer = 0
  end function

  ! Without any, the context stays null, and the geometry takes the one that the library shares.
  subroutine lend_threads(new, threads, info)
    type(slot), intent(inout) :: new
    integer, intent(in) :: threads
    integer, intent(out) :: info
    info = 0
    if (threads == 0) return
    new%threads = threads
    new%context = table(sharer(threads))%context
    if (.not. c_associated(new%context%handle)) call new%context%init(threads, stat=info, errmsg=message)
  end subroutine

  subroutine release(own)
    type(slot), intent(inout) :: own
    integer :: threads
    call own%sketch%free()
    call own%geometry%free()
    call own%space%free()
    call own%problem%free()
    call own%system%free()
    call own%solution%free()
    call own%options%free()
    own%used = .false.
    threads = own%threads
    own%threads = 0
    if (threads /= 0 .and. sharer(threads) == 0) call own%context%free()
  end subroutine

  ! Gives what a call has made a number, or 0 if it has made nothing.
  subroutine keep(new, handle, info)
    type(slot), intent(inout) :: new
    integer, intent(out) :: handle
    integer, intent(inout) :: info
    handle = 0
    if (info == 0) cause = ''
    if (info /= 0 .and. index(message, ' is NULL') == 0) cause = message
    if (info /= 0 .and. .not. c_associated(new%solution%handle)) then
      call release(new)
      return
    end if
    new%used = .true.
    do handle = 1, capacity
      if (table(handle)%used) cycle
      table(handle) = new
      return
    end do
    call release(new)
    handle = 0
    info = IGABEM_ERROR_LIMIT
    message = 'all 10000 handles are in use: free some with IGFREE'
  end subroutine

  logical function has_room(nmax, n, info)
    integer, intent(in) :: nmax, n
    integer, intent(inout) :: info
    has_room = n <= nmax
    if (has_room) return
    info = IGABEM_ERROR_ARGUMENT
    write (message, '(a, i0, a, i0, a)') 'NMAX is ', nmax, ', and ', n, ' items are needed'
  end function

  ! Options are made by their first use, so they cannot refuse a wrong handle as the others do.
  logical function is_problem(handle, info)
    integer, intent(in) :: handle
    integer, intent(out) :: info
    is_problem = c_associated(table(of(handle))%problem%handle)
    info = merge(IGABEM_OK, IGABEM_ERROR_ARGUMENT, is_problem)
    if (.not. is_problem) message = 'problem is NULL'
  end function

  logical function is_count(n, info)
    integer, intent(in) :: n
    integer, intent(out) :: info
    is_count = n >= 0
    info = merge(IGABEM_OK, IGABEM_ERROR_ARGUMENT, is_count)
    if (.not. is_count) message = 'N must not be negative'
  end function

  ! Copies the curves that a call has found into the caller's list. Their count is -1 if the call failed.
  subroutine hand_over(curves, list, n, info)
    integer, allocatable, intent(in) :: curves(:)
    integer, intent(inout) :: list(:), info
    integer, intent(out) :: n
    n = -1
    if (info /= 0) return
    n = size(curves)
    if (has_room(size(list), n, info)) list(:n) = curves
  end subroutine

  subroutine set_condition(problem, kind, curves, alpha, value, info, f)
    type(igabem_problem), intent(inout) :: problem
    integer, intent(in) :: kind
    integer, intent(in), optional :: curves(:)
    real(wp), intent(in) :: alpha, value
    integer, intent(out) :: info
    procedure(igabem_xy_function), optional :: f
    logical :: is_empty
    is_empty = .false.
    if (present(curves)) is_empty = size(curves) == 0
    info = IGABEM_ERROR_ARGUMENT
    if (is_empty) then
      message = 'N must not be negative'
    else if (kind /= 3 .and. abs(alpha) > 0) then
      message = 'ALPHA must be 0, unless the condition is Robin''s'
    else if (kind == 1) then
      call problem%set_dirichlet(curves, value, f, stat=info, errmsg=message)
    else if (kind == 2) then
      call problem%set_neumann(curves, value, f, stat=info, errmsg=message)
    else if (kind == 3) then
      call problem%set_robin(curves, alpha, value, f, stat=info, errmsg=message)
    else if (kind == 4 .and. .not. present(f)) then
      call problem%set_floating(curves, value, info, message)
    else
      message = 'KIND must be 1, 2 or 3, or without a function 4'
    end if
  end subroutine

  subroutine set_load(problem, kind, curves, value, info, f)
    type(igabem_problem), intent(inout) :: problem
    integer, intent(in) :: kind
    integer, intent(in), optional :: curves(:)
    real(wp), intent(in) :: value(2)
    integer, intent(out) :: info
    procedure(igabem_xy_subroutine), optional :: f
    if (kind == 1) then
      call problem%set_displacement(curves, value, f, stat=info, errmsg=message)
    else if (kind == 2) then
      call problem%set_traction(curves, value, f, stat=info, errmsg=message)
    else if (present(f)) then
      info = IGABEM_ERROR_ARGUMENT
      message = 'KIND must be 1 or 2'
    else if (kind == 3 .and. .not. abs(value(2)) > 0) then
      call problem%set_pressure(curves, value(1), stat=info, errmsg=message)
    else if (kind == 4 .and. .not. any(abs(value) > 0)) then
      call problem%set_sliding(curves, info, message)
    else
      info = IGABEM_ERROR_ARGUMENT
      message = 'KIND must be 1 or 2, or 3 with Y = 0, or 4 with X = Y = 0'
    end if
  end subroutine
end module

subroutine igfree(ihand)
  use igabem_table
  call release(table(of(ihand)))
  ihand = 0
end subroutine

subroutine igerr(text)
  use igabem_table
  character(*) :: text
  text = message
  if (index(message, ' is NULL') == 0) return
  text = message(:index(message, ' is NULL'))//'is not a handle of that kind'
  if (cause /= '') text = trim(text)//', after this failure: '//cause
end subroutine

subroutine igsket(isk, info)
  use igabem_table
  type(slot) :: new
  call new%sketch%init(info, message)
  call keep(new, isk, info)
end subroutine

subroutine igline(isk, x0, y0, x1, y1, info)
  use igabem_table
  real(wp) :: x0, y0, x1, y1
  call table(of(isk))%sketch%add_line([x0, y0], [x1, y1], info, message)
end subroutine

subroutine igarc(isk, cx, cy, radius, start, sweep, info)
  use igabem_table
  real(wp) :: cx, cy, radius, start, sweep
  call table(of(isk))%sketch%add_arc([cx, cy], radius, start, sweep, info, message)
end subroutine

subroutine igpoly(isk, n, xy, iclose, info)
  use igabem_table
  real(wp) :: xy(2, n)
  call table(of(isk))%sketch%add_polyline(xy, iclose /= 0, stat=info, errmsg=message)
end subroutine

subroutine ignurb(isk, ideg, n, xy, w, nknot, t, info)
  use igabem_table
  real(wp) :: xy(2, n), w(n), t(nknot)
  call table(of(isk))%sketch%add_nurbs(ideg, xy, t, w, info, message)
end subroutine

subroutine igdxf(isk, path, layers, info)
  use igabem_table
  character(*) :: path, layers
  if (layers == '') call table(of(isk))%sketch%read_dxf(path, stat=info, errmsg=message)
  if (layers /= '') call table(of(isk))%sketch%read_dxf(path, layers, info, message)
end subroutine

subroutine igdxfn(isk, path, nname, names, info)
  use igabem_table
  character(*) :: path, names(nname)
  call table(of(isk))%sketch%read_dxf_layers(path, names, info, message)
end subroutine

subroutine ignote(isk, nmax, kind, entity, layer, number, text, n, info)
  use igabem_table
  integer :: kind(nmax), number(nmax)
  character(*) :: entity(nmax), layer(nmax), text(nmax)
  type(igabem_notice), allocatable :: notices(:)
  n = -1
  call table(of(isk))%sketch%notices(notices, info, message)
  if (info /= 0) return
  n = size(notices)
  if (.not. has_room(nmax, n, info)) return
  do i = 1, n
    kind(i) = notices(i)%reason
    entity(i) = notices(i)%entity
    layer(i) = notices(i)%layer
    number(i) = notices(i)%count
    text(i) = notices(i)%message
  end do
end subroutine

subroutine iggeom(isk, gap, nthrd, igeo, info)
  use igabem_table
  real(wp) :: gap
  type(slot) :: new
  call lend_threads(new, nthrd, info)
  if (info == 0) call new%geometry%init(table(of(isk))%sketch, gap, new%context, info, message)
  call keep(new, igeo, info)
end subroutine

subroutine igarra(isk, gap, nthrd, igeo, info)
  use igabem_table
  real(wp) :: gap
  type(slot) :: new
  call lend_threads(new, nthrd, info)
  if (info == 0) call new%geometry%init_arranged(table(of(isk))%sketch, gap, new%context, info, message)
  call keep(new, igeo, info)
end subroutine

subroutine iglayr(igeo, layers, nmax, list, n, info)
  use igabem_table
  character(*) :: layers
  integer :: list(nmax)
  integer, allocatable :: curves(:)
  call table(of(igeo))%geometry%layer_curves(layers, curves, info, message)
  call hand_over(curves, list, n, info)
end subroutine

subroutine iglayn(igeo, nname, names, nmax, list, n, info)
  use igabem_table
  character(*) :: names(nname)
  integer :: list(nmax)
  integer, allocatable :: curves(:)
  call table(of(igeo))%geometry%curves_on_layers(names, curves, info, message)
  call hand_over(curves, list, n, info)
end subroutine

subroutine igspac(igeo, kind, ideg, isp, info)
  use igabem_table
  type(slot) :: new
  call new%space%init(table(of(igeo))%geometry, small(kind, 0), ideg, info, message)
  call keep(new, isp, info)
end subroutine

subroutine igsize(isp, n, nnode, nelem, info)
  use igabem_table
  call table(of(isp))%space%counts(n, nnode, nelem, info, message)
end subroutine

subroutine ignode(isp, nmax, xy, icurve, t, mult, info)
  use igabem_table
  real(wp) :: xy(2, nmax), t(nmax)
  integer :: icurve(nmax), mult(nmax)
  real(wp), allocatable :: own_xy(:, :), own_t(:)
  integer, allocatable :: curves(:), multiplicities(:)
  call table(of(isp))%space%nodes(own_xy, curves, own_t, multiplicities, info, message)
  if (info /= 0) return
  n = size(curves)
  if (.not. has_room(nmax, n, info)) return
  xy(:, :n) = own_xy
  icurve(:n) = curves
  t(:n) = own_t
  mult(:n) = multiplicities
end subroutine

subroutine igcoll(isp, nmax, xy, icurve, t, info)
  use igabem_table
  real(wp) :: xy(2, nmax), t(nmax)
  integer :: icurve(nmax)
  real(wp), allocatable :: own_xy(:, :), own_t(:)
  integer, allocatable :: curves(:)
  call table(of(isp))%space%collocation_points(own_xy, curves, own_t, info, message)
  if (info /= 0) return
  n = size(curves)
  if (.not. has_room(nmax, n, info)) return
  xy(:, :n) = own_xy
  icurve(:n) = curves
  t(:n) = own_t
end subroutine

subroutine igbase(isp, icurve, t, nmax, list, values, n, info)
  use igabem_table
  real(wp) :: t, values(nmax)
  integer :: list(nmax)
  real(wp), allocatable :: own(:)
  integer, allocatable :: functions(:)
  call table(of(isp))%space%basis(icurve, t, functions, own, info, message)
  if (info /= 0) return
  n = size(functions)
  if (.not. has_room(nmax, n, info)) return
  list(:n) = functions
  values(:n) = own
end subroutine

subroutine igoper(isp, kind, itrial, a, lda, ncol, info)
  use igabem_table
  real(wp) :: a(lda, ncol)
  call table(of(itrial))%space%counts(stat=info, errmsg=message)
  if (info == 0) call table(of(isp))%space%matrix(small(kind, 0), a, table(of(itrial))%space, info, message)
end subroutine

subroutine igprbf(igeo, f, ipr, info)
  use igabem_table
  procedure(igabem_xy_function) :: f
  type(slot) :: new
  call new%problem%init_single_layer(table(of(igeo))%geometry, f=f, stat=info, errmsg=message)
  call keep(new, ipr, info)
end subroutine

subroutine igprbg(igeo, g, ipr, info)
  use igabem_table
  procedure(igabem_xy_function) :: g
  type(slot) :: new
  call new%problem%init_single_layer(table(of(igeo))%geometry, g=g, stat=info, errmsg=message)
  call keep(new, ipr, info)
end subroutine

subroutine iglapl(igeo, iside, ipr, info)
  use igabem_table
  type(slot) :: new
  call new%problem%init_laplace(table(of(igeo))%geometry, small(iside, 0), info, message)
  call keep(new, ipr, info)
end subroutine

subroutine igcond(ipr, kind, n, list, alpha, value, info)
  use igabem_table
  real(wp) :: alpha, value
  integer :: list(*)
  if (n == 0) call set_condition(table(of(ipr))%problem, kind, alpha=alpha, value=value, info=info)
  if (n /= 0) call set_condition(table(of(ipr))%problem, kind, list(:n), alpha, value, info)
end subroutine

subroutine igconf(ipr, kind, n, list, alpha, f, info)
  use igabem_table
  real(wp) :: alpha
  integer :: list(*)
  procedure(igabem_xy_function) :: f
  if (n == 0) call set_condition(table(of(ipr))%problem, kind, alpha=alpha, value=0.0_wp, info=info, f=f)
  if (n /= 0) call set_condition(table(of(ipr))%problem, kind, list(:n), alpha, 0.0_wp, info, f)
end subroutine

subroutine igassm(ipr, isp, method, isys, info)
  use igabem_table
  type(slot) :: new
  type(igabem_options) :: options
  call options%set(method=small(method, 0), stat=info, errmsg=message)
  if (info == 0) call new%system%init(table(of(ipr))%problem, table(of(isp))%space, options, info, message)
  call options%free()
  call keep(new, isys, info)
end subroutine

subroutine igmatr(isys, a, lda, ncol, info)
  use igabem_table
  real(wp) :: a(lda, ncol)
  call table(of(isys))%system%matrix(a, info, message)
end subroutine

subroutine igrhs(isys, nmax, b, info)
  use igabem_table
  real(wp) :: b(nmax)
  call table(of(isys))%system%rhs(b, info, message)
end subroutine

subroutine igmult(isys, n, x, y, info)
  use igabem_table
  real(wp) :: x(n), y(n)
  call table(of(isys))%system%apply(x, y, info, message)
end subroutine

subroutine igsolv(isys, isol, info)
  use igabem_table
  type(slot) :: new
  call table(of(isys))%system%solve(new%solution, info, message)
  call keep(new, isol, info)
end subroutine

subroutine igcoef(isys, n, x, isol, info)
  use igabem_table
  real(wp) :: x(n)
  type(slot) :: new
  call new%solution%init(table(of(isys))%system, x, info, message)
  call keep(new, isol, info)
end subroutine

! Estimates, marks and refines.
subroutine igrefi(isol, kind, theta, est, isp, info)
  use igabem_table
  real(wp) :: theta, est
  type(slot) :: new
  type(igabem_indicators) :: indicators
  type(igabem_marking) :: marking
  call indicators%init(table(of(isol))%solution, small(kind, 0), info, message)
  if (info == 0) call indicators%total(est, info, message)
  if (info == 0) call indicators%mark(theta, marking, info, message)
  if (info == 0) call table(of(isol))%solution%space(new%space, info, message)
  if (info == 0) call new%space%refine(marking, info, message)
  call indicators%free()
  call marking%free()
  call keep(new, isp, info)
end subroutine

subroutine igunif(isp, info)
  use igabem_table
  call table(of(isp))%space%refine(stat=info, errmsg=message)
end subroutine

subroutine igwene(ipr, info)
  use igabem_table
  if (is_problem(ipr, info)) call table(ipr)%options%want_energy(info, message)
end subroutine

subroutine igwflx(ipr, n, list, info)
  use igabem_table
  integer :: list(*)
  if (.not. is_problem(ipr, info)) return
  if (.not. is_count(n, info)) return
  if (n == 0) call table(ipr)%options%want_flux(stat=info, errmsg=message)
  if (n /= 0) call table(ipr)%options%want_flux(list(:n), info, message)
end subroutine

subroutine igwpot(ipr, n, xy, info)
  use igabem_table
  real(wp) :: xy(2, n)
  if (.not. is_problem(ipr, info)) return
  if (is_count(n, info)) call table(ipr)%options%want_potential(xy, info, message)
end subroutine

subroutine igwclr(ipr, info)
  use igabem_table
  if (is_problem(ipr, info)) call table(ipr)%options%clear_wanted(info, message)
end subroutine

subroutine igadap(ipr, tol, isol, info)
  use igabem_table
  real(wp) :: tol
  type(slot) :: new
  associate (own => table(of(ipr)))
    if (is_problem(ipr, info)) call own%options%set(tolerance=tol, stat=info, errmsg=message)
    if (info == 0) call own%problem%adapt(new%solution, options=own%options, stat=info, errmsg=message)
  end associate
  call keep(new, isol, info)
end subroutine

subroutine igcapm(igeo, iside, ncurve, list, tol, c, ldc, ncond, info)
  use igabem_table
  real(wp) :: tol, c(ldc, ncond)
  integer :: list(ncurve)
  type(igabem_options) :: options
  call options%set(tolerance=tol, stat=info, errmsg=message)
  if (info == 0) call table(of(igeo))%geometry%capacitance_matrix(small(iside, 0), list, c(:min(ldc, ncond), :), &
                                                                  options, info, message)
  call options%free()
end subroutine

subroutine igesti(isol, est, scale, info)
  use igabem_table
  real(wp) :: est, scale
  call table(of(isol))%solution%estimate(est, scale, info, message)
end subroutine

subroutine igwerr(isol, nmax, errors, n, info)
  use igabem_table
  real(wp) :: errors(nmax)
  real(wp), allocatable :: own(:)
  n = -1
  call table(of(isol))%solution%wanted_errors(own, info, message)
  if (info /= 0) return
  n = size(own)
  if (has_room(nmax, n, info)) errors(:n) = own
end subroutine

subroutine igener(isol, energy, info)
  use igabem_table
  real(wp) :: energy
  call table(of(isol))%solution%energy(energy, info, message)
end subroutine

subroutine igflux(isol, n, list, total, info)
  use igabem_table
  real(wp) :: total
  integer :: list(*)
  if (n == 0) call table(of(isol))%solution%flux(total=total, stat=info, errmsg=message)
  if (n /= 0) call table(of(isol))%solution%flux(list(:n), total, info, message)
end subroutine

subroutine igbval(isol, icurve, n, t, u, flux, info)
  use igabem_table
  real(wp) :: t(n), u(n), flux(n)
  call table(of(isol))%solution%boundary(icurve, t, u, flux, stat=info, errmsg=message)
end subroutine

subroutine igpot(isol, n, xy, u, grad, info)
  use igabem_table
  real(wp) :: xy(2, n), u(n), grad(2, n)
  call table(of(isol))%solution%potential(xy, u, grad, info, message)
end subroutine

subroutine igsvg(isol, path, info)
  use igabem_table
  character(*) :: path
  call table(of(isol))%solution%write_svg(path, info, message)
end subroutine

subroutine ignreg(igeo, n, info)
  use igabem_table
  call table(of(igeo))%geometry%region_count(n, info, message)
end subroutine

subroutine igregn(igeo, ireg, area, xy, info)
  use igabem_table
  real(wp) :: area, xy(2)
  call table(of(igeo))%geometry%region(ireg, area, xy, info, message)
end subroutine

subroutine igregp(igeo, x, y, ireg, info)
  use igabem_table
  real(wp) :: x, y
  call table(of(igeo))%geometry%region_at([x, y], ireg, info, message)
end subroutine

subroutine igregl(igeo, layers, nmax, list, n, info)
  use igabem_table
  character(*) :: layers
  integer :: list(nmax)
  integer, allocatable :: regions(:)
  call table(of(igeo))%geometry%layer_regions(layers, regions, info, message)
  call hand_over(regions, list, n, info)
end subroutine

subroutine igdiff(igeo, ipr, info)
  use igabem_table
  type(slot) :: new
  call new%problem%init_diffusion(table(of(igeo))%geometry, info, message)
  call keep(new, ipr, info)
end subroutine

subroutine igmate(ipr, n, list, value, info)
  use igabem_table
  real(wp) :: value
  integer :: list(*)
  if (.not. is_count(n, info)) return
  if (n == 0) call table(of(ipr))%problem%set_material(k=value, stat=info, errmsg=message)
  if (n /= 0) call table(of(ipr))%problem%set_material(list(:n), value, info, message)
end subroutine

subroutine iganis(ipr, n, list, xx, xy, yy, info)
  use igabem_table
  real(wp) :: xx, xy, yy
  integer :: list(*)
  if (.not. is_count(n, info)) return
  if (n == 0) call table(of(ipr))%problem%set_anisotropic(kxx=xx, kxy=xy, kyy=yy, stat=info, errmsg=message)
  if (n /= 0) call table(of(ipr))%problem%set_anisotropic(list(:n), xx, xy, yy, info, message)
end subroutine

subroutine igvoid(ipr, n, list, info)
  use igabem_table
  integer :: list(*)
  if (.not. is_count(n, info)) return
  if (n == 0) call table(of(ipr))%problem%set_void(stat=info, errmsg=message)
  if (n /= 0) call table(of(ipr))%problem%set_void(list(:n), info, message)
end subroutine

subroutine igsour(ipr, n, list, f, info)
  use igabem_table
  real(wp) :: f
  integer :: list(*)
  if (.not. is_count(n, info)) return
  if (n == 0) call table(of(ipr))%problem%set_source(f=f, stat=info, errmsg=message)
  if (n /= 0) call table(of(ipr))%problem%set_source(list(:n), f, info, message)
end subroutine

subroutine igpola(ipr, n, list, px, py, info)
  use igabem_table
  real(wp) :: px, py
  integer :: list(*)
  if (.not. is_count(n, info)) return
  if (n == 0) call table(of(ipr))%problem%set_polarisation(p=[px, py], stat=info, errmsg=message)
  if (n /= 0) call table(of(ipr))%problem%set_polarisation(list(:n), [px, py], info, message)
end subroutine

subroutine igcont(ipr, n, list, r, info)
  use igabem_table
  real(wp) :: r
  integer :: list(*)
  if (.not. is_count(n, info)) return
  if (n == 0) call table(of(ipr))%problem%set_contact(resistance=r, stat=info, errmsg=message)
  if (n /= 0) call table(of(ipr))%problem%set_contact(list(:n), r, info, message)
end subroutine

subroutine igappl(ipr, gx, gy, info)
  use igabem_table
  real(wp) :: gx, gy
  call table(of(ipr))%problem%set_applied_field([gx, gy], info, message)
end subroutine

subroutine igperi(ipr, n, list, npart, lpart, sign, step, info)
  use igabem_table
  real(wp) :: sign, step
  integer :: list(n), lpart(npart)
  call table(of(ipr))%problem%set_periodic(list, lpart, sign, step, info, message)
end subroutine

subroutine igcapp(ipr, ncurve, list, tol, c, ldc, ncond, info)
  use igabem_table
  real(wp) :: tol, c(ldc, ncond)
  integer :: list(ncurve)
  type(igabem_options) :: options
  call options%set(tolerance=tol, stat=info, errmsg=message)
  if (info == 0) call table(of(ipr))%problem%capacitance_matrix(list, c(:min(ldc, ncond), :), options, info, message)
  call options%free()
end subroutine

subroutine igrene(isol, n, list, energy, info)
  use igabem_table
  real(wp) :: energy
  integer :: list(*)
  if (.not. is_count(n, info)) return
  if (n == 0) call table(of(isol))%solution%region_energy(energy=energy, stat=info, errmsg=message)
  if (n /= 0) call table(of(isol))%solution%region_energy(list(:n), energy, info, message)
end subroutine

subroutine igrint(isol, n, list, total, info)
  use igabem_table
  real(wp) :: total
  integer :: list(*)
  if (.not. is_count(n, info)) return
  if (n == 0) call table(of(isol))%solution%region_integral(integral=total, stat=info, errmsg=message)
  if (n /= 0) call table(of(isol))%solution%region_integral(list(:n), total, info, message)
end subroutine

subroutine igacro(isol, n, list, total, info)
  use igabem_table
  real(wp) :: total
  integer :: list(n)
  if (is_count(n, info)) call table(of(isol))%solution%flux_across(list, total, info, message)
end subroutine

subroutine igforc(isol, n, list, force, torque, info)
  use igabem_table
  real(wp) :: force(2), torque
  integer :: list(*)
  if (.not. is_count(n, info)) return
  if (n == 0) call table(of(isol))%solution%force(force=force, torque=torque, stat=info, errmsg=message)
  if (n /= 0) call table(of(isol))%solution%force(list(:n), force, torque, info, message)
end subroutine

subroutine igpeak(isol, n, list, peak, xy, power, info)
  use igabem_table
  real(wp) :: peak, xy(2), power
  integer :: list(*)
  if (.not. is_count(n, info)) return
  if (n == 0) call table(of(isol))%solution%peak_field(peak=peak, xy=xy, exponent=power, stat=info, errmsg=message)
  if (n /= 0) call table(of(isol))%solution%peak_field(list(:n), peak, xy, power, info, message)
end subroutine

subroutine igctrl(igeo, icurve, nmax, xy, w, n, info)
  use igabem_table
  real(wp) :: xy(2, nmax), w(nmax)
  real(wp), allocatable :: points(:, :), weights(:)
  n = -1
  call table(of(igeo))%geometry%control_points(icurve, points, weights, info, message)
  if (info /= 0) return
  n = size(weights)
  if (.not. has_room(nmax, n, info)) return
  xy(:, :n) = points
  w(:n) = weights
end subroutine

subroutine iggrad(isol, nmax, grad, n, info)
  use igabem_table
  real(wp) :: grad(2, nmax)
  real(wp), allocatable :: own(:, :)
  n = -1
  call table(of(isol))%solution%energy_gradient(own, info, message)
  if (info /= 0) return
  n = size(own, 2)
  if (has_room(nmax, n, info)) grad(:, :n) = own
end subroutine

subroutine igtand(ipr, n, list, value, info)
  use igabem_table
  real(wp) :: value
  integer :: list(*)
  if (.not. is_count(n, info)) return
  if (n == 0) call table(of(ipr))%problem%set_loss_tangent(tangent=value, stat=info, errmsg=message)
  if (n /= 0) call table(of(ipr))%problem%set_loss_tangent(list(:n), value, info, message)
end subroutine

subroutine igrlgc(ipr, ncurve, list, ncond, sigma, unit, freq, tol, a, lda, info)
  use igabem_table
  real(wp) :: sigma(ncond), unit, freq, tol, a(lda, ncond - 1, 4)
  integer :: list(ncurve)
  real(wp), allocatable :: r(:, :), l(:, :), g(:, :), c(:, :)
  type(igabem_options) :: options
  type(igabem_line) :: line
  call options%set(tolerance=tol, stat=info, errmsg=message)
  if (info == 0) call line%init(table(of(ipr))%problem, list, sigma, unit, options, info, message)
  if (info == 0) call line%matrices(freq, r, l, g, c, info, message)
  call options%free()
  call line%free()
  if (info /= 0) return
  if (has_room(lda, ncond - 1, info)) a(:ncond - 1, :, :) = reshape([r, l, g, c], [ncond - 1, ncond - 1, 4])
end subroutine

subroutine igelas(igeo, model, ipr, info)
  use igabem_table
  type(slot) :: new
  call new%problem%init_elasticity(table(of(igeo))%geometry, small(model, 0), info, message)
  call keep(new, ipr, info)
end subroutine

subroutine igstok(igeo, ipr, info)
  use igabem_table
  type(slot) :: new
  call new%problem%init_stokes(table(of(igeo))%geometry, info, message)
  call keep(new, ipr, info)
end subroutine

subroutine igyoun(ipr, n, list, young, ratio, info)
  use igabem_table
  real(wp) :: young, ratio
  integer :: list(*)
  if (.not. is_count(n, info)) return
  if (n == 0) call table(of(ipr))%problem%set_elastic(young=young, poisson=ratio, stat=info, errmsg=message)
  if (n /= 0) call table(of(ipr))%problem%set_elastic(list(:n), young, ratio, info, message)
end subroutine

subroutine igvisc(ipr, n, list, value, info)
  use igabem_table
  real(wp) :: value
  integer :: list(*)
  if (.not. is_count(n, info)) return
  if (n == 0) call table(of(ipr))%problem%set_viscosity(viscosity=value, stat=info, errmsg=message)
  if (n /= 0) call table(of(ipr))%problem%set_viscosity(list(:n), value, info, message)
end subroutine

subroutine igbody(ipr, n, list, fx, fy, info)
  use igabem_table
  real(wp) :: fx, fy
  integer :: list(*)
  if (.not. is_count(n, info)) return
  if (n == 0) call table(of(ipr))%problem%set_body_force(force=[fx, fy], stat=info, errmsg=message)
  if (n /= 0) call table(of(ipr))%problem%set_body_force(list(:n), [fx, fy], info, message)
end subroutine

subroutine igremo(ipr, xx, yy, xy, info)
  use igabem_table
  real(wp) :: xx, yy, xy
  call table(of(ipr))%problem%set_remote_stress([xx, yy, xy], info, message)
end subroutine

subroutine igload(ipr, kind, n, list, x, y, info)
  use igabem_table
  real(wp) :: x, y
  integer :: list(*)
  if (.not. is_count(n, info)) return
  if (n == 0) call set_load(table(of(ipr))%problem, kind, value=[x, y], info=info)
  if (n /= 0) call set_load(table(of(ipr))%problem, kind, list(:n), [x, y], info)
end subroutine

subroutine igloaf(ipr, kind, n, list, f, info)
  use igabem_table
  integer :: list(*)
  procedure(igabem_xy_subroutine) :: f
  if (.not. is_count(n, info)) return
  if (n == 0) call set_load(table(of(ipr))%problem, kind, value=[0.0_wp, 0.0_wp], info=info, f=f)
  if (n /= 0) call set_load(table(of(ipr))%problem, kind, list(:n), [0.0_wp, 0.0_wp], info, f)
end subroutine

subroutine igpref(ipr, n, list, f, info)
  use igabem_table
  integer :: list(*)
  procedure(igabem_xy_function) :: f
  if (.not. is_count(n, info)) return
  if (n == 0) call table(of(ipr))%problem%set_pressure(f=f, stat=info, errmsg=message)
  if (n /= 0) call table(of(ipr))%problem%set_pressure(list(:n), f=f, stat=info, errmsg=message)
end subroutine

subroutine igdisp(isol, n, xy, u, stress, info)
  use igabem_table
  real(wp) :: xy(2, n), u(2, n), stress(3, n)
  if (is_count(n, info)) call table(of(isol))%solution%displacement(xy, u, stress, info, message)
end subroutine

subroutine igreac(isol, n, list, force, torque, info)
  use igabem_table
  real(wp) :: force(2), torque
  integer :: list(*)
  if (.not. is_count(n, info)) return
  if (n == 0) call table(of(isol))%solution%reaction(force=force, moment=torque, stat=info, errmsg=message)
  if (n /= 0) call table(of(isol))%solution%reaction(list(:n), force, torque, info, message)
end subroutine

subroutine igmise(isol, n, list, peak, xy, power, info)
  use igabem_table
  real(wp) :: peak, xy(2), power
  integer :: list(*)
  if (.not. is_count(n, info)) return
  if (n == 0) call table(of(isol))%solution%peak_stress(peak=peak, xy=xy, exponent=power, stat=info, errmsg=message)
  if (n /= 0) call table(of(isol))%solution%peak_stress(list(:n), peak, xy, power, info, message)
end subroutine

subroutine igsifs(isol, x, y, factor, info)
  use igabem_table
  real(wp) :: x, y, factor(2)
  call table(of(isol))%solution%intensity([x, y], factor, info, message)
end subroutine

subroutine igover(isol, depth, xy, info)
  use igabem_table
  real(wp) :: depth, xy(2)
  call table(of(isol))%solution%overlap(depth, xy, info, message)
end subroutine
