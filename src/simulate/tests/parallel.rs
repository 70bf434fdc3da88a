//! The replacement for a transmitter chip.

use lvdsgen_sim::{Bench, Control, DpiSource, Lock, Picture, ms};

use super::{Rig, finish, panel, show};
use crate::testing::{ECP5, ICE40, TWO_LINKS};

/// 4096 of the slowest clocks that fit, and a little.
fn reaction(rig: &Rig) -> u64 {
    ms(4200e3 / rig.plan.source.summary().dpi.unwrap().clock_hz[0])
}

fn planned_source(rig: &Rig) -> DpiSource {
    let (claims, link) = (rig.plan.source.claims(), &rig.plan.link);
    claims
        .dpi
        .unwrap()
        .stimulus(&rig.plan.panel, [link.h, link.v], link.pll.reference_hz)
}

fn is_powered(bench: &Bench) -> bool {
    bench
        .panel
        .as_ref()
        .unwrap()
        .pins()
        .is_high(Control::Supply)
}

fn each_variant(test: impl Fn(&Rig, DpiSource)) {
    for (board, edits, flags) in [
        (ICE40, &[][..], "--dpi-edge falling"),
        (ICE40, &[TWO_LINKS], "--bits 6"),
        (
            ECP5,
            &[],
            "--dpi-bits 18 --dpi-edge falling --serializer ddr",
        ),
        ("ecp5-evn", &[TWO_LINKS], ""),
    ] {
        let limits = [
            ("sync_pixels = 6", "sync_pixels = { min = 4, typ = 6 }"),
            ("back_lines = 3", "back_lines = { typ = 3, max = 3 }"),
        ];
        let rig = Rig::new(
            &[edits, &limits].concat(),
            board,
            &format!("--source dpi --no-uart {flags}"),
        );
        test(&rig, planned_source(&rig));
    }
}

#[test]
fn the_input_is_shown_and_unplugging_it_is_safe_even_if_the_pll_claims_lock() {
    each_variant(|rig, source| {
        let mut bench = rig.bench();
        for lock in [Lock::Normal, Lock::StuckHigh] {
            show(&mut bench, 2);
            bench.set_lock(lock);
            bench.unplug_clocked(reaction(rig));
            bench.run_for(reaction(rig) + bench.scaled(30.0));
            assert!(!bench.run_until(bench.scaled(200.0), is_powered));
            bench.set_lock(Lock::Normal);
            bench.plug(Box::new(source.clone()), 0);
        }
        finish(&mut bench, &rig.plan.board.name);
    });
}

#[test]
fn an_input_that_does_not_fit_never_powers_the_panel() {
    each_variant(|rig, good| {
        let [slowest, fastest] = rig.plan.source.summary().dpi.unwrap().clock_hz;
        let wrong = [
            (
                "slow",
                DpiSource {
                    clock_hz: slowest * 0.99,
                    ..good.clone()
                },
            ),
            (
                "fast",
                DpiSource {
                    clock_hz: fastest * 1.01,
                    ..good.clone()
                },
            ),
            (
                "narrow",
                DpiSource {
                    picture: Picture::coords(70, 40),
                    ..good.clone()
                },
            ),
            (
                "tall",
                DpiSource {
                    picture: Picture::coords(72, 41),
                    ..good.clone()
                },
            ),
            (
                "long lines",
                DpiSource {
                    h_blanking: [40, 6, 10],
                    ..good.clone()
                },
            ),
            (
                "short frames",
                DpiSource {
                    v_blanking: [1, 1, 1],
                    ..good.clone()
                },
            ),
            (
                "short HS",
                DpiSource {
                    h_blanking: [8, 2, 10],
                    ..good.clone()
                },
            ),
            (
                "long back porch",
                DpiSource {
                    v_blanking: [1, 2, 4],
                    ..good.clone()
                },
            ),
            (
                "inverted VS",
                DpiSource {
                    negative_syncs: [true, true],
                    ..good.clone()
                },
            ),
            (
                "other edge",
                DpiSource {
                    valid_at_rising_edge: !good.valid_at_rising_edge,
                    ..good.clone()
                },
            ),
        ];
        for (name, source) in wrong {
            let mut bench = rig.bench();
            bench.plug(Box::new(source.clone()), 0);
            assert!(!bench.run_until(bench.scaled(150.0), is_powered), "{name}");
        }

        // A change of mode under a lit panel, and then a clock and blanking that fit but are not the plan's.
        let mut bench = rig.bench();
        show(&mut bench, 1);
        bench.plug(
            Box::new(DpiSource {
                picture: Picture::coords(64, 40),
                ..good.clone()
            }),
            reaction(rig),
        );
        bench.run_for(reaction(rig) + bench.scaled(30.0));
        assert!(
            !is_powered(&bench) && bench.verdict().passed(),
            "{:?}",
            bench.verdict().faults
        );
        let mut bench = rig.bench();
        bench.plug(
            Box::new(DpiSource {
                clock_hz: good.clock_hz * 1.05,
                h_blanking: [8, 6, 10],
                ..good
            }),
            0,
        );
        show(&mut bench, 1);
        assert!(
            bench
                .verdict()
                .faults
                .iter()
                .all(|fault| fault.contains("the design should give"))
        );
        assert!(panel(&mut bench).frame_count() > 0);
    });
}

#[test]
fn the_mode_that_the_guide_gives_a_raspberry_pi_lights_the_panel() {
    let rig = Rig::new(
        &[(
            "min = 30, typ = 40, max = 50",
            "min = 50, typ = 65, max = 70",
        )],
        ICE40,
        "--source dpi --no-uart",
    );
    let guide = crate::wiring::markdown(&rig.plan);
    let figure = |key: &str| -> u32 {
        let rest = guide.split_once(&format!("{key}=")).unwrap().1;
        rest.split([',', '\n']).next().unwrap().parse().unwrap()
    };
    assert_eq!(750_000_000 % figure("clock-frequency"), 0);
    let source = DpiSource {
        clock_hz: figure("clock-frequency").into(),
        h_blanking: ["hfp", "hsync", "hbp"].map(figure),
        v_blanking: ["vfp", "vsync", "vbp"].map(figure),
        ..planned_source(&rig)
    };
    let mut bench = rig.bench();
    bench.plug(Box::new(source), 0);
    show(&mut bench, 1);
    let faults = bench.verdict().faults;
    assert!(
        faults
            .iter()
            .all(|fault| fault.contains("the design should give")),
        "{faults:?}"
    );
}
