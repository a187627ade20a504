//! The regular part of a face's mesh: the cells of one block that stay clear of the rim.

use crate::Vertex;
use crate::plan::Block;
use crate::sag::{Chord, Facet, Tolerance};
use crate::spacing::subdivide;
use loftsman_nurbs::{Surface, Vec2};

/// Grid points nearer to the rim than this fraction of a cell are left out, since they would make slivers.
const CLEARANCE: f64 = 0.3;
/// The grid is evaluated this many points at a time, which keeps the work in the cache.
const BAND: usize = 4096;
/// Marks a grid point that is left out.
const ABSENT: u32 = u32::MAX;

/// One block's triangles, with indices of its own.
#[derive(Default)]
pub(crate) struct Grid {
    pub vertices: Vec<Vertex>,
    pub triangles: Vec<[u32; 3]>,
    /// The triangles that failed their measurement.
    pub suspects: Vec<usize>,
    /// The largest sag among the others.
    pub sag: f64,
    /// The vertices that lack a cell on some side, and the edges that lack one.
    pub shore: Vec<u32>,
    pub banks: Vec<[u32; 2]>,
}

impl Grid {
    /// Fills `block` inside the rim, which is given as segments. The last line each way is left to
    /// the next block or to the rim.
    pub fn new(surface: &Surface, block: &Block, rim: &[[Vec2; 2]], tolerance: &Tolerance) -> Self {
        let [u, v] = block.lines.each_ref().map(|lines| &lines[..lines.len() - 1]);
        let (width, (kept, mut whole)) = (u.len(), classify(block, rim));
        let mut grid = Self::default();
        let mut count = 0;
        let number = |&kept: &bool| {
            count += u32::from(kept);
            if kept { count - 1 } else { ABSENT }
        };
        let ids: Vec<u32> = kept.iter().map(number).collect();
        if count == 0 {
            return grid;
        }
        for (k, whole) in whole.iter_mut().enumerate() {
            *whole &=
                k % width + 1 < width && [0, 1, width, width + 1].iter().all(|step| kept.get(k + step) == Some(&true));
        }
        grid.trace_banks(&ids, &whole, width);
        grid.vertices.reserve_exact(count as usize);
        grid.triangles.reserve_exact(2 * count as usize);
        let (fine_u, rows) = (subdivide(u, 2), (BAND / width).max(8));
        for first in (0..v.len()).step_by(rows) {
            // A band ends with the first row of the next.
            let band = &v[first..v.len().min(first + rows + 1)];
            let frames = surface.grid_with_normals(u, band);
            let vertex = |(row, j): (usize, usize), i: usize| {
                let [position, normal] = frames[row + i];
                Vertex { position, normal, uv: Vec2::new(u[i], band[j]) }
            };
            let middles = surface.grid(&fine_u, &subdivide(band, 2));
            let (mut below, mut above): (Vec<Vertex>, Vec<Vertex>) = (Vec::new(), Vec::new());
            let (mut south, mut north): (Vec<Chord>, Vec<Chord>) = (Vec::new(), Vec::new());
            for j in 0..band.len() {
                let start = (first + j) * width;
                above.clear();
                above.extend((0..width).map(|i| vertex((j * width, j), i)));
                let on_line = &middles[2 * j * fine_u.len()..];
                north.clear();
                north.extend((1..width).map(|i| tolerance.chord(&above[i - 1], &above[i], on_line[2 * i - 1])));
                if j < rows {
                    grid.vertices
                        .extend(above.iter().zip(&kept[start..]).filter(|(_, kept)| **kept).map(|(vertex, _)| *vertex));
                }
                if j > 0 {
                    let between = &middles[(2 * j - 1) * fine_u.len()..];
                    let mut east = tolerance.chord(&below[0], &above[0], between[0]);
                    for i in 0..width - 1 {
                        let west = std::mem::replace(
                            &mut east,
                            tolerance.chord(&below[i + 1], &above[i + 1], between[2 * i + 2]),
                        );
                        let k = start - width + i;
                        if whole[k] {
                            let rising = tolerance.chord(&below[i], &above[i + 1], between[2 * i + 1]);
                            let falling = tolerance.chord(&below[i + 1], &above[i], between[2 * i + 1]);
                            let corners = [ids[k], ids[k + 1], ids[k + width + 1], ids[k + width]];
                            grid.add_cell(corners, [&south[i], &east, &north[i], &west], [rising, falling]);
                        }
                    }
                }
                std::mem::swap(&mut below, &mut above);
                std::mem::swap(&mut south, &mut north);
            }
        }
        grid
    }

    /// Cuts a cell along its better diagonal. Corners and sides run anticlockwise from the south-west.
    #[inline(always)]
    fn add_cell(
        &mut self,
        [a, b, c, d]: [u32; 4],
        [south, east, north, west]: [&Chord; 4],
        [rising, falling]: [Chord; 2],
    ) {
        let halves = if rising.load() <= falling.load() {
            [([a, b, c], [south, east, &rising]), ([a, c, d], [north, west, &rising])]
        } else {
            [([a, b, d], [south, west, &falling]), ([b, c, d], [north, east, &falling])]
        };
        for (triangle, chords) in halves {
            let facet = Facet::new(chords);
            if facet.holds && !facet.too_bent {
                self.sag = self.sag.max(facet.sag);
            } else {
                self.suspects.push(self.triangles.len());
            }
            self.triangles.push(triangle);
        }
    }

    fn trace_banks(&mut self, ids: &[u32], whole: &[bool], width: usize) {
        // The last column holds no cells, so stepping back from the first finds none either.
        let back = |k: usize, steps: usize| k >= steps && whole[k - steps];
        for (k, &id) in ids.iter().enumerate().filter(|&(_, &id)| id != ABSENT) {
            if whole[k] != back(k, width) {
                self.banks.push([id, ids[k + 1]]);
            }
            if whole[k] != back(k, 1) {
                self.banks.push([id, ids[k + width]]);
            }
            if !(whole[k] && back(k, 1) && back(k, width) && back(k, width + 1)) {
                self.shore.push(id);
            }
        }
    }
}

/// For each grid point: whether it is well inside the rim, and whether the rim keeps out of the cell
/// to its north-east.
fn classify(block: &Block, rim: &[[Vec2; 2]]) -> (Vec<bool>, Vec<bool>) {
    let [u, v] = block.lines.each_ref().map(|lines| &lines[..lines.len() - 1]);
    let (width, counts) = (u.len(), [u.len(), v.len()]);
    let (mut inside, mut uncut) = (vec![false; width * v.len()], vec![true; width * v.len()]);
    for [a, b] in rim.iter().filter(|[a, b]| a.y.max(b.y) > v[0] && a.y.min(b.y) <= v[v.len() - 1]) {
        for j in v.partition_point(|&t| t < a.y.min(b.y))..v.partition_point(|&t| t < a.y.max(b.y)) {
            let crossing = a.x + (v[j] - a.y) / (b.y - a.y) * (b.x - a.x);
            if let Some(flag) = inside[j * width..][..width].get_mut(u.partition_point(|&t| t < crossing)) {
                *flag ^= true;
            }
        }
    }
    for row in inside.chunks_mut(width) {
        (1..width).for_each(|i| row[i] ^= row[i - 1]);
    }
    let reach = block.lines.each_ref().map(|lines| [2.0 * lines[0] - lines[1], lines[lines.len() - 1]]);
    let is_near = |[a, b]: &&[Vec2; 2]| (0..2).all(|k| a[k].max(b[k]) >= reach[k][0] && a[k].min(b[k]) <= reach[k][1]);
    for [a, b] in rim.iter().filter(is_near) {
        let places = [0, 1].map(|k| [a[k].min(b[k]), a[k].max(b[k])].map(|t| block.place(k, t)));
        let covered = |before: f64, after: f64| {
            [0, 1].map(|k| {
                (places[k][0] - before).ceil() as usize..((places[k][1] + after + 1.0) as usize).min(counts[k])
            })
        };
        for (flags, [columns, rows]) in [(&mut inside, covered(CLEARANCE, CLEARANCE)), (&mut uncut, covered(1.0, 0.0))]
        {
            rows.for_each(|j| columns.clone().for_each(|i| flags[j * width + i] = false));
        }
    }
    (inside, uncut)
}
