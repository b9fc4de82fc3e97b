//! The application's only source of time. It detects a leap (a jump of the clock by over a day), and can tell what the
//! time would be without that leap.

use std::time::Instant as Monotonic;

use chrono::{TimeDelta, Utc};
use parking_lot::Mutex;

use super::Timestamp;

/// If two consecutive readings differ by more than this, in either direction, the clock has leapt.
pub const MAX_STEP: TimeDelta = TimeDelta::days(1);

#[derive(Default)]
pub struct Clock(Mutex<State>);

#[derive(Default)]
struct State {
    source: Source,
    /// `None` when leap detection is off.
    detector: Option<LeapDetector>,
}

#[derive(Default)]
enum Source {
    #[default]
    System,
    /// The database's time and when it was read. Changes to the system clock then have no effect.
    Database(Timestamp, Monotonic),
    /// Set by a test or the demo. It advances a millisecond on each reading, so that events keep their order.
    Manual(Timestamp),
}

struct LeapDetector {
    last_reading: Timestamp,
    leap: Option<Leap>,
    /// The latest time that any server wrote to the directory database, as last read.
    recorded: Timestamp,
    /// When the clock last leapt, or another server was last seen to record a different time.
    steady_since: Timestamp,
}

/// A leap that is not trusted yet.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Leap {
    /// The first reading after the leap.
    pub at: Timestamp,
    /// How far the clock jumped. It is negative for a jump back.
    pub by: TimeDelta,
}

/// The current time, with the leap that led to it if that leap is not trusted yet.
#[derive(Clone, Copy, Debug)]
pub struct Reading {
    pub now: Timestamp,
    pub leap: Option<Leap>,
}

impl Reading {
    /// Converts a time on the current clock to what it would be without the leap.
    pub fn undo_leap(self, at: Timestamp) -> Timestamp {
        self.leap.map_or(at, |leap| at - leap.by)
    }

    /// The time that the job queue uses. It ignores the leap, so servers agree on it whether or not they saw the leap.
    pub fn now_ignoring_clock_jump(self) -> Timestamp {
        self.undo_leap(self.now)
    }

    /// A time that has passed whether or not the leap was real. Irreversible actions use this.
    pub fn earliest_possible_now(self) -> Timestamp {
        self.now.min(self.now_ignoring_clock_jump())
    }
}

impl Clock {
    pub fn read(&self) -> Reading {
        let mut state = self.0.lock();
        let now = state.source.read();
        Reading { now, leap: state.detector.as_mut().and_then(|detector| detector.observe(now)) }
    }

    /// Sets the clock manually. `None` goes back to the system clock.
    pub fn set(&self, to: Option<Timestamp>) {
        self.0.lock().source = to.map_or(Source::System, Source::Manual);
    }

    /// Follows the database's clock from now on, unless this clock was set manually.
    pub fn sync_with_database(&self, database_time: Timestamp) {
        // Smaller differences are ignored, since network jitter would otherwise turn the clock back.
        const MAX_DRIFT: TimeDelta = TimeDelta::milliseconds(250);
        let source = &mut self.0.lock().source;
        let needs_sync = match source {
            Source::System => true,
            Source::Database(..) => (source.read() - database_time).abs() > MAX_DRIFT,
            Source::Manual(_) => false,
        };
        if needs_sync {
            *source = Source::Database(database_time, Monotonic::now());
        }
    }

    /// Turns leap detection on, comparing first with the time that a server last recorded.
    pub fn detect_leaps_since(&self, recorded: Timestamp) {
        let detector = LeapDetector { last_reading: recorded, leap: None, recorded, steady_since: recorded };
        self.0.lock().detector = Some(detector);
    }

    /// How long the clock has run without a leap. `recorded` is the time now stored in the directory. If it has changed
    /// since the last call, another server is on a different time, and the steady period restarts.
    pub fn steady_for(&self, recorded: Timestamp) -> TimeDelta {
        self.0.lock().detector.as_mut().map_or(TimeDelta::zero(), |detector| {
            if std::mem::replace(&mut detector.recorded, recorded) != recorded {
                detector.steady_since = detector.last_reading;
            }
            detector.last_reading - detector.steady_since
        })
    }

    /// Accepts this leap as the real time. Does nothing if there has been another leap since.
    pub fn trust(&self, leap: Leap) {
        if let Some(detector) = &mut self.0.lock().detector {
            detector.leap.take_if(|latest| *latest == leap);
        }
    }
}

impl Source {
    fn read(&mut self) -> Timestamp {
        match self {
            Self::System => Utc::now().into(),
            Self::Database(time, read_at) => *time + TimeDelta::from_std(read_at.elapsed()).unwrap_or_default(),
            Self::Manual(time) => std::mem::replace(time, *time + TimeDelta::milliseconds(1)),
        }
    }
}

impl LeapDetector {
    fn observe(&mut self, now: Timestamp) -> Option<Leap> {
        let step = now - std::mem::replace(&mut self.last_reading, now);
        if step.abs() > MAX_STEP {
            // A leap back to the right time cancels the first leap.
            let by = step + self.leap.map_or(TimeDelta::zero(), |leap| leap.by);
            self.leap = (by.abs() > MAX_STEP).then_some(Leap { at: now, by });
            self.steady_since = now;
            if self.leap.is_some() {
                tracing::warn!(
                    "the clock has leapt by {} hours; jobs that delete, end, renew or close things wait until it has been \
                     steady for PLUGIPAY_CLOCK_SETTLE_SECONDS",
                    by.num_hours()
                );
            }
        }
        self.leap
    }
}
