//! Small blocks that belong to no one clock domain.

mod counter;
mod delay;

pub use counter::Counter;
pub use delay::Delay;
