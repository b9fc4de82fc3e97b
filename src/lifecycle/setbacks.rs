//! Jobs that were given up and concern the merchant. The operator sees them all in `jobs list`.

use chrono::TimeDelta;

use crate::{
    error::Result,
    jobs,
    jobs::Job,
    mail::Letter,
    team::members,
    values::Mode,
    workspaces::{Action, Scope, View, audit::Entry},
};

/// Nothing but a retry clears one, and a mistyped address is never retried.
const MAIL_SHOWN: TimeDelta = TimeDelta::days(7);
const ASK_THE_OPERATOR: &str = "Nothing is lost. Ask the operator of this server to try it again.";

pub struct Setback {
    pub title: &'static str,
    pub detail: String,
    pub page: String,
    mode: Mode,
    action: &'static str,
    target: String,
    deed: String,
}

impl Setback {
    fn of(job: &Job, view: &View) -> Option<Self> {
        match job {
            Job::SendRefund { mode, id } => Some(Self {
                title: "A refund has not reached its provider",
                detail: ASK_THE_OPERATOR.into(),
                page: format!("/search?q={id}"),
                mode: *mode,
                action: "refund.stalled",
                target: id.to_string(),
                deed: "gave up sending a refund to its provider".into(),
            }),
            Job::ImportCustomers { mode, id } => Some(Self {
                title: "An import of customers has stalled",
                detail: "Discard it and import the file again, which adds only the rest.".into(),
                page: format!("/customers/import/{id}"),
                mode: *mode,
                action: "import.stalled",
                target: id.to_string(),
                deed: "gave up an import of customers".into(),
            }),
            Job::PayOut { .. } => Some(Self {
                title: "A payout could not be prepared",
                detail: ASK_THE_OPERATOR.into(),
                page: "/balance".into(),
                mode: Mode::Live,
                action: "payout.stalled",
                target: view.workspace.id.to_string(),
                deed: "gave up preparing a payout".into(),
            }),
            Job::MailCustomer { mode, about, to, letter } => Some(Self {
                title: "An email to a customer was not delivered",
                detail: format!("“{}”, to {}", letter.subject(), to.email),
                page: format!("/search?q={about}"),
                mode: *mode,
                action: "mail.undelivered",
                target: about.clone(),
                deed: format!("could not deliver “{}” to {}", letter.subject(), to.email),
            }),
            _ => None,
        }
    }
}

/// Those of the view's mode.
pub fn list(view: &mut View, most: usize) -> Result<Vec<Setback>> {
    let (platform, workspace, since) = (view.platform.clone(), view.workspace.id, view.now - MAIL_SHOWN);
    let mode = view.mode;
    let given_up = jobs::given_up_in(view.db(), &platform.key, workspace, mode, since)?;
    let setbacks = given_up.iter().filter_map(|job| Setback::of(job, view));
    Ok(setbacks.filter(|setback| setback.mode == mode).take(most).collect())
}

/// Puts it in its object's history. Where live money waits on it, the Owner is mailed too.
pub fn record(scope: &Scope, job: &Job) -> Result<()> {
    let Some(setback) = Setback::of(job, &scope.view()?) else { return Ok(()) };
    scope.in_mode(setback.mode).write(Action::RunJob, |change| {
        change.audit(Entry::in_mode(setback.action, &setback.target, &setback.deed))?;
        if setback.mode == Mode::Test || matches!(job, Job::MailCustomer { .. }) {
            return Ok(());
        }
        let letter = Letter::new(format!("{} in {}", setback.title, change.workspace.name))
            .say(format!("Plugipay {} after many tries. {}", setback.deed, setback.detail))
            .button("Open the Overview", change.link_to("?mode=live"));
        let owner = members::owner(change)?;
        change.mail(owner.recipient(), letter)
    })
}
