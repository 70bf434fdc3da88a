//! The 7:1 serializer in the fabric, for plain DDR pads: two bits for each serial clock, so two
//! words take seven clocks.
//!
//! The pixel clock is made here, by a register of the serial clock, with periods of three and four
//! serial clocks in turn. A word is loaded on the serial edge that launches the next pixel edge.
//! So hold time is met by construction, there is no phase to get wrong at start-up, and the word
//! has three serial clocks, less the pixel clock's delay, to arrive. `toolchain::handover` checks
//! that on the routed design.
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
