//! AUTOUPDATE: the computers that are kept up to date, and what each has been told.

use std::net::SocketAddr;

use haasbox_unit::{Query, SampleRate, Snapshot, Time};

use super::{answer, notification, units};
use crate::Diagnostics;

const MOST_SUBSCRIBERS: usize = 4;
/// A subscriber that has not asked for this long is forgotten.
const TIME_OUT: Time = Time::from_millis(30_000);

/// Up to four senders, each known by its address and port.
#[derive(Default)]
pub struct Subscribers(Vec<Subscriber>);

struct Subscriber {
    address: SocketAddr,
    last_asked: Time,
    rate: SampleRate,
    /// Every reply as it was then.
    replies: Vec<Vec<u8>>,
}

impl Subscriber {
    fn is_live(&self, now: Time) -> bool {
        now.since(self.last_asked) < TIME_OUT
    }
}

impl Subscribers {
    /// The replies that have changed since `from` last asked: all of them if it is new, or asks
    /// for `everything`. A fifth sender gets none.
    pub fn update(
        &mut self,
        from: SocketAddr,
        everything: bool,
        now: Time,
        snapshot: &Snapshot,
        diagnostics: &Diagnostics,
    ) -> Vec<Vec<u8>> {
        self.0.retain(|subscriber| subscriber.is_live(now));
        let before = self.0.extract_if(.., |subscriber| subscriber.address == from).next();
        if self.0.len() == MOST_SUBSCRIBERS {
            return Vec::new();
        }
        let replies = answer(Query::Updates { everything }, snapshot, diagnostics);
        let rate = units::reported_rate(snapshot.rate);

        let mut news = Vec::new();
        if before.as_ref().is_some_and(|before| before.rate != rate) {
            news.push(notification::rate_changed(rate));
        }
        let known = before.filter(|_| !everything).map(|before| before.replies).unwrap_or_default();
        let changed =
            replies.iter().enumerate().filter(|&(at, reply)| known.get(at) != Some(reply));
        news.extend(changed.map(|(_, reply)| reply.clone()));
        self.0.push(Subscriber { address: from, last_asked: now, rate, replies });
        news
    }

    /// Forgets `from`, which makes room for another.
    pub fn end(&mut self, from: SocketAddr) {
        self.0.retain(|subscriber| subscriber.address != from);
    }

    /// Those that are to be sent notifications.
    pub fn addresses(&self, now: Time) -> impl Iterator<Item = SocketAddr> {
        self.0
            .iter()
            .filter(move |subscriber| subscriber.is_live(now))
            .map(|subscriber| subscriber.address)
    }
}
