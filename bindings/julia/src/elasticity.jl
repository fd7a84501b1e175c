# Elasticity and Stokes flow. In a flow the displacement is the velocity.

"A pair, or a function of `(x, y)` or of a `BoundaryPoint` that gives one."
const VectorDatum = Union{Point,Function}

"Linear elasticity in plane `:strain` or plane `:stress`, with every region void so far."
elasticity(geometry::Geometry, plane::Symbol)::Problem =
    create(Problem, Raw.igabem_problem_elasticity, geometry, choice(plane, :strain, :stress))

"Slow viscous flow, with every region void so far."
stokes(geometry::Geometry)::Problem = create(Problem, Raw.igabem_problem_stokes, geometry)

"Fills some regions with a solid of this Young's modulus and Poisson's ratio."
elastic!(problem::Problem, regions::Regions, young::Real, poisson::Real)::Problem =
    change!(Raw.igabem_problem_set_elastic, problem, region_list(regions)..., young, poisson)

"Fills some regions with a fluid."
viscosity!(problem::Problem, regions::Regions, viscosity::Real)::Problem =
    change!(Raw.igabem_problem_set_viscosity, problem, region_list(regions)..., viscosity)

"Sets the force on each unit of volume in some bounded regions."
body_force!(problem::Problem, regions::Regions, force::Point)::Problem =
    change!(Raw.igabem_problem_set_body_force, problem, region_list(regions)..., pair(force)...)

"Sets the stress far away."
remote_stress!(problem::Problem, xx::Real, yy::Real, xy::Real)::Problem =
    change!(Raw.igabem_problem_set_remote_stress, problem, xx, yy, xy)

vector_parts(::Problem, constant::Point)::Tuple = (pair(constant)..., C_NULL, C_NULL)
vector_parts(problem::Problem, datum::Function)::Tuple = (0, 0, callback!(problem.kept, datum, 2)...)

"Sets the displacement on some curves, or with `:` on all that have material on one side."
displacement!(problem::Problem, curves::Curves, u::VectorDatum)::Problem =
    change!(Raw.igabem_problem_set_displacement, problem, curve_list(curves)..., vector_parts(problem, u)...)

"Sets stress·n, with n out of the material. A curve with material on both sides becomes a crack."
traction!(problem::Problem, curves::Curves, traction::VectorDatum)::Problem =
    change!(Raw.igabem_problem_set_traction, problem, curve_list(curves)..., vector_parts(problem, traction)...)

"Sets a pressure, which pushes on the material and opens a crack."
pressure!(problem::Problem, curves::Curves, pressure::Datum)::Problem =
    condition!(Raw.igabem_problem_set_pressure, problem, curves, pressure)

"Lets the material slide along some curves. A straight one is a line of symmetry."
sliding!(problem::Problem, curves::Curves)::Problem =
    change!(Raw.igabem_problem_set_sliding, problem, curve_list(curves)...)

"The displacement at one point, or as the columns of a matrix at many. It is NaN in a void."
function displacement(solution::Solution, points::Points)::Matrix{Float64}
    xy = columns(points)
    u = zero(xy)
    check(Raw.igabem_solution_displacement(solution, size(xy, 2), xy, u, C_NULL))
    u
end
displacement(solution::Solution, point::Point)::Vector{Float64} = vec(displacement(solution, [pair(point)]))

"The stress likewise, as xx, yy and xy."
function stress(solution::Solution, points::Points)::Matrix{Float64}
    xy = columns(points)
    own = zeros(3, size(xy, 2))
    check(Raw.igabem_solution_displacement(solution, size(xy, 2), xy, C_NULL, own))
    own
end
stress(solution::Solution, point::Point)::Vector{Float64} = vec(stress(solution, [pair(point)]))

"Minus the mean of the stresses xx and yy, at one point or at many."
function pressure(solution::Solution, points::Points)::Vector{Float64}
    xy = columns(points)
    own = zeros(size(xy, 2))
    check(Raw.igabem_solution_pressure(solution, length(own), xy, own))
    own
end
pressure(solution::Solution, point::Point)::Float64 = only(pressure(solution, [pair(point)]))

"`(; displacement, stress)` on the `:right` or the `:left` face of a curve, with a column for each parameter."
function face_displacement(solution::Solution, curve::Integer, which::Symbol, parameters::Reals)::NamedTuple
    n = length(parameters)
    own = (displacement=zeros(2, n), stress=zeros(3, n))
    check(Raw.igabem_solution_face_displacement(solution, curve - 1, choice(which, :right, :left), n, reals(parameters), own...))
    own
end

"`(; force, moment)` that act on the material through some curves. The moment is about the origin."
function reaction(solution::Solution, curves::Curves)::NamedTuple
    own, moment = zeros(2), Ref(0.0)
    check(Raw.igabem_solution_reaction(solution, curve_list(curves)..., own, moment))
    (force=Tuple(own), moment=moment[])
end

"The largest of von Mises's stress in some regions, as `(; stress, xy, exponent)`. It is infinite at a singular corner."
peak_stress(solution::Solution, regions::Regions=:)::NamedTuple =
    NamedTuple{(:stress, :xy, :exponent)}(peak(Raw.igabem_solution_peak_stress, solution, regions))

"The places of all tips of cracks."
function tips(solution::Solution)::Vector{NTuple{2,Float64}}
    xy = zeros(2, result(Raw.igabem_solution_tips, Int64, solution, 0, C_NULL))
    check(Raw.igabem_solution_tips(solution, size(xy, 2), xy, C_NULL))
    map(Tuple, eachcol(xy))
end

"K_I and K_II at the tip that is nearest to a point."
function intensity(solution::Solution, near::Point)::NTuple{2,Float64}
    own = zeros(2)
    check(Raw.igabem_solution_intensity(solution, pair(near)..., own))
    Tuple(own)
end

"`(; depth, xy)` where the faces of a crack pass furthest through each other, or `nothing` if none do."
function overlap(solution::Solution)::Union{Nothing,NamedTuple}
    depth, xy = Ref(0.0), zeros(2)
    check(Raw.igabem_solution_overlap(solution, depth, xy))
    depth[] > 0 ? (depth=depth[], xy=Tuple(xy)) : nothing
end
