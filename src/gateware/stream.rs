//! The video stream, in which every source meets the rest of a design.
//!
//! One beat holds one pixel for each link. It is transferred in a clock with `valid` and `ready`
//! both high, as in AXI4-Stream. A stream with display timing also has `hs` and `vs`; its `valid` is
//! then the data enable, and its sink is always ready. The transmitter takes that kind.

use rust_hdl::prelude::*;

use super::parameter::several;
use super::signals::Rgb;

pub type VideoOut = Video<Out, In>;
pub type VideoIn = Video<In, Out>;

#[derive(Default)]
pub struct Video<Forward: Direction, Backward: Direction> {
    pub pixels: Vec<Signal<Forward, Rgb>>,
    pub valid: Signal<Forward, Bit>,
    pub ready: Signal<Backward, Bit>,
    pub first: Signal<Forward, Bit>,
    pub hs: Signal<Forward, Bit>,
    pub vs: Signal<Forward, Bit>,
}

impl<F: Direction + Default, B: Direction + Default> Video<F, B> {
    pub fn new(links: usize) -> Self {
        Video {
            pixels: several(links),
            ..Video::default()
        }
    }
}

impl<F: Direction, B: Direction> Logic for Video<F, B> {
    fn update(&mut self) {}
}

/// rust-hdl cannot derive an interface that holds a `Vec`.
impl<F: Direction, B: Direction> Block for Video<F, B> {
    fn connect_all(&mut self) {}

    fn update_all(&mut self) {
        self.pixels.update_all();
        self.ready.update_all();
        for flag in [&mut self.valid, &mut self.first, &mut self.hs, &mut self.vs] {
            flag.update_all();
        }
    }

    fn has_changed(&self) -> bool {
        let flags = [&self.valid, &self.first, &self.hs, &self.vs];
        self.pixels.has_changed()
            || self.ready.has_changed()
            || flags.into_iter().any(Block::has_changed)
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        probe.visit_start_namespace(name, self);
        self.pixels.accept("pixels", probe);
        self.valid.accept("valid", probe);
        self.ready.accept("ready", probe);
        self.first.accept("first", probe);
        self.hs.accept("hs", probe);
        self.vs.accept("vs", probe);
        probe.visit_end_namespace(name, self);
    }
}
