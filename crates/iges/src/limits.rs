//! What [`read`](crate::read()) accepts. Each limit bounds time and memory on a hostile file and lies
//! far above any hull.

/// The size of a file.
pub const MAX_FILE_BYTES: usize = 512 << 20;
/// Entities in a file; each use of one, as in a subfigure, counts again.
pub const MAX_ENTITIES: usize = 1_000_000;
/// Control points in all curves and surfaces; each use counts again.
pub const MAX_CONTROL_POINTS: usize = 20_000_000;
/// Levels of entities that refer to entities: subfigures, composite curves, transforms.
pub const MAX_NESTING: usize = 64;
