//! The TiMax2 Ethernet command set.
