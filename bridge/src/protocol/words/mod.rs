//! Plain words: every command as people say it, one-based and in dB, ms and metres.
