//! End-to-end tests of Loftsman.
