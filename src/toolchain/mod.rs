//! Finds, installs and runs the outside tools, and reads what they report.

mod cache;
pub mod constraints;
pub mod ecp5_config;
pub mod handover;
pub mod netlist;
pub mod nextpnr;
mod program;
pub mod programmer;
mod sdf;
mod tools;
pub mod user_ports;

pub use cache::folder as cache_folder;
pub use program::Program;
pub use tools::Package;
