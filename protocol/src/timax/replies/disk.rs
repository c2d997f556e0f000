//! Replies about the show's folder, which stands for the disk, and about what plays from it.

use haasbox_unit::State;
use haasbox_unit::device::{Drive, Gpi};
use haasbox_unit::playback::{self, Entry};

use super::packed::{Packed, c_string};
use super::structs::{Directory, DirectoryEntry, DiskState, Player, Players};
use super::{count, each};
use crate::timax::units;
use crate::{Diagnostics, DiskStatus};

/// A block of the disk is taken to be one of playback: 256 samples of 24 bits.
const BLOCK_BYTES: u64 = 256 * 3;
/// Sent in place of a MIDI channel when the unit listens to all of them.
pub(super) const EVERY_CHANNEL: u8 = 0xFF;

pub(super) fn players(state: &State) -> Players {
    let empty = Player { stopped: true, ..Player::ZERO };
    each(|channel| {
        state.playback.player(channel).map_or(empty, |player| Player {
            file_channel: player.file_channel() as u8,
            stopped: !player.is_playing(),
            loaded: true,
            file_number: player.file.map_or(0, |file| file.number),
            location: units::playback_blocks(player.position(state.now)),
            ..empty
        })
    })
}

/// The shows, then the audio files. An empty directory still has its last packet.
pub(super) fn directory(files: &playback::Directory) -> Vec<Directory> {
    let shows = files.shows.present().map(|show| DirectoryEntry {
        is_show: true,
        blocks: blocks(show.bytes),
        ..entry(show)
    });
    let audio = files.audio.present().map(|file| DirectoryEntry {
        channels: file.contents.channels.try_into().unwrap_or(u8::MAX),
        is_96k: units::is_96k(file.contents.rate),
        blocks: units::playback_blocks(file.contents.length()),
        ..entry(file)
    });
    let entries: Vec<_> = shows.chain(audio).collect();
    let packet = |entries: &[DirectoryEntry]| Directory {
        first_number: entries[0].number,
        count: count(entries.len()),
        last_packet: 0,
        entries: std::array::from_fn(|place| *entries.get(place).unwrap_or(&DirectoryEntry::ZERO)),
    };
    let mut packets: Vec<_> = entries.chunks(Directory::ZERO.entries.len()).map(packet).collect();
    let last = packets.pop().unwrap_or(Directory::ZERO);
    packets.push(Directory { last_packet: 1, ..last });
    packets
}

fn entry<T>(file: &Entry<T>) -> DirectoryEntry {
    DirectoryEntry {
        number: file.number,
        timestamp: file.modified.try_into().unwrap_or(u32::MAX),
        name: c_string(file.file_name()),
        ..DirectoryEntry::ZERO
    }
}

pub(super) fn state(State { device, mixer, .. }: &State, diagnostics: &Diagnostics) -> DiskState {
    let Gpi { starts_playback, offsets_cue, swapped, locks_by_address, lockout } =
        device.settings.gpi;
    let DiskStatus { capacity, used, main_ready, backup_ready, .. } = diagnostics.disk;
    DiskState {
        capacity: blocks(capacity),
        highest_number: diagnostics
            .directory
            .audio
            .present()
            .map(|file| file.number)
            .max()
            .unwrap_or(0),
        delay_allocation: mixer.delay_allocation.into(),
        gpo: bits(device.gpo),
        disks_ready: bits([main_ready, backup_ready, device.drive == Drive::Backup]),
        midi_channel: device.settings.midi_channel.map_or(EVERY_CHANNEL, |only| only.index() as u8),
        default_show: device.default_show.into(),
        fixed_ip_tag: device.fixed_ip.is_some().into(),
        fixed_ip: device.fixed_ip.map_or(0, u32::from),
        gpi_mode: bits([starts_playback, offsets_cue, swapped, locks_by_address]).into(),
        gpi_lockout: count(lockout.millis()),
        info_capacity: blocks(capacity),
        blocks_in_use: blocks(used),
        model: c_string("Haasbox show folder"),
        ..DiskState::ZERO
    }
}

fn blocks(bytes: u64) -> u32 {
    count(bytes.div_ceil(BLOCK_BYTES))
}

/// The first flag is the lowest bit.
fn bits<const N: usize>(flags: [bool; N]) -> u8 {
    flags.into_iter().rfold(0, |bits, flag| bits << 1 | u8::from(flag))
}
