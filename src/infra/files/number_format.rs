//! Applies a cell's number format to a whole number. That is how a sheet keeps the zeros of `00042` or
//! `0812-0000-0001`.

enum Token {
    /// `0`: a digit, or a zero if the number has no more digits.
    Digit,
    /// `#`: a digit, or nothing if the number has no more digits.
    OptionalDigit,
    Literal(char),
}

/// Formats the digits. Returns `None` for a format that does more than lay out digits, such as a currency format.
pub fn apply(digits: &str, format: &str) -> Option<String> {
    let tokens = parse_format(format).filter(|_| digits.bytes().all(|byte| byte.is_ascii_digit()))?;
    let first_digit_index = tokens.iter().position(|token| !matches!(token, Token::Literal(_)))?;
    let mut remaining_digits = digits.chars().rev();
    let mut reversed = Vec::new();
    for (index, token) in tokens.iter().enumerate().rev() {
        match token {
            Token::Digit => reversed.push(remaining_digits.next().unwrap_or('0')),
            Token::OptionalDigit => reversed.extend(remaining_digits.next()),
            Token::Literal(literal) => reversed.push(*literal),
        }
        // The leftmost placeholder takes all the digits that remain.
        if index == first_digit_index {
            reversed.extend(remaining_digits.by_ref());
        }
    }
    Some(reversed.into_iter().rev().collect())
}

fn parse_format(format: &str) -> Option<Vec<Token>> {
    let mut tokens = Vec::new();
    let mut characters = format.chars().take(100);
    while let Some(character) = characters.next() {
        match character {
            '0' => tokens.push(Token::Digit),
            '#' => tokens.push(Token::OptionalDigit),
            '\\' => tokens.push(Token::Literal(characters.next()?)),
            '"' => tokens.extend(characters.by_ref().take_while(|quoted| *quoted != '"').map(Token::Literal)),
            ' ' | '-' | '+' | '(' | ')' => tokens.push(Token::Literal(character)),
            _ => return None,
        }
    }
    Some(tokens)
}

#[cfg(test)]
mod tests {
    #[test]
    fn digits_are_laid_out_as_the_format_says() {
        let cases = [
            ("42", "00000", Some("00042")),
            ("1234567", "00000", Some("1234567")),
            ("81200000001", "0000-0000-0000", Some("0812-0000-0001")),
            ("81200000001", "\"0\"#", Some("081200000001")),
            ("12345678901000", r"00\.000\.000\.0\-000\.000", Some("01.234.567.8-901.000")),
            ("42", "#,##0.00", None),
            ("42", "General", None),
            ("4.2", "000", None),
        ];
        for (digits, format, shown) in cases {
            assert_eq!(super::apply(digits, format).as_deref(), shown, "{format}");
        }
    }
}
