//! Everything that a judge is told about a design.

use lvdsgen_sim::{Bench, Model, Picture};

use crate::board::Board;
use crate::gateware::Pace;
use crate::panel::Panel;
use crate::picture::{Bitmap, Pattern};
use crate::plan::{Claims, Plan};

/// A design to be judged: the two files that say what is right, and what the design claims.
#[derive(Clone)]
pub struct Subject {
    pub panel: Panel,
    pub board: Board,
    pub claims: Claims,
    /// The picture of an `--image` design, at the panel's size.
    pub image: Option<Bitmap>,
    /// How many times faster than real the design's waits run.
    pub speed_up: u32,
}

impl Subject {
    pub fn of(plan: &Plan, pace: Pace) -> Subject {
        Subject {
            panel: plan.panel.clone(),
            board: plan.board.clone(),
            claims: Claims::of(plan),
            image: Bitmap::stored_by(plan),
            speed_up: pace.factor(&plan.link),
        }
    }

    pub fn headline(&self) -> String {
        self.claims.headline(&self.panel.name, &self.board.name)
    }

    /// What the panel should show, unless only the user's own logic knows.
    pub fn picture(&self) -> Option<Picture> {
        let (width, height) = (self.panel.h.active, self.panel.v.active);
        let drawn = |pattern: Pattern, kept: fn(u8) -> u8| -> Picture {
            Picture::from_fn(width, height, |x, y| {
                pattern.colour(x, y, width, height).map(kept)
            })
        };
        match (self.claims.dpi, self.claims.pattern) {
            // Six bits are widened by repeating the top two.
            (Some(input), _) if input.bits == 18 => {
                Some(drawn(Pattern::Card, |value| value & 0xfc | value >> 6))
            }
            (Some(_), _) => Some(drawn(Pattern::Card, |value| value)),
            (None, Some(Pattern::Coords)) => Some(Picture::coords(width, height)),
            (None, Some(pattern)) => Some(drawn(pattern, |value| value)),
            (None, None) => self.image.clone().map(picture),
        }
    }

    /// A bench with the panel on it, and the parallel source if the design has that input.
    pub fn bench(&self, model: &Model) -> Bench {
        let mut bench = Bench::new(model, self.board.oscillator_hz, Some(self.spec()));
        if let Some(panel) = &mut bench.panel {
            // A dithered frame is not the picture; `judge_dither` compares the mean of four.
            panel.expect(self.picture().filter(|_| !self.claims.dither));
        }
        if let Some(source) = self.dpi_source() {
            bench.plug(Some(source), 0);
        }
        bench
    }
}

pub fn picture(
    Bitmap {
        width,
        height,
        pixels,
    }: Bitmap,
) -> Picture {
    Picture {
        width,
        height,
        pixels,
    }
}
