"""The installed package, and the examples of its pages."""

import importlib.metadata
import pathlib
import re
import subprocess
import sys

import pytest

import ravine

SOURCE = pathlib.Path(__file__).parents[3]
PACKAGE = pathlib.Path(ravine.__file__).parent


def test_the_program_is_the_packages_own():
    assert ravine.__version__ == importlib.metadata.version("ravine")
    for words in (["ravine"], [sys.executable, "-m", "ravine"]):
        assert ravine.__version__ in subprocess.check_output([*words, "--version"], text=True)


def test_the_wheel_carries_its_libraries():
    """All but those that every Linux has."""
    everywhere = r"lib(c|m|dl|rt|pthread|z|gcc_s|stdc\+\+|mvec|expat)\.so"
    binaries = [PACKAGE / "bin/ravine", *PACKAGE.rglob("*.so")]
    listing = subprocess.check_output(["ldd", *binaries], text=True)
    found = re.findall(r"(\S+) => (\S+)", listing)
    assert found
    outside = {name for name, path in found if not path.startswith(str(PACKAGE.parent))}
    assert [name for name in outside if not re.match(everywhere, name)] == []


def test_scipy_is_not_needed():
    source = "import sys; sys.modules['scipy'] = None; import ravine; "
    source += "assert ravine.curve_fit(lambda x, a: a * x, [1, 2], [2, 4.1])[0] > 2"
    subprocess.run([sys.executable, "-c", source], check=True)


@pytest.mark.parametrize("page", ["python.md", "ampl.md"])
def test_examples_in_the_docs(page):
    blocks = re.findall(r"```python\n(.*?)```", (SOURCE / "docs" / page).read_text(), re.DOTALL)
    assert blocks
    pathlib.Path("configs").symlink_to(SOURCE / "configs")
    names = {}
    for block in blocks:
        exec(block, names)


def test_a_missing_library_is_named_with_its_package():
    words = ["cmake", "-S", SOURCE, "-B", "build", "-DCMAKE_DISABLE_FIND_PACKAGE_yaml-cpp=ON"]
    configured = subprocess.run(
        [*words, "-DCMAKE_DISABLE_FIND_PACKAGE_Eigen3=ON"], capture_output=True
    )
    assert configured.returncode != 0
    assert b"apt-get install libeigen3-dev libyaml-cpp-dev" in configured.stderr
