//! `lvdsgen show`.

use std::fmt::Display;

use miette::Result;
use serde_json::{Value, json};

use super::options::DesignArgs;
use super::print::{self, row, say, table};
use crate::board::Board;
use crate::findings::mhz;
use crate::fpd_link::{Mapping, SERIAL_RATIO};
use crate::link::{AxisPlan, typical_refresh_hz};
use crate::panel::{Axis, Backlight, Panel};
use crate::plan::{Claims, Plan, Summary};
use crate::range::Range;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("planned").multiple(true).requires("board").args([
    "bits", "mapping", "reverse_scan", "swap_links", "clock_mhz", "refresh_hz", "brightness", "dither", "serializer",
    "pattern", "image", "source", "no_uart", "minimal",
]))]
pub struct Args {
    panel: String,
    /// Plan the panel on this board
    #[arg(long)]
    board: Option<String>,
    /// Print one object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    options: DesignArgs,
}

fn typical(axis: &Axis) -> AxisPlan {
    let [front, sync, back] =
        [axis.front, axis.sync, axis.back].map(|range| range.typ.unwrap_or_default());
    AxisPlan {
        active: axis.active,
        front,
        sync,
        back,
        polarity: axis.polarity,
    }
}

pub fn run(args: Args) -> Result<()> {
    let panel: Panel = Panel::load(&args.panel)?;
    let board: Option<Board> = args.board.as_deref().map(Board::load).transpose()?;
    let plan: Option<Plan> = board
        .map(|board| Plan::new(&panel, &board, &args.options.options()?))
        .transpose()?;
    if args.json {
        let mut object: Value = json!({
            "name": panel.name, "description": panel.description, "source": panel.source, "assumed": panel.assumed,
            "pixel_clock_hz": panel.pixel_clock_hz.typ.map(|hz| hz.round() as u64), "refresh_hz": typical_refresh_hz(&panel),
            "links": panel.links, "mapping": panel.mappings[0], "h": typical(&panel.h), "v": typical(&panel.v),
        });
        if let (Some(plan), Value::Object(object)) = (&plan, &mut object) {
            object.extend(
                json!(Summary::of(plan))
                    .as_object()
                    .cloned()
                    .unwrap_or_default(),
            );
        }
        return print::json(&object);
    }
    describe(&panel);
    match &plan {
        Some(plan) => {
            say("");
            describe_plan(plan);
            print::warn(&plan.warnings);
        }
        None => panel
            .assumed
            .iter()
            .for_each(|assumption| say(format!("assumed: {assumption}"))),
    }
    Ok(())
}

/// "min / typ / max", with a dash for what is not stated.
fn triple<T: Copy + Display>(range: Range<T>, unit: &str) -> String {
    let figures = [range.min, range.typ, range.max]
        .map(|figure| figure.map_or("-".to_owned(), |figure| figure.to_string()));
    format!("{} {unit}", figures.join(" / "))
}

fn porches(axis: &AxisPlan) -> String {
    let polarity: Value = json!(axis.polarity);
    let AxisPlan {
        active,
        front,
        sync,
        back,
        ..
    } = axis;
    format!(
        "{active} + front {front} + sync {sync} + back {back} = {}, sync {}",
        axis.total(),
        polarity.as_str().unwrap_or_default()
    )
}

fn describe(panel: &Panel) {
    let [min, typ, max] = [
        panel.pixel_clock_hz.min,
        panel.pixel_clock_hz.typ,
        panel.pixel_clock_hz.max,
    ]
    .map(|hz| hz.map(|hz| hz.round() / 1e6));
    let backlight: String = match &panel.backlight {
        Backlight::Ccfl => "CCFL, with an outside inverter".to_owned(),
        Backlight::Led(led) => format!("LED, PWM {}", triple(led.pwm_hz, "Hz")),
    };
    let mut rows: Vec<[String; 2]> = vec![
        row("panel", format!("{}: {}", panel.name, panel.description)),
        row("source", &panel.source),
        row("links", panel.links),
        row(
            "mapping",
            panel
                .mappings
                .iter()
                .map(Mapping::to_string)
                .collect::<Vec<String>>()
                .join(" or "),
        ),
        row(
            "pixel clock",
            triple(Range { min, typ, max }, "MHz (min / typ / max)"),
        ),
        row("refresh", format!("{:.2} Hz", typical_refresh_hz(panel))),
        row("horizontal", porches(&typical(&panel.h))),
        row("line", triple(panel.h.total, "pixels")),
        row("vertical", porches(&typical(&panel.v))),
        row("frame", triple(panel.v.total, "lines")),
        row("backlight", backlight),
    ];
    let mut power = panel.power;
    rows.extend(power.intervals_mut().into_iter().map(|(key, range)| {
        row(
            &key.trim_end_matches("_ms").replace('_', " "),
            triple(*range, "ms"),
        )
    }));
    table(&rows);
}

/// What a plan gives, in the few lines that `build` and `sim` start with too.
pub fn headline(plan: &Plan) -> String {
    Claims::of(plan).headline(&plan.panel.name, &plan.board.name)
}

fn describe_plan(plan: &Plan) {
    let (link, power) = (&plan.link, plan.link.power);
    let ms = |ticks: u32| -> String {
        format!(
            "{:.1} ms",
            f64::from(ticks) * f64::from(power.tick_cycles) / link.oscillator_hz * 1e3
        )
    };
    let pll = link.pll;
    let mut rows: Vec<[String; 2]> = vec![
        row("plan", headline(plan)),
        row("chip", &plan.board.chip.grade.title),
        row(
            "PLL",
            format!(
                "{} / {} x {} / {} = {}",
                mhz(pll.reference_hz),
                pll.divide_in,
                pll.multiply,
                pll.divide_out,
                mhz(pll.output_hz())
            ),
        ),
        row(
            "each pair",
            format!("{:.1} Mb/s", link.link_clock_hz * SERIAL_RATIO * 2.0 / 1e6),
        ),
        row("horizontal", porches(&link.h)),
        row("vertical", porches(&link.v)),
        row("off time", ms(power.off_ticks)),
        row("supply enable to data", ms(power.supply_to_data_ticks)),
        row("data to backlight", ms(power.data_to_backlight_ticks)),
        row(
            "backlight off to data off",
            ms(power.backlight_off_to_data_off_ticks),
        ),
        row(
            "data off to supply off",
            ms(power.data_off_to_supply_off_ticks),
        ),
    ];
    rows.push(row(
        "skew budget",
        format!(
            "{:.0} ps left of a bit of {:.0} ps",
            plan.electrical.skew.margin_ps, plan.electrical.skew.bit_ps
        ),
    ));
    rows.extend(link.led.map(|led| {
        row(
            "backlight PWM",
            format!("{:.1} Hz, {} %", led.pwm_hz, led.duty_percent),
        )
    }));
    rows.extend(plan.pins.iter().map(|used| {
        row(
            &used.signal,
            format!("ball {:4} {}", used.pin.ball, used.pin.header),
        )
    }));
    table(&rows);
}
