//! NURBS faces to a crack-free mesh.
