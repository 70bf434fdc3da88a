//! Synthesis, place and route, timing sign-off and packing. The bitstream is written last.

use std::fs;

use miette::{Result, WrapErr, bail, miette};
use serde::Serialize;

use super::timing;
use crate::family::{self, Chip, FlowFacts, PinUse};
use crate::folder::Folder;
use crate::plan::Plan;
use crate::progress::Step;
use crate::toolchain::netlist::Netlist;
use crate::toolchain::nextpnr::{Clock, ClockResult, Routed};
use crate::toolchain::paths::PathResult;
use crate::toolchain::{Program, YOSYS};

/// The files of every family, so that a folder never holds another family's stale bitstream.
/// The bitstreams are first, so that they are the first to be cleared.
pub fn files() -> Vec<String> {
    let flows = family::ALL.map(|family| &family.facts().flow);
    let common: &str = "top.v top.ys top.json top.sdf timing.json yosys.log nextpnr.log pack.log";
    let mut names: Vec<String> = flows.map(|flow| flow.bitstream.to_owned()).into();
    names.extend(flows.map(|flow| flow.routed[1].to_owned()));
    names.push(PACKED.to_owned());
    names.extend(common.split(' ').map(str::to_owned));
    names.extend(flows.map(|flow| format!("top.{}", flow.constraints)));
    names
}

const PACKED: &str = "top.partial";
/// The generated logic closes timing with the first seed. The others help marginal user logic.
const SEEDS: [u32; 3] = [1, 2, 3];

pub struct Flow<'a> {
    pub folder: &'a Folder,
    pub chip: &'a Chip,
    pub pins: &'a [PinUse],
    pub clocks: Vec<Clock>,
    /// `None` for the EDID reader, which has no LVDS link to check.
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

impl Flow<'_> {
    fn names(&self) -> &'static FlowFacts {
        &self.chip.family.facts().flow
    }

    /// Builds the folder's `top.v`. The bitstream is written only if `finish` succeeds too. The
    /// same holds for the routed design, because it could be packed into a bitstream.
    pub fn run<T>(
        &self,
        seed: Option<u32>,
        finish: impl FnOnce(&Outcome) -> Result<T>,
    ) -> Result<T> {
        let (outcome, routed) = self.make(seed)?;
        let value: T = finish(&outcome)?;
        self.folder.write(self.names().routed[1], routed)?;
        self.folder
            .write(self.names().bitstream, outcome.bitstream)?;
        Ok(value)
    }

    fn make(&self, seed: Option<u32>) -> Result<(Outcome, String)> {
        let (names, pairs) = (self.names(), self.plan.map_or(&[][..], |plan| &plan.pairs));
        let text: String = self.chip.family.constraints(self.pins, pairs, &self.clocks);
        self.folder
            .write_input(&format!("top.{}", names.constraints), &text)?;
        let (yosys, tools) = (YOSYS.program()?, names.tools.programs()?);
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
            let clocks: Vec<ClockResult> =
                routed.speeds(&self.clocks, &netlist, names.pad_clock_suffix)?;
            let paths: Vec<PathResult> = match self.plan {
                Some(plan) => timing::check(plan, &sdf?)?,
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
                logic: routed.used(names.logic_cell),
                flip_flops: netlist.count(names.flip_flop),
                block_rams: routed.used(names.block_ram_cell),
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
        let synthesis: String = self.chip.family.synthesis(self.pins);
        let script: String = format!("read_verilog -sv top.v\n{synthesis}write_json top.json\n");
        self.folder.write_input("top.ys", &script)?;
        yosys.run_for(self.folder, &["top.ys"], "yosys.log")?;
        let netlist: Vec<u8> = self.made_by(yosys, "top.json", "yosys.log")?;
        self.folder.write("top.json", &netlist)?;
        Ok(netlist)
    }

    /// Returns the text of the routed design.
    fn route(&self, nextpnr: &Program, seed: u32) -> Result<String> {
        let _step = Step::new(&format!("Placing and routing, seed {seed}"));
        let kind: &str = self.names().constraints;
        // nextpnr continues after a timing failure; `first_miss` reports it, as it does for our own
        // paths.
        let ours: String = format!(
            "--json top.json --{kind} top.{kind} --report timing.json --sdf top.sdf --timing-allow-fail --seed {seed}"
        );
        let mut arguments: Vec<&str> = self.chip.nextpnr_args();
        arguments.extend(ours.split(' ').chain(self.names().routed));
        nextpnr.run_for(self.folder, &arguments, "nextpnr.log")?;
        let design: Vec<u8> = self.made_by(nextpnr, self.names().routed[1], "nextpnr.log")?;
        let design: String = String::from_utf8_lossy(&design).into_owned();
        let Some(plan) = self.plan else {
            return Ok(design);
        };
        let (family, log) = (self.chip.family, self.folder.file("nextpnr.log"));
        let log = log.display();
        family
            .finish_routed(design, &plan.link.io(&plan.pairs))
            .wrap_err_with(|| format!("the routed design is refused; nextpnr's log is {log}"))
    }

    fn pack(&self, packer: &Program, design: &str) -> Result<Vec<u8>> {
        let _step = Step::new("Packing");
        self.folder.stage(self.names().routed[1], design)?;
        let mut arguments: Vec<String> = vec![self.names().routed[1].to_owned(), PACKED.to_owned()];
        if let Some(Plan { panel, link, .. }) = self.plan {
            let family = self.chip.family;
            arguments.extend(family.stamp_arguments(&panel.name, link.format.mapping));
        }
        packer.run_for(self.folder, &arguments, "pack.log")?;
        self.made_by(packer, PACKED, "pack.log")
    }

    /// Reads a tool's output file, which must exist and not be empty.
    fn made_by(&self, tool: &Program, name: &str, log: &str) -> Result<Vec<u8>> {
        match fs::read(self.folder.work().join(name)) {
            Ok(contents) if !contents.is_empty() => Ok(contents),
            _ => bail!(
                "{} reported success but wrote no {name}\nits log is {}",
                tool.name,
                self.folder.file(log).display()
            ),
        }
    }
}

fn first_miss(clocks: &[ClockResult], paths: &[PathResult]) -> Option<String> {
    if let Some(clock) = clocks
        .iter()
        .find(|clock| clock.achieved_mhz < clock.required_mhz)
    {
        return Some(format!(
            "{} reaches {:.2} MHz and must reach {:.2} MHz",
            clock.name, clock.achieved_mhz, clock.required_mhz
        ));
    }
    let late: &PathResult = paths.iter().find(|path| path.slack_ns < 0.0)?;
    Some(format!("{} misses by {:.2} ns", late.name, -late.slack_ns))
}
