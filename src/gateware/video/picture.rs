//! The raster and everything drawn on it: a pixel for each link, with its syncs, every clock.
//!
//! The user's content and the test patterns take different numbers of clocks, so the quicker one
//! is asked later.

use rust_hdl::prelude::*;

use super::foreign::Foreign;
use super::image::Image;
use super::patterns::Patterns;
use super::raster::Raster;
use super::source::{PixelSource, Socket, SourceFactory};
use crate::gateware::parts::Delay;
use crate::gateware::signals::{Pixel, Position, Rgb, Syncs, constant, several};
use crate::plan::{Content, Plan};

#[derive(LogicBlock)]
pub struct Picture {
    pub clock: Signal<In, Clock>,
    pub run: Signal<In, Bit>,
    /// A `Pattern`, or 0 for the content.
    pub select: Signal<In, Bits<4>>,
    pub left: Signal<Out, Pixel>,
    /// The same as `left` on one link.
    pub right: Signal<Out, Pixel>,
    colours: Vec<Signal<Local, Rgb>>,
    raster: Raster,
    syncs: Delay<Syncs>,
    for_patterns: Delay<Position>,
    for_content: Delay<Position>,
    patterns: Vec<Patterns>,
    content: Vec<Socket>,
    link: Vec<Constant<Bits<13>>>,
    drawn: Signal<Local, Rgb>,
}

impl Picture {
    /// `blocks` supplies the content when the plan says that it is a rust-hdl block.
    pub fn new(plan: &Plan, blocks: Option<&SourceFactory>) -> Picture {
        let links: usize = plan.link.format.links;
        let block = |link: usize| -> Option<Box<dyn PixelSource>> {
            match plan.content.as_ref()? {
                Content::Image(image) => Some(Box::new(Image::new(image, links, link))),
                Content::Verilog(source) => Some(Box::new(Foreign::new(source))),
                Content::Block => blocks.map(|make| make()),
            }
        };
        let content: Vec<Box<dyn PixelSource>> = (0..links).filter_map(block).collect();
        let has_patterns: bool = plan.pattern.is_some() || plan.has_uart;
        let content_latency: usize = content.first().map_or(0, |block| block.latency());
        let pattern_latency: usize = if has_patterns { Patterns::LATENCY } else { 0 };
        let latency: usize = content_latency.max(pattern_latency);
        Picture {
            clock: Signal::default(),
            run: Signal::default(),
            select: Signal::default(),
            left: Signal::default(),
            right: Signal::default(),
            colours: several(links),
            raster: Raster::new(&plan.link),
            syncs: Delay::new(latency),
            for_patterns: Delay::new(latency - pattern_latency),
            for_content: Delay::new(latency - content_latency),
            patterns: (0..links)
                .filter(|_| has_patterns)
                .map(|link| Patterns::new(&plan.link, link))
                .collect(),
            content: content.into_iter().map(Socket::new).collect(),
            link: (0..links as u32).map(constant).collect(),
            drawn: Signal::default(),
        }
    }
}

impl Logic for Picture {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, raster, syncs, for_patterns, for_content);
        self.raster.run.next = self.run.val();
        self.syncs.d.next = self.raster.syncs.val();
        self.for_patterns.d.next = self.raster.position.val();
        self.for_content.d.next = self.raster.position.val();
        self.drawn.next.red = 0.into();
        self.drawn.next.green = 0.into();
        self.drawn.next.blue = 0.into();
        for i in 0..self.colours.len() {
            self.colours[i].next = self.drawn.val();
        }
        for i in 0..self.patterns.len() {
            self.patterns[i].clock.next = self.clock.val();
            self.patterns[i].position.next = self.for_patterns.q.val();
            self.patterns[i].select.next = self.select.val();
            self.colours[i].next = self.patterns[i].colour.val();
        }
        for i in 0..self.content.len() {
            self.content[i].pixel.clock.next = self.clock.val();
            self.content[i].pixel.x.next = self.for_content.q.val().x | self.link[i].val();
            self.content[i].pixel.y.next = self.for_content.q.val().y;
            self.content[i].pixel.de.next = self.for_content.q.val().de;
            self.content[i].pixel.line_start.next = self.for_content.q.val().line_start;
            self.content[i].pixel.frame_start.next = self.for_content.q.val().frame_start;
            self.drawn.next.red = self.content[i].pixel.red.val();
            self.drawn.next.green = self.content[i].pixel.green.val();
            self.drawn.next.blue = self.content[i].pixel.blue.val();
            if self.select.val() == 0 {
                self.colours[i].next = self.drawn.val();
            }
        }
        self.left.next.syncs = self.syncs.q.val();
        self.right.next.syncs = self.syncs.q.val();
        self.left.next.colour = self.colours[0].val();
        for i in 0..self.colours.len() {
            self.right.next.colour = self.colours[i].val();
        }
    }
}
