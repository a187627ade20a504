//! The Loftsman window and offscreen renderer.
