//! The slot tables, as Linux's binding `lvds-data-mapping.yaml` gives them. Bit 0 of a colour is
//! its lowest at the mapping's own depth.

use std::fmt;
use std::sync::LazyLock;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mapping {
    Jeida18,
    Jeida24,
    Vesa24,
}

const TABLES: [&[&str]; 3] = [
    &[
        "G0 R5 R4 R3 R2 R1 R0",
        "B1 B0 G5 G4 G3 G2 G1",
        "DE VS HS B5 B4 B3 B2",
    ],
    &[
        "G2 R7 R6 R5 R4 R3 R2",
        "B3 B2 G7 G6 G5 G4 G3",
        "DE VS HS B7 B6 B5 B4",
        "-- B1 B0 G1 G0 R1 R0",
    ],
    &[
        "G0 R5 R4 R3 R2 R1 R0",
        "B1 B0 G5 G4 G3 G2 G1",
        "DE VS HS B5 B4 B3 B2",
        "-- B7 B6 G7 G6 R7 R6",
    ],
];

pub const SLOTS: usize = 7;
pub const LANES: usize = 4;

/// The data lanes of one link for one clock: bit 4 x slot + lane.
pub type Word = u32;

pub const fn bit(lane: usize, slot: usize) -> Word {
    1 << (LANES * slot + lane)
}

pub const DE: Word = bit(2, 0);
pub const VS: Word = bit(2, 1);
pub const HS: Word = bit(2, 2);

/// A slot that carries colour.
struct Slot {
    place: Word,
    channel: usize,
    /// Its bit in a colour of eight bits.
    weight: u8,
}

static COLOUR_SLOTS: LazyLock<[Vec<Slot>; 3]> = LazyLock::new(|| {
    Mapping::ALL.map(|mapping| {
        let slot = |(lane, slot): (usize, usize)| -> Option<Slot> {
            let (colour, digit) = mapping.label(lane, slot).split_at(1);
            let weight: u8 = 1 << (digit.parse::<u8>().ok()? + 8 - mapping.bits());
            Some(Slot {
                place: bit(lane, slot),
                channel: "RGB".find(colour)?,
                weight,
            })
        };
        (0..mapping.lanes())
            .flat_map(|lane| (0..SLOTS).map(move |slot| (lane, slot)))
            .filter_map(slot)
            .collect()
    })
});

impl Mapping {
    pub(crate) const ALL: [Mapping; 3] = [Mapping::Jeida18, Mapping::Jeida24, Mapping::Vesa24];

    pub(crate) fn bits(self) -> u8 {
        if self == Mapping::Jeida18 { 6 } else { 8 }
    }

    pub(crate) fn lanes(self) -> usize {
        TABLES[self as usize].len()
    }

    pub(crate) fn label(self, lane: usize, slot: usize) -> &'static str {
        TABLES[self as usize]
            .get(lane)
            .map_or("--", |row| &row[3 * slot..3 * slot + 2])
    }

    pub(crate) fn colour_slots(self) -> Word {
        self.encode([255; 3])
    }

    pub(crate) fn encode(self, colour: [u8; 3]) -> Word {
        let lit = COLOUR_SLOTS[self as usize]
            .iter()
            .filter(|slot| colour[slot.channel] & slot.weight != 0);
        lit.fold(0, |word, slot| word | slot.place)
    }

    /// Six bits fill the top of each colour, and leave the rest zero.
    pub(crate) fn decode(self, word: Word) -> [u8; 3] {
        let mut colour: [u8; 3] = [0; 3];
        for slot in COLOUR_SLOTS[self as usize]
            .iter()
            .filter(|slot| word & slot.place != 0)
        {
            colour[slot.channel] |= slot.weight;
        }
        colour
    }
}

impl fmt::Display for Mapping {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["jeida-18", "jeida-24", "vesa-24"][*self as usize])
    }
}

/// The word with its slots in the opposite order.
pub fn mirrored(word: Word) -> Word {
    (0..SLOTS).fold(0, |mirrored, slot| {
        mirrored << LANES | word >> (LANES * slot) & 0xf
    })
}
