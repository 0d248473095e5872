//! The ASCII control characters that the terminal knows.

pub const NUL: u8 = 0;
pub const ETX: u8 = 3;
pub const EOT: u8 = 4;
pub const ENQ: u8 = 5;
pub const BEL: u8 = 7;
pub const BS: u8 = 8;
pub const HT: u8 = 9;
pub const LF: u8 = 10;
pub const VT: u8 = 11;
pub const FF: u8 = 12;
pub const CR: u8 = 13;
pub const SO: u8 = 14;
pub const SI: u8 = 15;
pub const SYN: u8 = 22;
pub const ETB: u8 = 23;
pub const CAN: u8 = 24;
pub const SUB: u8 = 26;
pub const ESC: u8 = 27;
pub const FS: u8 = 28;
pub const GS: u8 = 29;
pub const RS: u8 = 30;
pub const US: u8 = 31;
pub const DEL: u8 = 127;
