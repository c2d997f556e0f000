//! The unit with no ports, which waits for the disk: for rendering.

use std::net::{Ipv4Addr, SocketAddr};
use std::ops::Range;

use haasbox_unit::headphones::Head;
use haasbox_unit::{Command, Control, Handoff, SampleRate, State};

use super::runner::UnitRunner;
use crate::link::link;
use crate::message::Peer;
use crate::report::Report;
use crate::router::{Incoming, Output, Router};
use crate::task::Deadline;
use haasbox_protocol::{Service, Wire};
use haasbox_show::{ShowError, ShowFile};

/// Stands for the one computer from which a script's datagrams come.
const SENDER: SocketAddr = SocketAddr::new(std::net::IpAddr::V4(Ipv4Addr::LOCALHOST), 0);

/// A unit that does everything at once and in order, so that a render is repeatable. Whatever it
/// would send is reported, and nothing leaves the process.
pub struct Offline {
    runner: UnitRunner,
    router: Router,
}

impl Offline {
    /// A unit as the hardware is at power-on.
    pub fn new(rate: SampleRate) -> Self {
        let (router_end, runner_end) = link();
        runner_end.disk.set_pace(super::Pace::Offline);
        let mut runner = UnitRunner::new(Control::default(), runner_end);
        runner.run_at(Some(rate));
        let mut offline = Self { runner, router: Router::offline(router_end) };
        offline.settle();
        offline
    }

    /// Takes a datagram, or more of a MIDI stream.
    pub fn receive(&mut self, wire: Wire, bytes: &[u8]) {
        let peer = match (wire, Service::on(wire)) {
            (Wire::Midi(port), _) => Peer::Midi(port),
            (_, Some(service)) => Peer::Network(service, SENDER),
            (_, None) => return,
        };
        for message in self.router.split(peer, bytes, self.state().now) {
            self.router.receive(message);
        }
        self.settle();
    }

    /// Opens a show, and makes its folder the disk.
    ///
    /// # Errors
    /// If it cannot be read or has mistakes.
    pub fn open_show(&mut self, path: &std::path::Path) -> Result<(), ShowError> {
        let (file, path) = (ShowFile::read(path)?, path.to_owned());
        self.router.load(move |loader| loader.open(&path, file, None), None);
        self.settle();
        Ok(())
    }

    /// Makes `folder` the disk, without opening a show. Opening one does this for its folder.
    pub fn set_folder(&mut self, folder: &std::path::Path) {
        let folder = folder.to_owned();
        self.router.load(move |loader| drop(loader.folder().open(&folder)), None);
        self.settle();
    }

    /// Carries out a command.
    pub fn submit(&mut self, command: &Command) {
        self.router.receive(Incoming::command(Box::new(command.clone())));
        self.settle();
    }

    /// Takes the head through which the headphone preview is heard.
    pub fn set_hrtf(&mut self, head: Head) {
        self.router.deliver(Handoff::Head(head.into()));
        self.settle();
    }

    /// Replaces `frames` of each channel, which holds the input of that number, with the output.
    pub fn process(&mut self, channels: &mut [impl AsMut<[f32]>], mut frames: Range<usize>) {
        while !frames.is_empty()
            && let Some(unit) = self.runner.unit()
        {
            // Stop wherever something happens by itself, so that what follows from it is on time.
            let length = unit.frames_until_due().min(frames.len() as u64) as usize;
            unit.process(channels, frames.start..frames.start + length);
            frames.start += length;
            self.settle();
        }
    }

    /// The state as it is now.
    pub fn state(&self) -> &State {
        self.runner.state()
    }

    /// What has been heard and sent since this was last read to its end.
    pub fn reports(&mut self) -> impl Iterator<Item = Report> {
        std::iter::from_fn(|| self.router.next_output()).map(|output| match output {
            Output::Report(report) => report,
            Output::Message(message) => message.into(),
        })
    }

    /// Runs the two halves in turn until neither has anything for the other.
    fn settle(&mut self) {
        loop {
            self.runner.serve(None);
            let had_news = self.router.collect(Deadline::NONE);
            let owed_answers = self.router.owes_answers();
            self.router.answer(Deadline::NONE, &|_| Some(Ipv4Addr::LOCALHOST));
            if !had_news && !owed_answers {
                break;
            }
        }
    }
}
