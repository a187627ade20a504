//! What [`read`](crate::read()) accepts. Each limit bounds time and memory on a hostile file and lies
//! far above any hull.

/// The size of a file.
pub const MAX_FILE_BYTES: usize = 512 << 20;
/// Entities in a file.
pub const MAX_ENTITIES: usize = 10_000_000;
/// Faces and parts; each use of one in an assembly counts again.
pub const MAX_FACES: usize = 200_000;
/// Control points in all faces; each use counts again.
pub const MAX_CONTROL_POINTS: usize = 20_000_000;
/// Levels of entities that refer to entities, and of assemblies within assemblies.
pub const MAX_NESTING: usize = 64;
/// An entity is read again for each use, such as a surface for each of its faces. All that reading
/// may come to this many times the file's size, or to that of a file of 1 MiB if it is smaller.
pub const MAX_REREADING: usize = 100;
