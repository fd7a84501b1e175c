! The Fortran layer, on a ring between radii 1 and 2 and on a crack.
module checks
  use igabem
  implicit none
  real(c_double), parameter :: pi = acos(-1d0)
  type(igabem_sketch) :: sketch
  type(igabem_geometry) :: geometry
  type(igabem_problem) :: problem
  type(igabem_solution) :: solution
  type(igabem_options) :: options
  character(200) :: message
  integer :: stat
contains
  subroutine near(what, values, expected, tolerance)
    character(*), intent(in) :: what
    real(c_double), intent(in) :: values(:), expected(:), tolerance
    if (size(values) == size(expected)) then
      if (all(abs(values - expected) <= tolerance)) return
    end if
    print *, what, values, ' are not ', expected
    error stop 1
  end subroutine

  subroutine same(what, values, expected)
    character(*), intent(in) :: what
    integer, intent(in) :: values(:), expected(:)
    call near(what, real(values, c_double), real(expected, c_double), 0d0)
  end subroutine

  real(c_double) function inward(x, y)
    real(c_double), intent(in) :: x, y
    inward = -x/hypot(x, y)
  end function

  real(c_double) function robin(point)
    type(igabem_point), intent(in) :: point
    robin = point%normal(1) + point%anchor(1) + point%offset(1) - 5
  end function

  real(c_double) function charge(point)
    type(igabem_point), intent(in) :: point
    charge = merge(-0.5d0/log(2d0), 0d0, point%curve == 1)
  end function

  real(c_double) function one(x, y)
    real(c_double), intent(in) :: x, y
    one = 1 + 0*x*y
  end function

  logical function before_the_first_step(report)
    type(igabem_report), intent(in) :: report
    before_the_first_step = report%step == 0
  end function

  subroutine drawings_are_read()
    character(:), allocatable :: layer
    integer, allocatable :: curves(:)
    type(igabem_notice), allocatable :: notices(:)
    real(c_double) :: length
    integer :: unit, n, code
    open (newunit=unit, status='replace', file='layer_f90.dxf')
    write (unit, '(a)') '0', 'SECTION', '2', 'ENTITIES', '0', 'CIRCLE', '8', 'Rim', '10', '0', '20', '0', '40', '9', &
      '0', 'RAY', '8', 'Rim', '0', 'ENDSEC', '0', 'EOF'
    close (unit)
    call sketch%init()
    call sketch%add_periodic(1, reshape([0d0, 0d0, 1d0, 0d0, 0d0, 1d0], [2, 3]), [0d0, 1d0, 2d0, 3d0])
    call sketch%add_homogeneous(1, reshape([4d0, 4d0, 2d0, 3d0, 2d0, 1d0], [3, 2]), [0d0, 1d0])
    call sketch%read_dxf('layer_f90.dxf   ', layers='rim')
    call sketch%curve_count(n)
    call sketch%unit(code)
    call geometry%init(sketch)
    call geometry%layer_curves('RIM', curves)
    call geometry%curve(3, layer=layer)
    call geometry%measure(length)
    call same('drawing', [n, code, curves, index(layer, 'Rim'), len(layer)], [3, 0, 3, 1, 3])
    call near('length', [length], [3 + sqrt(2d0) + 18*pi], 1d-12)
    call sketch%notices(notices)
    call same('notices', [size(notices), int(notices(1)%reason), notices(1)%count], [1, int(IGABEM_NOTICE_UNBOUNDED), 1])
    call same('texts', [index(notices(1)%entity//notices(1)%layer//notices(1)%message, 'RAYRim1 RAY on')], [1])
    call sketch%read_dxf_layers('layer_f90.dxf', ['rim,rim'], stat)
    call sketch%read_dxf_layers('layer_f90.dxf', ['rim ', ' RIM'])
    call sketch%curve_count(n)
    call geometry%curves_on_layers(['rim ', ' RIM'], curves)
    call same('names', [stat, n, curves], [int(IGABEM_ERROR_ARGUMENT), 4, 3])
    call sketch%write_svg('no/such.svg', stat=stat)
    call sketch%add_polyline(reshape([0d0, 1d0, 2d0], [3, 1]), .false., stat=n)
    call same('failures', [stat, n], int([IGABEM_ERROR_FILE, IGABEM_ERROR_ARGUMENT]))
  end subroutine

  subroutine curves_are_found()
    type(igabem_context) :: context
    type(igabem_repair), allocatable :: repairs(:)
    integer, allocatable :: curves(:)
    real(c_double) :: area, bounds(4), centroid(2), normal(2, 1), distance, capacity
    integer :: n, closed, dropped, parent, nearest
    call context%init(threads=2)
    call sketch%init()
    call sketch%add_arc([0d0, 0d0], 2d0)
    call sketch%add_ellipse([0d0, 0d0], [1d0, 0d0], 1d0)
    call sketch%add_arc([0d0, 0d0], 2d0)
    call geometry%init(sketch, context=context)
    call context%free()
    call geometry%counts(n, closed)
    call geometry%curve(3, dropped)
    call geometry%component(2, curves, parent=parent)
    call geometry%nearest([0d0, 1.2d0], nearest, distance=distance)
    call geometry%repairs(repairs)
    call same('numbers', [n, closed, dropped, curves, parent, nearest, repairs%curve], [3, 2, 0, 2, 1, 2, 3])
    call geometry%measure(area=area, bounds=bounds, centroid=centroid)
    call geometry%evaluate(2, [0.25d0], normal=normal)
    call geometry%logarithmic_capacity(capacity)
    call near('measures', [area, bounds(4), centroid(1), normal(2, 1), distance, capacity], &
              [3*pi, 2d0, 0d0, -1d0, 0.2d0, 2d0], 1d-12)
  end subroutine

  subroutine the_steps_are_calls_of_their_own()
    type(igabem_space) :: space
    type(igabem_system) :: system
    type(igabem_indicators) :: indicators
    type(igabem_marking) :: marking
    real(c_double) :: a(17, 16), v(16, 16), b(16), x(16), y(16), error
    real(c_double), allocatable :: parameters(:), values(:), per_node(:)
    integer, allocatable :: curves(:), functions(:), marked(:)
    integer :: elements
    call space%init(geometry, IGABEM_SPACE_DISCONTINUOUS, 0)
    call space%refine()
    call problem%init_single_layer(geometry, f=one)
    call system%init(problem, space)
    call system%solve(solution)
    call solution%coefficients(x)
    call system%matrix(a)
    call system%rhs(b)
    call system%apply(x, y)
    call space%matrix(IGABEM_OPERATOR_SINGLE_LAYER, v)
    call near('system', [y, matmul(a(:16, :), x), matmul(v, x)], [b, b, b], 1d-12)
    call solution%init(system, x)
    call solution%energy_error(charge, error)
    call indicators%init(solution, IGABEM_ESTIMATOR_FAERMANN)
    call indicators%values(per_node)
    call space%nodes(curve=curves)
    call space%collocation_points(parameters=parameters)
    call space%basis(2, 0d0, functions, values)
    call marking%init(space, [2, 1])
    call marking%nodes(marked)
    call space%refine(marking)
    call space%counts(elements=elements)
    call same('space', [size(per_node), curves(9), functions, marked, elements], [16, 2, 9, 1, 2, 17])
    call near('values', [error, parameters(1), values], [0d0, 0.0625d0, 1d0], 1d-8)
    call space%free()
    call system%free()
    call indicators%free()
    call marking%free()
  end subroutine

  ! Between the circles u is 1 - log2 r.
  subroutine answers_are_wanted()
    real(c_double), parameter :: xy(2, 2) = reshape([1.5d0, 0d0, 0d0, 1.2d0], [2, 2]), capacitance = 2*pi/log(2d0)
    real(c_double), allocatable :: errors(:)
    real(c_double) :: u(2), flux, energy
    integer :: misshapen
    call problem%init_laplace(geometry)
    call problem%set_dirichlet([1], 0d0)
    call problem%set_dirichlet([2], 1d0)
    call options%want_energy()
    call options%want_flux([2])
    call options%want_flux()
    call options%want_potential(xy)
    call options%want_potential(reshape(xy, [1, 4]), stat=misshapen)
    call problem%adapt(solution, options=options)
    call solution%wanted_errors(errors)
    call solution%energy(energy)
    call solution%flux([2], flux)
    call solution%potential(xy, u)
    call near('errors', errors, [0d0, 0d0, 0d0, 0d0, 0d0], 1d-6*capacitance)
    call near('energy', [energy], [capacitance], 1d-6*capacitance)
    call near('others', [flux, u], [capacitance, 1 - log([1.5d0, 1.2d0])/log(2d0)], 1d-6*sqrt(capacitance))
    call options%want_flux([4])
    call problem%adapt(solution, options=options, stat=stat)
    call options%clear_wanted()
    call problem%adapt(solution, options=options)
    call solution%wanted_errors(errors)
    call same('refused', [misshapen, stat], int([IGABEM_ERROR_ARGUMENT, IGABEM_ERROR_ARGUMENT]))
    call same('cleared', [size(errors)], [0])
  end subroutine

  subroutine functions_are_data()
    real(c_double) :: u(3), gradient(2, 2), flux, energy, estimate, scale
    integer, allocatable :: unknowns(:)
    integer :: none(0), steps
    call problem%init_laplace(geometry)
    call problem%set_robin(alpha=1d0, value=5d0, f_at=robin)
    call problem%set_dirichlet(none, 99d0)
    call problem%set_neumann([2], f=inward)
    call options%set(tolerance=1d-11)
    call problem%adapt(solution, options=options)
    ! A section with a stride.
    call solution%potential(reshape([1.5d0, 0d0, 0d0, 1.5d0], [2, 2]), u(1:3:2), gradient)
    call solution%boundary(1, [0d0], u(2:2))
    call solution%flux([1, 2], flux)
    call solution%energy(energy)
    call solution%estimate(estimate, scale)
    call near('ring', [u, gradient(1, 2), flux, energy, estimate, scale**2], &
              [1.5d0, 2d0, 0d0, 1d0, 0d0, 3*pi, 0d0, 3*pi], 1d-10)
    call solution%write_vtk('layer_f90.vtu', 10)

    call problem%set_floating([2])
    call options%set(monitor=before_the_first_step, theta=0.5d0, max_unknowns=1000, solver=IGABEM_SOLVER_DENSE)
    call problem%set_dirichlet([1], f=inward)
    call problem%adapt(solution, options=options, stat=stat, errmsg=message)
    call solution%history(unknowns)
    call solution%counts(steps=steps)
    call same('cancelled', [stat, steps, size(unknowns), index(message, 'the monitor')], [int(IGABEM_ERROR_CANCELLED), 1, 1, 1])

    call sketch%init()
    call sketch%add_line([-1d0, 0d0], [1d0, 0d0])
    call geometry%init(sketch)
    call problem%init_laplace(geometry, IGABEM_EXTERIOR)
    call problem%set_neumann(value=1d0)
    call options%free()
    call options%set(tolerance=1d-3)
    call problem%adapt(solution, options=options)
    call solution%boundary(1, [0.5d0], u(1:1), face=IGABEM_FACE_LEFT)
    call near('crack', u(1:1), [1d0], 1d-3)
  end subroutine
end module

program layer
  use checks
  call drawings_are_read()
  call curves_are_found()
  call the_steps_are_calls_of_their_own()
  call answers_are_wanted()
  call functions_are_data()
  call sketch%free()
  call geometry%free()
  call problem%free()
  call solution%free()
  call options%free()
end program
