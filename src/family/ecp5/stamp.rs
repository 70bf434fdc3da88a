//! What an ECP5 bitstream was built for, in its USERCODE. `verify` does not decompile its logic, so
//! this is how it names the cause when the bitstream in a folder is another one.

use sha2::{Digest, Sha256};
use strum::VariantArray;

use crate::fpd_link::Mapping;

/// Bits 1:0 are the mapping, and bits 25:2 come from the panel's name.
#[derive(Clone, Copy)]
pub struct Stamp(pub u32);

impl Stamp {
    pub fn new(panel: &str, mapping: Mapping) -> Stamp {
        let digest = Sha256::digest(panel);
        Stamp(
            u32::from_be_bytes([0, digest[0], digest[1], digest[2]]) << 2
                | u32::from(mapping as u8),
        )
    }

    /// How the design with this stamp differs from one for `panel` and `wanted`.
    pub fn differences(self, panel: &str, wanted: Mapping) -> Vec<String> {
        let mut found: Vec<String> = Vec::new();
        if self.0 >> 2 != Stamp::new(panel, wanted).0 >> 2 {
            found.push(format!("it was built for another panel than {}", panel));
        }
        let mapping = Mapping::VARIANTS
            .iter()
            .find(|mapping| u32::from(**mapping as u8) == self.0 & 3);
        found.extend(
            mapping
                .filter(|mapping| **mapping != wanted)
                .map(|mapping| format!("it was built for the mapping {mapping}, not {}", wanted)),
        );
        found
    }
}
