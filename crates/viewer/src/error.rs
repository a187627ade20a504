/// Why there is no picture or no window.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The machine has no usable graphics driver.
    #[error(
        "no graphics adapter was found ({0}); install your graphics card's driver, or for rendering in software \
         on Linux the packages mesa-vulkan-drivers and libvulkan1 (vulkan-loader on Fedora)"
    )]
    NoAdapter(String),
    /// The window could not be opened.
    #[error("the window could not be opened: {0}")]
    Window(String),
    /// The graphics driver failed while drawing.
    #[error("the graphics driver failed ({0}); try a smaller picture, or update the driver")]
    Driver(String),
    /// The system took the graphics device away from the window, as it does to reset a driver.
    #[error(
        "the graphics device was lost, so the window has closed; start it again, and it will offer any unsaved edits"
    )]
    DeviceLost,
    /// A name, a size or a camera setting is not valid.
    #[error("{0}")]
    Setting(String),
    /// The model has nothing to draw.
    #[error("the hull cannot be drawn: {0}")]
    Geometry(String),
}
