//! The Tektronix 4014 storage-tube terminal.
