//! Steps a whole design in rust-hdl's own simulation, with plain models of the PLL and the pads.

use lvdsgen_sim::{Pins, Time};
use rust_hdl::prelude::*;

use super::Pace;
use super::design::Design;
use crate::family::Serializer;
use crate::fpd_link::Lane;
use crate::plan::Plan;

/// Deeper than any chain of blocks between two registers.
const MOST_PASSES: usize = 100;

pub fn settle<B: Block>(block: &mut B) {
    assert!(simulate(block, MOST_PASSES), "the logic does not settle");
}

pub struct Stepper {
    design: Design,
    /// Each lane's bit in `Pins`, and whether the cable crosses it.
    lanes: Vec<(usize, bool)>,
    /// The controls that the board file makes active low, as bits of `Pins::controls`.
    active_low: u8,
    has_gearbox: bool,
    bit_time: Time,
    oscillator_half_period: Time,
    oscillator_edges: u64,
    bits: u64,
    /// Each lane's bits that are on their way to the pad, the next one lowest.
    shifting: Vec<usize>,
}

impl Stepper {
    /// The plan must not have the user's own logic in it.
    pub fn new(plan: &Plan, pace: Pace) -> Stepper {
        let place = |lane: &Lane| {
            (
                5 * lane.link + lane.role.register_bit(),
                plan.board.inverted.contains(lane),
            )
        };
        let low = plan
            .board
            .controls
            .iter()
            .filter(|(_, line)| line.active_low);
        let mut design = Design::new(plan, pace, None);
        design.clocks.pll_lock.next = true;
        design.uart_rx.next = true;
        design.button.next = plan
            .board
            .button
            .as_ref()
            .is_some_and(|button| button.active_low);
        Stepper {
            design,
            lanes: plan.link.format.lanes().iter().map(place).collect(),
            active_low: low.fold(0, |bits, (control, _)| bits | 1 << *control as u8),
            has_gearbox: plan.link.serializer == Serializer::Gearbox,
            bit_time: (0.5e15 / plan.link.pll.output_hz()).round() as Time,
            oscillator_half_period: (0.5e15 / plan.link.oscillator_hz).round() as Time,
            oscillator_edges: 0,
            bits: 0,
            shifting: vec![0; plan.link.format.lanes().len()],
        }
    }

    /// Goes on by one bit on the wire, and returns its time and the levels at the panel.
    pub fn step(&mut self) -> (Time, Pins) {
        let design: &mut Design = &mut self.design;
        let now: Time = self.bits * self.bit_time;
        while self.oscillator_edges * self.oscillator_half_period <= now {
            design.clocks.osc.next = (self.oscillator_edges % 2 == 1).into();
            self.oscillator_edges += 1;
            settle(design);
        }
        if self.has_gearbox && matches!(self.bits % 7, 0 | 4) {
            let rises: bool = self.bits.is_multiple_of(7);
            if rises {
                self.shifting = design.words.iter().map(|word| word.val().index()).collect();
            }
            design.clocks.pixel.next = rises.into();
            settle(design);
        } else if !self.has_gearbox {
            let rises: bool = self.bits.is_multiple_of(2);
            if rises {
                self.shifting = design
                    .legs
                    .iter()
                    .map(|legs| Bits::<4>::from(legs.val()).index())
                    .collect();
            }
            design.clocks.serial.next = rises.into();
            design.clocks.pixel.next = design.clocks.divided.val().into();
            settle(design);
        }
        self.bits += 1;

        let outputs = &design.pins;
        let controls = [
            &outputs.scan,
            &outputs.sel68,
            &outputs.bl_en,
            &outputs.bl_pwm,
            &outputs.bl_power,
            &outputs.vdd_en,
        ];
        let mut pins = Pins {
            controls: controls
                .iter()
                .fold(0, |bits, pin| bits << 1 | u8::from(pin.val()))
                ^ self.active_low,
            ..Pins::default()
        };
        for (&(place, is_crossed), bits) in self.lanes.iter().zip(&mut self.shifting) {
            let legs: &mut u16 = if (*bits & 1 == 1) != is_crossed {
                &mut pins.p
            } else {
                &mut pins.n
            };
            *legs |= u16::from(outputs.drive.val()) << place;
            *bits >>= 1;
        }
        (now, pins)
    }
}
