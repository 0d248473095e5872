//! The 4015's second character set, in the APL typewriter pairing.

/// The characters of codes 32 to 126.
const SET: &str = " ¨)<≤=>]∨∧≠÷,+./0123456789([;×:\\¯⍺⊥∩⌊∊_∇∆⍳∘'⎕|⊤○*?⍴⌈∼↓∪⍵⊃↑⊂←⊢→≥-⋄ABCDEFGHIJKLMNOPQRSTUVWXYZ{⊣}$";

/// The character that a code prints, or a space if there is none.
pub fn character(code: u8) -> char {
    let index = usize::from(code.wrapping_sub(b' '));
    SET.chars().nth(index).unwrap_or(' ')
}

/// The code that prints a character, if the set has it.
pub fn code(character: char) -> Option<u8> {
    let mut coded = SET.chars().zip(b' '..);
    coded.find_map(|(listed, code)| (listed == character).then_some(code))
}
