//! Synthesis, place and route, sign-off and packing. The bitstream gets its name last of all.

use std::fs;

use miette::{IntoDiagnostic, Result, bail, miette};
use serde::Serialize;

use super::Stamp;
use crate::board::{Chip, Family, Pair};
use crate::folder::{self, Folder};
use crate::gateware::ecp5_register_beside;
use crate::lane::Lane;
use crate::plan::{PinUse, Plan};
use crate::progress::Step;
use crate::toolchain::constraints::{self, Clock};
use crate::toolchain::handover::{self, PathResult};
use crate::toolchain::netlist::Netlist;
use crate::toolchain::nextpnr::{self, ClockResult, Routed};
use crate::toolchain::{Package, Program};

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

    /// Builds the folder's `top.v`. The bitstream appears only if `finish` succeeds too.
    pub fn run<T>(
        &self,
        seed: Option<u32>,
        finish: impl FnOnce(Outcome) -> Result<T>,
    ) -> Result<T> {
        let result: Result<T> = self.make(seed).and_then(finish).and_then(|value| {
            fs::rename(
                self.folder.file(PACKED),
                self.folder.file(bitstream_name(self.chip.family)),
            )
            .into_diagnostic()?;
            Ok(value)
        });
        if result.is_err() {
            // The routed design is a bitstream in all but its packing. Neither may exist yet.
            for name in [self.routed()[1], PACKED] {
                let _ = fs::remove_file(self.folder.file(name));
            }
        }
        result
    }

    fn make(&self, seed: Option<u32>) -> Result<Outcome> {
        let family: Family = self.chip.family;
        let text: String = constraints::text(family, self.pins, self.pairs, &self.clocks);
        self.folder
            .write(&format!("top.{}", constraints::extension(family)), text)?;
        let (yosys, tools) = (
            Package::Yosys.program()?,
            Package::nextpnr(family).programs()?,
        );
        let netlist: Netlist = self.synthesize(&yosys)?;

        let mut failure: miette::Report = miette!("no seed was tried");
        for seed in seed.map_or(SEEDS.to_vec(), |seed| vec![seed]) {
            let routed: Routed = self.route(&tools[0], seed)?;
            let clocks: Vec<ClockResult> = routed.speeds(&self.clocks, &netlist)?;
            let paths: Vec<PathResult> = match self.plan {
                Some(plan) => {
                    handover::check(plan, &folder::read_text(&self.folder.file("top.sdf"))?)?
                }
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
            return Ok(Outcome {
                seed,
                clocks,
                paths,
                cells,
                bitstream: self.pack(&tools[1])?,
            });
        }
        Err(failure)
    }

    fn synthesize(&self, yosys: &Program) -> Result<Netlist> {
        let _step = Step::new("Synthesizing");
        let family: String = self.chip.family.to_string().to_lowercase();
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
        self.folder.write(
            "top.ys",
            format!(
                "read_verilog -sv top.v\nsynth_{family} -top top\n{places}write_json top.json\n"
            ),
        )?;
        yosys.run(&self.folder.path, &["top.ys"], "yosys.log")?;
        Netlist::parse(&self.made_by(yosys, "top.json", "yosys.log")?)
    }

    fn route(&self, nextpnr: &Program, seed: u32) -> Result<Routed> {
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
        let log: String = nextpnr.run(&self.folder.path, &arguments, "nextpnr.log")?;
        if let Some(line) = nextpnr::edge_clock_in_fabric(&log) {
            bail!(
                "the edge clock was routed through the fabric, where its skew is unknown: {line}\nthe log is {}",
                self.folder.file("nextpnr.log").display()
            );
        }
        Routed::parse(&String::from_utf8_lossy(&self.made_by(
            nextpnr,
            "timing.json",
            "nextpnr.log",
        )?))
    }

    fn pack(&self, packer: &Program) -> Result<Vec<u8>> {
        let _step = Step::new("Packing");
        let mut arguments: Vec<String> = vec![self.routed()[1].to_owned(), PACKED.to_owned()];
        if let Some(plan) = self.plan.filter(|_| self.chip.family == Family::Ecp5) {
            arguments.extend(["--usercode".to_owned(), Stamp::of(plan).0.to_string()]);
        }
        packer.run(&self.folder.path, &arguments, "pack.log")?;
        self.made_by(packer, PACKED, "pack.log")
    }

    /// A tool's output, which must be there and not empty.
    fn made_by(&self, tool: &Program, name: &str, log: &str) -> Result<Vec<u8>> {
        let contents: Option<Vec<u8>> = fs::read(self.folder.file(name))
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
