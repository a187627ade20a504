"""Close every hull in a folder, and check its IGES and STEP solids with OpenCASCADE and gmsh.

A hull is a CSV file in the folder, or a folder in it that holds a net.csv. A whole catamaran
is one solid for each of its hulls.
"""

import argparse
import csv
import json
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import cad

VOLUME_TOLERANCE = 1e-4
# Flat triangles cut the corners of a curved hull; more than this means that a part was left empty.
MESH_TOLERANCE = 0.03
STL_HEADER, STL_TRIANGLE = 84, 50


def faults_of_solid(path: Path, volume: float, bodies: int, *, mesh: bool) -> list[str]:
    found = cad.examine(path)
    checks = [
        (found.valid, "is not valid"),
        (found.solids == found.shells == bodies, f"has {found.solids} solids and {found.shells} shells"),
        (found.free_edges + found.loose_edges == 0, f"has {found.free_edges + found.loose_edges} unshared edges"),
        (abs(found.volume / volume - 1) <= VOLUME_TOLERANCE, f"holds {found.volume} m3, not {volume}"),
    ]
    if mesh:
        filling = cad.fill(path, volume)
        is_full = abs(filling.volume / volume - 1) <= MESH_TOLERANCE
        filled = filling.volumes == bodies and not filling.inverted and is_full
        checks.append((filled, f"is not filled with tetrahedra: {filling}"))
    print(f"  {path.name}: volume {found.volume / volume - 1:+.1e} off, tolerance {found.tolerance * 1000:.1e} mm")
    return [f"{path.name} {fault}" for holds, fault in checks if not holds]


def open_edges(stl: Path) -> int:
    """Edges of a binary STL that are not used exactly once in each direction."""
    data, uses = stl.read_bytes(), []
    for start in range(STL_HEADER, len(data), STL_TRIANGLE):
        a, b, c = (data[start + 12 * corner : start + 12 * corner + 12] for corner in (1, 2, 3))
        uses += [(a, b), (b, c), (c, a)]
    distinct = set(uses)
    return len(uses) - len(distinct) + sum((end, start) not in distinct for start, end in distinct)


def is_demihull(net: Path) -> bool:
    """Whether the file is a curve net that keeps clear of the centreplane."""
    rows = list(csv.DictReader(line for line in net.read_text(encoding="utf-8").splitlines() if line[:1] != "#"))
    return "kind" in rows[0] and all(float(row["y"]) > 0 for row in rows)


def faults_of_hull(program: Path, net: Path, options: list[str], *, mesh: bool) -> list[str]:
    with TemporaryDirectory() as folder:
        iges, step, stl = (Path(folder, f"hull.{extension}") for extension in ("igs", "stp", "stl"))
        command = [program, "build", net, "--closed", "--brep", "--json", "-o", iges, "-o", step, "-o", stl, *options]
        run = subprocess.run(list(map(str, command)), capture_output=True, text=True, encoding="utf-8", check=False)
        if run.returncode:
            return [run.stderr.strip()]
        volume = json.loads(run.stdout)["volume_m3"]
        bodies = 2 if "--full" in options and is_demihull(net) else 1
        faults = [fault for path in (iges, step) for fault in faults_of_solid(path, volume, bodies, mesh=mesh)]
        leaks = open_edges(stl)
        return faults + ([f"{stl.name} has {leaks} edges without exactly two triangles"] if leaks else [])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="the loftsman program")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--mesh", action="append", default=[], metavar="HULL", help="fill it with tetrahedra; or 'all'")
    parser.add_argument("--options", default="--full", help="further options of `build`, as in --options='--cut-at 5'")
    arguments = parser.parse_args()
    hulls = {net.stem: net for net in arguments.folder.glob("*.csv")}
    hulls |= {net.parent.name: net for net in arguments.folder.glob("*/net.csv")}
    if not hulls or set(arguments.mesh) - {"all", *hulls}:
        parser.error(f"{arguments.folder} holds these hulls: {', '.join(sorted(hulls)) or 'none'}")
    failed = 0
    for name, net in sorted(hulls.items()):
        print(name, flush=True)
        mesh = bool({name, "all"} & set(arguments.mesh))
        faults = faults_of_hull(arguments.program.resolve(), net, arguments.options.split(), mesh=mesh)
        print("".join(f"  FAILED: {fault}\n" for fault in faults), end="")
        failed += bool(faults)
    print(f"{len(hulls) - failed} passed, {failed} failed")
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main())
