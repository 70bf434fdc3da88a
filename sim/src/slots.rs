//! The slot tables, as Linux's binding `lvds-data-mapping.yaml` and its `subdev-formats.rst` give
//! them. Bit 0 of a colour is its least significant bit at the mapping's own depth.

use crate::picture::widened;
use std::fmt;
use std::sync::LazyLock;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mapping {
    Jeida18,
    Jeida24,
    Vesa24,
    Jeida30,
    Vesa30,
}

const TABLES: [&[&str]; 5] = [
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
    &[
        "G4 R9 R8 R7 R6 R5 R4",
        "B5 B4 G9 G8 G7 G6 G5",
        "DE VS HS B9 B8 B7 B6",
        "-- B3 B2 G3 G2 R3 R2",
        "-- B1 B0 G1 G0 R1 R0",
    ],
    &[
        "G0 R5 R4 R3 R2 R1 R0",
        "B1 B0 G5 G4 G3 G2 G1",
        "DE VS HS B5 B4 B3 B2",
        "-- B7 B6 G7 G6 R7 R6",
        "-- B9 B8 G9 G8 R9 R8",
    ],
];

pub const SLOTS: usize = 7;
pub const LANES: usize = 5;

/// The data lanes of one link for one clock: a byte for each lane, with slot 0 in its lowest bit.
pub type Word = u64;

pub const fn bit(lane: usize, slot: usize) -> Word {
    1 << (8 * lane + slot)
}

pub const DE: Word = bit(2, 0);
pub const VS: Word = bit(2, 1);
pub const HS: Word = bit(2, 2);

/// A slot that carries colour.
struct Slot {
    place: Word,
    channel: usize,
    /// Its bit in a colour of ten bits.
    weight: u16,
}

static COLOUR_SLOTS: LazyLock<[Vec<Slot>; 5]> = LazyLock::new(|| {
    Mapping::ALL.map(|mapping| {
        let slot = |(lane, slot): (usize, usize)| -> Option<Slot> {
            let (colour, digit) = mapping.label(lane, slot).split_at(1);
            let weight: u16 = 1 << (digit.parse::<u8>().ok()? + 10 - mapping.bits());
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
    pub(crate) const ALL: [Mapping; 5] = [
        Mapping::Jeida18,
        Mapping::Jeida24,
        Mapping::Vesa24,
        Mapping::Jeida30,
        Mapping::Vesa30,
    ];

    pub(crate) fn bits(self) -> u8 {
        [6, 8, 8, 10, 10][self as usize]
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
        self.encode([1023; 3])
    }

    pub(crate) fn encode(self, colour: [u16; 3]) -> Word {
        let lit = COLOUR_SLOTS[self as usize]
            .iter()
            .filter(|slot| colour[slot.channel] & slot.weight != 0);
        lit.fold(0, |word, slot| word | slot.place)
    }

    /// Six bits are padded with zeros to eight, and eight are widened to ten as `Picture` holds them.
    pub(crate) fn decode(self, word: Word) -> [u16; 3] {
        let mut colour: [u16; 3] = [0; 3];
        for slot in COLOUR_SLOTS[self as usize]
            .iter()
            .filter(|slot| word & slot.place != 0)
        {
            colour[slot.channel] |= slot.weight;
        }
        if self.bits() < 10 {
            colour.map(|value| widened((value / 4) as u8))
        } else {
            colour
        }
    }
}

impl fmt::Display for Mapping {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["jeida-18", "jeida-24", "vesa-24", "jeida-30", "vesa-30"][*self as usize])
    }
}

/// The word with its slots in the opposite order.
pub fn mirrored(word: Word) -> Word {
    Word::from_le_bytes(word.to_le_bytes().map(|lane| lane.reverse_bits() >> 1))
}

/// A list of words that stores only the bytes of the lanes in use.
#[derive(Clone)]
pub struct Words {
    lanes: usize,
    bytes: Vec<u8>,
}

impl Words {
    pub fn zeros(lanes: usize, count: usize) -> Words {
        Words {
            lanes,
            bytes: vec![0; lanes * count],
        }
    }

    #[inline]
    pub fn set(&mut self, index: usize, word: Word) {
        let place = self.bytes[index * self.lanes..][..self.lanes].iter_mut();
        place
            .zip(word.to_le_bytes())
            .for_each(|(byte, lane)| *byte = lane);
    }

    pub fn get(&self, index: usize) -> Word {
        let bytes: &[u8] = &self.bytes[index * self.lanes..][..self.lanes];
        bytes
            .iter()
            .rfold(0, |word, lane| word << 8 | Word::from(*lane))
    }
}
