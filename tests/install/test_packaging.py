"""Installs from the tarball and from a clone, removes the source, and uses what was installed."""
import json
import math
import os
import re
import shlex
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Union

import pytest
import tutorial
from toolchain import BUILD, SOURCE, exported_symbols, run

JOBS = f"-j{os.cpu_count()}"

# The builds below start as a user's would, knowing nothing of the make that runs this test.
FOREIGN = {"MAKEFLAGS", "MFLAGS", "MAKELEVEL", "BUILD", "CONFIGURE_FLAGS", "LD_LIBRARY_PATH",
           "ISAS", "ONLY", "PYTEST_FLAGS", "PYTHONPATH", "POSDIV_LIBRARY"}
ENVIRONMENT = {name: value for name, value in os.environ.items() if name not in FOREIGN}


@dataclass
class Installation:
    root: Path

    @property
    def prefix(self) -> Path:
        return self.root / "prefix"

    @property
    def source(self) -> Path:
        return self.root / "source"

    def run(self, *command: Union[str, Path]) -> str:
        """Runs a command in a scratch folder, where only pkg-config knows of the prefix."""
        known = {"PKG_CONFIG_PATH": str(self.prefix / "lib/pkgconfig")}
        return run(*command, cwd=self.root / "examples", env={**ENVIRONMENT, **known})

    def flags(self, *options: str) -> list[str]:
        return shlex.split(self.run("pkg-config", *options))

    def build(self, compiler: str, source: str, package: str = "posdiv") -> str:
        program = "./" + source.replace(".", "_")
        self.run(compiler, source, "-o", program, *self.flags("--cflags", "--libs", package))
        return program

    def finish(self) -> "Installation":
        shutil.copytree(self.source / "examples", self.root / "examples",
                        ignore=shutil.ignore_patterns("problems", "posdiv-run"))
        shutil.rmtree(self.source)
        return self


def files_under(folder: Path) -> set[Path]:
    return {path.relative_to(folder) for path in folder.rglob("*") if not path.is_dir()}


def values_in(output: str) -> dict[str, float]:
    return {name: float(value) for name, value in re.findall(r"^(\w+) = (\S+)$", output, re.M)}


def without_autoconf(folder: Path) -> dict[str, str]:
    folder.mkdir()
    for name in "autoconf", "autom4te", "autoreconf":
        (folder / name).symlink_to("/bin/false")
    return {**ENVIRONMENT, "PATH": f"{folder}:{os.environ['PATH']}"}


@pytest.fixture(scope="module")
def tarball(tmp_path_factory: pytest.TempPathFactory) -> Installation:
    """The GNU way, without MPI and FFTW, and staged as a distribution would do it. One instruction
    set keeps the build short."""
    made = Installation(tmp_path_factory.mktemp("tarball"))
    made.source.mkdir()
    run("tar", "-xzf", os.environ["POSDIV_TARBALL"], "--strip-components=1", cwd=made.source)
    unpacked = files_under(made.source)
    environment = {"ISAS": "baseline", **without_autoconf(made.root / "blocked")}
    stage = made.root / "stage area"

    def make(*goals: str) -> None:
        run("make", JOBS, *goals, cwd=made.source, env=environment)

    run("./configure", f"--prefix={made.prefix}", "--without-mpi", "--without-fftw",
        cwd=made.source, env=environment)
    make("install", f"DESTDIR={stage}")
    assert not made.prefix.exists()
    shutil.copytree(f"{stage}{made.prefix}", made.prefix, symlinks=True)
    make("uninstall", f"DESTDIR={stage}")
    assert files_under(stage) == set()
    make("check", "ONLY=api_ checkpoint files fixtures restart self_gravity fortran/ interface/")
    make("distclean")
    assert files_under(made.source) == unpacked
    return made.finish()


@pytest.fixture(scope="module")
def clone(tmp_path_factory: pytest.TempPathFactory) -> Installation:
    """Plain make, with the prefix given only at installation; then the tutorial's installation.
    It has every instruction set, so those are held against the reference scheme here."""
    if not (SOURCE / ".git").exists():
        pytest.skip("the source tree is not a git repository")
    made = Installation(tmp_path_factory.mktemp("clone"))
    run("git", "clone", SOURCE, made.source)
    run("make", JOBS, cwd=made.source, env=ENVIRONMENT)
    assert run("make", cwd=made.source, env=ENVIRONMENT).count("build/") == 0
    run("make", JOBS, "check", "ONLY=unit/test_reference", cwd=made.source, env=ENVIRONMENT)
    run("make", "install", f"prefix={made.prefix}", cwd=made.source, env=ENVIRONMENT)
    tutorial.INSTALLATION.follow(made.source, {**ENVIRONMENT, "HOME": str(made.root)})
    shutil.copytree(made.source / "build/wheel", made.root / "wheel")
    assert run("git", "status", "--short", "--ignored", cwd=made.source) == "!! build/\n"
    return made.finish()


@pytest.fixture(params=["tarball", "clone"])
def installed(request: pytest.FixtureRequest) -> Installation:
    return request.getfixturevalue(request.param)


def check_tutorial(output: str) -> None:
    values = values_in(output)
    assert values["steps"] > 10 and 0 < values["min_pressure"] < 1
    assert values["div_b"] < 1e-12 and abs(values["mass_drift"]) < 1e-12


def test_tutorial_with_the_shared_library(installed: Installation) -> None:
    program = installed.build("cc", "tutorial.c")
    assert str(installed.prefix / "lib/libposdiv.so") in installed.run("ldd", program)
    check_tutorial(installed.run(program))
    assert (installed.root / "examples/orszag_tang.h5").read_bytes().startswith(b"\x89HDF")


def test_tutorial_with_the_static_library(installed: Installation) -> None:
    flags = installed.flags("--static", "--cflags", "--libs", "posdiv")
    flags[flags.index("-lposdiv")] = "-l:libposdiv.a"
    installed.run("cc", "-std=c99", "tutorial.c", "-o", "static", *flags)
    assert "libposdiv" not in installed.run("ldd", "./static")
    check_tutorial(installed.run("./static"))


def test_clients_get_no_foreign_include_path(installed: Installation) -> None:
    assert installed.flags("--cflags", "posdiv") == [f"-I{installed.prefix}/include"]


def test_c_host(installed: Installation) -> None:
    values = values_in(installed.run(installed.build("cc", "host.c")))
    assert values["time"] == 1 and values["steps"] > 10
    assert values["mass"] == pytest.approx(1, abs=1e-6) and values["divergence"] < 1e-12


def test_fortran_host(installed: Installation) -> None:
    values = values_in(installed.run(installed.build("gfortran", "host.f90", "posdiv-fortran")))
    assert values["steps"] > 10 and 0 < values["error"] < 1e-4


def test_installed_fortran_source_compiles(installed: Installation) -> None:
    installed.run("mkdir", "module")
    installed.run("gfortran", "-std=f2003", "-Jmodule", "-fsyntax-only",
                  installed.prefix / "include/posdiv/fortran/posdiv.f90")


def test_cxx_host_through_cmake(installed: Installation) -> None:
    installed.run("cmake", "-S", "cmake", "-B", "cxx")
    installed.run("cmake", "--build", "cxx")
    pressure = values_in(installed.run("cxx/cooling"))["pressure"]
    assert pressure == pytest.approx(math.exp(-1), rel=1e-6)


def test_mpi_host(clone: Installation) -> None:
    program = clone.build("mpicc", "distributed.c")
    alone, split = (clone.run("mpirun", "-n", ranks, program) for ranks in "12")
    assert re.fullmatch(r"checksum = [0-9a-f]{16}\n", alone) and split == alone


def test_driver_finds_its_library_and_problems(installed: Installation) -> None:
    driver = installed.prefix / "bin/posdiv-run"
    listed = installed.run(driver, "--list").split()
    assert {path.stem for path in SOURCE.glob("examples/problems/*.ini")} <= set(listed)
    installed.run(driver, "orszag_tang", "mesh.cells=16 16", "time.end=0.1", "output.dir=out")
    output = installed.root / "examples/out"
    assert json.loads((output / "summary.json").read_text())["time"] == 0.1
    assert (output / "final.png").read_bytes().startswith(b"\x89PNG")


def test_exports_do_not_depend_on_mpi(tarball: Installation, clone: Installation) -> None:
    libraries = [made.prefix / "lib/libposdiv.so" for made in (tarball, clone)]
    assert ["libmpi" in run("ldd", library) for library in libraries] == [False, True]
    for library in libraries:
        assert exported_symbols(library) == exported_symbols(BUILD / "lib/libposdiv.so")


def test_self_gravity_runs_or_is_refused(tarball: Installation, clone: Installation) -> None:
    found = [made.flags("--variable=fftw", "posdiv") for made in (tarball, clone)]
    assert found == [["no"], ["yes"]]
    arguments = "jeans", "mesh.cells=8 8", "time.max_steps=1", "output.dir=jeans"
    clone.run(clone.prefix / "bin/posdiv-run", *arguments)
    assert "self-gravity needs FFTW" in tarball.run(
        "sh", "-c", '! "$@" 2>&1', "sh", tarball.prefix / "bin/posdiv-run", *arguments)


def test_tutorial_in_its_own_environment(clone: Installation, tmp_path: Path) -> None:
    environment = {**ENVIRONMENT, "PATH": f"{clone.root}/posdiv-env/bin:{os.environ['PATH']}"}
    for block in tutorial.LESSONS:
        block.follow(tmp_path, environment)
    assert {path.name for path in tmp_path.glob("*.png")} == {"vortex.png", "cut.png"}


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_pip_installs_a_package_that_finds_the_library(
        clone: Installation, origin: str, tmp_path: Path) -> None:
    run(sys.executable, "-m", "venv", "--system-site-packages", tmp_path / "env", env=ENVIRONMENT)
    python = tmp_path / "env/bin/python"
    package = (str(next(clone.root.glob("wheel/*.whl"))) if origin == "wheel" else
               f"git+{SOURCE.as_uri()}#subdirectory=lib/bindings/python")
    run(python, "-m", "pip", "install", "--no-index", "--no-build-isolation", package,
        env=ENVIRONMENT)
    home = tmp_path / "home"
    home.mkdir()
    (home / ".local").symlink_to(clone.prefix)
    script = "import posdiv; posdiv.Mesh(8, 0, 1); print(open('/proc/self/maps').read())"
    for hint in ({"PKG_CONFIG_PATH": f"{clone.prefix}/lib/pkgconfig"}, {"HOME": str(home)},
                 {"PATH": f"{clone.prefix}/bin"}, {"LD_LIBRARY_PATH": f"{clone.prefix}/lib"},
                 {"POSDIV_LIBRARY": f"{clone.prefix}/lib"}):
        environment = {**ENVIRONMENT, "HOME": str(tmp_path), **hint}
        mapped = run(python, "-c", script, cwd=tmp_path, env=environment)
        assert f"{clone.prefix}/lib/libposdiv.so" in mapped, hint
