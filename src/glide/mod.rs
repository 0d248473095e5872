//! The GLIDE language of the 1976 report and the 1977 paper.
