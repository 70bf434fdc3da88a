//! Small blocks that belong to no one clock domain.

mod banks;
mod counter;
mod delay;
mod rom;

pub use banks::Banks;
pub use counter::Counter;
pub use delay::Delay;
pub use rom::Rom;
