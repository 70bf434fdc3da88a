fn main() -> std::process::ExitCode {
    lvdsgen::run_cli()
}
