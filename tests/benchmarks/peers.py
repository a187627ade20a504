"""OpenCASCADE's and SciPy's side of the benchmarks. Each job prints one line of JSON.

usage: peers.py mesh FILE SAG ANGLE OUT | interpolate GRID | check FILE SAMPLES SEARCH | step FILE | stl FILE
Lengths are metres and angles degrees; OpenCASCADE works in millimetres.
"""

import json
import math
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Curve2d, BRepAdaptor_Surface
from OCP.BRepBuilderAPI import BRepBuilderAPI_Sewing
from OCP.BRepGProp import BRepGProp
from OCP.BRepLProp import BRepLProp_SLProps
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.BRepTools import BRepTools
from OCP.collections import Array2_gp_Pnt
from OCP.GeomAPI import GeomAPI_PointsToBSplineSurface
from OCP.gp import gp_Pnt
from OCP.GProp import GProp_GProps
from OCP.IGESControl import IGESControl_Reader
from OCP.RWStl import RWStl
from OCP.STEPControl import STEPControl_Reader
from OCP.TopAbs import TopAbs_EDGE, TopAbs_FACE
from OCP.TopExp import TopExp_Explorer
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS
from scipy.interpolate import RectBivariateSpline, make_interp_spline

# Work is repeated for this many seconds, and at least twice, as on the Rust side.
PATIENCE = 1.5
MM = 1000.0


def fastest(work: Callable[[], object], prepare: Callable[[], object] = lambda: None) -> float:
    times: list[float] = []
    while len(times) < 2 or sum(times) < PATIENCE:
        prepare()
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def load(path: str) -> Any:
    reader = IGESControl_Reader()
    reader.ReadFile(path)
    reader.TransferRoots()
    return reader.OneShape()


def below(shape: Any, kind: Any) -> Iterator[Any]:
    explorer = TopExp_Explorer(shape, kind)
    while explorer.More():
        yield explorer.Current()
        explorer.Next()


def mesh(path: str, sag: str, angle: str, out: str) -> dict[str, float]:
    """Time the parallel mesher, and write its triangles as nine doubles each."""
    shape = load(path)
    # The mesher holds edges to the angle that it is given, and the inside of faces to twice that.
    seconds = fastest(
        lambda: BRepMesh_IncrementalMesh(shape, float(sag) * MM, False, math.radians(float(angle)), True),
        prepare=lambda: BRepTools.Clean_s(shape),
    )
    corners = []
    for face in below(shape, TopAbs_FACE):
        place = TopLoc_Location()
        if (found := BRep_Tool.Triangulation_s(TopoDS.Face(face), place)) is not None:
            nodes = [found.Node(k + 1).Transformed(place.Transformation()).Coord() for k in range(found.NbNodes())]
            corners += [nodes[node - 1] for k in range(found.NbTriangles()) for node in found.Triangle(k + 1).Get()]
    (np.array(corners) / MM).astype("<f8").tofile(out)
    return {"seconds": seconds, "triangles": len(corners) // 3}


def interpolate(path: str) -> dict[str, float]:
    grid = json.loads(Path(path).read_text())
    u, v = np.array(grid["u"]), np.array(grid["v"])
    points = np.array(grid["points"]).reshape(len(v), len(u), 3)
    planes = [np.ascontiguousarray(points[:, :, axis]) for axis in range(3)]
    array = Array2_gp_Pnt(1, len(u), 1, len(v))
    for j, i in np.ndindex(len(v), len(u)):
        array.SetValue(i + 1, j + 1, gp_Pnt(*points[j, i]))

    def by_axes() -> object:
        columns = make_interp_spline(v, points, check_finite=False).c
        return make_interp_spline(u, columns, axis=1, check_finite=False)

    return {
        "opencascade": fastest(lambda: GeomAPI_PointsToBSplineSurface().Interpolate(array)),
        "scipy": min(fastest(by_axes), fastest(lambda: [RectBivariateSpline(v, u, plane) for plane in planes])),
    }


def check(path: str, samples: str, search: str) -> dict[str, float]:
    """Time sewing, the area, and the point, normal and curvature on both faces at each sample."""
    shape, sewn, properties = load(path), [], GProp_GProps()

    def sew() -> None:
        sewing = BRepBuilderAPI_Sewing(float(search) * MM)
        sewing.Add(shape)
        sewing.Perform()
        sewn.append(sewing.SewedShape())

    seconds = fastest(sew) + fastest(lambda: BRepGProp.SurfaceProperties_s(shape, properties))
    users: dict[int, list[tuple[Any, Any]]] = {}
    for face in map(TopoDS.Face, below(sewn[-1], TopAbs_FACE)):
        for edge in map(TopoDS.Edge, below(face, TopAbs_EDGE)):
            users.setdefault(hash(edge), []).append((BRepAdaptor_Curve2d(edge, face), BRepAdaptor_Surface(face)))
    sides = [side for pair in users.values() if len(pair) == 2 for side in pair]
    shares = np.linspace(0.001, 0.999, 2 * int(samples) // len(sides))
    jobs = []
    for curve, surface in sides:
        start, end = curve.FirstParameter(), curve.LastParameter()
        places = [curve.Value(start + share * (end - start)).Coord() for share in shares]
        jobs.append((BRepLProp_SLProps(surface, 2, 1e-9), places))

    def measure() -> None:
        for local, places in jobs:
            for u, v in places:
                local.SetParameters(u, v)
                local.IsCurvatureDefined()

    def only_call() -> None:
        """As many calls that compute nothing: the cost of the bindings, which is taken off."""
        point = gp_Pnt()
        for _, places in jobs:
            for u, _ in places:
                point.SetX(u)
                point.X()

    return {"seconds": seconds + fastest(measure) - fastest(only_call), "area": properties.Mass() / MM**2}


def step(path: str) -> dict[str, float]:
    """Time the way from a STEP file to its faces."""

    def read() -> Any:
        reader = STEPControl_Reader()
        reader.ReadFile(path)
        reader.TransferRoots()
        return reader.OneShape()

    return {"seconds": fastest(read), "faces": len(list(below(read(), TopAbs_FACE)))}


def stl(path: str) -> dict[str, float]:
    """Time the way from an STL file to triangles that share their corners."""
    return {"seconds": fastest(lambda: RWStl.ReadFile_s(path))}


JOBS: dict[str, Callable[..., dict[str, float]]] = {job.__name__: job for job in (mesh, interpolate, check, step, stl)}

if __name__ == "__main__":
    print(json.dumps(JOBS[sys.argv[1]](*sys.argv[2:])))
