//! Bytes in words, and words in bytes.

use super::Word;

/// Packs bytes of `size` bits from the left of each word. Five 7-bit bytes make DEC's ASCII.
pub fn pack(bytes: &[u8], size: usize) -> impl Iterator<Item = Word> {
    bytes.chunks(36 / size).map(move |group| {
        let shifts = (0..=36 - size).rev().step_by(size);
        let placed = group.iter().zip(shifts);
        Word::new(placed.fold(0, |word, (&byte, shift)| word | u64::from(byte) << shift))
    })
}

/// The bytes of `size` bits in a word, from the left.
pub fn unpack(word: Word, size: usize) -> impl Iterator<Item = u8> {
    let shifts = (0..=36 - size).rev().step_by(size);
    shifts.map(move |shift| (word.bits() >> shift & ((1 << size) - 1)) as u8)
}

/// Appends an even number of words, two to nine bytes, leaving off the zeros at the end.
pub(super) fn append_words(words: &[Word], bytes: &mut Vec<u8>) {
    let last = words.iter().rposition(|&word| word != Word::ZERO);
    let pairs = last.map_or(0, |last| last / 2 + 1);
    bytes.reserve(9 * pairs);
    for pair in words.chunks_exact(2).take(pairs) {
        let both = u128::from(pair[0].bits()) << 36 | u128::from(pair[1].bits());
        bytes.extend_from_slice(&both.to_be_bytes()[7..]);
    }
}

/// The reverse of [`append_words`].
pub(super) fn fill_words(bytes: &[u8], words: &mut [Word]) {
    words.fill(Word::ZERO);
    for (nine, pair) in bytes.chunks_exact(9).zip(words.chunks_exact_mut(2)) {
        let mut padded = [0; 16];
        padded[7..].copy_from_slice(nine);
        let both = u128::from_be_bytes(padded);
        pair[0] = Word::new((both >> 36) as u64);
        pair[1] = Word::new(both as u64);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ascii_is_five_characters_from_the_left() {
        let word = Word::new(0o436311142212);
        assert_eq!(pack(b"GLIDE", 7).collect::<Vec<_>>(), [word]);
        assert_eq!(unpack(word, 7).collect::<Vec<_>>(), b"GLIDE");
        assert_eq!(unpack(word, 8).count(), 4);
    }
}
