//! Drives raw LVDS LCD panels from iCE40 and ECP5 boards.

mod board;
mod build;
mod cli;
mod folder;
mod gateware;
mod host;
mod input;
mod lane;
mod panel;
mod picture;
mod plan;
mod progress;
mod range;
#[cfg(test)]
mod testing;
mod toolchain;

pub use cli::run_cli;
