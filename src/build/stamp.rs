//! What an ECP5 bitstream was built for, in its USERCODE. Its logic cannot be read back, so this is
//! how `verify` names the cause when the bitstream in a folder is another one.

use sha2::{Digest, Sha256};
use strum::VariantArray;

use crate::gateware::control::protocol::mapping_code;
use crate::panel::Mapping;
use crate::plan::Plan;

/// Bits 1:0 are the mapping, and bits 25:2 come from the panel's name.
#[derive(Clone, Copy)]
pub struct Stamp(pub u32);

impl Stamp {
    pub fn of(plan: &Plan) -> Stamp {
        let digest = Sha256::digest(&plan.panel.name);
        Stamp(
            u32::from_be_bytes([0, digest[0], digest[1], digest[2]]) << 2
                | u32::from(mapping_code(plan.link.mapping)),
        )
    }

    /// How the design with this stamp differs from `plan`.
    pub fn differences(self, plan: &Plan) -> Vec<String> {
        let mut found: Vec<String> = Vec::new();
        if self.0 >> 2 != Stamp::of(plan).0 >> 2 {
            found.push(format!(
                "it was built for another panel than {}",
                plan.panel.name
            ));
        }
        let mapping = Mapping::VARIANTS
            .iter()
            .find(|mapping| u32::from(mapping_code(**mapping)) == self.0 & 3);
        found.extend(
            mapping
                .filter(|mapping| **mapping != plan.link.mapping)
                .map(|mapping| {
                    format!(
                        "it was built for the mapping {mapping}, not {}",
                        plan.link.mapping
                    )
                }),
        );
        found
    }
}
