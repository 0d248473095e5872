//! The machine room's sounds, all synthesized.
//!
//! A sound is an iterator of samples, made here. The shell's speaker mixes those that are sounding.

pub mod plotter;
pub mod voices;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::SyncSender;

pub const SAMPLE_RATE: u32 = 44_100;

/// Samples from -1 to 1, at [`SAMPLE_RATE`]. It sounds until it ends.
pub type Voice = Box<dyn Iterator<Item = f32> + Send>;

/// A way to the loudspeaker. With no loudspeaker, voices are dropped.
#[derive(Clone, Default)]
pub struct Sound {
    speaker: Option<SyncSender<Voice>>,
    muted: Arc<AtomicBool>,
}

impl Sound {
    pub fn new(speaker: Option<SyncSender<Voice>>, muted: bool) -> Self {
        Self {
            speaker,
            muted: Arc::new(muted.into()),
        }
    }

    /// Mixes a voice in. One that goes on, like a motor's, should follow shared atomics and end
    /// when the motor rests. Muting drops it.
    pub fn play(&self, voice: impl Iterator<Item = f32> + Send + 'static) {
        if let Some(speaker) = self.speaker.as_ref().filter(|_| !self.is_muted()) {
            let muted = self.muted.clone();
            let voice = voice.take_while(move |_| !muted.load(Ordering::Relaxed));
            // A speaker that is absent or behind must not hold up the picture.
            let _ = speaker.try_send(Box::new(voice));
        }
    }

    pub fn is_muted(&self) -> bool {
        self.muted.load(Ordering::Relaxed)
    }

    pub fn toggle_mute(&self) {
        self.muted.fetch_not(Ordering::Relaxed);
    }

    /// A sound whose voices come out of the receiver.
    #[cfg(test)]
    pub fn captured() -> (Self, std::sync::mpsc::Receiver<Voice>) {
        let (sender, receiver) = std::sync::mpsc::sync_channel(64);
        (Self::new(Some(sender), false), receiver)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn muting_stops_what_is_sounding_and_starts_nothing() {
        let (sound, heard) = Sound::captured();
        sound.play(std::iter::repeat(0.5));
        let mut voice = heard.try_recv().unwrap();
        assert_eq!(voice.next(), Some(0.5));
        sound.toggle_mute();
        sound.play(voices::bell());
        assert_eq!(voice.next(), None);
        assert!(heard.try_recv().is_err());
    }
}
