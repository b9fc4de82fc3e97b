//! An authenticator with one passkey, written from the WebAuthn specification. Like a synced one, it has no counter.

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use p256::ecdsa::{Signature, SigningKey, signature::Signer};
use sha2::{Digest, Sha256};

use super::{Browser, Form, PASSWORD, Page, Value, json};

pub const PASSKEYS: &str = "/dashboard/account/passkeys";
const PRESENT: u8 = 0x01;
const VERIFIED: u8 = 0x04;
const BACKED_UP: u8 = 0x08 | 0x10;
const HAS_KEY: u8 = 0x40;

#[derive(Clone)]
pub struct Device {
    pub key: SigningKey,
    pub id: [u8; 16],
    pub user_handle: String,
    pub origin: String,
    pub verifies_holder: bool,
    pub is_backed_up: bool,
    pub recovery_codes: Vec<String>,
}

fn encode(bytes: impl AsRef<[u8]>) -> String {
    URL_SAFE_NO_PAD.encode(bytes)
}

fn prompt(page: &Page, action: &str, what: &str) -> String {
    page.attributes(&format!("form[action='{action}'] [data-passkey]"), &format!("data-{what}")).remove(0)
}

impl Device {
    pub fn enrol(person: &Browser) -> Self {
        Self::enrol_on(person, &person.act(&format!("{PASSKEYS}/confirm"), &[("password", PASSWORD)]))
    }

    /// `page` is that of their passkeys, once they have confirmed who they are.
    pub fn enrol_on(person: &Browser, page: &Page) -> Self {
        let options: Value = serde_json::from_str(&prompt(page, PASSKEYS, "options")).unwrap();
        assert_eq!(options["authenticatorSelection"]["residentKey"], "required");
        let device = Self {
            key: SigningKey::from_slice(&Sha256::digest(options.to_string())).unwrap(),
            id: rand::random(),
            user_handle: options["user"]["id"].as_str().unwrap().into(),
            origin: prompt(page, PASSKEYS, "origin"),
            verifies_holder: true,
            is_backed_up: false,
            recovery_codes: Vec::new(),
        };
        let point = device.key.verifying_key().to_sec1_bytes();
        // CBOR: an ES256 key in COSE's form, and around it an attestation of the format "none".
        let key = [b"\xa5\x01\x02\x03\x26\x20\x01\x21\x58\x20", &point[1..33], b"\x22\x58\x20", &point[33..]].concat();
        let data = [&device.data(&options["rp"]["id"], HAS_KEY)[..], &[0; 16], &[0, 16], &device.id, &key].concat();
        let attestation =
            [&b"\xa3\x63fmt\x64none\x67attStmt\xa0\x68authData\x58"[..], &[u8::try_from(data.len()).unwrap()], &data]
                .concat();
        let response = json!({ "attestationObject": encode(attestation), "clientDataJSON": encode(device.client("create", &options)) });
        let shown = person.submit(page, PASSKEYS, &[("name", "Laptop"), ("_passkey", &device.credential(response))]);
        Self {
            recovery_codes: shown.texts(".secret").concat().split_whitespace().map(String::from).collect(),
            ..device
        }
    }

    /// The page's form for `action`, with this passkey's answer in it.
    pub fn answer(&self, page: &Page, action: &str) -> Form {
        let options: Value = serde_json::from_str(&prompt(page, action, "options")).unwrap();
        let data = self.data(&options["rpId"], 0);
        let client = self.client("get", &options);
        let signature: Signature = self.key.sign(&[&data[..], &Sha256::digest(&client)].concat());
        let response = json!({
            "authenticatorData": encode(data), "clientDataJSON": encode(client), "signature": encode(signature.to_der()), "userHandle": self.user_handle,
        });
        page.form(action).with(&[("_passkey", &self.credential(response))])
    }

    pub fn sign_in(&self, browser: &Browser) -> Page {
        browser.send(&self.answer(&browser.get("/signin"), "/signin/passkey"))
    }

    fn data(&self, party: &Value, flags: u8) -> Vec<u8> {
        let flags = flags
            | PRESENT
            | if self.verifies_holder { VERIFIED } else { 0 }
            | if self.is_backed_up { BACKED_UP } else { 0 };
        [&Sha256::digest(party.as_str().unwrap())[..], &[flags, 0, 0, 0, 0]].concat()
    }

    fn client(&self, call: &str, options: &Value) -> String {
        json!({ "type": format!("webauthn.{call}"), "challenge": options["challenge"], "origin": self.origin })
            .to_string()
    }

    fn credential(&self, response: Value) -> String {
        json!({ "id": encode(self.id), "rawId": encode(self.id), "type": "public-key", "response": response, "clientExtensionResults": {} }).to_string()
    }
}
