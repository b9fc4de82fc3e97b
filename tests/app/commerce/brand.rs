//! The logo, the name, the colour and the reply address.

use image::{ImageEncoder, ImageFormat};

use crate::support::files::*;
use crate::support::*;

fn logo_on(page: &Page) -> Option<String> {
    page.attributes("img[src*='/files/']", "src").pop().map(|src| src[src.find("/api/").unwrap()..].into())
}

#[test]
fn buyers_see_the_brand_on_every_page_and_in_mail_that_they_can_answer() {
    let owner = App::start().merchant();
    let app = &owner.app;
    let buyer = owner.app.visitor();
    let form = owner
        .form(BRAND, &[("name", "Kopi \"Senja\""), ("accent_color", "#0B7285"), ("reply_to", "hello@senja.example")]);
    owner.send_file(&form, "logo", &logo()).is(303);
    let logo = logo_on(&owner.get("/dashboard")).unwrap();
    let invoice = owner.add_invoice(&owner.add_customer("Budi"));
    let receipt = format!("/r/acme/{}", owner.take_payment("5000", "IDR"));
    for path in [owner.hosted(&invoice), owner.hosted(&owner.add_checkout("5000", "IDR")), receipt] {
        let page = buyer.get(&path).says("Kopi \"Senja\"");
        assert!(logo_on(&page) == Some(logo.clone()) && page.body.contains("/0b7285.css"), "{path}");
    }
    owner.verify();
    owner.act(&format!("/dashboard/invoices/{invoice}/send"), &[("to", &owner.email)]);
    let mail = app.last_mail(&owner.email);
    let message = mail_parser::MessageParser::default().parse(&mail.raw).unwrap();
    assert_eq!(message.from().unwrap().first().unwrap().name(), Some("Kopi \"Senja\""));
    assert_eq!(message.reply_to().unwrap().first().unwrap().address(), Some("hello@senja.example"));
    assert!(mail.html.contains("#0b7285") && mail.html.contains(&logo));

    owner.create_workspace("Beta");
    let theirs = buyer.get(&owner.hosted(&owner.add_checkout("5000", "IDR"))).omits("Senja");
    assert_eq!(logo_on(&theirs), None);
}

#[test]
fn a_logo_is_encoded_afresh_and_mail_that_was_sent_keeps_the_one_before() {
    let owner = App::start().merchant();
    for format in [ImageFormat::Png, ImageFormat::Jpeg, ImageFormat::WebP] {
        let before = logo_on(&owner.get(BRAND));
        let mut file = picture(format, 800, 200);
        file.extend(b"<script>a stowaway</script>");
        owner.upload(BRAND, "logo", file).is(303);
        let served = owner.app.visitor().get(&logo_on(&owner.get(BRAND)).unwrap()).is(200);
        let kept = image::load_from_memory_with_format(&served.bytes, ImageFormat::Png).unwrap();
        assert!(
            (kept.width(), kept.height()) == (400, 100) && !String::from_utf8_lossy(&served.bytes).contains("stowaway")
        );
        assert!(before.is_none_or(|path| owner.get(&path).status == 200));
    }
    owner.act(BRAND, &[("tagline", "Saved with no file")]);
    let last = logo_on(&owner.get(BRAND)).unwrap();
    owner.act(BRAND, &[("remove_logo", "on")]);
    assert_eq!(logo_on(&owner.get(BRAND)), None);
    owner.get(&last).is(200);
}

#[test]
fn what_is_no_usable_picture_is_refused_and_what_was_typed_is_kept() {
    let owner = App::start().merchant();
    let files = [
        ("<svg onload='alert(1)'/>".into(), "not a PNG, JPEG or WebP"),
        (b"GIF89a\x01\0\x01\0".to_vec(), "not a PNG, JPEG or WebP"),
        (Vec::new(), "is empty"),
        (logo()[..60].into(), "damaged"),
        (picture(ImageFormat::Png, 5000, 1), "too many pixels"),
    ];
    for (file, why) in files {
        let form = owner.form(BRAND, &[("tagline", "Since May")]);
        let page = owner.app.unchanged(|| owner.send_file(&form, "logo", &file)).is(422).flags("logo", why);
        assert_eq!(page.form(BRAND).get("tagline"), "Since May");
    }
}

#[test]
fn a_key_uploads_and_sets_a_logo_of_its_own_workspace_only() {
    let owner = App::start().merchant();
    let key = owner.add_key(&[]);
    let reader = owner.add_key(&[("access", "read_only")]);
    let url = key.upload(&logo()).is(201).data()["url"].clone();
    assert_eq!(key.call("PATCH /checkout/settings", json!({ "brandLogoUrl": url })).data()["brandLogoUrl"], url);
    owner.create_workspace("Beta");
    let other = owner.add_key(&[]);
    owner.app.unchanged(|| {
        reader.upload(&logo()).fails(403, "insufficient_scope");
        key.upload(b"%PDF").fails(400, "validation_error");
        key.call("POST /uploads/image", json!({})).fails(400, "validation_error");
        for url in [url, json!("https://example.com/logo.png")] {
            let reply = other.call("PATCH /checkout/settings", json!({ "brandLogoUrl": url }));
            assert_eq!(reply.fails(400, "validation_error")["field"], "brandLogoUrl");
        }
    });
    (0..12).for_each(|_| drop(key.upload(&logo()).is(201)));
    assert_eq!(owner.app.rows(JAKARTA, "images").len(), 11);
}

#[test]
fn a_test_key_cannot_change_what_live_buyers_see() {
    let owner = App::start().merchant();
    let test = owner.add_key(&[]);
    owner.go_live();
    test.call("PATCH /checkout/settings", json!({ "brandName": "Trial" })).is(200);
    assert_eq!(
        [test, owner.add_key(&[])].map(|key| key.get("/checkout/settings").data()["brandName"].clone()),
        ["Trial", "Acme"]
    );
}

#[test]
fn replies_stop_going_to_someone_who_has_left() {
    let Team { owner, admin, .. } = Team::start();
    admin.act(BRAND, &[("reply_to", &admin.email)]);
    admin.act("/dashboard/team/leave", &[]);
    assert_eq!(owner.get(BRAND).form(BRAND).get("reply_to"), "");
    assert_eq!(owner.app.last_mail(&owner.email).subject, "Acme needs a new reply-to email");
}

#[test]
fn a_logo_outlasts_a_mistyped_colour() {
    let owner = App::start().merchant();
    let form = owner.get(BRAND).form(BRAND).with(&[("accent_color", "tealish")]);
    let refused = owner.send_file(&form, "logo", &logo()).is(422).omits("again. It was not saved");
    let refused = owner.send(&refused.form(BRAND)).is(422);
    assert_eq!(
        owner.submit(&refused, BRAND, &[("accent_color", "#112233")]).attributes(".document img", "src").len(),
        1
    );
}

#[test]
fn a_photo_that_is_far_too_large_comes_back_to_the_form() {
    let owner = App::start().merchant();
    let form = owner.get(BRAND).form(BRAND).with(&[("tagline", "Fresh daily")]);
    let refused = owner.app.unchanged(|| owner.send_file(&form, "logo", &vec![7; 9 << 20])).is(413);
    assert_eq!(refused.flags("logo", "at most 2 MB").form(BRAND).get("tagline"), "Fresh daily");
}

fn stored_logo(file: Vec<u8>) -> image::RgbaImage {
    let owner = App::start().merchant();
    owner.upload(BRAND, "logo", file).is(303);
    let path = owner.get(BRAND).attributes(".document img", "src").remove(0);
    image::load_from_memory(&owner.get(&path).bytes).unwrap().to_rgba8()
}

#[test]
fn a_display_p3_logo_keeps_its_colour() {
    let mut file = Vec::new();
    let mut encoder = image::codecs::png::PngEncoder::new(&mut file);
    encoder.set_icc_profile(moxcms::ColorProfile::new_display_p3().encode().unwrap()).unwrap();
    // This is sRGB's pure red, as Display P3 gives it.
    encoder.write_image(&[234, 51, 35], 1, 1, image::ExtendedColorType::Rgb8).unwrap();
    let [red, green, blue, _] = stored_logo(file).get_pixel(0, 0).0;
    assert!(red > 250 && green < 12 && blue < 12, "{red} {green} {blue}");
}

#[test]
fn a_webp_is_turned_upright_with_or_without_a_marker_before_its_exif() {
    let quarter_turn = b"II*\0\x08\0\0\0\x01\0\x12\x01\x03\0\x01\0\0\0\x06\0\0\0\0\0\0\0";
    for marker in [&b""[..], b"Exif\0\0"] {
        let mut file = Vec::new();
        let mut encoder = image::codecs::webp::WebPEncoder::new_lossless(&mut file);
        encoder.set_exif_metadata([marker, quarter_turn].concat()).unwrap();
        encoder.write_image(&[0; 6], 2, 1, image::ExtendedColorType::Rgb8).unwrap();
        assert_eq!(stored_logo(file).dimensions(), (1, 2));
    }
}
