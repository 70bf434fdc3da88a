//! Tells the virtual panel its data sheet and the design's claims. The limits come from the panel's
//! file, never from the plan, and the power waits are not passed on at all.

use lvdsgen_sim::{self as sim, Control, DpiSource, Figure, Limits, Picture, Port, PortKind, Spec};

use crate::board::Board;
use crate::gateware::Pace;
use crate::panel::{Axis, Backlight, LedStep, Level, Mapping, Polarity};
use crate::picture::Bitmap;
use crate::plan::{AxisPlan, Direction, PinUse, Plan, in_steps};
use crate::range::Range;

fn limits<T: Into<f64>>(range: Range<T>, unit: f64) -> Limits {
    Limits {
        min: range.min.map(|min| min.into() / unit),
        max: range.max.map(|max| max.into() / unit),
    }
}

fn mapping(mapping: Mapping) -> sim::Mapping {
    match mapping {
        Mapping::Jeida18 => sim::Mapping::Jeida18,
        Mapping::Jeida24 => sim::Mapping::Jeida24,
        Mapping::Vesa24 => sim::Mapping::Vesa24,
    }
}

fn axis(allowed: &Axis, planned: &AxisPlan, step: u32) -> sim::Axis {
    let allowed: Axis = in_steps(allowed, step);
    let figure = |range: Range<u32>, planned: u32| Figure {
        limits: limits(range, 1.0),
        planned: f64::from(planned / step),
    };
    sim::Axis {
        active: allowed.active,
        total: figure(allowed.total, planned.total()),
        front: figure(allowed.front, planned.front),
        sync: figure(allowed.sync, planned.sync),
        back: figure(allowed.back, planned.back),
        start: limits(allowed.start, 1.0),
        polarity: match allowed.polarity {
            Polarity::Positive => sim::Sync::Positive,
            Polarity::Negative => sim::Sync::Negative,
            Polarity::HeldLow => sim::Sync::HeldLow,
        },
    }
}

fn led(plan: &Plan) -> Option<sim::Led> {
    let (Backlight::Led(led), Some(planned)) = (&plan.panel.backlight, plan.link.led) else {
        return None;
    };
    Some(sim::Led {
        order: led.order.map(|step| match step {
            LedStep::Supply => Control::BacklightSupply,
            LedStep::Pwm => Control::BacklightPwm,
            LedStep::Enable => Control::BacklightEnable,
        }),
        step_ms: limits(led.step_ms, 1.0),
        pwm_hz: Figure {
            limits: limits(led.pwm_hz, 1.0),
            planned: planned.pwm_hz,
        },
        duty_percent: Limits {
            min: led.min_duty_percent(planned.pwm_hz),
            max: Some(100.0),
        },
        planned_duty_percent: Some(planned.duty_percent.into()),
    })
}

pub fn spec(plan: &Plan, pace: Pace) -> Spec {
    let (panel, link, power) = (&plan.panel, &plan.link, plan.panel.power);
    let eight_bit: Option<Mapping> = [link.mapping]
        .into_iter()
        .chain(panel.mappings.iter().copied())
        .find(|mapping| mapping.bits() == 8);
    Spec {
        links: panel.links,
        mapping: mapping(link.mapping),
        sel68: panel.sel68_six_bit.map(|level| sim::Sel68 {
            high_is_six_bit: level == Level::High,
            eight_bit: mapping(eight_bit.unwrap_or(Mapping::Vesa24)),
        }),
        data_mirror: panel.data_mirror,
        swap_links: link.swap_links,
        high_reverses_scan: panel.scan_reverse.map(|level| level == Level::High),
        reverse_scan: link.reverse_scan,
        link_clock_mhz: Figure {
            limits: limits(panel.pixel_clock_hz, 1e6 * panel.links as f64),
            planned: link.link_clock_hz / 1e6,
        },
        refresh_hz: Figure {
            limits: limits(panel.refresh_hz, 1.0),
            planned: link.refresh_hz,
        },
        h: axis(&panel.h, &link.h, panel.links as u32),
        v: axis(&panel.v, &link.v, 1),
        vsync_delay: limits(panel.vsync_delay_clocks, 1.0),
        power: sim::Power {
            rise: limits(power.supply_rise_ms, 1.0),
            supply_to_data: limits(power.supply_to_data_ms, 1.0),
            data_to_backlight: limits(power.data_to_backlight_ms, 1.0),
            backlight_off_to_data_off: limits(power.backlight_off_to_data_off_ms, 1.0),
            data_off_to_supply_off: limits(power.data_off_to_supply_off_ms, 1.0),
            fall: limits(power.supply_fall_ms, 1.0),
            off_time: limits(power.off_time_ms, 1.0),
        },
        led: led(plan),
        speed_up: pace.factor(link),
    }
}

/// The ports of `pins`, wired as the board's file says.
pub fn ports(board: &Board, pins: &[PinUse]) -> Vec<Port> {
    let port = |used: &PinUse| Port {
        signal: used.signal.clone(),
        kind: match used.direction {
            Direction::In => PortKind::Input,
            Direction::Out => PortKind::Output,
            Direction::InOut => PortKind::OpenDrain,
        },
        inverted: used.active_low || board.crosses(&used.signal),
    };
    pins.iter().map(port).collect()
}

/// The source that the wiring guide asks for.
pub fn dpi_source(plan: &Plan, picture: Picture) -> Option<DpiSource> {
    let (link, input) = (&plan.link, plan.dpi?);
    Some(DpiSource {
        clock_hz: link.pll.reference_hz,
        picture,
        h_blanking: [link.h.front, link.h.sync, link.h.back],
        v_blanking: [link.v.front, link.v.sync, link.v.back],
        vsync_delay: link.vsync_delay_clocks * link.links as u32,
        negative_syncs: [link.h.polarity, link.v.polarity]
            .map(|polarity| polarity == Polarity::Negative),
        bits: input.bits as u32,
        valid_at_rising_edge: !input.sample_on_falling_edge,
    })
}

pub fn picture(
    Bitmap {
        width,
        height,
        pixels,
    }: Bitmap,
) -> Picture {
    Picture {
        width,
        height,
        pixels,
    }
}
