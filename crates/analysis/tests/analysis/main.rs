//! The checker and the locator against planted faults and closed forms.

mod centreline;
mod closest;
mod knuckles;
mod seams;
mod shapes;
