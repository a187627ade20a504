"""Draw a CAD file as gmsh reads it through OpenCASCADE: draw_cad.py FILE PICTURE.png. It needs a display."""

import colorsys
import sys

import gmsh

OPTIONS = {
    "General.Terminal": 0,
    "General.GraphicsWidth": 1200,
    "General.GraphicsHeight": 560,
    "General.MenuWidth": 0,
    "General.SmallAxes": 0,
    "General.Trackball": 0,
    "General.RotationX": 258,
    "General.RotationZ": 318,
    "General.ScaleX": 1.7,
    "General.ScaleY": 1.7,
    "General.ScaleZ": 1.7,
    "Geometry.Points": 0,
    "Geometry.NumSubEdges": 200,
    "Mesh.SurfaceEdges": 0,
    "Mesh.SurfaceFaces": 1,
    "Mesh.SmoothNormals": 1,
    "Mesh.MeshSizeMax": 400,
}


def draw(model: str, picture: str) -> None:
    """Mesh the faces, and save a picture of them with their edges."""
    gmsh.initialize()
    for name, value in OPTIONS.items():
        gmsh.option.setNumber(name, value)
    gmsh.option.setColor("Geometry.Color.Curves", 30, 30, 30)
    gmsh.open(model)
    gmsh.model.mesh.generate(2)
    for index, face in enumerate(gmsh.model.getEntities(2)):
        # Steps of the golden ratio keep neighbours' hues apart.
        red, green, blue = (round(255 * part) for part in colorsys.hsv_to_rgb(index * 0.618 % 1, 0.35, 0.95))
        gmsh.model.setColor([face], red, green, blue)
    gmsh.fltk.initialize()
    gmsh.graphics.draw()
    gmsh.write(picture)
    gmsh.finalize()


if __name__ == "__main__":
    draw(*sys.argv[1:3])
