//! The replies, field for field as the specification prints them, less the code that begins each.
//!
//! Each comment gives the struct's name there.

use super::packed::{Packed, packed};

packed! {
    /// `unitXptDelay` and `unitXptLevels`.
    struct Crosspoints {
        first_output: u32,
        /// By output, then by input.
        values: [[u16; 64]; 8],
    }

    /// `directoryEntry`.
    struct DirectoryEntry {
        number: u32,
        is_show: bool,
        channels: u8,
        is_96k: bool,
        loop_crossfades: u8,
        blocks: u32,
        start_block: u32,
        second_extent: [u32; 2],
        timestamp: u32,
        unused: u32,
        name: [u8; 64],
        reserved: [u8; 32],
    }

    /// `unitDirectory`.
    struct Directory {
        first_number: u32,
        count: u32,
        last_packet: u32,
        entries: [DirectoryEntry; 8],
    }

    /// `unitDiskState`, and from `info_capacity` on its `unitDiskInfo`.
    struct DiskState {
        capacity: u32,
        highest_number: u32,
        delay_allocation: u32,
        transfer_active: bool,
        gpo: u8,
        self_assigned_ip: bool,
        disks_ready: u8,
        midi_test_results: u8,
        midi_channel: u8,
        unused: [u8; 2],
        default_show: u32,
        fixed_ip_tag: u32,
        fixed_ip: u32,
        gpi_mode: u32,
        gpi_lockout: u32,
        info_capacity: u32,
        blocks_in_use: u32,
        init_error: u32,
        model: [u8; 40],
        info_unused: u32,
        serial_number: [u8; 20],
    }

    /// `unitIOLevels`.
    struct Levels {
        live: [u16; 64],
        network: [u16; 64],
        playback: [u16; 64],
        /// Inputs, then outputs.
        strips: [[u16; 64]; 2],
        recalled: [u16; 64],
        groups: [u32; 32],
        recall_time: u32,
        /// For levels, then for delays.
        recall_ramps: [bool; 2],
        unused: [u8; 2],
    }

    /// `unitEQBand`.
    struct EqBand {
        kind: u8,
        bypass: u8,
        gain: i16,
        frequency: i32,
        width: i32,
    }

    /// `unitEQ`.
    struct EqPage {
        first_channel: u32,
        /// By channel, then by band.
        bands: [[EqBand; 8]; 8],
    }

    /// `groupAssigns`.
    struct GroupAssigns {
        /// By group, then by side; the first channel is the lowest bit of the first byte.
        members: [[[u8; 8]; 2]; 32],
        inverted: [[bool; 64]; 2],
    }

    /// `unitMetering`.
    struct Metering {
        strips: [[u8; 64]; 2],
        engines: [u32; 4],
    }

    /// `moduleStruct`.
    struct Modules {
        cobranet: [u16; 16],
        logic_versions: [u32; 10],
        module_ids: [u32; 2],
        mac_address: [u8; 6],
        product_version: [u8; 2],
        firmware_version: [u8; 4],
        rom_version: [u8; 4],
        madi_registers: [u32; 4],
        generator_rate: u8,
        fpga_installed: u8,
        matrix_size: u8,
        is_96k: bool,
        fpga_version: [u8; 88],
        reserved3: [u8; 80],
        single_solo: bool,
        reserved4: [u8; 3],
        inputs_with_delay: u32,
        /// For tracking, playback and cues.
        triggers: [bool; 3],
        reserved5: u8,
        recall_time: u32,
        recall_ramps: [bool; 2],
        unused: u16,
        aes3: [u8; 16],
    }

    /// `unitMuteSolo`.
    struct MuteSolo {
        /// Bit 0 is the mute, and bit 1 the solo.
        strips: [[u8; 64]; 2],
        group_mutes: [bool; 32],
        group_solos: [bool; 32],
    }

    /// `unitIODelay`.
    struct Delays {
        samples: [[u32; 64]; 2],
    }

    /// One channel of `unitPlayback`.
    struct Player {
        file_channel: u8,
        unused: u8,
        stopped: bool,
        loaded: bool,
        file_number: u32,
        location: u32,
        track_time: u32,
    }

    /// `reverbParameters`.
    struct ReverbPanel {
        name: [u8; 20],
        mode: i32,
        reserved: i32,
        min: [i32; 5],
        max: [i32; 5],
    }

    /// `reverb`. Each field is by engine.
    struct Reverbs {
        modulators: [u16; 4],
        pre_delays: [u16; 4],
        line_delays: [[u16; 16]; 4],
        post_delays: [[u16; 16]; 4],
        /// The low-pass filter's, then the high-pass filter's.
        coefficients: [[[i32; 2]; 16]; 4],
        feedback: [[u16; 16]; 4],
        line_inputs: [[u16; 16]; 4],
        pre_feedback: [u16; 4],
        /// Flags for the lower 32 inputs, then for the upper.
        post_fader: [[u32; 2]; 4],
        mix_levels: [u16; 4],
        panels: [ReverbPanel; 4],
    }

    /// One band of `reverbParam`.
    struct PrefilterBand {
        parameters: EqBand,
        coefficients: [i32; 5],
    }

    /// `reverbLevels`.
    struct ReverbLevels {
        sends: [[u16; 64]; 4],
        returns: [[u16; 64]; 4],
    }

    /// `reverbModTable`.
    struct ModulatorTable {
        index: u32,
        entries: [u32; 1024],
    }

    /// `reverbOutGain`.
    struct ReverbOutputs {
        byte_index: u32,
        /// By output, engine and line.
        gains: [[[u16; 16]; 4]; 8],
    }

    /// Three counts of `unitStats`.
    struct Messages {
        received: u32,
        valid: u32,
        invalid: u32,
    }

    /// Six bytes of `unitStats`.
    struct Mtc {
        running: bool,
        rate: u8,
        /// Hours, minutes, seconds and frames.
        label: [u8; 4],
    }

    /// `unitStats`.
    struct Status {
        queues: [u32; 6],
        current_time: u32,
        show_clock: u32,
        show_memory: u32,
        cpu_percent: u32,
        ethernet: Messages,
        midi: [Messages; 2],
        midi_sent: [u32; 2],
        temperature: u32,
        task_buffer_errors: u32,
        show_queue_entries: u32,
        channels_playing: u32,
        stalled_blocks: u32,
        cue_clock_running: bool,
        show_clock_running: bool,
        has_graphic: bool,
        is_96k: bool,
        disk_requests: [u32; 4],
        gpi_port: u32,
        boot_delay: u32,
        disk_reads: u32,
        disk_writes: u32,
        packets_received: u32,
        packets_sent: u32,
        ethernet_faults: [u32; 7],
        backup_file_number: u32,
        oversize_packets: u32,
        cue_clock: u32,
        truncated_packets: u32,
        show_open_errors: u32,
        live_commands: u32,
        real_time: [u8; 23],
        battery_low: bool,
        incoming: Mtc,
        generator: Mtc,
        show_number: u32,
        current_cue: u32,
        live_cues: u32,
        dhcp_lease: u32,
    }

    /// `unitInquiry`.
    struct Inquiry {
        address: u32,
        inputs: u16,
        outputs: u16,
        manufacturer: [u8; 8],
        product: [u8; 16],
        version: [u8; 4],
        date: [u8; 8],
        time: [u8; 8],
        serial_number: [u8; 8],
        name: [u8; 32],
        main_disk_ready: bool,
        main_disk_error: u8,
        backup_disk_ready: bool,
        backup_disk_error: u8,
        password: [u8; 8],
        has_fixed_ip: bool,
        self_assigned_ip: bool,
        key: [u8; 20],
        fpgas: u8,
        requests_broadcast: bool,
        sender_address: u32,
        show_number: u32,
        show_revision: u32,
        xml_packets: u32,
        show_memory: u32,
        show_name: [u8; 64],
    }

    /// `ReverbRecallNotification`.
    struct ReverbRecall {
        includes: [[bool; 3]; 4],
        cue: [u8; 60],
    }
}

/// `unitPlayback`.
pub(super) type Players = [Player; 64];
/// `reverbParam`: by engine, then by band.
pub(super) type Prefilters = [[PrefilterBand; 8]; 4];
/// `unitTracking`.
pub(super) type TrackingEnables = [bool; 64];
