//! Meshes against closed forms and an independent measurement of their sag.

mod accuracy;
mod crumpled;
mod files;
mod solids;
mod watertight;
