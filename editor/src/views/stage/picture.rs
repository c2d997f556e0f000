//! Reads a PNG or a JPEG as light lines on black, since a white sheet would light up the stalls.

use std::fs;
use std::io::Cursor;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread::{self, JoinHandle};

use egui::ColorImage;
use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::bytestream::ZCursor;

/// A picture with more pixels is refused. A scan of an A0 sheet at 300 dots to the inch has fewer.
const MOST_PIXELS: usize = 150_000_000;
/// A picture is scaled down to this many pixels a side, since no window shows more.
const LARGEST_SIDE: usize = 4096;

/// Why a picture cannot be shown.
#[derive(Debug, thiserror::Error)]
pub(super) enum PictureError {
    #[error("{name} cannot be shown: {cause}")]
    Undecodable { name: String, cause: DecodeError },
    #[error("The picture could not be read.")]
    ThreadFailed,
}

/// What is wrong with a picture's file.
#[derive(Debug, thiserror::Error)]
pub(super) enum DecodeError {
    #[error("it is not a file")]
    NotAFile,
    #[error("it is neither a PNG nor a JPEG")]
    UnknownFormat,
    #[error("it has too many pixels, or none")]
    Size,
    #[error(transparent)]
    Io(#[from] std::io::Error),
    #[error(transparent)]
    Png(#[from] png::DecodingError),
    #[error(transparent)]
    Jpeg(#[from] zune_jpeg::errors::DecodeErrors),
}

/// A decoded picture: grey, grey and alpha, RGB or RGBA, at a byte each.
struct Pixels {
    size: [usize; 2],
    bytes: Vec<u8>,
}

/// The names of the pictures in a folder.
pub(super) fn list(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut names: Vec<_> =
        entries.filter_map(|entry| entry.file_name().into_string().ok()).collect();
    let is_picture = |name: String| [".png", ".jpg", ".jpeg"].iter().any(|end| name.ends_with(end));
    names.retain(|name| !name.starts_with('.') && is_picture(name.to_lowercase()));
    names.sort();
    names
}

/// Reads a picture on a thread of its own, which ends before the loader is dropped.
pub(super) struct PictureLoader {
    thread: Option<JoinHandle<Result<ColorImage, PictureError>>>,
    is_cancelled: Arc<AtomicBool>,
}

impl PictureLoader {
    /// Starts to read `path`. No side of the result is longer than `largest`.
    pub(super) fn start(path: PathBuf, largest: usize) -> Self {
        let is_cancelled = Arc::<AtomicBool>::default();
        let flag = Arc::clone(&is_cancelled);
        let read = move || {
            let name = path.file_name().unwrap_or_default().display().to_string();
            let pixels =
                decode(&path).map_err(|cause| PictureError::Undecodable { name, cause })?;
            Ok(line_drawing(&pixels, largest.min(LARGEST_SIDE), &flag))
        };
        let thread = thread::Builder::new().name("haasbox picture".into()).spawn(read).ok();
        Self { thread, is_cancelled }
    }

    pub(super) fn is_finished(&self) -> bool {
        self.thread.as_ref().is_none_or(JoinHandle::is_finished)
    }

    /// Asks the thread to end soon, without a picture.
    pub(super) fn cancel(&self) {
        self.is_cancelled.store(true, Relaxed);
    }

    /// Waits for the thread's result. Returns `None` if the loading was cancelled.
    pub(super) fn finish(&mut self) -> Option<Result<ColorImage, PictureError>> {
        let read = self.thread.take().and_then(|thread| thread.join().ok());
        let failed = || Err(PictureError::ThreadFailed);
        (!self.is_cancelled.load(Relaxed)).then(|| read.unwrap_or_else(failed))
    }
}

impl Drop for PictureLoader {
    /// Leaves no thread in a plugin that may be unloaded.
    fn drop(&mut self) {
        self.cancel();
        self.finish();
    }
}

fn decode(path: &Path) -> Result<Pixels, DecodeError> {
    let check = |size: [usize; 2]| match size[0].saturating_mul(size[1]) {
        1..=MOST_PIXELS => Ok(size),
        _ => Err(DecodeError::Size),
    };
    // Reading a pipe or a device might never end, and a closing window waits for this thread.
    if !fs::metadata(path)?.is_file() {
        return Err(DecodeError::NotAFile);
    }
    let file = fs::read(path)?;
    if file.starts_with(b"\x89PNG") {
        let mut decoder = png::Decoder::new(Cursor::new(file));
        decoder.set_transformations(png::Transformations::normalize_to_color8());
        let mut reader = decoder.read_info()?;
        let size = check([reader.info().width as usize, reader.info().height as usize])?;
        let mut bytes = vec![0; reader.output_buffer_size().unwrap_or_default()];
        reader.next_frame(&mut bytes)?;
        Ok(Pixels { size, bytes })
    } else if file.starts_with(b"\xFF\xD8") {
        let mut decoder = JpegDecoder::new(ZCursor::new(file));
        decoder.decode_headers()?;
        let size = check(decoder.dimensions().unwrap_or_default().into())?;
        Ok(Pixels { size, bytes: decoder.decode()? })
    } else {
        Err(DecodeError::UnknownFormat)
    }
}

/// Makes each pixel as bright as it differs from the paper, whether that is light, dark or
/// transparent. Where several pixels become one the brightest counts, so that no thin line is lost.
fn line_drawing(
    Pixels { size, bytes }: &Pixels,
    largest: usize,
    is_cancelled: &AtomicBool,
) -> ColorImage {
    let depth = (bytes.len() / (size[0] * size[1])).max(1);
    let pixels = bytes.chunks_exact(depth).take_while(|_| !is_cancelled.load(Relaxed));
    let shades = pixels.map(|pixel| {
        let (colour, alpha) = pixel.split_at(if depth % 2 == 0 { depth - 1 } else { depth });
        let grey = colour.iter().map(|&byte| usize::from(byte)).sum::<usize>() / colour.len();
        (grey as u8, alpha.first().copied().unwrap_or(u8::MAX))
    });
    let mostly = |is: fn((u8, u8)) -> bool| {
        2 * shades.clone().filter(|&shade| is(shade)).count() > size[0] * size[1]
    };
    let (is_clear, is_light) = (mostly(|(_, alpha)| alpha < 128), mostly(|(grey, _)| grey >= 128));

    let step = size[0].max(size[1]).div_ceil(largest);
    let small = size.map(|side| side.div_ceil(step));
    let mut ink = vec![0; small[0] * small[1]];
    for (place, (grey, alpha)) in shades.take(size[0] * size[1]).enumerate() {
        let strength =
            if is_clear { alpha } else { alpha.min(if is_light { !grey } else { grey }) };
        let target = &mut ink[place / size[0] / step * small[0] + place % size[0] / step];
        *target = strength.max(*target);
    }
    ColorImage::from_gray(small, &ink)
}
