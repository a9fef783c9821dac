//! A host's events as the framework is to see them: in order, inside the block, and without the
//! modulation that is for all notes, which goes to the parameters directly.
//!
//! The framework reads them first to last. It ends a stretch of the block before each change of a
//! parameter, and then asks for that event again.

use std::cell::Cell;
use std::collections::HashMap;
use std::mem::MaybeUninit;
use std::ptr::from_ref;

use clap_sys::events::*;
use clap_sys::id::{CLAP_INVALID_ID, clap_id};
use patchpoint_engine::sound::Param;

use crate::parameters::{POLYPHONIC, Parameters};

pub type ParamsById = HashMap<clap_id, Param>;

pub struct Events<'a> {
    list: Option<&'a clap_input_events>,
    count: u32,
    last_sample: u32,
    params: &'a ParamsById,
    parameters: &'a Parameters,
    /// The time of the event before.
    time: Cell<u32>,
    /// An event's index and its modulation, which is due once the framework has gone past it.
    waiting: Cell<Option<(u32, Param, f64)>>,
    /// Room for any event that is changed, of which this kind is the largest.
    copy: Cell<MaybeUninit<clap_event_param_mod>>,
}

impl<'a> Events<'a> {
    /// # Safety
    ///
    /// `list` must be null, or be a host's and outlive the result.
    pub unsafe fn new(
        list: *const clap_input_events,
        samples: u32,
        params: &'a ParamsById,
        parameters: &'a Parameters,
    ) -> Self {
        // SAFETY: the caller vouches for it.
        let list = unsafe { list.as_ref() };
        // SAFETY: a list's functions take the list.
        let count = list.and_then(|list| Some(unsafe { list.size?(list) })).unwrap_or(0);
        Self {
            list,
            count,
            last_sample: samples.saturating_sub(1),
            params,
            parameters,
            time: Cell::new(0),
            waiting: Cell::new(None),
            copy: Cell::new(MaybeUninit::uninit()),
        }
    }

    /// It is valid for as long as `self` stays where it is.
    pub fn as_list(&self) -> clap_input_events {
        unsafe extern "C" fn size(list: *const clap_input_events) -> u32 {
            // SAFETY: see `get`. One more comes last, so that the framework goes past all the host's.
            unsafe { (*(*list).ctx.cast::<Events>()).count.saturating_add(1) }
        }
        unsafe extern "C" fn get(
            list: *const clap_input_events,
            index: u32,
        ) -> *const clap_event_header {
            // SAFETY: this is only called with the list below, whose context is the `Events`.
            unsafe { (*(*list).ctx.cast::<Events>()).get(index) }
        }
        clap_input_events {
            ctx: from_ref(self).cast_mut().cast(),
            size: Some(size),
            get: Some(get),
        }
    }

    fn get(&self, index: u32) -> *const clap_event_header {
        if let Some((_, param, amount)) = self.waiting.take().filter(|waiting| waiting.0 < index) {
            self.parameters.modulate(param, amount as f32);
        }
        self.corrected(index).unwrap_or_else(|| self.nothing())
    }

    /// What stands for an event that is left out: one in a space that nobody knows.
    fn nothing(&self) -> *const clap_event_header {
        let (size, time) = (size_of::<clap_event_header>() as u32, self.time.get());
        let header = self.copy.as_ptr().cast::<clap_event_header>();
        // SAFETY: every event begins with a header, so there is room for one.
        unsafe {
            *header = clap_event_header { size, time, space_id: u16::MAX, type_: 0, flags: 0 }
        };
        header
    }

    fn corrected(&self, index: u32) -> Option<*const clap_event_header> {
        let list = self.list.filter(|_| index < self.count)?;
        // SAFETY: the index is in range, and a host's event is valid while its list is.
        let (event, header) = unsafe {
            let event = list.get?(list, index);
            (event, *event.as_ref()?)
        };
        // The framework aborts on an empty system message, and we have no use for any.
        if header.space_id != CLAP_CORE_EVENT_SPACE_ID || header.type_ == CLAP_EVENT_MIDI_SYSEX {
            return None;
        }
        let time = header.time.clamp(self.time.get(), self.last_sample);
        self.time.set(time);
        let is_modulation = header.type_ == CLAP_EVENT_PARAM_MOD;
        if time == header.time && !is_modulation {
            return Some(event);
        }
        // A transport does not fit, so one that is mistimed is left out. The next block has another.
        let size = header.size as usize;
        if !(size_of::<clap_event_header>()..=size_of_val(&self.copy)).contains(&size) {
            return None;
        }
        // SAFETY: an event is as long as its header says, and there is room for it. Zeros are a valid
        // modulation, and the framework has done with the last copy.
        let copy = unsafe {
            self.copy.set(MaybeUninit::zeroed());
            self.copy.as_ptr().cast::<u8>().copy_from_nonoverlapping(event.cast(), size);
            (*self.copy.as_ptr()).assume_init_mut()
        };
        copy.header.time = time;
        if is_modulation {
            self.divert(index, copy)?;
        }
        Some(from_ref(copy).cast())
    }

    /// Takes a modulation from the framework, unless it is for one note. It fails if it is for nothing.
    fn divert(&self, index: u32, modulation: &mut clap_event_param_mod) -> Option<()> {
        let param = *self.params.get(&modulation.param_id)?;
        if modulation.note_id >= 0 {
            return POLYPHONIC.contains(&param).then_some(());
        }
        self.waiting.set(Some((index, param, modulation.amount)));
        // It still ends a stretch, so that it acts on its sample.
        modulation.param_id = CLAP_INVALID_ID;
        Some(())
    }
}
