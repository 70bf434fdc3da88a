//! Whether a design's long waits take their real time.

use crate::plan::{LinkPlan, MOST_SHORTENING};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pace {
    RealTime,
    /// For simulation. The Verilog of such a design refuses to be synthesized.
    Shortened,
}

impl Pace {
    /// How many times faster the sequencer, the debouncer and the PWM run. It divides each of
    /// their prescalers exactly, so that every interval shrinks alike.
    pub fn factor(self, link: &LinkPlan) -> u32 {
        let divides = |factor: &u32| -> bool {
            link.power.tick_cycles.is_multiple_of(*factor)
                && link
                    .led
                    .is_none_or(|led| led.percent_cycles.is_multiple_of(*factor))
        };
        match self {
            Pace::RealTime => 1,
            Pace::Shortened => (1..=MOST_SHORTENING).rev().find(divides).unwrap_or(1),
        }
    }
}
