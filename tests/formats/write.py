"""Writes the files beside it: one solution of the case `shock`, in each format that arz reads.

    python3 write.py        (needs numpy, scipy and hdf5storage)

The numbers are rounded to single precision, so that every format holds them.
"""

import gzip
import os
from pathlib import Path

import hdf5storage
import numpy as np
import scipy.io

CELLS = 32


def main() -> None:
    os.chdir(Path(__file__).parent)
    x, t = (np.arange(CELLS) + 0.5) / CELLS, np.array([0, 0.1, 0.2, 0.3, 0.4])
    # A smeared shock, with a time in each row.
    behind = np.clip((x - (0.5 - 0.165 * t[:, None])) * CELLS / 2 + 0.5, 0, 1)
    rho_t = (0.4 + 0.5 * behind).astype("f4").astype("f8")
    v_t = (0.5 - rho_t**2 / 2).astype("f4").astype("f8")
    rho, v = rho_t[-1], v_t[-1]
    table = np.c_[x, rho, v]

    np.savetxt("table.csv", table, delimiter=",", header="x,rho,v", comments="", fmt="%.17g")
    Path("table.csv.gz").write_bytes(gzip.compress(Path("table.csv").read_bytes(), mtime=0))
    np.savetxt("bare.txt", table, fmt="%.17g")
    np.savetxt("matrix.txt", rho_t, fmt="%.17g")

    np.save("density.npy", rho)
    np.save("single.npy", rho.astype(">f4"))
    np.save("table.npy", np.asfortranarray(table))
    np.save("matrix.npy", rho_t.T)
    np.savez("vectors.npz", x=x, rho=rho, v=v)
    np.savez_compressed("matrices.npz", x=x, t=t, rho=rho_t.astype("f4"), v=np.asfortranarray(v_t))

    scipy.io.savemat("vectors.mat", {"x": x, "rho": rho, "u": v.astype("f4"), "title": "shock"})
    scipy.io.savemat("matrices.mat", {"x": x, "t": t, "rho": rho_t.T, "u": v_t.T}, do_compression=True)
    scipy.io.savemat("struct.mat", {"run": {"x": x, "r": rho, "speed": v, "cfl": 0.9}}, do_compression=True)
    Path("version-7.3.mat").unlink(missing_ok=True)
    hdf5storage.savemat("version-7.3.mat", {"x": x, "t": t, "rho": rho_t, "v": v_t}, store_python_metadata=False)


if __name__ == "__main__":
    main()
