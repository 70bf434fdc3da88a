//! Ten bits a colour, on each family and serializer, with one link and with two.

use lvdsgen_sim::{Bench, Picture, ms};

use super::host::command;
use super::{Rig, design, finish, panel, show};
use crate::testing::{ICE40, TEN_BITS, TWO_LINKS};

/// The evaluation board has twelve pairs.
const EVN: &str = "ecp5-evn";

fn last_frame(bench: &mut Bench) -> Picture {
    show(bench, 2);
    panel(bench).pictures().pop().unwrap()
}

/// One design sends both mappings, and the panel is strapped for each in turn.
fn the_ramps_have_1024_levels(board: &str, serializer: &str) {
    let wide = [
        TEN_BITS,
        ("active_pixels = 72", "active_pixels = 1024"),
        ("min = 80, typ = 92, max = 120", "typ = 1044"),
        ("active_lines = 40", "active_lines = 4"),
        ("min = 44, typ = 47, max = 60", "typ = 11"),
        TWO_LINKS,
    ];
    let ramps = Picture::from_fn_10_bit(1024, 4, |x, y| {
        [0, 1, 2].map(|row| if y == row || y == 3 { x as u16 } else { 0 })
    });
    for edits in [&wide[..5], &wide] {
        let mut rig = Rig::new(
            edits,
            board,
            &format!("--pattern ramps --serializer {serializer}"),
        );
        for (mapping, commands) in [("vesa-30", ""), ("jeida-30", ":M03M03\r")] {
            rig.plan.link.format.mapping = mapping.parse().unwrap();
            let mut bench = rig.bench();
            bench.uart().send(commands.as_bytes());
            panel(&mut bench).expect(None);
            bench.run_for(ms(1.0));
            panel(&mut bench).expect(Some(ramps.clone()));
            assert!(last_frame(&mut bench) == ramps, "{mapping}");
            finish(&mut bench, mapping);
        }
    }
}

#[test]
fn on_an_ice40() {
    the_ramps_have_1024_levels(ICE40, "ddr");
}

#[test]
fn on_an_ecp5s_gearboxes() {
    the_ramps_have_1024_levels(EVN, "gearbox");
}

#[test]
fn on_an_ecp5s_ddr_pads() {
    the_ramps_have_1024_levels(EVN, "ddr");
}

#[test]
fn an_8_bit_source_is_widened() {
    let module = "module mine(input [12:0] x, input [11:0] y, output [7:0] red, green, blue);
        assign {red, green, blue} = {x[5:0], 2'd1, y[3:0], 4'd9, 8'hff};
        endmodule";
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, module).unwrap();
    let own = format!("--latency 0 --source {}", file.path().display());
    // The parallel input shows the card, whose red ramp is 0xD5 in column 60.
    for (flags, at, pixel) in [
        (own.as_str(), 9 * 72 + 55, [0x377, 0x266, 0x3ff]),
        ("--source dpi", 12 * 72 + 60, [0x357, 0, 0]),
    ] {
        let mut bench = Rig::new(&[TEN_BITS], EVN, &format!("--no-uart {flags}")).bench();
        assert_eq!(last_frame(&mut bench).colour_10_bit(at), pixel, "{flags}");
        finish(&mut bench, flags);
    }
}

#[test]
fn ctl_sets_the_mapping_and_inverts_the_fifth_lane() {
    let rig = Rig::new(
        &[TEN_BITS, TWO_LINKS],
        EVN,
        "--pattern coords --mapping jeida-30",
    );
    let mut bench = rig.bench();
    assert!(last_frame(&mut bench) == Picture::coords(72, 40));
    let entries = command(&mut bench, "ctl --invert link1_d4 --entries").unwrap();
    assert!(
        entries.contains("jeida-30") && entries.contains("[\"link1_d4\"]"),
        "{entries}"
    );
    show(&mut bench, 2);
    assert!(bench.verdict().faults.concat().contains("link 1, lane 4"));
    let mut bench = rig.bench();
    panel(&mut bench).expect(None);
    command(&mut bench, "ctl --mapping vesa-30").unwrap();
    panel(&mut bench).expect(Some(Picture::coords(72, 40)));
    show(&mut bench, 2);
    assert!(
        bench
            .verdict()
            .faults
            .concat()
            .contains("VESA data on a JEIDA panel")
    );
}

#[test]
fn a_dead_fifth_lane_is_named() {
    let plan = crate::testing::plan(
        &crate::testing::tiny(&[TEN_BITS]),
        EVN,
        "--no-uart --mapping jeida-30",
    );
    let dead = design(&plan).replace(".I(link0_d4_serial)", ".I(1'b1)");
    let mut bench = Rig::of(&dead, plan).bench();
    show(&mut bench, 1);
    assert!(bench.verdict().faults.concat().contains("link0_d4 dead"));
}
