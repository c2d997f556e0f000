//! Notes, program changes and contact closures that start cues.

use super::controller::ShowInput;
use super::runs::GoOptions;
use super::standby::Selection;
use super::{Cue, CueNumber, CueRef, GpiInput, MidiTrigger, ShowRefusal};
use crate::{Control, Index, MidiPort, Outcome, Refusal};

/// What the playback contact adds to the cue number on an AB64.
const PLAYBACK_CUE_OFFSET: u16 = 256;

impl Control {
    pub(crate) fn note_trigger(&mut self, channel: Index<16>, key: u8) -> Outcome {
        self.submit(ShowInput::Note(MidiTrigger { number: key, channel: Some(channel) }))
    }

    pub(crate) fn program_trigger(
        &mut self,
        port: MidiPort,
        channel: Index<16>,
        number: u8,
    ) -> Outcome {
        self.submit(ShowInput::Program(port, MidiTrigger { number, channel: Some(channel) }))
    }

    pub(super) fn note(&mut self, heard: MidiTrigger) -> Outcome {
        self.trigger(heard, |cue| cue.note)
    }

    /// Handles a program change. In a show that names none, each MIDI channel is a bank of 128 cue
    /// numbers.
    pub(super) fn program(&mut self, port: MidiPort, heard: MidiTrigger) -> Outcome {
        let progress = &self.controller.progress;
        let compiled = &progress.compiled;
        if compiled.by_midi.iter().any(|&id| compiled.cues[id].cue.program.is_some()) {
            self.trigger(heard, |cue| cue.program)
        } else if port == MidiPort::One && progress.is_open {
            let bank = heard.channel.map_or(0, |channel| channel.index() as u16);
            self.go_numbered(bank * 128 + u16::from(heard.number)).into()
        } else {
            Outcome::Ignored
        }
    }

    /// Fires the cues that have this trigger. Where several cues of a list share it, they go in
    /// turn from the standby on.
    fn trigger(&mut self, heard: MidiTrigger, of: fn(&Cue) -> Option<MidiTrigger>) -> Outcome {
        let progress = &self.controller.progress;
        let compiled = &progress.compiled;
        let listeners = compiled.by_midi.iter().copied().filter(|&id| {
            of(&compiled.cues[id].cue).is_some_and(|trigger| {
                trigger.number == heard.number
                    && (trigger.channel.is_none() || trigger.channel == heard.channel)
            }) && progress.is_available(id)
        });
        let next_in = |list: usize| {
            let standby = progress.lists[list].standby;
            let cues = listeners.clone().filter(|&id| compiled.cues[id].list == list);
            cues.min_by_key(|&id| Some(id) < standby)
        };
        let cues: Selection = progress.all_open_lists().into_iter().filter_map(next_in).collect();
        if cues.is_empty() {
            return Outcome::Ignored;
        }
        self.fire_all(cues).into()
    }

    fn fire_all(&mut self, cues: Selection) -> Result<(), Refusal> {
        self.may_fire()?;
        for id in cues {
            self.fire(id, GoOptions::WHOLE)?;
        }
        Ok(())
    }

    pub(super) fn contact(&mut self, input: GpiInput, address: u8) -> Outcome {
        let (now, gpi) = (self.state.now, self.state.device.settings.gpi);
        self.state.show.gpi_address = address;
        // Each bounce starts the lockout afresh: the contact has to be quiet for all of it.
        let last = self.controller.contacts[input as usize].replace((now, address));
        if last.is_some_and(|(when, at)| {
            now < when + gpi.lockout && (at == address || !gpi.locks_by_address)
        }) {
            return Outcome::Ignored;
        }
        let is_playback = (input == GpiInput::Playback) != gpi.swapped;
        let starts_playback = is_playback && gpi.starts_playback;
        if starts_playback {
            self.resume_playback(crate::Channels::ALL);
        }
        let offset = if is_playback && gpi.offsets_cue { PLAYBACK_CUE_OFFSET } else { 0 };
        match self.go_numbered(offset + u16::from(address)) {
            Err(Refusal::Show(ShowRefusal::NoShow | ShowRefusal::NoSuchCue(_)))
                if starts_playback =>
            {
                Outcome::Applied
            }
            result => result.into(),
        }
    }

    /// Starts the cue with this whole number. Zero means the cue in standby.
    fn go_numbered(&mut self, number: u16) -> Result<(), Refusal> {
        let number = (number > 0).then(|| CueNumber::whole(number));
        self.go(CueRef { number, ..CueRef::ANY }, GoOptions::WHOLE)
    }
}
