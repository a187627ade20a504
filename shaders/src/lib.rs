//! The WGSL shaders of the Loftsman workstation, as complete modules.
//!
//! Each module has the entry points `vertex` and `fragment`. Their bindings are a contract with
//! `loftsman-viewer` of the same version, and are not otherwise stable.
//!
//! ```
//! assert!(loftsman_shaders::SURFACE.contains("fn fragment"));
//! ```

/// The gradient behind the hull.
pub const BACKDROP: &str = include_str!("../backdrop.wgsl");

/// The faces, evaluated and shaded at every pixel.
pub const SURFACE: &str = concat!(
    include_str!("../frame.wgsl"),
    include_str!("../evaluate.wgsl"),
    include_str!("../shading.wgsl"),
    include_str!("../surface.wgsl"),
);

/// Antialiased lines and dots of a fixed width on the screen.
pub const STROKE: &str = concat!(include_str!("../frame.wgsl"), include_str!("../stroke.wgsl"));
