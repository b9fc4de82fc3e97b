/// Formats a number with its noun, as in "1 job" and "2 jobs". English plurals suffice, since the command line is not
/// translated.
pub fn count(number: impl TryInto<u64>, noun: &str) -> String {
    let number = number.try_into().unwrap_or(0);
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
