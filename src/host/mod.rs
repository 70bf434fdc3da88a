//! The computer's end of the board's UART.

pub mod control;
pub mod edid;
mod port;

pub use port::{Port, PortArgs};
