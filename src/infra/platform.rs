//! The shared application state: configuration, keys, databases and clock.

use std::{collections::HashMap, sync::Arc};

use parking_lot::RwLock;

use crate::infra::config::Config;
use crate::infra::db::Store;
use crate::infra::files::SerialExecutor;
use crate::infra::metrics::Metrics;
use crate::infra::rate_limit::RateLimits;
use crate::types::error::Result;
use crate::types::values::{Clock, Keyring, Slug, Timestamp, WorkspaceId};

pub struct Platform {
    pub config: Config,
    pub key: Keyring,
    pub store: Store,
    pub clock: Clock,
    pub rate_limits: RateLimits,
    /// Decodes uploaded pictures one at a time.
    pub pictures: SerialExecutor,
    /// Parses uploaded spreadsheets one at a time.
    pub spreadsheets: SerialExecutor,
    pub metrics: Metrics,
    /// Workspaces whose row in a region does not match the directory's slug claims, each with the slug in that row.
    pub misplaced_workspaces: RwLock<HashMap<WorkspaceId, Slug>>,
}

impl Platform {
    pub fn new(config: Config, key: Keyring, store: Store, clock: Clock) -> Arc<Self> {
        Arc::new(Self {
            rate_limits: RateLimits::new(&config),
            pictures: SerialExecutor::default(),
            spreadsheets: SerialExecutor::default(),
            metrics: Metrics::default(),
            misplaced_workspaces: RwLock::default(),
            config,
            key,
            store,
            clock,
        })
    }

    pub fn now(&self) -> Timestamp {
        self.clock.read().now
    }

    /// The time to use for irreversible actions. It stays behind [`Self::now`] while a clock leap is unconfirmed.
    pub fn earliest_possible_now(&self) -> Timestamp {
        self.clock.read().earliest_possible_now()
    }

    /// Syncs with the directory database's clock on PostgreSQL, so that all servers agree on the time.
    pub fn sync_clock(&self) -> Result<()> {
        self.store.directory.time().map(|time| time.into_iter().for_each(|time| self.clock.sync_with_database(time)))
    }
}
