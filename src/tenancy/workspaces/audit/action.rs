//! Every action that the audit log records, with its stored name and its kind. A released name stays here for good.

use crate::types::values::text_enum;

text_enum! {
    pub enum Kind { Team = "team" as "Team", Security = "security" as "Security", Settings = "settings" as "Settings", Money = "money" as "Money" }
}

macro_rules! audit_actions {
    ($($kind:ident { $($action:ident = $name:literal,)+ })+) => {
        #[derive(Clone, Copy, PartialEq)]
        pub enum AuditAction {
            $($($action,)+)+
        }

        impl AuditAction {
            const ALL: &[(Self, Kind)] = &[$($((Self::$action, Kind::$kind),)+)+];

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
        InvitationAccepted = "invitation.accepted",
        InvitationCreated = "invitation.created",
        InvitationDeclined = "invitation.declined",
        InvitationLapsed = "invitation.lapsed",
        InvitationResent = "invitation.resent",
        InvitationRevoked = "invitation.revoked",
        InvitationRoleChanged = "invitation.role_changed",
        MemberAccessChanged = "member.access_changed",
        MemberAccessEnded = "member.access_ended",
        MemberAccountDeleted = "member.account_deleted",
        MemberLeft = "member.left",
        MemberRemoved = "member.removed",
        MemberRoleChanged = "member.role_changed",
        OwnershipAccepted = "ownership.accepted",
        OwnershipAssigned = "ownership.assigned",
        OwnershipRelinquished = "ownership.relinquished",
        OwnershipReviewed = "ownership.reviewed",
        OwnershipWithdrawn = "ownership.withdrawn",
        ScimGroupCreated = "scim_group.created",
        ScimGroupDeleted = "scim_group.deleted",
        ScimGroupMapped = "scim_group.mapped",
        ScimGroupMembersChanged = "scim_group.members_changed",
        ScimGroupUpdated = "scim_group.updated",
        ScimUserCreated = "scim_user.created",
        ScimUserDeleted = "scim_user.deleted",
        ScimUserNotInvited = "scim_user.not_invited",
        ScimUserRoleWithheld = "scim_user.role_withheld",
        ScimUserUpdated = "scim_user.updated",
        TransferCancelled = "transfer.cancelled",
        TransferDeclined = "transfer.declined",
        TransferExpired = "transfer.expired",
        TransferLapsed = "transfer.lapsed",
        TransferStarted = "transfer.started",
    }
    Security {
        ApiKeyCreated = "api_key.created",
        ApiKeyKept = "api_key.kept",
        ApiKeyRevoked = "api_key.revoked",
        ApiKeyRolled = "api_key.rolled",
        ApprovalRuleChanged = "approval_rule.changed",
        ApprovalRuleUnbacked = "approval_rule.unbacked",
        BillingPayoutAccountChanged = "billing.payout_account_changed",
        BillingPayoutAccountConfirmed = "billing.payout_account_confirmed",
        ExportAuditLog = "export.audit_log",
        ExportCustomers = "export.customers",
        ExportFaultyRows = "export.faulty_rows",
        ExportInvoices = "export.invoices",
        ExportLedger = "export.ledger",
        ExportPayments = "export.payments",
        ExportRefunds = "export.refunds",
        ExportTeam = "export.team",
        ExportWorkspace = "export.workspace",
        MemberSecondFactorReset = "member.second_factor_reset",
        PaymentMethodKept = "payment_method.kept",
        PaymentMethodRemoved = "payment_method.removed",
        PaymentMethodReordered = "payment_method.reordered",
        PaymentMethodSaved = "payment_method.saved",
        ScimTokenCreated = "scim_token.created",
        ScimTokenRevoked = "scim_token.revoked",
        SsoChangeDiscarded = "sso.change_discarded",
        SsoChangeSaved = "sso.change_saved",
        SsoCodesLapsed = "sso.codes_lapsed",
        SsoCodesRenewed = "sso.codes_renewed",
        SsoConnected = "sso.connected",
        SsoDisconnected = "sso.disconnected",
        SsoDomainSet = "sso.domain_set",
        SsoExempted = "sso.exempted",
        SsoExemptionEnded = "sso.exemption_ended",
        SsoMadeOptional = "sso.made_optional",
        SsoPassed = "sso.passed",
        SsoRecoveryCodeUsed = "sso.recovery_code_used",
        SsoRequired = "sso.required",
        SsoSecretChanged = "sso.secret_changed",
        SsoTied = "sso.tied",
        SsoUntied = "sso.untied",
        WebhookSecretRolled = "webhook.secret_rolled",
        WorkspaceAccessConfirmed = "workspace.access_confirmed",
        WorkspaceSecondFactorChanged = "workspace.second_factor_changed",
    }
    Settings {
        BillingDetailsChanged = "billing.details_changed",
        BrandImageUploaded = "brand.image_uploaded",
        BrandLanguageChanged = "brand.language_changed",
        BrandUpdated = "brand.updated",
        TemplateCreated = "template.created",
        TemplateDeleted = "template.deleted",
        TemplateMadeDefault = "template.made_default",
        TemplateUpdated = "template.updated",
        WebhookCreated = "webhook.created",
        WebhookDeleted = "webhook.deleted",
        WebhookDisabled = "webhook.disabled",
        WebhookKept = "webhook.kept",
        WebhookRetried = "webhook.retried",
        WebhookTested = "webhook.tested",
        WebhookUpdated = "webhook.updated",
        WorkspaceApproved = "workspace.approved",
        WorkspaceArchived = "workspace.archived",
        WorkspaceBackupRestored = "workspace.backup_restored",
        WorkspaceCreated = "workspace.created",
        WorkspaceMoveEnded = "workspace.move_ended",
        WorkspaceMoveStarted = "workspace.move_started",
        WorkspacePurgePostponed = "workspace.purge_postponed",
        WorkspaceRestored = "workspace.restored",
        WorkspaceSuspended = "workspace.suspended",
        WorkspaceUnsuspended = "workspace.unsuspended",
        WorkspaceUpdated = "workspace.updated",
        WorkspaceWentLive = "workspace.went_live",
    }
    Money {
        ApprovalApproved = "approval.approved",
        ApprovalLapsed = "approval.lapsed",
        ApprovalRejected = "approval.rejected",
        ApprovalRequested = "approval.requested",
        ApprovalWithdrawn = "approval.withdrawn",
        BillingFeesChanged = "billing.fees_changed",
        BillingInvoicePaid = "billing.invoice_paid",
        BillingInvoiced = "billing.invoiced",
        BillingPayoutsPaused = "billing.payouts_paused",
        BillingScheduleChanged = "billing.schedule_changed",
        ChargeFailed = "charge.failed",
        ChargeRecovered = "charge.recovered",
        ChargeStarted = "charge.started",
        ChargeUnconfirmed = "charge.unconfirmed",
        ChargeWrongAmount = "charge.wrong_amount",
        CheckoutSessionCanceled = "checkout_session.canceled",
        CheckoutSessionCreated = "checkout_session.created",
        CheckoutSessionExpired = "checkout_session.expired",
        CheckoutSessionTransferReported = "checkout_session.transfer_reported",
        CustomerCreated = "customer.created",
        CustomerDeleted = "customer.deleted",
        CustomerUpdated = "customer.updated",
        ImportConfirmed = "import.confirmed",
        ImportDiscarded = "import.discarded",
        ImportFinished = "import.finished",
        ImportStalled = "import.stalled",
        ImportUploaded = "import.uploaded",
        InvoiceCreated = "invoice.created",
        InvoiceFinalized = "invoice.finalized",
        InvoiceHeld = "invoice.held",
        InvoicePaid = "invoice.paid",
        InvoiceReopened = "invoice.reopened",
        InvoiceSent = "invoice.sent",
        InvoiceUpdated = "invoice.updated",
        InvoiceVoided = "invoice.voided",
        MailUndelivered = "mail.undelivered",
        MailWithheld = "mail.withheld",
        PaymentAcknowledged = "payment.acknowledged",
        PaymentChargebackWon = "payment.chargeback_won",
        PaymentReversed = "payment.reversed",
        PaymentSucceeded = "payment.succeeded",
        PaymentMethodRefused = "payment_method.refused",
        PayoutCancelled = "payout.cancelled",
        PayoutCreated = "payout.created",
        PayoutFailed = "payout.failed",
        PayoutPaid = "payout.paid",
        PayoutReduced = "payout.reduced",
        PayoutReleased = "payout.released",
        PayoutSent = "payout.sent",
        PayoutStalled = "payout.stalled",
        PlanArchived = "plan.archived",
        PlanCreated = "plan.created",
        PlanUpdated = "plan.updated",
        RefundCreated = "refund.created",
        RefundFailed = "refund.failed",
        RefundHeld = "refund.held",
        RefundNotApproved = "refund.not_approved",
        RefundStalled = "refund.stalled",
        RefundSucceeded = "refund.succeeded",
        RefundWaiting = "refund.waiting",
        RefundWithdrawn = "refund.withdrawn",
        SubscriptionCancelPlanned = "subscription.cancel_planned",
        SubscriptionCanceled = "subscription.canceled",
        SubscriptionCreated = "subscription.created",
        SubscriptionKept = "subscription.kept",
        SubscriptionPaused = "subscription.paused",
        SubscriptionRenewed = "subscription.renewed",
        SubscriptionResumed = "subscription.resumed",
        SubscriptionUpdated = "subscription.updated",
        SuspenseAccepted = "suspense.accepted",
        SuspenseHeld = "suspense.held",
        SuspenseReduced = "suspense.reduced",
        SuspenseReturned = "suspense.returned",
    }
}
