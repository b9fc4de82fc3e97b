use std::{fmt, path::PathBuf, str::FromStr};

#[derive(Clone)]
pub enum DatabaseUrl {
    Sqlite(PathBuf),
    #[cfg(feature = "postgres")]
    Postgres(String),
}

impl DatabaseUrl {
    /// The path of a SQLite database, or `None` for PostgreSQL.
    pub fn file(&self) -> Option<&PathBuf> {
        match self {
            Self::Sqlite(file) => Some(file),
            #[cfg(feature = "postgres")]
            Self::Postgres(_) => None,
        }
    }
}

/// Shows the URL without its password, for the log.
impl fmt::Display for DatabaseUrl {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Sqlite(file) => file.display().fmt(formatter),
            #[cfg(feature = "postgres")]
            Self::Postgres(url) => {
                let (url, _) = split_password(url);
                formatter.write_str(url.split('?').next().unwrap_or_default())
            }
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

/// Adds default options. Without them libpq waits minutes for an unreachable server, and may pick a standby host.
#[cfg(feature = "postgres")]
fn with_defaults(url: &str) -> String {
    let missing = [("connect_timeout", "5"), ("tcp_user_timeout", "10000"), ("target_session_attrs", "read-write")]
        .into_iter()
        .filter(|(name, _)| !url.contains(name));
    missing.fold(url.into(), |url: String, (name, value)| {
        format!("{url}{}{name}={value}", if split_user(&url).2.contains('?') { '&' } else { '?' })
    })
}

/// The scheme, the `name:password`, and the rest: the `@` if there is one, the hosts, the database and the query.
#[cfg(feature = "postgres")]
fn split_user(url: &str) -> (&str, &str, &str) {
    let (scheme, rest) = url.split_once("://").unwrap_or(("postgres", url));
    let user_end = rest.find(['@', '/']).filter(|end| rest[*end..].starts_with('@'));
    let (user, place) = rest.split_at(user_end.unwrap_or(0));
    (scheme, user, place)
}

/// A PostgreSQL URL without its password, and the password. It is parsed by hand, since the `url` crate refuses libpq's
/// lists of hosts.
#[cfg(feature = "postgres")]
pub fn split_password(url: &str) -> (String, Option<String>) {
    let (scheme, user, place) = split_user(url);
    let (name, userinfo_password) =
        user.split_once(':').map_or((user, None), |(name, password)| (name, Some(password)));
    let (place, query) = place.split_once('?').unwrap_or((place, ""));
    let query_password = query.split('&').find_map(|parameter| parameter.strip_prefix("password="));
    let query = Vec::from_iter(query.split('&').filter(|parameter| !parameter.starts_with("password="))).join("&");
    let decode = |password: &str| percent_encoding::percent_decode_str(password).decode_utf8_lossy().into_owned();
    (format!("{scheme}://{name}{place}?{query}"), query_password.or(userinfo_password).map(decode))
}

#[cfg(all(test, feature = "postgres"))]
mod tests {
    #[test]
    fn a_question_mark_in_the_password_does_not_start_the_query() {
        assert!(super::with_defaults("postgres://me:wh?at@host/db").contains("/db?connect_timeout=5&"));
        assert!(super::with_defaults("postgres://host/db?password=p@ss").contains("p@ss&connect_timeout=5&"));
    }
    #[test]
    fn a_password_is_taken_out_wherever_it_stands() {
        for (url, without, password) in [
            ("postgres://me:p%40ss@one:1,two:2/db?a=b", "postgres://me@one:1,two:2/db?a=b", Some("p@ss")),
            ("postgres://me:wh?at@host/db?a=b", "postgres://me@host/db?a=b", Some("wh?at")),
            ("postgres://host/db?password=p@ss&a=b", "postgres://host/db?a=b", Some("p@ss")),
            ("postgres://host:5432/db?a=b", "postgres://host:5432/db?a=b", None),
        ] {
            assert_eq!(super::split_password(url), (without.into(), password.map(String::from)));
        }
    }
}
