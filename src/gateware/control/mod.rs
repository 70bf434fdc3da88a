//! Live control over a UART, in the oscillator's clock domain. `docs/live-control.md` describes the protocol.

mod hex;
mod parser;
pub mod protocol;
mod receiver;
mod registers;
mod sender;
mod setting;
#[cfg(test)]
mod tests;

pub use hex::HexDigit;
pub use receiver::Receiver;
pub use registers::UartRegisters;
pub use sender::Sender;
