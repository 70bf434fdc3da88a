//! The edges of one simulated clock.

use crate::pins::Time;

/// A clock's next edge, and the time between two edges.
#[derive(Clone, Copy)]
pub struct Edges {
    pub next: Time,
    pub half_period: Time,
}

impl Edges {
    pub const STOPPED: Edges = Edges {
        next: Time::MAX,
        half_period: 0,
    };
}
