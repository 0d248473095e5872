//! The plotter's sounds: a stepping motor for each axis, whose pitch is its speed, and the pen.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use glam::DVec2;

use super::voices::{decay, hiss, lasting, tone};
use super::{SAMPLE_RATE, Sound};

/// The two motors drive different gearing, and so a diagonal is a chord.
const HERTZ_PER_MM_PER_SECOND: [f32; 2] = [3.2, 4.0];
/// In mm/s: at this speed a motor has half of its loudness.
const HALF_LOUD_SPEED: f32 = 25.0;
/// How much of a change of speed is taken up in each sample, so that frames do not step.
const SMOOTHING: f32 = 1.0 / 300.0;
/// The voice ends when the motors have rested this long.
const REST_SAMPLES: u32 = SAMPLE_RATE / 2;

/// Each axis's speed in mm/s, shared with the voice while there is one.
#[derive(Default)]
pub struct Motors(Arc<[AtomicU32; 2]>);

impl Motors {
    pub fn run_at(&self, velocity: DVec2, sound: &Sound) {
        for (shared, speed) in self.0.iter().zip(velocity.abs().to_array()) {
            shared.store(speed as u32, Ordering::Relaxed);
        }
        let is_sounding = Arc::strong_count(&self.0) > 1;
        if velocity != DVec2::ZERO && !is_sounding {
            sound.play(hum(self.0.clone()));
        }
    }
}

fn hum(wanted: Arc<[AtomicU32; 2]>) -> impl Iterator<Item = f32> {
    let (mut speeds, mut phases, mut rested) = ([0.0_f32; 2], [0.0_f32; 2], 0);
    let mut bearings = hiss(1500.0, 7);
    std::iter::from_fn(move || {
        let mut sample = 0.0;
        for axis in 0..2 {
            let (speed, phase) = (&mut speeds[axis], &mut phases[axis]);
            *speed += SMOOTHING * (wanted[axis].load(Ordering::Relaxed) as f32 - *speed);
            *phase = (*phase + *speed * HERTZ_PER_MM_PER_SECOND[axis] / SAMPLE_RATE as f32).fract();
            let note = tone(1.0, *phase) + 0.35 * tone(2.0, *phase) + 0.2 * tone(3.0, *phase);
            sample += (0.035 * note + 0.03 * bearings()) * *speed / (*speed + HALF_LOUD_SPEED);
        }
        rested = if speeds[0] + speeds[1] < 0.5 {
            rested + 1
        } else {
            0
        };
        (rested < REST_SAMPLES).then_some(sample)
    })
}

/// The solenoid's tick; going down, the nib also taps the platen.
pub fn pen_lift(is_down: bool) -> impl Iterator<Item = f32> {
    let (mut tick, tap) = (hiss(4000.0, 3), if is_down { 0.09 } else { 0.02 });
    lasting(0.04, move |time| {
        0.1 * tick() * decay(time, 0.002) + tap * tone(310.0, time) * decay(time, 0.007)
    })
}

/// A pen snapping into its stall, or out of it.
pub fn pen_grip() -> impl Iterator<Item = f32> {
    let mut snap = hiss(3000.0, 4);
    lasting(0.16, move |time| {
        let snaps = decay(time, 0.004) + decay(time - 0.06, 0.006);
        0.14 * snap() * snaps + 0.08 * tone(170.0, time) * decay(time - 0.06, 0.02)
    })
}

pub fn paper_rustle() -> impl Iterator<Item = f32> {
    let mut rustle = hiss(6000.0, 5);
    lasting(0.5, move |time| {
        0.07 * rustle() * tone(1.0, time) * (0.7 + 0.3 * tone(13.0, time))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// How much of this frequency is in the next quarter of a second.
    fn strength(voice: &mut dyn Iterator<Item = f32>, hertz: f32) -> f32 {
        let mut sums = [0.0; 2];
        for (index, sample) in voice.take(SAMPLE_RATE as usize / 4).enumerate() {
            let time = index as f32 / SAMPLE_RATE as f32;
            sums[0] += sample * tone(hertz, time);
            sums[1] += sample * tone(hertz, time + 0.25 / hertz);
        }
        sums[0].hypot(sums[1])
    }

    #[test]
    fn the_pitch_follows_the_speed_and_the_voice_ends_at_rest() {
        let ((sound, heard), motors) = (Sound::captured(), Motors::default());
        motors.run_at(DVec2::new(100.0, 0.0), &sound);
        let mut voice = heard.try_recv().unwrap();
        assert!(strength(&mut voice, 320.0) > 10.0 * strength(&mut voice, 800.0));
        motors.run_at(DVec2::new(-250.0, 0.0), &sound);
        assert!(strength(&mut voice, 800.0) > 10.0 * strength(&mut voice, 320.0));
        assert!(heard.try_recv().is_err(), "one voice serves while it lasts");
        motors.run_at(DVec2::ZERO, &sound);
        assert!(voice.take(SAMPLE_RATE as usize).count() < SAMPLE_RATE as usize);
        motors.run_at(DVec2::ONE, &sound);
        assert!(heard.try_recv().is_ok());
    }
}
