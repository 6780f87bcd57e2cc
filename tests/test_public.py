import subprocess
import sys

import pytest

import workbench as wb


def loaded_by(code):
    show = "import atexit, sys; atexit.register(lambda: print(*sys.modules, file=sys.stderr))\n"
    done = subprocess.run([sys.executable, "-c", show + code], capture_output=True, check=True)
    return set(done.stderr.decode().split())


def test_help_loads_no_numerical_library():
    modules = loaded_by("from workbench.cli import main; main(['--help'])")
    assert "typer" in modules and not modules & {"numpy", "pandas", "scipy", "matplotlib", "numba"}


def test_a_worker_loads_no_table_or_plotting_library(root, tmp_path):
    study = wb.Study.load(root / "studies/multiplant.toml")._resolved
    (packed := tmp_path / "packed").write_bytes(study.workload(study.current_files()).pack())
    load = f"worker.unpack(open({str(packed)!r}, 'rb').read())"
    modules = loaded_by(f"from workbench.runs.pools import worker; {load}")
    assert "numba" in modules and not modules & {"pandas", "matplotlib", "scipy.stats", "highspy"}


@pytest.mark.parametrize("package", ["", "tuning", "stats", "plots", "models"])
def test_every_public_name_is_documented_and_listed(root, package):
    module = getattr(wb, package) if package else wb
    reference = (root / "docs" / "reference.md").read_text(encoding="utf-8")
    for name in module.__all__:
        assert getattr(module, name).__doc__ and f"`{name}" in reference, name
