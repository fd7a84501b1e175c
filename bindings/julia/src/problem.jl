# Problems, their data, and options.

"A point of the boundary, as a data function of one argument takes it. `xy` is `anchor .+ offset`, rounded."
struct BoundaryPoint
    xy::NTuple{2,Float64}
    normal::NTuple{2,Float64}
    anchor::NTuple{2,Float64}
    offset::NTuple{2,Float64}
    parameter::Float64
    curve::Int
end

"A number, or a function of `(x, y)` or of a `BoundaryPoint`."
const Datum = Union{Real,Function}

"Mutable, so that it has an address for as long as a handle keeps it."
mutable struct Callback
    call::Function
    "The values for each point: 1 or 2."
    width::Int
end

Callback(value::Real, width::Int)::Callback = Callback((x::Float64, y::Float64) -> value, width)

function fill_values!(f::F, width::Int, at::Raw.igabem_points, values::Ptr{Float64})::Nothing where {F<:Function}
    takes_xy = applicable(f, 0.0, 0.0)
    for i in 1:at.count
        load(points::Ptr{Float64})::NTuple{2,Float64} = unsafe_load(Ptr{NTuple{2,Float64}}(points), i)
        value = takes_xy ? f(load(at.xy)...) : f(BoundaryPoint(load(at.xy), load(at.normal), load(at.anchor),
                load(at.offset),
                                                               unsafe_load(at.parameter, i),
                        unsafe_load(at.curve, i) + 1))
        width == 1 ? unsafe_store!(values, Float64(value), i) : unsafe_store!(Ptr{NTuple{2,Float64}}(values), pair(value), i)
    end
end

function call_datum(user::Ptr{Cvoid}, at::Ptr{Raw.igabem_points}, values::Ptr{Float64})::Int32
    guarded() do
        own = unsafe_pointer_to_objref(user)
        Base.invokelatest(fill_values!, own.call, own.width, unsafe_load(at), values)
        0
    end
end

function call_monitor(user::Ptr{Cvoid}, progress::Ptr{Raw.igabem_progress})::Int32
    guarded() do
        p = unsafe_load(progress)
        told = (; step=p.step + 1, stage=unsafe_string(p.stage), fraction=p.fraction, unknowns=p.unknowns,
                elements=p.elements,
                iterations=p.iterations, estimate=p.estimate, size=p.size, energy=p.energy,
                        extrapolated_energy=p.extrapolated_energy)
        Base.invokelatest(unsafe_pointer_to_objref(user).call, told) === false
    end
end

"The function and the user pointer that stand for a datum, which joins those that are `kept`."
callback!(::Vector, ::Nothing)::Tuple = (C_NULL, C_NULL)
function callback!(kept::Vector, datum::Datum, width::Int=1)::Tuple
    push!(kept, Callback(datum, width))
    (@cfunction(call_datum, Int32, (Ptr{Cvoid}, Ptr{Raw.igabem_points}, Ptr{Float64})), pointer_from_objref(last(kept)))
end

@doc "An equation with its data, as `laplace` or `single_layer` makes it." Problem

side_of(side::Symbol)::Int32 = choice(side, :interior, :exterior)

"Laplace's equation on the `:interior` or `:exterior` side of the curves. Every curve then needs a condition."
laplace(geometry::Geometry; side::Symbol=:interior)::Problem =
    create(Problem, Raw.igabem_problem_laplace, geometry, side_of(side))

"The integral equation Vφ = f + (K + σ)g. One of `f` and `g` may be left out."
function single_layer(geometry::Geometry; f::Union{Nothing,Datum}=nothing, g::Union{Nothing,Datum}=nothing)::Problem
    kept = []
    create(Problem, Raw.igabem_problem_single_layer, geometry, callback!(kept, f)..., callback!(kept, g)...; kept)
end

function condition!(call::Function, problem::Problem, curves::Curves, datum::Datum, leading::Real...)::Problem
    parts = datum isa Real ? (datum, C_NULL, C_NULL) : (0, callback!(problem.kept, datum)...)
    check(call(problem, curve_list(curves)..., leading..., parts...))
    problem
end

"Sets u on some curves, or with `:` on all. The datum is a number, or a function of `(x, y)` or of a `BoundaryPoint`."
dirichlet!(problem::Problem, curves::Curves, u::Datum)::Problem =
    condition!(Raw.igabem_problem_set_dirichlet, problem, curves, u)

"Sets ∂u/∂n, as `dirichlet!` sets u."
neumann!(problem::Problem, curves::Curves, flux::Datum)::Problem =
    condition!(Raw.igabem_problem_set_neumann, problem, curves, flux)

"Sets ∂u/∂n + αu, as `dirichlet!` sets u."
robin!(problem::Problem, curves::Curves, alpha::Real, datum::Datum)::Problem =
    condition!(Raw.igabem_problem_set_robin, problem, curves, datum, alpha)

"Makes the curves one conductor, with an unknown potential and this total flux."
function floating!(problem::Problem, curves::Curves, flux::Real=0)::Problem
    check(Raw.igabem_problem_set_floating(problem, curve_list(curves)..., flux))
    problem
end

"A wanted answer: `:energy`, `:flux => curves`, or `:potential => points`."
const Wish = Union{Symbol,Pair{Symbol}}

want!(options::Options, ::Val{:energy})::Nothing = check(Raw.igabem_options_want_energy(options))
want!(options::Options, ::Val{:flux}, curves::Curves)::Nothing =
    check(Raw.igabem_options_want_flux(options, curve_list(curves)...))
want!(options::Options, name::Val{:potential}, point::Point)::Nothing = want!(options, name, [pair(point)])
function want!(options::Options, ::Val{:potential}, points::Points)::Nothing
    xy = columns(points)
    check(Raw.igabem_options_want_potential(options, size(xy, 2), xy))
end

"Makes these the only wishes."
function set_wanted!(options::Options, wishes::Union{Tuple,AbstractVector})::Nothing
    check(Raw.igabem_options_clear_wanted(options))
    for wish in wishes
        parts = wish isa Pair ? (Val(wish.first), wish.second) : wish isa Symbol ? (Val(wish),) : ()
        applicable(want!, options, parts...) ||
            throw(ArgumentError("$(repr(wish)) is none of :energy, :flux => curves, :potential => points"))
        want!(options, parts...)
    end
end

function Options(; method::Symbol=:galerkin, estimator::Symbol=:residual, solver::Symbol=:auto,
                 theta::Union{Nothing,Real}=nothing, tolerance::Union{Nothing,Real}=nothing,
                 max_unknowns::Union{Nothing,Integer}=nothing, accuracy::Union{Nothing,Real}=nothing,
                 monitor::Union{Nothing,Function}=nothing, wanted::Union{Wish,Tuple,AbstractVector}=())::Options
    options = create(Options, Raw.igabem_options_new)
    for (set, value) in (Raw.igabem_options_set_method => choice(method, :galerkin, :collocation),
                         Raw.igabem_options_set_estimator => choice(estimator, :residual, :faermann),
                         Raw.igabem_options_set_solver => choice(solver, :auto, :dense, :fast),
                         Raw.igabem_options_set_theta => theta, Raw.igabem_options_set_tolerance => tolerance,
                         Raw.igabem_options_set_max_unknowns => max_unknowns,
                        Raw.igabem_options_set_accuracy => accuracy)
        value === nothing || check(set(options, value))
    end
    set_wanted!(options, wanted isa Wish ? (wanted,) : wanted)
    if monitor !== nothing
        push!(options.kept, Callback(monitor, 1))
        call = @cfunction(call_monitor, Int32, (Ptr{Cvoid}, Ptr{Raw.igabem_progress}))
        check(Raw.igabem_options_set_monitor(options, call, pointer_from_objref(last(options.kept))))
    end
    options
end
