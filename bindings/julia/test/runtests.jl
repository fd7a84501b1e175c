# The Julia layer, on a ring between radii 1 and 2 and on a crack.
using Igabem
using LinearAlgebra
using Test

# The usual ≈ asks for only half the digits.
≈(a::Any, b::Any)::Bool = isapprox(a, b; rtol=1e-11)

function ring()::Geometry
    sketch = Sketch()
    @test [add_circle!(sketch, (0, 0), 2), add_ellipse!(sketch, [0, 0], (1, 0), 1), add_circle!(sketch, (0, 0), 2)] == 1:3
    Geometry(sketch; context=Context(threads=4))
end

function failure_of(body::Function)::Exception
    try
        body()
    catch failure
        failure
    end
end

@testset "curves are found" begin
    geometry = ring()
    @test counts(geometry) == (curves=3, closed=2, open=0)
    @test measure(geometry).area ≈ 3π && curve_info(geometry, 3) == (component=0, range=(0, 1), layer="")
    @test only(repairs(geometry)).kind == :duplicate && only(repairs(geometry)).other == 1
    @test component(geometry, 2) == (curves=[2], closed=true, parent=1, depth=1)
    @test evaluate(geometry, 2, [0.25]).normal ≈ [0, -1] && nearest(geometry, (0, 1.2)).curve == 2
    @test logarithmic_capacity(geometry) ≈ 2

    sketch, path = Sketch(), tempname()
    write(path, join(split("0 SECTION 2 ENTITIES 0 CIRCLE 8 Rïm 10 0 20 0 40 9 0 RAY 8 Rïm 0 ENDSEC 0 EOF"), "\n"))
    add_periodic!(sketch, 1, [0 1 0; 0 0 1], 0:3)
    add_homogeneous!(sketch, 1, [(4, 4, 2), (3, 2, 1)], 0:1)
    @test read_dxf!(sketch, path; layers="rïm") == 3:3 && drawing_unit(sketch).code == 0
    @test layer_curves(Geometry(sketch), "RÏM") == [3] && curve_info(Geometry(sketch), 3).layer == "Rïm"
    @test measure(Geometry(sketch)).length ≈ 3 + √2 + 18π
    @test only(drawing_notices(sketch)) == (reason=:unbounded, entity="RAY", layer="Rïm", count=1,
        message="1 RAY on layer \"Rïm\": skipped, as a line without ends")
    @test read_dxf!(Sketch(), path; layers=split("rïm RÏM")) == 1:1 && layer_curves(Geometry(sketch), ["rïm"]) == [3]
    @test failure_of(() -> read_dxf!(sketch, path; layers=["rïm,rïm"])).status == :argument
    @test failure_of(() -> write_svg("no/such.svg", sketch)).status == :file
    @test_throws DimensionMismatch add_polyline!(sketch, [0 0; 1 1; 2 0])
    @test_throws ArgumentError Space(geometry; kind=:smooth)
end

@testset "closures survive collection inside callbacks" begin
    calls = Ref(0)
    collecting(value::Float64)::Float64 = ((calls[] += 1) % 2000 == 1 && GC.gc(); value)
    problem = robin!(laplace(ring()), :, 1, (at::BoundaryPoint) -> collecting(at.normal[1] + at.xy[1]))
    neumann!(dirichlet!(problem, Int[], 99), [false, true], (x::Float64, y::Float64) -> collecting(-x))
    solution = adapt(problem; tolerance=1e-11, monitor=(::NamedTuple) -> GC.gc())
    problem = nothing
    GC.gc()
    @test potential(solution, [(1.5, 0), (0, 1.5)]) ≈ [1.5, 0] && gradient(solution, (0, 1.5)) ≈ [1, 0]
    @test isnan(potential(solution, [0, 0])) && energy(solution) ≈ 3π && abs(flux(solution, 1:2)) < 1e-11
    @test boundary(solution, 1, [0]).u ≈ [2] && solution_size(solution) ≈ √(3π) && estimate(solution) < 1e-11 * √(3π)
    @test last(history(solution).unknowns) == counts(solution).unknowns
    @test startswith(repr("image/svg+xml", solution), "<svg") && endswith(repr(solution), "unknowns")
    sums = zeros(8)
    Threads.@threads for i in 1:8
        sums[i] = sum(potential(solution, [1.5 .* sincos(angle) for angle in 1:2000]))
    end
    @test all(sums .≈ 1.5 * sum(sin, 1:2000))

    crack = Sketch()
    add_line!(crack, (-1, 0), (1, 0))
    opened = adapt(neumann!(laplace(Geometry(crack); side=:exterior), :, 1))
    @test isapprox(face(opened, 1, :left, [0.5]).u, [1]; atol=1e-6)
end

@testset "answers are wanted" begin
    problem = dirichlet!(dirichlet!(laplace(ring()), 1, 0), 2, 1)
    points = [(1.5, 0), (0, 1.2)]
    solution = adapt(problem; wanted=[:energy, :flux => 2, :flux => (:), :potential => points])
    answers = [energy(solution); flux(solution, 2); flux(solution, :); potential(solution, points)]
    exact = [2π / log(2), 2π / log(2), 0, 1 - log2(1.5), 1 - log2(1.2)]
    bounds = 1e-6 .* [energy(solution); fill(solution_size(solution), 4)]
    @test all(abs.(answers - exact) .<= bounds) && all(0 .<= wanted_errors(solution) .<= bounds)
    for wanted in (:energy, :flux => 1:2, :potential => (1.5, 0), :potential => [1.5, 0], (:energy,))
        @test length(wanted_errors(adapt(problem; wanted))) == 1
    end
    @test isempty(wanted_errors(adapt(problem)))
    @test failure_of(() -> adapt(problem; wanted=:flux => 4)).status == :argument
    for wanted in (:charge, :flux, :energy => 1, ["energy"])
        @test_throws ArgumentError adapt(problem; wanted)
    end
end

@testset "each reason for a notice has the name of its constant" begin
    constants = filter(name::Symbol -> startswith(string(name), "IGABEM_NOTICE_"), names(Igabem.Raw; all=true))
    sort!(constants; by=name::Symbol -> getfield(Igabem.Raw, name))
    @test string.(constants) == ["IGABEM_NOTICE_" * uppercase(string(reason)) for reason in Igabem.NOTICE_REASONS]
end

Sys.islinux() && @testset "solves without a context share their threads" begin
    function solved()::Solution
        sketch = Sketch()
        add_circle!(sketch, (0, 0), 1)
        adapt(dirichlet!(laplace(Geometry(sketch)), :, (x::Float64, y::Float64) -> x))
    end
    solutions = [solved()]
    threads = length(readdir("/proc/self/task"))
    append!(solutions, [solved() for _ in 1:200])
    @test length(readdir("/proc/self/task")) <= threads
    @test all(isapprox.(energy.(solutions), π; rtol=1e-10))
end

@testset "a system is a matrix" begin
    geometry = ring()
    space = refine(Space(geometry; kind=:discontinuous, degree=0))
    system = assemble(single_layer(geometry; f=1), space; solver=:fast, accuracy=1e-13)
    x = Matrix(system) \ rhs(system)
    @test x ≈ coefficients(solve(system)) && Matrix(system) ≈ operator_matrix(:single_layer, space)
    @test mul!(ones(16), system, x, 2, 3) ≈ 2 .* (system * x) .+ 3 ≈ 2 .* rhs(system) .+ 3
    @test energy_error(Solution(system, x), (at::BoundaryPoint) -> at.curve == 1 ? -0.5 / log(2) : 0.0) < 1e-8
    @test length(values(Indicators(solve(system), :faermann))) == 16
    @test nodes(space).curve[9] == 2 && collocation_points(space).parameter[1] == 0.0625 && basis(space, 2, 0).functions == [9]
    @test nodes(Marking(space, [2, 1])) == [1, 2] && counts(refine(space, Marking(space, 1:2))).elements == 17
end

@testset "exceptions come out of the call" begin
    problem = dirichlet!(laplace(ring()), :, (x::Float64, y::Float64) -> sqrt(x))
    @test_throws DomainError adapt(problem)
    floating!(dirichlet!(problem, 1, *), 2)
    @test_throws InterruptException adapt(problem; monitor=(::NamedTuple) -> throw(InterruptException()))
    cancelled = failure_of(() -> adapt(problem; monitor=(told::NamedTuple) -> told.step == 0))
    @test cancelled.status == :cancelled && counts(cancelled.best).steps == 1
    finalize(problem)
    @test failure_of(() -> adapt(problem)).message == "problem is NULL"
end

@testset "two layers in series, with a contact between them" begin
    sketch = Sketch()
    add_polyline!(sketch, [(0, 0), (2, 0), (2, 1), (0, 1)]; closed=true)
    add_line!(sketch, (1, 0), (1, 1))
    geometry = arrange(sketch)
    left, right = region_at(geometry, (0.5, 0.5)), region_at(geometry, (1.5, 0.5))
    @test region_count(geometry) == 3 && regions_within(geometry, 1:4) == [1, 2] && edge_count(geometry) == 7
    @test region_info(geometry, left).area ≈ 1 && region_at(geometry, region_info(geometry, right).inner_point) == right
    @test edge_info(geometry, 7) == (regions=(left, right), curves=[5], ranges=[(0.0, 1.0)])
    @test occursin("no curve is on a layer", failure_of(() -> layer_regions(geometry, "core")).message)

    problem = void!(material!(diffusion(geometry), 0:2, 1), 0)
    material!(problem, right, [3 0; 0 5])
    periodic!(contact!(problem, 5, 0.5), 1, 3)
    solution = adapt(dirichlet!(dirichlet!(problem, 4, 0), 2, 1))
    @test flux_across(solution, 5) ≈ 6 / 11 && region_energy(solution, left) ≈ 36 / 121
    @test region_integral(solution, left) ≈ 3 / 11 && capacitance_matrix(problem, [0, 1, 0, 0, 0]) ≈ fill(6 / 11, 1, 1)
    @test flux(adapt(polarisation!(source!(problem, :, 1), left, (1, 0))), :) ≈ -2
    @test occursin("unbounded", failure_of(() -> adapt(applied_field!(problem, (1, 0)))).message)

    add_line!(layer!(hatch_curves!(sketch, true), "stub"), (0, 0.5), (0.75, 0.5))
    @test layer_curves(arrange(sketch), "stub") == [6]
    @test flaws(arrange(sketch)) == [(kind=:loose_end, curve=6, xy=(0.75, 0.5), width=0.25)]
end

@testset "forces, peaks, derivatives and lines, on a cable of radii 1 and ℯ" begin
    sketch = Sketch()
    shield, core = add_circle!(sketch, (0, 0), ℯ), add_circle!(sketch, (0, 0), 1)
    geometry = Geometry(sketch)
    problem = loss_tangent!(material!(diffusion(geometry), region_at(geometry, (2, 0)), 4), :, 0.5)
    solution = adapt(dirichlet!(dirichlet!(problem, shield, 0), core, 1); tolerance=1e-9)
    own, rule = control_points(geometry, 2), boundary_rule(solution, core)
    @test own.degree == 2 && length(own.knots) == 12 && sum(own.xy .* energy_gradient(solution)[:, 10:end]) ≈ 8π
    @test energy_derivative(solution, (at::BoundaryPoint) -> at.xy .* (at.curve - 1)) ≈ 8π ≈ sum(rule.weight .* rule.flux)
    @test abs(energy_derivative(solution, (x::Float64, y::Float64) -> (1, 0))) < 1e-8
    @test abs(force(solution, region_at(geometry, (0, 0))).torque) < 1e-8 && peak_field(solution).field ≈ 1

    line = TransmissionLine(problem, [1, 2]; metres=1e-3, tolerance=1e-9)
    matrices = line_matrices(line, 1 / 2π)
    @test matrices.G ≈ matrices.C / 2 && matrices.R == zeros(1, 1) && line_modes(line).permittivities ≈ [4]
    @test occursin("two rows", failure_of(() -> line_pair(line)).message)
    path = joinpath(mktempdir(), "line.s2p")
    write_touchstone(path, line, 1, [1e9, 2e9])
    @test length(readlines(path)) == 4
end

@testset "a crack under pressure, and a sheared fluid" begin
    sketch = Sketch()
    crack = add_line!(sketch, (-1, 0), (1, 0))
    problem = remote_stress!(elastic!(elasticity(Geometry(sketch), :strain), 0, 1, 0), 0, 0, 2)
    solution = adapt(pressure!(problem, crack, 1); tolerance=1e-9)
    @test all(intensity(solution, tips(solution)[2]) .≈ (sqrt(π), 2sqrt(π))) && overlap(solution) === nothing
    @test face_displacement(solution, crack, :left, [0.5]).displacement[2] ≈ 2 && isinf(peak_stress(solution, 0).stress)
    @test peak_stress(solution, 0).exponent ≈ 0.5

    sketch = Sketch()
    sides = add_polyline!(sketch, [(0, 0), (2, 0), (2, 1), (0, 1)]; closed=true)
    problem = body_force!(viscosity!(stokes(Geometry(sketch)), :, 3), :, (0, 0))
    traction!(displacement!(problem, :, (x::Float64, y::Float64) -> (y, 0)), sides[3], (3, -5))
    solution = adapt(problem; tolerance=1e-9)
    @test displacement(solution, (1, 0.5)) ≈ [0.5, 0] && stress(solution, (1, 0.5)) ≈ [-5, -5, 3]
    @test pressure(solution, (1, 0.5)) ≈ 5 && reaction(solution, sides[1]).moment ≈ 10
    @test occursin("balance", failure_of(() -> adapt(sliding!(problem, sides[1]) |> own -> traction!(own, sides[2:4], (1, 0)))).message)
end
