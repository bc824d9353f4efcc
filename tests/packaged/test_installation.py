"""What `cmake --install` and the Debian package give, used from outside the checkout."""
import configparser
import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


def output_of(*words, **options):
    return subprocess.run(words, check=True, stdout=subprocess.PIPE, text=True, **options).stdout


def example(language):
    page = (ROOT / "docs" / "library.md").read_text()
    return re.search(f"```{language}\n(.*?)```", page, re.DOTALL)[1]


@pytest.fixture(scope="module")
def prefix(program, tmp_path_factory):
    folder = tmp_path_factory.mktemp("prefix")
    output_of("cmake", "--install", program.parent, "--prefix", folder)
    return folder


@pytest.fixture(scope="module")
def version():
    metadata = configparser.ConfigParser()
    metadata.read(ROOT / "metadata.txt")
    return metadata["general"]["version"]


def test_the_documented_program_builds_with_pkg_config(prefix, tmp_path, version):
    (tmp_path / "first.c").write_text(example("c"))
    (listing,) = prefix.glob("**/emplace.pc")
    environment = {**os.environ, "PKG_CONFIG_PATH": str(listing.parent),
                   "LD_LIBRARY_PATH": str(listing.parents[1])}
    output_of("sh", "-c", example("sh"), cwd=tmp_path, env=environment)
    assert output_of(tmp_path / "first", env=environment) == example("text")
    assert output_of("pkg-config", "--modversion", "emplace", env=environment).strip() == version


def test_the_documented_program_builds_with_cmake(prefix, tmp_path):
    (tmp_path / "first.c").write_text(example("c"))
    (tmp_path / "CMakeLists.txt").write_text(example("cmake"))
    output_of("cmake", ".", f"-DCMAKE_PREFIX_PATH={prefix}", cwd=tmp_path)
    output_of("cmake", "--build", ".", cwd=tmp_path)
    assert output_of(tmp_path / "first") == example("text")


def test_the_library_exports_its_header_and_no_foreign_name(prefix):
    (library,) = prefix.glob("**/libemplace.so")
    symbols = output_of("nm", "--dynamic", "--defined-only", library)
    header = (prefix / "include" / "emplace.h").read_text()
    declared = set(re.findall(r"^EMP_API[^(;#]*?(emp_\w+)\(", header, re.MULTILINE))
    exported = {line.split()[-1] for line in symbols.splitlines()}
    assert declared == exported


def test_the_manual_page_explains_every_option(prefix, emplace):
    page = prefix / "share" / "man" / "man1" / "emplace.1"
    shown = subprocess.run(["man", "--warnings", "--local-file", page], capture_output=True,
                           text=True, env={**os.environ, "LC_ALL": "C.UTF-8", "MANWIDTH": "200"})
    assert shown.stderr == ""
    options = set(re.findall(r"--[a-z][a-z-]+", emplace.run("pack", "--help").stdout))
    assert {option for option in options if option not in shown.stdout} <= {"--help"}


@pytest.mark.parametrize(
    "typed, offered",
    [("pa", "pack"), ("pack a.csv --time", "--time-limit"), ("pack --method gr", "greedy"),
     ("pack air", "")],
)
def test_completion(prefix, typed, offered):
    script = prefix / "share" / "bash-completion" / "completions" / "emplace"
    call = 'source "$0"; COMP_WORDS=(emplace "$@"); COMP_CWORD=$#; _emplace; echo "${COMPREPLY[*]}"'
    assert output_of("bash", "-c", call, script, *typed.split()).strip() == offered


def test_the_reference_page_is_current(emplace, tmp_path):
    emplace.write("commands.json", emplace.run("describe").stdout)
    output_of(sys.executable, ROOT / "tools" / "manual.py", "reference", "commands.json", "page.md",
              cwd=tmp_path)
    current = (tmp_path / "page.md").read_text() == (ROOT / "docs" / "reference.md").read_text()
    assert current, "Run: cmake --build build --target reference"


def test_the_zip_is_one_folder_with_what_qgis_requires(built, version):
    with zipfile.ZipFile(built("plugin", "emplace-plugin.zip")) as archive:
        names = {Path(name) for name in archive.namelist()}
        assert f"\nversion={version}\n" in archive.read("emplace/metadata.txt").decode()
    assert {name.parts[0] for name in names} == {"emplace"}
    assert {Path("emplace", name) for name in ("__init__.py", "LICENSE", "bin/emplace")} <= names


def test_the_debian_package_holds_everything_and_runs(built, tmp_path, version):
    package = built("package", f"emplace_{version}_*.deb")
    assert "libgdal" in output_of("dpkg-deb", "--field", package, "Depends")
    output_of("dpkg-deb", "--extract", package, tmp_path)
    for pattern in ("lib/**/libemplace.so.0", "lib/**/emplace.pc", "include/emplace.h",
                    "share/man/man1/emplace.1", "share/bash-completion/completions/emplace",
                    "share/qgis/python/plugins/emplace/commands.json"):
        assert list(tmp_path.glob(f"usr/{pattern}")), pattern
    summary = output_of("usr/bin/emplace", "pack", "--distance", "1ft",
                        "usr/share/doc/emplace/sample_layers/mesa_schools.gpkg", cwd=tmp_path)
    assert summary.startswith("8 of 8 sites fit")
