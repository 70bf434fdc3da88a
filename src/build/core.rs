//! A core's two files: its Verilog, and the constraints that it needs.

use std::path::{Path, PathBuf};

use miette::{Result, bail};

use crate::board::Board;
use crate::electrical::Electrical;
use crate::family::{Chip, Pair, PinKind, PinUse};
use crate::findings::Findings;
use crate::folder::Folder;
use crate::fpd_link::Lane;
use crate::gateware::{CoreInput, CoreSpec, Pace, verilog};
use crate::panel::Panel;
use crate::plan::{self, LinkOptions, LinkPlan, Reference};
use crate::toolchain::nextpnr::Clock;

/// Reserved words of Verilog and SystemVerilog that someone might take for a module's name.
const RESERVED: &str = "always and assign begin bind bit buf byte case cell checker class config const context cover default design \
    disable do edge else end endmodule enum event export final for force function generate global if import include initial inout \
    input instance int integer interface library local logic module nand new nor not null or output package parameter primitive \
    program property pure real ref reg release repeat return sequence signed small static string struct super table task this time \
    tri type union use var void wait while wire with within xor";

pub enum Target {
    Chip { chip: Chip, reference_hz: f64 },
    Board(Box<Board>),
}

fn check_name(name: &str) -> Result<()> {
    let is_word: bool = name
        .chars()
        .all(|character| character.is_ascii_alphanumeric() || character == '_');
    if !is_word || !name.starts_with(|first: char| first.is_ascii_alphabetic()) || name.len() > 48 {
        bail!(
            "{name:?} cannot be a module's name: use a letter, then up to 47 letters, digits and underscores"
        );
    }
    if RESERVED.split_whitespace().any(|word| word == name) {
        bail!("`{name}` is a reserved word of Verilog; choose another --name");
    }
    Ok(())
}

/// The core, and the warnings of its plan.
pub fn plan(
    panel: &Panel,
    target: Target,
    name: &str,
    input: CoreInput,
    options: &LinkOptions,
) -> Result<(CoreSpec, Vec<String>)> {
    check_name(name)?;
    let (chip, reference_hz): (&Chip, f64) = match &target {
        Target::Chip { chip, reference_hz } => (chip, *reference_hz),
        Target::Board(board) => (&board.chip, board.oscillator_hz),
    };
    let mut findings = Findings::new(options.allow_out_of_spec);
    let link = LinkPlan::new(
        panel,
        chip,
        reference_hz,
        Reference::Oscillator,
        options,
        &mut findings,
    )?;
    let board: Option<(Board, Vec<(Lane, Pair)>)> = match target {
        Target::Chip { .. } => None,
        Target::Board(board) => {
            let pairs: Vec<(Lane, Pair)> =
                board.pairs_for(link.format.links, link.format.mapping.data_lanes())?;
            Electrical::new(panel, &link, &pairs, &mut findings)?;
            for control in link.controls() {
                if board
                    .controls
                    .get(&control)
                    .is_some_and(|line| line.tri_state)
                {
                    findings.warn(format!(
                        "the board's file wants {control} tri-stated while the panel is off, and a core always drives it; read the board's notes"
                    ));
                }
            }
            Some((*board, pairs))
        }
    };
    Ok((
        CoreSpec {
            name: name.to_owned(),
            link,
            input,
            board,
        },
        findings.warnings,
    ))
}

/// Returns the paths of the Verilog and of the constraints.
pub fn write(spec: &CoreSpec, out: &Path) -> Result<[PathBuf; 2]> {
    let names: [String; 2] = ["v", spec.link.chip.family.facts().flow.constraints]
        .map(|kind| format!("{}.{kind}", spec.name));
    let (module, constraints) = (
        verilog::core(spec, Pace::RealTime)?,
        constraints_text(spec)?,
    );
    let folder = Folder::claim(out, &[&names[0], &names[1]])?;
    folder.write(&names[0], module)?;
    folder.write(&names[1], constraints)?;
    Ok(names.map(|name| folder.file(&name)))
}

fn constraints_text(spec: &CoreSpec) -> Result<String> {
    let link: &LinkPlan = &spec.link;
    // nextpnr works the serial clock out from the PLL, but cannot see through a divider in the fabric.
    let mut clocks: Vec<Clock> = vec![Clock::port("ref_clock", link.oscillator_hz)];
    clocks.extend(super::clocks::link_clocks(link, link.pll.output_hz()).pop());
    let note: &str = "# These lines expect your top module to use the core's names for its ports, and to have\n\
        # `(* keep *) wire pixel_clock;` on that port.\n";
    let Some((board, pairs)) = &spec.board else {
        let controls = link
            .controls()
            .into_iter()
            .map(|control| control.to_string());
        let pins = ["ref_clock".to_owned()]
            .into_iter()
            .chain(controls)
            .chain(link.pair_signals())
            .map(|port| link.chip.family.blank_constraint(&port));
        let rule: &str = link.chip.family.facts().pair_rule;
        let head: String = link.chip.family.constraints(&[], &[], &clocks);
        return Ok(format!(
            "{head}{note}# Fill in the balls. A pair takes {rule}.\n{}",
            pins.collect::<String>()
        ));
    };
    let mut pins: Vec<PinUse> = plan::panel_pins(board, link, pairs, false, None)?;
    pins.retain(|used| used.signal != "button");
    pins[0] = PinUse::new("ref_clock", &board.oscillator, PinKind::LocalInput);
    Ok(link.chip.family.constraints(&pins, pairs, &clocks) + note)
}
