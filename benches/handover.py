"""How long Python takes to hand Epinions to the library, beside reading its file.

Needs EERGM_DATA, and the Python package with NumPy, pandas, polars and SciPy. Each figure is the least
processor time of several tries, and includes counting the arcs.
"""

import gzip
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import scipy.sparse
from common import data, print_table

import eergm

TRIES = 7


def seconds(network: object) -> float:
    def once() -> float:
        began = time.process_time()
        assert eergm.stats(network, "Arc")["Arc"] == 508_837
        return time.process_time() - began

    return min(once() for _ in range(TRIES))


def main() -> None:
    packed = data("networks/soc-Epinions1.txt.gz")
    arcs = np.loadtxt(packed, dtype=np.int64)
    columns = {"source": arcs[:, 0], "target": arcs[:, 1]}
    with tempfile.TemporaryDirectory() as folder:
        plain = Path(folder, "epinions.txt")
        plain.write_bytes(gzip.decompress(packed.read_bytes()))
        forms = {
            "its gzip file": packed,
            "that file unpacked": plain,
            "a NumPy array": arcs,
            "a pandas frame": pd.DataFrame(columns),
            "a polars frame": pl.DataFrame(columns),
            "a SciPy matrix": scipy.sparse.csr_array((np.ones(len(arcs)), arcs.T), (arcs.max() + 1,) * 2),
        }
        print_table(
            ["from", "milliseconds"], [(name, f"{1000 * seconds(form):.0f}") for name, form in forms.items()]
        )


if __name__ == "__main__":
    main()
