//! A listener's head from a SOFA (AES69) file of free-field impulse responses.

use std::fs::File;
use std::io::{self, Read};
use std::panic::catch_unwind;
use std::path::Path;

use haasbox_unit::SampleRate;
use haasbox_unit::headphones::{Direction, Head, HeadError, Measurement};
use sofar::reader::{OpenOptions, Sofar};

use crate::FileError;

/// The largest file that is read. Sets of 16,000 directions are far smaller.
const MAX_BYTES: u64 = 512 << 20;
/// How every SOFA file begins, being HDF5.
const SIGNATURE: [u8; 8] = *b"\x89HDF\r\n\x1A\n";
/// The conventions of impulse responses at two ears, by direction.
const CONVENTIONS: [&str; 3] = ["SimpleFreeFieldHRIR", "FreeFieldHRIR", "GeneralFIR"];
/// Of a set with several distances, those within this share of the furthest are kept: a
/// loudspeaker is hardly ever close enough for the others.
const FAR_FIELD: f32 = 0.8;

/// Why a file gave no head.
pub type SofaError = FileError<SofaProblem>;

/// What is wrong with a SOFA file.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message says what it is")]
pub enum SofaProblem {
    #[error("{0}")]
    Io(#[from] io::Error),
    #[error("it is larger than the {} MiB that a SOFA file may be", MAX_BYTES >> 20)]
    TooLarge,
    #[error("it is not a SOFA file")]
    NotSofa,
    #[error("it is damaged or incomplete, or is stored in a way that cannot be read")]
    Unreadable,
    #[error("it holds {0} data; choose a SimpleFreeFieldHRIR file")]
    Convention(String),
    #[error("it has {0} receivers, and a head has two ears")]
    Ears(u32),
    #[error("its sample rate, {0} Hz, is outside 8 to 384 kHz")]
    Rate(f32),
    #[error(transparent)]
    Head(#[from] HeadError),
}

/// Reads a head, which then serves at any sample rate. This is slow, and not for the audio thread.
pub fn read(path: &Path) -> Result<Head, SofaError> {
    // The parser trusts the sizes in a file, and a damaged one must not take a host down.
    let parse =
        |bytes: Vec<u8>| catch_unwind(|| head(&bytes)).unwrap_or(Err(SofaProblem::Unreadable));
    bytes(path).and_then(parse).map_err(|problem| SofaError::new(path, problem))
}

fn bytes(path: &Path) -> Result<Vec<u8>, SofaProblem> {
    let file = File::open(path)?;
    let length = file.metadata()?.len();
    let (mut file, mut bytes) = (file.take(SIGNATURE.len() as u64), Vec::new());
    file.read_to_end(&mut bytes)?;
    if bytes != SIGNATURE {
        return Err(SofaProblem::NotSofa);
    }
    if length > MAX_BYTES {
        return Err(SofaProblem::TooLarge);
    }
    file.set_limit(MAX_BYTES);
    file.read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn head(bytes: &[u8]) -> Result<Head, SofaProblem> {
    let (sofa, rate) = open(bytes)?;
    let set = sofa.hrtf();
    if set.r() != 2 {
        return Err(SofaProblem::Ears(set.r()));
    }
    let (count, length) = (set.m() as usize, set.filter_len());
    let (places, delays) =
        (set.source_position.values.as_chunks().0, set.data_delay.values.as_chunks().0);
    if places.len() != count || length == 0 || set.data_ir.values.len() != count * 2 * length {
        return Err(SofaProblem::Unreadable);
    }
    let distance = |&[x, y, z]: &[f32; 3]| x.hypot(y).hypot(z);
    let furthest = places.iter().map(distance).fold(0.0, f32::max);
    let pairs = set.data_ir.values.chunks(2 * length);
    let measurements: Vec<_> = (places.iter().zip(pairs).enumerate())
        .filter(|(_, (place, _))| distance(place) >= FAR_FIELD * furthest)
        .map(|(index, (&[ahead, left, up], pair))| Measurement {
            direction: Direction::toward(-left, ahead, up),
            responses: pair.split_at(length).into(),
            // There is a pair for each measurement, or one for them all.
            delays: delays.get(index).or(delays.first()).copied().unwrap_or_default(),
        })
        .collect();
    Ok(Head::measured(rate, &measurements)?)
}

/// Opens the set at its own rate, which has to be looked up first: sofar would resample it.
fn open(bytes: &[u8]) -> Result<(Sofar, SampleRate), SofaProblem> {
    let file = sofar::hdf::parse_with_children(bytes).map_err(|_| SofaProblem::Unreadable)?;
    let attribute =
        file.root.parsed_attributes.iter().find(|attribute| attribute.name == "SOFAConventions");
    let convention =
        attribute.and_then(|attribute| attribute.value.clone()).ok_or(SofaProblem::NotSofa)?;
    if !CONVENTIONS.contains(&convention.as_str()) {
        return Err(SofaProblem::Convention(convention));
    }
    let rate = file.get_child("Data.SamplingRate").and_then(Result::ok);
    let hertz = rate.and_then(|rate| match rate.dt.size {
        4 => rate.data.first_chunk().map(|&bytes| f32::from_le_bytes(bytes)),
        _ => rate.data.first_chunk().map(|&bytes| f64::from_le_bytes(bytes) as f32),
    });
    let hertz = hertz.ok_or(SofaProblem::Unreadable)?;
    let rate = SampleRate::new(hertz.round() as u32).ok_or(SofaProblem::Rate(hertz))?;
    let sofa = OpenOptions::new().sample_rate(hertz).normalized(false).open_data(bytes);
    Ok((sofa.map_err(|_| SofaProblem::Unreadable)?, rate))
}
