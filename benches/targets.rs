//! `make bench`: prints the table of `docs/performance.md`.

fn main() -> miette::Result<()> {
    lvdsgen::bench::run(env!("CARGO_BIN_EXE_lvdsgen").as_ref())
}
