//! Small general-purpose blocks, which are used in any clock domain.

mod counter;
mod delay;
mod timer;

pub use counter::Counter;
pub use delay::Delay;
pub use timer::Timer;
