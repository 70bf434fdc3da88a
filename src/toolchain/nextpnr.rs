//! Reads nextpnr's report.

use std::collections::BTreeMap;

use miette::{IntoDiagnostic, Result, WrapErr, bail};
use serde::{Deserialize, Serialize};

use super::constraints::Clock;
use super::netlist::Netlist;

#[derive(Debug, Deserialize)]
pub struct Routed {
    fmax: BTreeMap<String, Speed>,
    utilization: BTreeMap<String, Usage>,
}

#[derive(Debug, Deserialize)]
struct Speed {
    achieved: f64,
}

#[derive(Debug, Deserialize)]
struct Usage {
    used: u32,
}

#[derive(Clone, Debug, Serialize)]
pub struct ClockResult {
    pub name: String,
    pub required_mhz: f64,
    pub achieved_mhz: f64,
}

impl Routed {
    pub fn parse(json: &str) -> Result<Routed> {
        serde_json::from_str(json)
            .into_diagnostic()
            .wrap_err("cannot read nextpnr's report")
    }

    /// How many cells of these kinds were placed.
    pub fn used(&self, kinds: &[&str]) -> u32 {
        kinds
            .iter()
            .filter_map(|kind| self.utilization.get(*kind))
            .map(|usage| usage.used)
            .sum()
    }

    /// Each clock's speed against our own requirement, so that a constraint which nextpnr dropped
    /// cannot pass. nextpnr calls a clock by any of its net's names, with affixes of its own.
    pub fn speeds(&self, clocks: &[Clock], netlist: &Netlist) -> Result<Vec<ClockResult>> {
        let speed = |clock: &Clock| -> Result<ClockResult> {
            let is_it = |name: &str| -> bool {
                let name: &str = name
                    .trim_start_matches("$glbnet$")
                    .trim_end_matches("_$glb_clk");
                netlist.is_same_net(
                    name.trim_end_matches("$SB_IO_IN")
                        .trim_end_matches("$TRELLIS_IO_IN"),
                    &clock.net,
                )
            };
            let nets = self.fmax.iter().filter(|(name, _)| is_it(name));
            let Some(achieved_mhz) = nets.map(|(_, speed)| speed.achieved).reduce(f64::min) else {
                bail!(
                    "nextpnr did not time the clock {}; it has {:?}",
                    clock.net,
                    self.fmax.keys()
                );
            };
            Ok(ClockResult {
                name: clock.net.clone(),
                required_mhz: clock.hz / 1e6,
                achieved_mhz,
            })
        };
        clocks.iter().map(speed).collect()
    }
}
