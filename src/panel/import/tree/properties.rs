//! What the properties of Linux's display bindings, and of vendors' trees, say about a panel.

use miette::Result;

use super::nodes::{Id, Tree};
use crate::fpd_link::Mapping;
use crate::input::{excerpt, negative};
use crate::panel::Power;
use crate::panel::import::mode::{Mode, Timing, polarity};
use crate::range::Range;

const VENDORS: [&str; 2] = ["fsl", "rockchip"];
const DUAL_LINK: [&str; 4] = [
    "dual-lvds-odd-pixels",
    "dual-lvds-even-pixels",
    "fsl,dual-channel",
    "dual-channel",
];
/// Linux's `MEDIA_BUS_FMT_*` formats: the end of each macro's name, its value and its mapping.
const BUS_FORMATS: [(&str, u32, Mapping); 5] = [
    ("RGB666_1X7X3_SPWG", 0x1010, Mapping::Jeida18),
    ("RGB888_1X7X4_SPWG", 0x1011, Mapping::Vesa24),
    ("RGB888_1X7X4_JEIDA", 0x1012, Mapping::Jeida24),
    ("RGB101010_1X7X5_SPWG", 0x1026, Mapping::Vesa30),
    ("RGB101010_1X7X5_JEIDA", 0x1027, Mapping::Jeida30),
];

pub fn mode(tree: &Tree, timing: Id, owner: Id) -> Result<Mode> {
    for flag in ["interlaced", "doublescan", "doubleclk"] {
        if tree.has(timing, flag) {
            return Err(tree.error(timing, flag, "LVDS panels take no such mode"));
        }
    }
    let related: Vec<Id> = related(tree, owner);
    for id in &related {
        let mut flags = DUAL_LINK.iter().chain(&["data-mirror"]);
        flags.try_for_each(|name| tree.check_certain(*id, name))?;
    }
    let is_dual = |id: &Id| {
        DUAL_LINK.iter().any(|name| tree.has(*id, name))
            || tree.strings(*id, "rockchip,output") == ["duallvds"]
    };
    let is_swapped =
        |id: Id| tree.node(id).name == "port@0" && tree.has(id, "dual-lvds-even-pixels");
    let delay = |name: &str| -> Result<Range> {
        let min_ms: Option<u32> = tree.cell(owner, &format!("{name}-delay-ms"))?;
        Ok(Range::new(min_ms.map(f64::from), None, None))
    };
    let width = |id: &Id| VENDORS.iter().find_map(|v| data_width(tree, *id, v).ok()?);
    let compatibles: Vec<String> = tree.strings(owner, "compatible");
    let model: Option<&String> = compatibles.iter().find(|name| name.contains(','));
    Ok(Mode {
        model: model.map(|name| excerpt(name)),
        pixel_clock_hz: clock_hz(tree, timing)?,
        h: direction(tree, timing, 'h')?,
        v: direction(tree, timing, 'v')?,
        links: related.iter().any(is_dual).then_some(2),
        mapping: related.iter().find_map(|id| mapping(tree, *id).transpose()),
        bits: related.iter().find_map(width).map(|bits| bits / 3),
        data_mirror: tree.has(owner, "data-mirror"),
        swap_links: tree.descendants(owner).into_iter().any(is_swapped),
        delays: Power {
            supply_to_data_ms: delay("prepare")?,
            data_to_backlight_ms: delay("enable")?,
            backlight_off_to_data_off_ms: delay("disable")?,
            off_time_ms: delay("unprepare")?,
            ..Power::default()
        },
        warnings: warnings(tree, timing, owner)?,
    })
}

/// Whether any node related to the display mentions LVDS or gives an LVDS mapping.
pub fn is_lvds(tree: &Tree, owner: Id) -> bool {
    let says_lvds = |name: &String| {
        let name: String = name.to_lowercase();
        name.contains("lvds") || name.contains("ldb")
    };
    related(tree, owner).into_iter().any(|id| {
        says_lvds(&tree.node(id).name)
            || tree.strings(id, "compatible").iter().any(says_lvds)
            || matches!(mapping(tree, id), Ok(Some(_)))
    })
}

/// Returns the nodes that can describe a display's link, nearest first: the display, its ports, its
/// ancestors, and its remote endpoints with their ancestors.
fn related(tree: &Tree, owner: Id) -> Vec<Id> {
    let is_port_name = |name: &str| name.starts_with("port") || name.starts_with("endpoint");
    let is_port = |id: &Id| {
        let mut way_up = tree.ancestors(*id).take_while(|id| *id != owner);
        way_up.all(|id| is_port_name(&tree.node(id).name))
    };
    let mut own: Vec<Id> = tree.descendants(owner);
    own.retain(is_port);
    let remote = |id: &Id| tree.reference(*id, "remote-endpoint");
    let ends = [owner].into_iter().chain(own.iter().filter_map(remote));
    let around = ends.flat_map(|id| tree.ancestors(id));
    own.iter().copied().chain(around).collect()
}

/// One cell is a typical value; three are minimum, typical and maximum.
fn figure(tree: &Tree, id: Id, name: &str) -> Result<Range<u32>> {
    let problem: String = match tree.cells(id, name)?.as_deref() {
        // A compiled tree holds a negative figure in two's complement.
        Some(&[first, ..]) if first.cast_signed() < 0 => negative(first.cast_signed()),
        Some(&[typ]) => return Ok(Range::typical(typ)),
        // Drivers write three equal cells where they know of no limits.
        Some(&[min, typ, max]) if min == max && typ == min => return Ok(Range::typical(typ)),
        Some(&[min, typ, max]) if min <= typ && typ <= max => {
            return Ok(Range::new(Some(min), Some(typ), Some(max)));
        }
        Some([min, typ, max]) => {
            format!("min {min}, typ {typ} and max {max} are not in rising order")
        }
        Some(cells) => format!(
            "has {} cells; give one, or three as <min typ max>",
            cells.len()
        ),
        None => {
            let includes = tree.missing_includes().map(|clause| format!("; {clause}"));
            format!("missing from this timing{}", includes.unwrap_or_default())
        }
    };
    Err(tree.error(id, name, problem))
}

fn clock_hz(tree: &Tree, id: Id) -> Result<Range> {
    let name: &str = "clock-frequency";
    let hz: Range = figure(tree, id, name)?.map(f64::from);
    if let Some(lowest) = hz.min.or(hz.typ).filter(|lowest| *lowest < 1e6) {
        let message: String = format!("{lowest} Hz is below 1 MHz; the figure must be in Hz");
        return Err(tree.error(id, name, message));
    }
    Ok(hz)
}

fn direction(tree: &Tree, id: Id, letter: char) -> Result<Timing> {
    let read = |name: &str| figure(tree, id, &format!("{letter}{name}"));
    let active: u32 = read("active")?.typ.unwrap_or(0);
    let mut parts: [Range<u32>; 3] = [read("front-porch")?, read("sync-len")?, read("back-porch")?];
    // If any part has limits, a part with a single value is taken to be fixed at that value.
    if parts.iter().any(|part| part.min.is_some()) {
        parts =
            parts.map(|part| Range::new(part.min.or(part.typ), part.typ, part.max.or(part.typ)));
    }
    let [front, sync, back] = parts;
    let level: Option<u32> = tree.cell(id, &format!("{letter}sync-active"))?;
    let polarity = level.map(|level| polarity(level != 0));
    Ok(Timing {
        active,
        front,
        sync,
        back,
        polarity,
    })
}

fn data_width(tree: &Tree, id: Id, vendor: &str) -> Result<Option<u32>> {
    tree.cell(id, &format!("{vendor},data-width"))
}

fn mapping(tree: &Tree, id: Id) -> Result<Option<Mapping>> {
    let refuse = |name: &str, problem: &str| {
        Err(tree.error(id, name, format!("{problem}; --mapping overrides it")))
    };
    let name: &str = "data-mapping";
    if tree.has(id, name) {
        tree.check_certain(id, name)?;
        let word: String = tree.strings(id, name).concat();
        return match word.parse() {
            Ok(mapping) => Ok(Some(mapping)),
            Err(_) if word.is_empty() => {
                refuse(name, "write the name in double quotes, as in \"vesa-24\"")
            }
            Err(problem) => refuse(name, &problem),
        };
    }
    for vendor in VENDORS {
        let name: String = format!("{vendor},data-mapping");
        tree.check_certain(id, &name)?;
        let word: String = tree.strings(id, &name).concat().to_lowercase();
        match (word.as_str(), data_width(tree, id, vendor)?) {
            ("spwg" | "vesa", Some(18)) => return Ok(Some(Mapping::Jeida18)),
            ("jeida", Some(18)) if vendor != "fsl" => return Ok(Some(Mapping::Jeida18)),
            ("spwg" | "vesa", Some(24)) => return Ok(Some(Mapping::Vesa24)),
            ("jeida", Some(24)) => return Ok(Some(Mapping::Jeida24)),
            ("", _) | (_, None) => {}
            (word, Some(width)) => {
                let problem: String = format!(
                    "\"{}\" at {width} bits is none of spwg at 18 or 24 and jeida at 24",
                    excerpt(word)
                );
                return refuse(&name, &problem);
            }
        }
    }
    tree.check_certain(id, "bus-format")?;
    let raw: Option<String> = tree.raw(id, "bus-format");
    let text: String = raw.unwrap_or_default().to_uppercase();
    let code: Option<u32> = tree.cell(id, "bus-format").ok().flatten();
    let format = BUS_FORMATS
        .iter()
        .find(|(name, value, _)| text.contains(name) || code == Some(*value));
    Ok(format.map(|(_, _, mapping)| *mapping))
}

fn warnings(tree: &Tree, timing: Id, owner: Id) -> Result<Vec<String>> {
    let mut warnings: Vec<String> = Vec::new();
    if tree.cell(timing, "de-active")? == Some(0) {
        warnings.push(
            "the tree has de-active = <0>, but lvdsgen sends DE active high, as LVDS panels expect"
                .to_owned(),
        );
    }
    warnings.extend(tree.missing_includes().map(|clause| {
        format!("the tree is not whole: {clause}; what those files say of the panel is left out")
    }));
    let is_other = |name: &&String| {
        name.split([',', '-'])
            .any(|word| matches!(word, "dpi" | "dsi" | "edp" | "dbi"))
    };
    let compatibles: Vec<String> = tree.strings(owner, "compatible");
    let unknown: Option<&String> = compatibles.first().filter(|_| !is_lvds(tree, owner));
    if let Some(name) = compatibles.iter().find(is_other).or(unknown) {
        warnings.push(format!(
            "the tree does not say that \"{}\" takes LVDS; check that it does",
            excerpt(name)
        ));
    }
    Ok(warnings)
}
