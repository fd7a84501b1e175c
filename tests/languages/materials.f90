! The Fortran layer on two materials in series, with a contact between them. Their resistance is 1 + 1/2 + 1/3.
program materials
  use igabem
  implicit none
  double precision, parameter :: flux = 6d0/11
  type(igabem_sketch) :: sketch
  type(igabem_geometry) :: geometry
  type(igabem_problem) :: problem
  type(igabem_solution) :: solution
  type(igabem_flaw), allocatable :: flaws(:)
  integer, allocatable :: list(:)
  double precision, allocatable :: ranges(:, :)
  double precision :: value, point(2), matrix(1, 1)
  integer :: left, right, n, sides(2), stat

  call sketch%init()
  call sketch%add_polyline(reshape([0d0, 0d0, 2d0, 0d0, 2d0, 1d0, 0d0, 1d0], [2, 4]), .true.)
  call sketch%add_line([1d0, 0d0], [1d0, 1d0])
  call geometry%init_arranged(sketch)
  call geometry%region_count(n)
  call geometry%regions_within([1, 2, 3, 4], list)
  if (n /= 3 .or. any(list /= [1, 2])) error stop 'regions'
  call geometry%region_at([0.5d0, 0.5d0], left)
  call geometry%region(3 - left, value, point)
  call geometry%region_at(point, right)
  call expect(value, 1d0)
  call geometry%edge_count(n)
  call geometry%edge(n, sides, list, ranges)
  if (any(sides /= [left, right]) .or. any(list /= [5])) error stop 'edge'
  call expect(ranges(2, 1), 1d0)
  call geometry%layer_regions('core', list, stat)
  if (stat /= IGABEM_ERROR_ARGUMENT) error stop 'layer'

  call problem%init_diffusion(geometry)
  call problem%set_material([0, left], 1d0)
  call problem%set_void([0])
  call problem%set_anisotropic([right], 3d0, 0d0, 5d0)
  call problem%set_applied_field([0d0, 0d0])
  call problem%set_contact([5], 0.5d0)
  call problem%set_periodic([1], [3])
  call problem%set_dirichlet([4], 0d0)
  call problem%set_dirichlet([2], 1d0)
  call problem%adapt(solution)
  call solution%flux_across([5], value)
  call expect(value, flux)
  call solution%region_energy([left], value)
  call expect(value, flux**2)
  call solution%region_integral([left], value)
  call expect(value, flux/2)
  call problem%capacitance_matrix([0, 1, 0, 0, 0], matrix)
  call expect(matrix(1, 1), flux)
  call problem%set_source(f=1d0)
  call problem%set_polarisation([left], [1d0, 0d0])
  call problem%adapt(solution)
  call solution%flux(total=value)
  call expect(value, -2d0)

  call sketch%set_hatch_curves(.true.)
  call sketch%set_layer('stub')
  call sketch%add_line([0d0, 0.5d0], [0.75d0, 0.5d0])
  call geometry%init_arranged(sketch)
  call geometry%layer_curves('stub', list)
  call geometry%flaws(flaws)
  if (any(list /= flaws%curve) .or. flaws(1)%kind /= IGABEM_FLAW_LOOSE_END) error stop 'flaws'
  call expect(flaws(1)%width, 0.25d0)

contains

  subroutine expect(found, exact)
    double precision, intent(in) :: found, exact
    if (abs(found - exact) < 1d-8) return
    print *, found, 'is not', exact
    error stop 1
  end subroutine
end program
