"""
2D problems of potentials, elasticity and slow flow, directly on NURBS curves, by adaptive isogeometric boundary elements.

Numbers of curves, components and nodes count from 1, and 0 stands for none. A point is a pair, and many points are
a vector of pairs or the columns of a 2×n matrix. `Igabem.Raw` has the C interface as it is.
"""
module Igabem

using Libdl: dlopen, dlsym
using LinearAlgebra: LinearAlgebra

export Context, Sketch, Geometry, Space, Problem, System, Solution, Indicators, Marking, BoundaryPoint, IgabemError,
    add_line!, add_arc!, add_circle!, add_ellipse!, add_nurbs!, add_periodic!, add_homogeneous!, add_polyline!,
    read_dxf!, drawing_unit, drawing_notices, curve_count, counts, measure, curve_info, evaluate, nearest, component,
    layer_curves, repairs, degree, nodes, collocation_points, basis, operator_matrix, refine, laplace, single_layer,
    dirichlet!, neumann!, robin!, floating!, assemble, rhs, solve, estimate, total, adapt, solution_size,
    history, coefficients, energy, energy_error, flux, boundary, face, potential, gradient, logarithmic_capacity,
    capacitance_matrix, wanted_errors, write_svg, write_vtk, arrange, region_count, region_info, region_at,
    regions_within, layer_regions, edge_count, edge_info, diffusion, material!, void!, source!, polarisation!, contact!,
    applied_field!, periodic!, region_energy, region_integral, flux_across, layer!, hatch_curves!, flaws,
    force, peak_field, energy_derivative, energy_gradient, boundary_rule, control_points, loss_tangent!,
    TransmissionLine, line_matrices, line_modes, line_pair, write_touchstone, elasticity, stokes, elastic!, viscosity!,
    body_force!, remote_stress!, displacement!, traction!, pressure!, sliding!, displacement, stress, pressure,
    face_displacement, reaction, peak_stress, tips, intensity, overlap

include(joinpath("..", "deps", "Source.jl"))

const RECORD = joinpath(dirname(@__DIR__), "deps", "library.txt")
isfile(RECORD) || error("Igabem is not built: run `import Pkg; Pkg.build(\"Igabem\")`")

"The open library. It is chosen at each start, since one precompiled package may serve several revisions."
const LIBRARY = Ref(C_NULL)

function __init__()::Nothing
    LIBRARY[] = dlopen(Source.current(read(RECORD, String)))
    nothing
end

"The address of one of the library's functions."
address(name::Symbol)::Ptr{Cvoid} = dlsym(LIBRARY[], name)

"Owns a handle of the C interface, in its field `pointer`, and the callbacks that this may run, in `kept`."
abstract type Handle end

include("raw.jl")
include("support.jl")
include("geometry.jl")
include("space.jl")
include("problem.jl")
include("solution.jl")
include("materials.jl")
include("answers.jl")
include("elasticity.jl")

"The version of the library."
version()::VersionNumber = VersionNumber(unsafe_string(Raw.igabem_version()))

end
