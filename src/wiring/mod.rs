//! The wiring guide: every wire between board and panel, as a page and as a picture.

mod cautions;
mod markdown;
mod svg;
#[cfg(test)]
mod tests;
mod wires;

pub use markdown::markdown;
pub use svg::svg;
