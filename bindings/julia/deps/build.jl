# Finds the library or builds it, and records its path in library.txt.
using LibGit2
using Libdl

const PACKAGE = dirname(@__DIR__)
const FILE = (Sys.iswindows() ? "igabem." : "libigabem.") * Libdl.dlext

"Builds the crate in `source` with Cargo, and keeps a copy of the library here."
function build(source::String, target::String)::String
    # Not Sys.which, which would follow the link from cargo to rustup.
    folders = [split(get(ENV, "PATH", ""), Sys.iswindows() ? ';' : ':'); joinpath(homedir(), ".cargo", "bin")]
    found = filter(isfile, abspath.(joinpath.(folders, Sys.iswindows() ? "cargo.exe" : "cargo")))
    isempty(found) && error("Igabem needs Rust's cargo to build, or the library's path in IGABEM_LIBRARY")
    target = abspath(get(ENV, "CARGO_TARGET_DIR", target))
    cd(() -> run(`$(first(found)) build --locked --release --lib --target-dir $target`), source)
    cp(joinpath(target, "release", FILE), joinpath(@__DIR__, FILE); force=true)
end

"Whether this package is the folder bindings/julia of a commit. Pkg names the package's folder by that tree."
function comes_from(repository::GitRepo, commit::String)::Bool
    uuid = Base.UUID(match(r"uuid = \"(.*)\"", read(joinpath(PACKAGE, "Project.toml"), String))[1])
    try
        tree = LibGit2.GitHash(LibGit2.GitObject(repository, "$commit:bindings/julia"))
        Base.version_slug(uuid, Base.SHA1(string(tree))) == basename(PACKAGE)
    catch failure
        failure isa LibGit2.GitError || rethrow()
        false
    end
end

"Pkg installs only the package's own folder, but keeps the whole repository among its clones."
function check_out(destination::String)::Bool
    for clones in filter(isdir, joinpath.(DEPOT_PATH, "clones")), clone in readdir(clones; join=true)
        isdir(joinpath(clone, "objects")) || continue
        repository = GitRepo(clone)
        for tip in LibGit2.ref_list(repository)
            commit = string(LibGit2.GitHash(LibGit2.peel(LibGit2.GitReference(repository, tip))))
            comes_from(repository, commit) || continue
            GC.@preserve destination LibGit2.checkout_tree(repository, LibGit2.GitObject(repository, commit);
                options=LibGit2.CheckoutOptions(checkout_strategy=LibGit2.Consts.CHECKOUT_FORCE,
                                                target_directory=Base.unsafe_convert(Cstring, destination)))
            return true
        end
    end
    false
end

function find_or_build()::String
    haskey(ENV, "IGABEM_LIBRARY") && return abspath(ENV["IGABEM_LIBRARY"])
    root = dirname(dirname(PACKAGE))
    isfile(joinpath(root, "include", "igabem.h")) && return build(root, joinpath(root, "target"))
    built = mktempdir(source -> check_out(source) ? build(source, joinpath(source, "target")) : "")
    installed = isempty(built) ? Libdl.find_library(["libigabem", "libigabem.so.0"]) : built
    isempty(installed) && error("Igabem finds neither its source nor the library: set IGABEM_LIBRARY to the library's path")
    Libdl.dlpath(installed)
end

write(joinpath(@__DIR__, "library.txt"), find_or_build())
