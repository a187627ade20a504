"""Examine IGES and STEP files with OpenCASCADE and gmsh. As a command, print the findings as JSON.

Lengths are metres. Nothing is repaired beyond what OpenCASCADE's readers do by default.
"""

import argparse
import json
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import gmsh
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.BRepBuilderAPI import BRepBuilderAPI_Sewing
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepGProp import BRepGProp
from OCP.GeomAbs import GeomAbs_C2, GeomAbs_Plane
from OCP.GProp import GProp_GProps
from OCP.IFSelect import IFSelect_RetDone
from OCP.IGESCAFControl import IGESCAFControl_Reader
from OCP.IGESControl import IGESControl_Reader
from OCP.Interface import Interface_Static
from OCP.Message import Message, Message_Fail
from OCP.Quantity import Quantity_Color, Quantity_TOC_sRGB
from OCP.STEPCAFControl import STEPCAFControl_Reader
from OCP.STEPControl import STEPControl_Reader
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_ChildIterator
from OCP.TDocStd import TDocStd_Document
from OCP.TopAbs import TopAbs_EDGE, TopAbs_FACE, TopAbs_SHELL, TopAbs_SOLID, TopAbs_VERTEX
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS
from OCP.XCAFDoc import XCAFDoc_ColorGen, XCAFDoc_ColorSurf, XCAFDoc_ColorTool, XCAFDoc_DocumentTool, XCAFDoc_ShapeTool

STEP = (".stp", ".step")
COLOUR_KINDS = (XCAFDoc_ColorSurf, XCAFDoc_ColorGen)
METRE = 1000.0  # OpenCASCADE works in millimetres.
JOIN_MM = 0.001  # CATIA's join distance.
INTEGRATION_ERROR = 1e-7
# Tetrahedra of this share of the cube root of the volume: fine enough to follow a bulb, yet quick.
MESH_SIZE = 1 / 14


@dataclass
class Findings:
    """What OpenCASCADE makes of one file."""

    file: str
    valid: bool
    solids: int
    shells: int
    faces: int
    planes: int
    faces_below_c2: int
    loose_edges: int
    free_edges: int
    rims: int
    tolerance: float
    area: float
    volume: float


@dataclass
class Filling:
    """What gmsh makes of one file."""

    volumes: int
    tetrahedra: int
    inverted: int
    volume: float


def parts(shape: Any, kind: Any, *outside: Any) -> list[Any]:
    """Every use of a sub-shape of one kind, but for those within a shape of the kind `outside`."""
    walk, found = TopExp_Explorer(shape, kind, *outside), []
    while walk.More():
        found.append(walk.Current())
        walk.Next()
    return found


def read(path: Path) -> Any:
    for printer in Message.DefaultMessenger_s().Printers():
        printer.SetTraceLevel(Message_Fail)
    reader = STEPControl_Reader() if path.suffix in STEP else IGESControl_Reader()
    if reader.ReadFile(str(path)) != IFSelect_RetDone or not reader.TransferRoots():
        raise SystemExit(f"OpenCASCADE cannot read {path}")
    return reader.OneShape()


def sewn(shape: Any) -> Any:
    sewing = BRepBuilderAPI_Sewing(JOIN_MM)
    sewing.SetMaxTolerance(JOIN_MM)
    sewing.Add(shape)
    sewing.Perform()
    return sewing.SewedShape()


def rims(free_edges: list[Any]) -> int:
    """How many independent loops the edges form: one for a sound open hull, and one more for each crack."""
    loops: list[set[int]] = []
    closed = 0
    for edge in free_edges:
        ends = {hash(vertex) for vertex in parts(edge, TopAbs_VERTEX)}
        closed += any(ends <= loop for loop in loops)
        loops = [loop for loop in loops if not loop & ends] + [ends.union(*(loop for loop in loops if loop & ends))]
    return closed


def examine(path: Path, *, sew: bool = False) -> Findings:
    shape = sewn(read(path)) if sew else read(path)
    faces = [TopoDS.Face(face) for face in parts(shape, TopAbs_FACE)]
    surfaces = [BRepAdaptor_Surface(face) for face in faces]
    uses: dict[int, list[Any]] = {}
    for edge in (edge for face in faces for edge in parts(face, TopAbs_EDGE)):
        if not BRep_Tool.Degenerated_s(TopoDS.Edge(edge)):
            uses.setdefault(hash(edge), []).append(edge)
    area, volume = GProp_GProps(), GProp_GProps()
    BRepGProp.SurfaceProperties_s(shape, area, INTEGRATION_ERROR)
    BRepGProp.VolumeProperties_s(shape, volume, INTEGRATION_ERROR)
    return Findings(
        file=path.name,
        valid=BRepCheck_Analyzer(shape).IsValid(),
        solids=len(parts(shape, TopAbs_SOLID)),
        shells=len(parts(shape, TopAbs_SHELL)),
        faces=len(faces),
        planes=sum(surface.GetType() == GeomAbs_Plane for surface in surfaces),
        faces_below_c2=sum(min(s.UContinuity().value, s.VContinuity().value) < GeomAbs_C2.value for s in surfaces),
        loose_edges=len(parts(shape, TopAbs_EDGE, TopAbs_FACE)),
        free_edges=sum(len(edges) != 2 for edges in uses.values()),
        rims=rims([edges[0] for edges in uses.values() if len(edges) == 1]),
        tolerance=max(BRep_Tool.Tolerance_s(TopoDS.Vertex(v)) for v in parts(shape, TopAbs_VERTEX)) / METRE,
        area=area.Mass() / METRE**2,
        volume=volume.Mass() / METRE**3,
    )


def labels(path: Path) -> list[dict[str, Any]]:
    """The name and the sRGB colour of each face, as an application built on OpenCASCADE shows them."""
    document = TDocStd_Document(TCollection_ExtendedString("XmlXCAF"))
    reader = STEPCAFControl_Reader() if path.suffix in STEP else IGESCAFControl_Reader()
    Interface_Static.SetIVal_s("read.stepcaf.subshapes.name", 1)
    if reader.ReadFile(str(path)) != IFSelect_RetDone or not reader.Transfer(document):
        raise SystemExit(f"OpenCASCADE cannot read {path}")
    found, walk = [], TDF_ChildIterator(XCAFDoc_DocumentTool.ShapesLabel_s(document.Main()), True)
    while walk.More():
        label, name, colour = walk.Value(), TDataStd_Name(), Quantity_Color()
        shape = XCAFDoc_ShapeTool.GetShape_s(label)
        is_face = not shape.IsNull() and shape.ShapeType() == TopAbs_FACE and not XCAFDoc_ShapeTool.IsReference_s(label)
        if is_face and label.IsAttribute(name.GetID_s()) and label.FindAttribute(name.GetID_s(), name):
            painted = any(XCAFDoc_ColorTool.GetColor_s(label, kind, colour) for kind in COLOUR_KINDS)
            rgb = [round(255 * share) for share in colour.Values(Quantity_TOC_sRGB)] if painted else None
            found.append({"name": name.Get().ToExtString(), "colour": rgb})
        walk.Next()
    return found


def fill(path: Path, volume: float) -> Filling:
    """Mesh a solid of about `volume` with tetrahedra; gmsh raises if it cannot."""
    gmsh.initialize(readConfigFiles=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        gmsh.option.setNumber("Mesh.MeshSizeMax", MESH_SIZE * volume ** (1 / 3) * METRE)
        gmsh.model.occ.importShapes(str(path))
        gmsh.model.occ.synchronize()
        gmsh.model.mesh.generate(3)
        tetrahedra, _ = gmsh.model.mesh.getElementsByType(gmsh.model.mesh.getElementType("Tetrahedron", 1))
        sizes = gmsh.model.mesh.getElementQualities(tetrahedra, "volume")
        bodies = len(gmsh.model.getEntities(3))
        return Filling(bodies, len(tetrahedra), int((sizes < 0).sum()), float(sizes.sum()) / METRE**3)
    finally:
        gmsh.finalize()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--sew", action="store_true", help=f"join the faces at {JOIN_MM} mm first")
    parser.add_argument("--labels", action="store_true", help="list each face's name and colour")
    arguments = parser.parse_args()
    reports = []
    for path in arguments.files:
        findings = examine(path, sew=arguments.sew)
        reports.append(asdict(findings) | ({"labels": labels(path)} if arguments.labels else {}))
    print(json.dumps(reports))


if __name__ == "__main__":
    main()
