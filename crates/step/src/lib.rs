//! STEP AP214 writer.
