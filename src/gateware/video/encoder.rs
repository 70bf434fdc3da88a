//! Pixels to the words of every lane: dither, sync polarity, black in the blanking, then a mapper
//! for each lane. One clock of latency, two with dither; `words` is combinational after that.

use rust_hdl::prelude::*;

use super::dither::Dither;
use super::mapper::Mapper;
use crate::gateware::signals::{Pixel, Rgb, Settings, Syncs, several};
use crate::panel::Polarity;
use crate::plan::LinkPlan;

#[derive(LogicBlock)]
pub struct Encoder {
    pub clock: Signal<In, Clock>,
    /// Left to right.
    pub pixels: Vec<Signal<In, Pixel>>,
    pub settings: Signal<In, Settings>,
    /// In the order of `LinkPlan::lanes`.
    pub words: Vec<Signal<Out, Bits<7>>>,
    dither: Vec<Dither>,
    taken: Vec<Signal<Local, Pixel>>,
    syncs: Signal<Local, Syncs>,
    sent: Signal<Local, Syncs>,
    pixel: Signal<Local, Pixel>,
    right: Signal<Local, Pixel>,
    held: Vec<DFF<Pixel>>,
    mappers: Vec<Mapper>,
    pulsed: Constant<Syncs>,
    negative: Constant<Syncs>,
    black: Constant<Rgb>,
}

impl Encoder {
    pub fn new(link: &LinkPlan) -> Encoder {
        let having = |test: fn(Polarity) -> bool| -> Constant<Syncs> {
            Constant::new(Syncs {
                hs: test(link.h.polarity),
                vs: test(link.v.polarity),
                de: false,
            })
        };
        Encoder {
            clock: Signal::default(),
            pixels: several(link.format.links),
            settings: Signal::default(),
            words: several(link.format.lanes().len()),
            dither: (0..link.format.links)
                .filter(|_| link.dither)
                .map(|index| Dither::new(link.format.links, index))
                .collect(),
            taken: several(link.format.links),
            syncs: Signal::default(),
            sent: Signal::default(),
            pixel: Signal::default(),
            right: Signal::default(),
            held: several(link.format.links),
            mappers: link
                .format
                .lanes()
                .into_iter()
                .map(|lane| Mapper::new(lane, link.format.data_mirror))
                .collect(),
            pulsed: having(|polarity| polarity != Polarity::HeldLow),
            negative: having(|polarity| polarity == Polarity::Negative),
            black: Constant::new(Rgb::default()),
        }
    }
}

impl Logic for Encoder {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..self.pixels.len() {
            self.taken[i].next = self.pixels[i].val();
        }
        for i in 0..self.dither.len() {
            self.dither[i].clock.next = self.clock.val();
            self.dither[i].pixel.next = self.pixels[i].val();
            self.taken[i].next = self.dither[i].dithered.val();
        }

        // Both links carry the syncs of the left pixel.
        self.syncs.next = self.taken[0].val().syncs;
        self.sent.next.de = self.syncs.val().de;
        self.sent.next.hs = (self.syncs.val().hs & self.pulsed.val().hs) ^ self.negative.val().hs;
        self.sent.next.vs = (self.syncs.val().vs & self.pulsed.val().vs) ^ self.negative.val().vs;
        for i in 0..self.held.len() {
            self.held[i].clock.next = self.clock.val();
            self.pixel.next = self.taken[i].val();
            self.pixel.next.syncs = self.sent.val();
            if !self.syncs.val().de {
                self.pixel.next.colour = self.black.val();
            }
            self.held[i].d.next = self.pixel.val();
            self.right.next = self.held[i].q.val();
        }

        for i in 0..self.mappers.len() {
            self.mappers[i].left.next = self.held[0].q.val();
            self.mappers[i].right.next = self.right.val();
            self.mappers[i].settings.next = self.settings.val();
            self.words[i].next = self.mappers[i].word.val();
        }
    }
}
