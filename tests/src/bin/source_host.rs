//! A CLAP host that holds one Source, for tests that need it in a process of its own.
//!
//! The argument is the track's name. Each line of input is the frame at which a block begins, and
//! is answered once that block has been played.

use std::io::stdin;

use anyhow::{Context, Result};
use haasbox_tests::clap::Bundle;
use haasbox_tests::tracks::{BLOCK, Track};

fn main() -> Result<()> {
    let name = std::env::args().nth(1).context("name the track")?;
    let bundle = Bundle::load_here()?;
    let mut track = Track::named(&bundle, &name)?;
    for line in stdin().lines() {
        let start = line?.parse()?;
        track.play(0, start..start + BLOCK)?;
        println!("= done");
    }
    Ok(())
}
