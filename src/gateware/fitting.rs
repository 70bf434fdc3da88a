//! What a transmitter takes from its board: polarities, and places for its fastest registers.
//! The default is for a core that has no board.

use super::ice40::Floorplan;
use super::serial::{PadStage, Register, Shifter};
use super::{ecp5, ice40};
use crate::board::{Board, Control, Family, Pair};
use crate::lane::Lane;

#[derive(Default)]
pub struct Fitting {
    pub active_low: Vec<Control>,
    /// Whether the settings ever change.
    pub live: bool,
    pairs: Vec<Pair>,
    floorplan: Option<Floorplan>,
}

impl Fitting {
    pub fn new(board: &Board, pairs: &[(Lane, Pair)], live: bool) -> Fitting {
        Fitting {
            active_low: board
                .controls
                .iter()
                .filter(|(_, line)| line.active_low)
                .map(|(control, _)| *control)
                .collect(),
            live,
            pairs: pairs.iter().map(|(_, pair)| pair.clone()).collect(),
            floorplan: (board.chip.family == Family::Ice40)
                .then(|| Floorplan::new(&board.chip, pairs)),
        }
    }

    /// A register of the serial clock, for a lane or with `None` for the divider.
    pub fn register(&mut self, family: Family, lane: Option<usize>) -> Register {
        Register::new(match family {
            Family::Ice40 => ice40::register(
                self.floorplan
                    .as_mut()
                    .map(|floorplan| floorplan.take(lane)),
            ),
            Family::Ecp5 => ecp5::register(None),
        })
    }

    pub fn shifter(&mut self, family: Family, lane: usize) -> Shifter {
        let stage: PadStage = match family {
            Family::Ice40 => {
                PadStage::OtherLeg([(); 2].map(|()| self.register(family, Some(lane))))
            }
            Family::Ecp5 => {
                let places = self.pairs.get(lane).map_or([None, None], |pair| {
                    [&pair.p, &pair.n].map(|leg| Some(ecp5::beside(leg.site)))
                });
                PadStage::Relay(places.map(|place| Register::new(ecp5::register(place))))
            }
        };
        Shifter::new(stage, || self.register(family, Some(lane)))
    }
}
