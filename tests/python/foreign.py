"""Write shapes as IGES with OpenCASCADE, loose and as B-reps, and print their faces and areas as JSON."""

import json
import math
import sys
from pathlib import Path
from typing import Any

import cad
from OCP.BRepAlgoAPI import BRepAlgoAPI_Cut, BRepAlgoAPI_Fuse
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge, BRepBuilderAPI_NurbsConvert, BRepBuilderAPI_Transform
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
from OCP.gp import gp_Ax1, gp_Ax2, gp_Dir, gp_Elips, gp_Pnt, gp_Trsf, gp_Vec
from OCP.GProp import GProp_GProps
from OCP.IGESControl import IGESControl_Writer
from OCP.TopAbs import TopAbs_EDGE, TopAbs_FACE
from OCP.TopoDS import TopoDS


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


def main(folder: Path) -> None:
    reports = []
    for name, shape in shapes().items():
        area = GProp_GProps()
        BRepGProp.SurfaceProperties_s(shape, area, cad.INTEGRATION_ERROR)
        for mode, unit in enumerate(("MM", "IN")):
            file, writer = f"{name}-{mode}.igs", IGESControl_Writer(unit, mode)
            if not writer.AddShape(shape) or not writer.Write(str(folder / file)):
                raise SystemExit(f"OpenCASCADE cannot write {file}")
            faces = len(cad.parts(shape, TopAbs_FACE))
            reports.append({"file": file, "faces": faces, "area": area.Mass() / cad.METRE**2})
    print(json.dumps(reports))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
