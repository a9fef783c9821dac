//! The numbers by which hosts know the parameters. The framework makes them from the ids.

use std::collections::HashMap;

use patchpoint_engine::sound::Param;

pub struct Ids {
    ids: Vec<u32>,
    params: HashMap<u32, Param>,
}

impl Ids {
    pub fn new(id_of: impl Fn(Param) -> Option<u32>) -> Option<Self> {
        let ids: Vec<_> = Param::ALL.iter().map(|&param| id_of(param)).collect::<Option<_>>()?;
        Some(Self { params: ids.iter().copied().zip(Param::ALL.iter().copied()).collect(), ids })
    }

    pub fn id(&self, param: Param) -> u32 {
        self.ids[param as usize]
    }

    pub fn param(&self, id: u32) -> Option<Param> {
        self.params.get(&id).copied()
    }
}
