//! Reads nextpnr's report.

use std::collections::BTreeMap;

use miette::{IntoDiagnostic, Result, WrapErr, bail};
use serde::{Deserialize, Serialize};

use super::netlist::Netlist;

/// A clock that nextpnr must meet.
#[derive(Clone, Debug, PartialEq)]
pub struct Clock {
    /// Its net in the top module.
    pub net: String,
    pub hz: f64,
    pub is_port: bool,
}

impl Clock {
    pub fn port(net: &str, hz: f64) -> Clock {
        Clock {
            net: net.to_owned(),
            hz,
            is_port: true,
        }
    }

    pub fn net(net: &str, hz: f64) -> Clock {
        Clock {
            is_port: false,
            ..Clock::port(net, hz)
        }
    }
}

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

    /// The number of cells of one kind that were placed.
    pub fn used(&self, kind: &str) -> u32 {
        self.utilization.get(kind).map_or(0, |usage| usage.used)
    }

    /// Pairs each clock's Fmax with our own requirement, so that a constraint which nextpnr dropped
    /// cannot pass. nextpnr names a clock after any alias of its net, with its own prefix or
    /// suffix.
    pub fn speeds(
        &self,
        clocks: &[Clock],
        netlist: &Netlist,
        pad_suffix: &str,
    ) -> Result<Vec<ClockResult>> {
        let speed = |clock: &Clock| -> Result<ClockResult> {
            let is_it = |name: &str| -> bool {
                let name: &str = name
                    .trim_start_matches("$glbnet$")
                    .trim_end_matches("_$glb_clk");
                netlist.is_same_net(name.trim_end_matches(pad_suffix), &clock.net)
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
