//! MIDI that comes from the host, as the CLAP takes it.

use anyhow::Result;
use haasbox_tests::Rig;
use haasbox_tests::clap::{Bundle, Processor};
use haasbox_tests::messages::{msc_crosspoint, msc_output, timax};

use crate::signal::*;

fn with_processor(test: impl FnOnce(&mut Processor, &Rig) -> Result<()>) -> Result<()> {
    let rig = Rig::new()?;
    let bundle = Bundle::load(&rig)?;
    let mut plugin = bundle.plugin()?;
    let mut processor = plugin.activate_offline(48_000)?;
    levels_after(&mut processor, &[])?;
    test(&mut processor, &rig)
}

#[test]
fn a_message_takes_effect_on_its_own_sample() -> Result<()> {
    with_processor(|processor, _| {
        let offsets = [0, 1, 97, 97, 300, 511];
        let messages: Vec<_> = (1..=6).map(|output| msc_output(output, 0, 0)).collect();
        let midi: Vec<_> = offsets.into_iter().zip(messages.iter().map(Vec::as_slice)).collect();
        let mut sound = steady(64, 1024);
        processor.process(&mut sound, 0..512, &midi)?;
        processor.process(&mut sound, 512..1024, &[])?;
        for (output, (sound, offset)) in (1..).zip(sound.iter().zip(offsets)) {
            // The message's own sample is where the fade starts from, and the last at full level.
            let last_full = sound.iter().rposition(|&sample| sample == input_level(output));
            assert_eq!(last_full, Some(offset), "output {output}");
        }
        Ok(())
    })
}

#[test]
fn sysex_is_taken_with_or_without_its_framing() -> Result<()> {
    with_processor(|processor, _| {
        let [whole, no_start, bare] = [1, 2, 3].map(|output| msc_output(output, 64, 0));
        let heard = levels_after(processor, &[&whole, &no_start[1..], &bare[1..bare.len() - 1]])?;
        let mut expected = straight_through(64);
        expected[..3].iter_mut().for_each(|level| *level *= strip_gain(64));
        assert_levels(&heard, &expected, "after the three");
        Ok(())
    })
}

#[test]
fn a_controller_drives_its_group() -> Result<()> {
    with_processor(|processor, rig| {
        // ASSIGN GROUP: input 7 alone is in group 5.
        rig.send(&[&timax(&[0x1F04_0000, 4])[..], &[6, 0xFF, 0, 0, 0, 0]].concat())?;
        rig.catch_up()?;
        let mut expected = straight_through(64);
        expected[6] = 0.0;
        assert_levels(
            &levels_after(processor, &[&[0xB0, 4, 0]])?,
            &expected,
            "with the group down",
        );
        Ok(())
    })
}

#[test]
fn malformed_messages_change_nothing_and_hinder_nothing() -> Result<()> {
    with_processor(|processor, _| {
        let good = msc_output(1, 0, 0);
        let overlong = [&good[..good.len() - 1], &[0; 100_000], &[0xF7]].concat();
        let short = [&good[..8], &[0xF7]].concat();
        let bad: [&[u8]; 5] = [&overlong, &short, &good[..12], &[0xF0; 9], &[0xF4]];
        let mut expected = straight_through(64);
        assert_levels(&levels_after(processor, &bad)?, &expected, "after bad messages");
        expected[0] = 0.0;
        assert_levels(&levels_after(processor, &[&good])?, &expected, "after a good one");
        Ok(())
    })
}

#[test]
fn the_whole_matrix_can_be_set_in_one_block() -> Result<()> {
    with_processor(|processor, _| {
        let row = |input| (1..=64).map(move |output| msc_crosspoint(input, output, output % 4, 0));
        let messages: Vec<_> = (1..=64).flat_map(row).collect();
        let messages: Vec<_> = messages.iter().map(Vec::as_slice).collect();
        let sum: f32 = straight_through(64).iter().sum();
        let expected: Vec<_> = (1..=64).map(|output| sum * crosspoint_gain(output % 4)).collect();
        assert_levels(&levels_after(processor, &messages)?, &expected, "with 4096 set");
        Ok(())
    })
}
