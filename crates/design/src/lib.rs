//! Ship lines from form parameters, and edits to them.
