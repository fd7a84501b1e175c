"""scripts/imports.py on small crates."""

import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

SCRIPT = Path(__file__).parent.parent / "scripts" / "imports.py"
TABLE = "| folder | job |\n|---|---|\n| `low` | not `high` |\n| `high` | |\n\n| word | meaning |\n| `stray` | |\n"
CRATE = {
    "lib.rs": "mod high; mod low; pub use high::Top;",
    "low/mod.rs": "mod a; mod b; mod c; pub(crate) use a::{A, help as aid}; pub use b::B; pub use self::c::*;",
    "low/a.rs": "pub struct A; pub fn help() {}",
    "low/b.rs": "use super::A; use std::fmt::{self, Write}; pub struct B;",
    "low/c.rs": "use crate::low::{b::{self}, aid}; pub struct C;",
    "high/mod.rs": "use crate::low::{A, B, C}; pub struct Top;",
}


def findings(file="lib.rs", addition="", **others):
    with tempfile.TemporaryDirectory() as root:
        sources = CRATE | {file: CRATE[file] + "\n" + addition} | others
        files = {f"src/{name}": text for name, text in sources.items()} | {"docs/architecture.md": TABLE}
        for name, text in files.items():
            Path(root, name).parent.mkdir(parents=True, exist_ok=True)
            Path(root, name).write_text(text)
        run = subprocess.run([sys.executable, SCRIPT, root], capture_output=True, text=True)
    assert run.returncode == bool(run.stderr)
    return run.stderr.splitlines()


class Imports(unittest.TestCase):
    def test_re_exports_make_no_circle(self):
        self.assertEqual(findings(), [])

    def test_a_circle_is_found_however_the_import_is_written(self):
        for code in "use super::B;", "use crate::low::{\n b::B as Bee,\n};", "use super::b::*;", "type T = super::B;":
            self.assertEqual(findings("low/a.rs", code), ["a circle: low/a.rs -> low/b.rs -> low/a.rs"], code)

    def test_renamed_and_starred_re_exports_are_followed(self):
        self.assertIn("a circle: low/a.rs -> low/c.rs -> low/a.rs", findings("low/a.rs", "use super::C;"))

    def test_a_circle_may_be_long_and_pass_through_the_code_of_a_mod_rs(self):
        files = {"low/a.rs": "use super::Own; pub struct A;"}
        circle = "a circle: low/a.rs -> low/mod.rs -> low/b.rs -> low/a.rs"
        self.assertIn(circle, findings("low/mod.rs", "struct Own(B);", **files))

    def test_a_later_folder_is_found_through_the_root(self):
        self.assertIn("low/c.rs imports high/mod.rs, of a later folder", findings("low/c.rs", "use crate::Top;"))

    def test_every_folder_needs_a_row(self):
        self.assertEqual(
            findings("lib.rs", "mod stray;", **{"stray/mod.rs": ""}), ["stray is not in the table of folders"]
        )

    def test_tests_comments_and_strings_do_not_count_but_what_follows_them_does(self):
        ignored = """
            /// [`super::B`]
            const TEXT: [&str; 2] = ["\\" super::B", r#"" super::B"#];
            #[cfg(test)] mod absent;
            #[cfg(test)] use super::{B, C};
            #[cfg(test)] mod tests { fn f<'a>(_: [&'a u8; 1]) { '}'; } use crate::Top; }
        """
        self.assertEqual(findings("low/a.rs", ignored), [])
        self.assertEqual(len(findings("low/a.rs", ignored + "use super::B;")), 1)


unittest.main()
