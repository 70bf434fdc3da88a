//! Everything that the oscillator clocks on the way to the panel's power pins.

mod button;
mod pll_reset;
#[cfg(test)]
mod proofs;
mod pwm;
mod request;
mod sequencer;
mod startup;
mod supervisor;
#[cfg(test)]
mod tests;

pub use button::Button;
pub use request::{RequestLatch, RequestPort};
pub use sequencer::State;
pub use supervisor::Supervisor;
