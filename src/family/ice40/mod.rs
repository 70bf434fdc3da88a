//! The Lattice iCE40 HX. It has neither a gearbox nor an LVDS driver, so the fabric drives both legs
//! of each pair through DDR pads.

mod cells;
mod facts;
mod floorplan;
mod read_back;

use miette::Result;

use super::*;
use crate::toolchain::paths::worst;
use floorplan::Floorplan;

/// The maximum clock of a DDR pad, which is lower than that of the clock tree.
const DDR_MAX_HZ: f64 = 250e6;
/// The shortest high phase that the PLL may give, as a fraction of its period.
const MIN_DUTY: f64 = 0.35;

/// yosys 0.71 reorders a block RAM's contents with XORs, so the undefined bits of a partly used RAM
/// destroy defined ones. This is `synth_ice40` with those bits set to zero before that step.
const SYNTHESIS: &str = "synth_ice40 -top top -run :map_ram\n\
    memory_libmap -lib +/ice40/brams.txt\n\
    setundef -zero -params t:$__ICE40_RAM4K_\n\
    synth_ice40 -top top -run map_ram:\n";

#[derive(Debug)]
pub struct Ice40;

impl Family for Ice40 {
    fn facts(&self) -> &'static Facts {
        &facts::FACTS
    }

    fn grade(&self, device: &str, package: &str, speed: Option<u8>) -> Result<Grade, String> {
        if speed.is_some() {
            return Err("an iCE40 HX has no speed grades; leave it out".to_owned());
        }
        Ok(Grade {
            title: device.replace("iCE40", "iCE40 "),
            nextpnr_args: vec![package.to_lowercase()],
            serializers: vec![(Serializer::Ddr, DDR_MAX_HZ)],
            pad_skew_ps: 290.0,
        })
    }

    /// A PLL's output reaches the fabric through the input path of pad 1 in its I/O tile.
    fn check_inputs(&self, chip: &Chip, inputs: &[Site]) -> Result<(), String> {
        let is_taken = |&(x, y): &(u32, u32)| -> bool {
            inputs
                .iter()
                .any(|site| (site.x, site.y, site.index) == (x, y, 1))
        };
        if facts::die(chip.device).1.iter().all(is_taken) {
            return Err("the last free PLL needs that pad's input path".to_owned());
        }
        Ok(())
    }

    fn pair_driver(&self, _: &Pin, _: &Pin, wanted: Option<Driver>) -> Result<Driver, String> {
        if wanted == Some(Driver::TrueLvds) {
            return Err("an iCE40 has no true LVDS driver; leave `driver` out".to_owned());
        }
        Ok(Driver::Emulated)
    }

    fn has_clamp_diode(&self, _: Site) -> bool {
        false
    }

    /// See DS1040, page 19.
    fn rated_pad_ma(&self, supply_v: f64) -> f64 {
        if supply_v < 3.3 { 6.0 } else { 8.0 }
    }

    fn clock_errors(&self, serial_hz: f64) -> (f64, f64) {
        (if serial_hz < 175e6 { 0.10 } else { 0.15 }, 0.05)
    }

    fn faster_link(&self, _: Serializer) -> &'static str {
        "use an ECP5 board"
    }

    fn pair_caution(&self, _: &[(Lane, Pair)]) -> Option<&'static str> {
        None
    }

    fn add_link(&self, wrapper: &mut Wrapper, link: &LinkIo, reference: &str) {
        cells::add_link(wrapper, link, reference);
    }

    fn register_cells<'a>(&self, chip: &Chip, pairs: &'a [(Lane, Pair)]) -> RegisterCells<'a> {
        let mut floorplan = Floorplan::new(facts::die(chip.device).0, pairs);
        Box::new(move |register| {
            let owner: Option<usize> = match register {
                SerialRegister::Divider => None,
                SerialRegister::Shifter { lane } | SerialRegister::PadStage { lane, .. } => {
                    Some(lane)
                }
            };
            cells::register((!pairs.is_empty()).then(|| floorplan.take(owner)))
        })
    }

    fn tri_state(&self, port: &str, level: &str) -> String {
        cells::tri_state(port, level)
    }

    fn open_drain(&self, port: &str, pull: &str, level: &str) -> String {
        cells::open_drain(port, pull, level)
    }

    fn pin_constraint(&self, used: &PinUse, _: &[(Lane, Pair)]) -> String {
        let pull: &str = if used.has_pull_up() {
            "-pullup yes "
        } else {
            ""
        };
        format!("set_io {pull}{} {}\n", used.signal, used.pin.ball)
    }

    fn blank_constraint(&self, port: &str) -> String {
        format!("# set_io {port} BALL\n")
    }

    fn clock_constraint(&self, clock: &Clock) -> String {
        format!("set_frequency {} {:.4}\n", clock.net, clock.hz / 1e6)
    }

    fn synthesis(&self, _: &[PinUse]) -> String {
        SYNTHESIS.to_owned()
    }

    fn finish_routed(&self, design: String, _: &LinkIo) -> Result<String> {
        Ok(design)
    }

    fn time_pads(&self, paths: &LinkPaths, _: Serializer) -> Vec<Result<PathResult>> {
        let halves = paths
            .to_pads
            .iter()
            .filter(|path| path.check.on_falling_edge);
        let slacks = halves.map(|path| path.setup(MIN_DUTY * paths.serial_ns));
        vec![worst("half clock into the pads", slacks)]
    }

    /// The whole bitstream can be decompiled, so it needs no stamp.
    fn stamp_arguments(&self, _: &str, _: Mapping) -> Vec<String> {
        Vec::new()
    }

    fn read_back(&self, build: &ReadBack) -> Result<String> {
        read_back::decompile(build)
    }
}
