# Solving, and what a solution tells.

"""
    adapt(problem, [space]; tolerance=1e-6, …)

Solves, estimates and refines until the estimate is at most the tolerance times the solution's size. From a given
space this is the paper's algorithm; without one the library chooses the spaces.

The other options are `method` (`:galerkin`, `:collocation`), `estimator` (`:residual`, `:faermann`), `solver` (`:auto`,
`:dense`, `:fast`), `theta`, `max_unknowns`, `accuracy` and `monitor`. A monitor is told of each `step`, which is 0
within long work, and cancels the call by returning `false`.

`wanted` is `:energy`, `:flux => curves`, `:potential => points`, or a vector of these. The loop then stops as soon as
those answers are good, and promises nothing of the others. `wanted_errors` has their errors.
"""
function adapt(problem::Problem, space::Union{Nothing,Space}=nothing; options::Any...)::Solution
    out = Ref(C_NULL)
    status = Raw.igabem_adapt(problem, something(space, C_NULL), Options(; options...), out)
    solution = out[] == C_NULL ? nothing : Solution(out[], problem.kept)
    check(status, solution)
    solution
end

"The logarithmic capacity of all the curves together. It takes the options of `adapt`."
function logarithmic_capacity(geometry::Geometry; options::Any...)::Float64
    capacity = Ref(NaN)
    status = Raw.igabem_logarithmic_capacity(geometry, Options(; options...), capacity)
    check(status, isnan(capacity[]) ? nothing : capacity[])
    capacity[]
end

"Maxwell's matrix for permittivity 1. `conductor` has each curve's conductor, or 0 if it is insulated."
function capacitance_matrix(geometry::Geometry, conductor::AbstractVector{<:Integer}; side::Symbol=:interior,
        options::Any...)::Matrix{Float64}
    capacitances(Raw.igabem_capacitance_matrix, conductor, Options(; options...), geometry, side_of(side))
end

function capacitances(call::Function, conductor::AbstractVector{<:Integer}, options::Options,
        subject::Any...)::Matrix{Float64}
    n = clamp(reduce(max, conductor; init=1), 1, max(1, length(conductor)))
    matrix = fill(NaN, n, n)
    status = call(subject..., length(conductor), from_zero(conductor), options, n, matrix)
    check(status, all(isnan, matrix) ? nothing : matrix)
    matrix
end

"The system of a problem on a space. That of a single-layer problem has `Matrix`, `rhs`, `mul!` and `*`."
function assemble(problem::Problem, space::Space; options::Any...)::System
    own = Options(; options...)
    create(System, Raw.igabem_assemble, problem, space, own; kept=[problem.kept; own.kept])
end

@doc "A problem on a space, as `assemble` makes it." System

Base.eltype(::Type{System})::Type = Float64
Base.size(system::System)::Tuple{Int,Int} = (size(system, 1), size(system, 2))
Base.size(system::System, dimension::Integer)::Int = dimension <= 2 ? result(Raw.igabem_system_size, Int64, system) : 1
Base.:*(system::System, x::Reals)::Vector{Float64} = LinearAlgebra.mul!(zeros(size(system, 1)), system, x)

function Base.Matrix(system::System)::Matrix{Float64}
    a = zeros(size(system))
    check(Raw.igabem_system_matrix(system, length(a), a, size(a, 1)))
    a
end

function LinearAlgebra.mul!(y::AbstractVector, system::System, x::Reals, alpha::Number=true,
        beta::Number=false)::AbstractVector
    length(y) == length(x) == size(system, 1) || throw(DimensionMismatch("the system has $(size(system, 1)) unknowns"))
    product = zeros(length(x))
    check(Raw.igabem_system_apply(system, length(x), reals(x), product))
    iszero(beta) ? (y .= alpha .* product) : (y .= alpha .* product .+ beta .* y)
end

"The right-hand side of a single-layer problem."
function rhs(system::System)::Vector{Float64}
    b = zeros(size(system, 1))
    check(Raw.igabem_system_rhs(system, length(b), b))
    b
end

"Solves a system."
solve(system::System)::Solution = create(Solution, Raw.igabem_solve, system; kept=system.kept)

"The solution that has the coefficients that the caller has solved for."
Solution(system::System, x::Reals)::Solution =
    create(Solution, Raw.igabem_solution_from_coefficients, system, length(x), reals(x); kept=system.kept)

Space(solution::Solution)::Space = create(Space, Raw.igabem_solution_space, solution)

counts(solution::Solution)::NamedTuple =
    NamedTuple{(:unknowns, :iterations, :steps)}(results(Raw.igabem_solution_counts, (Int64, Int64, Int64), solution))

"The indicators of the error at each node, by the `:residual` or the `:faermann` estimator."
Indicators(solution::Solution, estimator::Symbol=:residual)::Indicators =
    create(Indicators, Raw.igabem_estimate, solution, choice(estimator, :residual, :faermann); kept=[Space(solution)])

"The estimate of the error in the energy norm."
estimate(solution::Solution)::Float64 = results(Raw.igabem_solution_estimate, (Float64, Float64), solution)[1]

"The size that tolerances are relative to: the root of the energy."
solution_size(solution::Solution)::Float64 = result(Raw.igabem_solution_estimate, Float64, solution, C_NULL)

"The estimated absolute error of each answer that `adapt` was told is `wanted`, in order, with one for each point."
function wanted_errors(solution::Solution)::Vector{Float64}
    errors = zeros(result(Raw.igabem_solution_wanted_errors, Int64, solution, 0, C_NULL))
    check(Raw.igabem_solution_wanted_errors(solution, length(errors), errors, C_NULL))
    errors
end

"The `unknowns`, `estimate`, `energy` and `extrapolated_energy` of each step of the adaptive loop."
function history(solution::Solution)::NamedTuple
    n = counts(solution).steps
    steps = (unknowns=zeros(Int64, n), estimate=zeros(n), energy=zeros(n), extrapolated_energy=zeros(n))
    check(Raw.igabem_solution_history(solution, n, steps...))
    steps
end

"The coefficients of a single-layer problem's solution, in the order of the nodes."
function coefficients(solution::Solution)::Vector{Float64}
    x = zeros(counts(solution).unknowns)
    check(Raw.igabem_solution_coefficients(solution, length(x), x))
    x
end

"∫|∇u|², or for a single-layer problem ⟨Vφ, φ⟩."
energy(solution::Solution)::Float64 = result(Raw.igabem_solution_energy, Float64, solution)

"The error of the flux in the energy norm of V."
function energy_error(solution::Solution, exact_flux::Datum)::Float64
    kept = []
    GC.@preserve kept result(Raw.igabem_solution_energy_error, Float64, solution, callback!(kept, exact_flux)...)
end

"The integral of ∂u/∂n over some curves, with n out of the domain."
flux(solution::Solution, curves::Curves)::Float64 =
    result(Raw.igabem_solution_flux, Float64, solution, curve_list(curves)...)

function boundary_values(call::Function, parameters::Reals, arguments::Any...)::NamedTuple
    values = (u=zeros(length(parameters)), flux=zeros(length(parameters)))
    check(call(arguments..., length(parameters), reals(parameters), values...))
    values
end

"`u` and `flux` on a curve at some parameters. On an open curve they are the mean and the sum over its faces."
boundary(solution::Solution, curve::Integer, parameters::Reals)::NamedTuple =
    boundary_values(Raw.igabem_solution_boundary, parameters, solution, curve - 1)

"The same on the `:right` or the `:left` face of an open curve."
face(solution::Solution, curve::Integer, which::Symbol, parameters::Reals)::NamedTuple =
    boundary_values(Raw.igabem_solution_face, parameters, solution, curve - 1, choice(which, :right, :left))

"The potential at one point, or at many, which is much faster for each. It is NaN outside the domain."
function potential(solution::Solution, points::Points)::Vector{Float64}
    xy = columns(points)
    u = zeros(size(xy, 2))
    check(Raw.igabem_solution_potential(solution, length(u), xy, u, C_NULL))
    u
end
potential(solution::Solution, point::Point)::Float64 = only(potential(solution, [pair(point)]))

"The gradient at one point, or as the columns of a matrix at many."
function gradient(solution::Solution, points::Points)::Matrix{Float64}
    xy = columns(points)
    slopes = zero(xy)
    check(Raw.igabem_solution_potential(solution, size(xy, 2), xy, C_NULL, slopes))
    slopes
end
gradient(solution::Solution, point::Point)::Vector{Float64} = vec(gradient(solution, [pair(point)]))

write_svg(path::AbstractString, solution::Solution)::Nothing = check(Raw.igabem_solution_write_svg(solution, path))

"Writes a .vtu file for ParaView, with about `resolution` triangles across."
write_vtk(path::AbstractString, solution::Solution; resolution::Integer=0)::Nothing =
    check(Raw.igabem_solution_write_vtk(solution, path, resolution))

Base.show(io::IO, solution::Solution)::Nothing = print(io, "Solution with ", counts(solution).unknowns, " unknowns")

function Base.show(io::IO, ::MIME"image/svg+xml", drawn::Union{Geometry,Solution})::Nothing
    mktemp() do path::String, ::IO
        write_svg(path, drawn)
        write(io, read(path))
    end
    nothing
end
