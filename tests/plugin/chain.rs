//! Chain's switches.

use rig::signal;

use crate::{PHASES, RATE, bits, play};

const SETTINGS: &str = "width=170 width_low=50 spread=30 attack_width=50 headphone_eq=On";

#[test]
fn each_switch_takes_its_effect_out_of_chain_exactly() {
    let sound = signal::pink(RATE, 0.5, 1);
    for phase in PHASES {
        let alone = |mode: &str, sound: &_| play(&format!("{SETTINGS} {phase} mode={mode}"), sound);
        let chain = |off: &[&str]| {
            let switches: String = off.iter().map(|effect| format!(" chain_{effect}=Off")).collect();
            play(&format!("{SETTINGS} {phase} mode=Chain{switches}"), &sound)
        };
        assert!(bits(&chain(&["width", "widen", "headphones"])) == bits(&sound));
        assert!(chain(&["widen", "headphones"]) == alone("Width", &sound));
        assert!(chain(&["width", "headphones"]) == alone("Widen", &sound));
        assert!(chain(&["width", "widen"]) == alone("Headphones", &sound));
        if phase == PHASES[0] {
            assert!(chain(&["widen"]) == alone("Headphones", &alone("Width", &sound)));
        }
    }
}

#[test]
fn the_switches_do_nothing_in_another_mode() {
    let sound = signal::pink(RATE, 0.2, 1);
    for mode in ["Width", "Widen", "Headphones"] {
        let [on, off] = ["", "chain_width=Off chain_widen=Off chain_headphones=Off"]
            .map(|switches| play(&format!("{SETTINGS} mode={mode} {switches}"), &sound));
        assert!(on == off && on != sound, "{mode}");
    }
}
