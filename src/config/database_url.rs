use std::{path::PathBuf, str::FromStr};

#[derive(Clone)]
pub enum DatabaseUrl {
    Sqlite(PathBuf),
    #[cfg(feature = "postgres")]
    Postgres(String),
}

impl DatabaseUrl {
    pub fn file(&self) -> Option<&PathBuf> {
        match self {
            Self::Sqlite(file) => Some(file),
            #[cfg(feature = "postgres")]
            Self::Postgres(_) => None,
        }
    }
}

impl FromStr for DatabaseUrl {
    type Err = &'static str;

    /// The scheme decides, so that a mistyped URL cannot become a new SQLite file.
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.split_once(':') {
            Some(("sqlite", path)) if !path.trim_matches('/').is_empty() && !path.contains(":memory:") => {
                Ok(Self::Sqlite(path.strip_prefix("//").unwrap_or(path).into()))
            }
            None if text.ends_with(".db") => Ok(Self::Sqlite(text.into())),
            #[cfg(feature = "postgres")]
            Some(("postgres" | "postgresql", _)) => Ok(Self::Postgres(with_defaults(text))),
            #[cfg(not(feature = "postgres"))]
            Some(("postgres" | "postgresql", _)) => {
                Err("this build has no PostgreSQL; build it with `--features postgres`")
            }
            _ => Err("it must be sqlite://<file> or postgres://<server>/<database>"),
        }
    }
}

/// Left to itself, libpq waits minutes for a server that has vanished, and of several hosts it may choose a standby.
#[cfg(feature = "postgres")]
fn with_defaults(url: &str) -> String {
    let missing = [("connect_timeout", "5"), ("tcp_user_timeout", "10000"), ("target_session_attrs", "read-write")]
        .into_iter()
        .filter(|(name, _)| !url.contains(name));
    missing.fold(url.into(), |url: String, (name, value)| {
        format!("{url}{}{name}={value}", if url.contains('?') { '&' } else { '?' })
    })
}
