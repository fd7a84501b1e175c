"""Checks that no folder of src imports a later one, and that no files import each other in a circle.

The order of the folders is that of the table in docs/architecture.md. A file imports another if it names, in a `use`
or in any other path, something that the other defines. Re-exports are followed to the definition, and are no imports
themselves. Code under #[cfg(test)] does not count, nor do methods that are reached without a path.

Usage: imports.py [ROOT]
"""

import re
import sys
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path

# A path from the crate's root, or as it is written: ("base", "Job").
Name = tuple[str, ...]
# The files that each file imports, all relative to src.
Graph = dict[Path, set[Path]]

COMMENT_OR_LITERAL = re.compile(r"""//[^\n]*|/\*.*?\*/|\br(#*)".*?"\1|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])'""", re.S)
USE = re.compile(r"(\bpub(?:\([^)]*\))?\s+)?\buse\s+([^;<]+);")


def without_tests(code: str) -> str:
    """Drops each item under #[cfg(test)]. It ends with its block, or at a semicolon outside all brackets."""
    while (start := code.find("#[cfg(test)]")) >= 0:
        depth = 0
        for end in range(start, len(code)):
            depth += (code[end] in "([{") - (code[end] in ")]}")
            if depth < 0 or (depth == 0 and code[end] in ";}"):
                break
        code = code[:start] + code[end + (depth == 0) :]
    return code


def leaves(tree: str) -> Iterator[tuple[str, Name]]:
    """Each name that a `use` binds, or "*", with its path."""
    # Multiplies out the innermost braces: a::{b, c} becomes a::b, a::c.
    while group := re.search(r"([\w:]*)\{([^{}]*)\}", tree):
        members = [group[1] + member.strip() for member in group[2].split(",") if member.strip()]
        tree = tree[: group.start()] + ",".join(members) + tree[group.end() :]
    for leaf in tree.split(","):
        written, _, alias = leaf.partition(" as ")
        path = tuple(written.strip().removesuffix("::self").split("::"))
        yield alias.strip() or path[-1], path


@dataclass
class Module:
    file: Path
    # Without its comments, literals, tests and `use` declarations.
    code: str
    # What each `use` binds, its path as written, and whether it is a re-export.
    uses: list[tuple[str, Name, bool]]


class Crate:
    def __init__(self, src: Path) -> None:
        self.modules: dict[Name, Module] = {}
        self.read(src, (), Path("lib.rs"))

    def read(self, src: Path, name: Name, file: Path) -> None:
        code = without_tests(COMMENT_OR_LITERAL.sub(" ", (src / file).read_text(encoding="utf-8")))
        uses = [(bound, path, bool(public)) for public, tree in USE.findall(code) for bound, path in leaves(tree)]
        self.modules[name] = Module(file, USE.sub("", code), uses)
        for child in re.findall(r"\bmod\s+(\w+)\s*;", code):
            plain = Path(*name, f"{child}.rs")
            self.read(src, (*name, child), plain if (src / plain).exists() else Path(*name, child, "mod.rs"))

    def origin(self, at: Name, path: Name, followed: frozenset[Name] = frozenset()) -> Name:
        """The module that defines what `path` names within the module `at`. For another crate's, where it came in."""
        for index, word in enumerate(path):
            name = (*at, word)
            if word in ("crate", "super", "self"):
                at = {"crate": (), "super": at[:-1], "self": at}[word]
            elif name in self.modules:
                at = name
            elif name not in followed and (source := self.source(at, word, followed | {name})):
                return self.origin(at, source + path[index + 1 :], followed | {name})
            else:
                break
        return at

    def source(self, at: Name, word: str, followed: frozenset[Name]) -> Name | None:
        """The path by which a `use` in the module `at` brings in `word`, by its name or by a star."""
        definition = re.compile(rf"\b(?:const|enum|fn|static|struct|trait|type)\s+{re.escape(word)}\b")
        for bound, path, _ in self.modules[at].uses:
            if bound == "*":
                other = self.origin(at, (*path[:-1], word), followed)
                if other != at and definition.search(self.modules[other].code):
                    return (*path[:-1], word)
            elif bound == word:
                return path
        return None

    def graph(self) -> Graph:
        graph: Graph = {}
        for name, module in self.modules.items():
            words = set(re.findall(r"\w+", module.code))
            paths = [path for bound, path, is_public in module.uses if not is_public or bound in words]
            paths += [tuple(path.split("::")) for path in re.findall(r"(?<![:\w])\w+(?:::\w+)+", module.code)]
            graph[module.file] = {self.modules[self.origin(name, path)].file for path in paths} - {module.file}
        return graph


def folder_order(page: str) -> list[str]:
    """The names in the first column of the table whose heading starts with "folder"."""
    rows = takewhile(lambda line: line.startswith("|"), page[page.index("| folder |") :].splitlines())
    return [name for row in rows for name in re.findall(r"`(\w+)/?`", row.split("|")[1])]


def against_order(graph: Graph, order: list[str]) -> Iterator[str]:
    for folder in sorted({file.parts[0] for file in graph if len(file.parts) > 1} - set(order)):
        yield f"{folder} is not in the table of folders"
    rank = {file: order.index(file.parts[0]) for file in graph if file.parts[0] in order}
    for file in sorted(rank):
        for other in sorted(graph[file]):
            if rank.get(other, 0) > rank[file]:
                yield f"{file} imports {other}, of a later folder"


def shortest_circle(graph: Graph, start: Path) -> list[Path]:
    """From a file back to itself, breadth first. It is empty if there is none."""
    routes = deque([[start]])
    seen: set[Path] = set()
    while routes:
        route = routes.popleft()
        if start in graph[route[-1]]:
            return route
        routes.extend([*route, file] for file in sorted(graph[route[-1]] - seen))
        seen |= graph[route[-1]]
    return []


def circles(graph: Graph) -> Iterator[str]:
    """The shortest circle through each file, once."""
    found = {
        frozenset(circle): circle for file in sorted(graph, reverse=True) if (circle := shortest_circle(graph, file))
    }
    for circle in sorted(found.values()):
        yield "a circle: " + " -> ".join(map(str, [*circle, circle[0]]))


def findings(root: Path) -> list[str]:
    graph = Crate(root / "src").graph()
    order = folder_order((root / "docs" / "architecture.md").read_text(encoding="utf-8"))
    return [*against_order(graph, order), *circles(graph)]


if __name__ == "__main__":
    sys.exit("\n".join(findings(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent.parent)) or None)
