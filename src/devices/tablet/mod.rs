//! The Tektronix 4954 digitizing tablet.
