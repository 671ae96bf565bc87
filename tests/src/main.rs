//! `arz`, built inside this package so that its tests can run it.

fn main() -> std::process::ExitCode {
    arz_studies::main()
}
