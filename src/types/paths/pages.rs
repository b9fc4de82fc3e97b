//! The path of every page and form, as an actix pattern.

pub const HOME: &str = "/";
pub const HOSTED_CHECKOUT: &str = "/c/{slug}/{id}";
pub const PROVIDER_CALLBACK: &str = "/callback";
pub const GATEWAY_CALLBACK: &str = "/callbacks/{provider}";
pub const HOSTED_INVOICE: &str = "/i/{slug}/{id}";
pub const INVITATION_LINK: &str = "/invitations/{token}";
pub const INVITATION_LINK_ACCEPT: &str = "/invitations/{token}/accept";
pub const INVITATION_LINK_DECLINE: &str = "/invitations/{token}/decline";
pub const LANGUAGE: &str = "/language";
pub const HOSTED_RECEIPT: &str = "/r/{slug}/{id}";
pub const RESET: &str = "/reset";
pub const RESET_LINK: &str = "/reset/{token}";
pub const BUYER_RETURN: &str = "/return/{order}";
pub const SIGN_IN: &str = "/signin";
pub const SIGN_IN_CODE: &str = "/signin/code";
pub const SIGN_IN_END: &str = "/signin/end/{token}";
pub const SIGN_IN_WITH_PROVIDER: &str = "/signin/huudis";
pub const SIGN_IN_PASSKEY: &str = "/signin/passkey";
pub const SIGN_OUT: &str = "/signout";
pub const SIGN_UP: &str = "/signup";
pub const SIGN_UP_SENT: &str = "/signup/sent";
pub const SSO_CALLBACK: &str = "/sso/{workspace}/callback";
pub const VERIFY_LINK: &str = "/verify/{token}";

pub const OVERVIEW: &str = "/dashboard";

pub const ACCOUNT: &str = "/dashboard/account";
pub const ACCOUNT_DELETE: &str = "/dashboard/account/delete";
pub const ACCOUNT_EMAIL: &str = "/dashboard/account/email";
pub const ACCOUNT_EMAIL_CANCEL: &str = "/dashboard/account/email/cancel";
pub const ACCOUNT_EXPORT_JSON: &str = "/dashboard/account/export.json";
pub const ACCOUNT_LINK: &str = "/dashboard/account/link";
pub const ACCOUNT_PASSKEYS: &str = "/dashboard/account/passkeys";
pub const ACCOUNT_PASSKEYS_CONFIRM: &str = "/dashboard/account/passkeys/confirm";
pub const ACCOUNT_PASSKEY: &str = "/dashboard/account/passkeys/{id}";
pub const ACCOUNT_PASSKEY_REMOVE: &str = "/dashboard/account/passkeys/{id}/remove";
pub const ACCOUNT_PASSWORD: &str = "/dashboard/account/password";
pub const ACCOUNT_SIGN_INS_END_OTHERS: &str = "/dashboard/account/sign-ins/end-others";
pub const ACCOUNT_SIGN_IN_END: &str = "/dashboard/account/sign-ins/{id}/end";
pub const ACCOUNT_TWO_FACTOR: &str = "/dashboard/account/two-factor";
pub const ACCOUNT_TWO_FACTOR_OFF: &str = "/dashboard/account/two-factor/off";
pub const ACCOUNT_TWO_FACTOR_RECOVERY_CODES: &str = "/dashboard/account/two-factor/recovery-codes";
pub const ACCOUNT_TWO_FACTOR_SAVED: &str = "/dashboard/account/two-factor/saved";
pub const ACCOUNT_UNLINK: &str = "/dashboard/account/unlink";
pub const ACCOUNT_VERIFICATION: &str = "/dashboard/account/verification";

pub const ACTIVATION: &str = "/dashboard/activation";
pub const ACTIVATION_GO_LIVE: &str = "/dashboard/activation/go-live";

pub const APPROVALS: &str = "/dashboard/approvals";
pub const APPROVAL_APPROVE: &str = "/dashboard/approvals/{id}/approve";
pub const APPROVAL_REJECT: &str = "/dashboard/approvals/{id}/reject";

pub const AUDIT_LOG: &str = "/dashboard/audit-log";
pub const AUDIT_LOG_CSV: &str = "/dashboard/audit-log.csv";

pub const BALANCE: &str = "/dashboard/balance";
pub const LEDGER: &str = "/dashboard/balance/ledger";

pub const CHECKOUTS: &str = "/dashboard/checkout-sessions";
pub const CHECKOUTS_NEW: &str = "/dashboard/checkout-sessions/new";
pub const CHECKOUT: &str = "/dashboard/checkout-sessions/{id}";
pub const CHECKOUT_CANCEL: &str = "/dashboard/checkout-sessions/{id}/cancel";
pub const CHECKOUT_CONFIRM: &str = "/dashboard/checkout-sessions/{id}/confirm";

pub const CUSTOMERS: &str = "/dashboard/customers";
pub const IMPORTS: &str = "/dashboard/customers/import";
pub const IMPORT: &str = "/dashboard/customers/import/{id}";
pub const IMPORT_CONFIRM: &str = "/dashboard/customers/import/{id}/confirm";
pub const IMPORT_DISCARD: &str = "/dashboard/customers/import/{id}/discard";
pub const IMPORT_FAULTS_CSV: &str = "/dashboard/customers/import/{id}/faults.csv";
pub const CUSTOMERS_MATCHES: &str = "/dashboard/customers/matches";
pub const CUSTOMERS_NEW: &str = "/dashboard/customers/new";
pub const CUSTOMER: &str = "/dashboard/customers/{id}";
pub const CUSTOMER_DELETE: &str = "/dashboard/customers/{id}/delete";
pub const CUSTOMER_EDIT: &str = "/dashboard/customers/{id}/edit";
pub const CUSTOMER_DATA_JSON: &str = "/dashboard/customers/{id}/data.json";
pub const CUSTOMER_ERASE: &str = "/dashboard/customers/{id}/erase";
pub const GUEST_DATA_JSON: &str = "/dashboard/customers/guests/{id}/data.json";
pub const GUEST_ERASE: &str = "/dashboard/customers/guests/{id}/erase";

pub const OWN_INVITATION_ACCEPT: &str = "/dashboard/invitations/{workspace}/{id}/accept";
pub const OWN_INVITATION_DECLINE: &str = "/dashboard/invitations/{workspace}/{id}/decline";

pub const INVOICES: &str = "/dashboard/invoices";
pub const INVOICES_NEW: &str = "/dashboard/invoices/new";
pub const INVOICE: &str = "/dashboard/invoices/{id}";
pub const INVOICE_DOCUMENT: &str = "/dashboard/invoices/{id}/document";
pub const INVOICE_EDIT: &str = "/dashboard/invoices/{id}/edit";
pub const INVOICE_FINALIZE: &str = "/dashboard/invoices/{id}/finalize";
pub const INVOICE_PAY: &str = "/dashboard/invoices/{id}/pay";
pub const INVOICE_SEND: &str = "/dashboard/invoices/{id}/send";
pub const INVOICE_TRANSFER: &str = "/dashboard/invoices/{id}/transfer";
pub const INVOICE_VOID: &str = "/dashboard/invoices/{id}/void";

pub const MODE: &str = "/dashboard/mode";

pub const PAYMENTS: &str = "/dashboard/payments";
pub const PAYMENT: &str = "/dashboard/payments/{id}";
pub const PAYMENT_ACKNOWLEDGE: &str = "/dashboard/payments/{id}/acknowledge";
pub const PAYMENT_RECEIPT: &str = "/dashboard/payments/{id}/receipt";
pub const PAYMENT_REFUNDS: &str = "/dashboard/payments/{id}/refunds";

pub const PAYOUT: &str = "/dashboard/payouts/{id}";

pub const PLANS: &str = "/dashboard/plans";
pub const PLANS_NEW: &str = "/dashboard/plans/new";
pub const PLAN: &str = "/dashboard/plans/{id}";
pub const PLAN_ARCHIVE: &str = "/dashboard/plans/{id}/archive";
pub const PLAN_REOPEN: &str = "/dashboard/plans/{id}/reopen";

pub const REFUNDS: &str = "/dashboard/refunds";
pub const REFUND: &str = "/dashboard/refunds/{id}";
pub const REFUND_WITHDRAW: &str = "/dashboard/refunds/{id}/withdraw";

pub const REPORTS: &str = "/dashboard/reports";
pub const EXPORTS: &str = "/dashboard/reports/exports";
pub const CUSTOMERS_CSV: &str = "/dashboard/reports/exports/customers.csv";
pub const INVOICES_CSV: &str = "/dashboard/reports/exports/invoices.csv";
pub const LEDGER_CSV: &str = "/dashboard/reports/exports/ledger.csv";
pub const PAYMENTS_CSV: &str = "/dashboard/reports/exports/payments.csv";
pub const PAYMENTS_JSON: &str = "/dashboard/reports/exports/payments.json";
pub const REFUNDS_CSV: &str = "/dashboard/reports/exports/refunds.csv";
pub const STATEMENT_CSV: &str = "/dashboard/reports/exports/statement.csv";
pub const WORKSPACE_ZIP: &str = "/dashboard/reports/exports/workspace.zip";

pub const SEARCH: &str = "/dashboard/search";

pub const SETTINGS: &str = "/dashboard/settings";

pub const API_KEYS: &str = "/dashboard/settings/api-keys";
pub const API_KEY_KEEP: &str = "/dashboard/settings/api-keys/{id}/keep";
pub const API_KEY_REPLACE: &str = "/dashboard/settings/api-keys/{id}/replace";
pub const API_KEY_REVOKE: &str = "/dashboard/settings/api-keys/{id}/revoke";
pub const API_KEY_ROLL: &str = "/dashboard/settings/api-keys/{id}/roll";

pub const BILLING: &str = "/dashboard/settings/billing";
pub const FEE_INVOICE: &str = "/dashboard/settings/billing/invoices/{id}";
pub const BILLING_PAYOUT_ACCOUNT: &str = "/dashboard/settings/billing/payout-account";
pub const BILLING_PAYOUT_ACCOUNT_CONFIRM: &str = "/dashboard/settings/billing/payout-account/confirm";
pub const BILLING_SCHEDULE: &str = "/dashboard/settings/billing/schedule";

pub const BRAND: &str = "/dashboard/settings/brand";
pub const TAX: &str = "/dashboard/settings/tax";

pub const PAYMENT_METHODS: &str = "/dashboard/settings/payment-methods";
pub const PAYMENT_METHODS_MANAGED: &str = "/dashboard/settings/payment-methods/managed";
pub const PAYMENT_METHODS_MANUAL: &str = "/dashboard/settings/payment-methods/manual";
pub const PAYMENT_METHODS_MIDTRANS: &str = "/dashboard/settings/payment-methods/midtrans";
pub const PAYMENT_METHODS_XENDIT: &str = "/dashboard/settings/payment-methods/xendit";
pub const PAYMENT_METHODS_XENDIT_SESSIONS: &str = "/dashboard/settings/payment-methods/xendit/sessions";
pub const PAYMENT_METHOD_FIRST: &str = "/dashboard/settings/payment-methods/{kind}/first";
pub const PAYMENT_METHOD_REMOVE: &str = "/dashboard/settings/payment-methods/{kind}/remove";

pub const SECURITY: &str = "/dashboard/settings/security";
pub const SECURITY_APPROVALS: &str = "/dashboard/settings/security/approvals";
pub const SECURITY_APPROVALS_DESTINATIONS: &str = "/dashboard/settings/security/approvals/destinations";
pub const SECURITY_SCIM: &str = "/dashboard/settings/security/scim";
pub const SECURITY_SCIM_GROUPS: &str = "/dashboard/settings/security/scim/groups";
pub const SECURITY_SCIM_REVOKE: &str = "/dashboard/settings/security/scim/revoke";
pub const SECURITY_SSO: &str = "/dashboard/settings/security/sso";
pub const SECURITY_SSO_CODES: &str = "/dashboard/settings/security/sso/codes";
pub const SECURITY_SSO_DISCARD: &str = "/dashboard/settings/security/sso/discard";
pub const SECURITY_SSO_DISCONNECT: &str = "/dashboard/settings/security/sso/disconnect";
pub const SECURITY_SSO_MEMBERS: &str = "/dashboard/settings/security/sso/members";
pub const SECURITY_SSO_OPTIONAL: &str = "/dashboard/settings/security/sso/optional";
pub const SECURITY_SSO_REQUIRE: &str = "/dashboard/settings/security/sso/require";

pub const TEMPLATES: &str = "/dashboard/settings/templates";
pub const SETUP: &str = "/dashboard/settings/setup";
pub const SETUP_APPLY: &str = "/dashboard/settings/setup/apply";
pub const SETUP_JSON: &str = "/dashboard/settings/setup.json";
pub const TEMPLATES_NEW: &str = "/dashboard/settings/templates/new";
pub const TEMPLATE: &str = "/dashboard/settings/templates/{id}";
pub const TEMPLATE_DELETE: &str = "/dashboard/settings/templates/{id}/delete";
pub const TEMPLATE_DUPLICATE: &str = "/dashboard/settings/templates/{id}/duplicate";
pub const TEMPLATE_MAKE_DEFAULT: &str = "/dashboard/settings/templates/{id}/make-default";

pub const WORKSPACE_SETTINGS: &str = "/dashboard/settings/workspace";
pub const WORKSPACE_ARCHIVE: &str = "/dashboard/settings/workspace/archive";
pub const WORKSPACE_NOTICES: &str = "/dashboard/settings/workspace/notices";
pub const RECOVERY: &str = "/dashboard/settings/workspace/recovery";
pub const RECOVERY_CONFIRM: &str = "/dashboard/settings/workspace/recovery/confirm";
pub const RECOVERY_PAYMENTS: &str = "/dashboard/settings/workspace/recovery/payments";
pub const WORKSPACE_SECOND_FACTOR: &str = "/dashboard/settings/workspace/second-factor";
pub const TRANSFER: &str = "/dashboard/settings/workspace/transfer";
pub const TRANSFER_ACCEPT: &str = "/dashboard/settings/workspace/transfer/accept";
pub const TRANSFER_CANCEL: &str = "/dashboard/settings/workspace/transfer/cancel";
pub const TRANSFER_REVIEWED: &str = "/dashboard/settings/workspace/transfer/reviewed";

pub const WORKSPACES_ARCHIVED: &str = "/dashboard/settings/workspaces/archived";
pub const WORKSPACE_RESTORE: &str = "/dashboard/settings/workspaces/{id}/restore";
pub const RESTORED_DISMISS: &str = "/dashboard/restored/dismiss";
pub const RESTORED_SUBSCRIPTIONS: &str = "/dashboard/restored/subscriptions";
pub const RESTORED_WEBHOOK: &str = "/dashboard/restored/webhooks/{id}";

pub const SSO: &str = "/dashboard/sso";
pub const SSO_CODE: &str = "/dashboard/sso/code";

pub const SUBSCRIPTIONS: &str = "/dashboard/subscriptions";
pub const SUBSCRIPTIONS_NEW: &str = "/dashboard/subscriptions/new";
pub const SUBSCRIPTION: &str = "/dashboard/subscriptions/{id}";
pub const SUBSCRIPTION_CANCEL: &str = "/dashboard/subscriptions/{id}/cancel";
pub const SUBSCRIPTION_KEEP: &str = "/dashboard/subscriptions/{id}/keep";
pub const SUBSCRIPTION_PAUSE: &str = "/dashboard/subscriptions/{id}/pause";
pub const SUBSCRIPTION_RESUME: &str = "/dashboard/subscriptions/{id}/resume";

pub const SUSPENSE: &str = "/dashboard/suspense/{id}";
pub const SUSPENSE_ACCEPT: &str = "/dashboard/suspense/{id}/accept";
pub const SUSPENSE_RETURN: &str = "/dashboard/suspense/{id}/return";

pub const TEAM: &str = "/dashboard/team";
pub const TEAM_CSV: &str = "/dashboard/team.csv";
pub const TEAM_INVITATIONS: &str = "/dashboard/team/invitations";
pub const TEAM_INVITATION_RESEND: &str = "/dashboard/team/invitations/{id}/resend";
pub const TEAM_INVITATION_REVOKE: &str = "/dashboard/team/invitations/{id}/revoke";
pub const TEAM_LEAVE: &str = "/dashboard/team/leave";
pub const MEMBER: &str = "/dashboard/team/members/{id}";
pub const MEMBER_ACCESS: &str = "/dashboard/team/members/{id}/access";
pub const MEMBER_REMOVE: &str = "/dashboard/team/members/{id}/remove";
pub const MEMBER_ROLE: &str = "/dashboard/team/members/{id}/role";

pub const WEBHOOKS: &str = "/dashboard/webhooks";
pub const DELIVERY: &str = "/dashboard/webhooks/deliveries/{id}";
pub const DELIVERY_RETRY: &str = "/dashboard/webhooks/deliveries/{id}/retry";
pub const WEBHOOKS_NEW: &str = "/dashboard/webhooks/new";
pub const WEBHOOK: &str = "/dashboard/webhooks/{id}";
pub const WEBHOOK_DELETE: &str = "/dashboard/webhooks/{id}/delete";
pub const WEBHOOK_DISABLE: &str = "/dashboard/webhooks/{id}/disable";
pub const WEBHOOK_EDIT: &str = "/dashboard/webhooks/{id}/edit";
pub const WEBHOOK_ENABLE: &str = "/dashboard/webhooks/{id}/enable";
pub const WEBHOOK_KEEP: &str = "/dashboard/webhooks/{id}/keep";
pub const WEBHOOK_ROLL: &str = "/dashboard/webhooks/{id}/roll";
pub const WEBHOOK_TEST: &str = "/dashboard/webhooks/{id}/test";
pub const EVENTS: &str = "/dashboard/events";
pub const EVENT: &str = "/dashboard/events/{id}";

pub const WORKSPACES: &str = "/dashboard/workspaces";
pub const WORKSPACES_CHOICES: &str = "/dashboard/workspaces/choices";
pub const WORKSPACES_LEAVE: &str = "/dashboard/workspaces/{id}/leave";
pub const WORKSPACES_NEW: &str = "/dashboard/workspaces/new";
pub const WORKSPACES_SWITCH: &str = "/dashboard/workspaces/switch";
