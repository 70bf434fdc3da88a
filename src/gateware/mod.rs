//! The logic, in rust-hdl, and the Verilog wrapper that joins it to a chip's PLL and pads.
//!
//! rust-hdl's simulation and its Verilog can disagree: Verilog widens to 32 bits where Rust wraps,
//! and ranks `&` and `==` the other way. So every sum goes into a sized signal before it is
//! compared or shifted, and every mixed expression is bracketed.
//!
//! Registers start at zero, and all-zero means "panel off".

pub mod control;
mod core;
mod design;
mod dpi;
mod fitting;
mod pace;
mod parts;
mod power;
mod probe;
mod serial;
mod signals;
mod stepping;
pub mod testbench;
mod transmitter;
pub mod verilog;
mod video;

pub use self::core::{CoreInput, CoreSpec};
pub use pace::Pace;
pub use power::State;
#[cfg(feature = "bench")]
pub use stepping::Stepper;
#[cfg(test)]
pub use stepping::settle;
pub use video::{PixelPorts, PixelSource, SourceFactory, check_ports};
