//! The numbers that the gateware and `lvdsgen ctl` agree on.

pub const BAUD: u32 = 115_200;
pub const VERSION: u8 = 1;

/// Each register's letter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Key {
    Pattern = b'P',
    Brightness = b'B',
    Mapping = b'M',
    Swap = b'S',
    Invert0 = b'I',
    Invert1 = b'J',
    Power = b'O',
    /// Read only: bits 0-3 the sequencer's state, bit 4 PLL lock, bit 5 the source fits.
    Status = b'T',
    /// Read only: emergency power-downs, up to 255.
    Faults = b'F',
    /// Read only: links in the high digit, data lanes of a link in the low.
    Layout = b'L',
    /// Read only.
    Version = b'V',
}

/// The inversion register of each link.
pub const INVERT_KEYS: [Key; 2] = [Key::Invert0, Key::Invert1];

/// The letter that ends the EDID reader's answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::FromRepr)]
#[repr(u8)]
pub enum ProbeResult {
    Done = b'K',
    NoAnswer = b'N',
    DataStuck = b'S',
    ClockStuck = b'T',
}

/// The character that makes the EDID reader start.
pub const PROBE_START: u8 = b'e';
/// The base block and one extension.
pub const PROBE_BYTES: u32 = 256;
