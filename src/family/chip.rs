//! One device in one package and speed grade.

use miette::{Result, miette};

use super::link::Serializer;
use super::pads::Site;
use super::{ALL, Family};
use crate::input::choose;

/// A row of a family's table of devices.
#[derive(Debug)]
pub struct Device {
    /// The vendor's name for the device.
    pub name: &'static str,
    pub nextpnr_flag: &'static str,
    /// The text of its file in `chips/`.
    pub pin_table: &'static str,
    pub block_rams: u32,
}

/// Everything about a chip that depends on its speed grade.
#[derive(Clone, Debug)]
pub struct Grade {
    /// The chip's name in messages.
    pub title: String,
    /// The arguments that follow the device's flag and `--package` on nextpnr's command line.
    pub nextpnr_args: Vec<String>,
    /// Each serializer that the chip has, with its fastest serial clock. The first is the default.
    pub serializers: Vec<(Serializer, f64)>,
    /// The maximum skew between two pads on the same side of the die.
    pub pad_skew_ps: f64,
}

#[derive(Clone, Debug)]
pub struct Chip {
    pub family: &'static dyn Family,
    pub device: &'static Device,
    pub package: &'static str,
    pub grade: Grade,
    /// The package's lines of the pin table.
    tiles: &'static str,
}

impl Chip {
    /// An error includes the key in the board file's `[chip]` table that caused it.
    pub fn find(
        device: &str,
        package: &str,
        speed: Option<u8>,
    ) -> Result<Chip, (&'static str, String)> {
        let devices = ALL.into_iter().flat_map(|family| {
            family
                .facts()
                .devices
                .iter()
                .map(move |row| (row.name, (family, row)))
        });
        let (_, (family, device)) =
            look_up(device, devices.collect()).map_err(|message| ("device", message))?;
        let sections = device.pin_table.split('[');
        let packages = sections.filter_map(|section| section.split_once(']'));
        let (package, tiles) =
            look_up(package, packages.collect()).map_err(|message| ("package", message))?;
        let grade: Grade = family
            .grade(device.name, package, speed)
            .map_err(|message| ("speed", message))?;
        Ok(Chip {
            family,
            device,
            package,
            grade,
            tiles,
        })
    }

    /// A chip for a core that has no board. It is of the slowest grade unless `speed` says otherwise.
    pub fn typical(family: &dyn Family, speed: Option<u8>) -> Result<Chip> {
        let (device, package, slowest) = family.facts().typical_chip;
        Chip::find(device, package, speed.or(slowest))
            .map_err(|(_, message)| miette!("--speed: {message}"))
    }

    /// The arguments that select the device, the package and the speed grade in nextpnr.
    pub fn nextpnr_args(&self) -> Vec<&str> {
        let rest = self.grade.nextpnr_args.iter().map(String::as_str);
        [self.device.nextpnr_flag, "--package"]
            .into_iter()
            .chain(rest)
            .collect()
    }

    /// The fastest serial clock of `serializer`, or `None` if the chip does not have it.
    pub fn max_serial_hz(&self, serializer: Serializer) -> Option<f64> {
        let mut limits = self.grade.serializers.iter();
        limits
            .find(|(kind, _)| *kind == serializer)
            .map(|(_, hz)| *hz)
    }

    /// Every ball that is an I/O pad, with its place on the die.
    pub fn pads(&self) -> impl Iterator<Item = (&'static str, Site)> {
        let tile = |line: &'static str| {
            let mut words = line.split(' ');
            let bank: u8 = words.next()?.parse().ok()?;
            let (x, y): (u32, u32) = (words.next()?.parse().ok()?, words.next()?.parse().ok()?);
            let side = *self.family.facts().bank_sides.get(usize::from(bank))?;
            let site = move |index: u8| Site {
                side,
                bank,
                x,
                y,
                index,
            };
            Some(words.zip((0..).map(site)))
        };
        let pads = self.tiles.lines().filter_map(tile).flatten();
        pads.filter(|(ball, _)| *ball != "-")
    }
}

/// The row with this name, in any letter case.
fn look_up<T>(name: &str, mut rows: Vec<(&'static str, T)>) -> Result<(&'static str, T), String> {
    let names: Vec<&str> = rows.iter().map(|(name, _)| *name).collect();
    let found: &str = choose(name, &names)?;
    rows.retain(|(name, _)| *name == found);
    Ok(rows.swap_remove(0))
}
