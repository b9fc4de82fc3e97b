fn main() -> std::process::ExitCode {
    plugipay::run()
}
