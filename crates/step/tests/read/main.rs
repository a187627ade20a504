//! Reading STEP. The program's own tests also read what OpenCASCADE writes.

mod assemblies;
mod damage;
mod shapes;
mod sheet;
