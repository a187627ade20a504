//! Closing a hull into a solid, and its topology.
