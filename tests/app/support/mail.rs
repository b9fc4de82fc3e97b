use mail_parser::{Address, MessageParser};

/// An email, parsed by a third-party library.
pub struct Mail {
    pub to: String,
    pub to_name: String,
    pub subject: String,
    pub text: String,
    pub html: String,
    pub raw: Vec<u8>,
}

impl Mail {
    pub fn parse(raw: Vec<u8>) -> Self {
        let message = MessageParser::default().parse(&raw).unwrap();
        let Some(Address::List(recipients)) = message.to() else { panic!("no recipient") };
        let [to] = recipients.as_slice() else { panic!("not one recipient: {recipients:?}") };
        Self {
            to: to.address().unwrap().into(),
            to_name: to.name().unwrap_or_default().into(),
            subject: message.subject().unwrap().into(),
            text: message.body_text(0).unwrap().into(),
            html: message.body_html(0).unwrap().into(),
            raw: raw.clone(),
        }
    }

    /// The path of its first link, or blank.
    pub fn link(&self) -> String {
        let url = self.text.split_whitespace().find_map(|word| url::Url::parse(word).ok().filter(url::Url::has_host));
        url.map(|url| url[url::Position::BeforePath..].into()).unwrap_or_default()
    }
}
