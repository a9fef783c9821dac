//! The parameters in a state, by id: a continuous one as its travel, and a stepped one as its value.

use std::fmt;

use patchpoint_engine::sound::Param;
use serde::de::{Error, IgnoredAny, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::parameters::Travels;

/// Far more than any version will have, and few enough to look up at once.
const MAX_ENTRIES: usize = 4096;

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Stored {
    F32(f32),
    I32(i32),
}

impl Stored {
    fn new(param: Param, travel: f32) -> Self {
        let spec = param.spec();
        if spec.is_continuous() {
            Self::F32(travel)
        } else {
            Self::I32(spec.at_travel(travel) as i32)
        }
    }

    /// Unless it is out of range or of the wrong kind.
    fn travel(self, param: Param) -> Option<f32> {
        let spec = param.spec();
        match (self, spec.is_continuous()) {
            (Self::F32(travel), true) => (0.0..=1.0).contains(&travel).then_some(travel),
            (Self::I32(value), false) => (spec.min..=spec.max)
                .contains(&(value as f32))
                .then(|| spec.to_travel(value as f32)),
            _ => None,
        }
    }
}

/// A parameter that a state lacks gets its default, and one that is not known is passed over. As in
/// a preset, an id may be in any letter case.
pub struct Values(pub Travels);

impl Serialize for Values {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let entry = |&param: &Param| (param.spec().id, Stored::new(param, self.0[param as usize]));
        serializer.collect_map(Param::ALL.iter().map(entry))
    }
}

impl<'de> Deserialize<'de> for Values {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut travels = crate::parameters::travels_of(&Default::default());
        // A project from before this switch may hold program changes, and was made with them ignored.
        travels[Param::ProgramChange as usize] = 0.0;
        deserializer.deserialize_map(Self(travels))
    }
}

impl<'de> Visitor<'de> for Values {
    type Value = Self;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a value for each parameter")
    }

    fn visit_map<M: MapAccess<'de>>(mut self, mut entries: M) -> Result<Self, M::Error> {
        for _ in 0..=MAX_ENTRIES {
            let Some(id) = entries.next_key::<String>()? else { return Ok(self) };
            let Some(param) = Param::with_id(&id) else {
                entries.next_value::<IgnoredAny>()?;
                continue;
            };
            self.0[param as usize] = (entries.next_value::<Stored>()?.travel(param))
                .ok_or_else(|| Error::custom(format!("{} is out of range", param.spec().name)))?;
        }
        Err(Error::custom(format!("there are more than {MAX_ENTRIES} parameters")))
    }
}
