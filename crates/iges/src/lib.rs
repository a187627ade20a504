//! IGES 5.3 reader and writer.
