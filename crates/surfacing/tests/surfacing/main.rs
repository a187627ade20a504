//! The pipeline against closed forms, generated hulls and bad input.

mod bad_input;
mod craft;
mod edits;
mod features;
mod flats;
mod hulls;
mod sound;
mod steps;
mod sweep;
mod variations;
