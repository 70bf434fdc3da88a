//! The transmitter and its raster, for use inside someone else's design. `docs/core.md` gives the
//! ports as the wrapper names them.

use rust_hdl::prelude::*;

use super::Pace;
use super::fitting::Fitting;
use super::parts::Delay;
use super::power::State;
use super::serial::Legs;
use super::signals::{
    Clocks, Pixel, Position, PowerPins, Rgb, Settings, Syncs, constant, optional, several,
};
use super::transmitter::Transmitter;
use super::video::{Raster, Stream};
use crate::board::Board;
use crate::family::Pair;
use crate::fpd_link::Lane;
use crate::plan::LinkPlan;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CoreInput {
    /// The colour of x and y, this many clocks later.
    Raster {
        latency: usize,
    },
    Stream,
}

#[derive(Clone, Debug)]
pub struct CoreSpec {
    /// A Verilog identifier.
    pub name: String,
    pub link: LinkPlan,
    pub input: CoreInput,
    /// With a board, the core is made for its pairs, and keeps its polarities.
    pub board: Option<(Board, Vec<(Lane, Pair)>)>,
}

#[derive(LogicBlock)]
pub struct Core {
    pub clocks: Clocks,
    pub pins: PowerPins,
    pub words: Vec<Signal<Out, Bits<7>>>,
    pub legs: Vec<Signal<Out, Legs>>,
    /// Asynchronous.
    pub power_request: Signal<In, Bit>,
    pub power_ready: Signal<Out, Bit>,
    pub position: Signal<Out, Position>,
    pub colours: Vec<Signal<In, Rgb>>,
    pub stream_valid: Signal<In, Bit>,
    pub stream_first: Signal<In, Bit>,
    pub stream_ready: Signal<Out, Bit>,
    pub underflow: Signal<Out, Bit>,
    transmitter: Transmitter,
    request: BitSynchronizer,
    lit: DFF<Bit>,
    raster: Raster,
    syncs: Delay<Syncs>,
    stream: Vec<Stream>,
    supplied: Signal<Local, Bit>,
    pixel: Signal<Local, Pixel>,
    settings: Constant<Settings>,
    duty: Constant<Bits<7>>,
    black: Constant<Rgb>,
}

impl Core {
    pub fn new(spec: &CoreSpec, pace: Pace) -> Core {
        let link: &LinkPlan = &spec.link;
        let fitting: Fitting = spec
            .board
            .as_ref()
            .map(|(board, pairs)| Fitting::new(board, pairs, false))
            .unwrap_or_default();
        let inverted: &[Lane] = spec
            .board
            .as_ref()
            .map_or(&[], |(board, _)| &board.inverted);
        let transmitter = Transmitter::new(link, pace, fitting);
        Core {
            clocks: Clocks::default(),
            pins: PowerPins::default(),
            words: several(transmitter.words.len()),
            legs: several(transmitter.legs.len()),
            power_request: Signal::default(),
            power_ready: Signal::default(),
            position: Signal::default(),
            colours: several(link.format.links),
            stream_valid: Signal::default(),
            stream_first: Signal::default(),
            stream_ready: Signal::default(),
            underflow: Signal::default(),
            transmitter,
            request: BitSynchronizer::default(),
            lit: DFF::default(),
            raster: Raster::new(link),
            syncs: Delay::new(match spec.input {
                CoreInput::Raster { latency } => latency,
                CoreInput::Stream => 0,
            }),
            stream: optional((spec.input == CoreInput::Stream).then(Stream::default)),
            supplied: Signal::default(),
            pixel: Signal::default(),
            settings: Constant::new(Settings::new(link, None, inverted)),
            duty: constant(link.duty_percent().into()),
            black: Constant::new(Rgb::default()),
        }
    }
}

impl Logic for Core {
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

        self.request.clock.next = self.clocks.osc.val();
        self.request.sig_in.next = self.power_request.val();
        self.transmitter.request.next = self.request.sig_out.val();
        self.transmitter.source_fits.next = true;
        self.transmitter.reference_valid.next = true;
        self.transmitter.settings.next = self.settings.val();
        self.transmitter.duty.next = self.duty.val();
        self.lit.clock.next = self.clocks.osc.val();
        self.lit.d.next = self.transmitter.state.val() == State::On;
        self.power_ready.next = self.lit.q.val();

        self.raster.clock.next = self.clocks.pixel.val();
        self.raster.run.next = self.transmitter.run.val();
        self.position.next = self.raster.position.val();
        self.syncs.clock.next = self.clocks.pixel.val();
        self.syncs.d.next = self.raster.syncs.val();

        self.supplied.next = true;
        self.stream_ready.next = false;
        self.underflow.next = false;
        for i in 0..self.stream.len() {
            self.stream[i].clock.next = self.clocks.pixel.val();
            self.stream[i].run.next = self.transmitter.run.val();
            self.stream[i].position.next = self.raster.position.val();
            self.stream[i].valid.next = self.stream_valid.val();
            self.stream[i].first.next = self.stream_first.val();
            self.stream_ready.next = self.stream[i].ready.val();
            self.underflow.next = self.stream[i].underflow.val();
            self.supplied.next = self.stream[i].taken.val();
        }
        self.pixel.next.syncs = self.syncs.q.val();
        for i in 0..self.colours.len() {
            self.pixel.next.colour = self.black.val();
            if self.supplied.val() {
                self.pixel.next.colour = self.colours[i].val();
            }
            self.transmitter.pixels[i].next = self.pixel.val();
        }
    }
}
