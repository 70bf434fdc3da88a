//! Drives raw LVDS LCD panels from iCE40 and ECP5 boards.

mod board;
mod gateware;
mod input;
mod lane;
mod panel;
mod picture;
mod plan;
mod range;
mod toolchain;
