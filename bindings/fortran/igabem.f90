! igabem for Fortran 2008. Compile this one file with the program's own flags, and `use igabem`.
! Licence: MIT or Apache-2.0. igabem.h says what each call means.
!
! Numbers of curves, components, nodes and functions count from 1, and 0 stands for none. Points are the columns
! of an array of shape (2, n). Every routine takes `stat` and `errmsg` as Fortran's own statements do.
include 'c_interface.inc'
include 'support.inc'

module igabem_handles
  use igabem_support
  implicit none
  private
  public :: igabem_library_version

  ! Making a handle again frees what it held. Assignment copies only the pointer, so free one of the copies.
  type, public, abstract :: igabem_handle
    type(c_ptr) :: handle = c_null_ptr
  contains
    procedure :: free
  end type

  type, public, extends(igabem_handle) :: igabem_context
  contains
    procedure :: init => context_init
  end type

  type, public, extends(igabem_handle) :: igabem_sketch
  contains
    procedure :: init => sketch_init, add_line => sketch_add_line, add_arc => sketch_add_arc
    procedure :: add_ellipse => sketch_add_ellipse, add_nurbs => sketch_add_nurbs
    procedure :: add_periodic => sketch_add_periodic, add_homogeneous => sketch_add_homogeneous
    procedure :: add_polyline => sketch_add_polyline, read_dxf => sketch_read_dxf
    procedure :: read_dxf_layers => sketch_read_dxf_layers, notices => sketch_notices
    procedure :: set_layer => sketch_set_layer, set_hatch_curves => sketch_set_hatch_curves
    procedure :: curve_count => sketch_curve_count, unit => sketch_unit, write_svg => sketch_write_svg
  end type

  type, public, extends(igabem_handle) :: igabem_geometry
  contains
    procedure :: init => geometry_init, counts => geometry_counts, measure => geometry_measure
    procedure :: curve => geometry_curve, evaluate => geometry_evaluate, nearest => geometry_nearest
    procedure :: component => geometry_component, layer_curves => geometry_layer_curves
    procedure :: curves_on_layers => geometry_curves_on_layers, regions_on_layers => geometry_regions_on_layers
    procedure :: repairs => geometry_repairs, write_svg => geometry_write_svg
    procedure :: logarithmic_capacity => geometry_logarithmic_capacity
    procedure :: capacitance_matrix => geometry_capacitance_matrix, init_arranged => geometry_init_arranged
    procedure :: region_count => geometry_region_count, region => geometry_region, region_at => geometry_region_at
    procedure :: regions_within => geometry_regions_within, layer_regions => geometry_layer_regions
    procedure :: edge_count => geometry_edge_count, edge => geometry_edge, flaws => geometry_flaws
    procedure :: control_points => geometry_control_points, knots => geometry_knots
  end type

  type, public, extends(igabem_handle) :: igabem_space
  contains
    procedure :: init => space_init, counts => space_counts, degree => space_degree, nodes => space_nodes
    procedure :: collocation_points => space_collocation_points, basis => space_basis, matrix => space_matrix
    procedure :: refine => space_refine
  end type

  type, public, extends(igabem_handle) :: igabem_marking
  contains
    procedure :: init => marking_init, nodes => marking_nodes
  end type

  type, public, extends(igabem_handle) :: igabem_indicators
    integer, private :: nodes = 0
  contains
    procedure :: init => indicators_init, total => indicators_total, values => indicators_values
    procedure :: mark => indicators_mark
  end type

  type, public, extends(igabem_handle) :: igabem_problem
  contains
    procedure :: init_laplace => problem_init_laplace, init_single_layer => problem_init_single_layer
    procedure :: set_dirichlet => problem_set_dirichlet, set_neumann => problem_set_neumann
    procedure :: set_robin => problem_set_robin, set_floating => problem_set_floating, adapt => problem_adapt
    procedure :: init_diffusion => problem_init_diffusion, set_material => problem_set_material
    procedure :: set_anisotropic => problem_set_anisotropic, set_void => problem_set_void
    procedure :: set_source => problem_set_source, set_polarisation => problem_set_polarisation
    procedure :: set_contact => problem_set_contact, set_applied_field => problem_set_applied_field
    procedure :: set_periodic => problem_set_periodic, capacitance_matrix => problem_capacitance_matrix
    procedure :: set_loss_tangent => problem_set_loss_tangent, init_elasticity => problem_init_elasticity
    procedure :: init_stokes => problem_init_stokes, set_elastic => problem_set_elastic
    procedure :: set_viscosity => problem_set_viscosity, set_body_force => problem_set_body_force
    procedure :: set_remote_stress => problem_set_remote_stress, set_displacement => problem_set_displacement
    procedure :: set_traction => problem_set_traction, set_pressure => problem_set_pressure
    procedure :: set_sliding => problem_set_sliding
  end type

  type, public, extends(igabem_handle) :: igabem_options
  contains
    procedure :: set => options_set, want_energy => options_want_energy, want_flux => options_want_flux
    procedure :: want_potential => options_want_potential, clear_wanted => options_clear_wanted
  end type

  type, public, extends(igabem_handle) :: igabem_system
  contains
    procedure :: init => system_init, size => system_size, matrix => system_matrix, rhs => system_rhs
    procedure :: apply => system_apply, solve => system_solve
  end type

  type, public, extends(igabem_handle) :: igabem_solution
  contains
    procedure :: init => solution_init, space => solution_space, counts => solution_counts
    procedure :: estimate => solution_estimate, history => solution_history, wanted_errors => solution_wanted_errors
    procedure :: coefficients => solution_coefficients, energy => solution_energy
    procedure :: energy_error => solution_energy_error, flux => solution_flux, boundary => solution_boundary
    procedure :: potential => solution_potential, write_svg => solution_write_svg
    procedure :: write_vtk => solution_write_vtk, flux_across => solution_flux_across
    procedure :: region_energy => solution_region_energy, region_integral => solution_region_integral
    procedure :: force => solution_force, peak_field => solution_peak_field, boundary_rule => solution_boundary_rule
    procedure :: energy_derivative => solution_energy_derivative, energy_gradient => solution_energy_gradient
    procedure :: displacement => solution_displacement, face_displacement => solution_face_displacement
    procedure :: pressure => solution_pressure, reaction => solution_reaction, peak_stress => solution_peak_stress
    procedure :: tips => solution_tips, intensity => solution_intensity, overlap => solution_overlap
  end type

  type, public, extends(igabem_handle) :: igabem_line
  contains
    procedure :: init => line_init, matrices => line_matrices, modes => line_modes, pair => line_pair
    procedure :: write_touchstone => line_write_touchstone
  end type

  ! Entities of one kind on one layer of a drawing that were skipped or doubted. The reason is an IGABEM_NOTICE_
  ! constant, and the message says it all in one line.
  type, public :: igabem_notice
    integer(c_int32_t) :: reason
    character(:), allocatable :: entity, layer
    integer :: count
    character(:), allocatable :: message
  end type

  ! A place where the drawing may not be what was meant. Its kind is an IGABEM_FLAW_ constant.
  type, public :: igabem_flaw
    integer(c_int32_t) :: kind
    integer :: curve
    real(wp) :: xy(2), width
  end type

  ! One change that healing made. Its kind is an IGABEM_REPAIR_ constant.
  type, public :: igabem_repair
    integer(c_int32_t) :: kind
    integer :: curve, other
    real(wp) :: xy(2), distance
  end type

contains

  function igabem_library_version() result(version)
    character(:), allocatable :: version
    call from_c(igabem_version(), version)
  end function

  subroutine free(self)
    class(igabem_handle), intent(inout) :: self
    select type (self)
    class is (igabem_context)
      call igabem_context_free(self%handle)
    class is (igabem_sketch)
      call igabem_sketch_free(self%handle)
    class is (igabem_geometry)
      call igabem_geometry_free(self%handle)
    class is (igabem_space)
      call igabem_space_free(self%handle)
    class is (igabem_marking)
      call igabem_marking_free(self%handle)
    class is (igabem_indicators)
      call igabem_indicators_free(self%handle)
    class is (igabem_problem)
      call igabem_problem_free(self%handle)
    class is (igabem_options)
      call igabem_options_free(self%handle)
    class is (igabem_system)
      call igabem_system_free(self%handle)
    class is (igabem_solution)
      call igabem_solution_free(self%handle)
    class is (igabem_line)
      call igabem_line_free(self%handle)
    end select
    self%handle = c_null_ptr
  end subroutine

  subroutine adopt(self, new)
    class(igabem_handle), intent(inout) :: self
    type(c_ptr), intent(in) :: new
    call self%free()
    self%handle = new
  end subroutine

  include 'geometry.inc'
  include 'space.inc'
  include 'problem.inc'
  include 'solution.inc'
  include 'materials.inc'
  include 'answers.inc'
  include 'elasticity.inc'
end module

! The handles, with the constants and the functions of the C interface.
module igabem
  use igabem_c
  use igabem_handles
  use igabem_support, only: igabem_point, igabem_report, igabem_xy_function, igabem_point_function, &
                            igabem_monitor_function, igabem_vector_function, igabem_xy_subroutine
  implicit none
end module
