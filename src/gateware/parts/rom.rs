//! A block RAM with fixed contents, read in one clock.
//!
//! rust-hdl's own ROM is as deep as a power of two and as wide as a type, both fixed at compile
//! time, and a picture's size is known only when the design is planned.

use rust_hdl::prelude::*;

#[derive(LogicBlock, Default)]
pub struct Rom {
    pub clock: Signal<In, Clock>,
    /// Past the contents, `data` is undefined.
    pub address: Signal<In, Bits<24>>,
    pub data: Signal<Out, Bits<24>>,
    _cells: Vec<u32>,
    _bits: u32,
}

impl Rom {
    pub fn new(cells: &[u32], bits: u32) -> Rom {
        let mut cells: Vec<u32> = cells.to_vec();
        cells.resize(cells.len().max(2), 0);
        Rom {
            _cells: cells,
            _bits: bits,
            ..Rom::default()
        }
    }
}

impl Logic for Rom {
    fn update(&mut self) {
        if self.clock.pos_edge() {
            self.data.next = self
                ._cells
                .get(self.address.val().index())
                .copied()
                .unwrap_or(0)
                .to_bits();
        }
    }

    fn connect(&mut self) {
        self.data.connect();
    }

    fn hdl(&self) -> Verilog {
        let (bits, depth) = (self._bits, self._cells.len());
        // One statement for each cell: yosys takes quadratic time over one long `initial` block.
        let contents: String = self
            ._cells
            .iter()
            .enumerate()
            .map(|(index, cell)| format!("initial cells[{index}] = {bits}'h{cell:x};\n"))
            .collect();
        Verilog::Custom(format!(
            "reg [{}:0] cells [0:{}];\n{contents}always @(posedge clock) data <= cells[address[{}:0]];\n",
            bits - 1,
            depth - 1,
            clog2(depth) - 1
        ))
    }
}
