"""
Finding the library's Rust source, and building it.

Pkg installs only the package's folder, and knows it by that folder's content. So revisions that differ only in Rust
share one copy of the package, and moving between them runs no build step. The whole repository is among Pkg's clones,
though. Each commit therefore gets a library of its own, and the environment's manifest says which one to load.
"""
module Source

using LibGit2
using Libdl

const PACKAGE = dirname(@__DIR__)
const UUID = Base.UUID(match(r"uuid = \"(.*)\"", read(joinpath(PACKAGE, "Project.toml"), String))[1])
const FILE = (Sys.iswindows() ? "igabem." : "libigabem.") * Libdl.dlext

"It has a folder for each commit that was built."
const COMMITS = joinpath(@__DIR__, "libraries")

"Builds the crate in `source` with Cargo, and copies the library to `folder`."
function build(source::String, folder::String)::String
    # Not Sys.which, which would follow the link from cargo to rustup.
    folders = [split(get(ENV, "PATH", ""), Sys.iswindows() ? ';' : ':'); joinpath(homedir(), ".cargo", "bin")]
    found = filter(isfile, abspath.(joinpath.(folders, Sys.iswindows() ? "cargo.exe" : "cargo")))
    isempty(found) && error("Igabem needs Rust's cargo to build, or the library's path in IGABEM_LIBRARY")
    target = abspath(get(ENV, "CARGO_TARGET_DIR", joinpath(source, "target")))
    # On a Mac, Julia may run as another processor than Rust does.
    platform = Sys.isapple() ? ["--target", "$(Sys.ARCH)-apple-darwin"] : String[]
    cd(() -> run(`$(first(found)) build --locked --release --lib --no-default-features --target-dir $target $platform`), source)
    # Another process must never load half of it.
    partial = cp(joinpath(target, platform[2:end]..., "release", FILE), joinpath(mkpath(folder), "$FILE.$(getpid())"); force=true)
    mv(partial, joinpath(folder, FILE); force=true)
end

"The `repo-url` and `repo-rev` of the first manifest on the load path that has this package, or empty strings."
function requested()::Tuple{String,String}
    for project in filter(isfile, Base.load_path())
        manifest = Base.project_file_manifest_path(project)
        (manifest === nothing || !isfile(manifest)) && continue
        for entry in split(read(manifest, String), "[[")
            occursin("uuid = \"$UUID\"", entry) || continue
            value(key::String)::String = unescape_string(something(match(Regex("$key = \"(.*)\""), entry), [""])[1])
            url = value("repo-url")
            return ispath(joinpath(dirname(project), url)) ? abspath(dirname(project), url) : url, value("repo-rev")
        end
    end
    "", ""
end

"What a revision's name stands for, or `nothing`."
function object(repository::GitRepo, name::String)::Union{Nothing,LibGit2.GitObject}
    try
        LibGit2.GitObject(repository, name)
    catch failure
        failure isa LibGit2.GitError || rethrow()
        nothing
    end
end

"Whether this package is the folder bindings/julia of a commit. Pkg names the package's folder by that tree."
function comes_from(repository::GitRepo, commit::String)::Bool
    tree = object(repository, "$commit:bindings/julia")
    tree !== nothing && Base.version_slug(UUID, Base.SHA1(string(LibGit2.GitHash(tree)))) == basename(PACKAGE)
end

"The newest commit of a revision that holds this package. A branch may have moved on since the manifest was written."
function newest_commit(repository::GitRepo, revision::String)::Union{Nothing,String}
    # In the order in which Pkg tries them.
    for prefix in ("remotes/cache/heads/", "remotes/origin/", "")
        tip = object(repository, "$prefix$revision^{commit}")
        tip === nothing && continue
        history = LibGit2.map((id::LibGit2.GitHash, ::GitRepo) -> string(id), LibGit2.GitRevWalker(repository);
            oid=LibGit2.GitHash(tip), by=LibGit2.Consts.SORT_TOPOLOGICAL)
        place = findfirst(commit::String -> comes_from(repository, commit), history)
        return place === nothing ? nothing : history[place]
    end
    nothing
end

"Pkg's clones, with that of `url` first, since a fork may hold the same package."
function clones(url::String)::Vector{GitRepo}
    folders = [clone for all in filter(isdir, joinpath.(DEPOT_PATH, "clones")) for clone in readdir(all; join=true)]
    repositories = GitRepo.(filter(clone::String -> isdir(joinpath(clone, "objects")), folders))
    origin(clone::GitRepo)::String = rstrip(LibGit2.getconfig(clone, "remote.origin.url", ""), '/')
    sort(repositories; by=clone::GitRepo -> origin(clone) != rstrip(url, '/'))
end

"The library of the revision that the environment asks for, built if need be, or `nothing` if no clone has it."
function library_of_revision()::Union{Nothing,String}
    url, revision = requested()
    for repository in clones(url)
        commit = newest_commit(repository, isempty(revision) ? "HEAD" : revision)
        commit === nothing && continue
        folder = joinpath(COMMITS, commit)
        isfile(joinpath(folder, FILE)) && return joinpath(folder, FILE)
        @info "Igabem builds its library from commit $commit"
        return mktempdir() do source::String
            GC.@preserve source LibGit2.checkout_tree(repository, LibGit2.GitObject(repository, commit);
                options=LibGit2.CheckoutOptions(checkout_strategy=LibGit2.Consts.CHECKOUT_FORCE,
                                                target_directory=Base.unsafe_convert(Cstring, source)))
            build(source, folder)
        end
    end
    nothing
end

"The library for the build step to record."
function find_or_build()::String
    haskey(ENV, "IGABEM_LIBRARY") && return abspath(ENV["IGABEM_LIBRARY"])
    root = dirname(dirname(PACKAGE))
    isfile(joinpath(root, "include", "igabem.h")) && return build(root, @__DIR__)
    built = library_of_revision()
    built === nothing || return built
    installed = Libdl.find_library([FILE, "libigabem.so.0"])
    isempty(installed) && error("Igabem finds neither its source nor the library: set IGABEM_LIBRARY to the library's path")
    Libdl.dlpath(installed)
end

"The library to load: the `recorded` one, unless that is of another commit than the environment asks for."
current(recorded::String)::String =
    startswith(recorded, COMMITS) ? something(library_of_revision(), recorded) : recorded

end
