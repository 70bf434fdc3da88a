use rust_hdl::prelude::*;
pub fn settle<B: Block>(block: &mut B) {
    assert!(simulate(block, 100), "the logic does not settle");
}
