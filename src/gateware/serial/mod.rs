//! The 7:1 serializer in the fabric, for plain DDR pads. It sends two bits in each serial clock, so two
//! words take seven clocks.
//!
//! A register on the serial clock makes the pixel clock, with periods of three and four serial clocks
//! in turn. A word is loaded on the serial clock edge that launches the next pixel clock edge. So this
//! clock-domain crossing (CDC) meets hold time by construction, and needs no phase alignment at
//! start-up. For setup, the word has three serial clocks minus the delay of the pixel clock.
//! `build::timing` checks that on the routed design.
//!
//! ```text
//! serial cycle     0     1     2     3     4     5     6
//! pixel clock      high  high  low   high  high  low   low
//! shifter loads    a0-a5             a6, b0-b6
//! bits out         a0 a1 a2 a3 a4 a5 a6 b0 b1 b2 b3 b4 b5 b6
//! ```

mod divider;
mod register;
mod shifter;
#[cfg(test)]
mod tests;

pub use divider::Divider;
pub use register::Register;
pub use shifter::{Legs, PadStage, Shifter};
