import os
import subprocess
import sys

import numpy as np
import pytest

from cohorta.compiler.intrinsics import exp
from cohorta.compiler.kernels import kernel

PROGRAM = """
import ctypes
from cohorta.compiler.kernels import generated_kernel
address = generated_kernel({"out": "CPointer(float64)"}, ["out[0] = sqrt(6.25)"])
out = ctypes.c_double()
ctypes.CFUNCTYPE(None, ctypes.c_void_p)(address)(ctypes.byref(out))
print(out.value)
"""


@kernel("void(f8[::1])")
def exponentiate(values):
    for i in range(values.size):
        values[i] = exp(values[i])


def test_the_vectorised_exponential_is_accurate_and_keeps_its_limits():
    x = np.append(np.linspace(-700, 700, 5001), [np.nan, np.inf, -np.inf])
    values = x.copy()
    exponentiate(values)
    np.testing.assert_allclose(values, np.exp(x), rtol=1e-13)


def run_together(cache, jobs=1):
    environment = os.environ | {"COHORTA_CACHE": str(cache)}
    command = [sys.executable, "-c", PROGRAM]
    started = [
        subprocess.Popen(command, env=environment, stdout=subprocess.PIPE) for _ in range(jobs)
    ]
    return [float(process.communicate()[0]) for process in started]


def test_parallel_jobs_share_one_entry_which_is_reused_and_rebuilt_when_damaged(tmp_path):
    assert run_together(tmp_path, jobs=3) == [2.5] * 3
    (entry,) = tmp_path.glob("*.kernel")
    written = entry.stat().st_mtime_ns
    assert run_together(tmp_path) == [2.5]
    assert entry.stat().st_mtime_ns == written
    damaged = entry.read_bytes()[:-40] + bytes(40)
    entry.write_bytes(damaged)
    assert run_together(tmp_path) == [2.5]
    assert entry.read_bytes() != damaged


def test_a_cache_that_cannot_be_written_is_bypassed(tmp_path):
    # A file in the folder's place stops root too, which permissions would not.
    (tmp_path / "file").touch()
    assert run_together(tmp_path / "file" / "cache") == [2.5]


@pytest.mark.parametrize(
    "change",
    [
        "import numba.core.compiler as c; del c.CompileResult._reduce",
        "import sys; sys.modules['numba.core.serialize'] = None; del numba.core.serialize",
    ],
)
def test_kernels_compile_without_the_cache_if_numbas_private_names_change(tmp_path, change):
    program = (
        f"import numba; {change}\n"
        "import cohorta\n"
        "model = cohorta.load_model('config/models/daphnia.yaml')\n"
        "print(cohorta.compile_formula(model, 'f', 'S')([1, 3]))"
    )
    environment = os.environ | {"COHORTA_CACHE": str(tmp_path)}
    done = subprocess.run(
        [sys.executable, "-c", program], env=environment, capture_output=True, text=True
    )
    assert done.stdout.split() == ["[0.5", "0.75]"], done.stderr
    assert done.stderr.count("compiles afresh") == 1
