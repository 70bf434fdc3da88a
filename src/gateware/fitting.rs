use crate::board::{Board, Control};
use crate::family::Pair;
use crate::fpd_link::Lane;
#[derive(Default)]
pub struct Fitting {
    pub active_low: Vec<Control>,
    pub live: bool,
    pub pairs: Vec<(Lane, Pair)>,
}
impl Fitting {
    pub fn new(board: &Board, pairs: &[(Lane, Pair)], live: bool) -> Fitting {
        let low = board.controls.iter().filter(|(_, line)| line.active_low);
        Fitting {
            active_low: low.map(|(control, _)| *control).collect(),
            live,
            pairs: pairs.to_vec(),
        }
    }
}
