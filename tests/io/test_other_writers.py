"""Files that Octave, R and the NetCDF tools write. Each test is skipped without its program."""

import shutil
import subprocess

import numpy as np
import pytest

import spdecore as sc
from tests.support.tables import assert_same

pytestmark = pytest.mark.long
T, X = np.arange(12) / 4, np.array([0.125, 0.25, 0.5, 0.875])
VALUES = ((np.arange(12)[:, None] * 7 + np.arange(4) * 5) % 13 + 0.5) / 8


def run(folder, program, *arguments):
    if shutil.which(program) is None:
        pytest.skip(f"{program} is not installed")
    subprocess.run([program, *arguments], cwd=folder, check=True, capture_output=True, timeout=120)
    return folder / "run"


def octave(folder, statement, option):
    field = "t = 0:0.25:2.75; x = [0.125 0.25 0.5 0.875]; u = (mod((0:11)' * 7 + (0:3) * 5, 13) + 0.5) / 8;"
    return run(folder, "octave-cli", "--norc", "--eval", f"{field} {statement}; save('{option}', 'run');")


@pytest.mark.parametrize(
    ("option", "statement"),
    [
        ("-text", "name = 'a run'"),
        ("-v4", "u = u'"),
        ("-v6", "u = sparse(u)"),
        ("-v7", "mask = u > 1; u = {u}"),
        ("-v7", "u = num2cell(u, 2)"),
        ("-v7", "u = complex(u, 1e-17)"),
        ("-v7", "s.t = t; s.x = x; s.u = u; clear t x u"),
        ("-v7", "s = struct('t', num2cell(t), 'u', num2cell(u, 2)'); clear t u"),
    ],
)
def test_octave(tmp_path, option, statement):
    assert_same(sc.read_field(octave(tmp_path, statement, option)), T, X, VALUES)


def test_a_sparse_matrix_in_octaves_text_is_not_passed_over(tmp_path):
    with pytest.raises(sc.DataError, match=r'field could be in "u".*sparse.*-v7'):
        sc.read_field(octave(tmp_path, "noise = randn(12, 4); u = sparse(u)", "-text"))


@pytest.mark.parametrize(
    "statement",
    [
        "write.csv(data.frame(t, u), 'run')",
        "write.csv2(data.frame(t, id = 'a', u), 'run', row.names = FALSE)",
        "rownames(u) <- t; write.table(u, 'run')",
        "write.csv(cbind(expand.grid(t = t, x = x), note = NA, value = c(u)), 'run', na = '')",
    ],
)
def test_r(tmp_path, statement):
    field = "t <- 0:11 / 4; x <- c(0.125, 0.25, 0.5, 0.875); u <- (outer(0:11 * 7, 0:3 * 5, '+') %% 13 + 0.5) / 8"
    path = run(tmp_path, "Rscript", "-e", f"{field}; colnames(u) <- x; {statement}")
    assert_same(sc.read_field(path), T, X, VALUES)


@pytest.mark.filterwarnings("ignore:Gaps in")
@pytest.mark.parametrize("kind", ["classic", "64-bit offset", "cdf5", "netCDF-4"])
def test_ncgen(tmp_path, kind):
    def listed(array):
        return ", ".join(f"{number:g}" for number in array.flat)

    (tmp_path / "run.cdl").write_text(f"""netcdf run {{
        dimensions: n = UNLIMITED; depth = 4; letters = 3;
        variables: double n(n); n:axis = "T"; float depth(depth); char name(depth, letters);
            short u(n, depth); u:scale_factor = 0.0625;
        data: n = {listed(T)}, 3; depth = {listed(X)}; name = "a", "b", "c", "d"; u = {listed(16 * VALUES)}, _, _, _, _;
    }}""")
    assert_same(sc.read_field(run(tmp_path, "ncgen", "-k", kind, "-o", "run", "run.cdl")), T, X, VALUES)
