//! Sample settings: a brand, an import, an API key, a webhook, a SCIM token and an approval rule.

use std::io::Cursor;

use image::{ImageFormat, Rgba, RgbaImage};

use super::ACCENT_COLOR;
use crate::commerce::brand::{self, BrandInput, Logo};
use crate::commerce::imports;
use crate::commerce::payments::payment;
use crate::commerce::payments::refunds::{self, NewRefund};
use crate::commerce::webhooks::endpoints::{self, EndpointInput};
use crate::identity::Reauthenticated;
use crate::infra::db::Paging;
use crate::tenancy::approvals::rules::{self, Rule};
use crate::tenancy::workspaces::Scope;
use crate::tenancy::workspaces::keys::{self, NewKey};
use crate::types::error::{Error, Result};
use crate::workflows::scim;

const CUSTOMER_LIST: &str = "Nama;Email;Telepon
Sample Barber;barber@example.com;+62 800-0000-0001
Sample Laundry;laundry@example.com;+62 800-0000-0002
";

pub fn set_up(live: &Scope, reauthenticated: &Reauthenticated) -> Result<()> {
    let logo = logo()?;
    let brand = BrandInput {
        logo: Some(Logo::File(&logo)),
        accent_color: Some(ACCENT_COLOR),
        tagline: Some("Roasted this week"),
        reply_to: Some("hello@example.com"),
        ..BrandInput::default()
    };
    brand::update(live, &brand)?;
    let import = imports::upload(live, "sample-customers.csv", CUSTOMER_LIST.as_bytes())?;
    let import = live.read(|view| imports::Import::get(view, import))?;
    imports::confirm(live, import.id, &import.preview.plan)?;
    keys::create(live, NewKey { name: "Sample web shop", kind: "", access: "", grants: Default::default() })?;
    let endpoint = EndpointInput {
        url: Some("https://shop.example/webhooks"),
        description: Some("Off, since its address is made up"),
        active: Some(false),
        events: None,
    };
    endpoints::create(live, &endpoint)?;
    scim::token::create(live, reauthenticated)?;
    rules::set(live, reauthenticated, Rule::for_refunds("50000", live.workspace().default_currency)?).map(drop)
}

/// Requests a refund above the approval rule's limit, so that it waits for the Owner.
pub fn ask_for_a_refund(admin: &Scope) -> Result<()> {
    let latest = payment::list(&mut admin.view()?, &Default::default(), Paging::newest(20))?.rows;
    let payment_id = latest.iter().find(|payment| payment.refunded == 0).ok_or(Error::NotFound)?.id;
    refunds::create(admin, &NewRefund { payment_id, amount: None, reason: "", is_by_hand: false }).map(drop)
}

/// Draws a sample logo: a cup seen from above.
fn logo() -> Result<Vec<u8>> {
    let picture =
        RgbaImage::from_fn(256, 256, |x, y| match (x.abs_diff(128).pow(2) + y.abs_diff(128).pow(2)).isqrt() {
            0..56 => Rgba([92, 58, 33, 255]),
            56..76 => Rgba([255, 250, 240, 255]),
            _ if x > 128 && x < 232 && y.abs_diff(128) < 14 => Rgba([255, 250, 240, 255]),
            _ => Rgba([11, 114, 133, 255]),
        });
    let mut file = Cursor::new(Vec::new());
    picture.write_to(&mut file, ImageFormat::Png).map_err(Error::internal)?;
    Ok(file.into_inner())
}
