//! The thread that owns the sound device. It lets the device go after a silence, so that an idle
//! workstation mixes nothing.

use std::num::NonZero;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::time::Duration;

use rodio::{ChannelCount, DeviceSinkBuilder, MixerDeviceSink, SampleRate, Source};

use crate::front::sound::{SAMPLE_RATE, Voice};

const MAX_VOICES: usize = 12;
const LINGER: Duration = Duration::from_secs(10);

/// The device is not touched until there is something to play.
pub fn start() -> SyncSender<Voice> {
    let (sender, receiver) = mpsc::sync_channel(MAX_VOICES);
    std::thread::spawn(move || play(&receiver));
    sender
}

fn play(voices: &Receiver<Voice>) {
    // ALSA would otherwise write its complaints about a missing device on standard error.
    #[cfg(target_os = "linux")]
    let _complaints = alsa::Output::local_error_handler();
    while let Ok(first) = voices.recv() {
        let Some(device) = open() else { return };
        let (counter, mut next) = (Arc::new(()), Ok(first));
        loop {
            let sounding = Arc::strong_count(&counter) - 1;
            match next {
                Ok(voice) if sounding < MAX_VOICES => device.mixer().add(Sounding {
                    voice,
                    _counted: counter.clone(),
                }),
                Ok(_) => {}
                Err(RecvTimeoutError::Timeout) if sounding > 0 => {}
                Err(_) => break,
            }
            next = voices.recv_timeout(LINGER);
        }
    }
}

fn open() -> Option<MixerDeviceSink> {
    let builder = DeviceSinkBuilder::from_default_device().ok()?;
    let quiet = builder.with_error_callback(|_| {});
    let mut device = quiet.open_sink_or_fallback().ok()?;
    device.log_on_drop(false);
    Some(device)
}

struct Sounding {
    voice: Voice,
    /// Its references count the voices that are sounding.
    _counted: Arc<()>,
}

impl Iterator for Sounding {
    type Item = f32;

    fn next(&mut self) -> Option<f32> {
        self.voice.next()
    }
}

impl Source for Sounding {
    fn current_span_len(&self) -> Option<usize> {
        None
    }

    fn channels(&self) -> ChannelCount {
        NonZero::<u16>::MIN
    }

    fn sample_rate(&self) -> SampleRate {
        const { NonZero::new(SAMPLE_RATE).unwrap() }
    }

    fn total_duration(&self) -> Option<Duration> {
        None
    }
}
