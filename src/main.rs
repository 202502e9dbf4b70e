fn main() -> std::process::ExitCode {
    eergm::run_command(std::env::args_os().skip(1)).into()
}
