//! A figure as a data sheet gives it: any of minimum, typical and maximum.

use serde::Serialize;

/// `None` means that the source does not say, not that there is no limit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct Range<T = f64> {
    pub min: Option<T>,
    pub typ: Option<T>,
    pub max: Option<T>,
}

impl<T: Copy + PartialOrd> Range<T> {
    /// Whether `value` breaks neither of the stated limits.
    pub fn allows(&self, value: T) -> bool {
        self.min.is_none_or(|min| value >= min) && self.max.is_none_or(|max| value <= max)
    }
}
