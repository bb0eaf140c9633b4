fn main() -> std::process::ExitCode {
    steplab::main()
}
