# Finds the library or builds it, and records its path in library.txt.
include("Source.jl")

write(joinpath(@__DIR__, "library.txt"), Source.find_or_build())
