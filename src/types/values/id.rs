//! Ids: a type prefix and a ULID. They sort by creation time, so lists can page and filter by id alone.

use std::fmt::Debug;
use std::hash::Hash;
use std::marker::PhantomData;
use std::str::FromStr;

use diesel::deserialize::FromSqlRow;
use diesel::expression::AsExpression;
use diesel::sql_types::Text;
use ulid::{ULID_LEN, Ulid};

use super::{Timestamp, text_column};
use crate::types::error::Result;
use crate::types::i18n::Phrase;

/// The size of the inline buffer, which must hold the longest prefix and a ULID.
const MAX_LENGTH: usize = 32;

pub trait IdKind: Copy + Debug + Ord + Hash + Send + Sync + 'static {
    const PREFIX: &str;
}

/// An id as ASCII text, padded with zero bytes so that it is `Copy`. `K` says what kind of object it identifies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, AsExpression, FromSqlRow)]
#[diesel(sql_type = Text)]
pub struct Id<K>([u8; MAX_LENGTH], PhantomData<K>);

impl<K: IdKind> Id<K> {
    const LENGTH: usize = K::PREFIX.len() + ULID_LEN;

    pub fn new(at: Timestamp) -> Self {
        Self::from_ulid(Ulid::from_datetime(at.into()))
    }

    /// The smallest id that can be created at `at`, for use as the bound of a range.
    pub fn first_at(at: Timestamp) -> Self {
        Self::from_ulid(Ulid::from_parts(at.millis().try_into().unwrap_or(0), 0))
    }

    pub fn from_ulid(ulid: Ulid) -> Self {
        let mut bytes = [0; MAX_LENGTH];
        let (prefix, rest) = bytes.split_at_mut(K::PREFIX.len());
        prefix.copy_from_slice(K::PREFIX.as_bytes());
        rest[..ULID_LEN].copy_from_slice(ulid.array_to_str(&mut [0; ULID_LEN]).as_bytes());
        Self(bytes, PhantomData)
    }

    pub fn as_str(&self) -> &str {
        str::from_utf8(&self.0[..Self::LENGTH]).unwrap_or_default()
    }

    pub fn created_at(&self) -> Timestamp {
        let millis = Ulid::from_string(self.without_prefix()).unwrap_or_default().timestamp_ms();
        Timestamp::from_millis(millis.try_into().unwrap_or(0))
    }

    pub fn without_prefix(&self) -> &str {
        &self.as_str()[K::PREFIX.len()..]
    }

    /// An id of another kind with the same ULID, for an object that the API shows under two types.
    pub fn cast<Other: IdKind>(self) -> Id<Other> {
        Id::from_ulid(Ulid::from_string(self.without_prefix()).unwrap_or_default())
    }

    /// Reads the id from the end of `token`. Links and API keys carry their workspace id there.
    pub fn from_token_suffix(token: &str) -> Option<Self> {
        Ulid::from_string(token.get(token.len().checked_sub(ULID_LEN)?..)?).ok().map(Self::from_ulid)
    }
}

impl<K: IdKind> FromStr for Id<K> {
    type Err = Phrase;

    fn from_str(text: &str) -> Result<Self, Phrase> {
        let ulid = text.trim().strip_prefix(K::PREFIX).and_then(|ulid| Ulid::from_string(ulid).ok());
        ulid.map(Self::from_ulid).ok_or_else(|| t!("Enter an ID that starts with {prefix}.", prefix = K::PREFIX))
    }
}

text_column!(Id<K>, K: IdKind);

/// Declares id types. Each entry is `Alias = MarkerType "prefix"`.
macro_rules! ids {
    ($($alias:ident = $kind:ident $prefix:literal,)+) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum $kind {}

        impl IdKind for $kind {
            const PREFIX: &str = $prefix;
        }

        pub type $alias = Id<$kind>;
    )+};
}

ids! {
    ApprovalId = OfApproval "apr_",
    AuditId = OfAudit "aud_",
    BatchId = OfBatch "batch_",
    CustomerId = OfCustomer "cus_",
    LedgerId = OfLedger "ltx_",
    SuspenseId = OfSuspense "sus_",
    DebitId = OfDebit "dr_",
    CreditId = OfCredit "cr_",
    DeliveryId = OfDelivery "whd_",
    EndpointId = OfEndpoint "whe_",
    EventId = OfEvent "evt_",
    FeeChangeId = OfFeeChange "fee_",
    FeeInvoiceId = OfFeeInvoice "pinv_",
    KeyId = OfKey "key_",
    PayoutId = OfPayout "po_",
    ReceiptId = OfReceipt "rcpt_",
    ImageId = OfImage "img_",
    ImportId = OfImport "imp_",
    InvoiceId = OfInvoice "inv_",
    PaymentId = OfPayment "pay_",
    PlanId = OfPlan "plan_",
    PriceId = OfPrice "price_",
    RefundId = OfRefund "rf_",
    ScimGroupId = OfScimGroup "scg_",
    ScimTokenId = OfScimToken "sct_",
    ScimUserId = OfScimUser "scu_",
    SsoId = OfSso "sso_",
    SessionId = OfSession "cs_",
    SubscriptionId = OfSubscription "sub_",
    TemplateId = OfTemplate "tpl_",
    InvitationId = OfInvitation "invt_",
    JobId = OfJob "job_",
    RequestId = OfRequest "req_",
    SignInId = OfSignIn "sin_",
    PasskeyId = OfPasskey "psk_",
    TransferId = OfTransfer "trf_",
    UnmatchedCallbackId = OfUnmatchedCallback "ucb_",
    UserId = OfUser "usr_",
    WorkspaceId = OfWorkspace "ws_",
}
