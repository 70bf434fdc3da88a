//! The chips that boards can have: their limits, and where each ball is on the die.
//!
//! Limits: iCE40 LP/HX data sheet (DS1040) and ECP5 data sheet (FPGA-DS-02012).

use miette::{Result, miette};

use super::{Chip, Family, Side, Site};
use crate::input::choose;

/// The iCE40's pads and the ECP5's ODDRX1F alike. Both chips' clock trees are faster.
const DDR_MAX_HZ: f64 = 250e6;
/// By speed grade, for ODDR71B.
const GEARBOX_MAX_HZ: [(u8, f64); 3] = [(6, 262.5e6), (7, 310e6), (8, 378e6)];

#[derive(Clone, Copy)]
pub struct Die {
    family: Family,
    pins: &'static str,
    block_rams: u32,
    ram_columns: &'static [u32],
    /// The pads whose input paths the iCE40's PLLs take for their outputs: x and y, of io1.
    pub pll_pads: &'static [(u32, u32)],
}

const fn ecp5(pins: &'static str, block_rams: u32) -> Die {
    Die {
        family: Family::Ecp5,
        pins,
        block_rams,
        ram_columns: &[],
        pll_pads: &[],
    }
}

const HX1K: Die = Die {
    family: Family::Ice40,
    pins: include_str!("../../chips/ice40-hx1k.txt"),
    block_rams: 16,
    ram_columns: &[3, 10],
    pll_pads: &[(6, 0)],
};
const HX8K: Die = Die {
    pins: include_str!("../../chips/ice40-hx8k.txt"),
    block_rams: 32,
    ram_columns: &[8, 25],
    pll_pads: &[(16, 0), (16, 33)],
    ..HX1K
};
const HX4K: Die = Die {
    pins: include_str!("../../chips/ice40-hx4k.txt"),
    block_rams: 20,
    ..HX8K
};
const E25: Die = ecp5(include_str!("../../chips/ecp5-25f.txt"), 56);
const E45: Die = ecp5(include_str!("../../chips/ecp5-45f.txt"), 108);
const E85: Die = ecp5(include_str!("../../chips/ecp5-85f.txt"), 208);

/// Each device's name, nextpnr's flag for it, and its die.
const DEVICES: [(&str, &str, Die); 13] = [
    ("iCE40HX1K", "--hx1k", HX1K),
    ("iCE40HX4K", "--hx4k", HX4K),
    ("iCE40HX8K", "--hx8k", HX8K),
    (
        "LFE5U-12F",
        "--12k",
        Die {
            block_rams: 32,
            ..E25
        },
    ),
    ("LFE5U-25F", "--25k", E25),
    ("LFE5U-45F", "--45k", E45),
    ("LFE5U-85F", "--85k", E85),
    ("LFE5UM-25F", "--um-25k", E25),
    ("LFE5UM-45F", "--um-45k", E45),
    ("LFE5UM-85F", "--um-85k", E85),
    ("LFE5UM5G-25F", "--um5g-25k", E25),
    ("LFE5UM5G-45F", "--um5g-45k", E45),
    ("LFE5UM5G-85F", "--um5g-85k", E85),
];

/// A device in a package.
pub struct Part {
    pub chip: Chip,
    pub die: Die,
    pub package: &'static str,
    /// Its lines of the pin table.
    tiles: &'static str,
}

impl Part {
    /// An error comes with the key of `[chip]` that it is about.
    pub fn find(
        device: &str,
        package: &str,
        speed: Option<u8>,
    ) -> Result<Part, (&'static str, String)> {
        let names = DEVICES.map(|(name, ..)| name);
        let name: &str = choose(device, &names).map_err(|message| ("device", message))?;
        let (_, flag, die) = DEVICES
            .into_iter()
            .find(|(known, ..)| *known == name)
            .unwrap_or(DEVICES[0]);
        let packages: Vec<(&str, &str)> = die
            .pins
            .split('[')
            .filter_map(|section| section.split_once(']'))
            .collect();
        let known: Vec<&str> = packages.iter().map(|(package, _)| *package).collect();
        let package: &str = choose(package, &known).map_err(|message| ("package", message))?;
        let tiles: &str = packages
            .iter()
            .find(|(known, _)| *known == package)
            .map_or("", |(_, tiles)| tiles);

        let mut chip = Chip {
            family: die.family,
            device: name.to_owned(),
            speed,
            title: name.replace("iCE40", "iCE40 "),
            nextpnr_args: [flag, "--package", &package.to_lowercase()]
                .map(str::to_owned)
                .into(),
            ddr_max_hz: DDR_MAX_HZ,
            gearbox_max_hz: None,
            block_rams: die.block_rams,
            ram_columns: die.ram_columns.to_vec(),
        };
        match (
            die.family,
            GEARBOX_MAX_HZ
                .into_iter()
                .find(|(grade, _)| Some(*grade) == speed),
        ) {
            (Family::Ice40, _) if speed.is_some() => {
                return Err((
                    "speed",
                    "an iCE40 HX has no speed grades; leave it out".to_owned(),
                ));
            }
            (Family::Ice40, _) => {}
            (Family::Ecp5, None) => {
                return Err((
                    "speed",
                    "an ECP5 needs its speed grade: 6, 7 or 8".to_owned(),
                ));
            }
            (Family::Ecp5, Some((grade, _))) if name.contains("5G") && grade != 8 => {
                return Err(("speed", format!("the {name} is made only in speed grade 8")));
            }
            (Family::Ecp5, Some((grade, hz))) => {
                chip.title = format!("{name} speed {grade}");
                chip.nextpnr_args = [flag, "--package", package, "--speed", &grade.to_string()]
                    .map(str::to_owned)
                    .into();
                chip.gearbox_max_hz = Some(hz);
            }
        }
        Ok(Part {
            chip,
            die,
            package,
            tiles,
        })
    }

    /// Every ball that is an I/O pad, with its place.
    pub fn pads(&self) -> impl Iterator<Item = (&'static str, Site)> {
        let family: Family = self.chip.family;
        let tile = move |line: &'static str| {
            let mut words = line.split(' ');
            let (bank, x, y): (u8, u32, u32) = (
                words.next()?.parse().ok()?,
                words.next()?.parse().ok()?,
                words.next()?.parse().ok()?,
            );
            let side: Side = match (family, bank) {
                (Family::Ice40, 0) | (Family::Ecp5, 0 | 1) => Side::Top,
                (Family::Ice40, 1) | (Family::Ecp5, 2 | 3) => Side::Right,
                (Family::Ice40, 3) | (Family::Ecp5, 6 | 7) => Side::Left,
                _ => Side::Bottom,
            };
            Some(words.zip(0..).map(move |(ball, index)| {
                (
                    ball,
                    Site {
                        side,
                        bank,
                        x,
                        y,
                        index,
                    },
                )
            }))
        };
        self.tiles
            .lines()
            .filter_map(tile)
            .flatten()
            .filter(|(ball, _)| *ball != "-")
    }
}

impl Chip {
    /// A chip for a core that has no board. An ECP5 is of the slowest grade unless `speed` says.
    pub fn typical(family: Family, speed: Option<u8>) -> Result<Chip> {
        let part = match family {
            Family::Ice40 => Part::find("iCE40HX8K", "CT256", speed),
            Family::Ecp5 => Part::find("LFE5U-25F", "CABGA381", speed.or(Some(6))),
        };
        part.map(|part| part.chip)
            .map_err(|(_, message)| miette!("--speed: {message}"))
    }
}
