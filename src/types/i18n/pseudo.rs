const LOWER: &str = "ȧƀƈḓḗƒɠħīĵķŀḿƞǿƥɋřşŧŭṽẇẋẏẑ";
const UPPER: &str = "ȦƁƇḒḖƑƓĦĪĴĶĿḾȠǾƤɊŘŞŦŬṼẆẊẎẐ";

/// Adds an accent to every letter outside HTML tags and placeholders.
pub fn accented(english: &str) -> String {
    let mut depth = 0;
    let accent = |letter: char| {
        depth += i32::from("<{".contains(letter)) - i32::from(">}".contains(letter));
        let mut pairs = ('a'..='z').chain('A'..='Z').zip(LOWER.chars().chain(UPPER.chars()));
        pairs.find(|(plain, _)| depth == 0 && *plain == letter).map_or(letter, |(_, accented)| accented)
    };
    english.chars().map(accent).collect()
}
