//! Thin shells round the workstation: a window, a terminal and sound.
