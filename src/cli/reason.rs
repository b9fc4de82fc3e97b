use crate::types::values::text;

// An optional `--reason`. This is not a doc comment, since clap would use it as the command's description.
#[derive(clap::Args, Default)]
pub struct Reason {
    /// Why, for the audit log and the email to the Owner
    #[arg(long, value_name = "TEXT", value_parser = parse)]
    reason: Option<String>,
}

impl Reason {
    pub fn text(&self) -> Option<&str> {
        self.reason.as_deref()
    }
}

fn parse(reason: &str) -> Result<String, String> {
    text::reason(reason).map_err(|why| why.to_string())
}
