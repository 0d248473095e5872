//! The terminal's and the disk's sounds. They are likenesses, made from tones and noise.

use std::f32::consts::TAU;
use std::time::Duration;

use super::SAMPLE_RATE;

pub const SEEK: Duration = Duration::from_millis(36);

/// A voice given by its value at each time in seconds. It fades in and out, so as not to pop.
pub fn lasting(seconds: f32, mut value: impl FnMut(f32) -> f32) -> impl Iterator<Item = f32> {
    let samples = (seconds * SAMPLE_RATE as f32) as u32;
    (0..samples).map(move |sample| {
        let edges = (sample as f32 / 20.0).min((samples - 1 - sample) as f32 / 200.0);
        value(sample as f32 / SAMPLE_RATE as f32) * edges.min(1.0)
    })
}

pub fn tone(hertz: f32, time: f32) -> f32 {
    libm::sinf(TAU * hertz * time)
}

/// From 1 at time 0, falling by a factor of e in each `life`; 0 before time 0.
pub fn decay(time: f32, life: f32) -> f32 {
    if time < 0.0 {
        0.0
    } else {
        libm::expf(-time / life)
    }
}

/// Noise with little above this frequency.
pub fn hiss(hertz: f32, seed: u64) -> impl FnMut() -> f32 {
    let (mut rng, mut level) = (fastrand::Rng::with_seed(seed), 0.0);
    let follow = 1.0 - libm::expf(-TAU * hertz / SAMPLE_RATE as f32);
    move || {
        level += follow * (2.0 * rng.f32() - 1.0 - level);
        level
    }
}

/// A square wave through a small loudspeaker.
pub fn bell() -> impl Iterator<Item = f32> {
    lasting(0.2, |time| {
        0.16 * (tone(1200.0, time) + tone(3600.0, time) / 5.0)
    })
}

/// A key's tick, and the knock as it bottoms. No two keys sound quite alike.
pub fn key_click(key: u8) -> impl Iterator<Item = f32> {
    let mut tick = hiss(5000.0, key.into());
    let pitch = match key {
        b' ' | b'\r' => 150.0,
        _ => 230.0 + 4.0 * f32::from(key % 16),
    };
    lasting(0.06, move |time| {
        let knock = tone(pitch, time - 0.006) * decay(time - 0.006, 0.009);
        0.13 * tick() * decay(time, 0.003) + 0.07 * knock
    })
}

/// The thump and sigh of the erase pulse.
pub fn erase(length: Duration) -> impl Iterator<Item = f32> {
    let (seconds, mut sigh) = (length.as_secs_f32(), hiss(900.0, 1));
    lasting(seconds, move |time| {
        0.12 * tone(85.0, time) * decay(time, 0.045) + 0.16 * sigh() * decay(time, seconds / 5.0)
    })
}

/// The disk's heads moving to each of several pages in turn.
pub fn disk_seeks(count: u32) -> impl Iterator<Item = f32> {
    (0..count).flat_map(|seek| {
        let (pitch, mut rattle) = (120.0 + (seek * 37 % 60) as f32, hiss(2200.0, seek.into()));
        lasting(SEEK.as_secs_f32(), move |time| {
            0.09 * tone(pitch, time) * decay(time, 0.012)
                + 0.1 * rattle() * decay(time - 0.02, 0.003)
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_voice_is_audible_unclipped_and_ends_in_silence() {
        let voices: [(Vec<f32>, f32); 4] = [
            (bell().collect(), 0.2),
            (key_click(b'a').collect(), 0.06),
            (erase(Duration::from_millis(900)).collect(), 0.9),
            (disk_seeks(5).collect(), 0.18),
        ];
        for (samples, seconds) in voices {
            let peak = samples
                .iter()
                .fold(0.0, |peak, sample| sample.abs().max(peak));
            assert!((0.04..0.3).contains(&peak), "{peak}");
            assert!((samples.len() as f32 / 44_100.0 - seconds).abs() < 0.001);
            assert_eq!((samples[0], samples[samples.len() - 1]), (0.0, 0.0));
        }
    }

    #[test]
    fn the_bell_is_at_1200_hertz() {
        let samples: Vec<f32> = bell().collect();
        let rises = samples
            .windows(2)
            .filter(|pair| pair[0] < 0.0 && pair[1] >= 0.0);
        assert!((238..=241).contains(&rises.count()));
    }
}
