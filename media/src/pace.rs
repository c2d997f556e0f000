//! Whether the audio may wait for the disk.

/// How fast the audio is being asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pace {
    /// As it is heard: the audio thread waits for nothing.
    RealTime,
    /// As fast as it can be made, as in a bounce: nothing is dropped for lack of time.
    Offline,
}
