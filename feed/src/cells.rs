//! Small values that can lie in shared memory. Every pattern of bits is valid for each, and all
//! zeros is its empty value.

use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::{AtomicU8, AtomicU32};

use haasbox_unit::stage::Point;

/// A switch. An `AtomicBool` would be undefined if another process wrote a 2 into it.
#[repr(C)]
pub(crate) struct Flag(AtomicU32);

impl Flag {
    pub(crate) fn get(&self) -> bool {
        self.0.load(SeqCst) != 0
    }

    pub(crate) fn set(&self, is_on: bool) {
        self.0.store(is_on.into(), SeqCst);
    }
}

#[repr(C)]
pub(crate) struct Float(AtomicU32);

impl Float {
    pub(crate) fn get(&self) -> f32 {
        f32::from_bits(self.0.load(Relaxed))
    }

    pub(crate) fn set(&self, value: f32) {
        self.0.store(value.to_bits(), Relaxed);
    }
}

/// A place in the room, or none.
#[repr(C)]
pub(crate) struct Place {
    is_set: Flag,
    metres: [Float; 3],
}

impl Place {
    pub(crate) fn get(&self) -> Option<Point> {
        let metres = self.metres.each_ref().map(Float::get);
        let is_valid = metres.iter().all(|metres| metres.abs() <= Point::LIMIT);
        (self.is_set.get() && is_valid).then(|| metres.into())
    }

    pub(crate) fn set(&self, point: Option<Point>) {
        for (cell, metres) in self.metres.iter().zip(point.unwrap_or_default().to_array()) {
            cell.set(metres);
        }
        self.is_set.set(point.is_some());
    }
}

/// A name in UTF-8, cut to fit. It is only shown, so one that is read half written does no harm.
#[repr(C)]
pub(crate) struct Name([AtomicU8; 128]);

impl Name {
    pub(crate) fn get(&self) -> String {
        let bytes = self.0.iter().map(|byte| byte.load(Relaxed)).take_while(|&byte| byte != 0);
        String::from_utf8_lossy(&bytes.collect::<Vec<_>>()).replace(char::is_control, " ")
    }

    pub(crate) fn set(&self, name: &str) {
        let bytes = name[..name.floor_char_boundary(self.0.len())].bytes();
        for (cell, byte) in self.0.iter().zip(bytes.chain(std::iter::repeat(0))) {
            cell.store(byte, Relaxed);
        }
    }
}
