! Prints what twin.c does.
module pacman_data
  use igabem
  implicit none
contains
  real(c_double) function g(x, y)
    real(c_double), intent(in) :: x, y
    g = hypot(x, y)**(4d0/7)*cos(4d0/7*atan2(y, x))
  end function
end module

program twin
  use pacman_data
  implicit none
  real(c_double), parameter :: half = 7*acos(-1d0)/32, square(2, 4) = reshape([-1, -1, 1, -1, 1, 1, -1, 1], [2, 4])
  integer, parameter :: halves(13) = [0, 1, 2, 3, 4, 4, 0, -4, -4, -3, -2, -1, 0]
  real(c_double) :: xy(2, 13), weights(13), radii(13), energy, estimate, c(2, 2)
  type(igabem_sketch) :: sketch
  type(igabem_geometry) :: geometry
  type(igabem_problem) :: problem
  type(igabem_space) :: space
  type(igabem_system) :: system
  type(igabem_solution) :: solution
  type(igabem_indicators) :: indicators
  type(igabem_marking) :: marking
  type(igabem_options) :: options
  character(200) :: message
  integer :: step, n, stat

  weights = merge(1d0, cos(half), mod(halves, 2) == 0)
  radii = 0.1d0/weights
  radii(6:8) = [0.05d0, 0d0, 0.05d0]
  xy(1, :) = radii*cos(halves*half)
  xy(2, :) = radii*sin(halves*half)
  call sketch%init()
  call sketch%add_nurbs(2, xy, [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6, 6]/6d0, weights)
  call geometry%init(sketch)
  call problem%init_single_layer(geometry, g=g)
  call space%init(geometry)
  do step = 1, 8
    call system%init(problem, space)
    call system%size(n)
    call system%solve(solution)
    call solution%energy(energy)
    call indicators%init(solution)
    call indicators%total(estimate)
    call indicators%mark(0.75d0, marking)
    call space%refine(marking)
    print *, n, energy, estimate
  end do

  call sketch%init()
  call sketch%add_polyline(square, closed=.true.)
  call sketch%add_polyline(square/2, closed=.true.)
  call geometry%init(sketch)
  call options%set(tolerance=1d-8)
  call geometry%capacitance_matrix(IGABEM_INTERIOR, [1, 1, 1, 1, 2, 2, 2, 2], c, options)
  print *, c(1, 1)

  call sketch%add_line([0d0, 0d0], [0.75d0, 0d0])
  call geometry%init(sketch, stat=stat, errmsg=message)
  print '(i0, /, a)', stat, trim(message)
end program
