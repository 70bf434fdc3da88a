//! The video stream, which is the interface between every source and the rest of a design.
//!
//! One beat holds one pixel for each link. It is transferred in a clock in which `valid` and `ready`
//! are both high, as in AXI4-Stream. A stream with display timing also has `hs` and `vs`; its `valid`
//! is then the data enable, and its sink is always ready. The transmitter takes a stream with display timing.

use rust_hdl::prelude::*;

use super::parameter::several;
use super::signals::Rgb;

pub type VideoOut = Video<Out, In>;
pub type VideoIn = Video<In, Out>;

#[derive(Default)]
pub struct Video<Forward: Direction, Backward: Direction> {
    /// One pixel for each link, from the leftmost. Domain: the pixel clock. Valid: while `valid` is high.
    pub pixels: Vec<Signal<Forward, Rgb>>,
    /// High while the source offers a beat. Domain: the pixel clock. Valid: always.
    pub valid: Signal<Forward, Bit>,
    /// High while the sink accepts a beat. It may depend on `valid` and `first` in the same clock.
    /// Domain: the pixel clock. Valid: always.
    pub ready: Signal<Backward, Bit>,
    /// High with the first beat of a frame. Domain: the pixel clock. Valid: while `valid` is high.
    pub first: Signal<Forward, Bit>,
    /// The horizontal sync, active high.
    /// Domain: the pixel clock. Valid: always, in a stream with display timing.
    pub hs: Signal<Forward, Bit>,
    /// The vertical sync, active high.
    /// Domain: the pixel clock. Valid: always, in a stream with display timing.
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
