//! The analogue side of the pairs: levels at the panel's receiver, and the time that a bit has.
//! `docs/electrical.md` gives the method.

mod network;
mod skew;
#[cfg(test)]
mod tests;

use miette::Result;
use serde::Serialize;

pub use network::{Levels, Network};
pub use skew::Skew;

use crate::board::{Chip, Driver, Family, Pair};
use crate::lane::Lane;
use crate::panel::Panel;
use crate::plan::{Findings, LinkPlan, SERIAL_RATIO, mhz};

/// The rated toggle rate of an ECP5's emulated differential output.
const ECP5_EMULATED_MAX_HZ: f64 = 150e6;
/// What an ECP5's true LVDS driver gives.
pub const TRUE_LVDS: Levels = Levels {
    common_mode_v: [1.125, 1.375],
    swing_mv: [250.0, 450.0],
};

#[derive(Clone, Debug, Serialize)]
pub struct Electrical {
    /// One for each supply voltage among the emulated pairs.
    pub networks: Vec<Network>,
    pub skew: Skew,
}

impl Electrical {
    pub fn new(
        panel: &Panel,
        chip: &Chip,
        link: &LinkPlan,
        pairs: &[(Lane, Pair)],
        findings: &mut Findings,
    ) -> Result<Electrical> {
        let mut supplies: Vec<f64> = pairs.iter().map(|(_, pair)| pair.p.volts).collect();
        supplies.sort_by(f64::total_cmp);
        supplies.dedup();
        let mut networks: Vec<Network> = Vec::new();
        if !are_emulated(pairs) {
            check_true_lvds(panel, &supplies, findings)?;
        } else {
            check_toggle_rate(chip, link, pairs, findings)?;
            for supply_v in supplies {
                match Network::design(&panel.receiver, supply_v, rated_pad_ma(chip, supply_v)) {
                    Some(network) => networks.push(network),
                    None => findings.out_of_spec(format!(
                        "no E24 resistor network keeps {supply_v} V outputs inside the panel's common mode and swing at worst-case \
                         tolerance; use a board with true LVDS"
                    ))?,
                }
            }
        }
        if pairs
            .windows(2)
            .any(|two| two[0].1.p.site.side != two[1].1.p.site.side)
        {
            findings.warn("the pairs lie on more than one side of the chip, and the skew between its sides is unknown; the skew budget leaves it out".to_owned());
        }
        let skew: Skew = Skew::new(panel, chip, link);
        if skew.margin_ps < 0.0 {
            findings.warn(format!(
                "the skew budget is negative at worst case, {:.0} ps; {}",
                skew.margin_ps,
                skew.cure(panel)
            ));
        }
        Ok(Electrical { networks, skew })
    }
}

/// The current that a CMOS pad is rated for (DS1040, p. 19). An ECP5's pads are set to 8 mA.
fn rated_pad_ma(chip: &Chip, supply_v: f64) -> f64 {
    if chip.family == Family::Ice40 && supply_v < 3.3 {
        6.0
    } else {
        8.0
    }
}

fn check_true_lvds(panel: &Panel, supplies: &[f64], findings: &mut Findings) -> Result<()> {
    if supplies.contains(&3.3) {
        findings.warn("true LVDS in a 3.3 V bank: Lattice's data sheet allows it in one place and lists only 2.5 V in others; measure the pairs as the wiring guide says".to_owned());
    }
    let allowed: Levels = Levels::allowed(&panel.receiver, TRUE_LVDS.swing_mv[1], Levels::ANY);
    if !allowed.holds(&TRUE_LVDS) {
        findings.out_of_spec(format!("a true LVDS driver gives {TRUE_LVDS}, and the panel takes {allowed}; check the panel file's [receiver] table"))?;
    }
    Ok(())
}

pub fn are_emulated(pairs: &[(Lane, Pair)]) -> bool {
    pairs
        .iter()
        .any(|(_, pair)| pair.driver == Driver::Emulated)
}

/// The fastest link clock for these drivers, where they are slower than the chip.
pub fn pairs_max_hz(chip: &Chip, pairs: &[(Lane, Pair)]) -> f64 {
    if chip.family == Family::Ecp5 && are_emulated(pairs) {
        ECP5_EMULATED_MAX_HZ / SERIAL_RATIO
    } else {
        f64::INFINITY
    }
}

fn check_toggle_rate(
    chip: &Chip,
    link: &LinkPlan,
    pairs: &[(Lane, Pair)],
    findings: &mut Findings,
) -> Result<()> {
    let most_hz: f64 = pairs_max_hz(chip, pairs);
    if link.link_clock_hz > most_hz {
        findings.out_of_spec(format!(
            "link clock {} is above the {} limit of {} for emulated pairs; use a board with enough true LVDS pairs",
            mhz(link.link_clock_hz), chip.title, mhz(most_hz)
        ))?;
    }
    Ok(())
}
