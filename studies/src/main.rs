//! The `arz` command.

fn main() -> std::process::ExitCode {
    arz_studies::main()
}
