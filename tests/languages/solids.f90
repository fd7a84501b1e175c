! The Fortran layer's elasticity and Stokes flow: a crack in the plane, and a sheared fluid.
module shearing
  use igabem
  implicit none
contains
  function shear(point) result(velocity)
    type(igabem_point), intent(in) :: point
    double precision :: velocity(2)
    velocity = [point%xy(2), 0d0]
  end function

  subroutine expect(found, exact)
    double precision, intent(in) :: found(:), exact(:)
    if (all(abs(found - exact) < 1d-6)) return
    write (*, *) found, 'is not', exact
    error stop 1
  end subroutine
end module

program solids
  use shearing
  implicit none
  type(igabem_sketch) :: sketch
  type(igabem_geometry) :: geometry
  type(igabem_problem) :: problem
  type(igabem_solution) :: solution
  double precision, allocatable :: tips(:, :)
  double precision :: k(2), u(2, 1), stress(3, 1), pressure(1), value, middle(2, 1) = reshape([1d0, 0.5d0], [2, 1])
  integer :: stat

  call sketch%init()
  call sketch%add_line([-1d0, 0d0], [1d0, 0d0])
  call geometry%init(sketch)
  call problem%init_elasticity(geometry, IGABEM_PLANE_STRAIN)
  call problem%set_elastic([0], 1d0, 0d0)
  call problem%set_remote_stress([0d0, 0d0, 2d0])
  call problem%set_pressure([1], -1d0)
  call problem%adapt(solution)
  call solution%tips(tips)
  call solution%intensity(tips(:, 2), k)
  call solution%face_displacement(1, IGABEM_FACE_LEFT, [0.5d0], u)
  call solution%overlap(value)
  call expect([k/sqrt(acos(-1d0)), u(2, 1), value], [-1d0, 2d0, -2d0, 4d0])

  call sketch%init()
  call sketch%add_polyline(reshape([0d0, 0d0, 2d0, 0d0, 2d0, 1d0, 0d0, 1d0], [2, 4]), closed=.true.)
  call geometry%init(sketch)
  call problem%init_stokes(geometry)
  call problem%set_viscosity(viscosity=3d0)
  call problem%set_body_force(force=[0d0, 0d0])
  call problem%set_sliding([1])
  call problem%set_displacement(f_at=shear)
  call problem%set_traction([3], [3d0, -5d0])
  call problem%adapt(solution)
  call solution%displacement(middle, u, stress)
  call solution%pressure(middle, pressure)
  call solution%reaction([1], k, value)
  call expect([u, stress, pressure, k, value], [0.5d0, 0d0, -5d0, -5d0, 3d0, 5d0, -6d0, 10d0, 10d0])
  call solution%peak_stress(peak=value)
  call solution%displacement(middle, stress=u, stat=stat)
  call expect([value**2, dble(stat)], [27d0, dble(IGABEM_ERROR_ARGUMENT)])
end program
