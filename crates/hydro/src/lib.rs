//! Plane sections and hydrostatics of a hull.
