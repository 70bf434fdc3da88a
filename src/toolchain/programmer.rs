//! Sends a bitstream to a board with openFPGALoader or iceprog.

use std::path::Path;

use miette::{IntoDiagnostic, Result, WrapErr, bail};

use super::Program;
use crate::board::{Board, Family};

/// Where a bitstream goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Memory {
    /// Lost at power-off, where the board allows that. The iCE40 boards load only from flash.
    Volatile,
    Flash,
}

fn choose(board: &Board, memory: Memory) -> Result<(Program, Vec<&str>)> {
    let is_ice40: bool = board.chip.family == Family::Ice40;
    if let Some(iceprog) = Program::on_path("iceprog").filter(|_| is_ice40) {
        return Ok((iceprog, Vec::new()));
    }
    let Some(loader) = Program::on_path("openFPGALoader") else {
        bail!(
            "no programmer on PATH: install openFPGALoader (Debian: openfpgaloader){}",
            if is_ice40 {
                " or iceprog (Debian: fpga-icestorm)"
            } else {
                ""
            }
        );
    };
    let Some(name) = &board.openfpgaloader else {
        bail!(
            "the board {} does not say what openFPGALoader calls it; add `openfpgaloader` to its file",
            board.name
        );
    };
    if name.starts_with('-') {
        bail!("`{name}` cannot be a board's name in openFPGALoader: it would be read as an option");
    }
    let mut arguments: Vec<&str> = vec!["-b", name];
    arguments.extend((memory == Memory::Flash).then_some("-f"));
    Ok((loader, arguments))
}

/// The programmer keeps the terminal, so that its progress shows.
pub fn program(board: &Board, bitstream: &Path, memory: Memory) -> Result<()> {
    let (programmer, arguments) = choose(board, memory)?;
    let file = std::path::absolute(bitstream).into_diagnostic()?;
    let status = programmer
        .command()
        .args(arguments)
        .arg(file)
        .stdout(std::io::stderr())
        .status();
    let status = status
        .into_diagnostic()
        .wrap_err_with(|| format!("cannot run {}", programmer.name))?;
    if !status.success() {
        bail!(
            "{} failed ({status}); is the board plugged in, and may you use its USB port?",
            programmer.name
        );
    }
    Ok(())
}
