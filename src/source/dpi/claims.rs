//! The stimulus and the expected picture for simulating a design with a parallel input.

use lvdsgen_sim::{DpiSource, Picture};
use serde::{Deserialize, Serialize};

use crate::link::AxisPlan;
use crate::panel::{Panel, Polarity};
use crate::source::pattern::Pattern;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct DpiClaims {
    pub bits: usize,
    pub sample_on_falling_edge: bool,
}

impl DpiClaims {
    /// The test card. Six bits are widened to eight by repeating the top two.
    pub fn picture(self, width: u32, height: u32) -> Picture {
        let kept = |value: u8| {
            if self.bits == 18 {
                value & 0xfc | value >> 6
            } else {
                value
            }
        };
        Picture::from_fn(width, height, |x, y| {
            Pattern::Card.colour(x, y, width, height).map(kept)
        })
    }

    /// A source that sends the planned mode, with the sync polarities of the panel's file.
    pub fn stimulus(self, panel: &Panel, [h, v]: [AxisPlan; 2], clock_hz: f64) -> DpiSource {
        DpiSource {
            clock_hz,
            picture: self.picture(panel.h.active, panel.v.active),
            h_blanking: [h.front, h.sync, h.back],
            v_blanking: [v.front, v.sync, v.back],
            vsync_delay: panel.vsync_delay_clocks.min.unwrap_or(0) * panel.links as u32,
            negative_syncs: [panel.h, panel.v].map(|axis| axis.polarity == Polarity::Negative),
            bits: self.bits as u32,
            valid_at_rising_edge: !self.sample_on_falling_edge,
        }
    }
}
