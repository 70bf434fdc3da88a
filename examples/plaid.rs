//! Your own rust-hdl block on a panel: `cargo run --release --example plaid [FOLDER]`.

use lvdsgen::rust_hdl::prelude::*;
use lvdsgen::{PixelPorts, PixelSource, Project};

#[derive(LogicBlock, Default)]
struct Plaid {
    pixel: PixelPorts,
}

impl Logic for Plaid {
    #[hdl_gen]
    fn update(&mut self) {
        self.pixel.red.next = self.pixel.x.val().get_bits::<8>(0);
        self.pixel.green.next = self.pixel.y.val().get_bits::<8>(0);
        self.pixel.blue.next = self.pixel.red.val() ^ self.pixel.green.val();
    }
}

impl PixelSource for Plaid {
    fn latency(&self) -> usize {
        0
    }

    fn ports(&mut self) -> &mut PixelPorts {
        &mut self.pixel
    }
}

fn main() -> Result<(), lvdsgen::Error> {
    let folder: String = std::env::args().nth(1).unwrap_or("build/plaid".into());
    let project = Project::new("g150xg03", "alchitry-cu")?.source(Plaid::default);
    println!("picture: {}", project.simulate(&folder)?.display());
    println!("bitstream: {}", project.build(&folder)?.display());
    Ok(())
}
