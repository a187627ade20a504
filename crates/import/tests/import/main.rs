//! The readers, through the public interface, on files that are written here.

mod completion;
mod drawings;
mod lines;
mod manual;
mod mutation;
mod refusals;
mod sections;
mod support;
mod suspects;
mod tables;
mod workbooks;
