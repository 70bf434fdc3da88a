//! A picture in 8-bit colour.

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Picture {
    pub width: u32,
    pub height: u32,
    /// Red, green and blue, row by row.
    pub pixels: Vec<[u8; 3]>,
}

impl Picture {
    pub fn from_fn(width: u32, height: u32, colour: impl Fn(u32, u32) -> [u8; 3]) -> Picture {
        Picture {
            width,
            height,
            pixels: (0..height)
                .flat_map(|y| (0..width).map(move |x| (x, y)))
                .map(|(x, y)| colour(x, y))
                .collect(),
        }
    }

    /// The pattern in which every pixel states its position.
    pub fn coords(width: u32, height: u32) -> Picture {
        Picture::from_fn(width, height, |x, y| {
            let blue: u32 = [x, y, x / 256, y / 256]
                .iter()
                .fold(0, |blue, part| blue * 4 + part % 4);
            [x % 256, y % 256, blue].map(|value| value as u8)
        })
    }

    pub fn at(&self, x: u32, y: u32) -> [u8; 3] {
        self.pixels[(y * self.width + x) as usize]
    }
}
