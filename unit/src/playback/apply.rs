//! Carries out playback commands, and ends tracks when their time comes.

use super::{
    KnownFile, Loop, Playback, PlaybackCommand, PlaybackFault, Player, QUEUE_CAPACITY, Track,
    Transport,
};
use crate::value::{Effect, Property};
use crate::{Channel, Channels, Control, Event, Refusal, Time};

/// How long after a load a start may wait for the disk, rather than lose the sound's attack.
const WARM_UP: Time = Time::from_millis(250);

impl Control {
    pub(crate) fn playback(&mut self, command: &PlaybackCommand) -> Result<(), Refusal> {
        use PlaybackCommand as C;
        let starts = matches!(command, C::Go { .. } | C::Resume(_) | C::Transport(Transport::Play));
        if starts && !self.state.device.triggers.playback {
            return Err(Refusal::PlaybackDisabled);
        }
        let now = self.state.now;
        match *command {
            C::Load { channel, track } => drop(self.load(channel, check(track)?)),
            C::Go { channel, track } => {
                let loaded = self.load(channel, check(track)?);
                self.state.playback.each(loaded, |player| player.start(now));
            }
            C::Queue { channel, track } => self.enqueue(channel, check(track)?)?,
            C::Resume(channels) => self.state.playback.each(channels, |player| player.start(now)),
            C::Pause(channels) => self.state.playback.each(channels, |player| player.pause(now)),
            C::Unload(channels) => self.state.playback.unload(channels),
            C::StopLooping(channels) => {
                let playback = &mut self.state.playback;
                playback.each(playback.with_siblings(channels), |player| player.stop_looping(now));
            }
            C::AllOff => {
                let playback = &mut self.state.playback;
                playback.held |= playback.playing();
                playback.each(Channels::ALL, |player| player.pause(now));
            }
            C::Restore => {
                let held = std::mem::take(&mut self.state.playback.held);
                if self.state.device.triggers.playback {
                    self.state.playback.each(held, |player| player.start(now));
                }
            }
            C::Song(file) => {
                let playback = &mut self.state.playback;
                playback.unload(playback.with_siblings(Channel::FIRST.into()));
                playback.song = Some(file);
                self.load(Channel::FIRST, Track::whole(file));
            }
            C::Transport(key) => self.transport(key),
        }
        self.playback_changed();
        Ok(())
    }

    fn transport(&mut self, key: Transport) {
        let (now, playback) = (self.state.now, &mut self.state.playback);
        match key {
            Transport::Play => {
                if let (Some(song), None) = (playback.song, playback.player(Channel::FIRST)) {
                    self.load(Channel::FIRST, Track::whole(song));
                }
                self.state.playback.each(Channels::ALL, |player| player.start(now));
            }
            Transport::Pause => playback.each(Channels::ALL, |player| player.pause(now)),
            Transport::Stop => {
                playback.each(Channels::ALL, |player| player.rewind(now + WARM_UP));
                playback.recording = None;
            }
            Transport::Record => playback.recording = playback.recording.or(Some(now)),
            Transport::EndRecord => playback.recording = None,
        }
    }

    /// Loads a track, and returns the channels that it takes.
    fn load(&mut self, channel: Channel, track: Track) -> Channels {
        let player =
            Player { cold_until: self.state.now + WARM_UP, ..self.look_up(channel, track) };
        let taken: Channels = player.spread(channel).map(|(channel, _)| channel).collect();
        self.state.playback.unload(taken);
        self.state.playback.place(channel, &player);
        self.note_effect(&Effect::none().sets(&[Property::Player], taken));
        taken
    }

    fn enqueue(&mut self, channel: Channel, track: Track) -> Result<(), Refusal> {
        let playback = &self.state.playback;
        if playback.player(channel).is_none() {
            self.load(channel, track);
        } else if playback.queue.len() < QUEUE_CAPACITY {
            let player = self.look_up(channel, track);
            self.state.playback.queue.push((channel, player));
        } else {
            return Err(Refusal::OutOfRange("at most 1,024 tracks can wait in the queues"));
        }
        Ok(())
    }

    fn look_up(&mut self, channel: Channel, track: Track) -> Player {
        let file = self.directory.audio.find(&track.file).map(KnownFile::from);
        if !file.is_some_and(|file| file.present) {
            self.emit(Event::Playback(PlaybackFault::Missing { channel, file: track.file }));
        }
        Player::new(track, file)
    }

    /// Empties every channel, and ends the recording.
    pub(crate) fn reset_playback(&mut self) {
        let playback = &mut self.state.playback;
        playback.unload(Channels::ALL);
        (playback.song, playback.recording) = (None, None);
        self.playback_changed();
    }

    /// Lets players that have not yet been heard begin at `time` instead.
    pub(crate) fn postpone(&mut self, channels: Channels, time: Time) {
        self.state.playback.each(channels, |player| player.since = Some(time));
        self.playback_changed();
    }

    /// Looks every track up again. A file that has turned up joins in where it would be by now.
    /// One that has been deleted, or whose show has been closed, plays on as far as it can.
    pub(crate) fn follow_directory(&mut self) {
        let (audio, playback) = (&self.directory.audio, &mut self.state.playback);
        let refresh = |player: &mut Player| {
            let entry = audio.find(&player.track.file).map(KnownFile::from);
            player.file = match (player.file, entry) {
                (Some(old), Some(new)) if old.present && !new.is_revision_of(old) => Some(old),
                (old, new) => new.or(old),
            };
        };
        for (_, player) in &mut playback.queue {
            refresh(player);
        }
        for channel in Channel::all() {
            let Some(mut player) = playback.players[channel.index()].take() else { continue };
            refresh(&mut player);
            for (channel, part) in player.spread(channel) {
                playback.players[channel.index()].get_or_insert(part);
            }
        }
        self.playback_changed();
    }

    /// Ends the tracks whose time has come, and starts those that are queued behind them.
    pub(crate) fn playback_changed(&mut self) {
        let (now, playback) = (self.state.now, &mut self.state.playback);
        // The highest channel goes first, so that when a queued file with several channels starts,
        // the old tracks that end on those channels cannot unload it.
        for channel in Channel::all().rev() {
            while let Some(end) = playback.ended(channel, now) {
                playback.players[channel.index()] = None;
                if let Some(next) = playback.queue.iter().position(|&(on, _)| on == channel) {
                    let (_, mut player) = playback.queue.remove(next);
                    player.start(end);
                    playback.place(channel, &player);
                }
            }
        }
        playback.find_next_end();
        self.changes.playback = true;
    }
}

impl Playback {
    fn each(&mut self, channels: Channels, mut change: impl FnMut(&mut Player)) {
        for channel in channels.iter() {
            if let Some(player) = &mut self.players[channel.index()] {
                change(player);
            }
        }
    }

    fn place(&mut self, first: Channel, player: &Player) {
        for (channel, part) in player.spread(first) {
            self.players[channel.index()] = Some(part);
        }
    }

    /// Copies what `other` has loaded and queued on `channels`, with the other channels of those
    /// files.
    pub(crate) fn take(&mut self, other: &Self, channels: Channels) {
        let channels = other.with_siblings(channels);
        self.unload(channels);
        for channel in channels.iter() {
            self.players[channel.index()] = other.players[channel.index()];
        }
        let queued = other.queue.iter().filter(|&&(channel, _)| channels.contains(channel));
        self.queue.extend(queued.take(QUEUE_CAPACITY - self.queue.len()));
        self.held |= other.held & channels;
        self.find_next_end();
    }

    fn unload(&mut self, channels: Channels) {
        for channel in channels.iter() {
            self.players[channel.index()] = None;
        }
        self.queue.retain(|&(channel, _)| !channels.contains(channel));
        self.held.set(channels, false);
    }

    /// When the channel's track ended, if it has. A missing file has no length, so it ends at once
    /// if another is queued.
    fn ended(&self, channel: Channel, now: Time) -> Option<Time> {
        let player = self.player(channel).filter(|player| player.is_playing())?;
        if player.end().is_none() && self.queued().any(|(on, _)| on == channel) {
            return Some(now);
        }
        player.ends_at().filter(|&end| end <= now)
    }

    /// `channels`, and those that play the other channels of their files.
    pub(crate) fn with_siblings(&self, channels: Channels) -> Channels {
        let origin = |channel: Channel| {
            let player = self.player(channel)?;
            Some((player.file?.audio.id, channel.index().wrapping_sub(player.file_channel())))
        };
        let is_sibling = |other: &Channel| {
            origin(*other).is_some_and(|own| channels.iter().any(|one| origin(one) == Some(own)))
        };
        channels | Channel::all().filter(is_sibling).collect()
    }
}

impl Player {
    /// One player for each of the file's channels, from `first` on, as far as there are channels.
    pub(crate) fn spread(&self, first: Channel) -> impl Iterator<Item = (Channel, Self)> {
        let whole = self.file.filter(|_| self.track.only.is_none());
        let parts = Channel::all().take(whole.map_or(1, |file| file.audio.channels.max(1).into()));
        Channel::all().skip(first.index()).zip(parts).map(move |(channel, part)| {
            let only = whole.map_or(self.track.only, |_| Some(part));
            (channel, Self { track: Track { only, ..self.track }, ..*self })
        })
    }
}

fn check(track: Track) -> Result<Track, Refusal> {
    let refuse = |reason| Err(Refusal::OutOfRange(reason));
    if track.stop.is_some_and(|stop| stop <= track.start) {
        return refuse("a track must stop after it starts");
    }
    match track.repeat {
        Some(Loop { start, end: Some(end), .. }) if end < start + Loop::SHORTEST => {
            refuse("a loop must end at least 5 ms after it starts")
        }
        Some(Loop { crossfade, .. }) if crossfade > Loop::LONGEST_CROSSFADE => {
            refuse("a loop's crossfade can be at most 1 s")
        }
        _ => Ok(track),
    }
}
