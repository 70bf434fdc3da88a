//! The order and the waits of the panel's power sequence.
//!
//! Every state runs its whole wait and only then looks at `request`, so no input can shorten an
//! interval. A power-down always completes. The one exception is `ready` falling: the picture is
//! lost already, so backlight and data go off at once and the supply after its usual wait.
//!
//! ```text
//! Off - Idle - Ramp - Supply - Data - Light1 - Light2 - On
//!  |                            |       |        |      |
//!  '------------------------- Drain - Dark --- Dim1 - Dim2
//! ```

use rust_hdl::prelude::*;

use crate::gateware::parameter::{Parameter, constant, mask_for};
use crate::link::PowerPlan;

/// The numbers are those of the live-control protocol.
#[derive(Clone, Copy, Debug, PartialEq, LogicState, strum::FromRepr)]
pub enum State {
    /// First, because configuring the FPGA has just cut the panel's supply.
    Off,
    Idle,
    Ramp,
    Supply,
    Data,
    Light1,
    Light2,
    On,
    Dim2,
    Dim1,
    Dark,
    Drain,
}

#[derive(LogicBlock, Default)]
pub struct Sequencer {
    pub clock: Signal<In, Clock>,
    /// One clock long, and never in two clocks running.
    pub tick: Signal<In, Bit>,
    pub request: Signal<In, Bit>,
    /// Whether there is a picture to send.
    pub ready: Signal<In, Bit>,
    pub state: Signal<Out, State>,
    /// High in the clock in which `ready` cuts a state short.
    pub fault: Signal<Out, Bit>,
    pub supply: Signal<Out, Bit>,
    /// The supply is good: SEL68 and the scan pin may be driven.
    pub straps: Signal<Out, Bit>,
    pub data: Signal<Out, Bit>,
    /// The backlight's steps in order, the first in bit 0.
    pub light: Signal<Out, Bits<3>>,
    /// Without backlight steps there are only eight states. `Dark` and `Drain` are then stored under
    /// the codes of `Light1` and `Light2`, so that the register has three bits and less logic after it.
    stored: DFF<Bits<4>>,
    stored_bits: Parameter<Bits<4>>,
    current: Signal<Local, State>,
    entered: Signal<Local, State>,
    code: Signal<Local, Bits<4>>,
    elapsed: DFF<Bits<20>>,
    waited: DFF<Bit>,
    limit: Signal<Local, Bits<20>>,
    following: Signal<Local, State>,
    has_steps: Parameter<Bit>,
    used: Parameter<Bits<20>>,
    // Each is one less than the ticks that the state lasts.
    off_wait: Parameter<Bits<20>>,
    ramp_wait: Parameter<Bits<20>>,
    supply_wait: Parameter<Bits<20>>,
    data_wait: Parameter<Bits<20>>,
    step_wait: Parameter<Bits<20>>,
    dark_wait: Parameter<Bits<20>>,
    drain_wait: Parameter<Bits<20>>,
}

impl Sequencer {
    /// Without `has_steps`, all three bits of `light` change together.
    pub fn new(power: &PowerPlan, has_steps: bool) -> Sequencer {
        let waits: [u32; 7] = [
            power.off_ticks,
            power.ramp_ticks,
            power.supply_to_data_ticks - power.ramp_ticks,
            power.data_to_backlight_ticks,
            power.backlight_step_ticks,
            power.backlight_off_to_data_off_ticks,
            power.data_off_to_supply_off_ticks,
        ]
        .map(|ticks| ticks - 1);
        let [
            off_wait,
            ramp_wait,
            supply_wait,
            data_wait,
            step_wait,
            dark_wait,
            drain_wait,
        ] = waits.map(constant);
        Sequencer {
            has_steps: Parameter::new(has_steps),
            stored_bits: constant(if has_steps { 15 } else { 7 }),
            used: mask_for(waits.into_iter().fold(0, u32::max)),
            off_wait,
            ramp_wait,
            supply_wait,
            data_wait,
            step_wait,
            dark_wait,
            drain_wait,
            ..Self::default()
        }
    }
}

impl Logic for Sequencer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, stored, elapsed, waited);
        match self.stored.q.val().index() {
            1 => self.current.next = State::Idle,
            2 => self.current.next = State::Ramp,
            3 => self.current.next = State::Supply,
            4 => self.current.next = State::Data,
            5 => self.current.next = State::Light1,
            6 => self.current.next = State::Light2,
            7 => self.current.next = State::On,
            8 => self.current.next = State::Dim2,
            9 => self.current.next = State::Dim1,
            10 => self.current.next = State::Dark,
            11 => self.current.next = State::Drain,
            // Four codes have no name. They lead to `Off` too.
            _ => self.current.next = State::Off,
        }
        if !self.has_steps.val() & (self.stored.q.val() == 5) {
            self.current.next = State::Dark;
        }
        if !self.has_steps.val() & (self.stored.q.val() == 6) {
            self.current.next = State::Drain;
        }

        self.state.next = self.current.val();
        self.supply.next = true;
        self.straps.next = true;
        self.data.next = true;
        self.light.next = 0.into();
        self.limit.next = 0.into();
        self.following.next = self.current.val();
        match self.current.val() {
            State::Idle => {
                self.supply.next = false;
                self.straps.next = false;
                self.data.next = false;
                if self.request.val() & self.ready.val() {
                    self.following.next = State::Ramp;
                }
            }
            State::Ramp => {
                self.straps.next = false;
                self.data.next = false;
                self.limit.next = self.ramp_wait.val();
                self.following.next = State::Supply;
            }
            State::Supply => {
                // Even with the request gone: data, then the usual way down, keeps every maximum.
                self.data.next = false;
                self.limit.next = self.supply_wait.val();
                self.following.next = State::Data;
            }
            State::Data => {
                self.limit.next = self.data_wait.val();
                if !self.request.val() {
                    self.following.next = State::Drain;
                } else if self.has_steps.val() {
                    self.following.next = State::Light1;
                } else {
                    self.following.next = State::On;
                }
            }
            State::Light1 => {
                self.light.next = 1.into();
                self.limit.next = self.step_wait.val();
                self.following.next = State::Dark;
                if self.request.val() {
                    self.following.next = State::Light2;
                }
            }
            State::Light2 => {
                self.light.next = 3.into();
                self.limit.next = self.step_wait.val();
                self.following.next = State::Dim1;
                if self.request.val() {
                    self.following.next = State::On;
                }
            }
            State::On => {
                // It waits one step too, so that the last signal is never on for a mere blink.
                self.light.next = 7.into();
                self.limit.next = self.step_wait.val();
                if self.request.val() {
                    self.following.next = State::On;
                } else if self.has_steps.val() {
                    self.following.next = State::Dim2;
                } else {
                    self.following.next = State::Dark;
                }
            }
            State::Dim2 => {
                self.light.next = 3.into();
                self.limit.next = self.step_wait.val();
                self.following.next = State::Dim1;
            }
            State::Dim1 => {
                self.light.next = 1.into();
                self.limit.next = self.step_wait.val();
                self.following.next = State::Dark;
            }
            State::Dark => {
                self.limit.next = self.dark_wait.val();
                self.following.next = State::Drain;
            }
            State::Drain => {
                self.straps.next = false;
                self.data.next = false;
                self.limit.next = self.drain_wait.val();
                self.following.next = State::Off;
            }
            _ => {
                self.supply.next = false;
                self.straps.next = false;
                self.data.next = false;
                self.limit.next = self.off_wait.val();
                self.following.next = State::Idle;
            }
        }

        self.fault.next =
            !self.ready.val() & (self.straps.val() | (self.current.val() == State::Ramp));
        // Registered, which the gap between ticks allows. As in `Counter`, only the ones are tested.
        self.waited.d.next = (self.elapsed.q.val() & self.limit.val()) == self.limit.val();
        self.entered.next = self.following.val();
        if self.fault.val() {
            self.waited.d.next = false;
            self.entered.next = State::Off;
            if self.data.val() {
                self.entered.next = State::Drain;
            }
        }
        self.code.next = self.entered.val().into();
        if !self.has_steps.val() & (self.entered.val() == State::Dark) {
            self.code.next = 5.into();
        }
        if !self.has_steps.val() & (self.entered.val() == State::Drain) {
            self.code.next = 6.into();
        }

        // One condition ends a state, so that synthesis can use the flip-flops' enable and reset.
        if self.fault.val() | (self.tick.val() & self.waited.q.val()) {
            self.stored.d.next = self.code.val() & self.stored_bits.val();
            self.elapsed.d.next = 0.into();
        } else if self.tick.val() {
            self.elapsed.d.next = (self.elapsed.q.val() + 1) & self.used.val();
        }
    }
}
