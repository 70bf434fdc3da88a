//! Hands out a chip's pads to the entries of a board file, and refuses what the chip cannot do.

use std::collections::BTreeMap;

use miette::{Report, Result, miette};

use super::chips::Part;
use super::file::{ChipEntry, PairEntry, PinEntry};
use super::{Chip, Driver, Family, Pair, Pin, Side, Site};
use crate::input::{Source, excerpt, one_line};

const BANK_SUPPLIES_V: [f64; 5] = [1.2, 1.5, 1.8, 2.5, 3.3];
/// Of a bank that the file does not list.
const USUAL_SUPPLY_V: f64 = 3.3;
/// The least that LVDS drivers, the resistor network and a panel's logic inputs work with.
const LEAST_PANEL_SIDE_V: f64 = 2.5;

pub struct Pads<'a> {
    source: &'a Source,
    part: Part,
    bank_v: BTreeMap<u8, f64>,
    /// Each ball and header position in use, and the key that has it.
    taken: BTreeMap<String, String>,
    free_plls: usize,
}

impl<'a> Pads<'a> {
    pub fn new(source: &'a Source, entry: &ChipEntry) -> Result<Pads<'a>> {
        let part: Part = Part::find(&entry.device, &entry.package, entry.speed)
            .map_err(|(key, message)| source.error_at(&format!("chip.{key}"), message))?;
        let supply = |(name, volts): (&String, &f64)| -> Result<(u8, f64)> {
            let error = |message: String| source.error_at(&format!("chip.bank_v.{name}"), message);
            let bank: Option<u8> = name
                .parse()
                .ok()
                .filter(|bank| part.pads().any(|(_, site)| site.bank == *bank));
            let bank: u8 = bank.ok_or_else(|| {
                error(format!(
                    "the {} in {} has no such bank",
                    entry.device, part.package
                ))
            })?;
            if !BANK_SUPPLIES_V.contains(volts) {
                return Err(error(format!(
                    "a bank's supply is one of {BANK_SUPPLIES_V:?} V, not {volts}"
                )));
            }
            Ok((bank, *volts))
        };
        let bank_v: BTreeMap<u8, f64> = entry.bank_v.iter().map(supply).collect::<Result<_>>()?;
        Ok(Pads {
            source,
            free_plls: part.die.pll_pads.len(),
            part,
            bank_v,
            taken: BTreeMap::new(),
        })
    }

    pub fn chip(&self) -> Chip {
        self.part.chip.clone()
    }

    pub fn oscillator_hz(&self, mhz: f64) -> Result<f64> {
        let most: f64 = if self.part.chip.family == Family::Ice40 {
            133.0
        } else {
            400.0
        };
        if (10.0..=most).contains(&mhz) {
            return Ok(mhz * 1e6);
        }
        let slip = [(1e6, "Hz"), (1e3, "kHz"), (1e-3, "GHz")]
            .into_iter()
            .find(|(unit, _)| (10.0..=most).contains(&(mhz / unit)));
        let hint: String = slip
            .map(|(unit, name)| format!("; this looks like {name}, so write {}", mhz / unit))
            .unwrap_or_default();
        Err(self.source.error_at(
            "oscillator.frequency_mhz",
            format!("{mhz} MHz is outside the 10 to {most} MHz that the PLL takes{hint}"),
        ))
    }

    fn bank_volts(&self, site: Site) -> f64 {
        self.bank_v
            .get(&site.bank)
            .copied()
            .unwrap_or(USUAL_SUPPLY_V)
    }

    pub fn output(&mut self, key: &str, entry: &PinEntry) -> Result<Pin> {
        let error =
            |field: &str, message: String| self.source.error_at(&format!("{key}.{field}"), message);
        let Some((ball, site)) = self
            .part
            .pads()
            .find(|(ball, _)| ball.eq_ignore_ascii_case(entry.ball.trim()))
        else {
            let message: String = format!(
                "`{}` is not an I/O ball of the {} in {}",
                excerpt(&entry.ball),
                self.part.chip.device,
                self.part.package
            );
            return Err(error("ball", message));
        };
        let header: String = one_line(&entry.header);
        for (field, name) in [("ball", ball), ("header", &header)]
            .into_iter()
            .filter(|(_, name)| !name.is_empty())
        {
            if let Some(other) = self
                .taken
                .insert(format!("{field} {}", name.to_lowercase()), key.to_owned())
            {
                return Err(error(
                    field,
                    format!("{field} {name} is used twice: {other} has it too"),
                ));
            }
        }
        let volts: f64 = self.bank_volts(site);
        if let Some(wanted) = entry.level_v.filter(|wanted| *wanted != volts) {
            return Err(error(
                "level_v",
                format!(
                    "bank voltages clash: {ball} needs {wanted} V, and its bank, {}, is at {volts} V",
                    site.bank
                ),
            ));
        }
        Ok(Pin {
            ball: ball.to_owned(),
            header,
            site,
            volts,
        })
    }

    pub fn input(&mut self, key: &str, entry: &PinEntry) -> Result<Pin> {
        let pin: Pin = self.output(key, entry)?;
        if pin.site.index == 1 && self.part.die.pll_pads.contains(&(pin.site.x, pin.site.y)) {
            self.free_plls -= 1;
            if self.free_plls == 0 {
                return Err(self.source.error_at(
                    key,
                    format!(
                        "{} cannot be an input: the last free PLL needs that pad's input path",
                        pin.ball
                    ),
                ));
            }
        }
        Ok(pin)
    }

    /// An output that reaches the panel or its switches.
    pub fn control(&mut self, key: &str, entry: &PinEntry) -> Result<Pin> {
        let pin: Pin = self.output(key, entry)?;
        if pin.volts < LEAST_PANEL_SIDE_V {
            let message: String = format!(
                "bank voltages clash: {} needs 2.5 or 3.3 V, and its bank, {}, is at {} V",
                pin.ball, pin.site.bank, pin.volts
            );
            return Err(self.source.error_at(key, message));
        }
        Ok(pin)
    }

    /// Checks every pair, so that one refusal names all the bad ones and the pairs that would work.
    pub fn pairs(&mut self, entries: &[PairEntry]) -> Result<Vec<Pair>> {
        let (mut pairs, mut errors): (Vec<Pair>, Vec<Report>) = (Vec::new(), Vec::new());
        for (index, entry) in entries.iter().enumerate() {
            let taken: BTreeMap<String, String> = self.taken.clone();
            match self.pair(&format!("lvds.pairs.{index}"), entry) {
                Ok(pair) => pairs.push(pair),
                Err(error) => {
                    // The balls of a refused pair stay free, since they may work in another way.
                    self.taken = taken;
                    errors.push(error);
                }
            }
        }
        if errors.is_empty() {
            return Ok(pairs);
        }
        let causes: String = errors.iter().map(|error| format!("{error}\n")).collect();
        Err(miette!(
            "{} of the {} pairs cannot be used:\n{causes}{}",
            errors.len(),
            entries.len(),
            self.free_pairs()
        ))
    }

    /// The pairs of the package that can carry a lane and that nothing uses, bank by bank.
    fn free_pairs(&self) -> String {
        let is_free = |(ball, site): &(&str, Site)| -> bool {
            !self
                .taken
                .contains_key(&format!("ball {}", ball.to_lowercase()))
                && self.bank_volts(*site) >= LEAST_PANEL_SIDE_V
        };
        let free: Vec<(&str, Site)> = self.part.pads().filter(is_free).collect();
        let mut groups: BTreeMap<(u8, &str), Vec<String>> = BTreeMap::new();
        for (p, site) in free.iter().filter(|(_, site)| site.index % 2 == 0) {
            let partner = free.iter().find(|(_, other)| *other == partner_of(*site));
            let kind: &str = match self.part.chip.family {
                Family::Ice40 => "",
                Family::Ecp5 if matches!(site.side, Side::Top | Side::Bottom) => continue,
                Family::Ecp5 if site.index == 0 => ", true LVDS",
                Family::Ecp5 => ", with driver = \"emulated\"",
            };
            if let Some((n, _)) = partner {
                groups
                    .entry((site.bank, kind))
                    .or_default()
                    .push(format!("{p}/{n}"));
            }
        }
        if groups.is_empty() {
            return "No other pair of this package is free.".to_owned();
        }
        let lines = groups
            .iter()
            .map(|((bank, kind), pairs)| format!("\n  bank {bank}{kind}: {}", pairs.join(" ")));
        format!(
            "These free pairs would work, as p/n, if the board brings them out:{}",
            lines.collect::<String>()
        )
    }

    fn pair(&mut self, key: &str, entry: &PairEntry) -> Result<Pair> {
        let (p, n) = (
            self.control(&format!("{key}.p"), &entry.p)?,
            self.control(&format!("{key}.n"), &entry.n)?,
        );
        let refuse = |message: String| Err(self.source.error_at(key, message));
        let partner: Site = partner_of(p.site);
        if n.site != partner {
            let found = self.part.pads().find(|(_, site)| *site == partner);
            let hint: String = found.map_or(
                format!("{} has no partner in this package", p.ball),
                |(ball, _)| format!("the partner of {} is {ball}", p.ball),
            );
            return refuse(format!("{} and {} are not a pair: {hint}", p.ball, n.ball));
        }
        let driver: Driver = match (self.part.chip.family, entry.driver) {
            (Family::Ice40, Some(Driver::TrueLvds)) => {
                return refuse("an iCE40 has no true LVDS driver; leave `driver` out".to_owned());
            }
            (Family::Ice40, _) => Driver::Emulated,
            (Family::Ecp5, _) if matches!(p.site.side, Side::Top | Side::Bottom) => {
                return refuse(format!(
                    "{} is in bank {}, which cannot hold a gearbox; use banks 2, 3, 6 or 7",
                    p.ball, p.site.bank
                ));
            }
            (Family::Ecp5, _) if p.site.index % 2 == 1 => {
                return refuse(format!(
                    "{} is the pair's second pad, which cannot hold a gearbox; make {} `p`, and list the lane in `invert` if the wires must stay",
                    p.ball, n.ball
                ));
            }
            (Family::Ecp5, None | Some(Driver::TrueLvds)) if p.site.index == 2 => {
                return refuse(format!(
                    "{} and {} are a C/D pair, which has no true LVDS driver; add driver = \"emulated\"",
                    p.ball, n.ball
                ));
            }
            (Family::Ecp5, driver) => driver.unwrap_or(Driver::TrueLvds),
        };
        Ok(Pair { p, n, driver })
    }
}

/// The other pad of the pair that `site` belongs to.
fn partner_of(site: Site) -> Site {
    Site {
        index: site.index ^ 1,
        ..site
    }
}
