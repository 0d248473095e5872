//! Forms, Copies, Sets, Attributes and names, as records of 36-bit words.
