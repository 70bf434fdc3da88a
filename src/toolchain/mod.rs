//! Finds, installs and runs the outside tools, and reads what they report.

mod cache;
pub mod netlist;
pub mod nextpnr;
pub mod paths;
mod program;
pub mod sdf;
mod tools;

pub use cache::folder as cache_folder;
pub use program::Program;
pub use tools::{Package, VERILATOR, YOSYS};
