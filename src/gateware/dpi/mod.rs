//! Parallel RGB input, in place of a transmitter chip.

mod elastic;
mod geometry;
mod input;
mod interval;
#[cfg(test)]
mod tests;
mod watch;

pub use input::{DpiPins, ParallelInput};
