//! `make bench`: prints the table of `docs/performance.md`.

fn main() -> miette::Result<()> {
    let arguments = std::env::args().skip(1);
    let parts: Vec<String> = arguments.filter(|word| !word.starts_with('-')).collect();
    lvdsgen::bench::run(env!("CARGO_BIN_EXE_lvdsgen").as_ref(), &parts)
}
