const ACCENTED_LOWER: &str = "ȧƀƈḓḗƒɠħīĵķŀḿƞǿƥɋřşŧŭṽẇẋẏẑ";
const ACCENTED_UPPER: &str = "ȦƁƇḒḖƑƓĦĪĴĶĿḾȠǾƤɊŘŞŦŬṼẆẊẎẐ";

/// Adds an accent to every letter outside HTML tags and placeholders.
pub fn accented(english: &str) -> String {
    let mut bracket_depth = 0;
    let accent = |character: char| {
        bracket_depth += i32::from("<{".contains(character)) - i32::from(">}".contains(character));
        let mut pairs = ('a'..='z').chain('A'..='Z').zip(ACCENTED_LOWER.chars().chain(ACCENTED_UPPER.chars()));
        pairs.find(|(plain, _)| bracket_depth == 0 && *plain == character).map_or(character, |(_, accented)| accented)
    };
    english.chars().map(accent).collect()
}
