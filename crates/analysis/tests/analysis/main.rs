//! The checker and the locator against planted faults and closed forms.

mod centreline;
mod closest;
mod fairness;
mod knuckles;
mod seams;
mod shapes;
