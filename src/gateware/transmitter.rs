//! Pixels in, a powered panel out: the part that every design and every core has.

use rust_hdl::prelude::*;

use super::parameter::several;
use super::parts::Delay;
use super::power::{State, Supervisor};
use super::serial::{Divider, Legs, PadStage, Register, Shifter};
use super::signals::{Pixel, PowerPins, Settings, Syncs};
use super::stream::VideoIn;
use super::video::Encoder;
use crate::board::Control;
use crate::family::{Pair, SerialRegister, Serializer};
use crate::fpd_link::{Lane, Mapping};
use crate::link::LinkPlan;

#[derive(LogicBlock, Default)]
pub struct Transmitter {
    pub osc: Signal<In, Clock>,
    pub pixel_clock: Signal<In, Clock>,
    pub serial_clock: Signal<In, Clock>,
    pub divided_clock: Signal<Out, Bit>,
    pub pll_lock: Signal<In, Bit>,
    pub pins: PowerPins,
    /// For the gearboxes, by lane; slot 0 is bit 0. Empty with the DDR serializer.
    pub words: Vec<Signal<Out, Bits<7>>>,
    /// For DDR pads, by lane. Empty with the gearbox.
    pub legs: Vec<Signal<Out, Legs>>,

    // The oscillator's domain; see `Supervisor`.
    pub request: Signal<In, Bit>,
    pub source_valid: Signal<In, Bit>,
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
    pub video: VideoIn,

    syncs: Signal<Local, Syncs>,
    pixel: Signal<Local, Pixel>,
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
    /// `active_low` and `pairs` are empty for a core that has no board. `is_live` says whether
    /// `settings` can change.
    pub fn new(
        link: &LinkPlan,
        speed_up: u32,
        active_low: &[Control],
        pairs: &[(Lane, Pair)],
        is_live: bool,
    ) -> Transmitter {
        let (family, lanes) = (link.chip.family, link.format.lanes().len());
        let (gearboxes, shifters) = match link.serializer {
            Serializer::Gearbox => (lanes, 0),
            Serializer::Ddr => (0, lanes),
        };
        let mut cells = family.register_cells(&link.chip, pairs);
        let mut register = |job: SerialRegister| Register::new(cells(job));
        let shifter = |lane: usize| -> Shifter {
            let pads = [0, 1].map(|bit| register(SerialRegister::PadStage { lane, bit }));
            let stage: PadStage = match family.facts().drives_both_legs {
                true => PadStage::OtherLeg(pads),
                false => PadStage::Relay(pads),
            };
            Shifter::new(stage, || register(SerialRegister::Shifter { lane }))
        };
        let mappings: Vec<Mapping> = match is_live {
            true => link.format.mappings(),
            false => vec![link.format.mapping],
        };
        Transmitter {
            words: several(gearboxes),
            legs: several(shifters),
            video: VideoIn::new(link.format.links),
            supervisor: Supervisor::new(link, speed_up, active_low),
            crossing: Delay::new(if is_live { 2 } else { 0 }),
            encoder: Encoder::new(link, &mappings),
            outgoing: several(gearboxes),
            shifters: (0..shifters).map(shifter).collect(),
            divider: Vec::from_iter(
                (shifters > 0).then(|| Divider::new(|| register(SerialRegister::Divider))),
            ),
            ..Self::default()
        }
    }
}

impl Logic for Transmitter {
    #[hdl_gen]
    fn update(&mut self) {
        PowerPins::link(&mut self.pins, &mut self.supervisor.pins);
        self.supervisor.clock.next = self.osc.val();
        self.supervisor.pll_lock.next = self.pll_lock.val();
        self.supervisor.request.next = self.request.val();
        self.supervisor.source_valid.next = self.source_valid.val();
        self.supervisor.reference_valid.next = self.reference_valid.val();
        self.supervisor.duty.next = self.duty.val();
        self.supervisor.six_bit.next = self.settings.val().mapping == 0;
        self.tick.next = self.supervisor.tick.val();
        self.state.next = self.supervisor.state.val();
        self.locked.next = self.supervisor.locked.val();
        self.fault.next = self.supervisor.fault.val();

        self.running.clock.next = self.pixel_clock.val();
        self.running.sig_in.next = self.pins.drive.val();
        self.run.next = self.running.sig_out.val();
        self.crossing.clock.next = self.pixel_clock.val();
        self.crossing.d.next = self.settings.val();
        self.pattern.next = self.crossing.q.val().pattern;
        self.encoder.clock.next = self.pixel_clock.val();
        self.encoder.settings.next = self.crossing.q.val();
        self.video.ready.next = true;
        self.syncs.next.de = self.video.valid.val();
        self.syncs.next.hs = self.video.hs.val();
        self.syncs.next.vs = self.video.vs.val();
        self.pixel.next.syncs = self.syncs.val();
        for i in 0..self.video.pixels.len() {
            self.pixel.next.colour = self.video.pixels[i].val();
            self.encoder.pixels[i].next = self.pixel.val();
        }

        for i in 0..self.outgoing.len() {
            self.outgoing[i].clock.next = self.pixel_clock.val();
            self.outgoing[i].d.next = self.encoder.words[i].val();
            self.words[i].next = self.outgoing[i].q.val();
        }
        self.divided_clock.next = false;
        for i in 0..self.divider.len() {
            self.divider[i].clock.next = self.serial_clock.val();
            self.divider[i].pixel_clock.next = self.pixel_clock.val();
            self.divided_clock.next = self.divider[i].divided.val();
        }
        for i in 0..self.shifters.len() {
            self.shifters[i].clock.next = self.serial_clock.val();
            self.shifters[i].pixel_clock.next = self.pixel_clock.val();
            self.shifters[i].word.next = self.encoder.words[i].val();
            self.shifters[i].carries.next = self.divider[0].carries.val();
            self.shifters[i].load_soon.next = self.divider[0].load_soon.val();
            self.legs[i].next = self.shifters[i].legs.val();
        }
    }
}
