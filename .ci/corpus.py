"""Hold the program to what the corpus README expects of its offset files, files of surfaces and volumes.

usage: corpus.py LOFTSMAN CORPUS
The expected figures are read from the corpus, so none is repeated here.
"""

import json
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

AREA_PERCENT = 0.1
VOLUME_PERCENT = 0.05
# Between a foreign hull and the one that is surfaced afresh from it, or from its sections.
SAME_HULL_PERCENT = 0.1
SECTIONS_PERCENT = 1.0
SHARP_DEGREES = 20.0
SEAM_GAP_MM = 0.001
SEAM_DEGREES = 0.5

# What the files leave unsaid; the error must name each option.
MISSING = {
    "OffsetTable.txt": {"--station-spacing": "7.3", "--waterline-spacing": "1.5"},
    "型值表.xlsx": {"--lpp": "60"},
}
# This file's sections have both sides, and the README's volume doubles them: it is more than a box
# around the hull holds. The exception ends by itself when the README is corrected.
COUNTED_TWICE = {"hull_30fr.gf"}


class Shortfall(Exception):
    """An expectation that was not met."""


def expect(holds: bool, problem: str) -> None:
    if not holds:
        raise Shortfall(problem)


def near(what: str, found: float, wanted: float, percent: float) -> str:
    off = 100 * (found / wanted - 1)
    expect(abs(off) <= percent, f"{what} {found:.6g} is {off:+.3f}% from {wanted:.6g}; the limit is {percent}%")
    return f"{what} {off:+.4f}%"


@dataclass
class Corpus:
    program: Path
    folder: Path
    scratch: Path

    def run(self, *arguments: str | float | Path, codes: tuple[int, ...] = (0,)) -> subprocess.CompletedProcess[str]:
        done = subprocess.run([self.program, *map(str, arguments)], capture_output=True, text=True, timeout=300)
        expect(done.returncode in codes, f"{arguments[0]} ended with {done.returncode}: {done.stderr.strip()[-400:]}")
        return done

    def data(self, *arguments: str | float | Path, codes: tuple[int, ...] = (0,)) -> Any:
        return json.loads(self.run(*arguments, "--json", codes=codes).stdout)

    def volume(self, file: Path, draft: float) -> float:
        return float(self.data("hydro", file, "--draft", draft)["volume_m3"])

    def build(self, file: Path, *more: str | Path) -> tuple[Path, Any]:
        """Surface a file, and require closed and smooth seams."""
        out = self.scratch / f"{file.name}.igs"
        summary = self.data("build", file, *more, "-o", out)
        gap, angle = summary["max_gap_mm"], summary["max_angle_deg"]
        expect(gap <= SEAM_GAP_MM, f"gap {gap:.3g} mm at {summary['max_gap_at']}")
        expect(angle <= SEAM_DEGREES, f"angle {angle:.3g}° at {summary['max_angle_at']}")
        return out, summary

    def table(self, heading: str) -> list[list[str]]:
        """The rows of the README's table under a heading, without the header."""
        section = (self.folder / "README.md").read_text(encoding="utf-8").split(f"## {heading}")[1].split("\n## ")[0]
        rows = [[cell.strip() for cell in row.split("|")[1:-1]] for row in section.splitlines() if row.startswith("|")]
        expect(len(rows) > 2, f"the README has no table under {heading}")
        return rows[2:]

    def hull(self, folder: Path) -> str:
        facts = json.loads((folder / "reference.json").read_text())
        return near("volume", self.volume(folder / "net.csv", facts["draft"]), facts["volume"], VOLUME_PERCENT)

    def foreign(self, path: str, faces: int, area: float) -> str:
        report = self.data("check", self.folder / path, codes=(0, 1))
        expect(report["faces"] == faces, f"{report['faces']} faces instead of {faces}")
        return near("area", report["area_m2"], area, AREA_PERCENT)

    def healed(self, name: str) -> str:
        file = self.folder / "iges" / name
        clean, summary = self.build(file)
        # Models have their waterline at z = 0; ships have their keel there.
        floating = self.run("hydro", file, "--draft", 0, codes=(0, 2)).returncode == 0
        draft = 0 if floating else 3
        percent = SECTIONS_PERCENT if any("rudder" in text for text in summary["warnings"]) else SAME_HULL_PERCENT
        return near("volume", self.volume(clean, draft), self.volume(file, draft), percent)

    def offsets(self, pattern: str, expected: str) -> str:
        first, *others = sorted((self.folder / "offsets").glob(pattern))
        options = MISSING.get(pattern, {})
        if expected.startswith("names"):
            error = self.run("build", first, codes=(2,)).stderr
            expect(bool(options) and all(flag in error for flag in options), f"the options are not named in: {error}")
        out, summary = self.build(first, *others, *(word for option in options.items() for word in option))
        if stated := re.match(r"([\d,]+) m³ ± ([\d.]+)% at ([\d.]+) m", expected):
            volume, percent, draft = (float(number.replace(",", "")) for number in stated.groups())
            if pattern in COUNTED_TWICE and volume > summary["input"]["length_m"] * summary["input"]["beam_m"] * draft:
                return near("volume", self.volume(out, draft), volume / 2, percent) + " from HALF the README's figure"
            return near("volume", self.volume(out, draft), volume, percent)
        if original := re.search(r"compare with `(.+)`", expected):
            return near("volume", self.volume(out, 0), self.volume(self.folder / original[1], 0), SECTIONS_PERCENT)
        if "chine sharp" in expected:
            knuckles = self.data("check", out, codes=(0, 1))["knuckles"]
            sharp = sum(seam["length_m"] for seam in knuckles if seam["angle_deg"]["max"] > SHARP_DEGREES)
            expect(sharp > 0.7 * summary["input"]["length_m"], f"only {sharp:.2f} m of chine are sharp")
            return f"{sharp:.2f} m of chine"
        if "name the cells" in expected:
            named = [text for text in summary["warnings"] if re.search(r"\b[A-Z]{1,2}\d+\b", text)]
            expect(bool(named), f"no warning names a cell: {summary['warnings']}")
            return f"{len(named)} warnings name cells"
        return f"{summary['patches']} patches"

    def checks(self) -> Iterator[tuple[str, Callable[[], str]]]:
        for folder in sorted((self.folder / "hulls").iterdir()):
            yield f"hulls/{folder.name}", partial(self.hull, folder)
        for name, _, faces, area, *_ in self.table("iges/"):
            yield f"iges/{name}", partial(self.foreign, f"iges/{name}", int(faces), float(area))
            yield f"iges/{name} healed", partial(self.healed, name)
        for name, _, faces, area, *_ in self.table("trouble/ and foreign/"):
            if faces:
                yield f"foreign/{name}", partial(self.foreign, f"foreign/{name}", int(faces), float(area))
        for pattern, _, expected, *_ in self.table("offsets/"):
            yield f"offsets/{pattern}", partial(self.offsets, pattern, expected)


def attempt(check: tuple[str, Callable[[], str]]) -> bool:
    name, measure = check
    try:
        print(f"{name}: ok, {measure()}\n", end="", flush=True)
    except (Shortfall, subprocess.SubprocessError) as shortfall:
        print(f"{name}: FAIL {shortfall}\n", end="", flush=True)
        return False
    return True


def main() -> int:
    program, folder = map(Path, sys.argv[1:])
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(2) as pool:
        results = list(pool.map(attempt, Corpus(program.resolve(), folder, Path(scratch)).checks()))
    print(f"corpus: {sum(results)} passed, {results.count(False)} failed")
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
