//! Offset tables, section files and drawings to a curve net.
