//! The LADSPA plugin, through its C interface.

use std::ffi::c_ulong;
use std::ptr::null_mut;

use rig::allocation::forbidden;
use rig::ladspa::{Descriptor, Handle};
use rig::measure::{at_most, null_db, peak};
use rig::signal::{self, Stereo};

use crate::{RATE, play};

unsafe extern "C" {
    safe fn ladspa_descriptor(index: c_ulong) -> Option<&'static Descriptor>;
}

const DEFAULTS: &str = "mode=Headphones output=-7";

struct Hp {
    descriptor: &'static Descriptor,
    handle: Handle,
    controls: Vec<f32>,
}

impl Hp {
    fn new() -> Self {
        let descriptor = ladspa_descriptor(0).unwrap();
        let controls = descriptor.ports().skip(4).map(|port| port.2.default_value()).collect();
        // SAFETY: as `ladspa.h` asks.
        let handle = unsafe { (descriptor.instantiate)(descriptor, RATE as c_ulong) };
        Self { descriptor, handle, controls }
    }

    /// `wiring` says which of four buffers each audio port gets. The first two hold the sound.
    fn run(&mut self, sound: &Stereo, wiring: [usize; 4]) -> Stereo {
        let mut buffers = [&sound.left, &sound.right, &sound.left, &sound.left].map(Vec::clone);
        let audio = wiring.map(|buffer| buffers[buffer].as_mut_ptr());
        let locations = audio.into_iter().chain(self.controls.iter_mut().map(std::ptr::from_mut));
        // SAFETY: every location outlives the call, and the buffers are as long as the sound.
        forbidden(|| unsafe {
            (0..)
                .zip(locations)
                .for_each(|(port, location)| (self.descriptor.connect_port)(self.handle, port, location));
            (self.descriptor.run)(self.handle, sound.left.len() as c_ulong);
        });
        Stereo { rate: RATE, left: buffers[wiring[2]].clone(), right: buffers[wiring[3]].clone() }
    }
}

impl Drop for Hp {
    fn drop(&mut self) {
        // SAFETY: the handle came from `instantiate`.
        unsafe { (self.descriptor.cleanup)(self.handle) };
    }
}

const APART: [usize; 4] = [0, 1, 2, 3];

#[test]
fn the_label_and_ports_stay_as_released() {
    let descriptor = ladspa_descriptor(0).unwrap();
    assert!(ladspa_descriptor(1).is_none());
    let mut lines =
        vec![format!("{} {} {:#x}", descriptor.label(), descriptor.unique_id, descriptor.properties)];
    lines.extend(descriptor.ports().map(|(name, kind, hint)| {
        format!("{name} | {kind:#x} | {:#x} | {} | {}", hint.flags, hint.min, hint.max)
    }));
    assert_eq!(
        lines,
        include_str!("../data/ladspa.txt").lines().filter(|line| !line.starts_with('#')).collect::<Vec<_>>()
    );
}

#[test]
fn it_sounds_like_headphones_at_minus_3_db_however_the_buffers_are_shared() {
    let sound = signal::pink(RATE, 0.3, 1);
    for wiring in [APART, [0, 1, 0, 1], [0, 1, 1, 0]] {
        at_most(-110.0, null_db(&Hp::new().run(&sound, wiring), &play(DEFAULTS, &sound)), "LADSPA");
    }
    assert!(null_db(&Hp::new().run(&sound, [0, 0, 0, 1]), &play(DEFAULTS, &sound.mono())) < -110.0);
}

#[test]
fn each_port_is_the_control_that_it_is_named_after() {
    let sound = signal::pink(RATE, 0.3, 1);
    for (i, (name, _, hint)) in ladspa_descriptor(0).unwrap().ports().skip(4).enumerate() {
        for model in 0..4u8 {
            let (mut hp, value) =
                (Hp::new(), if hint.default_value() == hint.max { hint.min } else { hint.max });
            (hp.controls[0], hp.controls[i]) = (model.into(), value);
            let settings =
                format!("{DEFAULTS} model={model} {}={value}", name.to_lowercase().replace(' ', "_"));
            assert!(null_db(&hp.run(&sound, APART), &play(&settings, &sound)) < -100.0, "{settings}");
        }
    }
}

#[test]
fn a_control_that_is_nan_is_ignored_and_one_out_of_range_is_held() {
    let sound = signal::pink(RATE, 0.3, 1);
    let with_all_at = |value: f32| {
        let mut hp = Hp::new();
        hp.controls.fill(value);
        hp.run(&sound, APART)
    };
    assert!(null_db(&with_all_at(f32::NAN), &play(DEFAULTS, &sound)) < -110.0);
    assert!(with_all_at(f32::INFINITY) == with_all_at(1e5) && peak(&with_all_at(1e5)) < 20.0);
    assert!(with_all_at(f32::NEG_INFINITY) == with_all_at(-1e5) && peak(&with_all_at(-1e5)) > 0.01);
}

#[test]
fn the_zeros_with_which_ecasound_fills_up_the_controls_mean_the_defaults() {
    let sound = signal::pink(RATE, 0.3, 1);
    for (given, settings) in
        [(&[][..], ""), (&[3.0], "model=Speakers"), (&[0.0, 0.0, 0.0, 30.0], "adaptive_center=Off room=0")]
    {
        let mut hp = Hp::new();
        hp.controls.fill(0.0);
        hp.controls[..given.len()].copy_from_slice(given);
        assert!(
            null_db(&hp.run(&sound, APART), &play(&format!("{DEFAULTS} {settings}"), &sound)) < -110.0,
            "{settings}"
        );
    }
}

#[test]
fn careless_calls_and_other_instances_leave_the_sound_as_it_is() {
    let (sound, mut hp, mut other) = (signal::pink(RATE, 0.3, 1), Hp::new(), Hp::new());
    let plugin = hp.descriptor;
    // SAFETY: the plugin promises to survive each of these.
    unsafe {
        assert!((plugin.instantiate)(plugin, 0).is_null());
        (plugin.connect_port)(null_mut(), 0, null_mut());
        (plugin.activate)(null_mut());
        (plugin.run)(null_mut(), 64);
        (plugin.cleanup)(null_mut());
        (plugin.connect_port)(hp.handle, 999, null_mut());
        (plugin.run)(hp.handle, 64);
        hp.run(&sound, APART);
        (plugin.activate)(hp.handle);
    }
    hp.run(&signal::silence(RATE, 0.0), APART);
    other.run(&sound, APART);
    assert!(null_db(&hp.run(&sound, APART), &play(DEFAULTS, &sound)) < -110.0);
}
