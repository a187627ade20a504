//! Seams, deviation and curvature of NURBS faces.
