//! What a project says of Haasbox's plugins: their IDs, and the keys of their saved states.

use haasbox_unit::mixer::Switch;
use haasbox_unit::{Channel, Engine, Gain, Side, State, decibels_of};
use serde_json::{Map, Value, json};

use crate::project::Project;
use crate::track::Track;

pub(crate) const VENDOR: &str = "Haasbox";
pub(crate) const VERSION: &str = env!("CARGO_PKG_VERSION");

pub(crate) struct Plugin {
    pub(crate) name: &'static str,
    /// Its CLAP ID, or the sixteen bytes of its VST3 class ID.
    pub(crate) id: &'static str,
}

pub(crate) const MATRIX: Plugin = Plugin { name: "Haasbox", id: "haasbox.matrix" };
pub(crate) const PAIRS: Plugin = Plugin { name: "Haasbox Pairs", id: "haasbox.pairs" };
pub(crate) const SOURCE: Plugin = Plugin { name: "Haasbox Source", id: "haasbox.source" };
pub(crate) const WIDE: Plugin = Plugin { name: "Haasbox Wide", id: "HaasboxMatrix64W" };

const AXES: [&str; 3] = ["x", "y", "z"];
/// The ends of the parameters' ranges.
const FURTHEST_METRES: f32 = 32.0;
const OFF_DECIBELS: f32 = -100.0;

/// A plugin's state. Loading one moves nothing: parameters are set only so that the host's
/// controls and lanes start where the unit is.
#[derive(Default)]
pub(crate) struct PluginState {
    params: Map<String, Value>,
    fields: Map<String, Value>,
}

impl PluginState {
    /// The state of any of the matrix's plugins.
    pub(crate) fn of_matrix(project: &Project) -> Self {
        let (mut state, top) = (Self::default(), &project.top);
        state.fields.insert("unit".into(), project.saved_unit.clone().into());
        state.fields.insert("identity".into(), project.identity.to_string().into());
        state.set_switch("headphones", true);
        state.set_real("headphones.level", top.headphones.level.0.max(OFF_DECIBELS));
        for input in top.stage.panned.iter() {
            for (axis, metres) in AXES.into_iter().zip(position(input, top)) {
                state.set_real(&format!("input{input}.{axis}"), metres);
            }
        }
        state
    }

    /// The state of the Haasbox Source on a mono or a stereo track.
    pub(crate) fn of_source(track: &Track, project: &Project) -> Self {
        let (mut state, input, top) = (Self::default(), track.input, &project.top);
        // A Source that has fed this very input leaves it as the show has it.
        state.fields.insert("matrix".into(), project.identity.to_string().into());
        state.fields.insert("fed".into(), input.to_string().into());
        state.fields.insert("name".into(), track.name.clone().into());
        state.params.insert("input".into(), json!({ "i32": input.index() + 1 }));
        state.set_switch("stereo", track.width == 2);
        for (index, axis) in AXES.into_iter().enumerate() {
            let sum: f32 = track.inputs().map(|input| position(input, top)[index]).sum();
            state.set_real(axis, sum / track.width as f32);
        }
        if let [left, right] = Vec::from_iter(track.inputs())[..] {
            let apart = position(right, top)[0] - position(left, top)[0];
            state.set_real("spread", apart.clamp(0.0, FURTHEST_METRES));
        }
        state.set_real("width", 100.0 * top.stage.sources[input.index()].width);
        state.set_level("level", top.mixer.strip(Side::Input, input).level.target());
        state.set_switch("mute", top.mixer.switched(Switch::Mute).inputs.contains(input));
        for engine in Engine::all() {
            let send = top.reverbs.engine(engine).sends[input.index()];
            state.set_level(&format!("send{engine}"), send.target());
        }
        state
    }

    /// As a VST3 writes it.
    pub(crate) fn to_vst3(&self) -> Vec<u8> {
        let Self { params, fields } = self;
        json!({ "version": VERSION, "params": params, "fields": fields }).to_string().into()
    }

    /// As a CLAP writes it: the same, behind its length.
    pub(crate) fn to_clap(&self) -> Vec<u8> {
        let json = self.to_vst3();
        [&(json.len() as u64).to_le_bytes()[..], &json].concat()
    }

    fn set_switch(&mut self, id: &str, on: bool) {
        self.params.insert(id.into(), json!({ "bool": on }));
    }

    fn set_real(&mut self, id: &str, value: f32) {
        self.params.insert(id.into(), json!({ "f32": (f64::from(value) * 100.0).round() / 100.0 }));
    }

    fn set_level(&mut self, id: &str, gain: Gain) {
        self.set_real(id, decibels_of(gain).0.max(OFF_DECIBELS));
    }
}

fn position(input: Channel, state: &State) -> [f32; 3] {
    let point = state.stage.sources[input.index()].spot.map(|spot| spot.point).unwrap_or_default();
    point.to_array().map(|metres| metres.clamp(-FURTHEST_METRES, FURTHEST_METRES))
}
