diesel::table! {
    billing_records (workspace_id) {
        workspace_id -> Text,
        legal_name -> Nullable<Text>,
        invoice_address -> Nullable<Text>,
        tax_id -> Nullable<Text>,
        sealed_payout_account -> Nullable<Text>,
    }
}
