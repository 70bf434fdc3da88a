pub fn run(_plan: &crate::plan::Plan) -> miette::Result<()> { Ok(()) }
