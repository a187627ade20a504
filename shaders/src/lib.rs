//! The WGSL shaders of the Loftsman workstation.
