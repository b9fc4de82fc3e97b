//! Every action that the audit log records, with its stored name, its label and its kind. A released name stays here for good.

use crate::types::i18n::Phrase;
use crate::types::values::text_enum;

text_enum! {
    pub enum Kind { Team = "team" as "Team", Security = "security" as "Security", Settings = "settings" as "Settings", Money = "money" as "Money" }
}

macro_rules! audit_actions {
    ($($kind:ident { $($action:ident = $name:literal as $label:literal,)+ })+) => {
        #[derive(Clone, Copy, PartialEq)]
        pub enum AuditAction {
            $($($action,)+)+
        }

        impl AuditAction {
            const ALL: &[(Self, Kind)] = &[$($((Self::$action, Kind::$kind),)+)+];

            /// The name that pages show for a stored action.
            pub fn label_of(stored: &str) -> Phrase {
                match stored {
                    $($($name => t!($label),)+)+
                    _ => Phrase::verbatim(stored),
                }
            }

            pub fn as_str(self) -> &'static str {
                match self {
                    $($(Self::$action => $name,)+)+
                }
            }
        }
    };
}

impl AuditAction {
    /// The stored names of the actions whose kind `is_wanted` accepts.
    pub(super) fn names(is_wanted: impl Fn(Kind) -> bool) -> Vec<&'static str> {
        Self::ALL.iter().filter(|(_, kind)| is_wanted(*kind)).map(|(action, _)| action.as_str()).collect()
    }
}

audit_actions! {
    Team {
        InvitationAccepted = "invitation.accepted" as "Invitation accepted",
        InvitationCreated = "invitation.created" as "Invitation sent",
        InvitationDeclined = "invitation.declined" as "Invitation declined",
        InvitationLapsed = "invitation.lapsed" as "Invitation cancelled",
        InvitationResent = "invitation.resent" as "Invitation resent",
        InvitationRevoked = "invitation.revoked" as "Invitation revoked",
        InvitationRoleChanged = "invitation.role_changed" as "Invitation's role changed",
        MemberAccessChanged = "member.access_changed" as "Access expiry changed",
        MemberAccessEnded = "member.access_ended" as "Access expired",
        MemberAccountDeleted = "member.account_deleted" as "Member deleted their account",
        MemberLeft = "member.left" as "Member left",
        MemberNoticesChanged = "member.notices_changed" as "Email notifications changed",
        MemberRemoved = "member.removed" as "Member removed",
        MemberRoleChanged = "member.role_changed" as "Role changed",
        OwnershipAccepted = "ownership.accepted" as "Ownership accepted",
        OwnershipAssigned = "ownership.assigned" as "Owner named by the operator",
        OwnershipRelinquished = "ownership.relinquished" as "Ownership transferred",
        OwnershipReviewed = "ownership.reviewed" as "Reviewed by the new Owner",
        OwnershipWithdrawn = "ownership.withdrawn" as "Owner replaced by the operator",
        ScimGroupCreated = "scim_group.created" as "SCIM group created",
        ScimGroupDeleted = "scim_group.deleted" as "SCIM group deleted",
        ScimGroupMapped = "scim_group.mapped" as "SCIM group's role changed",
        ScimGroupMembersChanged = "scim_group.members_changed" as "SCIM group's members changed",
        ScimGroupUpdated = "scim_group.updated" as "SCIM group updated",
        ScimUserCreated = "scim_user.created" as "SCIM user added",
        ScimUserDeleted = "scim_user.deleted" as "SCIM user removed",
        ScimUserNotInvited = "scim_user.not_invited" as "SCIM user not invited",
        ScimUserRoleWithheld = "scim_user.role_withheld" as "SCIM role not granted",
        ScimUserUpdated = "scim_user.updated" as "SCIM user updated",
        TransferCancelled = "transfer.cancelled" as "Ownership offer cancelled",
        TransferDeclined = "transfer.declined" as "Ownership offer declined",
        TransferExpired = "transfer.expired" as "Ownership offer expired",
        TransferLapsed = "transfer.lapsed" as "Ownership offer no longer valid",
        TransferStarted = "transfer.started" as "Ownership offered",
    }
    Security {
        ApiKeyCreated = "api_key.created" as "API key created",
        ApiKeyKept = "api_key.kept" as "API key kept after review",
        ApiKeyRevoked = "api_key.revoked" as "API key revoked",
        ApiKeyRolled = "api_key.rolled" as "API key rolled",
        ApprovalRuleChanged = "approval_rule.changed" as "Approval rule changed",
        ApprovalRuleUnbacked = "approval_rule.unbacked" as "Only one approver left",
        BillingPayoutAccountChanged = "billing.payout_account_changed" as "Payout account changed",
        BillingPayoutAccountCleared = "billing.payout_account_cleared" as "Payout account trusted by the operator",
        BillingPayoutAccountConfirmed = "billing.payout_account_confirmed" as "Payout account confirmed",
        ExportAuditLog = "export.audit_log" as "Audit log exported",
        ExportBuyer = "export.buyer" as "Buyer's data exported",
        ExportCustomers = "export.customers" as "Customers exported",
        ExportFaultyRows = "export.faulty_rows" as "Import errors exported",
        ExportInvoices = "export.invoices" as "Invoices exported",
        ExportLedger = "export.ledger" as "Ledger exported",
        ExportPayments = "export.payments" as "Payments exported",
        ExportRefunds = "export.refunds" as "Refunds exported",
        ExportSetup = "export.setup" as "Setup file exported",
        ExportStatement = "export.statement" as "Statement exported",
        ExportTeam = "export.team" as "Team exported",
        ExportWorkspace = "export.workspace" as "Whole workspace exported",
        MemberEmailChanged = "member.email_changed" as "Email changed by the operator",
        MemberSecondFactorReset = "member.second_factor_reset" as "Two-factor authentication reset",
        PaymentMethodKept = "payment_method.kept" as "Payment method kept",
        PaymentMethodRemoved = "payment_method.removed" as "Payment method turned off",
        PaymentMethodReordered = "payment_method.reordered" as "Payment methods reordered",
        PaymentMethodSaved = "payment_method.saved" as "Payment method saved",
        ScimTokenCreated = "scim_token.created" as "SCIM token created",
        ScimTokenRevoked = "scim_token.revoked" as "SCIM token revoked",
        SsoChangeDiscarded = "sso.change_discarded" as "New SSO settings discarded",
        SsoChangeSaved = "sso.change_saved" as "New SSO settings saved",
        SsoCodesLapsed = "sso.codes_lapsed" as "SSO recovery codes revoked",
        SsoCodesRenewed = "sso.codes_renewed" as "SSO recovery codes replaced",
        SsoConnected = "sso.connected" as "SSO connected",
        SsoDisconnected = "sso.disconnected" as "SSO disconnected",
        SsoDomainSet = "sso.domain_set" as "SSO limited to a domain",
        SsoExempted = "sso.exempted" as "Member exempted from SSO",
        SsoExemptionEnded = "sso.exemption_ended" as "SSO exemption ended",
        SsoMadeOptional = "sso.made_optional" as "SSO made optional",
        SsoPassed = "sso.passed" as "Signed in with SSO",
        SsoRecoveryCodeUsed = "sso.recovery_code_used" as "SSO recovery code used",
        SsoRequired = "sso.required" as "SSO required",
        SsoSecretChanged = "sso.secret_changed" as "SSO client secret changed",
        SsoTied = "sso.tied" as "SSO account linked",
        SsoUntied = "sso.untied" as "SSO account unlinked",
        WebhookSecretRolled = "webhook.secret_rolled" as "Webhook secret rolled",
        WorkspaceAccessConfirmed = "workspace.access_confirmed" as "Team and keys confirmed",
        WorkspaceSecondFactorChanged = "workspace.second_factor_changed" as "Two-factor requirement changed",
    }
    Settings {
        BillingDetailsChanged = "billing.details_changed" as "Business details changed",
        BrandImageUploaded = "brand.image_uploaded" as "Image uploaded",
        BrandLanguageChanged = "brand.language_changed" as "Language for buyers changed",
        BrandUpdated = "brand.updated" as "Brand updated",
        TemplateCreated = "template.created" as "Template created",
        TemplateDeleted = "template.deleted" as "Template deleted",
        TemplateMadeDefault = "template.made_default" as "Default template changed",
        TemplateUpdated = "template.updated" as "Template updated",
        WebhookCreated = "webhook.created" as "Webhook created",
        WebhookDeleted = "webhook.deleted" as "Webhook deleted",
        WebhookDisabled = "webhook.disabled" as "Failing webhook turned off",
        WebhookKept = "webhook.kept" as "Webhook kept after review",
        WebhookMissedEventsSent = "webhook.missed_events_sent" as "Missed events sent",
        WebhookRetried = "webhook.retried" as "Event sent again",
        WebhookTested = "webhook.tested" as "Test event sent",
        WebhookUpdated = "webhook.updated" as "Webhook updated",
        WorkspaceApproved = "workspace.approved" as "Approved for managed payments",
        WorkspaceArchived = "workspace.archived" as "Workspace archived",
        WorkspaceBackupRestored = "workspace.backup_restored" as "Server restored from a backup",
        WorkspaceCreated = "workspace.created" as "Workspace created",
        WorkspaceMoveEnded = "workspace.move_ended" as "Region move ended",
        WorkspaceMoveStarted = "workspace.move_started" as "Region move started",
        WorkspacePurgePostponed = "workspace.purge_postponed" as "Deletion postponed",
        WorkspaceRestored = "workspace.restored" as "Workspace restored",
        WorkspaceRestoreTasksDismissed = "workspace.restore_tasks_dismissed" as "Restore tasks dismissed",
        WorkspaceSetupApplied = "workspace.setup_applied" as "Setup file applied",
        WorkspaceSuspended = "workspace.suspended" as "Workspace suspended",
        WorkspaceUnsuspended = "workspace.unsuspended" as "Suspension lifted",
        WorkspaceTaxChanged = "workspace.tax_changed" as "Default tax changed",
        WorkspaceUpdated = "workspace.updated" as "Workspace settings changed",
        WorkspaceWentLive = "workspace.went_live" as "Live mode turned on",
    }
    Money {
        ApprovalApproved = "approval.approved" as "Request approved",
        ApprovalLapsed = "approval.lapsed" as "Request expired",
        ApprovalRejected = "approval.rejected" as "Request rejected",
        ApprovalRequested = "approval.requested" as "Approval requested",
        ApprovalWithdrawn = "approval.withdrawn" as "Request withdrawn",
        BillingFeesChanged = "billing.fees_changed" as "Fees changed",
        BillingInvoicePaid = "billing.invoice_paid" as "Plugipay invoice paid",
        BillingInvoiceWaived = "billing.invoice_waived" as "Plugipay invoice waived",
        BillingInvoiced = "billing.invoiced" as "Plugipay invoice issued",
        BillingPayoutsPaused = "billing.payouts_paused" as "Payouts paused",
        BillingScheduleChanged = "billing.schedule_changed" as "Payout schedule changed",
        ChargeFailed = "charge.failed" as "Payment attempt failed",
        ChargeRecovered = "charge.recovered" as "Missing payment recorded",
        ChargeStarted = "charge.started" as "Payment attempt started",
        ChargeUnconfirmed = "charge.unconfirmed" as "Payment not confirmed",
        ChargeWrongAmount = "charge.wrong_amount" as "Unreadable amount reported",
        BuyerErased = "buyer.erased" as "Buyer's data erased",
        CheckoutSessionCanceled = "checkout_session.canceled" as "Checkout link cancelled",
        CheckoutSessionCreated = "checkout_session.created" as "Checkout link created",
        CheckoutSessionExpired = "checkout_session.expired" as "Checkout link expired",
        CheckoutSessionTransferReported = "checkout_session.transfer_reported" as "Bank transfer reported",
        CustomerCreated = "customer.created" as "Customer created",
        CustomerDeleted = "customer.deleted" as "Customer deleted",
        CustomerUpdated = "customer.updated" as "Customer updated",
        ImportConfirmed = "import.confirmed" as "Import started",
        ImportDiscarded = "import.discarded" as "Import discarded",
        ImportFinished = "import.finished" as "Import finished",
        ImportStalled = "import.stalled" as "Import failed",
        ImportUploaded = "import.uploaded" as "Import file uploaded",
        InvoiceCreated = "invoice.created" as "Invoice created",
        InvoiceFinalized = "invoice.finalized" as "Invoice finalized",
        InvoiceHeld = "invoice.held" as "Invoice email held",
        InvoicePaid = "invoice.paid" as "Invoice paid",
        InvoiceReopened = "invoice.reopened" as "Invoice reopened",
        InvoiceSent = "invoice.sent" as "Invoice sent",
        InvoiceUpdated = "invoice.updated" as "Invoice updated",
        InvoiceVoided = "invoice.voided" as "Invoice voided",
        MailUndelivered = "mail.undelivered" as "Email not delivered",
        MailWithheld = "mail.withheld" as "Test email not sent",
        PaymentAcknowledged = "payment.acknowledged" as "Payment reviewed",
        PaymentChargebackWon = "payment.chargeback_won" as "Chargeback won",
        PaymentReversed = "payment.reversed" as "Payment reversed",
        PaymentSucceeded = "payment.succeeded" as "Payment received",
        PaymentMethodRefused = "payment_method.refused" as "Provider key refused",
        PayoutCancelled = "payout.cancelled" as "Payout cancelled",
        PayoutCreated = "payout.created" as "Payout created",
        PayoutFailed = "payout.failed" as "Payout failed",
        PayoutPaid = "payout.paid" as "Payout paid",
        PayoutReduced = "payout.reduced" as "Payout reduced",
        PayoutReleased = "payout.released" as "Payouts resumed",
        PayoutSent = "payout.sent" as "Payout sent",
        PayoutStalled = "payout.stalled" as "Payout could not be prepared",
        PlanArchived = "plan.archived" as "Plan archived",
        PlanCreated = "plan.created" as "Plan created",
        PlanUpdated = "plan.updated" as "Plan updated",
        RefundCreated = "refund.created" as "Refund created",
        RefundFailed = "refund.failed" as "Refund failed",
        RefundHeld = "refund.held" as "Refund needs approval",
        RefundNotApproved = "refund.not_approved" as "Refund not approved",
        RefundStalled = "refund.stalled" as "Refund could not be sent",
        RefundSucceeded = "refund.succeeded" as "Refund completed",
        RefundWaiting = "refund.waiting" as "Refund delayed",
        RefundWithdrawn = "refund.withdrawn" as "Refund withdrawn",
        SubscriptionCancelPlanned = "subscription.cancel_planned" as "Subscription set to end",
        SubscriptionCanceled = "subscription.canceled" as "Subscription cancelled",
        SubscriptionCreated = "subscription.created" as "Subscription created",
        SubscriptionKept = "subscription.kept" as "Subscription's end called off",
        SubscriptionPaused = "subscription.paused" as "Subscription paused",
        SubscriptionRenewed = "subscription.renewed" as "Subscription renewed",
        SubscriptionResumed = "subscription.resumed" as "Subscription resumed",
        SubscriptionUpdated = "subscription.updated" as "Subscription updated",
        SuspenseAccepted = "suspense.accepted" as "Money in suspense accepted",
        SuspenseHeld = "suspense.held" as "Money put in suspense",
        SuspenseReduced = "suspense.reduced" as "Money in suspense partly returned",
        SuspenseReturned = "suspense.returned" as "Money in suspense returned",
    }
}
