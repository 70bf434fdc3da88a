//! What a design shows, as plain values: test patterns, stored images and users' Verilog.
//!
//! The colours computed here are what the gateware is checked against.

mod bitmap;
mod pattern;
mod stored;
mod verilog;

pub use bitmap::Bitmap;
pub use pattern::{LEVEL_FRACTION_BITS, Pattern, level_step};
pub use stored::StoredImage;
pub use verilog::VerilogSource;

/// Red, green, blue.
pub type Colour = [u8; 3];
