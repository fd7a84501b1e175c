# Regions, and diffusion problems. Regions have their numbers of C: 0 is the unbounded one.

"A region, a vector of them, or `:` for all bounded ones."
const Regions = Union{Colon,Integer,AbstractVector{<:Integer}}

region_list(::Colon)::Tuple = (0, C_NULL)
region_list(regions::Union{Integer,AbstractVector{<:Integer}})::Tuple = curve_list(regions .+ 1)
region_list(chosen::AbstractVector{Bool})::Tuple = region_list(findall(chosen))

"As `Geometry`, but curves may end on each other, touch, overlap and cross."
arrange(sketch::Sketch; gap::Real=0, context::Union{Nothing,Context}=nothing)::Geometry =
    create(Geometry, Raw.igabem_geometry_arrange, something(context, C_NULL), sketch, gap)

"The number of regions. It includes region 0, so the last is one less."
region_count(geometry::Geometry)::Int = result(Raw.igabem_geometry_region_count, Int64, geometry)

"A region's `area`, and an `inner_point`."
function region_info(geometry::Geometry, region::Integer)::NamedTuple
    area, point = Ref(0.0), zeros(2)
    check(Raw.igabem_geometry_region(geometry, region, area, point))
    (area=area[], inner_point=Tuple(point))
end

"The region that holds a point."
region_at(geometry::Geometry, point::Point)::Int =
    result(Raw.igabem_geometry_region_at, Int64, geometry, pair(point)...)

"The regions that some curves enclose, by the even-odd rule."
regions_within(geometry::Geometry, curves::Curves)::Vector{Int} =
    numbers(Raw.igabem_geometry_regions_within, geometry, curve_list(curves)...) .- 1

"The regions that some layers' hatches cover or, if they have none, that any of their closed loops encloses."
layer_regions(geometry::Geometry, layers::AbstractString)::Vector{Int} =
    numbers(Raw.igabem_geometry_layer_regions, geometry, layers) .- 1
layer_regions(geometry::Geometry, layers::Names)::Vector{Int} =
    numbers(Raw.igabem_geometry_regions_on_layers, geometry, name_list(layers)...) .- 1

"The number of edges: the stretches of curve between the places where others meet them."
edge_count(geometry::Geometry)::Int = result(Raw.igabem_geometry_edge_count, Int64, geometry)

"The `regions` on an edge's left and right, the `curves` along it, and their parameters at its ends as `ranges`."
function edge_info(geometry::Geometry, edge::Integer)::NamedTuple
    n = result(Raw.igabem_geometry_edge, Int64, geometry, edge - 1, C_NULL, 0, C_NULL, C_NULL)
    regions, curves, ranges = zeros(Int64, 2), zeros(Int64, n), zeros(2, n)
    check(Raw.igabem_geometry_edge(geometry, edge - 1, regions, n, curves, ranges, C_NULL))
    (regions=Tuple(regions), curves=curves .+ 1, ranges=[Tuple(ranges[:, i]) for i in 1:n])
end

"The equation −div(k ∇u − p) = f, with every region void so far."
diffusion(geometry::Geometry)::Problem = create(Problem, Raw.igabem_problem_diffusion, geometry)

function change!(call::Function, problem::Problem, arguments::Any...)::Problem
    check(call(problem, arguments...))
    problem
end

"Fills some regions with a material. Its k is a number, or a symmetric 2×2 matrix."
material!(problem::Problem, regions::Regions, k::Real)::Problem =
    change!(Raw.igabem_problem_set_material, problem, region_list(regions)..., k)
function material!(problem::Problem, regions::Regions, k::AbstractMatrix{<:Real})::Problem
    size(k) == (2, 2) && k ≈ k' || throw(ArgumentError("k must be a symmetric 2×2 matrix"))
    change!(Raw.igabem_problem_set_anisotropic, problem, region_list(regions)..., k[1, 1], k[1, 2], k[2, 2])
end

"Takes the material out of some regions."
void!(problem::Problem, regions::Regions)::Problem =
    change!(Raw.igabem_problem_set_void, problem, region_list(regions)...)

"Sets f in some bounded regions."
source!(problem::Problem, regions::Regions, f::Real)::Problem =
    change!(Raw.igabem_problem_set_source, problem, region_list(regions)..., f)

"Sets p in some regions."
polarisation!(problem::Problem, regions::Regions, p::Point)::Problem =
    change!(Raw.igabem_problem_set_polarisation, problem, region_list(regions)..., pair(p)...)

"Lets u jump across some curves by the resistance times the flux."
contact!(problem::Problem, curves::Curves, resistance::Real)::Problem =
    change!(Raw.igabem_problem_set_contact, problem, curve_list(curves)..., resistance)

"Makes u − g·x bounded far away."
applied_field!(problem::Problem, g::Point)::Problem = change!(Raw.igabem_problem_set_applied_field, problem, pair(g)...)

"Makes u on the `partners` equal to `sign` times u on the `curves`, plus `jump`."
periodic!(problem::Problem, curves::Curves, partners::Curves; sign::Real=1, jump::Real=0)::Problem =
    change!(Raw.igabem_problem_set_periodic, problem, curve_list(curves)..., curve_list(partners)..., sign, jump)

"Maxwell's matrix with a problem's materials. Curves whose `conductor` is 0 keep their kind of condition."
capacitance_matrix(problem::Problem, conductor::AbstractVector{<:Integer}; options::Any...)::Matrix{Float64} =
    capacitances(Raw.igabem_problem_capacitance_matrix, conductor, Options(; options...), problem)

"∫∇u·k∇u over some regions."
region_energy(solution::Solution, regions::Regions)::Float64 =
    result(Raw.igabem_solution_region_energy, Float64, solution, region_list(regions)...)

"The integral of u over some bounded regions."
region_integral(solution::Solution, regions::Regions)::Float64 =
    result(Raw.igabem_solution_region_integral, Float64, solution, region_list(regions)...)

"The integral of (k ∇u − p)·n over some curves, with n to the right of each."
flux_across(solution::Solution, curves::Curves)::Float64 =
    result(Raw.igabem_solution_flux_across, Float64, solution, curve_list(curves)...)
