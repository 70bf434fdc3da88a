//! Small blocks that belong to no one clock domain.

mod counter;
mod delay;
mod timer;

pub use counter::Counter;
pub use delay::Delay;
pub use timer::Timer;
