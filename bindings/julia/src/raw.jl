# Generated from igabem.h by scripts/regenerate; do not edit.

"The C interface as it is."
module Raw

import ..Handle, ..address

const Opaque = Union{Ptr{Cvoid},Handle}
const Text = Union{Ptr{Cvoid},AbstractString}
const Texts = Union{Ptr{Cvoid},Vector{String}}
const Buffer{T} = Union{Ptr{Cvoid},Ref{T},Array{T}}

const IGABEM_PLANE_STRAIN = Int32(0)
const IGABEM_PLANE_STRESS = Int32(1)
const IGABEM_REPAIR_JOINED = Int32(0)
const IGABEM_REPAIR_DUPLICATE = Int32(1)
const IGABEM_REPAIR_ZERO_LENGTH = Int32(2)
const IGABEM_NOTICE_HIDDEN = Int32(0)
const IGABEM_NOTICE_PAPER_SPACE = Int32(1)
const IGABEM_NOTICE_FILLED = Int32(2)
const IGABEM_NOTICE_UNBOUNDED = Int32(3)
const IGABEM_NOTICE_TEXT_FRAME = Int32(4)
const IGABEM_NOTICE_EXTERNAL = Int32(5)
const IGABEM_NOTICE_EMPTY = Int32(6)
const IGABEM_NOTICE_WIDTH = Int32(7)
const IGABEM_NOTICE_NEGATIVE_RADIUS = Int32(8)
const IGABEM_NOTICE_REBUILT = Int32(9)
const IGABEM_NOTICE_CLOSED = Int32(10)
const IGABEM_NOTICE_LEFT_OPEN = Int32(11)
const IGABEM_NOTICE_LINE_BREAK = Int32(12)
const IGABEM_NOTICE_DECIMAL_COMMA = Int32(13)
const IGABEM_NOTICE_NO_END_MARK = Int32(14)
const IGABEM_TEXT_MESSAGE = Int32(0)
const IGABEM_TEXT_ENTITY = Int32(1)
const IGABEM_TEXT_LAYER = Int32(2)
const IGABEM_METHOD_GALERKIN = Int32(0)
const IGABEM_METHOD_COLLOCATION = Int32(1)
const IGABEM_ESTIMATOR_RESIDUAL = Int32(0)
const IGABEM_ESTIMATOR_FAERMANN = Int32(1)
const IGABEM_SOLVER_AUTO = Int32(0)
const IGABEM_SOLVER_DENSE = Int32(1)
const IGABEM_SOLVER_FAST = Int32(2)
const IGABEM_INTERIOR = Int32(0)
const IGABEM_EXTERIOR = Int32(1)
const IGABEM_FLAW_LOOSE_END = Int32(0)
const IGABEM_FLAW_SLIVER = Int32(1)
const IGABEM_FACE_RIGHT = Int32(0)
const IGABEM_FACE_LEFT = Int32(1)
const IGABEM_SPACE_NURBS = Int32(0)
const IGABEM_SPACE_DISCONTINUOUS = Int32(1)
const IGABEM_OPERATOR_SINGLE_LAYER = Int32(0)
const IGABEM_OPERATOR_DOUBLE_LAYER = Int32(1)
const IGABEM_OPERATOR_HYPERSINGULAR = Int32(2)
const IGABEM_OPERATOR_MASS = Int32(3)
const IGABEM_OK = Int32(0)
const IGABEM_ERROR_ARGUMENT = Int32(1)
const IGABEM_ERROR_GEOMETRY = Int32(2)
const IGABEM_ERROR_PROBLEM = Int32(3)
const IGABEM_ERROR_CALLBACK = Int32(4)
const IGABEM_ERROR_LIMIT = Int32(5)
const IGABEM_ERROR_FILE = Int32(6)
const IGABEM_ERROR_CANCELLED = Int32(7)
const IGABEM_ERROR_TOLERANCE = Int32(8)
const IGABEM_ERROR_INTERNAL = Int32(9)

struct igabem_points
    count::Int64
    xy::Ptr{Float64}
    normal::Ptr{Float64}
    anchor::Ptr{Float64}
    offset::Ptr{Float64}
    parameter::Ptr{Float64}
    curve::Ptr{Int64}
end

struct igabem_progress
    step::Int64
    stage::Cstring
    fraction::Float64
    unknowns::Int64
    elements::Int64
    iterations::Int64
    estimate::Float64
    size::Float64
    energy::Float64
    extrapolated_energy::Float64
end

igabem_solution_force(solution::Opaque, count::Integer, regions::Buffer{Int64}, force::Buffer{Float64},
        torque::Buffer{Float64}) =
    @ccall $(address(:igabem_solution_force))(solution::Ptr{Cvoid}, count::Int64, regions::Ptr{Int64},
        force::Ptr{Float64}, torque::Ptr{Float64})::Int32

igabem_solution_peak_field(solution::Opaque, count::Integer, regions::Buffer{Int64},
        peak::Buffer{Float64}, xy::Buffer{Float64}) =
    @ccall $(address(:igabem_solution_peak_field))(solution::Ptr{Cvoid}, count::Int64,
        regions::Ptr{Int64}, peak::Ptr{Float64}, xy::Ptr{Float64})::Int32

igabem_solution_peak_exponent(solution::Opaque, count::Integer, regions::Buffer{Int64},
        exponent::Buffer{Float64}) =
    @ccall $(address(:igabem_solution_peak_exponent))(solution::Ptr{Cvoid}, count::Int64,
        regions::Ptr{Int64}, exponent::Ptr{Float64})::Int32

igabem_solution_energy_derivative(solution::Opaque, velocity::Opaque, user::Opaque,
        derivative::Buffer{Float64}) =
    @ccall $(address(:igabem_solution_energy_derivative))(solution::Ptr{Cvoid}, velocity::Ptr{Cvoid},
        user::Ptr{Cvoid}, derivative::Ptr{Float64})::Int32

igabem_solution_energy_gradient(solution::Opaque, capacity::Integer, gradient::Buffer{Float64},
        points::Buffer{Int64}) =
    @ccall $(address(:igabem_solution_energy_gradient))(solution::Ptr{Cvoid}, capacity::Int64,
        gradient::Ptr{Float64}, points::Ptr{Int64})::Int32

igabem_solution_boundary_rule(solution::Opaque, count::Integer, curves::Buffer{Int64},
        capacity::Integer, xy::Buffer{Float64}, normal::Buffer{Float64}, weight::Buffer{Float64},
        u::Buffer{Float64}, flux::Buffer{Float64}, points::Buffer{Int64}) =
    @ccall $(address(:igabem_solution_boundary_rule))(solution::Ptr{Cvoid}, count::Int64,
        curves::Ptr{Int64}, capacity::Int64, xy::Ptr{Float64}, normal::Ptr{Float64},
        weight::Ptr{Float64}, u::Ptr{Float64}, flux::Ptr{Float64}, points::Ptr{Int64})::Int32

igabem_geometry_control_points(geometry::Opaque, curve::Integer, capacity::Integer,
        xy::Buffer{Float64}, weights::Buffer{Float64}, points::Buffer{Int64}) =
    @ccall $(address(:igabem_geometry_control_points))(geometry::Ptr{Cvoid}, curve::Int64,
        capacity::Int64, xy::Ptr{Float64}, weights::Ptr{Float64}, points::Ptr{Int64})::Int32

igabem_geometry_knots(geometry::Opaque, curve::Integer, degree::Buffer{Int32}, capacity::Integer,
        knots::Buffer{Float64}, count::Buffer{Int64}) =
    @ccall $(address(:igabem_geometry_knots))(geometry::Ptr{Cvoid}, curve::Int64, degree::Ptr{Int32},
        capacity::Int64, knots::Ptr{Float64}, count::Ptr{Int64})::Int32

igabem_context_new(threads::Integer, memory_limit_bytes::Integer, out::Buffer{Ptr{Cvoid}}) =
    @ccall $(address(:igabem_context_new))(threads::Int32, memory_limit_bytes::Int64,
        out::Ptr{Ptr{Cvoid}})::Int32

igabem_context_free(context::Opaque) =
    @ccall $(address(:igabem_context_free))(context::Ptr{Cvoid})::Cvoid

igabem_problem_elasticity(geometry::Opaque, model::Integer, out::Buffer{Ptr{Cvoid}}) =
    @ccall $(address(:igabem_problem_elasticity))(geometry::Ptr{Cvoid}, model::Int32,
        out::Ptr{Ptr{Cvoid}})::Int32

igabem_problem_stokes(geometry::Opaque, out::Buffer{Ptr{Cvoid}}) =
    @ccall $(address(:igabem_problem_stokes))(geometry::Ptr{Cvoid}, out::Ptr{Ptr{Cvoid}})::Int32

igabem_problem_set_elastic(problem::Opaque, count::Integer, regions::Buffer{Int64}, young::Real,
        poisson::Real) =
    @ccall $(address(:igabem_problem_set_elastic))(problem::Ptr{Cvoid}, count::Int64,
        regions::Ptr{Int64}, young::Float64, poisson::Float64)::Int32

igabem_problem_set_viscosity(problem::Opaque, count::Integer, regions::Buffer{Int64}, viscosity::Real) =
    @ccall $(address(:igabem_problem_set_viscosity))(problem::Ptr{Cvoid}, count::Int64,
        regions::Ptr{Int64}, viscosity::Float64)::Int32

igabem_problem_set_body_force(problem::Opaque, count::Integer, regions::Buffer{Int64}, fx::Real,
        fy::Real) =
    @ccall $(address(:igabem_problem_set_body_force))(problem::Ptr{Cvoid}, count::Int64,
        regions::Ptr{Int64}, fx::Float64, fy::Float64)::Int32

igabem_problem_set_remote_stress(problem::Opaque, xx::Real, yy::Real, xy::Real) =
    @ccall $(address(:igabem_problem_set_remote_stress))(problem::Ptr{Cvoid}, xx::Float64, yy::Float64,
        xy::Float64)::Int32

igabem_problem_set_displacement(problem::Opaque, count::Integer, curves::Buffer{Int64}, ux::Real,
        uy::Real, callback::Opaque, user::Opaque) =
    @ccall $(address(:igabem_problem_set_displacement))(problem::Ptr{Cvoid}, count::Int64,
        curves::Ptr{Int64}, ux::Float64, uy::Float64, callback::Ptr{Cvoid}, user::Ptr{Cvoid})::Int32

igabem_problem_set_traction(problem::Opaque, count::Integer, curves::Buffer{Int64}, tx::Real, ty::Real,
        callback::Opaque, user::Opaque) =
    @ccall $(address(:igabem_problem_set_traction))(problem::Ptr{Cvoid}, count::Int64,
        curves::Ptr{Int64}, tx::Float64, ty::Float64, callback::Ptr{Cvoid}, user::Ptr{Cvoid})::Int32

igabem_problem_set_pressure(problem::Opaque, count::Integer, curves::Buffer{Int64}, pressure::Real,
        callback::Opaque, user::Opaque) =
    @ccall $(address(:igabem_problem_set_pressure))(problem::Ptr{Cvoid}, count::Int64,
        curves::Ptr{Int64}, pressure::Float64, callback::Ptr{Cvoid}, user::Ptr{Cvoid})::Int32

igabem_problem_set_sliding(problem::Opaque, count::Integer, curves::Buffer{Int64}) =
    @ccall $(address(:igabem_problem_set_sliding))(problem::Ptr{Cvoid}, count::Int64,
        curves::Ptr{Int64})::Int32

igabem_solution_displacement(solution::Opaque, count::Integer, xy::Buffer{Float64}, u::Buffer{Float64},
        stress::Buffer{Float64}) =
    @ccall $(address(:igabem_solution_displacement))(solution::Ptr{Cvoid}, count::Int64,
        xy::Ptr{Float64}, u::Ptr{Float64}, stress::Ptr{Float64})::Int32

igabem_solution_face_displacement(solution::Opaque, curve::Integer, face::Integer, count::Integer,
        parameter::Buffer{Float64}, u::Buffer{Float64}, stress::Buffer{Float64}) =
    @ccall $(address(:igabem_solution_face_displacement))(solution::Ptr{Cvoid}, curve::Int64,
        face::Int32, count::Int64, parameter::Ptr{Float64}, u::Ptr{Float64}, stress::Ptr{Float64})::Int32

igabem_solution_pressure(solution::Opaque, count::Integer, xy::Buffer{Float64},
        pressure::Buffer{Float64}) =
    @ccall $(address(:igabem_solution_pressure))(solution::Ptr{Cvoid}, count::Int64, xy::Ptr{Float64},
        pressure::Ptr{Float64})::Int32

igabem_solution_reaction(solution::Opaque, count::Integer, curves::Buffer{Int64},
        force::Buffer{Float64}, moment::Buffer{Float64}) =
    @ccall $(address(:igabem_solution_reaction))(solution::Ptr{Cvoid}, count::Int64,
        curves::Ptr{Int64}, force::Ptr{Float64}, moment::Ptr{Float64})::Int32

igabem_solution_peak_stress(solution::Opaque, count::Integer, regions::Buffer{Int64},
        peak::Buffer{Float64}, xy::Buffer{Float64}) =
    @ccall $(address(:igabem_solution_peak_stress))(solution::Ptr{Cvoid}, count::Int64,
        regions::Ptr{Int64}, peak::Ptr{Float64}, xy::Ptr{Float64})::Int32

igabem_solution_tips(solution::Opaque, capacity::Integer, xy::Buffer{Float64}, count::Buffer{Int64}) =
    @ccall $(address(:igabem_solution_tips))(solution::Ptr{Cvoid}, capacity::Int64, xy::Ptr{Float64},
        count::Ptr{Int64})::Int32

igabem_solution_intensity(solution::Opaque, x::Real, y::Real, k::Buffer{Float64}) =
    @ccall $(address(:igabem_solution_intensity))(solution::Ptr{Cvoid}, x::Float64, y::Float64,
        k::Ptr{Float64})::Int32

igabem_solution_overlap(solution::Opaque, depth::Buffer{Float64}, xy::Buffer{Float64}) =
    @ccall $(address(:igabem_solution_overlap))(solution::Ptr{Cvoid}, depth::Ptr{Float64},
        xy::Ptr{Float64})::Int32

igabem_geometry_new(context::Opaque, sketch::Opaque, gap::Real, out::Buffer{Ptr{Cvoid}}) =
    @ccall $(address(:igabem_geometry_new))(context::Ptr{Cvoid}, sketch::Ptr{Cvoid}, gap::Float64,
        out::Ptr{Ptr{Cvoid}})::Int32

igabem_geometry_arrange(context::Opaque, sketch::Opaque, gap::Real, out::Buffer{Ptr{Cvoid}}) =
    @ccall $(address(:igabem_geometry_arrange))(context::Ptr{Cvoid}, sketch::Ptr{Cvoid}, gap::Float64,
        out::Ptr{Ptr{Cvoid}})::Int32

igabem_geometry_free(geometry::Opaque) =
    @ccall $(address(:igabem_geometry_free))(geometry::Ptr{Cvoid})::Cvoid

igabem_geometry_counts(geometry::Opaque, curves::Buffer{Int64}, closed::Buffer{Int64},
        open::Buffer{Int64}) =
    @ccall $(address(:igabem_geometry_counts))(geometry::Ptr{Cvoid}, curves::Ptr{Int64},
        closed::Ptr{Int64}, open::Ptr{Int64})::Int32

igabem_geometry_measure(geometry::Opaque, length::Buffer{Float64}, area::Buffer{Float64},
        bounds::Buffer{Float64}) =
    @ccall $(address(:igabem_geometry_measure))(geometry::Ptr{Cvoid}, length::Ptr{Float64},
        area::Ptr{Float64}, bounds::Ptr{Float64})::Int32

igabem_geometry_centroid(geometry::Opaque, xy::Buffer{Float64}) =
    @ccall $(address(:igabem_geometry_centroid))(geometry::Ptr{Cvoid}, xy::Ptr{Float64})::Int32

igabem_geometry_curve(geometry::Opaque, curve::Integer, component::Buffer{Int64},
        range::Buffer{Float64}) =
    @ccall $(address(:igabem_geometry_curve))(geometry::Ptr{Cvoid}, curve::Int64,
        component::Ptr{Int64}, range::Ptr{Float64})::Int32

igabem_geometry_curve_layer(geometry::Opaque, curve::Integer, capacity::Integer, name::Buffer{UInt8},
        length::Buffer{Int64}) =
    @ccall $(address(:igabem_geometry_curve_layer))(geometry::Ptr{Cvoid}, curve::Int64,
        capacity::Int64, name::Ptr{UInt8}, length::Ptr{Int64})::Int32

igabem_geometry_evaluate(geometry::Opaque, curve::Integer, count::Integer, parameter::Buffer{Float64},
        xy::Buffer{Float64}, normal::Buffer{Float64}) =
    @ccall $(address(:igabem_geometry_evaluate))(geometry::Ptr{Cvoid}, curve::Int64, count::Int64,
        parameter::Ptr{Float64}, xy::Ptr{Float64}, normal::Ptr{Float64})::Int32

igabem_geometry_nearest(geometry::Opaque, x::Real, y::Real, curve::Buffer{Int64},
        parameter::Buffer{Float64}, distance::Buffer{Float64}) =
    @ccall $(address(:igabem_geometry_nearest))(geometry::Ptr{Cvoid}, x::Float64, y::Float64,
        curve::Ptr{Int64}, parameter::Ptr{Float64}, distance::Ptr{Float64})::Int32

igabem_geometry_component(geometry::Opaque, component::Integer, closed::Buffer{Int32},
        parent::Buffer{Int64}, depth::Buffer{Int64}) =
    @ccall $(address(:igabem_geometry_component))(geometry::Ptr{Cvoid}, component::Int64,
        closed::Ptr{Int32}, parent::Ptr{Int64}, depth::Ptr{Int64})::Int32

igabem_geometry_component_curves(geometry::Opaque, component::Integer, capacity::Integer,
        curves::Buffer{Int64}, count::Buffer{Int64}) =
    @ccall $(address(:igabem_geometry_component_curves))(geometry::Ptr{Cvoid}, component::Int64,
        capacity::Int64, curves::Ptr{Int64}, count::Ptr{Int64})::Int32

igabem_geometry_layer_curves(geometry::Opaque, layers::Text, capacity::Integer, curves::Buffer{Int64},
        count::Buffer{Int64}) =
    @ccall $(address(:igabem_geometry_layer_curves))(geometry::Ptr{Cvoid}, layers::Cstring,
        capacity::Int64, curves::Ptr{Int64}, count::Ptr{Int64})::Int32

igabem_geometry_curves_on_layers(geometry::Opaque, name_count::Integer, names::Texts,
        capacity::Integer, curves::Buffer{Int64}, count::Buffer{Int64}) =
    @ccall $(address(:igabem_geometry_curves_on_layers))(geometry::Ptr{Cvoid}, name_count::Int64,
        names::Ptr{Cstring}, capacity::Int64, curves::Ptr{Int64}, count::Ptr{Int64})::Int32

igabem_geometry_repair_count(geometry::Opaque, count::Buffer{Int64}) =
    @ccall $(address(:igabem_geometry_repair_count))(geometry::Ptr{Cvoid}, count::Ptr{Int64})::Int32

igabem_geometry_repairs(geometry::Opaque, capacity::Integer, kind::Buffer{Int32}, curve::Buffer{Int64},
        other::Buffer{Int64}, xy::Buffer{Float64}, distance::Buffer{Float64}) =
    @ccall $(address(:igabem_geometry_repairs))(geometry::Ptr{Cvoid}, capacity::Int64,
        kind::Ptr{Int32}, curve::Ptr{Int64}, other::Ptr{Int64}, xy::Ptr{Float64},
        distance::Ptr{Float64})::Int32

igabem_geometry_write_svg(geometry::Opaque, path::Text) =
    @ccall $(address(:igabem_geometry_write_svg))(geometry::Ptr{Cvoid}, path::Cstring)::Int32

igabem_estimate(solution::Opaque, estimator::Integer, out::Buffer{Ptr{Cvoid}}) =
    @ccall $(address(:igabem_estimate))(solution::Ptr{Cvoid}, estimator::Int32, out::Ptr{Ptr{Cvoid}})::Int32

igabem_indicators_free(indicators::Opaque) =
    @ccall $(address(:igabem_indicators_free))(indicators::Ptr{Cvoid})::Cvoid

igabem_indicators_total(indicators::Opaque, total::Buffer{Float64}) =
    @ccall $(address(:igabem_indicators_total))(indicators::Ptr{Cvoid}, total::Ptr{Float64})::Int32

igabem_indicators_values(indicators::Opaque, capacity::Integer, per_node::Buffer{Float64}) =
    @ccall $(address(:igabem_indicators_values))(indicators::Ptr{Cvoid}, capacity::Int64,
        per_node::Ptr{Float64})::Int32

igabem_mark(indicators::Opaque, theta::Real, out::Buffer{Ptr{Cvoid}}) =
    @ccall $(address(:igabem_mark))(indicators::Ptr{Cvoid}, theta::Float64, out::Ptr{Ptr{Cvoid}})::Int32

igabem_problem_line(problem::Opaque, curve_count::Integer, conductor::Buffer{Int64}, options::Opaque,
        conductor_count::Integer, conductivity::Buffer{Float64}, metres::Real, out::Buffer{Ptr{Cvoid}}) =
    @ccall $(address(:igabem_problem_line))(problem::Ptr{Cvoid}, curve_count::Int64,
        conductor::Ptr{Int64}, options::Ptr{Cvoid}, conductor_count::Int64, conductivity::Ptr{Float64},
        metres::Float64, out::Ptr{Ptr{Cvoid}})::Int32

igabem_line_free(line::Opaque) =
    @ccall $(address(:igabem_line_free))(line::Ptr{Cvoid})::Cvoid

igabem_line_size(line::Opaque, size::Buffer{Int64}) =
    @ccall $(address(:igabem_line_size))(line::Ptr{Cvoid}, size::Ptr{Int64})::Int32

igabem_line_matrices(line::Opaque, frequency::Real, capacity::Integer, resistance::Buffer{Float64},
        inductance::Buffer{Float64}, conductance::Buffer{Float64}, capacitance::Buffer{Float64}) =
    @ccall $(address(:igabem_line_matrices))(line::Ptr{Cvoid}, frequency::Float64, capacity::Int64,
        resistance::Ptr{Float64}, inductance::Ptr{Float64}, conductance::Ptr{Float64},
        capacitance::Ptr{Float64})::Int32

igabem_line_modes(line::Opaque, capacity::Integer, permittivities::Buffer{Float64},
        voltages::Buffer{Float64}, impedances::Buffer{Float64}) =
    @ccall $(address(:igabem_line_modes))(line::Ptr{Cvoid}, capacity::Int64,
        permittivities::Ptr{Float64}, voltages::Ptr{Float64}, impedances::Ptr{Float64})::Int32

igabem_line_pair(line::Opaque, first::Integer, second::Integer, impedances::Buffer{Float64},
        permittivities::Buffer{Float64}) =
    @ccall $(address(:igabem_line_pair))(line::Ptr{Cvoid}, first::Int64, second::Int64,
        impedances::Ptr{Float64}, permittivities::Ptr{Float64})::Int32

igabem_line_write_touchstone(line::Opaque, path::Text, length::Real, count::Integer,
        frequencies::Buffer{Float64}, impedance::Real) =
    @ccall $(address(:igabem_line_write_touchstone))(line::Ptr{Cvoid}, path::Cstring, length::Float64,
        count::Int64, frequencies::Ptr{Float64}, impedance::Float64)::Int32

igabem_marking_new(space::Opaque, count::Integer, nodes::Buffer{Int64}, out::Buffer{Ptr{Cvoid}}) =
    @ccall $(address(:igabem_marking_new))(space::Ptr{Cvoid}, count::Int64, nodes::Ptr{Int64},
        out::Ptr{Ptr{Cvoid}})::Int32

igabem_marking_free(marking::Opaque) =
    @ccall $(address(:igabem_marking_free))(marking::Ptr{Cvoid})::Cvoid

igabem_marking_nodes(marking::Opaque, capacity::Integer, nodes::Buffer{Int64}, count::Buffer{Int64}) =
    @ccall $(address(:igabem_marking_nodes))(marking::Ptr{Cvoid}, capacity::Int64, nodes::Ptr{Int64},
        count::Ptr{Int64})::Int32

igabem_refine(space::Opaque, marking::Opaque, out::Buffer{Ptr{Cvoid}}) =
    @ccall $(address(:igabem_refine))(space::Ptr{Cvoid}, marking::Ptr{Cvoid}, out::Ptr{Ptr{Cvoid}})::Int32

igabem_problem_diffusion(geometry::Opaque, out::Buffer{Ptr{Cvoid}}) =
    @ccall $(address(:igabem_problem_diffusion))(geometry::Ptr{Cvoid}, out::Ptr{Ptr{Cvoid}})::Int32

igabem_problem_set_material(problem::Opaque, count::Integer, regions::Buffer{Int64}, k::Real) =
    @ccall $(address(:igabem_problem_set_material))(problem::Ptr{Cvoid}, count::Int64,
        regions::Ptr{Int64}, k::Float64)::Int32

igabem_problem_set_anisotropic(problem::Opaque, count::Integer, regions::Buffer{Int64}, kxx::Real,
        kxy::Real, kyy::Real) =
    @ccall $(address(:igabem_problem_set_anisotropic))(problem::Ptr{Cvoid}, count::Int64,
        regions::Ptr{Int64}, kxx::Float64, kxy::Float64, kyy::Float64)::Int32

igabem_problem_set_void(problem::Opaque, count::Integer, regions::Buffer{Int64}) =
    @ccall $(address(:igabem_problem_set_void))(problem::Ptr{Cvoid}, count::Int64, regions::Ptr{Int64})::Int32

igabem_problem_set_source(problem::Opaque, count::Integer, regions::Buffer{Int64}, f::Real) =
    @ccall $(address(:igabem_problem_set_source))(problem::Ptr{Cvoid}, count::Int64,
        regions::Ptr{Int64}, f::Float64)::Int32

igabem_problem_set_polarisation(problem::Opaque, count::Integer, regions::Buffer{Int64}, px::Real,
        py::Real) =
    @ccall $(address(:igabem_problem_set_polarisation))(problem::Ptr{Cvoid}, count::Int64,
        regions::Ptr{Int64}, px::Float64, py::Float64)::Int32

igabem_problem_set_contact(problem::Opaque, count::Integer, curves::Buffer{Int64}, resistance::Real) =
    @ccall $(address(:igabem_problem_set_contact))(problem::Ptr{Cvoid}, count::Int64,
        curves::Ptr{Int64}, resistance::Float64)::Int32

igabem_problem_set_applied_field(problem::Opaque, gx::Real, gy::Real) =
    @ccall $(address(:igabem_problem_set_applied_field))(problem::Ptr{Cvoid}, gx::Float64, gy::Float64)::Int32

igabem_problem_set_periodic(problem::Opaque, count::Integer, curves::Buffer{Int64},
        partner_count::Integer, partners::Buffer{Int64}, sign::Real, jump::Real) =
    @ccall $(address(:igabem_problem_set_periodic))(problem::Ptr{Cvoid}, count::Int64,
        curves::Ptr{Int64}, partner_count::Int64, partners::Ptr{Int64}, sign::Float64, jump::Float64)::Int32

igabem_problem_set_loss_tangent(problem::Opaque, count::Integer, regions::Buffer{Int64}, tangent::Real) =
    @ccall $(address(:igabem_problem_set_loss_tangent))(problem::Ptr{Cvoid}, count::Int64,
        regions::Ptr{Int64}, tangent::Float64)::Int32

igabem_solution_region_energy(solution::Opaque, count::Integer, regions::Buffer{Int64},
        energy::Buffer{Float64}) =
    @ccall $(address(:igabem_solution_region_energy))(solution::Ptr{Cvoid}, count::Int64,
        regions::Ptr{Int64}, energy::Ptr{Float64})::Int32

igabem_solution_region_integral(solution::Opaque, count::Integer, regions::Buffer{Int64},
        integral::Buffer{Float64}) =
    @ccall $(address(:igabem_solution_region_integral))(solution::Ptr{Cvoid}, count::Int64,
        regions::Ptr{Int64}, integral::Ptr{Float64})::Int32

igabem_solution_flux_across(solution::Opaque, count::Integer, curves::Buffer{Int64},
        total::Buffer{Float64}) =
    @ccall $(address(:igabem_solution_flux_across))(solution::Ptr{Cvoid}, count::Int64,
        curves::Ptr{Int64}, total::Ptr{Float64})::Int32

igabem_sketch_notice_count(sketch::Opaque, count::Buffer{Int64}) =
    @ccall $(address(:igabem_sketch_notice_count))(sketch::Ptr{Cvoid}, count::Ptr{Int64})::Int32

igabem_sketch_notice(sketch::Opaque, notice::Integer, reason::Buffer{Int32}, count::Buffer{Int64}) =
    @ccall $(address(:igabem_sketch_notice))(sketch::Ptr{Cvoid}, notice::Int64, reason::Ptr{Int32},
        count::Ptr{Int64})::Int32

igabem_sketch_notice_text(sketch::Opaque, notice::Integer, part::Integer, capacity::Integer,
        text::Buffer{UInt8}, length::Buffer{Int64}) =
    @ccall $(address(:igabem_sketch_notice_text))(sketch::Ptr{Cvoid}, notice::Int64, part::Int32,
        capacity::Int64, text::Ptr{UInt8}, length::Ptr{Int64})::Int32

igabem_options_new(out::Buffer{Ptr{Cvoid}}) =
    @ccall $(address(:igabem_options_new))(out::Ptr{Ptr{Cvoid}})::Int32

igabem_options_free(options::Opaque) =
    @ccall $(address(:igabem_options_free))(options::Ptr{Cvoid})::Cvoid

igabem_options_set_method(options::Opaque, method::Integer) =
    @ccall $(address(:igabem_options_set_method))(options::Ptr{Cvoid}, method::Int32)::Int32

igabem_options_set_estimator(options::Opaque, estimator::Integer) =
    @ccall $(address(:igabem_options_set_estimator))(options::Ptr{Cvoid}, estimator::Int32)::Int32

igabem_options_set_solver(options::Opaque, solver::Integer) =
    @ccall $(address(:igabem_options_set_solver))(options::Ptr{Cvoid}, solver::Int32)::Int32

igabem_options_set_theta(options::Opaque, theta::Real) =
    @ccall $(address(:igabem_options_set_theta))(options::Ptr{Cvoid}, theta::Float64)::Int32

igabem_options_set_tolerance(options::Opaque, tolerance::Real) =
    @ccall $(address(:igabem_options_set_tolerance))(options::Ptr{Cvoid}, tolerance::Float64)::Int32

igabem_options_set_max_unknowns(options::Opaque, max_unknowns::Integer) =
    @ccall $(address(:igabem_options_set_max_unknowns))(options::Ptr{Cvoid}, max_unknowns::Int64)::Int32

igabem_options_set_accuracy(options::Opaque, accuracy::Real) =
    @ccall $(address(:igabem_options_set_accuracy))(options::Ptr{Cvoid}, accuracy::Float64)::Int32

igabem_options_set_monitor(options::Opaque, monitor::Opaque, user::Opaque) =
    @ccall $(address(:igabem_options_set_monitor))(options::Ptr{Cvoid}, monitor::Ptr{Cvoid},
        user::Ptr{Cvoid})::Int32

igabem_options_want_energy(options::Opaque) =
    @ccall $(address(:igabem_options_want_energy))(options::Ptr{Cvoid})::Int32

igabem_options_want_flux(options::Opaque, count::Integer, curves::Buffer{Int64}) =
    @ccall $(address(:igabem_options_want_flux))(options::Ptr{Cvoid}, count::Int64, curves::Ptr{Int64})::Int32

igabem_options_want_potential(options::Opaque, count::Integer, xy::Buffer{Float64}) =
    @ccall $(address(:igabem_options_want_potential))(options::Ptr{Cvoid}, count::Int64,
        xy::Ptr{Float64})::Int32

igabem_options_clear_wanted(options::Opaque) =
    @ccall $(address(:igabem_options_clear_wanted))(options::Ptr{Cvoid})::Int32

igabem_problem_single_layer(geometry::Opaque, f::Opaque, f_user::Opaque, g::Opaque, g_user::Opaque,
        out::Buffer{Ptr{Cvoid}}) =
    @ccall $(address(:igabem_problem_single_layer))(geometry::Ptr{Cvoid}, f::Ptr{Cvoid},
        f_user::Ptr{Cvoid}, g::Ptr{Cvoid}, g_user::Ptr{Cvoid}, out::Ptr{Ptr{Cvoid}})::Int32

igabem_problem_laplace(geometry::Opaque, side::Integer, out::Buffer{Ptr{Cvoid}}) =
    @ccall $(address(:igabem_problem_laplace))(geometry::Ptr{Cvoid}, side::Int32, out::Ptr{Ptr{Cvoid}})::Int32

igabem_problem_free(problem::Opaque) =
    @ccall $(address(:igabem_problem_free))(problem::Ptr{Cvoid})::Cvoid

igabem_problem_set_dirichlet(problem::Opaque, count::Integer, curves::Buffer{Int64}, constant::Real,
        callback::Opaque, user::Opaque) =
    @ccall $(address(:igabem_problem_set_dirichlet))(problem::Ptr{Cvoid}, count::Int64,
        curves::Ptr{Int64}, constant::Float64, callback::Ptr{Cvoid}, user::Ptr{Cvoid})::Int32

igabem_problem_set_neumann(problem::Opaque, count::Integer, curves::Buffer{Int64}, constant::Real,
        callback::Opaque, user::Opaque) =
    @ccall $(address(:igabem_problem_set_neumann))(problem::Ptr{Cvoid}, count::Int64,
        curves::Ptr{Int64}, constant::Float64, callback::Ptr{Cvoid}, user::Ptr{Cvoid})::Int32

igabem_problem_set_robin(problem::Opaque, count::Integer, curves::Buffer{Int64}, alpha::Real,
        constant::Real, callback::Opaque, user::Opaque) =
    @ccall $(address(:igabem_problem_set_robin))(problem::Ptr{Cvoid}, count::Int64, curves::Ptr{Int64},
        alpha::Float64, constant::Float64, callback::Ptr{Cvoid}, user::Ptr{Cvoid})::Int32

igabem_problem_set_floating(problem::Opaque, count::Integer, curves::Buffer{Int64}, flux::Real) =
    @ccall $(address(:igabem_problem_set_floating))(problem::Ptr{Cvoid}, count::Int64,
        curves::Ptr{Int64}, flux::Float64)::Int32

igabem_geometry_region_count(geometry::Opaque, count::Buffer{Int64}) =
    @ccall $(address(:igabem_geometry_region_count))(geometry::Ptr{Cvoid}, count::Ptr{Int64})::Int32

igabem_geometry_region(geometry::Opaque, region::Integer, area::Buffer{Float64},
        inner_point::Buffer{Float64}) =
    @ccall $(address(:igabem_geometry_region))(geometry::Ptr{Cvoid}, region::Int64, area::Ptr{Float64},
        inner_point::Ptr{Float64})::Int32

igabem_geometry_region_at(geometry::Opaque, x::Real, y::Real, region::Buffer{Int64}) =
    @ccall $(address(:igabem_geometry_region_at))(geometry::Ptr{Cvoid}, x::Float64, y::Float64,
        region::Ptr{Int64})::Int32

igabem_geometry_regions_within(geometry::Opaque, count::Integer, curves::Buffer{Int64},
        capacity::Integer, regions::Buffer{Int64}, found::Buffer{Int64}) =
    @ccall $(address(:igabem_geometry_regions_within))(geometry::Ptr{Cvoid}, count::Int64,
        curves::Ptr{Int64}, capacity::Int64, regions::Ptr{Int64}, found::Ptr{Int64})::Int32

igabem_geometry_layer_regions(geometry::Opaque, layers::Text, capacity::Integer,
        regions::Buffer{Int64}, found::Buffer{Int64}) =
    @ccall $(address(:igabem_geometry_layer_regions))(geometry::Ptr{Cvoid}, layers::Cstring,
        capacity::Int64, regions::Ptr{Int64}, found::Ptr{Int64})::Int32

igabem_geometry_regions_on_layers(geometry::Opaque, name_count::Integer, names::Texts,
        capacity::Integer, regions::Buffer{Int64}, found::Buffer{Int64}) =
    @ccall $(address(:igabem_geometry_regions_on_layers))(geometry::Ptr{Cvoid}, name_count::Int64,
        names::Ptr{Cstring}, capacity::Int64, regions::Ptr{Int64}, found::Ptr{Int64})::Int32

igabem_geometry_flaws(geometry::Opaque, capacity::Integer, kind::Buffer{Int32}, curve::Buffer{Int64},
        xy::Buffer{Float64}, width::Buffer{Float64}, found::Buffer{Int64}) =
    @ccall $(address(:igabem_geometry_flaws))(geometry::Ptr{Cvoid}, capacity::Int64, kind::Ptr{Int32},
        curve::Ptr{Int64}, xy::Ptr{Float64}, width::Ptr{Float64}, found::Ptr{Int64})::Int32

igabem_geometry_edge_count(geometry::Opaque, count::Buffer{Int64}) =
    @ccall $(address(:igabem_geometry_edge_count))(geometry::Ptr{Cvoid}, count::Ptr{Int64})::Int32

igabem_geometry_edge(geometry::Opaque, edge::Integer, regions::Buffer{Int64}, capacity::Integer,
        curves::Buffer{Int64}, ranges::Buffer{Float64}, found::Buffer{Int64}) =
    @ccall $(address(:igabem_geometry_edge))(geometry::Ptr{Cvoid}, edge::Int64, regions::Ptr{Int64},
        capacity::Int64, curves::Ptr{Int64}, ranges::Ptr{Float64}, found::Ptr{Int64})::Int32

igabem_sketch_new(out::Buffer{Ptr{Cvoid}}) =
    @ccall $(address(:igabem_sketch_new))(out::Ptr{Ptr{Cvoid}})::Int32

igabem_sketch_free(sketch::Opaque) =
    @ccall $(address(:igabem_sketch_free))(sketch::Ptr{Cvoid})::Cvoid

igabem_sketch_add_nurbs(sketch::Opaque, degree::Integer, point_count::Integer, xy::Buffer{Float64},
        weights::Buffer{Float64}, knot_count::Integer, knots::Buffer{Float64}) =
    @ccall $(address(:igabem_sketch_add_nurbs))(sketch::Ptr{Cvoid}, degree::Int32, point_count::Int64,
        xy::Ptr{Float64}, weights::Ptr{Float64}, knot_count::Int64, knots::Ptr{Float64})::Int32

igabem_sketch_add_homogeneous(sketch::Opaque, degree::Integer, point_count::Integer,
        xyw::Buffer{Float64}, knot_count::Integer, knots::Buffer{Float64}) =
    @ccall $(address(:igabem_sketch_add_homogeneous))(sketch::Ptr{Cvoid}, degree::Int32,
        point_count::Int64, xyw::Ptr{Float64}, knot_count::Int64, knots::Ptr{Float64})::Int32

igabem_sketch_add_periodic(sketch::Opaque, degree::Integer, point_count::Integer, xy::Buffer{Float64},
        weights::Buffer{Float64}, knot_count::Integer, knots::Buffer{Float64}) =
    @ccall $(address(:igabem_sketch_add_periodic))(sketch::Ptr{Cvoid}, degree::Int32,
        point_count::Int64, xy::Ptr{Float64}, weights::Ptr{Float64}, knot_count::Int64,
        knots::Ptr{Float64})::Int32

igabem_sketch_add_line(sketch::Opaque, x0::Real, y0::Real, x1::Real, y1::Real) =
    @ccall $(address(:igabem_sketch_add_line))(sketch::Ptr{Cvoid}, x0::Float64, y0::Float64,
        x1::Float64, y1::Float64)::Int32

igabem_sketch_add_arc(sketch::Opaque, cx::Real, cy::Real, radius::Real, start::Real, sweep::Real) =
    @ccall $(address(:igabem_sketch_add_arc))(sketch::Ptr{Cvoid}, cx::Float64, cy::Float64,
        radius::Float64, start::Float64, sweep::Float64)::Int32

igabem_sketch_add_ellipse(sketch::Opaque, cx::Real, cy::Real, major_x::Real, major_y::Real,
        ratio::Real, start::Real, sweep::Real) =
    @ccall $(address(:igabem_sketch_add_ellipse))(sketch::Ptr{Cvoid}, cx::Float64, cy::Float64,
        major_x::Float64, major_y::Float64, ratio::Float64, start::Float64, sweep::Float64)::Int32

igabem_sketch_add_polyline(sketch::Opaque, point_count::Integer, xy::Buffer{Float64},
        bulges::Buffer{Float64}, closed::Integer) =
    @ccall $(address(:igabem_sketch_add_polyline))(sketch::Ptr{Cvoid}, point_count::Int64,
        xy::Ptr{Float64}, bulges::Ptr{Float64}, closed::Int32)::Int32

igabem_sketch_set_layer(sketch::Opaque, name::Text) =
    @ccall $(address(:igabem_sketch_set_layer))(sketch::Ptr{Cvoid}, name::Cstring)::Int32

igabem_sketch_set_hatch_curves(sketch::Opaque, are_read::Integer) =
    @ccall $(address(:igabem_sketch_set_hatch_curves))(sketch::Ptr{Cvoid}, are_read::Int32)::Int32

igabem_sketch_read_dxf(sketch::Opaque, path::Text, layers::Text) =
    @ccall $(address(:igabem_sketch_read_dxf))(sketch::Ptr{Cvoid}, path::Cstring, layers::Cstring)::Int32

igabem_sketch_read_dxf_layers(sketch::Opaque, path::Text, name_count::Integer, names::Texts) =
    @ccall $(address(:igabem_sketch_read_dxf_layers))(sketch::Ptr{Cvoid}, path::Cstring,
        name_count::Int64, names::Ptr{Cstring})::Int32

igabem_sketch_curve_count(sketch::Opaque, count::Buffer{Int64}) =
    @ccall $(address(:igabem_sketch_curve_count))(sketch::Ptr{Cvoid}, count::Ptr{Int64})::Int32

igabem_sketch_unit(sketch::Opaque, code::Buffer{Int32}, metres::Buffer{Float64}) =
    @ccall $(address(:igabem_sketch_unit))(sketch::Ptr{Cvoid}, code::Ptr{Int32}, metres::Ptr{Float64})::Int32

igabem_sketch_write_svg(sketch::Opaque, path::Text, gap::Real) =
    @ccall $(address(:igabem_sketch_write_svg))(sketch::Ptr{Cvoid}, path::Cstring, gap::Float64)::Int32

igabem_solution_free(solution::Opaque) =
    @ccall $(address(:igabem_solution_free))(solution::Ptr{Cvoid})::Cvoid

igabem_solution_space(solution::Opaque, out::Buffer{Ptr{Cvoid}}) =
    @ccall $(address(:igabem_solution_space))(solution::Ptr{Cvoid}, out::Ptr{Ptr{Cvoid}})::Int32

igabem_solution_counts(solution::Opaque, unknowns::Buffer{Int64}, iterations::Buffer{Int64},
        steps::Buffer{Int64}) =
    @ccall $(address(:igabem_solution_counts))(solution::Ptr{Cvoid}, unknowns::Ptr{Int64},
        iterations::Ptr{Int64}, steps::Ptr{Int64})::Int32

igabem_solution_estimate(solution::Opaque, estimate::Buffer{Float64}, size::Buffer{Float64}) =
    @ccall $(address(:igabem_solution_estimate))(solution::Ptr{Cvoid}, estimate::Ptr{Float64},
        size::Ptr{Float64})::Int32

igabem_solution_history(solution::Opaque, capacity::Integer, unknowns::Buffer{Int64},
        estimate::Buffer{Float64}, energy::Buffer{Float64}, extrapolated_energy::Buffer{Float64}) =
    @ccall $(address(:igabem_solution_history))(solution::Ptr{Cvoid}, capacity::Int64,
        unknowns::Ptr{Int64}, estimate::Ptr{Float64}, energy::Ptr{Float64},
        extrapolated_energy::Ptr{Float64})::Int32

igabem_solution_wanted_errors(solution::Opaque, capacity::Integer, errors::Buffer{Float64},
        count::Buffer{Int64}) =
    @ccall $(address(:igabem_solution_wanted_errors))(solution::Ptr{Cvoid}, capacity::Int64,
        errors::Ptr{Float64}, count::Ptr{Int64})::Int32

igabem_solution_coefficients(solution::Opaque, capacity::Integer, x::Buffer{Float64}) =
    @ccall $(address(:igabem_solution_coefficients))(solution::Ptr{Cvoid}, capacity::Int64,
        x::Ptr{Float64})::Int32

igabem_solution_energy(solution::Opaque, energy::Buffer{Float64}) =
    @ccall $(address(:igabem_solution_energy))(solution::Ptr{Cvoid}, energy::Ptr{Float64})::Int32

igabem_solution_energy_error(solution::Opaque, exact_flux::Opaque, user::Opaque,
        error::Buffer{Float64}) =
    @ccall $(address(:igabem_solution_energy_error))(solution::Ptr{Cvoid}, exact_flux::Ptr{Cvoid},
        user::Ptr{Cvoid}, error::Ptr{Float64})::Int32

igabem_solution_flux(solution::Opaque, count::Integer, curves::Buffer{Int64}, total::Buffer{Float64}) =
    @ccall $(address(:igabem_solution_flux))(solution::Ptr{Cvoid}, count::Int64, curves::Ptr{Int64},
        total::Ptr{Float64})::Int32

igabem_solution_boundary(solution::Opaque, curve::Integer, count::Integer, parameter::Buffer{Float64},
        u::Buffer{Float64}, flux::Buffer{Float64}) =
    @ccall $(address(:igabem_solution_boundary))(solution::Ptr{Cvoid}, curve::Int64, count::Int64,
        parameter::Ptr{Float64}, u::Ptr{Float64}, flux::Ptr{Float64})::Int32

igabem_solution_face(solution::Opaque, curve::Integer, face::Integer, count::Integer,
        parameter::Buffer{Float64}, u::Buffer{Float64}, flux::Buffer{Float64}) =
    @ccall $(address(:igabem_solution_face))(solution::Ptr{Cvoid}, curve::Int64, face::Int32,
        count::Int64, parameter::Ptr{Float64}, u::Ptr{Float64}, flux::Ptr{Float64})::Int32

igabem_solution_potential(solution::Opaque, count::Integer, xy::Buffer{Float64}, u::Buffer{Float64},
        gradient::Buffer{Float64}) =
    @ccall $(address(:igabem_solution_potential))(solution::Ptr{Cvoid}, count::Int64, xy::Ptr{Float64},
        u::Ptr{Float64}, gradient::Ptr{Float64})::Int32

igabem_solution_write_svg(solution::Opaque, path::Text) =
    @ccall $(address(:igabem_solution_write_svg))(solution::Ptr{Cvoid}, path::Cstring)::Int32

igabem_solution_write_vtk(solution::Opaque, path::Text, resolution::Integer) =
    @ccall $(address(:igabem_solution_write_vtk))(solution::Ptr{Cvoid}, path::Cstring,
        resolution::Int32)::Int32

igabem_space_new(geometry::Opaque, kind::Integer, degree::Integer, out::Buffer{Ptr{Cvoid}}) =
    @ccall $(address(:igabem_space_new))(geometry::Ptr{Cvoid}, kind::Int32, degree::Int32,
        out::Ptr{Ptr{Cvoid}})::Int32

igabem_space_free(space::Opaque) =
    @ccall $(address(:igabem_space_free))(space::Ptr{Cvoid})::Cvoid

igabem_space_counts(space::Opaque, dimension::Buffer{Int64}, nodes::Buffer{Int64},
        elements::Buffer{Int64}) =
    @ccall $(address(:igabem_space_counts))(space::Ptr{Cvoid}, dimension::Ptr{Int64},
        nodes::Ptr{Int64}, elements::Ptr{Int64})::Int32

igabem_space_degree(space::Opaque, curve::Integer, degree::Buffer{Int32}) =
    @ccall $(address(:igabem_space_degree))(space::Ptr{Cvoid}, curve::Int64, degree::Ptr{Int32})::Int32

igabem_space_nodes(space::Opaque, capacity::Integer, xy::Buffer{Float64}, curve::Buffer{Int64},
        parameter::Buffer{Float64}, multiplicity::Buffer{Int32}) =
    @ccall $(address(:igabem_space_nodes))(space::Ptr{Cvoid}, capacity::Int64, xy::Ptr{Float64},
        curve::Ptr{Int64}, parameter::Ptr{Float64}, multiplicity::Ptr{Int32})::Int32

igabem_space_collocation_points(space::Opaque, capacity::Integer, xy::Buffer{Float64},
        curve::Buffer{Int64}, parameter::Buffer{Float64}) =
    @ccall $(address(:igabem_space_collocation_points))(space::Ptr{Cvoid}, capacity::Int64,
        xy::Ptr{Float64}, curve::Ptr{Int64}, parameter::Ptr{Float64})::Int32

igabem_space_basis(space::Opaque, curve::Integer, parameter::Real, capacity::Integer,
        functions::Buffer{Int64}, values::Buffer{Float64}) =
    @ccall $(address(:igabem_space_basis))(space::Ptr{Cvoid}, curve::Int64, parameter::Float64,
        capacity::Int64, functions::Ptr{Int64}, values::Ptr{Float64})::Int32

igabem_space_matrix(space::Opaque, kind::Integer, trial::Opaque, capacity::Integer, a::Buffer{Float64},
        leading_dimension::Integer) =
    @ccall $(address(:igabem_space_matrix))(space::Ptr{Cvoid}, kind::Int32, trial::Ptr{Cvoid},
        capacity::Int64, a::Ptr{Float64}, leading_dimension::Int64)::Int32

igabem_last_error() =
    @ccall $(address(:igabem_last_error))()::Cstring

igabem_version() =
    @ccall $(address(:igabem_version))()::Cstring

igabem_assemble(problem::Opaque, space::Opaque, options::Opaque, out::Buffer{Ptr{Cvoid}}) =
    @ccall $(address(:igabem_assemble))(problem::Ptr{Cvoid}, space::Ptr{Cvoid}, options::Ptr{Cvoid},
        out::Ptr{Ptr{Cvoid}})::Int32

igabem_system_free(system::Opaque) =
    @ccall $(address(:igabem_system_free))(system::Ptr{Cvoid})::Cvoid

igabem_solve(system::Opaque, out::Buffer{Ptr{Cvoid}}) =
    @ccall $(address(:igabem_solve))(system::Ptr{Cvoid}, out::Ptr{Ptr{Cvoid}})::Int32

igabem_system_size(system::Opaque, n::Buffer{Int64}) =
    @ccall $(address(:igabem_system_size))(system::Ptr{Cvoid}, n::Ptr{Int64})::Int32

igabem_system_matrix(system::Opaque, capacity::Integer, a::Buffer{Float64}, leading_dimension::Integer) =
    @ccall $(address(:igabem_system_matrix))(system::Ptr{Cvoid}, capacity::Int64, a::Ptr{Float64},
        leading_dimension::Int64)::Int32

igabem_system_rhs(system::Opaque, capacity::Integer, b::Buffer{Float64}) =
    @ccall $(address(:igabem_system_rhs))(system::Ptr{Cvoid}, capacity::Int64, b::Ptr{Float64})::Int32

igabem_system_apply(system::Opaque, n::Integer, x::Buffer{Float64}, y::Buffer{Float64}) =
    @ccall $(address(:igabem_system_apply))(system::Ptr{Cvoid}, n::Int64, x::Ptr{Float64},
        y::Ptr{Float64})::Int32

igabem_solution_from_coefficients(system::Opaque, n::Integer, x::Buffer{Float64},
        out::Buffer{Ptr{Cvoid}}) =
    @ccall $(address(:igabem_solution_from_coefficients))(system::Ptr{Cvoid}, n::Int64,
        x::Ptr{Float64}, out::Ptr{Ptr{Cvoid}})::Int32

igabem_adapt(problem::Opaque, space::Opaque, options::Opaque, out::Buffer{Ptr{Cvoid}}) =
    @ccall $(address(:igabem_adapt))(problem::Ptr{Cvoid}, space::Ptr{Cvoid}, options::Ptr{Cvoid},
        out::Ptr{Ptr{Cvoid}})::Int32

igabem_logarithmic_capacity(geometry::Opaque, options::Opaque, capacity::Buffer{Float64}) =
    @ccall $(address(:igabem_logarithmic_capacity))(geometry::Ptr{Cvoid}, options::Ptr{Cvoid},
        capacity::Ptr{Float64})::Int32

igabem_capacitance_matrix(geometry::Opaque, side::Integer, curve_count::Integer,
        conductor::Buffer{Int64}, options::Opaque, conductor_count::Integer, matrix::Buffer{Float64}) =
    @ccall $(address(:igabem_capacitance_matrix))(geometry::Ptr{Cvoid}, side::Int32,
        curve_count::Int64, conductor::Ptr{Int64}, options::Ptr{Cvoid}, conductor_count::Int64,
        matrix::Ptr{Float64})::Int32

igabem_problem_capacitance_matrix(problem::Opaque, curve_count::Integer, conductor::Buffer{Int64},
        options::Opaque, conductor_count::Integer, matrix::Buffer{Float64}) =
    @ccall $(address(:igabem_problem_capacitance_matrix))(problem::Ptr{Cvoid}, curve_count::Int64,
        conductor::Ptr{Int64}, options::Ptr{Cvoid}, conductor_count::Int64, matrix::Ptr{Float64})::Int32

end
