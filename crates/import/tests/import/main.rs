//! The readers, through the public interface, on files that are written here.

mod completion;
mod drawings;
mod ends;
mod labels;
mod lines;
mod manual;
mod mutation;
mod refusals;
mod sections;
mod strangers;
mod support;
mod suspects;
mod tables;
mod units;
mod workbooks;
