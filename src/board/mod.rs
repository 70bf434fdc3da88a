//! Board descriptions: the checked model, and the files that it is read from.

mod model;

pub use model::*;
