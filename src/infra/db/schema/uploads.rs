//! The tables for a workspace's brand, images and customer imports.

diesel::table! {
    images (workspace_id, id) {
        workspace_id -> Text,
        id -> Text,
        // The PNG file, in base64.
        png -> Text,
        /// The content of a QR code in the image, read before the image was scaled down.
        qr_text -> Nullable<Text>,
    }
}

diesel::table! {
    brands (workspace_id, mode) {
        workspace_id -> Text,
        mode -> Text,
        name -> Nullable<Text>,
        logo_id -> Nullable<Text>,
        accent_color -> Nullable<Text>,
        tagline -> Nullable<Text>,
        reply_to -> Nullable<Text>,
        phone -> Nullable<Text>,
        privacy_url -> Nullable<Text>,
    }
}

diesel::table! {
    imports (workspace_id, mode, id) {
        workspace_id -> Text,
        mode -> Text,
        id -> Text,
        file_name -> Text,
        state -> Text,
        preview -> Text,
        confirmer_name -> Nullable<Text>,
        rows_done -> BigInt,
        added -> BigInt,
    }
}

diesel::table! {
    import_parts (workspace_id, mode, import_id, is_batch, number) {
        workspace_id -> Text,
        mode -> Text,
        import_id -> Text,
        // True for a batch of rows that waits to be imported. False for a piece of the uploaded file, in base64.
        is_batch -> Bool,
        number -> BigInt,
        content -> Text,
    }
}

diesel::table! {
    import_faults (workspace_id, mode, import_id, first_row) {
        workspace_id -> Text,
        mode -> Text,
        import_id -> Text,
        first_row -> BigInt,
        faults -> Text,
    }
}

diesel::table! {
    imported_rows (workspace_id, mode, customer_id) {
        workspace_id -> Text,
        mode -> Text,
        customer_id -> Text,
        row_hash -> Text,
    }
}
