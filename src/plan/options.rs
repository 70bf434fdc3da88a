//! What a user can choose. The same value comes from the command line and from `report.json`.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, FromArgMatches, ValueEnum};
use serde::{Deserialize, Serialize};

use crate::family::Serializer;
use crate::fpd_link::Mapping;
use crate::picture::Pattern;

/// Choices about the link, which a core has too.
#[derive(Args, Clone, Debug, Default, Serialize, Deserialize)]
#[command(next_help_heading = "Link")]
#[serde(default)]
pub struct LinkOptions {
    /// Bits a colour; sets the mapping and SEL68 together
    #[arg(long, value_parser = one_of(&[6_usize, 8]))]
    pub bits: Option<usize>,
    /// Slot mapping [default: the panel's first]
    #[arg(long, ignore_case = true)]
    pub mapping: Option<Mapping>,
    /// Turn the picture by 180 degrees with the panel's scan pin
    #[arg(long)]
    pub reverse_scan: bool,
    /// Exchange the two links of a dual-link panel
    #[arg(long)]
    pub swap_links: bool,
    /// Pixel clock in MHz, both links together [default: the panel's typical]
    #[arg(long, value_name = "MHZ")]
    pub clock_mhz: Option<f64>,
    /// Refresh rate in Hz [default: the panel's typical]
    #[arg(long, value_name = "HZ")]
    pub refresh_hz: Option<f64>,
    /// Duty of an LED backlight in percent [default: 100]
    #[arg(long, value_name = "PERCENT", value_parser = clap::value_parser!(u8).range(0..=100))]
    pub brightness: Option<u8>,
    /// Dither 8-bit colour onto a 6-bit link, in space and time
    #[arg(long)]
    pub dither: bool,
    /// How the pairs are serialized [default: gearbox on ECP5, ddr on iCE40]
    #[arg(long, ignore_case = true)]
    pub serializer: Option<Serializer>,
    /// Warn instead of refusing when a limit of the panel or the chip is broken
    #[arg(long)]
    pub allow_out_of_spec: bool,
}

/// Choices about a whole design.
#[derive(Args, Clone, Debug, Default, Serialize, Deserialize)]
#[command(next_help_heading = "Picture")]
#[serde(default)]
pub struct Options {
    /// Test pattern [default: card]
    #[arg(long, ignore_case = true, conflicts_with_all = ["source", "image"])]
    pub pattern: Option<Pattern>,
    /// Show a PNG picture from block RAM
    #[arg(long, value_name = "FILE.png", conflicts_with = "source")]
    pub image: Option<PathBuf>,
    /// Take pixels from a Verilog module, or from parallel RGB with `dpi`
    #[arg(long, value_name = "FILE.v|dpi")]
    pub source: Option<PathBuf>,
    /// The module to use, when the Verilog file has several
    #[arg(long, value_name = "NAME", requires = "source")]
    pub source_module: Option<String>,
    /// Clocks that the Verilog module takes from x and y to colour [default: 1]
    #[arg(long, value_name = "CLOCKS", requires = "source")]
    pub latency: Option<usize>,
    /// Width of the parallel input [default: that of the link]
    #[arg(long, value_name = "BITS", requires = "source", value_parser = one_of(&[18_usize, 24]))]
    pub dpi_bits: Option<usize>,
    /// The clock edge on which the parallel input is sampled [default: rising]
    #[arg(long, value_name = "EDGE", requires = "source", ignore_case = true)]
    pub dpi_edge: Option<Edge>,
    /// Leave out live control, and with it every pattern but the chosen one
    #[arg(long)]
    pub no_uart: bool,
    /// The least logic: colour bars only, no UART
    #[arg(long, conflicts_with_all = ["source", "image", "dither"])]
    pub minimal: bool,
    #[command(flatten)]
    pub link: LinkOptions,
}

impl Options {
    /// From the flags as they would be typed.
    pub fn from_flags<'a>(flags: impl IntoIterator<Item = &'a str>) -> miette::Result<Options> {
        let command = Options::augment_args(clap::Command::new("options").no_binary_name(true));
        let parsed = command
            .try_get_matches_from(flags)
            .and_then(|matches| Options::from_arg_matches(&matches));
        parsed
            .map_err(|error| miette::miette!("{}", error.to_string().trim_start_matches("error: ")))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Edge {
    Rising,
    Falling,
}

/// A parser for one of `choices`, which also lists them in the help.
fn one_of<T>(choices: &'static [T]) -> impl TypedValueParser<Value = T>
where
    T: ToString + Copy + Send + Sync,
{
    PossibleValuesParser::new(choices.iter().map(T::to_string)).try_map(move |text: String| {
        let matches = |choice: &&T| choice.to_string().eq_ignore_ascii_case(&text);
        choices
            .iter()
            .find(matches)
            .copied()
            .ok_or("no such choice")
    })
}
