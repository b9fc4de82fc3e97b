//! The chart of accounts, from the merchant's point of view, and the two accounts that each cause moves money between.

use crate::types::i18n::Phrase;
use crate::types::values::text_enum;

text_enum! {
    pub enum Account {
        // What the operator holds for the workspace, and has not set aside for a payout or a refund.
        Balance = "balance" as "Balance",
        PayoutsDue = "payouts_due" as "Payouts due",
        InTransit = "payouts_in_transit" as "Payouts in transit",
        PaidOut = "paid_out" as "Paid out to you",
        RefundsUnderWay = "refunds_under_way" as "Set aside for refunds",
        OwnAccounts = "own_accounts" as "Your own accounts",
        // Money that a provider has taken and that is not yet a payment. It is the other side of `Suspense`.
        Unmatched = "unmatched" as "Unmatched at providers",
        Suspense = "suspense" as "Suspense",
        FeesOwed = "fees_owed" as "Fees not yet invoiced",
        Invoiced = "invoiced" as "Unpaid Plugipay invoices",
        PaidToPlugipay = "paid_to_plugipay" as "Paid to Plugipay",
        Sales = "sales" as "Gross sales",
        Refunds = "refunds" as "Refunds",
        Reversals = "reversals" as "Reversals",
        Fees = "fees" as "Fees",
        Adjustments = "adjustments" as "Adjustments",
    }
}

text_enum! {
    /// The business event behind a ledger transaction. It decides which accounts are debited and credited.
    pub enum Cause {
        // Money into the merchant's own account. The `Managed` causes are for money in the operator's account.
        Payment = "payment" as "Payment into your own account",
        ManagedPayment = "managed_payment" as "Managed payment",
        Fee = "fee" as "Fee",
        ManagedFee = "managed_fee" as "Managed fee",
        Refund = "refund" as "Refund from your own account",
        RefundSetAside = "refund_set_aside" as "Set aside for a refund",
        RefundReleased = "refund_released" as "Back from a refund that was not made",
        ManagedRefund = "managed_refund" as "Managed refund",
        Reversal = "reversal" as "Reversal from your own account",
        ManagedReversal = "managed_reversal" as "Reversal",
        ChargebackWon = "chargeback_won" as "Chargeback won, into your own account",
        ManagedChargebackWon = "managed_chargeback_won" as "Chargeback won",
        PayoutSetAside = "payout_set_aside" as "Set aside for a payout",
        PayoutReduced = "payout_reduced" as "Back from a payout that was due",
        PayoutSent = "payout_sent" as "Payout sent",
        PayoutFailed = "payout_failed" as "Back from a payout that failed",
        PayoutPaid = "payout_paid" as "Payout paid",
        PayoutReturned = "payout_returned" as "Back from a payout that was marked as paid",
        FeesInvoiced = "fees_invoiced" as "Fees invoiced",
        // A negative balance is moved onto Plugipay's invoice.
        ShortfallInvoiced = "shortfall_invoiced" as "Shortfall invoiced",
        InvoicePaid = "invoice_paid" as "Plugipay invoice paid",
        InvoiceWaived = "invoice_waived" as "Plugipay invoice waived",
        SuspenseHeld = "suspense_held" as "Put in suspense",
        SuspenseReleased = "suspense_released" as "Taken out of suspense",
        AdjustedUp = "adjusted_up" as "Balance adjusted up",
        AdjustedDown = "adjusted_down" as "Balance adjusted down",
    }
}

text_enum! {
    /// A coarser grouping of causes, for filtering transactions.
    pub enum SourceType {
        Payment = "payment" as "Payment",
        Fee = "fee" as "Fee",
        Refund = "refund" as "Refund",
        Reversal = "reversal" as "Reversal",
        Payout = "payout" as "Payout",
        Suspense = "suspense" as "Suspense",
        Adjustment = "adjustment" as "Adjustment",
    }
}

impl Account {
    /// Together these are what Plugipay holds for the workspace, less what the workspace owes Plugipay.
    pub const WITH_PLUGIPAY: [Self; 6] =
        [Self::Balance, Self::PayoutsDue, Self::InTransit, Self::RefundsUnderWay, Self::FeesOwed, Self::Invoiced];

    /// 1 for an account with a normal debit balance, and -1 for one with a normal credit balance.
    pub fn normal_sign(self) -> i64 {
        match self {
            Self::Suspense
            | Self::FeesOwed
            | Self::Invoiced
            | Self::PaidToPlugipay
            | Self::Sales
            | Self::Adjustments => -1,
            _ => 1,
        }
    }
}

impl Cause {
    /// The account that is debited, then the one that is credited.
    pub fn accounts(self) -> (Account, Account) {
        use Account::*;
        match self {
            Self::Payment => (OwnAccounts, Sales),
            Self::ManagedPayment => (Balance, Sales),
            Self::Fee => (Fees, FeesOwed),
            Self::ManagedFee => (Fees, Balance),
            Self::Refund => (Refunds, OwnAccounts),
            Self::RefundSetAside => (RefundsUnderWay, Balance),
            Self::RefundReleased => (Balance, RefundsUnderWay),
            Self::ManagedRefund => (Refunds, RefundsUnderWay),
            Self::Reversal => (Reversals, OwnAccounts),
            Self::ManagedReversal => (Reversals, Balance),
            Self::ChargebackWon => (OwnAccounts, Reversals),
            Self::ManagedChargebackWon => (Balance, Reversals),
            Self::PayoutSetAside => (PayoutsDue, Balance),
            Self::PayoutReduced => (Balance, PayoutsDue),
            Self::PayoutSent => (InTransit, PayoutsDue),
            Self::PayoutFailed => (Balance, InTransit),
            Self::PayoutPaid => (PaidOut, InTransit),
            Self::PayoutReturned => (Balance, PaidOut),
            Self::FeesInvoiced => (FeesOwed, Invoiced),
            Self::ShortfallInvoiced => (Balance, Invoiced),
            Self::InvoicePaid => (Invoiced, PaidToPlugipay),
            Self::InvoiceWaived => (Invoiced, Adjustments),
            Self::SuspenseHeld => (Unmatched, Suspense),
            Self::SuspenseReleased => (Suspense, Unmatched),
            Self::AdjustedUp => (Balance, Adjustments),
            Self::AdjustedDown => (Adjustments, Balance),
        }
    }

    /// 1 if this cause debits the account, -1 if it credits it, and otherwise 0.
    pub fn sign_in(self, account: Account) -> i64 {
        let (debit, credit) = self.accounts();
        i64::from(account == debit) - i64::from(account == credit)
    }

    /// The label for a total of this cause, in a payout's statement.
    pub fn total_label(self) -> Phrase {
        match self {
            Self::ManagedPayment => t!("Gross sales"),
            Self::ManagedFee => t!("Fees"),
            Self::RefundSetAside => t!("Refunds"),
            Self::ManagedReversal => t!("Reversals"),
            other => other.label(),
        }
    }

    pub fn source_type(self) -> SourceType {
        use Cause::*;
        match self {
            Payment | ManagedPayment => SourceType::Payment,
            Fee | ManagedFee | FeesInvoiced | InvoicePaid => SourceType::Fee,
            Refund | RefundSetAside | RefundReleased | ManagedRefund => SourceType::Refund,
            Reversal | ManagedReversal | ChargebackWon | ManagedChargebackWon => SourceType::Reversal,
            PayoutSetAside | PayoutReduced | PayoutSent | PayoutFailed | PayoutPaid | PayoutReturned => {
                SourceType::Payout
            }
            SuspenseHeld | SuspenseReleased => SourceType::Suspense,
            ShortfallInvoiced | InvoiceWaived | AdjustedUp | AdjustedDown => SourceType::Adjustment,
        }
    }
}
