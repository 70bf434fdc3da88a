//! Writes the two files of `lvdsgen core`: the Verilog module and its constraints.

use std::path::{Path, PathBuf};

use miette::Result;

use crate::design;
use crate::family::{PinKind, PinUse};
use crate::folder::Folder;
use crate::link::{LinkPlan, Timebase};
use crate::plan::{self, CorePlan};
use crate::toolchain::nextpnr::Clock;

/// Returns the paths of the Verilog and of the constraints.
pub fn write(spec: &CorePlan, out: &Path) -> Result<[PathBuf; 2]> {
    let names: [String; 2] = ["v", spec.link.chip.family.facts().flow.constraints]
        .map(|kind| format!("{}.{kind}", spec.name));
    let module: String = design::core(spec, Timebase::RealTime)?;
    let constraints: String = constraints_text(spec)?;
    let folder = Folder::claim(out, &[&names[0], &names[1]])?;
    folder.write(&names[0], module)?;
    folder.write(&names[1], constraints)?;
    Ok(names.map(|name| folder.file(&name)))
}

fn constraints_text(spec: &CorePlan) -> Result<String> {
    let link: &LinkPlan = &spec.link;
    // nextpnr derives the serial clock from the PLL, but not a clock that is divided in the fabric.
    let mut clocks: Vec<Clock> = vec![Clock::port("ref_clock", link.oscillator_hz)];
    clocks.extend(link.clocks(link.pll.output_hz()).pop());
    let note: &str = "# These lines expect your top module to use the core's names for its ports, and to have\n\
        # `(* keep *) wire pixel_clock;` on that port.\n";
    let Some(board) = &spec.board else {
        let mut ports: Vec<String> = vec!["ref_clock".to_owned()];
        ports.extend(link.controls().iter().map(ToString::to_string));
        ports.extend(link.pair_signals());
        let pins = ports
            .iter()
            .map(|port| link.chip.family.blank_constraint(port));
        let rule: &str = link.chip.family.facts().pair_rule;
        let head: String = link.chip.family.constraints(&[], &[], &clocks);
        return Ok(format!(
            "{head}{note}# Fill in the balls. A pair takes {rule}.\n{}",
            pins.collect::<String>()
        ));
    };
    let mut pins: Vec<PinUse> = plan::link_pins(board, link, &spec.pairs, &[])?;
    pins[0] = PinUse::new("ref_clock", &board.oscillator, PinKind::LocalInput);
    Ok(link.chip.family.constraints(&pins, &spec.pairs, &clocks) + note)
}
