//! A later version's project, on its way through this one.

use rig::clap::Clap;
use rig::vst3::Vst3;
use serde_json::{Value, json};

#[test]
fn a_later_versions_parameters_are_saved_again_as_they_were() {
    let unread = json!({"monitor": {"i32": 9}, "model": {"string": "Meier"}, "depth": {"f32": 1.5}});
    let state = json!({"version": "9.0.0", "params": unread, "fields": {"stereofx_format": "1"}}).to_string();
    let params_of = |saved: &[u8]| serde_json::from_slice::<Value>(saved).unwrap()["params"].take();
    let (mut clap, mut vst3) = (Clap::bundled(), Vst3::bundled());
    assert!(clap.load_json(&state) && vst3.load(state.as_bytes()));
    assert_eq!([clap.shown("monitor"), clap.shown("model")], ["Stereo", "Lankila"]);
    for params in [params_of(&clap.save()[8..]), params_of(&vst3.save())] {
        unread.as_object().unwrap().iter().for_each(|(id, value)| assert_eq!(&params[id], value));
    }

    clap.set("monitor=Mono");
    let params = params_of(&clap.save()[8..]);
    assert_eq!([&params["monitor"], &params["depth"]], [&json!({"i32": 1}), &unread["depth"]]);
}
