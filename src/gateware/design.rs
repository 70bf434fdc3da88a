//! A whole design for a board: the transmitter, what it shows, the button and live control.
//! Ports of a part that the plan leaves out do nothing, and the wrapper ties them off.

use rust_hdl::prelude::*;

use super::Pace;
use super::control::Remote;
use super::dpi::{DpiPins, ParallelInput};
use super::fitting::Fitting;
use super::power::Button;
use super::serial::Legs;
use super::signals::{Clocks, PowerPins, Settings, constant, optional, several};
use super::transmitter::Transmitter;
use super::video::{Picture, SourceFactory};
use crate::plan::Plan;

#[derive(LogicBlock)]
pub struct Design {
    pub clocks: Clocks,
    pub pins: PowerPins,
    pub words: Vec<Signal<Out, Bits<7>>>,
    pub legs: Vec<Signal<Out, Legs>>,
    pub button: Signal<In, Bit>,
    pub uart_rx: Signal<In, Bit>,
    pub uart_tx: Signal<Out, Bit>,
    pub dpi_clk: Signal<In, Clock>,
    pub dpi: Signal<In, DpiPins>,
    fits: Signal<Local, Bit>,
    transmitter: Transmitter,
    picture: Vec<Picture>,
    parallel: Vec<ParallelInput>,
    debouncer: Vec<Button>,
    remote: Vec<Remote>,
    /// Zero at first, so that the panel comes up by itself.
    held_off: DFF<Bit>,
    settings: Constant<Settings>,
    duty: Constant<Bits<7>>,
}

impl Design {
    pub fn new(plan: &Plan, pace: Pace, blocks: Option<&SourceFactory>) -> Design {
        let (link, board) = (&plan.link, &plan.board);
        let transmitter =
            Transmitter::new(link, pace, Fitting::new(board, &plan.pairs, plan.has_uart));
        let settings = Settings::new(link, plan.pattern, &board.inverted);
        Design {
            clocks: Clocks::default(),
            pins: PowerPins::default(),
            words: several(transmitter.words.len()),
            legs: several(transmitter.legs.len()),
            button: Signal::default(),
            uart_rx: Signal::default(),
            uart_tx: Signal::default(),
            dpi_clk: Signal::default(),
            dpi: Signal::default(),
            fits: Signal::default(),
            transmitter,
            picture: optional(plan.dpi.is_none().then(|| Picture::new(plan, blocks))),
            parallel: optional(plan.dpi.map(|input| ParallelInput::new(link, &input))),
            debouncer: optional(
                board
                    .button
                    .as_ref()
                    .map(|button| Button::new(link.power.debounce_ticks, button.active_low)),
            ),
            remote: optional(plan.has_uart.then(|| Remote::new(plan, settings))),
            held_off: DFF::default(),
            settings: Constant::new(settings),
            duty: constant(link.duty_percent().into()),
        }
    }
}

impl Logic for Design {
    #[hdl_gen]
    fn update(&mut self) {
        Clocks::link(&mut self.clocks, &mut self.transmitter.clocks);
        PowerPins::link(&mut self.pins, &mut self.transmitter.pins);
        for i in 0..self.words.len() {
            self.words[i].next = self.transmitter.words[i].val();
        }
        for i in 0..self.legs.len() {
            self.legs[i].next = self.transmitter.legs[i].val();
        }

        self.held_off.clock.next = self.clocks.osc.val();
        self.held_off.d.next = self.held_off.q.val();
        self.transmitter.request.next = !self.held_off.q.val();
        for i in 0..self.debouncer.len() {
            self.debouncer[i].clock.next = self.clocks.osc.val();
            self.debouncer[i].tick.next = self.transmitter.tick.val();
            self.debouncer[i].pin.next = self.button.val();
            self.held_off.d.next = self.held_off.q.val() ^ self.debouncer[i].pressed.val();
        }

        self.fits.next = true;
        self.transmitter.reference_valid.next = true;
        for i in 0..self.parallel.len() {
            self.parallel[i].osc.next = self.clocks.osc.val();
            self.parallel[i].pixel_clock.next = self.clocks.pixel.val();
            self.parallel[i].input_clock.next = self.dpi_clk.val();
            self.parallel[i].pins.next = self.dpi.val();
            self.parallel[i].run.next = self.transmitter.run.val();
            self.fits.next = self.parallel[i].fits.val();
            self.transmitter.reference_valid.next = self.parallel[i].clock_valid.val();
            for link in 0..self.transmitter.pixels.len() {
                self.transmitter.pixels[link].next = self.parallel[i].right.val();
            }
            self.transmitter.pixels[0].next = self.parallel[i].left.val();
        }
        self.transmitter.source_fits.next = self.fits.val();
        for i in 0..self.picture.len() {
            self.picture[i].clock.next = self.clocks.pixel.val();
            self.picture[i].run.next = self.transmitter.run.val();
            self.picture[i].select.next = self.transmitter.pattern.val();
            for link in 0..self.transmitter.pixels.len() {
                self.transmitter.pixels[link].next = self.picture[i].right.val();
            }
            self.transmitter.pixels[0].next = self.picture[i].left.val();
        }

        self.transmitter.settings.next = self.settings.val();
        self.transmitter.duty.next = self.duty.val();
        self.uart_tx.next = true;
        for i in 0..self.remote.len() {
            self.remote[i].clock.next = self.clocks.osc.val();
            self.remote[i].rx.next = self.uart_rx.val();
            self.remote[i].state.next = self.transmitter.state.val();
            self.remote[i].locked.next = self.transmitter.locked.val();
            self.remote[i].source_fits.next = self.fits.val();
            self.remote[i].fault.next = self.transmitter.fault.val();
            self.remote[i].requested.next = !self.held_off.q.val();
            self.uart_tx.next = self.remote[i].tx.val();
            self.transmitter.settings.next = self.remote[i].settings.val();
            self.transmitter.duty.next = self.remote[i].duty.val();
            if self.remote[i].power_on.val() {
                self.held_off.d.next = false;
            } else if self.remote[i].power_off.val() {
                self.held_off.d.next = true;
            }
        }
    }
}
