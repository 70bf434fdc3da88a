//! The FPD-Link receiver of one link. Like a real one it is not told the frequency: it splits each
//! period of the clock lane in seven, and samples the middle of each part.
//!
//! ```text
//! clock   1 1 | 1 1 0 0 0 1 1 | 1 1      the rising edge starts slot 5
//! slot    5 6 | 0 1 2 3 4 5 6 | 0 1
//! ```

use crate::pins::{CLOCK_PAIR, PAIRS, Pins, Time};
use crate::slots::{LANES, SLOTS, Word};
use crate::spec::Spec;
use crate::verdict::{Extent, Verdict};

const CLOCK: u8 = 1 << CLOCK_PAIR;
const DATA: u8 = CLOCK - 1;
/// For each set of levels on the data lanes, the word that has them in slot 0.
const TO_LANES: [Word; 1 << LANES] = {
    let (mut words, mut levels) = ([0; 1 << LANES], 1_usize);
    while levels < words.len() {
        words[levels] = words[levels / 2] << 8 | levels as Word & 1;
        levels += 1;
    }
    words
};
const EACH_LANE: Word = TO_LANES[DATA as usize];
/// The clock lane's samples from its rising edge, the first in bit 0.
const GOOD_CLOCK: u8 = 0b000_1111;
const INVERTED_CLOCK: u8 = 0b000_0111;
/// More changes than this in one period mean that the clock lane has stopped.
const MAX_CHANGES: usize = 32;

#[derive(Default)]
pub struct Receiver {
    link: usize,
    levels: u8,
    /// The changes since the clock last rose.
    changes: Vec<(Time, u8)>,
    /// Whether the clock lane has been low. The pairs leave tri-state at any moment, so a rise
    /// before that may not be a clock edge.
    was_low: bool,
    slots_0_to_4: Option<Word>,
    period: Time,
    clock_mhz: Extent,
    ever_driven: u8,
    /// Pairs with both legs high, or both low after they had been driven.
    broken: u8,
    driven: u8,
    bad_clock: Option<u8>,
    clock_stopped: bool,
}

impl Receiver {
    pub fn new(link: usize) -> Receiver {
        Receiver {
            link,
            ..Receiver::default()
        }
    }

    pub fn stop(&mut self) {
        self.changes.clear();
        (self.levels, self.driven, self.was_low, self.slots_0_to_4) = (0, 0, false, None);
    }

    /// Gives a word each time one is complete.
    #[inline]
    pub fn observe(&mut self, now: Time, p: u8, n: u8) -> Option<Word> {
        self.broken |= (p & n) | (self.driven & !(p | n));
        self.driven |= p | n;
        let rises: bool = p & !self.levels & CLOCK != 0 && self.was_low;
        self.was_low |= n & CLOCK != 0;
        let before: u8 = std::mem::replace(&mut self.levels, p);
        if !rises {
            if self.changes.len() >= MAX_CHANGES {
                self.clock_stopped = true;
                self.changes.clear();
            } else if p != before && !self.changes.is_empty() {
                self.changes.push((now, p));
            }
            return None;
        }
        let word: Option<Word> = self
            .changes
            .first()
            .copied()
            .and_then(|(start, _)| self.sample(start, now - start));
        self.changes.clear();
        self.changes.push((now, p));
        word
    }

    fn sample(&mut self, start: Time, period: Time) -> Option<Word> {
        if period != self.period {
            self.period = period;
            self.clock_mhz.add(1e9 / period as f64);
        }
        self.ever_driven |= self.driven;
        let (mut data, mut clock, mut at): (Word, u8, usize) = (0, 0, 0);
        for part in 0..SLOTS {
            let middle: Time = start + period * (2 * part as u64 + 1) / (2 * SLOTS as u64);
            while self
                .changes
                .get(at + 1)
                .is_some_and(|(time, _)| *time <= middle)
            {
                at += 1;
            }
            data |= TO_LANES[usize::from(self.changes[at].1 & DATA)] << part;
            clock |= self.changes[at].1 >> CLOCK_PAIR << part;
        }
        if clock != GOOD_CLOCK {
            self.bad_clock.get_or_insert(clock);
        }
        let slots_5_and_6: Word = (data & (0b11 * EACH_LANE)) << 5;
        self.slots_0_to_4
            .replace((data >> 2) & (0b1_1111 * EACH_LANE))
            .map(|first| first | slots_5_and_6)
    }

    /// The data lanes that were never driven, lane 0 in bit 0.
    pub fn idle_lanes(&self) -> u8 {
        !self.ever_driven & DATA
    }

    /// Returns whether the clock lane could be trusted.
    pub fn judge(&self, spec: &Spec, verdict: &mut Verdict) -> bool {
        let name = |pair: usize| -> String { Pins::pair_name(PAIRS * self.link + pair) };
        for pair in (0..PAIRS).filter(|pair| self.broken >> pair & 1 == 1) {
            verdict.faults.push(format!(
                "the legs of {} are not opposite: both were at the same level",
                name(pair)
            ));
        }
        let lane: String = name(CLOCK_PAIR);
        let is_steady: bool = self.clock_mhz.spread() < 0.01;
        let fault: Option<String> = match self.bad_clock {
            _ if self.period == 0 => Some(format!("{lane} carries no clock")),
            Some(INVERTED_CLOCK) if is_steady => Some(format!(
                "{lane} is high for three slots and low for four: this looks like the clock pair inverted, its legs swapped"
            )),
            // Exchanging the halves cuts every second word's clock into single bits.
            Some(_) if !is_steady => Some(format!(
                "{lane} is not 1100011, and its rising edges are uneven: this looks like the DDR halves swapped"
            )),
            Some(_) => Some(format!(
                "{lane} is not 1100011: it must be high for four slots and low for three"
            )),
            None => self
                .clock_stopped
                .then(|| format!("{lane} stopped while the data went on")),
        };
        let is_good: bool = fault.is_none();
        verdict.state(
            &format!("{lane} pattern"),
            if is_good { "1100011" } else { "broken" },
            "1100011",
            fault,
        );
        if is_good {
            verdict.figure(
                &format!("{lane} frequency"),
                "MHz",
                self.clock_mhz,
                spec.link_clock_mhz,
            );
        }
        is_good
    }
}
