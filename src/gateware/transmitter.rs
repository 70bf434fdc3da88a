//! Pixels in, a powered panel out: the part that every design and every core has.

use rust_hdl::prelude::*;

use super::Pace;
use super::fitting::Fitting;
use super::parts::Delay;
use super::power::{State, Supervisor};
use super::serial::{Divider, Legs, PadStage, Register, Shifter};
use super::signals::{Clocks, Pixel, PowerPins, Settings, optional, several};
use super::video::Encoder;
use crate::family::{SerialRegister, Serializer};
use crate::plan::LinkPlan;

#[derive(LogicBlock)]
pub struct Transmitter {
    pub clocks: Clocks,
    pub pins: PowerPins,
    /// For ODDR71B, by lane; slot 0 is bit 0. Empty with the DDR serializer.
    pub words: Vec<Signal<Out, Bits<7>>>,
    /// For DDR pads, by lane. Empty with the gearbox.
    pub legs: Vec<Signal<Out, Legs>>,

    // The oscillator's domain; see `Supervisor`.
    pub request: Signal<In, Bit>,
    pub source_fits: Signal<In, Bit>,
    pub reference_valid: Signal<In, Bit>,
    pub duty: Signal<In, Bits<7>>,
    pub settings: Signal<In, Settings>,
    pub tick: Signal<Out, Bit>,
    pub state: Signal<Out, State>,
    pub locked: Signal<Out, Bit>,
    pub fault: Signal<Out, Bit>,

    // The pixel domain.
    /// High while the pairs are driven.
    pub run: Signal<Out, Bit>,
    pub pattern: Signal<Out, Bits<4>>,
    /// Left to right.
    pub pixels: Vec<Signal<In, Pixel>>,

    supervisor: Supervisor,
    running: BitSynchronizer,
    /// A change may garble one word, as its bits cross apart. It changes the picture anyway.
    crossing: Delay<Settings>,
    encoder: Encoder,
    outgoing: Vec<DFF<Bits<7>>>,
    divider: Vec<Divider>,
    shifters: Vec<Shifter>,
}

impl Transmitter {
    pub fn new(link: &LinkPlan, pace: Pace, fitting: Fitting) -> Transmitter {
        let mut cells = link.chip.family.register_cells(&link.chip, &fitting.pairs);
        let lanes: usize = link.format.lanes().len();
        let (gearboxes, shifters) = if link.serializer == Serializer::Gearbox {
            (lanes, 0)
        } else {
            (0, lanes)
        };
        Transmitter {
            clocks: Clocks::default(),
            pins: PowerPins::default(),
            words: several(gearboxes),
            legs: several(shifters),
            request: Signal::default(),
            source_fits: Signal::default(),
            reference_valid: Signal::default(),
            duty: Signal::default(),
            settings: Signal::default(),
            tick: Signal::default(),
            state: Signal::default(),
            locked: Signal::default(),
            fault: Signal::default(),
            run: Signal::default(),
            pattern: Signal::default(),
            pixels: several(link.format.links),
            supervisor: Supervisor::new(link, pace, &fitting.active_low),
            running: BitSynchronizer::default(),
            crossing: Delay::new(if fitting.live { 2 } else { 0 }),
            encoder: Encoder::new(link),
            outgoing: several(gearboxes),
            shifters: (0..shifters)
                .map(|lane| {
                    let pads = [0, 1]
                        .map(|bit| Register::new(cells(SerialRegister::PadStage { lane, bit })));
                    let stage = if link.chip.family.facts().drives_both_legs {
                        PadStage::OtherLeg(pads)
                    } else {
                        PadStage::Relay(pads)
                    };
                    Shifter::new(stage, || {
                        Register::new(cells(SerialRegister::Shifter { lane }))
                    })
                })
                .collect(),
            divider: optional(
                (shifters > 0)
                    .then(|| Divider::new(|| Register::new(cells(SerialRegister::Divider)))),
            ),
        }
    }
}

impl Logic for Transmitter {
    #[hdl_gen]
    fn update(&mut self) {
        PowerPins::link(&mut self.pins, &mut self.supervisor.pins);
        self.supervisor.clock.next = self.clocks.osc.val();
        self.supervisor.pll_lock.next = self.clocks.pll_lock.val();
        self.supervisor.request.next = self.request.val();
        self.supervisor.source_fits.next = self.source_fits.val();
        self.supervisor.reference_valid.next = self.reference_valid.val();
        self.supervisor.duty.next = self.duty.val();
        self.supervisor.six_bit.next = self.settings.val().mapping == 0;
        self.tick.next = self.supervisor.tick.val();
        self.state.next = self.supervisor.state.val();
        self.locked.next = self.supervisor.locked.val();
        self.fault.next = self.supervisor.fault.val();

        self.running.clock.next = self.clocks.pixel.val();
        self.running.sig_in.next = self.pins.drive.val();
        self.run.next = self.running.sig_out.val();
        self.crossing.clock.next = self.clocks.pixel.val();
        self.crossing.d.next = self.settings.val();
        self.pattern.next = self.crossing.q.val().pattern;
        self.encoder.clock.next = self.clocks.pixel.val();
        self.encoder.settings.next = self.crossing.q.val();
        for i in 0..self.pixels.len() {
            self.encoder.pixels[i].next = self.pixels[i].val();
        }

        for i in 0..self.outgoing.len() {
            self.outgoing[i].clock.next = self.clocks.pixel.val();
            self.outgoing[i].d.next = self.encoder.words[i].val();
            self.words[i].next = self.outgoing[i].q.val();
        }
        self.clocks.divided.next = false;
        for i in 0..self.divider.len() {
            self.divider[i].clock.next = self.clocks.serial.val();
            self.divider[i].pixel_clock.next = self.clocks.pixel.val();
            self.clocks.divided.next = self.divider[i].divided.val();
        }
        for i in 0..self.shifters.len() {
            self.shifters[i].clock.next = self.clocks.serial.val();
            self.shifters[i].pixel_clock.next = self.clocks.pixel.val();
            self.shifters[i].word.next = self.encoder.words[i].val();
            self.shifters[i].carries.next = self.divider[0].carries.val();
            self.shifters[i].load_soon.next = self.divider[0].load_soon.val();
            self.legs[i].next = self.shifters[i].legs.val();
        }
    }
}
