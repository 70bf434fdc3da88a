//! The host's interfaces to a board: its UART and its programmer.

pub mod control;
pub mod edid;
mod port;
pub mod programmer;

pub use port::{Port, PortArgs};
