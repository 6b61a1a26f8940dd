//! The `glassbox` command.

fn main() -> std::process::ExitCode {
    glassbox::run_command_line()
}
