//! A waveform that is small enough to open: the control pins over the whole run, and the pairs
//! around the first pixel. Outside that window the pairs are shown as unknown.

use std::collections::VecDeque;
use std::io::{self, Write};

use vcd::{IdCode, TimescaleUnit, Value, Writer};

use super::Port;
use crate::pins::{Control, LINKS, PAIRS, Pins, Time};

const CHANGES_BEFORE: usize = 200;
const CHANGES_AFTER: usize = 4000;
const MAX_CONTROL_CHANGES: usize = 20_000;

#[derive(Default)]
pub struct Trace {
    /// The control pins, and in bit 7 whether the pairs are driven.
    controls: Vec<(Time, u8)>,
    window: VecDeque<(Time, Pins)>,
    changes_after: usize,
}

impl Trace {
    #[inline]
    pub fn record(&mut self, now: Time, pins: Pins, has_seen_pixels: bool) {
        let controls: u8 = pins.controls | u8::from(pins.any_leg_high()) << 7;
        if self
            .controls
            .last()
            .is_none_or(|(_, last)| *last != controls)
            && self.controls.len() < MAX_CONTROL_CHANGES
        {
            self.controls.push((now, controls));
        }
        if self.changes_after < CHANGES_AFTER {
            self.window.push_back((now, pins));
            if has_seen_pixels {
                self.changes_after += 1;
            } else if self.window.len() > CHANGES_BEFORE {
                self.window.pop_front();
            }
        }
    }

    pub fn write(&self, ports: &[Port], speed_up: u32, out: impl Write) -> io::Result<()> {
        let has = |signal: &str| -> bool { ports.iter().any(|port| port.signal == signal) };
        let mut vcd = Writer::new(out);
        vcd.comment(&format!("Levels at the panel. Its waits and PWM run {speed_up} times faster than real; the pairs run at their real rate."))?;
        vcd.timescale(1, TimescaleUnit::PS)?;
        vcd.add_module("panel")?;
        let mut changes: Vec<(Time, IdCode, Value)> = Vec::new();
        let controls = Control::ALL
            .into_iter()
            .filter(|(_, name)| has(name))
            .map(|(control, name)| (control as u8, name));
        for (bit, name) in controls.chain([(7, "pairs_driven")]) {
            let id: IdCode = vcd.add_wire(1, name)?;
            changes.push((0, id, Value::V0));
            changes.extend(
                self.controls
                    .iter()
                    .map(|(time, levels)| (*time, id, (levels >> bit & 1 == 1).into())),
            );
        }
        for pair in (0..LINKS * PAIRS).filter(|pair| has(&format!("{}_p", Pins::pair_name(*pair))))
        {
            for leg in ["p", "n"] {
                let id: IdCode = vcd.add_wire(1, &format!("{}_{leg}", Pins::pair_name(pair)))?;
                let level = |pins: &Pins| -> Value {
                    ((if leg == "p" { pins.p } else { pins.n }) >> pair & 1 == 1).into()
                };
                changes.push((0, id, Value::X));
                changes.extend(
                    self.window
                        .iter()
                        .map(|(time, pins)| (*time, id, level(pins))),
                );
                changes.extend(
                    self.window
                        .back()
                        .map(|(time, _)| (time + 1000, id, Value::X)),
                );
            }
        }
        vcd.upscope()?;
        vcd.enddefinitions()?;
        changes.dedup_by(|later, earlier| (later.1, later.2) == (earlier.1, earlier.2));
        changes.sort_by_key(|(time, ..)| *time);
        for moment in changes.chunk_by(|a, b| a.0 / 1000 == b.0 / 1000) {
            vcd.timestamp(moment[0].0 / 1000)?;
            moment
                .iter()
                .try_for_each(|(_, id, value)| vcd.change_scalar(*id, *value))?;
        }
        Ok(())
    }
}
