//! From a plan to a folder with a bitstream, its report and its wiring guide.

pub mod core;
mod flow;
mod report;
mod stamp;

use std::path::{Path, PathBuf};

use miette::Result;

pub use flow::{Flow, bitstream_name};
pub use report::{EXPECTED, Record, Report};
pub use stamp::Stamp;

use crate::board::Board;
use crate::folder::Folder;
use crate::gateware::{Pace, SourceFactory, testbench, verilog};
use crate::plan::{Options, PinUse, Plan, probe_pins};
use crate::toolchain::constraints::{self, Clock};
use crate::wiring;

/// What a build leaves besides the files of the flow.
const FILES: [&str; 4] = [report::FILE, report::EXPECTED, "wiring.md", "wiring.svg"];

pub fn build(
    plan: &Plan,
    options: &Options,
    blocks: Option<&SourceFactory>,
    seed: Option<u32>,
    out: &Path,
) -> Result<Report> {
    let folder = Folder::claim(out, &[&FILES[..], &flow::FILES].concat())?;
    testbench::run(plan)?;
    folder.write("top.v", verilog::top(plan, Pace::RealTime, blocks)?)?;
    folder.write("wiring.md", wiring::markdown(plan))?;
    folder.write("wiring.svg", wiring::svg(plan))?;
    let flow = Flow {
        folder: &folder,
        chip: &plan.board.chip,
        pins: &plan.pins,
        pairs: &plan.pairs,
        clocks: constraints::clocks(plan),
        plan: Some(plan),
    };
    flow.run(seed, |outcome| {
        Report::write(plan, options, outcome, &folder)
    })
}

/// Builds the EDID reader, and returns the path of its bitstream.
pub fn build_probe(board: &Board, out: &Path) -> Result<PathBuf> {
    let pins: Vec<PinUse> = probe_pins(board)?;
    let folder = Folder::claim(out, &[&FILES[..], &flow::FILES].concat())?;
    folder.write("top.v", verilog::probe(board, &pins)?)?;
    let clocks: Vec<Clock> = vec![Clock::port("osc", board.oscillator_hz)];
    let flow = Flow {
        folder: &folder,
        chip: &board.chip,
        pins: &pins,
        pairs: &[],
        clocks,
        plan: None,
    };
    flow.run(None, |_| Ok(folder.file(bitstream_name(board.chip.family))))
}
