const LOWER: &str = "ȧƀƈḓḗƒɠħīĵķŀḿƞǿƥɋřşŧŭṽẇẋẏẑ";
const UPPER: &str = "ȦƁƇḒḖƑƓĦĪĴĶĿḾȠǾƤɊŘŞŦŬṼẆẊẎẐ";

/// Adds an accent to every letter outside HTML tags and placeholders.
pub fn accented(english: &str) -> String {
    let mut depth = 0;
    let accent = |character: char| {
        depth += i32::from("<{".contains(character)) - i32::from(">}".contains(character));
        let mut pairs = ('a'..='z').chain('A'..='Z').zip(LOWER.chars().chain(UPPER.chars()));
        pairs.find(|(plain, _)| depth == 0 && *plain == character).map_or(character, |(_, accented)| accented)
    };
    english.chars().map(accent).collect()
}
