//! An EDID EEPROM of the 24C01 or 24C02 kind at address 0x50. It checks the bus against I2C's
//! standard mode, and reports any attempt to write.

use std::collections::BTreeSet;

use super::peripheral::Peripheral;
use crate::pins::Time;

const MICROSECOND: f64 = 1e9;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Phase {
    #[default]
    Idle,
    Address,
    Offset,
    Writing,
    Reading,
}

#[derive(Clone, Debug, Default)]
pub struct Eeprom {
    /// Reads wrap around at the end. If it is empty, the device does not acknowledge its address.
    pub contents: Vec<u8>,
    pub sda_stuck: bool,
    pub scl_stuck: bool,
    /// How long it holds the clock low after each falling edge.
    pub stretch: Time,
    faults: BTreeSet<String>,
    phase: Phase,
    /// The number of rising SCL edges so far in this byte, from 0 to 9.
    clocks: u8,
    shift: u8,
    offset: usize,
    has_data_to_write: bool,
    pulls_sda: bool,
    was_acknowledged: bool,
    is_low: (bool, bool),
    scl_changed: Time,
    sda_changed: Time,
}

impl Eeprom {
    pub fn new(contents: &[u8]) -> Eeprom {
        Eeprom {
            contents: contents.to_vec(),
            ..Eeprom::default()
        }
    }

    /// As if the master had been reset while reading a zero byte, `clocks` bits into it.
    pub fn left_reading(self, clocks: u8) -> Eeprom {
        Eeprom {
            phase: Phase::Reading,
            clocks,
            pulls_sda: true,
            is_low: (false, true),
            ..self
        }
    }

    /// As if the master had been reset `clocks` bits into the offset, after which a byte is written.
    pub fn left_in_offset(self, clocks: u8) -> Eeprom {
        Eeprom {
            phase: Phase::Offset,
            clocks,
            ..self
        }
    }

    fn at_least(&mut self, now: Time, since: Time, microseconds: f64, what: &str) {
        if since > 0 && ((now - since) as f64) < microseconds * MICROSECOND {
            self.faults
                .insert(format!("{what} is shorter than {microseconds} us"));
        }
    }

    /// Takes the levels on the bus, and returns whether it pulls SCL and SDA low.
    fn respond(&mut self, now: Time, scl: bool, sda: bool) -> (bool, bool) {
        let (scl_was_low, sda_was_low) = std::mem::replace(&mut self.is_low, (!scl, !sda));
        if scl == scl_was_low {
            if scl {
                self.at_least(now, self.scl_changed, 4.7, "SCL low");
                self.at_least(now, self.sda_changed, 0.25, "data set-up");
                self.clock_rises(sda);
            } else {
                self.at_least(
                    now,
                    self.scl_changed.max(self.sda_changed),
                    4.0,
                    "SCL high, or the hold of a START",
                );
                self.clock_falls();
            }
            self.scl_changed = now;
        } else if sda == sda_was_low && scl && !self.pulls_sda && !self.sda_stuck && now > 0 {
            self.at_least(
                now,
                self.scl_changed.max(self.sda_changed),
                4.7,
                "the set-up of a START or STOP",
            );
            if sda && self.has_data_to_write {
                self.faults
                    .insert("a byte was written to the EEPROM".to_owned());
            }
            (self.phase, self.clocks, self.has_data_to_write) =
                (if sda { Phase::Idle } else { Phase::Address }, 0, false);
        }
        if sda == sda_was_low {
            self.sda_changed = now;
        }
        let stretches: bool = !scl && now < self.scl_changed + self.stretch;
        (
            self.scl_stuck || stretches,
            self.sda_stuck || self.pulls_sda,
        )
    }

    fn clock_rises(&mut self, sda: bool) {
        self.clocks = self.clocks % 9 + 1;
        match self.clocks {
            9 => self.was_acknowledged = !sda,
            _ => self.shift = self.shift << 1 | u8::from(sda),
        }
    }

    fn clock_falls(&mut self) {
        if self.clocks == 9 && self.phase == Phase::Reading {
            match self.was_acknowledged {
                true => {
                    (self.shift, self.offset) = (
                        self.contents[self.offset % self.contents.len()],
                        self.offset + 1,
                    )
                }
                false => self.phase = Phase::Idle,
            }
        }
        self.pulls_sda = match (self.phase, self.clocks) {
            (Phase::Reading, 8) | (Phase::Idle, _) => false,
            (Phase::Reading, _) => self.shift & 0x80 == 0,
            (_, 8) => self.take_byte(),
            _ => false,
        };
    }

    /// Returns whether to acknowledge.
    fn take_byte(&mut self) -> bool {
        self.phase = match (self.phase, self.shift) {
            (Phase::Address, 0xa0) if !self.contents.is_empty() => Phase::Offset,
            (Phase::Address, 0xa1) if !self.contents.is_empty() => Phase::Reading,
            (Phase::Address, _) => Phase::Idle,
            (Phase::Offset, offset) => {
                self.offset = offset.into();
                Phase::Writing
            }
            _ => {
                self.has_data_to_write = true;
                Phase::Writing
            }
        };
        self.phase != Phase::Idle
    }
}

impl Peripheral for Eeprom {
    fn drives(&self) -> Vec<String> {
        ["ddc_scl", "ddc_sda"].map(str::to_owned).into()
    }

    fn reads(&self) -> Vec<String> {
        self.drives()
    }

    fn step(&mut self, now: Time, _: u64, levels: u64) -> u64 {
        let (pulls_scl, pulls_sda) = self.respond(now, levels & 1 != 0, levels & 2 != 0);
        u64::from(pulls_scl) | u64::from(pulls_sda) << 1
    }

    fn faults(&self) -> Vec<String> {
        self.faults.iter().cloned().collect()
    }
}
