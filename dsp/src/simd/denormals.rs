//! Flushes denormals, which make a dying tail cost many times what a loud one does.

/// Runs `work` with denormal numbers read and written as zero, then restores the caller's mode.
pub fn without_denormals<T>(work: impl FnOnce() -> T) -> T {
    struct Restore(control::Word);

    impl Drop for Restore {
        fn drop(&mut self) {
            control::write(self.0);
        }
    }

    let caller = Restore(control::read());
    control::write(caller.0 | control::FLUSH);
    work()
}

#[cfg(target_arch = "x86_64")]
mod control {
    use std::arch::asm;

    pub(super) type Word = u32;
    /// Flush-to-zero and denormals-are-zero in MXCSR.
    pub(super) const FLUSH: Word = 1 << 15 | 1 << 6;

    pub(super) fn read() -> Word {
        let mut word = 0;
        // SAFETY: stores four bytes into `word`, and changes nothing else.
        unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut word, options(nostack)) };
        word
    }

    pub(super) fn write(word: Word) {
        // SAFETY: `word` came from `read`, with at most the flush bits added.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const word, options(nostack)) };
    }
}

#[cfg(target_arch = "aarch64")]
mod control {
    use std::arch::asm;

    pub(super) type Word = u64;
    /// Flush-to-zero in FPCR, which covers operands too.
    pub(super) const FLUSH: Word = 1 << 24;

    pub(super) fn read() -> Word {
        let word;
        // SAFETY: only reads the register.
        unsafe { asm!("mrs {}, fpcr", out(reg) word, options(nostack)) };
        word
    }

    pub(super) fn write(word: Word) {
        // SAFETY: `word` came from `read`, with at most the flush bit added.
        unsafe { asm!("msr fpcr, {}", in(reg) word, options(nostack)) };
    }
}

#[cfg(test)]
mod tests {
    use std::hint::black_box;

    use super::*;

    #[test]
    fn denormals_vanish_inside_and_return_afterwards() {
        let tiny = || black_box(black_box(f32::MIN_POSITIVE) * 0.5).to_bits();
        assert_eq!(without_denormals(tiny), 0);
        assert_eq!(tiny(), 0x0040_0000);
    }
}
