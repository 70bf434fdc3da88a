//! Live control over a UART, in the oscillator's domain. `docs/live-control.md` has the protocol.

mod hex;
mod parser;
pub mod protocol;
mod receiver;
mod remote;
mod sender;
mod setting;
#[cfg(test)]
mod tests;

pub use hex::HexDigit;
pub use receiver::Receiver;
pub use remote::Remote;
pub use sender::Sender;
