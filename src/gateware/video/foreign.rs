//! A user's Verilog module as a pixel block. It has no model in Rust; Verilator runs it.

use rust_hdl::prelude::*;

use super::source::{PixelPorts, PixelSource};
use crate::picture::VerilogSource;

#[derive(LogicBlock)]
pub struct Foreign {
    pub pixel: PixelPorts,
    _source: VerilogSource,
}

impl Foreign {
    pub fn new(source: &VerilogSource) -> Foreign {
        Foreign {
            pixel: PixelPorts::default(),
            _source: source.clone(),
        }
    }
}

impl PixelSource for Foreign {
    fn latency(&self) -> usize {
        self._source.latency
    }

    fn ports(&mut self) -> &mut PixelPorts {
        &mut self.pixel
    }
}

impl Logic for Foreign {
    fn update(&mut self) {}

    fn connect(&mut self) {
        self.pixel.link_connect_source();
    }

    fn hdl(&self) -> Verilog {
        let ports: Vec<String> = self
            ._source
            .ports
            .iter()
            .map(|(theirs, ours)| format!(".{theirs}(pixel${ours})"))
            .collect();
        // The module's text is added once to the whole file; `cores` would repeat it for each link.
        Verilog::Wrapper(Wrapper {
            code: format!("{} user({});", self._source.module, ports.join(", ")),
            cores: String::new(),
        })
    }
}
