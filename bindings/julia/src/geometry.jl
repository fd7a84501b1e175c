# Sketches and geometries.

"Owns the worker threads and the memory limit, in bytes. Zero means all cores, and most of the machine's memory."
Context(; threads::Integer=0, memory_limit::Integer=0)::Context =
    create(Context, Raw.igabem_context_new, threads, memory_limit)

"Loose curves, in any order and direction. Each `add_…!` returns the numbers of its curves."
Sketch()::Sketch = create(Sketch, Raw.igabem_sketch_new)

"The number of curves in a sketch or a geometry."
curve_count(sketch::Sketch)::Int = result(Raw.igabem_sketch_curve_count, Int64, sketch)

function added(call::Function, sketch::Sketch, arguments::Any...)::UnitRange{Int}
    before = curve_count(sketch)
    check(call(sketch, arguments...))
    before+1:curve_count(sketch)
end

"A line, over the parameters 0 to 1."
add_line!(sketch::Sketch, from::Point, to::Point)::Int =
    only(added(Raw.igabem_sketch_add_line, sketch, pair(from)..., pair(to)...))

"Angles are radians, and a negative sweep is clockwise."
add_arc!(sketch::Sketch, centre::Point, radius::Real, start::Real, sweep::Real)::Int =
    only(added(Raw.igabem_sketch_add_arc, sketch, pair(centre)..., radius, start, sweep))

"A circle, anticlockwise from its rightmost point."
add_circle!(sketch::Sketch, centre::Point, radius::Real)::Int = add_arc!(sketch, centre, radius, 0, 2π)

"The minor half-axis is the `major` one, turned left and scaled by `ratio`."
add_ellipse!(sketch::Sketch, centre::Point, major::Point, ratio::Real; start::Real=0, sweep::Real=2π)::Int =
    only(added(Raw.igabem_sketch_add_ellipse, sketch, pair(centre)..., pair(major)..., ratio, start, sweep))

function add_spline!(call::Function, sketch::Sketch, degree::Integer, xy::Matrix,
        weights::Union{Nothing,Reals}, knots::Reals)::Int
    only(added(call, sketch, degree, size(xy, 2), xy, per_point(weights, xy), length(knots), reals(knots)))
end

"There are n + degree + 1 knots for n points, clamped or not, or two fewer without the outer ones."
add_nurbs!(sketch::Sketch, degree::Integer, points::Points, knots::Reals; weights::Union{Nothing,Reals}=nothing)::Int =
    add_spline!(Raw.igabem_sketch_add_nurbs, sketch, degree, columns(points), weights, knots)

"The n points are not repeated, and the n + 1 knots are one period and the seam once more."
add_periodic!(sketch::Sketch, degree::Integer, points::Points,
        knots::Reals; weights::Union{Nothing,Reals}=nothing)::Int =
    add_spline!(Raw.igabem_sketch_add_periodic, sketch, degree, columns(points), weights, knots)

"As `add_nurbs!`, from points (wx, wy, w)."
function add_homogeneous!(sketch::Sketch, degree::Integer, points::Points, knots::Reals)::Int
    xyw = columns(points, 3)
    only(added(Raw.igabem_sketch_add_homogeneous, sketch, degree, size(xyw, 2), xyw, length(knots), reals(knots)))
end

"One curve for each side. A point's bulge is the tangent of a quarter of the next side's turn to the left."
function add_polyline!(sketch::Sketch, points::Points; closed::Bool=false,
        bulges::Union{Nothing,Reals}=nothing)::UnitRange{Int}
    xy = columns(points)
    added(Raw.igabem_sketch_add_polyline, sketch, size(xy, 2), xy, per_point(bulges, xy), closed)
end

"""
Adds the visible curves of a drawing: all, or those on some `layers`. These are a vector of names, or a string that is
one layer's name or has commas between several.
"""
function read_dxf!(sketch::Sketch, path::AbstractString;
        layers::Union{Nothing,AbstractString,Names}=nothing)::UnitRange{Int}
    layers isa Names && return added(Raw.igabem_sketch_read_dxf_layers, sketch, path, name_list(layers)...)
    added(Raw.igabem_sketch_read_dxf, sketch, path, something(layers, C_NULL))
end

"Puts the curves that are added from now on onto a layer, or with an empty name onto none."
function layer!(sketch::Sketch, name::AbstractString)::Sketch
    check(Raw.igabem_sketch_set_layer(sketch, name))
    sketch
end

"Whether drawings that are read from now on also give the boundaries of their hatches as curves."
function hatch_curves!(sketch::Sketch, are_read::Bool=true)::Sketch
    check(Raw.igabem_sketch_set_hatch_curves(sketch, are_read))
    sketch
end

const NOTICE_REASONS = [:hidden, :paper_space, :filled, :unbounded, :text_frame, :external, :empty, :width,
    :negative_radius, :rebuilt, :closed, :left_open, :line_break, :decimal_comma, :no_end_mark]

"What was skipped or doubted in the last drawing: each `reason`, kind of `entity`, `layer`, `count` and `message`."
function drawing_notices(sketch::Sketch)::Vector{NamedTuple}
    map(0:result(Raw.igabem_sketch_notice_count, Int64, sketch)-1) do notice::Int64
        reason, count = results(Raw.igabem_sketch_notice, (Int32, Int64), sketch, notice)
        part(constant::Int32)::String = text(Raw.igabem_sketch_notice_text, sketch, notice, constant)
        (; reason=get(NOTICE_REASONS, reason + 1, :other), entity=part(Raw.IGABEM_TEXT_ENTITY),
            layer=part(Raw.IGABEM_TEXT_LAYER), count, message=part(Raw.IGABEM_TEXT_MESSAGE))
    end
end

"The `code` of the last drawing's unit, and its length in `metres`; both are 0 if it has none."
drawing_unit(sketch::Sketch)::NamedTuple =
    NamedTuple{(:code, :metres)}(results(Raw.igabem_sketch_unit, (Int32, Float64), sketch))

"Heals, chains and checks a sketch. Ends closer than `gap` are joined; 0 takes 1e-5 of the drawing's diagonal."
Geometry(sketch::Sketch; gap::Real=0, context::Union{Nothing,Context}=nothing)::Geometry =
    create(Geometry, Raw.igabem_geometry_new, something(context, C_NULL), sketch, gap)

"The numbers of things in a geometry, a space or a solution, by name."
counts(geometry::Geometry)::NamedTuple =
    NamedTuple{(:curves, :closed, :open)}(results(Raw.igabem_geometry_counts, (Int64, Int64, Int64), geometry))

curve_count(geometry::Geometry)::Int = counts(geometry).curves

"The curves' `length`, enclosed `area`, `bounds` (x0, y0, x1, y1) and `centroid`."
function measure(geometry::Geometry)::NamedTuple
    length, area, bounds, centroid = Ref(0.0), Ref(0.0), zeros(4), zeros(2)
    check(Raw.igabem_geometry_measure(geometry, length, area, bounds))
    check(Raw.igabem_geometry_centroid(geometry, centroid))
    (length=length[], area=area[], bounds=Tuple(bounds), centroid=Tuple(centroid))
end

"A curve's `component`, which is 0 if healing dropped it, its parameter `range`, and its `layer`."
function curve_info(geometry::Geometry, curve::Integer)::NamedTuple
    component, range = Ref{Int64}(), zeros(2)
    check(Raw.igabem_geometry_curve(geometry, curve - 1, component, range))
    layer = text(Raw.igabem_geometry_curve_layer, geometry, curve - 1)
    (; component=component[] + 1, range=Tuple(range), layer)
end

"The points `xy` of a curve at some parameters, and its unit `normal`s there."
function evaluate(geometry::Geometry, curve::Integer, parameters::Reals)::NamedTuple
    xy, normal = zeros(2, length(parameters)), zeros(2, length(parameters))
    check(Raw.igabem_geometry_evaluate(geometry, curve - 1, length(parameters), reals(parameters), xy, normal))
    (; xy, normal)
end

"The `curve` nearest to a point, the `parameter` at which it is nearest, and the `distance`."
function nearest(geometry::Geometry, point::Point)::NamedTuple
    curve, parameter, distance = results(Raw.igabem_geometry_nearest, (Int64, Float64, Float64), geometry,
            pair(point)...)
    (; curve=curve + 1, parameter, distance)
end

"A component's `curves`, whether it is `closed`, the innermost closed one around it as its `parent`, and its `depth`."
function component(geometry::Geometry, number::Integer)::NamedTuple
    closed, parent, depth = results(Raw.igabem_geometry_component, (Int32, Int64, Int64), geometry, number - 1)
    (; curves=numbers(Raw.igabem_geometry_component_curves, geometry, number - 1), closed=closed != 0,
            parent=parent + 1, depth)
end

"The curves on some layers, which are named as for `read_dxf!`, in any letter case."
layer_curves(geometry::Geometry, layers::AbstractString)::Vector{Int} =
    numbers(Raw.igabem_geometry_layer_curves, geometry, layers)
layer_curves(geometry::Geometry, layers::Names)::Vector{Int} =
    numbers(Raw.igabem_geometry_curves_on_layers, geometry, name_list(layers)...)

"Each change that healing made: its `kind`, the `curve`, the `other` curve, the place `xy`, and the `distance`."
function repairs(geometry::Geometry)::Vector{NamedTuple}
    n = result(Raw.igabem_geometry_repair_count, Int64, geometry)
    kind, curve, other, xy, distance = zeros(Int32, n), zeros(Int64, n), zeros(Int64, n), zeros(2, n), zeros(n)
    check(Raw.igabem_geometry_repairs(geometry, n, kind, curve, other, xy, distance))
    [(kind=(:joined, :duplicate, :zero_length)[kind[i]+1], curve=curve[i] + 1, other=other[i] + 1, xy=Tuple(xy[:, i]),
      distance=distance[i]) for i in 1:n]
end

"The loose ends and slivers, each as `(; kind, curve, xy, width)`."
function flaws(geometry::Geometry)::Vector{NamedTuple}
    n = result(Raw.igabem_geometry_flaws, Int64, geometry, 0, C_NULL, C_NULL, C_NULL, C_NULL)
    kind, curve, xy, width = zeros(Int32, n), zeros(Int64, n), zeros(2, n), zeros(n)
    check(Raw.igabem_geometry_flaws(geometry, n, kind, curve, xy, width, C_NULL))
    [(kind=(:loose_end, :sliver)[kind[i]+1], curve=curve[i] + 1, xy=Tuple(xy[:, i]), width=width[i]) for i in 1:n]
end

"Draws a solution, a geometry, or a sketch with the faults for which it would be refused. The picture counts curves from 0."
write_svg(path::AbstractString, sketch::Sketch; gap::Real=0)::Nothing =
    check(Raw.igabem_sketch_write_svg(sketch, path, gap))
write_svg(path::AbstractString, geometry::Geometry)::Nothing = check(Raw.igabem_geometry_write_svg(geometry, path))
