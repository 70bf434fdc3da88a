//! The test patterns. With live control, a design that shows the user's own picture has them too.

mod definition;
mod drawing;
mod generator;
mod level;

use std::ops::RangeInclusive;

use strum::VariantArray;

pub use definition::Pattern;
pub use drawing::Drawing;

use super::{Source, SourceClaims};
use crate::link::LinkPlan;
use crate::wrapper::Wrapper;

/// The pattern register of a design that starts with the user's own picture, which is number 0.
pub const WITH_OWN_PICTURE: (u8, RangeInclusive<u8>) = (0, 0..=Pattern::VARIANTS.len() as u8);

impl Source for Pattern {
    fn pattern_register(&self) -> (u8, RangeInclusive<u8>) {
        (*self as u8, 1..=Pattern::VARIANTS.len() as u8)
    }

    fn add_gateware(&self, wrapper: &mut Wrapper, link: &LinkPlan, _: bool) {
        Drawing::new(link, Vec::new(), true).add_to(wrapper, link);
    }

    fn claims(&self) -> SourceClaims {
        SourceClaims {
            pattern: Some(*self),
            ..SourceClaims::default()
        }
    }
}
