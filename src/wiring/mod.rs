//! The wiring guide.

use crate::plan::Plan;

pub fn markdown(plan: &Plan) -> String {
    plan.pins
        .iter()
        .map(|used| format!("{} {}\n", used.signal, used.pin.ball))
        .collect()
}

pub fn svg(_plan: &Plan) -> String {
    String::new()
}
