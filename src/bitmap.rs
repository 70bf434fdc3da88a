//! A picture in 8-bit colour, and PNG files. Transparent parts are read as black.

use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use lvdsgen_sim::Picture;
use miette::{IntoDiagnostic, Result, WrapErr, bail};

/// Red, green and blue.
pub type Colour = [u8; 3];

const MAX_PIXELS: u64 = 64 << 20;

#[derive(Clone, Debug)]
pub struct Bitmap {
    pub width: u32,
    pub height: u32,
    /// Row by row.
    pub pixels: Vec<Colour>,
}

impl Bitmap {
    pub fn from_fn(width: u32, height: u32, colour: impl Fn(u32, u32) -> Colour) -> Bitmap {
        Bitmap {
            width,
            height,
            pixels: (0..width * height)
                .map(|at| colour(at % width, at / width))
                .collect(),
        }
    }

    pub fn to_picture(&self) -> Picture {
        Picture::from_fn(self.width, self.height, |x, y| {
            self.pixels[(y * self.width + x) as usize]
        })
    }

    pub fn read(path: &Path) -> Result<Bitmap> {
        decode(path).wrap_err_with(|| format!("cannot read {} as a PNG picture", path.display()))
    }

    /// Rounded down, so that enlarging by the same factor still fits where the original did.
    pub fn reduced_size(&self, factor: u32) -> (u32, u32) {
        ((self.width / factor).max(1), (self.height / factor).max(1))
    }

    /// Each `factor` x `factor` square becomes its mean. The last row and column take what is left.
    pub fn reduced(&self, factor: u32) -> Bitmap {
        let (width, height) = self.reduced_size(factor);
        let mut sums: Vec<([u64; 3], u64)> = vec![([0; 3], 0); (width * height) as usize];
        for (index, pixel) in (0_u32..).zip(&self.pixels) {
            let x: u32 = (index % self.width / factor).min(width - 1);
            let y: u32 = (index / self.width / factor).min(height - 1);
            let (sum, count) = &mut sums[(y * width + x) as usize];
            *sum = [0, 1, 2].map(|channel| sum[channel] + u64::from(pixel[channel]));
            *count += 1;
        }
        let mean = |(sum, count): ([u64; 3], u64)| -> Colour {
            sum.map(|total| ((total + count / 2) / count) as u8)
        };
        Bitmap {
            width,
            height,
            pixels: sums.into_iter().map(mean).collect(),
        }
    }
}

fn decode(path: &Path) -> Result<Bitmap> {
    let mut decoder = png::Decoder::new(BufReader::new(File::open(path).into_diagnostic()?));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    let mut reader = decoder.read_info().into_diagnostic()?;
    let (width, height) = reader.info().size();
    if u64::from(width) * u64::from(height) > MAX_PIXELS {
        bail!(
            "{width} x {height} is more than {} megapixels; make it smaller first",
            MAX_PIXELS >> 20
        );
    }
    let mut bytes: Vec<u8> = vec![0; reader.output_buffer_size().unwrap_or_default()];
    let frame: png::OutputInfo = reader.next_frame(&mut bytes).into_diagnostic()?;
    let on_black = |colour: Colour, alpha: u8| -> Colour {
        colour.map(|value| ((u32::from(value) * u32::from(alpha) + 127) / 255) as u8)
    };
    let pixels = bytes[..frame.buffer_size()]
        .chunks_exact(frame.color_type.samples())
        .map(|samples| match *samples {
            [grey, alpha] => on_black([grey; 3], alpha),
            [red, green, blue] => [red, green, blue],
            [red, green, blue, alpha] => on_black([red, green, blue], alpha),
            _ => [samples[0]; 3],
        });
    Ok(Bitmap {
        width: frame.width,
        height: frame.height,
        pixels: pixels.collect(),
    })
}

/// Encodes `picture` as a PNG file. If `bits` is over 8, the file has 16 bits a colour, and the low
/// bits repeat the top ones.
pub fn png_of(picture: &Picture, bits: usize) -> Result<Vec<u8>> {
    let mut file: Vec<u8> = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, picture.width, picture.height);
    encoder.set_color(png::ColorType::Rgb);
    let data: Vec<u8> = if bits > 8 {
        encoder.set_depth(png::BitDepth::Sixteen);
        let values = (0..picture.size()).flat_map(|at| picture.colour_10_bit(at));
        values
            .flat_map(|value| (value << 6 | value >> 4).to_be_bytes())
            .collect()
    } else {
        (0..picture.size())
            .flat_map(|at| picture.colour(at))
            .collect()
    };
    let written = encoder
        .write_header()
        .and_then(|mut writer| writer.write_image_data(&data));
    written.into_diagnostic().map(|()| file)
}
