# Prints what twin.c does.
using Igabem

function main()::Nothing
    half, halves = 7π / 32, [0, 1, 2, 3, 4, 4, 0, -4, -4, -3, -2, -1, 0]
    weights = ifelse.(isodd.(halves), cos(half), 1.0)
    radii = 0.1 ./ weights
    radii[6:8] = [0.05, 0, 0.05]
    pacman = Sketch()
    add_nurbs!(pacman, 2, [r .* reverse(sincos(h * half)) for (r, h) in zip(radii, halves)], [0; repeat(0:6; inner=2); 6] ./ 6; weights)
    geometry = Geometry(pacman)
    problem = single_layer(geometry; g=(x::Float64, y::Float64) -> hypot(x, y)^(4 / 7) * cos(4 / 7 * atan(y, x)))
    space = Space(geometry)
    for _ in 1:8
        solution = solve(assemble(problem, space))
        indicators = Indicators(solution)
        println(counts(space).dimension, " ", energy(solution), " ", total(indicators))
        space = refine(space, mark(indicators, 0.75))
    end

    coax = Sketch()
    foreach(a::Float64 -> add_polyline!(coax, [(-a, -a), (a, -a), (a, a), (-a, a)]; closed=true), [1, 0.5])
    println(capacitance_matrix(Geometry(coax), [1, 1, 1, 1, 2, 2, 2, 2]; tolerance=1e-8)[1, 1])

    add_line!(coax, (0, 0), (0.75, 0))
    try
        Geometry(coax)
    catch failure
        println(findfirst(==(failure.status), Igabem.STATUSES), "\n", failure.message)
    end
end

main()
