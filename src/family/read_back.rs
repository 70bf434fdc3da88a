//! The inputs that a family needs in order to check a bitstream and convert it to Verilog.

use miette::Result;

use super::chip::Chip;
use super::link::LinkIo;
use super::pads::Site;
use crate::folder::Folder;
use crate::fpd_link::Mapping;
use crate::toolchain::Program;
use crate::wrapper::Direction;

/// A bitstream, and the description of it that its build folder records.
pub struct ReadBack<'a> {
    pub bitstream: &'a [u8],
    /// The bitstream has the hash that the build recorded.
    pub is_as_recorded: bool,
    pub netlist_sha256: &'a str,
    pub chip: &'a Chip,
    pub panel: &'a str,
    pub mapping: Mapping,
    pub link: LinkIo,
    /// The signal, the direction and the pad of each port.
    pub ports: Vec<(&'a str, Direction, Site)>,
    /// The build corrected the settings of the pads after routing. This is false for a folder that
    /// version 0.1.0 built.
    pub has_corrected_pads: bool,
    pub folder: &'a Folder,
    /// The file in `folder` that takes the tools' messages.
    pub log: &'a str,
}

impl ReadBack<'_> {
    /// Runs a tool in the work folder, and returns what it printed.
    pub fn run(&self, tool: &Program, arguments: &[&str]) -> Result<String> {
        tool.run_for(self.folder, arguments, self.log)
    }
}
