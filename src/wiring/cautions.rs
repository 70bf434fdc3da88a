//! The part of the guide that says what to measure before the panel is at risk, and how to turn it off.

use super::page::{Page, escape};
use crate::board::Family;
use crate::electrical::{TRUE_LVDS, are_emulated};
use crate::plan::{Direction, Plan};

pub fn add(page: &mut Page, plan: &Plan) {
    page.section("Measure before you connect the panel");
    add_pairs(page, plan);
    add_clamps(page, plan);
    page.section("Turning the panel off");
    page.paragraph(match (plan.board.button.is_some(), plan.has_uart) {
        (true, _) => "Power the panel down with the button before you flash again or cut the power.",
        (false, true) => "Power the panel down with `lvdsgen ctl --port PORT --power off` before you flash again or cut the power.",
        (false, false) => "**This design has no input that can power the panel down in order.** Flashing again or cutting the power stops \
            supply, data and backlight at once, which is outside the panel's sequence.",
    });
}

fn add_pairs(page: &mut Page, plan: &Plan) {
    page.paragraph(
        "Put 100 Ω across each pair in place of the panel, and flash the board. With the design powered down, every wire that \
         goes to the panel must be at 0 V: one at 3.3 or 5 V is on the wrong header pin.",
    );
    let networks = plan.electrical.networks.iter().map(|network| network.worst);
    for levels in networks.chain((!are_emulated(&plan.pairs)).then_some(TRUE_LVDS)) {
        // The clock lane is high for four slots of seven, so its mean is a seventh of its swing.
        let [low_mv, high_mv] = levels.swing_mv.map(|swing| swing / 7.0);
        page.paragraph(format!(
            "With it powered up, the pairs should show {levels}. On a multimeter the mean of a pair's two legs is the common mode, \
             and the clock pair reads {low_mv:.0} to {high_mv:.0} mV from leg to leg."
        ));
    }
    let is_ecp5: bool = plan.link.family == Family::Ecp5;
    if is_ecp5 && are_emulated(&plan.pairs) {
        page.paragraph("Both pads of each pair are set to fast slew. On an oscilloscope, their edges should be equally steep.");
    } else if is_ecp5 && plan.pairs.iter().any(|(_, pair)| pair.p.volts == 3.3) {
        page.paragraph(
            "**Do not skip this.** These pairs are true LVDS in a 3.3 V bank, and the bitstream tells the bank so. No report of that \
             working was found. If the readings are outside these ranges, do not connect the panel.",
        );
    }
}

/// Inputs that another device drives can feed the board while it is off.
fn add_clamps(page: &mut Page, plan: &Plan) {
    let exposed = plan.pins.iter().filter(|used| {
        let is_outside: bool = used.signal.starts_with("dpi_")
            || (used.signal == "uart_rx" && !used.pin.header.is_empty());
        used.direction == Direction::In && is_outside && plan.board.chip.clamps(used.pin.site)
    });
    let signals: Vec<&str> = exposed.map(|used| used.signal.as_str()).collect();
    if !signals.is_empty() {
        page.paragraph(format!(
            "**Never let the source run while the board is off.** These inputs have a clamp diode to their bank's supply, so the source would \
             feed the board through them: {}. Turn the board on first and off last, or put a buffer with partial power-down (Ioff) in \
             those lines and supply it from the board. With a buffer fitted, the source running and the board off, the board's I/O supply \
             must measure 0 V.",
            escape(&signals.join(", "))
        ));
    }
}
