//! Judges what will be flashed.

mod ecp5;
mod ice40;

use std::path::Path;

use lvdsgen_sim::Verdict;
use miette::{Result, miette};

use crate::board::{Family, Pin};
use crate::build::{self, Record, VERIFY_LOG, VERIFY_PREFIX, bitstream_name};
use crate::folder::{self, Folder, sha256};
use crate::simulate::{self, Subject};
use crate::toolchain::Program;

pub fn method(family: Family) -> &'static str {
    match family {
        Family::Ice40 => {
            "Method: top.bin itself is decompiled and simulated in real time, with the clock that its PLL bits give."
        }
        Family::Ecp5 => {
            "Method: the synthesized netlist is simulated in real time, and the PLL, gearbox and pad settings are checked in the \
             unpacked top.bit. The logic in top.bit is not decompiled."
        }
    }
}

/// Runs a tool in the work folder, and returns what it printed.
fn run_tool(folder: &Folder, tool: &Program, arguments: &[&str]) -> Result<String> {
    tool.run_for(folder, arguments, VERIFY_LOG)
}

/// The pin that the board's file has on a ball of the recorded plan.
fn pin_at<'a>(subject: &'a Subject, ball: &str) -> Result<&'a Pin> {
    let missing = || {
        miette!(
            "report.json is damaged: its plan uses the ball {ball:?}, and its board does not; build again"
        )
    };
    subject.board.pin_at(ball).ok_or_else(missing)
}

pub fn run(record: &Record, mut subject: Subject, dir: &Path) -> Result<Verdict> {
    // The results of an earlier verification must not outlive one that fails early.
    let folder = Folder::claim(
        dir,
        &build::verify_files()
            .iter()
            .map(String::as_str)
            .collect::<Vec<&str>>(),
    )?;
    let name: &str = bitstream_name(subject.board.chip.family);
    let bitstream: Vec<u8> = folder::read(&dir.join(name))?;
    subject.image = record.image(&subject.panel, dir)?;
    let design: String = match subject.board.chip.family {
        Family::Ice40 => ice40::decompile(&subject, &bitstream, &folder)?,
        Family::Ecp5 => ecp5::check_and_convert(record, &subject, &bitstream, &folder)?,
    };
    let mut verdict: Verdict = simulate::judge(&subject, &design, &folder, VERIFY_PREFIX)?;
    // Last, since any fault above names the cause better. Full colours look alike in both 8-bit
    // mappings, and a user's picture is not compared, so the pins cannot show every difference.
    if verdict.passed() && !record.is_of(&bitstream) {
        verdict.faults.push(
            "the pins show no fault, but the bitstream is not the one that this folder's report describes: its seed \
             differs, or a mapping, panel or option that this picture cannot show; build again"
                .to_owned(),
        );
    }
    let what: String = format!("{name} with the SHA-256 {}", sha256(&bitstream));
    folder.write(
        &format!("{VERIFY_PREFIX}{}", simulate::VERDICT),
        simulate::verdict_text(&subject, &what, &verdict),
    )?;
    Ok(verdict)
}
