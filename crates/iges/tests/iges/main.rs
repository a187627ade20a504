//! The reader against files spelled out as text, whose shapes have closed forms, and against the writer.

mod curves;
mod damage;
mod sheet;
mod structure;
mod surfaces;
mod trims;
mod writing;
