"""Builds the simulator into the wheel. GOOS and GOARCH choose another platform than this one."""

import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.config import BuilderConfig
from hatchling.builders.hooks.plugin.interface import BuildHookInterface

ROOT = Path(__file__).resolve().parent.parent

# The program is linked statically, so one build for Linux suits both glibc and musl.
PLATFORM_TAGS = {
    "linux/amd64": "manylinux2014_x86_64.musllinux_1_1_x86_64",
    "linux/arm64": "manylinux2014_aarch64.musllinux_1_1_aarch64",
    "darwin/amd64": "macosx_12_0_x86_64",
    "darwin/arm64": "macosx_12_0_arm64",
    "windows/amd64": "win_amd64",
    "windows/arm64": "win_arm64",
}


def described() -> str:
    """The program's version, as `make build` names it."""
    if given := os.environ.get("DRIFTSIM_VERSION"):
        return given
    try:
        command = ["git", "describe", "--tags", "--always", "--dirty"]
        return subprocess.run(command, cwd=ROOT, check=True, capture_output=True, text=True).stdout.strip()
    except (OSError, subprocess.CalledProcessError):
        return "devel"


def version() -> str:
    """The same in the form that pip takes: a tag such as v1.2.0 is the version, and all else a local suffix."""
    parts = re.fullmatch(r"(?:v?(\d+(?:\.\d+)+))?(.*)", described())
    assert parts is not None
    suffix = ".".join(re.findall(r"[A-Za-z0-9]+", parts[2]))
    return (parts[1] or "0") + (f"+{suffix}" if suffix else "")


class BuildProgram(BuildHookInterface[BuilderConfig]):
    """Puts the program among the wheel's scripts, so that pip installs it as the command."""

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        go = shutil.which("go")
        if go is None:
            raise SystemExit("Building driftsim needs Go (https://go.dev/dl). Without it, install a wheel that `make dist` made.")
        system, processor = subprocess.check_output([go, "env", "GOOS", "GOARCH"], cwd=ROOT, text=True).split()
        self.folder = tempfile.mkdtemp(prefix="driftsim-wheel-")
        program = Path(self.folder, "driftsim.exe" if system == "windows" else "driftsim")
        linker_flags = f"-s -w -X github.com/driftsim/driftsim/internal/build.version={described()}"
        command = [go, "build", "-trimpath", "-pgo", "cmd/driftsim/cpu.pgo", "-ldflags", linker_flags, "-o", str(program)]
        subprocess.run([*command, "./cmd/driftsim"], cwd=ROOT, check=True, env={**os.environ, "CGO_ENABLED": "0"})
        build_data["shared_scripts"] = {str(program): program.name}
        build_data["pure_python"] = False
        if tag := PLATFORM_TAGS.get(f"{system}/{processor}"):
            build_data["tag"] = f"py3-none-{tag}"
        else:
            build_data["infer_tag"] = True

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        shutil.rmtree(self.folder)
