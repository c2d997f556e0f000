//! The host's buses, and the one row of channels that the unit sees in them.

use arrayvec::ArrayVec;
use haasbox_unit::CHANNELS;
use nice_plug::prelude::*;

/// nice-plug gives the main output the main input's name, so these say nothing of direction.
const PAIR_NAMES: &[&str; CHANNELS / 2] = &[
    "1-2", "3-4", "5-6", "7-8", "9-10", "11-12", "13-14", "15-16", "17-18", "19-20", "21-22",
    "23-24", "25-26", "27-28", "29-30", "31-32", "33-34", "35-36", "37-38", "39-40", "41-42",
    "43-44", "45-46", "47-48", "49-50", "51-52", "53-54", "55-56", "57-58", "59-60", "61-62",
    "63-64",
];

/// All 64 channels as stereo buses: the main one, then 31 more.
pub(crate) const PAIRS: AudioIOLayout = {
    const OTHERS: &[NonZeroU32] = &[new_nonzero_u32(2); CHANNELS / 2 - 1];
    let [first, others @ ..] = PAIR_NAMES;
    AudioIOLayout {
        aux_input_ports: OTHERS,
        aux_output_ports: OTHERS,
        names: PortNames {
            layout: Some("32 stereo pairs"),
            main_input: Some(*first),
            main_output: Some(*first),
            aux_inputs: others,
            aux_outputs: others,
        },
        ..one_bus(2, "")
    }
};

/// Inputs 1 and 2 on one stereo bus, and all 64 outputs as stereo buses.
pub(crate) const STEREO_TO_PAIRS: AudioIOLayout = AudioIOLayout {
    aux_input_ports: &[],
    names: PortNames { layout: Some("Stereo to 32 stereo pairs"), aux_inputs: &[], ..PAIRS.names },
    ..PAIRS
};

/// The first `channels` inputs on one bus, and as many outputs on another.
pub(crate) const fn one_bus(channels: u32, name: &'static str) -> AudioIOLayout {
    AudioIOLayout {
        main_input_channels: NonZeroU32::new(channels),
        main_output_channels: NonZeroU32::new(channels),
        names: PortNames { layout: Some(name), ..PortNames::const_default() },
        ..AudioIOLayout::const_default()
    }
}

/// How many channels [`in_place`] gives for a layout.
pub(crate) fn width(layout: &AudioIOLayout) -> usize {
    let buses = layout.main_output_channels.iter().chain(layout.aux_output_ports);
    buses.map(|channels| channels.get() as usize).sum()
}

/// Every output channel in order, each holding the input of the same number, or silence if the
/// layout has no such input.
pub(crate) fn in_place<'a>(
    main: &'a mut Buffer,
    aux: &'a mut AuxiliaryBuffers,
) -> ArrayVec<&'a mut [f32], CHANNELS> {
    // The wrapper has copied the main bus already, and silenced the other outputs.
    for (input, output) in aux.inputs.iter().zip(aux.outputs.iter_mut()) {
        for (from, to) in input.as_slice_immutable().iter().zip(output.as_slice()) {
            // An input that the host leaves out is silence of no particular length.
            if from.len() == to.len() {
                to.copy_from_slice(from);
            }
        }
    }
    let main = main.as_slice().iter_mut().map(|channel| &mut **channel);
    let others = aux.outputs.iter_mut().flat_map(Buffer::as_slice).map(|channel| &mut **channel);
    main.chain(others).take(CHANNELS).collect()
}
