//! The program as its users meet it: arguments in; files, messages and exit codes out.

mod support;
