//! Synthesis, place and route, sign-off and packing. The bitstream gets its name last of all.

use std::fs;

use miette::{Result, WrapErr, bail, miette};
use serde::Serialize;

use super::Stamp;
use crate::board::{Chip, Family, Pair};
use crate::folder::Folder;
use crate::gateware::ecp5_register_beside;
use crate::lane::Lane;
use crate::plan::{PinUse, Plan, Serializer};
use crate::progress::Step;
use crate::toolchain::constraints::{self, Clock};
use crate::toolchain::handover::{self, PathResult};
use crate::toolchain::netlist::Netlist;
use crate::toolchain::nextpnr::{ClockResult, Routed};
use crate::toolchain::{Package, Program, ecp5_config};

/// Those of both families, so that a folder never holds the other's stale bitstream.
pub const FILES: [&str; 15] = [
    "top.bin",
    "top.bit",
    "top.asc",
    "top.config",
    PACKED,
    "top.v",
    "top.pcf",
    "top.lpf",
    "top.ys",
    "top.json",
    "top.sdf",
    "timing.json",
    "yosys.log",
    "nextpnr.log",
    "pack.log",
];
const PACKED: &str = "top.partial";
/// Our own logic closes timing on the first. The others are for a user's logic near its limit.
const SEEDS: [u32; 3] = [1, 2, 3];

/// yosys 0.71 reorders a block RAM's contents with XORs, so the undefined bits of a partly used RAM
/// destroy defined ones. This is `synth_ice40` with those bits set to zero before that step.
const ICE40_SYNTHESIS: &str = "synth_ice40 -top top -run :map_ram\n\
    memory_libmap -lib +/ice40/brams.txt\n\
    setundef -zero -params t:$__ICE40_RAM4K_\n\
    synth_ice40 -top top -run map_ram:";

pub struct Flow<'a> {
    pub folder: &'a Folder,
    pub chip: &'a Chip,
    pub pins: &'a [PinUse],
    pub pairs: &'a [(Lane, Pair)],
    pub clocks: Vec<Clock>,
    /// For the checks that only a design with a link has.
    pub plan: Option<&'a Plan>,
}

pub struct Outcome {
    pub seed: u32,
    pub clocks: Vec<ClockResult>,
    pub paths: Vec<PathResult>,
    pub cells: Cells,
    pub netlist: Vec<u8>,
    pub bitstream: Vec<u8>,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub struct Cells {
    pub logic: u32,
    pub flip_flops: u32,
    pub block_rams: u32,
}

pub fn bitstream_name(family: Family) -> &'static str {
    match family {
        Family::Ice40 => "top.bin",
        Family::Ecp5 => "top.bit",
    }
}

impl Flow<'_> {
    /// nextpnr's flag for its output, and that file's name.
    fn routed(&self) -> [&'static str; 2] {
        match self.chip.family {
            Family::Ice40 => ["--asc", "top.asc"],
            Family::Ecp5 => ["--textcfg", "top.config"],
        }
    }

    /// Builds the folder's `top.v`. The bitstream appears only if `finish` succeeds too, and so does
    /// the routed design, which is a bitstream in all but its packing.
    pub fn run<T>(
        &self,
        seed: Option<u32>,
        finish: impl FnOnce(&Outcome) -> Result<T>,
    ) -> Result<T> {
        let (outcome, routed) = self.make(seed)?;
        let value: T = finish(&outcome)?;
        self.folder.write(self.routed()[1], routed)?;
        self.folder
            .write(bitstream_name(self.chip.family), outcome.bitstream)?;
        Ok(value)
    }

    fn make(&self, seed: Option<u32>) -> Result<(Outcome, String)> {
        let family: Family = self.chip.family;
        let text: String = constraints::text(family, self.pins, self.pairs, &self.clocks);
        self.folder
            .write_input(&format!("top.{}", constraints::extension(family)), &text)?;
        let (yosys, tools) = (
            Package::Yosys.program()?,
            Package::nextpnr(family).programs()?,
        );
        let json: Vec<u8> = self.synthesize(&yosys)?;
        let netlist: Netlist = Netlist::parse(&json)?;

        let mut failure: miette::Report = miette!("no seed was tried");
        for seed in seed.map_or(SEEDS.to_vec(), |seed| vec![seed]) {
            let design: String = self.route(&tools[0], seed)?;
            let [timing, sdf] = ["timing.json", "top.sdf"].map(|name| -> Result<String> {
                let contents: Vec<u8> = self.made_by(&tools[0], name, "nextpnr.log")?;
                self.folder.write(name, &contents)?;
                Ok(String::from_utf8_lossy(&contents).into_owned())
            });
            let routed: Routed = Routed::parse(&timing?)?;
            let clocks: Vec<ClockResult> = routed.speeds(&self.clocks, &netlist)?;
            let paths: Vec<PathResult> = match self.plan {
                Some(plan) => handover::check(plan, &sdf?)?,
                None => Vec::new(),
            };
            if let Some(miss) = first_miss(&clocks, &paths) {
                failure = miette!(
                    help = "lower the clock with --clock-mhz, shorten your own logic, or try another --seed",
                    "timing is not met with seed {seed}: {miss}\nthe log is {}",
                    self.folder.file("nextpnr.log").display()
                );
                continue;
            }
            let cells = Cells {
                logic: routed.used(&["ICESTORM_LC", "TRELLIS_COMB"]),
                flip_flops: netlist.flip_flops(),
                block_rams: routed.used(&["ICESTORM_RAM", "DP16KD"]),
            };
            let outcome = Outcome {
                seed,
                clocks,
                paths,
                cells,
                netlist: json,
                bitstream: self.pack(&tools[1], &design)?,
            };
            return Ok((outcome, design));
        }
        Err(failure)
    }

    fn synthesize(&self, yosys: &Program) -> Result<Vec<u8>> {
        let _step = Step::new("Synthesizing");
        let synthesis: &str = match self.chip.family {
            Family::Ice40 => ICE40_SYNTHESIS,
            Family::Ecp5 => "synth_ecp5 -top top",
        };
        // Left to itself, nextpnr puts a parallel input's registers far from their pads on an ECP5.
        let inputs = self.pins.iter().filter(|used| {
            self.chip.family == Family::Ecp5
                && used.signal.starts_with("dpi_")
                && used.signal != "dpi_clk"
        });
        let places: String = inputs
            .map(|used| {
                format!(
                    "setattr -set BEL \"{}\" i:{} %a %co1 t:TRELLIS_FF %i\n",
                    ecp5_register_beside(used.pin.site),
                    used.signal
                )
            })
            .collect();
        self.folder.write_input(
            "top.ys",
            &format!("read_verilog -sv top.v\n{synthesis}\n{places}write_json top.json\n"),
        )?;
        yosys.run_for(self.folder, &["top.ys"], "yosys.log")?;
        let netlist: Vec<u8> = self.made_by(yosys, "top.json", "yosys.log")?;
        self.folder.write("top.json", &netlist)?;
        Ok(netlist)
    }

    /// Returns the text of the routed design.
    fn route(&self, nextpnr: &Program, seed: u32) -> Result<String> {
        let _step = Step::new(&format!("Placing and routing, seed {seed}"));
        let kind: &str = constraints::extension(self.chip.family);
        // nextpnr is told to go on after a miss, which `first_miss` then judges with the other paths.
        let ours: String = format!(
            "--json top.json --{kind} top.{kind} --report timing.json --sdf top.sdf --timing-allow-fail --seed {seed}"
        );
        let arguments: Vec<&str> = self
            .chip
            .nextpnr_args
            .iter()
            .map(String::as_str)
            .chain(ours.split(' '))
            .chain(self.routed())
            .collect();
        nextpnr.run_for(self.folder, &arguments, "nextpnr.log")?;
        let design: Vec<u8> = self.made_by(nextpnr, self.routed()[1], "nextpnr.log")?;
        let design: String = String::from_utf8_lossy(&design).into_owned();
        if self.chip.family != Family::Ecp5 {
            return Ok(design);
        }
        if self
            .plan
            .is_some_and(|plan| plan.link.serializer == Serializer::Gearbox)
        {
            ecp5_config::check_edge_clock(&design).wrap_err_with(|| {
                format!(
                    "the routed design is refused; nextpnr's log is {}",
                    self.folder.file("nextpnr.log").display()
                )
            })?;
        }
        let design: String = ecp5_config::correct_pads(&design, self.pairs);
        if let Some(fault) = ecp5_config::uncorrected_pads(&design, self.pairs).first() {
            bail!("nextpnr set the pads in a way that lvdsgen cannot correct: {fault}");
        }
        Ok(design)
    }

    fn pack(&self, packer: &Program, design: &str) -> Result<Vec<u8>> {
        let _step = Step::new("Packing");
        self.folder.stage(self.routed()[1], design)?;
        let mut arguments: Vec<String> = vec![self.routed()[1].to_owned(), PACKED.to_owned()];
        if let Some(plan) = self.plan.filter(|_| self.chip.family == Family::Ecp5) {
            arguments.extend([
                "--usercode".to_owned(),
                Stamp::new(&plan.panel.name, plan.link.mapping)
                    .0
                    .to_string(),
            ]);
        }
        packer.run_for(self.folder, &arguments, "pack.log")?;
        self.made_by(packer, PACKED, "pack.log")
    }

    /// A tool's output, which must be there and not empty.
    fn made_by(&self, tool: &Program, name: &str, log: &str) -> Result<Vec<u8>> {
        let contents: Option<Vec<u8>> = fs::read(self.folder.work().join(name))
            .ok()
            .filter(|bytes| !bytes.is_empty());
        contents.ok_or_else(|| {
            miette!(
                "{} reported success but wrote no {name}\nits log is {}",
                tool.name,
                self.folder.file(log).display()
            )
        })
    }
}

fn first_miss(clocks: &[ClockResult], paths: &[PathResult]) -> Option<String> {
    let slow = clocks
        .iter()
        .filter(|clock| clock.achieved_mhz < clock.required_mhz)
        .map(|clock| {
            format!(
                "{} reaches {:.2} MHz and must reach {:.2} MHz",
                clock.name, clock.achieved_mhz, clock.required_mhz
            )
        });
    let late = paths
        .iter()
        .filter(|path| path.slack_ns < 0.0)
        .map(|path| format!("{} misses by {:.2} ns", path.name, -path.slack_ns));
    slow.chain(late).next()
}
