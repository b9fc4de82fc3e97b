//! Prometheus metrics. No label names a workspace or a person.

use std::time::Duration;

use prometheus_client::encoding::text::encode;
use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::Gauge;
use prometheus_client::metrics::histogram::{Histogram, exponential_buckets};
use prometheus_client::registry::Registry;

type Labels<const COUNT: usize> = [(&'static str, &'static str); COUNT];

pub struct Metrics {
    registry: Registry,
    requests: Family<[(&'static str, String); 2], Counter>,
    durations: Histogram,
    jobs: Family<Labels<1>, Counter>,
    backlog: Family<Labels<2>, Gauge>,
    databases_up: Family<Labels<1>, Gauge>,
    oldest_unsent_mail: Gauge,
}

impl Default for Metrics {
    fn default() -> Self {
        let mut metrics = Self {
            registry: Registry::with_prefix("plugipay"),
            // The buckets double from 0.5 ms to about 8 s.
            durations: Histogram::new(exponential_buckets(0.0005, 2.0, 15)),
            requests: Family::default(),
            jobs: Family::default(),
            backlog: Family::default(),
            databases_up: Family::default(),
            oldest_unsent_mail: Gauge::default(),
        };
        metrics.registry.register("requests", "Requests answered", metrics.requests.clone());
        metrics.registry.register("request_seconds", "Time to answer", metrics.durations.clone());
        metrics.registry.register("job_runs", "Jobs run by this server", metrics.jobs.clone());
        metrics.registry.register("jobs", "Jobs that are due or given up", metrics.backlog.clone());
        metrics.registry.register("database_up", "Whether the database answers", metrics.databases_up.clone());
        metrics.registry.register(
            "oldest_unsent_mail_seconds",
            "Age of the oldest mail that is still being tried",
            metrics.oldest_unsent_mail.clone(),
        );
        metrics
    }
}

impl Metrics {
    pub fn count_request(&self, route: String, status: u16, duration: Duration) {
        let class = ["2xx", "3xx", "4xx", "5xx"][usize::from(status / 100).clamp(2, 5) - 2];
        self.requests.get_or_create(&[("route", route), ("status", class.into())]).inc();
        self.durations.observe(duration.as_secs_f64());
    }

    pub fn count_job(&self, outcome: &'static str) {
        self.jobs.get_or_create(&[("outcome", outcome)]).inc();
    }

    /// Records a database's numbers of due and failed jobs. `None` means that it is down.
    pub fn record_database(&self, name: &'static str, backlog: Option<(i64, i64)>) {
        self.databases_up.get_or_create(&[("database", name)]).set(backlog.is_some().into());
        for (state, count) in backlog.into_iter().flat_map(|(due, failed)| [("due", due), ("failed", failed)]) {
            self.backlog.get_or_create(&[("database", name), ("state", state)]).set(count);
        }
    }

    pub fn record_oldest_unsent_mail(&self, seconds: i64) {
        self.oldest_unsent_mail.set(seconds);
    }

    pub fn render(&self) -> Result<String, std::fmt::Error> {
        let mut text = String::new();
        encode(&mut text, &self.registry).map(|()| text)
    }
}
