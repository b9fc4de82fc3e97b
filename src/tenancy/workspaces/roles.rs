//! Roles and permissions. This is the only place that says which role may do what.

use crate::types::error::Result;
use crate::types::i18n::Phrase;
use crate::types::values::text_enum;

text_enum! {
    /// In order of rank, highest first.
    pub enum Role {
        Owner = "owner" as "Owner",
        Admin = "admin" as "Admin",
        Member = "member" as "Member",
        ReadOnly = "read_only" as "Read-only",
    }
}

/// Something that needs permission. Every write names its action.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    Export,
    /// Downloading all of the workspace's data as one ZIP, or all that it holds on one buyer.
    ExportAll,
    /// Erasing a buyer's personal data.
    EraseBuyer,
    Leave,
    /// Choosing for oneself whether to be emailed about what needs action.
    ChooseNotices,
    /// Accepting or declining an invitation, which only its recipient does.
    AnswerInvitation,
    AcceptTransfer,
    CancelTransfer,
    /// Customers, checkouts, refunds, invoices, plans, subscriptions and webhooks.
    ManageCommerce,
    /// What a buyer does on a hosted page, such as paying for a checkout.
    Pay,
    ManageTeam,
    ManageKeys,
    EditSettings,
    /// Templates and payment methods.
    EditCheckout,
    GoLive,
    ManageBilling,
    /// Single sign-on, SCIM and the approval rules.
    ManageSecurity,
    /// Deciding a request that needs a second person's approval.
    Approve,
    /// Moving a buyer's money into the balance, after the provider has refused to refund it.
    TakeOverRefusedReturn,
    /// Signing in through the workspace's SSO, or with a recovery code.
    CompleteSsoSignIn,
    /// Managing members through SCIM, which only a SCIM token does.
    Provision,
    /// Offering ownership, and working through the new Owner's checklist.
    Transfer,
    Archive,
    /// Restoring an archived workspace.
    Restore,
    /// After a backup restore: confirming the team and the keys, and recording lost payments.
    Recover,
    /// Background work, which only the system does.
    RunJob,
}

impl Action {
    /// The lowest role that may do this action. `None` if no member may.
    fn min_role(self) -> Option<Role> {
        match self {
            Self::Export | Self::Leave | Self::ChooseNotices | Self::CompleteSsoSignIn => Some(Role::ReadOnly),
            Self::ManageCommerce | Self::AcceptTransfer | Self::CancelTransfer => Some(Role::Member),
            Self::ManageTeam
            | Self::ManageKeys
            | Self::EditSettings
            | Self::EditCheckout
            | Self::GoLive
            | Self::Approve
            | Self::TakeOverRefusedReturn
            | Self::ExportAll
            | Self::EraseBuyer => Some(Role::Admin),
            Self::Transfer
            | Self::Archive
            | Self::Restore
            | Self::Recover
            | Self::ManageBilling
            | Self::ManageSecurity => Some(Role::Owner),
            Self::AnswerInvitation | Self::Pay | Self::Provision | Self::RunJob => None,
        }
    }

    /// Whether an API key may do this action.
    pub(super) fn is_open_to_keys(self) -> bool {
        matches!(self, Self::ManageCommerce | Self::EditCheckout)
    }

    /// Whether a member may do this without meeting the workspace's two-factor or SSO requirement: leaving it, and
    /// cancelling or declining a transfer.
    pub(super) fn is_leaving_or_cancelling_transfer(self) -> bool {
        matches!(self, Self::Leave | Self::CancelTransfer)
    }

    pub(super) fn is_allowed_when_archived(self) -> bool {
        matches!(self, Self::Export | Self::ExportAll | Self::Restore | Self::Recover | Self::CompleteSsoSignIn)
    }

    /// Completes the sentence "Only … can do this".
    pub fn who_may(self) -> Phrase {
        match self.min_role() {
            Some(Role::Owner) => t!("after “Only”" | "the Owner"),
            Some(Role::Admin) => t!("after “Only”" | "the Owner and Admins"),
            Some(Role::Member) => t!("after “Only”" | "the Owner, Admins and Members"),
            Some(Role::ReadOnly) => t!("after “Only”" | "members of this workspace"),
            None => t!("after “Only”" | "those with its link"),
        }
    }
}

impl Role {
    /// The roles that can be granted. Ownership changes only by transfer.
    pub const GRANTABLE: &[Self] = &[Self::Admin, Self::Member, Self::ReadOnly];

    pub fn may(self, action: Action) -> bool {
        action.min_role().is_some_and(|min_role| self <= min_role)
    }

    pub fn outranks(self, other: Self) -> bool {
        self < other
    }

    pub fn parse_grantable(text: &str) -> Result<Self, Phrase> {
        let role = text.parse().ok().filter(|role| Self::GRANTABLE.contains(role));
        role.ok_or_else(|| t!("Choose Admin, Member or Read-only."))
    }

    /// What the role may do, in one line for users.
    pub fn summary(self) -> Phrase {
        match self {
            Self::Owner => t!("Can do everything, including billing, transferring and archiving"),
            Self::Admin => t!("Can do what a Member can, and manage the team, API keys and settings"),
            Self::Member => t!("Can manage customers, payments, refunds and invoices"),
            Self::ReadOnly => t!("Can view, search and export"),
        }
    }
}
