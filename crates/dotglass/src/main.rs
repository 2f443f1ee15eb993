//! The `dotglass` command.

fn main() -> std::process::ExitCode {
    dotglass::main()
}
