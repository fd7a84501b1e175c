"""Builds the library with Cargo, and puts it into the wheel. That uses no C interface of Python, so it serves any."""

import os
import platform
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

FILE = {"win32": "igabem.dll", "darwin": "libigabem.dylib"}.get(sys.platform, "libigabem.so")


class Cargo(BuildHookInterface[Any]):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        cargo = shutil.which("cargo") or shutil.which("cargo", path=Path.home() / ".cargo" / "bin")
        if cargo is None:
            raise RuntimeError("igabem needs Rust's cargo to build")
        target = Path(self.root, os.environ.get("CARGO_TARGET_DIR", "target"))
        command = [cargo, "build", "--locked", "--release", "--lib", "--no-default-features"]
        command += ["--target-dir", str(target)]
        tag, environment = sysconfig.get_platform(), dict(os.environ)
        # Python may be for two processors, or for another than Rust's. The wheel is for the one it runs as.
        triple = "x86_64-pc-windows-msvc" if tag == "win-amd64" and platform.machine() == "ARM64" else None
        if sys.platform == "darwin":
            processor = platform.machine()
            oldest = environment.setdefault("MACOSX_DEPLOYMENT_TARGET", "11.0").split(".")[0]
            tag = f"macosx_{max(int(oldest), 11)}_0_{processor}"
            triple = f"{processor.replace('arm64', 'aarch64')}-apple-darwin"
        if triple:
            command, target = [*command, "--target", triple], target / triple
        subprocess.run(command, cwd=self.root, env=environment, check=True)
        library = target / "release" / FILE
        if version == "editable":
            shutil.copy(library, Path(self.root, "bindings", "python", "igabem"))
        else:
            build_data["force_include"][str(library)] = f"igabem/{FILE}"
        build_data["pure_python"] = False
        build_data["tag"] = "py3-none-" + tag.replace("-", "_").replace(".", "_")
