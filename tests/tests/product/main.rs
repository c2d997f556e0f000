//! The whole product, through its built bundles, real hosts and real sockets.

#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod allocation;
mod automation;
mod bounce;
mod buses;
mod cues;
mod every_host;
mod export;
mod faults;
mod host_midi;
mod lifecycle;
#[cfg(target_os = "linux")]
mod midi_ports;
mod parameters;
mod project;
mod session;
mod signal;
mod sources;
