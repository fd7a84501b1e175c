# Handles, errors, and arguments on their way to C.

for (name, free) in (:Context => :igabem_context_free, :Sketch => :igabem_sketch_free,
        :Geometry => :igabem_geometry_free,
                     :Space => :igabem_space_free, :Marking => :igabem_marking_free, :Problem => :igabem_problem_free,
                     :Options => :igabem_options_free, :System => :igabem_system_free,
                     :Solution => :igabem_solution_free, :Indicators => :igabem_indicators_free,
                     :TransmissionLine => :igabem_line_free)
    @eval mutable struct $name <: Handle
        pointer::Ptr{Cvoid}
        kept::Vector{Any}
        function $name(pointer::Ptr{Cvoid}, kept::Vector)
            finalizer(new(pointer, collect(Any, kept))) do handle::Handle
                Raw.$free(handle.pointer)
                handle.pointer = C_NULL
            end
        end
    end
end

Base.unsafe_convert(::Type{Ptr{Cvoid}}, handle::Handle)::Ptr{Cvoid} = handle.pointer
Base.broadcastable(handle::Handle)::Ref = Ref(handle)
Base.show(io::IO, handle::Handle)::Nothing = print(io, nameof(typeof(handle)), "(…)")
# Nothing that a copy of the pointer could refer to is safe to free twice.
Base.deepcopy_internal(handle::Handle, ::IdDict)::Handle = error("a $(nameof(typeof(handle))) cannot be copied")

const STATUSES = (:argument, :geometry, :problem, :callback, :limit, :file, :cancelled, :tolerance, :internal)

"""
A failed call, with its `status` as a symbol and its `message`. After `:tolerance` and `:cancelled`, `best` has the
best answer so far, if there is one. An exception that a callback throws comes out of the call instead.
"""
struct IgabemError <: Exception
    status::Symbol
    message::String
    best::Any
end

function Base.showerror(io::IO, failure::IgabemError)::Nothing
    numbered = occursin(r"(curve|node|point|conductor|component|knot|weight)s? \d", failure.message)
    print(io, "IgabemError: ", failure.message, numbered ? " (numbers in this message count from 0)" : "")
end

function check(status::Int32, best::Any=nothing)::Nothing
    status == Raw.IGABEM_OK && return
    thrown = pop!(task_local_storage(), :igabem_thrown, nothing)
    thrown === nothing || throw(something(thrown))
    throw(IgabemError(STATUSES[min(status, end)], unsafe_string(Raw.igabem_last_error()), best))
end

"No exception may pass through the library, so it waits until the call is back."
function guarded(body::Function)::Int32
    try
        body()
    catch thrown
        task_local_storage(:igabem_thrown, Some(thrown))
        1
    end
end

"The outputs of a call, of the given types, which go after its arguments."
function results(call::Function, types::Tuple, arguments::Any...)::Tuple
    outputs = map(T -> Ref{T}(), types)
    check(call(arguments..., outputs...))
    map(getindex, outputs)
end

result(call::Function, T::Type, arguments::Any...) = only(results(call, (T,), arguments...))

function create(T::Type{<:Handle}, call::Function, arguments::Any...; kept::Vector=[])::Handle
    T(GC.@preserve(kept, result(call, Ptr{Cvoid}, arguments...)), kept)
end

"The list that a call gives, counted from 1."
function numbers(call::Function, arguments::Any...)::Vector{Int}
    list = zeros(Int64, result(call, Int64, arguments..., 0, C_NULL))
    check(call(arguments..., length(list), list, C_NULL))
    list .+ 1
end

"The text that a call gives."
function text(call::Function, arguments::Any...)::String
    bytes = zeros(UInt8, result(call, Int64, arguments..., 0, C_NULL) + 1)
    check(call(arguments..., length(bytes), bytes, C_NULL))
    String(bytes[1:end-1])
end

"The place of a choice among its names, which is its constant."
function choice(name::Symbol, names::Symbol...)::Int32
    name in names || throw(ArgumentError("$(repr(name)) is none of $(join(repr.(names), ", "))"))
    findfirst(==(name), names) - 1
end

const Point = Union{Tuple{Real,Real},AbstractVector{<:Real}}
const Points = Union{AbstractMatrix{<:Real},AbstractVector{<:Union{Tuple,AbstractVector}}}
const Reals = AbstractVector{<:Real}
const Names = AbstractVector{<:AbstractString}
const Curves = Union{Colon,Integer,AbstractVector{<:Integer}}

pair(point::Point)::Tuple = length(point) == 2 ? Tuple(point) : throw(DimensionMismatch("a point has two coordinates"))
reals(values::Reals)::Vector{Float64} = collect(Float64, values)
from_zero(list::AbstractVector{<:Integer})::Vector{Int64} = Int64[number - 1 for number in list]

function columns(points::Points, rows::Int=2)::Matrix{Float64}
    fits = points isa AbstractMatrix ? size(points, 1) == rows : all(point -> length(point) == rows, points)
    fits || throw(DimensionMismatch("each point needs $rows coordinates, and in a matrix is a column"))
    points isa AbstractMatrix ? points : [Float64(point[row]) for row in 1:rows, point in points]
end

per_point(::Nothing, ::Matrix)::Ptr{Cvoid} = C_NULL
function per_point(values::Reals, points::Matrix)::Vector{Float64}
    length(values) == size(points, 2) ? reals(values) : throw(DimensionMismatch("each point needs one weight or bulge"))
end

name_list(names::Names)::Tuple = (length(names), String[String(name) for name in names])

curve_list(::Colon)::Tuple = (0, C_NULL)
curve_list(curve::Integer)::Tuple = curve_list([curve])
curve_list(chosen::AbstractVector{Bool})::Tuple = curve_list(findall(chosen))
curve_list(curves::AbstractVector{<:Integer})::Tuple = (length(curves), push!(from_zero(curves), 0))
