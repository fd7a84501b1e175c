# Spaces, and their refinement.

"The space on the curves' own knots. `kind` is `:nurbs` or `:discontinuous`, and degree -1 takes each curve's own."
Space(geometry::Geometry; kind::Symbol=:nurbs, degree::Integer=-1)::Space =
    create(Space, Raw.igabem_space_new, geometry, choice(kind, :nurbs, :discontinuous), degree)

counts(space::Space)::NamedTuple =
    NamedTuple{(:dimension, :nodes, :elements)}(results(Raw.igabem_space_counts, (Int64, Int64, Int64), space))

"The degree on a curve."
degree(space::Space, curve::Integer)::Int = result(Raw.igabem_space_degree, Int32, space, curve - 1)

"The `xy`, `curve`, `parameter` and `multiplicity` of a space's nodes; or the numbers of the nodes in a marking."
function nodes(space::Space)::NamedTuple
    n = counts(space).nodes
    xy, curve, parameter, multiplicity = zeros(2, n), zeros(Int64, n), zeros(n), zeros(Int32, n)
    check(Raw.igabem_space_nodes(space, n, xy, curve, parameter, multiplicity))
    (; xy, curve=curve .+ 1, parameter, multiplicity=Int.(multiplicity))
end

"The `xy`, `curve` and `parameter` of each basis function's collocation point."
function collocation_points(space::Space)::NamedTuple
    n = counts(space).dimension
    xy, curve, parameter = zeros(2, n), zeros(Int64, n), zeros(n)
    check(Raw.igabem_space_collocation_points(space, n, xy, curve, parameter))
    (; xy, curve=curve .+ 1, parameter)
end

"The basis `functions` that live at a curve's parameter, and their `values` there."
function basis(space::Space, curve::Integer, parameter::Real)::NamedTuple
    n = degree(space, curve) + 1
    functions, values = zeros(Int64, n), zeros(n)
    check(Raw.igabem_space_basis(space, curve - 1, parameter, n, functions, values))
    (; functions=functions .+ 1, values)
end

"The Galerkin matrix of `:single_layer`, `:double_layer`, `:hypersingular` or `:mass`. The columns are those of `trial`."
function operator_matrix(kind::Symbol, space::Space, trial::Space=space)::Matrix{Float64}
    a = zeros(counts(space).dimension, counts(trial).dimension)
    constant = choice(kind, :single_layer, :double_layer, :hypersingular, :mass)
    check(Raw.igabem_space_matrix(space, constant, trial, length(a), a, size(a, 1)))
    a
end

"Marks nodes of the caller's choice."
Marking(space::Space, nodes::AbstractVector{<:Integer})::Marking =
    create(Marking, Raw.igabem_marking_new, space, length(nodes), from_zero(nodes))

nodes(marking::Marking)::Vector{Int} = numbers(Raw.igabem_marking_nodes, marking)

"Refines a space at the marked nodes, or without a marking uniformly."
refine(space::Space, marking::Union{Nothing,Marking}=nothing)::Space =
    create(Space, Raw.igabem_refine, space, something(marking, C_NULL))

"A smallest set of nodes whose squared indicators sum to at least `theta` times the squared total."
Base.mark(indicators::Indicators, theta::Real=0.75)::Marking = create(Marking, Raw.igabem_mark, indicators, theta)

"The root of the sum of the indicators' squares."
total(indicators::Indicators)::Float64 = result(Raw.igabem_indicators_total, Float64, indicators)

"Each node's indicator, not squared."
function Base.values(indicators::Indicators)::Vector{Float64}
    per_node = zeros(counts(only(indicators.kept)).nodes)
    check(Raw.igabem_indicators_values(indicators, length(per_node), per_node))
    per_node
end
