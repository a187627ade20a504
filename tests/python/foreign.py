"""Write shapes as IGES and STEP with OpenCASCADE, and print their faces, areas and boxes as JSON.

IGES is written loose and as B-reps, and STEP with parameter curves and without.
"""

import json
import math
import sys
from pathlib import Path
from typing import Any

import cad
from OCP.Bnd import Bnd_Box
from OCP.BRep import BRep_Builder, BRep_Tool
from OCP.BRepAlgoAPI import BRepAlgoAPI_Cut, BRepAlgoAPI_Fuse
from OCP.BRepBndLib import BRepBndLib
from OCP.BRepBuilderAPI import (
    BRepBuilderAPI_MakeEdge,
    BRepBuilderAPI_MakeFace,
    BRepBuilderAPI_NurbsConvert,
    BRepBuilderAPI_Transform,
)
from OCP.BRepFilletAPI import BRepFilletAPI_MakeFillet
from OCP.BRepGProp import BRepGProp
from OCP.BRepPrimAPI import (
    BRepPrimAPI_MakeBox,
    BRepPrimAPI_MakeCone,
    BRepPrimAPI_MakeCylinder,
    BRepPrimAPI_MakePrism,
    BRepPrimAPI_MakeRevol,
    BRepPrimAPI_MakeSphere,
    BRepPrimAPI_MakeTorus,
)
from OCP.Geom import Geom_OffsetSurface
from OCP.gp import gp_Ax1, gp_Ax2, gp_Dir, gp_Elips, gp_Hypr, gp_Parab, gp_Pnt, gp_Trsf, gp_Vec
from OCP.GProp import GProp_GProps
from OCP.IFSelect import IFSelect_RetDone
from OCP.IGESControl import IGESControl_Writer
from OCP.Interface import Interface_Static
from OCP.STEPControl import STEPControl_AsIs, STEPControl_Writer
from OCP.TopAbs import TopAbs_EDGE, TopAbs_FACE
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS, TopoDS_Compound


def shapes() -> dict[str, Any]:
    box = BRepPrimAPI_MakeBox(900, 700, 500).Shape()
    shaft = BRepPrimAPI_MakeCylinder(gp_Ax2(gp_Pnt(300, -100, 200), gp_Dir(0.2, 1, 0.1)), 120, 1000).Shape()
    ball = BRepPrimAPI_MakeSphere(gp_Pnt(280, 330, 260), 300).Shape()
    rounded = BRepFilletAPI_MakeFillet(box)
    for edge in cad.parts(box, TopAbs_EDGE):
        rounded.Add(100, TopoDS.Edge(edge))
    turn = gp_Trsf()
    turn.SetRotation(gp_Ax1(gp_Pnt(50, 0, 0), gp_Dir(1, 2, 3)), 0.7)
    ellipse = gp_Elips(gp_Ax2(gp_Pnt(800, 0, 0), gp_Dir(0, 1, 0)), 300, 200)
    arc = BRepBuilderAPI_MakeEdge(ellipse, 0.4, 2.5).Shape()
    pierced = BRepAlgoAPI_Fuse(ball, shaft).Shape()
    return {
        "drilled": BRepBuilderAPI_Transform(BRepAlgoAPI_Cut(box, shaft).Shape(), turn).Shape(),
        "rounded": rounded.Shape(),
        "sphere": ball,
        "cone": BRepPrimAPI_MakeCone(300, 0, 700).Shape(),
        "funnel": BRepPrimAPI_MakeCone(100, 300, 700, 1.5 * math.pi).Shape(),
        "torus": BRepPrimAPI_MakeTorus(500, 100).Shape(),
        "pierced": pierced,
        "splines": BRepBuilderAPI_NurbsConvert(pierced).Shape(),
        "extruded": BRepPrimAPI_MakePrism(arc, gp_Vec(100, 600, 0)).Shape(),
        "revolved": BRepPrimAPI_MakeRevol(arc, gp_Ax1(gp_Pnt(), gp_Dir(0, 0, 1)), 2.0).Shape(),
    }


def assembly(*members: tuple[Any, float]) -> Any:
    """Each member turned about a skew axis by its angle."""
    whole, builder = TopoDS_Compound(), BRep_Builder()
    builder.MakeCompound(whole)
    for shape, angle in members:
        turn = gp_Trsf()
        turn.SetRotation(gp_Ax1(gp_Pnt(2000, 0, 500), gp_Dir(1, angle, 3)), angle)
        builder.Add(whole, shape.Moved(TopLoc_Location(turn)))
    return whole


def step_shapes(common: dict[str, Any]) -> dict[str, Any]:
    """What only the STEP reader is asked to read."""
    upright, axis = gp_Ax2(gp_Pnt(800, 0, 0), gp_Dir(0, 1, 0)), gp_Ax1(gp_Pnt(), gp_Dir(0, 0, 1))
    parabola = BRepBuilderAPI_MakeEdge(gp_Parab(upright, 100), -200, 300).Shape()
    hyperbola = BRepBuilderAPI_MakeEdge(gp_Hypr(upright, 300, 200), -0.5, 1).Shape()
    skew = BRepBuilderAPI_MakeEdge(gp_Pnt(300, -200, 0), gp_Pnt(300, 400, 700)).Shape()
    sheet = TopoDS.Face(cad.parts(BRepBuilderAPI_NurbsConvert(common["extruded"]).Shape(), TopAbs_FACE)[0])
    hollow = BRepAlgoAPI_Cut(common["sphere"], BRepPrimAPI_MakeSphere(gp_Pnt(280, 330, 260), 100).Shape())
    pair = assembly((common["drilled"], 0.5), (common["drilled"], 2.0))
    return {
        "parabolic": BRepPrimAPI_MakePrism(parabola, gp_Vec(100, 600, 0)).Shape(),
        "hyperbolic": BRepPrimAPI_MakeRevol(hyperbola, axis, 4.0).Shape(),
        "skew": BRepPrimAPI_MakeRevol(skew, axis).Shape(),
        "spindle": BRepPrimAPI_MakeTorus(100, 300, -1.0, 1.2).Shape(),
        "offset": BRepBuilderAPI_MakeFace(Geom_OffsetSurface(BRep_Tool.Surface_s(sheet), 30, True), 1e-6).Shape(),
        "hollow": hollow.Shape(),
        "assembly": assembly((pair, 1.0), (pair, 3.0), (common["cone"], 4.0)),
    }


def write_iges(shape: Any, path: Path, mode: int) -> bool:
    writer = IGESControl_Writer(("MM", "IN")[mode], mode)
    return bool(writer.AddShape(shape) and writer.Write(str(path)))


def write_step(shape: Any, path: Path, mode: int) -> bool:
    writer = STEPControl_Writer()
    Interface_Static.SetCVal_s("write.step.unit", ("MM", "INCH")[mode])
    Interface_Static.SetCVal_s("write.step.schema", ("AP203", "AP242DIS")[mode])
    Interface_Static.SetIVal_s("write.surfacecurve.mode", mode)
    Interface_Static.SetIVal_s("write.step.assembly", 2)
    writer.Model(True)
    return bool(writer.Transfer(shape, STEPControl_AsIs) == writer.Write(str(path)) == IFSelect_RetDone)


def main(folder: Path) -> None:
    reports, common = [], shapes()
    for suffix, write, chosen in (("igs", write_iges, common), ("stp", write_step, common | step_shapes(common))):
        for name, shape in chosen.items():
            area, box = GProp_GProps(), Bnd_Box()
            BRepGProp.SurfaceProperties_s(shape, area, cad.INTEGRATION_ERROR)
            BRepBndLib.AddOptimal_s(shape, box, False)
            box_corners = [value / cad.METRE for value in (*box.CornerMin().Coord(), *box.CornerMax().Coord())]
            for mode in (0, 1):
                file = f"{name}-{mode}.{suffix}"
                if not write(shape, folder / file, mode):
                    raise SystemExit(f"OpenCASCADE cannot write {file}")
                faces = len(cad.parts(shape, TopAbs_FACE))
                reports.append({"file": file, "faces": faces, "area": area.Mass() / cad.METRE**2, "box": box_corners})
    print(json.dumps(reports))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
