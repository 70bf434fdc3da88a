//! Panel, board and options become a plan. Every refusal happens here.

mod model;

pub use model::*;
