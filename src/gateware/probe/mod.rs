//! The design that reads a panel's EDID. It has no PLL and no pairs, and holds every control off.

mod bus;
mod reader;

pub use reader::Reader;
