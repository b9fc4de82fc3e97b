//! `println!` and `eprintln!` panic if their stream is closed or full, which would stop a command halfway. These do not.

macro_rules! outln {
    ($($format:tt)*) => {{
        use std::io::Write;
        writeln!(std::io::stdout(), $($format)*).ok();
    }};
}

macro_rules! errln {
    ($($format:tt)*) => {{
        use std::io::Write;
        writeln!(std::io::stderr(), $($format)*).ok();
    }};
}
