//! The brand, which the SDK calls checkout settings, and uploads.

use actix_web::http::header::CACHE_CONTROL;
use serde::Serialize;

use super::envelope;
use super::operation::workspace_that_may_write;
use super::prelude::*;
use crate::commerce::billing::record::BillingRecord;
use crate::commerce::brand::{self, Brand, BrandInput, Logo, images};
use crate::infra::files::picture;
use crate::types::values::{Colour, Email};
use crate::web::forms::{Form, form};
use crate::web::http::request::{Request, UploadLimit};
use crate::web::http::response::{self, Response};
use crate::web::layout::assets::CACHE_FOREVER;

pub fn operations() -> Vec<Operation> {
    let area = Area::Templates;
    vec![
        op("GET /checkout/settings", area, "Get the brand", |api: &Api| {
            let brand = Brand::of(&mut api.view()?)?;
            settings_response(api, brand)
        }),
        op("PATCH /checkout/settings", area, "Change the brand", update),
        op("POST /uploads/image", area, "Upload a logo, or a picture of a QRIS code", upload).taking_a_file(
            UploadLimit {
                max_mb: picture::MAX_MB,
                sender: |request| workspace_that_may_write(Area::Templates, request),
            },
        ),
    ]
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct CheckoutSettings {
    brand_name: String,
    brand_logo_url: Option<String>,
    brand_accent_color: Option<Colour>,
    brand_tagline: Option<String>,
    /// Where buyers' replies go.
    business_email: Option<Email>,
    business_phone: Option<String>,
    privacy_url: Option<String>,
    /// From the billing record, which only the Owner changes.
    business_address: Option<String>,
    business_tax_id: Option<String>,
}

fn settings_response(api: &Api, brand: Brand) -> Result<Plain<CheckoutSettings>> {
    let view = &mut api.view()?;
    let record = BillingRecord::get(view)?;
    Ok(Plain(CheckoutSettings {
        brand_name: brand.shown_name(view),
        brand_logo_url: brand.logo_id.map(|id| view.workspace.image_path(id)),
        brand_accent_color: brand.accent_color,
        brand_tagline: brand.tagline,
        business_email: brand.reply_to,
        business_phone: brand.phone,
        privacy_url: brand.privacy_url,
        business_address: record.invoice_address,
        business_tax_id: record.tax_id,
    }))
}

#[derive(Default, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields, default)]
struct SettingsBody {
    brand_name: Patch,
    /// The `url` of an upload.
    brand_logo_url: Patch,
    brand_accent_color: Patch,
    brand_tagline: Patch,
    business_email: Patch,
    business_phone: Patch,
    privacy_url: Patch,
    #[schemars(skip)]
    business_address: Unsupported,
    #[schemars(skip)]
    business_tax_id: Unsupported,
    #[schemars(skip)]
    enabled_methods: Unsupported,
    #[schemars(skip)]
    method_order: Unsupported,
    #[schemars(skip)]
    method_adapter: Unsupported,
    #[schemars(skip)]
    receipt_template: Unsupported,
}

/// Each field of the brand, with its name in the SDK.
const SDK_FIELD_NAMES: [(&str, &str); 6] = [
    ("name", "brand_name"),
    ("logo", "brand_logo_url"),
    ("accent_color", "brand_accent_color"),
    ("tagline", "brand_tagline"),
    ("reply_to", "business_email"),
    ("phone", "business_phone"),
];

fn update(api: &Api, Input(body): Input<SettingsBody>) -> Result<Plain<CheckoutSettings>> {
    refuse_unsupported!(
        "Changing the business details with a key" if body.business_address.is_some() || body.business_tax_id.is_some(),
        "Choosing methods in the checkout settings" if [&body.enabled_methods, &body.method_order, &body.method_adapter].iter().any(|given| given.is_some()),
        "A receiptTemplate in the checkout settings" if body.receipt_template.is_some(),
    );
    let input = BrandInput {
        language: None,
        name: body.brand_name.get(),
        logo: body.brand_logo_url.get().map(|url| if url.is_empty() { Logo::Removed } else { Logo::Url(url) }),
        accent_color: body.brand_accent_color.get(),
        tagline: body.brand_tagline.get(),
        reply_to: body.business_email.get(),
        phone: body.business_phone.get(),
        privacy_url: body.privacy_url.get(),
    };
    settings_response(api, brand::update(&api.scope, &input).map_err(|error| error.rename_fields(&SDK_FIELD_NAMES))?)
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct UploadedFile {
    /// A path on this server, which needs no key.
    url: String,
    file_name: String,
    /// The size in bytes of the stored PNG.
    file_size: usize,
}

form! {
    struct UploadForm {
        file: String = t!("File"),
    }
}

fn upload(api: &Api, form: Form<UploadForm>) -> Result<Created<Plain<UploadedFile>>> {
    let file = form.file(UploadForm::file())?.ok_or_else(|| {
        Error::invalid("file", english!("Send the picture as multipart/form-data, in the field `file`."))
    })?;
    let (id, file_size) = images::upload(&api.scope, file)?;
    Ok(Created(Plain(UploadedFile {
        url: api.scope.workspace().image_path(id),
        file_name: form.file.clone(),
        file_size,
    })))
}

/// Serves an uploaded image. It needs no API key.
pub fn file(request: &Request, id: Result<Path<String>>) -> Response {
    match id.and_then(|id| images::public_png(&request.platform, &id)) {
        Ok(png) => response::with_body("image/png", png).insert_header((CACHE_CONTROL, CACHE_FOREVER)),
        Err(Error::Gone(_)) => envelope::failure(request, &Error::NotFound),
        Err(error) => envelope::failure(request, &error),
    }
}
