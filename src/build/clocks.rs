use crate::family::Serializer;
use crate::fpd_link::SERIAL_RATIO;
use crate::plan::{LinkPlan, Plan};
use crate::toolchain::nextpnr::Clock;
/// The clocks that the PLL makes for logic in the fabric, when it gives `serial_hz`.
pub fn link_clocks(link: &LinkPlan, serial_hz: f64) -> Vec<Clock> {
    match link.serializer {
        Serializer::Gearbox => vec![Clock::net("pixel_clock", serial_hz / SERIAL_RATIO)],
        // The shorter of the divided clock's two periods is three serial clocks.
        Serializer::Ddr => vec![
            Clock::net("serial_clock", serial_hz),
            Clock::net("pixel_clock", serial_hz / 3.0),
        ],
    }
}

/// A parallel input may power the panel at any clock that fits it, so the fastest must meet timing.
pub fn fastest_serial_hz(plan: &Plan) -> f64 {
    plan.link.pll.output_hz()
        * plan
            .dpi
            .map_or(1.0, |input| input.clock_hz[1] / plan.link.pll.reference_hz)
}

pub fn clocks(plan: &Plan) -> Vec<Clock> {
    let mut clocks: Vec<Clock> = vec![Clock::port("osc", plan.link.oscillator_hz)];
    clocks.extend(
        plan.dpi
            .map(|input| Clock::port("dpi_clk", input.clock_hz[1])),
    );
    clocks.extend(link_clocks(&plan.link, fastest_serial_hz(plan)));
    clocks
}
