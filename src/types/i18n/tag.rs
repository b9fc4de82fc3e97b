use diesel::deserialize::FromSqlRow;
use diesel::expression::AsExpression;
use diesel::sql_types::Text;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, AsExpression, FromSqlRow)]
#[diesel(sql_type = Text)]
pub enum Language {
    #[default]
    English,
    Indonesian,
    /// English with an accent on every letter, which reveals text that is not translated.
    Pseudo,
}

impl Language {
    /// The languages that users can choose.
    pub const ALL: &[Self] = &[Self::English, Self::Indonesian];

    pub fn as_str(self) -> &'static str {
        self.tag_and_name().0
    }

    /// The language's name in that language, so that its speakers can find it in a menu.
    pub fn name(self) -> &'static str {
        self.tag_and_name().1
    }

    fn tag_and_name(self) -> (&'static str, &'static str) {
        match self {
            Self::English => ("en", "English"),
            Self::Indonesian => ("id", "Bahasa Indonesia"),
            Self::Pseudo => ("en-XA", "Ƥşḗŭḓǿ"),
        }
    }
}
