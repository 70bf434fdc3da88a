//! The pixel clock's domain: the raster, what is drawn on it, and the words that carry it.

mod dither;
mod encoder;
mod foreign;
mod image;
mod level;
mod mapper;
mod patterns;
mod picture;
mod raster;
mod source;
mod span;
mod stream;
#[cfg(test)]
mod tests;

pub use encoder::Encoder;
pub use picture::Picture;
pub use raster::Raster;
pub use source::{PixelPorts, PixelSource, SourceFactory, check_ports};
pub use stream::Stream;
