//! The program as its users meet it: arguments in; files, messages and exit codes out.

mod bad_input;
mod build;
mod cad;
mod check;
mod deliver;
mod design;
mod exchange;
mod foreign;
mod support;
