! The Fortran layer's forces, peaks, derivatives and lines, on a coaxial cable of radii 1 and e.
module motions
  use igabem
  implicit none
contains
  function swell(point) result(velocity)
    type(igabem_point), intent(in) :: point
    double precision :: velocity(2)
    velocity = point%xy*(point%curve - 1)
  end function
end module

program answers
  use motions
  implicit none
  double precision, parameter :: turn = 6.283185307179586d0
  type(igabem_sketch) :: sketch
  type(igabem_geometry) :: geometry
  type(igabem_problem) :: problem
  type(igabem_options) :: options
  type(igabem_solution) :: solution
  type(igabem_line) :: line
  double precision, allocatable :: xy(:, :), gradient(:, :), weights(:), flux(:), knots(:), g(:, :), c(:, :), modes(:)
  double precision :: value, exponent, force(2)
  integer :: ring, degree, stat

  call sketch%init()
  call sketch%add_arc([0d0, 0d0], exp(1d0), 0d0, turn)
  call sketch%add_arc([0d0, 0d0], 1d0, 0d0, turn)
  call geometry%init(sketch)
  call geometry%region_at([2d0, 0d0], ring)
  call problem%init_diffusion(geometry)
  call problem%set_material([ring], 4d0)
  call problem%set_loss_tangent(tangent=0.5d0)
  call problem%set_dirichlet([1], 0d0)
  call problem%set_dirichlet([2], 1d0)
  call options%set(tolerance=1d-9)
  call problem%adapt(solution, options=options)

  call solution%energy_derivative(swell, value)
  call expect(value, 4*turn)
  call solution%energy_gradient(gradient)
  call geometry%control_points(2, xy)
  call expect(sum(xy*gradient(:, 10:)), 4*turn)
  call geometry%knots(2, degree, knots)
  if (degree /= 2 .or. size(knots) /= 12) error stop 'knots'
  call solution%boundary_rule([2], weights=weights, flux=flux)
  call expect(sum(weights*flux), 4*turn)
  call solution%force([3 - ring], force, value)
  call expect(norm2(force) + abs(value), 0d0)
  call solution%peak_field(peak=value, exponent=exponent)
  call expect(value + exponent, 2d0)

  call line%init(problem, [1, 2], [1d7, 1d7], 1d-3)
  call line%matrices(1/turn, g=g, c=c)
  call expect(g(1, 1)/c(1, 1), 0.5d0)
  call line%modes(modes)
  call expect(modes(1), 4d0)
  call line%write_touchstone('answers_f90.s2p', 1d0, [1d9])
  call line%pair(1, 2, stat=stat)
  if (stat /= IGABEM_ERROR_ARGUMENT) error stop 'pair'
  call line%free()

contains

  subroutine expect(found, exact)
    double precision, intent(in) :: found, exact
    if (abs(found - exact) < 1d-7) return
    print *, found, 'is not', exact
    error stop 1
  end subroutine
end program
