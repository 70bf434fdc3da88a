//! Judges what will be flashed.

mod ecp5;
mod ice40;

use std::fs;
use std::path::{Path, PathBuf};

use lvdsgen_sim::{Picture, Verdict};
use miette::{IntoDiagnostic, Result, bail};

use crate::board::Family;
use crate::build::{EXPECTED, Record, bitstream_name};
use crate::folder::{self, Folder};
use crate::gateware::Pace;
use crate::picture::Bitmap;
use crate::plan::Plan;
use crate::simulate;
use crate::toolchain::Program;

/// Of the files that a verification leaves, so that those of `sim` stay.
pub const PREFIX: &str = "verify-";
const LOG: &str = "verify-unpack.log";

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

/// A scratch folder for the tools, whose messages go to a log that stays.
struct Scratch {
    folder: tempfile::TempDir,
    log: PathBuf,
}

impl Scratch {
    fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> Result<()> {
        fs::write(self.folder.path().join(name), contents).into_diagnostic()
    }

    fn read(&self, name: &str) -> Result<String> {
        folder::read_text(&self.folder.path().join(name))
    }

    fn run(&self, tool: &Program, arguments: &[&str]) -> Result<String> {
        tool.run(self.folder.path(), arguments, &self.log)
    }
}

pub fn run(record: &Record, plan: &Plan, dir: &Path) -> Result<Verdict> {
    let bitstream: Vec<u8> = folder::read(&dir.join(bitstream_name(plan.link.family)))?;
    let design: String = {
        // The results of an earlier verification must not outlive one that fails early.
        let results: [String; 5] = simulate::file_names(PREFIX);
        let folder = Folder::claim(
            dir,
            &results
                .iter()
                .map(String::as_str)
                .chain([LOG])
                .collect::<Vec<&str>>(),
        )?;
        let scratch = Scratch {
            folder: tempfile::tempdir().into_diagnostic()?,
            log: std::path::absolute(folder.file(LOG)).into_diagnostic()?,
        };
        match plan.link.family {
            Family::Ice40 => ice40::decompile(plan, &bitstream, &scratch)?,
            Family::Ecp5 => ecp5::check_and_convert(record, plan, &bitstream, dir, &scratch)?,
        }
    };
    let stored: Option<Bitmap> = record
        .has_image
        .then(|| Bitmap::read(&dir.join(EXPECTED)))
        .transpose()?;
    let shown: Option<Picture> = stored
        .map(simulate::picture)
        .or_else(|| simulate::expected(plan));
    if shown.as_ref().is_some_and(|picture| {
        (picture.width, picture.height) != (plan.link.h.active, plan.link.v.active)
    }) {
        bail!("{EXPECTED} is not the picture that this build left; build again");
    }
    let verdict: Verdict = simulate::judge(plan, &design, Pace::RealTime, shown, dir, PREFIX)?;
    // Last, since any fault above names the cause better. Full colours look alike in both 8-bit
    // mappings, and a user's picture is not compared, so the pins cannot show every difference.
    if verdict.passed() && !record.is_of(&bitstream) {
        bail!(
            "the virtual panel found no fault, but the bitstream is not the one that this folder's report describes: its seed \
             differs, or a mapping, panel or option that this picture cannot show; build again"
        );
    }
    Ok(verdict)
}
