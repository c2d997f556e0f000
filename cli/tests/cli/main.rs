//! The real program, on real files and loopback sockets.

#[cfg(unix)]
mod accidents;
mod decode;
mod demo;
#[cfg(target_os = "linux")]
mod devices;
mod export;
mod live;
#[cfg(unix)]
mod manual;
mod overwrite;
mod render;
mod rig;
mod send;
mod shows;
#[cfg(target_os = "linux")]
mod sound;
mod terminal;
