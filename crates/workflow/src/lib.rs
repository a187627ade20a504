//! Opening, building and exporting hulls, for the command line and the window.
