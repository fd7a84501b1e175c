# Forces, peaks, derivatives by the shape, and transmission lines.

"`(; force, torque)` on some regions, with all that is in and on them. With u the vector potential, they are the negatives."
function force(solution::Solution, regions::Regions)::NamedTuple
    own, torque = zeros(2), Ref(0.0)
    check(Raw.igabem_solution_force(solution, region_list(regions)..., own, torque))
    (force=Tuple(own), torque=torque[])
end

"The largest |∇u| in some regions, as `(; field, xy, exponent)`. At a singular corner it is infinite, and u goes like r^exponent."
peak_field(solution::Solution, regions::Regions=:)::NamedTuple =
    NamedTuple{(:field, :xy, :exponent)}(peak(Raw.igabem_solution_peak_field, solution, regions))

function peak(f::Function, solution::Solution, regions::Regions)::Tuple
    value, xy, chosen = Ref(0.0), zeros(2), region_list(regions)
    check(f(solution, chosen..., value, xy))
    value[], Tuple(xy), isfinite(value[]) ? 1.0 : result(Raw.igabem_solution_peak_exponent, Float64, solution, chosen...)
end

"The derivative of the energy as the curves move. `velocity` gives a pair, from `(x, y)` or from a `BoundaryPoint`."
function energy_derivative(solution::Solution, velocity::Function)::Float64
    kept = []
    GC.@preserve kept result(Raw.igabem_solution_energy_derivative, Float64, solution, callback!(kept, velocity, 2)...)
end

"The derivative of the energy by all `control_points`, curve after curve, as the columns of a 2×n matrix."
function energy_gradient(solution::Solution)::Matrix{Float64}
    own = zeros(2, result(Raw.igabem_solution_energy_gradient, Int64, solution, 0, C_NULL))
    check(Raw.igabem_solution_energy_gradient(solution, size(own, 2), own, C_NULL))
    own
end

"A quadrature rule along some curves, as `(; xy, normal, weight, u, flux)`."
function boundary_rule(solution::Solution, curves::Curves=:)::NamedTuple
    n = result(Raw.igabem_solution_boundary_rule, Int64, solution, curve_list(curves)..., 0, fill(C_NULL, 5)...)
    own = (xy=zeros(2, n), normal=zeros(2, n), weight=zeros(n), u=zeros(n), flux=zeros(n))
    check(Raw.igabem_solution_boundary_rule(solution, curve_list(curves)..., n, own..., C_NULL))
    own
end

"A curve as it was added: `(; xy, weights, degree, knots)`."
function control_points(geometry::Geometry, curve::Integer)::NamedTuple
    n = result(Raw.igabem_geometry_control_points, Int64, geometry, curve - 1, 0, C_NULL, C_NULL)
    xy, weights, order = zeros(2, n), zeros(n), Ref{Int32}()
    knots = zeros(result(Raw.igabem_geometry_knots, Int64, geometry, curve - 1, order, 0, C_NULL))
    check(Raw.igabem_geometry_control_points(geometry, curve - 1, n, xy, weights, C_NULL))
    check(Raw.igabem_geometry_knots(geometry, curve - 1, order, length(knots), knots, C_NULL))
    (xy=xy, weights=weights, degree=Int(order[]), knots=knots)
end

"Sets tan δ in some regions, for the conductance of a `TransmissionLine`."
loss_tangent!(problem::Problem, regions::Regions, tangent::Real)::Problem =
    change!(Raw.igabem_problem_set_loss_tangent, problem, region_list(regions)..., tangent)

"""
    TransmissionLine(problem, conductor; metres, conductivity=Inf, tolerance=1e-6, …)

The line with a problem's cross-section. `conductor` has each curve's conductor, or 0. Conductor 1 is the reference, so row 1 of
a matrix is conductor 2. `conductivity` is in S/m, for all or for each. `metres` is the length of the curves' unit.
"""
function TransmissionLine(problem::Problem, conductor::AbstractVector{<:Integer}; metres::Real,
        conductivity::Union{Real,Reals}=Inf, options::Any...)::TransmissionLine
    count = clamp(reduce(max, conductor; init=1), 1, max(1, length(conductor)))
    metals, out = conductivity isa Real ? fill(Float64(conductivity), count) : reals(conductivity), Ref(C_NULL)
    status = Raw.igabem_problem_line(problem, length(conductor), from_zero(conductor), Options(; options...),
                                     length(metals), metals, metres, out)
    line = out[] == C_NULL ? nothing : TransmissionLine(out[], [])
    check(status, line)
    line
end

"`(; R, L, G, C)` for one metre, at a frequency in Hz."
function line_matrices(line::TransmissionLine, frequency::Real)::NamedTuple
    n = result(Raw.igabem_line_size, Int64, line)
    own = (R=zeros(n, n), L=zeros(n, n), G=zeros(n, n), C=zeros(n, n))
    check(Raw.igabem_line_matrices(line, frequency, n^2, own...))
    own
end

"`(; permittivities, voltages, impedances)`: one and a column for each mode, and the characteristic matrix."
function line_modes(line::TransmissionLine)::NamedTuple
    n = result(Raw.igabem_line_size, Int64, line)
    own = (permittivities=zeros(n), voltages=zeros(n, n), impedances=zeros(n, n))
    check(Raw.igabem_line_modes(line, n^2, own...))
    own
end

"For two rows, the impedances `(; odd, even, differential, common)`, with `odd_permittivity` and `even_permittivity`."
function line_pair(line::TransmissionLine, first::Integer=1, second::Integer=2)::NamedTuple
    impedances, permittivities = zeros(4), zeros(2)
    check(Raw.igabem_line_pair(line, first - 1, second - 1, impedances, permittivities))
    NamedTuple{(:odd, :even, :differential, :common, :odd_permittivity, :even_permittivity)}((impedances..., permittivities...))
end

"Writes the scattering parameters of a length in metres, at some rising frequencies."
write_touchstone(path::AbstractString, line::TransmissionLine, metres::Real, frequencies::Reals; impedance::Real=50)::Nothing =
    check(Raw.igabem_line_write_touchstone(line, path, metres, length(frequencies), reals(frequencies), impedance))
