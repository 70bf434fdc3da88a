//! Panel files, good and bad.

use crate::panel::Panel;

#[test]
fn reference_panels_have_their_data_sheets_typical_timing() {
    for (name, links, clock_hz, h_total, v_total, pins) in [
        ("g150xg03", 1, 65e6, 1344, 806, 20),
        ("afu1024768g", 1, 65e6, 1344, 806, 20),
        ("G150XGE_L05", 1, 65e6, 1344, 806, 20),
        ("b150pg03", 2, 108e6, 1688, 1066, 30),
        ("g104sn03", 1, 40e6, 1056, 628, 20),
    ] {
        let panel = Panel::load(name).unwrap();
        assert_eq!(
            (panel.links, panel.pixel_clock_hz.typ),
            (links, Some(clock_hz)),
            "{name}"
        );
        assert_eq!(
            (panel.h.total.typ, panel.v.total.typ),
            (Some(h_total), Some(v_total)),
            "{name}"
        );
        assert_eq!(panel.connectors[0].pins.len(), pins, "{name}");
    }
}
