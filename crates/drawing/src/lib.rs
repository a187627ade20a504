//! Lines plans and faired offset tables.
