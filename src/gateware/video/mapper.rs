//! Picks one lane's seven slots out of a pixel. Combinational. Bit n of `word` is slot n, and
//! slot 0 goes out first.
//!
//! ```text
//!             jeida-24 (jeida-18: lanes 0-2)        vesa-24
//! slot        0  1  2  3  4  5  6                   0  1  2  3  4  5  6
//! lane 0      G2 R7 R6 R5 R4 R3 R2                  G0 R5 R4 R3 R2 R1 R0
//! lane 1      B3 B2 G7 G6 G5 G4 G3                  B1 B0 G5 G4 G3 G2 G1
//! lane 2      DE VS HS B7 B6 B5 B4                  DE VS HS B5 B4 B3 B2
//! lane 3      0  B1 B0 G1 G0 R1 R0                  0  B7 B6 G7 G6 R7 R6
//! clock       1  1  0  0  0  1  1
//! ```

use rust_hdl::prelude::*;

use crate::fpd_link::{Lane, Mapping, Slot};
use crate::gateware::signals::{Pixel, Settings, constant};

/// Every bit that a slot can carry.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Supply {
    pixel: Pixel,
    zero: Bit,
    one: Bit,
}

// Places in `Supply`.
const BLUE: u32 = 0;
const GREEN: u32 = 8;
const RED: u32 = 16;
const HS: u32 = 24;
const VS: u32 = 25;
const DE: u32 = 26;
const ZERO: u32 = 27;
const ONE: u32 = 28;

fn place(slot: Slot, mapping: Mapping) -> u32 {
    let unused: usize = 8 - mapping.bits();
    match slot {
        Slot::Blue(bit) => BLUE + (bit + unused) as u32,
        Slot::Green(bit) => GREEN + (bit + unused) as u32,
        Slot::Red(bit) => RED + (bit + unused) as u32,
        Slot::Hs => HS,
        Slot::Vs => VS,
        Slot::De => DE,
        Slot::Fixed(level) => [ZERO, ONE][usize::from(level)],
    }
}

#[derive(LogicBlock)]
pub struct Mapper {
    /// With the syncs as the panel wants them. On one link, both are the same pixel.
    pub left: Signal<In, Pixel>,
    pub right: Signal<In, Pixel>,
    pub settings: Signal<In, Settings>,
    pub word: Signal<Out, Bits<7>>,
    supply: Signal<Local, Supply>,
    flat: Signal<Local, Bits<29>>,
    invert: Signal<Local, Bits<5>>,
    level: Signal<Local, Bit>,
    // Last slot first, the order in which the word is shifted together.
    jeida18: [Constant<Bits<5>>; 7],
    jeida24: [Constant<Bits<5>>; 7],
    vesa24: [Constant<Bits<5>>; 7],
    second_link: Constant<Bit>,
    own_bit: Constant<Bits<5>>,
}

impl Mapper {
    pub fn new(lane: Lane, data_mirror: bool) -> Mapper {
        let table = |mapping: Mapping| -> [Constant<Bits<5>>; 7] {
            let mut places: [u32; 7] = mapping.slots(lane.role).map(|slot| place(slot, mapping));
            if !data_mirror {
                places.reverse();
            }
            places.map(constant)
        };
        Mapper {
            left: Signal::default(),
            right: Signal::default(),
            settings: Signal::default(),
            word: Signal::default(),
            supply: Signal::default(),
            flat: Signal::default(),
            invert: Signal::default(),
            level: Signal::default(),
            jeida18: table(Mapping::Jeida18),
            jeida24: table(Mapping::Jeida24),
            vesa24: table(Mapping::Vesa24),
            second_link: Constant::new(lane.link == 1),
            own_bit: constant(1 << lane.role.register_bit()),
        }
    }
}

impl Logic for Mapper {
    #[hdl_gen]
    fn update(&mut self) {
        self.supply.next.zero = false;
        self.supply.next.one = true;
        self.supply.next.pixel = self.left.val();
        if self.second_link.val() ^ self.settings.val().swap {
            self.supply.next.pixel = self.right.val();
        }
        self.flat.next = self.supply.val().into();

        self.word.next = 0.into();
        for slot in 0..7 {
            match self.settings.val().mapping.index() {
                0 => self.level.next = self.flat.val().get_bit(self.jeida18[slot].val().index()),
                1 => self.level.next = self.flat.val().get_bit(self.jeida24[slot].val().index()),
                _ => self.level.next = self.flat.val().get_bit(self.vesa24[slot].val().index()),
            }
            self.word.next = self.word.val() << 1;
            if self.level.val() {
                self.word.next = self.word.val() | 1;
            }
        }

        self.invert.next = self.settings.val().invert0;
        if self.second_link.val() {
            self.invert.next = self.settings.val().invert1;
        }
        if (self.invert.val() & self.own_bit.val()).any() {
            self.word.next = !self.word.val();
        }
    }
}
