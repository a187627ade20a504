//! Limits on input, each far above real use.

use crate::Problem;
pub(crate) use loftsman_lines::internal::LARGEST_NUMBER;
use loftsman_lines::internal::{MOST_CURVES, MOST_STATIONS};

/// The largest file that is read, in bytes.
pub const MAX_FILE_BYTES: u64 = 128 << 20;

/// A bound on a count.
#[derive(Clone, Copy)]
pub(crate) struct Limit(&'static str, pub usize);

pub(crate) const BYTES: Limit = Limit("bytes", MAX_FILE_BYTES as usize);
pub(crate) const UNPACKED_BYTES: Limit = Limit("bytes in the unpacked workbook", 256 << 20);
pub(crate) const ROWS: Limit = Limit("rows", 1_200_000);
pub(crate) const COLUMNS: Limit = Limit("columns", 4_000);
pub(crate) const CELLS: Limit = Limit("cells", 8_000_000);
pub(crate) const TABLE_CELLS: Limit = Limit("cells in an offset table", 1_000_000);
pub(crate) const TABLE_LINES: Limit = Limit("lines in an offset table", 500);
pub(crate) const TABLES: Limit = Limit("tables", 200);
pub(crate) const POINTS: Limit = Limit("points", 1_000_000);
pub(crate) const CURVES: Limit = Limit("curves", MOST_CURVES);
pub(crate) const STATIONS: Limit = Limit("stations", MOST_STATIONS);
pub(crate) const UNSORTED_POINTS: Limit = Limit("unsorted points in one station", 1_000);
pub(crate) const ALL_UNSORTED_POINTS: Limit = Limit("unsorted points", 100_000);
pub(crate) const NESTING: Limit = Limit("blocks within blocks", 16);

impl Limit {
    pub fn check(self, count: usize) -> Result<(), Problem> {
        if count > self.1 { Err(Problem::Limit { what: self.0, most: self.1 as u64 }) } else { Ok(()) }
    }
}
