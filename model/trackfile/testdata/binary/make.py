"""Writes the small binary fixtures with SciPy and NumPy, whose writers share nothing with our readers."""
import numpy as np
from scipy.io import savemat

nan = np.nan


def structs(**fields):
    out = np.zeros((1, len(next(iter(fields.values())))), dtype=[(name, "O") for name in fields])
    for name, values in fields.items():
        for i, value in enumerate(values):
            out[name][0, i] = np.array(value)
    return out


def cells(*matrices):
    out = np.empty((1, len(matrices)), dtype="O")
    for i, matrix in enumerate(matrices):
        out[0, i] = np.array(matrix)
    return out


def spot(x, y):
    return [x, y, 0, 9, 0.1, 0.2, 0, 1]


gap = [nan] * 8
savemat("utrack.mat", {"image": np.zeros((1500, 1500)), "tracksFinal": structs(
    tracksCoordAmpCG=[[spot(1.5, 2) + gap + spot(3, 4)], [spot(5, 6) + spot(7, 8), gap + spot(9, 10)]],
    seqOfEvents=[[[4, 1, 1, nan], [6, 2, 1, nan]], [[1, 1, 1, nan], [2, 1, 2, 1]]])}, do_compression=True)
savemat("spoton.mat", {"settings": {"name": "cell", "size": 0.16}, "trackedPar": structs(
    xy=[[[1.5, 2], [3, 4]], [[5.0, 6]]], Frame=[np.uint8([[1], [3]]), np.uint16([[300]])],
    TimeStamp=[[[0.01], [0.03]], [[3.0]]])})
savemat("cells.mat", {"result": {"tracks": cells(
    [[0.1, 1.5, 2.5], [0.2, 0.5, 1.5], [0.3, 2.5, 3.5], [0.4, 1.5, 0.5]], [], [[0.1, 7.5, 8.5], [0.3, 6.5, 7.5]])}})
matrix = np.array([[1, 5, 1.5, 2.5], [1, 6, 1.75, 2.25], [2, 5, 9.5, 8.5], [2, 7, 9.25, 8.75]])
savemat("matrix.mat", {"points": matrix.astype("f4")}, do_compression=True)
np.save("matrix.npy", np.asfortranarray(matrix).astype(">f8"))
np.save("records.npy", np.array([(0, "a", 1.5, -3), (2, "b", 2.5, -3)], dtype=[
    ("frame", "u2"), ("note", "U3"), ("x", "f4"), ("track", "i1")]))
np.save("pickled.npy", np.array([{"x": 1}], dtype="O"))
minflux = np.zeros(3, dtype=[("itr", [("itr", "i4"), ("loc", "f8", 3)], 2), ("tim", "f8"), ("tid", "i4"), ("vld", "?")])
minflux["itr"]["loc"][:, 0] = 1
minflux["itr"]["loc"][:, 1, :2] = [[1e-6, 2e-6], [9e-6, 9e-6], [3e-6, 4e-6]]
minflux["tim"], minflux["tid"], minflux["vld"] = [0.5, 0.7, 1], 60, [True, False, True]
np.save("minflux.npy", minflux)

# Other forms in which people keep tracks. Each holds the same three of 40 points, in which frame 5 is missing.
random = np.random.default_rng(1)
frames = np.delete(np.arange(41.0), 5)
paths = [start + np.cumsum(random.normal(0, 0.1, (40, 2)), axis=0) for start in ([5, 9], [20, 3], [12, 30])]
ids, clock, (x, y) = np.repeat([1.0, 2, 3], 40), np.tile(frames, 3), np.vstack(paths).T
junk = {"cmap": np.linspace(0, 1, 256)[:, None] ** [0.5, 1, 2], "brightness": random.random(500), "name": "cell 1"}
savemat("form_points.mat", {"p": structs(X=x, Y=y, Frame=clock, trackID=ids), **junk}, do_compression=True)
savemat("form_struct_rows.mat", {"t": structs(
    x=[p[:, 0] for p in paths], y=[p[:, 1] for p in paths], frame=[frames] * 3, D=[0.1] * 3), **junk})
savemat("form_struct_matrices.mat", {"t": structs(data=[np.c_[frames, p] for p in paths]), **junk})
savemat("form_odd_names.mat", {"xs": x, "ys": y, "when": clock, "who": ids, **junk})
savemat("form_wide_cells.mat", {"c": cells(*[np.c_[frames, p].T for p in paths]), **junk})
savemat("form_transposed.mat", {"all": {"m": np.c_[ids, clock, x, y].T, "mask": np.ones((1000, 1000))}, **junk},
        do_compression=True)
bare = np.full((3, 41, 8), nan)
bare[:, frames.astype(int)] = [[spot(*point) for point in p] for p in paths]
savemat("form_utrack.mat", {"trackedFeatureInfo": bare.reshape(3, -1), **junk})
np.save("form_stack.npy", np.stack([np.c_[frames, p] for p in paths]))
dated = np.zeros(120, dtype=[("particle", "S2"), ("time", ">M8[ms]"), ("pos", "f8", 2)])
dated["particle"], dated["pos"] = np.repeat([b"a", b"b", b"c"], 40), np.c_[x, y]
dated["time"] = np.datetime64("2024-03-01") + (20 * clock).astype("m8[ms]")
np.save("form_dates.npy", dated)
savemat("no_tracks.mat", {"ids": ids, **junk})
savemat("short_y.mat", {"x": x[:40], "y": y[:39], "frame": frames})
